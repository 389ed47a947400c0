//! Short names: `+`, `<`, `get` and the like.
//!
//! One has its meaning only while nothing binds it, and a host can bind it after the program is
//! read. So lowering only marks the head of the call. Once it is known who may bind what, the call
//! `["+", a, b]` is resolved to one of these:
//!
//! ```text
//! nothing can bind it     [number/add, a, b]
//! it is bound             ["+", a, b]
//! it may be bound         [["if", ["=", "+", ["quote", "+"]], number/add, "+"], a, b]
//! ```
//!
//! The last folds to the first on a fast path, which takes the name to be unbound. None of them
//! holds an argument twice.

mod get;
mod operator;

use std::collections::HashSet;

use super::{Lowered, Lowerer};
use crate::syntax::Syntax;
use crate::tree::{Clause, Expr, Kind, Name, Site, Statement, Variables};
use get::Get;
use lion_core::value::Text;
use lion_library::{short, value};
use operator::Operator;

/// All short names.
pub const NAMES: [&str; 11] = ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "!=", "get"];

/// What is known of a global.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Boundness {
    Unbound,
    Bound,
    /// Only the run can tell.
    Unknown,
}

impl Lowerer<'_> {
    /// `head`, with a mark if it is a short name that the program does not visibly bind.
    ///
    /// The mark holds the head and what the meaning needs besides the call's `given` arguments.
    pub(super) fn mark_short_name(&self, head: Expr, parts: &[Syntax], given: usize) -> Expr {
        let Kind::Global(name) = &head.kind else {
            return head;
        };
        let is_short = name.key == name.text && NAMES.contains(&name.text.as_str());
        if !is_short || self.file.binds(&name.text) {
            return head;
        }
        let needs = match name.text.as_str() {
            "get" => self.path_parts(parts, given),
            symbol => operator::builtin(symbol, given)
                .map(|builtin| vec![head.site.expr(Kind::Builtin(self.arithmetic(builtin)))]),
        };
        let Some(mut needs) = needs else { return head };
        let site = head.site.clone();
        needs.insert(0, head);
        site.apply(&short::mark::ENTRY, needs)
    }
}

impl Lowered {
    /// The program as a reader takes it, or `None` if it has no short names. Each has its meaning,
    /// unless the program writes it somewhere or `host_binds` it. This is for checking, not running.
    pub fn with_short_names_resolved(&self, host_binds: &dyn Fn(&str) -> bool) -> Option<Self> {
        let mut resolved = are_in(&self.main).then(|| self.clone())?;
        let claimed = Claimed::by(&self.main);
        resolve(&mut resolved.main, &mut resolved.variables, &|name| {
            let is_free = !claimed.keys.contains(&name.key) && !host_binds(&name.key);
            if is_free && NAMES.contains(&name.key.as_str()) {
                Boundness::Unbound
            } else {
                Boundness::Bound
            }
        });
        Some(resolved)
    }
}

/// Whether `main` has short names that are still to be resolved.
pub fn are_in(main: &Expr) -> bool {
    main.any(&mut |expr| expr.arguments_of(&short::mark::ENTRY).is_some())
}

/// Resolves the short names of a program whose environment can bind any string.
pub fn resolve_open(main: &mut Expr, variables: &mut Variables) {
    resolve(main, variables, &|_| Boundness::Unknown);
}

/// Resolves the short names of a program that starts with no globals but those `supplied`.
pub fn resolve_closed(main: &mut Expr, supplied: &[(Text, Kind)], variables: &mut Variables) {
    let claimed = Claimed::by(main);
    resolve(main, variables, &|name| {
        if supplied.iter().any(|(key, _)| *key == name.key) {
            Boundness::Bound
        } else if claimed.has_eval || claimed.keys.contains(&name.key) {
            Boundness::Unknown
        } else {
            Boundness::Unbound
        }
    });
}

/// The globals that a program defines or asks the host for.
#[derive(Default)]
struct Claimed {
    keys: HashSet<Text>,
    /// `eval` can define any.
    has_eval: bool,
}

impl Claimed {
    fn by(main: &Expr) -> Self {
        let mut claimed = Self::default();
        main.walk(&mut |expr| match &expr.kind {
            Kind::Define(name, _) | Kind::Require(name) => {
                claimed.keys.insert(name.key.clone());
            }
            Kind::Eval(_) => claimed.has_eval = true,
            _ => {}
        });
        claimed
    }
}

fn resolve(main: &mut Expr, variables: &mut Variables, binding: &dyn Fn(&Name) -> Boundness) {
    main.rewrite(&mut |expr| {
        let Kind::Call(call) = &mut expr.kind else {
            return;
        };
        let Some([head, needs @ ..]) = call.callee.arguments_of(&short::mark::ENTRY) else {
            return;
        };
        let Kind::Global(name) = &head.kind else {
            return;
        };
        let known = binding(name);
        if known == Boundness::Bound {
            call.callee = head.clone();
            return;
        }
        let short = ShortCall {
            head: head.clone(),
            symbol: name.text.clone(),
            arguments: std::mem::take(&mut call.arguments),
            site: expr.site.clone(),
            may_be_bound: known == Boundness::Unknown,
        };
        *expr = match (Operator::of(needs), Get::of(needs, binding)) {
            (Some(operator), _) => operator.rewrite(short, variables),
            (_, Some(get)) => get.rewrite(short, variables),
            (None, None) => short.site.call(short.head, short.arguments),
        };
    });
}

/// A call whose head is a short name.
struct ShortCall {
    head: Expr,
    symbol: Text,
    arguments: Vec<Expr>,
    site: Site,
    /// Whether the run must test that nothing binds the head.
    may_be_bound: bool,
}

impl ShortCall {
    /// `short` if `head`, the value of the head, is that of an unbound string, else `bound`.
    fn choose(&self, head: &Expr, short: Expr, bound: Expr) -> Expr {
        let is_unbound = is_text(head.clone(), &self.symbol);
        self.site.cond([Clause::new(is_unbound, short)], bound)
    }
}

fn is_text(value: Expr, text: &Text) -> Expr {
    let site = value.site.clone();
    site.apply(&value::equals::ENTRY, [value, site.constant(text.clone())])
}

/// A read of a new variable, which `statements` now bind to `value`.
fn evaluated(value: Expr, statements: &mut Vec<Statement>, variables: &mut Variables) -> Expr {
    let var = variables.temporary();
    let read = value.site.local(var);
    statements.push(Statement::Let(var, value));
    read
}
