//! For every builtin, an endless loop of the call that takes the most time for each step.

use std::time::Duration;

use anyhow::Result;
use cpu_time::ThreadTime;
use lion_runtime::builtin::Builtin;
use lion_runtime::env::Env;
use lion_runtime::limits::{Limits, meter};
use lion_runtime::program::Program;
use lion_runtime::view::Ref;
use lion_runtime::{console, library};

use crate::Case;
use crate::measure::MEMORY;
use crate::text::{caught, forever};

/// Enough for any one call on the arguments below to get to its work.
const STEPS_FOR_A_TRIAL: u64 = 20_000;
const MOST_ARGUMENTS: usize = 3;

#[rustfmt::skip]
const ARGUMENTS: [(&str, &str); 16] = [
    ("$letter", r#""a""#),
    ("$text", r#"["string/padEnd","",1e5,"aΣ"]"#),
    ("$digits", r#"["string/padEnd","0.",1e5,"1"]"#),
    ("$spaces", r#"["string/padEnd","",1e5," "]"#),
    ("$version", r#"["string/padEnd","1.0.0-",99999,"a."]"#),
    ("$zone", r#""America/New_York""#),
    ("$one", "1"),
    ("$large", "1e5"),
    ("$huge", "1.2345678912345e300"),
    ("$numbers", r#"["array/map",["array/range",0,3000],["lambda",["i"],["number/divide","i",7]]]"#),
    ("$texts", r#"["let",[["t",["string/padEnd","",1e5,"a"]]],["array/map",["array/range",0,300],["lambda",[],"t"]]]"#),
    ("$pairs", r#"["array/zip",["array/range",0,3000],["array/range",0,3000]]"#),
    ("$table", r#"["object/fromEntries",["array/zip",["array/range",0,3000],["array/range",0,3000]]]"#),
    ("$long-key", r#"["object/set",{},["string/padEnd","",1e5,"a"],0]"#),
    ("$tree", r#"["array/reduce",["array/range",0,60],0,["lambda",["t"],["array/make","t","t"]]]"#),
    ("$function", r#"["lambda",["&all"],"all"]"#),
];

pub fn cases(filter: &str) -> Result<Vec<Case>> {
    let env = Env::new();
    Program::parse(&with_arguments(|_| true, "0"))?.run(&env)?;
    let mut cases = Vec::new();
    let name = |builtin: &Builtin| format!("builtin: {}", builtin.name);
    for builtin in library::all().filter(|builtin| name(builtin).contains(filter)) {
        let mut slowest = (Duration::ZERO, None);
        for arguments in argument_lists(builtin, &env) {
            let call = format!(r#"["{}",{}]"#, builtin.name, quoted(&arguments));
            let time = time_per_step(&call, &env)?;
            if time > slowest.0 {
                slowest = (time, Some((call, arguments)));
            }
        }
        if let (_, Some((call, arguments))) = slowest {
            cases.push(Case::new(
                format!("{} {}", name(builtin), arguments.join(" ")),
                with_arguments(|name| arguments.contains(&name), &forever(&caught(&call))),
            ));
        }
    }
    Ok(cases)
}

fn quoted(names: &[&str]) -> String {
    let names: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
    names.join(",")
}

fn with_arguments(is_needed: impl Fn(&str) -> bool, body: &str) -> String {
    let needed = ARGUMENTS.iter().filter(|(name, _)| is_needed(name));
    let definitions: Vec<String> = needed
        .map(|(name, value)| format!(r#"["define","{name}",{value}]"#))
        .collect();
    format!(r#"["begin",{},{body}]"#, definitions.join(","))
}

/// Every way to call `builtin` with arguments of the right types.
fn argument_lists(builtin: &Builtin, env: &Env) -> Vec<Vec<&'static str>> {
    let mut all = Vec::new();
    let mut lists = vec![Vec::new()];
    for parameter in (0..MOST_ARGUMENTS).map_while(|index| builtin.parameter(index)) {
        let fits = |name: &&str| {
            let value = env.get(name).unwrap_or_default();
            Ref::Value(&value).kinds().overlaps(parameter.kinds)
        };
        let names = ARGUMENTS.iter().map(|(name, _)| *name).filter(fits);
        lists = names
            .flat_map(|name| lists.iter().map(move |list| [list, &[name][..]].concat()))
            .collect();
        let accepted = lists.iter().filter(|list| builtin.accepts(list.len()));
        all.extend(accepted.cloned());
    }
    all
}

fn time_per_step(call: &str, env: &Env) -> Result<Duration> {
    const TURNS: usize = 8;
    let turns = format!(r#"["array/range",0,{TURNS}]"#);
    let program = format!(r#"["array/map",{turns},["lambda",[],{},0]]"#, caught(call));
    let program = Program::parse(&program)?;
    let limits = Limits::new()
        .max_steps(STEPS_FOR_A_TRIAL)
        .max_memory(MEMORY);
    let first_step = meter::steps_taken();
    let start = ThreadTime::now();
    _ = limits.run(|| console::capture(|| program.run(env)));
    let steps = (meter::steps_taken() - first_step).clamp(1, STEPS_FOR_A_TRIAL);
    Ok(start.elapsed() / steps as u32)
}
