//! Checks a graph's invariants. It runs after tracing and after each pass, in every build.

use super::{
    DONT_CARE, Definition, Graph, Interval, Kind, NodeId, Op, Operation, Outputs, Table, UNUSED,
};

/// A node that breaks an invariant, which is a fault of this library.
#[derive(Debug, PartialEq)]
pub struct Violation {
    pub node: NodeId,
    pub invariant: &'static str,
}

fn require(holds: bool, invariant: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(invariant) }
}

impl Graph {
    /// Checks every node that the outputs depend on.
    pub fn verify(&self, outputs: Outputs) -> Result<(), Violation> {
        // Hundreds of positions may share one large table, whose cells are then read only once.
        let mut last_cells = None;
        for node in self.live_nodes(&outputs.roots()) {
            let checked = match &self[node].definition {
                Definition::Table(table) if table.axes.is_empty() => self.verify_table(node, table),
                Definition::Table(table) => {
                    let cells = Some((
                        table.cells.as_ptr(),
                        table.axes.positions().len(),
                        self[node].interval,
                    ));
                    if core::mem::replace(&mut last_cells, cells) == cells {
                        Ok(())
                    } else {
                        self.verify_table(node, table)
                    }
                }
                &Definition::Operation(operation) => self.verify_operation(node, operation),
            };
            checked.map_err(|invariant| Violation { node, invariant })?;
        }
        match [outputs.is_kept, outputs.bailout].into_iter().find(|&node| !self.is_mask(node)) {
            Some(node) => Err(Violation { node, invariant: "an output that is a mask is -1 or 0" }),
            None => Ok(()),
        }
    }

    /// The first node that the outputs depend on and that lanes of so many bits would get wrong.
    pub fn first_too_wide(&self, outputs: Outputs, lane_bits: u32) -> Option<NodeId> {
        let fits = |&id: &NodeId| match self[id].kind {
            Kind::Integer => Interval::signed(lane_bits).contains(self[id].interval),
            _ => true,
        };
        self.live_nodes(&outputs.roots()).into_iter().find(|&id| {
            let is_representable = match self[id].kind {
                Kind::Integer => !self[id].interval.is_saturated(),
                Kind::F32 => lane_bits >= 32,
                Kind::F64 => lane_bits >= 64,
            };
            let are_operands_exact = self.as_operation(id).is_none_or(|operation| {
                // A lane counts its own bits, whether or not the highest is a sign.
                let unsigned = Interval::new(0, (1 << lane_bits) - 1);
                operation.op == Op::CountOnes
                    && unsigned.contains(self[operation.operands[0]].interval)
                    || operation.operands[operation.op.exact_operands()].iter().all(fits)
            });
            !(is_representable && are_operands_exact)
        })
    }

    fn is_mask(&self, id: NodeId) -> bool {
        self[id].kind == Kind::Integer && Interval::MASK.contains(self[id].interval)
    }

    fn verify_table(&self, id: NodeId, table: &Table) -> Result<(), &'static str> {
        require(table.cells.len() == table.axes.cells(self.items), "a table has all its cells")?;
        let Interval { low, high } = self[id].interval;
        let is_inside = |&cell| cell == DONT_CARE || low <= cell && cell <= high;
        require(table.cells.iter().all(is_inside), "a table's interval contains its cells")
    }

    fn verify_operation(&self, id: NodeId, operation: Operation) -> Result<(), &'static str> {
        let Operation { op, kind, operands } = operation;
        let (used, unused) = operands.split_at(op.arity());
        require(used.iter().all(|&operand| operand < id), "operands come before their result")?;
        require(unused.iter().all(|&operand| operand == UNUSED), "no operand is spare")?;
        require(self.has_right_kinds(operation), "operands have the kinds that the op takes")?;
        require(kind == self[id].kind, "a node has the kind of its operation")?;
        require(
            kind != Kind::Integer || self[id].interval == self.interval_of(operation),
            "an interval follows from those of the operands",
        )
    }

    fn has_right_kinds(&self, Operation { op, kind, operands: [a, b, c] }: Operation) -> bool {
        let has_limits = self.as_constant(b).is_some() && self.as_constant(c).is_some();
        let is_integer = self[a].kind == Kind::Integer;
        let is_uniform = self[a].kind == kind && (op.arity() == 1 || self[b].kind == kind);
        match op {
            Op::Select => self.is_mask(a) && self[b].kind == kind && self[c].kind == kind,
            Op::NanIf => !is_integer && self[a].kind == kind && self.is_mask(b),
            Op::Convert => self[a].kind != kind && has_limits,
            Op::Assume => is_integer && kind == Kind::Integer && has_limits,
            Op::Call => is_uniform && !is_integer && self.as_constant(c).is_some(),
            Op::Lookup => is_integer && self.as_constant(b).is_some(),
            Op::AtMost if is_integer => false,
            Op::Less | Op::AtMost | Op::Equal => {
                self[a].kind == self[b].kind && kind == Kind::Integer
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Min | Op::Max | Op::Abs => {
                is_uniform
            }
            Op::Neg | Op::Sqrt | Op::Floor | Op::Ceil | Op::Round => is_uniform && !is_integer,
            Op::WrappingMul | Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr => {
                is_uniform && is_integer
            }
            Op::CountOnes | Op::BitLength => is_uniform && is_integer,
        }
    }
}
