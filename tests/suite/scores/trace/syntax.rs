//! Valid closures that are hard to copy: each must compile, and give the plain loop's answer.
#![allow(clippy::all, reason = "the text is a user's, and is odd on purpose")]

use std::collections::HashMap;
use std::convert::identity;
use std::ops::Deref;
use std::rc::Rc;

use perm_runtime::prelude::*;

use crate::plainly;

const X: [u32; 6] = [3, 9, 4, 1, 7, 12];

#[test]
fn a_borrow_of_a_temporary() {
    let map: HashMap<(usize, usize), u32> = [((0, 1), 5), ((2, 1), 7)].into();
    plainly!(6, "lanes", Some, |p| {
        let mut total = 0;
        for w in p.windows(2) {
            let d = map.get(&(w[0], w[1])).unwrap_or(&0);
            total += d;
        }
        total
    });
}

#[test]
fn an_iterator_that_a_branch_moves() {
    plainly!(6, "lanes", identity, |p| {
        let legs = p.windows(2).map(|w| X[w[0]] * X[w[1]]);
        if p[0] < p[5] { Some(legs.sum::<u32>()) } else { None }
    });
    plainly!(6, "lanes", identity, |p| {
        let inner = 1..5;
        if p[0] < p[5] { Some(inner.map(|i| X[p[i]]).sum::<u32>()) } else { None }
    });
    plainly!(6, "", Some, |p| {
        let legs = p.iter().map(|&j| X[j]);
        if p[0] < p[5] { legs.take(2).sum::<u32>() } else { legs.skip(3).sum() }
    });
}

#[test]
fn an_arm_that_never_returns() {
    fn fail() -> ! {
        panic!("no row comes here")
    }
    plainly!(6, "lanes", Some, |p| if p[0] != p[1] { X[p[0]] } else { std::process::exit(1) });
    plainly!(6, "lanes", Some, |p| match p[0] + p[1] + p[2] {
        0..3 => fail(),
        sum => sum,
    });
}

#[test]
fn a_question_mark_on_other_types() {
    let leg = |j: usize| if j == 2 { Err("no road") } else { Ok(X[j]) };
    plainly!(6, "lanes", identity, |p| {
        let v = X[p[0]] as i64 - 4;
        let k: usize = v.try_into().ok()?;
        Some(k + p[1])
    });
    plainly!(6, "", identity, |p| leg(p[0]).and_then(|a| Ok(a + leg(p[1])?)).ok());
}

#[test]
fn chains_of_lets() {
    let a = 100;
    plainly!(6, "lanes", Some, |p| if p[2] > 0
        && let Some(&a) = X.get(p[0] + 2)
        && a > X[p[1]]
    {
        a
    } else {
        a + 1
    });
    plainly!(6, "lanes", Some, |p| {
        let mut at = 0;
        let mut sum = 0;
        while let Some(&j) = p.get(at) {
            sum = sum * 2 + X[j];
            at += 1;
        }
        sum
    });
}

#[test]
fn coercions() {
    let list = X.to_vec();
    let rows = vec![vec![1, 2], vec![3]];
    plainly!(6, "", Some, |p| {
        let r: Result<&[u32], ()> = Ok(&list);
        r.unwrap()[p[0]]
    });
    plainly!(6, "lanes", Some, |p| rows.get(p[0]).map_or(&[][..], |r| r).len() + p[1]);
    plainly!(6, "", Some, |p| {
        let step: fn(usize) -> usize = if p[0] > 2 { |j| j + 1 } else { |j| j * 2 };
        let shown: &dyn ToString = &p[1];
        step(p[2]) + shown.to_string().len()
    });
}

#[test]
fn helpers_that_move_or_give_iterators() {
    plainly!(6, "", Some, |p| {
        let mut base = p[0];
        let shifted = move |j: usize| j + base;
        base += 10;
        shifted(p[1]) * base
    });
    plainly!(6, "", Some, |p| {
        let from = |i: usize| p[i..].iter().map(|&j| X[j]);
        from(2).sum::<u32>() * from(4).sum::<u32>()
    });
}

#[test]
#[allow(non_upper_case_globals, reason = "users may write it")]
fn names_that_look_like_others() {
    struct Prices([u32; 2]);
    impl Prices {
        fn values(&self) -> &[u32] {
            &self.0
        }
    }
    #[derive(Clone, Copy)]
    #[repr(C, packed)]
    struct Packed {
        flag: u8,
        at: usize,
        costs: [u32; 6],
    }
    const depot: usize = 2;
    let prices = Prices([5, 8]);
    let packed = Packed { flag: 1, at: 3, costs: X };
    plainly!(6, "lanes", Some, |p| prices.values()[p[0] % 2] + prices.values().len() as u32);
    plainly!(6, "lanes", Some, |p| {
        let all = prices.values();
        all[p[0] % 2] * X[p[1]]
    });
    plainly!(6, "lanes", Some, |p| packed.costs[p[packed.at]] + u32::from(packed.flag));
    plainly!(6, "", Some, |p| match p[0] {
        depot => 100,
        other => other,
    });
}

#[test]
fn a_deref_of_the_user_s() {
    #[derive(Clone, Copy)]
    struct Metres(u32);
    impl Deref for Metres {
        type Target = u32;
        fn deref(&self) -> &u32 {
            &self.0
        }
    }
    let lengths = Rc::new(X.map(Metres));
    plainly!(6, "lanes", Some, |p| p.iter().take(3).map(|&j| *lengths[j]).sum::<u32>());
    plainly!(6, "lanes", Some, |p| {
        let first = lengths[p[0]];
        first.pow(2) + *first * X[p[3]]
    });
}

#[test]
fn a_variable_that_is_assigned_after_its_declaration() {
    plainly!(6, "lanes", Some, |p| {
        let (low, high);
        if X[p[0]] + X[p[1]] < X[p[2]] + X[p[3]] {
            (low, high) = (X[p[4]], 7);
        } else {
            low = 2;
            high = X[p[5]];
        }
        low * 20 + high
    });
}
