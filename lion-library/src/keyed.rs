//! `array/…` that go by a key of each item.
//!
//! Each first has its function give all the keys, and then hands them to a step of its own, which is
//! all that is left of it where the function is known.

use lion_core::env::Run;
use lion_core::error::Result;
use lion_core::function::Function;
use lion_core::unboxed::{Items, Map};
use lion_core::view::{List, Ref};

use super::{callback, form};

builtins! { keyed:
    /// The items in the order of `value/compare` of what `f` gives for each. Ties keep their order.
    /// Example: `["array/sortBy", ["quote", ["ccc", "a", "bb"]], "string/length"]` gives `["a","bb","ccc"]`.
    "array/sortBy".with_role(Role::Keyed(&form::sort_by_keys::ENTRY)) =>
    fn sort_by<'a>(run: &'a Run<'a>, list: List<'a>, f: &Function; sorted: &mut Items<Ref<'a>>) -> Result<()> {
        form::sort_by_keys(list, List::Values(&callback::map(run, list, f)?), sorted)
    }

    /// An object of arrays, with each item under the string or number that `f` gives for it. The
    /// keys are in the order in which they first appear.
    /// Example: `["array/groupBy", ["quote", ["a", "bb", "c"]], "string/length"]` gives `{"1":["a","c"],"2":["bb"]}`.
    "array/groupBy".with_role(Role::Keyed(&form::group_by_keys::ENTRY)) =>
    fn group_by<'a>(run: &'a Run<'a>, list: List<'a>, f: &Function) -> Result<Map<Items<Ref<'a>>>> {
        form::group_by_keys(list, List::Values(&callback::map(run, list, f)?))
    }
}
