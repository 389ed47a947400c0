use std::fs;
use std::path::PathBuf;

/// The array, string, object and aggregate builtins of version 0.1.
const BUILTINS: [(&str, &str); 4] = [
    (
        "array",
        "make head tail length concat includes? indexOf at slice reverse range zip map flat-map \
         filter reduce some? every? find sort",
    ),
    (
        "string",
        "equals? lessThan greaterThan lessThanOrEqualTo greaterThanOrEqualTo length concat \
         startsWith endsWith includes indexOf join split chars slice trim toLowerCase toUpperCase \
         replaceAll padStart padEnd matches? match matchAll",
    ),
    (
        "object",
        "get get-path has? keys values entries fromEntries set remove merge json-stringify \
         json-parse new get-method call-method get-method-path call-method-path",
    ),
    ("aggregate", "count sum mean min max unique"),
];

fn rule_files() -> Vec<PathBuf> {
    let entries = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/rules")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn every_side_gives_the_hand_written_answers() {
    let cases = crate::cases(&|_| true, 40);
    let wrong: Vec<String> = cases.iter().filter_map(|case| case.check().err()).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_inputs_lead_each_rule_to_different_answers() {
    for case in crate::everyday::cases(&|_| true, 40) {
        let answers = &case.sides[0].answers;
        let varies = answers.iter().any(|answer| *answer != answers[0]);
        assert!(varies, "{} always gives {}", case.name, answers[0]);
    }
}

#[test]
#[cfg(every_rule)]
fn every_rule_file_is_measured() {
    let is_file = |name: &str| ![crate::service::PLAIN, crate::service::FOREIGN].contains(&name);
    assert_eq!(crate::cases(&is_file, 1).len(), rule_files().len());
}

#[test]
fn the_rules_use_every_builtin_on_collections_and_text() {
    let files = rule_files();
    let text: String = files
        .iter()
        .map(|file| fs::read_to_string(file).unwrap())
        .collect();
    for (namespace, names) in BUILTINS {
        for name in names.split_whitespace() {
            let call = format!("[\"{namespace}/{name}\"");
            assert!(text.contains(&call), "no rule calls {namespace}/{name}");
        }
    }
}

#[test]
fn the_rules_have_no_warnings() {
    let check = |file| lion::Loader::new().check_file(file, &lion::Env::new());
    let found: Vec<_> = rule_files().into_iter().flat_map(check).collect();
    assert!(found.is_empty(), "{found:#?}");
}
