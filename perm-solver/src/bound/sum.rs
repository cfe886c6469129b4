//! Takes a value apart as a sum: the parts that a prefix has decided, and the terms that are still to come.

use alloc::{vec, vec::Vec};

use super::item_costs::ItemCosts;
use crate::graph::{Kind, NodeId, Op};
use crate::model::{Batch, Field, Formula, Model, to_float};

/// A bound is lowered by this share of all that it adds up. Thousands of additions of `f64`s round by less.
pub(super) const SLACK: f64 = 1e-12;

/// A node, and the factor that it is added with.
pub(super) type Term = (NodeId, f64);

/// A sum that is at most some value, in every row that is kept.
#[derive(Clone, Default)]
pub(super) struct Expansion {
    /// Those that an earlier position decides.
    pub parts: Vec<Term>,
    pub terms: Vec<Term>,
}

/// The parts of a sum that a prefix has decided, as columns of its last stage.
#[derive(Clone, Default)]
pub(super) struct Cut(Vec<(usize, Kind, f64)>);

pub(super) struct Sum {
    /// For each position, the terms that end there. Constants count as ending at some position.
    pub terms: Vec<Vec<Term>>,
    /// For each position, the least that those add for each item.
    pub least: Vec<Vec<f64>>,
    /// For each position, what the terms up to it add up to. The last position has none.
    pub cuts: Vec<Option<Cut>>,
    /// For each position, the parts that the terms before it add up to.
    pub parts: Vec<Vec<Term>>,
    /// No sum of some of its terms is larger than this.
    pub magnitude: f64,
}

/// Writes the parts of a sum that have some depth in terms of earlier ones. If `branches`, the greater of two values
/// gives one sum for each, unless there are other parts. Otherwise it is a term.
pub(super) fn expand(
    formula: &Formula,
    depth: usize,
    parts: &[Term],
    branches: bool,
) -> Vec<Expansion> {
    // A sum that is shared may be a term many times over, which is not worth following.
    let mut steps_left = 4 * formula.nodes_at(depth..depth + 1).len();
    let (mut open, mut done) = (vec![(Expansion::default(), parts.to_vec())], Vec::new());
    while let Some((mut own, mut pending)) = open.pop() {
        while let Some(term @ (id, factor)) = pending.pop() {
            let node = &formula.nodes[id];
            let operation = node.operation.filter(|_| node.depth == depth && steps_left > 0);
            let Some((op, [a, b, _])) = operation.map(|it| (it.op, it.operands)) else {
                if (1..depth).contains(&node.depth) {
                    own.parts.push(term)
                } else {
                    own.terms.push(term)
                }
                continue;
            };
            steps_left -= 1;
            let constant = |id: NodeId| {
                Some(&formula.nodes[id]).filter(|it| it.depth == 0 && it.kind == Kind::Integer)
            };
            let scale = |id: NodeId| {
                constant(id).map(|it| it.interval).filter(|it| it.low == it.high && it.low != 0)
            };
            let is_alone = || {
                branches
                    && own.parts.is_empty()
                    && pending.iter().all(|it| formula.nodes[it.0].operation.is_none())
            };
            match (op, scale(a), scale(b)) {
                _ if [id, a, b].iter().any(|&it| formula.nodes[it].magnitude.is_infinite()) => {
                    own.terms.push(term)
                }
                (Op::Add, ..) => pending.extend([(b, factor), (a, factor)]),
                (Op::Sub, ..) => pending.extend([(b, -factor), (a, factor)]),
                (Op::Mul, _, Some(by)) => pending.push((a, factor * by.low as f64)),
                (Op::Mul, Some(by), _) => pending.push((b, factor * by.low as f64)),
                // It changes only a don't-care, which no row that is kept adds up.
                (Op::Assume, ..) if branches => pending.push((a, factor)),
                (Op::Max | Op::Min, ..) if (op == Op::Max) == (factor > 0.0) && is_alone() => {
                    open.push((own.clone(), [&pending[..], &[(b, factor)]].concat()));
                    pending.push((a, factor));
                }
                _ => own.terms.push(term),
            }
        }
        done.push(own);
    }
    done
}

