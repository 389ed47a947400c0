//! Rust tokens to Lion syntax. Strings and numbers follow Rust's rules, and a last comma is allowed.

use lion_runtime::limits::MAX_NESTING;
use lion_runtime::syntax::{self, Form, Member, Syntax};
use lion_runtime::value::{Number, Text, Value};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Lit, Result, Token};

/// The reader of one block. Lion's spans count the entries of `spans`.
#[derive(Default)]
pub(crate) struct TokenReader {
    pub(crate) spans: Vec<Span>,
    /// The Rust expressions after each `#`.
    pub(crate) splices: Vec<(Span, TokenStream)>,
    depth: usize,
}

pub(crate) fn mistake(span: Span, message: &str, help: &str) -> Error {
    Error::new(span, format!("{message}\nhelp: {help}"))
}

impl TokenReader {
    /// Reads a program that must be all of `input`.
    pub(crate) fn whole(&mut self, input: ParseStream<'_>) -> Result<Syntax> {
        let first = input.span();
        let syntax = self.value(input)?;
        let (message, help) = match (
            input.peek(Token![,]),
            input.peek(Token![:]),
            syntax.as_text(),
        ) {
            _ if input.is_empty() => return Ok(syntax),
            (true, _, Some(name)) => (
                "the outer brackets belong to the macro, not to the program",
                format!("the array needs its own: {{ [{name:?}, …] }}"),
            ),
            (_, true, Some(key)) => (
                "the outer braces belong to the macro, not to the program",
                format!("the object needs its own: {{ {{{key:?}: …}} }}"),
            ),
            _ => {
                return Err(mistake(
                    input.span(),
                    "a program is one expression",
                    r#"to run several, write ["begin", first, second]"#,
                ));
            }
        };
        Err(mistake(first, message, &help))
    }

    pub(crate) fn value(&mut self, input: ParseStream<'_>) -> Result<Syntax> {
        if input.is_empty() {
            return Err(input.error("expected a JSON value"));
        }
        let start = self.spans.len() as u32;
        let token = input.parse::<TokenTree>()?;
        self.spans.push(token.span());
        let form = match &token {
            TokenTree::Group(group) => self.group(group)?,
            TokenTree::Literal(literal) => literal_form(&Lit::new(literal.clone()), "")?,
            TokenTree::Punct(punct) if punct.as_char() == '-' => match input.parse()? {
                number @ (Lit::Int(_) | Lit::Float(_)) => literal_form(&number, "-")?,
                other => return Err(Error::new(other.span(), "expected a number after `-`")),
            },
            TokenTree::Punct(punct) if punct.as_char() == '#' => {
                self.splice(input, punct.span())?
            }
            TokenTree::Ident(word) if word == "null" => Form::Scalar(Value::NULL),
            TokenTree::Ident(word) if word == "true" || word == "false" => {
                Form::Scalar((word == "true").into())
            }
            TokenTree::Ident(word) => {
                return Err(mistake(
                    word.span(),
                    &format!("`{word}` is not JSON"),
                    &format!(
                        "write \"{word}\" for a Lion name or text, or #{word} for a Rust value"
                    ),
                ));
            }
            TokenTree::Punct(punct) if punct.as_char() == '\'' => {
                return Err(single_quotes(punct.span()));
            }
            TokenTree::Punct(punct) => {
                return Err(Error::new(
                    punct.span(),
                    format!("expected a JSON value, found `{punct}`"),
                ));
            }
        };
        Ok(Syntax {
            form,
            span: self.since(start),
        })
    }

    fn since(&self, start: u32) -> syntax::Span {
        syntax::Span {
            file: 0,
            start,
            end: self.spans.len() as u32,
        }
    }

