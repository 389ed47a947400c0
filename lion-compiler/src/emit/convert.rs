//! Conversions between the Rust types of values.

use lion_runtime::value::{Text, Value};
use lion_runtime::view::Ref;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::atom::{Access, Atom, Code};
use super::shape::{Depth, STATIC, Shape};
use super::{Emitter, constant, tables};

impl Emitter<'_> {
    /// `shape` as a Rust type inside a function.
    pub(super) fn rust_type(&mut self, shape: &Shape) -> TokenStream {
        self.type_with(shape, &|_| quote!('_))
    }

    /// `shape` as a Rust type in the signature of a function, whose loans all last for `'a`.
    pub(super) fn signature_type(&mut self, shape: &Shape) -> TokenStream {
        self.type_with(shape, &|depth| {
            if depth == STATIC {
                quote!('static)
            } else {
                quote!('a)
            }
        })
    }

    fn type_with(&mut self, shape: &Shape, lifetime: &dyn Fn(Depth) -> TokenStream) -> TokenStream {
        let life = match shape {
            Shape::Or(depth, _) => lifetime(*depth),
            _ => lifetime(shape.loan()),
        };
        match shape {
            Shape::Never => quote!(()),
            Shape::Bool => quote!(bool),
            Shape::Double => quote!(f64),
            Shape::Decimal => quote!(rt::Decimal),
            Shape::Str(_) => quote!(&#life rt::str),
            Shape::Ref(_) => quote!(Ref<#life>),
            Shape::Window(_) => quote!(rt::Window<#life>),
            Shape::Pair(_) => quote!(rt::Pair<#life>),
            Shape::Match(_) => quote!(rt::Match<#life>),
            Shape::Buffer => quote!(rt::Buffer),
            Shape::Value => quote!(Value),
            Shape::List(item) => {
                let item = self.type_with(item, lifetime);
                quote!(rt::Items<#item>)
            }
            Shape::Map(value) => {
                let value = self.type_with(value, lifetime);
                quote!(rt::Map<#value>)
            }
            Shape::Or(_, own) => {
                let own = self.type_with(own, lifetime);
                quote!(rt::Or<#life, #own>)
            }
            Shape::Record(fields) => {
                let name = self.tables.record(fields).name;
                let fields = fields
                    .iter()
                    .map(|(_, field)| self.type_with(field, lifetime));
                quote!(#name<#(#fields),*>)
            }
        }
    }

    /// `atom` as an expression of the shape `to`, which must hold it. In a round whose guesses turn
    /// out wrong it may not, but that round's code is thrown away.
    pub(super) fn convert(&mut self, atom: Atom, to: &Shape) -> TokenStream {
        match (atom, to) {
            (_, Shape::Never) => quote!(()),
            (atom, Shape::Ref(_)) => self.borrow(&atom),
            (atom, Shape::Value) => self.boxed(atom),
            (Atom::Never, _) => quote!(rt::unreachable()),
            (Atom::Const(value), _) => self.convert_constant(&value, to),
            (Atom::Code(code), _) if code.shape.is_same_type(to) => code.tokens,
            (Atom::Code(code), _) => self.convert_code(&code, to),
        }
    }

    fn convert_code(&mut self, code: &Code, to: &Shape) -> TokenStream {
        let tokens = &code.tokens;
        // What a pattern or a closure binds is new, whatever `code` is.
        let bound = |name: TokenStream, shape: &Shape| Atom::new(name, shape.clone(), code.home);
        match (&code.shape, to) {
            (Shape::Str(_), Shape::Buffer) => quote!(rt::Buffer::from(#tokens)),
            (Shape::List(from), Shape::List(item)) | (Shape::Map(from), Shape::Map(item)) => {
                let item = self.convert(bound(quote!(item), from), item);
                quote!(#tokens.map(|item| #item))
            }
            (Shape::Pair(depth), Shape::List(item)) => {
                let item = self.convert(bound(quote!(item), &Shape::Ref(*depth)), item);
                quote!(rt::Items::of(#tokens.map(|item| #item)))
            }
            (Shape::Record(from), Shape::Map(value)) => {
                let fields = self.fields_of(code, from);
                self.map_of(fields, value)
            }
            (Shape::Record(from), Shape::Record(fields)) if from.len() == fields.len() => {
                let record = self.tables.record(fields);
                let values = from.iter().zip(fields.iter()).zip(&record.fields).map(
                    |(((_, from), (_, to)), name)| {
                        self.convert(code.part(quote!(#tokens.#name), from), to)
                    },
                );
                record.literal(values)
            }
            (Shape::Or(_, from), Shape::Or(_, own)) => {
                let own = self.convert(bound(quote!(own), from), own);
                quote!(match #tokens { rt::Or::Ref(data) => rt::Or::Ref(data), rt::Or::Own(own) => rt::Or::Own(#own) })
            }
            (from, Shape::Or(..)) if from.fits_in_ref() => {
                let data = self.borrow(&Atom::Code(code.clone()));
                quote!(rt::Or::Ref(#data))
            }
            (_, Shape::Or(_, own)) => {
                let own = self.convert(Atom::Code(code.clone()), own);
                quote!(rt::Or::Own(#own))
            }
            _ => quote!(rt::unreachable()),
        }
    }

    fn convert_constant(&mut self, value: &Value, to: &Shape) -> TokenStream {
        match to {
            Shape::Bool => value.is_truthy().to_token_stream(),
            Shape::Double => constant::double(value.as_f64().unwrap_or_default()),
            Shape::Decimal => constant::decimal(value).unwrap_or_else(|| quote!(rt::unreachable())),
            Shape::Str(_) => value.as_str().unwrap_or_default().to_token_stream(),
            Shape::Buffer => {
                let text = value.as_str().unwrap_or_default();
                quote!(rt::Buffer::from(#text))
            }
            // Nothing else may tell Rust the type of an empty one.
            Shape::List(_) | Shape::Map(_) if is_empty(value) => {
                let rust_type = self.rust_type(to);
                quote!(<#rust_type>::new())
            }
            Shape::Map(shape) => {
                let entries = value.as_object().map_or(&[][..], |object| object.entries());
                let entry =
                    |(key, value): &(Text, Value)| (key.clone(), Atom::Const(value.clone()));
                self.map_of(entries.iter().map(entry).collect(), shape)
            }
            Shape::Record(fields) => {
                let record = self.tables.record(fields);
                record.literal(fields.iter().map(|(key, field)| {
                    self.convert(
                        Atom::Const(value.get(key).cloned().unwrap_or_default()),
                        field,
                    )
                }))
            }
            Shape::Or(_, own)
                if own.join(&Shape::of_constant(value)) == **own && **own != Shape::Value =>
            {
                let own = self.convert_constant(value, own);
                quote!(rt::Or::Own(#own))
            }
            Shape::Or(..) => {
                let data = self.borrow_constant(value);
                quote!(rt::Or::Ref(#data))
            }
            _ => quote!(rt::unreachable()),
        }
    }

    /// Each key and value of `record`, which has these `fields`.
    pub(super) fn fields_of(
        &mut self,
        record: &Code,
        fields: &[(Text, Shape)],
    ) -> Vec<(Text, Atom)> {
        let names = self.tables.record(fields).fields;
        let tokens = &record.tokens;
        let field = |((key, shape), name): (&(Text, Shape), Ident)| {
            (key.clone(), record.part(quote!(#tokens.#name), shape))
        };
        fields.iter().zip(names).map(field).collect()
    }

    /// A `Map` of `entries`, whose values are given this `shape`.
    fn map_of(&mut self, entries: Vec<(Text, Atom)>, shape: &Shape) -> TokenStream {
        let count = Literal::usize_unsuffixed(entries.len());
        let entries = entries.into_iter().map(|(key, value)| {
            let key = tables::text(&key);
            let value = self.convert(value, shape);
            quote!(with(const { #key }, #value))
        });
        quote!(rt::Map::for_written(#count) #(.#entries)*)
    }

    /// `data`, a `Ref` or an `Option` of one, ready for one of the methods that [`Apart`] has.
    ///
    /// [`Apart`]: lion_runtime::view::Apart
    pub(super) fn receiver(&self, data: &TokenStream) -> TokenStream {
        if self.is_large {
            quote!(rt::Apart(#data))
        } else {
            data.clone()
        }
    }

    /// `atom` as a `Ref`, ready for one of its methods.
    pub(super) fn inspected(&mut self, atom: &Atom) -> TokenStream {
        let data = self.borrow(atom);
        // Where the variant is in plain sight, the method folds to nothing.
        match atom.shape() {
            Shape::Ref(_) | Shape::Value | Shape::Or(..) => self.receiver(&data),
            _ => data,
        }
    }

    /// `atom` as a `Ref`.
    pub(super) fn borrow(&mut self, atom: &Atom) -> TokenStream {
        let Code { tokens, shape, .. } = match atom {
            Atom::Never => return quote!(Ref::Undefined),
            Atom::Const(value) => return self.borrow_constant(value),
            Atom::Code(code) => code,
        };
        match shape {
            Shape::Bool => quote!(Ref::Bool(#tokens)),
            Shape::Double => quote!(Ref::double(#tokens)),
            Shape::Decimal => quote!(Ref::Number(#tokens.to_number())),
            Shape::Str(_) => quote!(Ref::Str(#tokens)),
            Shape::Ref(_) => tokens.clone(),
            Shape::Value => quote!(Ref::Value(&#tokens)),
            _ => quote!(rt::Data::view(&#tokens)),
        }
    }

    /// `atom` as a `Value`, moved if it may be.
    pub(super) fn boxed(&mut self, atom: Atom) -> TokenStream {
        let code = match &atom {
            Atom::Never => return quote!(Value::UNDEFINED),
            Atom::Const(value) => return self.box_constant(value),
            Atom::Code(code) => code,
        };
        let tokens = &code.tokens;
        match (&code.shape, code.access) {
            (Shape::Value, Access::Take) => tokens.clone(),
            (Shape::Value, Access::Share(_)) => quote!(Value::clone(&#tokens)),
            (shape, _) if code.is_passable() && !matches!(shape, Shape::Ref(_)) => {
                quote!(Value::from(#tokens))
            }
            _ => {
                self.note_copy(code);
                let data = self.inspected(&atom);
                quote!(#data.to_value())
            }
        }
    }

    /// Whether `atom` holds as a condition.
    pub(super) fn truth(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Code(code) if code.shape == Shape::Bool => code.tokens.clone(),
            Atom::Const(value) => value.is_truthy().to_token_stream(),
            other => {
                let data = self.inspected(other);
                quote!(#data.is_truthy())
            }
        }
    }
}

fn is_empty(value: &Value) -> bool {
    Ref::Value(value).is_empty_array() || Ref::Value(value).is_empty_object()
}
