//! What a string that no variable binds may mean.

use super::infer::Checker;
use super::types::{Callee, Holder, Returned, Type};
use lion_core::value::Kinds;
use lion_core::value::print::excerpt;
use lion_front::syntax::{Report, Span};
use lion_front::tree::{Expr, Kind, Name};
use lion_library::{self as library, Builtin};

/// The namespaces that a host may not add to without `define-native`. The list never grows, since
/// a host may already have functions in a namespace that the library takes up later.
const RESERVED_NAMESPACES: [&str; 10] = [
    "aggregate",
    "array",
    "boolean",
    "console",
    "func",
    "number",
    "object",
    "string",
    "time",
    "value",
];

impl<'p> Checker<'_, 'p> {
    /// Whether names may be bound that are not in view.
    pub(super) fn is_open(&self) -> bool {
        self.world.is_open || self.lowered.is_incomplete || self.follows_eval()
    }

    /// The string, if `expr` is one that nothing in view has bound by now.
    pub(super) fn unbound(&self, expr: &'p Expr) -> Option<&'p str> {
        let Kind::Global(name) = &expr.kind else {
            return None;
        };
        let key = name.key.as_str();
        let is_bound = self.may_be_written(key)
            || self.bindings.contains_key(key)
            || self.survey.declared.contains(key)
            || self.excused.contains(key)
            || library::find(&name.text).is_some();
        (!is_bound).then_some(&name.text)
    }

    fn may_be_written(&self, key: &'p str) -> bool {
        self.facts.held.contains_key(&Holder::Global(key))
            || (self.context.is_deferred && self.survey.writes.contains_key(key))
    }

    pub(super) fn global(&mut self, name: &'p Name, span: Span) -> Type<'p> {
        let holder = Holder::Global(&name.key);
        let found = match self.written(&name.key) {
            Some(written) if self.settled.contains(name.key.as_str()) => written,
            Some(written) => written.or(self.initial(name)),
            None => self.initial(name),
        };
        if let Some(Callee::Builtin(builtin)) = found.callee
            && builtin.missing_feature.is_some()
        {
            return self.builtin(builtin, span);
        }
        // A lambda may be called from behind a test that stands after it.
        let later = self.earlier.as_ref().filter(|_| self.context.is_deferred);
        let is_tested = later.unwrap_or(&self.facts).tested.contains(&holder);
        if is_tested && found.kinds != Kinds::FUNCTION {
            Type::ANY
        } else {
            found
        }
    }

    pub(super) fn builtin(&mut self, builtin: &'static Builtin, span: Span) -> Type<'p> {
        let Some(feature) = builtin.missing_feature else {
            return Type::function(Callee::Builtin(builtin));
        };
        let help =
            format!("add `features = [\"{feature}\"]` to the lion-lang dependency in Cargo.toml");
        self.fail(Report::failure(span, &builtin.unsupported()).help(help));
        Type::ANY
    }

    /// What the name means until the program writes it.
    fn initial(&self, name: &'p Name) -> Type<'p> {
        let key = name.key.as_str();
        match (self.bindings.get(key), library::find(&name.text)) {
            (Some(kinds), _) => Type::of(*kinds),
            _ if self.survey.declared.contains(key) || self.excused.contains(key) => Type::ANY,
            (None, Some(builtin)) => Type::function(Callee::Builtin(builtin)),
            (None, None) if self.is_open() => Type::ANY,
            (None, None) => Type::text(&name.text),
        }
    }

    /// What the program may have written to `key` by now.
    fn written(&self, key: &'p str) -> Option<Type<'p>> {
        let holder = Holder::Global(key);
        let writes = self
            .survey
            .writes
            .get(key)
            .filter(|_| self.may_be_written(key))?;
        let only = self.facts.held.get(&holder).filter(|_| *writes == 1);
        let held = only
            .or_else(|| self.earlier.as_ref()?.held.get(&holder))
            .copied()
            .unwrap_or(Type::ANY);
        Some(match held.callee {
            _ if self.survey.declared.contains(key) => Type::ANY,
            _ if !self.is_open() => held,
            // Others may replace a definition. Only how a function is called is taken to stay.
            Some(Callee::Lambda(signature, _)) if held.kinds == Kinds::FUNCTION => {
                Type::function(Callee::Lambda(signature, Returned::ANY))
            }
            _ => Type::ANY,
        })
    }

    pub(super) fn write(&mut self, name: &'p Name, value: &'p Expr) -> Type<'p> {
        let found = self.infer(value);
        self.facts
            .held
            .entry(Holder::Global(&name.key))
            .and_modify(|held| *held = held.or(found))
            .or_insert(found);
        found
    }

    pub(super) fn assign(&mut self, name: &'p Name, value: &'p Expr, span: Span) -> Type<'p> {
        if self.is_missing(name) && !self.survey.declared.contains(name.key.as_str()) {
            let help = match self.nearest(&name.text) {
                Some(near) => format!("did you mean {}?", excerpt(near)),
                None => "bind it first, with `define` or `let`".into(),
            };
            let message = format!("cannot assign {}: nothing binds it", excerpt(&name.text));
            self.fail(Report::error(span, message).help(help));
        }
        self.write(name, value)
    }

    pub(super) fn require(&mut self, name: &'p Name, span: Span) -> Type<'p> {
        if self.is_missing(name) && self.survey.headings.contains(&span) {
            let help = match self.nearest(&name.text) {
                Some(near) => format!("did you mean {}?", excerpt(near)),
                None => "an output's heading starts with `then`, and a comment's with `#`".into(),
            };
            let message = format!(
                "nothing binds {}, which this heading reads",
                excerpt(&name.text)
            );
            self.fail(Report::error(span, message).help(help));
        } else if self.is_missing(name) && !self.world.supplies_declared {
            let help = "in `rules!`, name a Rust function with `#[natives(\"name\" = path)]`; in an `Env`, use `set` or `set_fn`";
            self.fail(
                Report::error(
                    span,
                    format!("the host does not supply {}", excerpt(&name.text)),
                )
                .help(help),
            );
        }
        Type::of(Kinds::NULL)
    }

    /// Whether `name` cannot have a slot.
    fn is_missing(&self, name: &Name) -> bool {
        let key = name.key.as_str();
        !(self.is_open()
            || self.bindings.contains_key(key)
            || self.survey.defined.contains(key)
            || self.excused.contains(key))
    }
}

/// Whether `text` is in a namespace that belongs to the library.
pub(super) fn is_in_library_namespace(text: &str) -> bool {
    text.split_once('/')
        .is_some_and(|(namespace, _)| RESERVED_NAMESPACES.contains(&namespace))
}
