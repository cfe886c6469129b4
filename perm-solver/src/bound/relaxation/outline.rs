//! Decides which words the relaxed states keep, before any is listed.
//!
//! A column that reads a forgotten word is forgotten too. Of the other words a layer keeps those with the fewest values.

use alloc::{vec, vec::Vec};

use crate::bound::Context;
use crate::graph::{Interval, Kind, Op};
use crate::model::{Field, Formula, Word};
use crate::problem::{Key, SpaceKind};

/// The integers up to this are exact as `f64`s, and so are their sums.
const EXACT: f64 = (1u64 << 50) as f64;

/// What is known at one position.
pub(super) struct Known {
    /// For each column of the stage.
    pub columns: Vec<bool>,
    /// The words of the new state that are kept. The place comes first.
    pub words: Vec<usize>,
    /// Whether nothing but the set is forgotten up to here, and all costs are exact.
    pub is_exact: bool,
}

pub(super) struct Outline {
    pub positions: Vec<Known>,
    /// There are no more arcs than this.
    pub arcs: f64,
    /// The number of terms and conditions that are known.
    pub knowledge: usize,
}

/// What all outlines for one limit share.
pub(super) struct Survey {
    /// For each integer, an interval that it lies in if its row is of interest.
    pub allowed: Vec<Interval>,
    /// For each node, whether a term of the score or a condition reads it.
    is_useful: Vec<bool>,
}

/// Narrows the intervals of sums of different items' weights, such as a clock, to what so many items can add up to.
fn narrow_sums(formula: &Formula, intervals: &mut [Interval]) {
    /// The number of positions that a node adds up, the last of those, and each item's least and greatest weights.
    type Weighted = (usize, usize, Vec<[Word; 2]>);
    let mut sums: Vec<Option<Weighted>> = vec![None; formula.nodes.len()];
    for (id, node) in formula
        .nodes
        .iter()
        .enumerate()
        .filter(|it| it.1.kind == Kind::Integer && it.1.magnitude < EXACT)
    {
        if node.axes.positions().len() == 1 {
            sums[id] =
                Some((1, node.depth, formula.words_of(node).iter().map(|&it| [it; 2]).collect()));
        } else if let Some([a, b, _]) =
            node.operation.filter(|it| it.op == Op::Add).map(|it| it.operands)
            && let (earlier, later) = formula.split_sum(a, b)
            && let (Some((count, before, old)), Some((1, depth, new))) =
                (&sums[earlier], &sums[later])
            && before < depth
        {
            let weights: Vec<[Word; 2]> =
                old.iter().zip(new).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).collect();
            let [mut lows, mut highs] =
                [0, 1].map(|end| weights.iter().map(|it| it[end]).collect::<Vec<_>>());
            lows.sort_unstable();
            highs.sort_unstable();
            let [low, high] = [&lows[..=*count], &highs[highs.len() - count - 1..]]
                .map(|it| it.iter().sum::<Word>().into());
            intervals[id] = Interval::new(intervals[id].low.max(low), intervals[id].high.min(high));
            sums[id] = Some((count + 1, *depth, weights));
        }
    }
}

impl Survey {
    pub fn new(Context { model, sum, .. }: &Context<'_>, limit: Key) -> Self {
        let formula = &model.formula;
        let (mut allowed, mut is_useful) =
            (formula.allowed_intervals(limit), vec![false; formula.nodes.len()]);
        if model.space.kind != SpaceKind::Tuples {
            narrow_sums(formula, &mut allowed);
        }
        let roots = sum
            .terms
            .iter()
            .flatten()
            .map(|it| it.0)
            .chain(formula.all_conditions().map(|it| it.node));
        roots.for_each(|id| is_useful[id] = true);
        for (id, node) in formula.nodes.iter().enumerate().rev() {
            node.operation
                .iter()
                .flat_map(|it| it.operands)
                .for_each(|operand| is_useful[operand] |= is_useful[id]);
        }
        Self { allowed, is_useful }
    }

    /// The outline in which the words of a layer have at most so many values together.
    pub fn outline(&self, Context { model, sum, .. }: &Context<'_>, most_states: f64) -> Outline {
        let (formula, space) = (&model.formula, model.space);
        let mut outline = Outline { positions: Vec::new(), arcs: 0.0, knowledge: 0 };
        let mut is_exact = model.domains.is_none()
            && formula.nodes[formula.score].kind == Kind::Integer
            && sum.magnitude < EXACT;
        let mut states = 1.0;
        for (position, (stage, new)) in model.stages.iter().zip(&model.layouts[1..]).enumerate() {
            let kept = outline.positions.last().map_or(&[][..], |last| &last.words);
            let mut columns: Vec<bool> =
                (0..stage.old_len).map(|word| word == 0 || kept.contains(&word)).collect();
            stage
                .steps
                .iter()
                .for_each(|step| columns.push(step.inputs.iter().all(|&column| columns[column])));
            let is_known = |id: usize| stage.column_of(id).is_some_and(|column| columns[column]);
            let known_terms = sum.terms[position].iter().filter(|it| is_known(it.0)).count();
            is_exact &= known_terms == sum.terms[position].len();
            outline.knowledge += known_terms
                + formula.conditions[position + 1].iter().filter(|it| is_known(it.node)).count();
            let values = |(word, &field): (usize, &Field)| match field {
                Field::Place if space.kind == SpaceKind::Combinations => Some((0, word)),
                // Of two items the older is forgotten first.
                Field::Item(own) => Some(((space.items + position - own) as Key, word)),
                Field::Value(id)
                    if self.is_useful[id] && formula.nodes[id].kind != Kind::Integer =>
                {
                    Some((Key::MAX, word))
                }
                Field::Value(id) if self.is_useful[id] => {
                    Some(((self.allowed[id].high - self.allowed[id].low).max(0) + 1, word))
                }
                _ => None,
            };
            let mut wanted: Vec<(Key, usize)> =
                new.fields.iter().enumerate().filter_map(values).collect();
            wanted.retain(|_| position + 1 < space.width);
            wanted.sort_unstable();
            let (mut words, mut product) = (Vec::new(), 1.0);
            for &(values, word) in wanted.iter().filter(|it| columns[stage.outputs[it.1]]) {
                // The place of a combination follows from its last item.
                let is_implied = new.fields[word] == Field::Item(position)
                    && space.kind == SpaceKind::Combinations;
                let factor = if word == 0 {
                    model.branches(position) as f64
                } else if is_implied {
                    1.0
                } else {
                    values as f64
                };
                if word == 0 || product * factor <= most_states {
                    words.push(word);
                    product *= factor;
                }
            }
            is_exact &= words.len() == wanted.len();
            outline.arcs += states * space.items as f64;
            states = product.min(states * model.radices[position] as f64);
            outline.positions.push(Known { columns, words, is_exact });
        }
        outline
    }
}
