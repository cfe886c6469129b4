//! Instruction selection: turns each node into *templates*, which are instructions with nodes in
//! place of registers. The code generator copies them for each suffix that needs the node anew.

use alloc::{vec, vec::Vec};

use super::instruction::{FILLED, FIRST_FREE, Forms, Opcode, ScalarOp, Width};
use crate::scores::graph::Unit;
use crate::scores::graph::{Bits, FALSE, Graph, Kind, NodeId, Op, Operation, Outputs};
use crate::scores::passes::{Dependencies, Hoisting, Split};
use crate::scores::problem::Question;

/// Lowering and code generation recurse along chains of operands. A chain is cut by a checkpoint
/// after so many nodes, which keeps their stack under 200 KB even in a debug build.
const LONGEST_CHAIN: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operand {
    Unused,
    /// A node's register, or its value if that is the same in all lanes.
    Node(NodeId),
    Register(u32),
    Constant(i64),
}

#[derive(Clone, Copy)]
pub(super) struct Template {
    pub(super) opcode: Opcode,
    pub(super) first: Operand,
    pub(super) second: Operand,
}

pub(super) struct Lowering<'a> {
    pub(super) graph: &'a Graph,
    outputs: Outputs,
    pub(super) split: Split,
    pub(super) width: Width,
    pub(super) dependencies: Vec<Dependencies>,
    /// How often each node is used. A checkpoint counts once more, so that it gets a register.
    uses: Vec<usize>,
    /// The nodes that each leaf works out first, in this order.
    pub(super) checkpoints: Vec<NodeId>,
    pub(super) scalar_ops: Vec<ScalarOp>,
    pub(super) lists: Vec<Vec<i64>>,
    /// One more than the last register that holds an operand while another is worked out.
    pub(super) registers: u32,
    /// The templates of the node at hand, and where that is hoisted to.
    templates: Vec<Template>,
    hoisting: Hoisting,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(Unit { graph, outputs }: &'a Unit, split: Split, width: Width) -> Self {
        let mut dependencies = Vec::new();
        split.find_dependencies(graph, &mut dependencies);
        let mut uses = graph.use_counts(&outputs.roots());
        let mut checkpoints = Vec::new();
        let mut chains = vec![0; uses.len()];
        for id in 0..uses.len() {
            let Some(operation) = graph.as_operation(id).filter(|_| uses[id] > 0) else { continue };
            let [a, b, c] = operation.operands;
            chains[id] = (1 + chains[a].max(chains[b]).max(chains[c])) % LONGEST_CHAIN;
            if chains[id] == 0 {
                checkpoints.push(id);
                uses[id] += 1;
            }
        }
        Self {
            graph,
            outputs: *outputs,
            split,
            width,
            dependencies,
            uses,
            checkpoints,
            scalar_ops: Vec::new(),
            lists: Vec::new(),
            registers: FIRST_FREE,
            templates: Vec::new(),
            hoisting: split.innermost(),
        }
    }

    pub(super) fn nodes(&self) -> usize {
        self.uses.len()
    }

    /// The templates that leave an operation's value in the accumulator.
    pub(super) fn lower_node(&mut self, id: NodeId) -> Vec<Template> {
        self.hoisting = self.hoisting_of(id);
        self.lower(id, FIRST_FREE);
        fuse_pairs(core::mem::take(&mut self.templates))
    }

    /// The templates that finish a suffix.
    pub(super) fn lower_leaf(&mut self, question: Question) -> Vec<Template> {
        use Opcode::*;
        let Outputs { value, bailout, .. } = self.outputs;
        self.hoisting = self.split.innermost();
        if bailout != FALSE {
            self.load(bailout, FIRST_FREE);
            self.emit(BailOut, Operand::Unused, Operand::Unused);
        }
        self.load(value, FIRST_FREE);
        let is_float = self.graph[value].kind != Kind::Integer;
        let [with_constant, with_one, with_two] = match (question, is_float) {
            (Question::Best(_) | Question::Visit, false) => [FindK, Find, Find2],
            (Question::Best(_) | Question::Visit, true) => [FloatFindK, FloatFind, FloatFind2],
            (Question::Count { .. }, false) => [CountK, Count, Count2],
            (Question::Count { .. }, true) => [FloatCountK, FloatCount, FloatCount2],
            (Question::Histogram | Question::Sum, _) => [KeepK, Keep, Keep2],
        };
        // The leaf's instruction takes over the last one or two additions.
        let (add, add_constant) = if is_float { (FloatAdd, FloatAddK) } else { (Add, AddK) };
        // Those that keep keys add only integers.
        let can_add = !(is_float && question == Question::Sum);
        let mut take = |opcode| self.templates.pop_if(|last| can_add && last.opcode == opcode);
        match take(add) {
            Some(last) => match take(add) {
                Some(before) => self.emit(with_two, before.first, last.first),
                None => self.emit(with_one, last.first, Operand::Unused),
            },
            None => {
                let constant = take(add_constant).map_or(Operand::Unused, |last| last.second);
                self.emit(with_constant, Operand::Unused, constant);
            }
        }
        fuse_pairs(core::mem::take(&mut self.templates))
    }

    fn emit(&mut self, opcode: Opcode, first: Operand, second: Operand) {
        self.templates.push(Template { opcode, first, second });
    }

    fn is_varying(&self, id: NodeId) -> bool {
        self.dependencies[id].is_varying
    }

    pub(super) fn hoisting_of(&self, id: NodeId) -> Hoisting {
        self.split.hoisting(self.dependencies[id].levels)
    }

    /// Whether a node goes straight into its only user, and so needs no register.
    fn is_inline(&self, id: NodeId) -> bool {
        self.is_varying(id)
            && self.uses[id] == 1
            && self.graph.as_operation(id).is_some()
            && self.hoisting_of(id) == self.hoisting
    }

    /// Gets a node into the accumulator. Registers from `spare` on may be written.
    fn load(&mut self, id: NodeId, spare: u32) {
        if self.is_inline(id) {
            self.lower(id, spare);
        } else if self.is_varying(id) {
            self.emit(Opcode::Load, Operand::Node(id), Operand::Unused);
        } else {
            self.emit(Opcode::LoadK, Operand::Unused, Operand::Node(id));
        }
    }

    /// Makes a node ready to be an operand. An inline one is worked out into a spare register.
    fn set_aside(&mut self, id: NodeId, spare: &mut u32) -> Operand {
        if !self.is_inline(id) {
            return Operand::Node(id);
        }
        self.lower(id, *spare);
        let register = Operand::Register(*spare);
        self.emit(Opcode::Store, register, Operand::Unused);
        *spare += 1;
        self.registers = self.registers.max(*spare);
        register
    }

    fn is_constant(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Node(id) if !self.is_varying(id))
    }

    /// An operand as a register. A constant is filled into the one given.
    fn in_register(&mut self, operand: Operand, register: u32) -> Operand {
        if !self.is_constant(operand) {
            return operand;
        }
        self.emit(Opcode::Fill, Operand::Register(register), operand);
        Operand::Register(register)
    }

    fn lower(&mut self, id: NodeId, mut spare: u32) {
        let operation = self.graph.as_operation(id).expect("a table is gathered, not lowered");
        let [a, b, c] = operation.operands;
        if operation.op == Op::Assume {
            self.load(a, spare);
        } else if operation.op == Op::Select {
            let yes = self.set_aside(b, &mut spare);
            let no = self.set_aside(c, &mut spare);
            self.load(a, spare);
            let yes = self.in_register(yes, FILLED[0]);
            let no = self.in_register(no, FILLED[1]);
            self.emit(Opcode::Select2, yes, no);
        } else if operation.op == Op::Lookup {
            self.load(a, spare);
            self.emit_lookup(operation);
        } else if let Some(fused) = self.as_fused_addition(operation) {
            self.load(a, spare);
            self.templates.push(fused);
        } else {
            self.lower_plain(operation, spare);
        }
    }

    /// One instruction for `a + min(x, constant)` or for `a + table * constant`.
    fn as_fused_addition(&self, Operation { op, kind, operands }: Operation) -> Option<Template> {
        let term = operands[1];
        let inner = self.graph.as_operation(term)?;
        let [x, constant, _] = inner.operands;
        let opcode = match (op, kind, inner.op) {
            _ if self.uses[term] > 1 || !self.is_varying(x) || self.is_varying(constant) => None,
            (Op::Add, Kind::Integer, Op::Min) if self.is_inline(term) && !self.is_inline(x) => {
                Some(Opcode::AddMinK)
            }
            (Op::Add, Kind::F64, Op::Mul) => self.graph.as_table(x).map(|_| Opcode::FloatAddMulK),
            _ => None,
        }?;
        Some(Template { opcode, first: Operand::Node(x), second: Operand::Node(constant) })
    }

    fn lower_plain(&mut self, operation: Operation, mut spare: u32) {
        let Operation { op, kind: to, operands: [a, b, c] } = operation;
        let from = self.graph[a].kind;
        // The operand that was worked out last may still be in the accumulator.
        let freshness = |id: NodeId| {
            let is_operation = self.graph.as_operation(id).is_some();
            (
                self.is_varying(id),
                self.is_inline(id),
                is_operation && self.hoisting_of(id).cached == 0,
            )
        };
        let is_swapped = op.arity() == 2 && freshness(b) > freshness(a);
        let (first, second) = if is_swapped { (b, a) } else { (a, b) };
        let second = self.set_aside(second, &mut spare);
        self.load(first, spare);

        let constant = |id: NodeId| self.graph[id].interval.low;
        let scalar = ScalarOp { op, from, to, is_swapped, second: None, third: constant(c) };
        let Forms { with_register, with_constant } = Opcode::forms(op, from, to, is_swapped);
        // An integer that is rounded to an `f64` first can end as another `f32`.
        if op == Op::Convert && (from != Kind::Integer || self.width.must_round(to)) {
            let second = Some(constant(b));
            return self.emit_scalar(ScalarOp { second, ..scalar }, Operand::Unused);
        }
        if let Some(opcode) = with_constant.filter(|_| self.is_constant(second)) {
            self.emit(opcode, Operand::Unused, second);
        } else {
            let second = self.in_register(second, FILLED[0]);
            let Some(opcode) = with_register else { return self.emit_scalar(scalar, second) };
            self.emit(opcode, second, Operand::Unused);
        }
        if self.width.must_round(to) && may_need_rounding(op) {
            let round = ScalarOp { op: Op::Convert, from: Kind::F64, second: Some(0), ..scalar };
            self.emit_scalar(ScalarOp { is_swapped: false, ..round }, Operand::Unused);
        }
    }

    /// The second operand becomes the number of the list in the program.
    fn emit_lookup(&mut self, Operation { op, kind, operands: [_, list, _] }: Operation) {
        let second = Some(self.lists.len() as Bits);
        self.lists.push(self.width.encode_all(kind, &self.graph.list_cells(list)));
        let from = Kind::Integer;
        let scalar = ScalarOp { op, from, to: kind, is_swapped: false, second, third: 0 };
        self.emit_scalar(scalar, Operand::Unused);
    }

    fn emit_scalar(&mut self, scalar: ScalarOp, operand: Operand) {
        self.emit(Opcode::Scalar, operand, Operand::Constant(self.scalar_ops.len() as i64));
        self.scalar_ops.push(scalar);
    }
}

