//! Replaces the terms of a fold that are one table of pairs, at many positions, by folds over the set.

use alloc::{collections::BTreeMap, vec::Vec};

use super::cuts::Weights;
use super::folds::evaluate;
use super::rewriter::{Rewriter, Side};
use crate::scores::graph::{Axes, Bits, DONT_CARE, Kind, NodeId, Op, ZERO};

/// Fewer pairs with one table may have it by chance.
const FEWEST_PAIRS: usize = 4;

/// So many of the pairs may have more than the common table, as neighbours and the ends of a row often do.
const MOST_EXCEPTIONS: usize = 2;

/// The terms of one fold that are tables of two positions.
pub(super) struct Pairs {
    op: Op,
    pub(super) tables: BTreeMap<[usize; 2], NodeId>,
}

/// `op` over the weights that the item at a position has with all items on one side of it.
pub(super) struct Line {
    pub(super) position: usize,
    pub(super) side: Side,
    pub(super) weights: Weights,
}

fn axes_of([first, second]: [usize; 2]) -> Axes {
    Axes::one(first).union(Axes::one(second)).expect("two positions fit")
}

impl Line {
    pub(super) fn weight(&self, own: usize, other: usize) -> Bits {
        if self.side == Side::Used {
            self.weights.get(other, own)
        } else {
            self.weights.get(own, other)
        }
    }
}

impl Rewriter<'_> {
    /// The positions of a node that is a table of two.
    pub(super) fn pair_of(&self, id: NodeId) -> Option<[usize; 2]> {
        self.graph.as_table(id)?.axes.positions().try_into().ok()
    }

    pub(super) fn weights_of(&self, table: NodeId) -> Option<Weights> {
        self.pair_of(table)?;
        Some(Weights { cells: self.graph.as_table(table)?.cells.clone(), items: self.space.items })
    }

    /// A table with some weights, and no don't-cares.
    pub(super) fn pair_table(&mut self, weights: &Weights, pair: [usize; 2]) -> NodeId {
        let items = self.space.items;
        let cells: Vec<Bits> =
            (0..items * items).map(|at| weights.get(at / items, at % items)).collect();
        self.graph.table(Kind::Integer, axes_of(pair), &cells)
    }
}

impl Pairs {
    pub(super) fn new(op: Op) -> Self {
        Self { op, tables: BTreeMap::new() }
    }

    /// What it holds for two positions need not stay a table of both.
    pub(super) fn add(&mut self, rewriter: &mut Rewriter<'_>, pair: [usize; 2], table: NodeId) {
        let op = self.op;
        self.tables
            .entry(pair)
            .and_modify(|own| *own = rewriter.graph.binary(op, *own, table))
            .or_insert(table);
    }

    fn weights_at(&self, rewriter: &Rewriter<'_>, pair: [usize; 2]) -> Option<Weights> {
        rewriter.weights_of(*self.tables.get(&pair)?)
    }

    /// Takes some weights out of the tables of some pairs, if nearly all of those are just these weights.
    fn take(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        weights: &Weights,
        pairs: &[[usize; 2]],
    ) -> Option<()> {
        let mut exceptions = Vec::new();
        for &pair in pairs {
            let own = self.weights_at(rewriter, pair);
            if own.as_ref().is_some_and(|own| weights.stand_for(&own.cells)) {
                continue;
            }
            exceptions.push(pair);
            (exceptions.len() <= MOST_EXCEPTIONS.min(pairs.len() / 2)).then_some(())?;
            // Any other operation here may take a term twice, so the table must only include the weights.
            if self.op != Op::Add {
                let includes = |(at, &cell): (usize, &Bits)| {
                    let (earlier, later) = (at / weights.items, at % weights.items);
                    let both = evaluate(self.op, cell, weights.get(earlier, later));
                    cell == DONT_CARE || earlier == later || both == cell
                };
                own?.cells.iter().enumerate().all(includes).then_some(())?;
            }
        }
        for &pair in pairs {
            if !exceptions.contains(&pair) {
                self.tables.remove(&pair);
            } else if self.op == Op::Add {
                let common = rewriter.pair_table(weights, pair);
                let negated = rewriter.graph.binary(Op::Sub, ZERO, common);
                self.add(rewriter, pair, negated);
            }
        }
        Some(())
    }

