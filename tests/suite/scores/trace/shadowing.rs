//! Methods of the user's that have the names of standard ones.
#![allow(clippy::all, unused_mut, reason = "the text is a user's, and is odd on purpose")]

use std::collections::HashSet;
use std::rc::Rc;

use perm_runtime::prelude::*;

use crate::in_few_rows;

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 5];
const Y: [i32; 7] = [-3, 9, -4, 1, 7, -12, 5];

/// Gives a type a method with a standard name. The closure must notice that without a sample row.
macro_rules! shadowed {
    ($target:ty { fn $name:ident($($parameters:tt)*) $(-> $result:ty)? $body:block } |$p:ident| $value:expr) => {{
        trait Own {
            fn $name($($parameters)*) $(-> $result)?;
        }
        impl Own for $target {
            fn $name($($parameters)*) $(-> $result)? $body
        }
        in_few_rows!("", |$p| $value);
    }};
}

#[test]
fn a_sort_by_another_key() {
    trait ByAbs {
        fn sort(&mut self);
    }
    impl ByAbs for Vec<i64> {
        fn sort(&mut self) {
            self.sort_by_key(|a| a.abs());
        }
    }
    let sorted = scores!(9, |p| {
        let mut v: Vec<i64> = p[..4].iter().map(|&i| i as i64 - 4).collect();
        v.sort();
        v[0] == 3 || v[0] + v[1] + v[2] == 6
    });
    let plan = "one row at a time: `v.sort()` may call a method of yours that has a standard name";
    assert_eq!(sorted.count(), 11_520);
    assert!(sorted.plan().to_string().starts_with(plan), "{}", sorted.plan());
}

