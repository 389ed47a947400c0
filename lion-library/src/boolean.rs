//! `boolean/…`. Both operands are evaluated; the forms `and` and `or` stop early.

builtins! { boolean:
    /// The opposite.
    /// Example: `["boolean/not", true]` gives `false`.
    "boolean/not".with_role(Role::Negation) => fn not(a: bool) -> bool { !a }

    /// Whether both are true.
    /// Example: `["boolean/and", true, false]` gives `false`.
    "boolean/and".with_role(Role::Logic(super::and)) => fn and(a: bool, b: bool) -> bool { a & b }

    /// Whether either is true.
    /// Example: `["boolean/or", true, false]` gives `true`.
    "boolean/or".with_role(Role::Logic(super::or)) => fn or(a: bool, b: bool) -> bool { a | b }

    /// Whether just one is true.
    /// Example: `["boolean/xor", true, true]` gives `false`.
    "boolean/xor".with_role(Role::Logic(super::xor)) => fn xor(a: bool, b: bool) -> bool { a ^ b }

    /// Whether either is false.
    /// Example: `["boolean/nand", true, false]` gives `true`.
    "boolean/nand".with_role(Role::Logic(super::nand)) => fn nand(a: bool, b: bool) -> bool { !(a & b) }

    /// Whether both are false.
    /// Example: `["boolean/nor", false, false]` gives `true`.
    "boolean/nor".with_role(Role::Logic(super::nor)) => fn nor(a: bool, b: bool) -> bool { !(a | b) }

    /// Whether they are the same.
    /// Example: `["boolean/equals?", false, false]` gives `true`.
    "boolean/equals?".with_role(Role::Logic(super::equals)) => fn equals(a: bool, b: bool) -> bool { a == b }
}
