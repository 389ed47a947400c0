//! Array builtins with a known callback, as `for` loops.
//!
//! A chain such as a `reduce` of a `filter` of a `map` is one loop, with no arrays in between, if the
//! later stages have no effects. Unfused, an earlier stage would finish, or fail, before a later one
//! starts. So a later stage keeps its error until the loop is over, and then the earliest stage's wins.

use lion_runtime::library::{Effect, array, form};
use lion_runtime::optimize::Effects;
use lion_runtime::tree::{Each, Expr, Kind, Purpose, Site};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::atom::{Atom, Type};
use super::expr::Want;
use super::scope::OnError;
use super::{Emitter, Guess, tables};

const MAX_STAGES: usize = 6;

/// The most expressions that passing on the items of a `flat-map` one by one may copy.
const MAX_COPIED: usize = 300;

/// What happens to each item next.
pub(super) enum Stage<'e> {
    Callback {
        each: &'e Each,
        site: &'e Site,
        /// Counts the items that reach it.
        count: Ident,
        /// Where a later stage keeps its error.
        pending: Option<Ident>,
        /// The total, or what a search has found.
        result: Ident,
        /// Whether a search keeps the item as a `Ref`.
        borrows: bool,
    },
    /// Into an `ArrayBuilder`.
    Push(Ident, &'e Site),
    /// Into a `Vec<Ref>`, so that the host's data is not copied.
    Keep(Ident),
}

/// What a loop goes through: an array, or a range that is never made.
struct Source {
    atom: Atom,
    length: TokenStream,
    /// The statement that binds `item`.
    read: TokenStream,
    item: Atom,
}

fn gives_array(each: &Each) -> bool {
    matches!(
        each.purpose,
        Purpose::Map | Purpose::FlatMap | Purpose::Filter
    )
}

/// Whether later stages cannot tell when the first runs. Unknown code may change a host object.
fn can_interleave(first: Effect, later: Effect) -> bool {
    first.max(later) <= Effect::Reads || (first, later) == (Effect::Writes, Effect::Pure)
}

