//! Which builtins take loans.

use lion_core::builtin::borrowing::{BorrowedArgument, BorrowedArguments, Borrowing, Picked};
use lion_core::builtin::parameter::Passing;
use lion_core::builtin::{Builtin, Role};
use lion_core::error::Result;
use lion_core::function::host::MAX_PARAMETERS;
use lion_core::limits::meter;
use lion_core::unboxed::Items;
use lion_core::value::{Kinds, Value};
use lion_core::view::{Data, List, Ref};

/// How to call `builtin` with `count` borrowed arguments, if that can be done.
pub(super) fn borrowing_of(builtin: &Builtin, count: usize) -> Option<Borrowing> {
    if !builtin.accepts(count) || count > MAX_PARAMETERS {
        return None;
    }
    match builtin.role {
        Role::TypeTest(_) => Some(Borrowing::Computes(test_type)),
        Role::MakeArray => Some(Borrowing::Joins(make_array)),
        Role::Concat if builtin.outcome.kinds == Kinds::ARRAY => Some(Borrowing::Joins(concat)),
        _ => builtin.borrowing,
    }
}

/// Whether the argument at `index` may well be an array or an object. What a list is searched for
/// seldom is.
pub(super) fn takes_loan(builtin: &Builtin, index: usize) -> bool {
    let searches = builtin.outcome.kinds != Kinds::ANY
        && (builtin.parameters.iter()).any(|parameter| parameter.passing == Passing::List);
    builtin.parameter(index).is_some_and(|parameter| {
        parameter.kinds.overlaps(Kinds::CONTAINER) && !(searches && parameter.kinds == Kinds::ANY)
    })
}

fn test_type(arguments: BorrowedArguments<'_>) -> Result<Value> {
    let kinds = arguments.all[0].kinds();
    Ok(matches!(arguments.builtin.role, Role::TypeTest(wanted) if kinds.overlaps(wanted)).into())
}

fn make_array(arguments: BorrowedArguments<'_>, viewer: &mut dyn FnMut(Ref<'_>)) -> Result<()> {
    viewer(arguments.all.view());
    Ok(())
}

fn concat(mut arguments: BorrowedArguments<'_>, viewer: &mut dyn FnMut(Ref<'_>)) -> Result<()> {
    let mut items = Items::new();
    for _ in 0..arguments.all.len() {
        let list = List::take(&mut arguments)?;
        meter::work(list.len())?;
        list.iter().try_for_each(|item| items.push(item))?;
    }
    Ok(items).show(viewer)
}
