//! Runs a closure once for all rows, and records its arithmetic as a graph.
//!
//! Beside the user's closure, `scores!` writes a *traced closure*, in which each operation is a
//! call of a [`Tracer`] and each value is a [`Value`]. Loops run as they are, and so unroll. Both
//! sides of a branch run, each under a mask of the rows that take it. Code that the macro cannot
//! see into is a *fragment*, which runs on each choice of a few items to fill a table.
//!
//! What the tracer does not model it refuses. It never skips an operation, since any might panic.
#![allow(missing_docs, reason = "only the macro calls these")]

mod obstacles;
mod types;
mod typing;
mod value;

mod control;
mod masked_lists;
mod operators;
mod places;
mod samples;
mod shadowing;
mod structs;
mod survey;
mod totals;

mod bits;
mod keys;
mod lists;
mod maps;
mod methods;
mod options;
mod sets;

mod collections;

mod data;
mod iterators;

mod consumers;

mod extremes;
mod fragments;
mod tuples;

mod equality;
mod formula;
mod result;
mod row;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};

use super::graph::{FALSE, Graph, NodeId};
use super::problem::{Budget, Domain};

pub use collections::Mutation;
pub use data::NoData;
pub use equality::{Comparison, NoComparison};
pub use extremes::KeyOrder;
pub(crate) use formula::Closure;
pub(crate) use formula::Progress;
pub use formula::{Formula, Task};
pub use fragments::calls::{
    Argument, Call, EmptyTwin, FreeFunction, Marked, NoBases, NoTwin, NotList, NotPointer, Twin,
    Unmarked, WithBases, stands_beside,
};
pub use fragments::{
    Arena, Fragment, NotClone, NotCopy, NotCopyField, NotTraced, Offset, SmallCopy, Uncopied,
};
pub(crate) use fragments::{CallLog, MOST_ITEMS};
pub use iterators::{Eagerness, Pieces};
pub use keys::{NoKeys, OtherKey};
pub use methods::StandardMethod;
pub use obstacles::Cause;
use obstacles::Code;
pub(crate) use obstacles::{Obstacle, Stop};
pub use operators::{BinaryOp, UnaryOp};
pub use shadowing::{
    call_tests::NoOption, lookup, receiver::OtherLocation, receiver::OtherReceiver,
};
pub use tuples::Grouping;
pub use types::Type;
pub use typing::{
    DeadCode, NoDeref, NoDrop, NoElement, NoIterator, NoTuples, TypeWitness, vec_of, vec_repeating,
};
pub use value::Value;

/// What a trace is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Graph,
    /// The same, but it ends before it would run a fragment that is not harmless.
    GraphWithoutCalls,
    /// The calls that the domain's one row makes, each once and in order.
    Replay,
}

pub struct Tracer<'t> {
    purpose: Purpose,
    log: &'t CallLog,
    domain: &'t Domain,
    budget: &'t Budget,
    graph: RefCell<Graph>,
    /// The parts of tuples, lists and `Option`s.
    heap: RefCell<Vec<Value>>,
    /// The names of the members of each kind of struct.
    member_names: RefCell<Vec<Vec<&'static str>>>,
    /// For each variable whose keys are numbered, those numbers in the order of the keys.
    orders_of_keys: RefCell<Vec<Vec<usize>>>,
    survey: survey::Survey,
    places: RefCell<places::Places>,
    frames: RefCell<Vec<control::Frame>>,
    fragments: fragments::History,
    samples: RefCell<samples::SampleRows>,
    /// The latest sums of items' weights, the latest first.
    partial_sums: RefCell<Vec<totals::PartialSum>>,
    /// The mask of the rows that are left to the closure itself.
    bailout: Cell<NodeId>,
    /// Once this is set, no operation does anything and none of the user's code runs.
    refusal: Cell<Option<Stop>>,
    /// The same, for a refusal that no table or branch can take back.
    final_refusal: Cell<Option<Stop>>,
    /// The last refusal that was found to concern too many rows.
    unforgiven: Cell<Option<Stop>>,
    result: Cell<Value>,
}

