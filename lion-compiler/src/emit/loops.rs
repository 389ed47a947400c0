//! Array builtins with a known callback, as `for` loops.
//!
//! A chain such as a `reduce` of a `filter` of a `map` is one loop, with no arrays in between, if the
//! later stages have no effects. Unfused, an earlier stage would finish, or fail, before a later one
//! starts. So a later stage keeps its error until the loop is over, and then the earliest stage's wins.

use lion_runtime::builtin::parameter::Passing;
use lion_runtime::builtin::{Effect, Role};
use lion_runtime::optimize::Effects;
use lion_runtime::tree::{Each, Expr, Kind, Purpose, Site};
use proc_macro2::Ident;
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::builtin::ArgumentPlace;
use super::collect::Collector;
use super::escape::{Guess, Target};
use super::expr::Want;
use super::failure::OnError;
use super::shape::Shape;
use super::source::ListSource;

const MAX_STAGES: usize = 6;

/// The most expressions that passing on the items of a `flat-map` one by one may copy.
const MAX_COPIED: usize = 300;

/// What happens to each item next.
pub(super) enum Stage<'e> {
    Callback(Callback<'e>),
    Collect(Collector<'e>),
}

pub(super) struct Callback<'e> {
    each: &'e Each,
    site: &'e Site,
    /// Counts the items that reach it, if it uses their index.
    count: Option<Ident>,
    /// Where a later stage keeps its error.
    pending: Option<Ident>,
    outcome: Outcome,
}

/// The Rust variables for the result of a loop that gives no array.
#[derive(Clone, Default)]
struct Outcome {
    /// The total, or the item that was found.
    value: Option<(Ident, Target)>,
    /// Whether a search is over.
    is_done: Option<Ident>,
}

type Chain<'e> = Vec<(&'e Each, &'e Site)>;

/// Whether later stages cannot tell when the first runs. Unknown code may change a host object.
fn can_interleave(first: Effect, later: Effect) -> bool {
    first.max(later) <= Effect::Reads || (first, later) == (Effect::Writes, Effect::Pure)
}

