//! Lifted functions: one Rust `fn` for each combination of shapes that one is called with.
//!
//! A small recursive function is also unrolled. It calls a copy of itself that is always inlined,
//! so that one check of the stack and the depth serves several levels. The last level calls through
//! a *gate*, which answers the base case in line.

use std::collections::{HashMap, HashSet};

use lion_runtime::builtin::Role;
use lion_runtime::tree::{Expr, Kind, Lifted, Site, Var};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::atom::Atom;
use super::calls::{Calls, number_operands, recurses};
use super::expr::Want;
use super::scope::{FunctionScope, RustBinding, result_of};
use super::shape::{CALLER, Depth, STATIC, Shape};
use crate::split::weight;

/// The number of the program's own function.
pub(super) const MAIN: usize = 0;

/// Further calls of a function share one version that takes any data.
const MAX_VERSIONS: usize = 6;

/// The optimiser must not put together again what is this large.
const NEVER_INLINE: usize = 200;

/// The shapes of a function's parameters and captures, with `None` for a cell.
type Shapes = Vec<Option<Shape>>;

/// One Rust function for a lifted function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Version {
    pub(super) function: usize,
    pub(super) shapes: Shapes,
    /// Whether it expects a loop variable that tail calls pass as a number or an array to arrive as one.
    pub(super) is_hopeful: bool,
    pub(super) level: Level,
    /// The place of the parameter that it takes as a Rust reference, if any.
    pub(super) known: Option<usize>,
}

/// Which copy of an unrolled function a version is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Level {
    /// The one that is really called.
    Outer,
    /// An inlined copy, counted from 1.
    Inner(u32),
    /// Only the base cases. It hands the rest on to the outer one.
    Gate,
}

/// One Rust function or closure.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Instance {
    Lifted(Version),
    Closure(Var),
}

#[derive(Default)]
pub(super) struct Instances {
    pub(super) names: HashMap<Instance, Ident>,
    /// Kept from round to round, so that guesses stay attached.
    numbers: HashMap<Instance, usize>,
    versions: HashMap<usize, HashSet<Shapes>>,
}

impl Instances {
    pub(super) fn start_round(&mut self) {
        self.names.clear();
        self.versions.clear();
    }

    pub(super) fn number(&mut self, instance: &Instance) -> usize {
        let next = MAIN + 1 + self.numbers.len();
        *self.numbers.entry(instance.clone()).or_insert(next)
    }
}