pub(super) fn magnitude_of(formula: &Formula, terms: &[Term]) -> f64 {
    terms.iter().map(|&(id, factor)| factor.abs() * formula.nodes[id].magnitude).sum()
}

impl Sum {
    /// The sum of some terms. This goes from the last position to the first.
    pub fn new(model: &Model, costs: &ItemCosts, roots: &[Term]) -> Self {
        let (formula, space) = (&model.formula, model.space);
        let (terms, least) =
            (vec![Vec::new(); space.width], vec![vec![0.0; space.items]; space.width]);
        let mut sum = Self {
            parts: terms.clone(),
            terms,
            least,
            cuts: vec![None; space.width],
            magnitude: 0.0,
        };
        let mut parts = roots.to_vec();
        for position in (0..space.width).rev() {
            sum.cuts[position] = Cut::new(model, position, &parts);
            let own = expand(formula, position + 1, &parts, false).swap_remove(0);
            sum.magnitude += magnitude_of(formula, &own.terms);
            costs.add_least(formula, &own.terms, &mut sum.least[position]);
            sum.parts[position].clone_from(&own.parts);
            (parts, sum.terms[position]) = (own.parts, own.terms);
        }
        sum
    }
}

impl Cut {
    /// There is none unless the state after a position holds all the parts.
    pub fn new(model: &Model, position: usize, parts: &[Term]) -> Option<Self> {
        let column = |&(id, factor): &Term| {
            let node = &model.formula.nodes[id];
            let column = model.column_of(position, id).filter(|_| node.magnitude.is_finite())?;
            Some((column, node.kind, factor))
        };
        parts
            .iter()
            .map(column)
            .collect::<Option<_>>()
            .filter(|_| position + 1 < model.space.width)
            .map(Self)
    }

    /// The same for the state before a position.
    pub fn before(model: &Model, position: usize, parts: &[Term]) -> Option<Self> {
        let column = |&(id, factor): &Term| {
            let word = model.layouts[position]
                .word_of(Field::Value(id))
                .filter(|&it| model.stages[position].fills(it))?;
            Some((word, model.formula.nodes[id].kind, factor))
        };
        parts.iter().map(column).collect::<Option<_>>().map(Self)
    }

    /// Adds the parts of another, times a factor.
    pub fn add(&mut self, other: &Self, by: f64) {
        self.0.extend(other.0.iter().map(|&(column, kind, factor)| (column, kind, factor * by)));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn value(&self, batch: &Batch<'_>, at: usize) -> f64 {
        let part = |&(column, kind, factor): &(usize, Kind, f64)| {
            factor * to_float(kind, batch.columns[column * batch.parents.len() + at])
        };
        self.0.iter().map(part).sum()
    }

    /// Raises some bounds to what the prefix has decided, plus the rest. `of_parent` is called once for all
    /// transitions from one state, and `rest` gets its result.
    #[inline(always)]
    pub fn raise<T>(
        &self,
        batch: &Batch<'_>,
        survivors: &[u32],
        bounds: &mut [f64],
        mut of_parent: impl FnMut(&[u32]) -> T,
        rest: impl Fn(&T, usize) -> f64,
    ) {
        for siblings in
            survivors.chunk_by(|&a, &b| batch.parents[a as usize] == batch.parents[b as usize])
        {
            let shared = of_parent(siblings);
            for at in siblings.iter().map(|&at| at as usize) {
                let bound = self.value(batch, at) + rest(&shared, at);
                // The comparison also leaves a bound as it is for NaN.
                if bound > bounds[at] {
                    bounds[at] = bound;
                }
            }
        }
    }
}