impl Emitter<'_> {
    fn result_of_loop(&self, each: &Each) -> Target {
        Target {
            guess: Guess::Variable(self.frame.function, each.total),
            depth: self.frame.depth,
        }
    }

    /// The loops that can run as one with `last`, in order.
    fn chain<'e>(&mut self, last: &'e Each, site: &'e Site) -> Chain<'e> {
        let mut chain = vec![(last, site)];
        // An error in a later stage would leave a total that has been moved.
        let is_fusable = matches!(last.list.kind, Kind::Each(_))
            && (!last.purpose.has_total()
                || self.guesses.shape(self.result_of_loop(last)).is_copy());
        let effect = |each: &Each| Effects::default().of(&each.body, self.variables);
        // The seed is then taken before the earlier stages run, instead of after.
        let is_free = |first: &Expr| last.seed.own_uses().all(|var| !self.may_use(first, var));
        // A sum or a count looks into no item, so nothing that runs before it can change its result.
        let is_aggregate = matches!(last.builtin.role, Role::Aggregate { .. } | Role::Length)
            || is_arithmetic_on_items(last);
        let mut later = if is_fusable {
            effect(last)
        } else {
            return chain;
        };
        while let Expr {
            kind: Kind::Each(first),
            site,
        } = &chain[0].0.list
            && chain.len() < MAX_STAGES
            && first.purpose.gives_array()
            && (can_interleave(effect(first), later) || (is_aggregate && chain.len() == 1))
            && (!matches!(last.seed.kind, Kind::Move(_)) || is_free(&chain[0].0.list))
        {
            later = later.max(effect(first));
            chain.insert(0, (first, site));
        }
        chain
    }

    /// Whether a chain that ends in `last` neither stops early nor moves its total.
    fn may_be_closure(&mut self, last: &Each) -> bool {
        let total = self.result_of_loop(last);
        last.purpose.gives_array()
            || (last.purpose.has_total() && self.guesses.shape(total).is_copy())
    }

    pub(super) fn each(&mut self, last: &Each, expr: &Expr, want: Want<'_>) -> Atom {
        let chain = self.chain(last, &expr.site);
        let (first, site) = chain[0];
        // The seed cannot fail, and so may come after the check of the list.
        let place = ArgumentPlace {
            builtin: first.builtin,
            index: 0,
            site,
        };
        let entries = self
            .may_be_closure(last)
            .then(|| self.entries_source(&first.list));
        let source = entries
            .flatten()
            .or_else(|| self.letters_source(&first.list))
            .unwrap_or_else(|| self.source(&first.list, place));
        match want {
            _ if !last.purpose.gives_array() => self.summarize(&chain, &source, last),
            Want::Nothing => {
                self.run_chain(&chain, &source, &Outcome::default(), None);
                Atom::NOTHING
            }
            _ => {
                let keeps_count = chain.iter().all(|(each, _)| each.purpose == Purpose::Map);
                let room = source.length().filter(|_| keeps_count);
                self.collect(expr, want, room, |this, collector| {
                    this.run_chain(&chain, &source, &Outcome::default(), Some(collector));
                })
            }
        }
    }

    /// A loop that ends in a total or a search.
    fn summarize(&mut self, chain: &Chain<'_>, source: &ListSource, last: &Each) -> Atom {
        let mut outcome = Outcome::default();
        let target = self.result_of_loop(last);
        if last.purpose.has_total() || last.purpose.keeps_items() {
            if self.must_box(last.total, &self.guesses.peek(target.guess)) {
                self.guesses.widen(target.guess, &Shape::Value);
            }
            if adds_decimals(last) {
                self.guesses.widen(target.guess, &Shape::Decimal);
            }
            let seed = self.operand_for(&last.seed, self.want_for(target.guess));
            // What the loop finds inside its seed can then be borrowed too.
            let seed = match seed {
                Atom::Code(_) if descends(last) => self.view(&seed),
                _ => seed,
            };
            let seed = self.store(target, seed);
            let name = self.tables.name(if last.purpose.has_total() {
                "total"
            } else {
                "found"
            });
            let shape = self.guesses.shape(target);
            let annotation = self.rust_type(&shape);
            self.push(quote!(let mut #name: #annotation = #seed;));
            outcome.value = Some((name, target));
        }
        if last.purpose.stops_at().is_some() {
            let is_done = self.tables.name("is_done");
            self.push(quote!(let mut #is_done = false;));
            outcome.is_done = Some(is_done);
        }
        self.run_chain(chain, source, &outcome, None);
        match (outcome.value, outcome.is_done) {
            (Some((name, _)), _) => Atom::new(name, self.guesses.shape(target), self.frame.depth),
            (None, is_done) if last.purpose.stops_at() == Some(true) => {
                Atom::light(is_done, Shape::Bool)
            }
            (None, is_done) => Atom::light(quote!(!#is_done), Shape::Bool),
        }
    }

    fn run_chain<'e>(
        &mut self,
        chain: &Chain<'e>,
        source: &ListSource,
        outcome: &Outcome,
        collector: Option<Collector<'e>>,
    ) {
        let mut stages = Vec::new();
        let mut errors = Vec::new();
        for (place, &(each, site)) in chain.iter().enumerate() {
            let count = self
                .may_use(&each.body, each.index)
                .then(|| self.tables.name("count"));
            let pending = (place > 0).then(|| self.tables.name("pending"));
            let counts = count.iter();
            let pendings = pending.iter();
            self.push(quote!(#(let mut #counts = 0_usize;)* #(let mut #pendings = None;)*));
            errors.extend(pending.clone());
            let outcome = if place + 1 == chain.len() {
                outcome.clone()
            } else {
                Outcome::default()
            };
            stages.push(Stage::Callback(Callback {
                each,
                site,
                count,
                pending,
                outcome,
            }));
        }
        stages.extend(collector.map(Stage::Collect));
        // Earlier stages must still see every item.
        let is_done = outcome.is_done.as_ref().filter(|_| chain.len() == 1);
        self.feed_from(source, &stages, chain[0].1, is_done);
        for pending in errors {
            let check = self.unwrap(quote!(#pending.map_or(Result::Ok(()), Err)));
            self.push(quote!(#check;));
        }
    }

    /// Sends `item` through `stages`.
    pub(super) fn feed(&mut self, stages: &[Stage<'_>], item: Atom) {
        match stages.split_first() {
            None => {}
            Some((Stage::Collect(collector), _)) => self.add_item(collector, item),
            Some((Stage::Callback(callback), rest)) => {
                let Some(pending) = &callback.pending else {
                    return self.callback(callback, rest, item);
                };
                let label = self.label("stage");
                let on_error = OnError::Defer(pending.clone(), label.clone());
                let (statements, ()) = self.handling(on_error, |this| {
                    this.block(|this| this.callback(callback, rest, item))
                });
                let is_done = callback.outcome.is_done.iter();
                self.push(
                    quote!(if #pending.is_none() #(&& !#is_done)* { #label: { #statements } }),
                );
            }
        }
    }

    fn callback(&mut self, callback: &Callback<'_>, rest: &[Stage<'_>], item: Atom) {
        let Callback {
            each,
            site,
            count,
            outcome,
            ..
        } = callback;
        if let Some(count) = count {
            let index = self.temporary(Shape::Double, "index", quote!(rt::as_double(#count)));
            self.declare(each.index, index);
            self.push(quote!(#count += 1;));
        }
        let item = match item {
            Atom::Code(code) if code.shape == Shape::Double => {
                self.temporary(code.shape, "item", code.tokens)
            }
            other => other,
        };
        // The callback may not take an item that is needed afterwards.
        self.declare(
            each.item,
            if each.purpose.keeps_items() {
                item.shared(None)
            } else {
                item.clone()
            },
        );
        match (each.purpose, &outcome.value) {
            (Purpose::Map, _) => {
                let want = match rest {
                    [] => Want::Nothing,
                    [Stage::Collect(list)] => self.want_for_item(list),
                    _ => Want::Any,
                };
                let value = self.expr(&each.body, want);
                self.feed(rest, value);
            }
            (Purpose::FlatMap, _) if spreads_cheaply(&each.body, rest) => {
                _ = self.expr(&each.body, Want::Items(rest))
            }
            (Purpose::FlatMap, _) => {
                let value = self.expr(&each.body, Want::Any);
                self.feed_all(rest, &value, site);
            }
            (Purpose::Reduce, Some((total, target))) => self.next_total(each, total, *target),
            _ => self.select(callback, rest, item),
        }
    }

    /// One turn of a `reduce`.
    fn next_total(&mut self, each: &Each, total: &Ident, target: Target) {
        let shape = self.guesses.shape(target);
        // It is overwritten at the end of each turn, so a borrow of it must end there.
        self.declare(
            each.total,
            Atom::new(total, shape.clone(), self.frame.depth),
        );
        let want = Want::Into(total, target);
        if !shape.lends_itself() {
            self.expr(&each.body, want);
            return;
        }
        let next = self.label("next");
        let in_place = self.label("in_place");
        self.frame.next_totals.push((total.clone(), next.clone()));
        let (statements, _) = self.block(|this| this.expr(&each.body, want));
        self.frame.next_totals.pop();
        self.push(quote!(#in_place: { #total = #next: { { #statements }; break #in_place }; }));
    }

    /// Tests `item`, and passes it on or ends the search.
    fn select(&mut self, callback: &Callback<'_>, rest: &[Stage<'_>], item: Atom) {
        let Callback {
            each,
            site,
            outcome,
            ..
        } = callback;
        let holds = self.expr(&each.body, Want::Truth);
        let holds = self.truth(&holds);
        let negation = (each.purpose.stops_at() == Some(false)).then(|| quote!(!));
        let (statements, ()) = self.block(|this| {
            let Some(is_done) = &outcome.is_done else {
                return this.feed(rest, item);
            };
            if let Some((found, target)) = &outcome.value {
                this.deliver(item, Want::Into(found, *target), site);
            }
            this.push(quote!(#is_done = true;));
        });
        self.push(quote!(if #negation #holds { #statements }));
    }
}

/// Whether `each` is a `reduce` that only calculates with its total, its item and constants.
fn is_arithmetic_on_items(each: &Each) -> bool {
    let is_other = &mut |part: &Expr| match &part.kind {
        Kind::Const(_) => false,
        Kind::Local(var) | Kind::Move(var) => ![each.total, each.item].contains(var),
        Kind::Apply(builtin, _) => !matches!(builtin.role, Role::Unary(_) | Role::Binary(_)),
        _ => true,
    };
    each.purpose == Purpose::Reduce && !each.body.any(is_other)
}

/// Whether a turn of `each` may make its total a decimal, so that a constant seed should be one too.
fn adds_decimals(each: &Each) -> bool {
    let is_decimal = |tail: &Expr| matches!(tail.kind, Kind::Apply(builtin, _) if builtin.outcome.passing == Passing::Decimal);
    each.purpose.has_total() && each.body.tails().into_iter().any(is_decimal)
}

/// Whether a turn of `each` may replace its total with a part of that, as in following a path.
fn descends(each: &Each) -> bool {
    let is_part = |tail: &Expr| {
        let whole = match &tail.kind {
            Kind::Path(path) => Some(&path.target),
            Kind::Apply(builtin, arguments) if builtin.outcome.passing == Passing::Ref => {
                arguments.first()
            }
            _ => None,
        };
        whole.is_some_and(|whole| matches!(whole.kind, Kind::Local(var) if var == each.total))
    };
    each.purpose.has_total() && each.body.tails().into_iter().any(is_part)
}

/// Whether the later stages are small enough to be written once for each item that `body` can give.
fn spreads_cheaply(body: &Expr, rest: &[Stage<'_>]) -> bool {
    let copies = |tail: &Expr| match &tail.kind {
        Kind::Apply(builtin, items) if matches!(builtin.role, Role::MakeArray) => items.len(),
        _ => 1,
    };
    let has_loop = |each: &Each| {
        each.purpose == Purpose::FlatMap
            || each
                .body
                .any(&mut |part| matches!(part.kind, Kind::Each(_)))
    };
    let size = |stage: &Stage<'_>| match stage {
        Stage::Callback(callback) if has_loop(callback.each) => MAX_COPIED,
        Stage::Callback(callback) => callback.each.body.size(),
        Stage::Collect(_) => 1,
    };
    body.tails().into_iter().map(copies).sum::<usize>() * rest.iter().map(size).sum::<usize>()
        < MAX_COPIED
}
