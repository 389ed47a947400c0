//! Errors, each beside the programs that look like it and are sound.

use lion_runtime::value::Kinds;

use crate::{block, called_with, is_clean, rule, says};

#[test]
fn unknown_functions_get_the_nearest_name() {
    says(
        &rule(),
        "['number/ad', 1]",
        "error: unknown function 'number/ad' (did you mean 'number/add'?)",
    );
    says(
        &rule(),
        "['array/join', [], '']",
        "did you mean 'string/join'?",
    );
    says(
        &rule(),
        "['let', [['größe', 'value/identity']], ['größe', ['grösse', 1]]]",
        "error: unknown function 'grösse'",
    );
    says(&rule(), "['array/map', [], 'not']", "it is a form");
    says(
        &rule(),
        "['begin', ['f'], ['define', ['f'], 1]]",
        "before its definition",
    );
    says(
        &block(),
        "['match', 1, ['value/strng?', 'f'], 'g']",
        "error: unknown function 'value/strng?'",
    );
    is_clean(&block(), "['tax/rate', ['f', 'time/zone']]");
    is_clean(
        &block(),
        "['begin', ['define-native', 'number/cube'], ['number/cube', 2]]",
    );
    is_clean(
        &block(),
        "['begin', ['define', ['f'], ['number/cube', 2]], ['define', ['number/cube', 'x'], 'x']]",
    );
}

#[test]
fn arguments_are_counted() {
    says(
        &rule(),
        "['begin', ['define', ['f'], ['g']], ['define', ['g', 'x'], 'x']]",
        "error: g: expected 1 argument, found 0",
    );
    says(
        &block(),
        "['letrec', [['f', ['lambda', ['x', '&r'], ['f']]]], 'f']",
        "error: f: expected at least 1",
    );
    says(
        &block(),
        "[['lambda', ['x'], 'x']]",
        "error: lambda: expected 1",
    );
    says(
        &block(),
        "['match', 1, ['p', ['lambda', ['a', 'b'], 1]], 'f']",
        "error: lambda: expected 2",
    );
    says(
        &block(),
        "['boolean/not', true, true]",
        "error: boolean/not: expected 1 argument, found 2",
    );
    is_clean(
        &block(),
        "['let', [['f', 'boolean/not']], ['f', true, true]]",
    );
    is_clean(
        &rule(),
        "['begin', ['define', ['f', 'x'], 1], ['f', 1, 2], ['define', ['f'], 1], ['f']]",
    );
}

#[test]
fn types_flow_through_names_branches_and_functions() {
    says(
        &rule(),
        "['number/add', 'ordre', 1]",
        "found the string 'ordre' (nothing binds it, so it is text; did you mean 'order'?)",
    );
    says(
        &rule(),
        "['let', [['n', 'order']], ['string/trim', 'n']]",
        "error: string/trim: argument 1: expected a string, found 'n', which is a number",
    );
    says(
        &rule(),
        "['begin', ['define', ['f'], ['string/trim', ['g']]], ['define', ['g'], 1]]",
        "found a number",
    );
    says(
        &rule(),
        "['string/trim', ['if', 'order', 1]]",
        "found a number or null",
    );
    says(
        &block(),
        "['lambda', ['&rest'], ['string/trim', 'rest']]",
        "which is an array",
    );
    is_clean(&rule(), "['string/trim', ['if', 'order', 1, 'one']]");
    is_clean(&block(), "['number/add', 'ordre', 1]");
}

#[test]
fn what_may_be_rebound_is_not_assumed() {
    is_clean(
        &rule(),
        "['begin', ['define', 'number/add', 'string/concat'], ['number/add', 'a', 'b']]",
    );
    is_clean(
        &rule(),
        "['let', [['x', null]], ['set!', 'x', 1], ['number/add', 'x', 1]]",
    );
    is_clean(
        &rule(),
        "['begin', ['define', 'x', null], ['define', ['f'], ['set!', 'x', 1]], ['f'], ['number/add', 'x', 1]]",
    );
    is_clean(
        &rule(),
        "['begin', ['string/trim', 'x'], ['define', 'x', 1]]",
    );
    is_clean(
        &rule(),
        "['begin', ['define', ['f'], ['string/trim', 'x']], ['f'], ['define', 'x', 1]]",
    );
    is_clean(
        &block(),
        "['begin', ['define', 'x', null], ['set-up'], ['number/add', 'x', 1]]",
    );
    is_clean(
        &rule(),
        "['begin', ['eval', 'name'], ['f', ['number/add', 'x', 1]]]",
    );
    says(
        &rule(),
        "['begin', ['eval', 'name'], ['number/add', 'name', 1]]",
        "warning: number/add",
    );
    says(
        &rule(),
        "['begin', ['f'], ['eval', 'name']]",
        "error: unknown function",
    );
}

