//! What the constants that hold a rule against its Rust types are made of. None of it runs when the
//! rule does.

use std::marker::PhantomData;

use lion_core::function::HostFunction;
pub use lion_core::shape::*;
pub use lion_core::value::Kinds;

/// How many verdicts one group holds, each as a bit.
pub const GROUP: usize = 6;
/// How many unmet demands one error shows.
const MAX_SHOWN: usize = 8;

/// What a rule demands of its Rust types.
#[allow(missing_docs)]
pub struct Plan {
    pub roots: &'static [&'static Outline<'static>],
    pub steps: &'static [Step<'static>],
    pub demands: &'static [Demand<'static>],
    /// If one of these is met, so is the demand at its index.
    pub excuses: &'static [(usize, Demand<'static>)],
}

/// See [`Plan::unmet`].
pub type Unmet<const GROUPS: usize> = [u8; GROUPS];

/// The demands of a strict rule that are not met.
pub struct Failure {
    /// The index of the first, or the number of demands if all are met.
    pub first: usize,
    message: Message,
}

impl Plan {
    #[inline]
    const fn follow<const STEPS: usize>(&self) -> [Found<'static>; STEPS] {
        let mut found = [Found::ANY; STEPS];
        let mut index = 0;
        while index < STEPS {
            found[index] = match &self.steps[index] {
                Step::Root(root) => Found::whole(self.roots[*root]),
                Step::Key(parent, key) => found[*parent].under(key),
                Step::Item(parent) => found[*parent].item(),
                Step::Narrowed(parent, tag, texts, is_among) => {
                    found[*parent].narrowed(*tag, texts, *is_among)
                }
            };
            index += 1;
        }
        found
    }

    #[inline]
    const fn is_excused(&self, index: usize, found: &[Found<'_>]) -> bool {
        let mut excuses = self.excuses;
        while let [(excused, excuse), rest @ ..] = excuses {
            if *excused == index && excuse.is_met(found) {
                return true;
            }
            excuses = rest;
        }
        false
    }

    /// For each [`GROUP`] of demands, a bit for each that is not met, the first lowest.
    #[inline]
    pub const fn unmet<const STEPS: usize, const GROUPS: usize>(&self) -> Unmet<GROUPS> {
        let found = self.follow::<STEPS>();
        let mut groups = [0; GROUPS];
        let mut index = 0;
        while index < self.demands.len() {
            if !self.demands[index].is_met(&found) && !self.is_excused(index, &found) {
                groups[index / GROUP] |= 1 << (index % GROUP);
            }
            index += 1;
        }
        groups
    }

    /// Words the unmet demands, given for each demand what is wrong and the usual fix.
    #[inline]
    pub const fn failure<const STEPS: usize>(&self, texts: &[(&str, &str)]) -> Failure {
        let found = self.follow::<STEPS>();
        let mut failure = Failure {
            first: self.demands.len(),
            message: Message::EMPTY,
        };
        let mut shown = 0;
        let mut index = 0;
        while index < self.demands.len() && shown < MAX_SHOWN {
            let demand = &self.demands[index];
            if !demand.is_met(&found) && !self.is_excused(index, &found) {
                let (fault, fix) = texts[index];
                let gap = if shown == 0 { "" } else { "\n\n" };
                failure.message.write(&[gap, fault, "\nhelp: "]);
                failure.message.explain(demand, &found, fix);
                if shown == 0 {
                    failure.first = index;
                }
                shown += 1;
            }
            index += 1;
        }
        failure
    }
}

impl Failure {
    /// Fails the build. Tracking the caller keeps this function out of rustc's message.
    #[inline]
    #[track_caller]
    pub const fn raise(&self) {
        panic!("{}", self.message.as_str())
    }
}

/// Stands for a demand that is met. The type for one that is not has the same fields, deprecated.
#[allow(missing_docs)]
pub struct Met {
    pub a: (),
    pub b: (),
    pub c: (),
    pub d: (),
    pub e: (),
    pub f: (),
}

/// One group of [`Plan::unmet`] as a type.
pub struct Verdicts<const BITS: u8>;

/// Turns the bits of a group into types, since only a type can decide whether rustc warns.
pub trait Choose<Warning> {
    /// A tuple with [`Met`] or `Warning` for each bit.
    type Each;
}

macro_rules! choices {
    ([$($chosen:ty),*] $bits:expr;) => {
        impl<Warning> Choose<Warning> for Verdicts<{ $bits }> {
            type Each = ($($chosen),*);
        }
    };
    ([$($chosen:ty),*] $bits:expr; $bit:literal $($rest:literal)*) => {
        choices!([$($chosen,)* Met] $bits; $($rest)*);
        choices!([$($chosen,)* Warning] $bits + $bit; $($rest)*);
    };
}

choices!([] 0; 1 2 4 8 16 32);

/// A value for code that is only type-checked.
pub fn verdicts<const BITS: u8, Warning>() -> <Verdicts<BITS> as Choose<Warning>>::Each
where
    Verdicts<BITS>: Choose<Warning>,
{
    unreachable!("this code is only type-checked")
}

/// A type that rustc infers. A native's signature has no name that a macro could write.
///
/// Method lookup tries each pair of traits below in order, so a native that is no host function,
/// or whose types have no outlines, gets the outline that says nothing rather than an error.
pub struct Inferred<T: ?Sized>(PhantomData<T>);

/// The type of `value`.
#[inline]
pub fn type_of<T>(_value: &T) -> Inferred<T> {
    Inferred(PhantomData)
}

/// The outline of the type that `infer` gives. It is never called.
#[inline]
pub const fn outline_of<D: Depth, T: Described>(
    _infer: &impl Fn() -> Inferred<T>,
) -> &'static Outline<'static> {
    Of::<T, D>::OUTLINE
}

/// See [`Inferred`].
pub trait WithSignature<Signature> {
    /// The signature.
    fn lion_signature(&self) -> Inferred<Signature> {
        Inferred(PhantomData)
    }
}

impl<Signature, F: HostFunction<Signature>> WithSignature<Signature> for Inferred<F> {}

/// See [`Inferred`].
pub trait WithOutline<T> {
    /// The same type.
    fn lion_described(&self) -> Inferred<T> {
        Inferred(PhantomData)
    }
}

impl<T: Described> WithOutline<T> for Inferred<T> {}

/// See [`Inferred`].
pub trait WithNeither {
    /// A type whose outline says nothing.
    fn lion_signature(&self) -> Inferred<()> {
        Inferred(PhantomData)
    }

    /// A type whose outline says nothing.
    fn lion_described(&self) -> Inferred<()> {
        Inferred(PhantomData)
    }
}

impl<T> WithNeither for &Inferred<T> {}
