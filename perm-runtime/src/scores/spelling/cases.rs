//! Splits the rows of a graph into cases, each of which the search can take on its own.

use alloc::vec::Vec;

use super::monotone::{KeyMap, key_of};
use super::rewriter::Rewriter;
use super::{float_ranges, ranges, sentinels};
use crate::scores::graph::{Bits, FALSE, Kind, NodeId, Op, Outputs, ZERO};
use crate::scores::problem::{Direction, Key, Question, Refusal, Variant};

/// A score with more constants than this is a table of cases, each of which would repeat the others' work.
const MOST_CONSTANTS: usize = 3;

/// Some of the rows: those that `outputs` keeps. None of them bails out.
pub(crate) struct Case {
    pub(crate) outputs: Outputs,
    pub(crate) keys: Keys,
}

/// How the rows of a case get their keys.
#[derive(Clone)]
pub(crate) enum Keys {
    /// From the value.
    Mapped(KeyMap),
    /// The same, where the value also puts the subsets of a powerset that tie in the order of their sizes.
    BySize(KeyMap),
    Constant(Key),
    /// From the closure, since these are the rows that may overflow or panic.
    Closure,
}

impl Keys {
    /// The key of a row's score, for the key that the search gives the row.
    pub(crate) fn outer_key(&self, key: Key) -> Key {
        match self {
            Self::Mapped(map) | Self::BySize(map) => map.outer_key(key),
            &Self::Constant(key) => key,
            Self::Closure => key,
        }
    }

    /// The limit of the search, for one on the keys of the scores.
    pub(crate) fn inner_limit(&self, limit: Key) -> Key {
        match self {
            Self::Mapped(map) | Self::BySize(map) => map.inner_limit(limit),
            &Self::Constant(key) if key > limit => -1,
            Self::Constant(_) | Self::Closure => Key::MAX,
        }
    }
}

/// Gives nodes with the same values, in a better spelling.
pub(super) type Respell = fn(&mut Rewriter<'_>, Outputs) -> Result<Outputs, Refusal>;

fn rows_of(is_kept: NodeId, value: NodeId) -> Outputs {
    Outputs { value, is_kept, bailout: FALSE }
}

/// The cases of a question, which share no row. The first has the usual scores, and any that needs the closure is the last.
pub(super) fn split(
    rewriter: &mut Rewriter<'_>,
    outputs: Outputs,
    (question, direction): (Question, Direction),
    respell: Respell,
) -> Result<Vec<Case>, Refusal> {
    let (mut cases, mut roots) = (Vec::new(), outputs.roots());
    if outputs.bailout != FALSE {
        ranges::rewrite(rewriter, &mut roots)?;
    }
    let [mut value, mut is_kept, bailout] = roots;
    let corner =
        if bailout == FALSE { FALSE } else { respell(rewriter, rows_of(bailout, ZERO))?.is_kept };
    if corner != FALSE {
        let is_sure = rewriter.graph.not(bailout);
        is_kept = rewriter.graph.and(is_sure, is_kept);
    }
    let mut map = KeyMap::identity(direction);
    // The ties that a monotone function makes are settled by a search for the first row, which finds only one.
    let may_strip =
        matches!(question, Question::Best(1) | Question::Count { .. } | Question::Histogram);
    while map.inner != Direction::Any {
        let kind = rewriter.graph[value].kind;
        if let Some(split) =
            sentinels::split(rewriter.graph, value).filter(|_| cases.len() < MOST_CONSTANTS)
        {
            let (is_usual, is_special) =
                (rewriter.graph.not(split.mask), rewriter.graph.and(is_kept, split.mask));
            let key = map.outer_key(key_of(kind, map.inner, split.range[0]));
            cases.push(Case {
                outputs: respell(rewriter, rows_of(is_special, ZERO))?,
                keys: Keys::Constant(key),
            });
            (value, is_kept) = (split.usual, rewriter.graph.and(is_kept, is_usual));
        } else if let Some(inner) = may_strip.then(|| map.strip(rewriter.graph, value)).flatten() {
            value = inner;
        } else {
            break;
        }
    }
    let keys = match constant_key(rewriter, value, &map, question) {
        Some(key) => Keys::Constant(key),
        None if cases.is_empty()
            && corner == FALSE
            && map.is_identity()
            && rewriter.order_by_size(&mut value, &mut map, question) =>
        {
            Keys::BySize(map)
        }
        None => Keys::Mapped(map),
    };
    let value = if matches!(keys, Keys::Constant(_)) { ZERO } else { value };
    cases.insert(0, Case { outputs: respell(rewriter, rows_of(is_kept, value))?, keys });
    cases.extend(
        (corner != FALSE).then(|| Case { outputs: rows_of(corner, ZERO), keys: Keys::Closure }),
    );
    Ok(cases)
}

/// A key that can stand for that of each row: because they are equal, or because a count takes them all.
fn constant_key(
    rewriter: &Rewriter<'_>,
    value: NodeId,
    map: &KeyMap,
    question: Question,
) -> Option<Key> {
    let node = &rewriter.graph[value];
    let ends = match node.kind {
        Kind::Integer => [node.interval.low, node.interval.high],
        Kind::F32 | Kind::F64 => float_ranges::ranges(rewriter.graph, value)[value]?,
    };
    let [a, b] = ends.map(|end| map.outer_key(key_of(node.kind, map.inner, end)));
    let takes_all = matches!(question, Question::Count { at_most } if a.max(b) <= at_most);
    (a == b || takes_all).then_some(a.max(b))
}

impl Rewriter<'_> {
    /// Puts the size of a subset into the low bits of an integer score, if the rows are the digits of a powerset.
    fn order_by_size(&mut self, value: &mut NodeId, map: &mut KeyMap, question: Question) -> bool {
        let is_wanted = matches!(
            (&self.domain.segment.variant, question),
            (Variant::Subsets, Question::Best(_))
        );
        let (node, width) = (&self.graph[*value], self.space.width);
        if !is_wanted
            || node.kind != Kind::Integer
            || node.interval.lane_bits().is_none_or(|bits| bits > 32)
        {
            return false;
        }
        // The digit 0 takes an item. A search for the highest value counts the items that are left.
        let counted = usize::from(map.inner == Direction::Highest);
        let size = self.chain(Op::Add, 0..width, &|digit| Bits::from(digit == counted));
        let bits = Bits::from(width.ilog2() + 1);
        let scaled = self.with_constant(Op::Mul, *value, 1 << bits);
        *value = self.apply(Op::Add, scaled, size);
        let score = self.with_constant(Op::Shr, *value, bits);
        map.push(self.graph, score, false);
        map.limit_to(
            Kind::Integer,
            [self.graph[*value].interval.low, self.graph[*value].interval.high],
        );
        true
    }
}
