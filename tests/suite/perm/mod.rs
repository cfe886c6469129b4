//! One permutation, and its notation.

mod group_texts;
mod notation;
