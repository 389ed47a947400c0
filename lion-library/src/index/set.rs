//! Sets of values, as stretches of one line on which all values stand in order.
//!
//! `x >= 18`, `x = "gold"` and "`x` is null or a number" are all such sets, and so is any
//! combination of them.

use std::cmp::Ordering;
use std::ops::Range;

use lion_core::builtin::Relation;
use lion_core::value::compare::order_scalars;
use lion_core::value::{Kinds, Value};
use lion_core::view::{Ref, Shape};

/// A stretch of the line. Only numbers and texts are told apart within theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Rank {
    Undefined,
    Null,
    False,
    True,
    Number,
    NotANumber,
    Text,
    Array,
    Object,
    Host,
    Function,
}

impl Rank {
    /// All, in order, each with its type.
    pub(super) const ALL: [(Self, Kinds); 11] = [
        (Self::Undefined, Kinds::UNDEFINED),
        (Self::Null, Kinds::NULL),
        (Self::False, Kinds::BOOL),
        (Self::True, Kinds::BOOL),
        (Self::Number, Kinds::NUMBER),
        (Self::NotANumber, Kinds::NUMBER),
        (Self::Text, Kinds::STRING),
        (Self::Array, Kinds::ARRAY),
        (Self::Object, Kinds::OBJECT),
        (Self::Host, Kinds::OBJECT),
        (Self::Function, Kinds::FUNCTION),
    ];

    #[inline]
    pub(super) fn of(value: Ref<'_>) -> Self {
        match value.shape() {
            Shape::Undefined => Self::Undefined,
            Shape::Null => Self::Null,
            Shape::Bool(false) => Self::False,
            Shape::Bool(true) => Self::True,
            Shape::Number(number) if number.to_f64().is_nan() => Self::NotANumber,
            Shape::Number(_) => Self::Number,
            Shape::Str(_) => Self::Text,
            Shape::List(_) => Self::Array,
            Shape::Record(_) => Self::Object,
            Shape::Host(_) => Self::Host,
            Shape::Function(_) => Self::Function,
        }
    }

    fn has_order(self) -> bool {
        matches!(self, Self::Number | Self::Text)
    }
}

/// A place between two values.
#[derive(Clone)]
pub(super) struct Cut {
    pub(super) rank: Rank,
    /// The number or text that it is next to, or `null` for the start of the rank.
    pub(super) value: Value,
    pub(super) is_after: bool,
}

impl Cut {
    pub(super) fn start(rank: Rank) -> Self {
        Self {
            rank,
            value: Value::NULL,
            is_after: false,
        }
    }

    /// The last rank has no end.
    fn end(rank: Rank) -> Option<Self> {
        let (next, _) = Rank::ALL.get(rank as usize + 1)?;
        Some(Self::start(*next))
    }

    fn beside(value: &Value, is_after: bool) -> Self {
        Self {
            rank: Rank::of(Ref::Value(value)),
            value: value.clone(),
            is_after,
        }
    }

    /// Whether `value` comes after it.
    pub(super) fn precedes(&self, value: Ref<'_>) -> bool {
        let by_value = || order_scalars(Ref::Value(&self.value).shape(), value.shape());
        match self.rank.cmp(&Rank::of(value)) {
            Ordering::Equal if self.value.is_null() => true,
            Ordering::Equal if self.is_after => by_value().is_lt(),
            Ordering::Equal => by_value().is_le(),
            order => order.is_lt(),
        }
    }

    /// The text that it is next to, if any.
    pub(super) fn text(&self) -> Option<&str> {
        self.value.as_str()
    }
}

impl Ord for Cut {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank).then_with(|| {
            let own = Ref::Value(&self.value).shape();
            order_scalars(own, Ref::Value(&other.value).shape())
                .then(self.is_after.cmp(&other.is_after))
        })
    }
}

impl PartialOrd for Cut {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cut {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cut {}

/// A set of values: the places, in order, where it starts and stops in turn.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set(pub(super) Vec<Cut>);

impl Set {
    /// All values of one rank.
    pub fn of_rank(rank: Rank) -> Self {
        Self::until_end(Cut::start(rank))
    }

    fn until_end(start: Cut) -> Self {
        let end = Cut::end(start.rank);
        Self([start].into_iter().chain(end).collect())
    }

    /// All values of these types.
    pub fn of_kinds(kinds: Kinds) -> Self {
        let mut cuts = Vec::new();
        let mut is_inside = false;
        for (rank, kind) in Rank::ALL {
            if kinds.overlaps(kind) != is_inside {
                cuts.push(Cut::start(rank));
                is_inside = !is_inside;
            }
        }
        Self(cuts)
    }

