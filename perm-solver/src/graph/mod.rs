//! A closure as straight-line arithmetic on tables, with no loops and no branches.
//!
//! Integers are exact here, whatever their types were. Each integer node has an interval, which
//! later proves how narrow a lane may be. docs/compiler.md states the invariants.

mod function;
mod interner;
mod op;

mod interval;
mod table;

mod evaluate;
mod lookup;
mod print;
mod simplify;
mod verify;

pub mod terms;

mod by_position;

#[cfg(any(test, feature = "random-graphs"))]
pub mod random;

#[cfg(test)]
mod properties;

use alloc::{rc::Rc, vec, vec::Vec};
use core::ops::Index;

use crate::problem::{Refusal, Space, SpaceKind};
pub use by_position::{find_depths, order_by_position, postpone};
pub use evaluate::Evaluator;
pub use function::FloatFunction;
pub use interner::{Interner, mix};
pub use interval::Interval;
pub use op::{Bits, DONT_CARE, Kind, Op, float};
pub use table::{Axes, Broadcast, CellItems, MOST_AXES, Table};

/// The number of a node. Operands have smaller ones than their results.
pub type NodeId = usize;

/// The integer 0.
pub const ZERO: NodeId = 0;
/// The mask that holds in no row, which is the integer 0.
pub const FALSE: NodeId = 0;
/// Stands in for an operand that an operation does not have.
pub const UNUSED: NodeId = 0;
/// The mask that holds in every row, which is the integer -1.
pub const TRUE: NodeId = 1;

/// An operation on other nodes, with the kind of its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    pub op: Op,
    pub kind: Kind,
    pub operands: [NodeId; 3],
}

pub enum Definition {
    /// A table with no axes is a constant.
    Table(Table),
    Operation(Operation),
}

pub struct Node {
    pub definition: Definition,
    pub kind: Kind,
    /// Contains the value of an integer in every row where that is no don't-care.
    pub interval: Interval,
    /// The operation on other tables that constant folding has made this table from.
    pub origin: Option<Operation>,
}

/// The nodes that make up a closure's result.
#[derive(Clone, Copy, Debug)]
pub struct Outputs {
    /// The score, until a pass turns it into a key.
    pub value: NodeId,
    /// The mask of the rows that have a score.
    pub is_kept: NodeId,
    /// The mask of the rows that the graph cannot speak for, such as those that overflow or
    /// panic. The closure itself scores them.
    pub bailout: NodeId,
}

impl Outputs {
    pub fn roots(self) -> [NodeId; 3] {
        [self.value, self.is_kept, self.bailout]
    }
}

/// A graph with its outputs: what tracing gives, and what each pass changes.
pub struct Unit {
    pub graph: Graph,
    pub outputs: Outputs,
}

impl Unit {
    /// A graph that breaks an invariant gives no answer, and the closure runs in its place.
    pub fn verify(&self) -> Result<(), Refusal> {
        const INVALID: Refusal =
            Refusal::new("its graph is not valid, which is a fault of `scores!`");
        self.graph.verify(self.outputs).map_err(|_| INVALID)
    }
}

/// Nodes are only ever added, and equal ones are shared. A pass builds new nodes, and leaves the
/// old ones unused.
pub struct Graph {
    /// Every item is less than this.
    pub items: usize,
    /// It says which pairs of items no row has.
    kind: SpaceKind,
    nodes: Vec<Node>,
    /// The constants, tables and operations that have been asked for.
    requests: Interner,
    /// The node that each of those requests gave.
    known: Vec<NodeId>,
    /// What look-ups read.
    lists: Vec<lookup::List>,
    /// The number of cells in all tables and lists.
    cells: usize,
}

/// Tables with so many cells share them, if they differ only in their positions.
pub const FEWEST_SHARED_CELLS: usize = 16;

/// The first word of a request says what it is for.
const CONSTANT_REQUEST: u64 = 1 << 16;
const TABLE_REQUEST: u64 = 2 << 16;
const MOVE_REQUEST: u64 = 3 << 16;
const FOLD_REQUEST: u64 = 4 << 16;
const APART_REQUEST: u64 = 5 << 16;

fn request_for(Operation { op, kind, operands: [a, b, c] }: Operation, purpose: u64) -> [u64; 2] {
    [purpose | (op as u64) << 8 | kind as u64 | (a as u64) << 32, (b as u64) << 32 | c as u64]
}

