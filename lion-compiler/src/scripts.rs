//! Turns the tests that run when an index has no answer into data, so that rustc never sees them.
//!
//! ```text
//! [tested, ["cond", [["<", age, 25], 9], …]]      [tested, [run_tests, [number/lessThan], SCRIPT, age]]
//! ```
//!
//! [`StepKind`] has the format of a script.

use std::collections::{HashMap, HashSet};

use lion_runtime::library::index::{self, StepKind};
use lion_runtime::library::{Builtin, array, object};
use lion_runtime::limits::stack;
use lion_runtime::optimize::is_slow_path;
use lion_runtime::syntax::Sources;
use lion_runtime::tree::{Expr, Kind, Name, Path, Reading, Site, Statement, Var};
use lion_runtime::value::{Text, Value};

pub(crate) fn write(expr: &mut Expr, sources: &Sources) {
    if !is_slow_path(expr) {
        return expr.children_mut(&mut |child| write(child, sources));
    }
    expr.children_mut(&mut |tests| {
        if let Some(call) = scripted(tests, sources) {
            *tests = call;
        }
    });
}

/// `None` if no script can say what `tests` do.
fn scripted(tests: &Expr, sources: &Sources) -> Option<Expr> {
    let site = Site::NONE;
    let mut writer = ScriptWriter {
        sources,
        slots: HashMap::new(),
        functions: Vec::new(),
        constants: Vec::new(),
        shared: HashMap::new(),
        origins: Vec::new(),
        origin_places: HashMap::new(),
    };
    let inputs = writer.inputs(tests);
    let first = writer.step(tests)?;
    let script = Value::array([first, writer.constants.into(), writer.origins.into()]);
    let functions = writer.functions.into_iter();
    let functions: Vec<Expr> = functions
        .map(|builtin| site.expr(Kind::Builtin(builtin)))
        .collect();
    let mut arguments = vec![
        site.apply(&array::make::ENTRY, functions),
        site.constant(script),
    ];
    arguments.extend(inputs);
    Some(site.apply(&index::run_tests::ENTRY, arguments))
}

#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Local(Var),
    Global(Name),
}

impl Variable {
    fn of(expr: &Expr) -> Option<Self> {
        match &expr.kind {
            Kind::Local(var) => Some(Self::Local(*var)),
            Kind::Global(name) => Some(Self::Global(name.clone())),
            _ => None,
        }
    }
}

struct ScriptWriter<'a> {
    sources: &'a Sources,
    slots: HashMap<Variable, usize>,
    functions: Vec<&'static Builtin>,
    constants: Vec<Value>,
    /// The place of each array and object among the constants, by its identity.
    shared: HashMap<usize, usize>,
    origins: Vec<Value>,
    origin_places: HashMap<Vec<Text>, usize>,
}

impl ScriptWriter<'_> {
    /// The variables from outside `tests`, which get the first slots.
    fn inputs(&mut self, tests: &Expr) -> Vec<Expr> {
        let mut own = HashSet::new();
        let mut inputs = Vec::new();
        tests.walk(&mut |part| {
            own.extend(part.own_bindings().into_iter().map(Variable::Local));
            if let Some(variable) = Variable::of(part)
                && !own.contains(&variable)
                && !self.slots.contains_key(&variable)
            {
                self.slots.insert(variable, inputs.len());
                inputs.push(part.clone());
            }
        });
        inputs
    }

    fn bind(&mut self, var: Var) -> Value {
        let slot = self.slots.len();
        self.slots.insert(Variable::Local(var), slot);
        slot.into()
    }

    fn step(&mut self, expr: &Expr) -> Option<Value> {
        stack::guard(|| match &expr.kind {
            Kind::Const(value) => Some(self.constant(value)),
            Kind::Local(_) | Kind::Global(_) => {
                let slot = *self.slots.get(&Variable::of(expr)?)?;
                Some(step(StepKind::Variable, [slot.into()]))
            }
            Kind::Block(statements, result) => self.block(statements, result),
            Kind::Cond(clauses, otherwise) => {
                let mut parts = Vec::new();
                for clause in clauses {
                    // A slot keeps its value, so the result can still read what the test has bound.
                    parts.push(self.block(&clause.setup, &clause.test)?);
                    parts.push(self.step(&clause.then)?);
                }
                parts.push(self.step(otherwise)?);
                Some(step(StepKind::Cond, parts))
            }
            Kind::Apply(builtin, arguments) => {
                let arguments = arguments.iter().map(|argument| self.step(argument));
                let arguments = arguments.collect::<Option<_>>()?;
                Some(self.apply(builtin, arguments, &expr.site))
            }
            Kind::Path(path) => self.path(path, &expr.site),
            Kind::Pattern(pattern) if pattern.is_lazy => {
                let mut parts = vec![self.step(&pattern.target)?];
                for (key, var, test) in &pattern.fields {
                    parts.extend([key.clone().into(), self.bind(*var), self.step(test)?]);
                }
                Some(step(StepKind::Pattern, parts))
            }
            Kind::Attempt(test) => Some(step(StepKind::Attempt, [self.step(test)?])),
            _ => None,
        })
    }

    fn block(&mut self, statements: &[Statement], result: &Expr) -> Option<Value> {
        match statements {
            [] => self.step(result),
            [Statement::Let(var, value), rest @ ..] => {
                let value = self.step(value)?;
                let slot = self.bind(*var);
                let rest = stack::guard(|| self.block(rest, result))?;
                Some(step(StepKind::Let, [slot, value, rest]))
            }
            _ => None,
        }
    }

    /// A read, as the call that was written.
    fn path(&mut self, path: &Path, site: &Site) -> Option<Value> {
        let (builtin, key) = match &path.reading {
            Reading::Get => (&object::get::ENTRY, path.keys.first()?),
            Reading::GetPath(text) => (&object::get_path::ENTRY, text),
            Reading::Peek => {
                let keys = self.constant(&Value::array(path.keys.iter().cloned()));
                let arguments = vec![self.step(&path.target)?, keys];
                return Some(self.apply(&index::peek::ENTRY, arguments, site));
            }
            _ => return None,
        };
        let arguments = vec![self.step(&path.target)?, self.constant(&key.clone().into())];
        Some(self.apply(builtin, arguments, site))
    }

    fn constant(&mut self, value: &Value) -> Value {
        let next = self.constants.len();
        let identity = value.identity();
        let place = identity.map_or(next, |identity| {
            *self.shared.entry(identity).or_insert(next)
        });
        if place == next {
            self.constants.push(value.clone());
        }
        step(StepKind::Constant, [place.into()])
    }

    fn apply(&mut self, builtin: &'static Builtin, arguments: Vec<Value>, site: &Site) -> Value {
        if !self.functions.contains(&builtin) {
            self.functions.push(builtin);
        }
        let function = self.functions.iter().position(|known| *known == builtin);
        let position = self.sources.position(site.span);
        let file = position.as_ref().and_then(|position| position.file());
        let names = [&[Text::new(file.unwrap_or_default())], site.callers()].concat();
        let origin = *self.origin_places.entry(names).or_insert_with_key(|names| {
            self.origins.push(Value::array(names.iter().cloned()));
            self.origins.len() - 1
        });
        let (line, column) = position.map_or((0, 0), |place| (place.line(), place.column()));
        let head = [function.into(), origin.into(), line.into(), column.into()];
        step(StepKind::Apply, head.into_iter().chain(arguments))
    }
}

fn step(step: StepKind, parts: impl IntoIterator<Item = Value>) -> Value {
    Value::array([Value::from(step as usize)].into_iter().chain(parts))
}
