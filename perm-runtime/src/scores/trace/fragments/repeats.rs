//! Reuses the table of a fragment that comes again at other positions.
//!
//! In `p.windows(2).map(|w| km[w[0]][w[1]])` each pair of positions has the same cells. To fill them
//! each time would take a time that is cubic in the number of items, and quartic for all pairs.

use alloc::{vec, vec::Vec};

use super::Fragment;
use super::reach::Reach;
use crate::scores::graph::{Axes, Interner};
use crate::scores::trace::Tracer;
use crate::scores::trace::value::{Repr, TypedNode, Value};

/// A table with fewer cells is filled in less time than it takes to look for it.
const FEWEST_CELLS: usize = 256;

/// The tables so far, each by all that decides its cells.
#[derive(Default)]
pub(super) struct Repeats {
    descriptions: Interner,
    tables: Vec<Option<TypedNode>>,
}

/// A table that may have been filled before, with the axes that it has now.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    number: usize,
    axes: Axes,
}

impl Tracer<'_> {
    /// There is one if the fragment only reads what the closure captures, at numbers or stored values
    /// that single items decide. That data cannot change while the closure runs, whereas a twin's may differ from call to call.
    pub(super) fn repeat_of(&self, fragment: Fragment, inputs: &[Value]) -> Option<Repeat> {
        let items = self.domain.space.items;
        let may_repeat =
            fragment.is_harmless && self.fragments.function.get() == 0 && inputs.len() > 1;
        (may_repeat && items * items >= FEWEST_CELLS && self.is_live()).then_some(())?;
        let mut words = vec![u64::from(fragment.serial)];
        let mut tables = Vec::new();
        for input in inputs {
            let (store, node) = match input.0 {
                Repr::Number(number) => (u64::MAX, number.node),
                Repr::Object(object) => (object.store as u64, object.entry),
                _ => return None,
            };
            words.push(store);
            tables.push(
                self.graph()
                    .as_table(node)
                    .filter(|table| table.axes.positions().len() < 2)?
                    .clone(),
            );
        }
        let axes = tables.iter().try_fold(Axes::default(), |all, table| all.union(table.axes))?;
        (axes.positions().len() > 1).then_some(())?;
        words.push(axes.positions().len() as u64);
        Reach::new(self, axes).describe(&mut words)?;
        for table in &tables {
            let axis = axes.positions().iter().position(|own| table.axes.positions() == [*own]);
            words.push(axis.map_or(u64::MAX, |axis| axis as u64));
            words.extend(table.cells.iter().flat_map(|&cell| [cell as u64, (cell >> 64) as u64]));
        }
        self.spend(words.len() / 16);
        let repeats = &mut *self.fragments.repeats.borrow_mut();
        let number = repeats.descriptions.intern(&words);
        repeats.tables.resize(repeats.descriptions.len(), None);
        Some(Repeat { number, axes })
    }

    pub(super) fn repeated_value(&self, Repeat { number, axes }: Repeat) -> Option<Value> {
        let TypedNode { ty, node } = self.fragments.repeats.borrow().tables[number]?;
        Some(Value::number(ty, self.graph().moved(node, axes)))
    }

    /// The fragment must have finished for each possible cell, without calling the user's code.
    pub(super) fn remember(&self, repeat: Repeat, value: Value) {
        if let Repr::Number(table) = value.0 {
            self.fragments.repeats.borrow_mut().tables[repeat.number] = Some(table);
        }
    }
}

impl Repeats {
    pub(super) fn bytes(&self) -> usize {
        self.descriptions.bytes()
    }
}
