//! About how many states a search would have, and how long it would take.

use alloc::vec::Vec;

use super::pass::{Breadth, Pass};
use super::plan::Plan;
use crate::graph::{Interval, Kind};
use crate::model::{Field, Layout, Model};
use crate::problem::{Deadline, Key, Monitor, SpaceKind};
use crate::scope::Scope;
use crate::store::{Backtracking, Layer};
use crate::tally::Tally;

/// The number of prefixes that a probe follows.
const PROBE_WIDTH: usize = 48;

/// About so many states with one key are left, for each value beyond the first that they are
/// compared in, and for a first one that is not strict.
const STATES_IN_FRONT: f64 = 3.0;

/// Values that pull opposite ways may make a search so many times slower than estimated, as in a flow shop.
const GROWTH_OF_FRONTS: f64 = 100.0;

/// So many sample rows must agree that a value depends only on the set of items.
const ROWS_TRIED: usize = 3;

/// That is not tested on longer rows, whose sets alone are too many.
const LONGEST_TRIED: usize = 64;

/// The estimate stops here, so that its sums stay finite.
const MOST_STATES: f64 = 1e290;

/// The cells of a larger layer are unlikely to fit in memory.
const MOST_CELLS: f64 = 3e7;

/// A probe ends after so many estimated nanoseconds. All prefixes then count as passing the later conditions.
const LONGEST_PROBE: f64 = 2e7;

#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    pub states: f64,
    pub nanoseconds: f64,
    /// The same without a dense store.
    pub hashed_nanoseconds: f64,
    /// What the largest layer takes.
    pub widest_bytes: f64,
    /// Whether merging, and not pruning, is what keeps the states few.
    pub merges: bool,
    /// Whether states are compared in several values. If those pull opposite ways, few states are
    /// dominated, and the time may be any multiple of the estimate.
    pub has_fronts: bool,
}

impl Estimate {
    /// A time that the search is unlikely to exceed by much.
    pub fn sure_nanoseconds(&self) -> f64 {
        self.nanoseconds * if self.has_fronts { GROWTH_OF_FRONTS } else { 1.0 }
    }

