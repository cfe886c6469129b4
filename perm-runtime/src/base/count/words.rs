//! Counts the distinct arrangements of a multiset.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::iter::repeat_n;

use super::natural::{Alphabet, Natural};

impl Alphabet {
    /// From pairs of a count and a number of letters, in any order.
    pub(crate) fn new(classes: impl Iterator<Item = (usize, usize)>, len: usize) -> Self {
        let mut merged = BTreeMap::new();
        for (count, letters) in classes.filter(|&(count, letters)| count.min(letters).min(len) > 0)
        {
            *merged.entry(count.min(len)).or_default() += letters;
        }
        Self { classes: merged.into_iter().collect(), len }
    }

    /// The number of distinct words.
    pub(crate) fn words<N: Natural>(&self) -> N {
        match self.total().cmp(&self.len) {
            core::cmp::Ordering::Less => N::of(0),
            core::cmp::Ordering::Greater => N::short_words(self),
            core::cmp::Ordering::Equal => {
                let counts =
                    self.classes.iter().flat_map(|&(count, letters)| repeat_n(count, letters));
                let mut placed = 0;
                N::product(counts.map(|count| {
                    placed += count;
                    N::binomial(placed, count)
                }))
            }
        }
    }

    fn total(&self) -> usize {
        self.classes.iter().map(|(count, letters)| count * letters).sum()
    }

    /// The count of the commonest letter, the classes without it, and their longest word.
    ///
    /// That letter is mixed in last, for one length only. It keeps long words cheap when they are
    /// mostly that letter, which is the only way for them to be few.
    #[inline]
    fn without_commonest(&self) -> (usize, impl Iterator<Item = (usize, usize)>, usize) {
        let commonest = self.classes.last().map_or(0, |&(count, _)| count);
        let others = self
            .classes
            .iter()
            .map(move |&(count, letters)| (count, letters - usize::from(count == commonest)));
        (
            commonest,
            others.filter(|&(_, letters)| letters > 0),
            self.len.min(self.total() - commonest),
        )
    }

    /// Counts by convolution, which takes no subtraction and so can saturate.
    pub(crate) fn words_by_mixing<N: Natural>(&self) -> N {
        let (commonest, classes, longest) = self.without_commonest();
        // With 260 other letters to place, the words outnumber the ways to choose 260 of 520.
        if longest >= 520 && N::binomial(520, 260).is_boundless() {
            return N::binomial(520, 260);
        }
        let mut others = vec![N::of(1)];
        for (count, letters) in classes {
            let letter = vec![N::of(1); count.min(longest) + 1];
            others = mix(&others, &power(letter, letters, longest), longest);
            // A shorter word always extends to a longer one.
            if let Some(boundless) = others.iter().find(|ways| ways.is_boundless()) {
                return boundless.clone();
            }
        }
        let shortest = self.len - commonest;
        let mut sum = N::of(0);
        let mut places = N::binomial(self.len, shortest);
        for (used, ways) in others.iter().enumerate().skip(shortest) {
            sum = sum.plus(&places.times(ways));
            places = places.scale_by_ratio(self.len - used, used + 1);
        }
        sum
    }
}

/// What an exact count costs, roughly.
#[cfg(feature = "bigint")]
impl Alphabet {
    /// An upper bound on the bits of the count.
    #[inline]
    pub(crate) fn bits(&self) -> usize {
        let letters: usize = self.classes.iter().map(|&(_, letters)| letters).sum();
        let bits = |choices: usize| choices.next_power_of_two().ilog2() as usize;
        let by_rare_letters = self.without_commonest().2 * (bits(letters) + bits(self.len + 1));
        by_rare_letters.min(self.len * bits(letters))
    }

    #[inline]
    pub(crate) fn products_by_mixing(&self) -> u64 {
        let (_, classes, longest) = self.without_commonest();
        let lengths = |total: usize| total.min(longest) as u64 + 1;
        let mut products = lengths(longest);
        let mut mixed = 0;
        for (count, letters) in classes {
            let squarings =
                (1..=letters.ilog2()).map(|bit| lengths(count * (letters >> bit)).pow(2));
            let joining = lengths(mixed) * lengths(count * letters);
            products = products.saturating_add(squarings.sum::<u64>() + joining);
            mixed += count * letters;
        }
        products
    }

    /// Growing words a letter at a time needs the words of each alphabet that lacks some letters.
    #[inline]
    pub(crate) fn products_by_growing(&self) -> u64 {
        let lacking =
            |&(count, letters): &(usize, usize)| letters.min(self.len / (count + 1)) as u64;
        // Each letter left out is a level of recursion.
        if self.classes.iter().map(lacking).sum::<u64>() > 1000 {
            return u64::MAX;
        }
        let steps = (self.len * self.classes.len()) as u64;
        self.classes
            .iter()
            .fold(steps, |products, class| products.saturating_mul(lacking(class) + 1))
    }
}

/// From the words of each length over two disjoint alphabets, those over their union.
fn mix<N: Natural>(a: &[N], b: &[N], longest: usize) -> Vec<N> {
    let mut mixed = vec![N::of(0); (a.len() + b.len() - 1).min(longest + 1)];
    for (i, from_a) in a.iter().enumerate() {
        let mut interleaved = from_a.clone();
        for (j, (sum, from_b)) in mixed[i..].iter_mut().zip(b).enumerate() {
            *sum = sum.plus(&interleaved.times(from_b));
            interleaved = interleaved.scale_by_ratio(i + j + 1, j + 1);
        }
    }
    mixed
}

/// Mixes `copies` of one alphabet, by squaring.
fn power<N: Natural>(alphabet: Vec<N>, copies: usize, longest: usize) -> Vec<N> {
    (0..copies.ilog2()).rev().fold(alphabet.clone(), |half, bit| {
        let doubled = mix(&half, &half, longest);
        if copies >> bit & 1 == 1 { mix(&doubled, &alphabet, longest) } else { doubled }
    })
}
