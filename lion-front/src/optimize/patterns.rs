//! Lets an object pattern stop at the first field that fails, where nothing can tell, and gives
//! each constant regular expression a place to stay once it is compiled.

use super::effects::Effects;
use crate::tree::{Expr, Kind, Variables};
use lion_library::{form, regex};

pub(super) fn prepare(main: &mut Expr, variables: &Variables) {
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
            let site = &expr.site;
            let constant = site.apply(
                &form::compile_pattern::ENTRY,
                [site.constant(*pattern), site.constant(flags)],
            );
            arguments.truncate(1);
            arguments.push(site.expr(Kind::Once(Box::new(constant))));
        }
        _ => {}
    });
}
