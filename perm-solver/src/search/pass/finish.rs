//! What a pass makes of the rows that it completes.

use super::Pass;
use crate::model::Word;
use crate::store::Layer;
use crate::tally::{Found, Multiplicity, Tally, excess_of};

impl<'a> Pass<'a, '_> {
    pub(super) fn add_count(&mut self, score: Word, count: Multiplicity, excess: i128) {
        if let Some(key) = self.model.formula.key_of(score).filter(|&key| key <= self.batch.limit())
        {
            self.findings.add_count(if self.tally == Tally::Count { 0 } else { key }, count);
            self.findings.excess = self.findings.excess.wrapping_add(excess);
        }
    }

    /// Takes the rows, or the prefixes, that a batch has completed. It gives the batch's estimated time.
    pub(super) fn finish_rows(&mut self, position: usize, old: &Layer<'a>) -> f64 {
        let mut limit = self.batch.limit();
        let column =
            if matches!(self.tally, Tally::Prefixes(_)) { 0 } else { self.model.score_column() };
        for survivor in 0..self.batch.survivors.len() {
            let at = self.batch.survivors[survivor];
            let ((parent, item), score) =
                (self.batch.source(at), self.batch.column(column)[at as usize]);
            let row = || self.trail.row(parent as usize, &[item as usize]);
            match self.tally {
                Tally::Prefixes(_) => self.prefixes.push(row()),
                Tally::Rows(wanted) => {
                    let Some(key) = self.model.formula.key_of(score).filter(|&key| key <= limit)
                    else {
                        continue;
                    };
                    self.findings.add_row(Found { key, row: row() }, wanted);
                    // All rows that are still to come are later ones, and so must be strictly better.
                    limit = self.findings.worst_key(wanted).map_or(limit, |worst| worst - 1);
                }
                Tally::Count | Tally::Histogram | Tally::Sum => {
                    let after_key = &old.states().get(parent as usize)[old.layout.key_len()..];
                    self.add_count(score, old.counts[parent as usize], excess_of(after_key));
                }
            }
        }
        let work = self.batch.len() as f64 * self.model.stages[position].nanoseconds(false);
        self.batch.clear();
        self.batch.set_limit(limit);
        work
    }
}
