//! The library as a user sees it. It is built without optimisation, as a user's tests are.

#[path = "../common/mod.rs"]
mod common;

mod any_size;
mod closures;
mod families;
mod family_cases;
mod fused;
mod group_texts;
mod groups;
mod known_values;
mod layers;
mod macros;
mod nested;
mod notation;
mod perms;
mod pool;
mod pool_rows;
mod results;
mod rings;
mod scores;
mod scores_listed;
mod scores_meaning;
mod scores_spaces;
mod search;
mod slices;
