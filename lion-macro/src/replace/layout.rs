//! The tokens of an inline program as JSON text, with each value at its line and column in the Rust
//! file. Positions in the text are then those that the compiled rule gives.

use lion_runtime::limits::stack;
use lion_runtime::syntax::{Form, Sources, Span, Syntax};
use lion_runtime::value::Value;

pub(super) fn text_of(syntax: &Syntax, sources: &Sources) -> String {
    let mut page = Page {
        sources,
        text: String::new(),
        line: 1,
        column: 1,
    };
    page.value(syntax);
    page.text
}

struct Page<'a> {
    sources: &'a Sources,
    text: String,
    line: u32,
    column: u32,
}

impl Page<'_> {
    fn value(&mut self, syntax: &Syntax) {
        self.advance_to(syntax.span);
        stack::guard(|| match &syntax.form {
            Form::List(items) => self.sequence(["[", "]"], items, Self::value),
            Form::Object(members) => self.sequence(["{", "}"], members, |page, member| {
                page.advance_to(member.key_span);
                page.write(&quoted(&member.key));
                page.write(":");
                page.value(&member.value);
            }),
            Form::Text(text) => self.write(&quoted(text)),
            Form::Scalar(value) => self.write(&literal(value)),
            Form::Splice(_) => unreachable!("a rule with a splice has been refused"),
        });
    }

    fn sequence<T>(&mut self, [open, close]: [&str; 2], items: &[T], write: fn(&mut Self, &T)) {
        self.write(open);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.write(",");
            }
            write(self, item);
        }
        self.write(close);
    }

    /// It stays where it is if that is further on, as it can be for tokens from another macro.
    fn advance_to(&mut self, span: Span) {
        let Some(position) = self.sources.position(span) else {
            return;
        };
        while self.line < position.line() {
            self.text.push('\n');
            self.line += 1;
            self.column = 1;
        }
        while self.line == position.line() && self.column < position.column() {
            self.write(" ");
        }
    }

    fn write(&mut self, text: &str) {
        self.text += text;
        self.column += text.chars().count() as u32;
    }
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

/// JSON prints `-0` as `0`, which is another number.
fn literal(value: &Value) -> String {
    let is_negative_zero = value.as_f64().map(f64::to_bits) == Some((-0.0_f64).to_bits());
    if is_negative_zero {
        "-0.0".into()
    } else {
        value.to_string()
    }
}
