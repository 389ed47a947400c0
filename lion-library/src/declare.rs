//! The macro that makes a Rust function and its table entry from one declaration.

/// Declares builtins: `"name" .modifier()… => fn signature { body }`.
///
/// Parameter types implement `Argument` and result types `Answer`.
/// One that goes through a list of the host's should be `#[inline(always)]`, or it reads each item
/// by a virtual call.
/// One that gives a `Buffer` or `Items` fills an empty one, written last as `; name: &mut Type`,
/// since returning it would copy all the room that it has on the stack.
/// One that looks into arrays or objects says `#[borrows(How)]`, with a variant of `Borrowing`, or a
/// replaced rule must copy its input for it.
/// The doc comment ends in a line ``Example: `PROGRAM` gives `JSON`.``, which runs as a test.
macro_rules! builtins {
    ($module:ident: $(
        $(#[doc = $doc:literal])*
        $(#[inline($how:ident)])?
        $(#[borrows($borrowing:ident)])?
        $name:literal $(.$modifier:ident($($setting:expr),*))* =>
        fn $function:ident $(<$lifetime:lifetime>)? ($($parameter:ident: $type:ty),* $(; $out:ident: &mut $filled:ty)?) -> $result:ty $body:block
    )*) => {
        $(
            $(#[doc = $doc])*
            #[inline $(($how))?]
            pub fn $function $(<$lifetime>)? ($($parameter: $type,)* $($out: &mut $filled)?) -> $result $body

            #[doc = concat!("The table entry of `", $name, "`.")]
            pub mod $function {
                #[allow(unused_imports)]
                use {super::*, lion_core::builtin::{answer::Answer, parameter::{Argument, Arguments}, *}};

                #[allow(unused_mut, unused_variables)]
                fn adapter<'a>(run: &'a lion_core::env::Run<'a>, spare: &'a lion_core::view::path::Spare, values: &'a mut [lion_core::value::Value]) -> lion_core::error::Result<lion_core::value::Value> {
                    let mut arguments = Arguments::new(&ENTRY, run, spare, values);
                    $(let mut $out = <$filled>::default();)?
                    let answer = super::$function($(<$type as Argument>::take(&mut arguments)?,)* $(&mut $out)?);
                    $(let answer = answer.map(|()| $out);)?
                    Answer::into_value(answer)
                }

                #[allow(clippy::extra_unused_lifetimes)]
                const fn entry<'a>() -> lion_core::builtin::Builtin {
                    lion_core::builtin::Builtin::new(
                        $name,
                        [stringify!($module), stringify!($function)],
                        concat!($($doc, "\n"),*),
                        const { &[$(<$type as Argument>::PARAMETER.named(stringify!($parameter))),*] },
                        outcome!($result $(, $filled)?),
                        |run, values| adapter(run, &Default::default(), values),
                    )
                    .with_borrowing(borrowing!($($borrowing)?; $function($($type),*) $($out: $filled)?))
                    $(.$modifier($($setting),*))*
                }

                /// The entry.
                pub static ENTRY: lion_core::builtin::Builtin = entry();
            }
        )*

        #[allow(dead_code)]
        pub(super) static ALL: &[&lion_core::builtin::Builtin] = &[$(&$function::ENTRY),*];
    };
}

/// The outcome of a builtin, from the type that it returns and the one that it fills, if any.
macro_rules! outcome {
    ($result:ty) => {
        <$result as Answer>::OUTCOME
    };
    ($result:ty, $filled:ty) => {
        lion_core::builtin::answer::Outcome {
            is_filled: true,
            ..<lion_core::error::Result<$filled> as Answer>::OUTCOME
        }
    };
}

/// The second adapter of a builtin, which takes borrowed arguments. Only replaced rules use it, and
/// it would lengthen every other build.
#[cfg(feature = "lending")]
macro_rules! borrowing {
    (; $($signature:tt)*) => {
        None
    };
    (Computes; $($signature:tt)*) => {{
        fn compute<'a>(mut arguments: borrowing::BorrowedArguments<'a>) -> lion_core::error::Result<lion_core::value::Value> {
            Answer::into_value(borrowing!(@call arguments $($signature)*))
        }
        Some(borrowing::Borrowing::Computes(compute))
    }};
    ($how:ident; $($signature:tt)*) => {{
        fn pick<'a>(mut arguments: borrowing::BorrowedArguments<'a>, viewer: &mut dyn FnMut(lion_core::view::Ref<'_>)) -> lion_core::error::Result<()> {
            borrowing::Picked::show(borrowing!(@call arguments $($signature)*), viewer)
        }
        Some(borrowing::Borrowing::$how(pick))
    }};
    (@call $arguments:ident $function:ident($($type:ty),*) $($out:ident: $filled:ty)?) => {{
        $(let mut $out = <$filled>::default();)?
        let answer = super::$function($(<$type as borrowing::BorrowedArgument>::take(&mut $arguments)?,)* $(&mut $out)?);
        $(let answer = answer.map(|()| $out);)?
        answer
    }};
}

#[cfg(not(feature = "lending"))]
macro_rules! borrowing {
    ($($declaration:tt)*) => {
        None
    };
}
