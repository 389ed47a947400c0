//! The code that makes rustc warn of unmet demands.
//!
//! Each demand is a deprecated field of a struct. The code reads it from that struct if the demand
//! is unmet, and else from `checking::Met`.

use std::fmt::Write;

use lion_runtime::support::checking::{BRANCHES, GROUP};
use lion_shapes::Need;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::constants::parsed;
use crate::program::Program;
use crate::warnings;

/// The fields of `checking::Met`.
const FIELDS: [&str; GROUP] = ["a", "b", "c", "d", "e", "f"];
/// Rustc's cost grows faster than a function does.
const GROUPS_A_FUNCTION: usize = 16;
/// With more groups than this, looking up the unmet ones costs rustc less than reading all.
const MANY_GROUPS: usize = 32;
const LOOKED_UP: usize = 8;

pub(super) fn warnings(needs: &[&Need], routes: usize, program: &Program) -> TokenStream {
    let groups = needs.len().div_ceil(GROUP);
    let mut items = format!("const UNMET: Unmet<{groups}> = PLAN.unmet::<{routes}, {groups}>();");
    for (index, group) in needs.chunks(GROUP).enumerate() {
        write_struct(&mut items, index, group, program);
    }
    // Rustc shows all that is in files at one token, so there one read can serve any demand.
    let is_in_file = |need: &&Need| program.is_in_file(need.report.span);
    let uses: Vec<TokenStream> = if groups > MANY_GROUPS && needs.iter().all(is_in_file) {
        reads_of_first_unmet(&mut items, groups, program)
    } else {
        reads_of_all(needs, program)
    };
    let items = parsed(&items);
    let functions = uses.chunks(GROUPS_A_FUNCTION);
    let functions = functions.map(|uses| quote!({ fn _warnings() { #(#uses)* } }));
    quote!(#items #(#functions)*)
}

fn write_struct(items: &mut String, index: usize, group: &[&Need], program: &Program) {
    let _ = write!(items, "struct Lion{index} {{");
    for (need, field) in group.iter().zip(FIELDS) {
        let note = warnings::note(program, &need.report) + ", and #[strict] on the rule tells more";
        let _ = write!(
            items,
            "#[deprecated(since = \"TBD\", note = {note:?})] {field}: (),"
        );
    }
    items.push('}');
}

/// A read for each demand, at its token.
fn reads_of_all(needs: &[&Need], program: &Program) -> Vec<TokenStream> {
    let span = |need: &&Need| program.span_of(need.report.span).resolved_at(program.span);
    let of_group = |(index, group): (usize, &[&Need])| {
        let verdicts = format!("verdicts::<{{ UNMET[{index}] }}, Lion{index}>()");
        reads(&verdicts, group.iter().map(span), program)
    };
    needs.chunks(GROUP).enumerate().map(of_group).collect()
}

/// Reads of the first groups that have an unmet demand, whose structs rustc finds in a tree of tuples.
fn reads_of_first_unmet(items: &mut String, groups: usize, program: &Program) -> Vec<TokenStream> {
    let mut nodes: Vec<String> = (0..groups).map(|index| format!("Lion{index}")).collect();
    let mut levels = 0;
    while nodes.len() > 1 {
        nodes.resize(nodes.len().next_multiple_of(BRANCHES), "Met".into());
        let tuple = |branches: &[String]| format!("({})", branches.join(","));
        nodes = nodes.chunks(BRANCHES).map(tuple).collect();
        levels += 1;
    }
    let _ = write!(
        items,
        "type LionAll = {}; const FIRST: [(usize, u8); {LOOKED_UP}] = first_unmet(&UNMET);",
        nodes[0]
    );
    let of_slot = |slot: usize| {
        let warning = (0..levels)
            .rev()
            .fold("LionAll".into(), |node: String, level| {
                let leaves = BRANCHES.pow(level);
                format!("<{node} as Nth<{{ FIRST[{slot}].0 / {leaves} % {BRANCHES} }}>>::Branch")
            });
        let verdicts = format!("verdicts::<{{ FIRST[{slot}].1 }}, {warning}>()");
        reads(&verdicts, [program.span; GROUP], program)
    };
    (0..LOOKED_UP).map(of_slot).collect()
}

/// The statements that read a field of each of the `verdicts`, at these tokens.
fn reads(verdicts: &str, spans: impl IntoIterator<Item = Span>, program: &Program) -> TokenStream {
    let name = |span| Ident::new("lion_verdicts", span);
    let reads = spans.into_iter().enumerate().map(|(position, span)| {
        let verdicts = name(span);
        let field = Ident::new(FIELDS[position], span);
        let mut position = Literal::usize_unsuffixed(position);
        position.set_span(span);
        quote_spanned!(span=> #verdicts.#position.#field)
    });
    let name = name(program.span);
    let verdicts = parsed(verdicts);
    quote!(let #name = #verdicts; let _ = (#(#reads,)*);)
}
