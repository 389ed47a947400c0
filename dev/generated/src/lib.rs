//! What the generated tests share.

pub mod emitted;

use lion::{Env, Error, Program, Value};
pub use lion_differential::{Outcome, run_unoptimized};

/// A conformance case, and what the plain interpreter makes of it.
pub struct Case {
    case: Value,
    program: String,
    reference: Outcome,
}

impl Case {
    /// Reads one line of a conformance file, and checks the plain interpreter against it.
    pub fn new(line: &str) -> Self {
        let case: Value = line.parse().unwrap();
        let program = case.get("program").unwrap().to_string();
        let reference = Outcome::of(|| run_unoptimized(&program, &environment(&case)));
        match case.get("result") {
            Some(result) => assert_eq!(reference.result, Ok(result.to_string())),
            None => assert!(
                reference.result.is_err(),
                "it must fail, but gives {reference:?}"
            ),
        }
        if let Some(failure) = case.get("failure") {
            assert_eq!(
                format!("{:?}", reference.result.as_ref().unwrap_err().0).to_lowercase(),
                failure.as_str().unwrap()
            );
        }
        if case.get("result").is_some() || case.get("logs").is_some() {
            assert_eq!(
                reference.logs,
                case.get("logs")
                    .map_or(Ok(Vec::new()), Value::to::<Vec<String>>)
                    .unwrap()
            );
        }
        Self {
            case,
            program,
            reference,
        }
    }

    /// The value that the case binds to `name`.
    pub fn binding(&self, name: &str) -> &Value {
        self.case
            .get("bindings")
            .and_then(|bindings| bindings.get(name))
            .unwrap()
    }

    /// Checks the case as a `Program`.
    pub fn interpreted(&self) {
        self.compiled("a program", |env| Program::parse(&self.program)?.run(env));
    }

    /// Checks one way of running the case.
    pub fn compiled(&self, way: &str, run: impl FnOnce(&Env) -> Result<Value, Error>) {
        assert_eq!(
            Outcome::of(|| run(&environment(&self.case))),
            self.reference,
            "as {way}"
        );
    }

    /// Checks that a case which does not build is one that must fail.
    pub fn refused(&self) {
        assert!(
            self.case.get("fails").is_some(),
            "the checker refuses a program that has a result"
        );
    }
}

fn environment(case: &Value) -> Env {
    let env = Env::new();
    case.get("bindings")
        .and_then(Value::entries)
        .into_iter()
        .flatten()
        .for_each(|(name, value)| env.set(name, value));
    env
}
