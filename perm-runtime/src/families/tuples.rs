//! Mixed-radix tuples (Knuth's Algorithm M).

use alloc::{vec, vec::Vec};

use crate::count::{Natural, Wide};
use crate::rows::family::{Family, check_width};
use crate::rows::runs::{HOT_BYTES, PrefixRuns, Runs, tail_length, template};
use crate::shared::Shared;
use crate::{Error, Index, Rows};

/// The rows whose item `i` is below `radices[i]`, in lexicographic order: the Cartesian product.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Tuples::new(&[2, 2])?.to_vec()?, [[0, 0], [0, 1], [1, 0], [1, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Tuples<I = usize> = Rows<MixedRadix, I>;

impl Tuples {
    /// No radices give one empty row, and a radix of 0 gives none.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Tuples::new(&[36; 5])?.count(), Some(60_466_176));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(radices: &[usize]) -> Result<Self, Error> {
        MixedRadix::new(radices).map(Self::whole)
    }
}

/// A state is a row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MixedRadix {
    pub(crate) radices: Shared<[usize]>,
    largest: usize,
}

impl MixedRadix {
    pub(crate) fn new(radices: &[usize]) -> Result<Self, Error> {
        check_width(radices.len())?;
        Ok(Self::of(radices))
    }

    pub(crate) fn of(radices: &[usize]) -> Self {
        Self { radices: radices.into(), largest: radices.iter().copied().max().unwrap_or(0) }
    }

    /// The prefixes and the tails of the split fold, if `copies` of the tails' template pay.
    pub(super) fn split(&self, rows: usize, copies: usize) -> Option<(Self, Self)> {
        let width = self.width();
        let template_rows = |tail: usize| product(&self.radices[width - tail..]);
        let (prefix, tail) = self
            .radices
            .split_at(width - tail_length(width, rows / copies, HOT_BYTES, template_rows)?);
        Some((Self::of(prefix), Self::of(tail)))
    }

    pub(super) fn check<I: Index>(&self, row: &[I]) -> Result<(), Error> {
        let fault = row.iter().zip(&*self.radices).position(|(item, &radix)| item.get() >= radix);
        fault.map_or(Ok(()), |position| {
            Err(Error::OutOfRange {
                item: row[position].get(),
                position,
                bound: self.radices[position],
            })
        })
    }
}

fn product<N: Natural>(radices: &[usize]) -> N {
    if radices.contains(&0) {
        N::of(0)
    } else {
        N::product(radices.iter().map(|&radix| N::of(radix)))
    }
}

impl Family for MixedRadix {
    fn width(&self) -> usize {
        self.radices.len()
    }

    fn bound(&self) -> usize {
        self.largest
    }

    fn count<N: Natural>(&self) -> N {
        product(&self.radices)
    }

    fn state_at(&self, mut rank: Wide) -> Vec<usize> {
        let mut row = vec![0; self.width()];
        for (digit, &radix) in row.iter_mut().zip(&*self.radices).rev() {
            (rank, *digit) = rank.div_rem(radix);
        }
        row
    }

    fn last_state(&self) -> Vec<usize> {
        self.radices.iter().map(|radix| radix - 1).collect()
    }

    #[inline]
    fn advance(&self, row: &mut [usize]) {
        for (digit, &radix) in row.iter_mut().zip(&*self.radices).rev() {
            *digit += 1;
            if *digit < radix {
                return;
            }
            *digit = 0;
        }
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        for (digit, &radix) in row.iter_mut().zip(&*self.radices).rev() {
            if *digit > 0 {
                return *digit -= 1;
            }
            *digit = radix - 1;
        }
    }

    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error> {
        self.check(row)?;
        let digits = row.iter().zip(&*self.radices);
        Ok(digits.fold(Wide::ZERO, |rank, (digit, &radix)| {
            rank.scale(radix).plus(Wide::of(digit.get()))
        }))
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        self.radices.iter().map(|&radix| rand::RngExt::random_range(rng, 0..radix)).collect()
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<>> {
        let (prefixes, tails) = self.split(rows, 1)?;
        let (prefix, len) =
            (prefixes.width(), tails.count::<Wide>().at_most(usize::MAX) * self.width());
        let templates = || template(prefix, &tails);
        PrefixRuns::new(
            prefixes,
            first[..prefix].to_vec(),
            0..tails.bound(),
            templates,
            move |_| 0..len,
        )
    }

    #[inline]
    fn span(&self, row: &[usize]) -> usize {
        self.radices[row.len() - 1] - 1 - row[row.len() - 1]
    }
}
