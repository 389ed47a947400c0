//! Splits constant keys and paths at build time, so that reading them borrows and parses nothing.
//!
//! ```text
//! ["object/get-path", order, "ship.city"]      order.ship.city
//! ["object/get", order, "note", default]       ["let", [["found", order.note]],
//!                                                ["if", ["value/undefined?", "found"], default, "found"]]
//! ["object/has?", order, "note"]               order matches {"note": anything}
//! ```

use crate::tree::{Clause, Expr, Kind, Path, Pattern, Reading, Site, Statement, Variables};
use lion_core::value::Text;
use lion_core::view::{Ref, path};
use lion_library::{Builtin, Reach, Role, value};

const MAX_KEYS: usize = 16;
/// Each use of a path gets its own copy.
const MAX_BYTES: usize = 512;

pub(super) fn split_constant_paths(main: &mut Expr, variables: &mut Variables) {
    main.rewrite(&mut |expr| {
        if let Kind::Apply(builtin, arguments) = &mut expr.kind
            && let Role::Read(reach) = builtin.role
            && builtin.accepts(arguments.len())
        {
            let mut splitter = Splitter {
                builtin,
                site: &expr.site,
                statements: Vec::new(),
                variables,
            };
            if let Some(read) = splitter.split(reach, arguments) {
                *expr = read.after(splitter.statements);
            }
        }
    });
}

/// Rewrites one call of `builtin`.
struct Splitter<'a> {
    builtin: &'static Builtin,
    site: &'a Site,
    /// What runs before the result.
    statements: Vec<Statement>,
    variables: &'a mut Variables,
}

impl Splitter<'_> {
    fn split(&mut self, reach: Reach, arguments: &mut [Expr]) -> Option<Expr> {
        let [target, key, rest @ ..] = arguments else {
            return None;
        };
        let key = Ref::Value(key.as_const()?);
        Some(match (reach, rest) {
            (Reach::Key, []) => self.read(vec![key.as_key()?], target.take(), Reading::Get),
            (Reach::Key, [default]) => self.key_or(key.as_key()?, target.take(), default.take()),
            (Reach::Path, []) => {
                let text = key.as_str()?;
                self.read(keys(text)?, target.take(), Reading::GetPath(text.into()))
            }
            (Reach::Path, [default]) => {
                let text = key.as_str()?;
                self.path_or(keys(text)?, text, target.take(), default.take())
            }
            (Reach::Target, []) => {
                self.read(vec![key.as_str()?.into()], target.take(), Reading::Target)
            }
            (Reach::Presence, []) => {
                let key = key.as_str().filter(|key| !path::is_array_key(key))?;
                self.has(key.into(), target.take())
            }
            _ => return None,
        })
    }

    fn read(&self, keys: Vec<Text>, target: Expr, reading: Reading) -> Expr {
        self.site.expr(Kind::Path(Box::new(Path {
            target,
            keys,
            reading,
        })))
    }

    /// Evaluates `value` now, and gives what reads it later.
    fn named(&mut self, value: Expr) -> Expr {
        if value.as_const().is_some() {
            return value;
        }
        let var = self.variables.temporary();
        self.statements.push(Statement::Let(var, value));
        self.site.local(var)
    }

    fn unless_undefined(&mut self, read: Expr, otherwise: Expr) -> Expr {
        let found = self.named(read);
        let is_undefined = self
            .site
            .apply(&value::is_undefined::ENTRY, [found.clone()]);
        self.site
            .cond([Clause::new(is_undefined, otherwise)], found)
    }

    /// The default is an argument, so it is evaluated before the read even if it is not needed.
    fn key_or(&mut self, key: Text, mut target: Expr, default: Expr) -> Expr {
        if default.as_const().is_none() {
            target = self.named(target);
        }
        let default = self.named(default);
        self.unless_undefined(self.read(vec![key], target, Reading::Get), default)
    }

    /// Takes what is plainly there, and leaves the rest to the builtin.
    fn path_or(&mut self, keys: Vec<Text>, text: &str, target: Expr, default: Expr) -> Expr {
        let target = self.named(target);
        let arguments = [
            target.clone(),
            self.site.constant(text),
            self.named(default),
        ];
        let call = self.site.apply(self.builtin, arguments);
        self.unless_undefined(self.read(keys, target, Reading::Peek), call)
    }

    /// Tests for `key` as a pattern does, and leaves only the failure to the builtin.
    fn has(&mut self, key: Text, target: Expr) -> Expr {
        let site = self.site;
        let target = self.named(target);
        let field = (key.clone(), self.variables.temporary(), site.constant(true));
        let has = site.expr(Kind::Pattern(Box::new(Pattern {
            target: target.clone(),
            fields: vec![field],
            is_lazy: true,
        })));
        let is_container = site.apply(&value::is_object::ENTRY, [target.clone()]);
        let clauses = [
            Clause::new(has, site.constant(true)),
            Clause::new(is_container, site.constant(false)),
        ];
        site.cond(
            clauses,
            site.apply(self.builtin, [target, site.constant(key)]),
        )
    }
}

fn keys(text: &str) -> Option<Vec<Text>> {
    let is_short = text.len() <= MAX_BYTES && path::split(text).nth(MAX_KEYS).is_none();
    is_short.then(|| path::split(text).collect())
}
