//! What one call of `scores!` holds, and the loop that runs it one row at a time.

use core::marker::PhantomData;

use super::Scores;
use super::score::{Key, Outcome, Score};
use super::space::{Choice, Space};
use super::trace::{Tracer, Type};
use crate::shared::Shared;

/// The closure of one [`scores!`](crate::scores!). Name it to pass [`Scores`] around.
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

struct Closure<Tables, F, T>(Shared<(Tables, F)>, PhantomData<T>);

impl<Tables, F, T> Clone for Closure<Tables, F, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// What `scores!` expands to a call of. `tables` are the copies of those that the call lists.
pub fn formula<Tables, F, R, T>(
    space: Space,
    tables: Tables,
    closure: F,
) -> Scores<impl Formula<Score = T> + use<Tables, F, R, T>>
where
    F: Fn(Task<'_>, &Tables) -> Option<R>,
    R: Outcome<T>,
    T: Score,
{
    Scores::new(Closure(Shared::new((tables, closure)), PhantomData), space)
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

/// A formula with its types erased, so that all else is compiled once, in this crate.
pub(super) trait Scorer {
    fn space(&self) -> Space;

    fn score_type(&self) -> Type;

    fn trace(&self, tracer: &Tracer<'_>);

    /// Scores as many rows as `hits` has room for, from `row` on, and steps past them. Those whose keys are
    /// at most `limit` are written with their places, and their number is returned.
    fn scan(&self, row: &mut [usize], limit: Key, hits: &mut [(Key, usize)]) -> usize;

    fn key(&self, row: &[usize]) -> Option<Key> {
        let hit = &mut [(0, 0)];
        (self.scan(&mut row.to_vec(), Key::MAX, hit) == 1).then_some(hit[0].0)
    }
}

/// Keys in which the scores that are wanted come first.
pub(super) struct Keyed<'a, F> {
    pub(super) formula: &'a F,
    pub(super) space: Space,
    pub(super) is_high: bool,
}

impl<F: Formula> Scorer for Keyed<'_, F> {
    fn space(&self) -> Space {
        self.space
    }

    fn score_type(&self) -> Type {
        Type::of::<F::Score>().expect("a score is a primitive number")
    }

    fn trace(&self, tracer: &Tracer<'_>) {
        self.formula.trace(tracer);
    }

    fn scan(&self, row: &mut [usize], limit: Key, hits: &mut [(Key, usize)]) -> usize {
        scan(self.formula, self.space, -Key::from(self.is_high), row, limit, hits)
    }
}

/// As arguments, the row and the hits are known to be apart from all that the closure reads.
#[inline(never)]
fn scan<F: Formula>(
    formula: &F,
    space: Space,
    flip: Key,
    row: &mut [usize],
    limit: Key,
    hits: &mut [(Key, usize)],
) -> usize {
    use super::score::Number;
    let mut found = 0;
    for at in 0..hits.len() {
        if let Some(key) = formula.score(row).and_then(Number::to_key) {
            hits[found] = (key ^ flip, at);
            found += usize::from(key ^ flip <= limit);
        }
        // Most steps change only the end of the row.
        match (space.choice, &mut *row) {
            (Choice::Permutations, [.., a, b]) if *a < *b => core::mem::swap(a, b),
            (Choice::Permutations, [.., a, b, c]) if *a < *c => (*a, *b, *c) = (*c, *a, *b),
            (Choice::Permutations, [.., a, b, c]) if *a < *b => (*a, *b, *c) = (*b, *c, *a),
            (Choice::Combinations | Choice::Tuples, [.., last]) if *last + 1 < space.items => {
                *last += 1
            }
            _ => space.advance(row),
        }
    }
    found
}
