//! The builtins that the interpreter can call on borrowed data, as compiled code does.
//!
//! A builtin's own adapter takes values. A second one for each would lengthen every build, so only
//! those that look into arrays and objects are here. Any other is given copies.

use lion_core::builtin::answer::Answer;
use lion_core::builtin::parameter::Borrowed;
use lion_core::error::Result;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::limits::meter;
use lion_core::unboxed::Items;
use lion_core::value::Value;
use lion_core::view::path::Spare;
use lion_core::view::{Data, List, Ref};
use lion_library::{Builtin, Role, aggregate, array, exact, form, index, object, string, value};

/// The most arguments that one takes which computes.
pub(super) const MAX_ARGUMENTS: usize = 3;

/// Calls a builtin that makes a new value.
pub(in crate::interpret) type Computing = fn(&Given<'_>) -> Result<Value>;

/// Calls a builtin whose result borrows from its arguments, and shows that to a function.
pub(in crate::interpret) type Picking = fn(&Given<'_>, Viewer<'_>) -> Result<()>;

type Viewer<'v> = &'v mut dyn FnMut(Ref<'_>);

#[derive(Clone, Copy)]
pub(in crate::interpret) enum Borrowing {
    Computes(Computing),
    Picks(Picking),
    /// Like `Picks`, but it may show one part as many times as it has arguments.
    Joins(Picking),
}

/// The arguments of a call, which are as many as the builtin accepts.
pub(in crate::interpret) struct Given<'a> {
    pub(super) builtin: &'a Builtin,
    pub(super) arguments: &'a [Ref<'a>],
    pub(super) spare: &'a Spare,
}

impl<'a> Given<'a> {
    #[inline(always)]
    fn at<T: Borrowed<'a>>(&self, index: usize) -> Result<T> {
        T::of(self.arguments[index])
            .ok_or_else(|| self.builtin.mismatch(index, self.arguments[index]))
    }

    #[inline(always)]
    fn optional<T: Borrowed<'a>>(&self, index: usize) -> Result<Option<T>> {
        let is_given = index < self.arguments.len();
        is_given.then(|| self.at(index)).transpose()
    }
}

/// The entry of a builtin beside its call. One that fills its result names that after `in`.
macro_rules! computing {
    (|$given:ident| $($module:ident::$name:ident $arguments:tt $(in $filled:ident)?,)*) => {
        &[$((&$module::$name::ENTRY, |$given| {
            computing!(@call $module::$name $arguments $($filled)?).into_value()
        })),*]
    };
    (@call $module:ident::$name:ident $arguments:tt) => {
        $module::$name $arguments
    };
    (@call $module:ident::$name:ident $arguments:tt $filled:ident) => {
        filled(|$filled| $module::$name $arguments)
    };
}

/// Like `computing!`. A call that can fail ends in `?`.
macro_rules! picking {
    (|$given:ident| $($entry:path => $call:expr,)*) => {
        &[$((&$entry, |$given, viewer| {
            viewer($call.view());
            Ok(())
        })),*]
    };
}

// A static would be compiled even if nothing used it.
const COMPUTING: &[(&Builtin, Computing)] = computing! { |given|
    aggregate::count(given.at(0)?),
    aggregate::max(given.at(0)?),
    aggregate::mean(given.at(0)?),
    aggregate::min(given.at(0)?),
    aggregate::sum(given.at(0)?),
    array::includes(given.at(0)?, given.at(1)?),
    array::index_of(given.at(0)?, given.at(1)?),
    array::length(given.at(0)?),
    exact::sum(given.at(0)?),
    form::check_items(given.at(0)?, given.at(1)?, given.at(2)?),
    form::check_object(given.at(0)?),
    form::is_in(given.at(0)?, given.at(1)?),
    form::not(given.at(0)?),
    index::is_plain(given.at(0)?),
    object::has(given.at(0)?, given.at(1)?),
    object::json_stringify(given.at(0)?, given.optional(1)?, given.optional(2)?),
    string::join(given.at(0)?, given.at(1)?, out) in out,
    value::equals(given.at(0)?, given.at(1)?),
};

