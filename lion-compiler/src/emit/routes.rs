//! Finds the fields that one run may read more than once, and where to read each ahead of its uses.
//!
//! ```text
//! ["if", [">", ["get", "order.total"], 100], 0, ["*", ["get", "order.total"], 0.1]]
//!     let total = order.plain_member(TOTAL);    once, before the first test
//! ```
//!
//! Reading ahead cannot fail and runs no host code. Where it finds nothing, each use reads as it was
//! written, so errors and host objects behave the same.

use std::collections::{BTreeMap, HashMap, HashSet};

use lion_runtime::builtin::Role;
use lion_runtime::limits::stack;
use lion_runtime::tree::{Clause, Expr, Kind, Reading, Statement, Var, Variables};
use lion_runtime::value::Text;
use lion_runtime::view::path::is_array_key;

use super::address;

/// With this many comparisons of a value, it pays to unpack that first.
const MANY_COMPARISONS: usize = 3;

/// An index into [`Routes::steps`]. A route comes after those that it extends.
pub(super) type RouteIndex = usize;

/// The last step of a way from a variable through constant keys.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum LastStep {
    Root(Var),
    Key(RouteIndex, Text),
}

/// How often one run of an expression may read each route.
type Counts = BTreeMap<RouteIndex, usize>;

/// Expressions are known by their [`address`].
#[derive(Default)]
pub(super) struct Routes {
    pub(super) steps: Vec<LastStep>,
    indexes: HashMap<LastStep, RouteIndex>,
    /// The route that each read or each variable of a pattern stands for.
    reads: HashMap<usize, RouteIndex>,
    fields: HashMap<Var, RouteIndex>,
    /// The routes at which some read ends.
    ends: HashSet<RouteIndex>,
    /// How many comparisons have each route as an operand.
    comparisons: HashMap<RouteIndex, usize>,
    /// For an expression, each route to read ahead, and the part before which to do it.
    plans: HashMap<usize, Vec<(RouteIndex, usize)>>,
}

impl Routes {
    pub(super) fn of(bodies: &[&Expr], variables: &Variables) -> Self {
        let mut routes = Self::default();
        for body in bodies {
            routes.count(body, variables);
        }
        routes
    }

    pub(super) fn plan(&self, expr: &Expr) -> &[(RouteIndex, usize)] {
        self.plans.get(&address(expr)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn of_read(&self, read: &Expr) -> Option<RouteIndex> {
        self.reads.get(&address(read)).copied()
    }

    pub(super) fn of_field(&self, var: Var) -> Option<RouteIndex> {
        self.fields.get(&var).copied()
    }

    /// The route of `var` itself, if anything is known of it.
    pub(super) fn of_variable(&self, var: Var) -> Option<RouteIndex> {
        self.indexes.get(&LastStep::Root(var)).copied()
    }

    pub(super) fn is_often_compared(&self, route: RouteIndex) -> bool {
        self.comparisons.get(&route) >= Some(&MANY_COMPARISONS)
    }

    /// `route`, and then each route that it extends.
    pub(super) fn prefixes(&self, route: RouteIndex) -> impl Iterator<Item = RouteIndex> {
        std::iter::successors(Some(route), |route| match self.steps[*route] {
            LastStep::Key(parent, _) => Some(parent),
            LastStep::Root(_) => None,
        })
    }

    fn intern(&mut self, step: LastStep) -> RouteIndex {
        *self.indexes.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() - 1
        })
    }

    /// The route that `value` stands for, if it is a variable or a read that has been counted.
    fn of_value(&mut self, value: &Expr, variables: &Variables) -> Option<RouteIndex> {
        match value.kind {
            Kind::Local(var) if variables[var].is_assigned => None,
            Kind::Local(var) => Some(
                self.of_field(var)
                    .unwrap_or_else(|| self.intern(LastStep::Root(var))),
            ),
            _ => self.of_read(value),
        }
    }

    /// The route of `keys` from `target`. Each step that is new to `target` is counted.
    fn extend(
        &mut self,
        target: &Expr,
        keys: &[Text],
        variables: &Variables,
        counts: &mut Counts,
    ) -> Option<RouteIndex> {
        if keys.iter().any(|key| is_array_key(key)) {
            return None;
        }
        let start = self.of_value(target, variables)?;
        let end = keys.iter().fold(start, |parent, key| {
            let route = self.intern(LastStep::Key(parent, key.clone()));
            *counts.entry(route).or_default() += 1;
            route
        });
        self.ends.insert(end);
        Some(end)
    }

