//! `missing` and `missing_some`. Paths that are written out become reads of their own.

use lion_core::value::Value;

use super::{JsonLogicCall, convert};
use crate::Result;
use crate::code::{Code, form, joined, predicate};
use crate::operation::MANY;
use crate::scope::{split, written_key};
use crate::types::Types;

impl JsonLogicCall<'_> {
    /// If the first operand is an array, it holds the paths.
    pub(super) fn missing(&mut self) -> Result<Code> {
        let mut operands = self.operands(0, MANY)?;
        let paths = match operands.as_slice() {
            [first, ..] if first.types.is(Types::ARRAY) => operands.remove(0),
            [_] => convert::array(operands.remove(0)),
            _ => Code::array(operands),
        };
        Ok(match written_paths(&paths) {
            Some(written) => self.missing_among(written),
            None => form("missing", [self.data(), paths]).typed(Types::ARRAY),
        })
    }

    pub(super) fn missing_some(&mut self) -> Result<Code> {
        let mut operands = self.operands(2, 2)?;
        let needed = convert::number(operands.remove(0));
        let paths = convert::array(operands.remove(0));
        let count = needed.as_constant().and_then(Value::as_f64);
        let absent = match written_paths(&paths).zip(count) {
            Some((written, count)) => {
                let spare = Code::constant(written.len() as f64 - count.ceil());
                form("if-more-than", [spare, self.missing_among(written)])
            }
            None => form("missing-some", [self.data(), needed, paths]),
        };
        Ok(absent.typed(Types::ARRAY))
    }

    fn missing_among(&mut self, paths: Vec<(Code, String)>) -> Code {
        let mut lists = Vec::new();
        let mut tests = Vec::new();
        for (path, text) in paths {
            let value = self.read(&split(&text));
            tests.push(predicate("blank?", [value.clone()]));
            lists.push(form("path-if-blank", [value, path]).typed(Types::ARRAY));
        }
        Code {
            as_test: Some(Box::new(joined("or", tests, Types::BOOLEAN))),
            ..joined("array/concat", lists, Types::ARRAY)
        }
    }
}

/// Each path with its text, if there are any and all are constant strings or numbers.
fn written_paths(paths: &Code) -> Option<Vec<(Code, String)>> {
    let items = paths.as_constant()?.as_array()?;
    let with_text = |item: &Value| {
        let path = Code::constant(item.clone());
        written_key(&path).map(|text| (path, text))
    };
    let written: Vec<(Code, String)> = items.iter().map(with_text).collect::<Option<_>>()?;
    (!written.is_empty()).then_some(written)
}
