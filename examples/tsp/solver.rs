//! Branch and bound over the orders in which to visit the cities.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use perm_runtime::prelude::*;

/// The orders of more cities cannot be numbered in `u128`, let alone searched.
pub const MAX_CITIES: usize = 35;

/// A round trip. Shorter ones order first, and equal ones by their routes.
#[derive(Debug, PartialEq, PartialOrd)]
pub struct Tour {
    pub length: f64,
    /// It starts at the last city, and goes back there.
    pub route: Vec<usize>,
}

impl Tour {
    pub fn better(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}

impl std::fmt::Display for Tour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "length {}: {:?}", self.length, self.route)
    }
}

pub struct Solver<'a> {
    distance: &'a [Vec<f64>],
    /// Every tour leaves and enters each city once. With the cheapest way to do each taken off, a
    /// prefix's own cost is a useful lower bound.
    excess: Vec<Vec<f64>>,
    /// The least excess that any thread has found. Floats from 0 up order as their bits do.
    bound: AtomicU64,
}

impl<'a> Solver<'a> {
    pub fn new(distance: &'a [Vec<f64>]) -> Self {
        let (cities, mut excess) = (distance.len(), distance.to_vec());
        for leaving in [true, false] {
            for city in 0..cities {
                let others = (0..cities).filter(|&other| other != city);
                let roads = others.map(|other| if leaving { (city, other) } else { (other, city) });
                let cheapest =
                    roads.clone().map(|(from, to)| excess[from][to]).fold(f64::MAX, f64::min);
                roads.for_each(|(from, to)| excess[from][to] -= cheapest);
            }
        }
        Self { distance, excess, bound: AtomicU64::new(f64::INFINITY.to_bits()) }
    }

    /// The orders of all cities but the last, where every tour starts.
    pub fn orders(&self) -> Permutations {
        Permutations::new(self.distance.len() - 1).expect("there are at most MAX_CITIES")
    }

    /// The best tour in `part`, unless another part has already beaten it.
    pub fn solve(&self, part: &Permutations) -> Option<Tour> {
        let (home, best, mut route) =
            (self.distance.len() - 1, Cell::new(f64::INFINITY), Vec::new());
        let extend = |&(excess, at): &(f64, usize), _, city: usize| {
            let excess = excess + self.excess[at][city];
            // A tie with another part goes on, so that the winner does not depend on timing.
            (excess < best.get() && excess.to_bits() <= self.bound.load(Relaxed))
                .then_some((excess, city))
        };
        let close = |state: &(f64, usize), order: &[usize]| {
            if let Some((excess, _)) = extend(state, home, home) {
                best.set(excess);
                self.bound.fetch_min(excess.to_bits(), Relaxed);
                route = [&[home], order, &[home]].concat();
            }
        };
        part.search((0.0, home), extend, close).expect("there are at most MAX_CITIES");
        let length = route.windows(2).map(|leg| self.distance[leg[0]][leg[1]]).sum();
        (!route.is_empty()).then_some(Tour { length, route })
    }
}
