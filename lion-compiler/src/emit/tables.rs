//! The items beside the code: keys, data, places in the source and global names.

use std::collections::{BTreeSet, HashMap};

use lion_runtime::env::{Assumption, Global};
use lion_runtime::library::Builtin;
use lion_runtime::tree::{Name, Site, global_index};
use lion_runtime::value::{Text, Value};
use lion_runtime::view::Ref;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::shape::Shape;
use super::{Emitter, constant, ident};

#[derive(Default)]
pub(super) struct ConstantTables {
    pub(super) natives: BTreeSet<super::native::Use>,
    functions: Vec<TokenStream>,
    items: Vec<TokenStream>,
    /// How often each stem of a name has been used.
    names: HashMap<String, usize>,
    keys: HashMap<Text, Ident>,
    /// Each value is kept, so that no other takes its address.
    data: HashMap<usize, (Ident, Value)>,
    /// The same names by the text of the value, so that equal constants are written once.
    data_by_text: HashMap<String, Ident>,
    records: HashMap<Vec<Text>, RecordStruct>,
    sites: Vec<TokenStream>,
    site_indexes: HashMap<(lion_runtime::syntax::Span, Vec<Text>), usize>,
}

/// The struct for objects with certain keys.
#[derive(Clone)]
pub(super) struct RecordStruct {
    pub(super) name: Ident,
    pub(super) fields: Vec<Ident>,
}

impl RecordStruct {
    pub(super) fn literal(&self, values: impl Iterator<Item = TokenStream>) -> TokenStream {
        let Self { name, fields } = self;
        quote!(#name { #(#fields: #values),* })
    }
}

/// The words of `hint` in snake case, cut short, and starting with a letter.
fn stem(hint: &str) -> String {
    const MAX_LENGTH: usize = 32;
    let words = hint
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let letters = words
        .flat_map(|word| [word, "_"])
        .flat_map(str::chars)
        .take(MAX_LENGTH);
    let mut stem = letters.collect::<String>().to_lowercase();
    if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
        stem.insert_str(0, "v_");
    }
    stem.trim_end_matches('_').to_owned()
}

impl ConstantTables {
    fn count(&mut self, stem: &str) -> usize {
        let count = self.names.entry(stem.to_owned()).or_default();
        *count += 1;
        *count
    }

    /// A name like `hint` that nothing else has. The number also keeps it from being a keyword.
    pub(super) fn name(&mut self, hint: &str) -> Ident {
        let stem = stem(hint);
        ident(&format!("{stem}_{}", self.count(&stem)))
    }

    /// The name of the version of `function` that `words` describe. Only a second one needs a number.
    pub(super) fn function_name(&mut self, function: &str, words: &[&str]) -> Ident {
        let name = [&[stem(function).as_str()], words].concat().join("_");
        match self.count(&name) {
            1 if !words.is_empty() && !name.starts_with("lion_") => ident(&name),
            count => ident(&format!("{name}_{count}")),
        }
    }

