//! What the search shares with its caller: the rows, the keys, and the limits on the work.

mod crew;
mod key;
mod multiplicity;
mod random;
mod refusal;
mod space;

mod budget;

pub use budget::{Budget, Deadline, Stopwatch};
pub use crew::{Chore, Crew};
pub use key::{Direction, Key, Orientation, float_of_key, key_of_float};
pub use multiplicity::Multiplicity;
pub use random::{GOLDEN_STEP, Random};
pub use refusal::Refusal;
pub use space::{Space, SpaceKind};
