//! Equality and order, of two operands or a chain of them.

use super::{JsonLogicCall, convert};
use crate::Result;
use crate::code::{Code, ValueOrigin, bind, form, joined, predicate};
use crate::operation::{MANY, shallow};
use crate::types::Types;

impl JsonLogicCall<'_> {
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
            if matches!(operand.source, ValueOrigin::Computed) {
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
            later.push(self.compare(&pair[0], &pair[1]));
            if let Some((name, value)) = binding {
                let bound = bind(&name, value, all_of(later));
                later = vec![shallow(bound, self.operation.span)?];
            }
        }
        Ok(all_of(later))
    }

    fn compare(&mut self, left: &Code, right: &Code) -> Code {
        let pair = [left.clone(), right.clone()];
        let is_scalar = |side: &Code| side.types.is(Types::NUMBER | Types::BOOLEAN);
        match self.operation.name {
            "===" => predicate("=", pair),
            "!==" => predicate("!=", pair),
            "==" | "!=" => self.loose_equality(left, right),
            symbol if pair.iter().any(is_scalar) => predicate(symbol, pair.map(convert::number)),
            symbol => predicate(symbol, [form("compare", pair), Code::constant(0)]),
        }
    }
}

/// Whether all hold of the tests, which are listed from the last.
fn all_of(mut tests: Vec<Code>) -> Code {
    tests.reverse();
    joined("and", tests, Types::BOOLEAN)
}
