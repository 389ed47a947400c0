//! Programs on which work that is quadratic, or recursion without a guard, would not end well.

use crate::{reports, rule};

#[test]
fn many_names_that_are_all_nearly_alike() {
    let line = |n| {
        format!("['define', 'quite-a-long-name-{n}', ['lambda', [], ['quite-a-long-game-{n}']]]")
    };
    let lines: Vec<String> = (0..10_000).map(line).collect();
    let found = reports(&rule(), &format!("['begin', {}]", lines.join(", ")));
    assert_eq!(found.len(), lines.len());
    assert_eq!(
        found[0].help.as_deref(),
        Some(r#"did you mean "quite-a-long-name-0"?"#)
    );
}

#[test]
fn a_long_chain_of_copies() {
    let copies: Vec<String> = (0..20_000)
        .map(|n| format!("['x{}', 'x{n}']", n + 1))
        .collect();
    let found = reports(
        &rule(),
        &format!(
            "['let*', [['x0', 1], {}], ['string/trim', 'x20000']]",
            copies.join(", ")
        ),
    );
    assert!(
        matches!(found.as_slice(), [only] if only.is_error()),
        "{found:?}"
    );
}

#[test]
fn deep_nesting_on_a_small_stack() {
    let program = format!("{}[1]{}", "['lambda', [], ".repeat(250), "]".repeat(250));
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(move || reports(&rule(), &program).len());
    assert_eq!(thread.unwrap().join().unwrap(), 1);
}
