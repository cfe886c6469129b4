//! What one call of `scores!` holds.

use core::marker::PhantomData;

use super::{score::Outcome, score::Score, trace::Tracer};
use crate::base::Shared;

/// The closure of one [`scores!`](crate::scores!). Name it to pass [`Scores`](super::Scores) around.
///
/// ```
/// use perm_runtime::{prelude::*, scores::{Formula, Scores}};
///
/// fn firsts(x: &[u32]) -> Scores<impl Formula<Score = u32>> {
///     scores!(x.len(), move |p| x[p[0]])
/// }
/// assert_eq!(firsts(&[5, 3, 4]).count_at_most(4), 4);
/// ```
pub trait Formula: Clone {
    /// The type of a score.
    type Score: Score;

    /// The closure itself.
    #[doc(hidden)]
    fn score(&self, row: &[usize]) -> Option<Self::Score>;

    /// Its form that records a graph.
    #[doc(hidden)]
    fn trace(&self, tracer: &Tracer<'_>);
}

/// Which of its two forms a closure is to run.
pub enum Task<'a> {
    /// The user's, on a row.
    Score(&'a [usize]),
    /// The one that records a graph.
    Trace(&'a Tracer<'a>),
}

impl Task<'_> {
    /// Both forms are in one closure, so that they share what it captures.
    #[inline(always)]
    pub fn run<R>(self, score: impl Fn(&[usize]) -> R, trace: impl Fn(&Tracer<'_>)) -> Option<R> {
        match self {
            Self::Score(row) => return Some(score(row)),
            Self::Trace(tracer) => trace(tracer),
        }
        None
    }
}

/// No opaque type hides it, so the compiler sees that dropping it uses nothing that it borrows.
pub struct Closure<Tables, F, T>(pub(super) Shared<(Tables, F)>, pub(super) PhantomData<T>);

impl<Tables, F, T> Clone for Closure<Tables, F, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<Tables, F, R: Outcome<T>, T: Score> Formula for Closure<Tables, F, T>
where
    F: Fn(Task<'_>, &Tables) -> Option<R>,
{
    type Score = T;

    #[inline(always)]
    fn score(&self, row: &[usize]) -> Option<T> {
        self.0.1(Task::Score(row), &self.0.0)?.score()
    }

    fn trace(&self, tracer: &Tracer<'_>) {
        self.0.1(Task::Trace(tracer), &self.0.0);
    }
}
