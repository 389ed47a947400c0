//! The macro that makes a Rust function and its table entry from one declaration.

/// Declares builtins: `"name" .modifier()… => fn signature { body }`.
///
/// Parameter types implement `Argument` and result types `Answer`.
/// One that goes through a list of the host's should be `#[inline(always)]`, or it reads each item
/// by a virtual call.
/// The doc comment ends in a line ``Example: `PROGRAM` gives `JSON`.``, which runs as a test.
macro_rules! builtins {
    ($module:ident: $(
        $(#[doc = $doc:literal])*
        $(#[inline($how:ident)])?
        $name:literal $(.$modifier:ident($($setting:expr),*))* =>
        fn $function:ident $(<$lifetime:lifetime>)? ($($parameter:ident: $type:ty),*) -> $result:ty $body:block
    )*) => {
        $(
            $(#[doc = $doc])*
            #[inline $(($how))?]
            pub fn $function $(<$lifetime>)? ($($parameter: $type),*) -> $result $body

            #[doc = concat!("The table entry of `", $name, "`.")]
            pub mod $function {
                #[allow(unused_imports)]
                use {super::*, lion_core::builtin::{answer::Answer, parameter::{Argument, Arguments}, *}};

                #[allow(unused_mut, unused_variables)]
                fn adapter<'a>(run: &'a lion_core::env::Run<'a>, spare: &'a lion_core::view::path::Spare, values: &'a mut [lion_core::value::Value]) -> lion_core::error::Result<lion_core::value::Value> {
                    let mut arguments = Arguments::new(&ENTRY, run, spare, values);
                    Answer::into_value(super::$function($(<$type as Argument>::take(&mut arguments)?),*))
                }

                #[allow(clippy::extra_unused_lifetimes)]
                const fn entry<'a>() -> lion_core::builtin::Builtin {
                    lion_core::builtin::Builtin::new(
                        $name,
                        [stringify!($module), stringify!($function)],
                        concat!($($doc, "\n"),*),
                        const { &[$(<$type as Argument>::PARAMETER.named(stringify!($parameter))),*] },
                        <$result as Answer>::OUTCOME,
                        |run, values| adapter(run, &Default::default(), values),
                    )$(.$modifier($($setting),*))*
                }

                /// The entry.
                pub static ENTRY: lion_core::builtin::Builtin = entry();
            }
        )*

        #[allow(dead_code)]
        pub(super) static ALL: &[&lion_core::builtin::Builtin] = &[$(&$function::ENTRY),*];
    };
}
