//! A builtin gets its checks from its entry: the checker knows none of these by name.

use lion_runtime::builtin::answer::Answer;
use lion_runtime::builtin::parameter::{Argument, Parameter};
use lion_runtime::builtin::{Builtin, Purpose, Reach, Relation, Role};
use lion_runtime::check::{Lint, check};
use lion_runtime::function::Function;
use lion_runtime::lower::Lowered;
use lion_runtime::tree::Kind;
use lion_runtime::value::Value;
use lion_runtime::view::Key;
use lion_runtime::view::List;

use crate::{lowered, reports_against, rule};

const ANY: Parameter = <Value as Argument>::PARAMETER;
const KEY: Parameter = <Key as Argument>::PARAMETER;
const LIST: Parameter = <List<'_> as Argument>::PARAMETER;
const FUNCTION: Parameter = <&Function as Argument>::PARAMETER;

const fn entry(name: &'static str, parameters: &'static [Parameter], role: Role) -> Builtin {
    let outcome = <Value as Answer>::OUTCOME;
    Builtin::new(name, ["", ""], "", parameters, outcome, |_, _| {
        Ok(Value::NULL)
    })
    .with_role(role)
}

static NEW: [Builtin; 5] = [
    entry("new/same?", &[ANY, ANY], Role::Comparison(Relation::Equal)),
    entry("new/fetch", &[ANY, KEY], Role::Read(Reach::Key)),
    entry("new/keep", &[LIST, FUNCTION], Role::Loop(Purpose::Filter)),
    entry("new/arrange", &[LIST, FUNCTION], Role::Sort),
    entry("new/attempt", &[FUNCTION, FUNCTION], Role::Catch),
];

/// `program`, written with single quotes, as if the library had the entries above.
fn with_new_builtins(program: &str) -> Lowered {
    let mut lowered = lowered(program);
    lowered.main.rewrite(&mut |expr| {
        let name = expr.own_global().map(|name| name.text.as_str());
        if let Some(builtin) = NEW.iter().find(|builtin| Some(builtin.name) == name) {
            expr.kind = Kind::Builtin(builtin);
        }
    });
    lowered
}

#[test]
fn a_role_brings_its_warnings() {
    for (body, lint) in [
        ("['new/fetch', 'r', 'ship.city']", Lint::DottedKey),
        ("['new/fetch', 'r', 'name']", Lint::CapturedKey),
        (
            "['new/same?', ['new/fetch', 'r', 'mail'], null]",
            Lint::NullForAbsent,
        ),
        ("['new/arrange', 'r', 'value/compare']", Lint::SortOrder),
        (
            "['new/attempt', ['lambda', [], [1]], 'r']",
            Lint::AlwaysFails,
        ),
    ] {
        let program = with_new_builtins(&format!("['lambda', ['r'], {body}]"));
        let found: Vec<_> = check(&program, &rule())
            .iter()
            .map(|report| report.lint)
            .collect();
        assert_eq!(found, [Some(lint)], "{body}");
    }
}

#[test]
fn a_new_loop_and_a_new_comparison_are_checked_against_data() {
    let schema = "{'type': 'array', 'items': {'properties': {'tier': {'enum': ['gold']}}}}";
    let lints = |tier: &str| -> Vec<_> {
        let kept = "['new/keep', 'all', ['lambda', ['c'], true]]";
        let test =
            format!("['lambda', ['c'], ['new/same?', ['new/fetch', 'c', 'tier'], '{tier}']]");
        let program = with_new_builtins(&format!(
            "['lambda', ['all'], ['new/keep', {kept}, {test}]]"
        ));
        reports_against(schema, &program)
            .iter()
            .map(|report| report.lint)
            .collect()
    };
    assert_eq!(lints("gold"), []);
    assert_eq!(lints("Gold"), [Some(Lint::NeverEqual)]);
}
