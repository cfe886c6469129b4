//! Random graphs in the shapes that the tracer gives to loops over a row.

use alloc::vec::Vec;
use core::ops::Range;

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::base::Count;
use crate::scores::graph::{
    Axes, Bits, DONT_CARE, Evaluator, FALSE, Graph, Interval, Kind, NodeId, Op, TRUE, ZERO,
};
use crate::scores::problem::{Domain, Segment, SpaceKind};
use crate::sequence::Window;

pub(super) struct Writer {
    pub(super) graph: Graph,
    pub(super) domain: Domain,
    pub(super) rng: StdRng,
    pub(super) rows: Vec<Vec<usize>>,
}

/// The values of a node in some rows.
pub(super) fn values(graph: &Graph, node: NodeId, rows: &[Vec<usize>]) -> Vec<Bits> {
    let mut evaluator = Evaluator::new(graph, &[node]);
    rows.iter().map(|row| evaluator.run(graph, row)[node]).collect()
}

impl Writer {
    pub(super) fn new(seed: u64) -> Self {
        use SpaceKind::{Combinations, Permutations, Tuples};
        let spaces = [
            (Permutations, 6, 6),
            (Permutations, 6, 6),
            (Permutations, 6, 5),
            (Combinations, 9, 5),
            (Tuples, 3, 5),
        ];
        Self::on(seed, spaces[seed as usize % spaces.len()], seed.is_multiple_of(7))
    }

    /// If it `is_partial`, the rows are a range whose first item is fixed or limited.
    pub(super) fn on(
        seed: u64,
        (kind, items, width): (SpaceKind, usize, usize),
        is_partial: bool,
    ) -> Self {
        let (segment, mut rng) = (Segment::whole(kind, items, width), StdRng::seed_from_u64(seed));
        let all = segment.rows.at_most(usize::MAX);
        let ranks =
            if is_partial { all / 3 + 1..all / 3 + rng.random_range(3..all / 2) } else { 0..all };
        let window =
            Window::whole(segment.rows).skip(Count::of(ranks.start)).take(Count::of(ranks.len()));
        let rows = ranks.map(|rank| segment.state_at(Count::of(rank))[..width].to_vec()).collect();
        Self { graph: Graph::new(segment.space), domain: Domain::new(&segment, window), rng, rows }
    }

    pub(super) fn width(&self) -> usize {
        self.domain.space.width
    }

    pub(super) fn numbers(&mut self, axes: u32) -> Vec<Bits> {
        let range = [0..2, 0..9, -9..9][self.rng.random_range(0..3)].clone();
        (0..self.graph.items.pow(axes)).map(|_| self.rng.random_range(range.clone())).collect()
    }

    fn class(&mut self) -> Vec<Bits> {
        let (only, is_single) =
            (self.rng.random_range(0..self.graph.items), self.rng.random_bool(0.5));
        (0..self.graph.items)
            .map(|item| -Bits::from(item == only || !is_single && self.rng.random()))
            .collect()
    }

    /// A table, with don't-cares where the tracer has them.
    pub(super) fn table(&mut self, kind: Kind, positions: &[usize], cells: &[Bits]) -> NodeId {
        let axes =
            positions.iter().fold(Axes::default(), |all, &at| all.union(Axes::one(at)).unwrap());
        let cell = |(chosen, &cell): ([usize; 3], &Bits)| {
            let is_allowed = positions
                .iter()
                .zip(chosen)
                .all(|(&position, item)| self.domain.allows(position, item));
            if is_allowed && self.domain.allows_together(positions, &chosen) {
                cell
            } else {
                DONT_CARE
            }
        };
        let cells: Vec<Bits> = axes.each_cell(self.graph.items).zip(cells).map(cell).collect();
        self.graph.table(kind, axes, &cells)
    }

    pub(super) fn at(&mut self, position: usize, cells: &[Bits]) -> NodeId {
        self.table(Kind::Integer, &[position], cells)
    }

    pub(super) fn fold(&mut self, op: Op, nodes: Vec<NodeId>) -> NodeId {
        nodes.into_iter().reduce(|so_far, node| self.graph.binary(op, so_far, node)).unwrap_or(ZERO)
    }

