//! Turns a read of a small constant object by a computed key into comparisons, which need no hashing.
//!
//! ```text
//! ["object/get", {"gold": 0.2, "silver": 0.1}, "tier", 0]
//!     →   ["case", "tier", [["gold"], 0.2], [["silver"], 0.1], ["else", 0]]
//! ```

use lion_runtime::builtin::{Reach, Role};
use lion_runtime::tree::{Expr, Kind, Statement, Variables, is_comparable_key};
use lion_runtime::value::{Text, Value};

const MAX_KEYS: usize = 12;

pub(crate) fn unroll(main: &mut Expr, variables: &mut Variables) {
    main.rewrite(&mut |expr| {
        let site = &expr.site;
        let Kind::Apply(builtin, arguments) = &mut expr.kind else {
            return;
        };
        let is_get =
            matches!(builtin.role, Role::Read(Reach::Key)) && builtin.accepts(arguments.len());
        let [table, key, rest @ ..] = arguments.as_mut_slice() else {
            return;
        };
        let Some(entries) = table.as_const().filter(|_| is_get).and_then(few_entries) else {
            return;
        };
        let key_var = variables.temporary();
        let default_var = variables.temporary();
        let default = rest
            .first_mut()
            .map_or_else(|| site.constant(Value::UNDEFINED), Expr::take);
        let found = entries.iter().filter(|(_, found)| !found.is_undefined());
        let clauses = site.clauses_by_key(
            &site.local(key_var),
            found.map(|(key, found)| (key.clone(), site.constant(found.clone()))),
        );
        let before = vec![
            Statement::Let(key_var, key.take()),
            Statement::Let(default_var, default),
            site.check_key(builtin, &site.local(key_var)),
        ];
        *expr = site.cond(clauses, site.local(default_var)).after(before);
    });
}

/// The entries of `table`, if it is an object of few keys that can be compared.
fn few_entries(table: &Value) -> Option<&[(Text, Value)]> {
    let entries = table.as_object()?.entries();
    (entries.len() <= MAX_KEYS && entries.iter().all(|(key, _)| is_comparable_key(key)))
        .then_some(entries)
}