impl<'t> Tracer<'t> {
    /// `examples` are some rows of the domain, at least one.
    pub(crate) fn new(
        domain: &'t Domain,
        budget: &'t Budget,
        examples: Vec<Vec<usize>>,
        log: &'t CallLog,
        purpose: Purpose,
    ) -> Self {
        Self {
            purpose,
            log,
            domain,
            budget,
            graph: RefCell::new(Graph::new(domain.space)),
            heap: RefCell::default(),
            member_names: RefCell::default(),
            orders_of_keys: RefCell::default(),
            survey: survey::Survey::default(),
            places: RefCell::default(),
            frames: RefCell::default(),
            fragments: fragments::History::new(examples),
            samples: RefCell::default(),
            partial_sums: RefCell::default(),
            bailout: Cell::new(FALSE),
            refusal: Cell::new(None),
            final_refusal: Cell::new(None),
            unforgiven: Cell::new(None),
            result: Cell::new(Value::UNREACHABLE),
        }
    }

    /// Gives up on lanes, unless no row comes here.
    pub fn refuse(&self, code: Code, cause: Cause) -> Value {
        if self.is_live() {
            self.refusal.set(Some(Stop::At(Obstacle::new(code, cause))));
        }
        Value::UNREACHABLE
    }

    /// Gives up on lanes for good.
    fn give_up(&self, refusal: Stop) {
        self.final_refusal.set(self.final_refusal.get().or(Some(refusal)));
    }

    /// Traces an expression step by step or, if that is refused, fills a table from all of it.
    /// The macro uses this only for an expression that assigns nothing.
    pub fn or_table(
        &self,
        steps: &mut dyn FnMut() -> Value,
        table: &mut dyn FnMut() -> Value,
    ) -> Value {
        if !self.is_live() {
            return Value::UNREACHABLE;
        }
        let value = self.attempt(steps);
        let Some(first) = self.refusal.get().filter(|&it| it != Stop::OUT_OF_TIME) else {
            return value;
        };
        self.refusal.set(None);
        let value = table();
        // The plan names the innermost code that is in the way.
        if self.refusal.get().is_some() && first.cause() != Some(Cause::Unsupported) {
            self.refusal.set(Some(first));
        }
        value
    }

    /// Lets tracing go on after a refusal, unless its time is up.
    fn take_refusal(&self) -> Option<Stop> {
        self.refusal.get().filter(|&it| it != Stop::OUT_OF_TIME).and_then(|_| self.refusal.take())
    }

    /// Refuses a method call unless it is known to be the standard one, and tells which.
    pub fn is_standard(&self, is_known: bool, code: Code) -> bool {
        if !is_known {
            self.refuse(code, Cause::Shadowed);
        }
        is_known
    }

    /// Stands for a pattern that only a table can test.
    pub fn cannot_follow(&self, code: Code) -> Value {
        self.unsupported(&[], code)
    }

    /// What an operation gives that cannot take these operands.
    fn unsupported(&self, operands: &[Value], code: Code) -> Value {
        if operands.contains(&Value::UNREACHABLE) {
            return self.panic();
        }
        self.refuse(code, Cause::Unsupported)
    }

    /// Charges work to the budget, and refuses once that is spent.
    fn spend(&self, steps: usize) {
        self.spend_holding(steps, self.samples.borrow().bytes);
    }

    fn spend_holding(&self, steps: usize, bytes_of_samples: usize) {
        let values = self.heap.borrow().len() * size_of::<Value>() + self.places.borrow().bytes();
        let bytes =
            self.graph.borrow().bytes() + values + self.bytes_of_fragments() + bytes_of_samples;
        if let Err(refusal) = self.budget.spend(steps, bytes) {
            self.refusal.set(Some(Stop::Refused(refusal)));
        }
    }

    fn graph(&self) -> RefMut<'_, Graph> {
        self.graph.borrow_mut()
    }
}
