//! A fused loop holds its closure's results in locals. Nothing may show that.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::ops::{ControlFlow::Break, ControlFlow::Continue, Deref, DerefMut, Index, IndexMut};
use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;
use num_bigint::BigUint;
use perm_runtime::prelude::*;

#[derive(Clone, Debug, Default, PartialEq)]
struct Tally {
    rows: usize,
    best: usize,
    least: Option<usize>,
    order: Vec<usize>,
    cells: Vec<u32>,
    log: Vec<String>,
}

impl Tally {
    fn new() -> Self {
        Self { cells: vec![0; 8], ..Self::default() }
    }

    fn record(&mut self, score: usize) {
        self.best = score;
        self.order.push(self.rows);
    }
}

/// Runs a closure on a tally, in the unrolled loop of 8 and in a plain one, and compares what is left.
macro_rules! agree {
    (|$tally:ident, $p:ident| $body:expr) => {{
        let (mut ours, mut theirs) = (Tally::new(), Tally::new());
        let ended = catch_unwind(AssertUnwindSafe(|| {
            let $tally = &mut ours;
            perms!(black_box(8), unroll = 2, |$p| $body)
        }));
        let expected = catch_unwind(AssertUnwindSafe(|| {
            let $tally = &mut theirs;
            let mut visit = |$p: &[usize]| $body;
            (0..8).permutations(8).try_for_each(|row| visit(&row))
        }));
        assert_eq!((ended.ok(), &ours), (expected.ok(), &theirs));
        assert_ne!(ours, Tally::new());
    }};
}

#[test]
fn results_come_back_on_an_early_exit_and_on_a_panic() {
    agree!(|tally, p| {
        tally.rows += 1;
        tally.cells[p[7]] += 1;
        tally.least = Some(tally.least.map_or(p[5], |least| least.min(p[5])));
        if tally.rows == 1001 { Break(p[6]) } else { Continue(()) }
    });
    agree!(|tally, p| {
        tally.rows += 1;
        tally.cells[p[2] + p[1]] += 1;
        Some(())
    });
}

#[test]
fn a_detour_sees_the_results_and_loses_no_row() {
    agree!(|tally, p| {
        let score = p[7] * 100 + p[2] * p[6];
        tally.rows += 1;
        if score > tally.best {
            tally.record(score);
        }
        if p[5] + p[6] == 1 {
            tally.log.push(format!("{score} {p:?} {}", tally.rows));
        }
        tally.rows += p[7];
        (tally.log.len() < 999).then_some(())
    });
}

#[test]
fn a_borrow_of_a_result_may_outlast_a_detour() {
    agree!(|tally, p| {
        let shifted = p.iter().map(|item| item + tally.rows);
        let (least, mut bump) = (tally.least.as_ref(), || tally.best += 1);
        if p[5] + p[6] == 1 {
            tally.order.extend(shifted.chain(least.copied()));
        }
        bump();
        tally.least = Some(tally.least.map_or(1, |least| least + 1));
        tally.rows += 1;
        (tally.order.len() < 99).then_some(())
    });
}

#[test]
fn every_macro_writes_its_results_back() {
    let mut tally = Tally::new();
    let (steps, sum) = (&mut 0, &mut 0);
    search!(
        4,
        0,
        |at, _, item| {
            *steps += 1;
            Some(at + item)
        },
        |total, _| tally.cells[*total] += 1
    );
    combinations!(2, 4, |[a, b]| *sum += a * b);
    multicombinations!(2, 4, |[_, b]| tally.rows += b);
    tuples!(2, 3, |[a, b]| tally.best = tally.best.max(a + b));
    perms!(5, items = [1, 2, 3, 4, 5], |p| if p[4] == 1 {
        tally.order = p.to_vec()
    });
    assert_eq!((*steps, tally.cells[6], *sum, tally.rows, tally.best), (64, 24, 11, 20, 4));
    assert_eq!(tally.order, [5, 4, 3, 2, 1]);
}

#[test]
fn a_deref_of_the_users_runs_each_time() {
    struct Counting(Box<Tally>, usize);
    impl Deref for Counting {
        type Target = Tally;
        fn deref(&self) -> &Tally {
            &self.0
        }
    }
    impl DerefMut for Counting {
        fn deref_mut(&mut self) -> &mut Tally {
            self.1 += 1;
            &mut self.0
        }
    }
    let (mut outer, mut seen) = (Counting(Box::new(Tally::new()), 0), 0);
    perms!(4, |p| {
        outer.rows += 1;
        outer.cells[p[0] as usize] += 1;
        seen += outer.0.rows + outer.0.cells.len();
    });
    assert_eq!((outer.1, seen), (48, 300 + 24 * 8));

    let shared = RefCell::new(Tally::new());
    let mut tally = shared.borrow_mut();
    perms!(4, |_| tally.rows += tally.cells.len());
    assert_eq!(tally.rows, 24 * 8);
}