    fn group(&mut self, group: &Group) -> Result<Form> {
        if self.depth >= MAX_NESTING {
            return Err(Error::new(
                group.span_open(),
                format!("arrays and objects are nested past the limit of {MAX_NESTING}"),
            ));
        }
        self.depth += 1;
        let form = lion_runtime::limits::stack::guard(|| match group.delimiter() {
            Delimiter::Bracket => self.sequence(group, Self::value).map(Form::List),
            Delimiter::Brace => self.sequence(group, Self::member).map(Form::Object),
            // What a `macro_rules!` passes on as a fragment.
            Delimiter::None => (|input: ParseStream<'_>| self.whole(input))
                .parse2(group.stream())
                .map(|inner| inner.form),
            Delimiter::Parenthesis => Err(mistake(
                group.span(),
                "JSON has no parentheses",
                "write a call as [\"name\", argument…], or a Rust expression as #(…)",
            )),
        });
        self.depth -= 1;
        form
    }

    fn sequence<T>(
        &mut self,
        group: &Group,
        item: fn(&mut Self, ParseStream<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let read = |input: ParseStream<'_>| {
            let mut items = Vec::new();
            while !input.is_empty() {
                items.push(item(self, input)?);
                if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                    let is_path = input.peek(Token![.]) || input.peek(Token![::]);
                    let help = if is_path {
                        "a Rust expression needs parentheses: #(a.b)"
                    } else {
                        "a comma may be missing before this"
                    };
                    return Err(mistake(input.span(), "expected `,`", help));
                }
            }
            Ok(items)
        };
        read.parse2(group.stream())
    }

    fn member(&mut self, input: ParseStream<'_>) -> Result<Member> {
        let start = self.spans.len() as u32;
        let span = input.span();
        let key = input
            .parse::<syn::LitStr>()
            .map_err(|_| mistake(span, "expected a key", "put keys in double quotes"))?;
        self.spans.push(span);
        let key_span = self.since(start);
        if input.parse::<Option<Token![:]>>()?.is_none() || input.is_empty() {
            return Err(Error::new(span, "expected `:` and a value after this key"));
        }
        Ok(Member {
            key: key.value().into(),
            key_span,
            value: self.value(input)?,
        })
    }

    fn splice(&mut self, input: ParseStream<'_>, hash: Span) -> Result<Form> {
        match input.parse::<TokenTree>() {
            Ok(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
                return Err(mistake(
                    group.span(),
                    "a doc comment or attribute cannot stand in a program",
                    "use a plain `//` comment, or #(…) for a Rust value",
                ));
            }
            Ok(TokenTree::Group(group)) => self.splices.push((group.span(), group.stream())),
            Ok(TokenTree::Ident(name)) => self.splices.push((name.span(), quote!(#name))),
            _ => {
                return Err(mistake(
                    hash,
                    "expected a Rust value after `#`",
                    "write #name or #(expression)",
                ));
            }
        }
        Ok(Form::Splice(self.splices.len() - 1))
    }
}

fn single_quotes(span: Span) -> Error {
    mistake(
        span,
        "JSON has no single quotes",
        "put strings in double quotes",
    )
}

fn literal_form(literal: &Lit, sign: &str) -> Result<Form> {
    let digits = match literal {
        _ if !literal.suffix().is_empty() => {
            return Err(mistake(
                literal.span(),
                "JSON literals have no suffix",
                &format!("remove `{}`", literal.suffix()),
            ));
        }
        Lit::Str(text) => return Ok(Form::Text(Text::from(text.value()))),
        Lit::Int(integer) => integer.base10_digits(),
        Lit::Float(float) => float.base10_digits(),
        Lit::Char(_) => return Err(single_quotes(literal.span())),
        _ => {
            return Err(mistake(
                literal.span(),
                "this literal is not JSON",
                "write a string in plain double quotes",
            ));
        }
    };
    let number = Number::parse(&format!("{sign}{digits}"));
    number
        .map(|number| Form::Scalar(number.into()))
        .ok_or_else(|| {
            mistake(
                literal.span(),
                "this number is out of range",
                "the largest double is about 1.8e308",
            )
        })
}
