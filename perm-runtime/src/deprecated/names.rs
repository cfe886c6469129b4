//! Earlier names of today's types.

use crate::sequence::rows::sequential::{Sequential, SequentialIter};

/// The earlier name of [`Sequential`].
#[deprecated(note = "write `Sequential`")]
pub type Unranked<F> = Sequential<F>;

/// The earlier name of [`SequentialIter`].
#[deprecated(note = "write `SequentialIter`")]
pub type UnrankedIter<F> = SequentialIter<F>;
