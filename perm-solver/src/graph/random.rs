//! Random graphs on a space that is small enough to try every row.

use alloc::{format, string::String, vec::Vec};

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::graph::{
    Axes, Bits, DONT_CARE, Evaluator, Graph, Interval, Kind, NodeId, Op, Operation, Outputs, TRUE,
    UNUSED, ZERO, float,
};
use crate::problem::{Space, SpaceKind};

pub const ITEMS: usize = 3;
pub const POSITIONS: usize = 4;
pub const SPACE: Space = Space { kind: SpaceKind::Tuples, items: ITEMS, width: POSITIONS };

/// The operations on two integers that give one which is no mask.
pub const ARITHMETIC: &[Op] = &[
    Op::Add,
    Op::Sub,
    Op::Mul,
    Op::WrappingMul,
    Op::Div,
    Op::Rem,
    Op::Min,
    Op::Max,
    Op::And,
    Op::Or,
    Op::Xor,
    Op::Shl,
    Op::Shr,
];

pub const UNARY: &[Op] = &[Op::Abs, Op::CountOnes, Op::BitLength];

const FLOATS: &[f64] = &[0.0, -0.0, -0.0, 1.0, -1.0, 0.1, 1e30, f64::INFINITY, f64::NAN];

/// 0, and the limits of each type and each lane, with their neighbours.
pub fn edges() -> Vec<Bits> {
    let powers = [0, 7, 8, 15, 16, 31, 32, 63, 64].map(|bits| 1 << bits);
    powers.iter().flat_map(|&it: &Bits| [-it - 1, -it, 1 - it, it - 2, it - 1, it]).collect()
}

/// All tuples of the items, in their order.
pub fn rows() -> Vec<Vec<usize>> {
    let digit = |rank: usize, at: usize| rank / ITEMS.pow((POSITIONS - 1 - at) as u32) % ITEMS;
    let row = |rank: usize| (0..POSITIONS).map(|at| digit(rank, at)).collect();
    (0..ITEMS.pow(POSITIONS as u32)).map(row).collect()
}

/// A node's value in each row.
pub fn values(graph: &Graph, node: NodeId) -> Vec<Bits> {
    let mut evaluator = Evaluator::new(graph, &[node]);
    rows().iter().map(|row| evaluator.run(graph, row)[node]).collect()
}

pub fn outputs_of(value: NodeId) -> Outputs {
    Outputs { value, is_kept: TRUE, bailout: ZERO }
}

pub fn printed(graph: &Graph, node: NodeId) -> String {
    let mut text = String::new();
    graph.print(outputs_of(node), &mut text).expect("a string takes any text");
    format!("\n{text}")
}

/// Builds raw nodes, which no rule has simplified.
pub struct Builder {
    pub graph: Graph,
    pub rng: StdRng,
    pub has_dont_cares: bool,
    /// The integers so far. Using one again gives the shapes that many rules look for.
    integers: Vec<NodeId>,
    /// Each graph draws its numbers from a few, so that they meet.
    numbers: Vec<Bits>,
}

impl Builder {
    pub fn new(seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let least = if rng.random() { 0 } else { -9 };
        let mut numbers: Vec<Bits> = (0..5).map(|_| rng.random_range(least..40)).collect();
        for _ in 0..rng.random_range(0..3) {
            let edge = *edges().choose(&mut rng).expect("there are edges");
            numbers.push(if least == 0 { edge.abs() } else { edge });
        }
        Self { graph: Graph::new(SPACE), rng, has_dont_cares: true, integers: Vec::new(), numbers }
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        *from.choose(&mut self.rng).expect("there is a choice")
    }

    fn cell(&mut self, kind: Kind) -> Bits {
        match kind {
            Kind::Integer => *self.numbers.choose(&mut self.rng).expect("there are numbers"),
            _ if self.rng.random_ratio(1, 4) => kind.float_bits(self.pick(FLOATS)),
            _ => kind.float_bits(self.rng.random_range(-9.0..9.0)),
        }
    }

    pub fn table(&mut self, kind: Kind) -> NodeId {
        let mut axes = Axes::default();
        for _ in 0..self.rng.random_range(0..=2) {
            let position = Axes::one(self.rng.random_range(0..POSITIONS));
            axes = axes.union(position).expect("two positions fit");
        }
        let mut cells: Vec<Bits> = (0..axes.cells(ITEMS)).map(|_| self.cell(kind)).collect();
        if self.has_dont_cares && cells.len() > ITEMS && self.rng.random_ratio(1, 8) {
            cells[0] = DONT_CARE;
        }
        self.graph.table(kind, axes, &cells)
    }

