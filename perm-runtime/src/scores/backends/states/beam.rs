//! Cuts a layer down to its most promising states.

use alloc::collections::BinaryHeap;

use super::bounds::unused_sum;
use super::formula::{Formula, Word, to_float};
use super::layer::Layer;
use super::stage::{Stage, first_item};
use crate::scores::problem::{Key, key_of_float};

/// The lower bound on a state's score, or else the sum of its criteria. Less is better.
fn promise(formula: &Formula, stage: &Stage, state: &[Word], last: usize) -> Key {
    let Some(bound) = &stage.lower_bound else {
        return state[stage.new.key_len()..].iter().map(|&word| Key::from(word)).sum();
    };
    let kind = formula.nodes[formula.score].kind;
    let value = |column: &usize| {
        let word = stage.outputs.iter().position(|own| own == column);
        word.map_or(0.0, |word| to_float(kind, stage.new.decode(1 + word, state)))
    };
    let so_far = formula.sign() * stage.columns_so_far.iter().map(value).sum::<f64>();
    let unused = unused_sum(&bound.of_items, state[0] as u64);
    key_of_float(so_far + unused + bound.completion(|| first_item(state), last))
}

/// Keeps at most so many of the states that a stage has made.
pub(super) fn keep_best(formula: &Formula, stage: &Stage, layer: &mut Layer<'_>, width: usize) {
    let promise = |layer: &Layer<'_>, at: usize| {
        (promise(formula, stage, layer.state(at), layer.links[at].item.into()), at)
    };
    let mut best = BinaryHeap::new();
    for at in 0..layer.len() {
        best.push(promise(layer, at));
        if best.len() > width {
            best.pop();
        }
    }
    if let Some(worst) = best.pop() {
        layer.retain(&mut |layer, at| promise(layer, at) <= worst);
    }
}
