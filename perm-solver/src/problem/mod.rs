//! What the search shares with its caller: the rows, the keys, and the limits on the work.

mod crew;
mod instructions;
mod key;
mod random;
mod refusal;
mod space;

mod budget;

mod monitor;

pub use budget::{Budget, Deadline, Stopwatch};
pub use crew::{Chore, Crew};
pub use instructions::InstructionSet;
pub use key::{Direction, Key, Orientation, float_of_key, key_of_float};
pub use monitor::{Monitor, Stopped};
pub use random::{GOLDEN_STEP, Random};
pub use refusal::Refusal;
pub use space::{Space, SpaceKind};
