//! Small problems of many kinds, built as graphs, each with the key of every row.

use alloc::{vec, vec::Vec};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::graph::{
    Axes, Bits, Evaluator, Graph, Kind, NodeId, Op, Outputs, TRUE, Unit, ZERO, float,
};
use crate::problem::{Budget, Direction, InstructionSet, Key, Space, SpaceKind, key_of_float};
use crate::{Found, Problem, Solver, Tally};

pub(crate) struct Case {
    pub problem: Problem,
    unit: Unit,
    /// The rows of the range that are kept, in order.
    pub rows: Vec<Found>,
    pub rng: StdRng,
}

struct Writer {
    graph: Graph,
    rng: StdRng,
    width: usize,
    /// Few different numbers give many ties.
    numbers: core::ops::Range<Bits>,
}

fn all_rows(space: Space) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new()];
    for _ in 0..space.width {
        let fits = |row: &[usize], item: usize| match space.kind {
            SpaceKind::Permutations => !row.contains(&item),
            SpaceKind::Combinations => row.last() < Some(&item),
            SpaceKind::Tuples => true,
        };
        let longer = |row: &Vec<usize>| -> Vec<_> {
            (0..space.items)
                .filter(|&item| fits(row, item))
                .map(|item| [&row[..], &[item]].concat())
                .collect()
        };
        rows = rows.iter().flat_map(longer).collect();
    }
    rows
}

impl Writer {
    fn cells(&mut self, axes: u32) -> Vec<Bits> {
        (0..self.graph.items.pow(axes))
            .map(|_| self.rng.random_range(self.numbers.clone()))
            .collect()
    }

    fn table(&mut self, positions: &[usize], cells: &[Bits]) -> NodeId {
        let axes =
            positions.iter().fold(Axes::default(), |all, &at| all.union(Axes::one(at)).unwrap());
        self.graph.table(Kind::Integer, axes, cells)
    }

    fn sum(&mut self, term: &mut dyn FnMut(&mut Self, usize) -> NodeId) -> NodeId {
        (0..self.width).fold(ZERO, |sum, position| {
            let term = term(self, position);
            self.graph.binary(Op::Add, sum, term)
        })
    }

    /// Each position has costs of its own.
    fn assignment(&mut self) -> NodeId {
        self.sum(&mut |own, position| {
            let cells = own.cells(1);
            own.table(&[position], &cells)
        })
    }

    fn tour(&mut self, kind: Kind, is_closed: bool) -> NodeId {
        let mut cells = self.cells(2);
        if kind != Kind::Integer {
            cells.iter_mut().for_each(|cell| *cell = kind.float_bits(*cell as f64 / 7.0));
        }
        let legs =
            (1..self.width).map(|at| [at - 1, at]).chain(is_closed.then_some([0, self.width - 1]));
        let legs: Vec<_> = legs
            .map(|[a, b]| self.graph.table(kind, Axes::one(a).union(Axes::one(b)).unwrap(), &cells))
            .collect();
        legs.into_iter().reduce(|sum, leg| self.graph.binary(Op::Add, sum, leg)).unwrap()
    }

    /// The total lateness of some jobs, and whether all meet a later deadline.
    fn schedule(&mut self) -> [NodeId; 2] {
        let [times, dues] = [(); 2].map(|()| self.cells(1));
        let total = times.iter().map(|time| time.abs()).sum::<Bits>() + 1;
        let deadlines: Vec<Bits> =
            times.iter().map(|_| self.rng.random_range(total / 3..2 * total)).collect();
        let (mut clock, mut is_kept) = (ZERO, TRUE);
        let lateness = self.sum(&mut |own, position| {
            let [time, due, deadline] =
                [&times, &dues, &deadlines].map(|cells| own.table(&[position], cells));
            clock = own.graph.binary(Op::Add, clock, time);
            let is_in_time = own.graph.binary(Op::Less, clock, deadline);
            is_kept = own.graph.and(is_kept, is_in_time);
            let late = own.graph.binary(Op::Sub, clock, due);
            own.graph.binary(Op::Max, late, ZERO)
        });
        [lateness, is_kept]
    }

