//! Finds a running sum that can index an array, as the load does in a knapsack.
//!
//! A stage *shifts* that index if it only adds to it what the rest of the state and the item decide,
//! and only compares it with such values in conditions. One transition then serves all its values.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::endings;
use crate::graph::{Interval, Kind, NodeId, Op};
use crate::model::{Field, Model};
use crate::problem::Key;
use crate::tally::Tally;

/// Costs and indices of at most this size can be added in a word, with room for a cell that means "no row".
const LARGEST: f64 = (1u64 << 56) as f64;

/// What is added to a word of the old state: some columns, each with its sign.
pub(super) type Terms = Vec<(usize, i64)>;

/// A test that a shifted index must pass.
pub(super) enum Test {
    /// It lies in the allowed interval of a node.
    Allowed(NodeId),
    /// It is at most a column plus a constant.
    AtMost(usize, i64),
    AtLeast(usize, i64),
}

/// What one stage does to the index and to the cost.
#[derive(Default)]
pub(super) struct Shift {
    pub index: Terms,
    pub cost: Terms,
    pub tests: Vec<(Terms, Test)>,
    /// The stage's checks that read neither.
    pub checks: Vec<(NodeId, usize)>,
}

/// The words of a layout that leave the state.
#[derive(Clone, Copy)]
pub(super) struct Words {
    pub index: usize,
    /// In a search for a row, the value that is only added to the score, if there is one.
    pub cost: Option<usize>,
}

pub(crate) struct Shifts {
    /// The first position whose stage shifts.
    first: usize,
    stages: Vec<Shift>,
    /// For the layout before each of those stages, and for that after the last.
    words: Vec<Words>,
    /// Whether no count needs more than 64 bits.
    pub(super) has_small_counts: bool,
}

/// How a column depends on the old state.
#[derive(Clone, PartialEq)]
enum Role {
    /// It reads neither the index nor the cost.
    Free,
    Index(Terms),
    Cost(Terms),
    /// It is a condition on the index.
    Condition,
}

struct Analysis<'a> {
    model: &'a Model,
    is_cost: Vec<bool>,
    allowed: Vec<Interval>,
    roles: Vec<Role>,
}

impl Shifts {
    /// Follows the widest value in the middle of a row that is shifted there.
    pub fn new(model: &Model, tally: Tally, rows: f64) -> Option<Self> {
        let (formula, width) = (&model.formula, model.space.width);
        let wants_row = tally.has_links();
        let is_cost =
            if wants_row { formula.partial_sums(1.0) } else { vec![false; formula.nodes.len()] };
        let is_small = |id: NodeId| {
            formula.nodes[id].kind == Kind::Integer && formula.nodes[id].magnitude < LARGEST
        };
        (!wants_row
            || (0..is_cost.len()).all(|id| !is_cost[id] && id != formula.score || is_small(id)))
        .then_some(())?;
        // A count that has saturated in a cell of the last layer could not be told from the greatest one.
        let end = width - usize::from(wants_row || rows >= 1e38);
        let mut analysis = Analysis {
            model,
            is_cost,
            allowed: formula.allowed_intervals(Key::MAX),
            roles: Vec::new(),
        };
        let middle = &model.layouts[width / 2];
        let span = |id: NodeId| analysis.allowed[id].high.saturating_sub(analysis.allowed[id].low);
        let keys = middle
            .values()
            .filter(|&(word, id)| word < middle.key_len() && is_small(id) && !analysis.is_cost[id]);
        let (mut word, _) = keys.max_by_key(|&(_, id)| span(id))?;
        let mut first = width / 2;
        while let Some(earlier) = analysis.word_before(first, word) {
            (first, word) = (first - 1, earlier);
        }
        let has_small_counts = rows < 1e19;
        let mut own = Self {
            first,
            stages: Vec::new(),
            words: vec![analysis.words(first, word)],
            has_small_counts,
        };
        while own.positions().end < end
            && let Some((shift, next)) = analysis.shift(own.positions().end, word)
        {
            word = next;
            own.stages.push(shift);
            own.words.push(analysis.words(own.positions().end, word));
        }
        let reaches_end = !wants_row || own.positions().end + endings::MOST_POSITIONS >= width;
        (own.stages.len() > 1 && reaches_end).then_some(own)
    }

    pub fn positions(&self) -> Range<usize> {
        self.first..self.first + self.stages.len()
    }

    pub(super) fn at(&self, position: usize) -> &Shift {
        &self.stages[position - self.first]
    }

    pub(super) fn words_at(&self, depth: usize) -> Words {
        self.words[depth - self.first]
    }
}

