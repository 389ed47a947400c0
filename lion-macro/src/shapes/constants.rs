//! The constants with which rustc holds a rule's demands against its Rust types.
//!
//! A large rule makes thousands of demands, so their tables are written as text and parsed at once,
//! which is many times faster than making each token.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;

use lion_runtime::support::checking::{GROUP, Kinds, Test, Word};
use lion_shapes::{Excuse, Need, OwnedWord, Plan, RouteId, Texts, Turn};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Teller;
use crate::program::Program;
use crate::warnings;

/// Newtypes take a level too, and so does comparing one type with another.
const SPARE_DEPTH: usize = 3;
const MAX_DEPTH: usize = 10;

/// The fields of `checking::Met`.
const FIELDS: [&str; GROUP] = ["a", "b", "c", "d", "e", "f"];

const KINDS: [(Kinds, &str); 8] = [
    (Kinds::BOOL, "BOOL"),
    (Kinds::STRING, "STRING"),
    (Kinds::NUMBER, "NUMBER"),
    (Kinds::OBJECT, "OBJECT"),
    (Kinds::ARRAY, "ARRAY"),
    (Kinds::FUNCTION, "FUNCTION"),
    (Kinds::NULL, "NULL"),
    (Kinds::UNDEFINED, "UNDEFINED"),
];