    pub fn integer(&mut self, depth: usize) -> NodeId {
        let node = match self.rng.random_range(0..8) {
            0 => {
                let constant = self.pick(&[0, 0, -1, 1, 3, 8]);
                self.graph.integer(constant)
            }
            1 | 2 if !self.integers.is_empty() => self.pick(&self.integers.clone()),
            3.. if depth > 0 => {
                let operation = self.integer_operation(depth - 1);
                self.graph.raw(operation)
            }
            _ => self.table(Kind::Integer),
        };
        self.integers.push(node);
        node
    }

    pub fn float(&mut self, kind: Kind, depth: usize) -> NodeId {
        if depth == 0 || self.rng.random_ratio(1, 3) {
            return self.table(kind);
        }
        let operation = self.float_operation(kind, depth - 1);
        self.graph.raw(operation)
    }

    pub fn mask(&mut self, depth: usize) -> NodeId {
        if self.rng.random_ratio(1, 10) {
            return self.pick(&[ZERO, TRUE]);
        }
        let operation = self.mask_operation(depth);
        self.graph.raw(operation)
    }

    pub fn mask_operation(&mut self, depth: usize) -> Operation {
        let (op, a, b) = match self.rng.random_range(0..8) {
            0 | 1 if depth > 0 => (Op::Xor, self.mask(depth - 1), TRUE),
            2 if depth > 0 => {
                (self.pick(&[Op::And, Op::Or]), self.mask(depth - 1), self.mask(depth - 1))
            }
            3 => {
                let op = self.pick(&[Op::Less, Op::AtMost, Op::Equal]);
                (op, self.float(Kind::F64, 0), self.float(Kind::F64, 0))
            }
            _ => {
                let op = self.pick(&[Op::Less, Op::Less, Op::Equal]);
                (op, self.integer(depth), self.integer(depth))
            }
        };
        Operation { op, kind: Kind::Integer, operands: [a, b, UNUSED] }
    }

    pub fn integer_operation(&mut self, depth: usize) -> Operation {
        let (op, operands) = match self.rng.random_range(0..12) {
            0 => (self.pick(UNARY), [self.integer(depth), UNUSED, UNUSED]),
            1..4 => (Op::Select, self.select_operands(depth)),
            4 => return self.mask_operation(depth),
            5 => (Op::Add, [self.integer(depth), self.integer(depth), UNUSED]),
            _ => (self.pick(ARITHMETIC), [self.integer(depth), self.integer(depth), UNUSED]),
        };
        Operation { op, kind: Kind::Integer, operands }
    }

    /// The arms are often the operands of the condition.
    fn select_operands(&mut self, depth: usize) -> [NodeId; 3] {
        let mask = self.mask(depth);
        let compared = self.graph.operands_of(mask, Op::Less).filter(|_| self.rng.random());
        match compared.filter(|&[a, ..]| self.graph[a].kind == Kind::Integer) {
            Some([a, b, _]) => [mask, self.pick(&[a, b]), self.pick(&[a, b])],
            None => [mask, self.integer(depth), self.integer(depth)],
        }
    }

    pub fn float_operation(&mut self, kind: Kind, depth: usize) -> Operation {
        let a = self.float(kind, depth);
        let (op, operands) = match self.rng.random_range(0..8) {
            0 => (Op::Select, [self.mask(depth), a, self.float(kind, depth)]),
            1 => (Op::NanIf, [a, self.mask(0), UNUSED]),
            2 => (self.pick(&[Op::Sub, Op::Mul, Op::Div]), [a, self.float(kind, depth), UNUSED]),
            _ => (Op::Add, [a, self.float(kind, depth), UNUSED]),
        };
        Operation { op, kind, operands }
    }

    /// A random interval between two of the graph's numbers.
    pub fn interval(&mut self) -> Interval {
        Interval::only(self.cell(Kind::Integer)).hull(Interval::only(self.cell(Kind::Integer)))
    }
}

/// All NaNs count as one.
fn is_same(kind: Kind, a: Bits, b: Bits) -> bool {
    a == b || kind != Kind::Integer && b != DONT_CARE && float(a).is_nan() && float(b).is_nan()
}

pub fn assert_values(graph: &Graph, new: NodeId, expected: &[Bits], what: &dyn Fn() -> String) {
    let kind = graph[new].kind;
    let texts = || what() + &printed(graph, new);
    assert_eq!(graph.verify(outputs_of(new)), Ok(()), "{}", texts());
    for (&expected, found) in expected.iter().zip(values(graph, new)) {
        if expected != DONT_CARE {
            assert!(is_same(kind, expected, found), "{found} for {expected}: {}", texts());
            assert!(kind != Kind::Integer || graph[new].interval.contains(Interval::only(found)));
        }
    }
}
