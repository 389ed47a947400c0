//! `["get", "order.ship.city", default?]`.
//!
//! ```text
//! ["get", "order.ship.city"]            ["object/get-path", order, "ship.city"]
//! ["get", "order.ship.city", default]   ["let", [["found", what is there, or undefined]],
//!                                         ["if", ["value/missing?", "found"], default, "found"]]
//! ```

use super::{Boundness, ShortCall, evaluated, is_text};
use crate::lower::Lowerer;
use crate::syntax::Syntax;
use crate::tree::{Clause, Expr, Kind, Name, Site, Statement, Variables};
use lion_core::value::{Text, Value};
use lion_library::{object, short, value};

impl Lowerer<'_> {
    /// The name that a path starts from and the path itself, if `parts` are those of a `get`.
    pub(super) fn path_parts(&self, parts: &[Syntax], given: usize) -> Option<Vec<Expr>> {
        let written = parts.first().filter(|_| given <= 2)?;
        let path = written.as_text()?;
        let first = path
            .split_once('.')
            .map_or(path.as_str(), |(first, _)| first);
        let site = self.site(written.span);
        let root = site.expr(self.resolve_part(&Text::new(first), path));
        Some(vec![root, site.constant(path.clone())])
    }
}

pub(super) struct Get {
    root: Expr,
    /// The keys after the root, joined by dots.
    keys: Option<Text>,
    /// The root, if it is all of the path and may turn out to be unbound.
    doubtful: Option<Name>,
}

impl Get {
    /// The path that a mark holds.
    pub(super) fn of(marked: &[Expr], binding: &dyn Fn(&Name) -> Boundness) -> Option<Self> {
        let [root, path] = marked else { return None };
        let path = path.as_const()?.as_str()?;
        let keys = path.split_once('.').map(|(_, keys)| Text::new(keys));
        let doubtful = root
            .own_global()
            .filter(|name| keys.is_none() && binding(name) != Boundness::Bound);
        Some(Self {
            doubtful: doubtful.cloned(),
            root: root.clone(),
            keys,
        })
    }

    pub(super) fn rewrite(&self, mut call: ShortCall, variables: &mut Variables) -> Expr {
        let mut arguments = std::mem::take(&mut call.arguments).into_iter();
        let as_argument = arguments.next();
        let default = arguments.next();
        let as_argument = as_argument.filter(|_| call.may_be_bound);
        let site = &call.site;
        match (as_argument, default) {
            (None, None) => self.required(site),
            (None, Some(default)) => {
                let found = self.optional(site, variables);
                or_else(site, found, default, variables)
            }
            (Some(path), None) => {
                let mut before = Vec::new();
                let head = evaluated(call.head.clone(), &mut before, variables);
                let bound = site.call(head.clone(), [path]);
                call.choose(&head, self.required(site), bound).after(before)
            }
            (Some(path), Some(default)) => self.or_call(&call, path, default, variables),
        }
    }

    /// With a default, where `get` may be bound. Both meanings share the one `default`: a call
    /// finds nothing, and so evaluates it too.
    fn or_call(
        &self,
        call: &ShortCall,
        path: Expr,
        default: Expr,
        variables: &mut Variables,
    ) -> Expr {
        let site = &call.site;
        let mut before = Vec::new();
        let head = evaluated(call.head.clone(), &mut before, variables);
        let found = call.choose(&head, self.optional(site, variables), undefined(site));

        let mut operands = Vec::new();
        let path = call.choose(&head, undefined(site), path);
        let path = evaluated(path, &mut operands, variables);
        let default = evaluated(default, &mut operands, variables);
        let bound = site.call(head.clone(), [path, default.clone()]);
        let otherwise = call.choose(&head, default, bound).after(operands);
        or_else(site, found, otherwise, variables).after(before)
    }

    /// What is at the path. It fails if a part is missing.
    fn required(&self, site: &Site) -> Expr {
        match (&self.keys, &self.doubtful) {
            (Some(keys), _) => {
                let keys = self.root.site.constant(keys.clone());
                site.apply(&object::get_path::ENTRY, [self.root.clone(), keys])
            }
            (None, Some(name)) => {
                let text = site.constant(name.text.clone());
                self.root_or(name, site.apply(&short::unbound::ENTRY, [text]))
            }
            (None, None) => self.root.clone(),
        }
    }

    /// What is at the path, or `undefined` if a part is missing.
    fn optional(&self, site: &Site, variables: &mut Variables) -> Expr {
        if let Some(name) = &self.doubtful {
            return self.root_or(name, undefined(site));
        }
        let mut statements = Vec::new();
        let mut found = self.root.clone();
        for key in self.keys.iter().flat_map(|keys| keys.split('.')) {
            let parent = evaluated(found, &mut statements, variables);
            let has_keys = site.apply(&value::is_object::ENTRY, [parent.clone()]);
            let read = site.apply(&object::get::ENTRY, [parent, site.constant(key)]);
            found = site.cond([Clause::new(has_keys, read)], undefined(site));
        }
        found.after(statements)
    }

    /// The root if something binds its `name`, else `otherwise`.
    fn root_or(&self, name: &Name, otherwise: Expr) -> Expr {
        let site = &self.root.site;
        let required = vec![Statement::Do(site.expr(Kind::Require(name.clone())))];
        let is_bound = site.expr(Kind::Attempt(Box::new(site.constant(true).after(required))));
        // Only a value that is the name's own text leaves any doubt.
        let doubted = site.cond([Clause::new(is_bound, self.root.clone())], otherwise);
        let is_own_text = is_text(self.root.clone(), &name.text);
        site.cond([Clause::new(is_own_text, doubted)], self.root.clone())
    }
}

fn undefined(site: &Site) -> Expr {
    site.constant(Value::UNDEFINED)
}

fn or_else(site: &Site, found: Expr, default: Expr, variables: &mut Variables) -> Expr {
    let mut statements = Vec::new();
    let found = evaluated(found, &mut statements, variables);
    let is_missing = site.apply(&value::is_missing::ENTRY, [found.clone()]);
    site.cond([Clause::new(is_missing, default)], found)
        .after(statements)
}
