//! Reorders integer sums, and the other associative operations, so that rows share the most work.
//!
//! In `a[p[9]] + b[p[0]] + c[p[8]]`, every addition depends on the last position. In
//! `b[p[0]] + c[p[8]] + a[p[9]]`, only one does. Floats keep their order, and so their last bits.

use alloc::vec::Vec;

use super::split::{Dependencies, Split};
use super::{Target, Unit};
use crate::scores::graph::terms::{Term, as_associative, flatten, inner_nodes};
use crate::scores::graph::{Axes, Graph, Kind, NodeId, Op, Operation, Outputs, UNUSED, ZERO};
use crate::scores::problem::Refusal;

/// The cost falls with the length of a suffix and then rises. Past this factor over the least so
/// far, longer suffixes are not tried.
const HOPELESS: f64 = 1.5;

/// The best order depends on where rows are split, so this tries one length of suffix after
/// another. It leaves the graph as it is for the cheapest.
pub(super) fn for_cheapest_split(
    unit: &mut Unit,
    target: &Target<'_>,
    lane_bits: u32,
) -> Result<Split, Refusal> {
    let original = unit.outputs;
    let mut cheapest = None;
    let mut least_cost = f64::INFINITY;
    for suffix_len in target.suffix_lens.clone() {
        let split = Split::new(target.domain, suffix_len);
        unit.outputs = reassociate(&mut unit.graph, original, split);
        target.budget.spend(unit.graph.len(), unit.graph.bytes())?;
        let cost = (target.cost)(unit, split, lane_bits);
        let Some(cost) = cost.filter(|&cost| cost <= HOPELESS * least_cost) else { break };
        if cost < least_cost {
            least_cost = cost;
            cheapest = Some((split, unit.outputs));
        }
    }
    let (split, outputs) = cheapest.ok_or(Refusal::new("it is too long to write out"))?;
    unit.outputs = outputs;
    Ok(split)
}

/// A term with what decides its place. The order of the fields is the order of the terms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    /// Whether all lanes share it, so that it is a constant of an instruction.
    is_uniform: bool,
    levels: u32,
    /// Those of a table.
    axes: Option<Axes>,
    /// Its place in the operation as it was written.
    index: usize,
}

struct Reassociation<'a> {
    graph: &'a mut Graph,
    split: Split,
    dependencies: Vec<Dependencies>,
}

/// Nodes with the same values as `outputs`.
pub(super) fn reassociate(graph: &mut Graph, outputs: Outputs, split: Split) -> Outputs {
    let uses = graph.use_counts(&outputs.roots());
    let is_inner = inner_nodes(graph, &uses);
    let mut pass = Reassociation { graph, split, dependencies: Vec::new() };
    let mut rebuilt: Vec<NodeId> = (0..uses.len()).collect();
    for id in (0..uses.len()).filter(|&id| uses[id] > 0 && !is_inner[id]) {
        let Some(operation) = pass.graph.as_operation(id) else { continue };
        rebuilt[id] = match as_associative(pass.graph, id) {
            Some((op, _)) => {
                let mut terms = flatten(pass.graph, id, &is_inner);
                for term in &mut terms {
                    term.node = rebuilt[term.node];
                }
                pass.combine_all(op, &mut terms)
            }
            None => {
                let operands = operation.operands.map(|operand| rebuilt[operand]);
                pass.rebuild(Operation { operands, ..operation })
            }
        };
    }
    let [value, is_kept, bailout] = outputs.roots().map(|root| rebuilt[root]);
    Outputs { value, is_kept, bailout }
}

