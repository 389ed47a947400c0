//! The core tree: what every form is rewritten to, and what the passes and both back ends read.
//!
//! Each variable is bound in exactly one place, so passes need no scopes.

mod build;
mod ending;
mod keys;
mod module;
mod schedule;
mod variables;
mod walk;

use std::sync::Arc;

pub use ending::{Ending, calling, ending, takes_arguments};
pub use keys::is_comparable_key;
pub use lion_core::builtin::Purpose;
pub use module::{Lifted, Module, global_index};
pub(crate) use schedule::{Item, arrange, schedule};
pub use variables::{Var, Variable, Variables};

use crate::syntax::Span;
use lion_core::function::Signature;
use lion_core::value::{Text, Value};
use lion_library::Builtin;

/// An expression.
pub struct Expr {
    /// What it does.
    pub kind: Kind,
    /// What an error in it reports.
    pub site: Site,
}

/// Where an expression was written, and in which named functions.
#[derive(Clone)]
pub struct Site {
    /// Where it was written.
    pub span: Span,
    /// The function that it is in, if that has a name, and those that this was inlined into.
    pub callers: Option<Arc<[Text]>>,
}

/// What an [`Expr`] does. Operands are evaluated from left to right.
#[derive(Clone)]
pub enum Kind {
    /// Data.
    Const(Value),
    /// Reads a variable.
    Local(Var),
    /// A string that no variable binds: a global, else a builtin, else itself.
    Global(Name),
    /// A builtin as a value.
    Builtin(&'static Builtin),
    /// Builds an object. The keys differ.
    Object(Vec<Text>, Vec<Expr>),
    /// Runs the statements, then gives the expression.
    Block(Vec<Statement>, Box<Expr>),
    /// Takes the first clause whose test holds, else the expression.
    Cond(Vec<Clause>, Box<Expr>),
    /// Calls a value.
    Call(Box<Call>),
    /// Calls a builtin directly.
    Apply(&'static Builtin, Vec<Expr>),
    /// Assigns a variable, and gives the value.
    Set(Var, Box<Expr>),
    /// Writes a global, and gives the value.
    Define(Name, Box<Expr>),
    /// Like `Define`, but fails if the global is unbound.
    SetGlobal(Name, Box<Expr>),
    /// Fails if the global is unbound, and gives `null`.
    Require(Name),
    /// Runs data as code.
    Eval(Box<Eval>),
    /// Tests an object pattern, and gives a boolean.
    Pattern(Box<Pattern>),
    /// An expression that always has the same value, and so is computed once.
    Once(Box<Expr>),

    // The rest are made by passes.
    /// Whether the expression gives `true`. An error that can be caught counts as false.
    Attempt(Box<Expr>),
    /// Reads constant keys.
    Path(Box<Path>),
    /// An array builtin with its callback in line.
    Each(Box<Each>),
    /// `array/sort` with its comparison in line.
    Sort(Box<Sort>),
    /// `func/catch` with both its functions in line.
    Catch(Box<Catch>),
    /// The first expression while the assumptions about globals hold, else the second.
    Assume(Box<[Expr; 2]>),
    /// The Rust function at this index in the signature of a rule, as a value.
    Native(usize),
    /// Calls the lifted function at this index in the [`Module`].
    Direct(usize, Vec<Expr>),
    /// Starts the lifted function that it is in again.
    Recur(Vec<Expr>),
    /// The last read of a variable, which may take its value. As an operand it is read last.
    Move(Var),
}

/// A step of a block.
#[derive(Clone)]
pub enum Statement {
    /// Binds a variable.
    Let(Var, Expr),
    /// Makes a variable that fails to be read until it is assigned.
    Declare(Var),
    /// Binds lambdas that can see each other.
    Functions(Group),
    /// Runs an expression for its effects.
    Do(Expr),
}

/// Lambdas that are made together.
#[derive(Clone)]
pub struct Group {
    /// Each lambda and its variable, which is never assigned.
    pub members: Vec<(Var, Lambda)>,
    /// Whether they use each other's variables, or their own.
    pub is_recursive: bool,
    /// The outer variables that they use. Only a [`Module`] has these filled in.
    pub captures: Vec<Var>,
}

/// A function.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Lambda {
    pub signature: Signature,
    pub parameters: Vec<Var>,
    pub body: Expr,
}

/// One branch of a `Cond`.
#[derive(Clone)]
pub struct Clause {
    /// Runs first. Its variables are in scope in `test` and `then`.
    pub setup: Vec<Statement>,
    /// The condition.
    pub test: Expr,
    /// The value, if the condition holds.
    pub then: Expr,
    /// The written clause or arm. `None` for `and` and `or`, which are no branches to a reader.
    pub written: Option<Span>,
}

/// A call of a value.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Call {
    pub callee: Expr,
    pub arguments: Vec<Expr>,
    /// The builtin that the head names, if there are too many arguments for it.
    pub surplus_for: Option<&'static Builtin>,
    /// Whether the closure that this is in starts again if it is the callee.
    pub is_tail: bool,
}

