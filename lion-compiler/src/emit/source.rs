//! What a loop goes through, and sorting.

use lion_runtime::builtin::parameter::Passing;
use lion_runtime::builtin::{Listed, Role};
use lion_runtime::library::form;
use lion_runtime::tree::{Expr, Kind, Site, Sort};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::atom::{Access, Atom, Code};
use super::builtin::ArgumentPlace;
use super::expr::Want;
use super::failure::OnError;
use super::loops::Stage;
use super::shape::{CALLER, Depth, FLEETING, Shape};

/// The most items of a constant array that are passed on one by one, without a loop.
const FEW_ITEMS: usize = 4;

/// An array that is known to be one.
pub(super) enum ListSource {
    /// A `List` or a `Window`, and the depth that its items borrow from.
    Borrowed(TokenStream, Depth),
    /// `Items` of this shape.
    Unboxed(Code, Shape),
    /// Two `List`s whose pairs are never listed, and the depth that their items borrow from.
    Zip([TokenStream; 2], Depth),
    /// A `Record` whose entries are never listed, and the depth that they borrow from.
    Entries(TokenStream, Listed, Depth),
    /// An iterator over the characters of a text, and the depth that they borrow from.
    Letters(TokenStream, Depth),
    /// The start and the length of a range that is never made.
    Range(Ident, TokenStream),
}

