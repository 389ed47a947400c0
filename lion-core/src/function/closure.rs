//! Lambdas, compiled or interpreted.
//!
//! Functions that call each other share one group of captured values and reach each other through
//! it, so recursion makes no reference cycle.

use std::sync::Arc;

use super::{Callable, Function, arity_message};
use crate::env::{Link, Run};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Charge, stack};
use crate::value::{Array, Contents, Text, Value};
use crate::view::Ref;

/// What a lambda asks of its callers.
#[derive(Clone)]
pub struct Signature {
    /// The name it was defined under, or empty.
    pub name: Text,
    /// How many parameters it has, not counting a rest parameter.
    pub required: usize,
    /// The place of the rest parameter.
    pub rest: Option<usize>,
}

impl Signature {
    /// Words the mistake of giving too few arguments.
    pub fn too_few(&self, given: usize) -> String {
        let name = if self.name.is_empty() {
            "lambda"
        } else {
            &self.name
        };
        arity_message(
            name,
            if self.rest.is_some() { "at least " } else { "" },
            self.required,
            given,
        )
    }

    /// Takes the arguments and gives one value per parameter.
    fn pack(&self, rest: usize, arguments: &mut [Value]) -> Vec<Value> {
        let mut packed: Vec<Value> = arguments.iter_mut().map(std::mem::take).collect();
        let spare = packed
            .drain(rest..rest + packed.len() - self.required)
            .collect();
        packed.insert(rest, Array::new(spare).into());
        packed
    }
}

/// A lambda as emitted Rust. Its body gets at least one argument per parameter.
pub struct Compiled {
    /// What it asks of its callers.
    pub signature: Signature,
    /// Its body.
    pub body: fn(&Run<'_>, This<'_>, &mut [Value]) -> Result<Value>,
}

/// A program on the interpreter, which is a layer above this one.
pub trait Procedures: Send + Sync {
    /// The signature of the procedure at `index`.
    fn signature(&self, index: usize) -> &Signature;

    /// Runs the procedure at `index` as the closure `this`.
    fn call(
        &self,
        index: usize,
        run: &Run<'_>,
        link: Option<&Arc<Link>>,
        this: This<'_>,
        arguments: &mut [Value],
    ) -> Result<Value>;
}

/// The bodies of a group of lambdas.
pub enum Bodies {
    /// Emitted Rust.
    Compiled(&'static [Compiled]),
    /// The unit, and the first of the group's procedures in it.
    Interpreted(Arc<dyn Procedures>, usize),
}

pub(super) struct Group {
    code: Bodies,
    captures: Vec<Value>,
    pub(super) link: Option<Arc<Link>>,
    pub(super) contents: Contents,
    _charge: Charge,
}

impl Drop for Group {
    fn drop(&mut self) {
        stack::release(&mut self.captures);
    }
}

impl Bodies {
    /// Closes over `captures`, and gives each function of the group by its index.
    pub fn close(
        self,
        captures: Vec<Value>,
        link: Option<&Arc<Link>>,
    ) -> impl Fn(usize) -> Value + use<> {
        let own = if link.is_some() {
            Contents::CLOSURE
        } else {
            Contents::DATA
        };
        let contents = own.and(Contents::of(&captures));
        let _charge = Charge::new(size_of::<Group>() + size_of_val(captures.as_slice()));
        let group = Arc::new(Group {
            code: self,
            captures,
            link: link.cloned(),
            contents,
            _charge,
        });
        move |index| This::new(&group, 0).sibling(index)
    }
}

/// Makes the functions of one group of compiled lambdas.
#[inline]
pub fn closures<const N: usize>(
    code: &'static [Compiled; N],
    captures: Vec<Value>,
    link: Option<&Arc<Link>>,
) -> [Value; N] {
    std::array::from_fn(Bodies::Compiled(code).close(captures, link))
}

/// The closure that is running.
#[derive(Clone, Copy)]
pub struct This<'a> {
    group: &'a Arc<Group>,
    index: u32,
}

impl<'a> This<'a> {
    pub(super) fn new(group: &'a Arc<Group>, index: u32) -> Self {
        Self { group, index }
    }

    /// The captured value at `index`.
    #[inline(always)]
    pub fn captured(self, index: usize) -> &'a Value {
        &self.group.captures[index]
    }

    /// The function at `index` in this one's group.
    pub fn sibling(self, index: usize) -> Value {
        Function(Callable::Closure(Arc::clone(self.group), index as u32)).into()
    }

    /// The globals of the program that made this closure.
    #[inline(always)]
    pub fn link(self) -> &'a Arc<Link> {
        self.group
            .link
            .as_ref()
            .expect("a program that uses globals links all its closures")
    }

    pub(super) fn signature(self) -> &'a Signature {
        match &self.group.code {
            Bodies::Compiled(code) => &code[self.index as usize].signature,
            Bodies::Interpreted(unit, first) => unit.signature(first + self.index as usize),
        }
    }

    #[inline]
    pub(super) fn call(self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        let signature = self.signature();
        if arguments.len() < signature.required {
            return Err(Error::new(
                ErrorKind::Arity,
                signature.too_few(arguments.len()),
            ));
        }
        match signature.rest {
            None => self.enter(run, arguments),
            Some(rest) => self.enter(run, &mut signature.pack(rest, arguments)),
        }
    }

    #[inline(always)]
    fn enter(self, run: &Run<'_>, arguments: &mut [Value]) -> Result<Value> {
        let index = self.index as usize;
        match &self.group.code {
            Bodies::Compiled(code) => (code[index].body)(run, self, arguments),
            Bodies::Interpreted(unit, first) => unit.call(
                first + index,
                run,
                self.group.link.as_ref(),
                self,
                arguments,
            ),
        }
    }

    /// If a tail call of `callee` is a call of this closure, moves `arguments` into `parameters`,
    /// so that the body can start again instead.
    #[inline]
    pub fn restarts(
        self,
        callee: Ref<'_>,
        arguments: &mut [Value],
        parameters: &mut [Value],
    ) -> bool {
        let Some(Function(Callable::Closure(group, index))) = callee.as_function() else {
            return false;
        };
        if !Arc::ptr_eq(group, self.group) || *index != self.index {
            return false;
        }
        let signature = self.signature();
        if arguments.len() < signature.required {
            return false;
        }
        match signature.rest {
            None => parameters[..signature.required]
                .swap_with_slice(&mut arguments[..signature.required]),
            Some(rest) => parameters[..=signature.required]
                .swap_with_slice(&mut signature.pack(rest, arguments)),
        }
        true
    }
}
