//! Truth and branches. Both dialects take `[]` as false and CertLogic `{}` too, where Lion does not.

use lion_core::value::Value;
use lion_front::syntax::Span;

use crate::code::{Code, ValueOrigin, form, joined, list, predicate, size};
use crate::operation::shallow;
use crate::types::Types;
use crate::{Dialect, Result};

impl Dialect {
    /// The types whose empty value is false.
    fn false_when_empty(self) -> Types {
        match self {
            Self::JsonLogic => Types::ARRAY,
            Self::CertLogic => Types::ARRAY | Types::OBJECT,
        }
    }

    fn agrees_with_lion(self, code: &Code) -> bool {
        !code.types.may_be(self.false_when_empty())
    }

    /// Code that holds as a Lion condition when `code` is true in this dialect.
    pub(crate) fn test(self, code: Code) -> Code {
        if let Some(test) = code.as_test {
            *test
        } else if self.agrees_with_lion(&code) {
            code
        } else if let Some(constant) = code.as_constant() {
            Code::constant(size(constant) != Some(0))
        } else {
            predicate("truthy?", [code])
        }
    }

    pub(crate) fn not(self, code: Code) -> Code {
        predicate("not", [self.test(code)])
    }

    pub(crate) fn boolean(self, code: Code) -> Code {
        let test = self.test(code);
        if test.types.is(Types::BOOLEAN) {
            return test;
        }
        predicate("not", [predicate("not", [test])])
    }

    /// A choice, of pairs of test and branch, and perhaps a last branch.
    pub(crate) fn branch(self, mut parts: Vec<Code>) -> Code {
        let has_last_branch = parts.len() % 2 == 1;
        let otherwise = parts.pop_if(|_| has_last_branch);
        if parts.is_empty() {
            return otherwise.unwrap_or_else(Code::null);
        }
        let mut types = otherwise.as_ref().map_or(Types::NULL, |last| last.types);
        for pair in parts.chunks_exact_mut(2) {
            pair[0] = self.test(pair[0].clone());
            types = types | pair[1].types;
        }
        choice(parts, otherwise).typed(types)
    }

    /// The first false operand, or the last.
    pub(crate) fn and(self, operands: Vec<Code>, span: Span) -> Result<Code> {
        let as_test = self.joined_tests("and", &operands);
        // What follows the operand in hand, from the last.
        let mut later = Vec::new();
        for operand in operands.into_iter().rev() {
            if later.is_empty() || self.agrees_with_lion(&operand) {
                later.push(operand);
                continue;
            }
            let rest = conjunction(later);
            let choice = operand.shared("value", |value| {
                self.branch(vec![value.clone(), rest, value])
            });
            later = vec![shallow(choice, span)?];
        }
        Ok(Code {
            as_test,
            ..conjunction(later)
        })
    }

    /// The first true operand, or the last.
    pub(crate) fn or(self, mut operands: Vec<Code>) -> Code {
        let as_test = self.joined_tests("or", &operands);
        let types = Types::union(operands.iter().map(|operand| operand.types));
        for operand in operands.iter_mut().rev().skip(1) {
            if !self.agrees_with_lion(operand) {
                *operand = form("if-truthy", [operand.clone()]);
            }
        }
        Code {
            as_test,
            ..joined("or", operands, types)
        }
    }

    fn joined_tests(self, head: &str, operands: &[Code]) -> Option<Box<Code>> {
        let tests = Vec::from_iter(operands.iter().map(|operand| self.test(operand.clone())));
        let types = Types::union(tests.iter().map(|test| test.types));
        Some(Box::new(joined(head, tests, types)))
    }
}

/// `if` for one test, and `cond` for more, which includes those of an `otherwise` that chooses too.
fn choice(pairs: Vec<Code>, otherwise: Option<Code>) -> Code {
    let later = otherwise.as_ref().and_then(clauses_of);
    if pairs.len() == 2 && later.is_none() {
        return form("if", pairs.into_iter().chain(otherwise));
    }
    let own = pairs.chunks_exact(2).map(|pair| list(pair.to_vec()));
    let later = later.unwrap_or_else(|| Vec::from_iter(otherwise.map(|last| form("else", [last]))));
    form("cond", own.chain(later))
}

/// The clauses of an `if` or a `cond`.
fn clauses_of(code: &Code) -> Option<Vec<Code>> {
    let (head, rest) = code.json.as_array()?.split_first()?;
    let part = |json: &Value| Code {
        depth: code.depth.saturating_sub(1),
        ..Code::unevaluated(json.clone())
    };
    let parts = rest.iter().map(part);
    match head.as_str()? {
        "cond" => Some(parts.collect()),
        "if" => {
            let mut pair = Vec::from_iter(parts);
            let otherwise = pair.split_off(2).pop().map(|last| form("else", [last]));
            Some([list(pair)].into_iter().chain(otherwise).collect())
        }
        _ => None,
    }
}

/// Lion's `and` of operands that are listed from the last.
fn conjunction(mut operands: Vec<Code>) -> Code {
    operands.reverse();
    let types = Types::union(operands.iter().map(|operand| operand.types));
    joined("and", operands, types)
}

/// `value`, or `default` if that is `null`.
pub(crate) fn or_default(value: Code, default: Code) -> Code {
    if !value.types.may_be(Types::NULL) {
        return value;
    }
    let types = value.types.without(Types::NULL) | default.types;
    let choice = match &value.source {
        ValueOrigin::Constant(_) => return default,
        ValueOrigin::Path(path) => form("get", [Code::name(path), default]),
        ValueOrigin::Computed => value.shared("value", |value| {
            form("if", [form("value/null?", [value.clone()]), default, value])
        }),
    };
    choice.typed(types)
}
