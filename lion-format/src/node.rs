//! The program as pieces of its own text, measured once.

use lion_front::syntax::{Form, Span, Syntax};

use crate::forms::{FormLayout, Use, is_sequence};

pub(crate) struct JsonNode<'a> {
    pub(crate) content: Content<'a>,
    /// How many characters it takes on one line. `None` if it always takes several.
    pub(crate) width: Option<usize>,
    /// Whether a blank line stands before it.
    pub(crate) is_set_off: bool,
}

pub(crate) enum Content<'a> {
    /// A string, a number or a word, as it was spelt.
    Atom(&'a str),
    Array(Array<'a>),
    /// Each key as it was spelt, and its value.
    Object(Vec<(&'a str, JsonNode<'a>)>),
}

pub(crate) struct Array<'a> {
    pub(crate) items: Vec<JsonNode<'a>>,
    pub(crate) used_as: Use,
    pub(crate) style: FormLayout,
    /// Whether blank lines are to be put around the items that take several lines.
    pub(crate) needs_air: bool,
}

/// The width of two brackets, of `, ` and of `: `.
pub(crate) const PUNCTUATION: usize = 2;

/// A lambda that is wider than this has its body on the next line.
const LAMBDA_WIDTH: usize = 90;

impl<'a> JsonNode<'a> {
    /// The whole of `text`, which reads as `syntax`.
    pub(crate) fn program(syntax: &Syntax, text: &'a str) -> Self {
        let mut program = Self::new(syntax, text, Use::Code);
        // A program on one line has no blank lines of its author's to go by.
        if let Content::Array(array) = &mut program.content {
            array.needs_air = head(syntax).is_some_and(is_sequence) && !text.trim().contains('\n');
        }
        program
    }

    fn new(syntax: &Syntax, text: &'a str, used_as: Use) -> Self {
        let (used_as, inner) = match used_as {
            Use::Data => (Use::Data, Use::Data),
            Use::Rows if has_rows(syntax) => (Use::Rows, Use::Series),
            Use::Rows => (Use::Code, Use::Code),
            other => (other, Use::Code),
        };
        let content = match &syntax.form {
            Form::List(items) => {
                let head = head(syntax).filter(|_| used_as == Use::Code);
                let style = head.map_or(FormLayout::CALL, FormLayout::of);
                let item = |(index, item): (usize, &Syntax)| {
                    let is_first = head.is_some() && index == 1;
                    let mut node =
                        Self::new(item, text, if is_first { style.first } else { inner });
                    node.is_set_off = follows_blank_line(item.span, text);
                    node
                };
                Content::Array(Array {
                    items: items.iter().enumerate().map(item).collect(),
                    used_as,
                    style,
                    needs_air: false,
                })
            }
            Form::Object(members) => {
                let members = members.iter().map(|member| {
                    let mut value = Self::new(&member.value, text, inner);
                    value.is_set_off = follows_blank_line(member.key_span, text);
                    (spelling(member.key_span, text), value)
                });
                Content::Object(members.collect())
            }
            _ => Content::Atom(spelling(syntax.span, text)),
        };
        let is_lambda = used_as == Use::Code && head(syntax) == Some("lambda");
        Self {
            width: content
                .width()
                .filter(|width| !is_lambda || *width <= LAMBDA_WIDTH),
            content,
            is_set_off: false,
        }
    }

    /// Whether it has no parts.
    pub(crate) fn is_atom(&self) -> bool {
        match &self.content {
            Content::Atom(_) => true,
            Content::Array(array) => array.items.is_empty(),
            Content::Object(members) => members.is_empty(),
        }
    }

    /// Its items, if it is an array.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.content {
            Content::Array(array) => &array.items,
            _ => &[],
        }
    }

    pub(crate) fn is_rows(&self) -> bool {
        matches!(&self.content, Content::Array(array) if array.used_as == Use::Rows)
    }

    pub(crate) fn is_lambda(&self) -> bool {
        let Content::Array(array) = &self.content else {
            return false;
        };
        let head = array.items.first().map(|head| &head.content);
        matches!(head, Some(Content::Atom("\"lambda\"")))
    }
}

impl Content<'_> {
    fn width(&self) -> Option<usize> {
        match self {
            Self::Atom(spelling) => Some(spelling.chars().count()),
            Self::Array(array) if array.is_tall() => None,
            Self::Array(array) => enclosed(array.items.iter().map(|item| item.width)),
            Self::Object(members) => enclosed(
                members
                    .iter()
                    .map(|(key, value)| Some(key.chars().count() + PUNCTUATION + value.width?)),
            ),
        }
    }
}

impl Array<'_> {
    /// Whether it has several steps, clauses or bindings, which read best on a line each.
    fn is_tall(&self) -> bool {
        let compound = self.items.iter().filter(|item| !item.is_atom()).count();
        let body = self
            .items
            .len()
            .saturating_sub(1 + self.style.header.unwrap_or(0));
        match self.used_as {
            Use::Code => self.style.is_tall && body > 1 && compound > 0,
            Use::Series => compound > 1 && compound == self.items.len(),
            Use::Data => false,
            Use::Rows => true,
        }
    }
}

/// The width of brackets around parts of these `widths`, with commas between them.
fn enclosed(widths: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    let total: usize = widths
        .map(|width| Some(width? + PUNCTUATION))
        .sum::<Option<_>>()?;
    Some(total.max(PUNCTUATION))
}

fn has_rows(syntax: &Syntax) -> bool {
    let rows = syntax.as_list().unwrap_or_default();
    !rows.is_empty() && rows.iter().all(|row| row.as_list().is_some())
}

fn head(syntax: &Syntax) -> Option<&str> {
    match &syntax.form {
        Form::List(items) => match &items.first()?.form {
            Form::Text(head) => Some(head),
            _ => None,
        },
        _ => None,
    }
}

fn spelling(span: Span, text: &str) -> &str {
    &text[span.start as usize..span.end as usize]
}

fn follows_blank_line(span: Span, text: &str) -> bool {
    let before = &text[..span.start as usize];
    before[before.trim_end().len()..].matches('\n').count() > 1
}
