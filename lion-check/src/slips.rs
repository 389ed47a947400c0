//! Slips that are legal, and give a wrong answer without failing.

use super::infer::Checker;
use super::types::{Callee, Maker, Type};
use lion_core::builtin::parameter::Passing;
use lion_core::source::Lint;
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_front::lower::{form_names, short};
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Clause, Expr, Statement};
use lion_library::{Builtin, Operation, Purpose, Reach, Relation, Role, exact_twin};

impl<'p> Checker<'_, 'p> {
    /// In `["cond", ["<", "x", 20]]` the test is `"<"` itself, and the value is 20.
    pub(super) fn suspect_clause(&mut self, clause: &'p Clause, test: Type<'p>) {
        let written = match clause.setup.as_slice() {
            [Statement::Let(_, value)] => value,
            _ => &clause.test,
        };
        let is_operator = |text: &&str| form_names().chain(short::NAMES).any(|name| name == *text);
        let operator = self.unbound(written).filter(is_operator);
        let function = self
            .name_in(written)
            .filter(|_| test.kinds == Kinds::FUNCTION);
        let Some(name) = operator.or(function).filter(|_| clause.written.is_some()) else {
            return;
        };
        let name = excerpt(name);
        let message = format!("this test is {name} itself, not a call of it, so it always holds");
        let help = format!("a test that calls it has brackets of its own: [[{name}, …], value]");
        self.warn(Lint::FunctionAsTest, written.site.span, message, help);
    }

    /// Looks for slips in a call of `builtin`, and tells what made its result.
    pub(super) fn suspect_call(
        &mut self,
        builtin: &'static Builtin,
        arguments: &'p [Expr],
        types: &[Type<'p>],
        call: &'p Expr,
    ) -> Maker<'p> {
        match (builtin.role, arguments, types) {
            (Role::Sort, [_, before], [_, found]) => self.suspect_order(before, *found),
            (
                Role::Read(reach @ (Reach::Key | Reach::Presence)),
                [_, key, ..],
                [target, found, ..],
            ) => {
                // The author of a table knows its keys.
                if matches!(target.source, Maker::Literal) {
                    return Maker::Other;
                }
                self.suspect_dots(key);
                let key = found.text.or(self.unbound(key));
                if reach == Reach::Presence {
                    self.facts.sought_keys.insert(key);
                } else if arguments.len() == 2 {
                    return Maker::Read(call, key);
                }
            }
            (Role::Loop(Purpose::Map), _, [_, function]) => {
                if let Some(Callee::Lambda(_, result)) = function.callee
                    && matches!(result.source, Maker::Decimal)
                {
                    return Maker::Decimal;
                }
            }
            (Role::TypeTest(kinds), _, [found]) => self.suspect_null_test(kinds, *found),
            (Role::Comparison(Relation::Equal), _, [a, b]) => {
                self.suspect_null_test(a.kinds, *b);
                self.suspect_null_test(b.kinds, *a);
            }
            _ => {}
        }
        self.suspect_arithmetic(builtin, arguments, types)
    }

    fn suspect_order(&mut self, before: &Expr, found: Type<'p>) {
        let (takes_one, gives) = match found.callee {
            Some(Callee::Builtin(builtin)) => (builtin.most() == Some(1), builtin.outcome.kinds),
            Some(Callee::Lambda(signature, result)) => (
                signature.required == 1 && signature.rest.is_none(),
                result.kinds,
            ),
            None => return,
        };
        let (message, help) = if takes_one {
            (
                "a sort's function takes two items, but this one takes one",
                "to order the items by a key, use \"array/sortBy\"",
            )
        } else if gives == Kinds::NUMBER {
            (
                "a sort's function tells whether its first item goes first, but this one gives a number",
                "-1 and 1 both count as true; compare with \"number/lessThan\", or leave the function out",
            )
        } else {
            return;
        };
        self.warn(Lint::SortOrder, before.site.span, message, help);
    }

    fn suspect_dots(&mut self, key: &'p Expr) {
        let is_name = |part: &str| part.starts_with(char::is_alphabetic) && !part.contains(' ');
        let is_path = |text: &&str| {
            text.split_once('.')
                .is_some_and(|(first, rest)| is_name(first) && !rest.is_empty())
        };
        let Some(text) = self.unbound(key).filter(is_path) else {
            return;
        };
        let text = excerpt(text);
        let message = format!("{text} is read as one key, not as a path");
        let help = format!(
            "to follow a path, use \"get\" or \"object/get-path\"; for a key with a dot, write [\"quote\", {text}]"
        );
        self.warn(Lint::DottedKey, key.site.span, message, help);
    }

    /// A test for the types `tested`, of a value that is `undefined` if a key is absent.
    fn suspect_null_test(&mut self, tested: Kinds, found: Type<'p>) {
        let Maker::Read(read, key) = found.source else {
            return;
        };
        if tested == Kinds::UNDEFINED {
            self.facts.sought_keys.insert(key);
        }
        let is_sought = self
            .earlier
            .as_ref()
            .is_some_and(|facts| facts.sought_keys.contains(&key));
        if tested == Kinds::NULL && !is_sought {
            let key = key.map_or("the key".into(), |key| format!("the key {}", excerpt(key)));
            let message = format!("if {key} is absent this gives undefined, which is not null");
            let help = "test it with \"value/missing?\", or give the read the default null";
            self.warn(Lint::NullForAbsent, read.site.span, message, help);
        }
    }

    fn suspect_arithmetic(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        types: &[Type<'p>],
    ) -> Maker<'p> {
        let is_inexact = exact_twin(builtin).is_some();
        let decimal = types
            .iter()
            .position(|found| matches!(found.source, Maker::Decimal));
        match (builtin.outcome.passing, decimal) {
            (Passing::Decimal, _) => return Maker::Decimal,
            // The second argument of a rounding is only a count.
            (_, Some(index))
                if is_inexact && (index == 0 || !matches!(builtin.role, Role::Round)) =>
            {
                let message = format!("{} makes a double of this exact decimal", builtin.name);
                let help =
                    "use the \"decimal/\" function, or put the formula in [\"decimal/begin\", …]";
                self.warn(
                    Lint::InexactDecimal,
                    arguments[index].site.span,
                    message,
                    help,
                );
                return Maker::Other;
            }
            (Passing::Number, Some(_)) if !is_inexact => return Maker::Decimal,
            _ => {}
        }
        if let ([amount, places], [found, _]) = (arguments, types)
            && matches!(builtin.role, Role::Round)
            && matches!(found.source, Maker::Product)
            && places.as_const().and_then(|places| places.as_f64()) == Some(2.0)
        {
            let message =
                "a product of doubles can round to the wrong cent: 9.5 times 0.21 gives 1.99";
            let help = "put the formula in [\"decimal/begin\", …], where it is exact";
            self.warn(Lint::RoundedProduct, amount.site.span, message, help);
        }
        if builtin.operation == Some(Operation::Product) {
            Maker::Product
        } else {
            Maker::Other
        }
    }

    pub(super) fn warn(
        &mut self,
        lint: Lint,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.report(Report::warning(span, message).lint(lint).help(help));
    }
}
