//! Translates a JSONLogic or CertLogic rule to a Lion function of its data.
//!
//! ```text
//! {"<": [{"var": "age"}, 18]}      ["lambda", ["data"], ["<", ["to-number", ["get", "data.age", null]], 18]]
//! ```
//!
//! Each piece of code carries the types that its value may have. Where they leave a doubt, the code
//! calls a helper that converts as the original does. The helpers are Lion files in `helpers/`, and
//! a program gets the definitions of those that it reaches.
//!
//! It serves the `lion` command, and may change in any release.

mod certlogic;
mod code;
mod helpers;
mod jsonlogic;
mod logic;
mod operation;
mod repeats;
mod scope;
mod translator;
mod types;

use lion_core::value::Value;
use lion_front::syntax::{Report, read_syntax};

use code::{Code, form, lambda};
use translator::Translator;

type Result<T> = std::result::Result<T, Box<Report>>;

/// A language that rules can be imported from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// JSONLogic, as its community's compatibility suite defines it.
    JsonLogic,
    /// CertLogic, the dialect of the EU's Digital COVID Certificate.
    CertLogic,
}

/// A translated rule.
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The Lion program, laid out.
    pub program: String,
    /// Warnings about places in the original that need a person's attention.
    pub notes: Vec<Report>,
}

/// Translates the rule in `text`.
///
/// # Errors
/// If it is not JSON, an operator's arguments can never be right, or it is too deep for Lion.
/// The spans of errors and notes are in source 0.
pub fn import(text: &str, dialect: Dialect) -> Result<Imported> {
    let file = read_syntax(text, 0)?;
    let rule = match dialect {
        Dialect::JsonLogic => &file,
        Dialect::CertLogic => certlogic::logic_of(&file),
    };
    let mut translator = Translator::new(dialect);
    let mut body = translator.expression(rule)?;
    let helpers = helpers::needed_by(&body.json, dialect);
    // In CertLogic any operator can fail, each in its own way, so the order of evaluation shows.
    if dialect == Dialect::JsonLogic {
        body.json = repeats::named(body.json, &helpers);
    }
    let function = lambda([scope::DATA], body);

    let natives = translator.natives.iter();
    let mut statements: Vec<Value> = natives
        .map(|name| form("define-native", [Code::name(name)]).json)
        .collect();
    statements.extend(helpers);
    let program = if statements.is_empty() {
        function.json
    } else {
        statements.insert(0, "begin".into());
        statements.push(function.json);
        Value::array(statements)
    };
    let flat = program
        .to_json()
        .map_err(|error| Report::failure(rule.span, &error))?;
    let program = lion_format::format(&flat).map_err(|_| operation::too_deep(rule.span))?;
    Ok(Imported {
        program,
        notes: translator.notes,
    })
}
