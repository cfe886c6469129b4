//! The code generator: writes out the instructions for every suffix.
//!
//! It goes through the suffixes in order, and asks for the leaf's operands. A node's templates are
//! copied only when a slot that the node depends on has changed. A node that is the same in all
//! lanes is worked out here, and becomes a constant of the instructions that use it.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::instruction::Opcode;
use super::lower::{Lowering, Operand, Template};
use super::program::{Gather, GatherIndex, Program};
use crate::scores::graph::{Bits, Definition, Interner, Kind, MOST_AXES, NodeId, Operation, Table};
use crate::scores::passes::{Hoisting, LONGEST_SUFFIX};
use crate::scores::problem::{Question, SpaceKind};

/// A level whose slot picks among a node's entries.
#[derive(Clone, Copy, Default)]
struct Stride {
    level: usize,
    step: usize,
}

/// Where a node's register or value is found.
#[derive(Clone, Default)]
struct Location<'a> {
    strides: [Stride; MOST_AXES],
    /// The cells of a table that all lanes read at the same place. Any other node has entries.
    cells: &'a [Bits],
    first_entry: usize,
    /// Its entries hold until the slot of one of so many first levels changes.
    depth: usize,
    /// The kind of a node that is the same in all lanes. Any other has a register.
    uniform: Option<Kind>,
    /// The templates of an operation.
    templates: Range<usize>,
    /// The number of a table in the program.
    table: usize,
}

/// A node's value for one choice of slots, or the address of the register that holds it.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// The version of the first levels for which it was worked out, or 0.
    version: usize,
    value: Bits,
}

struct Generator<'a> {
    lowering: Lowering<'a>,
    batch_len: u32,
    program: Program,
    templates: Vec<Template>,
    locations: Vec<Location<'a>>,
    entries: Vec<Entry>,
    /// Numbers the tables, by their cells.
    tables: Interner,
    /// Numbers the gathers, by their tables and indices.
    gathers: Interner,
    /// The suffix at hand.
    slots: [usize; LONGEST_SUFFIX],
    /// For each depth, a number that changes whenever a slot of so many first levels does.
    versions: [usize; LONGEST_SUFFIX + 1],
    /// The operands of the templates that wait for the operands of others.
    operands: Vec<[i64; 2]>,
}

pub(super) fn generate(
    mut lowering: Lowering<'_>,
    question: Question,
    batch_len: usize,
) -> Program {
    let templates = lowering.lower_leaf(question);
    let leaf = 0..templates.len();
    let leaves = lowering.split.ways_to_fill(lowering.split.suffix_len) as usize;
    let mut generator = Generator {
        locations: vec![Location::default(); lowering.nodes()],
        lowering,
        batch_len: batch_len as u32,
        program: Program::default(),
        templates,
        entries: Vec::new(),
        tables: Interner::default(),
        gathers: Interner::default(),
        slots: [0; LONGEST_SUFFIX],
        versions: [1; LONGEST_SUFFIX + 1],
        operands: Vec::new(),
    };
    generator.locate_all();
    generator.program.registers = generator.lowering.registers;
    generator.program.instructions.reserve(leaves * leaf.len());
    generator.each_suffix(0, 0, &leaf);
    let mut program = generator.program;
    program.scalar_ops = generator.lowering.scalar_ops;
    program.lists = generator.lowering.lists;
    program.drop_dead_stores(generator.batch_len);
    program
}

/// Adds the nodes that some templates name.
fn push_nodes(templates: &[Template], nodes: &mut Vec<NodeId>) {
    for template in templates {
        for operand in [template.first, template.second] {
            if let Operand::Node(id) = operand {
                nodes.push(id);
            }
        }
    }
}

impl<'a> Generator<'a> {
    /// Finds the location of each node that the leaf names, and of those that they name.
    fn locate_all(&mut self) {
        let mut pending = self.lowering.checkpoints.clone();
        push_nodes(&self.templates, &mut pending);
        let mut is_located = vec![false; self.locations.len()];
        while let Some(id) = pending.pop() {
            if !core::mem::replace(&mut is_located[id], true) {
                self.locations[id] = self.locate(id, &mut pending);
            }
        }
    }

