//! Splits constant keys and paths at build time, so that reading them borrows and parses nothing.

use crate::tree::{Clause, Expr, Kind, Path, Pattern, Reading, Site, Statement, Variables};
use lion_core::value::Text;
use lion_core::view::{Ref, path};
use lion_library::{form, object, value};

const MAX_KEYS: usize = 16;
/// Each use of a path gets its own copy.
const MAX_BYTES: usize = 512;

pub(super) fn split_constant_paths(main: &mut Expr, variables: &mut Variables) {
    main.rewrite(&mut |expr| {
        let Kind::Apply(builtin, arguments) = &mut expr.kind else {
            return;
        };
        let [target, key, rest @ ..] = arguments.as_mut_slice() else {
            return;
        };
        let Some(key) = key.as_const() else { return };
        let site = &expr.site;
        if **builtin == object::get_path::ENTRY
            && let (Some(text), []) = (key.as_str(), &rest)
            && text.len() <= MAX_BYTES
            && path::split(text).nth(MAX_KEYS).is_none()
        {
            *expr = read(
                site,
                target.take(),
                path::split(text).collect(),
                Reading::GetPath(Text::new(text)),
            );
        } else if **builtin == object::get::ENTRY
            && let Some(key) = Ref::Value(key).as_key()
        {
            *expr = match rest {
                [] => read(site, target.take(), vec![key.0], Reading::Get),
                [default] => read_or(site, target.take(), key.0, default.take(), variables),
                _ => return,
            };
        } else if **builtin == form::member::ENTRY
            && let Some(key) = key.as_str()
        {
            *expr = read(site, target.take(), vec![Text::new(key)], Reading::Target);
        } else if **builtin == object::has::ENTRY
            && let (Some(key), []) = (key.as_str().filter(|key| !path::is_array_key(key)), &rest)
        {
            *expr = has(site, target.take(), Text::new(key), variables);
        }
    });
}

fn read(site: &Site, target: Expr, keys: Vec<Text>, reading: Reading) -> Expr {
    site.expr(Kind::Path(Box::new(Path {
        target,
        keys,
        reading,
    })))
}

/// The default is an argument, so it is evaluated before the read even if it is not needed.
fn read_or(site: &Site, target: Expr, key: Text, default: Expr, variables: &mut Variables) -> Expr {
    let mut statements = Vec::new();
    let mut named = |value: Expr| {
        let var = variables.temporary();
        statements.push(Statement::Let(var, value));
        site.local(var)
    };
    let (target, default) = if default.as_const().is_some() {
        (target, default)
    } else {
        (named(target), named(default))
    };
    let found = named(read(site, target, vec![key], Reading::Get));
    site.cond(
        [Clause::new(
            site.apply(&value::is_undefined::ENTRY, [found.clone()]),
            default,
        )],
        found,
    )
    .after(statements)
}

/// Tests for `key` as a pattern does, and leaves only the failure to the builtin.
fn has(site: &Site, target: Expr, key: Text, variables: &mut Variables) -> Expr {
    let var = variables.temporary();
    let fields = vec![(key.clone(), variables.temporary(), site.constant(true))];
    let has = site.expr(Kind::Pattern(Box::new(Pattern {
        target: site.local(var),
        fields,
        is_lazy: true,
    })));
    let is_container = site.apply(&value::is_object::ENTRY, [site.local(var)]);
    let clauses = [
        Clause::new(has, site.constant(true)),
        Clause::new(is_container, site.constant(false)),
    ];
    let failure = site.apply(&object::has::ENTRY, [site.local(var), site.constant(key)]);
    site.cond(clauses, failure)
        .after(vec![Statement::Let(var, target)])
}
