//! Programs that do much work, or hold much memory, for each step that they take.

use crate::Case;
use crate::text::{caught, copies, filled, forever, hoarding, nested};

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    // The `eval` keeps the optimiser from knowing `x`.
    let with = |value: &str, body: &str| format!(r#"["begin",["define","x",["eval",["quote",{value}]]],{body}]"#);
    let on_the_way_back = |body: &str| format!(r#"["letrec",[["f",["lambda",["n"],["when","n",["f",["number/subtract","n",1]]],{body}]]],["f",20000]]"#);
    let short_text = r#"["string/padEnd","",128,"ΐ"]"#;
    let long_text = r#"["string/padEnd","",4e6,"a"]"#;
    let variables = copies(4000, r#""v#""#);
    let evaluated = |code: &str| with(&format!(r#"["quote",{code}]"#), &forever(r#"["eval","x"]"#));
    let parsed = |item: &str| format!(r#"["object/json-parse",["string/concat","[",["string/padEnd","",{},"{item},"],"0]"]]"#, 1_000_000 * (item.replace('\\', "").len() + 1));
    let wide_pattern = r#"["object/fromEntries",["array/map",["array/range",0,30000],["lambda",["i"],["array/make","i","value/any?"]]]]"#;
    let cases = [
        ("an endless loop", forever("0")),
        ("endless recursion", r#"["letrec",[["f",["lambda",[],["not",["f"]]]]],["f"]]"#.to_owned()),
        ("recursion with large frames", format!(r#"["letrec",[["f",["lambda",[],["let",[{variables}],["f"],["array/make",{variables}]]]]],["f"]]"#)),
        ("recursion with many arguments", filled(r#"["letrec",[["f",["lambda",["&all"],["f",…,["f"]]]]],["f"]]"#, "0")),
        ("recursion inside a wide array", filled(r#"["letrec",[["f",["lambda",[],["array/make",…,["f"]]]]],["f"]]"#, "0")),
        ("recursion inside a wide object", filled(r#"["letrec",[["f",["lambda",[],{…,"k":["f"]}]]],["f"]]"#, r#""k#":0"#)),
        ("recursion inside deep code", format!(r#"["letrec",[["f",["lambda",[],{}]]],["f"]]"#, nested(240, r#"["array/make",_]"#, r#"["f"]"#))),
        ("recursion through eval", with(r#"["quote",["eval","x"]]"#, r#"["eval","x"]"#)),
        ("recursion through a wide pattern", with(wide_pattern, r#"["begin",["define","p",["object/set","x",0,["lambda",[],["f"]]]],["define",["f"],["match","x",["p","f"],"f"]],["f"]]"#)),
        ("recursion through partial calls", filled(r#"["begin",["define",["f"],["not",["g"]]],["define","g",["func/partial","f",…]],["f"]]"#, "0")),
        ("straight code", filled(&with("1", &forever(r#"["number/add",…]"#)), r#""x""#)),
        ("straight code on text", filled(&with(short_text, &forever("…")), r#"["string/toUpperCase","x"]"#)),
        ("straight code after a recursion", filled(&with(short_text, &on_the_way_back("…")), r#"["string/toUpperCase","x"]"#)),
        ("straight code that rounds", filled(&with("1.2345678912345e-200", &forever("…")), r#"["number/round","x",205]"#)),
        ("straight code that divides", filled(&with("1.7e308", &forever("…")), r#"["number/remainder","x",3e-308]"#)),
        ("straight code that allocates", filled(&with("1", &hoarding(r#"["array/make",…]"#)), r#"{"":"n"}"#)),
        ("straight code that copies", filled(&with(r#"["string/padEnd","",250,"a"]"#, &hoarding(r#"["array/make",…]"#)), r#"["string/trim","x"]"#)),
        ("straight code that prints", filled(&with("1", &forever("…")), r#"["console/log",0]"#)),
        ("small arrays", hoarding("0")),
        ("small objects", hoarding(r#"{"k":"n"}"#)),
        ("small texts", hoarding(r#"["string/padEnd","",24,"a"]"#)),
        ("closures", hoarding(r#"["lambda",[],"n"]"#)),
        ("promises", hoarding(r#"["delay","n"]"#)),
        ("cycles", forever(r#"["let",["c"],["set!","c",["lambda",[],"c"]]]"#)),
        ("globals", forever(r#"["eval",["array/make",["quote","define"],["gensym"],0]]"#)),
        ("evaluated closures", hoarding(r#"["eval",["quote",["lambda",[],"g"]]]"#)),
        ("a growing object", r#"["array/reduce",["array/range",0,150000],{},["lambda",["o","i"],["object/set","o","i",0]]]"#.to_owned()),
        ("a deep result", r#"["array/reduce",["array/range",0,100000],0,["lambda",["inner"],["array/make","inner"]]]"#.to_owned()),
        ("a deep result with a function", r#"["array/reduce",["array/range",0,100000],["lambda",[],"g"],["lambda",["inner"],["array/make","inner"]]]"#.to_owned()),
        ("a deep value, compared", with(r#"["array/reduce",["array/range",0,100000],0,["lambda",["inner"],["array/make","inner"]]]"#, &forever(r#"["value/compare","x","x"]"#))),
        ("a deep value, indented", r#"["object/json-stringify",["array/reduce",["array/range",0,50000],0,["lambda",["inner"],["array/make","inner"]]],null,10]"#.to_owned()),
        ("a deep chain of functions", r#"[["array/reduce",["array/range",0,100000],"value/any?",["lambda",["f"],["func/partial","f",0]]]]"#.to_owned()),
        ("a result full of escapes", r#"["string/padEnd","",8e6,"\u0001"]"#.to_owned()),
        ("text that grows in upper case", r#"["string/toUpperCase",["string/padEnd","",3.9e6,"ΐ"]]"#.to_owned()),
        ("text that is sliced", r#"["string/slice",["string/padEnd","",2.7e6,"あ"],1]"#.to_owned()),
        ("a long raised text", r#"["func/raise",["string/padEnd","",5e6,"a"]]"#.to_owned()),
        ("the longest text", r#"["string/padEnd","",16e6,"a"]"#.to_owned()),
        ("a long raised text, caught", with(long_text, &hoarding(&caught(r#"["func/raise","x"]"#)))),
        ("a long text that is called", with(long_text, &forever(&caught(r#"["x"]"#)))),
        ("a function with a long name", format!(r#"["begin",["define",["{0}"],[0]],["define","f","{0}"],{1}]"#, "f".repeat(45_000), forever(&caught(r#"["f"]"#)))),
        ("a long key", with("1", &forever(&format!(r#"{{"{}":"x",{}}}"#, "k".repeat(90_000), copies(40, r#""k#":0"#))))),
        ("errors at the end of a long line", filled(&format!(r#"["begin",…,{}]"#, forever(&caught("[0]"))), r#""é""#)),
        ("missing data after much work", r#"["begin",["array/map",["array/range",0,300000],["lambda",["i"],{"k":"i"},0]],["number/add",["object/get",{"total":1},"totl"],1]]"#.to_owned()),
        ("parsed numbers", parsed("0")),
        ("parsed objects", parsed(r#"{\"\":0}"#)),
        ("parsed arrays", parsed("[0]")),
        ("eval of little", evaluated("0")),
        ("eval of much", filled(&evaluated(r#"["array/make",…]"#), r#"["delay","y"]"#)),
        ("eval of nested lambdas", filled(&evaluated(&format!(r#"["lambda",[…],{}]"#, nested(240, r#"["lambda",[],_]"#, r#"["array/make",…]"#))), r#""v#""#)),
        ("eval among variables", format!(r#"["let",[{variables}],{}]"#, forever(r#"["eval",0]"#))),
        ("eval of mistakes", filled(&forever(&caught(r#"["eval",["quote",["begin",…]]]"#)), r#"["if"]"#)),
    ];
    cases.map(|(name, program)| Case::new(format!("run: {name}"), program)).into()
}
