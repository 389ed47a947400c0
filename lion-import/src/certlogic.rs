//! The operators of CertLogic, which converts nothing: a wrong type is an error.

use lion_front::syntax::{Form, Syntax};

use crate::code::{Code, form, numeric, predicate};
use crate::logic::or_default;
use crate::operation::{MANY, Operation};
use crate::scope::split;
use crate::translator::Translator;
use crate::types::Types;
use crate::{Dialect, Result};

const DIALECT: Dialect = Dialect::CertLogic;
const MONTHS_PER_YEAR: f64 = 12.0;

/// The rule in `file`. A published rule has it under `Logic`, beside its description.
pub(crate) fn logic_of(file: &Syntax) -> &Syntax {
    let Form::Object(members) = &file.form else {
        return file;
    };
    let logic = members.iter().find(|member| member.key.as_str() == "Logic");
    logic.map_or(file, |member| &member.value)
}

pub(crate) fn operation(translator: &mut Translator, operation: Operation<'_>) -> Result<Code> {
    let mut call = CertLogicCall {
        translator,
        operation,
    };
    match operation.name {
        "var" => call.variable(),
        "if" => Ok(DIALECT.branch(call.operands(3, 3)?)),
        "and" => DIALECT.and(call.operands(2, MANY)?, operation.span),
        "!" => Ok(DIALECT.not(call.operands(1, 1)?.remove(0))),
        "===" => Ok(predicate("=", call.operands(2, 2)?)),
        "in" => call.membership(),
        "+" => Ok(numeric("+", call.integers(2)?)),
        "<" | "<=" | ">" | ">=" => Ok(predicate(operation.name, call.integers(3)?)),
        "before" => call.time_comparison("<"),
        "not-after" => call.time_comparison("<="),
        "after" => call.time_comparison(">"),
        "not-before" => call.time_comparison(">="),
        "plusTime" => call.plus_time(),
        "dccDateOfBirth" => call.time(&operation.listed(1..=1)?[0]),
        "reduce" => call.reduce(),
        "extractFromUVCI" => call.identifier_part(),
        _ => translator.native(operation),
    }
}

struct CertLogicCall<'a> {
    translator: &'a mut Translator,
    operation: Operation<'a>,
}

impl CertLogicCall<'_> {
    fn operands(&mut self, least: usize, most: usize) -> Result<Vec<Code>> {
        let arguments = self.operation.listed(least..=most)?;
        self.translator.expressions(arguments)
    }

    /// Translates `argument`, unless it can never have one of the `wanted` types.
    fn expecting(&mut self, argument: &Syntax, wanted: Types, what: &str) -> Result<Code> {
        let code = self.translator.expression(argument)?;
        if code.types.may_be(wanted) {
            return Ok(code);
        }
        Err(self.operation.refusal(argument.span, what))
    }

    fn written_integer(&self, argument: &Syntax) -> Result<f64> {
        let number = argument.to_data().as_f64();
        let integer = number.filter(|number| number.fract() == 0.0);
        integer.ok_or_else(|| self.operation.refusal(argument.span, "an integer here"))
    }

    fn variable(&mut self) -> Result<Code> {
        let path = self.operation.operand;
        match path.as_text() {
            Some(text) => Ok(self.translator.read(&split(text), path.span)),
            None => Err(self.operation.refusal(path.span, "a path as a string")),
        }
    }

    fn membership(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=2)?;
        let item = self.translator.expression(&arguments[0])?;
        let list = self.expecting(&arguments[1], Types::ARRAY, "an array here")?;
        Ok(predicate("in", [item, list]))
    }

    fn integers(&mut self, most: usize) -> Result<Vec<Code>> {
        let mut integers = Vec::new();
        for argument in self.operation.listed(2..=most)? {
            let code = self.expecting(argument, Types::NUMBER, "integers")?;
            if matches!(argument.form, Form::Scalar(_)) {
                self.written_integer(argument)?;
            }
            integers.push(if code.types.is(Types::NUMBER) {
                code
            } else {
                numeric("integer", [code])
            });
        }
        Ok(integers)
    }

    fn time_comparison(&mut self, symbol: &str) -> Result<Code> {
        let what = "date-times, which `plusTime` and `dccDateOfBirth` make";
        let arguments = self.operation.listed(2..=3)?.iter();
        let times = arguments.map(|argument| self.expecting(argument, Types::TIME, what));
        Ok(predicate(symbol, times.collect::<Result<Vec<_>>>()?))
    }

    fn time(&mut self, argument: &Syntax) -> Result<Code> {
        let text = self.expecting(argument, Types::TEXT, "a date as a string here")?;
        Ok(form("read-time", [text]).typed(Types::TIME))
    }

    fn plus_time(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(3..=3)?;
        let time = self.time(&arguments[0])?;
        let amount = self.written_integer(&arguments[1])?;
        let unit = &arguments[2];
        let add = |unit| vec![time.clone(), Code::constant(amount), Code::constant(unit)];
        let add_months = |months| form("add-months", [time.clone(), Code::constant(months)]);
        let later = match unit.as_text().map(|unit| unit.as_str()) {
            Some("hour") => form("time/add", add("hours")),
            Some("day") => form("time/add", add("days")),
            Some("month") => add_months(amount),
            Some("year") => add_months(amount * MONTHS_PER_YEAR),
            _ => {
                let units = r#""year", "month", "day" or "hour" here"#;
                return Err(self.operation.refusal(unit.span, units));
            }
        };
        Ok(if amount == 0.0 { time } else { later }.typed(Types::TIME))
    }

    fn reduce(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(3..=3)?;
        let list = self.expecting(&arguments[0], Types::ARRAY | Types::NULL, "an array here")?;
        let list = or_default(list, Code::array(Vec::new()));
        let initial = self.translator.expression(&arguments[2])?;
        self.translator.reduce(list, &arguments[1], initial)
    }

    fn identifier_part(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=2)?;
        let optional_text = Types::TEXT | Types::NULL;
        let identifier = self.expecting(&arguments[0], optional_text, "a string or null here")?;
        let index = Code::constant(self.written_integer(&arguments[1])?);
        Ok(form("uvci-part", [identifier, index]).typed(optional_text))
    }
}
