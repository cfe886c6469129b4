//! One segment's rows, with the threads that may work on them.
//!
//! Nothing from here on knows the closure's type, so it is all compiled once, in this crate.

use alloc::vec::Vec;

use crate::scores::backends::{Answer, Scorer};
use crate::scores::choice::Overrides;
use crate::scores::problem::{Crew, Panic, Segment};
use crate::sequence::Window;

/// What is done for one part, with the scorer of the thread that does it.
pub(super) type Job<'a> = &'a (dyn Fn(&dyn Scorer, Window) -> Result<Answer, Panic> + Sync);

/// The segments that a window has rows of, each with those rows.
pub(super) fn windows_of(segments: &[Segment], mut window: Window) -> Vec<(&Segment, Window)> {
    let mut windows = Vec::new();
    for segment in segments {
        let own = Window::whole(segment.rows).skip(window.start).take(window.len);
        window = Window { start: window.start.minus(segment.rows), len: window.len.minus(own.len) };
        if !own.len.is_zero() {
            windows.push((segment, own));
        }
    }
    windows
}

/// Does a job for each part of a wave.
pub(super) type RunWave<'a> = &'a dyn Fn(&[Window], Job<'_>) -> Vec<Result<Answer, Panic>>;

#[derive(Clone, Copy)]
pub(super) struct Inquiry<'a> {
    pub(super) scorer: &'a dyn Scorer,
    /// The rows that are still to be asked.
    pub(super) rest: Window,
    pub(super) overrides: Overrides,
    /// Its size is the number of parts in a wave.
    pub(super) crew: Crew,
    pub(super) run: RunWave<'a>,
}
