//! A program in the form that is retraced, and reading that from its [`Outline`].

use std::collections::HashSet;

use super::Outline;
use lion_core::json::read_constant;
use lion_core::limits::stack;
use lion_core::value::{Text, Value};
use lion_library::Builtin;

pub(super) type Var = u32;
/// An index into [`ReplayCode::globals`].
pub(super) type GlobalIndex = usize;
/// A line and a column, or zeros for code that no one wrote.
pub(super) type LineColumn = (u32, u32);

/// Declares an enum that an outline stores by number.
macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident { $($variant:ident),* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

numbered! {
    /// Starts a [`ReplayNode`] or a [`Statement`]. The most common have one digit.
    Op {
        Constant, Local, Global, Builtin, Call, Cond, Block, Let, Functions, Object,
        Set, Define, Require, Pattern, Attempt, Native, Unknown, Opaque
    }
}

numbered! {
    /// Where a program writes a name. What a function writes may change at any later time.
    Writes { Never, AtTop, InFunction }
}

pub(super) struct ReplayCode {
    pub(super) splices: Vec<(Var, Text)>,
    /// The global of each input, or `None` for an argument.
    pub(super) inputs: Vec<Option<GlobalIndex>>,
    pub(super) natives: Vec<GlobalIndex>,
    pub(super) calls: bool,
    pub(super) main: ReplayNode,
    pub(super) globals: Vec<Global>,
    pub(super) assigned_in_functions: HashSet<Var>,
}

pub(super) struct Global {
    pub(super) key: Text,
    pub(super) text: Text,
    pub(super) writes: Writes,
    /// What it means while nothing binds it.
    pub(super) unbound: ReplayNode,
}

/// As [`Kind`](crate::tree::Kind), before any pass.
pub(super) enum ReplayNode {
    Constant(Value),
    Local(Var),
    Global(GlobalIndex),
    Builtin(&'static Builtin),
    Call(LineColumn, Box<ReplayNode>, Vec<ReplayNode>),
    Cond(Vec<Clause>, Box<ReplayNode>),
    Block(Vec<Statement>, Box<ReplayNode>),
    Object(Vec<Text>, Vec<ReplayNode>),
    Set(Var, Box<ReplayNode>),
    Define {
        slot: GlobalIndex,
        must_be_bound: bool,
        value: Box<ReplayNode>,
    },
    Require(GlobalIndex),
    Pattern(Box<ReplayNode>, Vec<(Text, Var, ReplayNode)>),
    Attempt(Box<ReplayNode>),
    /// A Rust function.
    Native,
    /// A value that is not known.
    Unknown,
    /// Code that cannot be followed, such as `eval`.
    Opaque,
}

pub(super) enum Statement {
    Let(Var, ReplayNode),
    Functions(Vec<(Var, Lambda)>),
    Do(ReplayNode),
}

pub(super) struct Clause {
    pub(super) setup: Vec<Statement>,
    pub(super) test: ReplayNode,
    pub(super) then: ReplayNode,
}

pub(super) struct Lambda {
    pub(super) parameters: Vec<(Var, Text)>,
    /// The place of the rest parameter.
    pub(super) rest: Option<usize>,
    pub(super) body: ReplayNode,
}

impl Lambda {
    pub(super) fn required(&self) -> usize {
        self.parameters.len() - usize::from(self.rest.is_some())
    }
}

impl Drop for ReplayNode {
    fn drop(&mut self) {
        if stack::is_low() {
            stack::grow(|| *self = Self::Opaque);
        }
    }
}

impl ReplayCode {
    pub(super) fn read(outline: &Outline) -> Option<Self> {
        let tokens = read_constant(&outline.text);
        let mut reader = OutlineReader {
            tokens: tokens.as_array()?.iter(),
            builtins: &outline.builtins,
            assigned_in_functions: HashSet::new(),
        };
        Some(Self {
            splices: reader.list(OutlineReader::named)?,
            inputs: reader.list(|this| Some(this.flag()?.then(|| this.number()).flatten()))?,
            natives: reader.list(OutlineReader::number)?,
            calls: reader.flag()?,
            main: reader.node()?,
            globals: reader.list(OutlineReader::global)?,
            assigned_in_functions: reader.assigned_in_functions,
        })
    }

    /// Whether calling one of its functions may change a variable or a global.
    pub(super) fn functions_write(&self) -> bool {
        let is_written = |global: &Global| global.writes == Writes::InFunction;
        !self.assigned_in_functions.is_empty() || self.globals.iter().any(is_written)
    }
}

struct OutlineReader<'o> {
    tokens: std::slice::Iter<'o, Value>,
    builtins: &'o [&'static Builtin],
    assigned_in_functions: HashSet<Var>,
}

