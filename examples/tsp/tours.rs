//! The length of each round trip.

use perm_runtime::prelude::*;
use perm_runtime::scores::{Formula, Found, Scores};

/// Up to so many cities are searched to the end, unless the user sets a time.
pub const FEW_CITIES: usize = 35;

/// The orders of more cities have no ranks to cut them by.
const MOST_SHARDED: usize = 58;

/// A round trip.
#[derive(Debug)]
pub struct Tour {
    pub length: f64,
    /// It starts at the last city, and goes back there.
    pub route: Vec<usize>,
}

impl Tour {
    /// The best that was found among so many cities, unless there was none.
    pub fn of(found: Found<f64, Vec<usize>>, cities: usize) -> Option<Self> {
        let (length, order) = found.best?;
        Some(Self { length, route: [&[cities - 1], &order[..], &[cities - 1]].concat() })
    }
}

impl std::fmt::Display for Tour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "length {}: {:?}", self.length, self.route)
    }
}

/// The lengths in one of some shards of the orders of all cities but the last, where every tour starts.
pub fn lengths(
    distance: &[Vec<f64>],
    index: usize,
    parts: usize,
) -> Result<Scores<impl Formula<Score = f64> + Sync>, String> {
    let home = distance.len() - 1;
    let all = scores!(home, move |order| {
        let (mut at, mut length) = (home, 0.0);
        for &city in order {
            length += distance[at][city];
            at = city;
        }
        length + distance[at][home]
    });
    match parts {
        _ if index >= parts => {
            Err(format!("there is no shard {index} of {parts}: they count from 0"))
        }
        1 => Ok(all),
        _ if distance.len() > MOST_SHARDED => {
            Err(format!("shards are for up to {MOST_SHARDED} cities"))
        }
        _ => Ok(all.shard(index, parts)),
    }
}
