//! Structs as running values and as results.
#![allow(clippy::all, reason = "the text is a user's")]

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use perm_runtime::prelude::*;

use crate::common::scores::numbers;
use crate::{in_few_rows, plainly};

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 5];

struct Van<'a> {
    km: &'a [Vec<usize>],
    at: usize,
    load: u32,
    driven: usize,
    limits: Vec<u32>,
    trips: Vec<usize>,
}

#[traced]
impl<'a> Van<'a> {
    fn new(km: &'a [Vec<usize>]) -> Self {
        Self { km, at: 0, load: 0, driven: 0, limits: vec![14, 20], trips: Vec::new() }
    }

    fn drive(&mut self, to: usize) {
        self.driven += self.km[self.at][to];
        self.at = to;
    }

    fn visit(&mut self, stop: usize) -> u32 {
        if self.load + X[stop] > self.limits[stop % 2] {
            self.drive(0);
            self.load = 0;
            self.trips.push(stop);
        }
        self.drive(stop);
        self.load += X[stop];
        self.load
    }

    fn total(&self) -> usize {
        self.driven + self.km[self.at][0] + self.trips.len() + self.trips.iter().sum::<usize>()
    }
}

#[traced]
fn serve(van: &mut Van<'_>, stop: usize) {
    van.driven += van.km[stop][van.at];
    van.visit(stop);
}

#[test]
fn helpers_change_a_struct() {
    let km: Vec<Vec<usize>> = (0..7).map(|seed| numbers(7, 50, seed)).collect();
    plainly!(7, "lanes", Some, |p| {
        let (mut most, km) = (0, &km);
        let mut van = Van::new(km);
        for &stop in p {
            most = van.visit(stop).max(most);
        }
        serve(&mut van, p[2]);
        van.total() + most as usize + km[van.at][van.load as usize % 7]
    });
}

#[derive(Clone, Copy, Default)]
struct Cost {
    clock: u32,
    late: u32,
    last: usize,
}

#[traced]
fn cost(order: &[usize]) -> Cost {
    let mut cost = Cost::default();
    for &job in order {
        cost.clock += X[job];
        if cost.clock > 4 * X[job] {
            cost.late += 1;
        }
    }
    Cost { last: order[order.len() - 1], ..cost }
}

#[test]
fn a_struct_is_a_result() {
    plainly!(7, "lanes", Some, |p| {
        let Cost { clock, late, .. } = cost(&p[2..]);
        let front = cost(&p[..3]);
        cost(p).late * 100 + clock + late + X[front.last]
    });
    plainly!(7, "lanes", Some, |p| {
        let start = Cost { clock: 0, late: 0, last: 0 };
        let step = p.iter().fold(start, |so_far, &j| Cost {
            clock: so_far.clock + X[so_far.last],
            late: so_far.late.max(so_far.clock / X[j]),
            last: j,
        });
        let mut sides = [Cost { clock: 1, late: 0, last: 0 }; 2];
        for &j in &p[..4] {
            sides[j % 2].clock += X[j];
        }
        step.late + sides[0].clock * sides[1].clock
    });
}

#[test]
fn a_struct_merges_prefixes() {
    let km: Vec<Vec<usize>> = (0..13).map(|seed| numbers(13, 50, seed)).collect();
    let by_struct = scores!(13, |p| {
        let mut van = Van::new(&km);
        p.iter().for_each(|&stop| van.drive(stop));
        van.driven
    });
    assert!(by_struct.plan().to_string().contains("dynamic program"), "{}", by_struct.plan());
    let plain = scores!(13, |p| km[0][p[0]] + p.windows(2).map(|w| km[w[0]][w[1]]).sum::<usize>());
    assert_eq!(by_struct.min(), plain.min());
}

struct Doubling {
    count: u32,
}

impl Clone for Doubling {
    fn clone(&self) -> Self {
        Self { count: 2 * self.count }
    }
}

struct Outer {
    inner: Cost,
}

impl Deref for Outer {
    type Target = Cost;

    fn deref(&self) -> &Cost {
        &self.inner
    }
}

impl DerefMut for Outer {
    fn deref_mut(&mut self) -> &mut Cost {
        &mut self.inner
    }
}

struct Guard<'a> {
    count: u32,
    out: &'a Cell<u32>,
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.out.set(self.count);
    }
}

#[test]
fn the_traits_of_a_struct_keep_their_meaning() {
    in_few_rows!("one row", |p| {
        let mut all = vec![Doubling { count: X[p[3]] }; 2];
        all[0].count += 1;
        all[0].count + all.clone()[1].count
    });
    in_few_rows!("a `Drop` or a `Deref`", |p| {
        let mut outer = Outer { inner: Cost::default() };
        outer.clock += X[p[3]];
        outer.inner.clock
    });
    let out = Cell::new(0);
    let dropped = scores!(7, |p| {
        {
            let mut guard = Guard { count: 0, out: &out };
            guard.count += X[p[3]];
        }
        out.get()
    });
    assert_eq!((dropped.min().unwrap().0, dropped.max().unwrap().0), (1, 12));
}
