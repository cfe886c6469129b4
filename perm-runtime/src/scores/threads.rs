//! Who works on the parts of a range.

use alloc::vec::Vec;

use crate::sequence::Window;

/// The threads that a formula's [`Scores`](super::Scores) run on. It is sealed.
///
/// ```
/// use perm_runtime::scores::{Formula, Scores, Threads};
///
/// fn least<F: Formula>(scores: &Scores<F, impl Threads<F>>) -> Option<F::Score> {
///     Some(scores.min()?.0)
/// }
/// ```
#[allow(private_bounds, reason = "it seals the trait, and hides the methods")]
pub trait Threads<F>: Schedule<F> + Copy {}

pub(crate) trait Schedule<F> {
    /// How many parts to work on at a time.
    fn wave(&self) -> usize;

    fn map<R: Send>(
        &self,
        formula: &F,
        parts: &[Window],
        job: &(dyn Fn(&F, Window) -> R + Sync),
    ) -> Vec<R>;
}

/// The calling thread alone.
///
/// ```
/// fn is_serial<F>(_: &perm_runtime::scores::Scores<F, perm_runtime::scores::OneThread>) {}
/// ```
#[derive(Clone, Copy, Debug)]
pub struct OneThread;

impl<F> Threads<F> for OneThread {}

impl<F> Schedule<F> for OneThread {
    fn wave(&self) -> usize {
        1
    }

    fn map<R: Send>(
        &self,
        formula: &F,
        parts: &[Window],
        job: &(dyn Fn(&F, Window) -> R + Sync),
    ) -> Vec<R> {
        parts.iter().map(|&part| job(formula, part)).collect()
    }
}
