//! What one call of `scores!` holds.

use core::marker::PhantomData;

use super::Tracer;
use super::typing::TypeWitness;
use crate::base::Shared;
use crate::scores::problem::labels::{BitMask, Labels, Row};
use crate::scores::problem::score::{Comparable, Outcome};

/// The closure of one [`scores!`](crate::scores!), which takes rows of the type `R`. Name it to pass
/// [`Scores`](crate::scores::Scores) around.
///
/// ```
/// use perm_runtime::{prelude::*, scores::{Formula, OneThread, Scores}};
///
/// fn firsts(x: &[u32]) -> Scores<impl Formula<Score = u32>> {
///     scores!(x.len(), move |p| x[p[0]])
/// }
/// assert_eq!(firsts(&[5, 3, 4]).count_at_most(4), 4);
///
/// fn lasts(x: &[u32]) -> Scores<impl Formula<[u32], Score = u32>, OneThread, [u32]> {
///     scores!(x, |p| p[2])
/// }
/// assert_eq!(lasts(&[5, 3, 4]).max(), Some((5, vec![3, 4, 5])));
/// ```
pub trait Formula<R: Row + ?Sized = [usize]>: Clone {
    /// The type of a score.
    type Score: Comparable;

    #[doc(hidden)]
    type Labels: Labels<Row = R>;

    /// Whether anyone listens to `report`.
    #[doc(hidden)]
    const REPORTS: bool = false;

    #[doc(hidden)]
    fn report(&self, _: Progress) {}

    /// Whether anyone listens to `hear_of_better`.
    #[doc(hidden)]
    const HEARS_OF_BETTER: bool = false;

    /// Gives whether a question with a time limit is to go on.
    #[doc(hidden)]
    fn hear_of_better(&self, _: Self::Score, _: &R) -> bool {
        true
    }

    #[doc(hidden)]
    fn labels(&self) -> &Self::Labels;

    /// The closure itself.
    #[doc(hidden)]
    fn score(&self, row: &R) -> Option<Self::Score>;

    /// The traced closure, which records a graph. It gets what `Labels::with_all` lends.
    #[doc(hidden)]
    fn trace(&self, tracer: &Tracer<'_>, all: &R);
}

/// How far a question has come.
pub enum Progress {
    /// A part of it starts, which is this share of all its work.
    Starts(core::ops::Range<f64>),
    /// This share of that part is done.
    Share(f64),
    Ends,
}

/// Which of the two closures that `scores!` writes is to run. Both are inside one closure, so that
/// they share what that captures.
pub enum Task<'a, R: ?Sized> {
    /// The user's, on a row.
    Score(&'a R),
    /// The traced one.
    Trace(&'a Tracer<'a>, &'a R),
}

impl<T> Task<'_, [T]> {
    #[inline(always)]
    pub fn run<O: Outcome<S>, S>(
        self,
        score: impl Fn(&[T]) -> O,
        trace: impl Fn(&Tracer<'_>, &[T], TypeWitness<O>),
    ) -> Option<S> {
        match self {
            Self::Score(row) => return score(row).score(),
            Self::Trace(tracer, items) => trace(tracer, items, TypeWitness::NEW),
        }
        None
    }
}

impl<M: BitMask> Task<'_, M> {
    #[inline(always)]
    pub fn run_on_mask<O: Outcome<S>, S>(
        self,
        score: impl Fn(M) -> O,
        trace: impl Fn(&Tracer<'_>, M, TypeWitness<O>),
    ) -> Option<S> {
        match self {
            Self::Score(&mask) => return score(mask).score(),
            Self::Trace(tracer, &mask) => trace(tracer, mask, TypeWitness::NEW),
        }
        None
    }
}

struct Parts<L, F> {
    labels: L,
    closure: F,
}

/// The one type of [`Formula`]. No opaque type hides it, so the compiler sees that dropping it uses
/// nothing that it borrows.
pub struct Closure<L, F, T> {
    shared: Shared<Parts<L, F>>,
    score: PhantomData<T>,
}

impl<L, F, T> Closure<L, F, T> {
    pub(crate) fn new(labels: L, closure: F) -> Self {
        Self { shared: Shared::new(Parts { labels, closure }), score: PhantomData }
    }
}

impl<L, F, T> Clone for Closure<L, F, T> {
    fn clone(&self) -> Self {
        Self { shared: self.shared.clone(), score: PhantomData }
    }
}

impl<L: Labels, F, T: Comparable> Formula<L::Row> for Closure<L, F, T>
where
    F: Fn(Task<'_, L::Row>) -> Option<T>,
{
    type Score = T;
    type Labels = L;

    #[inline(always)]
    fn labels(&self) -> &L {
        &self.shared.labels
    }

    #[inline(always)]
    fn score(&self, row: &L::Row) -> Option<T> {
        (self.shared.closure)(Task::Score(row))
    }

    fn trace(&self, tracer: &Tracer<'_>, all: &L::Row) {
        (self.shared.closure)(Task::Trace(tracer, all));
    }
}
