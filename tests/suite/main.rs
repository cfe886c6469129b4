//! The library as a user sees it. It is built without optimisation, as a user's tests are.

#[path = "../common/mod.rs"]
mod common;

mod any_size;
mod closures;
mod compiler_page;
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
mod results_aliasing;
mod rings;
mod scores;
mod scores_collections;
mod scores_edges;
mod scores_helpers;
mod scores_items;
mod scores_iterators;
mod scores_limits;
mod scores_listed;
mod scores_meaning;
mod scores_seeded;
mod scores_spaces;
mod scores_states;
mod scores_syntax;
mod search;
mod slices;
