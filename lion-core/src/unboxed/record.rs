//! Objects whose keys are known at build time.

/// Declares a struct for objects with these keys, as in `record!(Line { sku: A = "sku" })`.
///
/// Each field has a type parameter, so that one struct serves whatever the values are.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($name:ident { $($field:ident: $type:ident = $key:literal),* }) => {
        #[derive(Clone, Copy)]
        struct $name<$($type),*> { $($field: $type),* }

        impl<$($type: $crate::view::Data),*> $crate::view::RecordData for $name<$($type),*> {
            #[inline(always)]
            fn field(&self, key: &::core::primitive::str) -> ::core::option::Option<$crate::view::Ref<'_>> {
                match key {
                    $($key => ::core::option::Option::Some($crate::view::Data::view(&self.$field)),)*
                    _ => ::core::option::Option::None,
                }
            }

            #[inline]
            fn each_field<'a>(&'a self, visit: &mut dyn ::core::ops::FnMut(&'a ::core::primitive::str, $crate::view::Ref<'a>)) {
                $(visit($key, $crate::view::Data::view(&self.$field));)*
            }
        }

        impl<$($type: $crate::view::Data),*> $crate::view::Data for $name<$($type),*> {
            #[inline(always)]
            fn view(&self) -> $crate::view::Ref<'_> {
                $crate::view::Ref::Record(self)
            }
        }

        impl<$($type: ::core::convert::Into<Self>),*> ::core::convert::From<$name<$($type),*>> for $crate::value::Value {
            #[inline]
            fn from(record: $name<$($type),*>) -> Self {
                let blanks = $crate::value::Blanks::of(const { &[$($crate::value::Text::constant($key)),*] });
                ::core::convert::Into::into(blanks$(.with(::core::convert::Into::into(record.$field)))*.finish())
            }
        }
    };
}
