//! Branches, loops and jumps, as conditions on rows.

use alloc::{vec, vec::Vec};

use super::Tracer;
use super::value::{Shape, Type, Value};
use crate::scores::graph::{Id, NO, Op, YES};

/// A branch, a call, a loop, or one turn of a loop.
pub(super) struct Frame {
    /// Which of the rows in the frames around it are in it.
    rows: Id,
    /// The same as separate conditions.
    facts: Vec<Id>,
    /// What the rows that have left it took along, the earliest first.
    results: Vec<(Id, Value)>,
}

/// A frame that a jump can leave.
#[derive(Clone, Copy)]
pub struct Exit(usize);

impl Exit {
    /// That of `continue`, from that of `break`.
    pub fn turn(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Tracer<'_> {
    pub(super) fn depth(&self) -> usize {
        self.frames.borrow().len()
    }

    /// Which of the rows that were in the first `depth` frames have come here.
    pub(super) fn rows_since(&self, depth: usize) -> Id {
        let frames = self.frames.borrow();
        frames
            .iter()
            .skip(depth)
            .fold(YES, |rows, frame| self.graph().binary(Op::And, rows, frame.rows))
    }

    /// Conditions that hold for every row that is here.
    pub(super) fn facts(&self) -> Vec<Id> {
        self.frames.borrow().iter().flat_map(|frame| &frame.facts).copied().collect()
    }

    /// `None` if no row comes here, so that the user's code must not run.
    pub fn live(&self) -> Option<()> {
        (self.refusal.get().is_none() && self.rows_since(0) != NO).then_some(())
    }

    fn narrow(&self, depth: usize, rows: Id) {
        let (frame, mut graph) = (&mut self.frames.borrow_mut()[depth], self.graph());
        frame.rows = graph.binary(Op::And, frame.rows, rows);
        let mut parts = vec![rows];
        while let Some(fact) = parts.pop() {
            match graph.as_result(fact) {
                _ if fact == YES || frame.facts.contains(&fact) => continue,
                Some((Op::And, [a, b, _])) => parts.extend([a, b]),
                Some((Op::Xor, [either, YES, _])) => {
                    if let Some((Op::Or, [a, b, _])) = graph.as_result(either) {
                        parts.extend([graph.not(a), graph.not(b)]);
                    }
                }
                _ => {}
            }
            frame.facts.push(fact);
        }
    }

    /// Runs `body` in a new frame, unless no row enters it.
    pub(super) fn within<R>(
        &self,
        rows: Id,
        body: impl FnOnce(Exit) -> Option<R>,
    ) -> (Option<R>, Vec<(Id, Value)>) {
        let exit = self.open(rows);
        (self.live().and_then(|()| body(exit)), self.close())
    }

    fn open(&self, rows: Id) -> Exit {
        let depth = self.depth();
        self.frames.borrow_mut().push(Frame { rows: YES, facts: Vec::new(), results: Vec::new() });
        self.narrow(depth, rows);
        Exit(depth)
    }

    fn close(&self) -> Vec<(Id, Value)> {
        self.frames.borrow_mut().pop().map(|frame| frame.results).unwrap_or_default()
    }

    /// A block that [`leave`](Self::leave) can end with a value.
    pub fn call(&self, body: &mut dyn FnMut(Exit) -> Option<Value>) -> Value {
        let (last, results) = self.within(YES, |exit| body(exit).filter(|_| self.live().is_some()));
        let last = self.load(last.unwrap_or(Value::NEVER));
        results.into_iter().rfold(last, |later, (rows, result)| self.select(rows, result, later))
    }

    /// `return`, `break` or `continue`.
    pub fn leave(&self, Exit(depth): Exit, result: Value) -> Value {
        if self.live().is_some() {
            let (rows, result) = (self.rows_since(depth + 1), self.load(result));
            self.frames.borrow_mut()[depth].results.push((rows, result));
            let others = self.graph().not(rows);
            self.narrow(depth, others);
            self.narrow(self.depth() - 1, NO);
        }
        Value::NEVER
    }

    /// A panic.
    pub fn fail(&self) -> Value {
        self.suspect(YES);
        self.narrow(self.depth() - 1, NO);
        Value::NEVER
    }

    /// Leaves these of the rows that are here to the closure.
    pub(super) fn suspect(&self, rows: Id) {
        if rows != NO {
            let (here, mut graph) = (self.rows_since(0), self.graph());
            let rows = graph.binary(Op::And, here, rows);
            self.doubt.set(graph.binary(Op::Or, self.doubt.get(), rows));
        }
    }

    /// The rows where a `bool` is true, and those where it is false.
    pub fn split(&self, condition: Value, code: &'static str) -> [Id; 2] {
        match self.load(condition) {
            Value(Shape::Number(Type::Bool, rows)) => [rows, self.graph().not(rows)],
            other => {
                self.miss(&other, code, "is no `bool`");
                [NO; 2]
            }
        }
    }

    /// One side of a branch.
    pub fn when(&self, rows: Id, body: &mut dyn FnMut() -> Option<Value>) -> Value {
        let (result, _) = self.within(rows, |_| body().filter(|_| self.live().is_some()));
        self.load(result.unwrap_or(Value::NEVER))
    }

    pub fn select(&self, rows: Id, yes: Value, no: Value) -> Value {
        Value(match (yes.0, no.0) {
            (only, Shape::Never) | (Shape::Never, only) => only,
            (only, _) if rows == YES => only,
            (_, only) if rows == NO => only,
            (Shape::Number(of, a), Shape::Number(other, b)) if of == other => {
                Shape::Number(of, self.graph().select(rows, a, b))
            }
            (Shape::Optional(a, yes), Shape::Optional(b, no)) => {
                let is_some = self.graph().select(rows, a, b);
                Value::optional(is_some, self.select(rows, (*yes).clone(), (*no).clone())).0
            }
            (Shape::Parts(yes), Shape::Parts(no)) if yes.len() == no.len() => {
                let pairs = yes.iter().zip(&*no);
                Shape::Parts(
                    pairs.map(|(yes, no)| self.select(rows, yes.clone(), no.clone())).collect(),
                )
            }
            (opaque @ Shape::Opaque(_), _) | (_, opaque @ Shape::Opaque(_)) => opaque,
            _ => Shape::Opaque("if"),
        })
    }

    /// `loop`. It must end after a number of turns that no row can change, or soon.
    pub fn repeat(&self, code: &'static str, body: &mut dyn FnMut(Exit) -> Option<Value>) -> Value {
        const MOST_UNSURE_TURNS: usize = 64;
        let (_, results) = self.within(YES, |exit| -> Option<()> {
            let mut unsure = 0;
            loop {
                self.within(YES, |_| body(exit));
                self.spend(1, code);
                unsure += usize::from(self.rows_since(exit.0) != YES);
                if unsure > MOST_UNSURE_TURNS {
                    self.refuse(code, "ends after a number of turns that depends on the row");
                }
                self.live()?;
            }
        });
        results
            .into_iter()
            .rfold(Value::NEVER, |later, (rows, result)| self.select(rows, result, later))
    }
}
