//! The emitted code is the program in Rust, not a program for the interpreter.

use lion_compiler::Rule;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use proc_macro2::TokenStream;
use quote::quote;
use syn::visit::{self, Visit};

const PROGRAM: &str = r#"["begin",
  ["define", "sign", ["lambda", ["n"], ["cond", [["number/lessThan", "n", 0], "minus"], ["else", "plus"]]]],
  ["define", ["count", "n"], ["if", "n", ["count", ["number/subtract", "n", 1]], "done"]],
  {"sign": "sign", "count": ["count", 5], "kind": ["lambda", ["x"], ["match", "x", ["value/number?", "sign"], "value/identity"]]}]"#;

#[derive(Default)]
struct Found {
    closures: usize,
    branches: usize,
    loops: usize,
    names: Vec<String>,
    texts: Vec<String>,
}

impl Visit<'_> for Found {
    fn visit_expr(&mut self, expr: &syn::Expr) {
        match expr {
            syn::Expr::Closure(closure) => self.closures += usize::from(closure.inputs.len() == 3),
            syn::Expr::Match(choice) => {
                self.branches += usize::from(matches!(choice.arms[0].pat, syn::Pat::Lit(_)))
            }
            syn::Expr::Loop(_) => self.loops += 1,
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    fn visit_ident(&mut self, name: &proc_macro2::Ident) {
        self.names.push(name.to_string());
    }

    fn visit_lit_str(&mut self, text: &syn::LitStr) {
        self.texts.push(text.value());
    }
}

fn read(text: &str) -> Lowered {
    lower(
        Root::Text {
            name: String::new(),
            text: text.into(),
        },
        &Imports::Forbidden,
    )
}

fn block(text: &str) -> TokenStream {
    lion_compiler::block(read(text), &quote!(env), &[], &quote!(support))
}

fn rule(text: &str) -> TokenStream {
    lion_compiler::rule(read(text), &Rule::default(), &quote!(support))
}

impl Found {
    fn of(code: TokenStream) -> Self {
        let mut found = Self::default();
        found.visit_expr(&syn::parse2(code).unwrap());
        found
    }

    fn names(&self, name: &str) -> bool {
        self.names.iter().any(|other| other == name)
    }
}

#[test]
fn lambdas_are_closures_and_branches_are_matches() {
    for found in [Found::of(block(PROGRAM)), Found::of(rule(PROGRAM))] {
        assert!(found.closures >= 2 && found.branches >= 3 && found.loops >= 1);
        assert!(
            found.names("less_than") && found.names("subtract"),
            "builtins are called directly"
        );
        assert!(!found.names("eval") && !found.names("read_constant"));
        assert!(
            !found
                .texts
                .iter()
                .any(|text| text.contains("lambda") || text.contains("cond"))
        );
    }
}

#[test]
fn only_eval_reaches_the_interpreter() {
    let program = r#"["lambda", ["code"], ["eval", "code"]]"#;
    assert!(Found::of(block(program)).names("eval") && Found::of(rule(program)).names("eval"));
}

#[test]
fn a_block_defines_in_slots_and_a_rule_needs_none() {
    assert!(Found::of(block(PROGRAM)).names("define"));
    assert!(!Found::of(rule(PROGRAM)).names("link"));
}

#[test]
fn a_pipeline_builds_no_array() {
    let program = r#"["lambda", ["n"], ["let*", [
        ["odd", ["array/filter", ["array/range", 0, "n"], ["lambda", ["i"], ["number/remainder", "i", 2]]]],
        ["squares", ["array/map", "odd", ["lambda", ["i"], ["number/multiply", "i", "i"]]]]],
      ["aggregate/sum", "squares"]]]"#;
    let found = Found::of(rule(program));
    assert!(found.names("add_item") && !found.names("ArrayBuilder") && !found.names("range"));
}

#[test]
fn a_callback_is_inlined_into_the_recursion_that_hands_it_on() {
    let program = r#"["begin",
      ["define", ["repeat", "f", "k", "x"], ["if", "k", ["repeat", "f", ["number/subtract", "k", 1], ["f", "x"]], "x"]],
      ["repeat", ["lambda", ["x"], ["number/multiply", "x", 2]], 10, 1]]"#;
    let found = Found::of(rule(program));
    assert!(found.names("multiply") && found.closures == 0);
}

#[test]
fn a_small_table_is_compared_and_a_large_one_is_data() {
    let reads_table = |keys: usize| {
        let table = (0..keys)
            .map(|key| format!(r#""k{key}": {key}"#))
            .collect::<Vec<_>>()
            .join(",");
        let found = Found::of(rule(&format!(
            r#"["lambda", ["key"], ["object/get", {{{table}}}, "key"]]"#
        )));
        !found.texts.contains(&"k1".into())
    };
    assert!(!reads_table(12) && reads_table(13));
}

#[test]
fn a_block_calls_a_definition_directly_if_it_is_computed_from_constants() {
    let calls_directly = |argument: &str| {
        let definition =
            format!(r#"["define", "scale", ["func/partial", "number/multiply", {argument}]]"#);
        block(&format!(
            r#"["begin", {definition}, ["lambda", ["x"], ["scale", "x"]]]"#
        ))
        .to_string()
        .contains("multiply (")
    };
    assert!(calls_directly("2") && !calls_directly(r#""rate""#));
}
