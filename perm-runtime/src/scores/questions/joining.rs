//! Joins the answers of the parts of a walk.

use alloc::vec::Vec;

use perm_solver::{Found, Multiplicity};

use super::inquiry::Inquiry;
use super::walk::{LONGEST_PART, Walk};
use crate::base::Count;
use crate::scores::backends::{Answer, Best, Task};
use crate::scores::problem::{Key, Question, Segment, Total};

pub(super) const TOO_MANY: &str = "the count of these rows does not fit in `u128`";

/// One of the best rows.
#[derive(Clone)]
pub(super) struct Ranked {
    pub(super) key: Key,
    pub(super) segment: Segment,
    pub(super) state: Vec<usize>,
}

/// Adds a segment's best rows to those of the segments before it. None has a key above `limit`.
pub(super) fn merge_best(best: &mut Vec<Ranked>, inquiry: Inquiry<'_>, wanted: usize, limit: Key) {
    let limit = best.get(wanted - 1).map_or(limit, |worst| worst.key.saturating_sub(1));
    let mut earlier = core::mem::take(best).into_iter().peekable();
    for row in Walk::new(inquiry, Question::Best(wanted)).best(wanted, limit) {
        best.extend(core::iter::from_fn(|| earlier.next_if(|other| other.key <= row.key)));
        best.push(row);
    }
    best.extend(earlier);
    best.truncate(wanted);
}

fn exact(count: Multiplicity) -> u128 {
    count.get().expect(TOO_MANY)
}

impl Walk<'_> {
    /// The best rows whose keys are at most `limit`, the best first.
    pub(super) fn best(mut self, wanted: usize, limit: Key) -> Vec<Ranked> {
        // Without a start from a sample, scores that keep getting better would stop every leaf.
        let mut limit =
            self.choice.sample_keys.get(wanted - 1).map_or(limit, |&key| key.min(limit));
        let segment = self.inquiry.scorer.segment();
        if let Some(mut outcome) = self.search(limit) {
            if outcome.is_complete {
                let ranked =
                    |Found { key, row }| Ranked { key, segment: segment.clone(), state: row };
                return outcome.findings.take_rows().into_iter().map(ranked).collect();
            }
            // The enumeration takes over with the incumbent.
            limit = outcome.findings.worst_key(wanted).map_or(limit, |key| key.min(limit));
        }
        let mut best = Best::new(wanted, (limit, Count::BOUNDLESS));
        while !self.is_done() {
            self.ask_wave(
                LONGEST_PART,
                &Task::new(Question::Best(wanted), limit),
                &mut |part, answer| {
                    let Some(Answer::Best(found)) = answer else { return };
                    for &(key, offset) in &found.rows {
                        best.add(key, part.start.plus(Count::of(offset)));
                    }
                },
            );
            if best.is_full() {
                limit = best.worst.0.saturating_sub(1);
            }
        }
        let mut rows = Vec::with_capacity(best.rows.len());
        while let Some((key, rank)) = best.rows.pop() {
            rows.push(Ranked { key, segment: segment.clone(), state: segment.state_at(rank) });
        }
        rows.reverse();
        rows
    }

    pub(super) fn count(mut self, limit: Key) -> u128 {
        let mut total = 0u128;
        let mut add = |count: u128| total = total.checked_add(count).expect(TOO_MANY);
        self.ask_all(limit, &mut |answer| match answer {
            Answer::Count { count, .. } => add(count as u128),
            Answer::Searched(outcome) => {
                outcome.findings.counts.iter().for_each(|it| add(exact(it.1)))
            }
            _ => unreachable!("a count was asked for"),
        });
        total
    }

    pub(super) fn sum(mut self, total: &mut Total) {
        self.ask_all(Key::MAX, &mut |answer| match answer {
            Answer::Sum(sum) => total.add_total(sum.total),
            Answer::Searched(outcome) => {
                total.add_integer(outcome.findings.excess, 0);
                for &(score, count) in outcome.findings.counts.iter().filter(|it| it.0 != 0) {
                    // A score of the states has at most 63 bits, so its product with 32 bits fits.
                    for shift in (0..u128::BITS as usize).step_by(32) {
                        total
                            .add_integer(score * i128::from((exact(count) >> shift) as u32), shift);
                    }
                }
            }
            _ => unreachable!("a sum was asked for"),
        });
    }

    /// A key may come several times, once for each part.
    pub(super) fn histogram(mut self, add: &mut dyn FnMut(Key, u128)) {
        self.ask_all(Key::MAX, &mut |answer| match answer {
            Answer::Histogram(histogram) => {
                histogram.each(&mut |key, times| add(key, times.into()))
            }
            Answer::Searched(outcome) => {
                outcome.findings.counts.iter().for_each(|it| add(it.0, exact(it.1)))
            }
            _ => unreachable!("a histogram was asked for"),
        });
    }
}
