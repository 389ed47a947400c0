//! The source of a binary: for `lion build`, and for the build script of a crate that it leaves.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lion_compiler::render::render;
use lion_compiler::{Role, RuleParameter, RustInput};
use lion_runtime::check::check;
use lion_runtime::console;
use lion_runtime::lower::{Imports, Lowered, Root, lower};
use lion_runtime::value::Text;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::{Bindings, Budget, HostBinding, Names, messages};

/// What is fixed in a binary, besides its rule.
pub struct Fixed {
    /// The globals, and their default values.
    pub bindings: Bindings,
    /// Whether it is to count its steps and bytes.
    pub is_metered: bool,
    /// The default limits.
    pub budget: Budget,
}

impl Fixed {
    /// As the fields that [`Built`](crate::Built) and [`Script`] have in common.
    pub fn settings(&self) -> TokenStream {
        let each = option(self.bindings.each.as_deref());
        let bound = self
            .bindings
            .bound
            .iter()
            .map(|HostBinding { name, json, .. }| {
                let name = name.as_str();
                quote!((#name, #json))
            });
        let is_metered = self.is_metered;
        let limit = |most: Option<u64>| option(most.map(Literal::u64_unsuffixed));
        let steps = limit(self.budget.steps);
        let memory = limit(self.budget.memory);
        let depth = limit(self.budget.depth);
        quote! {
            each: #each,
            bound: &[#(#bound),*],
            is_metered: #is_metered,
            budget: lion_stream::Budget { steps: #steps, memory: #memory, depth: #depth }
        }
    }
}

/// The items of a binary that runs `program`, which the checker has passed with these `names`.
pub fn binary(program: &Lowered, names: &Names, fixed: &Fixed) -> TokenStream {
    let support = &quote!(lion_runtime::support);
    let rule = |record: Option<RuleParameter>| {
        let bound = names.bound.iter().enumerate().map(|(index, name)| {
            let index = Literal::usize_unsuffixed(index);
            RuleParameter {
                name: name.clone(),
                role: Role::Binding,
                input: RustInput::Ref(quote!(Ref::Value(&bound[#index]))),
                record_type: None,
            }
        });
        lion_compiler::Rule {
            calls: record
                .as_ref()
                .is_some_and(|record| record.role == Role::Argument),
            parameters: bound.chain(record).collect(),
            is_metered: fixed.is_metered,
            returns_value: true,
            ..lion_compiler::Rule::default()
        }
    };
    let role = if names.each.is_some() {
        Role::Binding
    } else {
        Role::Argument
    };
    let name = names.each.clone().unwrap_or(Text::constant("record"));
    let of_record = rule(Some(RuleParameter {
        name,
        role,
        input: RustInput::Ref(quote!(record)),
        record_type: None,
    }));
    // The record holds only what the rule reads, so the note waits until the rest is parsed.
    let apply = lion_compiler::rule_without_notes(program.clone(), &of_record, support);
    let script = lion_compiler::origins::script(program, &of_record, support);
    let bound = if names.bound.is_empty() {
        quote!(_)
    } else {
        quote!(bound)
    };
    let evaluate = (!names.takes_records(program)).then(|| {
        let code = lion_compiler::rule(program.clone(), &rule(None), support);
        quote!(fn value(#bound: &[Value]) -> Result<Value> #code)
    });

    let file = program
        .sources
        .0
        .first()
        .and_then(|source| Path::new(source.name.as_str()).file_name());
    let about = format!("Runs the Lion rule {}", file.unwrap_or_default().display());
    let reads = names
        .reads(program)
        .unwrap_or_default()
        .to_value()
        .to_string();
    let value = option(evaluate.as_ref().map(|_| quote!(value)));
    let settings = fixed.settings();
    quote! {
        use lion_runtime::support::{Ref, Result, Value};

        fn apply(record: Ref<'_>, #bound: &[Value]) -> Result<Value> #apply

        #evaluate

        fn main() -> std::process::ExitCode {
            let built = lion_stream::Built { about: #about, reads: READS, apply, value: #value, script: script(), #settings };
            built.main()
        }

        #[doc = " The parts of a record that the rule reads."]
        const READS: &str = #reads;

        #[doc = " The rule as data, to name the field at fault once it has failed."]
        fn script() -> std::sync::Arc<lion_runtime::origins::Script> { #script }
    }
}

fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// The settings in the build script of a crate that `lion build --emit-crate` leaves.
pub struct Script<'a> {
    /// The rule file, from the crate's folder.
    pub rule: &'a str,
    /// As `--each`.
    pub each: Option<&'a str>,
    /// As `-b`: names and JSON.
    pub bound: &'a [(&'a str, &'a str)],
    /// As `--limits`.
    pub is_metered: bool,
    /// As `--max-steps`, `--max-memory` and `--max-depth`.
    pub budget: Budget,
    /// As `--allow`.
    pub allow: &'a [&'a str],
    /// As `--deny-warnings`.
    pub deny_warnings: bool,
}

impl Script<'_> {
    /// Checks the rule and writes its binary to `rule.rs` in cargo's `OUT_DIR`.
    pub fn run(&self) -> ExitCode {
        console::set_sink(|entry| messages::say(entry));
        self.write().map_or_else(
            |message| {
                messages::say(message);
                ExitCode::FAILURE
            },
            |()| ExitCode::SUCCESS,
        )
    }

    fn write(&self) -> Result<(), String> {
        let binding = |(name, json): &(&str, &str)| {
            HostBinding::new(name, json).map_err(|cause| format!("error: `{name}`: {cause}"))
        };
        let bound = self.bound.iter().map(binding).collect::<Result<_, _>>()?;
        let fixed = Fixed {
            bindings: Bindings {
                each: self.each.map(Text::new),
                bound,
            },
            is_metered: self.is_metered || self.budget.needs_meter(),
            budget: self.budget,
        };
        let names = fixed.bindings.names()?;
        let program = lower(
            Root::File {
                name: self.rule.into(),
                path: self.rule.into(),
            },
            &Imports::From(".".into()),
        );
        for path in program
            .sources
            .0
            .iter()
            .filter_map(|source| source.path.as_ref())
        {
            // A line break would end the instruction. The whole folder is tracked in its place.
            println!(
                "cargo::rerun-if-changed={}",
                path.to_str()
                    .filter(|path| !path.contains('\n'))
                    .unwrap_or(".")
            );
        }
        self.verify(&program, &names)?;
        let file =
            PathBuf::from(std::env::var_os("OUT_DIR").ok_or("error: cargo did not set OUT_DIR")?)
                .join("rule.rs");
        std::fs::write(&file, binary(&program, &names, &fixed).to_string())
            .map_err(|cause| format!("error: cannot write {}: {cause}", file.display()))
    }

    /// Hands cargo the warnings of `program`, and fails with its errors.
    fn verify(&self, program: &Lowered, names: &Names) -> Result<(), String> {
        let mut errors = Vec::new();
        for report in check(program, &names.world()) {
            if report
                .lint
                .is_some_and(|lint| self.allow.contains(&lint.name()))
            {
                continue;
            }
            let drawn = render(&report, &program.sources, false);
            if report.is_error() || self.deny_warnings {
                errors.push(drawn);
            } else {
                drawn
                    .lines()
                    .for_each(|line| println!("cargo::warning={line}"));
            }
        }
        if errors.is_empty() {
            Ok(())
        } else {
            Err(errors.join("\n\n"))
        }
    }
}
