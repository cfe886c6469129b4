//! The fused loop over permutations.

use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use perm_runtime::prelude::*;

use crate::common::{factorial, for_all, oracle};

/// The packed rows of a loop.
macro_rules! rows {
    ($($arguments:tt)*) => {{
        let mut bytes = Vec::<u8>::new();
        let record: &mut dyn FnMut(&[u8]) = &mut |row| bytes.extend(row);
        perms!($($arguments)*, |p| record(&p[..]));
        bytes
    }};
}

#[test]
fn whole_loops_are_lexicographic() {
    macro_rules! sizes {
        ($($k:literal)*) => { $(assert_eq!(rows!($k), oracle($k, 0, factorial($k) as usize));)* };
    }
    sizes!(1 2 3 4 5 8);
    let mut empty_rows = 0;
    perms!(0, |_| empty_rows += 1);
    assert_eq!(empty_rows, 1);
}

#[test]
fn a_const_generic_size_may_be_less_than_the_unrolling() {
    fn generic<const K: usize>() {
        assert_eq!(rows!(K), oracle(K, 0, factorial(K) as usize));
    }
    generic::<2>();
    generic::<6>();
}

#[test]
fn ranges_are_exact_at_every_depth() {
    macro_rules! depths {
        ($($depth:literal)*) => {$(
            for_all(200, (0..720u128, 0..300u128), |(start, len)| {
                let part = Perms::<6>::new().range(start..start + len);
                assert_eq!(rows!(6, part, unroll = $depth), oracle(6, start, part.count().unwrap() as usize));
            });
        )*};
    }
    depths!(0 1 2 3 4 5);
    for_all(50, (0..factorial(34) - 500, 0..500usize), |(start, len)| {
        assert_eq!(rows!(34, perms!(34).range(start..start + len as u128)), oracle(34, start, len));
    });
}

#[test]
fn a_break_stops_at_once_with_its_value() {
    for stop in [0, 1, 23, 24, 100] {
        let mut calls = 0;
        let found = perms!(30, perms!(30).range(5..), |p| {
            calls += 1;
            if calls > stop { Break(p) } else { Continue(()) }
        });
        assert_eq!((found.break_value(), calls), (perms!(30).get(5 + stop), stop + 1));
    }
    assert_eq!(perms!(4, |_| Continue::<u8, ()>(())), Continue(()));
}

#[test]
fn own_items_need_no_clone() {
    struct Label(u8);
    let mut seen = Vec::new();
    let part = Perms::<5>::new().range(7..100);
    perms!(5, part, items = [0, 1, 2, 3, 4].map(Label), |p| seen
        .extend(p.iter().map(|label| label.0)));
    assert_eq!(seen, oracle(5, 7, 93));
}

#[test]
fn a_panicking_closure_drops_each_item_once() {
    let (shared, mut calls) = (Rc::new(()), 0);
    let items: [Rc<()>; 5] = std::array::from_fn(|_| shared.clone());
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        perms!(5, items = items, |_| {
            calls += 1;
            assert!(calls < 30);
        });
    }));
    assert!(outcome.is_err());
    assert_eq!(Rc::strong_count(&shared), 1);
}

#[test]
fn a_function_can_stand_for_the_closure() {
    fn ends_in_zero(p: Perm<3>) -> std::ops::ControlFlow<Perm<3>> {
        if p[2] == 0 { Break(p) } else { Continue(()) }
    }
    assert_eq!(perms!(3, ends_in_zero).break_value().unwrap(), [1, 2, 0]);
}