    /// Each pair of positions has a multiple of one table, which is symmetric or not.
    fn quadratic_assignment(&mut self) -> NodeId {
        let (items, mut cells) = (self.graph.items, self.cells(2));
        for at in (0..cells.len()).filter(|_| self.width.is_multiple_of(2)) {
            cells[at] = cells[at % items * items + at / items];
        }
        let pairs: Vec<[usize; 2]> =
            (1..self.width).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        pairs.into_iter().fold(ZERO, |sum, pair| {
            let (table, factor) =
                (self.table(&pair, &cells), self.rng.random_range(self.numbers.clone()));
            let term = self.graph.with_constant(Op::Mul, table, factor);
            self.graph.binary(Op::Add, sum, term)
        })
    }

    /// That of a flow shop with three machines.
    fn makespan(&mut self) -> NodeId {
        let (times, mut clocks) = ([(); 3].map(|()| self.cells(1)), [ZERO; 3]);
        for position in 0..self.width {
            let mut now = ZERO;
            for (times, clock) in times.iter().zip(&mut clocks) {
                let (start, time) =
                    (self.graph.binary(Op::Max, now, *clock), self.table(&[position], times));
                now = self.graph.binary(Op::Add, start, time);
                *clock = now;
            }
        }
        clocks[2]
    }

    /// The greatest cost of any position.
    fn bottleneck(&mut self) -> NodeId {
        (0..self.width).fold(ZERO, |most, position| {
            let cells = self.cells(1);
            let cost = self.table(&[position], &cells);
            self.graph.binary(Op::Max, most, cost)
        })
    }

    /// A condition on a sum, which may end before the row does.
    fn capacity(&mut self) -> NodeId {
        let end = if self.rng.random() { self.width } else { self.width / 2 + 1 };
        let load = self.sum(&mut |own, position| {
            let cells = own.cells(1);
            if position < end { own.table(&[position], &cells) } else { ZERO }
        });
        let interval = self.graph[load].interval;
        let capacity = self.graph.integer((interval.low + interval.high) / 2);
        match self.rng.random_range(0..4) {
            0 => self.graph.binary(Op::Less, load, capacity),
            1 => self.graph.binary(Op::Less, capacity, load),
            2 => self.graph.binary(Op::Equal, load, capacity),
            _ => {
                let rest = self.graph.with_constant(Op::And, load, 3);
                self.graph.binary(Op::Equal, rest, ZERO)
            }
        }
    }

    /// Conditions on every pair of positions, as for n queens.
    fn clashes(&mut self) -> NodeId {
        let pairs: Vec<[usize; 2]> =
            (1..self.width).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        pairs.into_iter().fold(TRUE, |all, pair| {
            let cells: Vec<Bits> = (0..self.graph.items.pow(2))
                .map(|_| -Bits::from(self.rng.random_ratio(14, 15)))
                .collect();
            let fits = self.table(&pair, &cells);
            self.graph.and(all, fits)
        })
    }

