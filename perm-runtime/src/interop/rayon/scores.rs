//! Scores on every core.

use alloc::vec::Vec;

use rayon::prelude::*;

use crate::base::Shareable;
use crate::scores::{Crew, Formula, OneThread, Row, Schedule, Scores, Threads};
use crate::sequence::Window;

/// The threads of rayon's current pool. [`Scores::parallel`] picks them.
///
/// ```
/// fn is_parallel<F>(_: &perm_runtime::scores::Scores<F, perm_runtime::AllCores>) {}
/// ```
#[derive(Clone, Copy, Debug)]
pub struct AllCores;

impl<F: Sync> Threads<F> for AllCores {}

impl<F: Sync> Schedule<F> for AllCores {
    fn crew(&self) -> Crew {
        Crew {
            size: 4 * rayon::current_num_threads(),
            run: |chores| chores.par_iter_mut().with_max_len(1).for_each(|chore| chore.run()),
        }
    }

    fn threads(&self) -> usize {
        rayon::current_num_threads()
    }

    fn map<R: Send>(
        &self,
        formula: &F,
        parts: &[Window],
        job: &(impl Fn(&F, Window) -> R + Shareable),
    ) -> Vec<R> {
        parts.par_iter().with_max_len(1).map(|&part| job(formula, part)).collect()
    }
}

impl<F: Formula<R> + Sync, R: Row + ?Sized> Scores<F, OneThread, R> {
    /// The same scores, worked out on rayon's threads. Every answer stays the same.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [5, 3, 4];
    /// assert_eq!(scores!(3, |p| x[p[0]]).parallel().count_at_most(3), 2);
    /// ```
    pub fn parallel(&self) -> Scores<F, AllCores, R> {
        self.on_threads(AllCores)
    }
}
