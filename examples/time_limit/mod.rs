//! The option `--seconds`, which the examples that look for a best order share.

use std::time::Duration;

use perm_runtime::scores::{Formula, Found, Scores};

/// A problem that is too large for an exact answer gets this long, unless the user says otherwise.
const USUAL_TIME: Duration = Duration::from_secs(10);

#[derive(clap::Args, Default)]
#[command(about = None, long_about = None)]
pub struct TimeLimit {
    /// Stop after this long, with the best order so far [default: 10 for a large problem, and else no limit]
    #[arg(long, value_parser = seconds)]
    seconds: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number from 0 up")
}

impl TimeLimit {
    /// The least score, on every core. With no limit a small problem gets the first of its best rows.
    pub fn least<F: Formula + Sync>(
        &self,
        scores: &Scores<F>,
        is_small: bool,
    ) -> Found<F::Score, Vec<usize>> {
        if self.seconds.is_none() && is_small {
            let best = scores.parallel().min();
            return Found { bound: best.as_ref().map(|(score, _)| *score), best, is_proven: true };
        }
        scores.parallel().min_within(self.seconds.unwrap_or(USUAL_TIME))
    }
}

/// How far a score may be from the least, in words.
pub fn gap(score: f64, bound: Option<f64>) -> String {
    match bound {
        Some(bound) if bound >= score => "gap 0%: that is the optimum".into(),
        Some(bound) => format!(
            "gap {:.2}%: nothing is below {bound:.2}",
            100.0 * (score - bound.max(0.0)) / score
        ),
        None => "gap unknown: there was no time for a bound".into(),
    }
}
