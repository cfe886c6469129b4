//! A fused loop must not take over a result that its closure can also reach in another way.

use std::cell::Cell;
use std::hint::black_box;
use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use perm_runtime::prelude::*;

#[derive(Default)]
struct Stats {
    n: usize,
    best: usize,
    counts: Vec<usize>,
}

struct Run(Stats);

impl Deref for Run {
    type Target = Stats;

    fn deref(&self) -> &Stats {
        &self.0
    }
}

impl DerefMut for Run {
    fn deref_mut(&mut self) -> &mut Stats {
        &mut self.0
    }
}

#[test]
fn a_field_is_read_through_a_deref() {
    let n = black_box(5);
    let mut r = Run(Stats::default());
    perms!(n, |p| if p[4] > r.best {
        r.0.best = p[4]
    });
    assert_eq!(r.best, 4);
}

#[test]
fn a_field_is_written_through_a_deref() {
    let r = &mut Run(Stats::default());
    perms!(4, |_| {
        r.0.best += 1;
        r.best += 10;
    });
    assert_eq!(r.best, 24 * 11);
}

#[test]
fn a_list_of_counters_is_read_through_a_deref() {
    let mut r = Run(Stats { counts: vec![0; 4], ..Stats::default() });
    let mut seen = 0;
    perms!(black_box(4), |p| {
        r.0.counts[p[0]] += 1;
        seen += r.counts.iter().sum::<usize>();
    });
    assert_eq!((seen, r.0.counts), (300, vec![6; 4]));
}

#[test]
fn a_bound_changes_through_a_deref() {
    let mut r = Run(Stats { n: 8, ..Stats::default() });
    let mut turns = 0;
    perms!(8, unroll = 2, |p| {
        for i in 0..r.0.n {
            turns += usize::from(p[i] < 8);
        }
        r.n = 2;
    });
    assert_eq!(turns, 8 + 2 * 40_319);

    r.n = 8;
    turns = 0;
    perms!(8, unroll = 2, |p| {
        r.0.n = 2;
        for i in 0..r.n {
            turns += usize::from(p[i] < 8);
        }
    });
    assert_eq!(turns, 2 * 40_320);
}

#[test]
fn the_deref_of_a_bound_runs_as_often_as_it_is_written() {
    struct Counting(Stats, Cell<usize>);
    impl Deref for Counting {
        type Target = Stats;
        fn deref(&self) -> &Stats {
            self.1.set(self.1.get() + 1);
            &self.0
        }
    }
    let stats = Counting(Stats { n: 4, ..Stats::default() }, Cell::new(0));
    let mut sum = 0;
    perms!(4, |p| for i in 0..stats.n {
        sum += p[(i + 1) % stats.n]
    });
    assert_eq!((sum, stats.1.get()), (24 * 6, 24 * 5));
}

#[test]
#[allow(unsafe_code, reason = "users may write it")]
fn the_fields_of_a_union_stay_together() {
    union Word {
        signed: i32,
        unsigned: u32,
    }
    let mut word = Word { unsigned: 0 };
    // SAFETY: all bits are valid for both fields.
    let total = unsafe {
        perms!(4, |_| {
            word.signed += 1;
            word.unsigned += 10;
        });
        word.unsigned
    };
    assert_eq!(total, 24 * 11);
}

#[test]
fn a_method_with_the_name_of_a_number_s_may_write() {
    #[derive(Default)]
    struct Peak(usize);
    impl Peak {
        fn max(&mut self, value: usize) -> usize {
            self.0 = self.0.max(value);
            self.0
        }
    }
    let n = black_box(3);
    let mut current;
    current = Vec::new();
    perms!(n, |p| {
        current = p.to_vec();
        if current < vec![9] {
            current.rotate_left(1);
        }
    });
    assert_eq!(current, [1, 0, 2]);

    let mut peak = Peak(9);
    let mut sum = 0;
    perms!(n, |p| {
        peak = Peak::default();
        peak.max(p[0]);
    });
    perms!(n, |p| {
        sum += peak.max(p[0]);
        peak = Peak(1);
    });
    assert_eq!(sum, 2 + 1 + 1 + 1 + 2 + 2);
}

#[test]
#[allow(non_upper_case_globals, reason = "users may write it")]
fn a_constant_in_a_pattern_is_printed() {
    const TARGET: usize = 5;
    const other: usize = 4;
    let mut lines = Vec::new();
    perms!(black_box(3), |p| match p[0] * 2 + p[1] {
        TARGET => lines.push(format!("{p:?} makes {TARGET}")),
        other => lines.push(format!("{p:?} makes {other}")),
        _ => {}
    });
    assert_eq!(lines, ["[1, 2, 0] makes 4", "[2, 0, 1] makes 4", "[2, 1, 0] makes 5"]);
}

#[test]
fn a_borrow_through_a_guard_may_last_into_a_cold_path() {
    let shared = Mutex::new(Stats { counts: vec![7], ..Stats::default() });
    let mut guard = shared.lock().unwrap();
    let mut kept = Vec::new();
    perms!(black_box(3), |p| {
        guard.n += 1;
        let row = &guard.counts[..];
        let first = row.first();
        if p[0] == 0 {
            kept.push(row[0] + first.unwrap() + guard.n);
        }
    });
    assert_eq!((guard.n, kept), (6, vec![15, 16]));
}