#[test]
fn a_tested_value_may_guard_code_for_other_types() {
    is_clean(
        &rule(),
        "['if', ['value/number?', 'name'], ['number/add', 'name', 1]]",
    );
    is_clean(
        &rule(),
        "['let', [['x', null]], ['and', 'x', ['number/add', 'x', 1]]]",
    );
    is_clean(
        &rule(),
        "['match', 'name', ['value/number?', ['lambda', ['n'], ['number/add', 'n', 'name']]], 'value/identity']",
    );
    is_clean(
        &rule(),
        "['begin', ['define', ['f'], ['number/floor', 'name']], ['when', ['value/number?', 'name'], ['f']]]",
    );
}

#[test]
fn arguments_of_a_rule_type_its_function() {
    says(
        &called_with(Kinds::STRING),
        "['lambda', ['x'], ['if', ['gensym'], ['number/floor', 'x']]]",
        "error: number/floor",
    );
    says(
        &called_with(Kinds::STRING),
        "['begin', ['define', ['f', 'n'], ['if', ['number/lessThan', 'n', 1], 0, ['f', 0]]], 'f']",
        "error: number/lessThan",
    );
    is_clean(
        &called_with(Kinds::STRING),
        "['define', ['f', 'x', '&again'], ['if', ['array/at', 'again', 0], ['number/floor', 'x'], ['f', 1, true]]]",
    );
}

#[test]
fn lists_and_patterns_get_their_fix() {
    says(
        &block(),
        "[[1, 2], [3, 4]]",
        "error: this array is a call, but the number 1 is not a function (for a list, write ['quote'",
    );
    says(
        &block(),
        "[{'a': 1}, {'a': 2}]",
        "an object is not a function",
    );
    says(
        &block(),
        "['match', 'x', [{'a': 5}, 'f'], 'g']",
        "['func/partial', 'value/equals?', 5]",
    );
    says(
        &rule(),
        "['match', 1, ['value/any?', 'big'], 'value/identity']",
        "['lambda', ['_'], 'big']",
    );
    says(
        &block(),
        "['let', [[{'a': 'a'}, 1]], 'a']",
        "error: cannot destructure",
    );
}

#[test]
fn the_host_must_supply_what_is_declared_or_assigned() {
    says(
        &rule(),
        "['begin', ['define-native', 'rate'], ['rate']]",
        "error: the host does not supply 'rate'",
    );
    says(
        &rule(),
        "['begin', ['set!', 'ordre', 1], 'ordre']",
        "error: cannot assign 'ordre': nothing binds it (did you mean 'order'?)",
    );
    is_clean(
        &rule(),
        "['begin', ['define-native', 'order'], ['set!', 'order', 1]]",
    );
    is_clean(
        &block(),
        "['begin', ['define-native', 'rate'], ['set!', 'count', 1]]",
    );
}

#[test]
fn constant_regular_expressions_are_compiled() {
    says(
        &rule(),
        "['let', [['p', '(']], ['string/match', 'name', 'p']]",
        "error: string/match: bad pattern '('",
    );
    says(
        &rule(),
        "['string/match', 'name', 'name', 'g']",
        "error: string/match: the flag 'g'",
    );
    is_clean(&block(), "['string/match', 'name', '*pattern*', 'flags']");
}

#[test]
fn a_failure_that_may_be_meant_is_only_a_warning() {
    says(
        &rule(),
        "['func/catch', ['lambda', [], ['nope']], 'value/identity']",
        "warning: unknown function",
    );
    says(
        &rule(),
        "['begin', ['define', ['f'], [1]], ['func/catch', ['lambda', [], ['f']], 'value/identity']]",
        "warning:",
    );
    says(
        &rule(),
        "['begin', ['define', ['try', 'f'], ['func/catch', 'f', 'value/identity']], ['try', ['lambda', [], [1]]]]",
        "warning:",
    );
    says(
        &block(),
        "['match', 1, [{'a': ['lambda', [], [1]]}, 'f'], 'g']",
        "warning:",
    );
    says(&rule(), "['and', false, ['nope']]", "warning:");
    says(
        &block(),
        "['func/catch', 'f', ['lambda', [], [1]]]",
        "error:",
    );
    says(
        &block(),
        "['match', 1, [['lambda', ['x'], ['number/lesThan', 'x', 1]], 'f'], 'g']",
        "error: unknown function",
    );
}

#[test]
fn one_mistake_draws_one_report() {
    says(
        &rule(),
        "['begin', ['defin', ['f', 'x'], ['number/add', 'x', 1]], ['f', 1]]",
        "did you mean 'define'?",
    );
    says(
        &rule(),
        "['begin', ['define', 'f', ['lambda']], ['number/add', ['f'], 'f']]",
        "malformed `lambda`",
    );
    says(
        &rule(),
        "['begin', ['import', 'a.json'], ['imported', [1, 2]], ['number/add', 'x']]",
        "may not import",
    );
    says(
        &rule(),
        "['begin', ['define-macro', 'm'], ['m', [1]]]",
        "malformed `define-macro`",
    );
    says(
        &rule(),
        "['let', [['x', 1]], ['when', 'x']]",
        "malformed `when`",
    );
    says(
        &rule(),
        "['begin', ['define-macro', ['twice', 'e'], ['array/make', 'begin', 'e', 'e']], ['twice', [1]]]",
        "is a call",
    );
}
