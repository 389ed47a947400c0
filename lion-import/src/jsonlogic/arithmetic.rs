//! `+`, `-`, `*`, `/`, `%`, `min` and `max`.

use lion_core::value::Value;

use super::{JsonLogicCall, Operands, convert};
use crate::Result;
use crate::code::{Code, form, joined, numeric};
use crate::operation::shallow;
use crate::types::Types;

impl JsonLogicCall<'_> {
    pub(super) fn arithmetic(&mut self) -> Result<Code> {
        let symbol = self.operation.name;
        let least = match symbol {
            "+" | "*" => 0,
            "%" => 2,
            _ => 1,
        };
        match self.spread_operands(least)? {
            Operands::Each(operands) => {
                self.of_each(operands.into_iter().map(convert::number).collect())
            }
            Operands::Computed(operands) => Ok(of_array(symbol, convert::numbers(operands))),
        }
    }

    fn of_each(&self, mut numbers: Vec<Code>) -> Result<Code> {
        let symbol = self.operation.name;
        Ok(match (symbol, numbers.len()) {
            ("+", 0) => Code::constant(0),
            ("*", 0) => Code::constant(1),
            ("+" | "*", _) => joined(symbol, numbers, Types::NUMBER),
            ("min", _) => joined("number/min", numbers, Types::NUMBER),
            ("max", _) => joined("number/max", numbers, Types::NUMBER),
            ("-", 1) => numeric("-", numbers),
            ("/", 1) => of_pair("/", Code::constant(1), numbers.remove(0)),
            _ => {
                let mut result = numbers.remove(0);
                for number in numbers {
                    result = shallow(of_pair(symbol, result, number), self.operation.span)?;
                }
                result
            }
        })
    }
}

/// `-`, `/` or `%`. Dividing by zero is an error in JSONLogic.
fn of_pair(symbol: &str, left: Code, right: Code) -> Code {
    let constant = right.as_constant().and_then(Value::as_f64);
    if symbol == "-" || constant.is_some_and(|divisor| divisor != 0.0) {
        return numeric(symbol, [left, right]);
    }
    numeric(symbol, [left, numeric("nonzero", [right])])
}

fn of_array(symbol: &str, numbers: Code) -> Code {
    let optional_number = Types::NUMBER | Types::NULL;
    match symbol {
        "+" => numeric("aggregate/sum", [numbers]),
        "*" => {
            let multiply = Code::name("number/multiply");
            numeric("array/reduce", [numbers, Code::constant(1), multiply])
        }
        "-" => numeric("difference-of", [numbers]),
        "/" => numeric("quotient-of", [numbers]),
        "%" => numeric("remainder-of", [numbers]),
        "min" => form("aggregate/min", [numbers]).typed(optional_number),
        _ => form("aggregate/max", [numbers]).typed(optional_number),
    }
}
