#![deny(warnings)]
#![allow(non_camel_case_types, non_snake_case, unused_macros, dead_code)]

/// Everything that emitted code might name means something else here.
mod crowded {
    #![no_implicit_prelude]

    struct Result;
    struct Option;
    struct Ok;
    struct Err;
    struct Some;
    struct None;
    struct Value;
    struct Vec;
    struct Box;
    struct u8;
    struct str;
    mod std {}
    mod core {}
    mod lion {}
    mod rt {}
    fn env() {}
    fn run() {}
    macro_rules! vec { () => {} }
    macro_rules! include_bytes { () => {} }
    macro_rules! matches { () => {} }

    type Answer<T> = ::std::result::Result<T, ::lion::Error>;

    #[derive(::lion::Data)]
    pub struct Size {
        pub data: f64,
        pub key: f64,
    }

    /// The user's own paths reach the derive's code under the names that it might have used.
    pub mod paths {
        mod rt {
            pub fn one() -> f64 { 1.0 }
        }

        fn data() -> f64 { 2.0 }
        fn key(_: &f64) -> bool { false }
        fn entries(_: &Ok) -> bool { false }
        fn items(_: &f64) -> bool { false }
        struct visit;
        struct found;
        struct argument;

        #[derive(::lion::Data)]
        pub struct Ok(char);

        #[derive(::lion::Data)]
        pub struct None(#[lion(skip_serializing_if = "items")] f64, f64);

        #[derive(::lion::Data)]
        pub struct Some {
            #[lion(default = "rt::one")]
            pub a: f64,
            #[lion(default = "data", skip_serializing_if = "key")]
            pub b: f64,
            #[lion(skip_serializing_if = "entries")]
            c: Ok,
            d: ::std::option::Option<None>,
        }
    }

    fn program(x: f64) -> f64 {
        x + 1.0
    }

    ::lion::rules! {
        #[natives("next" = program)]
        pub fn next(x: f64) -> Answer<f64> { ["next", "x"] }

        pub fn area(run: f64, env: f64) -> Answer<f64> = "rules/area.json";

        pub fn doubled(rt: &Size) -> Answer<Size> {
            ["let", [["sizes", ["array/map", ["object/values", "rt"], ["lambda", ["Ok"], ["number/multiply", "Ok", 2]]]]],
                {"data": ["array/head", "sizes"], "key": ["array/at", "sizes", 1]}]
        }
    }

    ::lion::assert_lion!(file("rules/area.json", 2, 3), 6);

    pub fn sum() -> Answer<::lion::Value> {
        let env = ::lion::Env::new();
        let run = 1;
        let std = 2;
        ::lion::lion! { in &env;
            ["begin",
                ["define", ["self", "fn"], ["match", "fn", [{"a": "value/number?"}, "object/keys"], "value/identity"]],
                ["number/add", ["self", #run], #std]]
        }
    }
}

macro_rules! scaling {
    ($name:ident($parameter:ident), $text:literal, $factor:expr) => {
        lion::rules! {
            fn $name($parameter: f64) -> Result<f64, lion::Error> { ["number/multiply", $text, $factor] }
        }
    };
}

macro_rules! from_file {
    ($name:ident, $type:ty, $path:literal) => {
        lion::rules! { fn $name(width: $type, height: $type) -> Result<$type, lion::Error> = $path; }
    };
}

macro_rules! plus_ten {
    ($value:expr) => {{
        let ten = 10;
        lion::lion! { ["number/add", #($value), #ten] }
    }};
}

macro_rules! forwarded {
    ($($program:tt)*) => { lion::lion! { $($program)* } };
}

scaling!(negated(x), "x", -1);
from_file!(area, u32, "rules/area.json");

fn main() -> Result<(), lion::Error> {
    assert_eq!(crowded::next(1.0)?, 2.0);
    assert_eq!(crowded::area(2.0, 3.0)?, 6.0);
    assert_eq!(crowded::doubled(&crowded::Size { data: 1.0, key: 2.0 })?.key, 4.0);
    assert_eq!(crowded::sum()?, 3.into());

    let defaults: crowded::paths::Some = lion::lion! { {"c": "c"} }?.to()?;
    assert_eq!((defaults.a, defaults.b), (1.0, 2.0));

    let ten = 1;
    assert_eq!(negated(2.0)?, -2.0);
    assert_eq!(area(2, 4)?, 8);
    assert_eq!(plus_ten!(ten + 1)?, 12.into());
    assert_eq!(forwarded!(["number/add", #ten, 1])?, 2.into());
    Ok(())
}
