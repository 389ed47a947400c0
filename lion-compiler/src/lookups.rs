//! Turns a read of a small constant object by a computed key into comparisons, which need no hashing.

use lion_runtime::library::{object, value};
use lion_runtime::tree::{Clause, Expr, Kind, Statement, Variables};
use lion_runtime::value::Value;

const MAX_KEYS: usize = 12;

pub(crate) fn unroll(main: &mut Expr, variables: &mut Variables) {
    main.rewrite(&mut |expr| {
        let (Kind::Apply(builtin, arguments), site) = (&mut expr.kind, &expr.site) else {
            return;
        };
        let [table, key, rest @ ..] = arguments.as_mut_slice() else {
            return;
        };
        let is_get = **builtin == object::get::ENTRY && rest.len() <= 1;
        let Some(entries) = table.as_const().filter(|_| is_get).and_then(few_entries) else {
            return;
        };
        let [key_var, default_var] = [(); 2].map(|()| variables.temporary());
        let default = rest
            .first_mut()
            .map_or_else(|| site.constant(Value::UNDEFINED), Expr::take);
        // Any other key finds nothing or fails, and the builtin knows which.
        let is_text = Clause::new(
            site.apply(&value::is_string::ENTRY, [site.local(key_var)]),
            site.constant(()),
        );
        let check = site.cond(
            [is_text],
            site.apply(builtin, [table.clone(), site.local(key_var)]),
        );
        let clause = |(key, found): (&str, &Value)| {
            let is_key = site.apply(
                &value::equals::ENTRY,
                [site.local(key_var), site.constant(key)],
            );
            Clause::new(is_key, site.constant(found.clone()))
        };
        let clauses: Vec<Clause> = entries
            .into_iter()
            .filter(|(_, found)| !found.is_undefined())
            .map(clause)
            .collect();
        let before = vec![
            Statement::Let(key_var, key.take()),
            Statement::Let(default_var, default),
            Statement::Do(check),
        ];
        *expr = site.cond(clauses, site.local(default_var)).after(before);
    });
}

/// The entries of `table`, if it is an object of few keys, none of which a number stands for.
fn few_entries(table: &Value) -> Option<Vec<(&str, &Value)>> {
    let entries = table
        .entries()
        .filter(|entries| entries.len() <= MAX_KEYS)?;
    entries
        .map(|(key, value)| key.parse::<f64>().is_err().then_some((key, value)))
        .collect()
}
