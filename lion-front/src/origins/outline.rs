//! A program as compact text, which emitted code carries at the price of one string.
//!
//! The text is a flat JSON array. Each expression is the number of its [`Op`] and then its parts, and
//! each list is its length and then its items. The globals follow the program.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{Display, Write};

use super::code::{Op, Writes};
use crate::lower::{Lowered, short};
use crate::syntax::Span;
use crate::tree::{Clause, Expr, Kind, Lambda, Name, Statement};
use lion_core::function::Function;
use lion_core::limits::stack;
use lion_core::value::{Text, Value};
use lion_library::{self as library, Builtin};

/// What retracing needs to know of a program.
#[derive(Clone)]
pub struct Outline {
    /// The program.
    pub text: Cow<'static, str>,
    /// The builtins that the text refers to by index, so that no others need be linked.
    pub builtins: Vec<&'static Builtin>,
}

/// What the host gives a program, after its spliced values.
#[derive(Default)]
pub struct Given {
    /// Its inputs, in order.
    pub inputs: Vec<Input>,
    /// Whether its value, if that is a function, is called with the [`Input::Argument`]s.
    pub calls: bool,
    /// The names of the Rust functions that it may call.
    pub natives: Vec<Text>,
}

/// How a program sees an input.
pub enum Input {
    /// As this global.
    Binding(Text),
    /// As an argument of the function that it ends in.
    Argument,
}

impl Outline {
    /// The outline of `program`.
    pub fn of(program: &Lowered, given: &Given) -> Self {
        let mut main = program.main.clone();
        short::resolve_open(&mut main, &mut program.variables.clone());
        let mut writer = OutlineWriter {
            program,
            text: String::new(),
            builtins: Vec::new(),
            globals: Vec::new(),
            indexes: HashMap::new(),
            writes: Writes::AtTop,
        };
        writer.program(&main, given);
        writer.text.push(']');
        Self {
            text: writer.text.into(),
            builtins: writer.builtins,
        }
    }
}

struct OutlineWriter<'p> {
    program: &'p Lowered,
    text: String,
    builtins: Vec<&'static Builtin>,
    /// The globals, in the order of first mention.
    globals: Vec<(Name, Writes)>,
    indexes: HashMap<Text, usize>,
    /// What a write counts as at the present place.
    writes: Writes,
}

