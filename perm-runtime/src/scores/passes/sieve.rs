//! Lets 16-bit lanes look for the few best rows of a sum that needs wider ones.
//!
//! Each table is scaled and rounded down, so the rough sum of a row is never above its true one.
//! The sum may be multiplied or divided by constants, and the score may be its absolute value.
//! The closure scores each row that may still be among the best, so no answer is rough.

use alloc::{vec, vec::Vec};

use super::{Target, Unit};
use crate::scores::graph::{
    Axes, Bits, DONT_CARE, Graph, Kind, NodeId, Op, Operation, UNUSED, ZERO, float,
};
use crate::scores::problem::{Direction, Key, Question, float_of_key};

/// The greatest rough sum. It leaves a 16-bit lane room for the rows without a score.
const STEPS: f64 = 32_000.0;

/// With more nodes, the rounding of each term adds up to too wide a margin.
const MOST_NODES: usize = 400;

/// While factors and sums stay between this and its reciprocal, no `f32` on the way overflows, and
/// what underflows is far less than a step.
const WIDEST: f64 = 1e18;

/// On the way to so many best rows, those that pass for a while are few enough for the closure.
const MOST_WANTED: usize = 32;

/// How rough sums relate to keys.
#[derive(Clone, Copy)]
pub(crate) struct Sieve {
    kind: Kind,
    direction: Direction,
    /// The score that the rough score 0 stands for.
    origin: f64,
    /// How many steps a rough score may lie above its true one.
    margin: Key,
    /// The steps of a rough sum for each unit of the score.
    scale: f64,
}

/// One table of the sum, times its factor.
struct Summand {
    axes: Axes,
    /// A cell that no row reads is `None`.
    cells: Vec<Option<f64>>,
    least: f64,
    greatest: f64,
}

impl Sieve {
    /// Replaces the score by a rough one, where less is better. Gives `None`, and changes nothing,
    /// if the score is no sum of tables or if too many rows might pass.
    pub(super) fn apply(unit: &mut Unit, target: &Target<'_>) -> Option<Self> {
        let Unit { graph, outputs } = unit;
        let kind = graph[outputs.value].kind;
        let interval = graph[outputs.value].interval;
        let is_narrow =
            kind == Kind::Integer && (interval.high.saturating_sub(interval.low) as f64) < STEPS;
        let wants_few = matches!(target.question, Question::Best(..=MOST_WANTED));
        if is_narrow || !wants_few || target.zero_key != 0 || target.direction == Direction::Any {
            return None;
        }
        let sign = if target.direction == Direction::Highest { -1.0 } else { 1.0 };
        let inside_abs = graph.operands_of(outputs.value, Op::Abs).map(|[sum, ..]| sum);
        let Sum { terms, magnitude, roundings, epsilon } = match inside_abs {
            Some(sum) => Sum::of(graph, sum, 1.0),
            None => Sum::of(graph, outputs.value, sign),
        }?;
        let least: f64 = terms.iter().map(|term| term.least).sum();
        let spread: f64 = terms.iter().map(|term| term.greatest - term.least).sum();
        let scale =
            STEPS / if inside_abs.is_some() { (least + spread).max(-least) } else { spread };
        // Rounding down takes up to a step off each term, which is as bad on either side of 0.
        let half_error = terms.len().div_ceil(2) as Key;
        let (origin, margin) =
            if inside_abs.is_some() { (0.0, half_error + 3) } else { (least, 2) };
        let sieve = Self { kind, direction: target.direction, origin, margin, scale };

        // The closure's own rounding must stay below one step. This also fails for an infinity.
        let rounding = magnitude * scale * epsilon * (roundings + 2) as f64;
        let is_sound = rounding <= 0.5 && magnitude < WIDEST && spread > 1.0 / WIDEST;
        // If two of a few rows are as good as tied, so are too many of all rows.
        let has_ties = matches!(*target.sample_keys, [best, second, ..]
            if sieve.limit(second) - sieve.limit(best) <= terms.len() as Key + 2);
        let is_zero_outside = inside_abs.is_some() && !(-spread..=0.0).contains(&least);
        if !is_sound || has_ties || is_zero_outside || terms.iter().any(Summand::has_outliers) {
            return None;
        }
        outputs.value = terms.iter().rfold(ZERO, |sum, term| {
            let rough = term.rough_table(graph, scale);
            graph.binary(Op::Add, sum, rough)
        });
        if inside_abs.is_some() {
            let shift = (least * scale) as Bits + half_error;
            let centred = graph.with_constant(Op::Add, outputs.value, shift);
            let distance = graph.binary(Op::Abs, centred, UNUSED);
            outputs.value =
                if sign < 0.0 { graph.binary(Op::Sub, ZERO, distance) } else { distance };
        }
        Some(sieve)
    }

