//! Fragments: pieces of the user's code that run as they are, once for each cell of a table.
//!
//! A fragment may panic, hang or end the program on items that no row brings to it. So it runs on a
//! cell only if it is *harmless*, or if some row is known to reach it with the same inputs. The rows
//! that read any other cell are left to the closure.

mod arena;
mod log;

mod store;

mod cell;
mod list_store;
mod reach;

mod guards;
mod inputs;
mod running;

pub(super) mod calls;
mod repeats;

mod tabulate;

mod sources;

mod compounds;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::{Tracer, Value};
use crate::scores::graph::{NodeId, TRUE};
use crate::scores::problem::Random;
use crate::scores::trace::obstacles::Code;
pub use arena::Arena;
pub use guards::{Offset, SmallCopy};
pub(crate) use inputs::MOST_ITEMS;
pub use inputs::{NotClone, NotCopy, NotCopyField, NotTraced, Uncopied};
pub(crate) use log::CallLog;
pub use store::Store;

/// What the macro knows of a fragment.
#[derive(Clone, Copy)]
pub struct Fragment {
    /// A number that only copies of the same code have.
    pub site: u32,
    /// A number that no other fragment of its function has.
    pub serial: u32,
    pub code: Code,
    /// Whether it only reads fields and elements, and checks each index first.
    pub is_harmless: bool,
}

/// What the tracer remembers from one fragment to the next.
pub(super) struct History {
    /// Rows that reached a fragment, from which the search for the next such row starts.
    examples: RefCell<Vec<Vec<usize>>>,
    /// The last condition that some row was found to meet.
    last_reached: Cell<NodeId>,
    /// For each fact that is a table, the items with which it can hold, once that is needed.
    supports: RefCell<Vec<Vec<bool>>>,
    repeats: RefCell<repeats::Repeats>,
    /// It draws the rows of that search, and the order of a table's cells.
    random: RefCell<Random>,
    /// Whether the traced closure is working out elements that the user's loop may skip.
    is_speculating: Cell<bool>,
    /// Whether a fragment may take running values here.
    takes_running_values: Cell<bool>,
    /// The number of the twin that is running, from 1, or 0 in the closure itself.
    function: Cell<usize>,
    depth_of_calls: Cell<usize>,
    stores: Cell<usize>,
    stored_bytes: Cell<usize>,
}

impl History {
    pub(super) fn new(examples: Vec<Vec<usize>>) -> Self {
        Self {
            examples: RefCell::new(examples),
            last_reached: Cell::new(TRUE),
            supports: RefCell::default(),
            repeats: RefCell::default(),
            random: RefCell::new(Random::new(0)),
            is_speculating: Cell::new(false),
            takes_running_values: Cell::new(true),
            function: Cell::new(0),
            depth_of_calls: Cell::new(0),
            stores: Cell::new(0),
            stored_bytes: Cell::new(0),
        }
    }
}

impl Tracer<'_> {
    pub(super) fn bytes_of_fragments(&self) -> usize {
        self.log.bytes()
            + self.fragments.repeats.borrow().bytes()
            + self.fragments.stored_bytes.get()
    }

    /// Runs `body`, whose fragments take running values only if that is allowed here and outside.
    fn with_running_inputs(&self, is_allowed: bool, body: &mut dyn FnMut() -> Value) -> Value {
        let takes = &self.fragments.takes_running_values;
        let outer = takes.replace(takes.get() && is_allowed);
        let value = body();
        takes.set(outer);
        value
    }

    /// Runs `body`. If it is a speculation, no row counts as reaching the fragments in it, and
    /// it must not write.
    pub(super) fn speculate_if(&self, is_speculation: bool, body: &mut dyn FnMut()) {
        let is_speculating = &self.fragments.is_speculating;
        let outer = is_speculating.replace(is_speculating.get() || is_speculation);
        self.reading_if(is_speculation, &mut || {
            body();
            Value::UNIT
        });
        is_speculating.set(outer);
    }
}
