//! Lets an object pattern stop at the first field that fails, where nothing can tell, and compiles
//! each constant regular expression once.

use super::effects::Effects;
use crate::tree::{Expr, Kind, Variables};
use lion_core::limits::Limits;
use lion_library::{form, regex};

/// Bounds the time and memory that one program's constant patterns take. The rest are compiled as they are met.
const STEPS_TO_COMPILE_ALL: u64 = 5_000_000;

pub(super) fn prepare(main: &mut Expr, variables: &Variables) {
    Limits::new()
        .max_steps(STEPS_TO_COMPILE_ALL)
        .run(|| prepare_all(main, variables));
}

fn prepare_all(main: &mut Expr, variables: &Variables) {
    main.rewrite(&mut |expr| match &mut expr.kind {
        Kind::Pattern(pattern) => {
            pattern.is_lazy = pattern
                .fields
                .iter()
                .all(|(.., test)| Effects::is_simple(test, variables))
        }
        Kind::Apply(builtin, arguments)
            if regex::takes_pattern(builtin) && builtin.accepts(arguments.len()) =>
        {
            let texts: Option<Vec<&str>> = arguments[1..]
                .iter()
                .map(|argument| argument.as_const()?.as_str())
                .collect();
            let Some([pattern, flags @ ..]) = texts.as_deref() else {
                return;
            };
            let flags = flags.first().copied().unwrap_or_default();
            // A bad one is left to fail in its turn, after the text has been checked.
            if regex::compile(builtin, pattern, flags).is_ok() {
                let site = &expr.site;
                let compiled = site.apply(
                    &form::compile_pattern::ENTRY,
                    [site.constant(*pattern), site.constant(flags)],
                );
                arguments.truncate(1);
                arguments.push(site.expr(Kind::Once(Box::new(compiled))));
            }
        }
        _ => {}
    });
}
