//! Programs that are costly to read, check, optimise or load.

use crate::Case;
use crate::text::{copies, filled, filled_with, nested};

/// The largest programs are not optimised under the memory limit, so smaller ones can cost more.
const SIZES: [usize; 4] = [100_000, 50_000, 25_000, 12_000];

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for bytes in SIZES {
        let all = wide(bytes).into_iter().chain(deep(bytes));
        let kilobytes = bytes / 1000;
        cases
            .extend(all.map(|(name, text)| Case::new(format!("load: {name}, {kilobytes}k"), text)));
    }
    let others = growing().into_iter().chain(mistaken());
    cases.extend(others.map(|(name, text)| Case::new(format!("load: {name}"), text)));
    cases
}

/// One form with as many parts as there is room for.
#[rustfmt::skip]
fn wide(bytes: usize) -> Vec<(&'static str, String)> {
    let filled = |frame: &str, part: &str| filled_with(bytes, frame, part);
    vec![
        ("numbers", filled(r#"["array/make",…]"#, "0")),
        ("quoted objects", filled(r#"["quote",[…]]"#, r#"{"":0}"#)),
        ("objects", filled(r#"["array/make",…]"#, r#"{"k":"x"}"#)),
        ("keys", filled("{…}", r#""k#":"x""#)),
        ("names", filled(r#"["array/make",…]"#, r#""name#""#)),
        ("calls", filled(r#"["lambda",["f"],…]"#, r#"["f"]"#)),
        ("sum", filled(r#"["lambda",["x"],["number/add",…]]"#, r#""x""#)),
        ("or", filled(r#"["lambda",["x"],["or",…]]"#, r#""x""#)),
        ("and", filled(r#"["lambda",["x"],["and",…]]"#, r#"["=","x",#]"#)),
        ("if", filled(r#"["lambda",["x"],["if",…]]"#, r#""x",0"#)),
        ("ladder", filled(r#"["lambda",["x"],["cond",…]]"#, r#"[["=","x",#],#]"#)),
        ("ladder of many values", filled(r#"["cond",…]"#, r#"[["and",["=","v#",#],["=","v^",#]],#]"#)),
        ("ladder of ranges", filled(r#"["lambda",["x","y"],["cond",…]]"#, r#"[["and",["number/lessThan","x",#],["number/greaterThan","y",#]],#]"#)),
        ("ladder of long lists", filled(&format!(r#"["lambda",["x"],["let",[["l",["quote",[{}]]]],["cond",…]]]"#, copies(9000, "#")), r#"[["in","x","l"],#]"#)),
        ("ladder of prefixes", filled(r#"["lambda",["x"],["cond",…]]"#, r#"[["string/includes","x","a#"],#]"#)),
        ("ladder of long prefixes", filled(&format!(r#"["lambda",["x"],["let",[["t","{}"]],["cond",…]]]"#, "k".repeat(50_000)), r#"[["or",["string/startsWith","x","t"],["=","x",#]],#]"#)),
        ("ladder of long results", filled(&format!(r#"["lambda",["x"],["let",[["l",["quote",[{}]]]],["cond",…]]]"#, copies(9000, "#")), r#"[["=","x",#],"l"]"#)),
        ("sum of tests", filled(r#"["lambda",["x","y"],["number/add",…]]"#, r#"["if",["or",["<","x",#],[">","y",#]],1,0]"#)),
        ("table", filled(r#"["lambda",["x"],["table/first",[["x","then y"],…]]]"#, "[#,#]")),
        ("table of ranges", filled(r#"["lambda",["x","y","z"],["table/first",[["x","y","z","then w"],…]]]"#, r##"["< #","> #","#, ^",#]"##)),
        ("table of overlaps", filled(r#"["lambda",["x","y"],["table/unique",[["x","y","then w"],…]]]"#, r#"[#,"-",0],["-",#,1]"#)),
        ("table of all rows", filled(r#"["lambda",["x","y"],["table/all",[["x","y","then w"],…]]]"#, r##"["> #","< ^",#]"##)),
        ("tables", filled(r#"["lambda",["x"],["array/make",…]]"#, r#"["table/first",[["x","then y"],["< #",1],["> #",2]]]"#)),
        ("short names", filled(r#"["lambda",["x"],["array/make",…]]"#, r#"["+","x",1]"#)),
        ("decimals", filled(r#"["lambda",["x"],["decimal/begin",…]]"#, r#"["*","x",1.1]"#)),
        ("case", filled(r#"["lambda",["x"],["case","x",…]]"#, "[[#],#]")),
        ("match", filled(r#"["lambda",["x","p"],["match","x",…,"p"]]"#, r#"[{"k#":"p"},"p"]"#)),
        ("parameters", filled(r#"["lambda",[…],["array/make",…]]"#, r#""v#""#)),
        ("destructuring", filled(r#"["lambda",["x"],["let",[[[…],"x"]],0]]"#, r#""v#""#)),
        ("let*", filled(r#"["let*",[…],0]"#, r#"["v^",["array/make","v#","v#"]]"#)),
        ("doubled text", filled(r#"["let*",[…],0]"#, r#"["v^",["string/concat","v#","v#"]]"#)),
        ("doubled objects", filled(r#"["let*",[…],"v99"]"#, r#"["v^",{"a":"v#","b":"v#"}]"#)),
        ("letrec", filled(r#"["letrec",[…],["f0"]]"#, r#"["f#",["lambda",[],["f^"]]]"#)),
        ("definitions", filled(r#"["begin",…,["f0"]]"#, r#"["define",["f#"],["f^"]]"#)),
        ("doubled calls", filled(r#"["begin",…]"#, r#"["define",["f^","x"],["f#",["f#","x"]]]"#)),
        ("redefinitions", filled(r#"["begin",…]"#, r#"["define","x",["array/make","x"]]"#)),
        ("closures", filled(r#"["lambda",["x"],["array/make",…]]"#, r#"["delay","x"]"#)),
        ("templates", filled(r#"["lambda",["x"],["quasiquote",[…]]]"#, r#"[["unquote","x"]]"#)),
        ("folded text", filled(r#"["array/make",…]"#, r#"["string/padEnd","",7000,"x#"]"#)),
        ("folded ranges", filled(r#"["array/make",…]"#, r#"["array/range",0,490]"#)),
        ("one long path", format!(r#"["lambda",["x"],["object/get-path","x","{}k"]]"#, "k.".repeat(49_000))),
        ("a long path, often", filled(&format!(r#"["lambda",["x"],["let",[["p","{}k"]],["array/make",…]]]"#, "k.".repeat(25_000)), r#"["object/get-path","x","p"]"#)),
        ("a long text, often", filled(&format!(r#"["lambda",["x"],["let",[["t","{}"]],["cond",…]]]"#, "k".repeat(50_000)), r#"[["=","x","t"],#]"#)),
        ("a large helper, often", filled(&format!(r#"["begin",["define",["f","x"],["array/make",{}]],…]"#, copies(10_000, r#""x""#)), r#"["f",#]"#)),
        ("helpers in helpers", format!(r#"["begin",["define",["f0","x"],["array/make",{}]],{},["lambda",["y"],{}]]"#, copies(40, r#""x""#), copies(60, r#"["define",["f^","x"],["f#","x"]]"#), copies(2000, r#"["f60","y"]"#))),
        ("a small helper, often", filled(&format!(r#"["begin",["define",["f","x"],["array/make",{}]],["lambda",["y"],["array/make",…]]]"#, copies(30, r#""x""#)), r#"["f","y"]"#)),
        ("evals among variables", filled(&format!(r#"["lambda",[{}],…]"#, copies(120, r#""v#""#)), r#"["eval",0]"#)),
        ("functions that share captures", format!(r#"["lambda",[{0}],["letrec",[{1},["f1500",["lambda",[],["f0"],{0}]]],"f0"]]"#, copies(3000, r#""v#""#), copies(1500, r#"["f#",["lambda",[],"f^"]]"#))),
    ]
}

/// Many parts at the bottom of deep nesting, where a pass may visit each once for every level.
#[rustfmt::skip]
fn deep(bytes: usize) -> Vec<(&'static str, String)> {
    let filled = |frame: &str, part: &str| filled_with(bytes, frame, part);
    let around = |depth, frame| {
        let inner = nested(depth, frame, r#"["array/make",…]"#);
        filled(&format!(r#"["lambda",["x"],{inner}]"#), r#""x""#)
    };
    let captures = nested(250, r#"["lambda",[],_]"#, r#"["array/make",…]"#);
    let path = format!(r#"{{"{}":_}}"#, "k".repeat(200));
    vec![
        ("nested lambdas", around(250, r#"["lambda",[],_]"#)),
        ("nested promises", around(250, r#"["delay",_]"#)),
        ("nested captures", filled(&format!(r#"["lambda",[…],{captures}]"#), r#""v#""#)),
        ("nested definitions", around(250, r#"["define",["f#"],_]"#)),
        ("nested letrec", around(60, r#"["letrec",[["f",["lambda",[],_,["f"]]]],["f"]]"#)),
        ("nested let", around(80, r#"["let",[["y",_]],["array/make","y","y"]]"#)),
        ("nested maps", around(125, r#"["array/map","x",["lambda",["x"],_]]"#)),
        ("a pipeline", around(250, r#"["array/filter",_,"value/identity"]"#)),
        ("nested sorts", around(125, r#"["array/sort","x",["lambda",["a","b"],_]]"#)),
        ("nested catches", around(125, r#"["func/catch",["lambda",[],_],"value/any?"]"#)),
        ("nested conditions", around(250, r#"["if",_,"x",0]"#)),
        ("nested branches", around(250, r#"["if",["=","x",#],#,_]"#)),
        ("nested or", around(250, r#"["or",_,"x"]"#)),
        ("nested matches", around(60, r#"["match","x",[{"k":["lambda",["x"],_]},"x"],"x"]"#)),
        ("nested short names", around(250, r#"["+","x",_]"#)),
        ("nested decimals", around(120, r#"["decimal/begin",["*","x",_]]"#)),
        ("nested objects", around(250, r#"{"k":_}"#)),
        ("nested build-time code", filled(&nested(125, r#"["unquote",["quasiquote",_]]"#, r#"["array/make",…]"#), "0")),
        ("mistakes under long keys", filled(&nested(240, &path, r#"["array/make",…]"#), "[0]")),
    ]
}

/// Macros, which make far more code than was written.
#[rustfmt::skip]
fn growing() -> Vec<(&'static str, String)> {
    let with_macro = |body: &str, code: &str| format!(r#"["begin",["define-macro",["m","x"],{body}],{code}]"#);
    let doubled = |depth, part| with_macro(r#"["array/make",["quote","array/make"],"x","x"]"#, &nested(depth, r#"["m",_]"#, part));
    let many = |count, part: &str| format!(r#"["array/concat",["quote",["begin"]],["array/map",["array/range",0,{count}],["lambda",[],{part}]]]"#);
    let in_lambdas = |code: &str| format!(r#"["lambda",["v"],{}]"#, nested(240, r#"["lambda",[],_]"#, code));
    let long_text = r#"["string/padEnd","",1e6,"k."]"#;
    vec![
        ("a doubling macro", doubled(40, r#""v""#)),
        ("a doubling macro that ends", doubled(12, r#"["delay","v"]"#)),
        ("doubled mistakes", doubled(13, r#"["if"]"#)),
        ("an endless macro", with_macro(r#"["array/make",["quote","m"],"x"]"#, &format!(r#"["m",[{}]]"#, copies(40_000, "0")))),
        ("one wide expansion", with_macro(&many(15_000, r#"["quote",["delay","v"]]"#), r#"["m",0]"#)),
        ("wide expansions", filled(&with_macro(&many(5000, r#"["quote",["f","v"]]"#), "…"), r#"["m",0]"#)),
        ("wide expansions in lambdas", with_macro(&many(5000, r#""v""#), &in_lambdas(&copies(100, r#"["m",0]"#)))),
        ("expansions to long text", filled(&with_macro(long_text, r#"["array/make",…]"#), r#"["m",0]"#)),
        ("an expansion to a long path", with_macro(long_text, r#"["lambda",["v"],["object/get-path","v",["m",0]]]"#)),
        ("expansions of long errors", filled(&with_macro(&format!(r#"["func/raise",{long_text}]"#), "…"), r#"["m",0]"#)),
        ("build-time expressions", filled(r#"["array/make",…]"#, r#"["unquote",0]"#)),
        ("build-time expressions among variables", filled(&format!(r#"["lambda",[{}],…]"#, copies(6000, r#""v#""#)), r#"["unquote",0]"#)),
    ]
}

/// Programs with as many findings as there is room for.
#[rustfmt::skip]
fn mistaken() -> Vec<(&'static str, String)> {
    vec![
        ("bad calls", filled(r#"["begin",…]"#, "[0]")),
        ("malformed forms", filled(r#"["begin",…]"#, r#"["if"]"#)),
        ("bad arguments", filled(r#"["number/add",…]"#, r#""""#)),
        ("repeated keys", filled("{…}", r#""":0"#)),
        ("unknown functions", filled(r#"["begin",…]"#, r#"["array/mop#"]"#)),
        ("misspelt names", filled(&format!(r#"["lambda",[{}],…]"#, copies(3000, r#""name#a""#)), r#""name#b""#)),
        ("unused locals", filled(r#"["let",[…],0]"#, r#""v#""#)),
        ("misspelt keys", filled(&format!(r#"["let",[["o",{{{}}}]],…]"#, copies(3000, r#""name#a":0"#)), r#"["object/get","o","name#b"]"#)),
    ]
}
