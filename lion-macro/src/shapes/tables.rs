//! The text of a `checking::Plan`.

use std::fmt::Write;

use lion_runtime::support::checking::{Kinds, Test, Word};
use lion_shapes::{Need, OwnedWord, Plan, QuickMap, QuickSet, RouteId, Texts, Turn};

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

type CheckCode<'p> = (Test, &'p [OwnedWord]);

/// The different demands of a plan, with just the routes that they use.
pub(super) struct DemandTables<'p> {
    plan: &'p Plan,
    pub(super) needs: Vec<&'p Need>,
    /// Each is after the one that it goes on from, and the keys of one are in the order of their hashes.
    pub(super) routes: Vec<RouteId>,
    /// For each route of the plan that is used, its index in `routes`.
    indexes: Vec<usize>,
    checks: Vec<CheckCode<'p>>,
    check_indexes: QuickMap<CheckCode<'p>, usize>,
    /// The index of the check of each need.
    own_checks: Vec<usize>,
}

impl<'p> DemandTables<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        let routes = used_routes(plan);
        let mut indexes = vec![0; plan.routes.len()];
        for (index, route) in routes.iter().enumerate() {
            indexes[route.0] = index;
        }
        let mut tables = Self {
            plan,
            needs: Vec::new(),
            routes,
            indexes,
            checks: Vec::new(),
            check_indexes: QuickMap::default(),
            own_checks: Vec::new(),
        };
        // The same demand at a second place is shown once the first is mended.
        let mut seen = QuickSet::default();
        for need in &plan.needs {
            let check = tables.check((need.test, &need.words));
            if seen.insert((need.route, check, &need.excuses)) {
                tables.needs.push(need);
                tables.own_checks.push(check);
                for excuse in &need.excuses {
                    tables.check((excuse.test, &excuse.words));
                }
            }
        }
        tables
    }

    fn check(&mut self, check: CheckCode<'p>) -> usize {
        *self.check_indexes.entry(check).or_insert_with(|| {
            self.checks.push(check);
            self.checks.len() - 1
        })
    }

    /// The indexes of the plan's roots that are used.
    pub(super) fn roots(&self) -> impl Iterator<Item = usize> {
        let routes = self.routes.iter().map(|id| &self.plan.routes[id.0]);
        routes.map_while(|route| route.from.is_none().then_some(route.root))
    }

    pub(super) fn longest_route(&self) -> usize {
        let lengths = self.routes.iter().map(|id| self.plan.routes[id.0].length);
        lengths.max().unwrap_or(0)
    }

    /// The items that end in the constant `PLAN`.
    pub(super) fn text(&self) -> String {
        let mut kinds: Vec<Kinds> = Vec::new();
        let mut checks = String::new();
        for (test, words) in &self.checks {
            let test = self.test(*test, &mut kinds);
            let words: Vec<String> = words.iter().map(|own| word(own.word())).collect();
            let _ = write!(checks, "Check::new({test}, &[{}]),", words.join(", "));
        }
        // With a suffix, a number leaves rustc nothing to infer.
        let mut demands = String::new();
        let mut excuses = String::new();
        for (index, (need, check)) in self.needs.iter().zip(&self.own_checks).enumerate() {
            let data = self.indexes[need.route.0];
            let _ = write!(demands, "{data}usize, {check}usize,");
            for excuse in &need.excuses {
                let data = self.indexes[excuse.route.0];
                let check = self.check_indexes[&(excuse.test, &excuse.words[..])];
                let _ = write!(excuses, "[{index}, {data}, {check}],");
            }
        }
        let steps = self.steps();
        kinds_constants(&kinds)
            + &format!(
                "const PLAN: Plan = Plan {{ roots: LION_ROOTS, steps: &[{steps}], checks: &[{checks}], demands: &[{demands}], excuses: &[{excuses}] }};"
            )
    }

    fn steps(&self) -> String {
        let way = |id: &RouteId| self.plan.routes[id.0].from.as_ref();
        let key = |id: &RouteId| match way(id)? {
            (object, Turn::Key(key)) => Some((*object, key.word())),
            _ => None,
        };
        let are_siblings =
            |a: &RouteId, b: &RouteId| key(a).zip(key(b)).is_some_and(|(a, b)| a.0 == b.0);
        let mut text = String::new();
        for routes in self.routes.chunk_by(are_siblings) {
            let Some((from, turn)) = way(&routes[0]) else {
                let _ = write!(text, "Root({}),", self.indexes[routes[0].0]);
                continue;
            };
            let from = self.indexes[from.0];
            let _ = match turn {
                Turn::Key(_) => {
                    let mut hashes = String::new();
                    let mut texts = String::new();
                    for (_, Word(key, hash)) in routes.iter().filter_map(key) {
                        let _ = write!(hashes, "{hash}u64,");
                        let _ = write!(texts, "{key:?},");
                    }
                    write!(text, "Keys({from}, &[{hashes}], &[{texts}]),")
                }
                Turn::Item => write!(text, "Item({from}),"),
                Turn::Narrowed(tag, Texts { hashes, is_among }) => {
                    write!(text, "Narrowed({from}, {tag}, &{hashes:?}, {is_among}),")
                }
            };
        }
        text
    }

    /// `named` has the types that have a constant, and gets those that `test` adds.
    fn test(&self, test: Test, named: &mut Vec<Kinds>) -> String {
        let mut name = |kinds: Kinds| {
            let index = named.iter().take_while(|own| **own != kinds).count();
            if index == named.len() {
                named.push(kinds);
            }
            format!("KINDS_{index}")
        };
        match test {
            Test::Exists => "Exists".into(),
            Test::IsDescribed => "IsDescribed".into(),
            Test::IsAlwaysThere => "IsAlwaysThere".into(),
            Test::IsWhole => "IsWhole".into(),
            Test::AdmitsWord => "AdmitsWord".into(),
            Test::HasVariant => "HasVariant".into(),
            Test::IsCovered => "IsCovered".into(),
            Test::IsAmong => "IsAmong".into(),
            Test::IsComplete => "IsComplete".into(),
            Test::Serves(wanted, possible) => {
                format!("Serves({}, {})", name(wanted), name(possible))
            }
            Test::IsNever(kinds) => format!("IsNever({})", name(kinds)),
            Test::Admits(kinds) => format!("Admits({})", name(kinds)),
            Test::Meets(other) => format!("Meets({})", self.indexes[other]),
            Test::Keeps(other) => format!("Keeps({})", self.indexes[other]),
            Test::Takes(other) => format!("Takes({})", self.indexes[other]),
            Test::TakesMissing(other, kinds) => {
                format!("TakesMissing({}, {})", self.indexes[other], name(kinds))
            }
        }
    }
}

