//! What calls want of their arguments. A function is entered at the first call that is met.

use std::collections::{HashMap, HashSet};

use lion_front::tree::{Call, Expr, Group, Kind, Lambda, Lifted, Statement, Var};

use super::{Guessed, Pass};
use crate::Reads;

pub(super) struct Functions<'e> {
    lifted: &'e [Lifted],
    lambdas: HashMap<Var, &'e Lambda>,
    entered: HashSet<Var>,
    finished: HashSet<Var>,
    /// The function that the pass is in.
    current: Option<Var>,
}

impl<'e> Functions<'e> {
    pub(super) fn of(main: &'e Expr, lifted: &'e [Lifted]) -> Self {
        let mut lambdas: HashMap<Var, &Lambda> =
            lifted.iter().map(|own| (own.var, &own.lambda)).collect();
        for body in lifted.iter().map(|own| &own.lambda.body).chain([main]) {
            body.walk(&mut |expr| {
                for statement in expr.own_statements() {
                    if let Statement::Functions(group) = statement {
                        lambdas.extend(group.members.iter().map(|(var, lambda)| (*var, lambda)));
                    }
                }
            });
        }
        Self {
            lifted,
            lambdas,
            entered: HashSet::new(),
            finished: HashSet::new(),
            current: None,
        }
    }

    /// The function that `callee` names, if it takes each argument as one parameter.
    fn named_by(&self, callee: &Expr) -> Option<Var> {
        let (Kind::Local(var) | Kind::Move(var)) = callee.kind else {
            return None;
        };
        self.lambdas
            .get(&var)?
            .signature
            .rest
            .is_none()
            .then_some(var)
    }
}

impl<'e> Pass<'e> {
    pub(super) fn group(&mut self, group: &'e Group) {
        // Before they are entered, this only saves a pass. Afterwards, it has their own uses.
        self.allow_for_any_caller(group);
        for (function, _) in &group.members {
            self.enter(*function);
        }
        self.allow_for_any_caller(group);
    }

    /// A function that is used as a value may give its result to anyone.
    fn allow_for_any_caller(&mut self, group: &Group) {
        for (function, _) in &group.members {
            if self.wanted.contains_key(&Guessed::Variable(*function)) {
                self.add(Guessed::Result(*function), &Reads::Whole);
            }
        }
    }

    fn enter(&mut self, function: Var) {
        if self.functions.entered.insert(function) {
            let of_result = self.guess(Guessed::Result(function));
            let outer = self.functions.current.replace(function);
            self.want(&self.functions.lambdas[&function].body, &of_result);
            self.functions.current = outer;
            self.functions.finished.insert(function);
        }
    }

    pub(super) fn call(&mut self, call: &'e Call, wanted: &Reads) {
        if let Some(function) = self.functions.named_by(&call.callee) {
            return self.call_of(function, &call.arguments, wanted);
        }
        for operand in call.arguments.iter().chain([&call.callee]) {
            self.want(operand, &Reads::Whole);
        }
    }

    pub(super) fn direct(&mut self, index: usize, arguments: &'e [Expr], wanted: &Reads) {
        self.call_of(self.functions.lifted[index].var, arguments, wanted);
    }

    pub(super) fn recur(&mut self, arguments: &'e [Expr]) {
        let function = self.functions.current;
        let function = function.expect("only a function starts again");
        self.call_of(function, arguments, &Reads::SURFACE);
    }

    fn call_of(&mut self, function: Var, arguments: &'e [Expr], wanted: &Reads) {
        self.add(Guessed::Result(function), wanted);
        self.enter(function);
        let parameters = &self.functions.lambdas[&function].parameters;
        let is_finished = self.functions.finished.contains(&function);
        for (index, argument) in arguments.iter().enumerate() {
            let wanted = match (parameters.get(index), &argument.kind) {
                (None, _) => Reads::Whole,
                // A function that passes a parameter on to itself wants nothing new of it.
                (Some(parameter), Kind::Local(var) | Kind::Move(var)) if parameter == var => {
                    continue;
                }
                (Some(parameter), _) if is_finished => self.wanted_of(*parameter),
                (Some(parameter), _) => self.guess(Guessed::Variable(*parameter)),
            };
            self.want(argument, &wanted);
        }
    }
}
