//! Functions and calls.
//!
//! A lifted function becomes a Rust `fn` for each combination of argument types that it is called
//! with, and its self tail calls a `loop`. Any other lambda becomes a Rust closure on values.

use std::collections::{HashMap, HashSet};

use lion_runtime::tree::{Call, Expr, Group, Kind, Lambda, Lifted, Site, Var};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Type};
use super::expr::Want;
use super::scope::Binding;
use super::{Emitter, Guess, tables};
use crate::split::weight;

/// The number of the program's own function.
pub(super) const MAIN: usize = 0;

/// Further calls of a function share one version that takes only values.
const MAX_VERSIONS: usize = 6;

/// The optimiser must not put together again what is this large.
const NEVER_INLINE: usize = 200;

/// One Rust function.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Instance {
    /// A lifted function for these types of parameters and captures (`None` for a cell), and whether
    /// it may assume that a loop variable arrives as a number.
    Lifted(usize, Vec<Option<Type>>, bool),
    Closure(Var),
}

#[derive(Default)]
pub(super) struct Instances {
    /// Kept from round to round, so that guesses stay attached.
    numbers: HashMap<Instance, usize>,
    names: HashMap<Instance, Ident>,
    versions: HashMap<usize, HashSet<Vec<Option<Type>>>>,
}

impl Instances {
    pub(super) fn start_round(&mut self) {
        self.names.clear();
        self.versions.clear();
    }

    fn number(&mut self, instance: &Instance) -> usize {
        let next = MAIN + 1 + self.numbers.len();
        *self.numbers.entry(instance.clone()).or_insert(next)
    }
}

fn contains(lambda: &Lambda, test: fn(&Kind) -> bool) -> bool {
    lambda.body.any(&mut |expr| test(&expr.kind))
}

