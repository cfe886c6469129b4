//! Runs a formula once for all rows, and records its arithmetic as a graph.
//!
//! `scores!` writes a second form of the closure, in which each operation is a call of a [`Tracer`].
//! Loops run as they are, and so unroll. Both sides of a branch run, each in a frame that knows which
//! rows take it. Code that the macro cannot see into is run on each item, or pair of items, to fill a table.
#![allow(missing_docs, reason = "only the macro calls these")]

mod value;

mod control;
mod numbers;

mod cells;
mod held;
mod methods;
mod places;

mod turns;
mod watch;

mod ends;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};

use super::graph::{Axes, Graph, HOLE, Id, Kind, NO, YES};
use super::{plan::Refusal, space::Reach};
pub(super) use cells::MOST_ITEMS;
pub use held::{Held, Uncopied, Unheld, never};
pub use turns::Element;
use value::Shape;
pub use value::{Slot, Type, Value};

/// Keeps the tracing of an endless or a huge loop within a second.
const MOST_STEPS: usize = 1 << 20;

pub struct Tracer<'r> {
    reach: &'r Reach,
    graph: RefCell<Graph>,
    frames: RefCell<Vec<control::Frame>>,
    /// The rows that may panic or overflow. They are left to the closure itself.
    doubt: Cell<Id>,
    steps: Cell<usize>,
    /// The code that is being tabulated, in case it panics.
    running: &'r Cell<&'static str>,
    refusal: Cell<Option<Refusal>>,
    result: Cell<Option<Value>>,
}

/// A formula as nodes of a graph.
pub(super) struct Trace {
    pub(super) graph: Graph,
    pub(super) score: Id,
    /// The rows that have a score.
    pub(super) is_some: Id,
    pub(super) doubt: Id,
}

impl<'r> Tracer<'r> {
    pub(super) fn run(
        reach: &'r Reach,
        running: &'r Cell<&'static str>,
        score_type: Type,
        formula: &dyn Fn(&Self),
    ) -> Result<Trace, Refusal> {
        let tracer = Self {
            reach,
            graph: RefCell::new(Graph::new(reach.space.items)),
            frames: RefCell::default(),
            doubt: Cell::new(NO),
            steps: Cell::new(0),
            running,
            refusal: Cell::new(None),
            result: Cell::new(None),
        };
        formula(&tracer);
        tracer.refusal.get().map_or(Ok(()), Err)?;
        let (is_some, score) = match tracer.result.take().unwrap_or(Value::NEVER) {
            Value(Shape::Optional(is_some, score)) => (is_some, (*score).clone()),
            score => (YES, score),
        };
        let mut graph = tracer.graph.into_inner();
        let score = match score.0 {
            Shape::Number(found, score) if found == score_type => score,
            Shape::Never if is_some == NO => graph.constant(score_type.kind(), 0),
            Shape::Opaque(code) => return Err(Refusal::of(code, Refusal::NO_NUMBER)),
            _ => return Err(Refusal::general("the closure gives no primitive number")),
        };
        Ok(Trace { graph, score, is_some, doubt: tracer.doubt.get() })
    }

    /// Runs the second form of the closure on a row whose every item is a table.
    pub fn formula(&self, body: &mut dyn FnMut(control::Exit, Value) -> Option<Value>) {
        let (reach, items) = (self.reach, self.reach.space.items);
        let item_at = |position: usize| {
            let cell = |item| if reach.has(position, item) { item as i128 } else { HOLE };
            let table = self.graph().table(
                Kind::Integer,
                Axes::one(position),
                (0..items).map(cell).collect(),
            );
            Value(Shape::Number(Type::USIZE, table))
        };
        let row = Value(Shape::Parts((0..reach.space.width).map(item_at).collect()));
        self.result.set(Some(self.call(&mut |exit| body(exit, row.clone()))));
    }

    /// Gives up, so that nothing more is run.
    pub fn refuse(&self, code: &'static str, cause: &'static str) -> Value {
        self.refusal.set(self.refusal.get().or(Some(Refusal::of(code, cause))));
        Value::NEVER
    }

    /// Follows an expression step by step or, if that fails, tabulates it whole. It assigns nothing.
    pub fn or_whole(
        &self,
        steps: &mut dyn FnMut() -> Option<Value>,
        whole: &mut dyn FnMut() -> Value,
    ) -> Value {
        if self.live().is_none() {
            return Value::NEVER;
        }
        let value = steps().unwrap_or(Value::NEVER);
        let Some(refusal) = self.refusal.take() else { return value.or_else(whole) };
        let value = whole();
        if self.refusal.get().is_some() {
            self.refusal.set(Some(refusal));
        }
        value
    }

    /// Refuses a value that was needed, unless no row has it.
    fn miss(&self, value: &Value, code: &'static str, cause: &'static str) {
        match value.0 {
            Shape::Never => {}
            Shape::Opaque(origin) => _ = self.refuse(origin, Refusal::NO_NUMBER),
            _ => _ = self.refuse(code, cause),
        }
    }

    fn spend(&self, steps: usize, code: &'static str) {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() > MOST_STEPS || self.graph().len() > MOST_STEPS / 4 {
            self.refuse(code, "takes too many steps to write out");
        }
    }

    fn graph(&self) -> RefMut<'_, Graph> {
        self.graph.borrow_mut()
    }

    fn integer(&self, of: Type, value: usize) -> Value {
        Value(Shape::Number(of, self.graph().integer(value as i128)))
    }

    /// A number that is the same in every row.
    fn constant(&self, value: &Value) -> Option<i128> {
        let Shape::Number(_, id) = self.load(value.clone()).0 else { return None };
        self.graph().as_constant(id)
    }
}