    fn outputs(&mut self) -> [NodeId; 2] {
        let is_closed = self.rng.random();
        match self.rng.random_range(0..16) {
            0 => [self.tour(Kind::Integer, is_closed), TRUE],
            1 => [self.tour(if is_closed { Kind::F32 } else { Kind::F64 }, !is_closed), TRUE],
            2 => [self.tour(Kind::Integer, is_closed), self.schedule()[1]],
            3 => [self.schedule()[0], TRUE],
            4 => self.schedule(),
            5 => [self.assignment(), TRUE],
            6 | 7 => [self.assignment(), self.capacity()],
            8 => [ZERO, self.clashes()],
            9 => [self.assignment(), self.clashes()],
            10 => [ZERO, self.capacity()],
            11 => [self.quadratic_assignment(), TRUE],
            12 => [self.makespan(), TRUE],
            13 => [self.bottleneck(), if is_closed { TRUE } else { self.clashes() }],
            14 => {
                let conditions = [self.capacity(), self.capacity()];
                [self.assignment(), self.graph.and(conditions[0], conditions[1])]
            }
            _ => {
                let sum = self.assignment();
                let gap = self.graph.with_constant(Op::Sub, sum, 9);
                [
                    self.graph.apply(crate::graph::Operation {
                        op: Op::Abs,
                        kind: Kind::Integer,
                        operands: [gap, ZERO, ZERO],
                    }),
                    TRUE,
                ]
            }
        }
    }
}

impl Case {
    pub fn new(seed: u64) -> Self {
        use SpaceKind::{Combinations, Permutations, Tuples};
        let mut rng = StdRng::seed_from_u64(seed);
        let spaces = [
            (Permutations, 7, 7),
            (Permutations, 6, 6),
            (Permutations, 7, 4),
            (Permutations, 70, 2),
            (Combinations, 13, 6),
            (Combinations, 66, 2),
            (Tuples, 2, 11),
            (Tuples, 3, 7),
        ];
        let (kind, items, width) = spaces[rng.random_range(0..spaces.len())];
        let space = Space { kind, items, width };
        let numbers = [0..3, 1..30, -9..9][rng.random_range(0..3)].clone();
        let mut writer = Writer { graph: Graph::new(space), rng, width, numbers };
        let [value, is_kept] = writer.outputs();
        let Writer { graph, mut rng, .. } = writer;
        let direction = [Direction::Lowest, Direction::Lowest, Direction::Highest, Direction::Any]
            [rng.random_range(0..4)];
        let (mut all, mut ends) = (all_rows(space), None);
        if rng.random_ratio(1, 3) {
            all.drain(..rng.random_range(0..all.len() / 2));
            all.truncate(rng.random_range(1..=all.len()));
            ends = Some([all[0].clone(), all[all.len() - 1].clone()]);
        }
        let mut evaluator = Evaluator::new(&graph, &[value, is_kept]);
        let mut scored = |row: &Vec<usize>| {
            let values = evaluator.run(&graph, row);
            let key = if graph[value].kind == Kind::Integer {
                values[value]
            } else {
                key_of_float(float(values[value]))
            };
            (values[is_kept] != 0).then(|| Found { key: direction.orient(key), row: row.clone() })
        };
        let rows = all.iter().filter_map(&mut scored).collect();
        let sets = InstructionSet::all();
        let instructions = sets[seed as usize % sets.len()];
        let problem = Problem {
            space,
            radices: vec![items; width],
            direction,
            ends,
            rows: all.len() as f64,
            has_interchangeable_items: false,
            instructions,
        };
        Self {
            problem,
            unit: Unit { graph, outputs: Outputs { value, is_kept, bailout: ZERO } },
            rows,
            rng,
        }
    }

    pub fn is_float(&self) -> bool {
        self.unit.graph[self.unit.outputs.value].kind != Kind::Integer
    }

    pub fn solver(&mut self, tally: Tally) -> Solver {
        Solver::new(&mut self.unit, &self.problem, tally, &[], &Budget::untimed()).unwrap()
    }

    /// So many of the best rows.
    pub fn best(&self, wanted: usize) -> Vec<Found> {
        let mut rows = self.rows.clone();
        rows.sort();
        rows.truncate(wanted);
        rows
    }

    /// The key of one of the best rows, or no limit at all.
    pub fn some_limit(&mut self) -> Key {
        let place = [1, 2, 20, 300, usize::MAX][self.rng.random_range(0..5)];
        self.best(place).get(place - 1).map_or(Key::MAX, |found| found.key)
    }
}
