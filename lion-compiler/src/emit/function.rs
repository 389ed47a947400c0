//! Lifted functions: one Rust `fn` for each combination of argument types that one is called with.
//!
//! A small recursive function is also unrolled. It calls a copy of itself that is always inlined,
//! so that one check of the stack and the depth serves several levels.

use std::collections::{HashMap, HashSet};

use lion_runtime::tree::{Expr, Kind, Lifted, Site, Statement, Var};
use lion_runtime::value::Kinds;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::atom::{Atom, Type};
use super::expr::Want;
use super::scope::Binding;
use super::{Emitter, Guess};
use crate::split::weight;

/// The number of the program's own function.
pub(super) const MAIN: usize = 0;

/// Further calls of a function share one version that takes only values.
const MAX_VERSIONS: usize = 6;

/// The optimiser must not put together again what is this large.
const NEVER_INLINE: usize = 200;

/// The most levels of an unrolled function, and the most expressions in all of them.
const MAX_LEVELS: u32 = 3;
const MAX_UNROLLED: usize = 200;

/// One Rust function for a lifted function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Version {
    pub(super) function: usize,
    /// The types of its parameters and captures, with `None` for a cell.
    pub(super) kinds: Vec<Option<Type>>,
    /// Whether it expects a loop variable that tail calls pass as a number to arrive as one.
    pub(super) is_hopeful: bool,
    /// Above 0, it is an inlined copy.
    pub(super) level: u32,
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
    versions: HashMap<usize, HashSet<Vec<Option<Type>>>>,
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

/// What a function's body does that decides how it is written.
#[derive(Default)]
struct Calls {
    own: usize,
    others: usize,
    loops: bool,
    levels: u32,
}

impl Calls {
    fn of(index: usize, function: &Lifted) -> Self {
        let mut calls = Self::default();
        let body = &function.lambda.body;
        let mut is_plain = true;
        body.walk(&mut |expr| match expr.kind {
            Kind::Direct(callee, _) if callee == index => calls.own += 1,
            Kind::Direct(..) => calls.others += 1,
            Kind::Recur(_) => calls.loops = true,
            // These could come back by another way, and the depth would then be counted too high.
            Kind::Call(_) | Kind::Eval(_) => is_plain = false,
            _ => {
                is_plain &= expr
                    .own_statements()
                    .all(|statement| !matches!(statement, Statement::Functions(_)))
            }
        });
        let size = |levels: u32| {
            (0..levels)
                .map(|level| calls.own.saturating_pow(level))
                .sum::<usize>()
                .saturating_mul(weight(body))
        };
        let unrolls = is_plain && calls.own > 0 && calls.others == 0 && !calls.loops;
        calls.levels = (2..=MAX_LEVELS)
            .rfind(|levels| unrolls && size(*levels) <= MAX_UNROLLED)
            .unwrap_or(1);
        calls
    }
}

/// The variables that `body` gives to a builtin that needs a number.
fn number_operands(body: &Expr) -> HashSet<Var> {
    let mut operands = HashSet::new();
    body.walk(&mut |expr| {
        let Kind::Apply(builtin, arguments) = &expr.kind else {
            return;
        };
        for (index, argument) in arguments.iter().enumerate() {
            if let Kind::Local(var) | Kind::Move(var) = argument.kind
                && builtin
                    .parameter(index)
                    .is_some_and(|parameter| parameter.kinds == Kinds::NUMBER)
            {
                operands.insert(var);
            }
        }
    });
    operands
}

