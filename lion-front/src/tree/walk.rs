//! Visiting the parts of an expression.

use super::{Expr, Kind, Name, Statement, Var};
use lion_core::limits::stack;

/// Writes the shared and the mutable walk from one description.
macro_rules! children {
    ($name:ident $(, $mut:tt)?) => {
        impl Expr {
            /// Calls `visit` with each direct part in the order of evaluation, lambda bodies included.
            pub fn $name<'e>(&'e $($mut)? self, visit: &mut dyn FnMut(&'e $($mut)? Expr)) {
                stack::guard(move || match & $($mut)? self.kind {
                    Kind::Const(_) | Kind::Local(_) | Kind::Global(_) | Kind::Builtin(_) => {}
                    Kind::Require(_) | Kind::Native(_) | Kind::Move(_) => {}
                    Kind::Object(_, operands) | Kind::Apply(_, operands) | Kind::Direct(_, operands) | Kind::Recur(operands) => {
                        operands.into_iter().for_each(visit);
                    }
                    Kind::Set(_, inner) | Kind::Define(_, inner) | Kind::SetGlobal(_, inner) => visit(inner),
                    Kind::Attempt(inner) | Kind::Once(inner) => visit(inner),
                    Kind::Block(statements, result) => {
                        statements.into_iter().for_each(|statement| statement.$name(visit));
                        visit(result);
                    }
                    Kind::Cond(clauses, otherwise) => {
                        for clause in clauses {
                            (& $($mut)? clause.setup).into_iter().for_each(|statement| statement.$name(visit));
                            visit(& $($mut)? clause.test);
                            visit(& $($mut)? clause.then);
                        }
                        visit(otherwise);
                    }
                    Kind::Call(call) => {
                        visit(& $($mut)? call.callee);
                        (& $($mut)? call.arguments).into_iter().for_each(visit);
                    }
                    Kind::Eval(eval) => visit(& $($mut)? eval.code),
                    Kind::Pattern(pattern) => {
                        visit(& $($mut)? pattern.target);
                        (& $($mut)? pattern.fields).into_iter().for_each(|(_, _, test)| visit(test));
                    }
                    Kind::Path(path) => visit(& $($mut)? path.target),
                    Kind::Each(each) => [& $($mut)? each.list, & $($mut)? each.seed, & $($mut)? each.body].into_iter().for_each(visit),
                    Kind::Sort(sort) => [& $($mut)? sort.list, & $($mut)? sort.before].into_iter().for_each(visit),
                    Kind::Catch(catch) => [& $($mut)? catch.body, & $($mut)? catch.handler].into_iter().for_each(visit),
                    Kind::Assume(both) => (& $($mut)? **both).into_iter().for_each(visit),
                });
            }
        }

        impl Statement {
            /// Calls `visit` with its expression, or with each lambda's body.
            pub fn $name<'e>(&'e $($mut)? self, visit: &mut dyn FnMut(&'e $($mut)? Expr)) {
                match self {
                    Self::Let(_, expr) | Self::Do(expr) => visit(expr),
                    Self::Functions(group) => (& $($mut)? group.members).into_iter().for_each(|(_, lambda)| visit(& $($mut)? lambda.body)),
                    Self::Declare(_) => {}
                }
            }
        }
    };
}

children!(children);
children!(children_mut, mut);

