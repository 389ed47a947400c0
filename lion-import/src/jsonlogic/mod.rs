//! The operators of JSONLogic.

mod arithmetic;
mod comparison;
mod control;
mod convert;
mod data;
mod equality;
mod missing;
mod sequence;

use crate::code::{Code, form};
use crate::operation::{MANY, Operation};
use crate::translator::Translator;
use crate::types::Types;
use crate::{Dialect, Result};

const DIALECT: Dialect = Dialect::JsonLogic;

pub(crate) fn operation(translator: &mut Translator, operation: Operation<'_>) -> Result<Code> {
    let mut call = JsonLogicCall {
        translator,
        operation,
    };
    match operation.name {
        "var" => call.variable(),
        "val" => call.value(),
        "exists" => call.exists(),
        "missing" => call.missing(),
        "missing_some" => call.missing_some(),
        "preserve" => Ok(Code::constant(operation.operand.to_data())),

        "if" | "?:" => Ok(DIALECT.branch(call.listed_operands()?)),
        "and" | "or" => call.junction(),
        "!" => Ok(DIALECT.not(call.optional_operand()?)),
        "!!" => Ok(DIALECT.boolean(call.optional_operand()?)),
        "??" => call.coalesce(),
        "switch" => call.switch(),
        "throw" => call.throw(),
        "try" => call.attempt(),
        "log" => Ok(form("console/log", [call.optional_operand()?])),

        "==" | "!=" | "===" | "!==" | "<" | "<=" | ">" | ">=" => call.comparison(),
        "+" | "-" | "*" | "/" | "%" | "min" | "max" => call.arithmetic(),

        "cat" => call.concatenation(),
        "substr" => call.substring(),
        "in" => call.membership(),
        "merge" => call.merge(),
        "map" | "filter" => call.transformation(),
        "reduce" => call.reduce(),
        "all" | "some" | "none" => call.quantifier(),
        _ => translator.native(operation),
    }
}

/// An operation that is being translated.
struct JsonLogicCall<'a> {
    translator: &'a mut Translator,
    operation: Operation<'a>,
}

/// The operands of an operator that may take them from another, as in `{"max": {"var": "bids"}}`.
enum Operands {
    Each(Vec<Code>),
    /// An array of them, or a single one.
    Computed(Code),
}

impl JsonLogicCall<'_> {
    fn operands(&mut self, least: usize, most: usize) -> Result<Vec<Code>> {
        let arguments = self.operation.counted(least..=most)?;
        self.translator.expressions(arguments)
    }

    fn listed_operands(&mut self) -> Result<Vec<Code>> {
        let arguments = self.operation.listed(0..=MANY)?;
        self.translator.expressions(arguments)
    }

    fn optional_operand(&mut self) -> Result<Code> {
        Ok(self.operands(0, 1)?.pop().unwrap_or_else(Code::null))
    }

    fn spread_operands(&mut self, least: usize) -> Result<Operands> {
        if self.operation.operand.as_list().is_some() {
            return self.operands(least, MANY).map(Operands::Each);
        }
        let operand = self.translator.expression(self.operation.operand)?;
        if operand.types.may_be(Types::ARRAY) {
            return Ok(Operands::Computed(operand));
        }
        self.operation.counted(least..=MANY)?;
        Ok(Operands::Each(vec![operand]))
    }
}
