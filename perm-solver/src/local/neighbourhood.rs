//! Draws moves, and learns which classes of them get somewhere.
//!
//! A quadratic assignment needs swaps, a tour reversals and a schedule short insertions. So each class
//! is drawn more often the more its accepted moves have changed the cost, for the effort that they
//! took. Hustin and Sangiovanni-Vincentelli choose moves so in placing circuits.

use alloc::{vec, vec::Vec};

use super::moves::{self, Change, Class};
use crate::model::Problem;
use crate::problem::Random;

/// A class is drawn by one of so many tickets.
const TICKETS: usize = 512;

/// The records are halved when they hold so much reward for each class.
const MEMORY: f64 = 32.0;

/// A class's share of the time follows this power of its yield. With 1, rare but needed moves would starve.
const FOCUS: f64 = 0.6;

/// The effort of drawing a move, in the units of a [`Cost`](super::Cost).
const EFFORT_OF_DRAW: f64 = 8.0;

/// What has come of the moves of one class.
#[derive(Clone, Copy, Default)]
struct Record {
    moves: f64,
    reward: f64,
    /// That of the latest moves, on average.
    effort: f64,
}

pub(crate) struct Neighbourhood {
    problem: Problem,
    /// All rows start with the same so many items.
    fixed: usize,
    classes: Vec<Class>,
    records: Vec<Record>,
    tickets: Vec<u8>,
}

impl Neighbourhood {
    /// There is none if no move exists.
    #[inline]
    pub fn new(problem: &Problem) -> Option<Self> {
        let fixed = problem
            .ends
            .as_ref()
            .map_or(0, |[first, last]| first.iter().zip(last).take_while(|(a, b)| a == b).count());
        let classes = moves::classes(problem, fixed);
        let records = vec![Record::default(); classes.len()];
        let mut own =
            Self { problem: problem.clone(), fixed, classes, records, tickets: vec![0; TICKETS] };
        own.classes.first()?;
        own.learn();
        Some(own)
    }

    /// The number of different moves.
    #[inline]
    pub fn size(&self) -> f64 {
        self.classes.iter().map(|class| class.count).sum()
    }

    /// Makes a move in `row`, which equals `old`. It gives the move's class, and the change unless there is none.
    #[inline]
    pub fn draw(
        &self,
        old: &[usize],
        row: &mut [usize],
        random: &mut Random,
    ) -> (usize, Option<Change>) {
        let class = self.tickets[random.below(TICKETS)].into();
        let mut change = moves::make(&self.classes[class], &self.problem, self.fixed, row, random);
        if let Some([first, last]) = &self.problem.ends
            && !(&first[self.fixed..]..=&last[self.fixed..])
                .contains(&&row[self.fixed..first.len()])
            && let Some(change) = change.take()
        {
            change.copy(old, row);
        }
        (class, change)
    }

    /// A move that has changed nothing has no effort of its own.
    #[inline]
    pub fn record(&mut self, class: usize, reward: f64, effort: Option<u32>) {
        let record = &mut self.records[class];
        record.moves += 1.0;
        record.reward += reward;
        record.effort += (effort.map_or(0.0, f64::from) - record.effort) / record.moves.min(16.0);
    }

    /// Deals the tickets out anew.
    #[inline]
    pub fn learn(&mut self) {
        // A class that has hardly been tried counts as having had some success.
        let weight = |(class, record): (&Class, &Record)| {
            let effort = record.effort + EFFORT_OF_DRAW;
            class.count * libm::pow((record.reward + 0.3) / (record.moves + 3.0) / effort, FOCUS)
                / effort
        };
        let weights: Vec<f64> = self.classes.iter().zip(&self.records).map(weight).collect();
        let (total, spare) = (weights.iter().sum::<f64>(), (TICKETS - weights.len()) as f64);
        let (mut start, mut so_far) = (0, 0.0);
        for (class, weight) in weights.iter().enumerate() {
            so_far += weight;
            let end = if class + 1 == weights.len() {
                TICKETS
            } else {
                class + 1 + (spare * so_far / total) as usize
            };
            self.tickets[start..end].fill(class as u8);
            start = end;
        }
        if self.records.iter().map(|record| record.reward).sum::<f64>()
            > MEMORY * weights.len() as f64
        {
            self.records.iter_mut().for_each(|it| {
                *it = Record { moves: it.moves / 2.0, reward: it.reward / 2.0, ..*it }
            });
        }
    }
}
