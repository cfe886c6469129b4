//! A multiset's split fold: one template for each pattern of counts that a prefix leaves.

use alloc::{collections::BTreeMap, vec::Vec};

use super::MultisetFamily;
use crate::base::{Count, simd::ShuffleTable};
use crate::sequence::rows::runs::{WARM_BYTES, tail_length, template};
use crate::{fold::driver::Runs, perm::successor::step_prefix};

/// A pattern packs the counts left, each capped at the tail's length, into 4 bits apiece.
const MAX_TAIL: usize = 15;
const MAX_DISTINCT: usize = 32;

/// The rows of all patterns together, for tails that use every item left: the Fubini numbers.
const ROWS_OF_ALL_PATTERNS: [usize; 8] = [1, 1, 3, 13, 75, 541, 4683, 47_293];

pub(super) struct PatternRuns {
    /// The prefix, then the items left in ascending order.
    items: Vec<u8>,
    prefix: usize,
    tail: usize,
    /// The prefix, then the distinct items left.
    table: ShuffleTable,
    templates: Vec<Vec<u8>>,
    by_pattern: BTreeMap<u128, usize>,
    cached_bytes: usize,
    current: usize,
}

impl PatternRuns {
    #[inline]
    pub(super) fn new(family: &MultisetFamily, first: &[usize], rows: usize) -> Option<Self> {
        let full_length = family.k == family.n;
        let template_rows = |tail: usize| {
            let all_words: Count = family.words(tail);
            let all_patterns = ROWS_OF_ALL_PATTERNS.get(tail).filter(|_| full_length);
            if tail > MAX_TAIL {
                Count::BOUNDLESS
            } else {
                all_patterns.map_or(all_words, |&rows| all_words.min(Count::of(rows)))
            }
        };
        let tail = tail_length(family.k, rows, 2 * WARM_BYTES, template_rows)?;
        let prefix = family.k - tail;
        let distinct = if full_length { tail } else { family.ends.len() };
        if distinct > MAX_DISTINCT || prefix + distinct > 256 {
            return None;
        }
        let mut items: Vec<u8> = first.iter().map(|&item| item as u8).collect();
        items[prefix..].sort_unstable();
        let table = ShuffleTable::new(&[]);
        let templates = Vec::new();
        let by_pattern = BTreeMap::new();
        let mut runs =
            Self { items, prefix, tail, table, templates, by_pattern, cached_bytes: 0, current: 0 };
        runs.prepare(0);
        Some(runs)
    }

    /// Brings the table and the template up to date with a prefix that is new from `changed` on.
    #[inline]
    fn prepare(&mut self, changed: usize) {
        let (prefix, left) = self.items.split_at(self.prefix);
        let classes = || left.chunk_by(|a, b| a == b);
        self.table.truncate(changed);
        prefix[changed..].iter().for_each(|&item| self.table.push(item));
        let mut pattern = 0;
        for same in classes() {
            self.table.push(same[0]);
            pattern = pattern << 4 | same.len().min(self.tail) as u128;
        }
        // Shorter rows can meet more patterns than are worth keeping.
        if self.cached_bytes > 8 * WARM_BYTES {
            (self.templates, self.by_pattern, self.cached_bytes) = Default::default();
        }
        self.current = *self.by_pattern.entry(pattern).or_insert_with(|| {
            let tails = MultisetFamily::new(classes().map(<[u8]>::len), self.tail);
            let template = template(self.prefix, &tails);
            self.cached_bytes += template.len();
            self.templates.push(template);
            self.templates.len() - 1
        });
    }
}

impl Runs for PatternRuns {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&self.table, &self.templates[self.current])
    }

    #[inline]
    fn advance(&mut self) {
        let changed = step_prefix(&mut self.items, self.prefix, u8::lt);
        self.prepare(changed.unwrap_or(0));
    }
}
