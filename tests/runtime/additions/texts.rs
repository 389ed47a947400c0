//! The builtins that read texts are charged for them.

use lion::{Limit, Limits, Value};
use lion_runtime::library;

use crate::support::{limit, run};

#[test]
fn reading_a_long_text_is_charged() {
    let text = Value::from("1".repeat(1 << 20));
    for name in [
        "string/hash",
        "string/normalize",
        "time/read",
        "version/compare",
        "net/contains?",
    ] {
        let builtin = library::find(name).unwrap();
        if builtin.missing_feature.is_none() {
            let function = run(&format!("{name:?}")).unwrap();
            let arguments = vec![text.clone(); builtin.fewest()];
            let result = Limits::new()
                .max_steps(1000)
                .run(|| function.call(&arguments));
            assert_eq!(limit(result), Some(Limit::Steps), "{name}");
        }
    }
}

#[cfg(feature = "normalize")]
#[test]
fn a_normal_form_that_grows_is_held_to_the_memory_limit() {
    let normalize = run(r#""string/normalize""#).unwrap();
    // One character that stands for a phrase of eighteen.
    let arguments = ["\u{FDFA}".repeat(40_000).into(), "NFKD".into()];
    let result = Limits::new()
        .max_memory(1 << 20)
        .run(|| normalize.call(&arguments));
    assert_eq!(limit(result), Some(Limit::Memory));
}
