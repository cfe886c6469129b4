//! Rewrites a fold over an array that is indexed by item as a fold over the positions.
//!
//! A closure may note when each job ends, in `end[job] = clock`, and add the costs up afterwards. Each entry is
//! written at the position of its item, so its cost is known there, and the state need not hold the array.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::folds::neutral;
use super::rewriter::Rewriter;
use super::terms::Term;
use crate::scores::graph::{Axes, Bits, DONT_CARE, Interval, Kind, NodeId, Op, Operation, ZERO};

/// A term is followed through so many operations, down to its entries.
const DEEPEST_TERM: usize = 8;

/// A state can hold fewer entries.
const FEWEST_ITEMS: usize = 3;

/// A node that has, wherever its item is, the value of the node for that position.
struct Entry {
    item: usize,
    values: Vec<Option<NodeId>>,
}

/// For each of some items, a node.
type Choice = Vec<(usize, NodeId)>;

struct Entries<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    known: BTreeMap<NodeId, Entry>,
}

/// Takes the terms out that read only the entries of one item, and gives nodes with the same fold.
pub(super) fn take(rewriter: &mut Rewriter<'_>, op: Op, terms: &mut Vec<Term>) -> Vec<NodeId> {
    let (free, mut by_item) = (rewriter.start..rewriter.space.width, BTreeMap::new());
    let mut entries = Entries { rewriter, known: BTreeMap::new() };
    let mut others = Vec::new();
    for &term in terms.iter() {
        let mut item = None;
        match entries.find(term.node, DEEPEST_TERM, &mut item).and(item) {
            Some(item) => by_item.entry(item).or_insert_with(Vec::new).push(term),
            None => others.push(term),
        }
    }
    if by_item.len() < FEWEST_ITEMS {
        return Vec::new();
    }
    *terms = others;
    let rewriter = &mut *entries.rewriter;
    let mut choice = Choice::new();
    for item in 0..rewriter.space.items {
        let own = by_item.remove(&item).unwrap_or_default();
        let nodes: Vec<_> = own.into_iter().map(|term| rewriter.node_of_term(op, term)).collect();
        let whole = nodes.into_iter().reduce(|so_far, node| rewriter.apply(op, so_far, node));
        choice.push((item, whole.unwrap_or_else(|| rewriter.graph.integer(neutral(op)))));
    }
    free.map(|position| {
        let is_possible = |it: &(usize, NodeId)| entries.rewriter.domain.allows(position, it.0);
        entries.at(position, &choice.iter().copied().filter(is_possible).collect())
    })
    .collect()
}

impl Entries<'_, '_> {
    /// Notes the entries that a node reads, if it reads nothing else, and all are of one `item`.
    fn find(&mut self, id: NodeId, depth: usize, item: &mut Option<usize>) -> Option<()> {
        if self.rewriter.graph.as_constant(id).is_some() {
            return Some(());
        }
        let operands = self.rewriter.graph.as_operation(id)?.operands;
        if let Some(entry) = self.as_entry(id) {
            (*item.get_or_insert(entry.item) == entry.item).then_some(())?;
            self.known.insert(id, entry);
            return Some(());
        }
        let depth = depth.checked_sub(1)?;
        operands.into_iter().try_for_each(|operand| self.find(operand, depth, item))
    }

    /// Reads a chain of selects, each of which asks whether one position has the item.
    fn as_entry(&mut self, mut id: NodeId) -> Option<Entry> {
        let rewriter = &mut *self.rewriter;
        let (mut item, mut values) = (None, Vec::new());
        while let Some(Operation { op, operands: [mask, yes, no], .. }) = rewriter.definition(id) {
            let is_mask = Interval::MASK.contains(rewriter.graph[mask].interval);
            let is_choice = is_mask && matches!(op, Op::Select | Op::And);
            let Some(position) = rewriter.position_of(mask).filter(|_| is_choice) else { break };
            let mut holding = (0..rewriter.space.items).filter(|&it| rewriter.cell(mask, it) == -1);
            let only = holding.next().filter(|_| holding.next().is_none())?;
            (*item.get_or_insert(only) == only).then_some(())?;
            values.resize(rewriter.space.width, None);
            values[position].get_or_insert(yes);
            id = if op == Op::Select { no } else { ZERO };
        }
        let item = item?;
        if let Some(position) = rewriter.position_of(id) {
            let (kind, cell) = (rewriter.graph[id].kind, rewriter.cell(id, item));
            let value = if cell == DONT_CARE { id } else { rewriter.graph.constant(kind, cell) };
            values[position].get_or_insert(value);
        }
        let is_whole =
            (0..values.len()).all(|at| values[at].is_some() || !rewriter.domain.allows(at, item));
        (is_whole && rewriter.free_items.contains(item)).then_some(Entry { item, values })
    }

