//! Expressions and statements.

use lion_runtime::library::array;
use lion_runtime::limits::stack;
use lion_runtime::tree::{Eval, Expr, Kind, Site, Statement, Var, global_index};
use lion_runtime::value::Text;
use proc_macro2::TokenStream;
use quote::quote;

use super::atom::{Atom, Type};
use super::loops::Stage;
use super::scope::{Binding, OnError};
use super::{Emitter, Guess, tables};

/// The most keys of a result that is built without an object in between.
const MAX_FIELDS: usize = 48;

/// The most keys of an object that is built in line.
const FEW_KEYS: usize = 8;

/// What becomes of a value. Branches pass this on, so that each converts its own.
#[derive(Clone, Copy)]
pub(super) enum Want<'w> {
    /// Whatever is cheapest.
    Any,
    /// Only whether it holds as a condition.
    Truth,
    /// It will be kept, so there is no point in borrowing.
    Owned,
    /// Only its effects.
    Nothing,
    /// The function returns it.
    Result,
    /// The program returns it to the host.
    Answer,
    /// Its items go through these stages of a fused loop.
    Items(&'w [Stage<'w>]),
}

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr, want: Want<'_>) -> Atom {
        let site = &expr.site;
        stack::guard(|| match (&expr.kind, want) {
            (Kind::Block(statements, result), _) => {
                self.statements(statements);
                self.expr(result, want)
            }
            (Kind::Cond(clauses, otherwise), _) => self.cond(clauses, otherwise, want),
            (Kind::Assume(both), _) => self.assume(both, want),
            (Kind::Recur(arguments), _) => self.recur(arguments, site),
            (Kind::Object(keys, values), Want::Answer)
                if !self.options.returns_value && !self.exports && keys.len() <= MAX_FIELDS =>
            {
                let fields = self.fields(keys, values);
                self.deliver(fields, want, site)
            }
            (Kind::Apply(builtin, items), Want::Items(stages))
                if **builtin == array::make::ENTRY =>
            {
                let items = self
                    .operands(items)
                    .into_iter()
                    .map(|item| self.settle(item))
                    .collect::<Vec<_>>();
                items.into_iter().for_each(|item| self.feed(stages, item));
                Atom::Const(().into())
            }
            _ => {
                let atom = self.value(expr, want);
                self.deliver(atom, want, site)
            }
        })
    }

    /// An operand, which stays a plain read of a variable until its call happens.
    pub(super) fn operand(&mut self, expr: &Expr) -> Atom {
        match expr.kind {
            Kind::Local(var) => self.read(var, &expr.site),
            _ => self.expr(expr, Want::Any),
        }
    }

    /// An operand whose value will be kept.
    pub(super) fn kept_operand(&mut self, expr: &Expr) -> Atom {
        if matches!(expr.kind, Kind::Local(_)) {
            self.operand(expr)
        } else {
            self.expr(expr, Want::Owned)
        }
    }

    pub(super) fn operands(&mut self, exprs: &[Expr]) -> Vec<Atom> {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    /// Operands as expressions of type `Value`.
    pub(super) fn owned_operands(&mut self, exprs: &[Expr]) -> Vec<TokenStream> {
        let atoms: Vec<Atom> = exprs.iter().map(|expr| self.kept_operand(expr)).collect();
        atoms.into_iter().map(|atom| self.own(atom)).collect()
    }

    fn value(&mut self, expr: &Expr, want: Want<'_>) -> Atom {
        let site = &expr.site;
        match &expr.kind {
            Kind::Const(value) => Atom::Const(value.clone()),
            Kind::Local(var) => self.read(*var, site),
            Kind::Move(var) => match self.binding(*var) {
                Binding::Fixed(atom) => atom,
                _ => self.read(*var, site),
            },
            Kind::Global(name) => self.read_global(global_index(&self.module.globals, name), want),
            Kind::Builtin(builtin) => {
                let entry = tables::entry(builtin);
                self.temporary(
                    Type::Value,
                    "function",
                    quote!(Value::from(rt::Function::builtin(&#entry))),
                )
            }
            Kind::Native(index) => self.native_value(*index),
            Kind::Object(keys, values) => {
                let texts = keys.iter().map(|key| tables::text(key));
                let values = self.owned_operands(values);
                let entries = quote!([#((const { #texts }, #values)),*]);
                let is_few = keys.len() <= FEW_KEYS && !self.is_large;
                let object = if is_few {
                    quote!(from_few(#entries))
                } else {
                    quote!(from_distinct(rt::vec!#entries))
                };
                self.temporary(
                    Type::Value,
                    "object",
                    quote!(Value::from(rt::Object::#object)),
                )
            }
            Kind::Apply(builtin, arguments) => self.apply(builtin, arguments, site),
            Kind::Call(call) => self.call(call, site),
            Kind::Direct(function, arguments) => self.direct(*function, arguments, site),
            Kind::Path(path) => self.path(path, site),
            Kind::Pattern(pattern) => self.pattern(pattern),
            Kind::Each(each) => self.each(each, site, want),
            Kind::Set(var, value) => {
                self.write(value, want, |this, atom| this.assignment(*var, atom))
            }
            Kind::Define(name, value) => self.write(value, want, |this, atom| {
                let index = this.global(name);
                let value = this.own(atom);
                quote!(link.define(run, #index, #value))
            }),
            Kind::SetGlobal(name, value) => self.write(value, want, |this, atom| {
                let index = this.global(name);
                let value = this.own(atom);
                this.attempt(quote!(link.assign(run, #index, #value)), site)
            }),
            Kind::Require(name) => {
                let index = self.global(name);
                let check = self.attempt(quote!(link.require(#index)), site);
                self.push(quote!(#check;));
                Atom::Const(().into())
            }
            Kind::Eval(eval) => self.eval(eval, site),
            Kind::Sort(_) | Kind::Catch(_) => unreachable!("no pass makes these"),
            Kind::Attempt(test) => self.predicate(test),
            Kind::Once(value) => self.once(value),
            Kind::Block(..) | Kind::Cond(..) | Kind::Assume(_) | Kind::Recur(_) => {
                self.expr(expr, Want::Any)
            }
        }
    }

    /// Does with `atom` what is wanted.
    fn deliver(&mut self, atom: Atom, want: Want<'_>, site: &Site) -> Atom {
        match want {
            Want::Any | Want::Owned => return self.settle(atom),
            Want::Truth if matches!(atom, Atom::Bool(_) | Atom::Const(_) | Atom::Never) => {
                return if let Atom::Const(value) = atom {
                    Atom::Const(value.is_truthy().into())
                } else {
                    atom
                };
            }
            Want::Truth => {
                let truth = self.truth(&atom);
                return self.temporary(Type::Bool, "holds", truth);
            }
            Want::Nothing => return Atom::Const(().into()),
            Want::Items(stages) => {
                self.feed_all(stages, atom, site);
                return Atom::Const(().into());
            }
            Want::Result => {
                let value = self.convert_for(Guess::Result(self.frame.function), atom);
                self.push(quote!(return Ok(#value);));
            }
            Want::Answer => {
                let site = self.site(site);
                let answer = match atom {
                    Atom::Ref(..) | Atom::Shared(..) | Atom::Owned(..) if self.exports => {
                        let value = self.own(atom);
                        quote!(answer_owned(#site.at(run.export(#value))?))
                    }
                    Atom::Owned(name, _) => quote!(answer_owned(#name)),
                    _ => {
                        let value = self.borrow(&atom);
                        quote!(answer(#value))
                    }
                };
                self.push(quote!(return #site.#answer;));
            }
        }
        Atom::Never
    }

    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(var, value) => {
                    let atom = self.expr(
                        value,
                        if self.variables[*var].is_assigned {
                            Want::Owned
                        } else {
                            Want::Any
                        },
                    );
                    self.define(*var, atom);
                }
                Statement::Declare(var) => {
                    let cell = self.cell(*var, quote!(None));
                    self.rebind(*var, cell);
                }
                Statement::Functions(group) => self.closures(group),
                Statement::Do(effect) => _ = self.expr(effect, Want::Nothing),
            }
        }
    }

    /// Stores a value with the statement that `store` makes, and gives the value.
    fn write(
        &mut self,
        value: &Expr,
        want: Want<'_>,
        store: impl FnOnce(&mut Self, Atom) -> TokenStream,
    ) -> Atom {
        let atom = self.expr(value, Want::Owned);
        let stored = if matches!(want, Want::Nothing) {
            atom.clone()
        } else {
            atom.shared()
        };
        let statement = store(self, stored);
        self.push(quote!(#statement;));
        atom
    }

    fn assignment(&mut self, var: Var, atom: Atom) -> TokenStream {
        match self.binding(var) {
            Binding::Cell(cell) => {
                let value = self.own(atom);
                quote!(#cell.set(run, #value))
            }
            Binding::Assigned(name) => {
                let value = self.convert_for(Guess::Variable(self.frame.function, var), atom);
                quote!(#name = #value)
            }
            Binding::Fixed(_) => unreachable!("a variable that is assigned is marked so"),
        }
    }

    /// An object of borrowed values, from which the host's own type is built.
    fn fields(&mut self, keys: &[Text], values: &[Expr]) -> Atom {
        let field = |value: &Expr| match &value.kind {
            Kind::Object(keys, values) if keys.len() <= MAX_FIELDS => {
                stack::guard(|| self.fields(keys, values))
            }
            // A later field may move the variable.
            _ => self.expr(value, Want::Any),
        };
        let atoms: Vec<Atom> = values.iter().map(field).collect();
        let keys = keys.iter().map(Text::as_str);
        let values: Vec<TokenStream> = atoms.iter().map(|atom| self.borrow(atom)).collect();
        let name = self.variable("fields", quote!(rt::Fields([#((#keys, #values)),*])));
        Atom::Ref(quote!(Ref::Record(&#name)), self.frame.depth)
    }

    fn eval(&mut self, eval: &Eval, site: &Site) -> Atom {
        let code = self.operand(&eval.code);
        let code = self.borrow(&code);
        let names = eval.locals.iter().map(|(name, _)| tables::text(name));
        let cells: Vec<TokenStream> = eval
            .locals
            .iter()
            .map(|(_, var)| self.captured(*var))
            .collect();
        let imported = eval.imported.iter().map(|name| {
            let key = tables::text(&name.key);
            let text = tables::text(&name.text);
            quote!(rt::Name { key: #key, text: #text })
        });
        let scope = quote!(rt::EvalScope { locals: rt::vec![#((#names, #cells)),*], imported: const { &[#(#imported),*] } });
        let value = self.attempt(quote!(rt::eval(run, #code, #scope)), site);
        self.temporary(Type::Value, "evaluated", value)
    }

    fn once(&mut self, value: &Expr) -> Atom {
        let kept = self.tables.constant_name("kept");
        self.tables
            .add(quote!(static #kept: rt::Kept = rt::Kept::new();));
        let (statements, value) = self.handling(OnError::Return, |this| {
            this.repeated_block(|this| {
                let atom = this.expr(value, Want::Owned);
                this.own(atom)
            })
        });
        let value =
            self.unwrap(quote!(rt::once(&#kept, || { #statements let value = #value; Ok(value) })));
        let name = self.variable("kept", value);
        Atom::Shared(quote!(#name), 0)
    }
}
