//! The kinds of rows that the compiler knows.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpaceKind {
    /// Rows of distinct items, which need not use all of them.
    Permutations,
    Combinations,
    Tuples,
}

/// Rows of one width, in lexicographic order. Inside the compiler an *item* is a number.
///
/// A *state* is a row, followed in a permutation by the unused items in ascending order.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub kind: SpaceKind,
    /// Every item is less than this.
    pub items: usize,
    /// The length of a row.
    pub width: usize,
}

impl Space {
    pub fn state_len(self) -> usize {
        if self.kind == SpaceKind::Permutations { self.items } else { self.width }
    }

    /// Whether each row has each item once.
    pub fn uses_all_items(self) -> bool {
        self.kind == SpaceKind::Permutations && self.width == self.items
    }
}
