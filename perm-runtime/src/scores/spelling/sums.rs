//! Collects the terms of a sum that read the set item by item, or that are a weight times the distance within a pair.

use alloc::{collections::BTreeMap, rc::Rc, vec, vec::Vec};

use super::cuts::{Cuts, Weights};
use super::pairs::Pairs;
use super::rewriter::{Rewriter, Side};
use super::terms::Term;
use crate::scores::graph::{Axes, Bits, DONT_CARE, Interval, NodeId, Op, TRUE, ZERO};
use crate::scores::problem::SpaceKind;

/// Fewer tests of single items are quicker than the look-ups that would replace them.
const FEWEST_TESTS: usize = 4;

/// What some terms at one boundary are weights of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// Each item before it.
    Items,
    /// The item after it, with each before it.
    Anchored,
    /// Each item before it, with each after it.
    Cut,
}

/// Terms that can be written as one.
struct Group {
    terms: Vec<Term>,
    weights: Vec<Bits>,
    /// What they add beside those weights, for each item after the boundary.
    base: Vec<Bits>,
}

/// A term of a sum that has, for each two positions, `weights` times a `length` of each item between them.
struct Span {
    term: Term,
    pair: [usize; 2],
    weights: NodeId,
    length: NodeId,
    /// The other parts of the distance, which are constants and tables of the two positions.
    ends: Vec<NodeId>,
}

#[derive(Default)]
pub(super) struct Sums {
    groups: BTreeMap<(Shape, usize), Group>,
    spans: Vec<Span>,
}

/// The cuts of some weights. All sums share them, so that a state holds one.
pub(super) fn cuts_of(known: &mut Vec<Cuts>, weights: Weights) -> &mut Cuts {
    let at = known.iter().position(|own| own.weights.cells == weights.cells).unwrap_or(known.len());
    known.extend((at == known.len()).then(|| Cuts::new(weights)));
    &mut known[at]
}

impl Rewriter<'_> {
    /// A node as a mask and a table, or a constant, that it has where the mask holds. Elsewhere it is 0.
    fn as_gated(&mut self, id: NodeId) -> Option<[NodeId; 2]> {
        let is_mask = |own: &Self, id: NodeId| Interval::MASK.contains(own.graph[id].interval);
        let is_weight = |own: &Self, id: NodeId| {
            own.position_of(id).is_some() || own.graph.as_constant(id).is_some()
        };
        if is_mask(self, id) {
            return Some([id, TRUE]);
        }
        let operation = self.graph.as_operation(id)?;
        let [a, b, _] = operation.operands;
        let [other, weight] = [[a, b], [b, a]].into_iter().find(|it| is_weight(self, it[1]))?;
        let is_product = match operation.op {
            Op::And if is_mask(self, other) => return Some([other, weight]),
            Op::And => is_mask(self, weight),
            Op::Mul => true,
            Op::Sub => a == ZERO,
            _ => false,
        };
        let [mask, inner] = is_product.then(|| self.as_gated(other)).flatten()?;
        let operands = if other == a { [inner, weight] } else { [weight, inner] };
        let weight = self.apply(operation.op, operands[0], operands[1]);
        is_weight(self, weight).then_some([mask, weight])
    }

    /// Terms with the same sum as one. If that is a weight under a mask with disjoint cases, there is one for each.
    pub(super) fn by_cases(&mut self, term: Term) -> Vec<Term> {
        let gated = (!self.disjoint_cases.is_empty()).then(|| self.as_gated(term.node)).flatten();
        let Some([mask, weight]) = gated else { return vec![term] };
        let opposite = self.graph.not(mask);
        let (cases, factor, mut terms) =
            match [mask, opposite].map(|mask| self.disjoint_cases.get(&mask).cloned()) {
                [Some(cases), _] => (cases, term.factor, Vec::new()),
                [_, Some(cases)] => (cases, -term.factor, vec![Term { node: weight, ..term }]),
                _ => return vec![term],
            };
        terms
            .extend(cases.iter().map(|&it| Term { node: self.apply(Op::And, it, weight), factor }));
        terms
    }

    /// A mask that tests one item: the item, the boundary, and whether the mask holds if the item is before that.
    fn as_item_test(&self, id: NodeId) -> Option<(usize, usize, bool)> {
        let (test, is_same) = self.membership(id).filter(|it| it.0.members.len() == 1)?;
        Some((test.members.first()?, test.boundary, (test.side == Side::Used) == *is_same))
    }
}

