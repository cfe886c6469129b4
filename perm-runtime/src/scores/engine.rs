//! The loops that are compiled together with the user's formula.

use alloc::vec::Vec;
use core::{array, marker::PhantomData};

use fearless_simd::Simd;

use super::batches::{Engine, Summary};
use super::lanes::{Lanes, constant};
use super::score::{LANES, Score};
use super::tables::{Labels, Tables};
use super::{Item, compact::MOST_ITEMS};
use crate::fused::{UnderLoops, inlined, whole_groups};
use crate::{lehmer, simd::Aligned};

/// A number of items that is a constant.
#[derive(Clone, Copy)]
pub struct Fixed<const K: usize, const DEPTH: usize>;

/// One that is known only at run time.
#[derive(Clone, Copy)]
pub struct AnySize<const DEPTH: usize>;

/// Which sizes get an unrolled loop.
pub trait Size: Copy {
    /// Returns whether `items` is one of them.
    fn sweep(items: usize, sweep: impl Sweep) -> bool;
}

pub trait Sweep {
    fn run<const K: usize, const DEPTH: usize>(self);
}

impl<const K: usize, const DEPTH: usize> Size for Fixed<K, DEPTH> {
    #[inline(always)]
    fn sweep(_: usize, sweep: impl Sweep) -> bool {
        if const { matches!(K, 6..=MOST_ITEMS) } {
            sweep.run::<K, DEPTH>();
        }
        matches!(K, 6..=MOST_ITEMS)
    }
}

impl<const DEPTH: usize> Size for AnySize<DEPTH> {
    #[inline(always)]
    fn sweep(items: usize, sweep: impl Sweep) -> bool {
        match items {
            9 => sweep.run::<9, DEPTH>(),
            10 => sweep.run::<10, DEPTH>(),
            11 => sweep.run::<11, DEPTH>(),
            12 => sweep.run::<12, DEPTH>(),
            13 => sweep.run::<13, DEPTH>(),
            14 => sweep.run::<14, DEPTH>(),
            15 => sweep.run::<15, DEPTH>(),
            _ => return false,
        }
        true
    }
}

/// The formula in a plain loop.
pub(super) struct Walk<'a, Tab: Tables, S: Simd, F> {
    simd: S,
    tables: &'a Tab,
    items: usize,
    lanes: Tab::InLanes<S>,
    closure: &'a F,
}

impl<'a, Tab: Tables, S: Simd, F> Walk<'a, Tab, S, F> {
    pub(super) fn new(simd: S, tables: &'a Tab, items: usize, closure: &'a F) -> Self {
        Self { simd, tables, items, lanes: tables.in_lanes(simd, items), closure }
    }
}

impl<Tab: Tables, S: Simd, T: Score, F> Engine<T> for Walk<'_, Tab, S, F>
where
    F: Fn(&[Item], &Tab::InLanes<S>, S) -> Lanes<T, S>,
{
    fn relabel(&mut self, labels: &Labels) {
        self.tables.relabel(&mut self.lanes, labels);
    }

    fn list(&self, order: &mut [Item], digits: &mut [usize], scores: &mut [[T; LANES]]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                for score in scores {
                    *score = (self.closure)(order, &self.lanes, self.simd).to_array();
                    lehmer::advance(order, digits);
                }
            },
        );
    }

    fn sweep(&mut self, _: T, _: &mut [Summary<T>]) -> bool {
        false
    }
}

/// The same with unrolled loops for some sizes.
pub(super) struct Unrolled<'a, Z, Tab: Tables, S: Simd, F, G, const COUNT: bool, const HIGH: bool> {
    walk: Walk<'a, Tab, S, F>,
    closure: Option<&'a G>,
    /// Made on first use.
    compact: Option<Tab::Compact<S>>,
    size: PhantomData<Z>,
}

