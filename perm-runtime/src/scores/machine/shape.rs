//! How rows are cut: lanes hold different fronts, and all go through the same tails.
//!
//! In a tail of a permutation, "slot" s stands for the s-th smallest item that the lane's front has
//! left. In one of a combination or a tuple it is the item itself, the same in every lane.

use alloc::vec::Vec;

use crate::scores::graph::{Form, Graph, Id};
use crate::scores::space::{Choice, Reach, Space};

/// The most values that a node keeps for different slots.
const MOST_KEPT: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) space: Space,
    /// The length of a tail.
    pub(super) depth: usize,
    /// The least slot of any tail.
    pub(super) least: usize,
}

/// What a node's value depends on.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    /// A bit for each position of the tail.
    pub(super) tail: u32,
    /// Whether it differs from lane to lane. If not, it is worked out while the program is written.
    pub(super) is_vector: bool,
}

/// When a node is worked out again.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Life {
    /// When any of so many first positions of the tail changes.
    pub(super) levels: usize,
    /// Until then it is kept for each choice of slots at these later ones.
    pub(super) kept: u32,
}

impl Shape {
    pub(super) fn new(reach: &Reach, depth: usize) -> Self {
        let space = reach.space;
        let least =
            if space.choice == Choice::Combinations { reach.least(space.width - depth) } else { 0 };
        Self { space, depth, least }
    }

    pub(super) fn front(self) -> usize {
        self.space.width - self.depth
    }

    pub(super) fn is_relabelled(self) -> bool {
        self.space.choice == Choice::Permutations
    }

    /// Whether all fronts of a batch end in the same item.
    pub(super) fn is_grouped(self) -> bool {
        self.space.choice == Choice::Combinations && self.depth > 0
    }

    /// Every slot is less than this.
    pub(super) fn slots(self) -> usize {
        if self.is_relabelled() { self.depth } else { self.space.items }
    }

    /// How many different starts of this length the tails have.
    pub(super) fn starts(self, len: usize) -> f64 {
        let choices = |level: usize| match self.space.choice {
            Choice::Permutations => (self.depth - level) as f64,
            Choice::Tuples => self.space.items as f64,
            Choice::Combinations => {
                (self.space.items - self.least - self.depth + level + 1) as f64 / (level + 1) as f64
            }
        };
        (0..len).map(choices).product()
    }

    /// Adds those of the nodes that are new.
    pub(super) fn extend(self, graph: &Graph, needs: &mut Vec<Needs>) {
        for id in needs.len()..graph.len() {
            let join = |a: Needs, b: Needs| Needs {
                tail: a.tail | b.tail,
                is_vector: a.is_vector || b.is_vector,
            };
            let of_position = |&position: &usize| match position.checked_sub(self.front()) {
                Some(level) => Needs { tail: 1 << level, is_vector: self.is_relabelled() },
                None => Needs { tail: 0, is_vector: true },
            };
            needs.push(match &graph[id].form {
                Form::Table(table) => {
                    table.axes.positions().iter().map(of_position).fold(Needs::default(), join)
                }
                Form::Result(_, operands) => {
                    operands.iter().map(|&id: &Id| needs[id]).fold(Needs::default(), join)
                }
            });
        }
    }

    pub(super) fn each_leaf(self) -> Life {
        Life { levels: self.depth, kept: 0 }
    }

    pub(super) fn life(self, needs: Needs) -> Life {
        let (mut rest, mut kept, mut room) = (needs.tail, 0u32, MOST_KEPT);
        // While the positions have a gap, the last one repeats itself under different starts.
        while rest & (rest + 1) != 0 && kept.count_ones() < 2 && room >= self.slots() {
            let last = 1 << rest.ilog2();
            (rest, kept, room) = (rest ^ last, kept | last, room / self.slots());
        }
        let mut life = Life { levels: (u32::BITS - rest.leading_zeros()) as usize, kept };
        while life.kept >> life.levels & 1 == 1 {
            life = Life { levels: life.levels + 1, kept: life.kept ^ 1 << life.levels };
        }
        // The last slot of a permutation follows from the others.
        let is_free =
            life.levels + life.kept.count_ones() as usize + usize::from(self.is_relabelled())
                < self.depth;
        if is_free || needs.tail == 0 { life } else { self.each_leaf() }
    }
}