#[test]
fn each_receiver_of_a_vec() {
    macro_rules! on_a_vec {
        ($($target:ty { $($method:tt)* } |$v:ident| $value:expr;)*) => {$(
            shadowed!($target { $($method)* } |p| {
                let mut $v: Vec<u32> = p[3..].iter().map(|&i| X[i]).collect();
                $value
            });
        )*};
    }
    on_a_vec! {
        Vec<u32> { fn last(&self) -> Option<&u32> { self.first() } } |v| *v.last().unwrap();
        Vec<u32> { fn last(&self) -> Option<&u32> { self.first() } } |v| { let lent = &mut v; *lent.last().unwrap() };
        Vec<u32> { fn last(&mut self) -> Option<u32> { Some(self[1]) } } |v| v.last().map_or(0, |it| it + 0);
        Vec<u32> { fn first(self) -> Option<u32> { Some(self[1]) } } |v| v.first().map_or(0, |it| it + 0);
        Vec<u32> { fn len(self) -> usize { self[0] as usize } } |v| v.len();
        Vec<u32> { fn clone(self) -> Vec<u32> { self[1..].to_vec() } } |v| v.clone()[0];
        Vec<u32> { fn push(&self, _: u32) {} } |v| { v.push(1); v.len() };
        Vec<u32> { fn swap(&mut self, _: usize, _: usize) {} } |v| { v.swap(0, 1); v[0] };
        Vec<u32> { fn iter(&self) -> std::slice::Iter<'_, u32> { self[2..].iter() } } |v| v.iter().sum::<u32>();
        &Vec<u32> { fn contains(&self, _: &u32) -> bool { true } } |v| { let lent = &v; u8::from(lent.contains(&3)) };
        [u32] { fn reverse(&self) {} } |v| { v.reverse(); v[0] };
    }
}

#[test]
fn arrays_sets_and_options() {
    shadowed!([u32; 2] { fn reverse(self) {} } |p| {
        let mut pair = [X[p[3]], X[p[4]]];
        pair.reverse();
        pair[0]
    });
    shadowed!([u32; 2] { fn pop(&mut self) -> Option<u32> { Some(self[0]) } } |p| {
        let mut pair = [X[p[3]], X[p[4]]];
        pair.pop().unwrap()
    });
    shadowed!(HashSet<usize> { fn len(self) -> usize { self.iter().sum() } } |p| {
        let halves: HashSet<usize> = p[3..].iter().map(|i| i / 2).collect();
        halves.len()
    });
    shadowed!(Option<usize> { fn is_some(self) -> bool { self > Some(0) } } |p| {
        u8::from(p[3..].iter().position(|&i| i == 5).is_some())
    });
    shadowed!(Option<u32> { fn copied(self) -> Option<u32> { None } } |p| {
        p.iter().map(|&i| X[i] * X[p[6]]).max().copied().unwrap_or(0)
    });
    shadowed!(Option<u32> { fn map_or(&self, other: u32, _: impl Fn(u32) -> u32) -> u32 { other } } |p| {
        let most = p[3..].iter().map(|&i| X[i]).max();
        (&most).map_or(0, |it| it + 1)
    });
}

#[test]
fn numbers() {
    shadowed!(i32 { fn abs(&self) -> i32 { -i32::abs(*self) } } |p| (&(Y[p[3]] - Y[p[4]])).abs());
    shadowed!(i32 { fn abs(&self) -> i32 { -i32::abs(*self) } } |p| {
        [Y[p[3]], Y[p[4]]].iter().filter(|it| it.abs() > 4).count()
    });
    shadowed!(f64 { fn max(&self, _: f64) -> f64 { *self } } |p| {
        let sum: f64 = p[3..].iter().map(|&i| f64::from(Y[i] * Y[p[6]])).sum();
        (&sum).max(0.0)
    });
    // A number whose type is still open has no methods but those of traits.
    shadowed!(i32 { fn abs(self) -> i32 { self } } |p| {
        let mut balance = 0;
        for &i in &p[3..] {
            balance = 2 * balance + if i > 3 { 1 } else { -1 };
        }
        balance.abs()
    });
}

#[test]
fn a_method_that_the_standard_one_beats_keeps_the_lanes() {
    #[allow(dead_code, reason = "no call finds it")]
    trait Late {
        fn abs(&self, other: u8) -> i32;
        fn len(&mut self) -> usize;
    }
    impl<T> Late for T {
        fn abs(&self, _: u8) -> i32 {
            0
        }
        fn len(&mut self) -> usize {
            0
        }
    }
    in_few_rows!("lanes", |p| {
        let list: Vec<i32> = p[3..].iter().map(|&i| Y[i]).collect();
        list.iter().sum::<i32>().abs() + list.len() as i32
    });
}

#[test]
fn a_bound_on_a_generic_type() {
    trait Size: Copy + std::iter::Sum {
        fn abs(self) -> Self;
    }
    impl Size for i32 {
        fn abs(self) -> Self {
            self
        }
    }
    #[traced]
    fn size<T: Size>(row: &[usize], values: &[T]) -> T {
        row[3..].iter().enumerate().map(|(at, &i)| values[(at * i) % 7]).sum::<T>().abs()
    }
    in_few_rows!("", |p| size(p, &Y));
}

#[test]
fn iterators() {
    shadowed!(std::slice::Iter<'_, usize> { fn any(self, _: impl Fn(&usize) -> bool) -> bool { true } } |p| {
        u8::from(p[4..].iter().any(|&i| i == 5))
    });
    shadowed!(std::slice::Iter<'_, usize> { fn all_unique(&mut self) -> bool { false } } |p| {
        u8::from(p[3..].iter().all_unique())
    });
    shadowed!(std::iter::Copied<std::slice::Iter<'_, usize>> { fn collect_vec(self) -> Vec<usize> { self.rev().collect() } } |p| {
        let list = p[3..].iter().copied().collect_vec();
        list[0] + 0
    });

    struct Digits(std::ops::Range<usize>);
    impl Iterator for Digits {
        type Item = usize;
        fn next(&mut self) -> Option<usize> {
            self.0.next()
        }
    }
    impl Digits {
        fn skip(self, _: usize) -> Self {
            self
        }
    }
    struct Dial;
    impl Dial {
        fn iter(&self) -> Digits {
            Digits(3..6)
        }
    }
    let dial = Dial;
    in_few_rows!("", |p| dial.iter().skip(1).map(|at| X[p[at]]).sum::<u32>());
    in_few_rows!("lanes", |p| dial.iter().map(|at| X[p[at]]).sum::<u32>());
}

#[test]
fn a_trait_on_a_pointer_comes_before_a_marked_method() {
    struct Map(u32);
    #[traced]
    impl Map {
        fn cost(&self, row: &[usize]) -> u32 {
            self.0 * X[row[3]] + X[row[4]]
        }
    }
    let (boxed, counted) = (Box::new(Map(2)), Rc::new(Map(2)));
    trait Other {
        fn cost(&self, row: &[usize]) -> u32;
    }
    impl Other for Box<Map> {
        fn cost(&self, row: &[usize]) -> u32 {
            X[row[6]]
        }
    }
    in_few_rows!("`cost` takes the whole row", |p| boxed.cost(p));
    in_few_rows!("lanes", |p| counted.cost(p));
}
