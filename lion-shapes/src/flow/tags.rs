//! Telling the variants of an enum apart by its tag.
//!
//! ```text
//! ["if", ["=", ["get", "pay.kind"], "card"], ["get", "pay.number"], …]
//! ```
//!
//! The walk cannot know that `kind` is a tag, so it reads `number` from a route of its own: `pay`
//! where `kind` is `"card"`. If `kind` turns out to be an ordinary key, that is just `pay`.
//!
//! Unlike other guards, this one can lead to a warning. So it must be about the very value that is
//! read, and not just about its route, which all the items of an array share.

use std::rc::Rc;

use super::FlowWalk;
use super::guards::{Guarded, Guards, Split};
use super::value::{Atom, Case, Flow};
use crate::{RouteId, Texts, Turn};
use lion_core::shape::Word;
use lion_core::value::Kinds;
use lion_core::view::Ref;

/// Tells apart the values at one route. What is under a key has that of its object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Instance(usize);

impl Instance {
    /// That of a value that may be any of many.
    pub(super) const UNKNOWN: Self = Self(0);
}

/// The instances that each stand for one value where the walk is.
#[derive(Default)]
pub(super) struct Instances {
    count: usize,
    /// In order.
    live: Vec<Instance>,
}

impl Instances {
    /// `flow` as a value that is not known to be any other.
    pub(super) fn renewed<'p>(&mut self, flow: &Flow<'p>) -> Flow<'p> {
        self.count += 1;
        let instance = Instance(self.count);
        self.live.push(instance);
        let cases = flow.cases.iter().map(|case| Case { instance, ..*case });
        Flow::any_of(cases.collect::<Vec<_>>(), flow.span)
    }

    fn is_live(&self, instance: Instance) -> bool {
        self.live.binary_search(&instance).is_ok()
    }
}

impl<'p> FlowWalk<'p> {
    /// Walks the body of a loop. After that, each value that it has found stands for many.
    pub(super) fn repeatedly<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.instances.live.len();
        let result = body(self);
        self.instances.live.truncate(before);
        result
    }

    /// `split`, of a test whether `value` is among the `data`.
    pub(super) fn having_tested_tag(
        &mut self,
        split: Split,
        value: &Flow<'p>,
        data: &[Ref<'p>],
    ) -> Split {
        let texts = Texts::among(data.iter().filter_map(|datum| datum.as_str()));
        let Some(subject) = self.tag_of(value).filter(|_| !texts.hashes.is_empty()) else {
            return split;
        };
        // Whatever else the value may be, such as a default, is unequal too.
        let if_false = if value.cases.iter().all(|case| case.route().is_some()) {
            self.guard_texts(subject, texts.negated())
        } else {
            Guards::NONE
        };
        let if_true = self.guard_texts(subject, texts);
        self.knowing(split, if_true, if_false)
    }

    /// The texts that `value` may be here, if it is a key whose comparisons are all in view.
    pub(super) fn texts_of(&self, value: &Flow<'p>) -> Option<Rc<Texts>> {
        let Guarded::Texts(instance, object, key) = self.tag_of(value)? else {
            return None;
        };
        // What a filter has shown is in the route, and no longer among the guards.
        let is_plain = value.routes().all(|route| route == key);
        let mut known = self.texts_under(instance, object).into_iter();
        let (_, texts) = known.find(|(own, _)| is_plain && *own == key)?;
        Some(texts)
    }

    /// The key of one object that `value` is whenever it is a string.
    fn tag_of(&self, value: &Flow<'p>) -> Option<Guarded> {
        let tag = |case: &Case<'p>| {
            let route = self.plan.plain(case.route()?);
            let (object, Turn::Key(_)) = self.plan.routes[route.0].from.as_ref()? else {
                return None;
            };
            let is_live = self.instances.is_live(case.instance);
            is_live.then_some(Guarded::Texts(case.instance, *object, route))
        };
        let may_be_text = |case: &&Case<'p>| self.kinds(case.atom).overlaps(Kinds::STRING);
        let mut tags = value.cases.iter().filter(may_be_text).map(tag);
        let first = tags.next()??;
        tags.all(|other| other == Some(first)).then_some(first)
    }

    /// The route of the `object` at `route`, with what is known here of its keys but `except`.
    pub(super) fn narrowed(
        &mut self,
        route: RouteId,
        instance: Instance,
        except: Option<&str>,
    ) -> RouteId {
        let object = self.plan.plain(route);
        // Unseen code may have shown that no variant gets here.
        if !self.instances.is_live(instance) || self.is_vouched(object) {
            return route;
        }
        let mut narrowed = route;
        for (tag, texts) in self.texts_under(instance, object) {
            self.spend(1);
            if let Some((_, Turn::Key(key))) = &self.plan.routes[tag.0].from
                && let Word(text, hash) = key.word()
                && Some(text) != except
                && !self.is_vouched(tag)
            {
                narrowed = self.plan.narrowed(narrowed, hash, Texts::clone(&texts));
            }
        }
        narrowed
    }

    /// `flow`, with what is known of its tags in its routes, where that outlasts its instance.
    pub(super) fn with_tags_fixed(&mut self, flow: &Flow<'p>) -> Flow<'p> {
        self.for_each_case(flow, flow.span, &mut |this, case| {
            let atom = case.route().map_or(case.atom, |route| {
                Atom::Data(this.narrowed(route, case.instance, None))
            });
            Flow::any_of([Case { atom, ..*case }], flow.span)
        })
    }
}
