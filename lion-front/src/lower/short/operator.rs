//! The short names of arithmetic and comparisons.

use super::{ShortCall, evaluated};
use crate::tree::{Call, Clause, Expr, Kind, Variables};
use lion_library::{Builtin, Role, form, number, short, value};

/// The builtin that does the work of `symbol`, given that many arguments.
pub(super) fn builtin(symbol: &str, given: usize) -> Option<&'static Builtin> {
    Some(match symbol {
        "+" => &number::add::ENTRY,
        "-" if given == 1 => &short::negate::ENTRY,
        "-" => &number::subtract::ENTRY,
        "*" => &number::multiply::ENTRY,
        "/" => &number::divide::ENTRY,
        "%" => &number::remainder::ENTRY,
        "<" => &number::less_than::ENTRY,
        "<=" => &number::at_most::ENTRY,
        ">" => &number::greater_than::ENTRY,
        ">=" => &number::at_least::ENTRY,
        "!=" => &value::equals::ENTRY,
        _ => return None,
    })
}

pub(super) struct Operator(&'static Builtin);

/// How a call uses its operator's builtin.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OperatorUse {
    Plain,
    /// With too many arguments, which fails.
    Surplus,
    /// `!=`.
    Negated,
    /// On both pairs of three arguments.
    Chained,
}

impl Operator {
    /// The operator that a mark holds.
    pub(super) fn of(marked: &[Expr]) -> Option<Self> {
        match marked.first()?.kind {
            Kind::Builtin(builtin) => Some(Self(builtin)),
            _ => None,
        }
    }

    pub(super) fn rewrite(&self, mut call: ShortCall, variables: &mut Variables) -> Expr {
        let usage = self.usage(&call);
        let arguments = std::mem::take(&mut call.arguments);
        if !call.may_be_bound && usage != OperatorUse::Chained {
            return self.meaning(&call, usage, arguments);
        }
        if usage == OperatorUse::Plain {
            let builtin = call.head.site.expr(Kind::Builtin(self.0));
            let callee = call.choose(&call.head, builtin, call.head.clone());
            return call.site.call(callee, arguments);
        }
        let mut statements = Vec::new();
        let mut name = |value| evaluated(value, &mut statements, variables);
        let head = call.may_be_bound.then(|| name(call.head.clone()));
        let arguments: Vec<Expr> = arguments.into_iter().map(name).collect();
        let meaning = self.meaning(&call, usage, arguments.clone());
        let result = match head {
            Some(head) => call.choose(&head, meaning, call.site.call(head.clone(), arguments)),
            None => meaning,
        };
        result.after(statements)
    }

    fn usage(&self, call: &ShortCall) -> OperatorUse {
        let given = call.arguments.len();
        if call.symbol.as_str() == "!=" && given == 2 {
            OperatorUse::Negated
        } else if call.symbol.as_str() != "!="
            && given == 3
            && matches!(self.0.role, Role::Comparison(_))
        {
            OperatorUse::Chained
        } else if self.0.most().is_some_and(|most| given > most) {
            OperatorUse::Surplus
        } else {
            OperatorUse::Plain
        }
    }

    /// The call as it is written with long names. A chain's arguments must be variables.
    fn meaning(&self, call: &ShortCall, usage: OperatorUse, arguments: Vec<Expr>) -> Expr {
        let site = &call.site;
        match usage {
            OperatorUse::Negated => site.apply(&form::not::ENTRY, [site.apply(self.0, arguments)]),
            OperatorUse::Chained => {
                let first = site.apply(self.0, &arguments[..2]);
                let second = site.apply(self.0, &arguments[1..]);
                site.cond([Clause::new(first, second)], site.constant(false))
            }
            OperatorUse::Plain | OperatorUse::Surplus => site.expr(Kind::Call(Box::new(Call {
                callee: call.head.site.expr(Kind::Builtin(self.0)),
                arguments,
                surplus_for: (usage == OperatorUse::Surplus).then_some(self.0),
                is_tail: false,
            }))),
        }
    }
}
