//! Lists that are filled item by item.

use lion_runtime::builtin::Effect;
use lion_runtime::optimize::Effects;
use lion_runtime::tree::{Expr, Site};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::atom::Atom;
use super::escape::{Guess, Target};
use super::expr::Want;
use super::shape::Shape;
use super::{Emitter, address};

/// A list that is being filled.
#[derive(Clone)]
pub(super) struct Collector<'e> {
    pub(super) name: Ident,
    pub(super) sink: Sink,
    pub(super) site: &'e Site,
}

/// The Rust type of a list that is being filled.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    /// `Items` of the shape of this.
    Items(Target),
    /// An `ArrayBuilder`.
    Boxed,
    /// `Answers`, which builds the host's own type as the items come.
    Answers,
}

impl Emitter<'_> {
    /// The list that `fill` sends items to, for `expr`. If their number is known, it is `room`.
    pub(super) fn collect<'e>(
        &mut self,
        expr: &'e Expr,
        want: Want<'_>,
        room: Option<TokenStream>,
        fill: impl FnOnce(&mut Self, Collector<'e>),
    ) -> Atom {
        let name = self.tables.name("list");
        let sink = self.sink_for(expr, want);
        let site = &expr.site;
        let place = self.frame.block.reserve();
        fill(
            self,
            Collector {
                name: name.clone(),
                sink,
                site,
            },
        );
        match sink {
            Sink::Items(items) => {
                let shape = Shape::list(self.guesses.shape(items));
                let start = self.binding_of(&name, &shape, &quote!(rt::Items::new()));
                self.frame.block.fill(place, start);
                Atom::new(name, shape, self.frame.depth)
            }
            Sink::Boxed => {
                let start = quote!(let mut #name = rt::ArrayBuilder::default(););
                self.frame.block.fill(place, start);
                self.temporary(Shape::Value, "array", quote!(Value::from(#name.finish())))
            }
            Sink::Answers => {
                let room = room.unwrap_or_else(|| quote!(0));
                let start = quote!(let mut #name = rt::Answers::<T>::with_room(#room););
                self.frame.block.fill(place, start);
                let site = self.site(site);
                self.leave(quote!(return #name.finish(&#site)))
            }
        }
    }

    fn sink_for(&self, expr: &Expr, want: Want<'_>) -> Sink {
        // Unknown code could change a host object after it has been read for the answer.
        let is_answer = matches!(want, Want::Answer)
            && Effects::default().of(expr, self.variables) < Effect::Unknown;
        if self.boxes_lists(want) {
            Sink::Boxed
        } else if is_answer {
            Sink::Answers
        } else {
            Sink::Items(self.items_of(expr))
        }
    }

    pub(super) fn items_of(&self, expr: &Expr) -> Target {
        Target {
            guess: Guess::Items(self.frame.function, address(expr)),
            depth: self.frame.depth,
        }
    }

    /// What to ask of an expression whose value is added to `collector`.
    pub(super) fn want_for_item(&self, collector: &Collector<'_>) -> Want<'static> {
        match collector.sink {
            Sink::Items(items) => self.want_for(items.guess),
            Sink::Boxed => Want::Boxed,
            Sink::Answers => Want::Any,
        }
    }

    pub(super) fn add_item(&mut self, collector: &Collector<'_>, item: Atom) {
        let value = match collector.sink {
            Sink::Items(items) => {
                let item = self.detach_part(item, items.depth);
                self.store(items, item)
            }
            Sink::Boxed => self.boxed(item),
            Sink::Answers => self.borrow(&item),
        };
        let name = &collector.name;
        self.limited(quote!(#name.push(#value)), collector.site);
    }
}
