//! Ordering definitions that may refer to each other, for `letrec` and for a program's top level.
//!
//! Making a function has no effect, so it can wait until a statement first needs it. By then most
//! of what it refers to is defined, and needs no cell or slot. What is not is *early*.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::{Expr, Statement, Var};
use lion_core::limits::stack;

/// One statement.
pub(crate) struct Item<K> {
    /// The name that it defines. No two items define the same.
    pub(crate) defines: Option<K>,
    /// Whether it only makes a function, under a name that is never assigned.
    pub(crate) is_function: bool,
    /// The names that it mentions.
    pub(crate) uses: Vec<K>,
}

/// What to do next, by the indexes of items.
pub(crate) enum Scheduled {
    Run(usize),
    /// Makes functions, which are recursive or not.
    Functions(Vec<usize>, bool),
}

/// The steps, and the names that may be read before they are defined. The last item must be the
/// result, which defines nothing.
pub(crate) fn schedule<K: Clone + Eq + Hash>(items: &[Item<K>]) -> (Vec<Scheduled>, HashSet<K>) {
    let definitions = items
        .iter()
        .enumerate()
        .filter_map(|(index, item)| Some((item.defines.as_ref()?, index)))
        .collect();
    let states = vec![ItemState::Undefined; items.len()];
    let mut plan = Scheduler {
        items,
        definitions,
        states,
        open: Vec::new(),
        steps: Vec::new(),
        early: HashSet::new(),
    };
    let last = items.len().saturating_sub(1);
    for (index, item) in items.iter().enumerate() {
        if item.is_function
            && !item
                .defines
                .as_ref()
                .is_some_and(|name| plan.early.contains(name))
        {
            plan.states[index] = ItemState::Waiting;
            continue;
        }
        if index == last {
            // They are still checked for mistakes, and here all that they use is defined.
            (0..last).for_each(|unused| _ = plan.need(unused));
        }
        plan.need_all(index);
        plan.states[index] = ItemState::Done;
        plan.steps.push(Scheduled::Run(index));
    }
    (plan.steps, plan.early)
}

/// The statements for `steps`, given each item's variable and value.
pub(crate) fn arrange(
    steps: Vec<Scheduled>,
    mut items: Vec<(Option<Var>, Expr)>,
) -> Vec<Statement> {
    let mut take = |index: usize| (items[index].0, items[index].1.take());
    let statement = |step| match step {
        Scheduled::Run(index) => match take(index) {
            (Some(var), value) => Statement::Let(var, value),
            (None, value) => Statement::Do(value),
        },
        Scheduled::Functions(members, is_recursive) => {
            let members = members
                .into_iter()
                .map(&mut take)
                .filter_map(|(var, value)| Some((var?, value.into_lambda().ok()?)));
            Statement::functions(members.collect(), is_recursive)
        }
    };
    steps.into_iter().map(statement).collect()
}

#[derive(Clone, Copy)]
enum ItemState {
    Undefined,
    Waiting,
    /// At this place in [`Scheduler::open`].
    Open(usize),
    Done,
}

struct Scheduler<'a, K> {
    items: &'a [Item<K>],
    definitions: HashMap<&'a K, usize>,
    states: Vec<ItemState>,
    /// Functions whose group is not complete: the stack of Tarjan's algorithm.
    open: Vec<usize>,
    steps: Vec<Scheduled>,
    early: HashSet<K>,
}

impl<K: Clone + Eq + Hash> Scheduler<'_, K> {
    /// Gives the lowest place in `open` that the item reaches.
    fn need_all(&mut self, index: usize) -> usize {
        let mut lowest = usize::MAX;
        for name in &self.items[index].uses {
            if let Some(&definition) = self.definitions.get(name) {
                lowest = lowest.min(stack::guard(|| self.need(definition)));
            }
        }
        lowest
    }

    fn need(&mut self, index: usize) -> usize {
        match self.states[index] {
            ItemState::Undefined => self.early.extend(self.items[index].defines.clone()),
            ItemState::Open(place) => return place,
            ItemState::Done => {}
            ItemState::Waiting => {
                let place = self.open.len();
                self.open.push(index);
                self.states[index] = ItemState::Open(place);
                let lowest = self.need_all(index);
                if lowest < place {
                    return lowest;
                }
                let group = self.open.split_off(place);
                group
                    .iter()
                    .for_each(|member| self.states[*member] = ItemState::Done);
                self.steps
                    .push(Scheduled::Functions(group, lowest == place));
            }
        }
        usize::MAX
    }
}