impl Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Graph {
    pub fn new(Space { items, kind, .. }: Space) -> Self {
        let mut graph = Self {
            items,
            kind,
            nodes: Vec::with_capacity(256),
            requests: Interner::default(),
            known: Vec::new(),
            lists: Vec::new(),
            cells: 0,
        };
        assert_eq!([graph.integer(0), graph.integer(-1)], [FALSE, TRUE]);
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        self.len() * size_of::<Node>() + self.cells * size_of::<Bits>() + self.requests.bytes()
    }

    fn push(&mut self, definition: Definition, kind: Kind, interval: Interval) -> NodeId {
        if let Definition::Table(table) = &definition
            && Rc::strong_count(&table.cells) == 1
        {
            self.cells += table.cells.len();
        }
        self.nodes.push(Node { definition, kind, interval, origin: None });
        self.len() - 1
    }

    /// The node that this request gave before, or else the one that `build` gives now.
    fn shared(&mut self, request: &[u64], build: &mut dyn FnMut(&mut Self) -> NodeId) -> NodeId {
        let number = self.requests.intern(request);
        if number == self.known.len() {
            self.known.push(NodeId::MAX);
        }
        if self.known[number] == NodeId::MAX {
            self.known[number] = build(self);
        }
        self.known[number]
    }

    pub fn constant(&mut self, kind: Kind, value: Bits) -> NodeId {
        let request = [CONSTANT_REQUEST | kind as u64, value as u64, (value >> 64) as u64];
        self.shared(&request, &mut |graph| {
            let table = Table { axes: Axes::default(), cells: [value].into() };
            graph.push(Definition::Table(table), kind, Interval::only(value))
        })
    }

    pub fn integer(&mut self, value: Bits) -> NodeId {
        self.constant(Kind::Integer, value)
    }

    /// A table, or a constant if all cells that are no don't-cares are equal.
    pub fn table(&mut self, kind: Kind, axes: Axes, cells: &[Bits]) -> NodeId {
        let mut interval = Interval::EMPTY;
        let mut hash = 0;
        for &cell in cells {
            hash = mix(hash, cell as u64 ^ (cell >> 65) as u64);
            if cell != DONT_CARE {
                interval = interval.hull(Interval::only(cell));
            }
        }
        if interval.low >= interval.high {
            return self.constant(kind, if interval == Interval::EMPTY { 0 } else { interval.low });
        }
        let is_shared = cells.len() >= FEWEST_SHARED_CELLS;
        let hash = if is_shared {
            hash
        } else {
            axes.positions().iter().fold(hash, |hash, &at| mix(hash, at as u64 + 1))
        };
        let mut build = |graph: &mut Self| {
            graph.push(Definition::Table(Table { axes, cells: cells.into() }), kind, interval)
        };
        // The request holds only a hash of the cells, so the table that it finds may be another.
        let known = self.shared(&[TABLE_REQUEST | kind as u64, hash], &mut build);
        match self.as_table(known).filter(|table| *table.cells == *cells) {
            Some(table) if is_shared || table.axes == axes => self.moved(known, axes),
            _ => build(self),
        }
    }

    /// A table with the cells of another, on as many other axes. A constant stays as it is.
    pub fn moved(&mut self, id: NodeId, axes: Axes) -> NodeId {
        let Some(table) = self.as_table(id).filter(|table| !table.axes.is_empty()) else {
            return id;
        };
        let (is_there, cells) = (table.axes == axes, table.cells.clone());
        let [a, b, c] =
            core::array::from_fn(|axis| axes.positions().get(axis).map_or(0, |&at| at as u64));
        self.shared(&[MOVE_REQUEST, cells.as_ptr().addr() as u64, a, b, c], &mut |graph| {
            match is_there {
                true => id,
                false => graph.push(
                    Definition::Table(Table { axes, cells: cells.clone() }),
                    graph[id].kind,
                    graph[id].interval,
                ),
            }
        })
    }

    #[inline]
    pub fn as_table(&self, id: NodeId) -> Option<&Table> {
        match &self[id].definition {
            Definition::Table(table) => Some(table),
            Definition::Operation(_) => None,
        }
    }

