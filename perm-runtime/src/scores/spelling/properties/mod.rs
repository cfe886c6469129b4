//! Each rewrite and each analysis, against every row of small spaces.

mod writer;

mod analyses;
mod rewrites;
