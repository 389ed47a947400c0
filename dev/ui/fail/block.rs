#![deny(warnings)]

use lion::{Env, Error, lion};

fn main() -> Result<(), Error> {
    let (env, price) = (Env::new(), 2.5);
    let total = lion! { in &env;
        ["begin",
            ["define", "area", ["lambda", ["width", "height"], ["number/multiply", "width", "height"]]],
            ["number/ad", #price, 1],
            ["number/cube", 2],
            ["array/map", "items", "string/lenght"],
            ["area", 2],
            ["array/at", "items"],
            ["string/length", "a", "b"],
            {"größe": ["number/add", true, 1]},
            ["number/add", ["string/trim", "text"], 1],
            ["array/length", [[1, 2], [3, 4]]],
            ["match", "x", [1, "value/identity"], [{"tier": ["quote", "gold"]}, "value/identity"], 0],
            ["let", [[["a", "b"], 5]], "a", "b"],
            ["string/matches?", "text", ["quote", "(open"]],
            ["lambda", "x"],
            ["cond", "else"],
            ["define", "quote", 1]]
    }?;
    println!("{total}");
    Ok(())
}
