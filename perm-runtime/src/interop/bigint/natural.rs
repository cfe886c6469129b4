//! Exact counts.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::BigUint;

use crate::base::{Natural, Rank, count::Alphabet};

impl Rank for BigUint {
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn minus(&self, other: &Self) -> Self {
        if self > other { self - other } else { Self::ZERO }
    }

    fn div_rem(&self, divisor: usize) -> (Self, usize) {
        let quotient = self / divisor;
        // The remainder fits one digit, so the lowest digits give it.
        let low = |number: &Self| number.iter_u64_digits().next().unwrap_or(0);
        let remainder = low(self).wrapping_sub(low(&quotient).wrapping_mul(divisor as u64));
        (quotient, remainder as usize)
    }

    fn convert<N: Natural>(&self) -> N {
        N::from_digits(&self.to_u64_digits())
    }
}

impl Natural for BigUint {
    fn from_digits(digits: &[u64]) -> Self {
        Self::new(digits.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]).collect())
    }

    fn of(value: usize) -> Self {
        value.into()
    }

    fn is_boundless(&self) -> bool {
        false
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn scale_by_ratio(&self, factor: usize, divisor: usize) -> Self {
        self * factor / divisor
    }

    /// Multiplies numbers of like size, which is far faster than growing one.
    fn product(factors: impl Iterator<Item = Self>) -> Self {
        let mut shrinking = Vec::<Self>::new();
        for mut factor in factors {
            while let Some(smaller) = shrinking.pop_if(|top| top.bits() <= factor.bits()) {
                factor *= smaller;
            }
            shrinking.push(factor);
        }
        shrinking.into_iter().rev().product()
    }

    /// Cancels the primes of k! before multiplying, so that nothing is larger than the answer.
    fn binomial(n: usize, k: usize) -> Self {
        let Some(k) = n.checked_sub(k).map(|rest| rest.min(k)) else { return Self::ZERO };
        let mut factors: Vec<usize> = (0..k).map(|taken| n - taken).collect();
        let mut composite = vec![false; k + 1];
        for prime in 2..=k {
            if composite[prime] {
                continue;
            }
            composite.iter_mut().step_by(prime).for_each(|multiple| *multiple = true);
            let mut owed: usize =
                core::iter::successors(Some(k / prime), |&part| (part > 0).then_some(part / prime))
                    .sum();
            for factor in factors.iter_mut().skip(n % prime).step_by(prime) {
                while owed > 0 && factor.is_multiple_of(prime) {
                    *factor /= prime;
                    owed -= 1;
                }
            }
        }
        <Self as Natural>::product(factors.into_iter().filter(|&factor| factor > 1).map(Self::from))
    }

    fn short_words(alphabet: &Alphabet) -> Self {
        if alphabet.products_by_growing() < alphabet.products_by_mixing() {
            grow_words(&alphabet.classes, alphabet.len, &mut BTreeMap::new())
                .swap_remove(alphabet.len)
        } else {
            alphabet.words_by_mixing()
        }
    }
}

/// The words of each length over some of an alphabet's classes.
type Known = BTreeMap<Vec<(usize, usize)>, Vec<BigUint>>;

/// The words of each length up to `longest`. Any letter may follow a word, unless that holds all
/// copies of it, and then the rest of the word is a word of the other letters.
fn grow_words(classes: &[(usize, usize)], longest: usize, known: &mut Known) -> Vec<BigUint> {
    let mut blocked = vec![BigUint::ZERO; longest];
    for (class, &(count, letters)) in classes.iter().enumerate() {
        if letters == 0 || count >= longest {
            continue;
        }
        let mut others = classes.to_vec();
        others[class].1 -= 1;
        if !known.contains_key(&others) {
            let words = grow_words(&others, longest - count - 1, known);
            known.insert(others.clone(), words);
        }
        let mut places = BigUint::from(letters);
        for (rest, (sum, words)) in blocked[count..].iter_mut().zip(&known[&others]).enumerate() {
            *sum += &places * words;
            places = places * (count + rest + 1) / (rest + 1);
        }
    }
    let letters: usize = classes.iter().map(|&(_, letters)| letters).sum();
    let mut words = vec![BigUint::from(1u8)];
    for (len, blocked) in blocked.into_iter().enumerate() {
        words.push(&words[len] * letters - blocked);
    }
    words
}
