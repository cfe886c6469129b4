//! The loop behind `fold` and `find`, compiled for each length of row.
//!
//! With a constant length the compiler keeps a row in registers, unrolls the user's loop over it,
//! and lifts the work on a run's prefix out of the run.

use core::ops::ControlFlow::{self, Break, Continue};

use super::{iter::Iter, runs::PoolFamily, runs::prefix_len, shape::Shape};

impl<F: PoolFamily, T: Clone, S: Shape> Iter<F, T, S> {
    #[inline(always)]
    pub(super) fn try_rows<A, B>(
        &mut self,
        mut so_far: A,
        mut combine: impl FnMut(A, S::Row<T>) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, A> {
        self.settle();
        while !self.done {
            let len = self.len_of_run();
            // Longer rows are too many to list, unless they are combinations of nearly everything.
            macro_rules! lengths {
                ($($k:literal)*) => {$(
                    if const { matches!(S::LEN, None | Some($k)) } && len == $k {
                        so_far = self.runs::<$k, A, B>(so_far, &mut combine)?;
                        continue;
                    }
                )*};
            }
            lengths!(2 3 4 5 6 7 8 9 10 11 12);
            // No later row is shorter, so past these lengths there is no need to look again.
            let stays = len > 12 || !self.family.has_runs();
            while let Some(row) = self.next_picked() {
                so_far = combine(so_far, row)?;
                if !stays {
                    break;
                }
            }
            self.settle();
        }
        Continue(so_far)
    }

    /// The length of the rows in the current run, or 0 if they must be taken one by one.
    #[inline(always)]
    pub(super) fn len_of_run(&self) -> usize {
        let row = self.family.row(self.front.as_ref());
        let prefix = ..prefix_len(row.len()).min(row.len());
        let ends_inside = matches!(&self.back, Some(back) if back[prefix] == row[prefix]);
        if ends_inside || !self.family.has_runs() { 0 } else { row.len() }
    }

    #[inline]
    fn runs<const K: usize, A, B>(
        &mut self,
        mut so_far: A,
        combine: &mut impl FnMut(A, S::Row<T>) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, A> {
        loop {
            let run = self.family.fold_run::<K, T, A, B>(
                &self.items,
                self.front.as_mut(),
                so_far,
                #[inline(always)]
                |so_far, row| {
                    combine(
                        so_far,
                        S::row(
                            K,
                            #[inline(always)]
                            |at| row[at].clone(),
                        ),
                    )
                },
            );
            match run {
                Continue((result, more)) => (so_far, self.done) = (result, !more),
                Break(found) => {
                    self.is_spent = true;
                    return Break(found);
                }
            }
            if self.done || self.len_of_run() != K {
                return Continue(so_far);
            }
        }
    }
}