    #[inline]
    pub fn as_constant(&self, id: NodeId) -> Option<Bits> {
        self.as_table(id).filter(|table| table.axes.is_empty()).map(|table| table.cells[0])
    }

    #[inline]
    pub fn as_operation(&self, id: NodeId) -> Option<Operation> {
        match self[id].definition {
            Definition::Operation(operation) => Some(operation),
            Definition::Table(_) => None,
        }
    }

    /// The operands of a node, if it is this operation.
    #[inline]
    pub fn operands_of(&self, id: NodeId, op: Op) -> Option<[NodeId; 3]> {
        self.as_operation(id).filter(|found| found.op == op).map(|found| found.operands)
    }

    pub fn binary(&mut self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        let kind = if op.is_comparison() { Kind::Integer } else { self[a].kind };
        self.apply(Operation { op, kind, operands: [a, b, UNUSED] })
    }

    pub fn with_constant(&mut self, op: Op, a: NodeId, constant: Bits) -> NodeId {
        let b = self.constant(self[a].kind, constant);
        self.binary(op, a, b)
    }

    pub fn and(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (a, b) {
            (TRUE, other) | (other, TRUE) => other,
            _ => self.binary(Op::And, a, b),
        }
    }

    pub fn not(&mut self, a: NodeId) -> NodeId {
        self.binary(Op::Xor, a, TRUE)
    }

    pub fn select(&mut self, mask: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        self.apply(Operation { op: Op::Select, kind: self[yes].kind, operands: [mask, yes, no] })
    }

    /// The same integer, for rows in which it is known to lie in `interval`.
    pub fn assume(&mut self, a: NodeId, interval: Interval) -> NodeId {
        if interval.contains(self[a].interval) {
            return a;
        }
        let operands = [a, self.integer(interval.low), self.integer(interval.high)];
        self.apply(Operation { op: Op::Assume, kind: Kind::Integer, operands })
    }

    /// A node with the value of an operation, in the simplest form that a rule finds.
    pub fn apply(&mut self, operation: Operation) -> NodeId {
        self.shared(&request_for(operation, 0), &mut |graph| {
            let simpler = simplify::RULES.iter().find_map(|rule| rule(graph, operation));
            simpler.unwrap_or_else(|| graph.raw(operation))
        })
    }

    /// The same, but tables of different positions are not folded into one. A state of the search would
    /// have to hold the earlier item for that.
    pub fn apply_apart(&mut self, operation: Operation) -> NodeId {
        let axes = operation.operands.map(|id| self.as_table(id).map(|table| table.axes));
        match axes {
            [Some(a), Some(b), Some(c)]
                if !axes.contains(&a.union(b).and_then(|it| it.union(c))) =>
            {
                self.shared(&request_for(operation, APART_REQUEST), &mut |graph| {
                    graph.raw(operation)
                })
            }
            _ => self.apply(operation),
        }
    }

    /// A new node for just this operation, or a constant if its interval has one value.
    pub fn raw(&mut self, operation: Operation) -> NodeId {
        let interval = self.interval_of(operation);
        if interval.low == interval.high {
            return self.integer(interval.low);
        }
        self.push(Definition::Operation(operation), operation.kind, interval)
    }

    fn interval_of(&self, Operation { op, kind, operands: [a, b, c] }: Operation) -> Interval {
        if kind != Kind::Integer {
            return Interval::EMPTY;
        }
        if op == Op::Lookup {
            return self.list(b).interval;
        }
        Interval::of_result(
            op,
            self[a].kind,
            [self[a].interval, self[b].interval, self[c].interval],
        )
    }

    /// For each node up to the last root, how often the roots and their operands use it.
    pub fn use_counts(&self, roots: &[NodeId]) -> Vec<usize> {
        let mut uses = vec![0; roots.iter().fold(TRUE, |last, &root| last.max(root)) + 1];
        for &root in roots {
            uses[root] += 1;
        }
        for id in (0..uses.len()).rev() {
            if uses[id] > 0
                && let Some(operation) = self.as_operation(id)
            {
                for operand in operation.operands {
                    uses[operand] += 1;
                }
            }
        }
        uses
    }

    /// The nodes that some roots depend on, operands first.
    pub fn live_nodes(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let uses = self.use_counts(roots);
        (0..uses.len()).filter(|&id| uses[id] > 0).collect()
    }
}