impl OutlineWriter<'_> {
    fn program(&mut self, main: &Expr, given: &Given) {
        let program = self.program;
        self.list(&program.inputs, |this, var| {
            this.put(var.0);
            this.name(&program.variables[*var].name);
        });
        self.list(&given.inputs, |this, input| {
            this.put(matches!(input, Input::Binding(_)));
            if let Input::Binding(name) = input {
                this.global(&Name::plain(name), Writes::Never);
            }
        });
        self.list(&given.natives, |this, name| {
            this.global(&Name::plain(name), Writes::Never);
        });
        self.put(given.calls);
        self.expr(main);
        let globals = std::mem::take(&mut self.globals);
        self.list(&globals, |this, (name, writes)| {
            this.name(&name.key);
            this.name(&name.text);
            this.put(*writes as u8);
            match library::find(&name.text) {
                Some(builtin) => this.builtin(builtin),
                None => this.constant(&name.text.clone().into()),
            }
        });
    }

    fn expr(&mut self, expr: &Expr) {
        stack::guard(|| match &expr.kind {
            Kind::Const(value) => self.constant(value),
            Kind::Builtin(builtin) => self.builtin(builtin),
            Kind::Local(var) => {
                self.op(Op::Local);
                self.put(var.0);
            }
            Kind::Global(name) => {
                self.op(Op::Global);
                self.global(name, Writes::Never);
            }
            Kind::Require(name) => {
                self.op(Op::Require);
                self.global(name, Writes::Never);
            }
            Kind::Object(keys, values) => {
                self.op(Op::Object);
                self.list(keys, |this, key| this.name(key));
                self.list(values, Self::expr);
            }
            Kind::Block(statements, result) => {
                self.op(Op::Block);
                self.list(statements, Self::statement);
                self.expr(result);
            }
            Kind::Cond(clauses, otherwise) => {
                self.op(Op::Cond);
                self.list(clauses, Self::clause);
                self.expr(otherwise);
            }
            Kind::Call(call) if call.surplus_for.is_none() => {
                self.call(expr.site.span);
                self.expr(&call.callee);
                self.list(&call.arguments, Self::expr);
            }
            Kind::Apply(builtin, arguments) if builtin.accepts(arguments.len()) => {
                self.call(expr.site.span);
                self.builtin(builtin);
                self.list(arguments, Self::expr);
            }
            Kind::Set(var, value) => {
                self.op(Op::Set);
                self.put(var.0);
                self.put(self.writes as u8);
                self.expr(value);
            }
            Kind::Define(name, value) | Kind::SetGlobal(name, value) => {
                self.op(Op::Define);
                self.global(name, self.writes);
                self.put(matches!(expr.kind, Kind::SetGlobal(..)));
                self.expr(value);
            }
            Kind::Pattern(pattern) => {
                self.op(Op::Pattern);
                self.expr(&pattern.target);
                self.list(&pattern.fields, |this, (key, var, test)| {
                    this.name(key);
                    this.put(var.0);
                    this.expr(test);
                });
            }
            Kind::Attempt(test) => {
                self.op(Op::Attempt);
                self.expr(test);
            }
            _ => self.op(Op::Opaque),
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(var, value) => {
                self.op(Op::Let);
                self.put(var.0);
                self.expr(value);
            }
            Statement::Declare(var) => {
                self.op(Op::Let);
                self.put(var.0);
                self.op(Op::Unknown);
            }
            Statement::Functions(group) => {
                self.op(Op::Functions);
                self.list(&group.members, |this, (var, lambda)| {
                    this.put(var.0);
                    this.lambda(lambda);
                });
            }
            Statement::Do(expr) => self.expr(expr),
        }
    }

    fn clause(&mut self, clause: &Clause) {
        self.list(&clause.setup, Self::statement);
        self.expr(&clause.test);
        self.expr(&clause.then);
    }

    fn lambda(&mut self, lambda: &Lambda) {
        let variables = &self.program.variables;
        self.list(&lambda.parameters, |this, var| {
            this.put(var.0);
            this.name(&variables[*var].name);
        });
        self.list(lambda.signature.rest.as_slice(), |this, place| {
            this.put(place);
        });
        let outer = std::mem::replace(&mut self.writes, Writes::InFunction);
        self.expr(&lambda.body);
        self.writes = outer;
    }

    fn call(&mut self, span: Span) {
        let position = self.program.sources.position(span);
        self.op(Op::Call);
        self.put(position.as_ref().map_or(0, |position| position.line()));
        self.put(position.as_ref().map_or(0, |position| position.column()));
    }

    fn constant(&mut self, value: &Value) {
        if value.as_function().is_some_and(Function::is_host) {
            return self.op(Op::Native);
        }
        // Unlike JSON, this spells `undefined` and NaN, though only on their own.
        let text = format!("{value:?}");
        if !value.is_function() && lion_core::json::read_constant(&text) == *value {
            self.op(Op::Constant);
            self.put(text);
        } else {
            self.op(Op::Unknown);
        }
    }

    fn builtin(&mut self, builtin: &'static Builtin) {
        let known = self.builtins.iter().position(|known| *known == builtin);
        self.op(Op::Builtin);
        self.put(known.unwrap_or(self.builtins.len()));
        self.builtins.extend(known.is_none().then_some(builtin));
    }

    fn global(&mut self, name: &Name, writes: Writes) {
        let index = *self.indexes.entry(name.key.clone()).or_insert_with(|| {
            self.globals.push((name.clone(), writes));
            self.globals.len() - 1
        });
        self.globals[index].1 = writes.max(self.globals[index].1);
        self.put(index);
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.put(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn name(&mut self, name: &Text) {
        self.put(Value::from(name.clone()));
    }

    fn op(&mut self, op: Op) {
        self.put(op as u8);
    }

    fn put(&mut self, token: impl Display) {
        let separator = if self.text.is_empty() { '[' } else { ',' };
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{separator}{token}");
    }
}
