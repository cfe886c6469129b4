//! Follows one row through a [`Network`], and works out only what each move changes.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::moves::Change;
use super::network::{Legs, Network, Reads, Rule, Term, UNIT};
use super::objective::{Cost, Objective};
use crate::graph::Kind;
use crate::model::{Word, to_float};

/// The effort of a move before any term is read, and that of a node, in terms.
const EFFORT_OF_MOVE: usize = 16;
const EFFORT_OF_NODE: usize = 4;

/// No one condition adds more to the violation, so that the sum stays exact.
const MOST_EXCESS: f64 = 1e9;

pub struct Evaluator<'a> {
    network: &'a Network<'a>,
    /// For each node. That of a sum of floats may have drifted by some roundings.
    values: Vec<Word>,
    /// For each sum, what its terms have changed by.
    changes: Vec<f64>,
    /// A bit for each node that must be worked out again.
    is_stale: Vec<u64>,
    /// The nodes that the proposed move has changed, with their old values.
    undo: Vec<(usize, Word)>,
    effort: usize,
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn new(network: &'a Network<'a>) -> Self {
        let len = network.rules.len();
        Self {
            network,
            values: vec![0; len],
            changes: vec![0.0; len],
            is_stale: vec![0; len.div_ceil(64)],
            undo: Vec::new(),
            effort: 0,
        }
    }

    #[inline]
    fn mark(&mut self, node: usize) {
        self.is_stale[node / 64] |= 1 << (node % 64);
    }

    #[inline]
    fn add(&mut self, sum: usize, change: f64) {
        if change != 0.0 {
            self.changes[sum] += change;
            self.mark(sum);
        }
    }

    /// Follows the change of one position. A term that an earlier changed position has counted is skipped.
    #[inline]
    fn follow(
        &mut self,
        reads: &Reads,
        position: usize,
        counted: Range<usize>,
        [old, new]: [Option<&[usize]>; 2],
    ) {
        let network = self.network;
        let Some(terms) = reads
            .terms
            .get(position)
            .filter(|it| !it.is_empty() || !reads.tables[position].is_empty())
        else {
            return;
        };
        let cell = |term: &Term, row: &[usize]| {
            let [own, other] = term.strides.map(|stride| stride as usize);
            network.cells
                [term.start as usize + own * row[position] + other * row[term.other as usize]]
        };
        // Neighbouring terms mostly have one sum, whose change then stays in a register.
        let (mut sum, mut change) = (0, 0.0);
        for term in terms.iter().filter(|term| !counted.contains(&(term.other as usize))) {
            if term.sum != sum {
                self.add(
                    core::mem::replace(&mut sum, term.sum) as usize,
                    core::mem::take(&mut change),
                );
            }
            change +=
                new.map_or(0.0, |row| cell(term, row)) - old.map_or(0.0, |row| cell(term, row));
        }
        self.add(sum as usize, change);
        reads.tables[position].iter().for_each(|&table| self.mark(table));
        self.effort += 1 + terms.len();
    }

    #[inline(always)]
    fn follow_change(&mut self, reads: &Reads, old: &[usize], new: &[usize], change: &Change) {
        let rows = [Some(old), Some(new)];
        if let Change::Pair([first, last]) = *change {
            self.follow(reads, first, 0..0, rows);
            if last != first {
                self.follow(reads, last, first..first + 1, rows);
            }
            return;
        }
        let span = change.span();
        for &position in &reads.positions[reads.before[span.start]..reads.before[span.end]] {
            self.follow(reads, position, span.start..position, rows);
        }
    }

    /// The leg that starts at a position, or 0 if none does.
    #[inline(always)]
    fn leg(&self, legs: &Legs, row: &[usize], first: usize) -> f64 {
        let Network { cells, formula, .. } = self.network;
        if legs.firsts.contains(&first) {
            cells[legs.start + row[first] * formula.items + row[first + 1]]
        } else {
            0.0
        }
    }

    #[inline]
    fn follow_legs(&mut self, legs: &Legs, old: &[usize], new: &[usize], change: &Change) {
        let Range { start, end } = change.span();
        let gain = |first: usize| self.leg(legs, new, first) - self.leg(legs, old, first);
        // The legs inside the span cancel out only if it has one between all its neighbours.
        let is_inside = legs.firsts.start <= start && end <= legs.firsts.end + 1;
        let (inner, effort) = match *change {
            Change::Pair([first, last]) if last > first + 1 => (gain(first) + gain(last - 1), 2),
            Change::Reversed(_) if is_inside && legs.is_symmetric => (0.0, 0),
            Change::Rotated(_, count) if is_inside => {
                (self.leg(legs, new, end - count - 1) - self.leg(legs, old, start + count - 1), 1)
            }
            _ => ((start..end - 1).map(gain).sum(), end - start),
        };
        let change = gain(start.wrapping_sub(1)) + inner + gain(end - 1);
        self.effort += effort;
        self.add(legs.sum, change);
    }

    #[inline]
    fn kind_of(&self, node: usize) -> Kind {
        match self.network.rules[node] {
            Rule::Formula(id, _) => self.network.formula.nodes[id].kind,
            Rule::Sum(kind) => kind,
            Rule::Excess { .. } | Rule::Mismatch(..) => Kind::Integer,
        }
    }

    #[inline]
    fn value_of(&mut self, node: usize, row: &[usize]) -> Word {
        let (formula, values) = (self.network.formula, &self.values);
        match self.network.rules[node] {
            Rule::Formula(id, [a, b, c]) => match formula.nodes[id].operation {
                Some(operation) => formula.evaluate(
                    &formula.nodes[id],
                    operation,
                    [values[a], values[b], values[c]],
                ),
                None => formula.cell_in(&formula.nodes[id], row),
            },
            Rule::Sum(Kind::Integer) => {
                values[node] + core::mem::take(&mut self.changes[node]) as Word
            }
            Rule::Sum(kind) => (to_float(kind, values[node])
                + core::mem::take(&mut self.changes[node]))
            .to_bits() as Word,
            Rule::Excess { operands: [a, b], gap, is_two_sided, weight } => {
                let excess = values[a].saturating_sub(values[b]).saturating_add(gap) as f64;
                let excess = if is_two_sided { excess.abs() } else { excess };
                if excess > 0.0 {
                    (UNIT / 4.0 + (weight * excess).min(MOST_EXCESS)) as Word
                } else {
                    0
                }
            }
            Rule::Mismatch(mask, wanted) => Word::from(values[mask] != wanted) * UNIT as Word,
        }
    }

    /// Works the stale nodes out, operands first, and stops wherever a value stays the same.
    #[inline]
    fn propagate(&mut self, row: &[usize]) -> Cost {
        let network = self.network;
        for word in 0..self.is_stale.len() {
            while self.is_stale[word] != 0 {
                let node = 64 * word + self.is_stale[word].trailing_zeros() as usize;
                self.is_stale[word] &= self.is_stale[word] - 1;
                self.effort += EFFORT_OF_NODE;
                let (old, new) = (self.values[node], self.value_of(node, row));
                if old == new {
                    continue;
                }
                self.undo.push((node, old));
                self.values[node] = new;
                for &reader in &network.readers[node] {
                    self.mark(reader);
                    if let Rule::Sum(_) = network.rules[reader] {
                        self.changes[reader] +=
                            to_float(self.kind_of(node), new) - to_float(self.kind_of(node), old);
                    }
                }
            }
        }
        let value = network.formula.sign()
            * to_float(self.kind_of(network.score), self.values[network.score]);
        // No row with such a score is ever found.
        let violation = if value.is_nan() {
            f64::INFINITY
        } else {
            self.values[network.violation] as f64 / UNIT
        };
        Cost {
            value,
            violation,
            effort: (core::mem::take(&mut self.effort) + EFFORT_OF_MOVE) as u32,
        }
    }
}

