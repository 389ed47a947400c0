//! Works out a read set from the optimised tree.
//!
//! It goes backwards, from what is wanted of an expression to what is wanted of its operands. All
//! uses of a variable follow its binding, so they are known by the time that is reached. Whatever is
//! not understood here wants its operands whole.
//!
//! In `["array/length", ["object/get", "order", "items"]]`, the entry of `array/length` says that it
//! looks at the surface of its list. So the surface of `items` is all that is wanted of `order`.

use std::collections::{HashMap, HashSet};

use lion_runtime::builtin::{Builtin, Looking, Purpose, Reach, Role};
use lion_runtime::limits::stack;
use lion_runtime::tree::{Call, Each, Expr, Kind, Lambda, Sort, Statement, Var};
use lion_runtime::view::path::is_array_key;

use crate::Reads;

/// What the program `main` reads of the variable `record`, if it uses that.
pub(super) fn reads_of(main: &Expr, record: Var) -> Option<Reads> {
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
            // Every `Reading` looks at the same keys. They differ only in what a missing one gives.
            Kind::Path(path) => {
                let keys = path.keys.iter().map(|key| key.as_str());
                self.want(&path.target, &under(keys, wanted));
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
            Kind::Sort(sort) => self.sort(sort, wanted),
            Kind::Catch(catch) => {
                self.want(&catch.handler, wanted);
                self.want(&catch.body, wanted);
            }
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
            parameters = &lambda.parameters;
            is_known = self.finished.contains(&function);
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
        let of_body = match each.purpose {
            Purpose::Map => wanted.of_items(),
            purpose if purpose.tests() => &Reads::SURFACE,
            _ => &Reads::Whole,
        };
        self.want(&each.body, of_body);
        self.want(&each.seed, &Reads::Whole);
        let mut item = self.wanted_of(each.item);
        if each.purpose.keeps_items() {
            let gives_array = each.purpose.gives_array();
            item.add(if gives_array {
                wanted.of_items()
            } else {
                wanted
            });
        }
        self.want(&each.list, &item.in_items());
    }

    fn sort(&mut self, sort: &'e Sort, wanted: &Reads) {
        self.want(&sort.before, &Reads::SURFACE);
        let mut item = wanted.of_items().clone();
        for compared in sort.items {
            item.add(&self.wanted_of(compared));
        }
        self.want(&sort.list, &item.in_items());
    }

    fn apply(&mut self, builtin: &Builtin, arguments: &'e [Expr], wanted: &Reads) {
        let Some((first, rest)) = arguments.split_first() else {
            return;
        };
        for argument in rest {
            self.want(argument, &Reads::Whole);
        }
        let key = rest.first().and_then(|key| key.as_const()?.as_str());
        let of_first = match (builtin.role, key) {
            (Role::Read(Reach::Presence), Some(key)) => Reads::SURFACE.in_field(key),
            (Role::Read(Reach::Key | Reach::Target), Some(key)) => under([key].into_iter(), wanted),
            (Role::Read(Reach::Path), Some(path)) => under(path.split('.'), wanted),
            _ => match builtin.looks_at {
                Looking::Whole => Reads::Whole,
                Looking::Surface => Reads::SURFACE,
                Looking::OneItem => wanted.clone().in_items(),
                Looking::SomeItems => wanted.of_items().clone().in_items(),
            },
        };
        self.want(first, &of_first);
    }
}

/// What is read of a value if `wanted` is read of what lies at `keys` in it.
fn under<'k>(keys: impl DoubleEndedIterator<Item = &'k str>, wanted: &Reads) -> Reads {
    keys.rfold(wanted.clone(), |inner, key| {
        let may_be_index = key != "length" && is_array_key(key);
        let mut reads = if may_be_index {
            inner.clone().in_items()
        } else {
            Reads::SURFACE
        };
        reads.add(&inner.in_field(key));
        reads
    })
}
