//! What the macro writes down about a rule.

use lion_core::shape::{Deeper, Last, Outline};
use lion_runtime::lower::{CarriedFile, Imports, Lowered, Root, lower};
use lion_runtime::origins::{Given, Input};
use lion_runtime::syntax::read_syntax;
use lion_runtime::tree::takes_arguments;
use lion_runtime::value::{Text, Value};

type FiveMore<D> = Deeper<Deeper<Deeper<Deeper<Deeper<D>>>>>;

/// How many levels of derived types a replacement is checked against: as many as a compiled rule.
pub type Deepest = FiveMore<FiveMore<Last>>;

/// The signature, the attributes and the text of a compiled rule.
pub struct Description {
    /// The name of the Rust function.
    pub name: &'static str,
    /// What was compiled.
    pub source: Source,
    /// The parameters that Lion sees.
    pub parameters: Vec<Parameter>,
    /// The Rust functions that it may call.
    pub natives: Vec<Native>,
    /// What it gives.
    pub result: &'static Outline<'static>,
    /// Whether every warning is an error.
    pub is_strict: bool,
    /// The names of the warnings that are allowed.
    pub allowed: &'static [&'static str],
}

/// A parameter of a rule.
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// Its Rust type.
    pub outline: &'static Outline<'static>,
    /// The file of its JSON Schema, which counts in place of the type.
    pub schema: Option<&'static [u8]>,
}

/// A Rust function that a rule may call.
pub struct Native {
    /// Its name in Lion.
    pub name: &'static str,
    /// The types of its parameters and its result.
    pub signature: &'static Outline<'static>,
    /// The function.
    pub function: Value,
}

/// The text of a compiled rule, and the files that it uses.
pub struct Source {
    /// The file name that positions show.
    pub name: &'static str,
    /// The program.
    pub text: &'static str,
    /// Where its imports start.
    pub folder: &'static str,
    /// Its imports and tables.
    pub files: &'static [CarriedFile],
}

impl Source {
    /// Reads `text` as if it stood in the place of this.
    pub(crate) fn lower(&self, name: &str, text: &str) -> Lowered {
        let root = Root::Text {
            name: name.to_owned(),
            text: text.to_owned(),
        };
        lower(root, &Imports::Carried(self.folder.into(), self.files))
    }

    /// Whether `program` differs from this in layout alone.
    pub(crate) fn is(&self, program: &Lowered) -> bool {
        let both = read_syntax(self.text, 0).ok().zip(program.syntax());
        both.is_some_and(|(own, other)| own.is_same(other))
    }
}

impl Description {
    /// How the parameters and the natives reach `program`.
    pub(crate) fn given_to(&self, program: &Lowered) -> Given {
        let names = self.parameters.iter().map(|own| Text::constant(own.name));
        let names: Vec<Text> = names.collect();
        let calls = takes_arguments(&program.main, &names);
        let input = |name: Text| {
            if calls {
                Input::Argument
            } else {
                Input::Binding(name)
            }
        };
        let natives = self.natives.iter().map(|own| Text::constant(own.name));
        Given {
            inputs: names.into_iter().map(input).collect(),
            calls,
            natives: natives.collect(),
        }
    }
}
