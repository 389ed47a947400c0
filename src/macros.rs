//! The public macros. Each hands `$crate` to a procedural one, so the dependency may be renamed.

/// Compiles a block of Lion, runs it where it stands, and gives a `Result<Value, Error>`.
///
/// Blocks share the globals of [`Env::global`](crate::Env::global), unless they start with
/// `in &env;`. `#name` and `#(expression)` borrow any [`Data`](trait@crate::Data) from Rust. They are
/// evaluated once, before the block, and are always data, never code. Strings follow Rust's rules.
/// A block may start with `#![strict]` or `#![allow(lion::name)]`, which work as they do in
/// [`rules!`](crate::rules).
///
/// ```
/// use lion::{Env, lion};
///
/// lion! { ["define", "double", ["lambda", ["x"], ["number/multiply", "x", 2]]] }?;
/// assert_eq!(lion! { ["double", 5] }?, 10.into());
///
/// let (env, top) = (Env::new(), 50);
/// env.set("score", 85);
/// env.set_fn("clamp", |low: f64, high: f64, x: f64| x.clamp(low, high));
/// assert_eq!(lion! { in &env; ["clamp", 0, #top, "score"] }?, 50.into());
/// # Ok::<(), lion::Error>(())
/// ```
#[macro_export]
macro_rules! lion {
    ($($block:tt)*) => { $crate::__private::block!($crate; $($block)*) };
}

/// Like [`lion!`], for a program in a file: `include_lion!("rules/grade.json")` or
/// `include_lion!(in &env; "rules/grade.json")`.
///
/// The path starts from the folder of the crate's `Cargo.toml`. Editing the file, or one that it
/// imports, rebuilds the crate.
#[macro_export]
macro_rules! include_lion {
    ($($path:tt)*) => { $crate::__private::include!($crate; $($path)*) };
}

/// Compiles programs into ordinary typed functions. This is the fast path.
///
/// A program that ends in a function is called with the parameters in order. Any other sees them as
/// globals under their Rust names. Each call is a fresh run that sees no other globals.
///
/// A parameter is any [`Data`](trait@crate::Data), and is read in place. The result is a `Result` of any
/// [`Output`](crate::Output). The program stands in braces, or in a file after `=`, with a path from
/// the crate's `Cargo.toml`. Attributes pass through, except for these:
///
/// - `#[natives(path, "lion-name" = path)]` names [Rust functions](crate::HostFunction) that the program may call.
/// - `#[limits]` makes its loops and calls count against the [`Limits`](crate::Limits) in force.
/// - `#[strict]` makes each of its warnings an error, and `#[allow(lion::unused_local)]` allows one by name.
/// - `#[schema(order = "order.schema.json")]` gives the JSON Schema of a parameter.
/// - `#[replaceable(NAME)]` declares the constant `NAME`, a `Replaceable` through which a text can
///   replace the rule while the program runs. It needs the feature `replace`.
///
/// `&self`, or one parameter marked `#[context]`, is hidden from the program, and is passed to each
/// native whose first parameter has its type.
///
/// The program is checked against the types of its parameters, its result and its natives, so a
/// misspelt field is found during `cargo check`.
///
/// ```
/// use lion::Error;
///
/// fn rate_for(country: &str) -> f64 {
///     if country == "DE" { 0.19 } else { 0.0 }
/// }
///
/// lion::rules! {
///     /// The tax on an order.
///     #[natives("tax/rate" = rate_for)]
///     pub fn tax(order: &serde_json::Value) -> Result<f64, Error> {
///         ["number/multiply", ["object/get", "order", "net"], ["tax/rate", ["object/get", "order", "country"]]]
///     }
/// }
/// assert_eq!(tax(&serde_json::json!({"net": 100, "country": "DE"}))?, 19.0);
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! rules {
    ($($rules:tt)*) => { $crate::__private::rules! { $crate; $($rules)* } };
}

/// Runs a program during the build, and fails the build unless it gives the expected JSON.
///
/// The program may import files. In its place, `file("path")` runs a rule file, and
/// `file("path", argument…)` calls the function that the file ends in with JSON arguments. It runs
/// on the interpreter, within 20 million steps and 256 MiB, with no host bindings.
///
/// ```
/// lion::assert_lion!(["array/map", ["quote", ["a", "bc"]], "string/length"], [1, 2]);
/// ```
/// ```compile_fail
/// lion::assert_lion!(["number/add", 1, 1], 3);
/// ```
#[macro_export]
macro_rules! assert_lion {
    ($($assertion:tt)*) => { $crate::__private::assertion! { $crate; $($assertion)* } };
}
