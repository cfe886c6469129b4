//! The families of rows.

mod circular;
mod contracts;
mod groups;
mod known_answers;
mod partitions_and_samples;
mod perms;