impl Reassociation<'_> {
    /// A node for an operation that is not associative, in the form that lanes run fastest.
    fn rebuild(&mut self, operation: Operation) -> NodeId {
        self.with_product_unfolded(operation)
            .or_else(|| self.select_by_mask(operation))
            .unwrap_or_else(|| self.graph.raw(operation))
    }

    /// Undoes the folding of `sum + weight * table`. One table of pairs stays in the first cache,
    /// where its multiples for each pair of positions do not.
    fn with_product_unfolded(&mut self, operation: Operation) -> Option<NodeId> {
        let Operation { op: Op::Add, kind: Kind::F64, operands: [sum, term, _] } = operation else {
            return None;
        };
        let graph = &mut *self.graph;
        let [mut table, mut factor] = as_scaled(graph, term)?;
        if !self.split.is_relabelled() || graph.as_table(table)?.axes.positions().len() != 2 {
            return None;
        }
        // The keys pass may have negated the product, which is exact and so can join the factor.
        if let Some([inner_table, inner_factor]) = as_scaled(graph, table)
            && graph.as_constant(factor) == Some(Kind::F64.float_bits(-1.0))
        {
            table = inner_table;
            factor = graph.binary(Op::Mul, inner_factor, factor);
        }
        let operands = [table, factor, UNUSED];
        let product = graph.raw(Operation { op: Op::Mul, operands, ..operation });
        Some(graph.raw(Operation { operands: [sum, product, UNUSED], ..operation }))
    }

    /// `if c { a } else { 7 }` is `((a - 7) & c) + 7`, which needs no register for the constant.
    fn select_by_mask(&mut self, operation: Operation) -> Option<NodeId> {
        let Operation { op: Op::Select, kind: Kind::Integer, operands: [mask, yes, no] } =
            operation
        else {
            return None;
        };
        let graph = &mut *self.graph;
        let (constant, other, takes_other) = if graph.as_constant(yes).is_some() {
            (yes, no, graph.not(mask))
        } else {
            graph.as_constant(no)?;
            (no, yes, mask)
        };
        let difference = graph.binary(Op::Sub, other, constant);
        let step = graph.and(difference, takes_other);
        Some(graph.binary(Op::Add, step, constant))
    }

    /// Combines terms in four rounds: those on the same levels; those that end at the same level,
    /// as long as the result can be cached; all that vary by lane; and last the uniform ones.
    fn combine_all(&mut self, op: Op, terms: &mut [Term]) -> NodeId {
        let mut sorted = self.sorted(op, terms);
        let split = self.split;
        let joins = |round: usize, a: SortKey, b: SortKey| match round {
            0..3 if a.is_uniform != b.is_uniform => false,
            0 => a.levels == b.levels,
            1 => {
                a.levels.leading_zeros() == b.levels.leading_zeros()
                    && split.hoisting(a.levels | b.levels).cached != 0
            }
            _ => true,
        };
        for round in 0..4 {
            sorted.dedup_by(|(later_key, later), (key, earlier)| {
                let is_joined = joins(round, *key, *later_key);
                if is_joined {
                    key.levels |= later_key.levels;
                    *earlier = self.combine(op, *earlier, *later);
                }
                is_joined
            });
        }
        let (_, whole) = sorted[0];
        if !whole.is_subtracted {
            return whole.node;
        }
        self.combine(op, Term { node: ZERO, is_subtracted: false }, whole).node
    }

    /// The terms in order, with the tables on the same positions folded into one.
    fn sorted(&mut self, op: Op, terms: &mut [Term]) -> Vec<(SortKey, Term)> {
        for term in terms.iter_mut() {
            if term.is_subtracted && self.graph.as_table(term.node).is_some() {
                let node = self.graph.binary(Op::Sub, ZERO, term.node);
                *term = Term { node, is_subtracted: false };
            }
        }
        self.split.find_dependencies(self.graph, &mut self.dependencies);
        let key_of = |(index, term): (usize, &Term)| {
            let Dependencies { levels, is_varying } = self.dependencies[term.node];
            let is_uniform = !is_varying && !self.split.is_relabelled();
            let axes = self.graph.as_table(term.node).map(|table| table.axes);
            core::cmp::Reverse(SortKey { is_uniform, levels, axes, index })
        };
        // A heap sorts with a small part of the code that the standard sorts would add to a build.
        let mut heap: alloc::collections::BinaryHeap<_> =
            terms.iter().enumerate().map(key_of).collect();
        let mut sorted: Vec<(SortKey, Term)> = Vec::with_capacity(terms.len());
        while let Some(core::cmp::Reverse(key)) = heap.pop() {
            let term = terms[key.index];
            match sorted.last_mut() {
                Some((last, table)) if key.axes.is_some() && last.axes == key.axes => {
                    table.node = self.graph.binary(op, table.node, term.node);
                }
                _ => sorted.push((key, term)),
            }
        }
        sorted
    }

    fn combine(&mut self, op: Op, a: Term, b: Term) -> Term {
        let (op, operands) = match (a.is_subtracted, b.is_subtracted) {
            (false, true) => (Op::Sub, [a.node, b.node, UNUSED]),
            (true, false) => (Op::Sub, [b.node, a.node, UNUSED]),
            _ => (op, [a.node, b.node, UNUSED]),
        };
        let node = self.graph.raw(Operation { op, kind: Kind::Integer, operands });
        Term { node, is_subtracted: a.is_subtracted && b.is_subtracted }
    }
}

/// The table and the constant that folding has multiplied to make a table.
fn as_scaled(graph: &Graph, id: NodeId) -> Option<[NodeId; 2]> {
    let [a, b, _] = graph[id].origin.filter(|origin| origin.op == Op::Mul)?.operands;
    [[a, b], [b, a]].into_iter().find(|&[_, factor]| graph.as_constant(factor).is_some())
}