impl Sums {
    /// Takes a term that it has a use for.
    pub(super) fn add(&mut self, rewriter: &mut Rewriter<'_>, term: Term) -> Option<()> {
        self.add_test(rewriter, term).or_else(|| self.add_span(rewriter, term))
    }

    fn group(&mut self, items: usize, key: (Shape, usize), term: Term) -> &mut Group {
        let cells = if key.0 == Shape::Items { items } else { items * items };
        let new = || Group { terms: Vec::new(), weights: vec![0; cells], base: vec![0; items] };
        let group = self.groups.entry(key).or_insert_with(new);
        group.terms.push(term);
        group
    }

    fn add_test(&mut self, rewriter: &mut Rewriter<'_>, term: Term) -> Option<()> {
        let ([mask, weight], items) = (rewriter.as_gated(term.node)?, rewriter.space.items);
        let weight_of = |item: usize| {
            Some(rewriter.cell(weight, item)).filter(|&it| it != DONT_CARE).unwrap_or(0)
                * term.factor
        };
        let position = rewriter.position_of(weight);
        if let (Some((item, boundary, is_used)), None) = (rewriter.as_item_test(mask), position) {
            let group = self.group(items, (Shape::Items, boundary), term);
            group.weights[item] += if is_used { weight_of(0) } else { -weight_of(0) };
            group.base[0] += if is_used { 0 } else { weight_of(0) };
            return Some(());
        }
        (rewriter.space.kind == SpaceKind::Permutations).then_some(())?;
        if let (Some([a, b, _]), None) =
            (rewriter.graph.operands_of(mask, Op::Xor).filter(|it| it[1] != TRUE), position)
        {
            let [(a, boundary, is_used), (b, other, is_other_used)] =
                [rewriter.as_item_test(a)?, rewriter.as_item_test(b)?];
            (boundary == other && is_used == is_other_used && rewriter.space.uses_all_items())
                .then_some(())?;
            let group = self.group(items, (Shape::Cut, boundary), term);
            [a * items + b, b * items + a]
                .into_iter()
                .for_each(|cell| group.weights[cell] += weight_of(0));
            return Some(());
        }
        let (position, rows) = match (rewriter.as_anchored(mask, true), position) {
            (Some(found), _) => {
                Some(found).filter(|found| position.is_none_or(|own| own == found.0))?
            }
            (None, own) => (
                own?,
                rewriter.membership(mask).and_then(|_| rewriter.anchored_at(own?, mask, true))?,
            ),
        };
        let [used, unused] = &rows.named;
        let is_certain = |item: usize| unused[item].contains(item);
        (0..items)
            .all(|item| is_certain(item) || used[item].len() + unused[item].len() <= 1)
            .then_some(())?;
        let group = self.group(items, (Shape::Anchored, position), term);
        for item in 0..items {
            if is_certain(item) {
                group.base[item] += weight_of(item);
            } else if let Some(other) = unused[item].first() {
                group.base[item] += weight_of(item);
                group.weights[item * items + other] -= weight_of(item);
            } else if let Some(other) = used[item].first() {
                group.weights[item * items + other] += weight_of(item);
            }
        }
        Some(())
    }

    fn add_span(&mut self, rewriter: &mut Rewriter<'_>, term: Term) -> Option<()> {
        let [a, b, _] = rewriter
            .graph
            .operands_of(term.node, Op::Mul)
            .filter(|_| rewriter.space.uses_all_items())?;
        let (pair, weights, distance) =
            [[a, b], [b, a]].into_iter().find_map(|[a, b]| Some((rewriter.pair_of(a)?, a, b)))?;
        let (mut tables, mut ends) = (BTreeMap::new(), Vec::new());
        // No part of a distance comes twice, so a sum with more is a tree of shared nodes, which could be vast.
        let mut opened = 0;
        let may_open = &mut |_| {
            opened += 1;
            opened < 8 * rewriter.space.width
        };
        for part in rewriter.terms_of(Op::Add, Term { node: distance, factor: 1 }, may_open) {
            rewriter.graph.as_table(part.node).filter(|table| table.axes.positions().len() < 2)?;
            let (position, table) = (
                rewriter.position_of(part.node).unwrap_or(pair[0]),
                rewriter.node_of_term(Op::Add, part),
            );
            let own = tables.entry(position).or_insert(ZERO);
            *own = rewriter.graph.binary(Op::Add, *own, table);
        }
        ends.extend(pair.iter().filter_map(|position| tables.remove(position)));
        tables.retain(|_, table| *table != ZERO);
        let length = *tables.get(&(pair[0] + 1))?;
        let is_length = |(&position, &table): (&usize, &NodeId)| {
            position > pair[0]
                && position < pair[1]
                && (0..rewriter.space.items)
                    .all(|item| rewriter.cell(table, item) == rewriter.cell(length, item))
        };
        (tables.len() == pair[1] - pair[0] - 1 && tables.iter().all(is_length)).then_some(())?;
        let weights = rewriter.node_of_term(Op::Add, Term { node: weights, ..term });
        self.spans.push(Span { term, pair, weights, length, ends });
        Some(())
    }

