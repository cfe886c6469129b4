//! Tries only the items that meet the conditions on them and on one earlier item.
//!
//! This serves the models that have no domains: those whose conditions are on neighbours, or that have too many items.

use alloc::{boxed::Box, vec::Vec};

use super::{Candidates, Propagator};
use crate::model::place::ITEMS_IN_WORD;
use crate::model::{Field, Model, States, Word};

/// One condition.
struct Filter {
    /// The word of the old state that has the earlier item, if there is one.
    earlier: Option<usize>,
    /// For each earlier item, the words of the set of items that meet the condition.
    sets: Vec<u64>,
}

struct Filters {
    /// For each position.
    filters: Vec<Vec<Filter>>,
    words_in_set: usize,
}

pub(super) fn new(model: &Model) -> Option<Box<dyn Propagator>> {
    model.stages.iter().find(|stage| !stage.filters.is_empty() && model.domains.is_none())?;
    let mut filters = Vec::new();
    for (stage, old) in model.stages.iter().zip(&model.layouts) {
        let mut own = Vec::new();
        for condition in &stage.filters {
            let node = &model.formula.nodes[condition.node];
            let set_of = |cells: &[Word]| {
                cells.iter().rfold(0, |set, &cell| set << 1 | u64::from(cell == condition.value))
            };
            let rows = model.formula.words_of(node).chunks(model.space.items);
            let sets = rows.flat_map(|cells| cells.chunks(ITEMS_IN_WORD)).map(set_of).collect();
            own.push(Filter { earlier: old.word_of(Field::Item(node.axes.positions()[0])), sets });
        }
        filters.push(own);
    }
    Some(Box::new(Filters { filters, words_in_set: model.space.items.div_ceil(ITEMS_IN_WORD) }))
}

impl Propagator for Filters {
    fn name(&self) -> &'static str {
        "filters"
    }

    fn narrow(&self, position: usize, states: States<'_>, candidates: &mut [Candidates]) {
        let filters = &self.filters[position];
        for Candidates { parent, word, items } in
            candidates.iter_mut().take_while(|_| !filters.is_empty())
        {
            let state = states.get(*parent as usize);
            for Filter { earlier, sets } in filters {
                let earlier = earlier.map_or(0, |at| state[at] as usize);
                *items &= sets[earlier * self.words_in_set + *word as usize];
            }
        }
    }
}