    /// No row whose key is at most this one has a greater rough score.
    pub(crate) fn limit(self, key: Key) -> Key {
        let key = key.saturating_add(Key::from(self.direction == Direction::Highest));
        let score = if self.kind == Kind::Integer { key as f64 } else { float_of_key(key) };
        Key::from(((score - self.origin) * self.scale) as i32) + self.margin
    }
}

/// A node as a sum of tables, but for the rounding of floats.
struct Sum {
    /// No two have the same axes.
    terms: Vec<Summand>,
    /// No value on the way to the sum is greater, once it is multiplied by its factor.
    magnitude: f64,
    /// The most times that the closure or this pass may round.
    roundings: usize,
    /// The greatest relative error of one rounding.
    epsilon: f64,
}

impl Sum {
    /// Gives `None` if the node is no such sum, or if a cell is NaN.
    fn of(graph: &Graph, root: NodeId, sign: f64) -> Option<Self> {
        let mut sum =
            Self { terms: Vec::new(), magnitude: 0.0, roundings: 0, epsilon: f64::EPSILON };
        let mut stack = vec![(root, sign)];
        while let Some((id, factor)) = stack.pop() {
            sum.roundings += 1;
            let is_tame = (1.0 / WIDEST..WIDEST).contains(&factor.abs());
            (is_tame && sum.roundings < MOST_NODES).then_some(())?;
            let kind = graph[id].kind;
            if kind == Kind::F32 {
                sum.epsilon = f32::EPSILON.into();
            }
            let Some(Operation { op, operands: [a, b, _], .. }) = graph.as_operation(id) else {
                sum.add(graph, id, factor)?;
                continue;
            };
            let constant = |id: NodeId| Some(number(kind, graph.as_constant(id)?));
            match op {
                Op::Add => stack.extend([(a, factor), (b, factor)]),
                Op::Sub => stack.extend([(a, factor), (b, -factor)]),
                Op::Mul if constant(a).is_some() => stack.push((b, factor * constant(a)?)),
                Op::Mul => stack.push((a, factor * constant(b)?)),
                Op::Div if kind != Kind::Integer => stack.push((a, factor / constant(b)?)),
                Op::Convert if kind != Kind::Integer => stack.push((a, factor)),
                _ => return None,
            }
        }
        Some(sum)
    }

    fn add(&mut self, graph: &Graph, id: NodeId, factor: f64) -> Option<()> {
        let table = graph.as_table(id)?;
        let value =
            |&cell: &Bits| (cell != DONT_CARE).then(|| factor * number(graph[id].kind, cell));
        let term = Summand::new(table.axes, table.cells.iter().map(value).collect())?;
        self.magnitude += term.least.abs() + term.greatest.abs();
        let Some(same) = self.terms.iter_mut().find(|other| other.axes == table.axes) else {
            self.terms.push(term);
            return Some(());
        };
        let cells = same.cells.iter().zip(term.cells).map(|(&a, b)| Some(a? + b?));
        *same = Summand::new(table.axes, cells.collect())?;
        Some(())
    }
}

fn number(kind: Kind, value: Bits) -> f64 {
    if kind == Kind::Integer { value as f64 } else { float(value) }
}

impl Summand {
    fn new(axes: Axes, cells: Vec<Option<f64>>) -> Option<Self> {
        let mut least = f64::INFINITY;
        let mut greatest = f64::NEG_INFINITY;
        for &cell in cells.iter().flatten() {
            if cell.is_nan() {
                return None;
            }
            least = least.min(cell);
            greatest = greatest.max(cell);
        }
        Some(Self { axes, cells, least, greatest })
    }

    /// Whether a few huge cells, such as stand for "no road", would leave most of the others no
    /// steps to differ by. Cells that equal the least lose nothing, and do not count.
    fn has_outliers(&self) -> bool {
        let crowded_below = self.least + (self.greatest - self.least) / 50.0;
        let mut crowded = 0;
        let mut apart = 0;
        for &cell in self.cells.iter().flatten() {
            crowded += usize::from(self.least < cell && cell < crowded_below);
            apart += usize::from(crowded_below <= cell && cell < self.greatest);
        }
        crowded > apart.max(2)
    }

    fn rough_table(&self, graph: &mut Graph, scale: f64) -> NodeId {
        let rough = |cell: f64| Bits::from(((cell - self.least) * scale) as i32);
        let cells: Vec<Bits> =
            self.cells.iter().map(|cell| cell.map_or(DONT_CARE, rough)).collect();
        graph.table(Kind::Integer, self.axes, &cells)
    }
}
