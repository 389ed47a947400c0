//! Calls of lambdas, natives and builtins. What a builtin does to data comes from its [`Role`].

use std::rc::Rc;

use super::guards::{Guarded, Guards};
use super::value::{Atom, Case, Compound, Flow};
use super::{CallVariables, Failing, FlowWalk};
use lion_core::value::Kinds;
use lion_front::syntax::Span;
use lion_front::tree::Lambda;
use lion_library::{Builtin, Looking, Role};

/// How many calls deep the walk goes.
const MAX_DEPTH: usize = 48;
/// How many calls of one lambda may be under way. A second shows all that more would.
const MAX_REENTRIES: usize = 2;

impl<'p> FlowWalk<'p> {
    pub(super) fn call(
        &mut self,
        callee: &Flow<'p>,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        match &*callee.cases {
            [only] if only.guards == Guards::NONE => self.call_case(only, arguments, span),
            _ => self.for_each_case(callee, span, &mut |this, case| {
                this.call_case(case, arguments, span)
            }),
        }
    }

    pub(super) fn call_case(
        &mut self,
        callee: &Case<'p>,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        self.spend(1 + arguments.len());
        if self.is_spent() {
            return Flow::unknown(span);
        }
        lion_core::limits::stack::guard(|| match callee.atom {
            Atom::Closure(lambda, frame) if self.may_enter(lambda) => {
                self.closure(lambda, frame, arguments, span)
            }
            Atom::Builtin(builtin) => self.builtin(builtin, arguments, span),
            Atom::Native(native) => self.native(native, arguments, span),
            Atom::Compound(index) => match &*Rc::clone(&self.compounds[index]) {
                Compound::Partial(function, first) => {
                    self.call(function, &[first, arguments].concat(), span)
                }
                _ => Flow::any_of([*callee], span),
            },
            _ => self.unseen(Atom::Computed(Kinds::ANY), arguments, span),
        })
    }

    fn may_enter(&self, lambda: &Lambda) -> bool {
        let under_way = self
            .active
            .iter()
            .filter(|other| std::ptr::eq(**other, lambda));
        self.active.is_empty()
            || (self.fuel > self.reserve
                && self.active.len() < MAX_DEPTH
                && under_way.count() < MAX_REENTRIES)
    }

    fn closure(
        &mut self,
        lambda: &'p Lambda,
        made_in: usize,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        self.spend(lambda.parameters.len());
        self.frames.push(CallVariables {
            outer: Some(made_in),
            ..CallVariables::default()
        });
        let caller = std::mem::replace(&mut self.frame, self.frames.len() - 1);
        let plain = lambda.signature.rest.unwrap_or(lambda.parameters.len());
        for (var, argument) in lambda.parameters[..plain].iter().zip(arguments) {
            self.bind(*var, argument.clone());
        }
        if let ([rest], Some(others)) = (&lambda.parameters[plain..], arguments.get(plain..)) {
            let others = self.compound(Compound::Tuple(others.to_vec()), span);
            self.bind(*rest, others);
        }
        self.active.push(lambda);
        let result = self.given(Guards::NONE, &mut |this| this.expr(&lambda.body));
        self.active.pop();
        self.frame = caller;
        result
    }

    /// The result of code that is not in view. It may be a guard, and may call what it is given.
    pub(super) fn unseen(
        &mut self,
        result: Atom<'p>,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        let mut case = Case::new(result, span);
        for argument in arguments {
            let vouched = self.guard_all(argument, Guarded::Vouched, Kinds::NONE);
            case.vouches = self.both(case.vouches, vouched);
        }
        self.call_callbacks(arguments, &[]);
        Flow::any_of([case], span)
    }

    /// Walks the lambdas among `arguments` for the sake of their reads.
    fn call_callbacks(&mut self, arguments: &[Flow<'p>], with: &[Flow<'p>]) {
        for argument in arguments {
            self.spend(argument.cases.len());
            for case in argument.cases.iter() {
                if matches!(case.atom, Atom::Closure(lambda, _) if self.may_enter(lambda)) {
                    self.call_case(case, with, argument.span);
                }
            }
        }
    }

    pub(super) fn builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Flow<'p>],
        span: Span,
    ) -> Flow<'p> {
        let computed = Atom::Computed(builtin.outcome.kinds);
        if arguments.len() < builtin.fewest() {
            return Flow::of(computed, span);
        }
        // A callback is handed an index too, which a builtin does not take.
        let arguments = &arguments[..arguments.len().min(builtin.most().unwrap_or(usize::MAX))];
        if !matches!(builtin.role, Role::Read(_)) {
            for (index, argument) in arguments.iter().enumerate() {
                let wanted = builtin
                    .parameter(index)
                    .map_or(Kinds::ANY, |parameter| parameter.kinds);
                self.use_as(argument, wanted, builtin.name);
            }
        }
        match (builtin.role, arguments) {
            (Role::Read(reach), [target, key, rest @ ..]) => {
                self.read_by(builtin, reach, target, key, rest.first(), span)
            }
            (Role::Comparison(relation), [a, b]) => self.comparison(relation, a, b).boolean(span),
            (Role::Membership { item, list }, _) => self
                .membership(&arguments[item], &arguments[list])
                .boolean(span),
            (Role::TypeTest(kinds), [value]) if self.lookups.headings.contains(&span) => {
                self.test_kinds(value, kinds).boolean(span)
            }
            (Role::TypeTest(kinds), [value]) => self.type_test(value, kinds).boolean(span),
            (Role::Negation, [value]) => self.truth(value).negated().boolean(span),
            (Role::Logic(logic), [a, b]) => self.logic(logic, a, b).boolean(span),
            (Role::Match, [predicate, value]) => self.predicate(predicate, value, span),
            (Role::Check(kinds, _), [value, ..]) => {
                self.use_as(value, kinds, builtin.name);
                Flow::of(computed, span)
            }
            (Role::Catch, [thunk, handler]) => {
                let tried = self.failing_as(Failing::Caught, thunk, &[], span);
                let handled = self.call(handler, &[], span);
                self.union(&[tried, handled], span)
            }
            (Role::Partial { first }, [function, ..]) => self.compound(
                Compound::Partial(function.clone(), arguments[first..].to_vec()),
                span,
            ),
            (Role::Call { first }, [function, ..]) => {
                self.call(function, &arguments[first..], span)
            }
            (Role::MakeArray, _) => self.compound(Compound::Tuple(arguments.to_vec()), span),
            (Role::Item, [list, rest @ ..]) => self.one_item(list, rest, span),
            (Role::Loop(purpose), _) => self.each(purpose, arguments, span),
            (Role::Concat, _) if builtin.outcome.kinds == Kinds::ARRAY => {
                self.same_items(arguments, span)
            }
            (Role::Sort, [list, before @ ..]) => {
                let item = self.items(list);
                for before in before {
                    let other = self.instances.renewed(&item);
                    self.call(before, &[item.clone(), other], before.span);
                }
                self.compound(Compound::List(item), span)
            }
            (Role::Keyed(_), [list, key, ..]) => {
                let item = self.items(list);
                self.call(key, std::slice::from_ref(&item), key.span);
                match builtin.outcome.kinds {
                    Kinds::ARRAY => self.compound(Compound::List(item), span),
                    _ => Flow::of(computed, span),
                }
            }
            (Role::Aggregate { .. }, [list]) => {
                let item = self.items(list);
                self.use_as(&item, Kinds::NUMBER, builtin.name);
                Flow::of(computed, span)
            }
            (Role::Raise, _) => Flow::any_of([], span),
            _ => self.plain(builtin, arguments, span),
        }
    }

    /// A builtin of which no more is known than its signature and what it looks at.
    fn plain(&mut self, builtin: &Builtin, arguments: &[Flow<'p>], span: Span) -> Flow<'p> {
        if builtin.takes_run {
            self.call_callbacks(arguments, &[]);
        }
        if builtin.looks_at == Looking::SomeItems {
            return self.same_items(&arguments[..1], span);
        }
        let computed = Atom::Computed(builtin.outcome.kinds);
        // A test of any value, such as `value/integer?`, may be a guard.
        let takes_any = builtin
            .parameter(0)
            .is_some_and(|parameter| parameter.kinds == Kinds::ANY);
        if builtin.outcome.kinds == Kinds::BOOL && takes_any {
            return self.unseen(computed, arguments, span);
        }
        Flow::of(computed, span)
    }
}
