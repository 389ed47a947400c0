//! Works out a read set from the optimised tree.
//!
//! It goes backwards, from what is wanted of an expression to what is wanted of its operands. All
//! uses of a variable follow its binding, so they are known by the time that is reached. Whatever is
//! not understood here wants its operands whole.

use std::collections::{HashMap, HashSet};

use lion_runtime::library::{Builtin, array, form, object, value};
use lion_runtime::limits::stack;
use lion_runtime::tree::{Call, Each, Expr, Kind, Lambda, Purpose, Statement, Var};

use super::Reads;

/// The builtins that see no more of their first argument than its type, truth or length.
static SUPERFICIAL: [&Builtin; 12] = [
    &array::length::ENTRY,
    &form::check_items::ENTRY,
    &form::check_object::ENTRY,
    &form::not::ENTRY,
    &value::is_any::ENTRY,
    &value::is_array::ENTRY,
    &value::is_boolean::ENTRY,
    &value::is_null::ENTRY,
    &value::is_number::ENTRY,
    &value::is_object::ENTRY,
    &value::is_string::ENTRY,
    &value::is_undefined::ENTRY,
];

/// What the program `main` reads of the variable `record`, if it uses that.
pub(crate) fn reads_of(main: &Expr, record: Var) -> Option<Reads> {
    let mut analysis = Analysis::default();
    main.walk(&mut |expr| {
        for statement in expr.own_statements() {
            if let Statement::Functions(group) = statement {
                analysis
                    .waiting
                    .extend(group.members.iter().map(|(var, lambda)| (*var, lambda)));
            }
        }
    });
    analysis.lambdas = analysis.waiting.clone();
    analysis.want(main, &Reads::Whole);
    analysis.wanted.remove(&record).map(Reads::bounded)
}

#[derive(Default)]
struct Analysis<'e> {
    wanted: HashMap<Var, Reads>,
    lambdas: HashMap<Var, &'e Lambda>,
    /// The lambdas that have not been entered, and those that have been left.
    waiting: HashMap<Var, &'e Lambda>,
    finished: HashSet<Var>,
}

impl<'e> Analysis<'e> {
    fn wanted_of(&self, var: Var) -> Reads {
        self.wanted.get(&var).cloned().unwrap_or_default().bounded()
    }

    fn want(&mut self, expr: &'e Expr, wanted: &Reads) {
        stack::guard(|| match &expr.kind {
            Kind::Local(var) => self.wanted.entry(*var).or_default().add(wanted),
            Kind::Path(path) => {
                let wanted = path
                    .keys
                    .iter()
                    .rfold(wanted.clone(), |inner, key| inner.under(key));
                self.want(&path.target, &wanted);
            }
            Kind::Block(statements, result) => {
                self.want(result, wanted);
                self.statements(statements);
            }
            Kind::Cond(clauses, otherwise) => {
                self.want(otherwise, wanted);
                for clause in clauses.iter().rev() {
                    self.want(&clause.then, wanted);
                    self.want(&clause.test, &Reads::SURFACE);
                    self.statements(&clause.setup);
                }
            }
            Kind::Pattern(pattern) => {
                let mut fields = Reads::SURFACE;
                for (key, var, test) in pattern.fields.iter().rev() {
                    self.want(test, &Reads::SURFACE);
                    fields.add(&self.wanted_of(*var).in_field(key));
                }
                self.want(&pattern.target, &fields);
            }
            Kind::Each(each) => self.each(each, wanted),
            Kind::Call(call) => self.call(call),
            Kind::Apply(builtin, arguments) => self.apply(builtin, arguments, wanted),
            _ => {
                self.wanted
                    .extend(expr.own_uses().map(|var| (var, Reads::Whole)));
                expr.children(&mut |child| self.want(child, &Reads::Whole));
            }
        });
    }

    fn statements(&mut self, statements: &'e [Statement]) {
        for statement in statements.iter().rev() {
            match statement {
                Statement::Let(var, value) => self.want(value, &self.wanted_of(*var)),
                Statement::Do(expr) => self.want(expr, &Reads::SURFACE),
                Statement::Functions(group) => {
                    group.members.iter().for_each(|(var, _)| self.enter(*var))
                }
                Statement::Declare(_) => {}
            }
        }
    }

    fn enter(&mut self, function: Var) {
        if let Some(lambda) = self.waiting.remove(&function) {
            self.want(&lambda.body, &Reads::Whole);
            self.finished.insert(function);
        }
    }

    fn call(&mut self, call: &'e Call) {
        let mut parameters = &[][..];
        let mut is_known = false;
        if let Kind::Local(function) = call.callee.kind
            && let Some(lambda) = self
                .lambdas
                .get(&function)
                .copied()
                .filter(|lambda| lambda.signature.rest.is_none())
        {
            self.enter(function);
            (parameters, is_known) = (&lambda.parameters, self.finished.contains(&function));
        }
        for (index, argument) in call.arguments.iter().enumerate() {
            match (parameters.get(index), &argument.kind) {
                // A function that passes a parameter on to itself wants nothing new of it.
                (Some(parameter), Kind::Local(var)) if parameter == var => {}
                (Some(parameter), _) if is_known => {
                    self.want(argument, &self.wanted_of(*parameter))
                }
                _ => self.want(argument, &Reads::Whole),
            }
        }
        self.want(&call.callee, &Reads::Whole);
    }

    fn each(&mut self, each: &'e Each, wanted: &Reads) {
        let (of_body, of_item) = match each.purpose {
            Purpose::Map => (wanted.of_items(), &Reads::SURFACE),
            Purpose::FlatMap | Purpose::Reduce => (&Reads::Whole, &Reads::SURFACE),
            Purpose::Filter => (&Reads::SURFACE, wanted.of_items()),
            Purpose::Find => (&Reads::SURFACE, wanted),
            Purpose::Some | Purpose::Every => (&Reads::SURFACE, &Reads::SURFACE),
        };
        self.want(&each.body, of_body);
        self.want(&each.seed, &Reads::Whole);
        let mut item = self.wanted_of(each.item);
        item.add(of_item);
        self.want(&each.list, &item.in_items());
    }

    fn apply(&mut self, builtin: &Builtin, arguments: &'e [Expr], wanted: &Reads) {
        let Some((first, rest)) = arguments.split_first() else {
            return;
        };
        rest.iter()
            .for_each(|argument| self.want(argument, &Reads::Whole));
        let is = |builtins: &[&Builtin]| builtins.contains(&builtin);
        let of_first = match rest.first().and_then(|key| key.as_const()?.as_str()) {
            _ if is(&SUPERFICIAL) => Reads::SURFACE,
            _ if is(&[&array::head::ENTRY, &array::at::ENTRY]) => wanted.clone().in_items(),
            _ if is(&[
                &array::tail::ENTRY,
                &array::slice::ENTRY,
                &array::reverse::ENTRY,
            ]) =>
            {
                wanted.of_items().clone().in_items()
            }
            Some(key) if is(&[&object::has::ENTRY]) => Reads::SURFACE.in_field(key),
            _ => Reads::Whole,
        };
        self.want(first, &of_first);
    }
}