    fn count(&mut self, expr: &Expr, variables: &Variables) -> Counts {
        let mut run = ReadsInTurn::default();
        stack::guard(|| match &expr.kind {
            Kind::Path(path) => {
                run.total = self.count(&path.target, variables);
                if path.reading != Reading::Peek {
                    let route = self.extend(&path.target, &path.keys, variables, &mut run.total);
                    self.reads.extend(route.map(|route| (address(expr), route)));
                }
            }
            Kind::Pattern(pattern) => {
                run.total = self.count(&pattern.target, variables);
                for (key, var, test) in &pattern.fields {
                    let route = self.extend(
                        &pattern.target,
                        std::slice::from_ref(key),
                        variables,
                        &mut run.total,
                    );
                    self.fields.extend(route.map(|route| (*var, route)));
                    run.then(expr, self.count(test, variables));
                }
            }
            Kind::Block(statements, result) => {
                self.statements(statements, variables, &mut run);
                run.then(result, self.count(result, variables));
            }
            Kind::Cond(clauses, otherwise) => {
                self.branches(expr, clauses, otherwise, variables, &mut run)
            }
            Kind::Assume(both) => {
                run.total = both.iter().fold(Counts::new(), |most, version| {
                    most_of(most, self.count(version, variables))
                })
            }
            Kind::Each(each) => {
                run.then(expr, self.count(&each.list, variables));
                run.then(expr, self.count(&each.seed, variables));
                run.repeat(expr, self.count(&each.body, variables));
            }
            Kind::Sort(sort) => {
                run.then(expr, self.count(&sort.list, variables));
                run.repeat(expr, self.count(&sort.before, variables));
            }
            Kind::Catch(_) => {
                expr.children(&mut |part| run.then(expr, self.count(part, variables)))
            }
            _ => expr.children(&mut |part| run.then(part, self.count(part, variables))),
        });
        if let Kind::Apply(builtin, operands) = &expr.kind
            && matches!(builtin.role, Role::Comparison(_) | Role::Membership { .. })
        {
            for operand in operands {
                if let Some(route) = self.of_value(operand, variables) {
                    *self.comparisons.entry(route).or_default() += 1;
                }
            }
        }
        self.finish(expr, run)
    }

    fn statements(
        &mut self,
        statements: &[Statement],
        variables: &Variables,
        run: &mut ReadsInTurn,
    ) {
        for statement in statements {
            // A lambda's body is a function of its own.
            let runs_here = !matches!(statement, Statement::Functions(_));
            statement.children(&mut |part| {
                let counts = self.count(part, variables);
                if runs_here {
                    run.then(part, counts);
                }
            });
        }
    }

    /// All the tests may run, but only one arm does.
    fn branches(
        &mut self,
        cond: &Expr,
        clauses: &[Clause],
        otherwise: &Expr,
        variables: &Variables,
        run: &mut ReadsInTurn,
    ) {
        let mut arms = Counts::new();
        for (place, clause) in clauses.iter().enumerate() {
            self.statements(&clause.setup, variables, run);
            let runs_first = place == 0 && clause.setup.is_empty();
            run.then(
                if runs_first { cond } else { &clause.test },
                self.count(&clause.test, variables),
            );
            arms = most_of(arms, self.count(&clause.then, variables));
        }
        run.then(otherwise, most_of(arms, self.count(otherwise, variables)));
    }

    /// Plans the repeated reads of `expr`, and gives its counts for what is bound outside it.
    fn finish(&mut self, expr: &Expr, mut run: ReadsInTurn) -> Counts {
        let mut own = if run.total.is_empty() {
            Vec::new()
        } else {
            expr.own_bindings()
        };
        own.sort_unstable();
        let is_own = |route: RouteIndex| {
            let root = self.prefixes(route).last().map(|root| &self.steps[root]);
            matches!(root, Some(LastStep::Root(var)) if own.binary_search(var).is_ok())
        };
        // The only use of `a` may be on the way to `a.b`.
        let mut repeated = run.repeated.clone();
        for route in run.repeated.keys() {
            if let LastStep::Key(parent, _) = self.steps[*route]
                && !self.ends.contains(&parent)
                && run.total.get(&parent) == run.total.get(route)
            {
                repeated.remove(&parent);
            }
        }
        repeated.retain(|route, before| *before != address(expr) || !is_own(*route));
        run.total.retain(|route, _| !is_own(*route));
        if !repeated.is_empty() {
            self.plans
                .insert(address(expr), repeated.into_iter().collect());
        }
        run.total
    }
}

/// The reads of parts that may run one after another.
#[derive(Default)]
struct ReadsInTurn {
    total: Counts,
    /// The part that first reads each route.
    first: HashMap<RouteIndex, usize>,
    /// The same, for the routes that a later part reads too.
    repeated: BTreeMap<RouteIndex, usize>,
}

impl ReadsInTurn {
    fn then(&mut self, part: &Expr, counts: Counts) {
        for (route, count) in counts {
            let total = self.total.entry(route).or_default();
            let first = *self.first.entry(route).or_insert(address(part));
            self.repeated.extend((*total > 0).then_some((route, first)));
            *total = total.saturating_add(count);
        }
    }

    fn repeat(&mut self, part: &Expr, counts: Counts) {
        self.then(part, counts.clone());
        self.then(part, counts);
    }
}

fn most_of(mut most: Counts, counts: Counts) -> Counts {
    for (route, count) in counts {
        let known = most.entry(route).or_default();
        *known = count.max(*known);
    }
    most
}
