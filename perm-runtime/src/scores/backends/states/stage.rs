//! What is done for one position: from a state and an item to the next state.
//!
//! A stage works on *columns*, with a word for each of some hundred transitions, so that choosing
//! an operation costs little. Column 0 has the item, and the next ones the words of the old state.

use alloc::{vec, vec::Vec};

use super::bounds::LowerBound;
use super::dominance::Criterion;
use super::formula::{Formula, Node, Word, to_bits};
use super::look_ahead::LookAhead;
use crate::scores::backends::lanes::Vectors;
use crate::scores::graph::{Kind, MOST_AXES, NodeId, Op};
use crate::scores::problem::{Space, SpaceKind};

/// A set of so many items leaves two bits of a word for the search's own use.
pub(super) const MOST_ITEMS_IN_SET: usize = 62;

// Two bits of a state's place mark the prefixes of a part's first row and of its last.
pub(super) const IS_FIRST: Word = 1 << MOST_ITEMS_IN_SET;
pub(super) const IS_LAST: Word = IS_FIRST << 1;
pub(super) const AT_EDGE: Word = IS_FIRST | IS_LAST;

/// What one word of a state holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Field {
    /// The items that are used, or the least that a combination can take next. It is the first.
    Place,
    /// The item at a position.
    Item(usize),
    Value(NodeId),
    /// The low or the high half of the excess, in a sum over all rows.
    Excess(usize),
}

/// The item at position 0, of a state that holds it. The items follow the place, in their order.
#[inline]
pub(super) fn first_item(state: &[Word]) -> usize {
    state[1] as usize
}

/// The words of the states after some number of items.
#[derive(Clone)]
pub(super) struct Layout {
    pub(super) fields: Vec<Field>,
    /// One for each of the last fields. States merge only if all the others are equal.
    pub(super) criteria: Vec<Criterion>,
}

impl Layout {
    pub(super) fn key_len(&self) -> usize {
        self.fields.len() - self.criteria.len()
    }

    /// How a word is compared, unless it is part of the key.
    pub(super) fn criterion(&self, word: usize) -> Option<Criterion> {
        word.checked_sub(self.key_len()).map(|at| self.criteria[at])
    }

    /// What a word of a state holds for a value.
    pub(super) fn encode(&self, word: usize, value: Word) -> Word {
        self.criterion(word).map_or(value, |it| it.encode(value))
    }

    /// The value that a word of a state stands for.
    pub(super) fn decode(&self, word: usize, state: &[Word]) -> Word {
        self.criterion(word).map_or(state[word], |it| it.decode(state[word]))
    }
}

/// A condition on this position's item and on at most one earlier item, as sets of the items that
/// meet it. Trying only those is *forward checking*.
pub(super) struct ItemFilter {
    /// The word of the old state that has the earlier item, or 0 if there is none.
    pub(super) word: usize,
    pub(super) sets: Vec<u64>,
}

/// Works out one node into the next column.
struct Step {
    node: NodeId,
    /// The columns of its operands, or of a table's items.
    inputs: [usize; 3],
}

pub(super) struct Stage {
    pub(super) old: Layout,
    pub(super) new: Layout,
    pub(super) item_filters: Vec<ItemFilter>,
    steps: Vec<Step>,
    /// For each word of the old state, whether more is done with it than to copy it to the new key.
    is_read: Vec<bool>,
    /// The column of each field of the new state, but for its place.
    pub(super) outputs: Vec<usize>,
    /// The nodes that can rule a transition out, each with its column.
    pub(super) checks: Vec<(NodeId, usize)>,
    pub(super) look_aheads: Vec<LookAhead>,
    pub(super) lower_bound: Option<LowerBound>,
    /// The column of each part of the sum that the lower bound reads.
    pub(super) columns_so_far: Vec<usize>,
    /// Whether two prefixes can have one new state at all.
    pub(super) may_merge: bool,
}

impl Formula {
    /// The layout after so many items. `compares` says whether to look for dominance.
    pub(super) fn layout_at(&self, depth: usize, space: Space, compares: bool) -> Layout {
        let mut is_read_later = vec![false; depth];
        for node in self.nodes.iter().filter(|node| node.depth > depth) {
            let earlier = node.axes.positions().iter().filter(|&&position| position < depth);
            earlier.for_each(|&position| is_read_later[position] = true);
        }
        let mut fields = vec![Field::Place];
        fields.extend((0..depth).filter(|&position| is_read_later[position]).map(Field::Item));
        let mut criteria =
            if compares { self.criteria_at(depth) } else { vec![None; self.nodes.len()] };
        let live = || (0..self.nodes.len()).filter(|&id| self.nodes[id].is_live_at(depth));
        // Without a set to tell them apart, too many states would be compared with each other. So
        // only one value is compared then, as in the usual program for a knapsack.
        if space.kind != SpaceKind::Permutations {
            let best = live().max_by_key(|&id| criteria[id].map(Criterion::is_strict));
            live().filter(|&id| Some(id) != best).for_each(|id| criteria[id] = None);
        }
        fields.extend(live().filter(|&id| criteria[id].is_none()).map(Field::Value));
        fields.extend(live().filter(|&id| criteria[id].is_some()).map(Field::Value));
        Layout { fields, criteria: live().filter_map(|id| criteria[id]).collect() }
    }
}

