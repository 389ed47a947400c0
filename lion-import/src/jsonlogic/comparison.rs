//! Equality and order, of two operands or a chain of them.

use super::{Call, convert};
use crate::Result;
use crate::code::{Code, Source, bind, form, joined, predicate};
use crate::operation::{MANY, shallow};
use crate::types::Types;

impl Call<'_> {
    /// A chain stops at its first false pair, and evaluates no operand twice:
    ///
    /// ```text
    /// {"<": [a, b, c]}      ["let", [["middle", b]], ["and", ["<", a, "middle"], ["<", "middle", c]]]
    /// ```
    pub(super) fn comparison(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=MANY)?;
        let mut operands = self.translator.expressions(arguments)?;
        let last = operands.len() - 1;
        let mut bindings = vec![None; operands.len()];
        for index in 1..last {
            let operand = &mut operands[index];
            if matches!(operand.source, Source::Computed) {
                let name = match last {
                    2 => "middle".into(),
                    _ => format!("middle-{index}"),
                };
                let variable = Code::name(&name).typed(operand.types);
                bindings[index] = Some((name, std::mem::replace(operand, variable)));
            }
        }

        // The tests that follow the pair in hand, from the last.
        let mut later = Vec::new();
        for (pair, binding) in operands.windows(2).zip(bindings.drain(1..)).rev() {
            later.push(compare(self.operation.name, &pair[0], &pair[1]));
            if let Some((name, value)) = binding {
                let bound = bind(&name, value, all_of(later));
                later = vec![shallow(bound, self.operation.span)?];
            }
        }
        Ok(all_of(later))
    }
}

/// Whether all hold of the tests, which are listed from the last.
fn all_of(mut tests: Vec<Code>) -> Code {
    tests.reverse();
    joined("and", tests, Types::BOOLEAN)
}

fn compare(symbol: &str, left: &Code, right: &Code) -> Code {
    let both = left.types | right.types;
    let pair = [left.clone(), right.clone()];
    let is_same_type = both.is(Types::TEXT | Types::NULL) || both.is(Types::BOOLEAN);
    let has_number = pair.iter().any(|side| side.types.is(Types::NUMBER));
    let is_scalar = |side: &Code| side.types.is(Types::NUMBER | Types::BOOLEAN);
    match symbol {
        "===" => predicate("=", pair),
        "!==" => predicate("!=", pair),
        "==" if is_same_type => predicate("=", pair),
        "!=" if is_same_type => predicate("!=", pair),
        "==" if has_number => predicate("=", pair.map(convert::number)),
        "!=" if has_number => predicate("!=", pair.map(convert::number)),
        "==" => predicate("loosely-equal?", pair),
        "!=" => predicate("not", [form("loosely-equal?", pair)]),
        _ if pair.iter().any(is_scalar) => predicate(symbol, pair.map(convert::number)),
        _ => predicate(symbol, [form("compare", pair), Code::constant(0)]),
    }
}
