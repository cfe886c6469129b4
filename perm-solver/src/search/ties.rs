//! Finds the first of the best rows, once the best score is known.
//!
//! The score may have been proved in another order of positions, or with no regard to ties. The positions are then
//! fixed from the front: each search asks whether any row that is as good has a lesser item at the next one.

use super::widening::{Goal, Outcome, Search};
use crate::problem::{Key, Monitor, Stopped};
use crate::tally::{Findings, Found};

/// Often few rows tie, and one pass lists them all. It may find so many, in so many times the work so far.
const MOST_LISTED: usize = 2;
const SHARE_OF_LISTING: f64 = 16.0;

impl Search<'_> {
    /// Answers the question, unless the monitor stops that.
    pub fn run(self, monitor: &mut Monitor<'_>) -> Outcome {
        self.run_with_ties(&|key| key, monitor)
    }

    /// The same, where one row is wanted, and all keys from the best up to `tie_end` of that count as equal.
    pub fn run_with_ties(
        mut self,
        tie_end: &dyn Fn(Key) -> Key,
        monitor: &mut Monitor<'_>,
    ) -> Outcome {
        let solved = self.solve(monitor);
        let mut rows = core::mem::take(&mut self.incumbents);
        let mut is_complete = solved.is_ok();
        if let ([best], true) = (&mut rows[..], is_complete) {
            let limit = tie_end(best.key);
            if limit > best.key {
                self.forget_bounds();
            }
            if limit > best.key || self.goal != Goal::FirstBest {
                is_complete = self.move_to_first(best, limit, monitor).is_ok();
            }
        }
        let mut findings: Findings = solved.unwrap_or_default();
        rows.into_iter().for_each(|found| findings.add_row(found, usize::MAX));
        Outcome { findings, is_complete }
    }

    /// Replaces a row by the first whose key is at most a limit.
    fn move_to_first(
        &mut self,
        best: &mut Found,
        limit: Key,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let allowance = SHARE_OF_LISTING * monitor.work;
        if let Some(ties) =
            monitor.within(allowance, |monitor| self.list_ties(limit, MOST_LISTED, monitor))
        {
            ties.into_iter()
                .filter(|tie| tie.row < best.row)
                .min_by(|a, b| a.row.cmp(&b.row))
                .into_iter()
                .for_each(|first| *best = first);
            return Ok(());
        }
        let all = self.scope.clone();
        for position in 0..best.row.len() {
            while best.row[position] > 0 {
                self.look_for_any(all.branching_before(&best.row, position), limit);
                self.solve(monitor)?;
                let Some(earlier) = self.incumbents.pop() else { break };
                *best = earlier;
            }
        }
        Ok(())
    }
}
