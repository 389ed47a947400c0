//! Making lists, records and text, unboxed unless they are sure to become a `Value`.

use lion_runtime::builtin::parameter::Passing;
use lion_runtime::builtin::{Builtin, Role};
use lion_runtime::tree::{Expr, Kind, Site};
use lion_runtime::value::Text;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Code};
use super::builtin::ArgumentPlace;
use super::collect::{Collector, Sink};
use super::escape::{Target, shape_beside};
use super::expr::Want;
use super::function::MAIN;
use super::loops::Stage;
use super::shape::{CALLER, Depth, MAX_FIELDS, STATIC, Shape};
use super::{Emitter, tables};

/// The most keys of an object, or items of an array, that is boxed in line.
const FEW_PARTS: usize = 8;

impl Emitter<'_> {
    /// Whether a list that is wanted so is made as a `Value` from the start.
    pub(super) fn boxes_lists(&self, want: Want<'_>) -> bool {
        self.frame.is_frugal || self.will_box(want)
    }

    pub(super) fn boxes_in_line(&self, parts: usize) -> bool {
        parts <= FEW_PARTS && !self.is_large
    }

    pub(super) fn object(&mut self, keys: &[Text], values: &[Expr], want: Want<'_>) -> Atom {
        if self.will_box(want) || !(1..=MAX_FIELDS).contains(&keys.len()) {
            let texts = keys.iter().map(|key| tables::text(key));
            let values = self.boxed_operands(values);
            let object = if self.boxes_in_line(keys.len()) && !keys.is_empty() {
                quote!(rt::Blanks::of(const { &[#(#texts),*] })#(.with(#values))*.finish())
            } else {
                quote!(rt::Object::from_distinct(
                    rt::vec![#((const { #texts }, #values)),*]
                ))
            };
            return self.temporary(Shape::Value, "object", quote!(Value::from(#object)));
        }
        let atoms = self.operands(values);
        self.record(keys, atoms)
    }

    pub(super) fn record(&mut self, keys: &[Text], values: Vec<Atom>) -> Atom {
        let atoms = self.kept_parts(values);
        let field = |(key, atom): (&Text, &Atom)| (key.clone(), atom.shape().as_field());
        let fields: Vec<(Text, Shape)> = keys.iter().zip(&atoms).map(field).collect();
        let record = self.tables.record(&fields);
        let value = record.literal(
            atoms
                .into_iter()
                .zip(&fields)
                .map(|(atom, (_, shape))| self.convert(atom, shape)),
        );
        self.temporary(Shape::Record(fields.into()), "record", value)
    }

    fn kept_parts(&mut self, parts: Vec<Atom>) -> Vec<Atom> {
        parts
            .into_iter()
            .map(|atom| self.detach_part(atom, self.frame.depth))
            .collect()
    }

    pub(super) fn make_list(&mut self, items: &[Expr]) -> Atom {
        let atoms = self.operands(items);
        let atoms = self.kept_parts(atoms);
        let item = atoms
            .iter()
            .fold(Shape::Never, |shape, atom| {
                shape.join(&shape_beside(atom, &shape))
            })
            .as_item();
        let values: Vec<TokenStream> = atoms
            .into_iter()
            .map(|atom| self.convert(atom, &item))
            .collect();
        if let (Shape::Ref(depth), [_, _]) = (&item, values.as_slice()) {
            return self.temporary(Shape::Pair(*depth), "pair", quote!([#(#values),*]));
        }
        self.temporary(
            Shape::list(item),
            "list",
            quote!(rt::Items::of([#(#values),*])),
        )
    }

    /// The item of a pair at a constant index.
    pub(super) fn item_of_pair(&mut self, builtin: &Builtin, atoms: &[Atom]) -> Option<Atom> {
        let (Role::Item, [Atom::Code(pair), Atom::Const(index)]) = (builtin.role, atoms) else {
            return None;
        };
        let Shape::Pair(depth) = pair.shape else {
            return None;
        };
        let index = Literal::usize_unsuffixed(index.to::<usize>().ok().filter(|index| *index < 2)?);
        let pair = &pair.tokens;
        Some(self.temporary(Shape::Ref(depth), "item", quote!(#pair[#index])))
    }

    pub(super) fn concat_lists(
        &mut self,
        builtin: &'static Builtin,
        lists: &[Expr],
        expr: &Expr,
        want: Want<'_>,
    ) -> Atom {
        if lists.iter().all(is_surely_list) {
            return self.collect(expr, want, None, |this, collector| {
                let stages = [Stage::Collect(collector)];
                for list in lists {
                    // What it binds is dropped before the list is, and so cannot lend to it.
                    let (statements, _) = this.block(|this| this.expr(list, Want::Items(&stages)));
                    this.push(quote!({ #statements }));
                }
            });
        }
        let atoms = self.operands(lists);
        if self.may_be_total(&lists[0], &atoms[0]) {
            return self.call_builtin(builtin, atoms, &expr.site);
        }
        let sources: Vec<_> = atoms
            .iter()
            .enumerate()
            .map(|(index, atom)| {
                self.source_of(
                    atom,
                    ArgumentPlace {
                        builtin,
                        index,
                        site: &expr.site,
                    },
                )
            })
            .collect();
        let append = |this: &mut Self, collector: Collector<'_>, skipped: usize| {
            let stages = [Stage::Collect(collector)];
            for source in &sources[skipped..] {
                this.feed_from(source, &stages, &expr.site, None);
            }
        };
        let first = atoms[0].as_owned();
        let Some(first) = first.filter(|first| matches!(first.shape, Shape::List(_))) else {
            return self.collect(expr, want, None, |this, collector| {
                append(this, collector, 0)
            });
        };
        let items = self.items_growing(Some(first), expr);
        let shape = Shape::list(self.guesses.shape(items));
        let (list, home) = self.grown(first, &shape, "list");
        append(
            self,
            Collector {
                name: list.clone(),
                sink: Sink::Items(items),
                site: &expr.site,
            },
            1,
        );
        Atom::new(list, shape, home)
    }

    /// Where the items go that `expr` adds to `whole`, which must not outlive them.
    pub(super) fn items_within(&self, whole: &Code, expr: &Expr) -> Target {
        // A variable cannot borrow from one that follows it in its block.
        let outlasts = whole.home - usize::from(whole.shape.loan() < whole.home);
        Target {
            depth: self.frame.depth.min(outlasts),
            ..self.items_of(expr)
        }
    }

    /// The items of the list or map that `expr` gives, which start as those of `whole`, if any.
    pub(super) fn items_growing(&mut self, whole: Option<&Code>, expr: &Expr) -> Target {
        let Some(whole) = whole else {
            return self.items_of(expr);
        };
        let items = self.items_within(whole, expr);
        if let Shape::List(item) | Shape::Map(item) = &whole.shape {
            self.guesses.widen(items.guess, item);
        }
        items
    }

    /// A variable of this `shape` in which `whole` can grow, and its depth. If it can, it stays
    /// where it is.
    pub(super) fn grown(&mut self, whole: &Code, shape: &Shape, hint: &str) -> (Ident, Depth) {
        let stays = *shape == whole.shape && shape.loan() < whole.home;
        if let Some(name) = as_variable(&whole.tokens).filter(|_| stays) {
            return (name, whole.home);
        }
        let name = self.tables.name(hint);
        let value = self.convert(Atom::Code(whole.clone()), shape);
        let statement = self.binding_of(&name, shape, &value);
        self.push(statement);
        (name, self.frame.depth)
    }

    /// Whether `atom` is a part of the program's input, or a constant.
    pub(super) fn is_input(&self, atom: &Atom) -> bool {
        self.frame.function == MAIN && atom.depth() <= CALLER
    }

    /// Whether the first operand of a `concat` may be a long list that grows again and again. The
    /// builtin extends that without copying it.
    fn may_be_total(&self, first: &Expr, atom: &Atom) -> bool {
        let grows_in_place = atom
            .as_owned()
            .is_some_and(|list| matches!(list.shape, Shape::List(_)));
        let is_short = matches!(atom.shape(), Shape::Pair(_));
        !(self.is_input(atom)
            || grows_in_place
            || is_short
            || atom.depth() == STATIC
            || is_surely_list(first))
    }

    pub(super) fn concat_text(
        &mut self,
        builtin: &'static Builtin,
        parts: &[Expr],
        site: &Site,
    ) -> Atom {
        let mut atoms = self.operands(parts).into_iter();
        let place = |index: usize| ArgumentPlace {
            builtin,
            index,
            site,
        };
        let first = atoms.next().unwrap_or(Atom::Never);
        let owned = first
            .as_owned()
            .filter(|first| first.shape == Shape::Buffer);
        let (name, home) =
            match owned.and_then(|first| Some((as_variable(&first.tokens)?, first.home))) {
                Some(grown) => grown,
                None => (self.start_text(first, place(0)), self.frame.depth),
            };
        let text =
            |(index, atom): (usize, Atom)| self.argument(atom, Passing::Str, "part", place(index));
        let texts: Vec<TokenStream> = (1..).zip(atoms).map(text).collect();
        for text in texts {
            self.limited(quote!(#name.push(#text)), site);
        }
        Atom::new(name, Shape::Buffer, home)
    }

    /// A new buffer that starts with `first`.
    fn start_text(&mut self, first: Atom, place: ArgumentPlace<'_>) -> Ident {
        let start = if let Shape::Str(_) = first.shape() {
            self.convert(first, &Shape::Buffer)
        } else {
            let data = self.borrow(&first);
            let start = self.or_mismatch(&quote!(rt::Buffer::of(#data)), &first, "start", place);
            // With no other holder, a long string grows in place.
            let owned = first.as_owned().map(|first| &first.tokens).into_iter();
            self.push(quote!(#(rt::drop(#owned);)*));
            start
        };
        let name = self.tables.name("text");
        self.push(quote!(let mut #name = #start;));
        name
    }
}

/// The variable, if `tokens` are just one.
fn as_variable(tokens: &TokenStream) -> Option<Ident> {
    let mut tokens = tokens.clone().into_iter();
    match (tokens.next(), tokens.next()) {
        (Some(proc_macro2::TokenTree::Ident(name)), None) => Some(name),
        _ => None,
    }
}

/// Whether every branch of `expr` ends in a list that it makes, so that its items can be passed on as they come.
fn is_surely_list(expr: &Expr) -> bool {
    expr.tails().into_iter().all(|tail| match &tail.kind {
        Kind::Each(each) => each.purpose.gives_array(),
        _ => tail.is_written_array(),
    })
}