impl Objective for Evaluator<'_> {
    #[inline]
    fn reset(&mut self, row: &[usize]) -> Cost {
        let network = self.network;
        self.values.fill(0);
        (0..network.rules.len()).for_each(|node| self.mark(node));
        for reads in [&network.reads, &network.filters] {
            reads
                .positions
                .iter()
                .for_each(|&position| self.follow(reads, position, 0..position, [None, Some(row)]));
        }
        if let Some(legs) = &network.legs {
            let total = legs.firsts.clone().map(|first| self.leg(legs, row, first)).sum();
            self.add(legs.sum, total);
        }
        let cost = self.propagate(row);
        self.undo.clear();
        Cost { effort: 8 * EFFORT_OF_MOVE as u32, ..cost }
    }

    #[inline]
    fn propose(&mut self, old: &[usize], new: &[usize], change: &Change, ceiling: f64) -> Cost {
        let network = self.network;
        self.follow_change(&network.reads, old, new, change);
        if let Some(legs) = &network.legs {
            self.follow_legs(legs, old, new, change);
        }
        let cost = self.propagate(new);
        if cost.value > ceiling || network.filters.positions.is_empty() {
            return cost;
        }
        self.effort = cost.effort as usize - EFFORT_OF_MOVE;
        self.follow_change(&network.filters, old, new, change);
        self.propagate(new)
    }

    #[inline]
    fn settle(&mut self, is_accepted: bool) {
        for (node, old) in self.undo.drain(..).rev().filter(|_| !is_accepted) {
            self.values[node] = old;
        }
    }
}
