//! Counts the distinct arrangements of a multiset.

use alloc::{vec, vec::Vec};

use super::Natural;

/// The distinct words of length `len` in which each letter occurs at most as often as its count.
pub(crate) fn words<N: Natural>(counts: impl Iterator<Item = usize>, len: usize) -> N {
    let mut counts: Vec<usize> =
        counts.map(|count| count.min(len)).filter(|&count| count > 0).collect();
    let total: usize = counts.iter().sum();
    if total < len {
        return N::of(0);
    }
    if total == len {
        return multinomial(counts);
    }
    // The commonest letter is mixed in last, for one length only. That keeps long words cheap
    // when they are mostly that letter, which is the only way for them to be few.
    counts.sort_unstable();
    let commonest = counts.pop().unwrap_or(0);
    let longest = len.min(total - commonest);
    // With 260 other letters to place, the words outnumber the ways to choose 260 of 520.
    if longest >= 520 && N::binomial(520, 260).is_boundless() {
        return N::binomial(520, 260);
    }
    let mut others = vec![N::of(1)];
    for class in counts.chunk_by(|a, b| a == b) {
        let letter = vec![N::of(1); class[0].min(longest) + 1];
        others = mix(&others, &power(letter, class.len(), longest), longest);
        // A shorter word always extends to a longer one.
        if let Some(boundless) = others.iter().find(|ways| ways.is_boundless()) {
            return boundless.clone();
        }
    }
    let shortest = len - commonest;
    let (mut sum, mut places) = (N::of(0), N::binomial(len, shortest));
    for (used, ways) in others.iter().enumerate().skip(shortest) {
        sum = sum.plus(&places.times(ways));
        places = places.scale_by_ratio(len - used, used + 1);
    }
    sum
}

fn multinomial<N: Natural>(counts: Vec<usize>) -> N {
    let mut placed = 0;
    N::product(counts.into_iter().map(|count| {
        placed += count;
        N::binomial(placed, count)
    }))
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