impl Stage {
    pub(super) fn new(
        formula: &Formula,
        space: Space,
        position: usize,
        [old, new]: [Layout; 2],
        lower_bound: Option<LowerBound>,
    ) -> Self {
        let items = new.fields.iter().filter(|field| matches!(field, Field::Item(_))).count();
        let mut stage = Self {
            may_merge: items + usize::from(space.kind == SpaceKind::Permutations) <= position,
            old,
            new,
            item_filters: Vec::new(),
            steps: Vec::new(),
            is_read: Vec::new(),
            outputs: Vec::new(),
            checks: Vec::new(),
            look_aheads: Vec::new(),
            lower_bound: None,
            columns_so_far: Vec::new(),
        };
        // A condition that is a constant is checked with the first item.
        let is_own = |id: NodeId| formula.nodes[id].depth.max(1) == position + 1;
        for condition in formula.conditions.iter().filter(|it| is_own(it.node)) {
            let node = &formula.nodes[condition.node];
            let is_filter =
                space.items <= MOST_ITEMS_IN_SET && matches!(node.axes.positions().len(), 1 | 2);
            if !is_filter {
                let column = stage.column_of(formula, position, Field::Value(condition.node));
                stage.checks.push((condition.node, column));
                continue;
            }
            let set_of = |cells: &[Word]| {
                cells.iter().rfold(0, |set, &cell| set << 1 | u64::from(cell == condition.value))
            };
            let word = stage.column_of(formula, position, Field::Item(node.axes.positions()[0]));
            let sets = node.cells.chunks(space.items).map(set_of).collect();
            stage.item_filters.push(ItemFilter { word, sets });
        }
        for field in stage.new.fields.clone().into_iter().skip(1) {
            let column = stage.column_of(formula, position, field);
            stage.outputs.push(column);
            if let Field::Value(id) = field
                && is_own(id)
                && formula.nodes[id].kind == Kind::Integer
            {
                stage.checks.push((id, column));
            }
        }
        for &part in lower_bound.iter().flat_map(|bound| &bound.so_far) {
            let column = stage.column_of(formula, position, Field::Value(part));
            stage.columns_so_far.push(column);
        }
        stage.lower_bound = lower_bound;
        let mut is_read = vec![false; stage.columns()];
        stage.steps.iter().flat_map(|step| step.inputs).for_each(|column| is_read[column] = true);
        stage.columns_so_far.iter().for_each(|&column| is_read[column] = true);
        // The last stage's score is read, and so is each value that becomes a criterion.
        let copied = if position + 1 == space.width { 0 } else { stage.new.key_len() - 1 };
        stage.outputs[copied..].iter().for_each(|&column| is_read[column] = true);
        stage.is_read = is_read;
        stage
    }

    /// The column of a field. This adds the steps that work it out, if there are none yet.
    fn column_of(&mut self, formula: &Formula, position: usize, wanted: Field) -> usize {
        let mut pending = vec![wanted];
        while let Some(&field) = pending.last() {
            let (None, Field::Value(node)) = (self.find(position, field), field) else {
                pending.pop();
                continue;
            };
            let own = &formula.nodes[node];
            let inputs: Vec<Field> = match own.operation {
                Some(operation) => operation.operands.map(Field::Value).into(),
                None => own.axes.positions().iter().map(|&at| Field::Item(at)).collect(),
            };
            let before = pending.len();
            let mut columns = [0; 3];
            for (column, &input) in columns.iter_mut().zip(&inputs) {
                match self.find(position, input) {
                    Some(found) => *column = found,
                    None => pending.push(input),
                }
            }
            if pending.len() == before {
                self.steps.push(Step { node, inputs: columns });
            }
        }
        self.find(position, wanted).expect("what a later node reads is in the state")
    }

    fn find(&self, position: usize, field: Field) -> Option<usize> {
        if field == Field::Item(position) {
            return Some(0);
        }
        let in_steps = || self.steps.iter().rposition(|step| Field::Value(step.node) == field);
        let in_state = self.old.fields.iter().position(|&own| own == field);
        in_state.or_else(|| Some(self.old.fields.len() + in_steps()?))
    }