    /// The values of the type of `constant` that stand in `relation` to it. `None` if the line
    /// cannot tell which those are.
    pub fn related(relation: Relation, constant: &Value) -> Option<Self> {
        let rank = Rank::of(Ref::Value(constant));
        if !rank.has_order() {
            let is_alone = rank < Rank::Number;
            return (is_alone && relation == Relation::Equal).then(|| Self::of_rank(rank));
        }
        let before = || Cut::beside(constant, false);
        let after = || Cut::beside(constant, true);
        Some(match relation {
            Relation::Equal => Self(vec![before(), after()]),
            Relation::Less => Self(vec![Cut::start(rank), before()]),
            Relation::AtMost => Self(vec![Cut::start(rank), after()]),
            Relation::Greater => Self::until_end(after()),
            Relation::AtLeast => Self::until_end(before()),
        })
    }

    /// The values that equal one of `constants`, if the line can tell.
    pub fn of_items(constants: &[Value]) -> Option<Self> {
        let each = constants
            .iter()
            .map(|constant| Self::related(Relation::Equal, constant));
        Some(Self::union_of(&each.collect::<Option<Vec<_>>>()?))
    }

    /// The values that hold as a condition.
    pub fn truthy() -> Self {
        let falsy = [
            Value::UNDEFINED,
            Value::NULL,
            false.into(),
            0.into(),
            "".into(),
        ];
        let falsy = Self::of_items(&falsy).unwrap_or_default();
        falsy.union(&Self::of_rank(Rank::NotANumber)).complement()
    }

    /// Whether it holds no value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it holds every value.
    pub fn is_full(&self) -> bool {
        self.0 == [Cut::start(Rank::Undefined)]
    }

    /// About how much work it is to combine it with another.
    pub fn weight(&self) -> usize {
        let of_cut = |cut: &Cut| 1 + cut.text().map_or(0, str::len) / 64;
        self.0.iter().map(of_cut).sum()
    }

    /// Whether it holds `value`.
    pub fn contains(&self, value: Ref<'_>) -> bool {
        self.0.partition_point(|cut| cut.precedes(value)) % 2 == 1
    }

    /// The stretches of `values`, which are in order, that it holds.
    pub fn places_in(&self, values: &[Value]) -> Vec<Range<usize>> {
        let place = |cut: &Cut| values.partition_point(|value| !cut.precedes(Ref::Value(value)));
        let stretch = |ends: &[Cut]| place(&ends[0])..ends.get(1).map_or(values.len(), place);
        let stretches = self.0.chunks(2).map(stretch);
        stretches.filter(|stretch| !stretch.is_empty()).collect()
    }

    /// Whether it holds the first value of `rank`.
    pub fn contains_rank(&self, rank: Rank) -> bool {
        let start = Cut::start(rank);
        self.0.partition_point(|cut| *cut <= start) % 2 == 1
    }

    /// All other values.
    #[must_use]
    pub fn complement(&self) -> Self {
        let first = Cut::start(Rank::Undefined);
        Self(match self.0.as_slice() {
            [start, rest @ ..] if *start == first => rest.to_vec(),
            cuts => [&[first], cuts].concat(),
        })
    }

    /// The values that either holds.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |own, others| own || others)
    }

    /// The values that any of `sets` holds.
    pub fn union_of(sets: &[Self]) -> Self {
        match sets {
            [] => Self::default(),
            [only] => only.clone(),
            _ => {
                let (low, high) = sets.split_at(sets.len() / 2);
                Self::union_of(low).union(&Self::union_of(high))
            }
        }
    }

    /// The values that both hold.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        self.combine(other, |own, others| own && others)
    }

    /// This with all of `rank`, if it holds a part of that.
    #[must_use]
    pub fn widened_to(&self, rank: Rank) -> Self {
        let divides = |cut: &Cut| cut.rank == rank && !cut.value.is_null();
        if self.0.iter().any(divides) {
            self.union(&Self::of_rank(rank))
        } else {
            self.clone()
        }
    }

    /// Whether it only singles out texts, and so treats all that it does not name alike.
    pub(super) fn only_names_texts(&self) -> bool {
        let texts: Vec<&str> = self.0.iter().filter_map(Cut::text).collect();
        let (pairs, odd) = texts.as_chunks();
        odd.is_empty() && pairs.iter().all(|[before, after]| before == after)
    }

    fn combine(&self, other: &Self, holds: fn(bool, bool) -> bool) -> Self {
        let mut cuts = Vec::new();
        // An odd number of cuts behind means inside.
        let mut own_passed = 0;
        let mut others_passed = 0;
        loop {
            let (cut, order) = match (self.0.get(own_passed), other.0.get(others_passed)) {
                (None, None) => return Self(cuts),
                (Some(own), None) => (own, Ordering::Less),
                (None, Some(others)) => (others, Ordering::Greater),
                (Some(own), Some(others)) => match own.cmp(others) {
                    Ordering::Greater => (others, Ordering::Greater),
                    order => (own, order),
                },
            };
            own_passed += usize::from(order.is_le());
            others_passed += usize::from(order.is_ge());
            if holds(own_passed % 2 == 1, others_passed % 2 == 1) != (cuts.len() % 2 == 1) {
                cuts.push(cut.clone());
            }
        }
    }
}
