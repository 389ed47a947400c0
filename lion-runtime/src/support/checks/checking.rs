//! What the constants that hold a rule against its Rust types are made of. None of it runs when the
//! rule does.

use std::marker::PhantomData;

use lion_core::function::HostFunction;
pub use lion_core::shape::*;
pub use lion_core::value::Kinds;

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
///
/// The trait has no parameter, so that rustc looks for an implementation once for all equal groups.
pub trait Choose {
    /// A tuple with [`Met`] or `Warning` for each bit.
    type Each<Warning>;
}

macro_rules! choices {
    ([$($chosen:ty),*] $bits:expr;) => {
        impl Choose for Verdicts<{ $bits }> {
            type Each<Warning> = ($($chosen),*);
        }
    };
    ([$($chosen:ty),*] $bits:expr; $bit:literal $($rest:literal)*) => {
        choices!([$($chosen,)* Met] $bits; $($rest)*);
        choices!([$($chosen,)* Warning] $bits + $bit; $($rest)*);
    };
}

choices!([] 0; 1 2 4 8 16 32);

/// A value for code that is only type-checked.
pub fn verdicts<const BITS: u8, Warning>() -> <Verdicts<BITS> as Choose>::Each<Warning>
where
    Verdicts<BITS>: Choose,
{
    unreachable!("this code is only type-checked")
}

/// How many branches a tuple has that implements [`Nth`].
pub const BRANCHES: usize = 8;

/// Lets a constant choose among many types, which are the leaves of a tree of tuples.
pub trait Nth<const INDEX: usize> {
    /// The type at that index.
    type Branch;
}

macro_rules! branches {
    ($($index:literal $branch:ident)*) => {$(
        impl<A, B, C, D, E, F, G, H> Nth<$index> for (A, B, C, D, E, F, G, H) {
            type Branch = $branch;
        }
    )*};
}

branches!(0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H);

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