impl Analysis<'_> {
    fn words(&self, depth: usize, index: usize) -> Words {
        let cost = self.model.layouts[depth].values().find(|&(_, id)| self.is_cost[id]);
        Words { index, cost: cost.map(|(word, _)| word) }
    }

    /// The word of the layout before this one that its stage shifts into a word of this one.
    fn word_before(&mut self, depth: usize, word: usize) -> Option<usize> {
        let old = &self.model.layouts[depth.checked_sub(1)?];
        let candidates = old.values().map(|(own, _)| own).filter(|&own| own < old.key_len());
        candidates
            .into_iter()
            .find(|&own| self.shift(depth - 1, own).is_some_and(|(_, next)| next == word))
    }

    /// What a stage does, and the index's word in the new state, if it shifts this word of the old one.
    fn shift(&mut self, position: usize, index: usize) -> Option<(Shift, usize)> {
        let (formula, stage) = (&self.model.formula, &self.model.stages[position]);
        let (old, new) = (self.words(position, index), &self.model.layouts[position + 1]);
        (old.cost != Some(index)).then_some(())?;
        let roles = &mut self.roles;
        roles.clear();
        roles.resize(stage.old_len, Role::Free);
        roles[index] = Role::Index(Vec::new());
        old.cost.into_iter().for_each(|word| roles[word] = Role::Cost(Vec::new()));
        let mut shift = Shift::default();
        for step in &stage.steps {
            let node = &formula.nodes[step.node];
            let [a, b, c] = step.inputs;
            let Some(operation) =
                node.operation.filter(|_| step.inputs.iter().any(|&it| roles[it] != Role::Free))
            else {
                roles.push(Role::Free);
                continue;
            };
            let is_small = node.kind == Kind::Integer && node.magnitude < LARGEST;
            let reads_wide = operation.operands.iter().any(|&it| formula.nodes[it].is_wide());
            (roles[c] == Role::Free && is_small && !reads_wide).then_some(())?;
            let (own, other, is_first) =
                if roles[b] == Role::Free { (a, b, true) } else { (b, a, false) };
            let condition = formula.conditions[position + 1].iter().find(|it| it.node == step.node);
            let with = |terms: &Terms, sign: i64| [&terms[..], &[(other, sign)]].concat();
            let role = match (operation.op, &roles[own], condition.map(|it| it.value != 0)) {
                _ if roles[other] != Role::Free => return None,
                (Op::Add, Role::Index(terms), None) => Role::Index(with(terms, 1)),
                (Op::Add, Role::Cost(terms), None) => Role::Cost(with(terms, 1)),
                (Op::Sub, Role::Index(terms), None) if is_first => Role::Index(with(terms, -1)),
                // This clamps only what no kept row has.
                (Op::Assume, Role::Index(terms), None)
                    if is_first && node.interval.contains(self.allowed[operation.operands[0]]) =>
                {
                    shift.tests.push((terms.clone(), Test::Allowed(operation.operands[0])));
                    Role::Index(terms.clone())
                }
                (Op::Less, Role::Index(terms), Some(holds)) => {
                    let gap = i64::from(holds);
                    let test = if is_first == holds {
                        Test::AtMost(other, -gap)
                    } else {
                        Test::AtLeast(other, gap)
                    };
                    shift.tests.push((terms.clone(), test));
                    Role::Condition
                }
                (Op::Equal, Role::Index(terms), Some(true)) => {
                    shift.tests.extend(
                        [Test::AtMost(other, 0), Test::AtLeast(other, 0)]
                            .map(|it| (terms.clone(), it)),
                    );
                    Role::Condition
                }
                _ => return None,
            };
            roles.push(role);
        }
        for &(node, column) in &stage.checks {
            match &roles[column] {
                Role::Free => shift.checks.push((node, column)),
                Role::Index(terms) => shift.tests.push((terms.clone(), Test::Allowed(node))),
                // A condition that must have both values has an empty interval, which no test above shows.
                Role::Condition if self.allowed[node].low > self.allowed[node].high => return None,
                Role::Cost(_) | Role::Condition => {}
            }
        }
        let mut next = None;
        for (word, id) in new.values() {
            match &roles[stage.outputs[word]] {
                Role::Index(terms)
                    if next.replace(word).is_none()
                        && word < new.key_len()
                        && !self.is_cost[id] =>
                {
                    shift.index.clone_from(terms)
                }
                Role::Cost(terms) if self.is_cost[id] => shift.cost.clone_from(terms),
                // The cost starts here.
                Role::Free if self.is_cost[id] => shift.cost = vec![(stage.outputs[word], 1)],
                Role::Free => {}
                Role::Index(_) | Role::Cost(_) | Role::Condition => return None,
            }
        }
        debug_assert!(!new.fields.contains(&Field::Excess(0)));
        Some((shift, next?))
    }
}
