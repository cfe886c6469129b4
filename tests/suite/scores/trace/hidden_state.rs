//! Helpers that keep state from one call to the next.
#![allow(clippy::all, reason = "the text is a user's, and is odd on purpose")]

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use perm_runtime::prelude::*;

use crate::{in_few_rows, plainly};

const X: [usize; 7] = [3, 9, 4, 1, 7, 12, 5];

#[test]
fn a_sum_that_each_row_starts_anew() {
    static SUM: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static OWN: Cell<usize> = const { Cell::new(0) });
    #[derive(Default)]
    struct Load(Cell<usize>, Mutex<usize>);
    impl Load {
        fn in_cell(&self, reset: bool, k: usize) -> usize {
            self.0.set(if reset { k } else { self.0.get() + k });
            self.0.get()
        }
        fn in_lock(&self, reset: bool, k: usize) -> usize {
            let mut sum = self.1.lock().unwrap();
            *sum = if reset { k } else { *sum + k };
            *sum
        }
        fn in_static(&self, reset: bool, k: usize) -> usize {
            SUM.store(if reset { k } else { SUM.load(Relaxed) + k }, Relaxed);
            SUM.load(Relaxed)
        }
        fn in_thread(&self, reset: bool, k: usize) -> usize {
            OWN.set(if reset { k } else { OWN.get() + k });
            OWN.get()
        }
    }
    let load = Load::default();
    macro_rules! each {
        ($($add:ident)*) => {$(
            let sevens = scores!(9, |p| {
                let mut t = 0;
                for i in 0..4 {
                    t = load.$add(i == 0, p[i]);
                }
                t == 7
            });
            assert!(sevens.plan().to_string().contains("what an earlier call left behind"));
            assert_eq!(sevens.count(), 2880);
        )*};
    }
    each!(in_cell in_lock in_static in_thread);
}

#[test]
fn state_that_passes_from_one_helper_to_another() {
    let scratch = Cell::new(0);
    in_few_rows!("left behind", |p| scratch.replace(X[p[3]]) * 0 + scratch.get() * X[p[4]]);

    // No order of one table's cells changes a sum of them all.
    let start = || scratch.replace(0) * 0;
    let add = |item: usize| scratch.replace(scratch.get() + item) * 0;
    let total = || scratch.get();
    in_few_rows!("left behind", |p| start() + add(p[3]) + add(p[4]) + total());

    #[derive(Clone, Copy)]
    struct Reading {
        sum: usize,
    }
    let read = || Reading { sum: scratch.get() };
    in_few_rows!("left behind", |p| {
        let before = start() + add(p[3]);
        let reading = read();
        before + reading.sum
    });
    let listed = || 0..scratch.get();
    in_few_rows!("left behind", |p| {
        let mut count = start() + add(p[3]);
        for step in listed() {
            count += step;
        }
        count
    });
}

#[test]
fn a_cache_or_a_scratch_buffer_keeps_the_lanes() {
    #[derive(Default)]
    struct Map {
        known: RefCell<HashMap<(usize, usize), usize>>,
        buffer: RefCell<Vec<usize>>,
    }
    impl Map {
        fn cached(&self, a: usize, b: usize) -> usize {
            *self.known.borrow_mut().entry((a, b)).or_insert_with(|| X[a].abs_diff(X[b]))
        }
        fn buffered(&self, a: usize, b: usize) -> usize {
            let mut buffer = self.buffer.borrow_mut();
            buffer.clear();
            buffer.extend(&X[a.min(b)..a.max(b)]);
            buffer.iter().sum()
        }
    }
    let map = Map::default();
    plainly!(7, "lanes", Some, |p| p.windows(2).map(|w| map.cached(w[0], w[1])).sum::<usize>());
    plainly!(7, "lanes", Some, |p| p.windows(2).map(|w| map.buffered(w[0], w[1])).sum::<usize>());
}

#[test]
fn state_that_a_row_undoes_is_left_as_it_was() {
    struct Stack(RefCell<Vec<usize>>);
    impl Stack {
        fn enter(&self, item: usize) -> usize {
            self.0.borrow_mut().push(item);
            self.0.borrow().iter().sum()
        }
        fn leave(&self, count: usize) {
            let rest = self.0.borrow().len() - count;
            self.0.borrow_mut().truncate(rest);
        }
    }
    let stack = Stack(RefCell::default());
    plainly!(7, "one row at a time", Some, |p| {
        let (mut sum, mut depth) = (0, 0);
        for &j in &p[..4] {
            sum += stack.enter(j);
            depth += 1;
        }
        stack.leave(depth);
        sum
    });
}

#[test]
fn state_that_does_not_recover_ends_the_question() {
    // Only a row that is seldom replayed calls these, so the tables are the first to do so.
    let depth = Cell::new(0);
    let enter = |item: usize| depth.replace(depth.get() + item + 1) * 0;
    let leave = |item: usize| depth.replace(depth.get() - item - 1) * 0;
    let level = || depth.get();
    let all = scores!(7, |p| {
        let is_rare = p[0] == 3 && p[1] == 0;
        let before = if is_rare { enter(p[2]) + enter(p[3]) } else { 0 };
        let inside = level();
        before + inside + if is_rare { leave(p[2] + p[3] + 1) } else { 0 }
    });
    let panic = catch_unwind(AssertUnwindSafe(|| all.plan())).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("Start that state anew in each row"));
}
