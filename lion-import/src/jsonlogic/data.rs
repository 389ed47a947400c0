//! The operators that read the data.

use lion_front::syntax::Syntax;

use super::{JsonLogicCall, Operands, convert};
use crate::Result;
use crate::code::{Code, form, predicate};
use crate::scope::{split, written_key};

impl JsonLogicCall<'_> {
    /// `var`, of a dotted path and a default.
    pub(super) fn variable(&mut self) -> Result<Code> {
        let mut operands = self.operands(0, 2)?.into_iter();
        let path = operands.next().unwrap_or_else(Code::null);
        let default = operands.next().unwrap_or_else(Code::null);
        let is_null = |code: &Code| code.as_constant().is_some_and(|value| value.is_null());
        let written = written_key(&path).or_else(|| is_null(&path).then(String::new));
        if let Some((holder, index)) = written.as_deref().and_then(|path| self.index_in(path)) {
            let holder = self.read(&split(holder));
            return Ok(form("at-index", [holder, Code::constant(index), default]));
        }
        match written {
            // The default of `get` would also replace a `null` that is there.
            Some(path) if is_null(&default) || path.is_empty() => Ok(self.read(&split(&path))),
            Some(path) => {
                let mut keys = split(&path);
                let last = keys.pop().unwrap_or_else(Code::null);
                Ok(form("at-key-or", [self.read(&keys), last, default]))
            }
            None => Ok(form("at-path", [self.data(), convert::text(path), default])),
        }
    }

    /// The index that ends `path`, and the path before it, if that may lead to a text. Neither the
    /// whole data nor that of a `reduce` is taken for one.
    fn index_in<'p>(&mut self, path: &'p str) -> Option<(&'p str, u32)> {
        let (holder, last) = match path.rsplit_once('.') {
            Some(("", _)) => return None,
            Some(parts) => parts,
            None if self.translator.innermost().may_be_text() => ("", path),
            None => return None,
        };
        let index: u32 = last.parse().ok()?;
        (index.to_string() == last).then_some((holder, index))
    }

    /// `val`, of keys that may follow a number of scopes to climb, as in `[[2], "rate"]`.
    pub(super) fn value(&mut self) -> Result<Code> {
        if let Some([first, keys @ ..]) = self.operation.operand.as_list()
            && first.as_list().is_some()
        {
            return self.outer_value(first, keys);
        }
        Ok(match self.spread_operands(0)? {
            Operands::Each(keys) => self.read(&keys),
            Operands::Computed(keys) => form("at-keys", [self.data(), convert::array(keys)]),
        })
    }

    /// A loop counts twice on the way out: once for its position, and once for the data around it.
    fn outer_value(&mut self, climb: &Syntax, keys: &[Syntax]) -> Result<Code> {
        let innermost = self.translator.scopes.len() - 1;
        let most = 2 * innermost;
        let steps = match climb.as_list() {
            Some([steps]) => steps.to_data().as_f64().map(f64::abs),
            _ => None,
        };
        let Some(steps) = steps.filter(|steps| steps.fract() == 0.0 && *steps <= most as f64)
        else {
            let what = format!("a whole number of scopes to climb, and here at most [{most}]");
            return Err(self.operation.refusal(climb.span, &what));
        };
        let steps = steps as usize;
        let level = innermost - steps / 2;
        let keys = self.translator.expressions(keys)?;
        Ok(if steps % 2 == 1 {
            self.translator.scopes[level].read_position(&keys)
        } else {
            let span = self.operation.operand.span;
            self.translator.read_at(level, &keys, span)
        })
    }

    pub(super) fn exists(&mut self) -> Result<Code> {
        Ok(match self.spread_operands(0)? {
            Operands::Each(mut keys) => match keys.pop() {
                Some(last) => predicate("has-key?", [self.read(&keys), convert::text(last)]),
                None => Code::constant(true),
            },
            Operands::Computed(keys) => predicate("has-keys?", [self.data(), convert::array(keys)]),
        })
    }

    pub(super) fn data(&mut self) -> Code {
        self.translator.innermost().whole()
    }

    pub(super) fn read(&mut self, keys: &[Code]) -> Code {
        self.translator.read(keys, self.operation.operand.span)
    }
}
