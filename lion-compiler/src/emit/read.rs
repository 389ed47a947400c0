//! Reading fields, patterns and globals, in place.

use std::collections::{HashMap, HashSet};

use lion_runtime::library::object;
use lion_runtime::tree::{Expr, Kind, Path, Pattern, Reading, Site};
use lion_runtime::value::Text;
use lion_runtime::view::path::is_array_key;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Depth, FLEETING, Type, receiver};
use super::expr::Want;
use super::{Emitter, tables};

/// The reads of the innermost function or loop body.
#[derive(Default)]
pub(super) struct Reads {
    /// What goes at the start of the body.
    pub(super) declarations: Vec<TokenStream>,
    depth: Depth,
    /// Owns the fields that host objects compute.
    spare: Option<Ident>,
    /// The variable that remembers each route once it has been followed.
    memos: HashMap<Route, Ident>,
    /// The route that led to each Rust variable that holds a field.
    routes: HashMap<String, Route>,
}

/// The Rust expression where reading starts, then each key and whether arrays have it too.
type Route = (String, Vec<(Text, bool)>);

impl Reads {
    pub(super) fn at(depth: Depth) -> Self {
        Self {
            depth,
            ..Self::default()
        }
    }
}

/// The keys that `module` reads in more than one place.
pub(super) fn repeated_keys(bodies: &[&Expr]) -> HashSet<Text> {
    let mut seen = HashSet::new();
    let mut repeated = HashSet::new();
    let mut note = |key: &Text| repeated.extend(seen.replace(key.clone()));
    for body in bodies {
        body.walk(&mut |expr| match &expr.kind {
            Kind::Path(path) => path.keys.iter().for_each(&mut note),
            Kind::Pattern(pattern) => pattern.fields.iter().for_each(|(key, ..)| note(key)),
            _ => {}
        });
    }
    repeated
}

impl Emitter<'_> {
    /// An `Option<Ref>` for what is under `keys`, which will be bound to `name`, and the depth that
    /// it borrows from. A key that may be asked for again is only looked up the first time.
    fn lookup(
        &mut self,
        target: &Atom,
        keys: &[Text],
        in_arrays: bool,
        name: &Ident,
    ) -> (TokenStream, Depth) {
        let mut found = self.borrow(target);
        let lasts = target.depth() != FLEETING && !matches!(target, Atom::Owned(..));
        let reads = &mut self.frame.reads;
        let tables = &mut self.tables;
        let spare = reads.spare.get_or_insert_with(|| {
            let spare = tables.name("spare");
            reads
                .declarations
                .push(quote!(let #spare = rt::Spare::default();));
            spare
        });
        let mut route = reads
            .routes
            .get(&found.to_string())
            .cloned()
            .unwrap_or_else(|| (found.to_string(), Vec::new()));
        for key in keys {
            let is_field = in_arrays && is_array_key(key);
            let method = if is_field {
                quote!(field)
            } else {
                quote!(member)
            };
            let constant = tables.key(key);
            let data = receiver(&found, self.is_large);
            found = quote!(#data.#method(#constant, &#spare));
            route.1.push((key.clone(), is_field));
            if lasts && self.repeated_keys.contains(key) {
                let memo = reads.memos.entry(route.clone()).or_insert_with(|| {
                    let memo = tables.name(&format!("known {key}"));
                    reads.declarations.push(quote!(let mut #memo = None;));
                    memo
                });
                found = quote!((match #memo { Some(known) => known, None => #spare.remember(&mut #memo, #found) }));
            }
        }
        reads
            .routes
            .extend(lasts.then(|| (name.to_string(), route)));
        (found, reads.depth.max(target.depth()))
    }

    pub(super) fn path(&mut self, path: &Path, site: &Site) -> Atom {
        let target = self.operand(&path.target);
        let name = self
            .tables
            .name(path.keys.last().map_or("field", Text::as_str));
        let (found, depth) =
            self.lookup(&target, &path.keys, path.reading != Reading::Members, &name);
        let target = self.borrow(&target);
        let statement = match &path.reading {
            Reading::Members => quote!(let #name = #found.unwrap_or(Ref::Undefined);),
            Reading::Peek => {
                let keys: Vec<Ident> = path.keys.iter().map(|key| self.tables.key(key)).collect();
                let spare = &self.frame.reads.spare;
                quote!(let #name = #target #(.peek(#keys, &#spare))*.unwrap_or(Ref::Undefined);)
            }
            Reading::GetPath(text) => {
                let site = self.site(site);
                let text = text.as_str();
                let fail = self.fail(quote!(#site.no_path(#target, #text)));
                quote!(let Some(#name) = #found else { #fail };)
            }
            Reading::Target => {
                let site = self.site(site);
                let key = path.keys[0].as_str();
                let fail = self.fail(quote!(#site.locate(rt::form::no_key(#key))));
                quote!(let Some(#name) = #found else { #fail };)
            }
            Reading::Get => {
                let site = self.site(site);
                let entry = tables::entry(&object::get::ENTRY);
                let fail = self.fail(quote!(#site.mismatch(&#entry, 0, #target)));
                let found = self.receiver(&found);
                quote!(let Some(#name) = #found.or_undefined(#target) else { #fail };)
            }
        };
        self.push(statement);
        self.settle(Atom::Ref(quote!(#name), depth))
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Atom {
        let target = self.operand(&pattern.target);
        let label = self.label("pattern");
        let (statements, all) = self.block(|this| {
            let mut tests = Vec::new();
            for (key, var, test) in &pattern.fields {
                let name = this.tables.name(key);
                let (found, depth) = this.lookup(&target, std::slice::from_ref(key), false, &name);
                this.push(quote!(let Some(#name) = #found else { break #label false };));
                // The target cannot be moved while its tests run, so the field is not fleeting.
                this.declare(*var, Atom::Ref(quote!(#name), depth.min(this.frame.depth)));
                if pattern.is_lazy {
                    let holds = this.expr(test, Want::Truth);
                    let holds = this.truth(&holds);
                    this.push(quote!(if !#holds { break #label false }));
                } else {
                    tests.push(test);
                }
            }
            let mut all = Vec::new();
            for test in tests {
                let holds = this.expr(test, Want::Truth);
                all.push(this.truth(&holds));
            }
            let target = this.borrow(&target);
            all.extend(
                pattern
                    .fields
                    .is_empty()
                    .then(|| quote!(#target.kinds() == rt::Kinds::OBJECT)),
            );
            if all.is_empty() {
                quote!(true)
            } else {
                quote!(#(#all)&&*)
            }
        });
        self.temporary(Type::Bool, "matches", quote!(#label: { #statements #all }))
    }

    /// Unbound, as most are, a string stays a constant that the optimiser can see.
    pub(super) fn read_global(&mut self, index: usize, want: Want<'_>) -> Atom {
        let global = &self.module.globals[index];
        let index = Literal::usize_unsuffixed(index);
        if global.builtin.is_some() || !matches!(want, Want::Any) {
            return self.temporary(Type::Value, &global.text, quote!(link.get(#index)));
        }
        let bound = self.variable("bound", quote!(link.bound(#index)));
        let text = self.borrow_constant(&global.text.clone().into());
        self.borrowed(
            &global.text,
            quote!(match &#bound { Some(value) => Ref::Value(value), None => #text }),
            self.frame.depth,
        )
    }
}
