//! Turns a score into what lanes compare: a small integer or a float, where less is better.

use alloc::{collections::BTreeMap, vec::Vec};

use super::code::Width;
use crate::scores::graph::{Bits, Form, Graph, Id, Kind, NO, Op, Span, YES, float};
use crate::scores::score::{Key, float_of_key, key_of_float};
use crate::scores::{plan::Refusal, trace::Trace};

/// How the keys in lanes stand for those of the scores.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    pub(super) kind: Kind,
    pub(super) width: Width,
    /// The integer keys in lanes. The one past them is for a row that has no score.
    pub(super) span: Span,
    /// What they lack.
    shift: Key,
    /// The least and the greatest stand for these, which may be far from the rest, as `u64::MAX` is.
    ends: Span,
    is_high: bool,
    zero: Key,
}

impl Keys {
    /// Also gives the node for the keys. `zero` is the key of the score 0.
    pub(super) fn new(trace: &mut Trace, is_high: bool, zero: Key) -> Result<(Self, Id), Refusal> {
        let (kind, graph) = (trace.graph[trace.score].kind, &mut trace.graph);
        let is_sure = graph.not(trace.doubt);
        let counts = graph.binary(Op::And, trace.is_some, is_sure);
        let mut keys = Self {
            kind,
            width: Width::Long,
            span: Span::only(0),
            shift: 0,
            ends: Span::only(0),
            is_high,
            zero,
        };
        let too_wide = Refusal::general("its values may need more than 64 bits");
        let key = if kind == Kind::Integer {
            let score = drawn_in(graph, trace.score);
            let [whole, near] = [trace.score, score].map(|id| graph[id].span);
            let flip =
                |Span(low, high): Span| if is_high { Span(!high, !low) } else { Span(low, high) };
            let Span(low, high) = flip(near);
            // Without a score a lane is masked to 0, so then all others are below that.
            keys.shift = if counts == YES { low + (high - low + 1) / 2 } else { high + 1 };
            (keys.span, keys.ends) = (Span(low - keys.shift, high - keys.shift), flip(whole));
            let start = graph.integer(keys.span.0 + if is_high { near.1 } else { -near.0 });
            let key = graph.binary(if is_high { Op::Sub } else { Op::Add }, start, score);
            graph.binary(Op::And, key, counts)
        } else {
            let (key, is_void) = (
                if is_high { negated(graph, trace.score) } else { trace.score },
                graph.not(counts),
            );
            // All ones are a NaN.
            graph.binary(Op::Or, key, is_void)
        };
        let uses = graph.uses(&[key, trace.doubt]);
        let fits = |&width: &Width| {
            let lane = Span::signed(width as u32);
            let node_fits = |id: Id| {
                let operands = graph
                    .as_result(id)
                    .map_or(Vec::new(), |(op, all)| all[op.exact_operands()].to_vec());
                let least = match graph[id].kind {
                    Kind::Integer => 16,
                    Kind::F32 => 32,
                    Kind::F64 => 64,
                };
                width as u32 >= least
                    && operands
                        .iter()
                        .all(|&id| graph[id].kind != Kind::Integer || lane.holds(graph[id].span))
            };
            lane.holds(Span(keys.span.0, keys.span.1 + 1))
                && (0..uses.len()).all(|id| uses[id] == 0 || node_fits(id))
        };
        keys.width = Width::ALL.into_iter().find(fits).ok_or(too_wide)?;
        Ok((keys, key))
    }

    pub(super) fn of_lane(&self, lane: i64) -> Key {
        let lane = self.width.decode(self.kind, lane);
        match self.kind {
            Kind::Integer if lane == self.span.0 => self.ends.0 ^ self.zero,
            Kind::Integer if lane == self.span.1 => self.ends.1 ^ self.zero,
            Kind::Integer => (lane + self.shift) ^ self.zero,
            _ => key_of_float(float(lane)) - Key::from(self.is_high),
        }
    }

