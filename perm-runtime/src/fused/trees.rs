//! The trees of prefixes that a search can walk, each with a quick way through its last levels.

use super::item_set::{Bits, ItemSet};
use super::unroll::{MAX_DEPTH, Walker, walk};
use crate::base::{Flow, flow::Stopping, proceed};

/// What a tree's last levels do with a search.
pub(crate) trait Path {
    type State;
    type Out: Flow;

    /// Puts an item where `left` positions are left, unless the user drops that prefix.
    fn enter(&mut self, state: &Self::State, left: usize, item: usize) -> Option<Self::State>;

    fn leaf(&mut self, state: &Self::State) -> Self::Out;
}

pub(crate) trait Branching {
    type Set: ItemSet;

    /// The items of the first position.
    fn root(&self) -> Self::Set;

    /// Those of the next position, once `item` is chosen from `free` at `depth`.
    fn child(&self, free: Self::Set, depth: usize, item: usize) -> Self::Set;

    /// The position from which `walk_suffix` takes over. It may be one that is never reached.
    fn suffix_start(&self) -> usize;

    fn walk_suffix<P: Path>(&self, path: &mut P, free: Self::Set, state: &P::State) -> P::Out;
}

/// Rows of distinct items, with `DEPTH` levels unrolled.
pub(crate) struct Distinct<Set, const DEPTH: usize> {
    all: Set,
    suffix_start: usize,
}

impl<Set: Bits, const DEPTH: usize> Distinct<Set, DEPTH> {
    #[inline(always)]
    pub(crate) fn new(pool: usize, len: usize) -> Self {
        // The unrolled levels use up every item, so shorter rows go without them.
        Self {
            all: Set::ALL.between(0, pool),
            suffix_start: if len == pool { len.wrapping_sub(DEPTH) } else { 0 },
        }
    }
}

impl<Set: Bits, const DEPTH: usize> Branching for Distinct<Set, DEPTH> {
    type Set = Set;

    #[inline(always)]
    fn root(&self) -> Set {
        self.all
    }

    #[inline(always)]
    fn child(&self, free: Set, _: usize, item: usize) -> Set {
        free.without(item)
    }

    #[inline(always)]
    fn suffix_start(&self) -> usize {
        self.suffix_start
    }

    #[inline(always)]
    fn walk_suffix<P: Path>(&self, path: &mut P, mut free: Set, state: &P::State) -> P::Out {
        let mut items = [0; MAX_DEPTH + 1];
        for left in (1..=DEPTH).rev() {
            items[left] = free.pop_lowest_of_some();
        }
        walk::<DEPTH, _>(&mut Suffix { path, items }, state)
    }
}

/// `items[left]` is the item with that many positions left.
struct Suffix<'a, P> {
    path: &'a mut P,
    items: [usize; MAX_DEPTH + 1],
}

impl<P: Path> Walker for Suffix<'_, P> {
    type State = P::State;
    type Out = P::Out;

    #[inline(always)]
    fn swap(&mut self, left: usize, other_left: usize) {
        self.items.swap(left, other_left);
    }

    #[inline(always)]
    fn enter(&mut self, state: &P::State, left: usize) -> Option<P::State> {
        self.path.enter(state, left, self.items[left])
    }

    #[inline(always)]
    fn leaf(&mut self, state: &P::State) -> P::Out {
        self.path.leaf(state)
    }
}

/// Rows whose every position takes a range of items, which may depend on the item before.
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "only families use it"))]
pub(crate) struct Ranges<F> {
    pub(crate) len: usize,
    /// From a position and the item before it, if there is one.
    pub(crate) range: F,
    /// The radix of the last three positions, if they are digits of the same one.
    pub(crate) radix: Option<usize>,
}

impl<F: Fn(usize, Option<usize>) -> (usize, usize)> Branching for Ranges<F> {
    type Set = (usize, usize);

    #[inline(always)]
    fn root(&self) -> Self::Set {
        (self.range)(0, None)
    }

    #[inline(always)]
    fn child(&self, _: Self::Set, depth: usize, item: usize) -> Self::Set {
        (self.range)(depth + 1, Some(item))
    }

    #[inline(always)]
    fn suffix_start(&self) -> usize {
        self.len.wrapping_sub(3)
    }

    #[inline(always)]
    fn walk_suffix<P: Path>(&self, path: &mut P, free: Self::Set, state: &P::State) -> P::Out {
        // With constant bounds the loops unroll, and a `match` on the item disappears.
        match self.radix {
            Some(2) => three_loops(path, (0, 2), state, |_, _| (0, 2)),
            Some(3) => three_loops(path, (0, 3), state, |_, _| (0, 3)),
            Some(4) => three_loops(path, (0, 4), state, |_, _| (0, 4)),
            _ => three_loops(path, free, state, |left, before| {
                (self.range)(self.len - left, Some(before))
            }),
        }
    }
}

#[inline(always)]
fn three_loops<P: Path>(
    path: &mut P,
    firsts: (usize, usize),
    state: &P::State,
    range: impl Fn(usize, usize) -> (usize, usize),
) -> P::Out {
    for first in firsts.0..firsts.1 {
        let (Some(state), seconds) = (path.enter(state, 3, first), range(2, first)) else {
            continue;
        };
        for second in seconds.0..seconds.1 {
            let (Some(state), thirds) = (path.enter(&state, 2, second), range(1, second)) else {
                continue;
            };
            for third in thirds.0..thirds.1 {
                if let Some(state) = path.enter(&state, 1, third) {
                    proceed!(path.leaf(&state));
                }
            }
        }
    }
    P::Out::PROCEED
}
