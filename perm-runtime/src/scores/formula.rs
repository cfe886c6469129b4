//! What one call of `scores!` holds.

use core::marker::PhantomData;

use super::batches::Engine;
use super::engine::{Size, Unrolled, Walk};
use super::instructions::{Plain, Tuned, instruction_set};
use super::{Item, Lanes, Score, Scores, tables::Tables};
use crate::fused::Pins;

/// The closure and the tables of one [`scores!`](crate::scores!). Name it to pass [`Scores`] around.
///
/// ```
/// use perm_runtime::{prelude::*, scores::{Formula, Scores}};
///
/// fn firsts(x: &[u32]) -> Scores<impl Formula<Score = u32>> {
///     scores!(x.len(), tables = [x[item]], |p| x[p[0]])
/// }
/// assert_eq!(firsts(&[5, 3, 4]).count_at_most(4), 4);
/// ```
pub trait Formula: Clone {
    /// The type of a score.
    type Score: Score;

    /// Lends an engine whose summaries are counts or else extremes, of high or else of low scores.
    #[doc(hidden)]
    fn with_engine<const COUNT: bool, const HIGH: bool>(
        &self,
        items: usize,
        job: &mut dyn FnMut(&mut dyn Engine<Self::Score>),
    );
}

#[derive(Clone)]
struct Closures<Z, Tab, T, A, B, C> {
    tables: Tab,
    /// `None` if its pins do not hold.
    unrolled: Option<A>,
    tuned: B,
    plain: C,
    types: PhantomData<(Z, T)>,
}

/// What `scores!` expands to a call of. The closure comes once for each kind of table and of lanes.
#[track_caller]
pub fn closures<Z: Size, Tab: Tables, P: Pins, T: Score, A, B, C>(
    (_, items): (Z, usize),
    tables: Tab,
    pins: P,
    unrolled: A,
    tuned: B,
    plain: C,
) -> Scores<impl Formula<Score = T> + use<Z, Tab, P, T, A, B, C>>
where
    A: Fn(&[Item], &Tab::Compact<Tuned>, Tuned) -> Lanes<T, Tuned> + Clone,
    B: Fn(&[Item], &Tab::InLanes<Tuned>, Tuned) -> Lanes<T, Tuned> + Clone,
    C: Fn(&[Item], &Tab::InLanes<Plain>, Plain) -> Lanes<T, Plain> + Clone,
{
    tables.check(items);
    let unrolled = pins.hold(items).then_some(unrolled);
    Scores::new(Closures { tables, unrolled, tuned, plain, types: PhantomData::<(Z, T)> }, items)
}

impl<Z: Size, Tab: Tables, T: Score, A, B, C> Formula for Closures<Z, Tab, T, A, B, C>
where
    A: Fn(&[Item], &Tab::Compact<Tuned>, Tuned) -> Lanes<T, Tuned> + Clone,
    B: Fn(&[Item], &Tab::InLanes<Tuned>, Tuned) -> Lanes<T, Tuned> + Clone,
    C: Fn(&[Item], &Tab::InLanes<Plain>, Plain) -> Lanes<T, Plain> + Clone,
{
    type Score = T;

    fn with_engine<const COUNT: bool, const HIGH: bool>(
        &self,
        items: usize,
        job: &mut dyn FnMut(&mut dyn Engine<T>),
    ) {
        match instruction_set() {
            Ok(simd) => {
                let walk = Walk::new(simd, &self.tables, items, &self.tuned);
                job(&mut Unrolled::<Z, _, _, _, _, COUNT, HIGH>::new(walk, self.unrolled.as_ref()));
            }
            Err(simd) => job(&mut Walk::new(simd, &self.tables, items, &self.plain)),
        }
    }
}
