//! The back end whose lanes skip the prefixes that the states rule out.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::{Answer, Backend, Grain, Scorer, Task, lanes::Lanes, states::States};
use crate::sequence::Window;

pub(crate) struct PrunedLanes {
    pub(crate) lanes: Box<Lanes>,
    pub(crate) states: Box<States>,
    /// The length of those prefixes.
    pub(crate) len: usize,
}

impl Backend for PrunedLanes {
    fn answer(&self, scorer: &dyn Scorer, part: Window, task: &Task) -> Answer {
        let all = 0..part.len.at_most(usize::MAX);
        let survivors = self.states.surviving_runs(scorer.segment(), part, task.limit, self.len);
        // Short runs share fewer gathers, so a few gaps would cost more than they save.
        let pays = survivors.iter().map(Range::len).sum::<usize>() <= all.len() / 4 * 3;
        let mut answer = Answer::empty(task, scorer.score_type());
        self.lanes.run(scorer, part, &if pays { survivors } else { Vec::from([all]) }, &mut answer);
        answer
    }

    fn grain(&self) -> Grain {
        self.lanes.grain()
    }
}
