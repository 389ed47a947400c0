//! The names of warnings. They are stable, since programs and scripts allow warnings by name.

macro_rules! lints {
    ($($(#[doc = $doc:literal])* $lint:ident = $name:literal,)*) => {
        /// A kind of warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Lint {
            $($(#[doc = $doc])* $lint,)*
        }

        impl Lint {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$lint),*];

            /// Its name, as in `unused_local`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$lint => $name,)*
                }
            }
        }
    };
}

lints! {
    /// Code that fails whenever it runs, where that is not an error.
    AlwaysFails = "always_fails",
    /// A clause after `else`.
    UnreachableClause = "unreachable_clause",
    /// A key or a parameter that is written twice.
    RepeatedName = "repeated_name",
    /// A `let` name that is never read.
    UnusedLocal = "unused_local",
    /// A string that is one edit from a name in scope.
    NearName = "near_name",
    /// A key that a binding captures.
    CapturedKey = "captured_key",
    /// A clause whose test is a function, since it lacks its brackets.
    FunctionAsTest = "function_as_test",
    /// A function that cannot tell a sort which item goes first.
    SortOrder = "sort_order",
    /// A path where one key is wanted.
    DottedKey = "dotted_key",
    /// A test for `null` of a key that may be absent.
    NullForAbsent = "null_for_absent",
    /// A `define` in a recursive function, which all its calls share.
    SharedDefinition = "shared_definition",
    /// A decimal in arithmetic on doubles.
    InexactDecimal = "inexact_decimal",
    /// A product of doubles that is rounded to cents.
    RoundedProduct = "rounded_product",
    /// A row of a decision table that no input reaches.
    UnreachableRow = "unreachable_row",
    /// An input that no row of a decision table matches.
    TableGap = "table_gap",
    /// A cell of a decision table that hardly means what it says.
    SuspectCell = "suspect_cell",
    /// A decision table that is too intricate to check in full.
    UncheckedTable = "unchecked_table",
    /// A key that the data's type does not have.
    UnknownKey = "unknown_key",
    /// Data that is used as another type.
    WrongType = "wrong_type",
    /// Data that is compared with what it can never equal.
    NeverEqual = "never_equal",
    /// Optional data that is used where `null` fails.
    UnguardedOptional = "unguarded_optional",
    /// A `case` without `else` that misses a variant.
    MissingVariant = "missing_variant",
    /// A struct that is built anew from one with skipped fields.
    ResetField = "reset_field",
    /// A result that does not fit the rule's return type.
    UnfitResult = "unfit_result",
    /// An argument that does not fit a native's parameter.
    UnfitArgument = "unfit_argument",
}

impl Lint {
    /// The kind called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|lint| lint.name() == name)
    }
}