    /// The bound that keys up to `limit` pass: integers are below it, and floats no greater.
    pub(super) fn bound(&self, limit: Option<Key>) -> i64 {
        if self.kind == Kind::Integer {
            // The keys of a `u128` lie at one end of all keys.
            let (Span(low, high), is_low) = (self.span, !self.is_high);
            let limit = limit.map(|limit| match self.zero {
                0 => limit,
                _ if (limit < 0) == is_low => limit ^ self.zero,
                _ => {
                    if is_low {
                        Key::MAX
                    } else {
                        Key::MIN
                    }
                }
            });
            return match limit.filter(|&limit| limit >= self.ends.0) {
                None => Span::signed(self.width as u32).0,
                Some(limit) if limit >= self.ends.1 => high + 1,
                Some(limit) => limit.saturating_sub(self.shift).min(high - 1).max(low) + 1,
            } as i64;
        }
        let limit = limit.map(|limit| limit.saturating_add(self.is_high.into()));
        let bound = limit
            .filter(|&limit| limit >= key_of_float(f64::NEG_INFINITY))
            .map_or(f64::NAN, float_of_key);
        let narrow =
            if f64::from(bound as f32) > bound { (bound as f32).next_down() } else { bound as f32 };
        if self.width == Width::Word { narrow.to_bits().into() } else { bound.to_bits() as i64 }
    }

    #[inline]
    pub(super) fn passes(&self, lane: i64, bound: i64) -> bool {
        let value = |lane| float(self.width.decode(self.kind, lane));
        if self.kind == Kind::Integer { lane < bound } else { value(lane) <= value(bound) }
    }
}

/// The score, with a constant that it chooses and that is far from all else moved next to the rest.
fn drawn_in(graph: &mut Graph, score: Id) -> Id {
    // The choices that lead to the score, and what they choose between.
    let (mut choices, mut stack, mut arms) = (BTreeMap::new(), alloc::vec![score], Vec::new());
    while let Some(id) = stack.pop() {
        match graph.as_result(id) {
            Some((Op::Select, [_, yes, no])) if choices.insert(id, id).is_none() => {
                stack.extend([yes, no])
            }
            Some((Op::Select, _)) => {}
            _ => arms.push(id),
        }
    }
    let whole = graph[score].span;
    let is_far = |id: Id| {
        graph.as_constant(id).is_some_and(|value: Bits| value == whole.0 || value == whole.1)
    };
    let near = arms
        .iter()
        .filter(|&&arm| !is_far(arm))
        .fold(Span::NONE, |near, &arm| near.hull(graph[arm].span));
    let near = if near == Span::NONE { Span(whole.0, whole.0) } else { near };
    let moved =
        |graph: &mut Graph, choices: &BTreeMap<Id, Id>, arm: Id| match graph.as_constant(arm) {
            Some(value) => graph.integer(value.clamp(near.0 - 1, near.1 + 1)),
            None => choices.get(&arm).copied().unwrap_or(arm),
        };
    for id in choices.keys().copied().collect::<Vec<_>>() {
        if let Form::Result(_, [condition, yes, no]) = graph[id].form {
            let (yes, no) = (moved(graph, &choices, yes), moved(graph, &choices, no));
            choices.insert(id, graph.select(condition, yes, no));
        }
    }
    choices.get(&score).copied().unwrap_or(score)
}

/// Negates the terms of a sum, which tables take for free. Only the sign of a zero can differ.
fn negated(graph: &mut Graph, mut sum: Id) -> Id {
    let mut terms = Vec::new();
    while let Some((Op::Add, [rest, term, NO])) = graph.as_result(sum) {
        terms.push(term);
        sum = rest;
    }
    let negate = |graph: &mut Graph, term: Id| graph.with(Op::Mul, term, Kind::F64.bits(-1.0));
    let first = negate(graph, sum);
    terms.into_iter().rfold(first, |sum, term| {
        if graph.as_table(term).is_none() {
            return graph.binary(Op::Sub, sum, term);
        }
        let term = negate(graph, term);
        graph.binary(Op::Add, sum, term)
    })
}