impl Emitter<'_> {
    pub(super) fn direct(&mut self, index: usize, arguments: &[Expr], site: &Site) -> Atom {
        let function = &self.module.functions[index];
        let atoms = self.operands(arguments);
        let is_moved = |place: usize| {
            function
                .lambda
                .parameters
                .get(place)
                .is_some_and(|var| self.moved.contains(var))
        };
        let are_moved: Vec<bool> = (0..atoms.len() + function.captures.len())
            .map(is_moved)
            .collect();
        let mut passed: Vec<RustBinding> = atoms.into_iter().map(RustBinding::Fixed).collect();
        for capture in &function.captures {
            let cell = Some(self.binding(*capture))
                .filter(|binding| matches!(binding, RustBinding::Cell(_)));
            passed.push(cell.unwrap_or_else(|| RustBinding::Fixed(self.read(*capture, site))));
        }
        let mut shapes = Shapes::new();
        for (binding, is_moved) in passed.iter_mut().zip(&are_moved) {
            let RustBinding::Fixed(atom) = binding else {
                shapes.push(None);
                continue;
            };
            shapes.push(Some(self.parameter_shape(
                atom,
                *is_moved,
                function.is_recursive,
            )));
        }
        let versions = self.instances.versions.entry(index).or_default();
        if versions.len() >= MAX_VERSIONS && !versions.contains(&shapes) {
            for (shape, is_moved) in shapes.iter_mut().zip(&are_moved) {
                let general = if *is_moved {
                    Shape::Value.join(&Shape::Ref(CALLER))
                } else {
                    Shape::Ref(CALLER)
                };
                *shape = shape.as_ref().map(|_| general);
            }
        }
        versions.insert(shapes.clone());

        let expected = self.expected(index, arguments, &shapes);
        let mut lent = CALLER;
        let mut arguments = Vec::new();
        for (binding, shape) in passed.into_iter().zip(&shapes) {
            arguments.push(match (binding, shape) {
                (RustBinding::Fixed(atom), Some(shape)) => {
                    let is_borrowed = matches!(shape, Shape::Ref(_));
                    lent = lent.max(if is_borrowed {
                        atom.depth()
                    } else {
                        atom.shape().loan()
                    });
                    self.convert(atom, shape)
                }
                (RustBinding::Cell(cell), _) => cell,
                _ => unreachable!("what is no cell has a shape"),
            });
        }
        let is_scalar = |shape: &Option<Shape>| matches!(shape, Some(Shape::Double | Shape::Bool));
        let level = match self.frame.next_level.filter(|(own, _)| *own == index) {
            // A gate uses its arguments twice.
            Some((_, Level::Gate)) if !shapes.iter().all(is_scalar) => Level::Outer,
            Some((_, level)) => level,
            None => Level::Outer,
        };
        let version = Version {
            function: index,
            shapes,
            is_hopeful: true,
            level,
            known: None,
        };
        let Some(expected) = expected.filter(|_| level == Level::Outer) else {
            return self.result_of_call(version, &arguments, lent, site);
        };
        let general =
            self.block(|this| this.result_of_call(version.clone(), &arguments, lent, site));
        let known = self.tables.name("known");
        let data = std::mem::replace(&mut arguments[expected.place], quote!(#known));
        let version = Version {
            known: Some(expected.place),
            ..version
        };
        let typed = self.block(|this| this.result_of_call(version, &arguments, lent, site));
        let finder = expected.finder();
        let patterns = [quote!(Some(#known)), quote!(None)];
        self.merge(
            vec![typed, general],
            site,
            Want::Any,
            |_, arms| quote!(match #finder(#data) { #(#patterns => #arms,)* }),
        )
    }

    /// Calls `version`. Its result may borrow from the `arguments`, whose owners are at most `lent` deep.
    fn result_of_call(
        &mut self,
        version: Version,
        arguments: &[TokenStream],
        lent: Depth,
        site: &Site,
    ) -> Atom {
        let var = self.module.functions[version.function].var;
        let (call, result) = self.call_of(version, arguments);
        let value = self.attempt(call, site);
        let result =
            result.with_depths(&|depth: Depth| if depth == STATIC { STATIC } else { lent });
        let result = self.temporary(result, &self.variables[var].name, value);
        self.settle(result)
    }

    /// The shape in which `atom` is passed, to a parameter that the function may move or only reads.
    fn parameter_shape(&mut self, atom: &mut Atom, is_moved: bool, is_recursive: bool) -> Shape {
        // Unboxed parts that were lent from level to level could not be shared when they are boxed.
        let is_nested = atom.shape().is_costly_to_box() || atom.shape().loan() > STATIC;
        if self.frame.is_frugal
            && is_recursive
            && is_nested
            && matches!(
                atom.shape(),
                Shape::List(_) | Shape::Map(_) | Shape::Match(_) | Shape::Record(_)
            )
        {
            let value = self.boxed(atom.clone());
            *atom = self.temporary(Shape::Value, "argument", value);
        }
        if let Atom::Code(code) = &atom
            && !code.shape.is_copy()
            && !(is_moved && atom.as_owned().is_some())
        {
            *atom = self.view(atom);
        }
        let shape = match atom {
            Atom::Never => Shape::Double,
            Atom::Const(value) if !is_moved => Shape::of_scalar(value),
            _ => atom.shape(),
        };
        match shape {
            // A constant that the function takes is the start of a total, and boxed as cheaply as it is lent.
            Shape::Ref(STATIC) if is_moved && matches!(atom, Atom::Const(_)) => Shape::Value,
            shape => shape.with_depths(&|_| CALLER),
        }
    }

    /// A call of `version`, which is written if it is new, and the shape of its result.
    fn call_of(
        &mut self,
        version: Version,
        arguments: &[impl quote::ToTokens],
    ) -> (TokenStream, Shape) {
        let instance = Instance::Lifted(version.clone());
        let number = self.instances.number(&instance);
        if !self.instances.names.contains_key(&instance) {
            let name = self.name_version(&version);
            self.instances.names.insert(instance.clone(), name.clone());
            let item = self.lifted(&version, &name, number);
            self.tables.add_function(item);
        }
        let name = self.instances.names[&instance].clone();
        let link = (!self.module.globals.is_empty())
            .then(|| quote!(link))
            .into_iter();
        let spare = self.takes_spare(number).then(|| self.spare()).into_iter();
        (
            quote!(#name(run #(, #link)* #(, #spare)* #(, #arguments)*)),
            self.guesses.shape(result_of(number)),
        )
    }

    /// The Lion name and what the version is for, as in `fib_f64`.
    fn name_version(&mut self, version: &Version) -> Ident {
        let Lifted { var, lambda, .. } = &self.module.functions[version.function];
        let own = &lambda.signature.name;
        let name = if own.is_empty() {
            &self.variables[*var].name
        } else {
            own
        };
        let mut words: Vec<&str> = version.shapes[..lambda.parameters.len()]
            .iter()
            .flatten()
            .map(Shape::word)
            .collect();
        words.dedup();
        words.extend(version.known.map(|_| "known"));
        words.extend((!version.is_hopeful).then_some("general"));
        words.extend(match version.level {
            Level::Outer => None,
            Level::Inner(_) => Some("inlined"),
            Level::Gate => Some("gate"),
        });
        self.tables.function_name(name, &words)
    }

    /// Hands the call on to the version that takes unboxed what the function calculates with, if
    /// those arguments turn out to be numbers. Its recursion then stays unboxed.
    fn forward_numbers(&mut self, version: &Version, vars: &[Var], names: &[Ident]) {
        let operands = number_operands(&self.module.functions[version.function].lambda.body);
        let mut numeric = version.clone();
        let mut unboxed = Vec::new();
        let mut given = Vec::new();
        for ((var, name), shape) in vars.iter().zip(names).zip(&mut numeric.shapes) {
            if let Some(boxed @ (Shape::Ref(_) | Shape::Value)) = shape
                && operands.contains(var)
            {
                unboxed.push(name);
                given.push(self.borrow(&Atom::new(name, boxed.clone(), CALLER)));
                *boxed = Shape::Double;
            }
        }
        if !unboxed.is_empty() {
            let hand_on = self.hand_on(numeric, names);
            self.push(quote!(if let (#(Some(#unboxed),)*) = (#(#given.as_plain_f64(),)*) #hand_on));
        }
    }

    /// A block that returns what another `version` of this function gives for `arguments`.
    pub(super) fn hand_on(&mut self, version: Version, arguments: &[Ident]) -> TokenStream {
        let (statements, _) = self.block(|this| {
            let (call, shape) = this.call_of(version, arguments);
            let result = this.temporary(shape, "result", quote!(#call?));
            this.deliver(result, Want::Result, &Site::NONE)
        });
        quote!({ #statements })
    }

    /// The level that the calls of `version` to its own function go to.
    fn level_below(&self, version: &Version, calls: &Calls) -> Level {
        let has_gate = calls.has_base_case && !self.options.is_metered;
        match version.level {
            Level::Outer if calls.levels > 1 => Level::Inner(1),
            Level::Inner(level) if level + 1 < calls.levels => Level::Inner(level + 1),
            Level::Inner(_) if has_gate => Level::Gate,
            _ => Level::Outer,
        }
    }

    /// One arm of a `cond`. In a gate, one that is no base case is left to the whole function.
    pub(super) fn arm(&mut self, arm: &Expr, want: Want<'_>) -> Atom {
        match self.frame.gate.clone().filter(|_| recurses(arm)) {
            Some((whole, arguments)) => {
                let hand_on = self.hand_on(whole, &arguments);
                self.leave(hand_on)
            }
            // Having no value, it does not widen the shape of the other arms.
            None if is_raise(arm) => {
                self.expr(arm, Want::Nothing);
                self.leave(quote!(return rt::unreachable()))
            }
            None => self.expr(arm, want),
        }
    }

    fn lifted(&mut self, version: &Version, name: &Ident, number: usize) -> TokenStream {
        let function @ Lifted {
            lambda, captures, ..
        } = &self.module.functions[version.function];
        let calls = Calls::of(version.function, function, self.variables);
        let vars: Vec<Var> = lambda.parameters.iter().chain(captures).copied().collect();
        let names: Vec<Ident> = vars.iter().map(|var| self.name_of(*var)).collect();
        let mut frame = FunctionScope::of(number);
        frame.is_frugal = function.is_recursive && calls.nests;
        frame.next_level = Some((version.function, self.level_below(version, &calls)));
        let body = self.function_body(frame, |this| {
            if this.frame.is_frugal {
                this.forward_numbers(version, &vars, &names);
            }
            let check = this.frame.block.reserve();
            this.count_step(&Site::NONE);
            if let Some(name) = version.known.map(|place| &names[place]) {
                this.push(quote!(let #name = rt::Data::view(#name);));
            }
            let viewed = Version { known: None, ..version.clone() };
            let mut parameters = Vec::new();
            for (place, ((var, name), shape)) in vars.iter().zip(&names).zip(&version.shapes).enumerate() {
                match shape {
                    Some(shape) if place < lambda.parameters.len() => parameters.push((*var, name.clone(), shape.clone())),
                    Some(shape) => this.rebind(*var, RustBinding::Fixed(Atom::new(name, shape.clone(), this.frame.depth).shared(None))),
                    None => this.rebind(*var, RustBinding::Cell(quote!(#name))),
                }
            }
            if version.level == Level::Gate {
                this.frame.gate = Some((Version { level: Level::Outer, ..version.clone() }, names.clone()));
            }
            if calls.loops && version.level != Level::Gate {
                this.tail_loop(&viewed, lambda, parameters, &names);
            } else {
                for (var, name, shape) in parameters {
                    this.declare(var, Atom::new(name, shape, this.frame.depth));
                }
                this.expr(&lambda.body, Want::Result);
            }
            if version.level == Level::Outer && (calls.nests || this.options.is_metered) {
                let (again, _) = this.call_of(version.clone(), &names);
                let levels = Literal::u32_unsuffixed(calls.levels);
                let counts = function.is_recursive || this.options.is_metered;
                let count = counts.then(|| quote!(let _call = rt::Call::enter(#levels)?;));
                let statements = quote!(if rt::stack::is_low() { return rt::stack::grow_call(move || #again); } #count);
                this.frame.block.fill(check, statements);
            }
        });

        let hint = match version.level {
            Level::Outer => (weight(&lambda.body) >= NEVER_INLINE || calls.levels > 1)
                .then(|| quote!(#[inline(never)])),
            _ => Some(quote!(#[inline(always)])),
        };
        let link = (!self.module.globals.is_empty()).then(|| quote!(link: &rt::Arc<rt::Link>,));
        let spare = self
            .takes_spare(number)
            .then(|| quote!(spare: &'a rt::Spare,));
        let parameters: Vec<TokenStream> = names
            .iter()
            .zip(&version.shapes)
            .enumerate()
            .map(|(place, (name, shape))| match version.known {
                Some(known) if known == place => quote!(#name: &'a impl rt::Data),
                _ => self.parameter(name, shape.as_ref()),
            })
            .collect();
        let result = self.guesses.shape(result_of(number));
        let borrows = spare.is_some()
            || version
                .shapes
                .iter()
                .flatten()
                .any(|shape| shape.loan() > STATIC);
        let lifetime = borrows.then(|| quote!(<'a>));
        // A builtin that is given the run may lend its result for no longer than that.
        let run = if spare.is_some() {
            quote!(&'a Run<'a>)
        } else {
            quote!(&Run<'_>)
        };
        let result = self.signature_type(&result);
        quote!(#hint fn #name #lifetime (run: #run, #link #spare #(#parameters),*) -> Result<#result> #body)
    }

    fn parameter(&mut self, name: &Ident, shape: Option<&Shape>) -> TokenStream {
        let Some(shape) = shape else {
            return quote!(#name: &rt::Cell);
        };
        let mutable = shape.can_grow().then(|| quote!(mut));
        let rust_type = self.signature_type(shape);
        quote!(#mutable #name: #rust_type)
    }
}

fn is_raise(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Apply(builtin, _) if matches!(builtin.role, Role::Raise))
}
