//! The instructions that work out one node, with other nodes in place of registers.

use alloc::{vec, vec::Vec};

use super::code::{Code, FILLED, Slow, Width};
use super::shape::{Life, Needs, Shape};
use crate::scores::graph::{Graph, Id, Kind, NO, Op};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Nothing,
    /// Its register, or its value if it is the same in all lanes.
    Node(Id),
    Register(u32),
    Constant(i64),
}

#[derive(Clone, Copy)]
pub(super) struct Step(pub(super) Code, pub(super) Source, pub(super) Source);

/// What a leaf does with the keys.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scores) enum Leaf {
    /// Looks for a few rows, so that it may find some too many.
    Sift,
    Find,
    Count,
    Keep,
}

pub(super) struct Steps<'a> {
    pub(super) graph: &'a Graph,
    pub(super) shape: Shape,
    pub(super) width: Width,
    pub(super) needs: &'a [Needs],
    pub(super) uses: &'a [usize],
    pub(super) slow: Vec<Slow>,
    /// The registers that are taken.
    pub(super) registers: u32,
}

impl<'a> Steps<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        shape: Shape,
        width: Width,
        needs: &'a [Needs],
        uses: &'a [usize],
    ) -> Self {
        Self { graph, shape, width, needs, uses, slow: Vec::new(), registers: FILLED + 2 }
    }

    pub(super) fn of_node(&mut self, id: Id) -> Vec<Step> {
        let mut steps = Vec::new();
        self.work_out(id, self.shape.life(self.needs[id]), FILLED + 2, &mut steps);
        paired(steps)
    }

    pub(super) fn of_leaf(&mut self, [key, doubt]: [Id; 2], leaf: Leaf) -> Vec<Step> {
        use Code::*;
        let (mut steps, life) = (Vec::new(), self.shape.each_leaf());
        if doubt != NO {
            self.bring(doubt, life, FILLED + 2, &mut steps);
            steps.push(Step(Doubt, Source::Nothing, Source::Nothing));
        }
        self.bring(key, life, FILLED + 2, &mut steps);
        let is_float = self.graph[key].kind != Kind::Integer;
        let [one, constant, two] = match (leaf, is_float) {
            (Leaf::Find | Leaf::Sift, false) => [Find, FindK, Find2],
            (Leaf::Find | Leaf::Sift, true) => [FloatFind, FloatFindK, FloatFind2],
            (Leaf::Count, false) => [Count, CountK, Count2],
            (Leaf::Count, true) => [FloatCount, FloatCountK, FloatCount2],
            (Leaf::Keep, _) => [Keep, KeepK, Keep2],
        };
        let (taken, last) = match steps[..] {
            [.., Step(Add, a, _), Step(Add, b, _)]
            | [.., Step(FloatAdd, a, _), Step(FloatAdd, b, _)] => (2, Step(two, a, b)),
            [.., Step(Add | FloatAdd, a, _)] => (1, Step(one, a, Source::Nothing)),
            [.., Step(AddK | FloatAddK, _, b)] => (1, Step(constant, Source::Nothing, b)),
            _ => (0, Step(constant, Source::Nothing, Source::Nothing)),
        };
        steps.truncate(steps.len() - taken);
        steps.push(last);
        paired(steps)
    }

    /// Whether a node goes straight into its only user, and needs no register.
    fn is_inline(&self, id: Id, user: Life) -> bool {
        let needs = self.needs[id];
        needs.is_vector
            && self.uses[id] == 1
            && self.graph.as_result(id).is_some()
            && self.shape.life(needs) == user
    }

    /// Gets a node into the accumulator. Registers from `spare` on may be written.
    fn bring(&mut self, id: Id, life: Life, spare: u32, steps: &mut Vec<Step>) {
        if self.is_inline(id, life) {
            self.work_out(id, life, spare, steps);
        } else if self.needs[id].is_vector {
            steps.push(Step(Code::Load, Source::Node(id), Source::Nothing));
        } else {
            steps.push(Step(Code::LoadK, Source::Nothing, Source::Node(id)));
        }
    }

    /// Sets a node aside if it is not ready to be an operand.
    fn operand(&mut self, id: Id, life: Life, spare: &mut u32, steps: &mut Vec<Step>) -> Source {
        if !self.is_inline(id, life) {
            return Source::Node(id);
        }
        self.work_out(id, life, *spare, steps);
        steps.push(Step(Code::Store, Source::Register(*spare), Source::Nothing));
        *spare += 1;
        self.registers = self.registers.max(*spare);
        Source::Register(*spare - 1)
    }

    fn is_constant(&self, source: Source) -> bool {
        matches!(source, Source::Node(id) if !self.needs[id].is_vector)
    }

    fn in_register(&self, source: Source, register: u32, steps: &mut Vec<Step>) -> Source {
        if !self.is_constant(source) {
            return source;
        }
        steps.push(Step(Code::Fill, Source::Register(register), source));
        Source::Register(register)
    }

    fn work_out(&mut self, id: Id, life: Life, mut spare: u32, steps: &mut Vec<Step>) {
        let (op, [a, b, c]) = self.graph.as_result(id).expect("a table is gathered");
        let (from, to) = (self.graph[a].kind, self.graph[id].kind);
        if op == Op::Select {
            let [yes, no] = [b, c].map(|arm| self.operand(arm, life, &mut spare, steps));
            self.bring(a, life, spare, steps);
            let (yes, no) =
                (self.in_register(yes, FILLED, steps), self.in_register(no, FILLED + 1, steps));
            return steps.push(Step(Code::Select2, yes, no));
        }
        if let Some((Op::Min, [x, y, _])) =
            self.graph.as_result(b).filter(|_| self.is_inline(b, life))
            && (op, to) == (Op::Add, Kind::Integer)
            && !self.needs[y].is_vector
            && !self.is_inline(x, life)
        {
            self.bring(a, life, spare, steps);
            return steps.push(Step(Code::AddMinK, Source::Node(x), Source::Node(y)));
        }
        if let Some((Op::Mul, [x, y, _])) = self.graph.as_result(b).filter(|_| self.uses[b] == 1)
            && (op, to) == (Op::Add, Kind::F64)
            && self.needs[x].is_vector
            && self.graph.as_table(x).is_some()
            && !self.needs[y].is_vector
        {
            self.bring(a, life, spare, steps);
            return steps.push(Step(Code::FloatAddMulK, Source::Node(x), Source::Node(y)));
        }
        // The operand that was worked out last may still be in the accumulator.
        let is_binary =
            !matches!(op, Op::Convert | Op::Assume) && (b != NO || !self.needs[a].is_vector);
        let freshness = |id: Id| {
            let is_result = self.graph.as_result(id).is_some();
            (
                self.needs[id].is_vector,
                self.is_inline(id, life),
                is_result && self.shape.life(self.needs[id]).kept == 0,
            )
        };
        let is_turned = is_binary && freshness(b) > freshness(a);
        let (first, second) = if is_turned { (b, a) } else { (a, b) };
        let second = self.operand(second, life, &mut spare, steps);
        self.bring(first, life, spare, steps);

        // An integer that is rounded to an `f64` first can end as another `f32`.
        let must_round = to == Kind::F32 && self.width == Width::Long;
        let mut slow = Slow { op, from, to, is_turned, limits: None };
        match Code::of(op, from, to, is_turned) {
            _ if op == Op::Assume => return,
            _ if op == Op::Convert && (must_round || from != Kind::Integer) => {
                slow.limits = Some([b, c].map(|limit| self.graph[limit].span.0));
                return self.slowly(slow, Source::Nothing, steps);
            }
            (_, Some(code)) if self.is_constant(second) => {
                steps.push(Step(code, Source::Nothing, second))
            }
            (Some(code), _) => {
                let second = self.in_register(second, FILLED, steps);
                steps.push(Step(code, second, Source::Nothing));
            }
            (None, _) => {
                let second = self.in_register(second, FILLED, steps);
                return self.slowly(slow, second, steps);
            }
        }
        if must_round && !matches!(op, Op::Min | Op::Max | Op::Abs | Op::Or) {
            let round = Slow {
                op: Op::Convert,
                from: Kind::F64,
                to,
                is_turned: false,
                limits: Some([0; 2]),
            };
            self.slowly(round, Source::Nothing, steps);
        }
    }

    fn slowly(&mut self, slow: Slow, operand: Source, steps: &mut Vec<Step>) {
        steps.push(Step(Code::Slow, operand, Source::Constant(self.slow.len() as i64)));
        self.slow.push(slow);
    }
}

/// Makes one instruction of two, where the machine has it.
fn paired(steps: Vec<Step>) -> Vec<Step> {
    let mut fewer: Vec<Step> = vec![];
    for step in steps {
        let both = match (fewer.last().map(|last| last.0), step.0) {
            (Some(Code::Add), Code::Add) => Code::Add2,
            (Some(Code::Max), Code::Add) => Code::MaxAdd2,
            (Some(Code::FloatAdd), Code::FloatAdd) => Code::FloatAdd2,
            _ => {
                fewer.push(step);
                continue;
            }
        };
        let first = fewer.pop().expect("there is a step before").1;
        fewer.push(Step(both, first, step.1));
    }
    fewer
}
