//! `Env`: what blocks, programs and the host share.

use lion::{Env, Program, Value, console, lion};

use crate::support::{assert_fails, json, run, run_in};

#[test]
fn plain_blocks_share_the_global_map() {
    lion! { ["define", ["shared/double", "x"], ["number/multiply", "x", "shared/factor"]] }
        .unwrap();
    Env::global().set("shared/factor", 2);
    assert_eq!(lion! { ["shared/double", 5] }.unwrap(), 10.into());
    assert_eq!(
        run_in(Env::global(), r#"["shared/double", 6]"#).unwrap(),
        12.into()
    );
    assert_eq!(run(r#""shared/factor""#).unwrap(), "shared/factor".into());
}

#[test]
fn code_follows_later_bindings() {
    let program =
        Program::parse(r#"["number/add", ["object/get", {"k": 1, "j": 5}, "k"], 1]"#).unwrap();
    let both = |env: &Env| {
        let block = lion! { in env; ["number/add", ["object/get", {"k": 1, "j": 5}, "k"], 1] };
        [block.unwrap(), program.run(env).unwrap()].map(|value| value.as_f64().unwrap())
    };
    let env = Env::new();
    assert_eq!(both(&env), [2.0; 2]);
    env.set("k", "j");
    assert_eq!(both(&env), [6.0; 2]);
    run_in(&env, r#"["define", "number/add", "number/subtract"]"#).unwrap();
    assert_eq!(both(&env.clone()), [4.0; 2]);
    assert_eq!(both(&Env::new()), [2.0; 2]);
    assert_eq!(env.names(), ["k", "number/add"]);
}

#[test]
fn code_follows_its_own_definitions_between_uses() {
    let program = r#"["begin", ["define", "one", ["array/length", ["array/make", "k"]]], ["number/add", "one", 1],
        ["define", "a", ["string/concat", "k", "!"]], ["define", "k", ["string/concat", "a", "?"]],
        ["array/make", ["string/concat", "a", "k"], ["string/equals?", "k", "a"]]]"#;
    let env = Env::new();
    let program = Program::parse(program).unwrap();
    assert_eq!(program.run(&env).unwrap(), json(r#"["k!k!?", false]"#));
    assert_eq!(program.run(&env).unwrap(), json(r#"["k!?!k!?!?", false]"#));
}

#[test]
fn a_computed_definition_keeps_what_it_was_computed_from() {
    let program = r#"["begin", ["define", "k", 2], ["define", "early", ["func/partial", "number/multiply", "k"]],
        ["between"], ["define", "late", ["func/partial", "number/multiply", "k"]],
        ["lambda", ["x"], ["array/make", ["early", "x"], ["late", "x"]]]]"#;
    let env = Env::new();
    let program = Program::parse(program).unwrap();
    run_in(&env, r#"["define", ["between"], ["define", "k", 10]]"#).unwrap();
    let both = program.run(&env).unwrap();
    assert_eq!(both.call(&[1.into()]).unwrap(), json("[2, 10]"));

    // This run makes `k` the program's own again, and ends before it computes `late` anew.
    run_in(&env, r#"["define", ["between"], ["func/raise", "stop"]]"#).unwrap();
    program.run(&env).unwrap_err();
    assert_eq!(both.call(&[1.into()]).unwrap(), json("[2, 10]"));

    run_in(&env, r#"["define", "early", "number/floor"]"#).unwrap();
    assert_eq!(both.call(&[1.into()]).unwrap(), json("[1, 10]"));
}

#[test]
fn compiled_and_interpreted_functions_call_each_other() {
    let env = Env::new();
    lion! { in &env; ["define", ["even?", "n"], ["or", ["=", "n", 0], ["odd?", ["number/subtract", "n", 1]]]] }
        .unwrap();
    run_in(
        &env,
        r#"["define", ["odd?", "n"], ["and", ["not", ["=", "n", 0]], ["even?", ["number/subtract", "n", 1]]]]"#,
    )
    .unwrap();
    let even = env.get("even?").unwrap();
    assert_eq!(
        [10, 7].map(|n| even.call(&[n.into()]).unwrap()),
        [true.into(), false.into()]
    );
    env.set_fn("odd?", || "replaced");
    assert_eq!(even.call(&[1.into()]).unwrap(), "replaced".into());
}

#[test]
fn a_function_outlives_its_env() {
    let env = Env::new();
    env.set("step", 2);
    let compiled = lion! { in &env;
        ["letrec", [["n", 0], ["next", ["delay", ["lambda", [], ["set!", "n", ["number/add", "n", "step"]], "next", "n"]]]],
            {"all": ["array/make", ["value/force", "next"]]}]
    };
    let compiled = compiled.unwrap().get("all").unwrap().as_array().unwrap()[0].clone();
    let interpreted = run_in(
        &env,
        r#"["func/partial", ["lambda", ["a"], ["number/add", "a", "step"]], 1]"#,
    )
    .unwrap();
    drop(env);
    std::thread::spawn(move || {
        assert_eq!(
            [&compiled, &compiled, &interpreted].map(|f| f.call(&[]).unwrap()),
            [2, 4, 3].map(Value::from)
        );
    })
    .join()
    .unwrap();
}

#[test]
fn a_function_keeps_its_own_globals_in_another_env() {
    let other = Env::new();
    let apply =
        r#"["begin", ["define", "who", 1], ["lambda", ["g"], ["array/make", "who", ["g"]]]]"#;
    other.set("f", run(apply).unwrap());
    other.set("who", 2);
    assert_eq!(
        run_in(&other, r#"["f", ["lambda", [], "who"]]"#).unwrap(),
        json("[1, 2]")
    );
}

#[test]
fn the_host_cannot_bind_reserved_names() {
    let env = Env::new();
    for name in ["", "__proto__", "quote"] {
        env.set(name, 1);
    }
    let expected = json(r#"["", "__proto__", "quote"]"#);
    assert_eq!(
        run_in(&env, r#"["array/make", "", "__proto__", "quote"]"#).unwrap(),
        expected
    );
    assert_eq!(
        lion! { in &env; ["array/make", "", "__proto__", "quote"] }.unwrap(),
        expected
    );
}

#[test]
fn define_native_asks_the_host_and_takes_a_forms_name() {
    let env = Env::new();
    let program = r#"["begin", ["define-native", "when"], ["when", false, 1]]"#;
    assert_fails(run_in(&env, program), "the host does not supply `when`");
    env.set_fn("when", || "the host's");
    assert_eq!(run_in(&env, program).unwrap(), "the host's".into());
    assert_eq!(run_in(&env, r#"["when", false, 1]"#).unwrap(), Value::NULL);
}

#[test]
fn many_threads_define_and_read_in_one_env() {
    let env = Env::new();
    let work = |thread: usize| {
        for turn in 0..100 {
            let own = format!("own-{thread}-{turn}");
            run_in(&env, &format!(r#"["define", "{own}", {turn}]"#)).unwrap();
            let pair = lion! { in &env; ["begin", ["define", "pair", ["array/make", #turn, #turn]], "pair"] }.unwrap();
            assert_eq!(pair.as_array().unwrap()[0], pair.as_array().unwrap()[1]);
            assert_eq!(lion! { in &env; ["eval", #own] }.unwrap(), turn.into());
        }
    };
    std::thread::scope(|scope| (0..8).for_each(|thread| _ = scope.spawn(move || work(thread))));
    assert_eq!(env.names().len(), 801);
}

#[test]
fn the_console_goes_to_the_innermost_capture_or_else_to_the_sink() {
    let (sender, received) = std::sync::mpsc::channel();
    console::set_sink(move |entry| _ = sender.send(entry.to_owned()));
    let (inner, outer) = console::capture(|| {
        lion! { ["console/log", "outer"] }.unwrap();
        console::capture(|| run(r#"["console/log-json", {"a": 1}]"#)).1
    });
    assert_eq!(
        (inner, outer),
        (
            vec!["{\n  \"a\": 1\n}".to_owned()],
            vec!["outer".to_owned()]
        )
    );
    run(r#"["console/log", ["quote", ["to the sink"]]]"#).unwrap();
    assert!(
        received
            .try_iter()
            .any(|entry| entry == r#"["to the sink"]"#)
    );
}
