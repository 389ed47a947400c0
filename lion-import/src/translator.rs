//! The walk over a rule, and what both dialects do alike.

use std::collections::{BTreeSet, HashSet};

use lion_core::limits::stack;
use lion_front::syntax::{Form, Member, Report, Span, Syntax};

use crate::code::{Code, form, lambda};
use crate::operation::{Operation, shallow};
use crate::scope::{DataScope, ScopeData, written_key};
use crate::types::Types;
use crate::{Dialect, Result, certlogic, jsonlogic};

pub(crate) struct Translator {
    pub(crate) dialect: Dialect,
    /// From the outermost, which is always there.
    pub(crate) scopes: Vec<DataScope>,
    pub(crate) natives: BTreeSet<String>,
    pub(crate) notes: Vec<Report>,
}

impl Translator {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            scopes: vec![DataScope::new(ScopeData::Data, 0)],
            natives: BTreeSet::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn expression(&mut self, rule: &Syntax) -> Result<Code> {
        let code = stack::guard(|| match &rule.form {
            Form::List(items) => self.expressions(items).map(Code::array),
            Form::Object(members) => match (members.as_slice(), self.dialect) {
                ([only], Dialect::JsonLogic) => jsonlogic::operation(self, Operation::of(only)),
                ([only], Dialect::CertLogic) => certlogic::operation(self, Operation::of(only)),
                (_, Dialect::JsonLogic) => self.template(members, rule.span),
                (_, Dialect::CertLogic) => {
                    let keys = members.len();
                    let message = format!("an operation has one key, but this object has {keys}");
                    Err(Report::error(rule.span, message).into())
                }
            },
            _ => Ok(Code::constant(rule.to_data())),
        })?;
        shallow(code, rule.span)
    }

    pub(crate) fn expressions(&mut self, rules: &[Syntax]) -> Result<Vec<Code>> {
        rules.iter().map(|rule| self.expression(rule)).collect()
    }

    /// An object that is no operation.
    fn template(&mut self, members: &[Member], span: Span) -> Result<Code> {
        let mut keys = HashSet::new();
        let mut entries = Vec::new();
        for member in members {
            let key = member.key.as_str();
            if !keys.insert(key) {
                let message = format!("the key {key:?} is repeated");
                return Err(Report::error(member.key_span, message).into());
            }
            entries.push((key, self.expression(&member.value)?));
        }
        let is_computed = |(_, value): &(&str, Code)| value.as_constant().is_none();
        if entries.iter().any(is_computed) {
            self.note(
                span,
                "an object with several keys is no operation, so it becomes an object of its values",
                "some engines leave the values unevaluated; to get that, put it in `preserve`",
            );
        }
        Ok(Code::object(entries))
    }

    /// A call of the host's function for an unknown operator. The prefix keeps the rule's author
    /// from naming a form, a builtin or a helper.
    pub(crate) fn native(&mut self, operation: Operation<'_>) -> Result<Code> {
        let name = format!("host/{}", operation.name);
        if self.natives.insert(name.clone()) {
            self.note(
                operation.span,
                &format!("unknown operator {:?}", operation.name),
                &format!(
                    "supply the native {name:?}, or replace its `define-native` by a `define`"
                ),
            );
        }
        Ok(form(&name, self.expressions(operation.arguments())?).typed(Types::ANY))
    }

    pub(crate) fn note(&mut self, span: Span, message: &str, help: &str) {
        self.notes.push(Report::warning(span, message).help(help));
    }

    pub(crate) fn innermost(&mut self) -> &mut DataScope {
        self.scopes.last_mut().expect("the data's scope stays")
    }

    /// The value under `keys` of the data in the scope at `level`, or `null`.
    pub(crate) fn read_at(&mut self, level: usize, keys: &[Code], span: Span) -> Code {
        if let [_, .., last] = keys
            && written_key(last).as_deref() == Some("length")
        {
            self.note(
                span,
                "this reads the `length` of an array or object, but gives null for a string",
                "if a string is meant, use `string/length`",
            );
        }
        self.scopes[level].read(keys).unwrap_or_else(|| {
            self.note(
                span,
                "this is always null",
                "inside `reduce`, the data has only `current` and `accumulator`",
            );
            Code::null()
        })
    }

    pub(crate) fn read(&mut self, keys: &[Code], span: Span) -> Code {
        self.read_at(self.scopes.len() - 1, keys, span)
    }

    /// Translates `rule` in a new scope, and gives that scope too.
    pub(crate) fn within(
        &mut self,
        subject: ScopeData,
        rule: &Syntax,
    ) -> Result<(Code, DataScope)> {
        self.scopes.push(DataScope::new(subject, self.scopes.len()));
        let body = self.expression(rule);
        let scope = self.scopes.pop().expect("it was just pushed");
        Ok((body?, scope))
    }

    /// `reduce` of the array `list`.
    pub(crate) fn reduce(&mut self, list: Code, step: &Syntax, initial: Code) -> Result<Code> {
        let subject = ScopeData::Step {
            current: list.items,
            accumulator: initial.types | self.foreseen_types(step),
        };
        let (step, scope) = self.within(subject, step)?;
        let types = initial.types | step.types;
        Ok(form("array/reduce", [list, initial, callback(&scope, step)]).typed(types))
    }

    /// What the operator of `rule` tells of its value. The accumulator's types are needed before
    /// the step is translated, and to translate it twice would take exponential time in nested loops.
    fn foreseen_types(&self, rule: &Syntax) -> Types {
        let Form::Object(members) = &rule.form else {
            return Types::ANY;
        };
        let [only] = members.as_slice() else {
            return Types::OBJECT;
        };
        match (only.key.as_str(), self.dialect) {
            ("+", _) | ("-" | "*" | "/" | "%", Dialect::JsonLogic) => Types::NUMBER,
            ("cat", Dialect::JsonLogic) => Types::TEXT,
            ("merge", Dialect::JsonLogic) => Types::ARRAY,
            _ => Types::ANY,
        }
    }
}

/// The function that runs `body` in a loop's `scope`.
pub(crate) fn callback(scope: &DataScope, body: Code) -> Code {
    lambda(scope.parameters().iter().map(String::as_str), body)
}
