//! Who works on the parts of a range.

use alloc::vec::Vec;

use crate::scores::problem::Crew;
use crate::{base::Shareable, sequence::Window};

/// The threads that a formula's [`Scores`](crate::scores::Scores) run on. It is sealed.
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
    /// Its size is also the number of parts to work on at a time.
    fn crew(&self) -> Crew;

    /// How many run at once.
    #[cfg(feature = "std")]
    fn threads(&self) -> usize {
        1
    }

    fn map<R: Send>(
        &self,
        formula: &F,
        parts: &[Window],
        job: &(impl Fn(&F, Window) -> R + Shareable),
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
    fn crew(&self) -> Crew {
        Crew::ALONE
    }

    fn map<R: Send>(
        &self,
        formula: &F,
        parts: &[Window],
        job: &(impl Fn(&F, Window) -> R + Shareable),
    ) -> Vec<R> {
        parts.iter().map(|&part| job(formula, part)).collect()
    }
}
