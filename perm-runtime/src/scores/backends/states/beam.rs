//! Cuts a layer down to its most promising states.

use alloc::collections::BinaryHeap;

use super::bounds::unused_sum;
use super::formula::{Formula, Word, to_float};
use super::layer::Layer;
use super::stage::Stage;
use crate::scores::problem::{Key, key_of_float};

/// The lower bound on a state's score, or else the sum of its criteria. Less is better.
fn promise(formula: &Formula, stage: &Stage, state: &[Word]) -> Key {
    let bound = stage.lower_bound.as_ref().and_then(|(bound, column)| {
        let word = 1 + stage.outputs.iter().position(|own| own == column)?;
        let value = stage.new.decode(word, state);
        let so_far = formula.sign() * to_float(formula.nodes[bound.so_far].kind, value);
        Some(key_of_float(so_far + unused_sum(&bound.of_items, state[0] as u64)))
    });
    bound.unwrap_or_else(|| state[stage.new.key_len()..].iter().map(|&word| Key::from(word)).sum())
}

/// Keeps at most so many of the states that a stage has made.
pub(super) fn keep_best(formula: &Formula, stage: &Stage, layer: &mut Layer<'_>, width: usize) {
    let promise = |layer: &Layer<'_>, at: usize| (promise(formula, stage, layer.state(at)), at);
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
