//! Keeps tail calls in constant space where lifting or inlining would lose that.
//!
//! A closure's own tail calls need no help: they run in a [`Chain`], which unwinds when it is long.
//! A lifted function that can be reached again through tail calls gets the chain as one more
//! parameter. If that can happen without any closure, it also tests the chain itself:
//!
//! ```text
//! ["define", ["ping", "n"], ["if", "n", ["pong", "n"], true]]
//!
//! ["define", ["ping", "n", "chain"],
//!   ["if", [is-long-chain, "chain"],
//!     [tail-call, "chain", ["lambda", ["m"], ["ping", "m", [own-chain]]], "n"],
//!     ["if", "n", ["pong", "n", [longer-chain, "chain"]], true]]]
//! ```
//!
//! So calls stay direct and unboxed but for one in each chain, and all other functions stay as they are.

mod cycles;

use lion_core::function::{Chain, Signature};
use lion_core::value::Text;
use lion_library::control;

use crate::tree::{
    Call, Clause, Expr, Group, Kind, Lambda, Lifted, Module, Site, Statement, Var, Variables,
};
use cycles::on_cycles;

pub(super) fn rewrite(module: &mut Module, variables: &mut Variables) {
    let count = module.functions.len();
    // Any closure can be the callee of any call of a value, so one node stands for them all.
    let closures = count;
    let edges = tail_edges(module, closures);
    let mut direct_edges = edges.clone();
    direct_edges.retain(|(from, to)| *from != closures && *to != closures);
    let takes_chain = on_cycles(count + 1, &edges);
    let tests_chain = on_cycles(count, &direct_edges);

    let mut rewriter = Rewriter {
        variables,
        takes_chain: &takes_chain,
    };
    closure_bodies(module, &mut |body| rewriter.body(body, None));
    for (index, function) in module.functions.iter_mut().enumerate() {
        if takes_chain[index] {
            rewriter.lifted(index, function, tests_chain[index]);
        }
    }
    if takes_chain.contains(&true) {
        begin_chains(module);
    }
}

/// Each caller and callee of a tail call that is not a jump already.
fn tail_edges(module: &mut Module, closures: usize) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    let mut add_edges = |caller: usize, body: &mut Expr| {
        tails(body, &mut |tail| match &tail.kind {
            Kind::Direct(callee, _) => edges.push((caller, *callee)),
            _ if caller != closures && calls_value(tail) => edges.push((caller, closures)),
            _ => {}
        });
    };
    closure_bodies(module, &mut |body| add_edges(closures, body));
    for (index, function) in module.functions.iter_mut().enumerate() {
        add_edges(index, &mut function.lambda.body);
    }
    edges
}

/// Whether `expr` calls a function value that may be written in Lion, and gives its result.
fn calls_value(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Call(call) => !matches!(call.callee.kind, Kind::Native(_)),
        Kind::Apply(builtin, arguments) => {
            control::ends_in_call(builtin) && builtin.accepts(arguments.len())
        }
        _ => false,
    }
}

/// Like [`Expr::tails_mut`], but also in the handler of a `func/catch`, which runs when that is over.
fn tails(body: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
    body.tails_mut(&mut |tail| match &mut tail.kind {
        Kind::Catch(catch) => tails(&mut catch.handler, visit),
        _ => visit(tail),
    });
}

/// Calls `change` with every expression of the program, inside out.
fn everywhere(module: &mut Module, change: &mut dyn FnMut(&mut Expr)) {
    module.main.rewrite(change);
    for function in &mut module.functions {
        function.lambda.body.rewrite(change);
    }
}

fn closure_bodies(module: &mut Module, visit: &mut dyn FnMut(&mut Expr)) {
    everywhere(module, &mut |expr| {
        for statement in expr.own_blocks_mut().into_iter().flatten() {
            if matches!(statement, Statement::Functions(_)) {
                statement.children_mut(&mut |body| visit(body));
            }
        }
    });
}

/// Gives a new chain to each direct call that needs one and is not part of one.
fn begin_chains(module: &mut Module) {
    let parameter_count = |function: &Lifted| function.lambda.parameters.len();
    let wanted: Vec<usize> = module.functions.iter().map(parameter_count).collect();
    everywhere(module, &mut |expr| {
        if let Kind::Direct(callee, arguments) = &mut expr.kind
            && arguments.len() < wanted[*callee]
        {
            arguments.push(Site::NONE.constant(Chain::DIRECT.to_number()));
        }
    });
}