/// An `eval`.
#[derive(Clone)]
pub struct Eval {
    /// Gives the code.
    pub code: Expr,
    /// The variables in scope, which all count as assigned.
    pub locals: Vec<(Text, Var)>,
    /// The names that mean a definition of an imported file here.
    pub imported: Arc<[Name]>,
}

/// An object pattern: the target must be an object with all the keys, and all tests must give true.
#[derive(Clone)]
pub struct Pattern {
    /// What is tested.
    pub target: Expr,
    /// Each key, the variable for its value, and the test of that.
    pub fields: Vec<(Text, Var, Expr)>,
    /// Whether the tests have no effects, so that it may stop at the first that fails.
    pub is_lazy: bool,
}

/// A read of constant keys.
#[derive(Clone)]
#[allow(missing_docs)]
pub struct Path {
    pub target: Expr,
    pub keys: Vec<Text>,
    pub reading: Reading,
}

/// What a [`Path`] does when a key is missing.
#[derive(Clone, PartialEq)]
pub enum Reading {
    /// As `object/get`, with one key.
    Get,
    /// As `object/get-path`, with this text.
    GetPath(Text),
    /// As an object target of `let`, with one key.
    Target,
    /// As a pattern looks: only into objects, and `undefined` if anything is amiss.
    Members,
    /// As `object/get-path` looks, but `undefined` if anything is amiss or a host object is in the
    /// way. It can neither fail nor run host code, so a pass may do it early.
    Peek,
}

/// A loop over an array.
#[derive(Clone)]
pub struct Each {
    /// The builtin that it stands for.
    pub builtin: &'static Builtin,
    /// What it makes of the body's values.
    pub purpose: Purpose,
    /// The array.
    pub list: Expr,
    /// The initial value of `reduce`, or the default of `find`.
    pub seed: Expr,
    /// The result so far, for `reduce`.
    pub total: Var,
    /// The item.
    pub item: Var,
    /// Its index.
    pub index: Var,
    /// Runs for each item.
    pub body: Expr,
}

/// A stable sort of an array.
#[derive(Clone)]
pub struct Sort {
    /// The builtin that it stands for.
    pub builtin: &'static Builtin,
    /// The array.
    pub list: Expr,
    /// The two items that are being compared.
    pub items: [Var; 2],
    /// Whether the first goes ahead of the second.
    pub before: Expr,
}

/// An expression whose errors are handled.
#[derive(Clone)]
pub struct Catch {
    /// What may fail.
    pub body: Expr,
    /// The description of the error, for the handler.
    pub failure: Var,
    /// The value if it does.
    pub handler: Expr,
}

/// A global name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name {
    /// Its name in the environment, which differs from `text` for a definition of an imported file.
    pub key: Text,
    /// The string as written.
    pub text: Text,
}

impl Name {
    /// The name as a program's own file and the host see it.
    pub fn plain(text: &Text) -> Self {
        Self {
            key: text.clone(),
            text: text.clone(),
        }
    }
}
