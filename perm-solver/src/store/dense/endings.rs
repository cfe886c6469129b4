//! Tries every way to fill the last few positions, which may be read together in one table.

use alloc::{vec, vec::Vec};

use crate::model::{States, Word};
use crate::problem::{Key, Monitor, Stopped};
use crate::transitions::{BATCH, Cursor, Transitions};

/// The most positions that a dense store leaves to this.
pub(super) const MOST_POSITIONS: usize = crate::graph::MOST_AXES;

/// For each of some states after so many items, the least key of a row that goes on from it, or
/// `Key::MAX` if none does within the limit of the batch.
pub(super) fn least_keys(
    words: &[Word],
    depth: usize,
    batch: &mut Transitions<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Key>, Stopped> {
    let model = batch.rules.model;
    let states = States { words, width: model.layouts[depth].fields.len() };
    let mut least = vec![Key::MAX; words.len() / states.width];
    let mut cursor = Cursor::new(0..least.len(), 0..model.space.items);
    let (mut children, mut parents) = (Vec::new(), Vec::new());
    while !cursor.is_done() {
        batch.add(depth, states, &mut cursor, BATCH);
        batch.run(depth, states, false);
        monitor.spend(batch.len() as f64 * model.stages[depth].nanoseconds(false))?;
        if depth + 1 == model.space.width {
            let scores = batch.column(model.score_column());
            for &at in &batch.survivors {
                let own = &mut least[batch.source(at).0 as usize];
                *own = model.formula.key_of(scores[at as usize]).map_or(*own, |key| key.min(*own));
            }
            batch.clear();
            continue;
        }
        parents.clear();
        parents.extend(batch.survivors.iter().map(|&at| batch.source(at).0 as usize));
        children.clear();
        batch.write_states(depth, states, &mut children);
        batch.clear();
        for (&parent, key) in parents.iter().zip(least_keys(&children, depth + 1, batch, monitor)?)
        {
            least[parent] = least[parent].min(key);
        }
    }
    Ok(least)
}

/// The last items of the first best row that goes on from a state. There must be such a row.
pub(super) fn first_best(
    mut state: Vec<Word>,
    depth: usize,
    batch: &mut Transitions<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<usize>, Stopped> {
    let model = batch.rules.model;
    let mut items = Vec::new();
    for position in depth..model.space.width {
        let states = States { words: &state, width: state.len() };
        batch.add(
            position,
            states,
            &mut Cursor::new(0..1, 0..model.space.items),
            2 * model.space.items,
        );
        batch.run(position, states, false);
        let choices: Vec<Word> = batch.survivors.iter().map(|&at| batch.source(at).1).collect();
        let mut children = Vec::new();
        batch.write_states(position, states, &mut children);
        batch.clear();
        let child = States { words: &children, width: model.layouts[position + 1].fields.len() };
        let keys = match position + 1 == model.space.width {
            true => (0..choices.len())
                .map(|at| model.formula.key_of(child.get(at)[child.width - 1]).unwrap_or(Key::MAX))
                .collect(),
            false => least_keys(&children, position + 1, batch, monitor)?,
        };
        let best = (0..keys.len()).min_by_key(|&at| keys[at]).expect("a row goes on from here");
        items.push(choices[best] as usize);
        state = child.get(best).to_vec();
    }
    Ok(items)
}