/// The chain in the `parameter` of a lifted function, or else that of the running closure.
fn chain(parameter: Option<Var>) -> Expr {
    match parameter {
        Some(var) => Site::NONE.local(var),
        None => Site::NONE.apply(&control::own_chain::ENTRY, []),
    }
}

fn tail_call(site: &Site, parameter: Option<Var>, callee: Expr, arguments: Vec<Expr>) -> Expr {
    let mut operands = vec![chain(parameter), callee];
    operands.extend(arguments);
    site.apply(&control::tail_call::ENTRY, operands)
}

struct Rewriter<'a> {
    variables: &'a mut Variables,
    takes_chain: &'a [bool],
}

impl Rewriter<'_> {
    fn lifted(&mut self, index: usize, function: &mut Lifted, tests_chain: bool) {
        let parameter = self.variables.add(&"chain".into(), Site::NONE.span);
        self.body(&mut function.lambda.body, Some(parameter));
        if tests_chain {
            let is_long =
                Site::NONE.apply(&control::is_long_chain::ENTRY, [chain(Some(parameter))]);
            let unwind = Clause::new(is_long, self.call_as_value(index, function, parameter));
            function.lambda.body = Site::NONE.cond([unwind], function.lambda.body.take());
        }
        function.lambda.parameters.push(parameter);
        function.lambda.signature.required += 1;
    }

    /// Makes the tail calls in `body` part of its function's [`chain`].
    fn body(&mut self, body: &mut Expr, parameter: Option<Var>) {
        tails(body, &mut |tail| {
            let site = tail.site.clone();
            let calls_value = calls_value(tail);
            match &mut tail.kind {
                Kind::Recur(arguments) => arguments.push(chain(parameter)),
                Kind::Direct(callee, arguments) if self.takes_chain[*callee] => {
                    let longer = &control::longer_chain::ENTRY;
                    arguments.push(Site::NONE.apply(longer, [chain(parameter)]));
                }
                Kind::Apply(builtin, arguments) if calls_value => {
                    let callee = site.expr(Kind::Builtin(builtin));
                    *tail = tail_call(&site, parameter, callee, std::mem::take(arguments));
                }
                Kind::Call(call) if calls_value && !call.is_tail => {
                    *tail = self.call(call, &site, parameter);
                }
                _ => {}
            }
        });
    }

    fn call(&mut self, call: &mut Call, site: &Site, parameter: Option<Var>) -> Expr {
        let Some(builtin) = call.surplus_for else {
            let arguments = std::mem::take(&mut call.arguments);
            return tail_call(site, parameter, call.callee.take(), arguments);
        };
        // If the name still means the builtin, the call as it was written must fail.
        let mut statements = Vec::new();
        for operand in [&mut call.callee].into_iter().chain(&mut call.arguments) {
            let var = self.variables.temporary();
            let value = std::mem::replace(operand, site.local(var));
            statements.push(Statement::Let(var, value));
        }
        let is_builtin = site.apply(
            &control::is_same_function::ENTRY,
            [call.callee.clone(), site.expr(Kind::Builtin(builtin))],
        );
        let failure = Clause::new(is_builtin, site.expr(Kind::Call(Box::new(call.clone()))));
        let otherwise = tail_call(site, parameter, call.callee.clone(), call.arguments.clone());
        site.cond([failure], otherwise).after(statements)
    }

    /// A tail call of the lifted `function` with its own parameters, by way of a closure, which can
    /// wait while the chain unwinds.
    fn call_as_value(&mut self, index: usize, function: &Lifted, parameter: Var) -> Expr {
        let reads =
            |vars: &[Var]| -> Vec<Expr> { vars.iter().map(|var| Site::NONE.local(*var)).collect() };
        let own = &function.lambda.parameters;
        let parameters: Vec<Var> = own.iter().map(|_| self.variables.temporary()).collect();
        let mut arguments = reads(&parameters);
        arguments.push(chain(None));
        let lambda = Lambda {
            signature: Signature {
                name: Text::EMPTY,
                required: parameters.len(),
                rest: None,
            },
            parameters,
            body: Site::NONE.expr(Kind::Direct(index, arguments)),
        };
        let closure = self.variables.add(&"resume".into(), Site::NONE.span);
        let binding = Statement::Functions(Group {
            members: vec![(closure, lambda)],
            is_recursive: false,
            captures: function.captures.clone(),
        });
        let callee = Site::NONE.local(closure);
        tail_call(&Site::NONE, Some(parameter), callee, reads(own)).after(vec![binding])
    }
}