    /// A node that has the value of the node for whichever item is at a position. The nodes of different items
    /// mostly differ just in their constants, which become tables.
    fn at(&mut self, position: usize, choice: &Choice) -> NodeId {
        let graph = &*self.rewriter.graph;
        let operation_of =
            |id: NodeId| graph.as_operation(id).filter(|_| !self.known.contains_key(&id));
        let operations = || choice.iter().filter_map(|it| operation_of(it.1));
        let padded = operations().find_map(|own| Some((own, self.neutral_operand(own)?)));
        let Some(lead) = padded.map(|it| it.0).or_else(|| operations().next()) else {
            let value = |&(item, id): &(usize, NodeId)| {
                (item, self.known.get(&id).and_then(|entry| entry.values[position]).unwrap_or(id))
            };
            return self.among(position, choice.iter().map(value).collect());
        };
        // These operands say which operation it is.
        let is_special = matches!(lead.op, Op::Lookup | Op::Call | Op::Convert);
        let is_like = |own: &Operation| {
            (own.op, own.kind, graph[own.operands[0]].kind)
                == (lead.op, lead.kind, graph[lead.operands[0]].kind)
                && (!is_special || own.operands[1..] == lead.operands[1..])
        };
        let alike: Vec<_> = choice.iter().map(|it| operation_of(it.1).filter(is_like)).collect();
        let (mut operands, mut rest): ([Choice; 3], Choice) = Default::default();
        let mut interval = Interval::EMPTY;
        for (&(item, id), operation) in choice.iter().zip(alike) {
            let own = match (operation, padded) {
                (Some(operation), _) => operation.operands,
                (None, Some((_, (side, neutral)))) => {
                    let mut own = [id, id, ZERO];
                    own[side] = self.rewriter.graph.integer(neutral);
                    own
                }
                (None, None) => {
                    rest.push((item, id));
                    continue;
                }
            };
            operands.iter_mut().zip(own).for_each(|(all, operand)| all.push((item, operand)));
            interval = interval.hull(self.rewriter.graph[id].interval);
        }
        let node = if lead.op == Op::Assume {
            let inner = self.at(position, &operands[0]);
            self.rewriter.graph.assume(inner, interval)
        } else {
            let operands = operands.each_ref().map(|choice| self.at(position, choice));
            self.rewriter.graph.apply_apart(Operation { operands, ..lead })
        };
        if rest.is_empty() {
            return node;
        }
        let other = self.at(position, &rest);
        self.select(position, &rest, other, node)
    }

    /// Which operand of an operation is a constant that some items lack, since theirs changes nothing, and that one.
    fn neutral_operand(
        &self,
        Operation { op, kind, operands }: Operation,
    ) -> Option<(usize, Bits)> {
        let side =
            (0..2).rfind(|&side| self.rewriter.graph.as_constant(operands[side]).is_some())?;
        match (kind, op, side) {
            (Kind::Integer, Op::Mul, _) => Some((side, 1)),
            (Kind::Integer, Op::Add, _) | (Kind::Integer, Op::Sub, 1) => Some((side, 0)),
            _ => None,
        }
    }

    /// The same as [`at`](Self::at), but it does not look into the nodes.
    fn among(&mut self, position: usize, choice: Choice) -> NodeId {
        let graph = &mut *self.rewriter.graph;
        let Some(&(_, first)) = choice.iter().find(|it| graph.as_constant(it.1).is_none()) else {
            let mut cells = vec![DONT_CARE; graph.items];
            choice.iter().for_each(|it| cells[it.0] = graph.as_constant(it.1).unwrap_or(DONT_CARE));
            let kind = choice.first().map_or(Kind::Integer, |it| graph[it.1].kind);
            return graph.table(kind, Axes::one(position), &cells);
        };
        let rest: Choice = choice.into_iter().filter(|it| it.1 != first).collect();
        if rest.is_empty() {
            return first;
        }
        let other = self.among(position, rest.clone());
        self.select(position, &rest, other, first)
    }

    /// `yes` where a position has one of the items of a choice, and `no` elsewhere.
    fn select(&mut self, position: usize, items: &Choice, yes: NodeId, no: NodeId) -> NodeId {
        let is_chosen = |item: usize| -Bits::from(items.iter().any(|it| it.0 == item));
        let (mask, kind) =
            (self.rewriter.table(position, &is_chosen), self.rewriter.graph[no].kind);
        self.rewriter.graph.apply_apart(Operation {
            op: Op::Select,
            kind,
            operands: [mask, yes, no],
        })
    }
}
