//! A formula as straight-line arithmetic on tables, with no loops and no branches.
//!
//! Integers are exact here. Each node knows their span, which later proves how narrow a lane may be.

mod op;
mod table;

mod rules;

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::ops::Index;

pub(crate) use op::{Bits, HOLE, Kind, Op, Span, float};
pub(crate) use table::{Axes, Table};

/// Operands have smaller ones than their results.
pub(crate) type Id = usize;

/// The integer 0, and the condition that never holds.
pub(crate) const NO: Id = 0;
/// The integer -1, and the condition that always holds.
pub(crate) const YES: Id = 1;

/// Two tables on different positions are merged into one of up to this many cells.
const MOST_MERGED_CELLS: usize = 4096;

#[derive(Clone)]
pub(crate) enum Form {
    /// With no axes it is a constant.
    Table(Table<Bits>),
    /// Operands that it has no use for are `NO`.
    Result(Op, [Id; 3]),
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) form: Form,
    pub(crate) kind: Kind,
    /// It means nothing for a float.
    pub(crate) span: Span,
    /// For a table that is another times a constant, those two.
    pub(crate) factors: Option<[Id; 2]>,
}

pub(crate) struct Graph {
    /// Every item is less than this.
    pub(crate) items: usize,
    nodes: Vec<Node>,
    constants: BTreeMap<(Kind, Bits), Id>,
    results: BTreeMap<(Op, Kind, [Id; 3]), Id>,
}

impl Index<Id> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id]
    }
}

