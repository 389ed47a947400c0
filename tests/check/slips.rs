//! Slips that give a wrong answer without failing, each beside its mended form.

use lion_runtime::check::{Lint, World};

use crate::{block, is_clean, reports, rule, says};

/// Asserts that the body of a function of `x`, `r` and `list` draws just the warning `lint`.
#[track_caller]
fn draws(lint: Lint, body: &str) {
    let found = reports(&rule(), &function(body));
    let lints: Vec<_> = found.iter().map(|report| report.lint).collect();
    assert_eq!(lints, [Some(lint)], "{body} draws {found:#?}");
    assert!(found[0].help.is_some());
}

#[track_caller]
fn passes(body: &str) {
    is_clean(&rule(), &function(body));
}

fn function(body: &str) -> String {
    format!("['lambda', ['x', 'r', 'list'], {body}]")
}

#[test]
fn a_clause_without_its_brackets() {
    for test in ["number/lessThan", "<", "="] {
        draws(
            Lint::FunctionAsTest,
            &format!("['cond', ['{test}', 'x', 20], ['else', 'high']]"),
        );
    }
    draws(
        Lint::FunctionAsTest,
        "['let', [['low?', ['lambda', ['n'], true]]], ['cond', ['low?', 'x']]]",
    );
    passes("['cond', [['number/lessThan', 'x', 20], 'low'], ['x', 1], ['else', 'high']]");
    passes("['or', 'x', 'number/add']");
}

#[test]
fn a_sort_by_a_function_that_gives_no_order() {
    draws(Lint::SortOrder, "['array/sort', 'list', 'value/compare']");
    draws(
        Lint::SortOrder,
        "['array/sort', 'list', ['lambda', ['a', 'b'], ['number/subtract', 'a', 'b']]]",
    );
    draws(
        Lint::SortOrder,
        "['array/sort', 'list', ['lambda', ['a'], ['object/get', 'a', 'price']]]",
    );
    passes("['array/sort', 'list', 'number/greaterThan']");
    passes("['array/sort', 'list', ['lambda', ['a', 'b'], ['x', 'a', 'b']]]");
}

#[test]
fn a_path_where_one_key_is_wanted() {
    draws(Lint::DottedKey, "['object/get', 'r', 'ship.city']");
    draws(Lint::DottedKey, "['object/has?', 'r', 'ship.city']");
    passes("['object/get', 'r', ['quote', 'example.com']]");
    passes("['object/get', {'example.com': 1}, 'example.com']");
    passes("['object/get-path', 'r', 'ship.city']");
}

#[test]
fn a_test_for_null_of_a_key_that_may_be_absent() {
    draws(
        Lint::NullForAbsent,
        "['value/null?', ['object/get', 'r', 'mail']]",
    );
    draws(
        Lint::NullForAbsent,
        "['let', [['m', ['object/get', 'r', 'mail']]], ['=', 'm', null]]",
    );
    passes("['value/null?', ['object/get', 'r', 'mail', null]]");
    passes("['value/missing?', ['object/get', 'r', 'mail']]");
    passes("['and', ['object/has?', 'r', 'mail'], ['value/null?', ['object/get', 'r', 'mail']]]");
    passes(
        "['let', [['m', ['object/get', 'r', 'mail']]], ['or', ['value/null?', 'm'], ['value/undefined?', 'm']]]",
    );
}

#[test]
fn a_definition_that_the_recursion_overwrites() {
    let recursive = |step: &str| {
        format!(
            "['define', ['f', 'n'], ['define', 'k', 'n'], ['if', ['number/lessThan', 'n', 1], 'k', {step}]]"
        )
    };
    let again = "['f', ['number/subtract', 'k', 1]]";
    draws(
        Lint::SharedDefinition,
        &recursive(&format!("['number/multiply', {again}, 'k']")),
    );
    passes(&recursive(&format!("['number/multiply', 'k', {again}]")));
    passes(&recursive(&format!("['if', 'x', {again}, 'k']")));
    passes("['define', ['f', 'n'], ['define', 'k', 2], ['number/multiply', ['f', 'n'], 'k']]");
}