impl OutlineReader<'_> {
    fn node(&mut self) -> Option<ReplayNode> {
        let op = self.one_of(Op::ALL)?;
        stack::guard(|| self.node_after(op))
    }

    fn node_after(&mut self, op: Op) -> Option<ReplayNode> {
        Some(match op {
            Op::Constant => ReplayNode::Constant(self.tokens.next()?.clone()),
            Op::Local => ReplayNode::Local(self.number()?),
            Op::Global => ReplayNode::Global(self.number()?),
            Op::Builtin => ReplayNode::Builtin(self.one_of(self.builtins)?),
            Op::Call => {
                let place = (self.number()?, self.number()?);
                ReplayNode::Call(place, self.boxed()?, self.list(Self::node)?)
            }
            Op::Cond => ReplayNode::Cond(self.list(Self::clause)?, self.boxed()?),
            Op::Block => ReplayNode::Block(self.list(Self::statement)?, self.boxed()?),
            Op::Object => ReplayNode::Object(self.list(Self::name)?, self.list(Self::node)?),
            Op::Set => {
                let var = self.number()?;
                if self.one_of(Writes::ALL)? == Writes::InFunction {
                    self.assigned_in_functions.insert(var);
                }
                ReplayNode::Set(var, self.boxed()?)
            }
            Op::Define => ReplayNode::Define {
                slot: self.number()?,
                must_be_bound: self.flag()?,
                value: self.boxed()?,
            },
            Op::Require => ReplayNode::Require(self.number()?),
            Op::Pattern => {
                let field = |this: &mut Self| Some((this.name()?, this.number()?, this.node()?));
                ReplayNode::Pattern(self.boxed()?, self.list(field)?)
            }
            Op::Attempt => ReplayNode::Attempt(self.boxed()?),
            Op::Native => ReplayNode::Native,
            Op::Unknown => ReplayNode::Unknown,
            Op::Opaque => ReplayNode::Opaque,
            Op::Let | Op::Functions => return None,
        })
    }

    fn statement(&mut self) -> Option<Statement> {
        let member = |this: &mut Self| Some((this.number()?, this.lambda()?));
        Some(match self.one_of(Op::ALL)? {
            Op::Let => Statement::Let(self.number()?, self.node()?),
            Op::Functions => Statement::Functions(self.list(member)?),
            op => Statement::Do(stack::guard(|| self.node_after(op))?),
        })
    }

    fn clause(&mut self) -> Option<Clause> {
        Some(Clause {
            setup: self.list(Self::statement)?,
            test: self.node()?,
            then: self.node()?,
        })
    }

    fn lambda(&mut self) -> Option<Lambda> {
        Some(Lambda {
            parameters: self.list(Self::named)?,
            rest: self.list(Self::number)?.pop(),
            body: self.node()?,
        })
    }

    fn global(&mut self) -> Option<Global> {
        Some(Global {
            key: self.name()?,
            text: self.name()?,
            writes: self.one_of(Writes::ALL)?,
            unbound: self.node()?,
        })
    }

    fn named(&mut self) -> Option<(Var, Text)> {
        Some((self.number()?, self.name()?))
    }

    fn boxed(&mut self) -> Option<Box<ReplayNode>> {
        self.node().map(Box::new)
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number::<usize>()?).map(|_| read(self)).collect()
    }

    fn one_of<T: Copy>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.number::<usize>()?).copied()
    }

    fn number<T: TryFrom<u64>>(&mut self) -> Option<T> {
        T::try_from(self.tokens.next()?.as_f64()? as u64).ok()
    }

    fn flag(&mut self) -> Option<bool> {
        self.tokens.next()?.as_bool()
    }

    fn name(&mut self) -> Option<Text> {
        self.tokens.next()?.as_str().map(Text::new)
    }
}