fn may_need_rounding(op: Op) -> bool {
    !matches!(op, Op::Min | Op::Max | Op::Abs | Op::Neg | Op::NanIf | Op::Select)
}

/// Whether an operation is done lane by lane, at least in part.
pub(super) fn is_scalar(
    graph: &Graph,
    operation: Operation,
    width: Width,
    is_second_varying: bool,
) -> bool {
    let Operation { op, kind, operands: [a, ..] } = operation;
    let forms = Opcode::forms(op, graph[a].kind, kind, false);
    let has_opcode = matches!(op, Op::Select | Op::Assume)
        || forms.with_register.is_some()
        || forms.with_constant.is_some() && !is_second_varying;
    !has_opcode || width.must_round(kind) && may_need_rounding(op)
}

/// Peephole fusion: makes one instruction of two, where the interpreter has it.
fn fuse_pairs(mut templates: Vec<Template>) -> Vec<Template> {
    templates.dedup_by(|later, earlier| {
        earlier.opcode = match (earlier.opcode, later.opcode) {
            (Opcode::Add, Opcode::Add) => Opcode::Add2,
            (Opcode::Max, Opcode::Add) => Opcode::MaxAdd2,
            (Opcode::FloatAdd, Opcode::FloatAdd) => Opcode::FloatAdd2,
            _ => return false,
        };
        earlier.second = later.first;
        true
    });
    templates
}