    fn locate(&mut self, id: NodeId, pending: &mut Vec<NodeId>) -> Location<'a> {
        let node = &self.lowering.graph[id];
        let dependencies = self.lowering.dependencies[id];
        let mut location = Location {
            uniform: (!dependencies.is_varying).then_some(node.kind),
            first_entry: self.entries.len(),
            ..Location::default()
        };
        let hoisting = match &node.definition {
            Definition::Table(table) => {
                if dependencies.is_varying {
                    location.table = self.number_table(table, node.kind);
                } else {
                    location.cells = &table.cells;
                }
                Hoisting { depth: 0, cached: dependencies.levels }
            }
            Definition::Operation(operation) => {
                if dependencies.is_varying {
                    let start = self.templates.len();
                    self.templates.append(&mut self.lowering.lower_node(id));
                    location.templates = start..self.templates.len();
                    push_nodes(&self.templates[start..], pending);
                } else {
                    pending.extend(operation.operands);
                }
                self.lowering.hoisting_of(id)
            }
        };
        location.depth = hoisting.depth;
        let mut entries = 1;
        let cached = (0..LONGEST_SUFFIX).rev().filter(|level| hoisting.cached >> level & 1 == 1);
        for (stride, level) in location.strides.iter_mut().zip(cached) {
            *stride = Stride { level, step: entries };
            entries *= self.lowering.split.slots();
        }
        if location.cells.is_empty() {
            self.entries.resize(location.first_entry + entries, Entry::default());
        }
        location
    }

    /// Tables with the same cells are one, whatever positions they are on.
    fn number_table(&mut self, table: &Table, kind: Kind) -> usize {
        let encode = |&cell: &Bits| self.lowering.width.encode(kind, cell) as u64;
        let cells: Vec<u64> = table.cells.iter().map(encode).collect();
        let number = self.tables.intern(&cells);
        if number == self.program.tables.len() {
            self.program.tables.push(self.lowering.width.encode_all(kind, &table.cells));
        }
        self.program.most_axes = self.program.most_axes.max(table.axes.positions().len());
        number
    }

    /// `taken` has a bit for each slot of a permutation that the first levels have, if it has
    /// enough bits.
    fn each_suffix(&mut self, level: usize, taken: usize, leaf: &Range<usize>) {
        let split = self.lowering.split;
        if level == split.suffix_len {
            return self.emit_leaf(leaf);
        }
        let enter = |generator: &mut Self, slot: usize, taken: usize| {
            generator.slots[level] = slot;
            generator.versions[level + 1] += 1;
            generator.each_suffix(level + 1, taken, leaf);
        };
        match split.space.kind {
            SpaceKind::Permutations if split.slots() >= usize::BITS as usize => {
                for slot in 0..split.slots() {
                    if !self.slots[..level].contains(&slot) {
                        enter(self, slot, 0);
                    }
                }
            }
            SpaceKind::Permutations => {
                let mut free = !taken & ((1 << split.slots()) - 1);
                while free != 0 {
                    let slot = free.trailing_zeros() as usize;
                    enter(self, slot, taken | 1 << slot);
                    free &= free - 1;
                }
            }
            SpaceKind::Combinations => {
                let least = level.checked_sub(1).map_or(split.least_slot, |at| self.slots[at] + 1);
                let end = split.slots() + level + 1 - split.suffix_len;
                (least..end).rev().for_each(|item| enter(self, item, 0));
            }
            SpaceKind::Tuples => {
                (0..split.radices[level]).for_each(|digit| enter(self, digit.into(), 0));
            }
        }
    }

    fn emit_leaf(&mut self, leaf: &Range<usize>) {
        for at in 0..self.lowering.checkpoints.len() {
            self.value_of(self.lowering.checkpoints[at]);
        }
        self.emit(leaf.clone());
        self.program.leaf_ends.push(self.program.instructions.len());
        let slots = &self.slots[..self.lowering.split.suffix_len];
        self.program.suffixes.extend(slots.iter().map(|&slot| slot as u16));
    }

    fn emit(&mut self, templates: Range<usize>) {
        // The first template's operand is worked out last, and so stays in the accumulator.
        for at in templates.clone().rev() {
            let Template { first, second, .. } = self.templates[at];
            let second = self.resolve(second);
            let first = self.resolve(first);
            self.operands.push([first, second]);
        }
        for template in &self.templates[templates] {
            let [first, second] = self.operands.pop().expect("each template has its operands");
            self.program.push(template.opcode, first as u32, second);
        }
    }

    /// An operand as an instruction has it.
    #[inline(always)]
    fn resolve(&mut self, operand: Operand) -> i64 {
        match operand {
            Operand::Unused => 0,
            Operand::Register(register) => (register * self.batch_len).into(),
            Operand::Constant(constant) => constant,
            Operand::Node(id) => {
                let value = self.value_of(id);
                match self.locations[id].uniform {
                    Some(kind) => self.lowering.width.encode(kind, value),
                    None => value as i64,
                }
            }
        }
    }

    /// A node's value or the address of its register, in the suffix at hand. The node is worked
    /// out first if need be.
    #[inline(always)]
    fn value_of(&mut self, id: NodeId) -> Bits {
        let Location { strides, cells, first_entry, depth, .. } = self.locations[id];
        let at: usize = strides.iter().map(|stride| self.slots[stride.level] * stride.step).sum();
        if let Some(&cell) = cells.get(at) {
            return cell;
        }
        let entry = self.entries[first_entry + at];
        let version = self.versions[depth];
        if entry.version == version {
            return entry.value;
        }
        let value = self.evaluate(id, entry);
        self.entries[first_entry + at] = Entry { version, value };
        value
    }

    /// Works a node out anew. It keeps the register that its stale entry has, if there is one.
    fn evaluate(&mut self, id: NodeId, stale: Entry) -> Bits {
        let graph = self.lowering.graph;
        match graph[id].definition {
            Definition::Operation(operation @ Operation { operands: [a, b, c], .. })
                if self.locations[id].uniform.is_some() =>
            {
                let operands = [self.value_of(a), self.value_of(b), self.value_of(c)];
                graph.evaluate(operation, operands)
            }
            Definition::Operation(_) => {
                self.emit(self.locations[id].templates.clone());
                let address = match stale.version {
                    0 => self.new_register() * self.batch_len,
                    _ => stale.value as u32,
                };
                self.program.push(Opcode::Store, address, 0);
                address.into()
            }
            Definition::Table(ref table) => {
                (self.gather(table, self.locations[id].table) * self.batch_len).into()
            }
        }
    }

    /// The register that holds a table's cells for the suffix at hand.
    fn gather(&mut self, table: &Table, number: usize) -> u32 {
        let split = self.lowering.split;
        let mut indices = [GatherIndex::Item(0); MOST_AXES];
        for (index, &position) in indices.iter_mut().rev().zip(table.axes.positions().iter().rev())
        {
            *index = match position.checked_sub(split.prefix_len()) {
                None => GatherIndex::Position(position),
                Some(level) if split.is_relabelled() => {
                    GatherIndex::Position(split.prefix_len() + self.slots[level])
                }
                Some(level) => GatherIndex::Item(self.slots[level]),
            };
        }
        let packed = indices.iter().fold(0, |packed, index| match *index {
            GatherIndex::Position(position) => packed << 16 | 1 << 15 | position as u64,
            GatherIndex::Item(item) => packed << 16 | item as u64,
        });
        let gather = self.gathers.intern(&[number as u64, packed]);
        if gather == self.program.gathers.len() {
            let register = self.new_register();
            let leaf = self.program.leaves();
            self.program.gathers.push(Gather { register, table: number, indices, leaf });
        }
        self.program.gathers[gather].register
    }

    fn new_register(&mut self) -> u32 {
        self.program.registers += 1;
        self.program.registers - 1
    }
}
