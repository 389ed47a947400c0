//! What a builtin declares about itself.
//!
//! The checker, the passes, both back ends and the analysis of reads consult this, so a new
//! comparison or loop gets its checks and fast paths from its one entry.

use std::cmp::Ordering;

use super::Builtin;
use crate::error::Result;
use crate::value::{Kinds, Value};

/// What kind of function a builtin is.
#[derive(Clone, Copy)]
pub enum Role {
    /// Nothing more is known than its signature.
    Plain,

    /// Gives its argument, whatever else it does.
    Identity,
    /// Compares its two arguments, which must have the types of its parameters.
    Comparison(Relation),
    /// Whether the argument at `item` equals an item of the argument at `list`.
    #[allow(missing_docs)]
    Membership { item: usize, list: usize },
    /// Whether its argument has one of these types.
    TypeTest(Kinds),
    /// The opposite of its argument, which must have the type of its parameter.
    Negation,
    /// This function of one double.
    Unary(fn(f64) -> f64),
    /// This function of two doubles.
    Binary(fn(f64, f64) -> f64),
    /// Rounds its first argument to as many decimals as its second says.
    Round,
    /// This function of two booleans.
    Logic(fn(bool, bool) -> bool),
    /// This test of two strings.
    TextTest(fn(&str, &str) -> Result<bool>),

    /// Reads its first argument at the key or path in its second.
    Read(Reach),
    /// The item of its first argument at the index in its second, or else the first item.
    Item,
    /// All but the first item of its argument.
    Rest,
    /// How many items its argument has.
    Length,
    /// Makes an array of its arguments.
    MakeArray,
    /// Joins its arguments, which are all arrays or all strings.
    Concat,
    /// Counts from its first argument up to its second.
    Range,
    /// Lists the characters of its argument.
    Letters,
    /// The items of its argument, from last to first.
    Reverse,
    /// Pairs the items of its two arguments.
    Zip,
    /// Lists this of each entry of its argument, an object.
    Listing(Listed),
    /// Gives its first argument, an object, with this change.
    Edit(Edit),
    /// Sums up a list, as a loop would that starts from `seed` and calls `step` with the total,
    /// each item and its index.
    #[allow(missing_docs)]
    Aggregate {
        seed: fn() -> Value,
        step: &'static Builtin,
    },

    /// Calls a function with each item of its first argument.
    Loop(Purpose),
    /// Orders its first argument, by the function in its second if there is one.
    Sort,
    /// Gives what this builtin makes of its first argument and the results of its second, a function,
    /// for each item.
    Keyed(&'static Builtin),
    /// Finds the function in its first argument at the key or path in its second, and `calls` it
    /// with the others or else gives it.
    #[allow(missing_docs)]
    Method { reach: Reach, calls: bool },
    /// Gives its first argument, a function, with the others filled in from `first` on.
    #[allow(missing_docs)]
    Partial { first: usize },
    /// Calls its first argument with the others from `first` on.
    #[allow(missing_docs)]
    Call { first: usize },
    /// Always fails.
    Raise,
    /// Calls its first argument, and its second if that fails.
    Catch,
    /// Whether its second argument matches the predicate or pattern in its first.
    Match,
    /// Fails unless its first argument has one of these types. The text says what is needed.
    Check(Kinds, &'static str),
}

/// Arithmetic on doubles that passes and checks reason about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operation {
    Sum,
    Product,
}

/// How a comparison wants its first argument to stand to its second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Relation {
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Relation {
    /// The same comparison with its arguments exchanged.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Equal => Self::Equal,
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
        }
    }

    /// Whether it holds of two values that are in this `order`.
    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Less => order.is_lt(),
            Self::Greater => order.is_gt(),
            Self::AtMost => order.is_le(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// What the second argument of a [`Role::Read`] is, and what comes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// One key. If it is missing, the result is the third argument or `undefined`.
    Key,
    /// Keys joined by dots. A missing one is an error, unless a third argument gives a default.
    Path,
    /// One key of an object target. A missing one is an error.
    Target,
    /// One key, and the result is only whether it is there.
    Presence,
}

/// What a [`Role::Listing`] lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Listed {
    Keys,
    Values,
    Pairs,
}

/// How a [`Role::Edit`] changes an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// It sets the key in its second argument to its third.
    Set,
    /// It sets each key of its other arguments.
    Merge,
    /// It removes the key in its second argument.
    Remove,
}

/// What a [`Role::Loop`] makes of the values of its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// An array of them.
    Map,
    /// An array of their items.
    FlatMap,
    /// An array of the items for which they hold.
    Filter,
    /// The last. Each is passed to the next call, and the second argument to the first.
    Reduce,
    /// Whether any holds.
    Some,
    /// Whether all hold.
    Every,
    /// The first item for which one holds, else the third argument.
    Find,
}

impl Purpose {
    /// The index of the function among the arguments.
    pub fn callback(self) -> usize {
        if self.has_total() { 2 } else { 1 }
    }

    /// Whether the function is given the result so far, before the item.
    pub fn has_total(self) -> bool {
        self == Self::Reduce
    }

    /// Whether the result is an array.
    pub fn gives_array(self) -> bool {
        matches!(self, Self::Map | Self::FlatMap | Self::Filter)
    }

    /// Whether the function's values only count as conditions.
    pub fn tests(self) -> bool {
        self == Self::Filter || self.stops_at().is_some()
    }

    /// Whether the result is made of the list's own items.
    pub fn keeps_items(self) -> bool {
        matches!(self, Self::Filter | Self::Find)
    }

    /// The verdict that ends the loop early, if it is a search.
    pub fn stops_at(self) -> Option<bool> {
        match self {
            Self::Some | Self::Find => Some(true),
            Self::Every => Some(false),
            Self::Map | Self::FlatMap | Self::Filter | Self::Reduce => None,
        }
    }
}

/// How much of its first argument a builtin looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Looking {
    /// Any part of it.
    Whole,
    /// No more than its type, truth or length.
    Surface,
    /// Its length, and it gives one of the items.
    OneItem,
    /// Its length, and it gives an array of some of the items.
    SomeItems,
    /// The same of every argument.
    AllItems,
    /// Its length, and it gives an object of arrays of the items.
    GroupedItems,
    /// Its items are pairs, of which it gives an object.
    Pairs,
}
