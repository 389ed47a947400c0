//! What a program demands of its data, whatever that turns out to be.

use crate::schema::Uses;
use crate::{QuickMap, Texts};
use lion_check::{Lint, World};
use lion_core::shape::{Found, Test, Word};
use lion_core::value::Text;
use lion_front::lower::Lowered;
use lion_front::syntax::{Report, Span};

/// Data further from its root than this is not followed.
const MAX_TURNS: usize = 12;
/// Demands on narrowed routes may all be repeats, so no tag is followed once there are this many.
const MAX_NARROWED: usize = 500;
/// A name or a key in a message is cut after this many letters.
const MAX_KEY_LETTERS: usize = 40;

/// Where data enters or leaves a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Root {
    /// The argument at this index of the function that the program ends in.
    Argument(usize),
    /// The global of this name.
    Global(Text),
    /// The host function of this name. Its keys are its parameters, and its item is its result.
    Native(Text),
    /// What the program gives.
    Result,
}

/// An index into [`Plan::routes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RouteId(pub usize);

/// The way from a root to some data, such as `order.items[].price`.
pub struct Route {
    /// The index of its root.
    pub root: usize,
    /// The route that it goes on from, and how. A root has none.
    pub from: Option<(RouteId, Turn)>,
    /// The route to the same data without any [`Turn::Narrowed`].
    plain: RouteId,
    /// How many turns it takes into the data.
    pub length: usize,
    /// How messages show it.
    pub label: String,
}

/// One step into some data.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Turn {
    /// To what is under a key.
    Key(OwnedWord),
    /// To any item, or to what is under a computed key.
    Item,
    /// To the same data, where the key with this hash holds one of these texts.
    Narrowed(u64, Texts),
}

impl Turn {
    /// What it leads to from `start`.
    pub fn after<'a>(&'a self, start: &Found<'a>) -> Found<'a> {
        match self {
            Self::Key(key) => start.under(&key.word()),
            Self::Item => start.item(),
            Self::Narrowed(tag, texts) => start.narrowed(*tag, &texts.hashes, texts.is_among),
        }
    }
}

/// A [`Word`] that owns its text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OwnedWord(Text, u64);

impl OwnedWord {
    pub(crate) fn new(text: &str) -> Self {
        Word::new(text).into()
    }

    /// The word.
    pub fn word(&self) -> Word<'_> {
        Word(&self.0, self.1)
    }
}

impl From<Word<'_>> for OwnedWord {
    fn from(Word(text, hash): Word<'_>) -> Self {
        Self(Text::new(text), hash)
    }
}

/// A demand, and the warning to give if it is not met.
pub struct Need {
    /// The data that it is about.
    pub route: RouteId,
    /// What must hold. A step in it is the index of a route.
    pub test: Test,
    /// The words that the test uses.
    pub words: Vec<OwnedWord>,
    /// If one of these holds, the test need not.
    pub excuses: Vec<Excuse>,
    /// The warning. Its help is the fix that does not depend on the data's shape.
    pub report: Report,
}

/// A test of some data that is as good as that of its [`Need`].
#[derive(Clone, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Excuse {
    pub route: RouteId,
    pub test: Test,
    pub words: Vec<OwnedWord>,
}

/// What a program demands of the data at its roots.
#[derive(Default)]
pub struct Plan {
    /// The routes, each after the one that it goes on from. The first are the roots, in order.
    pub routes: Vec<Route>,
    /// The demands, in written order.
    pub needs: Vec<Need>,
    /// The decision tables that are looked up, by their place.
    pub(crate) tables: QuickMap<Span, Uses>,
    turns: QuickMap<(RouteId, Turn), RouteId>,
    /// How many routes are not plain.
    narrowed: usize,
}

