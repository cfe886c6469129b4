//! The rows that one pass is about.

use alloc::vec::Vec;
use core::ops::Range;

use crate::model::Word;
use crate::model::place::{IS_FIRST, IS_LAST};

#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// A start of the first row, and one of the last. An empty one excludes nothing.
    pub ends: [Vec<usize>; 2],
    /// Pairs of items, of which the first comes before the second.
    pub precedences: Vec<[usize; 2]>,
    /// For each position the items that it may have, or nothing.
    pub ranges: Vec<Range<usize>>,
    /// In a tuple whose digits from this one on are interchangeable, those first come in ascending order.
    pub named_items: Option<usize>,
}

impl Scope {
    /// The rows between two ends, or all.
    pub fn between(ends: Option<[Vec<usize>; 2]>) -> Self {
        Self { ends: ends.unwrap_or_default(), ..Self::default() }
    }

    pub fn has_ends(&self) -> bool {
        self.ends.iter().any(|end| !end.is_empty())
    }

    /// Whether the dense stores know all that it excludes.
    pub fn suits_cells(&self) -> bool {
        self.ranges.is_empty() && self.named_items.is_none()
    }

    /// The first word of the state of the empty prefix.
    pub fn first_place(&self) -> Word {
        let flag = |end: &[usize], bit: Word| if end.is_empty() { 0 } else { bit };
        flag(&self.ends[0], IS_FIRST)
            | flag(&self.ends[1], IS_LAST)
            | self.named_items.unwrap_or(0) as Word
    }

    /// The number of items that all its rows start with.
    pub fn fixed_len(&self) -> usize {
        self.ends[0].iter().zip(&self.ends[1]).take_while(|(a, b)| a == b).count()
    }

    /// Those of its rows that start with a prefix.
    pub fn under(&self, prefix: &[usize]) -> Self {
        let end =
            |end: &Vec<usize>| if end.starts_with(prefix) { end.clone() } else { prefix.to_vec() };
        Self { ends: self.ends.each_ref().map(end), ..self.clone() }
    }

    /// Those that agree with a row up to a position, and have a lesser item there.
    pub fn branching_before(&self, row: &[usize], position: usize) -> Self {
        let mut ranges: Vec<_> = row[..position].iter().map(|&item| item..item + 1).collect();
        ranges.push(0..row[position]);
        ranges.resize(row.len(), 0..usize::MAX);
        let named = row[..position].iter().fold(row[position], |count, &item| count.max(item + 1));
        Self { ranges, named_items: self.named_items.map(|_| named), ..self.clone() }
    }
}
