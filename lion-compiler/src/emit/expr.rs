//! Expressions and statements.

use lion_runtime::builtin::Role;
use lion_runtime::limits::stack;
use lion_runtime::tree::{Eval, Expr, Kind, Site, Statement, Var, global_index};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::escape::{Guess, Target};
use super::failure::OnError;
use super::loops::Stage;
use super::scope::{RustBinding, result_of};
use super::shape::{STATIC, Shape};
use super::{Emitter, tables};

/// What becomes of a value. Branches pass this on, so that each converts its own.
#[derive(Clone, Copy)]
pub(super) enum Want<'w> {
    /// Whatever is cheapest.
    Any,
    /// Only whether it holds as a condition.
    Truth,
    /// It will become a `Value`, so there is no point in building anything else.
    Boxed,
    /// Only its effects.
    Nothing,
    /// The function returns it.
    Result,
    /// The program returns it to the host.
    Answer,
    /// It is assigned to this Rust variable.
    Into(&'w Ident, Target),
    /// Its items go through these stages of a loop.
    Items(&'w [Stage<'w>]),
}

impl Want<'_> {
    /// Whether the value is dealt with where it is made, so that nothing is left to give.
    pub(super) fn acts(self) -> bool {
        matches!(
            self,
            Self::Result | Self::Answer | Self::Into(..) | Self::Items(_)
        )
    }
}

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr, want: Want<'_>) -> Atom {
        let site = &expr.site;
        let known = self.read_ahead(expr);
        let atom = stack::guard(|| match (&expr.kind, want) {
            (Kind::Block(statements, result), _) => {
                self.statements(statements);
                self.expr(result, want)
            }
            (Kind::Cond(clauses, otherwise), _) => self.cond(clauses, otherwise, site, want),
            (Kind::Assume(both), _) => self.assume(both, site, want),
            (Kind::Recur(arguments), _) => self.recur(arguments, site),
            (Kind::Apply(builtin, items), Want::Items(stages))
                if matches!(builtin.role, Role::MakeArray) =>
            {
                for item in self.parts(items) {
                    self.feed(stages, item);
                }
                Atom::NOTHING
            }
            _ => {
                let atom = self.value(expr, want);
                self.deliver(atom, want, site)
            }
        });
        self.frame.ahead.truncate(known);
        atom
    }

    /// An operand, which stays a plain read of a variable until its call happens.
    pub(super) fn operand(&mut self, expr: &Expr) -> Atom {
        self.operand_for(expr, Want::Any)
    }

    pub(super) fn operand_for(&mut self, expr: &Expr, want: Want<'_>) -> Atom {
        match expr.kind {
            Kind::Local(var) => self.read(var, &expr.site),
            _ => self.expr(expr, want),
        }
    }

    pub(super) fn operands(&mut self, exprs: &[Expr]) -> Vec<Atom> {
        exprs.iter().map(|expr| self.operand(expr)).collect()
    }

    /// Operands that are kept beyond their call, as in a list.
    pub(super) fn parts(&mut self, exprs: &[Expr]) -> Vec<Atom> {
        let atoms = self.operands(exprs);
        atoms.into_iter().map(|atom| self.settle(atom)).collect()
    }

    /// Operands as expressions of type `Value`.
    pub(super) fn boxed_operands(&mut self, exprs: &[Expr]) -> Vec<TokenStream> {
        let atoms: Vec<Atom> = exprs
            .iter()
            .map(|expr| self.operand_for(expr, Want::Boxed))
            .collect();
        atoms.into_iter().map(|atom| self.boxed(atom)).collect()
    }

    /// Whether a value that is wanted so will surely become a `Value`.
    pub(super) fn will_box(&self, want: Want<'_>) -> bool {
        let is_value = |guess: Guess| self.guesses.peek(guess) == Shape::Value;
        match want {
            Want::Boxed => true,
            Want::Answer => self.options.returns_value || self.exports,
            Want::Result => self.frame.is_closure || is_value(Guess::Result(self.frame.function)),
            Want::Into(_, target) => is_value(target.guess),
            Want::Any | Want::Truth | Want::Nothing | Want::Items(_) => false,
        }
    }

    fn value(&mut self, expr: &Expr, want: Want<'_>) -> Atom {
        let site = &expr.site;
        match &expr.kind {
            Kind::Const(value) => Atom::Const(value.clone()),
            Kind::Local(var) => self.read(*var, site),
            Kind::Move(var) => match self.binding(*var) {
                RustBinding::Fixed(atom) => atom,
                _ => self.read(*var, site),
            },
            Kind::Global(name) => self.read_global(global_index(&self.module.globals, name), want),
            Kind::Builtin(builtin) => {
                let entry = tables::entry(builtin);
                self.temporary(
                    Shape::Value,
                    "function",
                    quote!(Value::from(rt::Function::builtin(&#entry))),
                )
            }
            Kind::Native(index) => self.native_value(*index),
            Kind::Object(keys, values) => self.object(keys, values, want),
            Kind::Apply(builtin, arguments) => self.apply(builtin, arguments, expr, want),
            Kind::Call(call) => self.call(call, site),
            Kind::Direct(function, arguments) => self.direct(*function, arguments, site),
            Kind::Path(path) => self.path(path, expr),
            Kind::Pattern(pattern) => self.pattern(pattern),
            Kind::Each(each) => self.each(each, expr, want),
            Kind::Sort(sort) => self.sort(sort, expr, want),
            Kind::Catch(catch) => self.catch(catch, site, want),
            Kind::Set(var, value) => {
                self.write(value, want, |this, atom| this.assignment(*var, atom))
            }
            Kind::Define(name, value) => self.write(value, want, |this, atom| {
                let index = this.global(name);
                let value = this.boxed(atom);
                quote!(link.define(run, #index, #value))
            }),
            Kind::SetGlobal(name, value) => self.write(value, want, |this, atom| {
                let index = this.global(name);
                let value = this.boxed(atom);
                this.attempt(quote!(link.assign(run, #index, #value)), site)
            }),
            Kind::Require(name) => {
                let index = self.global(name);
                let check = self.attempt(quote!(link.require(#index)), site);
                self.push(quote!(#check;));
                Atom::NOTHING
            }
            Kind::Eval(eval) => self.eval(eval, site),
            Kind::Attempt(test) => self.predicate(test),
            Kind::Once(value) => self.once(value),
            Kind::Block(..) | Kind::Cond(..) | Kind::Assume(_) | Kind::Recur(_) => {
                self.expr(expr, Want::Any)
            }
        }
    }

    /// Does with `atom` what is wanted.
    pub(super) fn deliver(&mut self, atom: Atom, want: Want<'_>, site: &Site) -> Atom {
        match (want, atom) {
            (Want::Answer, Atom::Never) if self.frame.block.has_ended() => Atom::Never,
            (Want::Any | Want::Boxed, atom) => self.settle(atom),
            (Want::Truth, Atom::Const(value)) => Atom::Const(value.is_truthy().into()),
            (Want::Truth, atom) if matches!(atom.shape(), Shape::Bool | Shape::Never) => {
                self.settle(atom)
            }
            (Want::Truth, atom) => {
                let truth = self.truth(&atom);
                self.test("holds", truth)
            }
            (Want::Nothing, _) => Atom::NOTHING,
            (Want::Items(stages), atom) => {
                self.feed_all(stages, &atom, site);
                Atom::NOTHING
            }
            (Want::Into(name, target), atom) => {
                // A list or a text that grew in place is there already.
                if !atom.is_variable(name) {
                    let value = self.store(target, atom);
                    let mut totals = self.frame.next_totals.iter();
                    let assignment = match totals.find(|(total, _)| total == name) {
                        Some((_, next)) => quote!(break #next (#value);),
                        None => quote!(#name = #value;),
                    };
                    self.push(assignment);
                }
                Atom::NOTHING
            }
            (Want::Result, atom) => {
                let value = match self.frame.is_closure {
                    true => self.boxed(atom),
                    false => self.store(result_of(self.frame.function), atom),
                };
                self.leave(quote!(return Ok(#value)))
            }
            (Want::Answer, atom) => self.answer(atom, site),
        }
    }

    /// Builds the host's own type from `atom`, and returns it.
    fn answer(&mut self, atom: Atom, site: &Site) -> Atom {
        let site = self.site(site);
        let shape = atom.shape();
        let is_plain = matches!(atom, Atom::Const(_) | Atom::Never)
            || matches!(shape, Shape::Bool | Shape::Double | Shape::Decimal);
        let answer = if self.exports && !is_plain {
            let value = self.boxed(atom);
            quote!(answer_owned(#site.at(run.export(#value))?))
        } else if (self.options.returns_value && !is_plain)
            || (shape == Shape::Value && atom.as_owned().is_some())
        {
            let value = self.boxed(atom);
            quote!(answer_owned(#value))
        } else if let (Atom::Const(_), Shape::Record(_), false) =
            (&atom, &shape, self.options.returns_value)
        {
            let record = self.convert(atom, &shape);
            quote!(answer(rt::Data::view(&#record)))
        } else {
            let data = self.borrow(&atom);
            quote!(answer(#data))
        };
        self.leave(quote!(return #site.#answer))
    }

    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(var, value) => {
                    let is_boxed = self.variables[*var].is_assigned || self.guesses.escapes(*var);
                    let atom = self.expr(value, if is_boxed { Want::Boxed } else { Want::Any });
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

    /// Whether `expr` uses `var`, itself or through a lifted function that it calls.
    pub(super) fn may_use(&self, expr: &Expr, var: Var) -> bool {
        expr.any(&mut |part| match part.kind {
            Kind::Direct(function, _) => self.module.functions[function].captures.contains(&var),
            _ => part.own_uses().any(|used| used == var),
        })
    }

    /// Stores a value with the statement that `store` makes, and gives the value.
    fn write(
        &mut self,
        value: &Expr,
        want: Want<'_>,
        store: impl FnOnce(&mut Self, Atom) -> TokenStream,
    ) -> Atom {
        let atom = self.expr(value, Want::Boxed);
        let stored = if matches!(want, Want::Nothing) {
            atom.clone()
        } else {
            atom.shared(None)
        };
        let statement = store(self, stored);
        self.push(quote!(#statement;));
        atom
    }

    fn assignment(&mut self, var: Var, atom: Atom) -> TokenStream {
        match self.binding(var) {
            RustBinding::Cell(cell) => {
                let value = self.boxed(atom);
                quote!(#cell.set(run, #value))
            }
            RustBinding::Assigned(name) => {
                let value = self.assigned_value(var, atom);
                quote!(#name = #value)
            }
            RustBinding::Fixed(_) => unreachable!("a variable that is assigned is marked so"),
        }
    }

    fn eval(&mut self, eval: &Eval, site: &Site) -> Atom {
        let code = self.operand_for(&eval.code, Want::Boxed);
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
        self.temporary(Shape::Value, "evaluated", value)
    }

    fn once(&mut self, value: &Expr) -> Atom {
        let (statements, value) = self.handling(OnError::Return, |this| {
            this.repeated_block(|this| {
                let atom = this.expr(value, Want::Boxed);
                this.boxed(atom)
            })
        });
        self.kept(&quote!({ #statements let value = #value; Ok(value) }))
    }

    /// The value that the block `make` gives the first time that it succeeds.
    pub(super) fn kept(&mut self, make: &TokenStream) -> Atom {
        let kept = self.tables.constant_name("kept");
        self.tables
            .add(quote!(static #kept: rt::Kept = rt::Kept::new();));
        let value = self.unwrap(quote!(rt::once(&#kept, || #make)));
        Atom::behind(self.variable("kept", value), STATIC)
    }
}
