//! The back end that calls the closure on each row.

use super::answer::Answer;
use super::scorer::{Hit, Scorer};
use super::{Backend, Task};
use crate::scores::problem::{Key, Panic, Segment, SpaceKind, Variant};
use crate::{base::Count, sequence::Window};

/// The rows of one call of the scorer. It is a multiple of 4!, at which stepping through
/// permutations is fastest, and the hits of so many fit on the stack.
const ROWS_AT_A_TIME: usize = 120;

pub(crate) struct OneByOne;

impl Backend for OneByOne {
    fn answer(&self, scorer: &dyn Scorer, part: Window, task: &Task) -> Answer {
        let mut answer = Answer::empty(task, scorer.score_type());
        run(scorer, part, 0, &mut answer);
        answer
    }
}

/// Adds some rows to an answer. The first of them has the offset `first_offset`.
pub(crate) fn run(scorer: &dyn Scorer, rows: Window, first_offset: usize, answer: &mut Answer) {
    let len = rows.len.at_most(usize::MAX);
    if len == 0 {
        return;
    }
    let mut state = scorer.segment().state_at(rows.start);
    let mut hits = [Hit::default(); ROWS_AT_A_TIME];
    let mut done = 0;
    while done < len && !answer.is_settled() {
        let hits = &mut hits[..ROWS_AT_A_TIME.min(len - done)];
        add_rows(scorer, &mut state, first_offset + done, hits, answer);
        done += hits.len();
    }
}

/// Panics as the plain loop does, at the first of some rows that panics. `panic` is that of any
/// of them. It goes on as it is if the plain loop would take seconds to come to such a row.
pub(crate) fn panic_at_first(scorer: &dyn Scorer, rows: Window, panic: Panic) -> ! {
    const MOST_ROWS: usize = 1 << 26;
    let Segment { variant, space, .. } = scorer.segment();
    if !matches!(variant, Variant::Subsets) {
        let unused = &mut Answer::Count { limit: Key::MIN, count: 0 };
        run(scorer, rows.take(Count::of(MOST_ROWS)), 0, unused);
        panic.resume();
    }
    // A powerset lists its subsets by size, and the digits that stand for them do not.
    let mut rows_left = MOST_ROWS;
    for size in 0..=space.width {
        let subsets = Segment::whole(SpaceKind::Combinations, space.width, size);
        let mut subset = subsets.state_at(Count::ZERO);
        for _ in 0..subsets.rows.at_most(rows_left) {
            let mut digits = alloc::vec![1; space.width];
            subset.iter().for_each(|&item| digits[item] = 0);
            scorer.key(&mut digits);
            subsets.advance(&mut subset);
            rows_left -= 1;
        }
    }
    panic.resume()
}

/// Adds one row to an answer. This leaves the state of no use.
pub(super) fn add_row(
    scorer: &dyn Scorer,
    state: &mut [usize],
    offset: usize,
    answer: &mut Answer,
) {
    add_rows(scorer, state, offset, &mut [Hit::default()], answer);
}

fn add_rows(
    scorer: &dyn Scorer,
    state: &mut [usize],
    offset: usize,
    hits: &mut [Hit],
    answer: &mut Answer,
) {
    let limit = answer.limit();
    let found = scorer.scan(state, limit.key.saturating_sub((offset > limit.offset).into()), hits);
    match answer {
        Answer::Count { count, .. } => *count += found,
        Answer::Histogram(histogram) => {
            hits[..found].iter().for_each(|hit| histogram.add(hit.key, 1));
        }
        Answer::Sum(sum) => hits[..found].iter().for_each(|hit| sum.add(hit.key)),
        _ => hits[..found].iter().for_each(|hit| answer.add(hit.key, offset + hit.offset)),
    }
}
