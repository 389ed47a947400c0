//! Reading a table by comparing a computed key with each of its keys.

use lion_core::value::{Object, Text};
use lion_library::{Builtin, value};

use super::{Clause, Expr, Site, Statement};

/// Whether only a string can stand for `key`. A number stands for its digits.
pub fn is_comparable_key(key: &str) -> bool {
    key.parse::<f64>().is_err()
}

impl Site {
    /// For each entry, a clause that gives its value if the atom `key` is its key.
    pub fn clauses_by_key(
        &self,
        key: &Expr,
        entries: impl Iterator<Item = (Text, Expr)>,
    ) -> Vec<Clause> {
        let is_key =
            |own: Text| self.apply(&value::equals::ENTRY, [key.clone(), self.constant(own)]);
        entries
            .map(|(own, value)| Clause::new(is_key(own), value))
            .collect()
    }

    /// Fails as the builtin `get` would, if the atom `key` is of no type that a key can have.
    pub fn check_key(&self, get: &'static Builtin, key: &Expr) -> Statement {
        let is_text = Clause::new(
            self.apply(&value::is_string::ENTRY, [key.clone()]),
            self.constant(()),
        );
        Statement::Do(self.cond(
            [is_text],
            self.apply(get, [self.constant(Object::EMPTY), key.clone()]),
        ))
    }
}