    pub(super) fn record(&mut self, fields: &[(Text, Shape)]) -> RecordStruct {
        let keys: Vec<Text> = fields.iter().map(|(key, _)| key.clone()).collect();
        if let Some(record) = self.records.get(&keys) {
            return record.clone();
        }
        let name = ident(&format!("LionRecord{}", self.records.len() + 1));
        let field = |(place, key): (usize, &Text)| ident(&format!("{}_{place}", stem(key)));
        let fields: Vec<Ident> = keys.iter().enumerate().map(field).collect();
        let types = (0..keys.len()).map(|place| ident(&format!("T{place}")));
        let texts = keys.iter().map(Text::as_str);
        self.add(quote!(rt::record!(#name { #(#fields: #types = #texts),* });));
        let record = RecordStruct { name, fields };
        self.records.insert(keys, record.clone());
        record
    }

    pub(super) fn add_function(&mut self, function: TokenStream) {
        self.functions.push(function);
    }

    pub(super) fn constant_name(&mut self, hint: &str) -> Ident {
        ident(&self.name(hint).to_string().to_uppercase())
    }

    pub(super) fn add(&mut self, item: TokenStream) {
        self.items.push(item);
    }

    /// A `&'static Text`.
    pub(super) fn key(&mut self, key: &Text) -> Ident {
        if let Some(name) = self.keys.get(key) {
            return name.clone();
        }
        let name = self.constant_name(key);
        let text = key.as_str();
        self.add(quote!(const #name: &Text = &Text::constant(#text);));
        self.keys.insert(key.clone(), name.clone());
        name
    }

    /// A static that dereferences to the array or object `value`.
    pub(super) fn data(&mut self, value: &Value) -> Ident {
        let identity = value.identity();
        if let Some((name, _)) = identity.and_then(|identity| self.data.get(&identity)) {
            return name.clone();
        }
        let mut text = String::new();
        // Writing to a `String` cannot fail.
        let _ = constant::encode(&mut text, Ref::Value(value));
        let name = self.data_by_text.get(&text).cloned().unwrap_or_else(|| {
            let name = self.constant_name("data");
            self.add(quote!(static #name: rt::LazyLock<Value> = rt::LazyLock::new(|| rt::read_constant(#text));));
            self.data_by_text.insert(text, name.clone());
            name
        });
        self.data
            .extend(identity.map(|identity| (identity, (name.clone(), value.clone()))));
        name
    }
}

/// The Rust function of `builtin`.
pub(super) fn function(builtin: &Builtin) -> TokenStream {
    let [module, name] = builtin.path.map(ident);
    quote!(rt::#module::#name)
}

/// The table entry of `builtin`.
pub(super) fn entry(builtin: &Builtin) -> TokenStream {
    let function = function(builtin);
    quote!(#function::ENTRY)
}

pub(super) fn text(text: &str) -> TokenStream {
    quote!(Text::constant(#text))
}

pub(super) fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn global(global: &Global) -> TokenStream {
    let key = text(&global.key);
    let text = text(&global.text);
    let builtin = optional(global.builtin.map(entry).map(|entry| quote!(&#entry)));
    let assumption = match global.assumption {
        Assumption::None => quote!(None),
        Assumption::Unbound => quote!(Unbound),
        Assumption::Own => quote!(Own),
    };
    quote!(rt::Global { key: #key, text: #text, builtin: #builtin, assumption: rt::Assumption::#assumption })
}

impl Emitter<'_> {
    /// The run-time form of `site`, which locates errors.
    pub(super) fn site(&mut self, site: &Site) -> TokenStream {
        let ConstantTables {
            sites,
            site_indexes,
            ..
        } = &mut self.tables;
        let index = *site_indexes
            .entry((site.span, site.callers().to_vec()))
            .or_insert_with(|| {
                let position = self.sources.position(site.span);
                let file = position
                    .as_ref()
                    .and_then(|position| position.file())
                    .unwrap_or_default();
                let [line, column] = position
                    .as_ref()
                    .map_or([0, 0], |position| [position.line(), position.column()])
                    .map(Literal::u32_unsuffixed);
                let callers = site.callers().iter().map(Text::as_str);
                sites.push(quote!(rt::Site(#file, #line, #column, &[#(#callers),*])));
                sites.len() - 1
            });
        let index = Literal::usize_unsuffixed(index);
        quote!(SITES[#index])
    }

    /// The index of `name` in the link.
    pub(super) fn global(&self, name: &Name) -> Literal {
        Literal::usize_unsuffixed(global_index(&self.module.globals, name))
    }

    pub(super) fn items(&self) -> TokenStream {
        let ConstantTables {
            functions,
            items,
            sites,
            ..
        } = &self.tables;
        let site_count = Literal::usize_unsuffixed(sites.len());
        let global_count = Literal::usize_unsuffixed(self.module.globals.len());
        let globals = self.module.globals.iter().map(global);
        let globals = (!self.module.globals.is_empty())
            .then(|| quote!(static GLOBALS: [rt::Global; #global_count] = [#(#globals),*];));
        quote! {
            #(#functions)*
            #(#items)*
            #globals
            static SITES: [rt::Site; #site_count] = [#(#sites),*];
        }
    }
}
