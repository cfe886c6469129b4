//! Runs a stage on its columns.

use alloc::{vec, vec::Vec};

use super::Model;
use super::formula::{Node, Word};
use crate::graph::{Interval, Kind, MOST_AXES, Op};
use crate::problem::Key;

/// Whether the words of some integers are their values.
fn fit_words(nodes: [&Node; 3]) -> bool {
    nodes.iter().all(|node| Interval::signed(Word::BITS).contains(node.interval))
}

impl Model {
    /// Fills the columns of a stage's steps, each of `len` words. If they `have_same_items` as in the
    /// last call, those that only the item decides are left as they are.
    pub fn run_stage(
        &self,
        position: usize,
        have_same_items: bool,
        columns: &mut [Word],
        len: usize,
    ) {
        let stage = &self.stages[position];
        for (at, step) in
            stage.steps.iter().enumerate().filter(|(_, it)| it.reads_state || !have_same_items)
        {
            let (known, rest) = columns.split_at_mut((stage.old_len + at) * len);
            let input = |at: usize| &known[step.inputs[at] * len..][..len];
            self.evaluate(
                &self.formula.nodes[step.node],
                [input(0), input(1), input(2)],
                &mut rest[..len],
            );
        }
    }

    /// Runs all stages on some whole rows, and shows each stage's columns to `inspect`. It gives their keys.
    pub fn keys_of(
        &self,
        rows: &[Vec<usize>],
        inspect: &mut dyn FnMut(usize, &[Word]),
    ) -> Vec<Option<Key>> {
        let len = rows.len();
        let mut is_kept = vec![true; len];
        let (mut columns, mut old_columns) = (Vec::new(), Vec::new());
        let mut old_outputs: &[usize] = &[];
        for (position, stage) in self.stages.iter().enumerate() {
            columns.resize(columns.len().max(stage.columns() * len), 0);
            for (word, &column) in old_outputs.iter().enumerate() {
                columns[word * len..][..len].copy_from_slice(&old_columns[column * len..][..len]);
            }
            for (at, row) in rows.iter().enumerate() {
                columns[at] = row[position] as Word;
            }
            self.run_stage(position, false, &mut columns, len);
            let depths = if position == 0 { 0 } else { position + 1 }..=position + 1;
            for condition in self.formula.conditions[depths].iter().flatten() {
                let node = &self.formula.nodes[condition.node];
                let check = stage
                    .checks
                    .iter()
                    .find(|check| node.operation.is_some() && check.0 == condition.node);
                for (at, row) in rows.iter().enumerate() {
                    let value = check.map_or_else(
                        || self.formula.cell_in(node, row),
                        |it| columns[it.1 * len + at],
                    );
                    is_kept[at] &= value == condition.value;
                }
            }
            inspect(position, &columns);
            core::mem::swap(&mut columns, &mut old_columns);
            old_outputs = &stage.outputs;
        }
        let scores = &old_columns[self.score_column() * len..];
        (0..len).map(|at| self.formula.key_of(scores[at]).filter(|_| is_kept[at])).collect()
    }

    /// Only a wide integer can wrap here, since each lies in the interval of its node.
    fn evaluate(&self, node: &Node, [a, b, c]: [&[Word]; MOST_AXES], out: &mut [Word]) {
        let items = self.formula.items;
        macro_rules! each {
            (|$a:pat_param, $b:pat_param, $c:pat_param| $value:expr) => {
                for (out, ((&$a, &$b), &$c)) in out.iter_mut().zip(a.iter().zip(b).zip(c)) {
                    *out = $value;
                }
            };
        }
        macro_rules! in_vectors {
            ($($closure:tt)*) => {
                self.instructions.vectorize(#[inline(always)] || each!($($closure)*))
            };
        }
        let cells = self.formula.words_of(node);
        let Some(operation) = node.operation else {
            return match node.axes.positions().len() {
                0 => out.fill(cells[0]),
                1 => each!(|a, _, _| cells[a as usize]),
                2 => each!(|a, b, _| cells[a as usize * items + b as usize]),
                _ => each!(|a, b, c| cells[(a as usize * items + b as usize) * items + c as usize]),
            };
        };
        let float = |word: Word| f64::from_bits(word as u64);
        let operands = operation.operands.map(|operand| &self.formula.nodes[operand]);
        let is_narrow = !node.is_wide() && operands.iter().all(|operand| !operand.is_wide());
        match (operation.op, operands[0].kind) {
            (Op::Add, Kind::Integer) => in_vectors!(|a, b, _| a.wrapping_add(b)),
            (Op::Sub, Kind::Integer) => in_vectors!(|a, b, _| a.wrapping_sub(b)),
            (Op::Mul, Kind::Integer) => in_vectors!(|a, b, _| a.wrapping_mul(b)),
            (Op::And, _) => in_vectors!(|a, b, _| a & b),
            (Op::Or, _) => in_vectors!(|a, b, _| a | b),
            (Op::Xor, _) => in_vectors!(|a, b, _| a ^ b),
            (Op::Select, _) => in_vectors!(|a, b, c| a & b | !a & c),
            (Op::Min, Kind::Integer) if is_narrow => in_vectors!(|a, b, _| a.min(b)),
            (Op::Max, Kind::Integer) if is_narrow => in_vectors!(|a, b, _| a.max(b)),
            (Op::Abs, Kind::Integer) if is_narrow => in_vectors!(|a, _, _| a.wrapping_abs()),
            (Op::Shr, _) if is_narrow => in_vectors!(|a, b, _| a >> b.clamp(0, 63)),
            (Op::Assume, _) if is_narrow => in_vectors!(|a, b, c| a.max(b).min(c)),
            (Op::Less, Kind::Integer) if is_narrow || fit_words(operands) => {
                in_vectors!(|a, b, _| -Word::from(a < b))
            }
            (Op::Equal, Kind::Integer) if is_narrow || fit_words(operands) => {
                in_vectors!(|a, b, _| -Word::from(a == b))
            }
            (Op::Lookup, _) => each!(|a, _, _| *cells.get(a as usize).unwrap_or(&cells[0])),
            (Op::Add, Kind::F64) => each!(|a, b, _| (float(a) + float(b)).to_bits() as Word),
            _ => each!(|a, b, c| self.formula.evaluate(node, operation, [a, b, c])),
        }
    }
}
