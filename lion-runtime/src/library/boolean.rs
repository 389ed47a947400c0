//! `boolean/…`. Both operands are evaluated; the forms `and` and `or` stop early.

builtins! { boolean:
    /// The opposite.
    /// Example: `["boolean/not", true]` gives `false`.
    "boolean/not" => fn not(a: bool) -> bool { !a }

    /// Whether both are true.
    /// Example: `["boolean/and", true, false]` gives `false`.
    "boolean/and" => fn and(a: bool, b: bool) -> bool { a & b }

    /// Whether either is true.
    /// Example: `["boolean/or", true, false]` gives `true`.
    "boolean/or" => fn or(a: bool, b: bool) -> bool { a | b }

    /// Whether just one is true.
    /// Example: `["boolean/xor", true, true]` gives `false`.
    "boolean/xor" => fn xor(a: bool, b: bool) -> bool { a ^ b }

    /// Whether either is false.
    /// Example: `["boolean/nand", true, false]` gives `true`.
    "boolean/nand" => fn nand(a: bool, b: bool) -> bool { !(a & b) }

    /// Whether both are false.
    /// Example: `["boolean/nor", false, false]` gives `true`.
    "boolean/nor" => fn nor(a: bool, b: bool) -> bool { !(a | b) }

    /// Whether they are the same.
    /// Example: `["boolean/equals?", false, false]` gives `true`.
    "boolean/equals?" => fn equals(a: bool, b: bool) -> bool { a == b }
}
