//! The interpreter's nodes that make and read [loans](lion_runtime::interpret::loan).

pub(crate) mod calls;
pub(crate) mod lenders;
pub(crate) mod scopes;
pub(crate) mod shortcuts;
pub(crate) mod source;

use lion_core::builtin::Builtin;
use lion_core::error::Result;
use lion_core::value::Value;
use lion_core::view::{List, Ref};
use lion_runtime::interpret::Frame;
use lion_runtime::interpret::loan::{Copies, Loan};
use lion_runtime::interpret::node::Node;
use lion_runtime::tree::Site;

/// Runs `node` with a loan of each of `inputs`, at the level of its index.
pub(crate) fn lend_inputs(frame: &mut Frame<'_>, inputs: &[Ref<'_>], node: &Node) -> Result<Value> {
    match inputs.split_last() {
        None => frame.eval(node),
        Some((only, [])) => lending(frame, 0, only, |inner| inner.eval(node)),
        Some((last, others)) => lending(frame, others.len(), last, |inner| {
            lend_inputs(inner, others, node)
        }),
    }
}

/// Runs `work` in `frame`, with one more loan.
#[inline(always)]
fn lending<T>(
    frame: &mut Frame<'_>,
    level: usize,
    data: &Ref<'_>,
    work: impl FnOnce(&mut Frame<'_>) -> T,
) -> T {
    let loan = Loan {
        level,
        data,
        earlier: frame.loans,
        copies: &Copies::default(),
    };
    frame.with_loan(&loan, work)
}

/// `list` as the first argument of `builtin`, which needs an array.
#[inline(always)]
fn items<'d>(frame: &Frame<'_>, list: Ref<'d>, builtin: &Builtin, site: &Site) -> Result<List<'d>> {
    let items = list.as_list().ok_or_else(move || builtin.mismatch(0, list));
    frame.at(site, items)
}
