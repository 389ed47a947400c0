//! Setting, merging and removing keys, in place and unboxed.
//!
//! ```text
//! ["object/set", "sums", "key", ["+", ["object/get", "sums", "key", 0], "net"]]
//!     let sum = match sums.get(&key) { Some(found) => *found, None => 0.0 };
//!     sums.set(&key, sum + net)?;
//! ```
//!
//! With keys that are all constants, a record stays a record. Any other object becomes a `Map`.

use lion_runtime::builtin::{Builtin, Edit, Reach, Role};
use lion_runtime::tree::{Expr, Kind, Site};
use lion_runtime::value::{Text, Value};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;
use super::atom::{Atom, Code};
use super::builtin::ArgumentPlace;
use super::escape::{Target, shape_beside};
use super::shape::{Depth, MAX_FIELDS, Shape};

/// The most keys of a constant object that is copied into a `Map`. A larger one is shared.
const MAX_COPIED_KEYS: usize = 16;

/// One change to an object, whose operands have been checked.
enum Change {
    Set(MapKey, Atom),
    /// A `Record` of any data, and the depth that its values borrow from.
    Merge(TokenStream, Depth),
    Remove(MapKey),
}

enum MapKey {
    Constant(Text),
    /// A variable of type `rt::Key`.
    Computed(TokenStream),
}

impl MapKey {
    /// An expression of type `&str`.
    fn tokens(&self) -> TokenStream {
        match self {
            Self::Computed(name) => quote!(&#name),
            Self::Constant(text) => text.as_str().to_token_stream(),
        }
    }
}

impl Emitter<'_> {
    pub(super) fn edit_object(
        &mut self,
        builtin: &'static Builtin,
        edit: Edit,
        arguments: &[Expr],
        expr: &Expr,
    ) -> Atom {
        let site = &expr.site;
        let first = self.operand(&arguments[0]);
        if !self.may_edit_unboxed(&first) {
            let atoms = self.arguments_after(vec![first], builtin, arguments);
            return self.call_builtin(builtin, atoms, site);
        }
        if let Some(appended) = self.append_to_group(&first, arguments, expr) {
            return appended;
        }
        let rest = self.parts(&arguments[1..]);
        let place = |index: usize| ArgumentPlace {
            builtin,
            index,
            site,
        };
        let owned = first.as_owned();
        let map = owned.filter(|code| matches!(code.shape, Shape::Map(_)));
        let mut changes = match map {
            Some(_) => Vec::new(),
            None => self.entries_of(&first, place(0)),
        };
        for (index, atom) in (1..).zip(&rest) {
            match (edit, index) {
                (Edit::Merge, _) => changes.extend(self.entries_of(atom, place(index))),
                (Edit::Remove, _) => changes.push(Change::Remove(self.key(atom, place(index)))),
                (Edit::Set, 1) => {
                    changes.push(Change::Set(self.key(atom, place(index)), rest[1].clone()));
                }
                (Edit::Set, _) => {}
            }
        }
        match fields_after(&changes).filter(|_| map.is_none()) {
            Some((keys, atoms)) => self.record(&keys, atoms),
            None => self.change_map(map, changes, expr),
        }
    }

    /// Whether editing `object` needs no copy that could make a loop quadratic. The builtins edit
    /// any other object without one.
    fn may_edit_unboxed(&self, object: &Atom) -> bool {
        match object {
            Atom::Never => false,
            Atom::Const(value) => value
                .as_object()
                .is_some_and(|object| object.entries().len() <= MAX_COPIED_KEYS),
            Atom::Code(code) => match code.shape {
                Shape::Map(_) | Shape::Record(_) => code.is_passable(),
                Shape::Ref(_) => self.is_input(object) && !self.options.is_metered,
                _ => false,
            },
        }
    }

    fn key(&mut self, atom: &Atom, place: ArgumentPlace<'_>) -> MapKey {
        if let Atom::Const(value) = atom
            && let Some(text) = value.as_str()
        {
            return MapKey::Constant(text.into());
        }
        MapKey::Computed(self.computed_key(atom, place))
    }

