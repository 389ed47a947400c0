//! The shortcuts for tests.

use super::{Shortcuts, Within};
use crate::interpret::load::Usage;
use crate::interpret::quick::{Criterion, Double, Fields, Pairing, TaggedKey, Truth};
use lion_core::value::{Kinds, Text, Value};
use lion_core::view::Ref;
use lion_front::tree::{Clause, Expr, Kind, Pattern, Purpose, Statement, Var};
use lion_library::{Builtin, Relation, Role, index};

/// The most strings that are compared one by one.
const FEW_TEXTS: usize = 16;

impl Shortcuts<'_> {
    /// The value of `expr`, if that is a boolean.
    pub(super) fn truth(&self, expr: &Expr, within: Within) -> Option<Truth> {
        self.test(expr, Usage::Value, within)
    }

    /// Whether `expr` holds as a condition.
    pub(super) fn condition(&self, expr: &Expr, within: Within) -> Option<Truth> {
        self.test(expr, Usage::Condition, within)
    }

    fn test(&self, expr: &Expr, usage: Usage, within: Within) -> Option<Truth> {
        let inner = within.deeper()?;
        match &expr.kind {
            Kind::Attempt(test) => self.truth(test, inner),
            Kind::Pattern(pattern) => self.pattern(pattern, inner),
            Kind::Cond(clauses, last) => self
                .junction(clauses, last, usage, inner)
                .or_else(|| self.choice(clauses, last, usage, inner)),
            Kind::Each(each) if matches!(each.purpose, Purpose::Some | Purpose::Every) => {
                let test = Box::new(self.condition(&each.body, inner.at(each.item))?);
                let list = self.peek(&each.list, inner)?;
                Some(Truth::Items(each.purpose == Purpose::Every, list, test))
            }
            Kind::Apply(builtin, arguments) => self.call(builtin, arguments, inner),
            Kind::Const(value) if usage == Usage::Condition => {
                Some(Truth::Const(value.is_truthy()))
            }
            Kind::Const(value) => value.as_bool().map(Truth::Const),
            Kind::Global(_) => None,
            _ if usage == Usage::Condition => self.field(expr, Criterion::Truthy, within),
            _ => self.field(expr, Criterion::True, within),
        }
    }

    fn field(&self, expr: &Expr, wanted: Criterion, within: Within) -> Option<Truth> {
        Some(Truth::Fields(Fields::new(self.peek(expr, within)?, wanted)))
    }

    fn pattern(&self, pattern: &Pattern, within: Within) -> Option<Truth> {
        let member = |(key, var, test): &(Text, Var, Expr)| {
            let target = self.peek(&pattern.target, within)?;
            let mut test = self.truth(test, within.at(*var))?;
            let is_put = match &mut test {
                Truth::Fields(fields) => fields.put_under(&target, key),
                _ => false,
            };
            Some(if is_put {
                test
            } else {
                Truth::Member(target, TaggedKey::new(key), Box::new(test))
            })
        };
        let members = pattern.fields.iter().map(member);
        let members: Vec<Truth> = members.collect::<Option<_>>()?;
        (!members.is_empty())
            .then(|| joined(members, false).unwrap_or_else(|all| Truth::All(true, all)))
    }

    /// An `and` or an `or`.
    fn junction(
        &self,
        clauses: &[Clause],
        last: &Expr,
        usage: Usage,
        within: Within,
    ) -> Option<Truth> {
        let (_, goes_on_if) = operand_of(clauses.first()?)?;
        let mut tests = Vec::new();
        for clause in clauses {
            let (operand, _) = operand_of(clause).filter(|(_, own)| *own == goes_on_if)?;
            tests.push(self.test(operand, usage, within)?);
        }
        tests.push(self.test(last, usage, within)?);
        Some(if goes_on_if {
            joined(tests, false).unwrap_or_else(|all| Truth::All(true, all))
        } else {
            Truth::All(false, tests)
        })
    }

    fn choice(
        &self,
        clauses: &[Clause],
        last: &Expr,
        usage: Usage,
        within: Within,
    ) -> Option<Truth> {
        if usage == Usage::Value && super::is_choice_of_values(clauses, last) {
            return None;
        }
        let branch = |clause: &Clause| {
            clause.setup.is_empty().then_some(())?;
            let then = self.test(&clause.then, usage, within)?;
            Some((self.condition(&clause.test, within)?, then))
        };
        let branches = clauses.iter().map(branch).collect::<Option<_>>()?;
        let otherwise = Box::new(self.test(last, usage, within)?);
        Some(Truth::Cond(branches, otherwise))
    }

    fn call(&self, builtin: &Builtin, arguments: &[Expr], within: Within) -> Option<Truth> {
        let kinds = builtin.parameters.first()?.kinds;
        Some(match (builtin.role, arguments) {
            (Role::Negation, [only]) if kinds == Kinds::BOOL => negated(self.truth(only, within)?),
            (Role::Negation, [only]) => negated(self.condition(only, within)?),
            (Role::TypeTest(kinds), [only]) => self.field(only, Criterion::Kinds(kinds), within)?,
            (_, [only]) if *builtin == index::is_plain::ENTRY => {
                Truth::IsPlain(self.peek(only, within)?)
            }
            (Role::Logic(operation), [a, b]) => logic(
                operation,
                vec![self.truth(a, within)?, self.truth(b, within)?],
            )?,
            (Role::Comparison(relation), [a, b]) => {
                self.comparison(relation, kinds, a, b, within)?
            }
            (Role::TextTest(test), [a, b]) => self.pair(Pairing::TextTest(test), a, b, within)?,
            (Role::Membership { item, list }, [_, _]) => match short_texts(&arguments[list]) {
                Some(texts) => self.field(&arguments[item], Criterion::AnyText(texts), within)?,
                None => self.pair(Pairing::Among, &arguments[item], &arguments[list], within)?,
            },
            _ => return None,
        })
    }

    /// A comparison of operands that must have the types `kinds`.
    fn comparison(
        &self,
        relation: Relation,
        kinds: Kinds,
        a: &Expr,
        b: &Expr,
        within: Within,
    ) -> Option<Truth> {
        let both_ways = [(a, relation, b), (b, relation.flipped(), a)];
        for (operand, relation, constant) in both_ways {
            if kinds.overlaps(Kinds::NUMBER)
                && let Some((least, most)) = bounds(relation, constant)
            {
                return Some(match self.double(operand, within)? {
                    Double::Peek(peek) => {
                        Truth::Fields(Fields::new(peek, Criterion::Between(least, most)))
                    }
                    computed => Truth::Between(computed, least, most),
                });
            }
            if kinds.overlaps(Kinds::STRING)
                && relation == Relation::Equal
                && let Some(literal) = self.literal(constant).filter(|own| own.text.is_inline())
            {
                return self.field(operand, Criterion::Text(literal), within);
            }
        }
        match (kinds, relation) {
            (Kinds::NUMBER, _) => {
                let both = [self.double(a, within)?, self.double(b, within)?];
                Some(Truth::Compare(relation, Box::new(both)))
            }
            (Kinds::STRING, _) => self.pair(Pairing::TextOrder(relation), a, b, within),
            (Kinds::ANY, Relation::Equal) => self.pair(Pairing::Equal, a, b, within),
            _ => None,
        }
    }

    fn pair(&self, pairing: Pairing, a: &Expr, b: &Expr, within: Within) -> Option<Truth> {
        let both = [self.peek(a, within)?, self.peek(b, within)?];
        Some(Truth::Relate(pairing, Box::new(both)))
    }
}

