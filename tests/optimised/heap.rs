//! What promises not to allocate does not. The counting allocator needs a binary of its own.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use perm_runtime::prelude::*;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn perms_never_touch_the_heap() {
    assert_eq!(allocations(|| drop(black_box(vec![1]))), 1);
    let made = allocations(|| {
        perms!(10).for_each_block(|block| _ = black_box(block));
        perms!(30).range(1 << 90..).range(..5000).for_each_block(|block| _ = black_box(block));
        perms!(20).range(..100).fill(black_box(&mut [0; 2000])).unwrap();
        black_box(perms!(20).iter().nth(1 << 30));
    });
    assert_eq!(made, 0);
}

#[test]
fn families_allocate_nothing_a_row() {
    let strings: Vec<String> = (0..2000).map(|i| i.to_string()).collect();
    let mut rows = 0;
    assert!(allocations(|| strings.iter().pool().permutations(2).for_each(|_| rows += 1)) < 10);
    assert_eq!(rows, 3_998_000);

    fn few(sequence: Result<impl Sequence, perm_runtime::Error>) -> bool {
        let sequence = sequence.unwrap();
        let most = sequence.count().unwrap() as usize / 200;
        allocations(|| sequence.for_each(|row| _ = black_box(row))) < most
            && allocations(|| sequence.for_each_block(|block| _ = black_box(block))) < most
    }
    assert!(
        few(Combinations::new(24, 8))
            && few(Multicombinations::new(300, 2))
            && few(Tuples::new(&[7; 7]))
    );
    assert!(
        few(Gray::new(&[7; 7])) && few(Multiset::new(&[4, 4, 3, 3])) && few(Derangements::new(10))
    );
    assert!(few(FirstFastest::new(8)) && few(Permutations::new(9)));
}

#[test]
fn first_fastest_reuses_a_buffer() {
    let (numbered, mut row) = (FirstFastest::new(20).unwrap(), [0; 20]);
    let round_trip = || {
        numbered.get_into(123_456_789, &mut row).unwrap();
        assert_eq!(numbered.rank(&row), Ok(123_456_789));
    };
    assert_eq!(allocations(round_trip), 0);
}

#[test]
fn short_rows_of_a_pool_never_touch_the_heap() {
    let (names, shared) = (["name"; 16], std::rc::Rc::new(()));
    let made = allocations(|| {
        (0..16usize).pool().combinations(15).for_each(|row| _ = black_box(row.clone()));
        names
            .into_iter()
            .pool()
            .combinations(16)
            .for_each(|row| _ = black_box(row.into_iter().next()));
        for row in std::iter::repeat_n(shared.clone(), 7).pool().permutations(7) {
            black_box(row);
        }
    });
    assert_eq!(made, 0);
}
