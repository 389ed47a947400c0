//! What is legal but suspect.

use crate::{block, is_clean, rule, says};

#[test]
fn clauses_after_else_and_repeats() {
    says(
        &block(),
        "['cond', ['else', 1], ['x', 2]]",
        "warning: this clause is never reached",
    );
    says(
        &block(),
        "{'a': 1, 'a': 2}",
        "warning: the key 'a' is repeated",
    );
    says(
        &block(),
        "['lambda', ['a', 'a'], 'a']",
        "warning: the name 'a' is repeated",
    );
}

#[test]
fn unused_locals() {
    says(
        &block(),
        "['let', [['x', 1]], 2]",
        "warning: the local 'x' is never read",
    );
    says(
        &block(),
        "['let', [['x', 1]], ['set!', 'x', 2]]",
        "warning: the local 'x' is never read",
    );
    says(
        &block(),
        "['letrec', [['f', ['lambda', [], 1]]], 2]",
        "warning: the local 'f' is never read",
    );
    is_clean(&block(), "['let', [['_x', 1]], ['lambda', ['y'], 2]]");
    is_clean(&block(), "['let', [['x', 1]], ['eval', 'code']]");
}

#[test]
fn strings_one_edit_from_a_name() {
    says(
        &rule(),
        "{'id': 'ordre'}",
        "warning: 'ordre' is one edit away from the name 'order'",
    );
    says(
        &block(),
        "['lambda', ['total'], ['number/floor', 'totl']]",
        "warning: 'totl' is one edit away from the name 'total'",
    );
    says(
        &block(),
        "['lamda', [], 1]",
        "warning: 'lamda' is one edit away from the name 'lambda'",
    );
    is_clean(&block(), "['begin', ['lambda', ['total'], 1], 'totl']");
    is_clean(
        &block(),
        "['lambda', ['x', 'item'], ['object/get', 'x', 'items', 'y']]",
    );
    is_clean(&rule(), "['quote', 'ordre']");
}

#[test]
fn captured_keys() {
    says(
        &block(),
        "['lambda', ['name'], ['object/get', 'user', 'name']]",
        "warning: the key 'name' is captured",
    );
    says(
        &rule(),
        "['object/get-path', {}, 'name']",
        "write ['quote', 'name']",
    );
    is_clean(
        &block(),
        "['lambda', ['name'], ['object/get', 'user', ['quote', 'name']]]",
    );
    is_clean(
        &block(),
        "['lambda', ['sort-key'], ['object/get', 'user', 'sort-key']]",
    );
}
