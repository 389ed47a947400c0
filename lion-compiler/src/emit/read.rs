//! Reading fields, patterns and globals, in place.

use lion_runtime::builtin::{Relation, Role};
use lion_runtime::tree::{Expr, Kind, Path, Pattern, Reading, Site, Var};
use lion_runtime::value::{Kinds, Text, Value};
use lion_runtime::view::path::is_array_key;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::block::connected;
use super::expr::Want;
use super::routes::{LastStep, RouteIndex};
use super::scope::RustBinding;
use super::shape::{CALLER, Depth, FLEETING, Shape};
use super::{Emitter, address};

/// A field that is read ahead of its uses, into a Rust variable of type `Option<Ref>`.
pub(super) struct Ahead {
    route: RouteIndex,
    name: Ident,
    /// The address of the expression before which it is read.
    before: usize,
    /// What it borrows from, once it has been read.
    depth: Option<Depth>,
}

impl Emitter<'_> {
    /// Reads what is due before `expr`, and gives how many fields stay known after it.
    pub(super) fn read_ahead(&mut self, expr: &Expr) -> usize {
        let known = self.frame.ahead.len();
        for place in 0..known {
            let Ahead { route, before, .. } = self.frame.ahead[place];
            if before == address(expr)
                && let Some((found, depth)) = self.peek(route)
            {
                let name = self.frame.ahead[place].name.clone();
                self.frame.ahead[place].depth = Some(depth);
                self.push(quote!(#name = #found;));
            }
        }
        for (route, before) in self.routes.plan(expr).to_vec() {
            let LastStep::Key(_, key) = &self.routes.steps[route] else {
                continue;
            };
            if self.ahead(route).is_some() {
                continue;
            }
            let name = self.tables.name(&format!("known {key}"));
            let depth = if before == address(expr) {
                let Some((found, depth)) = self.peek(route) else {
                    continue;
                };
                self.push(quote!(let #name = #found;));
                Some(depth)
            } else {
                self.push(quote!(let mut #name = None::<Ref<'_>>;));
                None
            };
            self.frame.ahead.push(Ahead {
                route,
                name,
                before,
                depth,
            });
        }
        known
    }

    fn ahead(&self, route: RouteIndex) -> Option<(&Ident, Depth)> {
        self.frame
            .ahead
            .iter()
            .find_map(|ahead| Some((&ahead.name, ahead.depth.filter(|_| ahead.route == route)?)))
    }

    /// Whether the value of `route` is unpacked where it is bound, so that its tests are quicker.
    pub(super) fn unpacks(&self, route: RouteIndex) -> bool {
        !self.is_large && self.routes.is_often_compared(route)
    }

    /// An `Option<Ref>` for `route` that runs no host code, if its root stays put and is data.
    fn peek(&mut self, route: RouteIndex) -> Option<(TokenStream, Depth)> {
        if let Some((name, depth)) = self.ahead(route) {
            return Some((quote!(#name), depth));
        }
        match self.routes.steps[route].clone() {
            LastStep::Key(parent, key) => {
                let (parent, depth) = self.peek(parent)?;
                let key = self.tables.key(&key);
                let unpack = self.unpacks(route).then(|| quote!(.map(Ref::unpacked)));
                Some((quote!(#parent.plain_member(#key) #unpack), depth))
            }
            LastStep::Root(var) => {
                let RustBinding::Fixed(_) = self.binding(var) else {
                    return None;
                };
                let root = self.read(var, &Site::NONE);
                let is_data = matches!(root.shape(), Shape::Ref(_) | Shape::Value);
                (is_data && root.depth() != FLEETING).then(|| (self.borrow(&root), root.depth()))
            }
        }
    }

    /// An `Option<Ref>` for what is under `keys` of `target`, and the depth that it borrows from.
    fn lookup(
        &mut self,
        target: &Atom,
        keys: &[Text],
        route: Option<RouteIndex>,
        reading: &Reading,
    ) -> (TokenStream, Depth) {
        let spare = self.spare();
        let mut found = self.borrow(target);
        let mut depth = target.depth().max(CALLER);
        let mut rest = keys;
        let prefixes = route
            .into_iter()
            .flat_map(|route| self.routes.prefixes(route))
            .take(keys.len());
        let longest = prefixes.enumerate().find_map(|(left, prefix)| {
            self.ahead(prefix)
                .map(|(name, depth)| (keys.len() - left, name.clone(), depth))
        });
        if let Some((length, known, known_depth)) = longest {
            let covered: Vec<Ident> = keys[..length]
                .iter()
                .map(|key| self.tables.key(key))
                .collect();
            found = quote!(#known.or_read(#found, &[#(#covered),*], #spare));
            depth = depth.max(known_depth);
            rest = &keys[length..];
        }
        for key in rest {
            let constant = self.tables.key(key);
            let parent = self.receiver(&found);
            found = match reading {
                Reading::Peek if is_array_key(key) => quote!(#found.peek(#constant, #spare)),
                Reading::Peek => quote!(#found.peek_member(#constant, #spare)),
                _ if is_array_key(key) && *reading != Reading::Members => {
                    quote!(#parent.field(#constant, #spare))
                }
                _ => quote!(#parent.member(#constant, #spare)),
            };
        }
        (found, depth)
    }

    /// The field `key` of `target`, if that is a record or a pair that has it.
    fn known_field(&mut self, target: &Atom, key: &Text, reading: &Reading) -> Option<Atom> {
        let Atom::Code(code) = target else {
            return None;
        };
        if let (Shape::Pair(depth), Reading::Get | Reading::GetPath(_) | Reading::Peek) =
            (&code.shape, reading)
        {
            let index = ["0", "1"].iter().position(|index| *index == key.as_str())?;
            let pair = &code.tokens;
            let index = Literal::usize_unsuffixed(index);
            return Some(self.temporary(Shape::Ref(*depth), "item", quote!(#pair[#index])));
        }
        let Shape::Record(fields) = &code.shape else {
            return None;
        };
        let place = fields.iter().position(|(other, _)| other == key)?;
        let name = &self.tables.record(fields).fields[place];
        let record = &code.tokens;
        Some(code.part(quote!(#record.#name), &fields[place].1))
    }

    pub(super) fn path(&mut self, path: &Path, expr: &Expr) -> Atom {
        let whole = self.operand(&path.target);
        let mut target = whole.clone();
        let mut keys = path.keys.as_slice();
        while let Some((key, rest)) = keys.split_first()
            && let Some(field) = self.known_field(&target, key, &path.reading)
        {
            target = field;
            keys = rest;
        }
        let Some(last) = keys.last() else {
            return target;
        };
        let name = self.tables.name(last);
        let (found, depth) = self.lookup(&target, keys, self.routes.of_read(expr), &path.reading);
        let whole = self.borrow(&whole);
        let site = &expr.site;
        let (found, fail) = match &path.reading {
            Reading::Members | Reading::Peek => (found, None),
            Reading::GetPath(text) => {
                let text = text.as_str();
                (
                    found,
                    Some(self.fail_at(site, |site| quote!(#site.no_path(#whole, #text)))),
                )
            }
            Reading::Target => {
                let key = last.as_str();
                (
                    found,
                    Some(self.fail_at(site, |site| quote!(#site.no_key(#key)))),
                )
            }
            Reading::Get => {
                let found = self.receiver(&found);
                (
                    quote!(#found.or_undefined(#whole)),
                    Some(self.fail_at(site, |site| quote!(#site.no_keys(#whole)))),
                )
            }
        };
        self.push(match fail {
            Some(fail) => quote!(let Some(#name) = #found else { #fail };),
            None => quote!(let #name = #found.unwrap_or(Ref::Undefined);),
        });
        Atom::light(name, Shape::Ref(depth))
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Atom {
        let target = self.operand(&pattern.target);
        if pattern.fields.is_empty() {
            let target = self.borrow(&target);
            return self.test("matches", quote!(#target.kinds() == rt::Kinds::OBJECT));
        }
        if let (true, [(key, var, test)]) = (pattern.is_lazy, pattern.fields.as_slice())
            && refuses_undefined(test, *var)
        {
            self.pattern_field(&target, key, *var, None);
            return self.expr(test, Want::Truth);
        }
        if pattern.is_lazy {
            let fields = pattern
                .fields
                .iter()
                .map(|field| self.field_tests(&target, std::slice::from_ref(field), true));
            let all = connected(fields.collect(), true);
            return self.test("matches", all);
        }
        let all = self.field_tests(&target, &pattern.fields, false);
        self.test("matches", all)
    }

    /// Binds `var` to the field `key` of `target`. If that is missing, the code leaves the block
    /// `label` with `false`, or without one goes on with `undefined`.
    fn pattern_field(&mut self, target: &Atom, key: &Text, var: Var, label: Option<&TokenStream>) {
        let name = self.tables.name(key);
        let route = self.routes.of_field(var);
        let (found, depth) =
            self.lookup(target, std::slice::from_ref(key), route, &Reading::Members);
        self.push(match label {
            Some(label) => quote!(let Some(#name) = #found else { break #label false };),
            None => quote!(let #name = #found.unwrap_or(Ref::Undefined);),
        });
        // The target cannot be moved while its tests run, so the field is not fleeting.
        self.declare(
            var,
            Atom::light(name, Shape::Ref(depth.min(self.frame.depth))),
        );
    }

    /// An expression that reads all of `fields`, and then runs all their tests.
    fn field_tests(
        &mut self,
        target: &Atom,
        fields: &[(Text, Var, Expr)],
        is_lazy: bool,
    ) -> TokenStream {
        let mut label = None;
        let (statements, all) = self.block(|this| {
            for (key, var, test) in fields {
                if is_lazy && refuses_undefined(test, *var) {
                    this.pattern_field(target, key, *var, None);
                } else {
                    let label = label.get_or_insert_with(|| this.label("pattern"));
                    this.pattern_field(target, key, *var, Some(label));
                }
            }
            let tests = fields.iter().map(|(.., test)| {
                let holds = this.expr(test, Want::Truth);
                this.truth(&holds)
            });
            connected(tests.collect(), true)
        });
        let all = statements.giving(all);
        label.map_or_else(|| all.clone(), |label| quote!(#label: #all))
    }

    /// Unbound, as most are, a string stays a constant that the optimiser can see.
    pub(super) fn read_global(&mut self, index: usize, want: Want<'_>) -> Atom {
        let global = &self.module.globals[index];
        let index = Literal::usize_unsuffixed(index);
        if global.builtin.is_some() || !matches!(want, Want::Any) {
            return self.temporary(Shape::Value, &global.text, quote!(link.get(#index)));
        }
        let bound = self.variable("bound", quote!(link.bound(#index)));
        let text = self.borrow_constant(&global.text.clone().into());
        let value = quote!(match &#bound { Some(value) => Ref::Value(value), None => #text });
        self.temporary(Shape::Ref(self.frame.depth), &global.text, value)
    }
}

/// Whether `test` is surely false if `var` is `undefined`, so that a missing key needs no test of its own.
fn refuses_undefined(test: &Expr, var: Var) -> bool {
    let is_var = |expr: &Expr| matches!(expr.kind, Kind::Local(same) if same == var);
    match &test.kind {
        Kind::Pattern(pattern) => is_var(&pattern.target),
        Kind::Attempt(inner) => matches!(&inner.kind, Kind::Apply(builtin, operands)
            if operands.first().is_some_and(is_var)
                && builtin.parameter(0).is_some_and(|first| !first.kinds.overlaps(Kinds::UNDEFINED))),
        Kind::Apply(builtin, operands) => match (builtin.role, operands.as_slice()) {
            (Role::TypeTest(kinds), [only]) => is_var(only) && !kinds.overlaps(Kinds::UNDEFINED),
            (Role::Comparison(Relation::Equal), [a, b]) if builtin.takes_anything() => {
                let is_defined = |expr: &Expr| {
                    expr.as_const()
                        .is_some_and(|value: &Value| !value.is_undefined())
                };
                (is_var(a) && is_defined(b)) || (is_defined(a) && is_var(b))
            }
            _ => false,
        },
        _ => false,
    }
}
