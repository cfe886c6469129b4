//! Simulated annealing, after Kirkpatrick, Gelatt and Vecchi, with nothing to tune.
//!
//! No temperature is given. Each cycle steers it, so that the share of moves that are accepted though they
//! do harm falls along a curve, as Lam and Delosme do. The price of failing a condition is steered too.

use alloc::vec::Vec;

use super::neighbourhood::Neighbourhood;
use super::objective::{Cost, Objective};
use crate::model::Problem;
use crate::problem::{Random, Stopwatch};

// The constants of the schedule were fitted to tours, quadratic assignments and flow shops of 30 to 120 items.
// Halving or doubling any of them changed the results by less than the runs differ among themselves.

/// A cycle starts by accepting harm in about so many moves for each item, and in at most this share of them.
const HARMFUL_MOVES: f64 = 2.0;
const MOST_HARMFUL: f64 = 0.2;

/// It starts cooler if it cannot try each move so often, since it could not mend much harm.
const SWEEPS: f64 = 10.0;

/// By its end the share has fallen by this factor.
const COOLING: f64 = 30.0;

/// How quickly the temperature follows that curve. It could change by a factor of e about so often in a cycle.
const AGILITY: f64 = 240.0;

/// The price of a violation is steered so that this share of the rows are kept.
const SHARE_KEPT: f64 = 0.4;
const AGILITY_OF_PRICE: f64 = 0.05;

/// A move that changes nothing may still lead off a plateau. One that changes the cost by the temperature gets 1.
const LEAST_REWARD: f64 = 0.02;

/// The clock is read, and all is steered, after a batch of moves that takes about so many nanoseconds.
const TIME_OF_BATCH: f64 = 2e4;

/// The classes of moves are weighed again after at most so many moves.
const MOVES_BETWEEN_LESSONS: usize = 4096;

/// Where the rows go that local search finds.
pub trait Host {
    /// Takes a row that seems better than any so far, and gives the value to beat from now on.
    fn offer(&mut self, row: &[usize]) -> f64;

    fn goes_on(&mut self) -> bool;
}

/// How a cycle starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Heat {
    /// Hot, so that it forgets its start.
    Full,
    /// As cold as the last one ended, so that a short one only stirs its start. Möbius and others call
    /// this thermal cycling. It mends tours far sooner than one long cycle does.
    Gentle,
}

/// What has come of one cycle.
pub struct Cycle {
    pub moves: usize,
    /// The time of a move in its last batches, when it has learnt which moves to make.
    pub nanoseconds_a_move: f64,
    /// The least value of a kept row in its second half, when it has long left its start.
    pub least_late: f64,
}

pub struct Annealer {
    neighbourhood: Neighbourhood,
    random: Random,
    /// The row at hand, and a copy that moves are tried in.
    row: Vec<usize>,
    trial: Vec<usize>,
    /// That at the end of the last cycle. It is 0 until a move has shown the scale of the costs.
    temperature: f64,
    /// How many times the temperature a unit of violation costs.
    price: f64,
}

/// What has happened in one batch.
#[derive(Default)]
struct Batch {
    /// The moves that failed no condition by more than before.
    moves: f64,
    harmful_accepted: f64,
    kept_rows: usize,
}

impl Annealer {
    /// It starts from a row of the problem. There is none if no move exists.
    pub fn new(problem: &Problem, row: Vec<usize>, seed: u64) -> Option<Self> {
        let (neighbourhood, random) = (Neighbourhood::new(problem)?, Random::new(seed));
        Some(Self { neighbourhood, random, trial: row.clone(), row, temperature: 0.0, price: 2.0 })
    }

    pub fn restart_from(&mut self, row: &[usize]) {
        self.row.copy_from_slice(row);
        self.trial.copy_from_slice(row);
    }

    /// The number of different moves from a row.
    pub fn moves(&self) -> f64 {
        self.neighbourhood.size()
    }

