//! Lambdas that are used as values, as Rust closures, and calls of values.

use std::collections::HashSet;

use lion_runtime::tree::{Call, Expr, Group, Kind, Lambda, Site, Var};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::expr::Want;
use super::function::{Instance, MAIN};
use super::scope::{FunctionScope, RustBinding};
use super::shape::{CALLER, Shape};
use super::{Emitter, tables};

impl Emitter<'_> {
    /// `var` as a closure holds it: its value, or its cell.
    pub(super) fn captured(&mut self, var: Var) -> TokenStream {
        match self.binding(var) {
            RustBinding::Cell(cell) => quote!(#cell.to_value()),
            _ => {
                let atom = self.read(var, &Site::NONE);
                self.boxed(atom)
            }
        }
    }

    pub(super) fn closures(&mut self, group: &Group) {
        let Some((first, _)) = group.members.first() else {
            return;
        };
        let instance = Instance::Closure(*first);
        if !self.instances.names.contains_key(&instance) {
            let name = self
                .tables
                .constant_name(&format!("lambda {}", group.members[0].1.signature.name));
            let members: Vec<TokenStream> = group
                .members
                .iter()
                .map(|(var, lambda)| self.closure(*var, lambda, group))
                .collect();
            let count = Literal::usize_unsuffixed(members.len());
            self.tables
                .add_function(quote!(static #name: [rt::Compiled; #count] = [#(#members),*];));
            self.instances.names.insert(instance.clone(), name);
        }
        let captures: Vec<TokenStream> = group
            .captures
            .iter()
            .map(|var| self.captured(*var))
            .collect();
        let names: Vec<Ident> = group
            .members
            .iter()
            .map(|(_, lambda)| self.tables.name(&lambda.signature.name))
            .collect();
        let code = &self.instances.names[&instance];
        let link = tables::optional((!self.module.globals.is_empty()).then(|| quote!(link)));
        let is_made_once = self.frame.function == MAIN && self.frame.turn.depth == CALLER + 1;
        if is_made_once && captures.is_empty() && self.module.globals.is_empty() && names.len() == 1
        {
            // It is the same on every call of the rule.
            let made =
                quote!({ let [function] = rt::closures(&#code, rt::vec![], None); Ok(function) });
            let kept = self.kept(&made);
            return self.declare(*first, kept);
        }
        let statement =
            quote!(let [#(#names),*] = rt::closures(&#code, rt::vec![#(#captures),*], #link););
        self.push(statement);
        for ((var, _), name) in group.members.iter().zip(names) {
            self.declare(*var, Atom::new(name, Shape::Value, self.frame.depth));
        }
    }

    fn closure(&mut self, var: Var, lambda: &Lambda, group: &Group) -> TokenStream {
        let number = self.instances.number(&Instance::Closure(var));
        let mut frame = FunctionScope::of(number);
        frame.is_closure = true;
        // A closure may reach itself by way of any call.
        frame.is_frugal = lambda
            .body
            .any(&mut |expr| matches!(expr.kind, Kind::Call(_)));
        let body = self.function_body(frame, |this| {
            if !this.module.globals.is_empty() {
                this.push(quote!(let link = this.link();));
            }
            for (index, var) in (0..).map(Literal::usize_unsuffixed).zip(&group.captures) {
                let hint = &this.variables[*var].name;
                let binding = if this.module.cells.contains(var) {
                    let cell = this.variable(hint, quote!(rt::Cell::of(this.captured(#index))));
                    RustBinding::Cell(quote!(#cell))
                } else {
                    RustBinding::Fixed(Atom::behind(
                        this.variable(hint, quote!(this.captured(#index))),
                        CALLER,
                    ))
                };
                this.rebind(*var, binding);
            }
            let used = this.reached(&lambda.body);
            for (index, (var, _)) in (0..)
                .map(Literal::usize_unsuffixed)
                .zip(&group.members)
                .filter(|(_, (var, _))| used.contains(var))
            {
                let sibling = this.temporary(
                    Shape::Value,
                    &this.variables[*var].name,
                    quote!(this.sibling(#index)),
                );
                this.rebind(*var, RustBinding::Fixed(sibling.shared(None)));
            }
            let (statements, _) = this.repeated_block(|this| {
                for (index, var) in (0..).map(Literal::usize_unsuffixed).zip(&lambda.parameters) {
                    let value = this.temporary(
                        Shape::Value,
                        &this.variables[*var].name,
                        quote!(rt::take(&mut arguments[#index])),
                    );
                    this.declare(*var, value);
                }
                this.expr(&lambda.body, Want::Result)
            });
            let may_restart = lambda
                .body
                .any(&mut |expr| matches!(&expr.kind, Kind::Call(call) if call.is_tail));
            this.push(if may_restart {
                quote!('tail: loop { #statements })
            } else {
                statements
            });
        });
        let name = tables::text(&lambda.signature.name);
        let required = Literal::usize_unsuffixed(lambda.signature.required);
        let rest = tables::optional(lambda.signature.rest.map(|rest| quote!(#rest)));
        quote!(rt::Compiled { signature: rt::Signature { name: #name, required: #required, rest: #rest }, body: |run, this, arguments| #body })
    }

    /// The variables that `body` uses, itself or through the lifted functions that it calls.
    fn reached(&self, body: &Expr) -> HashSet<Var> {
        let mut used = HashSet::new();
        body.walk(&mut |expr| {
            used.extend(expr.own_uses());
            if let Kind::Direct(function, _) = expr.kind {
                used.extend(&self.module.functions[function].captures);
            }
        });
        used
    }

    pub(super) fn call(&mut self, call: &Call, site: &Site) -> Atom {
        if let Kind::Native(index) = call.callee.kind {
            return self.call_native(index, &call.arguments, site);
        }
        let callee = self.operand_for(&call.callee, Want::Boxed);
        let callee = self.borrow(&callee);
        let arguments = self.boxed_operands(&call.arguments);
        if let Some(builtin) = call.surplus_for {
            let entry = tables::entry(builtin);
            let given = arguments.len();
            let check = self.attempt(quote!(#entry.refuse_surplus(#callee, #given)), site);
            self.push(quote!(#check;));
        }
        let mut arguments = quote!(&mut [#(#arguments),*]);
        if call.is_tail {
            let name = self.variable("arguments", arguments);
            let site = self.site(site);
            self.push(quote!(if this.restarts(#callee, #name, arguments) { #site.at(rt::step())?; continue 'tail; }));
            arguments = quote!(#name);
        }
        let function = if call.is_tail {
            quote!(tail_call)
        } else {
            quote!(call)
        };
        let value = self.attempt(quote!(rt::#function(run, #callee, #arguments)), site);
        self.temporary(Shape::Value, "result", value)
    }
}