#[test]
#[allow(unsafe_code, reason = "users may write it")]
fn what_a_raw_pointer_reaches_is_not_held() {
    let (rows, mut seen) = (Cell::new(0), 0);
    let pointer = rows.as_ptr();
    // SAFETY: the cell is alive, and no reference into it is.
    unsafe {
        perms!(4, |_| {
            *pointer += 1;
            seen += rows.get();
        });
    }
    assert_eq!(seen, 300);
}

#[test]
fn names_that_are_spelled_alike_stay_apart() {
    macro_rules! count {
        ($outer:ident) => {{
            let mut total = 0u8;
            perms!(3, |_| {
                total += 1;
                $outer += 10;
            });
            total
        }};
    }
    let mut total = 0u32;
    assert_eq!((count!(total), total), (6, 60));
}

#[test]
fn a_move_closure_changes_its_own_copy() {
    let (mut rows, last) = (0, &Cell::new(0));
    perms!(4, move |_| {
        rows += 1;
        last.set(rows);
    });
    assert_eq!((rows, last.get()), (0, 24));
}

#[test]
fn results_of_other_types_stay_at_home() {
    struct Id(usize);
    impl Index<Id> for Vec<u16> {
        type Output = u16;
        fn index(&self, id: Id) -> &u16 {
            &self[id.0 / 2]
        }
    }
    impl IndexMut<Id> for Vec<u16> {
        fn index_mut(&mut self, id: Id) -> &mut u16 {
            &mut self[id.0 / 2]
        }
    }
    let (mut big, mut by_id, mut array) = (BigUint::from(1u8), vec![0u16; 2], [0; 4]);
    let (slice, mut pair): (&mut [u8], _) = (&mut [0; 4], (9, 9));
    perms!(4, |p| by_id[Id(p[0].into())] += 1);
    perms!(4, |p| array[usize::from(p[0])] += 1);
    perms!(4, |p| slice[usize::from(p[0])] += 1);
    perms!(4, |p| pair = pair.min((p[1], p[2])));
    perms!(4, |_| big += big.pow(1));
    assert_eq!((by_id, array, &*slice, pair), (vec![12, 12], [6; 4], &[6; 4][..], (0, 1)));
    assert_eq!(big, BigUint::from(1u32 << 24));
}

#[test]
fn the_fields_of_a_packed_struct_serve() {
    #[derive(Default)]
    #[repr(C, packed)]
    struct Packed {
        odd: u8,
        n: usize,
        rows: u64,
        least: Option<usize>,
        pair: (u32, u32),
        cells: [u32; 4],
    }
    let mut it = Packed { n: 4, ..Packed::default() };
    perms!(it.n, |p| {
        it.rows += (0..it.n).map(|i| p[(i + 1) % it.n] as u64).sum::<u64>();
        it.least = Some(it.least.map_or(p[0] + 1, |least| least.min(p[0] + 1)));
    });
    let (weights, mut total) = ([1, 2, 3, 4], 0);
    perms!(it.n, |p| for i in 0..weights.len() {
        total += p[(i + 1) % weights.len()]
    });
    assert_eq!(total, 144);
    perms!(4, |p| it.pair = it.pair.max((p[0].into(), p[1].into())));
    perms!(it.n, |p| it.cells[p[0]] += u32::from(it.odd) + 1);
    assert_eq!((it.rows, it.least, it.pair, it.cells), (144, Some(1), (3, 2), [6; 4]));
}

#[test]
fn a_field_that_cannot_be_held_keeps_the_others_at_home() {
    agree!(|tally, p| {
        tally.rows += 1;
        tally.cells[p[7]] += 1;
        tally.order = vec![tally.rows];
        Some(())
    });
}

#[test]
fn a_method_stores_what_its_own_scores_find() {
    let mut tally = Tally { order: vec![5, 3, 4], ..Tally::new() };
    let first = |tally: &Tally, p: &[usize]| tally.order[p[0]];
    tally.best = scores!(3, |p| first(&tally, p)).min().unwrap().0;
    assert_eq!(tally.best, 3);
}

#[test]
fn a_function_or_a_wrapped_closure_still_serves() {
    fn stop_at_the_last(p: &[usize]) -> Option<()> {
        (p != [2, 1, 0]).then_some(())
    }
    let (n, mut firsts) = (3, 0);
    assert_eq!(perms!(n, stop_at_the_last), None);
    perms!(n, {
        let firsts = &mut firsts;
        move |p| *firsts += p.first().unwrap()
    });
    assert_eq!(firsts, 6);
}