const PICKING: &[(&Builtin, Picking)] = picking! { |given|
    aggregate::unique::ENTRY => filled(|out| aggregate::unique(given.at(0)?, out))?,
    array::at::ENTRY => array::at(given.at(0)?, given.at(1)?, given.optional(2)?)?,
    array::head::ENTRY => array::head(given.at(0)?)?,
    array::reverse::ENTRY => array::reverse(given.at(0)?),
    array::slice::ENTRY => array::slice(given.at(0)?, given.at(1)?, given.optional(2)?)?,
    array::tail::ENTRY => array::tail(given.at(0)?)?,
    form::group_by_keys::ENTRY => form::group_by_keys(given.at(0)?, given.at(1)?)?,
    form::sort_by_keys::ENTRY => filled(|out| form::sort_by_keys(given.at(0)?, given.at(1)?, out))?,
    object::entries::ENTRY => filled(|out| object::entries(given.spare, given.at(0)?, out))?,
    object::get::ENTRY => object::get(given.spare, given.at(0)?, given.at(1)?, given.optional(2)?)?,
    object::get_path::ENTRY => object::get_path(given.spare, given.at(0)?, given.at(1)?, given.optional(2)?)?,
    object::keys::ENTRY => filled(|out| object::keys(given.spare, given.at(0)?, out))?,
    object::values::ENTRY => filled(|out| object::values(given.spare, given.at(0)?, out))?,
};

/// The result of a builtin that fills it.
#[inline(always)]
fn filled<T: Default>(fill: impl FnOnce(&mut T) -> Result<()>) -> Result<T> {
    let mut out = T::default();
    fill(&mut out).map(|()| out)
}

const JOINING: &[(&Builtin, Picking)] = picking! { |given|
    array::concat::ENTRY => concat(given)?,
    array::make::ENTRY => given.arguments,
    array::zip::ENTRY => filled(|out| array::zip(given.at(0)?, given.at(1)?, out))?,
};

fn concat<'a>(given: &Given<'a>) -> Result<Items<Ref<'a>>> {
    let mut items = Items::new();
    for index in 0..given.arguments.len() {
        let list: List<'a> = given.at(index)?;
        meter::work(list.len())?;
        list.iter().try_for_each(|item| items.push(item))?;
    }
    Ok(items)
}

fn test_type(given: &Given<'_>) -> Result<Value> {
    let kinds = given.arguments[0].kinds();
    Ok(matches!(given.builtin.role, Role::TypeTest(wanted) if kinds.overlaps(wanted)).into())
}

impl Borrowing {
    /// How to call `builtin` with `count` borrowed arguments, if that can be done.
    pub(in crate::interpret) fn of(builtin: &Builtin, count: usize) -> Option<Self> {
        if !builtin.accepts(count) || count > MAX_PARAMETERS {
            return None;
        }
        if let Role::TypeTest(_) = builtin.role {
            return Some(Self::Computes(test_type));
        }
        (call_of(builtin, COMPUTING).map(Self::Computes))
            .or(call_of(builtin, PICKING).map(Self::Picks))
            .or(call_of(builtin, JOINING).map(Self::Joins))
    }
}

fn call_of<Call: Copy>(builtin: &Builtin, table: &[(&Builtin, Call)]) -> Option<Call> {
    let (_, call) = table.iter().find(|(own, _)| *own == builtin)?;
    Some(*call)
}

#[test]
fn no_builtin_takes_more_arguments_than_there_is_room_for() {
    for (builtin, _) in COMPUTING {
        let fits = builtin.most().is_some_and(|most| most <= MAX_ARGUMENTS);
        assert!(fits, "{}", builtin.name);
    }
}
