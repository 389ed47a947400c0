//! Works out read sets from the optimised tree.
//!
//! It goes backwards, from what is wanted of an expression to what is wanted of its operands. All
//! uses of a variable follow its binding, so they are known by the time that is reached. Whatever is
//! not understood here wants its operands whole.
//!
//! In `["array/length", ["object/get", "order", "items"]]`, the entry of `array/length` says that it
//! looks at the surface of its list. So the surface of `items` is all that is wanted of `order`.

mod builtins;
mod functions;
mod guesses;
mod keys;

use std::collections::HashMap;

use lion_core::builtin::Purpose;
use lion_core::limits::stack;
use lion_front::tree::{Each, Expr, Kind, Lifted, Module, Sort, Statement, Var};

use crate::Reads;
use functions::Functions;
use guesses::{Guessed, Guesses};
use keys::under;

/// How many parts of read sets one pass may hand on. Past that it wants values whole, so that its
/// time is bounded.
const MAX_WORK: usize = 1 << 20;
/// How many parts of read sets are kept for the expressions of a module.
const MAX_KEPT: usize = 1 << 16;

/// What is wanted of each expression, by its address. One that is left out is wanted whole.
pub(crate) type Wants = HashMap<*const Expr, Reads>;

/// What the program `main` reads of the variable `record`, if it uses that. It names each field, and
/// reads an object whole if a key of it is computed.
pub fn of_record(main: &Expr, record: Var) -> Option<Reads> {
    let mut pass = Pass::run(main, &[], Guesses::none(), 0);
    let reads = pass.wanted.remove(&Guessed::Variable(record))?;
    Some(reads.bounded().plain().bounded())
}

pub(crate) fn of_expressions(module: &Module) -> Wants {
    let mut guesses = Guesses::least();
    loop {
        let pass = Pass::run(&module.main, &module.functions, guesses, MAX_KEPT);
        match pass.guesses.corrected(&pass.wanted) {
            Some(corrected) => guesses = corrected,
            None => return pass.kept,
        }
    }
}

/// One walk over a program.
struct Pass<'e> {
    wanted: HashMap<Guessed, Reads>,
    guesses: Guesses,
    functions: Functions<'e>,
    work_left: usize,
    kept: Wants,
    room_to_keep: usize,
}

impl<'e> Pass<'e> {
    fn run(main: &'e Expr, lifted: &'e [Lifted], guesses: Guesses, room_to_keep: usize) -> Self {
        let mut pass = Self {
            wanted: HashMap::new(),
            guesses,
            functions: Functions::of(main, lifted),
            work_left: MAX_WORK,
            kept: Wants::new(),
            room_to_keep,
        };
        pass.want(main, &Reads::Whole);
        pass
    }

    fn add(&mut self, subject: Guessed, wanted: &Reads) {
        self.wanted.entry(subject).or_default().add(wanted);
    }

    /// What is wanted of a variable all of whose uses have been seen.
    fn wanted_of(&self, var: Var) -> Reads {
        let wanted = self.wanted.get(&Guessed::Variable(var));
        wanted.cloned().unwrap_or_default().bounded()
    }

    /// What is wanted of a `subject` whose uses may be yet to come.
    fn guess(&mut self, subject: Guessed) -> Reads {
        self.guesses.guess(subject, self.wanted.get(&subject))
    }

    fn want(&mut self, expr: &'e Expr, mut wanted: &Reads) {
        if !wanted.fits(&mut self.work_left) {
            wanted = &Reads::Whole;
        }
        self.keep(expr, wanted);
        stack::guard(|| self.want_operands(expr, wanted));
    }

    fn keep(&mut self, expr: &Expr, wanted: &Reads) {
        if *wanted != Reads::Whole && self.room_to_keep > 0 && wanted.fits(&mut self.room_to_keep) {
            self.room_to_keep -= 1;
            self.kept.insert(expr, wanted.clone());
        }
    }

    fn want_operands(&mut self, expr: &'e Expr, wanted: &Reads) {
        match &expr.kind {
            Kind::Local(var) | Kind::Move(var) => self.add(Guessed::Variable(*var), wanted),
            Kind::Set(var, value) => {
                let later = self.guess(Guessed::Variable(*var));
                self.want(value, &later.and(wanted));
            }
            // Every `Reading` looks at the same keys. They differ only in what a missing one gives.
            Kind::Path(path) => {
                let keys = path.keys.iter().map(|key| key.as_str());
                self.want(&path.target, &under(keys, wanted));
            }
            Kind::Object(keys, values) => {
                for (key, value) in keys.iter().zip(values).rev() {
                    self.want(value, &wanted.of_value_under(key));
                }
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
                // A test may use the variable of any field.
                for (.., test) in &pattern.fields {
                    self.want(test, &Reads::SURFACE);
                }
                let mut fields = Reads::SURFACE;
                for (key, var, _) in &pattern.fields {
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
            Kind::Call(call) => self.call(call, wanted),
            Kind::Direct(index, arguments) => self.direct(*index, arguments, wanted),
            Kind::Recur(arguments) => self.recur(arguments),
            Kind::Apply(builtin, arguments) => self.apply(builtin, arguments, wanted),
            _ => {
                for var in expr.own_uses() {
                    self.add(Guessed::Variable(var), &Reads::Whole);
                }
                expr.children(&mut |child| self.want(child, &Reads::Whole));
            }
        }
    }

    fn statements(&mut self, statements: &'e [Statement]) {
        for statement in statements.iter().rev() {
            match statement {
                Statement::Let(var, value) => self.want(value, &self.wanted_of(*var)),
                Statement::Do(expr) => self.want(expr, &Reads::SURFACE),
                Statement::Functions(group) => self.group(group),
                Statement::Declare(_) => {}
            }
        }
    }

    fn each(&mut self, each: &'e Each, wanted: &Reads) {
        let of_items = &wanted.of_any_item();
        let of_body = match each.purpose {
            Purpose::Map => of_items.clone(),
            Purpose::FlatMap => of_items.clone().in_items().and(of_items),
            Purpose::Reduce => {
                self.add(Guessed::Variable(each.total), wanted);
                self.guess(Guessed::Variable(each.total))
            }
            Purpose::Filter | Purpose::Find | Purpose::Some | Purpose::Every => Reads::SURFACE,
        };
        self.want(&each.body, &of_body);
        self.want(&each.seed, &self.wanted_of(each.total).and(wanted));
        let mut item = self.wanted_of(each.item);
        if each.purpose.keeps_items() {
            let gives_array = each.purpose.gives_array();
            item.add(if gives_array { of_items } else { wanted });
        }
        self.want(&each.list, &item.in_items());
    }

    fn sort(&mut self, sort: &'e Sort, wanted: &Reads) {
        self.want(&sort.before, &Reads::SURFACE);
        let mut item = wanted.of_any_item();
        for compared in sort.items {
            item.add(&self.wanted_of(compared));
        }
        self.want(&sort.list, &item.in_items());
    }
}
