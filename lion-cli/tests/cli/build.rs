//! Built binaries. They share one cache, so the dependencies are compiled once.

use std::path::Path;
use std::process::Command;
use std::{fs, thread};

use crate::options::RECURSION;
use crate::{Folder, IDENTITY, Outcome, feed, lion, orders, workload};

impl Folder {
    #[track_caller]
    fn build(&self, arguments: &[&str]) {
        self.lion(&[&["build"], arguments].concat(), "")
            .fails(0, "");
    }

    fn binary(&self, name: &str, arguments: &[&str], input: &str) -> Outcome {
        feed(Command::new(self.path(name)).args(arguments), input)
    }
}

#[test]
fn binaries_built_at_once_answer_as_lion_run_does() {
    let folder = Folder::with(&[]);
    let orders = orders();
    let faulty = format!("{{}}\n[1,]\n{{\"items\": 1, \"address\": {{}}}}\n{orders}");
    let compare = |name: &str| {
        let rule = workload(&format!("{name}.json"));
        folder.build(&[&rule, "-o", name]);
        let expected = fs::read_to_string(workload(&format!("{name}.expected.jsonl"))).unwrap();
        for threads in ["1", "2"] {
            assert_eq!(
                folder.binary(name, &["-j", threads], &orders).quiet(),
                expected
            );
        }
        for options in [
            &[][..],
            &["--keep-going"],
            &["--keep-going", "--filter"],
            &["--keep-going", "-r"],
        ] {
            assert_eq!(
                folder.binary(name, options, &faulty),
                feed(lion(&["run", &rule]).args(options), &faulty)
            );
        }
        folder
            .binary(name, &["--max-steps", "9"], "")
            .fails(2, "lion build --limits");
        folder
            .binary(name, &["-b", "x=1"], "")
            .fails(2, "lion build -b x=JSON");
    };
    thread::scope(|scope| {
        ["pricing", "screening", "routing"].map(|name| _ = scope.spawn(move || compare(name)))
    });
}

#[test]
fn names_limits_and_odd_text_are_fixed_in_a_binary() {
    let text = r#""\"}{ */ \\ \u202e {name}""#;
    let rule = format!(
        r#"{{"text": {text}, "size": ["array/length", ["array/range", "from", "n"]], "tag": "tag"}}"#
    );
    let name = if cfg!(windows) {
        "it's a {rule}.json"
    } else {
        "it's a \"rule\" \u{202e}*.json"
    };
    let folder = Folder::with(&[(name, &rule)]);
    let tag = format!("tag={text}");
    let fixed = [
        "--each",
        "n",
        "-b",
        "from=1",
        "-b",
        &tag,
        "--max-steps",
        "1000",
    ];
    folder.build(&[&[name, "-o", "my rule"], &fixed[..]].concat());

    let input = "5\n100000\nnull\n";
    let outcome = folder.binary("my rule", &["--keep-going"], input);
    assert_eq!(
        outcome,
        folder.lion(
            &[&["run", name, "--keep-going"], &fixed[..]].concat(),
            input
        )
    );
    outcome.fails(1, "<stdin>:2: the limit of 1000 steps");
    outcome.fails(1, "found null (`n` is null)");
    let result: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(
        result,
        serde_json::json!({"text": "\"}{ */ \\ \u{202e} {name}", "size": 4, "tag": result["text"]})
    );
    assert!(
        folder
            .binary(
                "my rule",
                &["-b", "from=0", "--max-steps", "1000000"],
                "100000"
            )
            .quiet()
            .contains("100000")
    );
    folder
        .binary("my rule", &["--max-memory", "1K"], "500")
        .fails(1, "memory limit");
}

#[test]
fn a_binary_learns_when_it_starts_whether_it_takes_records() {
    let rule = r#"["begin", ["console/log", "top"], ["if", "n", ["func/partial", "number/add", "n"], "nothing"]]"#;
    let folder = Folder::with(&[("rule.json", rule)]);
    folder.build(&["rule.json", "-o", "rule", "-b", "n=1"]);
    for (binding, out, err) in [
        ("n=1", "2\n3\n", "top\ntop\n"),
        ("n=0", "\"nothing\"\n", "top\n"),
    ] {
        assert_eq!(
            folder.binary("rule", &["-b", binding], "1 2"),
            Outcome {
                status: 0,
                out: out.into(),
                err: err.into()
            }
        );
    }
}