impl ListSource {
    /// How many items there are, unless they can only be visited.
    pub(super) fn length(&self) -> Option<TokenStream> {
        Some(match self {
            Self::Entries(..) | Self::Letters(..) => return None,
            Self::Borrowed(list, _) | Self::Unboxed(Code { tokens: list, .. }, _) => {
                quote!(#list.len())
            }
            Self::Zip([a, b], _) => quote!(rt::min(#a.len(), #b.len())),
            Self::Range(_, length) => quote!(#length as rt::usize),
        })
    }
}

impl Emitter<'_> {
    /// Evaluates `list`, which is an argument that must be an array.
    pub(super) fn source(&mut self, list: &Expr, place: ArgumentPlace<'_>) -> ListSource {
        if let Kind::Apply(builtin, bounds) = &list.kind
            && let (Role::Range, [_, _]) = (builtin.role, bounds.as_slice())
        {
            let bounds = self.operands(bounds);
            let start = self.borrow(&bounds[0]);
            let length = self.call_builtin(&form::range_length::ENTRY, bounds, &list.site);
            let length = self.convert(length, &Shape::Double);
            return ListSource::Range(
                self.variable("start", quote!(#start.as_f64().unwrap_or_default())),
                length,
            );
        }
        if let Kind::Apply(builtin, lists) = &list.kind
            && let (Role::Zip, [_, _]) = (builtin.role, lists.as_slice())
        {
            let lists = self.parts(lists);
            let site = &list.site;
            let checked = [0, 1].map(|index| {
                let place = ArgumentPlace {
                    builtin,
                    index,
                    site,
                };
                self.argument(lists[index].clone(), Passing::List, "list", place)
            });
            return ListSource::Zip(checked, lists[0].depth().max(lists[1].depth()));
        }
        let atom = self.operand(list);
        self.source_of(&atom, place)
    }

    /// Like [`Emitter::source`], if `list` lists the characters of a text, forwards or backwards.
    pub(super) fn letters_source(&mut self, list: &Expr) -> Option<ListSource> {
        let Kind::Apply(builtin, arguments) = &list.kind else {
            return None;
        };
        match (builtin.role, arguments.as_slice()) {
            (Role::Reverse, [list]) => match self.letters_source(list)? {
                ListSource::Letters(letters, depth) => {
                    Some(ListSource::Letters(quote!(#letters.rev()), depth))
                }
                _ => None,
            },
            (Role::Letters, [_]) => {
                let text = self.parts(arguments).remove(0);
                let depth = text.depth();
                let place = ArgumentPlace {
                    builtin,
                    index: 0,
                    site: &list.site,
                };
                let text = self.argument(text, Passing::Str, "text", place);
                Some(ListSource::Letters(
                    quote!(rt::string::letters(#text)),
                    depth,
                ))
            }
            _ => None,
        }
    }

    /// Like [`Emitter::source`], if `list` lists an object. The loop's body is then a closure, so it
    /// can neither jump out nor move a total.
    pub(super) fn entries_source(&mut self, list: &Expr) -> Option<ListSource> {
        let Kind::Apply(builtin, arguments) = &list.kind else {
            return None;
        };
        let (Role::Listing(listed), [_], OnError::Return) =
            (builtin.role, arguments.as_slice(), &self.frame.on_error)
        else {
            return None;
        };
        let object = self.parts(arguments).remove(0);
        let place = ArgumentPlace {
            builtin,
            index: 0,
            site: &list.site,
        };
        let (record, depth) = self.record_of(&object, place);
        Some(ListSource::Entries(record, listed, depth))
    }

    /// `object`, an argument that must be one, as a `Record`, and the depth that it borrows from.
    pub(super) fn record_of(
        &mut self,
        object: &Atom,
        place: ArgumentPlace<'_>,
    ) -> (TokenStream, Depth) {
        let data = self.borrow(object);
        let checked = self.or_mismatch(&quote!(rt::AnyObject::of(#data)), object, "object", place);
        let spare = self.spare();
        (quote!(#checked.record(#spare)), object.depth().max(CALLER))
    }

    pub(super) fn source_of(&mut self, atom: &Atom, place: ArgumentPlace<'_>) -> ListSource {
        known_source(atom).unwrap_or_else(|| {
            ListSource::Borrowed(
                self.argument(atom.clone(), Passing::List, "list", place),
                atom.depth(),
            )
        })
    }

    /// The item at `index`, which is in range. An entry is in the variables `key` and `value`,
    /// and a letter in `index` itself.
    fn item_at(&mut self, source: &ListSource, index: &TokenStream) -> Atom {
        // A list that will be moved is not moved while the loop runs.
        let turn = self.frame.depth;
        let lasting = |depth: Depth| if depth == FLEETING { turn } else { depth };
        match source {
            ListSource::Range(start, _) => self.temporary(
                Shape::Double,
                "item",
                quote!(#start + rt::as_double(#index)),
            ),
            ListSource::Borrowed(list, depth) => self.temporary(
                Shape::Ref(lasting(*depth)),
                "item",
                quote!(#list.get(#index).unwrap_or(Ref::Undefined)),
            ),
            ListSource::Entries(_, listed, depth) => match listed {
                Listed::Keys => self.temporary(Shape::Str(*depth), "key", quote!(key)),
                Listed::Values => self.temporary(Shape::Ref(*depth), "value", quote!(value)),
                Listed::Pairs => {
                    self.temporary(Shape::Pair(*depth), "entry", quote!([Ref::Str(key), value]))
                }
            },
            ListSource::Letters(_, depth) => Atom::light(index, Shape::Str(*depth)),
            ListSource::Zip(lists, depth) => self.temporary(
                Shape::Pair(*depth),
                "pair",
                quote!([#(#lists.get(#index).unwrap_or(Ref::Undefined)),*]),
            ),
            ListSource::Unboxed(list, shape) => {
                let items = &list.tokens;
                let item = self.variable("item", quote!(&#items[#index]));
                let list = Code {
                    home: lasting(list.home),
                    access: Access::Share(None),
                    ..list.clone()
                };
                list.part(quote!((*#item)), shape)
            }
        }
    }

    /// `Items` as a slice, so that a loop does not ask at each turn where they are stored.
    fn sliced(&mut self, source: &ListSource) -> Option<ListSource> {
        let ListSource::Unboxed(list, shape) = source else {
            return None;
        };
        let items = &list.tokens;
        let slice = self.variable("items", quote!(&#items[..]));
        let list = Code {
            tokens: quote!(#slice),
            ..list.clone()
        };
        Some(ListSource::Unboxed(list, shape.clone()))
    }

    /// Sends each item of `source` through `stages`, until `is_done` holds.
    pub(super) fn feed_from(
        &mut self,
        source: &ListSource,
        stages: &[Stage<'_>],
        site: &Site,
        is_done: Option<&Ident>,
    ) {
        let sliced = self.sliced(source);
        let source = sliced.as_ref().unwrap_or(source);
        let index = self.tables.name("index");
        let (statements, ()) = self.repeated_block(|this| {
            this.count_step(site);
            let item = this.item_at(source, &quote!(#index));
            this.feed(stages, item);
        });
        if let ListSource::Entries(record, ..) = source {
            return self.push(
                quote!(#record.try_each(#[inline(always)] |key, value| { #statements Ok(()) })?;),
            );
        }
        let length = source.length();
        let all = match source {
            ListSource::Letters(letters, _) => letters.clone(),
            _ => quote!(0..#length),
        };
        let is_done = is_done.into_iter();
        self.push(quote!(for #index in #all { #statements #(if #is_done { break })* }));
    }

    /// Sends the items of `value` through `stages`, or `value` itself if it is no array.
    pub(super) fn feed_all(&mut self, stages: &[Stage<'_>], value: &Atom, site: &Site) {
        if let Atom::Const(constant) = value
            && let Some(items) = constant.as_array()
            && (items.is_empty()
                || (items.len() <= FEW_ITEMS && matches!(stages, [Stage::Collect(_)])))
        {
            return items
                .iter()
                .for_each(|item| self.feed(stages, Atom::Const(item.clone())));
        }
        if let Some(source) = known_source(value) {
            return self.feed_from(&source, stages, site, None);
        }
        let data = self.borrow(value);
        let item = self.tables.name("item");
        let (statements, ()) = self.repeated_block(|this| {
            this.count_step(site);
            this.feed(
                stages,
                Atom::light(&item, Shape::Ref(value.depth().min(this.frame.depth))),
            );
        });
        self.push(quote!(for #item in rt::spread(#data) { #statements }));
    }

    /// Sorts the places of the items, so that the comparison reads each where it is.
    pub(super) fn sort(&mut self, sort: &Sort, expr: &Expr, want: Want<'_>) -> Atom {
        let source = self.source(
            &sort.list,
            ArgumentPlace {
                builtin: sort.builtin,
                index: 0,
                site: &expr.site,
            },
        );
        let places = ["first", "second"].map(|hint| self.tables.name(hint));
        let (statements, holds) = self.handling(OnError::Return, |this| {
            this.repeated_block(|this| {
                this.count_step(&expr.site);
                for (var, place) in sort.items.into_iter().zip(&places) {
                    let item = this.item_at(&source, &quote!(#place));
                    this.declare(var, item);
                }
                let holds = this.expr(&sort.before, Want::Truth);
                this.truth(&holds)
            })
        });
        let length = source.length();
        let sorted = self.tables.name("places");
        let sort = self.unwrap(
            quote!(rt::callback::sort_places(&mut #sorted, #length, #[inline(always)] |#(#places),*| { #statements Ok(#holds) })),
        );
        self.push(quote!(let mut #sorted = rt::Items::new(); #sort;));
        self.collect(expr, want, length, |this, collector| {
            let place = this.tables.name("place");
            let (statements, ()) = this.repeated_block(|this| {
                let item = this.item_at(&source, &quote!(*#place));
                this.add_item(&collector, item);
            });
            this.push(quote!(for #place in #sorted.iter() { #statements }));
        })
    }
}

/// `atom` as a source, if its shape shows that it is an array.
fn known_source(atom: &Atom) -> Option<ListSource> {
    let Atom::Code(code) = atom else { return None };
    match &code.shape {
        Shape::List(item) => Some(ListSource::Unboxed(code.clone(), Shape::clone(item))),
        Shape::Pair(depth) => Some(ListSource::Unboxed(code.clone(), Shape::Ref(*depth))),
        Shape::Window(depth) => Some(ListSource::Borrowed(code.tokens.clone(), *depth)),
        _ => None,
    }
}