    /// Writes all that it has taken, as far as that pays. It adds the parts of that to `pairs` and `nodes`, and
    /// gives the other terms back.
    pub(super) fn finish(
        self,
        rewriter: &mut Rewriter<'_>,
        cuts: &mut Vec<Cuts>,
        pairs: &mut Pairs,
        nodes: &mut Vec<NodeId>,
    ) -> Vec<Term> {
        let (items, mut others) = (rewriter.space.items, Vec::new());
        if write_spans(&self.spans, rewriter, cuts, pairs, nodes).is_none() {
            others.extend(self.spans.iter().map(|span| span.term));
        }
        for ((shape, boundary), Group { terms, weights, base }) in self.groups {
            match shape {
                Shape::Items if terms.len() > 1 => {
                    nodes.push(rewriter.graph.integer(base[0]));
                    nodes.extend(
                        (rewriter.start..boundary)
                            .map(|position| rewriter.table(position, &|item| weights[item])),
                    );
                }
                Shape::Anchored if terms.len() >= FEWEST_TESTS => {
                    nodes.push(rewriter.table(boundary, &|item| base[item]));
                    let weight = |own: usize, other: usize| weights[own * items + other];
                    nodes.push(rewriter.fold_over_set(
                        Op::Add,
                        (Side::Used, boundary),
                        Some(boundary),
                        &weight,
                    ));
                }
                Shape::Cut if terms.len() >= FEWEST_TESTS => {
                    nodes.push(
                        cuts_of(cuts, Weights { cells: Rc::from(weights), items })
                            .cut(rewriter, boundary),
                    );
                }
                _ => others.extend(terms),
            }
        }
        others
    }
}

/// Writes some spans as a sum of cuts, if all pairs of free positions that are no neighbours have the same.
fn write_spans(
    spans: &[Span],
    rewriter: &mut Rewriter<'_>,
    cuts: &mut Vec<Cuts>,
    pairs: &mut Pairs,
    nodes: &mut Vec<NodeId>,
) -> Option<()> {
    let (length, free) = (spans.first()?.length, rewriter.start..rewriter.space.width);
    let mut all = Pairs::new(Op::Add);
    for span in spans {
        let is_same = (0..rewriter.space.items)
            .all(|item| rewriter.cell(span.length, item) == rewriter.cell(length, item));
        (is_same && span.pair[0] >= free.start)
            .then(|| all.add(rewriter, span.pair, span.weights))?;
    }
    let weights = rewriter.weights_of(*all.tables.values().next()?)?;
    let is_same = |&table: &NodeId| {
        rewriter.weights_of(table).is_some_and(|own| weights.stand_for(&own.cells))
    };
    (2 * all.tables.len() == (free.len() - 1) * (free.len() - 2)
        && all.tables.values().all(is_same))
    .then_some(())?;
    for Span { pair, weights, ends, .. } in spans {
        for &end in ends {
            let product = rewriter.graph.binary(Op::Mul, *weights, end);
            pairs.add(rewriter, *pair, product);
        }
    }
    add_lengths(rewriter, cuts_of(cuts, weights), length, nodes);
    Some(())
}

/// Adds what each position's length adds to the pairs that it separates. `length` is a table or a constant.
pub(super) fn add_lengths(
    rewriter: &mut Rewriter<'_>,
    cuts: &mut Cuts,
    length: NodeId,
    nodes: &mut Vec<NodeId>,
) {
    for position in rewriter.start + 1..rewriter.space.width - 1 {
        let (own, across) =
            (rewriter.graph.moved(length, Axes::one(position)), cuts.across(rewriter, position));
        nodes.push(rewriter.apply(Op::Mul, across, own));
    }
}