    pub(super) fn over(&mut self, op: Op, positions: Range<usize>, cells: &[Bits]) -> NodeId {
        let nodes = positions.map(|position| self.at(position, cells)).collect();
        self.fold(op, nodes)
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.rng.random_range(0..from.len())]
    }

    fn slice(&mut self) -> Range<usize> {
        let cut = self.rng.random_range(1..self.width());
        [0..cut, cut..self.width(), 0..self.width(), 1..cut + 1][self.rng.random_range(0..4)]
            .clone()
    }

    /// A fold over a slice, with some functions of it.
    pub(super) fn fold_of_slice(&mut self) -> NodeId {
        let (op, slice, cells) = (
            self.pick(&[Op::Add, Op::Add, Op::Or, Op::And, Op::Xor, Op::Min, Op::Max]),
            self.slice(),
            self.numbers(1),
        );
        let bits: Vec<Bits> = (0..cells.len()).map(|item| 1 << item).collect();
        let cells = if op == Op::Or && self.rng.random() { bits } else { cells };
        (0..self.rng.random_range(0..4)).fold(self.over(op, slice, &cells), |node, _| {
            let op = self.pick(&[
                Op::And,
                Op::And,
                Op::Shr,
                Op::Equal,
                Op::Less,
                Op::Xor,
                Op::Sub,
                Op::Mul,
                Op::Add,
            ]);
            let constant = self.pick(&[0, 0, -1, 1, 2, 5]);
            let constant = self.graph.integer(constant);
            if self.rng.random() {
                self.graph.binary(op, node, constant)
            } else {
                self.graph.binary(op, constant, node)
            }
        })
    }

    /// Where the first or the last member of a class is.
    fn place(&mut self) -> NodeId {
        let (class, is_last, none) = (self.class(), self.rng.random(), self.pick(&[0, 9]));
        (0..self.width()).fold(self.graph.integer(none), |otherwise, step| {
            let position = if is_last { step } else { self.width() - 1 - step };
            let (is_member, index) =
                (self.at(position, &class), self.graph.integer(position as Bits));
            self.graph.select(is_member, index, otherwise)
        })
    }

    /// A function of one or two places.
    pub(super) fn of_places(&mut self) -> NodeId {
        let (a, b) = (
            self.place(),
            if self.rng.random_ratio(1, 4) { self.graph.integer(2) } else { self.place() },
        );
        let op = self.pick(&[Op::Less, Op::Less, Op::Equal, Op::Min, Op::Max, Op::Sub, Op::Sub]);
        let both = self.graph.binary(op, a, b);
        let both = if op == Op::Sub { self.graph.binary(Op::Abs, both, ZERO) } else { both };
        if op == Op::Sub && self.rng.random() {
            self.graph.with_constant(Op::Equal, both, 1)
        } else {
            both
        }
    }

    /// A fold over pairs of positions, most of which have one table.
    pub(super) fn of_pairs(&mut self) -> NodeId {
        let (op, width, cut) = (
            self.pick(&[Op::Add, Op::Add, Op::Add, Op::Min, Op::Max, Op::Or, Op::And]),
            self.width(),
            self.rng.random_range(1..4),
        );
        let (mut cells, other, lengths, shape) =
            (self.numbers(2), self.numbers(2), self.numbers(1), self.rng.random_range(0..6));
        if matches!(op, Op::Or | Op::And) {
            cells.iter_mut().for_each(|cell| {
                *cell = -Bits::from(self.rng.random_ratio(1, 12) == (op == Op::Or))
            });
        }
        let mut nodes = Vec::new();
        for [a, b] in (0..width)
            .flat_map(|a| (a + 1..width).map(move |b| [a, b]))
            .filter(|&[a, b]| shape != 0 || a < cut && cut <= b)
        {
            let table = self.table(Kind::Integer, &[a, b], &cells);
            let distance = match shape {
                1 => self.graph.integer((b - a) as Bits),
                2 => self.over(Op::Add, a..b, &lengths),
                _ => self.graph.integer(1),
            };
            nodes.push(self.graph.binary(Op::Mul, table, distance));
            if shape == 3 && a + 1 == b && !matches!(op, Op::Or | Op::And) {
                nodes.push(self.table(Kind::Integer, &[a, b], &other));
            }
        }
        self.fold(op, nodes)
    }

    /// A sum or a disjunction, for each position, over an array of flags for the items so far.
    pub(super) fn of_flags(&mut self) -> NodeId {
        let (items, op, shift) =
            (self.graph.items, self.pick(&[Op::Add, Op::Or]), self.rng.random_range(0..2));
        let (cells, is_negated, is_anchored) =
            (self.numbers(2), self.rng.random(), self.rng.random_ratio(3, 4));
        let mut nodes = Vec::new();
        for (position, item) in
            (0..self.width()).flat_map(|position| (0..items).map(move |item| (position, item)))
        {
            let class: Vec<Bits> = (0..items).map(|own| -Bits::from(own == item)).collect();
            let flag = self.over(Op::Or, 0..position + shift, &class);
            let flag = if is_negated { self.graph.not(flag) } else { flag };
            let weight = |own: usize| cells[item * items + if is_anchored { own } else { 0 }];
            let weights: Vec<Bits> = (0..items)
                .map(|own| if op == Op::Or { -Bits::from(weight(own) == 8) } else { weight(own) })
                .collect();
            let weight = self.at(position, &weights);
            nodes.push(self.graph.and(flag, weight));
        }
        self.fold(op, nodes)
    }

    /// A weighted sum of the distances between the places of some items.
    pub(super) fn of_distances(&mut self) -> NodeId {
        let place = |own: &mut Self, item: usize| {
            let class: Vec<Bits> =
                (0..own.graph.items).map(|other| -Bits::from(other == item)).collect();
            (0..own.width()).fold(ZERO, |otherwise, position| {
                let (is_there, index) =
                    (own.at(position, &class), own.graph.integer(position as Bits));
                own.graph.select(is_there, index, otherwise)
            })
        };
        let places: Vec<NodeId> = (0..self.graph.items).map(|item| place(self, item)).collect();
        let distance = |_| {
            let [a, b] = [(); 2].map(|()| self.pick(&places));
            let gap = self.graph.binary(Op::Sub, a, b);
            let (distance, weight) =
                (self.graph.binary(Op::Abs, gap, ZERO), self.rng.random_range(1..5));
            self.graph.with_constant(Op::Mul, distance, weight)
        };
        let nodes = (0..8).map(distance).collect();
        self.fold(Op::Add, nodes)
    }

    /// A fold over an array in which each item has a running value, as that was at its position.
    pub(super) fn of_entries(&mut self) -> NodeId {
        let (op, times) = (self.pick(&[Op::Add, Op::Add, Op::Max, Op::Or]), self.numbers(1));
        let (steps, mut nodes) = (self.rng.random_range(0..4), Vec::new());
        let ops = [(); 3].map(|()| self.pick(&[Op::Sub, Op::Max, Op::Mul, Op::Add, Op::Min]));
        for item in self.rng.random_range(0..2)..times.len() {
            let class: Vec<Bits> = (0..times.len()).map(|own| -Bits::from(own == item)).collect();
            let entry = (0..self.width()).fold(ZERO, |old, position| {
                let clock = self.over(Op::Add, 0..position + 1, &times);
                let is_there = self.at(position, &class);
                self.graph.select(is_there, clock, old)
            });
            let cost = ops[..steps].iter().fold(entry, |node, &op| {
                self.graph.with_constant(op, node, self.rng.random_range(0..4))
            });
            nodes.push(if op == Op::Or {
                self.graph.with_constant(Op::Less, cost, -6)
            } else {
                cost
            });
        }
        self.fold(op, nodes)
    }

    /// A weighted sum of comparisons of places.
    pub(super) fn of_orders(&mut self) -> NodeId {
        let term = |_| {
            let (a, b) = (self.place(), self.place());
            let is_before = self.graph.binary(Op::Less, a, b);
            let counts = if self.rng.random() { self.graph.not(is_before) } else { is_before };
            self.graph.with_constant(Op::And, counts, self.rng.random_range(1..9))
        };
        let nodes = (0..6).map(term).collect();
        self.fold(Op::Add, nodes)
    }

    /// A flag that a loop sets before it breaks.
    pub(super) fn of_breaks(&mut self) -> NodeId {
        let (mut is_found, mut stays) = (FALSE, TRUE);
        for _ in 0..4 {
            let value = self.fold_of_slice();
            let test = self.graph.with_constant(Op::Less, value, 1);
            let (sets, fails) = (self.graph.and(stays, test), self.graph.not(test));
            (is_found, stays) =
                (self.graph.select(sets, TRUE, is_found), self.graph.and(stays, fails));
        }
        is_found
    }

    /// A score, and a condition.
    pub(super) fn roots(&mut self) -> [NodeId; 2] {
        let shapes = [
            Self::fold_of_slice,
            Self::of_places,
            Self::of_pairs,
            Self::of_flags,
            Self::of_distances,
            Self::of_entries,
            Self::of_orders,
            Self::of_breaks,
        ];
        let parts: Vec<NodeId> =
            (0..self.rng.random_range(2..4)).map(|_| self.pick(&shapes)(self)).collect();
        let is_mask = Interval::MASK.contains(self.graph[parts[0]].interval);
        let condition =
            if is_mask { parts[0] } else { self.graph.with_constant(Op::Less, parts[0], 3) };
        let condition = if self.rng.random() { self.graph.not(condition) } else { condition };
        [self.fold(Op::Add, parts[1..].to_vec()), condition]
    }
}
