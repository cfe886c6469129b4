//! Lists the relaxed states, by running the stages on states that lack some words.
//!
//! A condition on a forgotten value is left out, and a term of the score that reads one counts with its least.

use alloc::{vec, vec::Vec};

use super::NANOSECONDS_OF_NEW_ARC;
use super::outline::{Known, Outline};
use super::paths::{Arc, Layer, Paths};
use crate::bound::Context;
use crate::graph::{Interner, Interval};
use crate::model::{Field, Layout, Model, Word, to_float};
use crate::problem::{Monitor, SpaceKind, Stopped};

const NO_ARC: u32 = u32::MAX;

/// The relaxed states of one layer.
pub(super) struct Keys {
    layout: Layout,
    /// The words of a state that they keep.
    words: Vec<usize>,
    states: Interner,
}

/// The arcs from one layer, with a cell for each state and item.
struct Step {
    keys: Keys,
    targets: Vec<u32>,
    costs: Vec<f64>,
    /// Whether nothing but the set is forgotten, up to the state after it.
    is_exact: bool,
}

pub(super) struct RelaxedStates {
    items: usize,
    steps: Vec<Step>,
}

impl Keys {
    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The number of the relaxed state of a state. `key` is room to work in.
    #[inline]
    pub fn find(&self, state: &[Word], key: &mut Vec<u64>) -> Option<usize> {
        key.clear();
        key.extend(self.words.iter().map(|&word| self.layout.decode(word, state) as u64));
        self.states.find(key)
    }
}

impl Step {
    /// Runs a stage on each relaxed state with each item. It also gives the new states.
    fn new(
        context: &Context<'_>,
        allowed: &[Interval],
        position: usize,
        known: &Known,
        keys: Keys,
    ) -> (Self, Keys) {
        let Context { model: model @ Model { formula, space, .. }, costs, sum } = context;
        let (stage, items) = (&model.stages[position], space.items);
        let mut new = Keys {
            layout: model.layouts[position + 1].clone(),
            words: known.words.clone(),
            states: Interner::default(),
        };
        let (mut targets, mut all_costs) =
            (vec![0; keys.len() * items], vec![0.0; keys.len() * items]);
        let terms: Vec<_> = sum.terms[position]
            .iter()
            .map(|&term| (term, stage.column_of(term.0).filter(|&it| known.columns[it])))
            .collect();
        let (mut columns, mut key, mut held) =
            (vec![0; stage.columns() * items], Vec::new(), Vec::new());
        columns[..items].iter_mut().zip(0..).for_each(|(own, item)| *own = item);
        for (number, (targets, own_costs)) in
            targets.chunks_mut(items).zip(all_costs.chunks_mut(items)).enumerate()
        {
            let mut open = 0..if space.kind == SpaceKind::Combinations {
                items + position + 1 - space.width
            } else {
                model.radices[position]
            };
            held.clear();
            for (&word, &value) in keys.words.iter().zip(keys.states.key(number)) {
                match keys.layout.fields[word] {
                    Field::Place => open.start = value as usize + 1,
                    _ => columns[word * items..][..items].fill(value as Word),
                }
                if let Field::Item(earlier) = keys.layout.fields[word] {
                    held.push((earlier, value as usize));
                }
            }
            model.run_stage(position, number > 0, &mut columns, items);
            let column = |at: usize| &columns[at * items..][..items];
            let mut keep = |is_kept: &dyn Fn(usize) -> bool| {
                (0..items).filter(|&item| !is_kept(item)).for_each(|item| targets[item] = NO_ARC)
            };
            keep(&|item| {
                open.contains(&item)
                    && (space.kind != SpaceKind::Permutations || held.iter().all(|it| it.1 != item))
            });
            for filter in &stage.filters {
                let node = &formula.nodes[filter.node];
                let earlier =
                    held.iter().find(|it| it.0 == node.axes.positions()[0]).map(|it| it.1);
                if let Some(earlier) = earlier.or((node.axes.positions().len() == 1).then_some(0)) {
                    keep(&|item| formula.words_of(node)[earlier * items + item] == filter.value);
                }
            }
            for &(node, at) in stage.checks.iter().filter(|it| known.columns[it.1]) {
                keep(&|item| allowed[node].contains(Interval::only(column(at)[item].into())));
            }
            for &(term @ (id, factor), at) in &terms {
                match at {
                    Some(at) => own_costs.iter_mut().zip(column(at)).for_each(|(cost, &it)| {
                        *cost += factor * to_float(formula.nodes[id].kind, it)
                    }),
                    None => costs.add_least(formula, &[term], own_costs),
                }
            }
            for (item, target) in targets.iter_mut().enumerate().filter(|it| *it.1 != NO_ARC) {
                key.clear();
                key.extend(new.words.iter().map(|&word| column(stage.outputs[word])[item] as u64));
                *target = new.states.intern(&key) as u32;
            }
        }
        (Self { keys, targets, costs: all_costs, is_exact: known.is_exact }, new)
    }
}