/// In the order of [`DemandTables::routes`], which has the roots first.
fn used_routes(plan: &Plan) -> Vec<RouteId> {
    let mut is_used = vec![false; plan.routes.len()];
    for need in &plan.needs {
        let excuses = need
            .excuses
            .iter()
            .map(|excuse| (excuse.route, excuse.test));
        for (route, test) in excuses.chain([(need.route, need.test)]) {
            is_used[route.0] = true;
            if let Some(other) = test.other() {
                is_used[other] = true;
            }
        }
    }
    let mut ways: Vec<(Option<RouteId>, Option<u64>, RouteId)> = Vec::new();
    for (index, route) in plan.routes.iter().enumerate().rev() {
        if !is_used[index] {
            continue;
        }
        let from = route.from.as_ref().map(|(from, _)| *from);
        let hash = match &route.from {
            Some((_, Turn::Key(key))) => Some(key.word().1),
            _ => None,
        };
        if let Some(from) = from {
            is_used[from.0] = true;
        }
        ways.push((from, hash, RouteId(index)));
    }
    ways.sort_unstable();
    ways.into_iter().map(|(.., route)| route).collect()
}

fn kinds_constants(named: &[Kinds]) -> String {
    let mut text = String::new();
    for (index, kinds) in named.iter().enumerate() {
        let _ = write!(text, "const KINDS_{index}: Kinds = Kinds::NONE");
        for (_, name) in KINDS.iter().filter(|(kind, _)| kinds.overlaps(*kind)) {
            let _ = write!(text, ".or(Kinds::{name})");
        }
        text.push(';');
    }
    text
}

fn word(Word(text, hash): Word<'_>) -> String {
    format!("Word({text:?}, {hash})")
}
