//! Values in reports: shortened, and compared part by part.

use lion_runtime::explain::shortened;
use lion_runtime::limits::Limits;
use lion_runtime::value::Value;
use lion_runtime::value::print::describe;
use lion_runtime::view::Ref;

const MAX_DIFFERENCES: usize = 20;

/// The start of `value` as JSON, in bounded time however large it is.
pub(crate) fn brief(value: &Value) -> String {
    match Limits::new().max_steps(10_000).run(|| value.to_json()) {
        Ok(_) => shortened(&format!("{value:?}")),
        Err(_) => describe(Ref::Value(value)),
    }
}

/// A line for each place where the two differ. The order of keys does not count.
pub(crate) fn differences(expected: &Value, actual: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    compare("", Some(expected), Some(actual), &mut lines);
    if lines.len() > MAX_DIFFERENCES {
        let more = lines.drain(MAX_DIFFERENCES..).count();
        lines.push(format!("and {more} more"));
    }
    lines
}

fn compare(path: &str, expected: Option<&Value>, actual: Option<&Value>, lines: &mut Vec<String>) {
    if let (Some(expected), Some(actual)) = (expected, actual) {
        if let (Some(wanted), Some(found)) = (expected.entries(), actual.entries()) {
            for (key, _) in wanted.chain(found.filter(|(key, _)| expected.get(key).is_none())) {
                compare(
                    &format!("{path}.{key}"),
                    expected.get(key),
                    actual.get(key),
                    lines,
                );
            }
            return;
        }
        if let (Some(wanted), Some(found)) = (expected.as_array(), actual.as_array()) {
            for index in 0..wanted.len().max(found.len()) {
                compare(
                    &format!("{path}[{index}]"),
                    wanted.get(index),
                    found.get(index),
                    lines,
                );
            }
            return;
        }
    }
    if expected != actual {
        let [expected, actual] =
            [expected, actual].map(|value| value.map_or_else(|| "nothing".into(), brief));
        let place = if path.is_empty() {
            String::new()
        } else {
            format!("{path}: ")
        };
        lines.push(format!("{place}expected {expected}, got {actual}"));
    }
}
