//! `cond` and `match`, as Rust `match` expressions with one arm for each clause.

use lion_runtime::builtin::Role;
use lion_runtime::tree::{Clause, Expr, Kind, Site, Statement, Var};
use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::block::{Block, connected};
use super::escape::shape_beside;
use super::expr::Want;
use super::shape::{STATIC, Shape};

/// With more nested clauses than this, a ladder is written as a list of jumps, since rustc recurses
/// on nesting.
const MAX_NESTED: usize = 16;

/// With more constant results than this, the answer is built once and not in each arm.
const MAX_ANSWERS: usize = 16;

/// The statements of a branch, and its value.
type Arm = (Block, Atom);

struct BranchTest {
    before: Block,
    /// The clause is taken if this equals `wanted`.
    value: TokenStream,
    wanted: bool,
    /// Whether its arm needs what `before` binds.
    binds_for_arm: bool,
}

impl BranchTest {
    /// The statements, and the condition that follows them.
    fn into_parts(mut self) -> (Block, TokenStream) {
        let value = self.value;
        let holds = match (self.wanted, self.binds_for_arm) {
            (true, false) => self.before.unnamed(value),
            (true, true) => value,
            (false, _) => quote!(!#value),
        };
        (self.before, holds)
    }
}

/// The variable, if `clause` tests one and gives it, as `and` and `or` do, and the truth that it wants.
fn decider(clause: &Clause) -> Option<(Var, bool)> {
    let (Kind::Local(var) | Kind::Move(var)) = clause.then.kind else {
        return None;
    };
    let (tested, wanted) = match &clause.test.kind {
        Kind::Apply(builtin, operands)
            if matches!(builtin.role, Role::Negation) && builtin.takes_anything() =>
        {
            (operands.first()?, false)
        }
        _ => (&clause.test, true),
    };
    matches!(tested.kind, Kind::Local(same) | Kind::Move(same) if same == var)
        .then_some((var, wanted))
}

impl Emitter<'_> {
    pub(super) fn cond(
        &mut self,
        clauses: &[Clause],
        otherwise: &Expr,
        site: &Site,
        want: Want<'_>,
    ) -> Atom {
        if matches!(want, Want::Answer)
            && clauses.len() > MAX_ANSWERS
            && clauses
                .iter()
                .all(|clause| clause.then.as_const().is_some())
            && otherwise.as_const().is_some()
        {
            let chosen = self.cond(clauses, otherwise, site, Want::Any);
            return self.deliver(chosen, want, site);
        }
        let mut tests = Vec::new();
        let mut arms = Vec::new();
        for clause in clauses {
            // Nothing follows a branch that returns, so its first test needs no block of its own.
            let (before, (test, known)) = match want {
                Want::Answer | Want::Result if tests.is_empty() => {
                    (Block::default(), self.clause_test(clause, want))
                }
                _ => self.block(|this| this.clause_test(clause, want)),
            };
            tests.push(BranchTest { before, ..test });
            arms.push(self.block(|this| match known {
                Some(truth) => this.deliver(Atom::Const(truth.into()), want, &clause.then.site),
                None => this.arm(&clause.then, want),
            }));
        }
        arms.push(self.block(|this| this.arm(otherwise, want)));
        self.choose(tests, arms, site, want)
    }

    /// The test of `clause`, and the value of its arm if passing the test tells that.
    fn clause_test(&mut self, clause: &Clause, want: Want<'_>) -> (BranchTest, Option<bool>) {
        let decider = decider(clause);
        let only_truth = matches!(want, Want::Truth | Want::Nothing);
        match (clause.setup.split_last(), decider) {
            (Some((Statement::Let(last, value), rest)), Some((var, _)))
                if *last == var && only_truth =>
            {
                self.statements(rest);
                let holds = self.expr(value, Want::Truth);
                self.declare(var, holds);
            }
            _ => self.statements(&clause.setup),
        }
        let mut test = BranchTest {
            before: Block::default(),
            value: TokenStream::new(),
            wanted: true,
            binds_for_arm: false,
        };
        if let Some((var, wanted)) = decider {
            let value = self.read(var, &clause.then.site);
            if only_truth || value.shape() == Shape::Bool {
                return (
                    BranchTest {
                        value: self.truth(&value),
                        wanted,
                        ..test
                    },
                    Some(wanted),
                );
            }
        }
        let holds = self.expr(&clause.test, Want::Truth);
        test.value = self.truth(&holds);
        test.binds_for_arm = clause
            .setup
            .iter()
            .flat_map(Statement::bindings)
            .any(|var| self.may_use(&clause.then, var));
        (test, None)
    }

    pub(super) fn assume(&mut self, both: &[Expr; 2], site: &Site, want: Want<'_>) -> Atom {
        let arms = both
            .iter()
            .map(|version| self.block(|this| this.expr(version, want)))
            .collect();
        let test = BranchTest {
            before: Block::default(),
            value: quote!(link.holds()),
            wanted: true,
            binds_for_arm: false,
        };
        self.choose(vec![test], arms, site, want)
    }

