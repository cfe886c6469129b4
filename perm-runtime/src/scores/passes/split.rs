//! How rows are cut in two: lanes hold different prefixes, and all go through the same suffixes.
//!
//! A suffix is a list of *slots*. In a permutation, slot s stands for the s-th smallest item that
//! the lane's prefix has left. In a combination or a tuple a slot is the item itself, the same in
//! every lane. A *level* is a position of the suffix, counted from 0.

use alloc::vec::Vec;

use crate::scores::graph::{Definition, Graph};
use crate::scores::problem::{Domain, Space, SpaceKind};

/// No suffix is longer. Its levels are bits of a `u32`, and 2^14 leaves are as many as pay.
pub(crate) const LONGEST_SUFFIX: usize = 14;

/// The most values that one node caches for different slots.
const MOST_CACHED: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub(crate) space: Space,
    pub(crate) suffix_len: usize,
    /// The least slot of any suffix.
    pub(crate) least_slot: usize,
    /// For a tuple, the number of slots at each level.
    pub(crate) radices: [u16; LONGEST_SUFFIX],
}

/// What a node's value depends on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dependencies {
    /// A bit for each level.
    pub(crate) levels: u32,
    /// Whether it differs from lane to lane. If not, it is a constant of each instruction.
    pub(crate) is_varying: bool,
}

/// How far out of the loops over the suffixes a node is hoisted.
///
/// A node on levels 0, 1 and 4 stays inside the loops of levels 0 and 1. There it is worked out
/// once for each slot of level 4, and cached while levels 2 and 3 run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Hoisting {
    /// It is worked out again when the slot of any of so many first levels changes.
    pub(crate) depth: usize,
    /// A bit for each later level by whose slot it is cached.
    pub(crate) cached: u32,
}

impl Dependencies {
    fn union(self, other: Self) -> Self {
        Self { levels: self.levels | other.levels, is_varying: self.is_varying || other.is_varying }
    }
}

impl Split {
    pub(crate) fn new(domain: &Domain, suffix_len: usize) -> Self {
        let space = domain.space;
        let least_slot = match space.kind {
            SpaceKind::Combinations => domain.least(space.width - suffix_len),
            SpaceKind::Permutations | SpaceKind::Tuples => 0,
        };
        let mut radices = [0; LONGEST_SUFFIX];
        for (radix, position) in radices.iter_mut().zip(space.width - suffix_len..space.width) {
            *radix = domain.segment.radix(position) as u16;
        }
        Self { space, suffix_len, least_slot, radices }
    }

    pub(crate) fn prefix_len(self) -> usize {
        self.space.width - self.suffix_len
    }

    /// Whether a slot stands for another item in each lane.
    pub(crate) fn is_relabelled(self) -> bool {
        self.space.kind == SpaceKind::Permutations
    }

    /// Whether all prefixes of a batch end in the same item, so that they have the same suffixes.
    pub(crate) fn is_grouped(self) -> bool {
        self.space.kind == SpaceKind::Combinations && self.suffix_len > 0
    }

    /// Every slot is less than this.
    pub(crate) fn slots(self) -> usize {
        if self.is_relabelled() { self.space.items - self.prefix_len() } else { self.space.items }
    }

    /// The number of ways to fill the first levels of a suffix.
    pub(crate) fn ways_to_fill(self, levels: usize) -> f64 {
        let Space { kind, items, .. } = self.space;
        let factor = |level: usize| match kind {
            SpaceKind::Permutations => (self.slots() - level) as f64,
            SpaceKind::Tuples => self.radices[level].into(),
            SpaceKind::Combinations => {
                (items - self.least_slot - self.suffix_len + level + 1) as f64 / (level + 1) as f64
            }
        };
        (0..levels).map(factor).product()
    }

    /// Extends a list of each node's dependencies to the nodes that are new.
    pub(crate) fn find_dependencies(self, graph: &Graph, known: &mut Vec<Dependencies>) {
        let of_position = |position: usize| match position.checked_sub(self.prefix_len()) {
            Some(level) => Dependencies { levels: 1 << level, is_varying: self.is_relabelled() },
            None => Dependencies { levels: 0, is_varying: true },
        };
        for id in known.len()..graph.len() {
            let none = Dependencies::default();
            known.push(match &graph[id].definition {
                Definition::Table(table) => {
                    table.axes.positions().iter().fold(none, |all, &at| all.union(of_position(at)))
                }
                Definition::Operation(operation) => {
                    operation.operands.iter().fold(none, |all, &operand| all.union(known[operand]))
                }
            });
        }
    }

    /// That of a node which is worked out for each suffix.
    pub(crate) fn innermost(self) -> Hoisting {
        Hoisting { depth: self.suffix_len, cached: 0 }
    }

    /// That of an operation on these levels.
    pub(crate) fn hoisting(self, levels: u32) -> Hoisting {
        let mut outer = levels;
        let mut cached = 0u32;
        let mut room = MOST_CACHED;
        // While the levels have a gap, the slots of the last one come again and again.
        while outer & (outer + 1) != 0 && cached.count_ones() < 2 && room >= self.slots() {
            let last = 1 << outer.ilog2();
            outer ^= last;
            cached |= last;
            room /= self.slots();
        }
        let mut depth = (u32::BITS - outer.leading_zeros()) as usize;
        while cached >> depth & 1 == 1 {
            cached ^= 1 << depth;
            depth += 1;
        }
        // The last slot of a permutation follows from the others, so it saves nothing to skip it.
        let is_last_implied = self.is_relabelled() && self.slots() == self.suffix_len;
        let varied = depth + cached.count_ones() as usize + usize::from(is_last_implied);
        if varied < self.suffix_len || levels == 0 {
            Hoisting { depth, cached }
        } else {
            self.innermost()
        }
    }
}