impl Plan {
    /// Follows the data at `roots` through `program`.
    ///
    /// Some of the checker's `reports` are only right for data of no known shape. Those that are
    /// about the data at `roots` are taken out, and become demands.
    pub fn of(program: &Lowered, world: &World, roots: &[Root], reports: &mut Vec<Report>) -> Self {
        if roots.is_empty() {
            return Self::default();
        }
        // A part with a mistake may hold the very guard that a warning would ask for.
        if program.reports.iter().any(Report::is_error) {
            // Only the walk could tell which gaps the data can reach.
            reports.retain(|report| report.lint != Some(Lint::TableGap));
            return Self::default();
        }
        let resolved = lion_check::with_short_names_resolved(program, world);
        let mut plan =
            crate::flow::follow(resolved.as_ref().unwrap_or(program), world, roots, reports);
        // One number compares many times faster than a span does in an unoptimised macro.
        plan.needs.sort_by_cached_key(|need| {
            let Span { file, start, end } = need.report.span;
            (file as u128) << 64 | (start as u128) << 32 | end as u128
        });
        plan
    }

    pub(crate) fn add_root(&mut self, name: &str) {
        self.routes.push(Route {
            root: self.routes.len(),
            from: None,
            plain: RouteId(self.routes.len()),
            length: 0,
            label: shortened(name),
        });
    }

    /// The route that goes on from `from`, unless it would be too long.
    pub(crate) fn turn(&mut self, from: RouteId, turn: Turn) -> Option<RouteId> {
        self.labelled_turn(from, turn, &|start, turn| match turn {
            Turn::Item => format!("{start}[]"),
            Turn::Key(key) => format!("{start}.{}", shortened(&key.0)),
            Turn::Narrowed(..) => start.into(),
        })
    }

    /// `from` where the key `tag` holds one of the `texts`, or else just `from`.
    pub(crate) fn narrowed(&mut self, from: RouteId, tag: u64, texts: Texts) -> RouteId {
        let turn = Turn::Narrowed(tag, texts);
        let route = if self.narrowed < MAX_NARROWED {
            self.turn(from, turn)
        } else {
            self.turns.get(&(from, turn)).copied()
        };
        route.unwrap_or(from)
    }

    pub(crate) fn plain(&self, route: RouteId) -> RouteId {
        self.routes[route.0].plain
    }

    /// Like `turn`, with a label made from that of `from`.
    pub(crate) fn labelled_turn(
        &mut self,
        from: RouteId,
        turn: Turn,
        label: &dyn Fn(&str, &Turn) -> String,
    ) -> Option<RouteId> {
        if self.routes[from.0].length == MAX_TURNS {
            return None;
        }
        let way = (from, turn);
        if let Some(known) = self.turns.get(&way) {
            return Some(*known);
        }
        let is_inward = !matches!(way.1, Turn::Narrowed(..));
        let plain = match self.plain(from) {
            plain if !is_inward => Some(plain),
            plain if plain == from => None,
            plain => Some(self.labelled_turn(plain, way.1.clone(), label)?),
        };
        self.narrowed += usize::from(plain.is_some());
        let start = &self.routes[from.0];
        let id = RouteId(self.routes.len());
        self.routes.push(Route {
            root: start.root,
            plain: plain.unwrap_or(id),
            length: start.length + usize::from(is_inward),
            label: label(&start.label, &way.1),
            from: Some(way.clone()),
        });
        self.turns.insert(way, id);
        Some(id)
    }

    pub(crate) fn label(&self, route: RouteId) -> &str {
        &self.routes[route.0].label
    }

    pub(crate) fn parent(&self, route: RouteId) -> Option<RouteId> {
        Some(self.routes[route.0].from.as_ref()?.0)
    }
}

fn shortened(name: &str) -> String {
    let start: String = name.chars().take(MAX_KEY_LETTERS).collect();
    start.escape_debug().to_string()
}

impl Need {
    pub(crate) fn new(
        route: RouteId,
        test: Test,
        lint: Lint,
        span: Span,
        message: String,
        fix: &str,
    ) -> Self {
        Self {
            route,
            test,
            words: Vec::new(),
            excuses: Vec::new(),
            report: Report::warning(span, message).lint(lint).help(fix),
        }
    }

    pub(crate) fn with_words(self, words: Vec<OwnedWord>) -> Self {
        Self { words, ..self }
    }

    /// The other data that it is about, if any.
    pub fn other(&self) -> Option<RouteId> {
        self.test.other().map(RouteId)
    }
}
