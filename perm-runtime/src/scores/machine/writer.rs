//! Writes out the instructions for every tail, each value once for as long as it holds.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::program::{Gather, Label, Program};
use super::steps::{Source, Step, Steps};
use super::{DEEPEST, code::Code, shape::Life};
use crate::scores::graph::{Bits, Form, Id, Kind};
use crate::scores::space::Choice;

/// How the register or the value of a node is found.
#[derive(Clone, Copy, Default)]
struct Way<'a> {
    /// Two positions of the tail, each with what its slot counts for.
    strides: [(usize, usize); 2],
    /// Those of a table that all lanes read at the same place. Any other node has entries.
    cells: &'a [Bits],
    first_entry: usize,
    levels: usize,
    /// Its steps among all, or else the number of its table.
    steps: (usize, usize),
    /// That of a value. `None` for a register.
    kind: Option<Kind>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The stamp of the start that it was worked out for, or 0.
    stamp: usize,
    /// A register that is not 0, or a value.
    held: Bits,
}

pub(super) struct Writer<'a> {
    steps: Steps<'a>,
    lanes: u32,
    program: Program,
    all_steps: Vec<Step>,
    ways: Vec<Way<'a>>,
    entries: Vec<Entry>,
    gathered: BTreeMap<(usize, [Label; 2]), u32>,
    tail: [usize; DEEPEST],
    /// For each length, a number that only this start of a tail has.
    stamps: [usize; DEEPEST + 1],
    /// The operands of the instructions that wait for others.
    operands: Vec<[i64; 2]>,
}

impl<'a> Writer<'a> {
    pub(super) fn write(steps: Steps<'a>, leaf: Vec<Step>, lanes: usize) -> Program {
        let (leaves, own) = (steps.shape.starts(steps.shape.depth) as usize, (0, leaf.len()));
        let mut writer = Self {
            ways: vec![Way::default(); steps.uses.len()],
            steps,
            lanes: lanes as u32,
            program: Program::default(),
            all_steps: leaf,
            entries: Vec::new(),
            gathered: BTreeMap::new(),
            tail: [0; DEEPEST],
            stamps: [1; DEEPEST + 1],
            operands: Vec::new(),
        };
        writer.find_ways();
        writer.program.registers = writer.steps.registers;
        writer.program.code.reserve(leaves * own.1);
        writer.program.leaves.reserve(leaves + 1);
        writer.tails(0, 0, own);
        writer.program.slow = writer.steps.slow;
        writer.program.drop_dead_stores(writer.lanes);
        writer.program
    }

    /// Finds the steps of each node that the leaf names, and of those that they name.
    fn find_ways(&mut self) {
        let Steps { graph, shape, width, needs, .. } = self.steps;
        let nodes = |steps: &[Step]| {
            let sources = steps.iter().flat_map(|step| [step.1, step.2]);
            sources
                .filter_map(|source| if let Source::Node(id) = source { Some(id) } else { None })
                .collect::<Vec<_>>()
        };
        let (mut stack, mut tables, mut is_found) =
            (nodes(&self.all_steps), BTreeMap::new(), vec![false; self.ways.len()]);
        while let Some(id) = stack.pop() {
            if core::mem::replace(&mut is_found[id], true) {
                continue;
            }
            let (way, mut life) = (&mut self.ways[id], Life { levels: 0, kept: needs[id].tail });
            way.kind = (!needs[id].is_vector).then_some(graph[id].kind);
            match &graph[id].form {
                Form::Table(table) if way.kind.is_some() => way.cells = &table.cells,
                Form::Table(table) => {
                    let (cells, count) = (
                        table.cells.iter().map(|&cell| width.encode(graph[id].kind, cell)),
                        tables.len(),
                    );
                    way.steps.0 = *tables.entry(cells.collect::<Vec<_>>()).or_insert(count);
                }
                Form::Result(_, operands) if way.kind.is_some() => {
                    stack.extend(operands);
                    life = shape.life(needs[id]);
                }
                Form::Result(..) => {
                    let steps = self.steps.of_node(id);
                    stack.extend(nodes(&steps));
                    (life, way.steps) = (
                        shape.life(needs[id]),
                        (self.all_steps.len(), self.all_steps.len() + steps.len()),
                    );
                    self.all_steps.extend(steps);
                }
            }
            let mut size = 1;
            for (stride, level) in way
                .strides
                .iter_mut()
                .zip((0..DEEPEST).rev().filter(|level| life.kept >> level & 1 == 1))
            {
                (*stride, size) = ((level, size), size * shape.slots());
            }
            (way.first_entry, way.levels) = (self.entries.len(), life.levels);
            self.entries.resize(
                way.first_entry + if way.cells.is_empty() { size } else { 0 },
                Entry::default(),
            );
        }
        self.program.tables.resize(tables.len(), Vec::new());
        for (mut cells, at) in tables {
            cells.resize(cells.len().next_power_of_two(), 0);
            self.program.tables[at] = cells;
        }
    }

