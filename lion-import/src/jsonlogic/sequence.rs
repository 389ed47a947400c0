//! The operators on text and arrays.

use lion_front::syntax::{Form, Syntax};

use super::{DIALECT, JsonLogicCall, Operands, convert};
use crate::Result;
use crate::code::{Code, form, joined, predicate};
use crate::operation::MANY;
use crate::scope::ScopeData;
use crate::translator::callback;
use crate::types::Types;

impl JsonLogicCall<'_> {
    /// `cat`.
    pub(super) fn concatenation(&mut self) -> Result<Code> {
        let nothing = Code::constant("");
        Ok(match self.spread_operands(0)? {
            Operands::Each(parts) if parts.is_empty() => nothing,
            Operands::Each(parts) => {
                let texts = parts.into_iter().map(convert::text).collect();
                joined("string/concat", texts, Types::TEXT)
            }
            Operands::Computed(parts) => {
                self.translator.note(
                    self.operation.span,
                    "an array's items are joined with nothing between them, as the compatibility suite demands, where json-logic-js puts commas",
                    "to get the commas, put the operand in an array: {\"cat\": [{\"var\": …}]}",
                );
                form("string/join", [convert::texts(parts), nothing]).typed(Types::TEXT)
            }
        })
    }

    /// `substr`, of a start and a length. A negative length leaves that much off the end.
    pub(super) fn substring(&mut self) -> Result<Code> {
        let mut operands = self.operands(2, 3)?;
        let text = convert::text(operands.remove(0));
        let start = convert::integer(operands.remove(0));
        let rest = form("string/slice", [text, start]);
        let part = match operands.pop().map(convert::integer) {
            Some(length) => form("string/slice", [rest, Code::constant(0), length]),
            None => rest,
        };
        Ok(part.typed(Types::TEXT))
    }

    /// `in`.
    pub(super) fn membership(&mut self) -> Result<Code> {
        let mut operands = self.operands(2, 2)?;
        let item = operands.remove(0);
        let whole = operands.remove(0);
        Ok(if whole.types.is(Types::ARRAY) {
            predicate("in", [item, whole])
        } else if (item.types | whole.types).is(Types::TEXT) {
            predicate("string/includes", [whole, item])
        } else {
            predicate("occurs-in?", [item, whole])
        })
    }

    pub(super) fn merge(&mut self) -> Result<Code> {
        let operands = self.operands(0, MANY)?;
        if operands.is_empty() {
            return Ok(Code::array(operands));
        }
        let is_in_doubt =
            |part: &Code| part.types.may_be(Types::ARRAY) && !part.types.is(Types::ARRAY);
        if operands.len() > 1 && operands.iter().any(is_in_doubt) {
            return Ok(form("merge", operands).typed(Types::ARRAY));
        }
        let arrays = operands.into_iter().map(convert::array).collect();
        Ok(joined("array/concat", arrays, Types::ARRAY))
    }

    /// `map` and `filter`.
    pub(super) fn transformation(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=2)?;
        let list = self.list(&arguments[0], "items-of")?;
        self.refuse_null(&arguments[1], "a rule for each item, not null")?;
        let items = list.items;
        let (body, scope) = self
            .translator
            .within(ScopeData::Item(items), &arguments[1])?;
        Ok(if self.operation.name == "map" {
            let results = body.types;
            form("array/map", [list, callback(&scope, body)]).array_of(results)
        } else {
            form("array/filter", [list, callback(&scope, DIALECT.test(body))]).array_of(items)
        })
    }

    pub(super) fn reduce(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=3)?;
        let list = self.list(&arguments[0], "items-of")?;
        let initial = self.translator.expressions(&arguments[2..])?.pop();
        let initial = initial.unwrap_or_else(Code::null);
        self.translator.reduce(list, &arguments[1], initial)
    }

    /// `all`, `some` and `none`.
    pub(super) fn quantifier(&mut self) -> Result<Code> {
        let arguments = self.operation.listed(2..=2)?;
        let list = self.list(&arguments[0], "require-array")?;
        let subject = ScopeData::Item(list.items);
        let (body, scope) = self.translator.within(subject, &arguments[1])?;
        let holds = callback(&scope, DIALECT.test(body));
        Ok(match self.operation.name {
            "some" => predicate("array/some?", [list, holds]),
            "none" => predicate("not", [form("array/some?", [list, holds])]),
            // `all` of nothing is false.
            _ => list.shared("items", |items| {
                let length = form("array/length", [items.clone()]);
                let has_any = form(">", [length, Code::constant(0)]);
                predicate("and", [has_any, form("array/every?", [items, holds])])
            }),
        })
    }

    /// The array to loop over. `helper` deals with a value that is none.
    fn list(&mut self, argument: &Syntax, helper: &str) -> Result<Code> {
        self.refuse_null(argument, "an array, not null")?;
        let list = self.translator.expression(argument)?;
        if list.types.is(Types::ARRAY) {
            return Ok(list);
        }
        Ok(form(helper, [list]).typed(Types::ARRAY))
    }

    fn refuse_null(&self, argument: &Syntax, what: &str) -> Result<()> {
        match &argument.form {
            Form::Scalar(value) if value.is_null() => {
                Err(self.operation.refusal(argument.span, what))
            }
            _ => Ok(()),
        }
    }
}
