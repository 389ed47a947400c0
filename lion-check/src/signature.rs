//! Whether a program fits the signature of its rule.

use lion_front::lower::Lowered;
use lion_front::syntax::Report;
use lion_front::tree::{Ending, ending};

/// The error, if `program` ends in a function that cannot take the `given` parameters of `rule`.
pub fn miscount(program: &Lowered, rule: &str, given: usize) -> Option<Report> {
    let Ending::Lambda(lambda) = ending(&program.main) else {
        return None;
    };
    let wanted = lambda.signature.required;
    if given == wanted || (given > wanted && lambda.signature.rest.is_some()) {
        return None;
    }
    let variables = lambda.parameters.iter().map(|var| &program.variables[*var]);
    let names: Vec<&str> = variables.clone().map(|var| var.name.as_str()).collect();
    let span = variables.map(|var| var.span).next();
    let count = |count: usize| format!("{count} parameter{}", if count == 1 { "" } else { "s" });
    let message = format!(
        "`{rule}` has {}, but its program ends in a function of {}",
        count(given),
        count(wanted)
    );
    let help = format!("they are passed in order, as: ({})", names.join(", "));
    Some(Report::error(span.unwrap_or(lambda.body.site.span), message).help(help))
}
