//! Programs that are small to write and would be huge to load.

use lion::{Env, Limit, Limits, Program};

use crate::support::{Folder, limit};

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_program_past_the_size_limit_is_refused() {
    assert_eq!(
        limit(Program::parse(&" ".repeat((32 << 20) + 1))),
        Some(Limit::Size)
    );
}

#[test]
fn evals_times_variables_are_bounded() {
    let names = repeated(1500, |index| format!(r#""v{index}""#));
    let evals = repeated(1500, |_| r#"["eval", 0]"#.into());
    assert_eq!(
        limit(Program::parse(&format!(
            r#"["lambda", [{names}], {evals}]"#
        ))),
        Some(Limit::Size)
    );
}

#[test]
fn a_long_prefix_times_many_names_is_bounded() {
    let definitions = repeated(1000, |index| format!(r#"["define", "v{index}", 0]"#));
    let folder = Folder::new(
        "prefix",
        &[("many.json", &format!(r#"["begin", {definitions}]"#))],
    );
    assert_eq!(
        limit(folder.run(&format!(
            r#"["import", "many.json", "{}"]"#,
            "p".repeat(100_000)
        ))),
        Some(Limit::Size)
    );
}

#[test]
fn looking_for_a_macros_definitions_counts_as_work() {
    let definitions = repeated(300, |index| format!(r#"["define", "v{index}", 0]"#));
    let calls = repeated(300, |_| r#"["m"]"#.into());
    let program = format!(
        r#"["begin", {definitions}, ["define-macro", ["m"], ["when", false, ["eval", 0]]], {calls}]"#
    );
    assert_eq!(
        limit(
            Limits::new()
                .max_steps(50_000)
                .run(|| Program::parse(&program))
        ),
        Some(Limit::Steps)
    );
}

#[test]
fn a_constant_pattern_counts_as_memory() {
    let program = Program::parse(r#"["string/matches?", "text", "\\w{20}"]"#).unwrap();
    assert_eq!(
        limit(
            Limits::new()
                .max_memory(100_000)
                .run(|| program.run(&Env::new()))
        ),
        Some(Limit::Memory)
    );
}

fn limit_on_loading(limits: Limits, program: &str) -> Option<Limit> {
    limit(limits.run(|| Program::parse(program)))
}

#[test]
fn written_and_expanded_code_counts_as_memory() {
    let limits = || Limits::new().max_memory(1 << 20);
    let zeros = |count| format!(r#"["begin", {}]"#, repeated(count, |_| "0".into()));
    let expanded = |times| {
        let calls = repeated(times, |_| r#"["m"]"#.into());
        let part = zeros(500);
        format!(r#"["begin", ["define-macro", ["m"], ["quote", {part}]], {calls}]"#)
    };
    assert_eq!(limit_on_loading(limits(), &zeros(1000)), None);
    assert_eq!(
        limit_on_loading(limits(), &zeros(10_000)),
        Some(Limit::Memory)
    );
    assert_eq!(limit_on_loading(limits(), &expanded(2)), None);
    assert_eq!(
        limit_on_loading(limits(), &expanded(20)),
        Some(Limit::Memory)
    );
}

#[test]
fn loading_pays_for_each_function_around_an_expression() {
    let names = repeated(300, |index| format!(r#""v{index}""#));
    let nested = |depth: usize| {
        let open = r#"["lambda", [], "#.repeat(depth);
        format!(
            r#"["lambda", [{names}], {open} {names} {}]"#,
            "]".repeat(depth)
        )
    };
    let steps = || Limits::new().max_steps(10_000);
    let memory = || Limits::new().max_memory(1 << 20);
    assert_eq!(limit_on_loading(steps(), &nested(3)), None);
    assert_eq!(limit_on_loading(memory(), &nested(3)), None);
    assert_eq!(limit_on_loading(steps(), &nested(200)), Some(Limit::Steps));
    assert_eq!(
        limit_on_loading(memory(), &nested(200)),
        Some(Limit::Memory)
    );
}

#[test]
fn findings_count_as_memory() {
    let calls = repeated(200, |_| "[0]".into());
    let program = format!(r#"{{"{}": ["begin", {calls}]}}"#, "k".repeat(20_000));
    let check = || Program::check(&program, &Env::new());
    assert_eq!(check().len(), 200);
    let findings = Limits::new().max_memory(1 << 20).run(check);
    assert!(findings.len() < 60);
    assert!(findings.last().unwrap().message().contains("memory limit"));
}