    /// Each layer has at most as many states as there are keys, and at most as many as there are
    /// prefixes that meet the conditions. Knuth's estimate of a tree's size gives the second. What a
    /// bound on the score saves cannot be told beforehand.
    pub fn of(plan: &Plan, scope: &Scope, samples: &[Vec<usize>], deadline: Deadline) -> Self {
        let model = &plan.model;
        let wanted = plan.tally.wanted_rows();
        let dense_time = |position: usize| plan.dense.as_ref()?.nanoseconds_at(position);
        let mut traffic = Vec::new();
        // Cells cost the same whether or not their states meet the conditions.
        if model.formula.all_conditions().next().is_some()
            && dense_time(model.space.width / 2).is_none()
        {
            let monitor = &mut Monitor::new(0);
            (monitor.most_work, monitor.deadline) = (LONGEST_PROBE, Some(deadline));
            let mut probe = Pass::new(
                plan,
                &[],
                scope,
                Tally::Rows(1),
                Breadth::Probe(PROBE_WIDTH),
                Key::MAX,
                monitor,
            );
            let is_whole = probe.run().is_ok();
            traffic = probe.traffic;
            traffic.truncate(
                traffic
                    .iter()
                    .filter(|it| it.states > 0)
                    .count()
                    .saturating_sub(usize::from(!is_whole)),
            );
        }
        let allowed = model.formula.allowed_intervals(Key::MAX);
        let mut estimate = Self::default();
        let fixed_by_set = model.fixed_by_set(samples);
        let mut states = 1.0;
        let mut places = 1.0;
        let mut fronts = 0;
        // Whether the layer at hand has about all the keys that it can have.
        let mut is_saturated = false;
        let space = model.space;
        for (position, stage) in model.stages.iter().enumerate() {
            let new = &model.layouts[position + 1];
            let spare = (space.items - space.width.min(space.items) + 1) as f64;
            let branches = match space.kind {
                SpaceKind::Permutations => (space.items - position) as f64,
                SpaceKind::Tuples => model.radices[position] as f64,
                SpaceKind::Combinations => (spare + position as f64) / (position + 1) as f64,
            };
            places = match space.kind {
                SpaceKind::Permutations if position >= model.read_len() => 1.0,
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
            let backtracks = plan.backtracking().is_some_and(|it| it.start <= position);
            let each = if backtracks {
                Backtracking::NANOSECONDS
            } else {
                stage.nanoseconds(stage.may_merge)
            };
            estimate.hashed_nanoseconds += states * tried * each;
            let in_cells = dense_time(position).filter(|_| is_saturated && states < MOST_CELLS);
            estimate.nanoseconds += states * in_cells.map_or(tried * each, |each| branches * each);
            let is_fixed = |word: usize| fixed_by_set.get(position).is_some_and(|own| own[word]);
            let is_compared = |&word: &usize| !is_fixed(word) && new.criterion(word).is_some();
            fronts +=
                usize::from(wanted > 0 && (0..new.fields.len()).filter(is_compared).count() > 1);
            let keys = places
                * model.values_in(new, position + 1, &allowed, &is_fixed)
                * wanted.max(1) as f64;
            states = (states * passed).min(MOST_STATES);
            is_saturated = stage.may_merge && keys < states && position + 1 < space.width;
            if is_saturated {
                estimate.merges = true;
                states = keys;
            }
            if position + 1 < space.width {
                estimate.states += states;
                estimate.widest_bytes = estimate
                    .widest_bytes
                    .max(states * Layer::bytes_of_state(new, plan.tally) as f64);
            }
        }
        // The first layers and the last are small, and often differ from the others.
        Self { has_fronts: fronts > 2.min(space.width / 3), ..estimate }
    }
}

impl Model {
    /// How many states with one place a layout allows.
    fn values_in(
        &self,
        layout: &Layout,
        depth: usize,
        allowed: &[Interval],
        is_fixed: &dyn Fn(usize) -> bool,
    ) -> f64 {
        let choices = |position: usize| match self.space.kind {
            SpaceKind::Permutations => depth as f64,
            SpaceKind::Combinations | SpaceKind::Tuples => self.radices[position] as f64,
        };
        let sources = self.domains.iter().flat_map(|it| it.sources(depth));
        let mut count: f64 =
            sources.filter(|&it| layout.word_of(Field::Item(it)).is_none()).map(choices).product();
        let mut has_strict = false;
        for (word, &field) in layout.fields.iter().enumerate() {
            let criterion = layout.criterion(word);
            count *= match (field, criterion) {
                (Field::Place | Field::Domain | Field::Excess(_), _) => 1.0,
                (Field::Item(position), _) => choices(position),
                (Field::Value(_), _) if is_fixed(word) => 1.0,
                (_, Some(it)) if it.is_strict() && !core::mem::replace(&mut has_strict, true) => {
                    1.0
                }
                (_, Some(_)) => STATES_IN_FRONT,
                (Field::Value(id), None) => {
                    let node = &self.formula.nodes[id];
                    let span =
                        (allowed[id].high.saturating_sub(allowed[id].low)).max(0) as f64 + 1.0;
                    let span = if node.kind == Kind::Integer { span } else { f64::MAX };
                    let cells = self.formula.words_of(node).len();
                    if cells == 0 { span } else { span.min(cells as f64) }
                }
            };
        }
        count
    }

    /// For each position and each field after it, whether that seems to follow from the set of items
    /// and from those that the state holds, as the clock of a schedule does. It may be empty.
    fn fixed_by_set(&self, samples: &[Vec<usize>]) -> Vec<Vec<bool>> {
        let width = self.space.width;
        if self.space.kind != SpaceKind::Permutations || width > LONGEST_TRIED {
            return Vec::new();
        }
        let mut rows: Vec<Vec<usize>> =
            samples.iter().rev().skip(1).take(ROWS_TRIED).cloned().collect();
        let tried = rows.len();
        // For each depth there follows a copy of each row, in which the items that the state forgets change places.
        let mut has_others = Vec::new();
        for (depth, layout) in self.layouts.iter().enumerate().skip(1) {
            let free: Vec<usize> =
                (0..depth).filter(|&at| layout.word_of(Field::Item(at)).is_none()).collect();
            has_others.push(free.len() > 1);
            for sample in 0..tried {
                let mut other = rows[sample].clone();
                for (&to, &from) in free.iter().zip(free.iter().cycle().skip(1)) {
                    other[to] = rows[sample][from];
                }
                rows.push(other);
            }
        }
        let mut is_fixed = Vec::new();
        self.keys_of(&rows, &mut |position, columns| {
            let agrees = |&column: &usize| {
                let values = &columns[column * rows.len()..];
                has_others[position] && values[..tried] == values[(position + 1) * tried..][..tried]
            };
            is_fixed.push(self.stages[position].outputs.iter().map(agrees).collect());
        });
        is_fixed
    }
}
