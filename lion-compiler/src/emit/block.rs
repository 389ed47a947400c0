//! The statements of one Rust block, and writing it with no more braces than it needs.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

#[derive(Default)]
pub(super) struct Block(Vec<CodeLine>);

pub(super) enum CodeLine {
    Plain(TokenStream),
    /// A boolean with a name.
    Test(Ident, TokenStream),
    /// A `return`, `break` or `continue`.
    Jump(TokenStream),
}

impl Block {
    pub(super) fn push(&mut self, line: CodeLine) {
        self.0.push(line);
    }

    /// Leaves room for a statement that can only be written later, and gives its place.
    pub(super) fn reserve(&mut self) -> usize {
        self.push(CodeLine::Plain(TokenStream::new()));
        self.0.len() - 1
    }

    pub(super) fn fill(&mut self, place: usize, statement: TokenStream) {
        self.0[place] = CodeLine::Plain(statement);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether nothing that is added could run.
    pub(super) fn has_ended(&self) -> bool {
        matches!(self.0.last(), Some(CodeLine::Jump(_)))
    }

    /// The expression of the last statement in place of `value`, if that is just its name.
    pub(super) fn unnamed(&mut self, value: TokenStream) -> TokenStream {
        let is_value = |line: &mut CodeLine| matches!(line, CodeLine::Test(name, _) if *name == value.to_string());
        match self.0.pop_if(is_value) {
            Some(CodeLine::Test(_, test)) => test,
            _ => value,
        }
    }

    /// One expression that runs the statements and gives `value`.
    pub(super) fn giving(mut self, value: TokenStream) -> TokenStream {
        let value = self.unnamed(value);
        if self.is_empty() {
            value
        } else {
            quote!({ #self #value })
        }
    }

    /// One expression that runs the statements and gives nothing.
    pub(super) fn closed(self) -> TokenStream {
        match self.0.as_slice() {
            [CodeLine::Jump(jump)] => jump.clone(),
            _ => quote!({ #self }),
        }
    }
}

impl ToTokens for Block {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(|line| match line {
            CodeLine::Plain(statement) => statement.clone(),
            CodeLine::Test(name, test) => quote!(let #name = #test;),
            CodeLine::Jump(jump) => quote!(#jump;),
        }));
    }
}

/// `tests` joined by `&&`, or else by `||`.
pub(super) fn connected(tests: Vec<TokenStream>, all: bool) -> TokenStream {
    if tests.len() == 1 {
        return tests.into_iter().collect();
    }
    let operands = tests.into_iter().enumerate().map(|(place, test)| {
        let has_or = test
            .clone()
            .into_iter()
            .any(|token| matches!(token, TokenTree::Punct(bar) if bar.as_char() == '|'));
        if has_or || (place == 0 && starts_like_a_statement(&test)) {
            quote!((#test))
        } else {
            test
        }
    });
    if all {
        quote!(#(#operands)&&*)
    } else {
        quote!(#(#operands)||*)
    }
}

/// Rust would end a statement after such an expression, and read `&&` as the start of the next.
fn starts_like_a_statement(expression: &TokenStream) -> bool {
    match expression.clone().into_iter().next() {
        Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Brace,
        Some(TokenTree::Ident(word)) => word == "match",
        Some(TokenTree::Punct(tick)) => tick.as_char() == '\'',
        _ => false,
    }
}