    /// Writes the branches, with one more arm than tests.
    fn choose(
        &mut self,
        tests: Vec<BranchTest>,
        mut arms: Vec<Arm>,
        site: &Site,
        want: Want<'_>,
    ) -> Atom {
        let all = !tests[0].wanted;
        let decides = |(test, (statements, value)): (&BranchTest, &Arm)| {
            test.wanted != all
                && statements.is_empty()
                && matches!(value, Atom::Const(value) if value.as_bool() == Some(!all))
        };
        let ends_in_test = arms
            .last()
            .is_some_and(|(_, last)| last.shape() == Shape::Bool);
        let is_connective = ends_in_test
            && tests.iter().zip(&arms).all(decides)
            && !tests.iter().any(|test| test.binds_for_arm);
        if let Some((statements, last)) = arms.pop_if(|_| is_connective) {
            let mut operands: Vec<TokenStream> = tests
                .into_iter()
                .map(|test| test.before.giving(test.value))
                .collect();
            operands.push(statements.giving(self.truth(&last)));
            return self.test(if all { "all" } else { "any" }, connected(operands, all));
        }
        self.merge(arms, site, want, |this, mut arms| {
            let otherwise = arms.pop().unwrap_or_default();
            if tests.iter().filter(|test| test.binds_for_arm).count() <= MAX_NESTED {
                as_match(tests, arms, otherwise)
            } else {
                as_jumps(tests, arms, &otherwise, &this.label("cond"))
            }
        })
    }

    /// Gives the values of `arms` one shape, and has `write` make one expression of them.
    pub(super) fn merge(
        &mut self,
        arms: Vec<Arm>,
        site: &Site,
        want: Want<'_>,
        write: impl FnOnce(&mut Self, Vec<TokenStream>) -> TokenStream,
    ) -> Atom {
        let diverges = arms.iter().all(|(_, atom)| matches!(atom, Atom::Never));
        if diverges || want.acts() || matches!(want, Want::Nothing) {
            let code = write(
                self,
                arms.into_iter()
                    .map(|(statements, _)| statements.closed())
                    .collect(),
            );
            self.push(quote!(#code;));
            return if diverges { Atom::Never } else { Atom::NOTHING };
        }
        let depth = self.frame.depth;
        let is_boxed = matches!(want, Want::Boxed);
        let detach =
            |(statements, atom): Arm| self.reopen(statements, |this| this.detach(atom, depth));
        let arms: Vec<Arm> = arms.into_iter().map(detach).collect();
        let shape = match common_shape(&arms) {
            shape if is_boxed && !shape.fits_in_ref() => Shape::Value,
            shape => shape,
        };
        let finish = |(statements, atom): Arm| match atom {
            Atom::Never => statements.giving(quote!(rt::unreachable())),
            atom => statements.giving(self.convert(atom, &shape)),
        };
        let arms = arms.into_iter().map(finish).collect();
        let code = write(self, arms);
        // An inlined function's result bears its name.
        let hint = site
            .callers()
            .first()
            .map_or("chosen", |name| name.as_str());
        if shape == Shape::Bool {
            self.test(hint, code)
        } else {
            self.temporary(shape, hint, code)
        }
    }
}

/// Constants come last, since they can take whichever shape suits the others.
fn common_shape(arms: &[Arm]) -> Shape {
    let (constants, others): (Vec<&Atom>, Vec<&Atom>) = arms
        .iter()
        .map(|(_, atom)| atom)
        .partition(|atom| matches!(atom, Atom::Const(_)));
    let shape = others
        .iter()
        .chain(&constants)
        .fold(Shape::Never, |shape, atom| {
            shape.join(&shape_beside(atom, &shape))
        });
    let is_mixed = matches!(
        shape,
        Shape::Value | Shape::Or(..) | Shape::List(_) | Shape::Map(_)
    );
    if others.is_empty() && is_mixed {
        Shape::Ref(STATIC)
    } else {
        shape
    }
}

/// Later tests are guards. One that binds something for its arm starts a nested `match`.
fn as_match(
    tests: Vec<BranchTest>,
    arms: Vec<TokenStream>,
    mut otherwise: TokenStream,
) -> TokenStream {
    let mut guarded: Vec<TokenStream> = Vec::new();
    for (place, (test, arm)) in tests.into_iter().zip(arms).enumerate().rev() {
        let starts_match = place == 0 || test.binds_for_arm;
        let (before, holds) = test.into_parts();
        if starts_match {
            let last = if guarded.is_empty() {
                quote!(false)
            } else {
                quote!(_)
            };
            let guarded = guarded.drain(..).rev();
            otherwise = before
                .giving(quote!(match #holds { true => #arm, #(#guarded)* #last => #otherwise }));
        } else {
            let guard = before.giving(holds);
            guarded.push(quote!(_ if #guard => #arm,));
        }
    }
    otherwise
}

fn as_jumps(
    tests: Vec<BranchTest>,
    arms: Vec<TokenStream>,
    otherwise: &TokenStream,
    label: &TokenStream,
) -> TokenStream {
    let jumps = tests.into_iter().zip(arms).map(|(test, arm)| {
        let (before, holds) = test.into_parts();
        quote!({ #before match #holds { true => break #label (#arm), false => {} } })
    });
    quote!(#label: { #(#jumps)* #otherwise })
}
