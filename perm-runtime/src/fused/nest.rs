//! K nested loops around a closure.

use core::array;

use super::unroll::{Above, Leaf};
use crate::base::{Flow, proceed};

#[derive(Clone, Copy)]
pub(crate) struct Nest<const K: usize> {
    /// How far a loop starts past the item before, or `None` if that does not matter.
    gap: Option<usize>,
    starts: [usize; K],
    ends: [usize; K],
}

impl<const K: usize> Nest<K> {
    /// Loops from 0 to `ends`, each stopping in time to leave the later ones room for their gaps.
    #[inline(always)]
    pub(crate) fn new(gap: Option<usize>, ends: [usize; K]) -> Self {
        const { assert!(K <= 34, "a fused loop has at most 34 levels") };
        let ends = array::from_fn(|at| ends[at].saturating_sub(gap.unwrap_or(0) * (K - 1 - at)));
        Self { gap, starts: [0; K], ends }
    }

    #[inline(always)]
    pub(crate) fn starting_at(self, starts: [usize; K]) -> Self {
        Self { starts, ..self }
    }

    #[inline(always)]
    pub(crate) fn run<R: Flow>(&self, mut visit: impl FnMut([usize; K]) -> R) -> R {
        type Four<L> = Above<Above<Above<Above<L>>>>;
        type Sixteen<L> = Four<Four<Four<Four<L>>>>;
        <Sixteen<Sixteen<Above<Above<Leaf>>>>>::run(self, &mut [0; K], &mut visit)
    }

    /// Runs from `first` to `last`, both included.
    ///
    /// That range is a staircase of at most 2K smaller nests, each with a fixed prefix, one partial
    /// loop, and whole loops after it. So the inner loops never test for the range's ends.
    #[inline(always)]
    pub(crate) fn run_between<R: Flow>(
        &self,
        first: [usize; K],
        last: [usize; K],
        mut visit: impl FnMut([usize; K]) -> R,
    ) -> R {
        let fork = (0..K).find(|&at| first[at] != last[at]).unwrap_or(K.saturating_sub(1));
        let below = K.saturating_sub(fork + 1);
        for stair in 0..=2 * below {
            let level = fork + stair.abs_diff(below);
            let mut part = *self;
            let prefix = if stair < below { &first } else { &last };
            for (at, &item) in prefix.iter().enumerate().take(level) {
                part.starts[at] = item;
                part.ends[at] = item + 1;
            }
            // Above the last level, the item of `first` or `last` belongs to the next stair.
            let innermost = usize::from(level + 1 == K);
            if level < K && stair <= below {
                part.starts[level] = first[level] + 1 - innermost;
            }
            if level < K && stair >= below {
                part.ends[level] = last[level] + innermost;
            }
            proceed!(part.run(&mut visit));
        }
        R::PROCEED
    }
}

/// The innermost `COUNT` loops, of which those beyond K vanish.
trait Loops {
    const COUNT: usize;

    fn run<const K: usize, R: Flow>(
        nest: &Nest<K>,
        row: &mut [usize; K],
        visit: &mut impl FnMut([usize; K]) -> R,
    ) -> R;
}

impl Loops for Leaf {
    const COUNT: usize = 0;

    #[inline(always)]
    fn run<const K: usize, R: Flow>(
        _: &Nest<K>,
        row: &mut [usize; K],
        visit: &mut impl FnMut([usize; K]) -> R,
    ) -> R {
        visit(*row)
    }
}

impl<L: Loops> Loops for Above<L> {
    const COUNT: usize = L::COUNT + 1;

    #[inline(always)]
    fn run<const K: usize, R: Flow>(
        nest: &Nest<K>,
        row: &mut [usize; K],
        visit: &mut impl FnMut([usize; K]) -> R,
    ) -> R {
        if const { Self::COUNT > K } {
            L::run(nest, row, visit)
        } else {
            let at = K - Self::COUNT;
            let least = nest.gap.filter(|_| at > 0).map_or(0, |gap| row[at - 1] + gap);
            for item in least.max(nest.starts[at])..nest.ends[at] {
                row[at] = item;
                proceed!(L::run(nest, row, visit));
            }
            R::PROCEED
        }
    }
}
