//! The operators that choose which operands to evaluate.

use lion_core::value::Value;
use lion_front::syntax::Syntax;

use super::{DIALECT, JsonLogicCall};
use crate::Result;
use crate::code::{Code, bind, form, lambda, list, predicate};
use crate::logic::or_default;
use crate::operation::{MANY, shallow};
use crate::scope::ScopeData;
use crate::types::Types;

/// One arm of a `switch`.
struct SwitchArm {
    key: Code,
    result: Code,
}

impl JsonLogicCall<'_> {
    /// `and` and `or`.
    pub(super) fn junction(&mut self) -> Result<Code> {
        let operands = self.listed_operands()?;
        if operands.is_empty() {
            Ok(Code::constant(false))
        } else if self.operation.name == "and" {
            DIALECT.and(operands, self.operation.span)
        } else {
            Ok(DIALECT.or(operands))
        }
    }

    /// `??`.
    pub(super) fn coalesce(&mut self) -> Result<Code> {
        let mut operands = self.operands(0, MANY)?;
        let mut result = operands.pop().unwrap_or_else(Code::null);
        for operand in operands.into_iter().rev() {
            result = shallow(or_default(operand, result), self.operation.span)?;
        }
        Ok(result)
    }

    /// `{"switch": [value, [[key, result]…], default?]}`, an extension of datalogic-rs.
    pub(super) fn switch(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=3)?;
        let value = self.translator.expression(&arguments[0])?;
        let arms = self.arms(&arguments[1])?;
        let default = self.translator.expressions(&arguments[2..])?.pop();
        let default = default.unwrap_or_else(Code::null);
        let types = Types::union(arms.iter().map(|arm| arm.result.types)) | default.types;

        let clause = |arm: &SwitchArm| {
            let data = Value::array([arm.key.as_constant()?.clone()]);
            Some(list([Code::unevaluated(data), arm.result.clone()]))
        };
        if let Some(clauses) = arms.iter().map(clause).collect::<Option<Vec<_>>>() {
            let parts = [vec![value], clauses, vec![form("else", [default])]];
            return Ok(form("case", parts.concat()).typed(types));
        }
        Ok(value.shared("value", |value| {
            let pair = |arm: SwitchArm| [predicate("=", [value.clone(), arm.key]), arm.result];
            DIALECT.branch(arms.into_iter().flat_map(pair).chain([default]).collect())
        }))
    }

    fn arms(&mut self, written: &Syntax) -> Result<Vec<SwitchArm>> {
        let operation = self.operation;
        let refusal = |span| operation.refusal(span, "an array of [key, result] pairs here");
        let mut arms = Vec::new();
        for arm in written.as_list().ok_or_else(|| refusal(written.span))? {
            let Some([key, result]) = arm.as_list() else {
                return Err(refusal(arm.span));
            };
            arms.push(SwitchArm {
                key: self.translator.expression(key)?,
                result: self.translator.expression(result)?,
            });
        }
        Ok(arms)
    }

    pub(super) fn throw(&mut self) -> Result<Code> {
        let thrown = self.operands(1, 1)?.remove(0);
        let error = if thrown.types.may_be(Types::OBJECT) {
            form("to-error", [thrown])
        } else {
            Code::object(vec![("type", thrown)])
        };
        Ok(form("func/raise", [error]))
    }

    /// `try`. The data of each operand but the first is the error of the one before.
    pub(super) fn attempt(&mut self) -> Result<Code> {
        let arguments = self.operation.counted(1..=MANY)?;
        let first = self.translator.expression(&arguments[0])?;
        let mut fallbacks = Vec::new();
        for argument in &arguments[1..] {
            fallbacks.push(self.translator.within(ScopeData::Error, argument)?);
        }

        let mut result = first;
        for (fallback, scope) in fallbacks {
            let types = result.types | fallback.types;
            let handler = if scope.is_read {
                let error = form("error-of", [Code::name("failure")]);
                lambda(["failure"], bind(&scope.parameters()[0], error, fallback))
            } else {
                lambda([], fallback)
            };
            let caught = form("func/catch", [lambda([], result), handler]);
            result = shallow(caught.typed(types), self.operation.span)?;
        }
        Ok(result)
    }
}