    /// A variable of type `rt::Key` for `atom`, which is an argument that must be a key.
    pub(super) fn computed_key(&mut self, atom: &Atom, place: ArgumentPlace<'_>) -> TokenStream {
        let data = self.borrow(atom);
        self.or_mismatch(&quote!(rt::Key::of(#data)), atom, "key", place)
    }

    /// The changes that set each key of `object`.
    fn entries_of(&mut self, object: &Atom, place: ArgumentPlace<'_>) -> Vec<Change> {
        let set = |key: &Text, value: Atom| Change::Set(MapKey::Constant(key.clone()), value);
        if let Atom::Const(value) = object
            && let Some(constant) = value.as_object()
            && constant.entries().len() <= MAX_COPIED_KEYS
        {
            let entries = constant.entries().iter();
            return entries
                .map(|(key, value)| set(key, Atom::Const(value.clone())))
                .collect();
        }
        if let Atom::Code(code) = object
            && let Shape::Record(fields) = &code.shape
        {
            let fields = self.fields_of(code, fields).into_iter();
            return fields.map(|(key, value)| set(&key, value)).collect();
        }
        let (record, depth) = self.record_of(object, place);
        let record = self.variable("entries", record);
        vec![Change::Merge(quote!(#record), depth)]
    }

    /// Makes `changes` to `map`, which grows in place, or else to an empty one.
    fn change_map(&mut self, map: Option<&Code>, changes: Vec<Change>, expr: &Expr) -> Atom {
        let values = self.items_growing(map, expr);
        let offer = |change: Change| match change {
            Change::Set(key, value) => {
                let value = self.detach_part(value, values.depth);
                Change::Set(key, self.offer(values, value))
            }
            other => other,
        };
        let changes: Vec<Change> = changes.into_iter().map(offer).collect();
        let shape = Shape::map(self.guesses.shape(values));
        let (name, home) = match map {
            Some(map) => self.grown(map, &shape, "map"),
            None => {
                let name = self.tables.name("map");
                let start = self.binding_of(&name, &shape, &quote!(rt::Map::new()));
                self.push(start);
                (name, self.frame.depth)
            }
        };
        for change in changes {
            let call = self.call_for(change, values);
            self.limited(quote!(#name.#call), &expr.site);
        }
        Atom::new(name, shape, home)
    }

    /// The method of `Map` that makes `change`, with its arguments.
    fn call_for(&mut self, change: Change, values: Target) -> TokenStream {
        match change {
            Change::Set(key, value) => {
                let key = key.tokens();
                let shape = self.guesses.shape(values);
                let value = self.convert(value, &shape);
                quote!(set(#key, #value))
            }
            Change::Remove(key) => {
                let key = key.tokens();
                quote!(remove(#key))
            }
            Change::Merge(record, depth) => {
                let (statements, value) = self.block(|this| {
                    let value = Atom::light(quote!(value), Shape::Ref(depth));
                    let value = this.detach_part(value, values.depth);
                    this.store(values, value)
                });
                quote!(merge(#record, |value| { #statements #value }))
            }
        }
    }

    /// `object/get` or `object/has?`, if `object` is a `Map` that can answer without boxing.
    pub(super) fn read_map(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        site: &Site,
    ) -> Option<Atom> {
        let (Kind::Local(var), Role::Read(reach)) = (&arguments.first()?.kind, builtin.role) else {
            return None;
        };
        let map = self.fixed(*var)?;
        let Shape::Map(value) = &map.shape else {
            return None;
        };
        if !(reach == Reach::Presence || (reach == Reach::Key && value.is_copy())) {
            return None;
        }
        let atoms = self.parts(&arguments[1..]);
        let place = ArgumentPlace {
            builtin,
            index: 1,
            site,
        };
        let key = self.key(&atoms[0], place).tokens();
        let tokens = &map.tokens;
        if reach == Reach::Presence {
            return Some(self.test("has", quote!(#tokens.get(#key).is_some())));
        }
        let default = atoms.get(1).cloned();
        let default = default.unwrap_or(Atom::Const(Value::UNDEFINED));
        let default = self.detach(default, self.frame.depth);
        if **value == Shape::Never {
            return Some(default);
        }
        let shape = value.join(&shape_beside(&default, value));
        let found = Atom::new(quote!((*found)), Shape::clone(value), self.frame.depth);
        let is_defined = matches!(**value, Shape::Ref(_) | Shape::Or(..))
            .then(|| quote!(if rt::Data::view(found).kinds() != rt::Kinds::UNDEFINED));
        let found = self.convert(found, &shape);
        let default = self.convert(default, &shape);
        let read =
            quote!(match #tokens.get(#key) { Some(found) #is_defined => #found, _ => #default });
        Some(self.temporary(shape, "found", read))
    }
}

/// The keys and values that `changes` leave in an empty object, if a record can hold them.
fn fields_after(changes: &[Change]) -> Option<(Vec<Text>, Vec<Atom>)> {
    let mut fields: Vec<(Text, Atom)> = Vec::new();
    for change in changes {
        match change {
            Change::Set(MapKey::Constant(key), value) => {
                match fields.iter_mut().find(|(other, _)| other == key) {
                    Some((_, old)) => *old = value.clone(),
                    None => fields.push((key.clone(), value.clone())),
                }
            }
            Change::Remove(MapKey::Constant(key)) => fields.retain(|(other, _)| other != key),
            _ => return None,
        }
    }
    let fits = (1..=MAX_FIELDS).contains(&fields.len());
    fits.then(|| fields.into_iter().unzip())
}