impl RelaxedStates {
    /// `allowed` has an interval for each integer.
    pub fn new(
        context: &Context<'_>,
        outline: &Outline,
        allowed: &[Interval],
        monitor: &mut Monitor<'_>,
    ) -> Result<Self, Stopped> {
        let mut keys = Keys {
            layout: context.model.layouts[0].clone(),
            words: Vec::new(),
            states: Interner::default(),
        };
        keys.states.intern(&[]);
        let mut steps = Vec::new();
        for (position, known) in outline.positions.iter().enumerate() {
            let (step, new) = Step::new(context, allowed, position, known, keys);
            monitor.spend(
                (NANOSECONDS_OF_NEW_ARC + context.model.stages[position].steps.len() as f64)
                    * step.targets.len() as f64,
            )?;
            steps.push(step);
            keys = new;
        }
        Ok(Self { items: context.model.space.items, steps })
    }

    /// The states before a position as the search looks them up, and the number there of each. That leaves the place
    /// of a combination out, which a count does not keep. The item says as much.
    pub fn keys(&self, position: usize) -> (Keys, Vec<usize>) {
        let Keys { layout, words, states } = &self.steps[position].keys;
        let skipped = usize::from(words.first() == Some(&0));
        let mut own = Keys {
            layout: layout.clone(),
            words: words[skipped..].to_vec(),
            states: Interner::default(),
        };
        let numbers = (0..states.len())
            .map(|number| own.states.intern(&states.key(number)[skipped..]))
            .collect();
        (own, numbers)
    }

    pub fn paths(&self) -> Paths {
        let layer = |step: &Step| {
            let mut layer = Layer::default();
            for (cell, (&to, &cost)) in step.targets.iter().zip(&step.costs).enumerate() {
                layer.arcs.extend((to != NO_ARC).then_some(Arc {
                    cost,
                    to,
                    item: (cell % self.items) as u32,
                    cell,
                }));
                layer
                    .ends
                    .extend((cell % self.items == self.items - 1).then_some(layer.arcs.len()));
            }
            layer
        };
        Paths::new(self.steps.iter().map(layer).collect())
    }

    /// Whether a permutation of interest may take the arcs of two cells, of which the first is at a position.
    ///
    /// No item comes twice. If the first of the best rows is wanted, it has no two neighbours whose exchange leads to
    /// the same state at less cost, or at the same cost in an earlier row.
    pub fn may_follow(&self, position: usize, [a, b]: [usize; 2], wants_first_best: bool) -> bool {
        let (first, second, [own, next]) = (
            &self.steps[position],
            &self.steps[position + 1],
            [a, b].map(|cell| cell % self.items),
        );
        let Keys { layout, words, states } = &first.keys;
        let is_held = |(&word, &value): (&usize, &u64)| {
            matches!(layout.fields[word], Field::Item(_)) && value == next as u64
        };
        if own == next || words.iter().zip(states.key(a / self.items)).any(is_held) {
            return false;
        }
        let c = a - own + next;
        if !wants_first_best || !second.is_exact || first.targets[c] == NO_ARC {
            return true;
        }
        let d = first.targets[c] as usize * self.items + own;
        let (cost, exchanged) =
            (first.costs[a] + second.costs[b], first.costs[c] + second.costs[d]);
        second.targets[d] != second.targets[b] || (cost, own) < (exchanged, next)
    }
}