    /// Takes out each table that one position has with all later ones, and then with all earlier ones. The later
    /// ones come first, so that a condition fails, and a cost is known, as early as can be.
    pub(super) fn take_lines(&mut self, rewriter: &mut Rewriter<'_>) -> Vec<Line> {
        let (start, width, mut lines) = (rewriter.start, rewriter.space.width, Vec::new());
        for side in [Side::Unused, Side::Used]
            .into_iter()
            .skip(usize::from(!rewriter.space.uses_all_items()))
        {
            let mut common = None;
            for len in (1..width - start).rev() {
                let position = if side == Side::Used { start + len } else { width - 1 - len };
                let pair = |at: usize| {
                    if side == Side::Used {
                        [start + at, position]
                    } else {
                        [position, position + 1 + at]
                    }
                };
                if len >= FEWEST_PAIRS {
                    common = self.weights_at(rewriter, pair(len / 2));
                }
                common = common.filter(|weights| {
                    self.take(rewriter, weights, &(0..len).map(pair).collect::<Vec<_>>()).is_some()
                });
                lines.extend(common.clone().map(|weights| Line { position, side, weights }));
            }
        }
        lines
    }

    /// Takes a sum out that has one table for all pairs on both sides of a boundary. It gives that, and the boundary.
    pub(super) fn take_cut(&mut self, rewriter: &mut Rewriter<'_>) -> Option<(Weights, usize)> {
        let (start, width) = (rewriter.start, rewriter.space.width);
        let boundary = self.tables.keys().next_back()?[0] + 1;
        let pairs: Vec<_> = (start..boundary)
            .flat_map(|first| (boundary..width).map(move |second| [first, second]))
            .collect();
        (pairs.len() >= FEWEST_PAIRS && pairs.len() == self.tables.len()).then_some(())?;
        let weights = self.weights_at(rewriter, pairs[pairs.len() / 2])?;
        self.take(rewriter, &weights, &pairs).map(|()| (weights, boundary))
    }

    /// Takes the part of a sum out that grows with the number of positions between the two of each pair. It gives
    /// the weights that each of those positions adds.
    pub(super) fn take_slope(&mut self, rewriter: &mut Rewriter<'_>) -> Option<Weights> {
        let (start, width) = (rewriter.start, rewriter.space.width);
        let [near, far] = [
            self.weights_at(rewriter, [start, start + 2])?,
            self.weights_at(rewriter, [start, start + 3])?,
        ];
        let items = near.items;
        let at = |distance: usize| {
            let cell = |at: usize| {
                let [near, far] = [&near, &far].map(|own| own.get(at / items, at % items));
                near + (far - near) * (distance as Bits - 2)
            };
            Weights { cells: (0..items * items).map(cell).collect(), items }
        };
        (width - start > FEWEST_PAIRS && !near.stand_for(&far.cells)).then_some(())?;
        for distance in 2..width - start {
            let expected = at(distance);
            let is_expected = |first: usize| {
                self.weights_at(rewriter, [first, first + distance])
                    .is_some_and(|own| expected.stand_for(&own.cells))
            };
            (start..width - distance).all(is_expected).then_some(())?;
        }
        let (base, mut table) = (at(1), None);
        for (&[first, second], own) in
            self.tables.iter_mut().filter(|(pair, _)| pair[0] >= start && pair[1] > pair[0] + 1)
        {
            let table = *table.get_or_insert_with(|| rewriter.pair_table(&base, [first, second]));
            *own = rewriter.graph.moved(table, axes_of([first, second]));
        }
        let cells =
            base.cells.iter().enumerate().map(|(at, base)| near.get(at / items, at % items) - base);
        Some(Weights { cells: cells.collect(), items })
    }
}
