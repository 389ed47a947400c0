//! Making expressions and taking them apart.

use super::{Call, Clause, Expr, Group, Kind, Lambda, Site, Statement, Var};
use crate::syntax::Span;
use lion_core::limits::stack;
use lion_core::value::{Text, Value};
use lion_library::{Builtin, Role};

impl Site {
    /// The site of code that cannot fail.
    pub const NONE: Self = Self {
        span: Span::NONE,
        callers: None,
    };

    /// The named functions that it is in, innermost first.
    pub fn callers(&self) -> &[Text] {
        self.callers.as_deref().unwrap_or_default()
    }

    /// An expression here.
    pub fn expr(&self, kind: Kind) -> Expr {
        Expr {
            kind,
            site: self.clone(),
        }
    }

    /// A constant here.
    pub fn constant(&self, value: impl Into<Value>) -> Expr {
        self.expr(Kind::Const(value.into()))
    }

    /// A read of `var` here.
    pub fn local(&self, var: Var) -> Expr {
        self.expr(Kind::Local(var))
    }

    /// A direct call of `builtin` here.
    pub fn apply(&self, builtin: &'static Builtin, arguments: impl Into<Vec<Expr>>) -> Expr {
        self.expr(Kind::Apply(builtin, arguments.into()))
    }

    /// A call of `callee` here.
    pub fn call(&self, callee: Expr, arguments: impl Into<Vec<Expr>>) -> Expr {
        self.expr(Kind::Call(Box::new(Call {
            callee,
            arguments: arguments.into(),
            surplus_for: None,
            is_tail: false,
        })))
    }

    /// A branch here.
    pub fn cond(&self, clauses: impl Into<Vec<Clause>>, otherwise: Expr) -> Expr {
        let clauses = clauses.into();
        if clauses.is_empty() {
            otherwise
        } else {
            self.expr(Kind::Cond(clauses, Box::new(otherwise)))
        }
    }

    /// A lambda as an expression here, by way of the new variable `var`.
    pub fn lambda(&self, var: Var, lambda: Lambda) -> Expr {
        self.local(var)
            .after(vec![Statement::functions(vec![(var, lambda)], false)])
    }
}

impl Statement {
    /// Binds lambdas that can see each other.
    pub fn functions(members: Vec<(Var, Lambda)>, is_recursive: bool) -> Self {
        Self::Functions(Group {
            members,
            is_recursive,
            captures: Vec::new(),
        })
    }
}

impl Clause {
    /// A clause that no one wrote, without setup.
    pub fn new(test: Expr, then: Expr) -> Self {
        Self {
            setup: Vec::new(),
            test,
            then,
            written: None,
        }
    }
}

impl Expr {
    /// This, after `statements`.
    #[must_use]
    pub fn after(self, statements: Vec<Statement>) -> Self {
        if statements.is_empty() {
            self
        } else {
            self.site
                .clone()
                .expr(Kind::Block(statements, Box::new(self)))
        }
    }

    /// A block of `statements`, whose value is that of the last if it is a `Do`.
    pub fn from_statements(mut statements: Vec<Statement>) -> Self {
        match statements.pop() {
            Some(Statement::Do(result)) => result.after(statements),
            last => Site::NONE
                .constant(Value::NULL)
                .after(statements.into_iter().chain(last).collect()),
        }
    }

    /// The opposite of [`Expr::into_top_level`].
    pub fn from_top_level(top: Vec<Self>) -> Self {
        Self::from_statements(top.into_iter().map(Statement::Do).collect())
    }

    /// The expressions of a program's top level. The last gives its value.
    pub fn into_sequence(mut self) -> Vec<Self> {
        let is_sequence = |statements: &[Statement]| {
            statements
                .iter()
                .all(|statement| matches!(statement, Statement::Do(_)))
        };
        let mut all = Vec::new();
        match &mut self.kind {
            Kind::Block(statements, result) if is_sequence(statements) => {
                statements.iter_mut().for_each(|statement| {
                    statement.children_mut(&mut |expr| all.push(expr.take()))
                });
                all.push(result.take());
            }
            _ => all.push(self),
        }
        all
    }

    /// Like [`Expr::into_sequence`], but a last definition is followed by a read of it.
    pub fn into_top_level(self) -> Vec<Self> {
        let mut all = self.into_sequence();
        if let Some(
            last @ Self {
                kind: Kind::Define(name, _),
                ..
            },
        ) = all.last()
        {
            all.push(last.site.expr(Kind::Global(name.clone())));
        }
        all
    }

    /// Takes this, and leaves `null`.
    #[must_use]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Site::NONE.constant(Value::NULL))
    }

    /// Takes what this does, and leaves `null` at its site.
    pub fn take_kind(&mut self) -> Kind {
        std::mem::replace(&mut self.kind, Kind::Const(Value::NULL))
    }

    /// The value, if this is a constant.
    pub fn as_const(&self) -> Option<&Value> {
        match &self.kind {
            Kind::Const(value) => Some(value),
            _ => None,
        }
    }

    /// The arguments, if this is a direct call of `builtin`.
    pub fn arguments_of(&self, builtin: &Builtin) -> Option<&[Self]> {
        match &self.kind {
            Kind::Apply(called, arguments) if *called == builtin => Some(arguments),
            _ => None,
        }
    }

    /// Whether this is a constant array, or makes one of its operands.
    pub fn is_written_array(&self) -> bool {
        match &self.kind {
            Kind::Const(value) => value.as_array().is_some(),
            Kind::Apply(builtin, _) => matches!(builtin.role, Role::MakeArray),
            _ => false,
        }
    }

    /// The lambda, if this is what [`Site::lambda`] makes.
    pub fn as_lambda(&self) -> Option<&Lambda> {
        let Kind::Block(statements, result) = &self.kind else {
            return None;
        };
        let ([Statement::Functions(group)], Kind::Local(var)) =
            (statements.as_slice(), &result.kind)
        else {
            return None;
        };
        match group.members.as_slice() {
            [(own, lambda)] if own == var && !group.is_recursive => Some(lambda),
            _ => None,
        }
    }

    /// Takes the lambda that [`Expr::as_lambda`] finds.
    pub fn into_lambda(mut self) -> Result<Lambda, Self> {
        if self.as_lambda().is_some()
            && let Kind::Block(statements, _) = &mut self.kind
            && let Some(Statement::Functions(group)) = statements.first_mut()
            && let Some((_, lambda)) = group.members.pop()
        {
            return Ok(lambda);
        }
        Err(self)
    }
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        stack::guard(|| self.site.expr(self.kind.clone()))
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if stack::is_low() {
            stack::grow(|| self.kind = Kind::Const(Value::NULL));
        }
    }
}
