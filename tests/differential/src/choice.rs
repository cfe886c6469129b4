//! The seeded choices that a case is made of.

use rand::{RngExt, SeedableRng, rngs::StdRng};

pub struct Choice {
    pub seed: u64,
    rng: StdRng,
}

impl Choice {
    pub fn new(seed: u64) -> Self {
        Self { seed, rng: StdRng::seed_from_u64(seed) }
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.rng.random_range(0..end)
    }

    pub fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == 0
    }

    pub fn of<'a>(&mut self, texts: &[&'a str]) -> &'a str {
        texts[self.below(texts.len())]
    }
}

/// Replaces each `@x` of a template, from the left, by what `part` gives for the letter.
pub fn fill(template: &str, mut part: impl FnMut(char) -> String) -> String {
    let mut pieces = template.split('@');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut letters = piece.chars();
        text += &part(letters.next().expect("a letter follows each @"));
        text += letters.as_str();
    }
    text
}
