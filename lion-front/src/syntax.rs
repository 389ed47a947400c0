//! JSON with positions: what files, tokens and macros all become before any form is read.

use std::collections::HashMap;

pub use lion_core::json::{decode, read_constant, read_value};
pub use lion_core::source::{Diagnostic, Report, Severity, Source, Sources, Span};

use lion_core::error::{Error, ErrorKind, Result};
use lion_core::json::{self, Tree};
use lion_core::limits::{Charge, Limit, MAX_NESTING, meter, stack};
use lion_core::value::print::describe;
use lion_core::value::{Array, Object, Text, Value};
use lion_core::view::{Ref, Shape};
use lion_library::form::SYMBOL;

/// A piece of JSON and where it was written.
pub struct Syntax {
    /// What it is.
    pub form: Form,
    /// Where it is.
    pub span: Span,
}

/// The shape of a [`Syntax`].
pub enum Form {
    /// `null`, a boolean or a number.
    Scalar(Value),
    /// A string.
    Text(Text),
    /// An array.
    List(Vec<Syntax>),
    /// An object, with any repeated keys.
    Object(Vec<Member>),
    /// The Rust value at this index among those spliced into a block.
    Splice(usize),
}

/// One entry of an object.
#[allow(missing_docs)]
pub struct Member {
    pub key: Text,
    pub key_span: Span,
    pub value: Syntax,
}

/// The syntax that the arrays and objects given to a macro came from, by their identity.
pub type Origins<'a> = HashMap<usize, &'a Syntax>;

/// Reads the program in `text`, which is the source numbered `file`.
pub fn read_syntax(text: &str, file: u32) -> std::result::Result<Syntax, Report> {
    json::read(text, file)
}

impl Tree for Syntax {
    fn scalar(value: Value, span: Span) -> Self {
        Self {
            form: Form::Scalar(value),
            span,
        }
    }

    fn text(text: Text, span: Span) -> Self {
        Self {
            form: Form::Text(text),
            span,
        }
    }

    fn list(items: Vec<Self>, span: Span) -> Self {
        Self {
            form: Form::List(items),
            span,
        }
    }

    fn object(members: Vec<(Text, Span, Self)>, span: Span) -> Self {
        let members = members.into_iter().map(|(key, key_span, value)| Member {
            key,
            key_span,
            value,
        });
        Self {
            form: Form::Object(members.collect()),
            span,
        }
    }
}

impl Syntax {
    /// The string, if this is one.
    pub fn as_text(&self) -> Option<&Text> {
        match &self.form {
            Form::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items, if this is an array.
    pub fn as_list(&self) -> Option<&[Self]> {
        match &self.form {
            Form::List(items) => Some(items),
            _ => None,
        }
    }

    /// The head and the rest, if this is an array that starts with a string.
    pub(crate) fn as_form(&self) -> Option<(&Text, &[Self])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_text()?, rest))
    }

    /// Calls `visit` with this and everything in it.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        stack::guard(|| match &self.form {
            Form::List(items) => items.iter().for_each(|item| item.walk(visit)),
            Form::Object(members) => members.iter().for_each(|member| member.value.walk(visit)),
            _ => {}
        });
    }

    /// Whether `other` differs from this in layout alone.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_same_member =
            |(a, b): (&Member, &Member)| a.key == b.key && a.value.is_same(&b.value);
        stack::guard(|| match (&self.form, &other.form) {
            (Form::Scalar(a), Form::Scalar(b)) => {
                // The digits tell decimals apart, and the bits tell -0 from 0.
                let bits = |value: &Value| value.as_f64().map(f64::to_bits);
                a.to_string() == b.to_string() && bits(a) == bits(b)
            }
            (Form::Text(a), Form::Text(b)) => a == b,
            (Form::List(a), Form::List(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
            }
            (Form::Object(a), Form::Object(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(is_same_member)
            }
            _ => false,
        })
    }

    /// This as data.
    pub fn to_data(&self) -> Value {
        self.to_value(&mut Origins::new())
    }

    /// This as data. A splice becomes a string that [`Unquoting`] turns back.
    pub(crate) fn to_value<'a>(&'a self, origins: &mut Origins<'a>) -> Value {
        let value: Value = stack::guard(|| match &self.form {
            Form::Scalar(value) => value.clone(),
            Form::Text(text) => text.clone().into(),
            Form::List(items) => {
                Array::new(items.iter().map(|item| item.to_value(origins)).collect()).into()
            }
            Form::Object(members) => members
                .iter()
                .map(|member| (member.key.clone(), member.value.to_value(origins)))
                .collect::<Object>()
                .into(),
            Form::Splice(index) => format!("{SYMBOL}{index}").into(),
        });
        origins.extend(value.identity().map(|identity| (identity, self)));
        value
    }

    /// The part whose span is `span`.
    pub(crate) fn part_at(&self, span: Span) -> Option<&Self> {
        let is_before = |part: &Self| part.span.end <= span.start;
        let mut here = self;
        while here.span != span {
            here = match &here.form {
                Form::List(items) => items.get(items.partition_point(is_before))?,
                Form::Object(members) => {
                    let index = members.partition_point(|member| is_before(&member.value));
                    &members.get(index)?.value
                }
                _ => return None,
            };
        }
        Some(here)
    }

    /// The JSON Pointer of the innermost part that holds `span`.
    pub(crate) fn pointer(&self, span: Span) -> String {
        let mut pointer = String::new();
        let mut here = self;
        loop {
            let inner = match &here.form {
                Form::List(items) => {
                    let index = items.partition_point(|item| item.span.end <= span.start);
                    items
                        .get(index)
                        .filter(|item| item.span.start <= span.start)
                        .map(|item| (index.to_string(), item))
                }
                Form::Object(members) => members
                    .get(members.partition_point(|member| member.value.span.end <= span.start))
                    .filter(|member| member.key_span.start <= span.start)
                    .map(|member| {
                        (
                            member.key.replace('~', "~0").replace('/', "~1"),
                            &member.value,
                        )
                    }),
                _ => None,
            };
            let Some((step, inner)) = inner else {
                return pointer;
            };
            pointer = pointer + "/" + &step;
            here = inner;
        }
    }
}