impl Emitter<'_> {
    /// The loops that can run as one with `last`, in order.
    fn chain<'e>(&self, last: &'e Each, site: &'e Site) -> Vec<(&'e Each, &'e Site)> {
        let effect = |each: &Each| Effects::default().of(&each.body, self.variables);
        let mut chain = vec![(last, site)];
        let mut later = effect(last);
        // The seed is then taken before the earlier stages run, instead of after.
        let is_free = |first: &Expr| last.seed.own_uses().all(|var| !first.uses().contains(&var));
        while let Expr {
            kind: Kind::Each(first),
            site,
        } = &chain[0].0.list
            && chain.len() < MAX_STAGES
            && gives_array(first)
            && can_interleave(effect(first), later)
            && (!matches!(last.seed.kind, Kind::Move(_)) || is_free(&chain[0].0.list))
        {
            later = later.max(effect(first));
            chain.insert(0, (first, site));
        }
        chain
    }

    /// Evaluates the list of `first`, whose seed cannot fail and so may come after the check.
    fn source(&mut self, first: &Each, site: &Site, item: &Ident, index: &Ident) -> Source {
        if let Some(bounds @ [_, _]) = first.list.arguments_of(&array::range::ENTRY) {
            let bounds = self.operands(bounds);
            let start = self.borrow(&bounds[0]);
            let length = self.call_builtin(&form::range_length::ENTRY, bounds, &first.list.site);
            let length = self.convert(length, Type::Double);
            let start = self.variable("start", quote!(#start.as_f64().unwrap_or_default()));
            let read = quote!(let #item = #start + #index as f64;);
            return Source {
                atom: Atom::Const(().into()),
                length: quote!(#length as rt::usize),
                read,
                item: Atom::Double(quote!(#item)),
            };
        }
        let atom = self.operand(&first.list);
        let list = self.tables.name("list");
        let found = self.borrow(&atom);
        let at = self.site(site);
        let entry = tables::entry(first.builtin);
        let fail = self.fail(quote!(#at.mismatch(&#entry, 0, #found)));
        self.push(quote!(let Some(#list) = #found.as_list() else { #fail };));
        let read = quote!(let Some(#item) = #list.get(#index) else { break };);
        Source {
            atom,
            length: quote!(#list.len()),
            read,
            item: Atom::Ref(quote!(#item), 0),
        }
    }

    pub(super) fn each(&mut self, last: &Each, site: &Site, want: Want<'_>) -> Atom {
        let chain = self.chain(last, site);
        let (first, first_site) = chain[0];
        let item = self.tables.name("item");
        let index = self.tables.name("index");
        let Source {
            atom: source,
            length,
            read,
            item,
        } = self.source(first, first_site, &item, &index);
        let seed = if last.purpose == Purpose::Reduce {
            self.kept_operand(&last.seed)
        } else {
            self.operand(&last.seed)
        };

        let borrows = chain
            .iter()
            .all(|(each, _)| matches!(each.purpose, Purpose::Filter | Purpose::Find));
        let keeps = borrows && matches!((want, &source), (Want::Any, Atom::Ref(..)));
        let result = self.tables.name(if last.purpose == Purpose::Reduce {
            "total"
        } else {
            "result"
        });
        let total = Guess::Variable(self.frame.function, last.total);
        let start = match last.purpose {
            Purpose::Reduce => self.convert_for(total, seed.clone()),
            // Typed, since no item may ever reach the stage that would set it.
            Purpose::Some | Purpose::Every => quote!(None::<()>),
            Purpose::Find if borrows => quote!(None::<Ref<'_>>),
            Purpose::Find => quote!(None::<Value>),
            _ if keeps => quote!(rt::Vec::<Ref<'_>>::new()),
            _ => quote!(rt::ArrayBuilder::default()),
        };
        self.push(quote!(let mut #result = #start;));

        let mut stages = Vec::new();
        for (place, &(each, site)) in chain.iter().enumerate() {
            let count = self.tables.name("count");
            let pending = (place > 0).then(|| self.tables.name("pending"));
            let declared = pending.iter();
            self.push(quote!(let mut #count = 0_usize; #(let mut #declared = None;)*));
            stages.push(Stage::Callback {
                each,
                site,
                count,
                pending,
                result: result.clone(),
                borrows,
            });
        }
        stages.extend(
            (gives_array(last) && !matches!(want, Want::Nothing)).then(|| {
                if keeps {
                    Stage::Keep(result.clone())
                } else {
                    Stage::Push(result.clone(), site)
                }
            }),
        );

        let (statements, ()) = self.repeated_block(|this| {
            this.count_step(first_site);
            this.feed(&stages, item.confined(this.frame.depth));
        });
        let is_search = matches!(last.purpose, Purpose::Some | Purpose::Every | Purpose::Find);
        let stop = (is_search && chain.len() == 1).then(|| quote!(if #result.is_some() { break }));
        self.push(quote!(for #index in 0..#length { #read #statements #stop }));
        for stage in &stages {
            if let Stage::Callback {
                pending: Some(pending),
                ..
            } = stage
            {
                let check = self.unwrap(quote!(#pending.map_or(Result::Ok(()), Err)));
                self.push(quote!(#check;));
            }
        }

        match last.purpose {
            Purpose::Reduce => self.guess(total).atom(quote!(#result), self.frame.depth),
            Purpose::Some => self.temporary(Type::Bool, "some", quote!(#result.is_some())),
            Purpose::Every => self.temporary(Type::Bool, "every", quote!(#result.is_none())),
            Purpose::Find if borrows => {
                let default = self.borrow(&seed);
                self.borrowed(
                    "found",
                    quote!(#result.unwrap_or(#default)),
                    source.depth().max(seed.depth()),
                )
            }
            Purpose::Find => {
                let default = self.own(seed);
                self.temporary(
                    Type::Value,
                    "found",
                    quote!(#result.unwrap_or_else(|| #default)),
                )
            }
            _ if keeps => Atom::Ref(quote!(Ref::List(&#result)), self.frame.depth),
            _ => self.temporary(Type::Value, "array", quote!(Value::from(#result.finish()))),
        }
    }

    /// Sends `item` through `stages`.
    pub(super) fn feed(&mut self, stages: &[Stage<'_>], item: Atom) {
        let Some((stage, rest)) = stages.split_first() else {
            return;
        };
        match stage {
            Stage::Push(array, site) => {
                let value = self.own(item);
                self.limited(quote!(#array.push(#value)), site);
            }
            Stage::Keep(kept) => {
                let item = self.borrow(&item);
                self.push(quote!(#kept.push(#item);));
            }
            Stage::Callback { pending: None, .. } => self.callback(stage, rest, item),
            Stage::Callback {
                each,
                pending: Some(pending),
                result,
                ..
            } => {
                let label = self.label("stage");
                let on_error = OnError::Defer(pending.clone(), label.clone());
                let (statements, ()) = self.handling(on_error, |this| {
                    this.block(|this| this.callback(stage, rest, item))
                });
                let is_searching = (!gives_array(each) && each.purpose != Purpose::Reduce)
                    .then(|| quote!(&& #result.is_none()));
                self.push(quote!(if #pending.is_none() #is_searching { #label: { #statements } }));
            }
        }
    }

    /// Sends the items of `value` through `stages`, or `value` itself if it is no array.
    pub(super) fn feed_all(&mut self, stages: &[Stage<'_>], value: Atom, site: &Site) {
        if matches!(&value, Atom::Const(value) if value.as_array().is_some_and(<[_]>::is_empty)) {
            return;
        }
        let value = self.borrow(&value);
        let item = self.tables.name("item");
        let (statements, ()) = self.repeated_block(|this| {
            this.count_step(site);
            this.feed(stages, Atom::Ref(quote!(#item), this.frame.depth));
        });
        self.push(quote!(for #item in rt::spread(#value) { #statements }));
    }

    fn callback(&mut self, stage: &Stage<'_>, rest: &[Stage<'_>], item: Atom) {
        let Stage::Callback {
            each,
            site,
            count,
            result,
            borrows,
            ..
        } = stage
        else {
            return;
        };
        self.define(each.index, Atom::Double(quote!(#count as f64)));
        self.push(quote!(#count += 1;));
        let item = match item {
            Atom::Double(code) => self.temporary(Type::Double, "item", code),
            // The callback may not take an item that is needed afterwards.
            Atom::Owned(code, _) if matches!(each.purpose, Purpose::Filter | Purpose::Find) => {
                self.temporary(Type::Value, "item", code).shared()
            }
            other => other,
        };
        self.declare(each.item, item.clone());
        match each.purpose {
            Purpose::Map => {
                let want = match rest {
                    [] => Want::Nothing,
                    [Stage::Push(..)] => Want::Owned,
                    _ => Want::Any,
                };
                let value = self.expr(&each.body, want);
                self.feed(rest, value);
            }
            Purpose::FlatMap if spreads_cheaply(&each.body, rest) => {
                _ = self.expr(&each.body, Want::Items(rest))
            }
            Purpose::FlatMap => {
                let value = self.expr(&each.body, Want::Any);
                self.feed_all(rest, value, site);
            }
            Purpose::Reduce => {
                let guess = Guess::Variable(self.frame.function, each.total);
                let kind = self.guess(guess);
                let total = self.temporary(
                    kind,
                    "total",
                    if kind == Type::Value {
                        quote!(rt::take(&mut #result))
                    } else {
                        quote!(#result)
                    },
                );
                self.declare(each.total, total);
                let value = self.expr(&each.body, Want::Owned);
                let value = self.convert_for(guess, value);
                self.push(quote!(#result = #value;));
            }
            Purpose::Filter | Purpose::Some | Purpose::Every | Purpose::Find => {
                let holds = self.expr(&each.body, Want::Truth);
                let holds = self.truth(&holds);
                let negation = (each.purpose == Purpose::Every).then(|| quote!(!));
                let (statements, ()) = self.block(|this| {
                    let found: TokenStream = match each.purpose {
                        Purpose::Filter => return this.feed(rest, item),
                        Purpose::Find if *borrows => this.borrow(&item),
                        Purpose::Find => this.own(item),
                        _ => quote!(()),
                    };
                    this.push(quote!(#result = Some(#found);));
                });
                self.push(quote!(if #negation #holds { #statements }));
            }
        }
    }
}

/// Whether the later stages are small enough to be written once for each item that `body` can give.
fn spreads_cheaply(body: &Expr, rest: &[Stage<'_>]) -> bool {
    let mut copies = 0;
    body.clone().tails_mut(&mut |tail| {
        copies += tail
            .arguments_of(&array::make::ENTRY)
            .map_or(1, <[Expr]>::len)
    });
    let size = |stage: &Stage<'_>| match stage {
        Stage::Callback { each, .. }
            if each.purpose == Purpose::FlatMap
                || each
                    .body
                    .any(&mut |part| matches!(part.kind, Kind::Each(_))) =>
        {
            MAX_COPIED
        }
        Stage::Callback { each, .. } => each.body.size(),
        Stage::Push(..) | Stage::Keep(_) => 1,
    };
    copies * rest.iter().map(size).sum::<usize>() < MAX_COPIED
}
