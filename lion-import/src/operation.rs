//! An operator with its arguments, and the ways in which they can be wrong.

use std::ops::RangeInclusive;

use lion_core::limits::MAX_NESTING;
use lion_front::syntax::{Member, Report, Span, Syntax};

use crate::Result;
use crate::code::Code;

/// The end of a range of argument counts that has none.
pub(crate) const MANY: usize = usize::MAX;

/// An object with one key, such as `{"<": [1, 2]}`.
#[derive(Clone, Copy)]
pub(crate) struct Operation<'a> {
    pub(crate) name: &'a str,
    /// The place of the name.
    pub(crate) span: Span,
    pub(crate) operand: &'a Syntax,
}

impl<'a> Operation<'a> {
    pub(crate) fn of(member: &'a Member) -> Self {
        Self {
            name: member.key.as_str(),
            span: member.key_span,
            operand: &member.value,
        }
    }

    /// The arguments, of which a single one needs no array around it.
    pub(crate) fn arguments(self) -> &'a [Syntax] {
        let single = std::slice::from_ref(self.operand);
        self.operand.as_list().unwrap_or(single)
    }

    /// The arguments, if there are as many as `allowed`.
    pub(crate) fn counted(self, allowed: RangeInclusive<usize>) -> Result<&'a [Syntax]> {
        let given = self.arguments().len();
        if allowed.contains(&given) {
            return Ok(self.arguments());
        }
        let (wanted, last) = match allowed.into_inner() {
            (least, MANY) => (format!("at least {least}"), least),
            (least, most) if least == most => (least.to_string(), most),
            (least, most) => (format!("{least} to {most}"), most),
        };
        let noun = if last == 1 { "argument" } else { "arguments" };
        Err(self.refusal(self.span, &format!("{wanted} {noun}, but has {given}")))
    }

    /// Like [`Self::counted`], for an operator that insists on the array.
    pub(crate) fn listed(self, allowed: RangeInclusive<usize>) -> Result<&'a [Syntax]> {
        match self.operand.as_list() {
            Some(_) => self.counted(allowed),
            None => Err(self.refusal(self.operand.span, "its arguments in an array")),
        }
    }

    /// The error that the operator takes `what`, and not what is at `span`.
    pub(crate) fn refusal(self, span: Span, what: &str) -> Box<Report> {
        let message = format!("invalid arguments: `{}` takes {what}", self.name);
        Report::error(span, message).into()
    }
}

/// `code`, if Lion could read it. A loop that nests code asks at each turn.
pub(crate) fn shallow(code: Code, span: Span) -> Result<Code> {
    if code.depth > MAX_NESTING {
        return Err(too_deep(span));
    }
    Ok(code)
}

pub(crate) fn too_deep(span: Span) -> Box<Report> {
    let message = format!("in Lion this would nest more than {MAX_NESTING} levels deep");
    let report = Report::error(span, message).help("import its parts one by one");
    report.into()
}
