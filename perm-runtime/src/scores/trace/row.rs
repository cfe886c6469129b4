//! The row that a traced closure starts from, in which each item is a table on its position.

use alloc::vec::Vec;

use super::Tracer;
use super::control::Exit;
use super::fragments::Store;
use super::lists::Cells;
use super::types::Type;
use super::value::{Element, Value};
use crate::scores::graph::{Axes, Bits, DONT_CARE, Kind, NodeId};
use crate::scores::problem::Variant;

/// The body of a traced closure.
type Body<'b> = &'b mut dyn FnMut(Exit, Value) -> Value;

impl Tracer<'_> {
    /// Runs a body on a row of some of these items. The store gets a reference to each.
    pub fn trace<'i, T>(&self, store: &Store<&'i T>, items: &'i [T], body: Body<'_>) {
        // No call has this number, so it can be the identity of the items.
        self.trace_on_items(&self.store_all(store, items, u64::MAX), body);
    }

    fn trace_on_items(&self, items: &[Value], body: Body<'_>) {
        if let Variant::Subsets = self.domain.segment.variant {
            let is_taken = |position| self.digit_mask(position, &|digit| digit == 0);
            let element = |(position, &value)| Element { mask: is_taken(position), value };
            let subset: Vec<Element> = items.iter().enumerate().map(element).collect();
            return self.run_body(self.list_of(&subset), body);
        }
        let mut row = Vec::new();
        for position in 0..self.domain.space.width {
            let index = |item| self.domain.segment.index(position, item) as Bits;
            let indices = self.cells_at(position, &index);
            row.push(
                self.look_up(&|at| items[at], Cells::Table(Axes::one(position)), &indices)
                    .unwrap_or(Value::OPAQUE),
            );
            self.spend(indices.len());
            if !self.is_live() {
                return;
            }
        }
        self.run_body(self.list(&row), body);
    }

    /// Runs a body on the mask whose bits are the row's digits.
    pub fn trace_mask<M>(&self, _: M, body: Body<'_>) {
        self.trace_on_bits(Type::of::<M>().expect("a mask is a primitive integer"), body);
    }

    fn trace_on_bits(&self, ty: Type, body: Body<'_>) {
        let bit = |position| self.digit_mask(position, &|digit| digit == 1);
        let bits = (0..self.domain.space.width).rev().map(bit).collect();
        self.run_body(self.integer_of_bits(ty, bits), body);
    }

    /// The mask of the rows whose digit at a position passes a test.
    fn digit_mask(&self, position: usize, test: &dyn Fn(usize) -> bool) -> NodeId {
        let cells = self.cells_at(position, &|digit| -Bits::from(test(digit)));
        self.graph().table(Kind::Integer, Axes::one(position), &cells)
    }

    /// A table's cells for the items that a position can have.
    pub(super) fn cells_at(&self, position: usize, cell: &dyn Fn(usize) -> Bits) -> Vec<Bits> {
        let cell = |item| if self.domain.allows(position, item) { cell(item) } else { DONT_CARE };
        (0..self.domain.space.items).map(cell).collect()
    }

    fn run_body(&self, row: Value, body: Body<'_>) {
        self.result.set(self.block(&mut |exit| body(exit, row)));
    }
}
