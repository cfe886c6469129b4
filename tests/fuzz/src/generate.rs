//! Draws a formula: a few instructions, then a loop over the positions, then a few more.
//!
//! Each formula draws from its own few operations, and each table from its own few edge values.
//! That is swarm testing: a fault that needs two rare things at once comes far sooner this way.

use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use crate::formula::{Condition, Effect, Formula, Instruction, Operation, REGISTERS, Table, Test};
use crate::numbers::Number;
use crate::oracle::caught;
use crate::rows::Rows;

const TABLES: usize = 2;

const READS: &[Operation] = &[Operation::Cell, Operation::Cell, Operation::PairCell];

/// The operations of everyday closures.
const COMMON: &[Operation] = &[
    Operation::Item,
    Operation::Constant,
    Operation::Add,
    Operation::Max,
    Operation::Min,
    Operation::Select,
    Operation::SelectConstant,
    Operation::SelectConstant,
    Operation::SelectConstants,
];

struct Generator<'a> {
    rng: &'a mut StdRng,
    rows: &'a Rows,
    operations: Vec<Operation>,
    tests: Vec<Test>,
    /// A number that is no edge value is below this.
    scale: i64,
}

/// Where the numbers of one table come from.
struct Source<T> {
    edges: [T; 2],
    /// One number in so many is an edge value.
    edge_odds: usize,
    least: i64,
}

pub fn formula<T: Number>(rng: &mut StdRng, rows: &Rows) -> Formula<T> {
    let mut generator =
        Generator { rng, rows, operations: Vec::new(), tests: Vec::new(), scale: 0 };
    generator.scale = generator.one_of(&[3, 10, 10, 100, 5000, 1 << 28]);
    generator.tests = generator.some_of(&Test::ALL[1..], 3);
    for (choices, most) in [(READS, 2), (COMMON, 2), (Operation::ALL, 3)] {
        let chosen = generator.some_of(choices, most);
        generator.operations.extend(chosen);
    }
    let start = std::array::from_fn(|_| T::from_integer(generator.one_of(&[0, 0, 0, 1, 2, 13])));
    let tables = (0..TABLES).map(|_| generator.table()).collect();
    Formula { start, code: generator.code(), tables }
}

/// Makes a formula drop all rows but those that have the score of one of these, or one beyond it.
pub fn keep_few_rows<T: Number>(formula: &mut Formula<T>, rng: &mut StdRng, rows: &[Vec<usize>]) {
    let scores =
        caught(|| rows.iter().filter_map(|row| T::score(formula, row)).collect::<Vec<_>>());
    let (Some(scores), Some(&last)) = (scores, formula.code.last()) else { return };
    let greatest = scores.iter().copied().reduce(|a, b| if b > a { b } else { a });
    let (wanted, test) = match rng.random() {
        true => (scores.choose(rng).copied(), Test::Unequal),
        false => (greatest, Test::Less),
    };
    let Some(constant) = wanted else { return };
    let always = Condition { test: Test::Always, left: 0, right: 1, table: 0 };
    let step =
        Instruction { guard: always, operation: Operation::Constant, constant, target: 1, ..last };
    formula.code.extend([
        Instruction { effect: Effect::Assign, ..step },
        Instruction { guard: Condition { test, ..always }, effect: Effect::DropRow, ..step },
    ]);
}

impl Generator<'_> {
    fn below(&mut self, end: usize) -> usize {
        self.rng.random_range(0..end)
    }

    fn one_of<C: Copy>(&mut self, choices: &[C]) -> C {
        choices[self.below(choices.len())]
    }

    fn some_of<C: Copy>(&mut self, choices: &[C], most: usize) -> Vec<C> {
        (0..=self.below(most)).map(|_| self.one_of(choices)).collect()
    }

    fn source<T: Number>(&mut self) -> Source<T> {
        let edges = T::edges();
        Source {
            edges: [self.one_of(&edges), self.one_of(&edges)],
            edge_odds: self.one_of(&[2, 6, 1000]),
            least: if T::IS_SIGNED && self.below(2) == 0 { -self.scale } else { 0 },
        }
    }

    fn number<T: Number>(&mut self, source: &Source<T>) -> T {
        if self.below(source.edge_odds) == 0 {
            return self.one_of(&source.edges);
        }
        T::ordinary(self.rng.random_range(source.least..self.scale))
    }

    fn constant<T: Number>(&mut self) -> T {
        let source = self.source();
        self.number(&source)
    }

    fn list<T: Number>(&mut self, source: &Source<T>) -> Vec<T> {
        (0..self.rows.items).map(|_| self.number(source)).collect()
    }

    fn table<T: Number>(&mut self) -> Table<T> {
        let source = self.source();
        let cells = self.list(&source);
        let pairs = (0..self.rows.items).map(|_| self.list(&source)).collect();
        let optional = self.list(&source).into_iter();
        let optional = optional.map(|cell| (self.below(6) > 0).then_some(cell)).collect();
        Table { cells, pairs, optional }
    }

    /// The first registers come more often, so that most values reach the score.
    fn register(&mut self) -> usize {
        self.below(REGISTERS).min(self.below(REGISTERS))
    }

    fn condition(&mut self) -> Condition {
        let at = self.below(self.tests.len());
        Condition {
            test: self.tests[at],
            left: self.register(),
            right: self.register(),
            table: self.below(TABLES),
        }
    }

    fn instruction<T: Number>(&mut self) -> Instruction<T> {
        let effects = match self.below(6) {
            0 => Effect::ALL,
            _ => &[Effect::Assign, Effect::Add],
        };
        let effect = self.one_of(effects);
        let jumps = matches!(effect, Effect::Return | Effect::DropRow | Effect::Break);
        let mut guard = self.condition();
        if !jumps && self.below(4) > 0 {
            guard.test = Test::Always;
        }
        let at = self.below(self.operations.len());
        Instruction {
            guard,
            operation: self.operations[at],
            choice: self.condition(),
            a: self.register(),
            b: self.register(),
            first: self.below(self.rows.width),
            second: self.below(self.rows.width),
            table: self.below(TABLES),
            constant: self.constant(),
            other_constant: self.constant(),
            effect,
            target: self.register(),
        }
    }

    fn instructions<T: Number>(&mut self, most: usize) -> Vec<Instruction<T>> {
        (0..=self.below(most)).map(|_| self.instruction()).collect()
    }

    /// An instruction that brings a table's cell into a register.
    fn read<T: Number>(&mut self, effect: Effect, target: usize) -> Instruction<T> {
        let mut read = self.instruction();
        read.guard.test = Test::Always;
        Instruction { operation: self.one_of(READS), effect, target, ..read }
    }

    fn code<T: Number>(&mut self) -> Vec<Instruction<T>> {
        // Registers that start as constants would leave most operations nothing to do.
        let loaded = self.below(REGISTERS + 1);
        let mut code: Vec<_> = (0..loaded).map(|at| self.read(Effect::Assign, at)).collect();
        if self.below(4) > 0 {
            // Most loops keep a running sum, such as a clock or a load.
            let mut body = vec![self.read(Effect::Add, 1)];
            body.truncate(self.below(4));
            body.extend(self.instructions(3));
            for position in 0..self.rows.width {
                let next = (position + 1) % self.rows.width;
                let turn = |&step| Instruction { first: position, second: next, ..step };
                code.extend(body.iter().map(turn));
            }
        }
        code.extend(self.instructions(3));
        if let Some(last) = code.last_mut() {
            last.target = 0;
        }
        code
    }
}