#[test]
fn a_binary_without_limits_still_bounds_its_depth_and_slurps() {
    let rule = RECURSION.replace(
        r#"["count", "n"]]]"#,
        r#"["count", ["aggregate/sum", "n"]]]]"#,
    );
    let folder = Folder::with(&[("rule.json", &rule)]);
    folder.build(&["rule.json", "-o", "rule", "--max-depth", "50"]);
    assert_eq!(folder.binary("rule", &["--slurp"], "10 20").quiet(), "30\n");
    folder
        .binary("rule", &[], "[500]")
        .fails(1, "the depth limit of 50");
    assert_eq!(
        folder
            .binary("rule", &["--max-depth", "1000"], "[500]")
            .quiet(),
        "500\n"
    );
}

#[test]
fn the_cargo_configuration_of_the_working_folder_is_followed() {
    let folder = Folder::with(&[
        ("rule.json", IDENTITY),
        (".cargo/config.toml", "build.target = 'no-such-target'"),
    ]);
    let mut command = lion(&["build", "rule.json", "-o", "rule"]);
    command
        .current_dir(&folder.0)
        .env_remove("CARGO_BUILD_TARGET");
    let cache = tempfile::tempdir().unwrap();
    feed(command.env("LION_CACHE_DIR", cache.path()), "").fails(1, "no-such-target");
}

/// Runs `lion build` with a shell `script` in place of cargo, so that no other target is needed.
#[cfg(unix)]
fn build_with_cargo_script(folder: &Folder, script: &str) -> Outcome {
    // The shell takes cargo's subcommand for the name of its script.
    folder.write("build", script);
    let mut command = lion(&["build", "rule.json", "-o", "rule"]);
    command
        .current_dir(&folder.0)
        .env("LION_CACHE_DIR", "cache");
    feed(command.env("CARGO", "sh"), "")
}

