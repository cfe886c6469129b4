//! The passes that make a traced graph ready for the lanes. [`run`] is their list.

mod keys;
mod sieve;
mod split;

mod reassociate;

#[cfg(test)]
mod properties;

use core::ops::Range;

use crate::scores::graph::Unit;
use crate::scores::problem::{Budget, Direction, Domain, Key, Question, Refusal};
pub(crate) use keys::Keys;
pub(crate) use sieve::Sieve;
pub(crate) use split::{Dependencies, Hoisting, LONGEST_SUFFIX, Split};

/// What the passes must know of the question and of the back end.
pub(crate) struct Target<'a> {
    pub(crate) domain: &'a Domain,
    pub(crate) question: Question,
    pub(crate) direction: Direction,
    /// The key of the score 0.
    pub(crate) zero_key: Key,
    /// The keys of some rows, in ascending order.
    pub(crate) sample_keys: &'a [Key],
    /// The lengths of a suffix to choose from.
    pub(crate) suffix_lens: Range<usize>,
    /// The back end's time for all rows, given a split and the bits of a lane. It is `None` if the
    /// program would be too large.
    pub(crate) cost: &'a dyn Fn(&Unit, Split, u32) -> Option<f64>,
    pub(crate) budget: &'a Budget,
}

/// What the passes found out, beside the graph that they leave.
pub(crate) struct Layout {
    pub(crate) sieve: Option<Sieve>,
    pub(crate) keys: Keys,
    pub(crate) split: Split,
    pub(crate) lane_bits: u32,
}

/// Is shown the graph after each stage, with the stage's name.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&str, &Unit);

/// Runs the passes in order.
pub(crate) fn run(
    unit: &mut Unit,
    target: &Target<'_>,
    observer: Observer<'_>,
) -> Result<Layout, Refusal> {
    let mut finish = |pass: &str, unit: &Unit| {
        observer(pass, unit);
        unit.verify()?;
        target.budget.spend(unit.graph.len(), unit.graph.bytes())
    };

    let sieve = Sieve::apply(unit, target);
    finish("sieve", unit)?;

    let direction = if sieve.is_some() { Direction::Lowest } else { target.direction };
    let keys = Keys::apply(unit, direction, target)?;
    finish("keys", unit)?;

    let split = reassociate::for_cheapest_split(unit, target, lane_bits(unit, &keys)?)?;
    finish("reassociate", unit)?;

    // This comes last, since any rewrite may need wider lanes than the graph before it did.
    let lane_bits = lane_bits(unit, &keys)?;
    Ok(Layout { sieve, keys, split, lane_bits })
}

/// The fewest bits of a lane in which the graph gives the right keys.
fn lane_bits(unit: &Unit, keys: &Keys) -> Result<u32, Refusal> {
    let suffices =
        |&bits: &u32| keys.fit(bits) && unit.graph.first_too_wide(unit.outputs, bits).is_none();
    [16, 32, 64].into_iter().find(suffices).ok_or(keys::TOO_WIDE)
}
