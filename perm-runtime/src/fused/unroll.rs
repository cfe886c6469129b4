//! The last levels of the permutation tree as straight-line code.

use core::marker::PhantomData;

use crate::flow::{Flow, Stopping, proceed};

/// What happens at the nodes. A position is named by how many are `left` from it to the row's end.
pub(super) trait Walker {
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

/// A number of levels, as a type, because a const parameter cannot count down.
pub(super) trait Levels {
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

impl<L: Levels> Levels for Above<L> {
    const COUNT: usize = L::COUNT + 1;

    #[inline(always)]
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
                // The last item is in front now: rotate it back.
                $(if const { $i + 1 < Self::COUNT } {
                    walker.swap(Self::COUNT - $i, Self::COUNT - $i - 1);
                })*
            };
        }
        moves!(0 1 2 3 4);
        W::Out::PROCEED
    }
}
