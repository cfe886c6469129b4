//! Where the cell of each set lies.

use alloc::{vec, vec::Vec};

use crate::model::{Field, Layout, Model, Word};

/// The sets of the low items.
pub(super) struct LowSets {
    pub items: usize,
    /// For each set, its place among those of its size.
    pub places: Vec<u16>,
    /// For each size, the number of its sets.
    pub counts: Vec<usize>,
    /// For each size, a step for its sets' least items, one for their second least, and so on.
    pub steps: Vec<Vec<LowStep>>,
}

/// One way into each set of some size: an item, and the place of the set without it.
#[derive(Clone, Default)]
pub(super) struct LowStep {
    pub items: Vec<Word>,
    pub sources: Vec<u16>,
}

impl LowSets {
    pub fn new(items: usize) -> Self {
        let mut counts = vec![0; items + 1];
        let mut places = Vec::new();
        let mut steps: Vec<_> = (0..=items).map(|size| vec![LowStep::default(); size]).collect();
        for set in 0usize..1 << items {
            let size = set.count_ones() as usize;
            places.push(counts[size] as u16);
            counts[size] += 1;
            let members = (0..items).filter(|item| set >> item & 1 == 1);
            for (step, item) in steps[size].iter_mut().zip(members) {
                step.items.push(item as Word);
                step.sources.push(places[set ^ 1 << item]);
            }
        }
        Self { items, places, counts, steps }
    }

    /// The block that has a set, and its place there.
    pub fn locate(&self, set: usize) -> (usize, usize) {
        (set >> self.items, self.places[set % (1 << self.items)].into())
    }

    /// How many low items the sets of a size have in a block, unless it has no such sets.
    pub fn size_in(&self, block: usize, size: usize, precedences: &[[usize; 2]]) -> Option<usize> {
        let has = |item: usize| block << self.items >> item & 1 == 1;
        precedences.iter().all(|&[before, after]| has(before) || !has(after)).then_some(())?;
        size.checked_sub(block.count_ones() as usize).filter(|&low| low <= self.items)
    }
}

#[derive(Clone, Default)]
pub(super) struct Block {
    /// A column for each value of a state, not encoded.
    pub values: Vec<Word>,
    /// For each set, the items that end its cheapest prefixes. There are none if no prefix reaches it.
    pub ends: Vec<u32>,
}

impl Block {
    /// Each value starts in the interval of its node, since stages run on unreached sets too.
    pub fn new(model: &Model, layout: &Layout, len: usize) -> Self {
        let mut values = Vec::with_capacity(len * (layout.fields.len() - 1));
        for field in &layout.fields {
            if let Field::Value(id) = *field {
                values.resize(values.len() + len, model.formula.nodes[id].interval.low as Word);
            }
        }
        Self { values, ends: vec![0; len] }
    }
}