impl<'a, Z, Tab: Tables, S: Simd, F, G, const COUNT: bool, const HIGH: bool>
    Unrolled<'a, Z, Tab, S, F, G, COUNT, HIGH>
{
    pub(super) fn new(walk: Walk<'a, Tab, S, F>, closure: Option<&'a G>) -> Self {
        Self { walk, closure, compact: None, size: PhantomData }
    }
}

impl<Z: Size, Tab: Tables, S: Simd, T: Score, F, G, const COUNT: bool, const HIGH: bool> Engine<T>
    for Unrolled<'_, Z, Tab, S, F, G, COUNT, HIGH>
where
    F: Fn(&[Item], &Tab::InLanes<S>, S) -> Lanes<T, S>,
    G: Fn(&[Item], &Tab::Compact<S>, S) -> Lanes<T, S>,
{
    fn relabel(&mut self, labels: &Labels) {
        self.walk.relabel(labels);
    }

    fn list(&self, order: &mut [Item], digits: &mut [usize], scores: &mut [[T; LANES]]) {
        self.walk.list(order, digits, scores);
    }

    fn sweep(&mut self, bound: T, summaries: &mut [Summary<T>]) -> bool {
        let Walk { simd, items, ref lanes, .. } = self.walk;
        if self.compact.is_none() && self.closure.is_some() && Z::sweep(items, ()) {
            // This row panics on any index that the compact tables would let pass.
            self.walk.list(
                &mut (0..items).map(Item).collect::<Vec<_>>(),
                &mut [],
                &mut summaries[..1],
            );
            self.compact = Tab::compact(lanes, simd);
        }
        let (Some(closure), Some(compact)) = (self.closure, &mut self.compact) else {
            return false;
        };
        Tab::refresh(compact, lanes);
        Z::sweep(
            items,
            Groups::<_, _, T, S, COUNT, HIGH> {
                simd,
                compact: &*compact,
                closure,
                bound,
                summaries,
            },
        )
    }
}

/// Only asks whether a size has a loop.
impl Sweep for () {
    fn run<const K: usize, const DEPTH: usize>(self) {}
}

struct Groups<'a, C, G, T, S, const COUNT: bool, const HIGH: bool> {
    simd: S,
    compact: &'a C,
    closure: &'a G,
    bound: T,
    summaries: &'a mut [Summary<T>],
}

impl<
    C,
    G: Fn(&[Item], &C, S) -> Lanes<T, S>,
    T: Score,
    S: Simd,
    const COUNT: bool,
    const HIGH: bool,
> Sweep for Groups<'_, C, G, T, S, COUNT, HIGH>
{
    fn run<const K: usize, const DEPTH: usize>(self) {
        let Self { simd, compact, closure, bound, summaries } = self;
        simd.vectorize(
            #[inline(always)]
            move || {
                // With this the frame is aligned, and no vector that is spilled straddles two cache lines.
                core::hint::black_box(&mut Aligned(0u8));
                let (mut order, mut digits) = (array::from_fn::<_, K, _>(Item), [0; K]);
                let [zero, one, bound] =
                    [T::from_i64(0), T::from_i64(1), bound].map(|value| constant(simd, value));
                for summary in summaries {
                    let mut so_far =
                        if COUNT { zero } else { constant(simd, T::ENDS[usize::from(!HIGH)]) };
                    let visit = inlined(
                        #[inline(always)]
                        |row: &[Item; K]| {
                            let score = closure(row, compact, simd);
                            so_far = if const { COUNT } {
                                so_far
                                    + if const { HIGH } { score.ge(bound) } else { score.le(bound) }
                                        .select(one, zero)
                            } else {
                                Lanes(T::extreme::<HIGH, S>(score.0, so_far.0))
                            };
                        },
                    );
                    order = whole_groups::<K, UnderLoops<DEPTH>, Item, ()>(
                        order,
                        &mut digits,
                        1,
                        visit,
                    )
                    .0;
                    *summary = so_far.to_array();
                }
            },
        );
    }
}
