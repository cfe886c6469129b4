//! `Row` against `Vec`, and the fate of items with `Drop`.

use std::cell::Cell;
use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use perm_runtime::{pool::Row, prelude::*};
use proptest::collection::vec;

use crate::common::for_all;

#[test]
fn a_row_acts_as_a_vec_on_both_sides_of_its_room() {
    for_all(200, (0..20usize, vec((0..5, 0..99usize), 0..9)), |(len, edits)| {
        let mut model: Vec<String> = (0..len).map(|item| item.to_string()).collect();
        let mut row: Row<String> = model.iter().filter(|_| true).cloned().collect();
        for (edit, number) in edits {
            let (item, at) = (number.to_string(), number % (model.len() + 1));
            match edit {
                0 => assert_eq!(row.pop(), model.pop()),
                1 if at < model.len() => assert_eq!(row.remove(at), model.remove(at)),
                2 => (row.insert(at, item.clone()), model.insert(at, item)).0,
                _ => (row.push(item.clone()), model.push(item)).0,
            }
        }
        assert!(
            row == model
                && row.clone().into_vec() == model
                && format!("{row:?}") == format!("{model:?}")
        );
        assert!(HashSet::from([row.clone()]).contains(&model[..]));
        assert_eq!(<[String; 3]>::try_from(row.clone()).ok(), model.clone().try_into().ok());
        let (mut ours, mut theirs) = (row.into_iter(), model.into_iter());
        assert_eq!(
            (ours.next(), ours.next_back(), ours.len()),
            (theirs.next(), theirs.next_back(), theirs.len())
        );
        assert!(ours.clone().eq(theirs));
    });
}

#[test]
fn any_size_and_alignment_of_item_will_do() {
    #[derive(Clone, Debug, PartialEq)]
    #[repr(align(64))]
    struct Aligned(u8);
    let last = (0..3).map(Aligned).pool().permutations(2).last().unwrap();
    assert!(last == [Aligned(2), Aligned(1)] && last.as_ptr().is_aligned());
    assert_eq!(
        [(); 18]
            .into_iter()
            .pool()
            .combinations(17)
            .map(|row| row.into_iter().count())
            .sum::<usize>(),
        18 * 17
    );
}

/// With a `Drop` of its own, `best` would have to be declared after `names`.
#[test]
#[allow(clippy::needless_late_init)]
fn a_row_may_be_declared_before_what_it_borrows() {
    let best;
    let names = [String::from("a"), String::from("b")];
    best = names.iter().pool().permutations(2).max();
    assert_eq!(best.as_deref(), Some(&[&names[1], &names[0]][..]));
}

struct Ledger {
    alive: Cell<isize>,
    /// Each clone and each visit uses one, and the one that finds none panics.
    fuel: Cell<usize>,
}

struct Tracked<'a>(&'a Ledger);

impl Ledger {
    fn burn(&self) {
        let left = self.fuel.get().checked_sub(1);
        self.fuel.set(left.unwrap_or_else(|| resume_unwind(Box::new(()))));
    }

    fn items(&self, len: usize) -> impl Iterator<Item = Tracked<'_>> {
        (0..len).map(|_| {
            self.burn();
            self.alive.set(self.alive.get() + 1);
            Tracked(self)
        })
    }
}

impl Clone for Tracked<'_> {
    fn clone(&self) -> Self {
        self.0.items(1).next().unwrap()
    }
}

impl Drop for Tracked<'_> {
    fn drop(&mut self) {
        self.0.alive.set(self.0.alive.get() - 1);
    }
}

#[test]
fn each_item_is_dropped_once_wherever_a_panic_strikes() {
    let uses: [fn(&Ledger); 7] = [
        |ledger| ledger.items(5).pool().permutations(5).for_each(|_| ledger.burn()),
        |ledger| {
            ledger.items(18).pool().combinations(17).for_each(|row| drop(row.into_iter().nth(3)))
        },
        |ledger| {
            ledger.items(6).pool().powerset().rev().for_each(|row| drop(row.clone().into_vec()))
        },
        |ledger| ledger.items(6).pool().array_combinations::<3>().for_each(|_| ledger.burn()),
        |ledger| {
            drop(
                ledger
                    .items(4)
                    .pool()
                    .cartesian_power(3)
                    .map(|row| row.into_iter().next_back())
                    .collect::<Vec<_>>(),
            )
        },
        |ledger| {
            drop(
                [9, 9]
                    .map(|len| ledger.items(len))
                    .into_iter()
                    .pool()
                    .multi_cartesian_product()
                    .find(|_| false),
            )
        },
        |ledger| perms!(&ledger.items(8).collect::<Vec<_>>(), |_| ledger.burn()),
    ];
    for (run, fuel) in
        uses.iter().flat_map(|run| (0..200).chain([9999]).map(move |fuel| (run, fuel)))
    {
        let ledger = Ledger { alive: Cell::new(0), fuel: Cell::new(fuel) };
        let panicked = catch_unwind(AssertUnwindSafe(|| run(&ledger))).is_err();
        assert_eq!(ledger.alive.get(), 0, "with fuel for {fuel}");
        assert!(!panicked || ledger.fuel.get() == 0);
    }
}
