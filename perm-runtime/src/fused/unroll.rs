//! The last levels of the permutation tree as straight-line code.

use core::marker::PhantomData;

use crate::base::{Flow, flow::Stopping, proceed};

/// What happens at the nodes. A position is named by how many are `left` from it to the row's end.
pub(crate) trait Walker {
    type State;
    type Out: Flow;

    fn swap(&mut self, left: usize, other_left: usize);

    /// The state once the item at this position is fixed, or `None` to skip all rows under it.
    fn enter(&mut self, state: &Self::State, left: usize) -> Option<Self::State>;

    fn leaf(&mut self, state: &Self::State) -> Self::Out;
}

/// The most levels that can be unrolled: 120 copies of a closure.
pub(super) const MAX_DEPTH: usize = 5;

/// Visits all orders of the last `DEPTH` items, and puts them back unless it is stopped.
#[inline(always)]
pub(super) fn walk<const DEPTH: usize, W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
    type Two = Above<Above<Leaf>>;
    if const { DEPTH == 0 } {
        Leaf::walk(walker, state)
    } else if const { DEPTH == 1 } {
        Above::<Leaf>::walk(walker, state)
    } else if const { DEPTH == 2 } {
        Two::walk(walker, state)
    } else if const { DEPTH == 3 } {
        Above::<Two>::walk(walker, state)
    } else if const { DEPTH == 4 } {
        Above::<Above<Two>>::walk(walker, state)
    } else {
        Above::<Above<Above<Two>>>::walk(walker, state)
    }
}

pub(super) struct Unrolled<const DEPTH: usize>;

impl<const DEPTH: usize> Levels for Unrolled<DEPTH> {
    const COUNT: usize = DEPTH;

    #[inline(always)]
    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
        walk::<DEPTH, W>(walker, state)
    }
}

/// A number of levels, as a type, because a const parameter cannot count down.
pub(crate) trait Levels {
    const COUNT: usize;

    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out;
}

pub(super) struct Leaf;

impl Levels for Leaf {
    const COUNT: usize = 0;

    #[inline(always)]
    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
        walker.leaf(state)
    }
}

pub(super) struct Above<L>(PhantomData<L>);

/// The last five levels: `DEPTH` of them unrolled, under loops.
pub(crate) struct UnderLoops<const DEPTH: usize>;

impl<const DEPTH: usize> Levels for UnderLoops<DEPTH> {
    const COUNT: usize = MAX_DEPTH;

    #[inline(always)]
    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
        if const { DEPTH <= 1 } {
            Looped::<Looped<Looped<Looped<Unrolled<1>>>>>::walk(walker, state)
        } else if const { DEPTH == 2 } {
            Looped::<Looped<Looped<Unrolled<2>>>>::walk(walker, state)
        } else if const { DEPTH == 3 } {
            Looped::<Looped<Unrolled<3>>>::walk(walker, state)
        } else if const { DEPTH == 4 } {
            Looped::<Unrolled<4>>::walk(walker, state)
        } else {
            Unrolled::<5>::walk(walker, state)
        }
    }
}

/// A level that stays a loop. Its rows still share their prefix, if the compiler lifts that out.
pub(super) struct Looped<L>(PhantomData<L>);

impl<L: Levels> Levels for Looped<L> {
    const COUNT: usize = L::COUNT + 1;

    #[inline(always)]
    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
        let mut moves = 0;
        loop {
            if let Some(child) = walker.enter(state, Self::COUNT) {
                proceed!(L::walk(walker, &child));
            }
            moves += 1;
            // Constant positions keep the items in registers.
            macro_rules! moves {
                ($($i:literal)*) => {
                    $(if const { $i < Self::COUNT } && moves == $i {
                        walker.swap(Self::COUNT, Self::COUNT - $i);
                        continue;
                    })*
                };
            }
            moves!(1 2 3 4);
            rotate_back::<Self, W>(walker);
            return W::Out::PROCEED;
        }
    }
}

/// After a level's last move its last item is in front.
#[inline(always)]
fn rotate_back<L: Levels, W: Walker>(walker: &mut W) {
    macro_rules! swaps {
        ($($i:literal)*) => { $(if const { $i + 1 < L::COUNT } { walker.swap(L::COUNT - $i, L::COUNT - $i - 1) })* };
    }
    swaps!(0 1 2 3);
}

impl<L: Levels> Levels for Above<L> {
    const COUNT: usize = L::COUNT + 1;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn walk<W: Walker>(walker: &mut W, state: &W::State) -> W::Out {
        macro_rules! moves {
            ($($i:literal)*) => {
                $(if const { $i < Self::COUNT } {
                    if const { $i > 0 } {
                        walker.swap(Self::COUNT, Self::COUNT - $i);
                    }
                    if let Some(child) = walker.enter(state, Self::COUNT) {
                        proceed!(L::walk(walker, &child));
                    }
                })*
            };
        }
        moves!(0 1 2 3 4);
        rotate_back::<Self, W>(walker);
        W::Out::PROCEED
    }
}