pub(super) fn write(
    plan: &Plan,
    tellers: &[Teller],
    program: &Program,
    is_strict: bool,
    support: &TokenStream,
) -> TokenStream {
    // The same demand at a second place is shown once the first is mended.
    let mut seen = HashSet::new();
    let is_first = |need: &&Need| {
        seen.insert((
            need.route,
            need.test,
            need.words.clone(),
            need.excuses.clone(),
        ))
    };
    let needs: Vec<&Need> = plan.needs.iter().filter(is_first).collect();
    if needs.is_empty() {
        return TokenStream::new();
    }
    let mut tables = Tables::new(plan);
    needs
        .iter()
        .enumerate()
        .for_each(|(index, need)| tables.add(index, need));

    let checking = quote!(#support::checking);
    let longest = tables
        .steps
        .keys()
        .map(|route| plan.routes[route.0].length)
        .max();
    let depth = (0..MAX_DEPTH.min(longest.unwrap_or(0) + SPARE_DEPTH)).fold(
        quote!(#checking::Last),
        |less, _| quote!(#checking::Deeper<#less>),
    );
    let roots = tables.roots.iter().map(|root| match &tellers[*root] {
        Teller::Type(ty) => quote!(#checking::Of::<#ty, #depth>::OUTLINE),
        Teller::Native(path) => quote! {
            #checking::outline_of::<#depth, _>(&|| (&(&#checking::type_of(&#path)).lion_signature()).lion_described())
        },
        Teller::Schema(_) => quote!(&#checking::Outline::ANY),
    });
    let steps = tables.steps.len();
    let verdicts = if is_strict {
        errors(&needs, steps, program)
    } else {
        warnings(&needs, steps, program)
    };
    let tables = parsed(&tables.finish());
    let body = quote! {
        const LION_ROOTS: &[&#checking::Outline<'static>] = {
            use #checking::{Undescribed as _, WithNeither as _, WithOutline as _, WithSignature as _};
            &[#(#roots),*]
        };
        {
            use #checking::{Demand, Kinds, Plan, Step::*, Test::*, Unmet, Word, verdicts};
            #tables
            #verdicts
        }
    };
    let item = warnings::shown(&body, program);
    quote!(#[allow(long_running_const_eval)] #item)
}

fn parsed(text: &str) -> TokenStream {
    let tokens: proc_macro::TokenStream = text.parse().expect("the tables are valid tokens");
    tokens.into()
}

/// Fails the constant with all that is unmet, at the token of the first.
fn errors(needs: &[&Need], steps: usize, program: &Program) -> TokenStream {
    let mut texts = String::new();
    for Need { report, .. } in needs {
        let name = report.lint.map_or("", |lint| lint.name());
        let fault = format!(
            "{} (`lion::{name}`){}",
            report.message,
            program.place(report.span)
        );
        let _ = write!(
            texts,
            "({fault:?}, {:?}),",
            report.help.as_deref().unwrap_or_default()
        );
    }
    let failure = parsed(&format!("PLAN.failure::<{steps}>(&[{texts}])"));
    let own = Span::call_site();
    let mut end = 0;
    let token = |need: &Need| (!program.is_in_file(need.report.span)).then_some(need.report.span);
    let arms = needs.chunk_by(|a, b| token(a) == token(b)).map(|same| {
        let first = Literal::usize_unsuffixed(end);
        end += same.len();
        let last = Literal::usize_unsuffixed(end - 1);
        let span = program
            .span_of(same[0].report.span)
            .resolved_at(program.span);
        let raise = quote_spanned!(span=> lion_failure.raise());
        quote_spanned!(own=> #first..=#last => #raise,)
    });
    let name = Ident::new("lion_failure", program.span);
    quote!(let #name = #failure; match #name.first { #(#arms)* _ => {} })
}

/// Reads one field for each demand, from a type in which it is deprecated if the demand is unmet.
fn warnings(needs: &[&Need], steps: usize, program: &Program) -> TokenStream {
    let groups = needs.len().div_ceil(GROUP);
    let mut items = format!("const UNMET: Unmet<{groups}> = PLAN.unmet::<{steps}, {groups}>();");
    let name = |field: &str, span| Ident::new(&format!("lion_{field}"), span);
    let names = FIELDS.map(|field| name(field, program.span));
    let mut uses = TokenStream::new();
    for (index, group) in needs.chunks(GROUP).enumerate() {
        let _ = write!(items, "struct Lion{index} {{");
        let mut reads = Vec::new();
        for (need, field) in group.iter().zip(FIELDS) {
            let note =
                warnings::note(program, &need.report) + ", and #[strict] on the rule tells more";
            let _ = write!(
                items,
                "#[deprecated(since = \"TBD\", note = {note:?})] {field}: (),"
            );
            let span = program.span_of(need.report.span).resolved_at(program.span);
            let verdict = name(field, span);
            let field = Ident::new(field, span);
            reads.push(quote_spanned!(span=> #verdict.#field));
        }
        items.push('}');
        let verdicts = parsed(&format!("verdicts::<{{ UNMET[{index}] }}, Lion{index}>()"));
        let names = &names[..group.len()];
        uses.extend(quote!({ let (#(#names,)* ..) = #verdicts; let _ = (#(#reads,)*); }));
    }
    let items = parsed(&items);
    quote!(#items fn _warnings() { #uses })
}

/// The text of a `checking::Plan`, with just the routes that its demands use.
struct Tables<'p> {
    plan: &'p Plan,
    /// The indexes of the plan's roots that are used.
    roots: Vec<usize>,
    /// The index of the step for each route that is used.
    steps: BTreeMap<RouteId, usize>,
    kinds: Vec<Kinds>,
    step_text: String,
    demand_text: String,
    excuse_text: String,
}

impl<'p> Tables<'p> {
    fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            roots: Vec::new(),
            steps: BTreeMap::new(),
            kinds: Vec::new(),
            step_text: String::new(),
            demand_text: String::new(),
            excuse_text: String::new(),
        }
    }

    fn step(&mut self, id: RouteId) -> usize {
        if let Some(known) = self.steps.get(&id) {
            return *known;
        }
        let route = &self.plan.routes[id.0];
        let text = match &route.from {
            None => {
                self.roots.push(route.root);
                format!("Root({}),", self.roots.len() - 1)
            }
            Some((from, Turn::Key(key))) => {
                format!("Key({}, {}),", self.step(*from), word(key.word()))
            }
            Some((from, Turn::Item)) => format!("Item({}),", self.step(*from)),
            Some((from, Turn::Narrowed(tag, Texts { hashes, is_among }))) => {
                format!(
                    "Narrowed({}, {tag}, &{hashes:?}, {is_among}),",
                    self.step(*from)
                )
            }
        };
        self.step_text += &text;
        self.steps.insert(id, self.steps.len());
        self.steps.len() - 1
    }

    /// The name of a constant with these types.
    fn kinds(&mut self, kinds: Kinds) -> String {
        if !self.kinds.contains(&kinds) {
            self.kinds.push(kinds);
        }
        format!(
            "KINDS_{}",
            self.kinds.iter().take_while(|own| **own != kinds).count()
        )
    }

    fn add(&mut self, index: usize, need: &Need) {
        let demand = self.demand(need.route, need.test, &need.words);
        let _ = write!(self.demand_text, "{demand},");
        for Excuse { route, test, words } in &need.excuses {
            let excuse = self.demand(*route, *test, words);
            let _ = write!(self.excuse_text, "({index}, {excuse}),");
        }
    }

    fn demand(&mut self, route: RouteId, test: Test, words: &[OwnedWord]) -> String {
        let step = self.step(route);
        let test = match test {
            Test::Exists => "Exists".into(),
            Test::IsDescribed => "IsDescribed".into(),
            Test::IsAlwaysThere => "IsAlwaysThere".into(),
            Test::AdmitsWord => "AdmitsWord".into(),
            Test::HasVariant => "HasVariant".into(),
            Test::IsCovered => "IsCovered".into(),
            Test::IsAmong => "IsAmong".into(),
            Test::IsComplete => "IsComplete".into(),
            Test::Serves(wanted, possible) => {
                format!("Serves({}, {})", self.kinds(wanted), self.kinds(possible))
            }
            Test::IsNever(kinds) => format!("IsNever({})", self.kinds(kinds)),
            Test::Admits(kinds) => format!("Admits({})", self.kinds(kinds)),
            Test::Meets(other) => format!("Meets({})", self.step(RouteId(other))),
            Test::Keeps(other) => format!("Keeps({})", self.step(RouteId(other))),
            Test::Takes(other) => format!("Takes({})", self.step(RouteId(other))),
            Test::TakesMissing(other, kinds) => format!(
                "TakesMissing({}, {})",
                self.step(RouteId(other)),
                self.kinds(kinds)
            ),
        };
        format!("Demand({step}, {test}, {})", list(words))
    }

    fn finish(&self) -> String {
        let mut text = String::new();
        for (index, kinds) in self.kinds.iter().enumerate() {
            let _ = write!(text, "const KINDS_{index}: Kinds = Kinds::NONE");
            for (_, name) in KINDS.iter().filter(|(kind, _)| kinds.overlaps(*kind)) {
                let _ = write!(text, ".or(Kinds::{name})");
            }
            text.push(';');
        }
        let Self {
            step_text,
            demand_text,
            excuse_text,
            ..
        } = self;
        text + &format!(
            "const PLAN: Plan = Plan {{ roots: LION_ROOTS, steps: &[{step_text}], demands: &[{demand_text}], excuses: &[{excuse_text}] }};"
        )
    }
}

fn list(words: &[OwnedWord]) -> String {
    let words: Vec<String> = words.iter().map(|own| word(own.word())).collect();
    format!("&[{}]", words.join(", "))
}

fn word(Word(text, hash): Word<'_>) -> String {
    format!("Word({text:?}, {hash})")
}