    /// Heats the row at hand and cools it, in so many nanoseconds. Rows whose values are below `best`
    /// go to the host. From a row that is dropped it looks only for one that is kept, and ends there.
    pub fn cycle(
        &mut self,
        objective: &mut dyn Objective,
        nanoseconds: f64,
        heat: Heat,
        mut best: f64,
        host: &mut dyn Host,
    ) -> Cycle {
        let stopwatch = Stopwatch::start();
        let mut cost = objective.reset(&self.row);
        let seeks = cost.violation > 0.0;
        let mut cycle =
            Cycle { moves: 0, nanoseconds_a_move: f64::INFINITY, least_late: f64::INFINITY };
        // A violation is of another scale than a value.
        let mut temperature = if seeks || heat == Heat::Full { 0.0 } else { self.temperature };
        let (mut len, mut elapsed, mut next_lesson) = (1, 0.0, 32);
        while elapsed < nanoseconds && host.goes_on() {
            let mut batch = Batch::default();
            for _ in 0..len {
                let (class, change) =
                    self.neighbourhood.draw(&self.row, &mut self.trial, &mut self.random);
                let Some(change) = change else {
                    self.neighbourhood.record(class, 0.0, None);
                    continue;
                };
                let tolerated = self.random.exponential();
                // No value above this is accepted, even if the move mends all that is wrong with the row.
                let slack = temperature * (tolerated + self.price * cost.violation);
                let ceiling =
                    if seeks || temperature == 0.0 { f64::INFINITY } else { cost.value + slack };
                let new = objective.propose(&self.row, &self.trial, &change, ceiling);
                let harm = self.harm(cost, new, seeks, &mut temperature);
                let is_accepted = harm <= tolerated && new.value <= ceiling;
                objective.settle(is_accepted);
                let reward = if is_accepted { harm.abs().clamp(LEAST_REWARD, 1.0) } else { 0.0 };
                self.neighbourhood.record(class, reward, Some(new.effort));
                if seeks || new.violation <= cost.violation || new.value > ceiling {
                    batch.moves += 1.0;
                    batch.harmful_accepted += f64::from(is_accepted && harm > 0.0);
                }
                if is_accepted {
                    change.copy(&self.trial, &mut self.row);
                    cost = new;
                } else {
                    change.copy(&self.row, &mut self.trial);
                }
                if cost.violation == 0.0 {
                    batch.kept_rows += 1;
                    if is_accepted && (cost.value < best || seeks) {
                        best = host.offer(&self.row).min(cost.value);
                    }
                    if seeks {
                        return cycle;
                    }
                    if 2.0 * elapsed > nanoseconds && cost.value < cycle.least_late {
                        cycle.least_late = cost.value;
                    }
                }
            }
            cycle.moves += len;
            if cycle.moves >= next_lesson {
                self.neighbourhood.learn();
                next_lesson = cycle.moves + cycle.moves.min(MOVES_BETWEEN_LESSONS);
            }
            let before =
                core::mem::replace(&mut elapsed, stopwatch.nanoseconds().unwrap_or(f64::INFINITY));
            let latest = (elapsed - before) / len as f64;
            cycle.nanoseconds_a_move = if cycle.moves == len {
                latest
            } else {
                0.9 * cycle.nanoseconds_a_move + 0.1 * latest
            };
            temperature *= self.steering(
                &batch,
                elapsed / nanoseconds,
                cycle.moves as f64 * nanoseconds / elapsed,
            );
            if !seeks {
                self.temperature = temperature;
                let kept = batch.kept_rows as f64 / len as f64;
                self.price = (self.price * libm::exp(AGILITY_OF_PRICE * (SHARE_KEPT - kept)))
                    .clamp(1e-3, 1e6);
            }
            len = ((len as f64 * TIME_OF_BATCH / (elapsed - before)) as usize).clamp(1, 2 * len);
        }
        cycle
    }

    /// By how many times the temperature a move makes things worse.
    fn harm(&self, old: Cost, new: Cost, seeks: bool, temperature: &mut f64) -> f64 {
        // Equal infinities have no difference.
        let gap = |old: f64, new: f64| if old == new { 0.0 } else { new - old };
        let (failing, value) = (gap(old.violation, new.violation), gap(old.value, new.value));
        let (rise, penalty) = if seeks { (failing, 0.0) } else { (value, self.price * failing) };
        if *temperature == 0.0 && penalty <= 0.0 && rise.is_normal() {
            *temperature = rise.abs() / 8.0;
        }
        if rise == 0.0 || penalty == f64::INFINITY {
            penalty
        } else {
            rise / *temperature + penalty
        }
    }

    /// The factor for the temperature after a batch, when this share of a cycle of so many moves is done.
    fn steering(&self, batch: &Batch, done: f64, moves: f64) -> f64 {
        // A row of n items has about 3 n^2 moves.
        let size = self.neighbourhood.size();
        let hottest = (HARMFUL_MOVES / libm::sqrt(size / 3.0)).min(MOST_HARMFUL);
        let first = hottest * libm::sqrt((moves / size / SWEEPS).min(1.0));
        let wanted = first * libm::pow(COOLING, -done.min(1.0));
        let gain = (AGILITY / (moves * first)).clamp(1e-3, 0.5);
        libm::exp((gain * (wanted * batch.moves - batch.harmful_accepted)).clamp(-0.5, 0.5))
    }
}
