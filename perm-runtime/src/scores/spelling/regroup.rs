//! Takes each sum, conjunction and other fold of integers apart, and writes the terms that belong together as one
//! function of the set.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};

use super::anchored::Anchored;
use super::cuts::Cuts;
use super::entries;
use super::folds::NARROW;
use super::item_set::ItemSet;
use super::pairs::{Line, Pairs};
use super::rewriter::{Rewriter, Side};
use super::sums::{Sums, add_lengths, cuts_of};
use super::terms::Term;
use crate::scores::graph::{Interval, NodeId, Op, ZERO};
use crate::scores::problem::{Refusal, SpaceKind};

pub(super) fn rewrite(rewriter: &mut Rewriter<'_>, roots: &mut [NodeId]) -> Result<(), Refusal> {
    let uses = rewriter.graph.use_counts(roots);
    let (mut is_inner, mut cuts) = (vec![false; rewriter.graph.len()], Vec::new());
    rewriter.rewrite(roots, &mut |rewriter, id| {
        let (op, root) = rewriter.as_fold(id).filter(|_| !is_inner[id])?;
        // A table that is one condition stays, since it can filter the items.
        (op == Op::Add || rewriter.graph.as_table(id).is_none()).then_some(())?;
        // A part that other nodes read stays whole, so that a state holds it only once.
        let mut terms = rewriter.terms_of(op, root, &mut |part| {
            is_inner[part] = uses.get(part).is_none_or(|&count| count <= 1);
            is_inner[part]
        });
        if op == Op::Or {
            drop_guards(rewriter, &mut terms);
        }
        let nodes = regrouped(rewriter, op, terms, &mut cuts);
        let whole = nodes
            .into_iter()
            .reduce(|so_far, node| rewriter.apply(op, so_far, node))
            .unwrap_or(ZERO);
        let whole = rewriter.node_of_term(op, Term { node: whole, ..root });
        // Other nodes may rely on the interval of a mask.
        let known = rewriter.graph[id].interval;
        Some(if Interval::MASK.contains(known) {
            rewriter.graph.assume(whole, known)
        } else {
            whole
        })
    })
}

/// `a || !a && b` is `a || b`. A loop that sets a flag and breaks has that form, in which each term holds only if
/// no earlier one does.
fn drop_guards(rewriter: &mut Rewriter<'_>, terms: &mut [Term]) {
    /// A guard is the last guard and one more term, which may be a negation.
    const LEVELS: usize = 3;
    let opposite = |term: Term| Term { factor: -term.factor, ..term };
    if terms.iter().all(|&term| rewriter.parts_of(Op::Or, opposite(term)).is_none()) {
        return;
    }
    // The masks that are known to imply the disjunction.
    let mut known = BTreeSet::new();
    terms.sort_by_key(|term| term.node);
    for term in terms {
        if let Some([Some(a), Some(b)]) = rewriter.parts_of(Op::Or, opposite(*term))
            && let Some([_, other]) =
                [[a, b], [b, a]].into_iter().find(|it| implies(rewriter, it[0], LEVELS, &mut known))
        {
            *term = opposite(other);
        }
        known.insert(rewriter.node_of_term(Op::Or, *term));
    }
}

/// Whether a mask is one of the `known` ones, or a disjunction of such, at most so many levels down.
fn implies(
    rewriter: &mut Rewriter<'_>,
    term: Term,
    levels: usize,
    known: &mut BTreeSet<NodeId>,
) -> bool {
    let node = rewriter.node_of_term(Op::Or, term);
    let parts = rewriter.parts_of(Op::Or, term).filter(|_| levels > 0 && !known.contains(&node));
    if parts.is_some_and(|parts| {
        parts.into_iter().flatten().all(|part| implies(rewriter, part, levels - 1, known))
    }) {
        known.insert(node);
    }
    known.contains(&node)
}

