//! What promises not to allocate does not, and what promises a limit keeps it. The counting allocator needs a binary of its own.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use perm_runtime::prelude::*;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    /// What this thread holds, and the most that it has held.
    static BYTES: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
}

fn hold(bytes: isize) {
    let [now, most] = BYTES.get();
    BYTES.set([now + bytes, most.max(now + bytes)]);
}

struct Counting;

// SAFETY: every call goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        hold(layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        hold(-(layout.size() as isize));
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

/// Checks that some work stays within a tenth and 16 MB of a limit. A panic ends the work.
fn assert_within(limit: usize, work: impl FnOnce()) {
    BYTES.set([0; 2]);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    assert!(outcome.is_ok() || outcome.is_err_and(|cause| cause.is::<Enough>()));
    let most = BYTES.get()[1] as usize;
    assert!(most <= limit + limit / 10 + (16 << 20), "{most} bytes under a limit of {limit}");
}

struct Enough;

/// Ends a hopeless question after a few reports, which come whether or not it gets anywhere.
fn few_reports() -> impl FnMut(f64) {
    let mut reports = 0;
    move |_| {
        reports += 1;
        if reports > 8 {
            std::panic::resume_unwind(Box::new(Enough));
        }
    }
}

#[test]
fn a_question_keeps_to_its_memory() {
    let number =
        |at: usize, end: u64| (at as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20 & (end - 1);
    let x: Vec<u64> = (0..2000).map(|at| number(at, 1 << 10)).collect();
    let exact_sums = scores!(tuples(1000, 12), |t| {
        let sum: u64 = (0..12).map(|i| t[i] as u64 * x[i]).sum();
        (sum == 2_000_003).then(|| (0..12).map(|i| t[i] as u64 * x[i + 12]).sum::<u64>())
    });
    assert_within(1 << 20, || _ = exact_sums.memory(1 << 20).progress(few_reports()).max());

    let wide: Vec<u64> = (0..200).map(|at| number(at * at, 1 << 30)).collect();
    let sums = scores!(combinations(200, 20), |c| c.iter().map(|&i| wide[i]).sum::<u64>());
    assert_within(32 << 20, || {
        _ = sums.memory(32 << 20).progress(few_reports()).count_at_most(9 << 30)
    });

    // Worths that are floats keep this from the dense store, and its links alone would take 24 MB.
    let packs = scores!(tuples(2, 1500), |take| {
        let load: u64 = (0..1500).map(|i| take[i] as u64 * (x[i] % 4)).sum();
        let worth = |i: usize| take[i] as f64 * ((x[i] % 4) as f64 + x[i + 500] as f64 / 1e5);
        (load <= 2000).then(|| (0..1500).map(worth).sum::<f64>())
    });
    let best = packs.max();
    assert_within(4 << 20, || assert_eq!(packs.memory(4 << 20).max(), best));
}
