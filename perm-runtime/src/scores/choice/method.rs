//! The ways in which the back ends can share a question.

use alloc::boxed::Box;

use crate::scores::backends::one_by_one::OneByOne;
use crate::scores::backends::{Backend, lanes::Lanes, pruned::PrunedLanes, states::States};
use crate::scores::problem::Refusal;

pub(crate) enum Method {
    /// The closure on each row, for this cause.
    OneByOne(Refusal),
    /// With the cause that there are no states, if those were planned.
    Lanes(Box<Lanes>, Option<Refusal>),
    PrunedLanes(PrunedLanes),
    States(Box<States>),
    /// The states, which give way to another method after about so many nanoseconds.
    Trial {
        states: Box<States>,
        nanoseconds: f64,
        fallback: Fallback,
    },
}

/// What scores every row if a trial fails.
pub(crate) enum Fallback {
    OneByOne(Refusal),
    /// With the length of the prefixes that the states may rule out for them.
    Lanes(Box<Lanes>, Option<usize>),
}

impl Fallback {
    pub(super) fn with(self, states: Box<States>, no_states: Option<Refusal>) -> Method {
        match self {
            Self::OneByOne(refusal) => Method::OneByOne(refusal),
            Self::Lanes(lanes, None) => Method::Lanes(lanes, no_states),
            Self::Lanes(lanes, Some(len)) => {
                Method::PrunedLanes(PrunedLanes { lanes, states, len })
            }
        }
    }
}

impl Method {
    /// The one that comes first.
    pub(crate) fn backend(&self) -> &dyn Backend {
        match self {
            Self::OneByOne(_) => &OneByOne,
            Self::Lanes(lanes, _) => &**lanes,
            Self::PrunedLanes(lanes) => lanes,
            Self::States(states) | Self::Trial { states, .. } => &**states,
        }
    }

    /// The states if they come first, with the estimated nanoseconds that they may take.
    pub(crate) fn leading_states(&self) -> Option<(&States, f64)> {
        match self {
            Self::States(states) => Some((states, f64::INFINITY)),
            Self::Trial { states, nanoseconds, .. } => Some((states, *nanoseconds)),
            Self::OneByOne(_) | Self::Lanes(..) | Self::PrunedLanes(_) => None,
        }
    }

    /// The states, whatever they are for.
    pub(crate) fn states(&self) -> Option<&States> {
        match self {
            Self::States(states)
            | Self::Trial { states, .. }
            | Self::PrunedLanes(PrunedLanes { states, .. }) => Some(states),
            Self::OneByOne(_) | Self::Lanes(..) => None,
        }
    }

    /// What scores every row, if anything is planned for that.
    #[cfg(feature = "std")]
    pub(crate) fn enumerator(&self) -> Option<&dyn Backend> {
        match self {
            Self::States(_) => None,
            Self::Trial { fallback: Fallback::OneByOne(_), .. } => Some(&OneByOne),
            Self::Trial { fallback: Fallback::Lanes(lanes, _), .. } => Some(&**lanes),
            Self::OneByOne(_) | Self::Lanes(..) | Self::PrunedLanes(_) => Some(self.backend()),
        }
    }

    /// Makes a trial give way.
    pub(crate) fn end_trial(&mut self) {
        *self = match core::mem::replace(self, Self::OneByOne(Refusal::new(""))) {
            Self::Trial { states, fallback, .. } => fallback.with(states, None),
            other => other,
        };
    }
}
