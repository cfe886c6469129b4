//! Cycle structure.

use core::iter;

use super::Perm;
use crate::base::{Error, raw::shuffle::Confirmed, simd::lane::Lane};

impl<const K: usize> Perm<K> {
    /// Swaps two points. If they are equal, that is the identity.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] unless both are below `K`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::transposition(0, 2), Ok(perm!(2, 1, 0)));
    /// ```
    pub const fn transposition(a: u8, b: u8) -> Result<Self, Error> {
        if a == b { Self::cycle(&[a]) } else { Self::cycle(&[a, b]) }
    }

    /// Sends each of `points` to the next, and the last to the first.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] or [`Error::Repeated`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::cycle(&[0, 1, 3]), Ok(perm!(1, 3, 2, 0)));
    /// ```
    pub const fn cycle(points: &[u8]) -> Result<Self, Error> {
        Self::from_cycles(&[points])
    }

    /// The product of disjoint cycles.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], or [`Error::Repeated`] also where cycles overlap. Positions count
    /// through all the cycles.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::from_cycles(&[&[0, 1], &[2, 3]]), Ok(perm!(1, 0, 3, 2)));
    /// ```
    pub const fn from_cycles(mut cycles: &[&[u8]]) -> Result<Self, Error> {
        let mut images = Self::IDENTITY.0;
        let mut seen = [false; K];
        let mut position = 0;
        while let [cycle, rest @ ..] = cycles {
            let mut at = 0;
            while at < cycle.len() {
                let item = cycle[at] as usize;
                if item >= K {
                    return Err(Error::OutOfRange { item, position, bound: K });
                }
                if seen[item] {
                    return Err(Error::Repeated { item, position });
                }
                seen[item] = true;
                images[item] = cycle[(at + 1) % cycle.len()];
                at += 1;
                position += 1;
            }
            cycles = rest;
        }
        Ok(Self(images))
    }

    /// The cycles of two points or more, each from its least point, in the order of those.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let cycles: Vec<Vec<u8>> = perm!(4, 1, 3, 2, 0).cycles().map(Iterator::collect).collect();
    /// assert_eq!(cycles, [[0, 4], [2, 3]]);
    /// ```
    pub fn cycles(self) -> impl Iterator<Item = impl Iterator<Item = u8> + Clone> + Clone {
        let lengths = self.cycle_lengths();
        (0..K).filter(move |&least| lengths[least] > 1).map(move |least| {
            let orbit =
                iter::successors(Some(least as u8), move |&point| Some(self.0[usize::from(point)]));
            orbit.take(lengths[least].into())
        })
    }

    /// The points that it does not move, in ascending order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(perm!(0, 2, 1, 3).fixed_points().eq([0, 3]));
    /// ```
    pub fn fixed_points(self) -> impl DoubleEndedIterator<Item = u8> + Clone {
        (0..K).filter(move |&point| usize::from(self.0[point]) == point).map(|point| point as u8)
    }

    /// The number of cycles, fixed points included. Up to `K = 16` it takes six shuffles.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(4, 1, 3, 2, 0).cycle_count(), 3);
    /// ```
    #[inline(always)]
    #[must_use]
    pub fn cycle_count(self) -> usize {
        if const { K > 16 } {
            return self.cycle_lengths().iter().filter(|&&length| length > 0).count();
        }
        // Each round doubles the stretch of its cycle over which a point knows the least point.
        let points = Lane::load(&Perm::<16>::IDENTITY.0);
        let mut jump = Lane::load(&self.0);
        let mut least = points.min(jump);
        let backend = Confirmed::so_far();
        for _ in 0..3 {
            jump = jump.shuffle_on(backend, jump);
            least = least.min(least.shuffle_on(backend, jump));
        }
        // The padding jumps to point 0, so it leads no cycle.
        least.count_equal(backend, points) - usize::from(K == 0)
    }

    /// The lengths of all cycles, longest first, padded with zeros. Conjugates have the same.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!(4, 1, 3, 2, 0).cycle_type(), [2, 2, 1, 0, 0]);
    /// ```
    #[must_use]
    pub const fn cycle_type(self) -> [u16; K] {
        let mut lengths = self.cycle_lengths();
        let mut sorted = 1;
        while sorted < K {
            let mut at = sorted;
            while at > 0 && lengths[at - 1] < lengths[at] {
                lengths.swap(at - 1, at);
                at -= 1;
            }
            sorted += 1;
        }
        lengths
    }

    /// The least positive power that is the identity. It always fits.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perm!((0 1)(2 3 4)).order(), 6);
    /// ```
    #[must_use]
    pub const fn order(self) -> u64 {
        let lengths = self.cycle_lengths();
        let mut order = 1;
        let mut point = 0;
        while point < K {
            let mut divisor = order;
            let mut remainder = lengths[point] as u64;
            while remainder > 0 {
                (divisor, remainder) = (remainder, divisor % remainder);
            }
            if lengths[point] > 0 {
                order *= lengths[point] as u64 / divisor;
            }
            point += 1;
        }
        order
    }

    /// A power, negative or not, in O(K) for any exponent.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let p = perm!(1, 2, 3, 0);
    /// assert_eq!(p.pow(2), p * p);
    /// assert_eq!(p.pow(-1), p.inverse());
    /// ```
    #[must_use]
    pub const fn pow(self, exponent: i64) -> Self {
        let lengths = self.cycle_lengths();
        let mut images = [0; K];
        let mut least = 0;
        while least < K {
            let mut left = lengths[least];
            let mut ahead = if left == 0 { 0 } else { exponent.rem_euclid(left as i64) };
            let mut point = least;
            let mut image = least as u8;
            while ahead > 0 {
                image = self.0[image as usize];
                ahead -= 1;
            }
            while left > 0 {
                images[point] = image;
                point = self.0[point] as usize;
                image = self.0[image as usize];
                left -= 1;
            }
            least += 1;
        }
        Self(images)
    }

    /// Each cycle's length at its least point, and 0 at its others.
    const fn cycle_lengths(self) -> [u16; K] {
        let mut lengths = [0; K];
        let mut seen = [false; K];
        let mut least = 0;
        while least < K {
            let mut point = least;
            while !seen[point] {
                seen[point] = true;
                lengths[least] += 1;
                point = self.0[point] as usize;
            }
            least += 1;
        }
        lengths
    }
}
