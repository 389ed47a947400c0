//! Appending to a list that is a value of a `Map`, without taking it out.
//!
//! ```text
//! ["object/set", "groups", "key", ["array/concat", ["object/get", "groups", "key", []], ["array/make", "sku"]]]
//!     groups.entry(&key)?.push(sku)?;
//! ```

use lion_runtime::builtin::{Builtin, Edit, Reach, Role};
use lion_runtime::tree::{Expr, Kind, Var};
use lion_runtime::value::{Kinds, Value};
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::builtin::ArgumentPlace;
use super::collect::{Collector, Sink};
use super::expr::Want;
use super::loops::Stage;
use super::shape::Shape;

/// The parts of an `object/set` that extends the list under its own key.
struct Append<'e> {
    /// The key, as an argument of `object/get`.
    key: (&'e Expr, ArgumentPlace<'e>),
    /// Whether a missing key gives an empty list, and not an error.
    may_be_new: bool,
    concat: (&'static Builtin, &'e Expr),
    more: &'e [Expr],
}

/// An array that is appended.
enum Addition {
    /// One that is written out, and so need not be made.
    Items(Vec<Atom>),
    List(Atom),
}

impl Emitter<'_> {
    /// The whole of `expr`, if it appends to a list in `map`, the first of its `arguments`.
    pub(super) fn append_to_group(
        &mut self,
        map: &Atom,
        arguments: &[Expr],
        expr: &Expr,
    ) -> Option<Atom> {
        let append = self.as_append(arguments, expr)?;
        let (builtin, concat) = append.concat;
        let map = map.as_owned()?;
        let lists = Shape::map(Shape::list(Shape::Never));
        let Shape::Map(list) = map.shape.join(&lists) else {
            return None;
        };
        let Shape::List(item) = &*list else {
            return None;
        };
        let items = self.items_within(map, concat);
        self.guesses.widen(items.guess, item);
        let list = Shape::list(self.guesses.shape(items));
        let shape = Shape::map(list.clone());
        if shape != Shape::Map(list.into()) {
            return None;
        }

        let (key, key_place) = append.key;
        let key = self.operand(key);
        let key = self.computed_key(&key, key_place);
        let more: Vec<Addition> = append.more.iter().map(|list| self.addition(list)).collect();
        let (name, home) = self.grown(map, &shape, "groups");
        let place = |index: usize| ArgumentPlace {
            builtin,
            index,
            site: &concat.site,
        };
        let group = if append.may_be_new {
            let site = self.site(&expr.site);
            quote!(#site.at(#name.entry(&#key))?)
        } else {
            let missing = Atom::Const(Value::UNDEFINED);
            self.or_mismatch(&quote!(#name.get_mut(&#key)), &missing, "group", place(0))
        };
        let collector = Collector {
            name: self.variable("group", group),
            sink: Sink::Items(items),
            site: &concat.site,
        };
        let stages = [Stage::Collect(collector)];
        for (index, addition) in (1..).zip(more) {
            match addition {
                Addition::Items(items) => {
                    items.into_iter().for_each(|item| self.feed(&stages, item))
                }
                Addition::List(list) => {
                    let source = self.source_of(&list, place(index));
                    self.feed_from(&source, &stages, &concat.site, None);
                }
            }
        }
        Some(Atom::new(name, shape, home))
    }

    fn addition(&mut self, list: &Expr) -> Addition {
        match &list.kind {
            Kind::Apply(builtin, items) if matches!(builtin.role, Role::MakeArray) => {
                Addition::Items(self.parts(items))
            }
            _ => Addition::List(self.expr(list, Want::Any)),
        }
    }

    fn as_append<'e>(&self, arguments: &'e [Expr], expr: &Expr) -> Option<Append<'e>> {
        let (Kind::Apply(set, _), [map, key, value]) = (&expr.kind, arguments) else {
            return None;
        };
        let Kind::Apply(concat, lists) = &value.kind else {
            return None;
        };
        let (old, more) = lists.split_first()?;
        let Kind::Apply(get, read) = &old.kind else {
            return None;
        };
        let [read_map, read_key, default @ ..] = read.as_slice() else {
            return None;
        };
        let may_be_new = match default {
            [] => false,
            [default] if default.as_const()?.as_array()?.is_empty() => true,
            _ => return None,
        };
        let map = variable(map)?;
        let key = variable(key)?;
        let is_append = matches!(set.role, Role::Edit(Edit::Set))
            && matches!(concat.role, Role::Concat)
            && concat.outcome.kinds == Kinds::ARRAY
            && matches!(get.role, Role::Read(Reach::Key))
            && variable(read_map) == Some(map)
            && variable(read_key) == Some(key)
            && !self.variables[key].is_assigned
            && !more.is_empty()
            && !more.iter().any(|list| self.may_use(list, map));
        let key_place = ArgumentPlace {
            builtin: get,
            index: 1,
            site: &old.site,
        };
        is_append.then_some(Append {
            key: (read_key, key_place),
            may_be_new,
            concat: (concat, value),
            more,
        })
    }
}

fn variable(expr: &Expr) -> Option<Var> {
    match expr.kind {
        Kind::Local(var) | Kind::Move(var) => Some(var),
        _ => None,
    }
}
