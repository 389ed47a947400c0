//! Reading fields, patterns and globals, in place.

use lion_runtime::library::object;
use lion_runtime::tree::{Path, Pattern, Reading, Site};
use lion_runtime::value::Text;
use lion_runtime::view::path::is_array_key;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Depth, Type};
use super::expr::Want;
use super::{Emitter, tables};

impl Emitter<'_> {
    /// An `Option<Ref>` for what is under `keys`, and the depth that it borrows from.
    fn lookup(&mut self, target: &Atom, keys: &[Text], in_arrays: bool) -> (TokenStream, Depth) {
        let (mut found, (spare, depth)) = (self.borrow(target), self.spare());
        for key in keys {
            let (method, key) =
                (if in_arrays && is_array_key(key) { quote!(field) } else { quote!(member) }, self.tables.key(key));
            found = quote!(#found.#method(#key, &#spare));
        }
        (found, depth.max(target.depth()))
    }

    pub(super) fn path(&mut self, path: &Path, site: &Site) -> Atom {
        let target = self.operand(&path.target);
        let (found, depth) = self.lookup(&target, &path.keys, path.reading != Reading::Members);
        let (name, target) = (self.tables.name(path.keys.last().map_or("field", Text::as_str)), self.borrow(&target));
        let statement = match &path.reading {
            Reading::Members => quote!(let #name = #found.unwrap_or(Ref::Undefined);),
            Reading::GetPath(text) => {
                let (site, text) = (self.site(site), text.as_str());
                let fail = self.fail(quote!(#site.no_path(#target, #text)));
                quote!(let Some(#name) = #found else { #fail };)
            }
            Reading::Get => {
                let (site, entry) = (self.site(site), tables::entry(&object::get::ENTRY));
                let fail = self.fail(quote!(#site.mismatch(&#entry, 0, #target)));
                quote!(let Some(#name) = #found.or_undefined(#target) else { #fail };)
            }
        };
        self.push(statement);
        self.settle(Atom::Ref(quote!(#name), depth))
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Atom {
        let (target, label) = (self.operand(&pattern.target), self.label("pattern"));
        let (statements, all) = self.block(|this| {
            let mut tests = Vec::new();
            for (key, var, test) in &pattern.fields {
                let ((found, _), name) =
                    (this.lookup(&target, std::slice::from_ref(key), false), this.tables.name(key));
                this.push(quote!(let Some(#name) = #found else { break #label false };));
                this.declare(*var, Atom::Ref(quote!(#name), this.frame.depth));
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
            all.extend(pattern.fields.is_empty().then(|| quote!(#target.kinds() == rt::Kinds::OBJECT)));
            if all.is_empty() { quote!(true) } else { quote!(#(#all)&&*) }
        });
        self.temporary(Type::Bool, "matches", quote!(#label: { #statements #all }))
    }

    /// Unbound, as most are, a string stays a constant that the optimiser can see.
    pub(super) fn read_global(&mut self, index: usize, want: Want<'_>) -> Atom {
        let (global, index) = (&self.module.globals[index], Literal::usize_unsuffixed(index));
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