impl Emitter<'_> {
    /// What every lifted function is given first, as arguments and as parameters.
    fn context(&self) -> (TokenStream, TokenStream) {
        if self.module.globals.is_empty() {
            (quote!(run), quote!(run: &Run<'_>))
        } else {
            (
                quote!(run, link),
                quote!(run: &Run<'_>, link: &rt::Arc<rt::Link>),
            )
        }
    }

    pub(super) fn direct(&mut self, function: usize, arguments: &[Expr], site: &Site) -> Atom {
        let Lifted {
            var,
            lambda,
            captures,
            ..
        } = &self.module.functions[function];
        let mut passed: Vec<Binding> = self
            .operands(arguments)
            .into_iter()
            .map(Binding::Fixed)
            .collect();
        for capture in captures {
            let cell =
                Some(self.binding(*capture)).filter(|binding| matches!(binding, Binding::Cell(_)));
            passed.push(cell.unwrap_or_else(|| Binding::Fixed(self.read(*capture, site))));
        }
        let kind = |(place, passed): (usize, &Binding)| {
            let Binding::Fixed(atom) = passed else {
                return None;
            };
            Some(match atom.kind() {
                Type::Value
                    if !lambda
                        .parameters
                        .get(place)
                        .is_some_and(|var| self.moved.contains(var)) =>
                {
                    Type::Ref
                }
                Type::Never => Type::Double,
                kind => kind,
            })
        };
        let mut kinds: Vec<Option<Type>> = passed.iter().enumerate().map(kind).collect();
        let versions = self.instances.versions.entry(function).or_default();
        if versions.len() >= MAX_VERSIONS && !versions.contains(&kinds) {
            kinds
                .iter_mut()
                .flatten()
                .for_each(|kind| *kind = Type::Value);
        }
        versions.insert(kinds.clone());

        let convert = |(passed, kind): (Binding, &Option<Type>)| match passed {
            Binding::Fixed(atom) => self.convert(atom, kind.unwrap_or(Type::Value)),
            Binding::Cell(cell) => cell,
            Binding::Assigned(name) => quote!(#name),
        };
        let arguments: Vec<TokenStream> = passed.into_iter().zip(&kinds).map(convert).collect();
        let level = self
            .frame
            .next_level
            .filter(|(own, _)| *own == function)
            .map_or(0, |(_, level)| level);
        let (name, result) = self.instance(Version {
            function,
            kinds,
            is_hopeful: true,
            level,
        });
        let (context, _) = self.context();
        let value = self.attempt(quote!(#name(#context, #(#arguments),*)), site);
        self.temporary(result, &self.variables[*var].name, value)
    }

    /// The name and result type of `version`, which is written if it is new.
    fn instance(&mut self, version: Version) -> (Ident, Type) {
        let function = &self.module.functions[version.function];
        let instance = Instance::Lifted(version.clone());
        let number = self.instances.number(&instance);
        if !self.instances.names.contains_key(&instance) {
            let own_name = &function.lambda.signature.name;
            let name = if own_name.is_empty() {
                self.name_of(function.var)
            } else {
                self.tables.name(own_name)
            };
            self.instances.names.insert(instance.clone(), name.clone());
            let item = self.lifted(&version, &name, number);
            self.tables.add(item);
        }
        (
            self.instances.names[&instance].clone(),
            self.guess(Guess::Result(number)),
        )
    }

    /// Hands the call on to the version that takes unboxed what the function calculates with, if
    /// those arguments turn out to be numbers. Its recursion then stays unboxed.
    fn forward_numbers(
        &mut self,
        version: &Version,
        vars: &[Var],
        names: &[Ident],
        arguments: &TokenStream,
    ) {
        let operands = number_operands(&self.module.functions[version.function].lambda.body);
        let mut numeric = version.clone();
        let mut unboxed = Vec::new();
        for ((var, name), kind) in vars.iter().zip(names).zip(&mut numeric.kinds) {
            if let Some(boxed @ (Type::Ref | Type::Value)) = *kind
                && operands.contains(var)
            {
                unboxed.push((name, self.borrow(&boxed.atom(quote!(#name), 0))));
                *kind = Some(Type::Double);
            }
        }
        if unboxed.is_empty() {
            return;
        }
        let hand_on = self.hand_on(numeric, arguments);
        let (unboxed, given): (Vec<&Ident>, Vec<TokenStream>) = unboxed.into_iter().unzip();
        self.push(quote!(if let (#(Some(#unboxed),)*) = (#(#given.as_plain_f64(),)*) #hand_on));
    }

    /// A block that returns what another `version` of this function gives for `arguments`.
    pub(super) fn hand_on(&mut self, version: Version, arguments: &TokenStream) -> TokenStream {
        let (function, result) = self.instance(version);
        let result = self.convert_for(
            Guess::Result(self.frame.function),
            result.atom(quote!(result), 0),
        );
        quote!({
            let result = #function(#arguments)?;
            return Ok(#result);
        })
    }

    fn lifted(&mut self, version: &Version, name: &Ident, number: usize) -> TokenStream {
        let function @ Lifted {
            lambda, captures, ..
        } = &self.module.functions[version.function];
        let calls = Calls::of(version.function, function);
        let vars: Vec<Var> = lambda.parameters.iter().chain(captures).copied().collect();
        let names: Vec<Ident> = vars.iter().map(|var| self.name_of(*var)).collect();
        let (context, context_types) = self.context();
        let arguments = quote!(#context, #(#names),*);
        let body = self.function_body(number, |this| {
            this.frame.next_level = Some((version.function, (version.level + 1) % calls.levels));
            let nests = calls.own + calls.others > 0;
            let levels = Literal::u32_unsuffixed(calls.levels);
            if function.is_recursive && nests {
                this.forward_numbers(version, &vars, &names, &arguments);
            }
            if version.level == 0 && (nests || this.options.is_metered) {
                this.push(quote!(if rt::stack::is_low() { return rt::stack::grow_call(move || #name(#arguments)); }));
                if function.is_recursive || this.options.is_metered {
                    this.push(quote!(let _call = rt::Call::enter(#levels)?;));
                }
            }
            this.count_step(&Site::NONE);
            let mut parameters = Vec::new();
            for (place, ((var, name), kind)) in vars.iter().zip(&names).zip(&version.kinds).enumerate() {
                match kind {
                    Some(kind) if place < lambda.parameters.len() => parameters.push((*var, name.clone(), *kind)),
                    Some(kind) => this.rebind(*var, Binding::Fixed(kind.atom(quote!(#name), 0).shared())),
                    None => this.rebind(*var, Binding::Cell(quote!(#name))),
                }
            }
            if calls.loops {
                return this.tail_loop(version, lambda, parameters, &arguments);
            }
            parameters.into_iter().for_each(|(var, name, kind)| this.declare(var, kind.atom(quote!(#name), 0)));
            this.expr(&lambda.body, Want::Result);
        });
        let types = version
            .kinds
            .iter()
            .map(|kind| kind.map_or_else(|| quote!(&rt::Cell), |kind| quote!(#kind)));
        let hint = match version.level {
            0 => (weight(&lambda.body) >= NEVER_INLINE || calls.levels > 1)
                .then(|| quote!(#[inline(never)])),
            _ => Some(quote!(#[inline(always)])),
        };
        let result = self.guess(Guess::Result(number));
        quote!(#hint fn #name(#context_types, #(#names: #types),*) -> Result<#result> #body)
    }
}
