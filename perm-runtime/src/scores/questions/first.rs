//! Looks for the first row that has a score.

use alloc::vec::Vec;

use perm_solver::Outcome;

use super::inquiry::Inquiry;
use super::walk::{LONGEST_PART, Walk};
use crate::scores::backends::{Answer, Best, Task};
use crate::scores::problem::{Key, Question};
use crate::{base::Count, sequence::Window};

/// So many rows are tried with the closure before anything is planned. A light closure takes about as
/// long for them as planning does.
const ROWS_BEFORE_PLANNING: usize = 4096;

/// A search for the first row that has a score. It names runs of rows for the closure to try, in
/// order, and skips only rows that are sure to be dropped.
///
/// A plain loop would never see a panic past that row. So a part that panics is just such a run.
pub(super) struct FirstRow<'a> {
    inquiry: Inquiry<'a>,
    has_started: bool,
    walk: Option<Walk<'a>>,
    /// The runs that are still to be tried, the last first, and whether each is a row that was found.
    pending: Vec<(Window, bool)>,
    /// The parts double in length, so that little is done past the first row.
    part_len: usize,
}

/// A run of rows for the closure to try.
pub(super) struct Candidates {
    /// That of the first row.
    pub(super) state: Vec<usize>,
    pub(super) rows: usize,
    /// Whether it is one row that a back end has found to have a score.
    pub(super) is_found: bool,
}

impl<'a> FirstRow<'a> {
    pub(super) fn new(inquiry: Inquiry<'a>) -> Self {
        let has_started = inquiry.overrides.ignores_time;
        Self { inquiry, has_started, walk: None, pending: Vec::new(), part_len: 1 << 15 }
    }

    pub(super) fn next_candidates(&mut self) -> Option<Candidates> {
        if self.has_started && self.walk.is_none() && !self.inquiry.rest.len.is_zero() {
            let walk = self.walk.insert(Walk::new(self.inquiry, Question::Best(1)));
            if let Some(Outcome { mut findings, is_complete: true }) = walk.search(Key::MAX) {
                let state = findings.take_rows().pop()?.row;
                return Some(Candidates { state, rows: 1, is_found: true });
            }
        }
        let (run, is_found) = self.next_run()?;
        let state = self.inquiry.scorer.segment().state_at(run.start);
        Some(Candidates { state, rows: run.len.at_most(usize::MAX), is_found })
    }

    fn take_run(&mut self, rows: usize) -> Option<(Window, bool)> {
        let rest = &mut self.inquiry.rest;
        let run = rest.take(Count::of(rows));
        *rest = rest.skip(run.len);
        (!run.len.is_zero()).then_some((run, false))
    }

    fn next_run(&mut self) -> Option<(Window, bool)> {
        if !core::mem::replace(&mut self.has_started, true) {
            return self.take_run(ROWS_BEFORE_PLANNING);
        }
        let walk = self.walk.as_mut()?;
        if walk.is_plain_loop() {
            return Some((walk.next_wave(LONGEST_PART).pop()?, false));
        }
        while self.pending.is_empty() && !walk.is_done() {
            walk.ask_wave(
                self.part_len,
                &Task::new(Question::Best(1), Key::MAX),
                &mut |part, answer| match answer {
                    Some(Answer::Best(Best { rows, .. })) => {
                        let row = |&(_, offset): &(Key, usize)| part.skip(Count::of(offset));
                        self.pending
                            .extend(rows.peek().map(|first| (row(first).take(Count::ONE), true)));
                    }
                    _ => self.pending.push((part, false)),
                },
            );
            self.pending.reverse();
            self.part_len = (2 * self.part_len).min(LONGEST_PART);
        }
        self.pending.pop()
    }
}