#[cfg(unix)]
#[test]
fn a_binary_gets_the_suffix_of_its_target() {
    let folder = Folder::with(&[("rule.json", IDENTITY), ("made.exe", "for Windows")]);
    build_with_cargo_script(&folder, r#"echo '{"executable": "made.exe"}'"#)
        .fails(0, "Built rule.exe");
    assert_eq!(
        fs::read_to_string(folder.path("rule.exe")).unwrap(),
        "for Windows"
    );
}

#[cfg(unix)]
#[test]
fn a_binary_has_only_the_features_that_its_rule_needs() {
    for (body, features) in [
        (r#""x""#, "[]"),
        (r#"["decimal/begin", ["+", "x", 1]]"#, r#"["decimal"]"#),
        (r#"["time/add", "x", 1, "days"]"#, r#"["time"]"#),
        (
            r#"["time/add", "x", 1, "days", "x"]"#,
            r#"["time", "zones"]"#,
        ),
        (
            r#"["array/map", "x", "string/normalize"]"#,
            r#"["normalize"]"#,
        ),
    ] {
        let folder = Folder::with(&[("rule.json", &format!(r#"["lambda", ["x"], {body}]"#))]);
        build_with_cargo_script(&folder, "exit 1").fails(1, "cargo could not build");
        let manifest = folder.path(&format!("cache/{}/Cargo.toml", env!("CARGO_PKG_VERSION")));
        let manifest = fs::read_to_string(manifest).unwrap();
        assert!(
            manifest.contains(&format!("features = {features}")),
            "{body}: {manifest}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_missing_tool_is_named_with_its_cure() {
    for (said, advice) in [
        (
            r#"error occurred in cc-rs: failed to find tool "aarch64-linux-gnu-gcc": No such file"#,
            "C compiler for the target (`aarch64-linux-gnu-gcc` was not found); install one",
        ),
        (
            "= help: consider downloading the target with `rustup target add x86_64-pc-windows-gnu`",
            "install it with `rustup target add x86_64-pc-windows-gnu`",
        ),
        (
            "error: linker `link.exe` not found",
            "needs a linker for the target",
        ),
    ] {
        let outcome = build_with_cargo_script(
            &Folder::with(&[("rule.json", IDENTITY)]),
            &format!("echo '{said}' >&2; exit 101"),
        );
        outcome.fails(1, said);
        outcome.fails(1, advice);
    }
}

#[test]
fn a_failed_build_leaves_the_output_alone() {
    let folder = Folder::with(&[
        ("bad.json", r#"["lambda"]"#),
        ("good.json", IDENTITY),
        ("out.bin", "old"),
    ]);
    folder
        .lion(&["build", "bad.json", "-o", "out.bin"], "")
        .fails(1, "bad.json:1:1");
    folder
        .lion(&["build", "good.json", "-o", "good.json"], "")
        .fails(1, "is a file of the rule");
    folder
        .lion(&["build", "good.json", "-o", "no/out"], "")
        .fails(1, "there is no folder");
    folder
        .lion(&["build", "good.json", "--emit-crate", "."], "")
        .fails(1, "overwrites nothing");
    let mut command = lion(&["build", "good.json", "-o", "out.bin"]);
    command
        .current_dir(&folder.0)
        .env("LION_CACHE_DIR", "cache");
    feed(command.env("CARGO", env!("CARGO_BIN_EXE_lion")), "").fails(1, "cargo could not build");
    feed(command.env("CARGO", "no-such-cargo"), "").fails(1, "needs cargo");
    assert_eq!(fs::read_to_string(folder.path("out.bin")).unwrap(), "old");
}

#[test]
fn sources_that_another_build_of_the_command_left_in_the_cache_go() {
    let source = |path: &str| {
        format!(
            "cache/{}/lion/lion-stream/src/{path}",
            env!("CARGO_PKG_VERSION")
        )
    };
    let stale = ["input.rs", "run/mod.rs"].map(source);
    let folder = Folder::with(&[("rule.json", IDENTITY), (&stale[0], ""), (&stale[1], "")]);
    let mut command = lion(&["build", "rule.json", "-o", "out.bin"]);
    command
        .current_dir(&folder.0)
        .env("LION_CACHE_DIR", "cache")
        .env("CARGO", "no-such-cargo");
    feed(&mut command, "").fails(1, "needs cargo");
    assert!(
        folder.path(&source("run.rs")).exists()
            && stale.iter().all(|path| !folder.path(path).exists())
    );
}

#[test]
fn an_emitted_crate_stands_alone_and_follows_its_rule_files() {
    let import = |key: &str| format!(r#"["define", ["pick", "r"], ["object/get", "r", "{key}"]]"#);
    let rule = r#"["begin", ["import", "../lib/pick.json"], ["lambda", ["r"], ["array/make", ["pick", "r"], "n"]]]"#;
    let folder = Folder::with(&[
        ("source/shop/1st rule's.json", rule),
        ("source/lib/pick.json", &import("a")),
    ]);
    folder.build(&[
        "source/shop/1st rule's.json",
        "--emit-crate",
        "emitted",
        "-b",
        "n=7",
    ]);
    fs::remove_dir_all(folder.path("source")).unwrap();
    fs::rename(folder.path("emitted"), folder.path("moved")).unwrap();

    let mut cargo = Command::new(env!("CARGO"));
    // With equal settings, the build script and the program share one build of the dependencies.
    cargo
        .args(["run", "--quiet", "--locked"])
        .current_dir(folder.path("moved"))
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo.env(
        "CARGO_TARGET_DIR",
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted"),
    );
    let record = r#"{"a": 1, "b": 2}"#;
    assert_eq!(feed(&mut cargo, record).quiet(), "[1,7]\n");
    folder.write("moved/rules/lib/pick.json", import("b"));
    assert_eq!(feed(&mut cargo, record).quiet(), "[2,7]\n");
    folder.write("moved/rules/lib/pick.json", r#"["define"]"#);
    feed(&mut cargo, record).fails(101, "pick.json:1:1");
}

#[test]
fn a_binary_compiles_neither_the_checker_nor_the_analysis_of_reads() {
    let folder = Folder::with(&[("rule.json", IDENTITY)]);
    folder.build(&["rule.json", "--emit-crate", "emitted"]);
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["tree", "--quiet", "--edges", "normal", "--prefix", "none"])
        .args(["--format", "{lib} [{f}]"])
        .current_dir(folder.path("emitted"));
    let linked = feed(&mut cargo, "").quiet();
    // The analysis is behind a feature of lion-stream.
    assert!(linked.contains("lion_stream []"), "{linked}");
    assert!(!linked.contains("lion_check"), "{linked}");
    assert!(!linked.contains("lion_compiler"), "{linked}");
}

#[test]
fn a_crate_is_refused_for_an_import_that_cannot_move() {
    let folder = Folder::with(&[("lib.json", r#"["define", "x", 1]"#)]);
    folder.write(
        "rule.json",
        serde_json::json!(["begin", ["import", folder.path("lib.json")], "x"]).to_string(),
    );
    folder
        .lion(&["build", "rule.json", "--emit-crate", "crate"], "")
        .fails(1, "relative paths");
    assert!(!folder.path("crate").exists());
}