fn negated(mut truth: Truth) -> Truth {
    if let Truth::Fields(fields) = &mut truth
        && fields.negate()
    {
        return truth;
    }
    Truth::Not(Box::new(truth))
}

fn logic(operation: fn(bool, bool) -> bool, mut both: Vec<Truth>) -> Option<Truth> {
    let pairs = [[false, false], [false, true], [true, false], [true, true]];
    if pairs.into_iter().all(|[a, b]| operation(a, b) == (a && b)) {
        match joined(both, true) {
            Ok(truth) => return Some(truth),
            Err(apart) => both = apart,
        }
    }
    Some(Truth::Logic(operation, both.try_into().ok()?))
}

/// Whether all `tests` hold, as one test of fields. Else `tests` as they are.
fn joined(tests: Vec<Truth>, is_strict: bool) -> Result<Truth, Vec<Truth>> {
    let joins = |test: &Truth| matches!(test, Truth::Fields(fields) if fields.joins(is_strict));
    if !tests.iter().all(joins) {
        return Err(tests);
    }
    let all = tests.into_iter().filter_map(|test| match test {
        Truth::Fields(fields) => Some(fields),
        _ => None,
    });
    Ok(Truth::Fields(Fields::join(all, is_strict)))
}

/// The least and the greatest double that stand in `relation` to `constant`, if that is a finite one.
fn bounds(relation: Relation, constant: &Expr) -> Option<(f64, f64)> {
    let number = Ref::Value(constant.as_const()?).as_plain_f64()?;
    number.is_finite().then_some(match relation {
        Relation::Equal => (number, number),
        Relation::Less => (f64::NEG_INFINITY, number.next_down()),
        Relation::AtMost => (f64::NEG_INFINITY, number),
        Relation::Greater => (number.next_up(), f64::INFINITY),
        Relation::AtLeast => (number, f64::INFINITY),
    })
}

/// The operand of an `and` or an `or` that `clause` stands for, and whether it is an `and`.
fn operand_of(clause: &Clause) -> Option<(&Expr, bool)> {
    let [Statement::Let(var, operand)] = clause.setup.as_slice() else {
        return None;
    };
    let (tested, is_and) = match &clause.test.kind {
        Kind::Apply(builtin, arguments) if matches!(builtin.role, Role::Negation) => {
            let takes_anything = builtin.parameters[0].kinds == Kinds::ANY;
            (
                arguments
                    .first()
                    .filter(|_| takes_anything && arguments.len() == 1)?,
                true,
            )
        }
        _ => (&clause.test, false),
    };
    let is_var =
        |expr: &Expr| matches!(expr.kind, Kind::Local(same) | Kind::Move(same) if same == *var);
    (is_var(tested) && is_var(&clause.then)).then_some((operand, is_and))
}

/// The items of `list`, if it is a few short strings.
fn short_texts(list: &Expr) -> Option<Vec<Text>> {
    let items = list.as_const()?.as_array()?;
    let short = |item: &Value| item.as_str().map(Text::new).filter(Text::is_inline);
    (items.len() <= FEW_TEXTS).then(|| items.iter().map(short).collect())?
}
