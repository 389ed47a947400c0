//! The checker and the emitter.

use lion_compiler::render::render;
use lion_compiler::{Native, Role, Rule, RuleParameter, RustInput};
use lion_runtime::check::{World, check};
use lion_runtime::syntax::Report;
use lion_runtime::tree::{Ending, ending};
use lion_runtime::value::Kinds;
use quote::quote;

use crate::lowered;

/// Every report can be drawn, and a program with no errors becomes Rust, as a block and as a rule.
pub fn compiler(bytes: &[u8]) {
    let text = super::program(bytes);
    for is_open in [true, false] {
        let program = lowered(&text);
        let bindings = [
            ("order", Kinds::ANY),
            ("rate", Kinds::NUMBER),
            ("rush", Kinds::BOOL),
        ];
        let natives = crate::Input::hosts().names();
        let bindings = bindings
            .into_iter()
            .chain(natives.iter().map(|name| (name.as_str(), Kinds::FUNCTION)));
        let bindings = bindings.map(|(name, kinds)| (name.into(), kinds)).collect();
        let reports = check(
            &program,
            &World {
                is_open,
                bindings,
                ..World::default()
            },
        );
        for report in &reports {
            assert!(!render(report, &program.sources, false).is_empty());
        }
        if reports.iter().any(Report::is_error) {
            continue;
        }
        let code = if is_open {
            lion_compiler::block(program, &quote!(env), &[], &quote!(support))
        } else {
            let calls = matches!(ending(&program.main), Ending::Lambda(_));
            let role = if calls { Role::Argument } else { Role::Binding };
            let inputs = [
                RustInput::Ref(quote!(order)),
                RustInput::Double(quote!(rate)),
                RustInput::Bool(quote!(rush)),
            ];
            let parameters = crate::Input::NAMES.into_iter().zip(inputs);
            let rule = Rule {
                context: None,
                parameters: parameters
                    .map(|(name, input)| RuleParameter {
                        name: name.into(),
                        role,
                        input,
                        record_type: Some(quote!(Order)),
                    })
                    .collect(),
                natives: natives
                    .into_iter()
                    .map(|name| Native {
                        name: name.into(),
                        path: quote!(native),
                    })
                    .collect(),
                calls,
                is_metered: text.len().is_multiple_of(2),
                returns_value: text.len().is_multiple_of(3),
            };
            lion_compiler::rule(program, &rule, &quote!(support))
        };
        if let Err(error) = syn::parse2::<syn::Expr>(code.clone()) {
            panic!("{text}\nis no Rust: {error}\n{code}");
        }
    }
}