impl Emitter<'_> {
    /// What every lifted function is given first.
    fn context(&self) -> (TokenStream, TokenStream) {
        match self.module.globals.is_empty() {
            true => (quote!(run), quote!(run: &Run<'_>)),
            false => (quote!(run, link), quote!(run: &Run<'_>, link: &rt::Arc<rt::Link>)),
        }
    }

    pub(super) fn direct(&mut self, index: usize, arguments: &[Expr], site: &Site) -> Atom {
        let function = &self.module.functions[index];
        let mut passed: Vec<Result<Atom, TokenStream>> = self.operands(arguments).into_iter().map(Ok).collect();
        passed.extend(
            function
                .captures
                .iter()
                .map(|var| match self.binding(*var) {
                    Binding::Cell(cell) => Err(cell),
                    _ => Ok(self.read(*var, site)),
                })
                .collect::<Vec<_>>(),
        );
        let vars = function.lambda.parameters.iter().map(Some).chain(std::iter::repeat(None));
        let kind = |(passed, var): (&Result<Atom, _>, Option<&Var>)| match passed.as_ref().ok()?.kind() {
            Type::Value if var.is_some_and(|var| self.moved.contains(var)) => Some(Type::Value),
            Type::Value => Some(Type::Ref),
            Type::Never => Some(Type::Double),
            kind => Some(kind),
        };
        let mut kinds: Vec<Option<Type>> = passed.iter().zip(vars).map(kind).collect();
        let versions = self.instances.versions.entry(index).or_default();
        if versions.len() >= MAX_VERSIONS && !versions.contains(&kinds) {
            kinds.iter_mut().flatten().for_each(|kind| *kind = Type::Value);
        }
        versions.insert(kinds.clone());

        let convert = |(passed, kind): (Result<Atom, TokenStream>, &Option<Type>)| {
            passed.map_or_else(|cell| cell, |atom| self.convert(atom, kind.unwrap_or(Type::Value)))
        };
        let arguments: Vec<TokenStream> = passed.into_iter().zip(&kinds).map(convert).collect();
        let ((name, result), (context, _)) = (self.instance(index, kinds, true), self.context());
        let value = self.attempt(quote!(#name(#context, #(#arguments),*)), site);
        self.temporary(result, &self.variables[function.var].name, value)
    }

    /// The name and result type of a version of a lifted function, which is written if it is new.
    fn instance(&mut self, index: usize, kinds: Vec<Option<Type>>, is_hopeful: bool) -> (Ident, Type) {
        let (function, instance) = (&self.module.functions[index], Instance::Lifted(index, kinds.clone(), is_hopeful));
        let number = self.instances.number(&instance);
        if !self.instances.names.contains_key(&instance) {
            let own_name = &function.lambda.signature.name;
            let name = if own_name.is_empty() { self.name_of(function.var) } else { self.tables.name(own_name) };
            self.instances.names.insert(instance.clone(), name.clone());
            let item = self.lifted(index, &name, &kinds, is_hopeful, number);
            self.tables.add(item);
        }
        (self.instances.names[&instance].clone(), self.guess(Guess::Result(number)))
    }

    fn lifted(
        &mut self,
        index: usize,
        name: &Ident,
        kinds: &[Option<Type>],
        is_hopeful: bool,
        number: usize,
    ) -> TokenStream {
        let Lifted { lambda, captures, is_recursive, .. } = &self.module.functions[index];
        let vars: Vec<Var> = lambda.parameters.iter().chain(captures).copied().collect();
        let names: Vec<Ident> = vars.iter().map(|var| self.name_of(*var)).collect();
        let (context, context_types) = self.context();
        let body = self.function_body(number, |this| {
            let calls = contains(lambda, |kind| matches!(kind, Kind::Direct(..)));
            if calls || this.options.is_metered {
                this.push(quote!(if rt::stack::is_low() { return rt::stack::grow_call(move || #name(#context, #(#names),*)); }));
            }
            if (calls && *is_recursive) || this.options.is_metered {
                this.push(quote!(let _call = rt::Call::enter()?;));
            }
            this.count_step(&Site::NONE);
            for ((var, name), kind) in vars.iter().zip(&names).zip(kinds).skip(lambda.parameters.len()) {
                this.rebind(*var, kind.map_or_else(|| Binding::Cell(quote!(#name)), |kind| Binding::Fixed(kind.atom(quote!(#name), 0).shared())));
            }
            let parameters = lambda.parameters.iter().zip(&names).zip(kinds.iter().flatten()).map(|((var, name), kind)| (*var, name.clone(), *kind));
            if !contains(lambda, |kind| matches!(kind, Kind::Recur(_))) {
                parameters.for_each(|(var, name, kind)| this.declare(var, kind.atom(quote!(#name), 0)));
                this.expr(&lambda.body, Want::Result);
                return;
            }
            let mut unboxed = Vec::new();
            this.frame.looped = parameters.collect();
            for (place, (var, name, kind)) in this.frame.looped.clone().into_iter().enumerate() {
                let given = kind.atom(quote!(#name), 0);
                let looped = match this.guess(Guess::Looped(number, var)) {
                    Type::Double if is_hopeful && matches!(kind, Type::Ref | Type::Value) => {
                        unboxed.push((name, this.borrow(&given)));
                        Type::Double
                    }
                    Type::Never => kind,
                    guessed => kind.join(guessed),
                };
                this.frame.looped[place].2 = looped;
            }
            if !unboxed.is_empty() {
                let (general, result) = this.instance(index, kinds.to_vec(), false);
                let result = this.convert_for(Guess::Result(number), result.atom(quote!(result), 0));
                let (unboxed, given): (Vec<Ident>, Vec<TokenStream>) = unboxed.into_iter().unzip();
                this.push(quote! {
                    let (#(Some(#unboxed),)*) = (#(#given.as_plain_f64(),)*) else {
                        let result = #general(#context, #(#names),*)?;
                        return Ok(#result);
                    };
                });
            }
            this.run_loop(lambda, kinds);
        });
        let types = kinds.iter().map(|kind| kind.map_or_else(|| quote!(&rt::Cell), |kind| quote!(#kind)));
        let (result, hint) = (
            self.guess(Guess::Result(number)),
            (weight(&lambda.body) >= NEVER_INLINE).then(|| quote!(#[inline(never)])),
        );
        quote!(#hint fn #name(#context_types, #(#names: #types),*) -> Result<#result> #body)
    }

    fn run_loop(&mut self, lambda: &Lambda, given: &[Option<Type>]) {
        let looped = self.frame.looped.clone();
        for ((_, name, kind), given) in looped.iter().zip(given.iter().flatten()) {
            let value = if *kind == Type::Value { self.own(given.atom(quote!(#name), 0)) } else { quote!(#name) };
            self.push(quote!(let mut #name = #value;));
        }
        let (statements, _) = self.repeated_block(|this| {
            looped.iter().for_each(|(var, name, kind)| this.declare(*var, kind.atom(quote!(#name), 1)));
            this.expr(&lambda.body, Want::Result)
        });
        self.push(quote!('tail: loop { #statements }));
    }

    /// A self tail call. A parameter that is passed on unchanged keeps its type, even if it borrows.
    pub(super) fn recur(&mut self, arguments: &[Expr], site: &Site) -> Atom {
        let mut changed = Vec::new();
        for (argument, (var, name, kind)) in arguments.iter().zip(self.frame.looped.clone()) {
            let is_same = matches!(argument.kind, Kind::Local(same) | Kind::Move(same) if same == var)
                && !self.variables[var].is_assigned;
            if !is_same {
                let atom = self.kept_operand(argument);
                self.widen(Guess::Looped(self.frame.function, var), atom.kind());
                changed.push((name, atom, kind));
            }
        }
        let (names, values): (Vec<Ident>, Vec<TokenStream>) =
            changed.into_iter().map(|(name, atom, kind)| (name, self.convert(atom, kind))).unzip();
        self.push(quote!((#(#names,)*) = (#(#values,)*);));
        self.count_step(site);
        self.push(quote!(continue 'tail;));
        Atom::Never
    }

    /// `var` as a closure holds it: its value, or its cell.
    pub(super) fn captured(&mut self, var: Var) -> TokenStream {
        match self.binding(var) {
            Binding::Cell(cell) => quote!(#cell.to_value()),
            _ => {
                let atom = self.read(var, &Site::NONE);
                self.own(atom)
            }
        }
    }

    pub(super) fn closures(&mut self, group: &Group) {
        let Some((first, _)) = group.members.first() else { return };
        let instance = Instance::Closure(*first);
        if !self.instances.names.contains_key(&instance) {
            let name = self.tables.constant_name(&format!("lambda {}", group.members[0].1.signature.name));
            let members: Vec<TokenStream> =
                group.members.iter().map(|(var, lambda)| self.closure(*var, lambda, group)).collect();
            let count = Literal::usize_unsuffixed(members.len());
            self.tables.add(quote!(static #name: [rt::Compiled; #count] = [#(#members),*];));
            self.instances.names.insert(instance.clone(), name);
        }
        let captures: Vec<TokenStream> = group.captures.iter().map(|var| self.captured(*var)).collect();
        let names: Vec<Ident> =
            group.members.iter().map(|(_, lambda)| self.tables.name(&lambda.signature.name)).collect();
        let (code, link) = (
            &self.instances.names[&instance],
            tables::optional((!self.module.globals.is_empty()).then(|| quote!(link))),
        );
        let statement = quote!(let [#(#names),*] = rt::closures(&#code, rt::vec![#(#captures),*], #link););
        self.push(statement);
        for ((var, _), name) in group.members.iter().zip(names) {
            self.declare(*var, Atom::Owned(quote!(#name), self.frame.depth));
        }
    }

    fn closure(&mut self, var: Var, lambda: &Lambda, group: &Group) -> TokenStream {
        let number = self.instances.number(&Instance::Closure(var));
        self.guesses.insert(Guess::Result(number), Type::Value);
        let body = self.function_body(number, |this| {
            if !this.module.globals.is_empty() {
                this.push(quote!(let link = this.link();));
            }
            for (index, var) in (0..).map(Literal::usize_unsuffixed).zip(&group.captures) {
                let value = quote!(this.captured(#index));
                let is_cell = this.module.cells.contains(var);
                let name = this
                    .variable(&this.variables[*var].name, if is_cell { quote!(rt::Cell::of(#value)) } else { value });
                this.rebind(
                    *var,
                    if is_cell { Binding::Cell(quote!(#name)) } else { Binding::Fixed(Atom::Shared(quote!(#name), 0)) },
                );
            }
            let used = this.reached(&lambda.body);
            for (index, (var, _)) in
                (0..).map(Literal::usize_unsuffixed).zip(&group.members).filter(|(_, (var, _))| used.contains(var))
            {
                let sibling = this.temporary(Type::Value, &this.variables[*var].name, quote!(this.sibling(#index)));
                this.rebind(*var, Binding::Fixed(sibling.shared()));
            }
            let (statements, _) = this.repeated_block(|this| {
                for (index, var) in (0..).map(Literal::usize_unsuffixed).zip(&lambda.parameters) {
                    let value = this.temporary(
                        Type::Value,
                        &this.variables[*var].name,
                        quote!(rt::take(&mut arguments[#index])),
                    );
                    this.declare(*var, value);
                }
                this.expr(&lambda.body, Want::Result)
            });
            let may_restart = contains(lambda, |kind| matches!(kind, Kind::Call(call) if call.is_tail));
            this.push(if may_restart { quote!('tail: loop { #statements }) } else { statements });
        });
        let (name, required) =
            (tables::text(&lambda.signature.name), Literal::usize_unsuffixed(lambda.signature.required));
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
            let (crate::Native { name, path }, atoms) = (&self.options.natives[index], self.operands(&call.arguments));
            let (name, arguments): (&str, Vec<TokenStream>) =
                (name, atoms.iter().map(|atom| self.borrow(atom)).collect());
            let value = self.attempt(quote!(rt::call_host(run, #name, &#path, &[#(#arguments),*])), site);
            return self.temporary(Type::Value, name, value);
        }
        let callee = self.kept_operand(&call.callee);
        let (callee, arguments) = (self.borrow(&callee), self.owned_operands(&call.arguments));
        if let Some(builtin) = call.surplus_for {
            let (entry, given) = (tables::entry(builtin), arguments.len());
            let check = self.attempt(quote!(#entry.refuse_surplus(#callee, #given)), site);
            self.push(quote!(#check;));
        }
        let mut arguments = quote!(&mut [#(#arguments),*]);
        if call.is_tail {
            let (name, site) = (self.variable("arguments", arguments), self.site(site));
            self.push(quote!(if this.restarts(#callee, #name, arguments) { #site.at(rt::step())?; continue 'tail; }));
            arguments = quote!(#name);
        }
        let value = self.attempt(quote!(rt::call(run, #callee, #arguments)), site);
        self.temporary(Type::Value, "result", value)
    }
}
