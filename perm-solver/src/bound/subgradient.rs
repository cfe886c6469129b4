//! Looks for the prices that make a Lagrangian bound greatest, by Shor's r-algorithm.
//!
//! Plain subgradient steps zigzag along the ridges of such a bound. This method goes on in one direction until the bound
//! falls, and then shrinks the space across the ridge that it has crossed. The prices affect only how much is pruned,
//! and never the answer.

use alloc::{vec, vec::Vec};

/// The factor by which the space shrinks, that for the step after a line of just one, and that after each few of a longer line.
const SHRINKING: f64 = 0.25;
const SLOWING: f64 = 0.9;
const HASTENING: f64 = 1.3;
const STEPS_TO_HASTEN: usize = 3;

/// It has converged once so many rounds of steps close less than this share of the gap. A round has a step for each price, and so many more.
const MOST_IDLE_ROUNDS: usize = 4;
const LEAST_GAIN: f64 = 0.02;
const SPARE_STEPS: usize = 16;

pub(super) struct Ascent {
    /// The coordinates from this one on are for inequalities, whose prices are their absolute values.
    first_inequality: usize,
    point: Vec<f64>,
    pub best_prices: Vec<f64>,
    pub best_bound: f64,
    /// The matrix from the shrunken space to that of the prices, row by row.
    shape: Vec<f64>,
    /// The line at hand, the subgradient at its start, and the steps along it so far.
    direction: Vec<f64>,
    first_slopes: Vec<f64>,
    steps_in_line: usize,
    length: f64,
    /// The best bound before each step.
    history: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Ascent {
    pub fn new(prices: Vec<f64>, first_inequality: usize) -> Self {
        let (len, (direction, first_slopes, history)) = (prices.len(), Default::default());
        let shape = (0..len * len).map(|at| f64::from(at / len == at % len)).collect();
        let (point, best_bound) = (prices.clone(), f64::NEG_INFINITY);
        Self {
            first_inequality,
            point,
            best_prices: prices,
            best_bound,
            shape,
            direction,
            first_slopes,
            steps_in_line: 0,
            length: 0.0,
            history,
        }
    }

    /// Starts again from the best prices, for a relaxation that has become tighter.
    pub fn restart(&mut self) {
        *self = Self::new(self.best_prices.clone(), self.first_inequality);
    }

    /// The time of one step, beside that of the relaxation.
    pub fn nanoseconds(&self) -> f64 {
        3.0 * self.shape.len() as f64
    }

    /// Whether so many rounds have gained little. `target` is the bound of some row.
    pub fn has_stalled(&self, rounds: usize, target: f64) -> bool {
        let before = self.history.iter().rev().nth(rounds * (self.point.len() + SPARE_STEPS));
        let is_slow = before.is_some_and(|before| {
            self.best_bound - before <= LEAST_GAIN * (target - self.best_bound)
        });
        self.best_bound >= target || is_slow || !self.history.is_empty() && !self.length.is_normal()
    }

    pub fn has_converged(&self, target: f64) -> bool {
        self.has_stalled(MOST_IDLE_ROUNDS, target)
    }

    /// Those to try next.
    pub fn prices(&self) -> Vec<f64> {
        self.point
            .iter()
            .enumerate()
            .map(|(at, &own)| if at < self.first_inequality { own } else { own.abs() })
            .collect()
    }

    /// The unit vector that a subgradient is in the shrunken space, the same in that of the prices, and the length that it had.
    fn through_shape(&self, slopes: &[f64]) -> (Vec<f64>, Vec<f64>, f64) {
        let (mut shrunken, rows) =
            (vec![0.0; slopes.len()], || self.shape.chunks(slopes.len().max(1)));
        for (row, slope) in rows().zip(slopes) {
            shrunken.iter_mut().zip(row).for_each(|(sum, own)| *sum += own * slope);
        }
        let length = libm::sqrt(dot(&shrunken, &shrunken));
        shrunken.iter_mut().for_each(|own| *own /= length.max(f64::MIN_POSITIVE));
        let back = rows().map(|row| dot(row, &shrunken)).collect();
        (shrunken, back, length)
    }

    /// Takes a step from the prices at hand, at which the relaxation has a bound and a subgradient.
    pub fn step(&mut self, bound: f64, mut slopes: Vec<f64>, target: f64) {
        self.history.push(self.best_bound);
        if bound > self.best_bound {
            (self.best_bound, self.best_prices) = (bound, self.prices());
        }
        slopes
            .iter_mut()
            .zip(&self.point)
            .skip(self.first_inequality)
            .for_each(|(slope, own)| *slope *= own.signum());
        if dot(&slopes, &self.direction) <= 0.0 {
            if self.steps_in_line > 0 {
                let ridge: Vec<f64> =
                    slopes.iter().zip(&self.first_slopes).map(|(new, old)| new - old).collect();
                let (shrunken, back, _) = self.through_shape(&ridge);
                for (row, back) in self.shape.chunks_mut(ridge.len().max(1)).zip(back) {
                    row.iter_mut()
                        .zip(&shrunken)
                        .for_each(|(own, it)| *own += (SHRINKING - 1.0) * back * it);
                }
            }
            let (_, direction, steepness) = self.through_shape(&slopes);
            self.length = match self.steps_in_line {
                _ if steepness == 0.0 => 0.0,
                // This is Polyak's step.
                0 => (target - bound) / steepness,
                1 => SLOWING * self.length,
                _ => self.length,
            };
            (self.direction, self.first_slopes, self.steps_in_line) = (direction, slopes, 0);
        }
        self.steps_in_line += 1;
        if self.steps_in_line.is_multiple_of(STEPS_TO_HASTEN) {
            self.length *= HASTENING;
        }
        if self.length.is_normal() {
            self.point
                .iter_mut()
                .zip(&self.direction)
                .for_each(|(own, direction)| *own += self.length * direction);
        }
    }
}
