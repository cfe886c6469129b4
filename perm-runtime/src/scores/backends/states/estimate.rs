//! About how many states a search would have, and how long it would take.

use alloc::vec::Vec;

use super::backtracking;
use super::program::Program;
use super::search::{Breadth, Goal, Search, Settings};
use super::stage::{Field, Layout};
use crate::scores::graph::{Evaluator, Graph, Interval, Kind};
use crate::scores::problem::{Key, SpaceKind};

/// The number of prefixes that a probe follows.
const PROBE_WIDTH: usize = 48;

/// About so many states with one key are left, for each value beyond the first that they are
/// compared in, and for a first one that is not strict.
const STATES_IN_FRONT: f64 = 3.0;

/// So many sample rows must agree that a value depends only on the set of items.
const ROWS_TRIED: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) states: f64,
    pub(super) nanoseconds: f64,
    /// Whether merging, and not pruning, is what keeps the states few.
    pub(super) merges: bool,
    /// Whether states are compared in several values. If those pull opposite ways, few states are
    /// dominated, and the time may be any multiple of the estimate.
    pub(super) has_fronts: bool,
}

impl Program {
    /// Each layer has at most as many states as there are keys, and at most as many as there are
    /// prefixes that meet the conditions. Knuth's estimate of a tree's size gives the second. What a
    /// bound on the score saves cannot be told beforehand.
    pub(super) fn estimate(
        &self,
        graph: &Graph,
        samples: &[Vec<usize>],
        settings: Settings<'_>,
        wanted: usize,
    ) -> Estimate {
        let breadth = Breadth::Probe(PROBE_WIDTH);
        let probe = Settings { goal: Goal::Rows(1), breadth, backtracking: None, ..settings };
        let has_conditions = !self.formula.conditions.is_empty();
        let traffic = if has_conditions { Search::run(self, probe).traffic } else { Vec::new() };
        let allowed = self.formula.allowed_intervals(Key::MAX);
        let mut evaluator = Evaluator::new(graph, &self.formula.origins);
        let mut estimate =
            Estimate { states: 0.0, nanoseconds: 0.0, merges: false, has_fronts: false };
        let mut states = 1.0;
        let mut places = 1.0;
        let space = self.space;
        for (position, stage) in self.stages.iter().enumerate() {
            let spare = (space.items - space.width.min(space.items) + 1) as f64;
            let branches = match space.kind {
                SpaceKind::Permutations => (space.items - position) as f64,
                SpaceKind::Tuples => self.radices[position] as f64,
                SpaceKind::Combinations => (spare + position as f64) / (position + 1) as f64,
            };
            places = match space.kind {
                SpaceKind::Permutations => places * branches / (position + 1) as f64,
                SpaceKind::Tuples => 1.0,
                SpaceKind::Combinations => spare,
            };
            let (tried, passed) = match traffic.get(position).filter(|it| it.passed > 0) {
                Some(it) => {
                    (it.tried as f64 / it.states as f64, it.passed as f64 / it.states as f64)
                }
                None => (branches, branches),
            };
            // A merged combination may end in any item, and so has more ways on than most prefixes.
            let is_wide = space.kind == SpaceKind::Combinations && estimate.merges && wanted > 0;
            let tried = if is_wide { spare / 2.0 } else { tried };
            let backtracks = settings.backtracking.is_some_and(|it| it.start <= position);
            let each = match backtracks {
                true => backtracking::NANOSECONDS,
                false => stage.nanoseconds(stage.may_merge),
            };
            estimate.nanoseconds += states * tried * each;
            let is_fixed = self.fixed_by_set(graph, &mut evaluator, samples, position + 1);
            let is_compared =
                |&word: &usize| !is_fixed[word] && stage.new.criterion(word).is_some();
            estimate.has_fronts |=
                wanted > 0 && (0..is_fixed.len()).filter(is_compared).count() > 1;
            let keys = places
                * self.values_in(&stage.new, position + 1, &allowed, &is_fixed)
                * wanted.max(1) as f64;
            states *= passed;
            if stage.may_merge && keys < states && position + 1 < space.width {
                estimate.merges = true;
                states = keys;
            }
            estimate.states += if position + 1 < space.width { states } else { 0.0 };
        }
        estimate
    }

    /// How many states with one place a layout allows.
    fn values_in(
        &self,
        layout: &Layout,
        depth: usize,
        allowed: &[Interval],
        is_fixed: &[bool],
    ) -> f64 {
        let mut count = 1.0;
        let mut has_strict = false;
        for (word, &field) in layout.fields.iter().enumerate() {
            let criterion = layout.criterion(word);
            count *= match (field, criterion) {
                (Field::Place | Field::Excess(_), _) => 1.0,
                (Field::Item(_), _) if self.space.kind == SpaceKind::Permutations => depth as f64,
                (Field::Item(position), _) => self.radices[position] as f64,
                (Field::Value(_), _) if is_fixed[word] => 1.0,
                (_, Some(it)) if it.is_strict() && !core::mem::replace(&mut has_strict, true) => {
                    1.0
                }
                (_, Some(_)) => STATES_IN_FRONT,
                (Field::Value(id), None) => {
                    let node = &self.formula.nodes[id];
                    let span =
                        (allowed[id].high.saturating_sub(allowed[id].low)).max(0) as f64 + 1.0;
                    let span = if node.kind == Kind::Integer { span } else { f64::MAX };
                    if node.cells.is_empty() { span } else { span.min(node.cells.len() as f64) }
                }
            };
        }
        count
    }

    /// For each field after so many items, whether it seems to follow from the set of those and
    /// from the items that the state holds, as the clock of a schedule does.
    fn fixed_by_set(
        &self,
        graph: &Graph,
        evaluator: &mut Evaluator,
        samples: &[Vec<usize>],
        depth: usize,
    ) -> Vec<bool> {
        let fields = &self.stages[depth - 1].new.fields;
        let free: Vec<usize> =
            (0..depth).filter(|&at| !fields.contains(&Field::Item(at))).collect();
        let is_set = self.space.kind == SpaceKind::Permutations && free.len() > 1;
        let mut is_fixed = alloc::vec![is_set; fields.len()];
        for row in samples.iter().rev().skip(1).take(if is_set { ROWS_TRIED } else { 0 }) {
            let mut other = row.clone();
            free.iter()
                .zip(free.iter().cycle().skip(1))
                .for_each(|(&to, &from)| other[to] = row[from]);
            let before = evaluator.run(graph, row).to_vec();
            let after = evaluator.run(graph, &other);
            for (is_fixed, field) in is_fixed.iter_mut().zip(fields) {
                if let Field::Value(id) = *field {
                    *is_fixed &=
                        before[self.formula.origins[id]] == after[self.formula.origins[id]];
                }
            }
        }
        is_fixed
    }
}