impl Graph {
    pub(crate) fn new(items: usize) -> Self {
        let mut graph =
            Self { items, nodes: Vec::new(), constants: BTreeMap::new(), results: BTreeMap::new() };
        assert_eq!([graph.integer(0), graph.integer(-1)], [NO, YES]);
        graph
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    fn push(&mut self, form: Form, kind: Kind, span: Span) -> Id {
        self.nodes.push(Node { form, kind, span, factors: None });
        self.len() - 1
    }

    pub(crate) fn constant(&mut self, kind: Kind, value: Bits) -> Id {
        if let Some(&known) = self.constants.get(&(kind, value)) {
            return known;
        }
        let table = Table { axes: Axes::default(), cells: [value].into() };
        self.constants.insert((kind, value), self.len());
        self.push(Form::Table(table), kind, Span::only(value))
    }

    pub(crate) fn integer(&mut self, value: Bits) -> Id {
        self.constant(Kind::Integer, value)
    }

    pub(crate) fn table(&mut self, kind: Kind, axes: Axes, cells: Vec<Bits>) -> Id {
        let filled = cells.iter().filter(|&&cell| cell != HOLE);
        match filled.fold(Span::NONE, |span, &cell| span.hull(Span::only(cell))) {
            Span::NONE => self.constant(kind, 0),
            // No row reads a hole, so it may have the value of all other cells.
            Span(low, high) if low == high => self.constant(kind, low),
            span => self.push(Form::Table(Table { axes, cells: cells.into() }), kind, span),
        }
    }

    pub(crate) fn as_table(&self, id: Id) -> Option<&Table<Bits>> {
        match &self[id].form {
            Form::Table(table) => Some(table),
            Form::Result(..) => None,
        }
    }

    pub(crate) fn as_constant(&self, id: Id) -> Option<Bits> {
        self.as_table(id)
            .filter(|table| table.axes.positions().is_empty())
            .map(|table| table.cells[0])
    }

    pub(crate) fn as_result(&self, id: Id) -> Option<(Op, [Id; 3])> {
        match self[id].form {
            Form::Result(op, operands) => Some((op, operands)),
            Form::Table(_) => None,
        }
    }

    pub(crate) fn binary(&mut self, op: Op, a: Id, b: Id) -> Id {
        let is_condition = matches!(op, Op::Less | Op::AtMost | Op::Equal);
        self.apply(op, if is_condition { Kind::Integer } else { self[a].kind }, [a, b, NO])
    }

    pub(crate) fn with(&mut self, op: Op, a: Id, constant: Bits) -> Id {
        let b = self.constant(self[a].kind, constant);
        self.binary(op, a, b)
    }

    pub(crate) fn not(&mut self, a: Id) -> Id {
        self.binary(Op::Xor, a, YES)
    }

    pub(crate) fn select(&mut self, condition: Id, yes: Id, no: Id) -> Id {
        self.apply(Op::Select, self[yes].kind, [condition, yes, no])
    }

    /// The same value, for rows in which it is known to lie in `span`.
    pub(crate) fn assume(&mut self, a: Id, span: Span) -> Id {
        let operands = [a, self.integer(span.0), self.integer(span.1)];
        if span.holds(self[a].span) { a } else { self.apply(Op::Assume, Kind::Integer, operands) }
    }

    pub(crate) fn apply(&mut self, op: Op, kind: Kind, operands: [Id; 3]) -> Id {
        if let Some(&known) = self.results.get(&(op, kind, operands)) {
            return known;
        }
        let result = self
            .unchanged(op, operands)
            .or_else(|| self.merged(op, kind, operands))
            .or_else(|| self.simplified(op, kind, operands))
            .unwrap_or_else(|| self.bare(op, kind, operands));
        self.results.insert((op, kind, operands), result);
        result
    }

    /// A node for just this operation, unless its span leaves one value.
    pub(crate) fn bare(&mut self, op: Op, kind: Kind, operands: [Id; 3]) -> Id {
        let span = match kind {
            Kind::Integer => op.span(self[operands[0]].kind, operands.map(|id| self[id].span)),
            _ => Span::NONE,
        };
        if span.0 == span.1 && span.0.abs() != Bits::MAX {
            return self.integer(span.0);
        }
        self.push(Form::Result(op, operands), kind, span)
    }

    /// An operation on tables of two positions in all is a table itself.
    fn merged(&mut self, op: Op, kind: Kind, operands: [Id; 3]) -> Option<Id> {
        let [a, b, c] = operands.map(|id| self.as_table(id));
        let (tables, items, from) = ([a?, b?, c?], self.items, self[operands[0]].kind);
        let axes = tables[0].axes.join(tables[1].axes)?.join(tables[2].axes)?;
        if axes.cells(items) > MOST_MERGED_CELLS && tables.iter().all(|table| table.axes != axes) {
            return None;
        }
        let mut cells = Vec::with_capacity(axes.cells(items));
        axes.each(items, |cell| {
            let [a, b, c] = tables;
            let values =
                [*a.at(axes, items, cell), *b.at(axes, items, cell), *c.at(axes, items, cell)];
            cells.push(op.of(from, kind, values));
        });
        let (before, table) = (self.len(), self.table(kind, axes, cells));
        let [a, b, _] = operands;
        if op == Op::Mul && table == before {
            self.nodes[table].factors =
                [[a, b], [b, a]].into_iter().find(|&[_, by]| self.as_constant(by).is_some());
        }
        Some(table)
    }

    /// How often each node is used on the way to some roots.
    pub(crate) fn uses(&self, roots: &[Id]) -> Vec<usize> {
        let mut uses = vec![0; roots.iter().fold(YES, |last, &root| last.max(root)) + 1];
        roots.iter().for_each(|&root| uses[root] += 1);
        for id in (0..uses.len()).rev() {
            if let Some((_, operands)) = self.as_result(id).filter(|_| uses[id] > 0) {
                operands.into_iter().for_each(|operand| uses[operand] += 1);
            }
        }
        uses
    }

    /// The values of some nodes in each of some rows.
    pub(crate) fn in_rows<const N: usize>(
        &self,
        roots: [Id; N],
        rows: &[Vec<usize>],
    ) -> Vec<[Bits; N]> {
        let uses = self.uses(&roots);
        let mut values = vec![0; uses.len()];
        let in_row = |row: &Vec<usize>| {
            for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
                values[id] = match &self[id].form {
                    Form::Table(table) => *table.in_row(self.items, |at| row[at]),
                    &Form::Result(op, [a, b, c]) => {
                        op.of(self[a].kind, self[id].kind, [values[a], values[b], values[c]])
                    }
                };
            }
            roots.map(|root| values[root])
        };
        rows.iter().map(in_row).collect()
    }
}