#[test]
fn a_constant_argument_that_must_fail() {
    says(
        &rule(),
        "['time/add', 'order', 1, 'day']",
        "warning: time/add: the unit 'day'",
    );
    draws(Lint::AlwaysFails, "['array/at', 'list', 1.5]");
    draws(Lint::AlwaysFails, "['string/slice', 'x', 0.5]");
    draws(Lint::AlwaysFails, "['object/json-parse', '{']");
    passes("['time/add', 'x', 1, 'days']");
    passes("['time/add', 0, 1, 'x']");
    passes("['array/at', 'list', 500]");
    passes("['array/range', 0, 100000]");
    passes("['func/catch', ['lambda', [], ['array/head', []]], 'value/identity']");
}

#[test]
fn a_text_beside_a_predicate_of_that_name() {
    is_clean(
        &rule(),
        "['begin', ['define', ['leaf?', 'n'], ['=', 'n', 'leaf']], ['leaf?', 1]]",
    );
}

#[test]
fn a_product_of_doubles_that_is_rounded_to_cents() {
    draws(
        Lint::RoundedProduct,
        "['number/round', ['number/multiply', 'x', 0.21], 2]",
    );
    draws(
        Lint::RoundedProduct,
        "['let', [['vat', ['number/multiply', 'x', 0.21]]], ['number/round', 'vat', 2]]",
    );
    passes("['number/round', ['number/multiply', 'x', 100]]");
    passes("['number/round', 'x', 2]");
}

#[test]
fn a_decimal_in_arithmetic_on_doubles() {
    draws(
        Lint::InexactDecimal,
        "['+', 1, ['decimal/multiply', 'x', 0.21]]",
    );
    draws(
        Lint::InexactDecimal,
        "['let', [['d', ['decimal/of', 'x']]], ['number/round', ['number/max', 'd', 0], 2]]",
    );
    draws(
        Lint::InexactDecimal,
        "['aggregate/sum', ['array/map', 'list', ['lambda', ['i'], ['decimal/of', 'i']]]]",
    );
    passes("['decimal/begin', ['number/round', ['*', ['decimal/of', 'x'], 0.21], 2]]");
    passes("['>', ['decimal/add', 'x', '0.10'], 100]");
    says(
        &rule(),
        "['decimal/begin', ['*', 'ordre', 2]]",
        "did you mean 'order'?",
    );
}

#[test]
fn short_names_are_checked_as_long_ones() {
    for (short, long) in [
        ("['+', 'ordre', 1]", "['number/add', 'ordre', 1]"),
        ("['<', 'name', 1]", "['number/lessThan', 'name', 1]"),
        ("['/', 1]", "['number/divide', 1]"),
        (
            "['get', 'ordre.total']",
            "['object/get-path', 'ordre', 'total']",
        ),
    ] {
        let words = |program| -> Vec<_> {
            let found = reports(&rule(), program).into_iter();
            found
                .map(|report| (report.severity, report.message, report.help))
                .collect()
        };
        assert_eq!(words(short).len(), 1, "{short}");
        assert_eq!(words(short), words(long));
    }
    says(
        &block(),
        "['+', true, 1]",
        "warning: number/add: argument 1",
    );
    says(
        &rule(),
        "['array/reduce', [], 0, '+']",
        "only works at the head",
    );
    is_clean(
        &rule(),
        "['begin', ['define', '+', 'string/concat'], ['+', 'a', 'b']]",
    );
}

#[test]
fn other_languages_spellings_get_their_own_help() {
    for (foreign, own) in [
        ("==", "'='"),
        ("&&", "'and'"),
        ("len", "'array/length'"),
        ("var", "['get', "),
    ] {
        says(
            &rule(),
            &format!("['{foreign}', 1, 2]"),
            &format!("Lion writes that as {own}"),
        );
    }
    says(
        &block(),
        "['==', 1, 2]",
        "warning: '==' is no function of Lion",
    );
    is_clean(&block(), "['len', 1]");
    is_clean(
        &rule(),
        "['begin', ['define', ['len', 'x'], 1], ['len', 1]]",
    );
}

#[test]
fn a_check_without_a_host_trusts_declarations() {
    let world = World {
        supplies_declared: true,
        ..World::default()
    };
    is_clean(
        &world,
        "['begin', ['define-native', ['rate', 'net']], ['number/add', ['rate'], 'net']]",
    );
    says(
        &world,
        "['begin', ['define-native', 'rate'], ['rtae']]",
        "did you mean 'rate'?",
    );
}

#[test]
fn a_host_may_have_functions_in_the_newer_namespaces() {
    is_clean(&block(), "['net/lookup', 1]");
    let found = reports(&block(), "['string/trim', ['net/contains?', 1]]");
    assert!(!found.iter().any(|report| report.is_error()), "{found:#?}");
}
