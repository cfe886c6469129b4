//! Goes on tracing past an obstacle, so that a plan can list them all.
//!
//! The statement that is in the way gives no value, and later ones that need the value are skipped. Which rows come to
//! the rest is then unknown, so none of the user's helpers runs any more, and no graph comes of it.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::Tracer;
use super::obstacles::{Obstacle, Stop};
use super::value::Value;
use crate::scores::graph::TRUE;

#[derive(Default)]
pub(super) struct Survey {
    is_on: bool,
    obstacles: RefCell<Vec<Obstacle>>,
    /// How many of the enclosing expressions have another way to try if this one is refused.
    attempts: Cell<usize>,
    /// The line of the closure, if it has just one.
    only_line: Cell<Option<u32>>,
}

impl Tracer<'_> {
    /// Makes it go on past obstacles.
    pub(crate) fn start_survey(&mut self) {
        self.survey.is_on = true;
    }

    /// The obstacles that it has gone past, in the order in which it met them.
    pub(crate) fn passed_obstacles(&self) -> Vec<Obstacle> {
        self.survey.obstacles.borrow().iter().map(|&obstacle| self.as_shown(obstacle)).collect()
    }

    pub fn has_one_line(&self, line: u32) {
        self.survey.only_line.set(Some(line));
    }

    pub(super) fn as_shown(&self, obstacle: Obstacle) -> Obstacle {
        Obstacle { shows_line: self.survey.only_line.get() != Some(obstacle.code.1), ..obstacle }
    }

    pub(super) fn is_past_obstacle(&self) -> bool {
        !self.survey.obstacles.borrow().is_empty()
    }

    /// Runs code whose refusal may yet be taken back.
    pub(super) fn attempt(&self, body: &mut dyn FnMut() -> Value) -> Value {
        self.survey.attempts.update(|attempts| attempts + 1);
        let value = body();
        self.survey.attempts.update(|attempts| attempts - 1);
        value
    }

    /// Comes after each statement.
    pub fn end_statement(&self) {
        if !self.survey.is_on || self.survey.attempts.get() > 0 {
            return;
        }
        if let Some(stop @ Stop::At(obstacle)) = self.refusal.get() {
            self.refusal.set(None);
            let is_rare = || match self.is_past_obstacle() {
                true => self.is_rare(self.path()),
                false => self.is_rare_beside_bailouts(),
            };
            // The branch will be left to the closure.
            if self.path() != TRUE && is_rare() {
                return self.refusal.set(Some(stop));
            }
            let obstacles = &mut *self.survey.obstacles.borrow_mut();
            if obstacles.iter().all(|known| known.code != obstacle.code) {
                obstacles.push(obstacle);
            }
        }
        if self.is_past_obstacle() {
            self.revive_path();
        }
    }
}
