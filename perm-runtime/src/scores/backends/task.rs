//! What a back end is asked about a part of the rows.

use crate::scores::problem::{Crew, Deadline, Key, Question};

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) question: Question,
    /// Only rows whose keys are at most this count.
    pub(crate) limit: Key,
    /// A visit looks for no more rows than this.
    pub(crate) most_hits: usize,
    /// The rest limits a search, which cannot be cut into short parts as an enumeration is. The
    /// [`Monitor`](crate::scores::problem::Monitor) has fields of the same names.
    pub(crate) bytes: usize,
    pub(crate) most_work: f64,
    pub(crate) rival_work: f64,
    pub(crate) deadline: Option<Deadline>,
    pub(crate) crew: Crew,
    /// The share of all the work that this search stands for.
    pub(crate) weight: f64,
}

/// How the parts of a back end are best cut.
#[derive(Clone, Copy)]
pub(crate) struct Grain {
    /// Fewer rows than this take about as long.
    pub(crate) batch: usize,
    /// A part had best start at a multiple of this.
    pub(crate) alignment: usize,
}

impl Task {
    pub(crate) fn new(question: Question, limit: Key) -> Self {
        let (most_work, deadline, crew) = (f64::INFINITY, None, Crew::ALONE);
        Self {
            question,
            limit,
            most_hits: usize::MAX,
            bytes: 0,
            most_work,
            rival_work: 0.0,
            deadline,
            crew,
            weight: 1.0,
        }
    }
}