    /// `taken` has a bit for each slot of a permutation that is among the first `level`.
    fn tails(&mut self, level: usize, taken: usize, leaf: (usize, usize)) {
        let shape = self.steps.shape;
        if level == shape.depth {
            self.emit(leaf);
            return self.program.leaves.push(self.program.code.len());
        }
        let enter = |writer: &mut Self, slot: usize, taken: usize| {
            writer.tail[level] = slot;
            writer.stamps[level + 1] += 1;
            writer.tails(level + 1, taken, leaf);
        };
        match shape.space.choice {
            Choice::Permutations => {
                let mut free = !taken & ((1 << shape.depth) - 1);
                while free != 0 {
                    enter(self, free.trailing_zeros() as usize, taken | free & free.wrapping_neg());
                    free &= free - 1;
                }
            }
            Choice::Combinations => {
                let least =
                    level.checked_sub(1).map_or(shape.least, |before| self.tail[before] + 1);
                (least..shape.slots() + level + 1 - shape.depth)
                    .rev()
                    .for_each(|item| enter(self, item, 0));
            }
            Choice::Tuples => (0..shape.slots()).for_each(|digit| enter(self, digit, 0)),
        }
    }

    fn emit(&mut self, (start, end): (usize, usize)) {
        // The first operand comes last, and so stays in the accumulator.
        for at in (start..end).rev() {
            let Step(_, a, b) = self.all_steps[at];
            let b = self.number(b);
            let a = self.number(a);
            self.operands.push([a, b]);
        }
        for &Step(code, ..) in &self.all_steps[start..end] {
            let [a, b] = self.operands.pop().expect("each step has its operands");
            self.program.push(code, a as u32, b);
        }
    }

    /// A source as an instruction has it.
    #[inline(always)]
    fn number(&mut self, source: Source) -> i64 {
        match source {
            Source::Nothing => 0,
            Source::Register(register) => (register * self.lanes).into(),
            Source::Constant(constant) => constant,
            Source::Node(id) => {
                let held = self.held(id);
                self.ways[id].kind.map_or(held as i64, |kind| self.steps.width.encode(kind, held))
            }
        }
    }

    /// The register or the value of a node in this tail, worked out first if need be.
    #[inline(always)]
    fn held(&mut self, id: Id) -> Bits {
        let Way { strides: [a, b], cells, first_entry, levels, .. } = self.ways[id];
        let at = self.tail[a.0] * a.1 + self.tail[b.0] * b.1;
        if let Some(&cell) = cells.get(at) {
            return cell;
        }
        let (entry, stamp) = (self.entries[first_entry + at], self.stamps[levels]);
        if entry.stamp == stamp {
            return entry.held;
        }
        let held = self.work_out(id, entry.held as u32);
        self.entries[first_entry + at] = Entry { stamp, held };
        held
    }

    /// `register` is the one that it had before, or 0.
    fn work_out(&mut self, id: Id, register: u32) -> Bits {
        let (Steps { graph, shape, .. }, Way { steps, kind, .. }) = (&self.steps, self.ways[id]);
        let (graph, shape) = (*graph, *shape);
        match (&graph[id].form, kind) {
            (&Form::Result(op, [a, b, c]), Some(kind)) => {
                op.of(graph[a].kind, kind, [self.held(a), self.held(b), self.held(c)])
            }
            (Form::Result(..), None) => {
                self.emit(steps);
                let register =
                    if register == 0 { self.new_register() * self.lanes } else { register };
                self.program.push(Code::Store, register, 0);
                register.into()
            }
            (Form::Table(table), _) => {
                let label = |&position: &usize| match position.checked_sub(shape.front()) {
                    None => Label::Position(position),
                    Some(level) if shape.is_relabelled() => {
                        Label::Position(shape.front() + self.tail[level])
                    }
                    Some(level) => Label::Item(self.tail[level]),
                };
                let mut axes = table.axes.positions().iter().rev().map(label);
                let [last, first] = [(); 2].map(|()| axes.next().unwrap_or(Label::Item(0)));
                (self.gather(steps.0, [first, last]) * self.lanes).into()
            }
        }
    }

    fn gather(&mut self, table: usize, labels: [Label; 2]) -> u32 {
        if let Some(&register) = self.gathered.get(&(table, labels)) {
            return register;
        }
        let (register, leaf) = (self.new_register(), self.program.leaves.len());
        self.gathered.insert((table, labels), register);
        self.program.gathers.push(Gather { register, table, labels, leaf });
        register
    }

    fn new_register(&mut self) -> u32 {
        self.program.registers += 1;
        self.program.registers - 1
    }
}