impl Expr {
    /// Calls `visit` with this and everything in it, outside in.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        self.children(&mut |child| child.walk(visit));
    }

    /// Calls `change` with everything in this and then with this, inside out.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self)) {
        self.children_mut(&mut |child| child.rewrite(change));
        change(self);
    }

    /// Whether `test` holds of this or anything in it.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        let mut found = test(self);
        self.children(&mut |child| found = found || child.any(test));
        found
    }

    /// How many expressions this holds, itself included.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// The variables that this very expression reads or assigns.
    pub fn own_uses(&self) -> impl Iterator<Item = Var> {
        let (one, many) = match &self.kind {
            Kind::Local(var) | Kind::Move(var) | Kind::Set(var, _) => (Some(*var), &[][..]),
            Kind::Eval(eval) => (None, eval.locals.as_slice()),
            _ => (None, &[][..]),
        };
        one.into_iter().chain(many.iter().map(|(_, var)| *var))
    }

    /// The variables that anything in this reads or assigns, with repeats.
    pub fn uses(&self) -> Vec<Var> {
        let mut uses = Vec::new();
        self.walk(&mut |part| uses.extend(part.own_uses()));
        uses
    }

    /// The global that this very expression reads or writes.
    pub fn own_global(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Global(name)
            | Kind::Require(name)
            | Kind::Define(name, _)
            | Kind::SetGlobal(name, _) => Some(name),
            _ => None,
        }
    }

    /// The statements that this very expression runs.
    pub fn own_statements(&self) -> impl Iterator<Item = &Statement> {
        let (block, clauses) = match &self.kind {
            Kind::Block(statements, _) => (statements.as_slice(), &[][..]),
            Kind::Cond(clauses, _) => (&[][..], clauses.as_slice()),
            _ => (&[][..], &[][..]),
        };
        block
            .iter()
            .chain(clauses.iter().flat_map(|clause| &clause.setup))
    }

    /// The lists of statements that this very expression runs.
    pub fn own_blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match &mut self.kind {
            Kind::Block(statements, _) => vec![statements],
            Kind::Cond(clauses, _) => clauses.iter_mut().map(|clause| &mut clause.setup).collect(),
            _ => Vec::new(),
        }
    }

    /// The variables that this very expression binds, not counting the parameters of its lambdas.
    pub fn own_bindings(&self) -> Vec<Var> {
        match &self.kind {
            Kind::Pattern(pattern) => pattern.fields.iter().map(|(_, var, _)| *var).collect(),
            Kind::Sort(sort) => sort.items.to_vec(),
            Kind::Catch(catch) => vec![catch.failure],
            Kind::Each(each) => vec![each.total, each.item, each.index],
            _ => self
                .own_statements()
                .flat_map(Statement::bindings)
                .collect(),
        }
    }

    /// The parameters of the lambdas that this very expression binds.
    pub fn own_parameters(&self) -> impl Iterator<Item = Var> {
        let members = self.own_statements().flat_map(|statement| match statement {
            Statement::Functions(group) => group.members.as_slice(),
            _ => &[],
        });
        members.flat_map(|(_, lambda)| lambda.parameters.iter().copied())
    }

    /// Each expression whose value is this one's value.
    pub fn tails(&self) -> Vec<&Self> {
        let mut tails = Vec::new();
        let mut waiting = vec![self];
        while let Some(expr) = waiting.pop() {
            match &expr.kind {
                Kind::Block(_, result) => waiting.push(result),
                Kind::Assume(both) => waiting.extend(both.iter().rev()),
                Kind::Cond(clauses, otherwise) => {
                    waiting.push(otherwise);
                    waiting.extend(clauses.iter().rev().map(|clause| &clause.then));
                }
                _ => tails.push(expr),
            }
        }
        tails
    }

    /// Calls `visit` with each expression whose value is this one's value.
    pub fn tails_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        stack::guard(|| match &mut self.kind {
            Kind::Block(_, result) => result.tails_mut(visit),
            Kind::Assume(both) => both.iter_mut().for_each(|version| version.tails_mut(visit)),
            Kind::Cond(clauses, otherwise) => {
                clauses
                    .iter_mut()
                    .for_each(|clause| clause.then.tails_mut(visit));
                otherwise.tails_mut(visit);
            }
            _ => visit(self),
        });
    }
}

impl Statement {
    /// The variables that it binds.
    pub fn bindings(&self) -> Vec<Var> {
        match self {
            Self::Let(var, _) | Self::Declare(var) => vec![*var],
            Self::Functions(group) => group.members.iter().map(|(var, _)| *var).collect(),
            Self::Do(_) => Vec::new(),
        }
    }
}