/// Turns data into code, for `eval` and for what a macro gives.
pub struct Unquoting<'a> {
    /// Parts found here keep the place where the user wrote them.
    pub origins: &'a Origins<'a>,
    /// How many more parts may be made.
    pub room: &'a mut usize,
    /// How many spliced values there are.
    pub splices: usize,
}

impl Unquoting<'_> {
    /// `value` as code that is placed at `span`.
    pub fn syntax(&mut self, value: &Value, span: Span) -> Result<Syntax> {
        self.part(value, None, span, 0, &mut Charge::default())
    }

    /// `held` stands for all that the code will take on its way to being run.
    fn part(
        &mut self,
        value: &Value,
        origin: Option<&Syntax>,
        span: Span,
        depth: usize,
        held: &mut Charge,
    ) -> Result<Syntax> {
        const BYTES_PER_PART: usize = 256;
        let too_large = |what: &str| {
            Error::breach(
                Limit::Size,
                format!("computed code passes the limit on {what}"),
            )
        };
        *self.room = self
            .room
            .checked_sub(1)
            .ok_or_else(|| too_large("its size"))?;
        if depth > MAX_NESTING {
            return Err(too_large("nesting"));
        }
        held.add(BYTES_PER_PART);
        meter::step()?;
        let origin = value
            .identity()
            .and_then(|identity| self.origins.get(&identity).copied())
            .or(origin);
        let span = origin.map_or(span, |origin| origin.span);
        let mut inner = |value: &Value, origin: Option<&Syntax>| {
            stack::guard(|| self.part(value, origin, span, depth + 1, held))
        };
        let form = match Ref::Value(value).shape() {
            Shape::Null | Shape::Bool(_) | Shape::Number(_) => Form::Scalar(value.clone()),
            Shape::Str(text) => {
                meter::scan(text.len())?;
                let splice = text
                    .strip_prefix(SYMBOL)
                    .and_then(|index| index.parse().ok())
                    .filter(|index| *index < self.splices);
                splice.map_or_else(|| Form::Text(Text::new(text)), Form::Splice)
            }
            Shape::List(_) => {
                let items = value.as_array().unwrap_or_default();
                let written = origin.and_then(Syntax::as_list).unwrap_or_default();
                Form::List(
                    items
                        .iter()
                        .enumerate()
                        .map(|(index, item)| inner(item, written.get(index)))
                        .collect::<Result<_>>()?,
                )
            }
            Shape::Record(_) => {
                let member = |(key, value): &(Text, Value)| {
                    meter::scan(key.len())?;
                    Ok(Member {
                        key: key.clone(),
                        key_span: span,
                        value: inner(value, None)?,
                    })
                };
                Form::Object(
                    value
                        .as_object()
                        .map_or(&[][..], Object::entries)
                        .iter()
                        .map(member)
                        .collect::<Result<_>>()?,
                )
            }
            Shape::Undefined | Shape::Function(_) | Shape::Host(_) => {
                let found = if let Shape::Host(_) = Ref::Value(value).shape() {
                    "a host object".into()
                } else {
                    describe(Ref::Value(value))
                };
                return Err(Error::new(
                    ErrorKind::Type,
                    format!("code must be JSON data, but this holds {found}"),
                ));
            }
        };
        Ok(Syntax { form, span })
    }
}