/// Nodes whose fold is that of some terms.
fn regrouped(
    rewriter: &mut Rewriter<'_>,
    op: Op,
    mut terms: Vec<Term>,
    cuts: &mut Vec<Cuts>,
) -> Vec<NodeId> {
    let (items, is_permutation) =
        (rewriter.space.items, rewriter.space.kind == SpaceKind::Permutations);
    let (mut nodes, mut pairs, mut sums) = (Vec::new(), Pairs::new(op), Sums::default());
    if rewriter.space.uses_all_items() {
        nodes = entries::take(rewriter, op, &mut terms);
    }
    if op == Op::Add {
        terms = terms.into_iter().flat_map(|term| rewriter.by_cases(term)).collect();
    }
    let mut anchored = BTreeMap::new();
    for term in terms {
        let found = (op == Op::Or && is_permutation)
            .then(|| rewriter.as_anchored(term.node, term.factor > 0));
        if let Some((position, rows)) = found.flatten() {
            anchored
                .entry(position)
                .or_insert_with(|| Anchored::never(items))
                .extend(&rows, &|_| true);
        } else if op != Op::Add || sums.add(rewriter, term).is_none() {
            let node = rewriter.node_of_term(op, term);
            match rewriter.pair_of(node).filter(|_| is_permutation) {
                Some(pair) => pairs.add(rewriter, pair, node),
                None => nodes.push(node),
            }
        }
    }
    for term in sums.finish(rewriter, cuts, &mut pairs, &mut nodes) {
        nodes.push(rewriter.node_of_term(op, term));
    }
    if op == Op::Add && rewriter.space.uses_all_items() {
        if let Some((weights, boundary)) = pairs.take_cut(rewriter) {
            nodes.push(cuts_of(cuts, weights).cut(rewriter, boundary));
        } else if let Some(weights) = pairs.take_slope(rewriter) {
            let one = rewriter.graph.integer(1);
            add_lengths(rewriter, cuts_of(cuts, weights), one, &mut nodes);
        }
    }
    let is_narrow = |&table: &NodeId| NARROW.contains(rewriter.graph[table].interval);
    let lines =
        if pairs.tables.values().all(is_narrow) { pairs.take_lines(rewriter) } else { Vec::new() };
    for line @ &Line { position, side, .. } in &lines {
        if op == Op::Or {
            let named =
                &mut anchored.entry(position).or_insert_with(|| Anchored::never(items)).named
                    [side as usize];
            for (own, set) in named.iter_mut().enumerate() {
                let is_named = |other: usize| {
                    other != own
                        && rewriter.free_items.contains(other)
                        && line.weight(own, other) != 0
                };
                set.extend(&ItemSet::of(items, &is_named));
            }
        } else {
            let fold =
                rewriter.fold_over_set(op, (side, position), Some(position), &|own, other| {
                    line.weight(own, other)
                });
            let cells = (0..items * items)
                .map(|at| Interval::only(line.weights.get(at / items, at % items)));
            // The least and the greatest of no items are far out, and no row has those.
            nodes.push(if op == Op::Add {
                fold
            } else {
                rewriter.graph.assume(fold, cells.fold(Interval::EMPTY, Interval::hull))
            });
        }
    }
    for (position, Anchored { named }) in anchored {
        for side in [Side::Used, Side::Unused] {
            nodes.push(rewriter.meets(position, side, &named[side as usize]));
        }
    }
    nodes.extend(pairs.tables.into_values());
    if op == Op::Add { with_tables_merged(rewriter, nodes) } else { nodes }
}

/// Adds the terms up that are tables of the same position, or constants.
fn with_tables_merged(rewriter: &mut Rewriter<'_>, nodes: Vec<NodeId>) -> Vec<NodeId> {
    let (mut tables, mut others) = (BTreeMap::new(), Vec::new());
    for node in nodes {
        match rewriter.graph.as_table(node).filter(|table| table.axes.positions().len() < 2) {
            Some(_) => {
                let own = tables.entry(rewriter.position_of(node)).or_insert(ZERO);
                *own = rewriter.apply(Op::Add, *own, node);
            }
            None => others.push(node),
        }
    }
    tables.into_values().chain(others).collect()
}
