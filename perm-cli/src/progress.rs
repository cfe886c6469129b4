//! Progress and time left, for a long run with a terminal on standard error.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);

pub struct Progress {
    /// `None` if there is nowhere to show a bar.
    started: Option<Instant>,
    total: Option<u64>,
    done: u64,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// A bar would be left among rows that reach the terminal.
    pub fn new(rows: Option<u128>, rows_may_be_shown: bool) -> Self {
        let started = (stderr().is_terminal() && !rows_may_be_shown).then(Instant::now);
        Self { started, total: rows.and_then(|rows| rows.try_into().ok()), done: 0, bar: None }
    }

    pub fn advance(&mut self, rows: usize) {
        self.done = self.done.saturating_add(rows as u64);
        if let Some(bar) = &self.bar {
            bar.set_position(self.done);
        } else if self.started.is_some_and(|started| started.elapsed() > DELAY) {
            let (bar, template) = match self.total {
                Some(total) => (
                    ProgressBar::new(total),
                    "{wide_bar} {percent}% of {human_len} rows, {eta} left",
                ),
                None => {
                    (ProgressBar::no_length(), "{human_pos} rows, of more than can ever be listed")
                }
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = bar
                .with_style(style)
                .with_position(self.done)
                .with_finish(ProgressFinish::AndClear);
            // The rows of the delay would otherwise count as the work of an instant.
            bar.reset_eta();
            self.bar = Some(bar);
        }
    }
}
