//! Branches, loops and jumps, as masks of rows.

use alloc::{vec, vec::Vec};

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::types::Type;
use super::value::{TypedNode, Value};
use crate::scores::graph::{FALSE, NodeId, Op, TRUE};

/// A loop with a condition on the row is given up after so many turns that some rows have left.
const MOST_MASKED_TURNS: usize = 64;

/// A side of a branch, a call, a loop, or one turn of a loop.
pub(super) struct Frame {
    /// Which of the rows in the frames around it are in it.
    mask: NodeId,
    /// The path condition: the masks of this frame and of all around it, taken together.
    path: NodeId,
    /// Masks that hold in every row that is in it.
    facts: Vec<NodeId>,
    /// The rows that have jumped out of it, the earliest first.
    jumps: Vec<Jump>,
}

struct Jump {
    mask: NodeId,
    value: Value,
}

/// A frame that a jump can leave, by its depth.
#[derive(Clone, Copy)]
pub struct Exit(usize);

impl Exit {
    /// The exit of `continue`, given that of `break`.
    pub fn of_turn(self) -> Self {
        Self(self.0 + 1)
    }
}

impl Tracer<'_> {
    pub(super) fn depth(&self) -> usize {
        self.frames.borrow().len()
    }

    /// The mask of the rows that come here.
    pub(super) fn path(&self) -> NodeId {
        self.frames.borrow().last().map_or(TRUE, |frame| frame.path)
    }

    /// The mask of the rows that come here, and that have not bailed out on the way.
    pub(super) fn surely_here(&self) -> NodeId {
        let is_sure = self.graph().not(self.bailout.get());
        self.graph().and(self.path(), is_sure)
    }

    /// Whether tracing goes on, and some row may come here.
    pub(super) fn is_live(&self) -> bool {
        self.refusal.get().is_none() && self.final_refusal.get().is_none() && self.path() != FALSE
    }

    /// Which of the rows that are in the first `depth` frames come here.
    pub(super) fn mask_since(&self, depth: usize) -> NodeId {
        let frames = self.frames.borrow();
        frames.iter().skip(depth).fold(TRUE, |mask, frame| self.graph().and(mask, frame.mask))
    }

    /// Masks that hold in every row that comes here, and that together imply the path condition.
    pub(super) fn facts(&self) -> Vec<NodeId> {
        let mut facts = Vec::new();
        for frame in &*self.frames.borrow() {
            facts.extend_from_slice(&frame.facts);
        }
        self.spend(facts.len() / 16);
        facts
    }

    /// Keeps in a frame only the rows of a mask.
    fn narrow(&self, depth: usize, mask: NodeId) {
        self.learn(depth, mask);
        let mut frames = self.frames.borrow_mut();
        let mut graph = self.graph();
        frames[depth].mask = graph.and(frames[depth].mask, mask);
        let mut path = depth.checked_sub(1).map_or(TRUE, |outer| frames[outer].path);
        for frame in &mut frames[depth..] {
            path = graph.and(path, frame.mask);
            frame.path = path;
        }
    }

    /// Notes that a mask holds in a frame. A conjunction is taken apart, since a part of it may
    /// be a table.
    fn learn(&self, depth: usize, mask: NodeId) {
        if mask == TRUE {
            return;
        }
        let facts = &mut self.frames.borrow_mut()[depth].facts;
        let mut graph = self.graph();
        let mut parts = vec![mask];
        // A mask can name one part many times over, so only so many are looked at.
        for _ in 0..64 {
            let Some(part) = parts.pop() else { break };
            let negated = graph.operands_of(part, Op::Xor).filter(|&[_, all, _]| all == TRUE);
            if let Some([a, b, _]) = graph.operands_of(part, Op::And) {
                parts.extend([a, b]);
            } else if let Some([a, b, _]) =
                negated.and_then(|[or, ..]| graph.operands_of(or, Op::Or))
            {
                parts.extend([graph.not(a), graph.not(b)]);
            } else if part != TRUE {
                facts.push(part);
            }
        }
        facts.append(&mut parts);
    }

    /// Runs `body` in a new frame, unless no row enters it. Gives its value in the rows that reach
    /// its end, and in each other row the value that the row jumped out with.
    pub(super) fn within(&self, mask: NodeId, body: &mut dyn FnMut(Exit) -> Value) -> Value {
        if mask == FALSE || !self.is_live() {
            return Value::UNREACHABLE;
        }
        let depth = self.depth();
        let frame = Frame { mask: TRUE, path: self.path(), facts: Vec::new(), jumps: Vec::new() };
        self.frames.borrow_mut().push(frame);
        if mask != TRUE {
            self.narrow(depth, mask);
        }
        self.spend(1);
        let mut value = if self.is_live() { body(Exit(depth)) } else { Value::UNREACHABLE };
        if self.forgive_if_rare() || value == Value::UNREACHABLE || !self.is_live() {
            // The rows that are still here, if there are any, have no value to go on with.
            value = self.panic();
        }
        let frame = self.frames.borrow_mut().pop().expect("the frame was pushed");
        for jump in frame.jumps.iter().rev() {
            value = self.select(jump.mask, jump.value, value);
        }
        if mask == TRUE && value == Value::UNREACHABLE && self.is_live() {
            self.end_path();
        }
        value
    }

    /// Takes a refusal back if few rows come here, and tells whether it did. Those must then bail
    /// out. So the lanes can run a cheap test, and leave the rows that pass it to the closure.
    fn forgive_if_rare(&self) -> bool {
        let refusal = self.refusal.get().filter(|it| it.cause().is_some() && self.path() != TRUE);
        if refusal.is_none() || refusal == self.unforgiven.get() {
            return false;
        }
        self.refusal.set(None);
        if self.is_past_obstacle() && self.is_rare(self.path()) || self.is_rare_beside_bailouts() {
            return true;
        }
        self.unforgiven.set(refusal);
        self.refusal.set(self.refusal.get().or(refusal));
        false
    }

    /// Whether few rows would be left to the closure if those that come here were too.
    pub(super) fn is_rare_beside_bailouts(&self) -> bool {
        let bailout = self.graph().binary(Op::Or, self.bailout.get(), self.path());
        self.is_rare(bailout)
    }

    /// Lets all rows of the frame around this one go on here, if none would.
    pub(super) fn revive_path(&self) {
        let frames = &mut *self.frames.borrow_mut();
        let outer = frames.iter().rev().nth(1).map_or(TRUE, |frame| frame.path);
        if let Some(top) = frames.last_mut().filter(|top| top.path == FALSE) {
            (top.mask, top.path) = (TRUE, outer);
            top.facts.clear();
        }
    }

    /// Notes that no row goes on from here, which the masks may not show.
    fn end_path(&self) {
        if let Some(top) = self.depth().checked_sub(1) {
            self.narrow(top, FALSE);
        }
    }

    /// The body of a function or of a `match`, which [`leave`](Self::leave) can end with a value.
    pub fn block(&self, body: &mut dyn FnMut(Exit) -> Value) -> Value {
        self.within(TRUE, body)
    }

    /// `return`, `break` or `continue`.
    pub fn leave(&self, Exit(depth): Exit, value: Value) -> Value {
        if value == Value::UNREACHABLE || !self.is_live() {
            return self.panic();
        }
        // Each frame on the way learns which of its own rows are gone.
        for inner in depth + 1..self.depth() - 1 {
            let gone = self.mask_since(inner + 1);
            let stays = self.graph().not(gone);
            self.learn(inner, stays);
        }
        let mask = self.mask_since(depth + 1);
        self.frames.borrow_mut()[depth].jumps.push(Jump { mask, value });
        let stays = self.graph().not(mask);
        self.narrow(depth, stays);
        self.end_path();
        self.spend(8);
        Value::UNREACHABLE
    }

    /// Leaves all rows that come here to the closure, and ends the path.
    pub fn panic(&self) -> Value {
        self.bail_out(TRUE);
        Value::UNREACHABLE
    }

    /// Leaves those rows of a mask that come here to the closure.
    pub(super) fn bail_out(&self, mask: NodeId) {
        if mask == FALSE || !self.is_live() {
            return;
        }
        let rows = self.graph().and(self.path(), mask);
        self.bailout.set(self.graph().binary(Op::Or, self.bailout.get(), rows));
        if mask == TRUE {
            self.end_path();
        }
    }

    /// The mask of a `bool`. Any other value ends the path.
    pub(super) fn as_mask(&self, condition: Value, code: Code) -> NodeId {
        match self.as_number(condition) {
            Some(TypedNode { ty: Type::Bool, node }) => node,
            _ => {
                self.unsupported(&[condition], code);
                FALSE
            }
        }
    }

    /// `if condition { yes } else { no }`
    pub fn branch(
        &self,
        condition: Value,
        code: Code,
        yes: &mut dyn FnMut() -> Value,
        no: &mut dyn FnMut() -> Value,
    ) -> Value {
        let mask = self.as_mask(condition, code);
        let opposite = self.graph().not(mask);
        let yes = self.within(mask, &mut |_| yes());
        let no = self.within(opposite, &mut |_| no());
        let value = self.select(mask, yes, no);
        if value == Value::UNREACHABLE && self.is_live() {
            self.end_path();
        }
        value
    }

    /// `if condition { body }`, for a body that gives no value.
    pub fn when(&self, condition: Value, code: Code, body: &mut dyn FnMut() -> Value) {
        self.within(self.as_mask(condition, code), &mut |_| body());
    }

    /// `if !condition { body }`, likewise.
    pub fn unless(&self, condition: Value, code: Code, body: &mut dyn FnMut() -> Value) {
        self.branch(condition, code, &mut || Value::UNIT, body);
    }

    /// `loop`. It must end after a number of turns that no row can change, or soon.
    pub fn repeat(&self, code: Code, body: &mut dyn FnMut(Exit) -> Value) -> Value {
        self.block(&mut |exit| {
            let mut masked_turns = 0;
            while self.is_live() {
                self.block(&mut |_| body(exit));
                if self.is_past_obstacle() {
                    return Value::UNIT;
                }
                masked_turns += usize::from(self.mask_since(exit.0) != TRUE);
                if masked_turns > MOST_MASKED_TURNS {
                    self.refuse(code, Cause::VaryingTurns);
                }
            }
            Value::UNREACHABLE
        })
    }
}