    /// Whether a word of the old state only passes to the new one, and so needs no column.
    pub(super) fn passes_on(&self, word: usize) -> bool {
        (1..self.old.key_len()).contains(&word) && !self.is_read[word]
    }

    pub(super) fn columns(&self) -> usize {
        self.old.fields.len() + self.steps.len()
    }

    /// The time of one transition. The constants are rough fits to profiles of the benchmark `dynamic`.
    pub(super) fn nanoseconds(&self, merges: bool) -> f64 {
        const TRANSITION: f64 = 4.0;
        const COLUMN: f64 = 0.7;
        const MERGE: f64 = 10.0;
        TRANSITION
            + COLUMN * (self.columns() + self.outputs.len()) as f64
            + if merges { MERGE } else { 0.0 }
    }

    /// Fills the steps' columns, each of `len` words. `item` is the one that all transitions add, if any.
    pub(super) fn run(
        &self,
        context: Context<'_>,
        item: Option<Word>,
        columns: &mut [Word],
        len: usize,
    ) {
        for (at, step) in self.steps.iter().enumerate() {
            let (known, rest) = columns.split_at_mut((self.old.fields.len() + at) * len);
            let node = &context.formula.nodes[step.node];
            let out = &mut rest[..len];
            match (item, node.axes.positions(), step.inputs) {
                (Some(item), [_], [0, ..]) => out.fill(node.cells[item as usize]),
                (_, _, [a, b, c]) => {
                    let column = |column: usize| &known[column * len..][..len];
                    evaluate(context, node, [column(a), column(b), column(c)], out);
                }
            }
        }
    }
}

/// What a stage needs to run.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) formula: &'a Formula,
    pub(super) vectors: Vectors,
}

/// No integer overflows here, since each lies in the interval of its node.
fn evaluate(context: Context<'_>, node: &Node, [a, b, c]: [&[Word]; MOST_AXES], out: &mut [Word]) {
    let Context { formula, vectors } = context;
    let items = formula.items;
    macro_rules! each {
        (|$a:pat_param, $b:pat_param, $c:pat_param| $value:expr) => {
            for (out, ((&$a, &$b), &$c)) in out.iter_mut().zip(a.iter().zip(b).zip(c)) {
                *out = $value;
            }
        };
    }
    // The baseline of x86 can neither compare nor multiply words in vectors.
    macro_rules! in_vectors {
        ($($closure:tt)*) => {
            vectors.vectorize(#[inline(always)] || each!($($closure)*))
        };
    }
    let cells = &node.cells[..];
    let Some(operation) = node.operation else {
        return match node.axes.positions().len() {
            0 => out.fill(cells[0]),
            1 => each!(|a, _, _| cells[a as usize]),
            2 => each!(|a, b, _| cells[a as usize * items + b as usize]),
            _ => each!(|a, b, c| cells[(a as usize * items + b as usize) * items + c as usize]),
        };
    };
    let kinds = operation.operands.map(|operand| formula.nodes[operand].kind);
    let float = |word: Word| f64::from_bits(word as u64);
    match (operation.op, kinds[0]) {
        (Op::Add, Kind::Integer) => in_vectors!(|a, b, _| a + b),
        (Op::Sub, Kind::Integer) => in_vectors!(|a, b, _| a - b),
        (Op::Mul, Kind::Integer) => in_vectors!(|a, b, _| a * b),
        (Op::Min, Kind::Integer) => in_vectors!(|a, b, _| a.min(b)),
        (Op::Max, Kind::Integer) => in_vectors!(|a, b, _| a.max(b)),
        (Op::Less, Kind::Integer) => in_vectors!(|a, b, _| -Word::from(a < b)),
        (Op::And, _) => each!(|a, b, _| a & b),
        (Op::Select, _) => each!(|a, b, c| a & b | !a & c),
        (Op::Assume, _) => each!(|a, b, c| a.max(b).min(c)),
        (Op::Lookup, _) => each!(|a, _, _| *cells.get(a as usize).unwrap_or(&cells[0])),
        (Op::Add, Kind::F64) => each!(|a, b, _| (float(a) + float(b)).to_bits() as Word),
        (op, from) => each!(|a, b, c| {
            let operands = [to_bits(from, a), to_bits(kinds[1], b), to_bits(kinds[2], c)];
            let value = op.evaluate(from, node.kind, operands);
            let is_integer = node.kind == Kind::Integer;
            (if is_integer { value.clamp(node.interval.low, node.interval.high) } else { value })
                as Word
        }),
    }
}
