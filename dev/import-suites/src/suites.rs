//! Reads the published cases.

use std::path::{Path, PathBuf};
use std::{env, fs};

use lion_import::Dialect;
use serde_json::{Value as Json, json};

type Result<T> = std::result::Result<T, String>;

/// The cases of one source.
pub struct Suite {
    /// Its folder's name.
    pub name: &'static str,
    /// Its cases, but for those that it marks to skip.
    pub cases: Vec<Case>,
}

/// A rule, its data and its published answer.
pub struct Case {
    /// The language of the rule.
    pub dialect: Dialect,
    /// The original rule.
    pub rule: Json,
    /// What it runs on.
    pub data: Json,
    /// Its result, or what it throws.
    pub expected: std::result::Result<Json, Json>,
}

impl Case {
    /// The rule in Lion, or why it is refused.
    pub fn import(&self) -> Result<String> {
        match lion_import::import(&self.rule.to_string(), self.dialect) {
            Ok(imported) => Ok(imported.program),
            Err(report) => Err(report.message),
        }
    }

    /// Whether the benchmark times it: it is JSONLogic that is given data, reads it and has a result.
    pub fn is_timed(&self) -> bool {
        self.dialect == Dialect::JsonLogic
            && self.expected.is_ok()
            && !self.data.is_null()
            && reads_data(&self.rule)
    }
}

fn reads_data(rule: &Json) -> bool {
    const READERS: [&str; 5] = ["var", "val", "exists", "missing", "missing_some"];
    match rule {
        Json::Array(items) => items.iter().any(reads_data),
        Json::Object(members) => members
            .iter()
            .any(|(key, value)| READERS.contains(&key.as_str()) || reads_data(value)),
        _ => false,
    }
}

/// The three suites, from the folder that `LION_SUITES` names.
pub fn all() -> Result<Vec<Suite>> {
    let root = env::var_os("LION_SUITES").map(PathBuf::from);
    let root = root
        .filter(|root| root.is_absolute())
        .ok_or("LION_SUITES must be the absolute path of the suites' folder")?;
    let suite = |name, read: fn(&Path) -> Result<Vec<Case>>| {
        let cases = read(&root.join(name))?;
        if cases.is_empty() {
            return Err(format!("{name} has no cases"));
        }
        Ok(Suite { name, cases })
    };
    Ok(vec![
        suite("jsonlogic-compat", jsonlogic)?,
        suite("certlogic-spec", certlogic)?,
        suite("eu-dcc-rules", eu_rules)?,
    ])
}

fn jsonlogic(folder: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for name in items(&read(&folder.join("index.json"))?)? {
        let name = name.as_str().ok_or("index.json must list file names")?;
        let file = read(&folder.join(name))?;
        // The strings among the cases are comments.
        for case in items(&file)?.iter().filter(|case| !case.is_string()) {
            cases.push(Case {
                dialect: Dialect::JsonLogic,
                rule: case["rule"].clone(),
                data: case["data"].clone(),
                expected: match case.get("error") {
                    Some(error) => Err(error.clone()),
                    None => Ok(case["result"].clone()),
                },
            });
        }
    }
    Ok(cases)
}

fn certlogic(folder: &Path) -> Result<Vec<Case>> {
    let entries = fs::read_dir(folder).map_err(|error| about(folder, error))?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "json"));
    paths.sort();

    let mut cases = Vec::new();
    for path in paths {
        let file = read(&path)?;
        for group in items(&file["cases"])? {
            for assertion in items(&group["assertions"])? {
                let levels = [&file, group, assertion];
                if levels.iter().any(|level| level["directive"] == "skip") {
                    continue;
                }
                let own_rule = assertion.get("certLogicExpression");
                cases.push(Case {
                    dialect: Dialect::CertLogic,
                    rule: own_rule.unwrap_or(&group["certLogicExpression"]).clone(),
                    data: assertion["data"].clone(),
                    expected: Ok(assertion["expected"].clone()),
                });
            }
        }
    }
    Ok(cases)
}

fn eu_rules(folder: &Path) -> Result<Vec<Case>> {
    let value_sets = read(&folder.join("valueSets.json"))?;
    let path = folder.join("rules.jsonl");
    let lines = fs::read_to_string(&path).map_err(|error| about(&path, error))?;
    let mut cases = Vec::new();
    for line in lines.lines() {
        let entry: Json = line.parse().map_err(|error| about(&path, error))?;
        for test in items(&entry["tests"])? {
            let mut external = test["external"].clone();
            if let Some(index) = external["valueSets"].as_u64() {
                external["valueSets"] = value_sets[index as usize].clone();
            }
            cases.push(Case {
                dialect: Dialect::CertLogic,
                rule: entry["rule"].clone(),
                data: json!({"payload": test["payload"], "external": external}),
                expected: Ok(test["expected"].clone()),
            });
        }
    }
    Ok(cases)
}

fn read(path: &Path) -> Result<Json> {
    let text = fs::read_to_string(path).map_err(|error| about(path, error))?;
    text.parse().map_err(|error| about(path, error))
}

fn items(json: &Json) -> Result<&Vec<Json>> {
    json.as_array()
        .ok_or_else(|| format!("expected an array, found {json}"))
}

fn about(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}
