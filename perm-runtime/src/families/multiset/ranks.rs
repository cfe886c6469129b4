//! Walks down a multiset's tree of prefixes, counting the rows on the way.

use alloc::vec::Vec;

use super::MultisetFamily;
use crate::base::{Rank, count::Alphabet, count::first_where};

/// The items left for the last `open` positions of a row.
pub(super) struct Unplaced<'a, N> {
    groups: Vec<Group<'a, N>>,
    open: usize,
    /// Whether every item will be used.
    exact: bool,
    rows: N,
}

/// Items with as many copies left. Neither is ever none.
struct Group<'a, N> {
    items: &'a [usize],
    copies: usize,
    /// The rows that start with one of them, while a position is being filled.
    rows_each: N,
}

impl<'a, N: Rank> Unplaced<'a, N> {
    /// After the prefix that the family's first row has.
    pub(super) fn new(family: &'a MultisetFamily, open: usize) -> Self {
        let placed = family.k - open;
        let exact = family.k == family.n;
        let mut unplaced = Self { groups: Vec::new(), open, exact, rows: N::of(1) };
        let next = family.sorted_at(placed);
        for (count, items) in &*family.classes {
            match &items[items.partition_point(|&item| item < next)..] {
                later @ [first, ..] if *first == next => {
                    unplaced.add(&later[..1], family.ends[next] - placed);
                    unplaced.add(&later[1..], *count);
                }
                later => unplaced.add(later, *count),
            }
        }
        unplaced.rows = Alphabet::new(unplaced.classes(), open).words();
        unplaced
    }

    fn add(&mut self, items: &'a [usize], copies: usize) {
        if copies > 0 && !items.is_empty() {
            self.groups.push(Group { items, copies, rows_each: N::of(0) });
        }
    }

    fn classes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.groups.iter().map(|group| (group.copies, group.items.len()))
    }

    /// The ways to fill the open positions.
    pub(super) fn rows(&self) -> &N {
        &self.rows
    }

    /// The rows that start with one item of a group, given those of the groups before it.
    fn rows_each(&self, group: usize) -> N {
        let copies = self.groups[group].copies;
        if self.exact {
            return self.rows.scale_by_ratio(copies, self.open);
        }
        let alike = |other: &&Group<'_, N>| other.copies.min(self.open) == copies.min(self.open);
        if let Some(known) = self.groups[..group].iter().find(alike) {
            return known.rows_each.clone();
        }
        let others = self.classes().enumerate();
        let others = others.map(|(at, (copies, items))| (copies, items - usize::from(at == group)));
        Alphabet::new(others.chain([(copies - 1, 1)]), self.open - 1).words()
    }

    /// The rows that start with an item below `end`.
    fn rows_below(&self, end: usize) -> N {
        self.groups.iter().fold(N::of(0), |rows, group| {
            rows.plus(&group.rows_each.scale(group.items.partition_point(|&item| item < end)))
        })
    }

    /// Fills the next position with the least item that is `enough`, which sees an item with the
    /// rows up to and including its own. Returns it with the rows before its own.
    pub(super) fn place(&mut self, enough: impl Fn(usize, N) -> bool) -> (usize, N) {
        for group in 0..self.groups.len() {
            self.groups[group].rows_each = self.rows_each(group);
        }
        let item = first_where(usize::MAX - 1, |item| enough(item, self.rows_below(item + 1)));
        let skipped = self.rows_below(item);
        let holds = |(at, group): (usize, &Group<'_, N>)| {
            Some((at, group.items.binary_search(&item).ok()?))
        };
        let (at, index) = self
            .groups
            .iter()
            .enumerate()
            .find_map(holds)
            .expect("only an item that is left adds rows");
        let Group { items, copies, rows_each } = self.groups.swap_remove(at);
        self.add(&items[..index], copies);
        self.add(&items[index..=index], copies - 1);
        self.add(&items[index + 1..], copies);
        self.open -= 1;
        self.rows = rows_each;
        (item, skipped)
    }
}
