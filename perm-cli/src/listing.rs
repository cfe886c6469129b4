//! Any of the library's families behind one object type, so that the commands are written once.

use std::ops::{ControlFlow, Range};
use std::{iter::from_fn, mem::take};

use perm_runtime::{BigUint, Error, Rows, family::Family, prelude::*};
use rand::rngs::Xoshiro256PlusPlus;

use crate::failure::{Failure, Outcome};

/// The indices of some packed rows of one length.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    Bytes(&'a [u8]),
    Wide(&'a [usize]),
}

/// Takes some consecutive rows, and their number.
pub type Sink<'a> = &'a mut dyn FnMut(Cells<'_>, usize) -> Outcome;

pub type Owned = Box<dyn Iterator<Item = Vec<usize>>>;

/// Rows to be listed.
pub trait Listing {
    fn row_count(&self) -> Option<u128>;

    fn part(&self, from: u128, take: Option<u128>) -> Box<dyn Listing>;

    fn part_of(&self, index: usize, parts: usize) -> Result<Box<dyn Listing>, Error>;

    /// On byte rows if they fit.
    fn forwards(&self, sink: Sink) -> Outcome;

    fn reversed(&self) -> Owned;
}

/// A whole family.
pub enum Whole {
    Ranked(Box<dyn Ranked>),
    Sequential(Box<dyn Stream>),
}

/// One that can only be counted, and listed from its start.
pub trait Stream {
    fn exact_row_count(&self) -> Result<BigUint, Error>;

    fn row_count(&self) -> Option<u128>;

    /// Lists the first `count` rows.
    fn forwards(&self, count: u128, sink: Sink) -> Outcome;
}

/// The items that a sink gets at a time from such a family.
const STREAMED_CELLS: usize = 1 << 13;

macro_rules! streams {
    ($($family:ty),*) => {$(
        impl Stream for $family {
            fn exact_row_count(&self) -> Result<BigUint, Error> {
                self.try_exact_count()
            }

            fn row_count(&self) -> Option<u128> {
                self.count()
            }

            fn forwards(&self, count: u128, sink: Sink) -> Outcome {
                stream(count, sink, &mut |visit| self.for_each(visit))
            }
        }
    )*};
}
streams!(Necklaces, Bracelets, MultisetDerangements, MultisetPartitions);

/// One after another.
impl<S: Stream> Stream for Vec<S> {
    fn exact_row_count(&self) -> Result<BigUint, Error> {
        self.iter().map(S::exact_row_count).sum()
    }

    fn row_count(&self) -> Option<u128> {
        self.iter().try_fold(0u128, |sum, rows| sum.checked_add(rows.row_count()?))
    }

    fn forwards(&self, mut count: u128, sink: Sink) -> Outcome {
        for rows in self {
            rows.forwards(count, sink)?;
            count = count.saturating_sub(rows.row_count().unwrap_or(u128::MAX));
        }
        Ok(())
    }
}

/// It stops with a failure, or with none once it has enough.
type Visit<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<Outcome>;

fn stream(count: u128, sink: Sink, each: &mut dyn FnMut(Visit) -> ControlFlow<Outcome>) -> Outcome {
    if count == 0 {
        return Ok(());
    }
    let mut seen = 0;
    let mut bytes = Vec::new();
    let mut rows = 0;
    let stopped = each(&mut |row| {
        let sent = match () {
            () if row.iter().any(|&item| item > 255) => sink(Cells::Wide(row), 1),
            () => {
                bytes.extend(row.iter().map(|&item| item as u8));
                rows += 1;
                if bytes.len() < STREAMED_CELLS {
                    Ok(())
                } else {
                    sink(Cells::Bytes(&take(&mut bytes)), take(&mut rows))
                }
            }
        };
        seen += 1;
        if sent.is_err() || seen >= count {
            ControlFlow::Break(sent)
        } else {
            ControlFlow::Continue(())
        }
    });
    stopped.break_value().unwrap_or(Ok(()))?;
    if rows > 0 { sink(Cells::Bytes(&bytes), rows) } else { Ok(()) }
}

pub trait Ranked: Listing {
    fn exact_row_count(&self) -> Result<BigUint, Error>;

    fn span(&self, ranks: Range<BigUint>) -> Box<dyn Listing>;

    fn row_at(&self, rank: &BigUint) -> Option<Vec<usize>>;

    fn rank_of(&self, row: &[usize]) -> Result<BigUint, Error>;

    fn draws(&self, rng: Xoshiro256PlusPlus, repeats: bool) -> Owned;
}

impl<F: Family + 'static> Listing for Rows<F> {
    fn row_count(&self) -> Option<u128> {
        self.count()
    }

    fn part(&self, from: u128, take: Option<u128>) -> Box<dyn Listing> {
        let rest = self.range(from..);
        Box::new(take.map(|take| rest.range(..take)).unwrap_or(rest))
    }

    fn part_of(&self, index: usize, parts: usize) -> Result<Box<dyn Listing>, Error> {
        Ok(Box::new(self.try_shard(index, parts)?))
    }

    fn forwards(&self, sink: Sink) -> Outcome {
        match self.clone().with_index::<u8>() {
            Ok(bytes) => {
                bytes.try_for_each_block(|block| sink(Cells::Bytes(block.as_flat()), block.len()))
            }
            Err(_) => {
                self.try_for_each_block(|block| sink(Cells::Wide(block.as_flat()), block.len()))
            }
        }
    }

    fn reversed(&self) -> Owned {
        let mut rows = self.iter();
        Box::new(from_fn(move || rows.next_back()))
    }
}

impl<F: Family + 'static> Ranked for Rows<F> {
    fn exact_row_count(&self) -> Result<BigUint, Error> {
        self.try_exact_count()
    }

    fn span(&self, ranks: Range<BigUint>) -> Box<dyn Listing> {
        Box::new(self.range_big(ranks))
    }

    fn row_at(&self, rank: &BigUint) -> Option<Vec<usize>> {
        self.get_big(rank)
    }

    fn rank_of(&self, row: &[usize]) -> Result<BigUint, Error> {
        self.rank_big(row)
    }

    fn draws(&self, mut rng: Xoshiro256PlusPlus, repeats: bool) -> Owned {
        let rows = self.clone();
        if repeats {
            Box::new(from_fn(move || rows.sample(&mut rng)))
        } else {
            Box::new(rows.shuffled(rng))
        }
    }
}

/// Checks that `rank` is at most the count less `spare`.
pub fn check_rank(rows: &dyn Ranked, rank: &BigUint, spare: u8) -> Outcome {
    let count = match rows.row_count() {
        Some(count) => count.into(),
        None if rank.bits() <= 128 => return Ok(()),
        None => rows.exact_row_count().map_err(Failure::usage)?,
    };
    // To print millions of digits would take longer than all else.
    let shown = |number: &BigUint| match number.bits() {
        ..=512 => number.to_string(),
        bits => format!("about 10^{:.0}", bits as f64 * std::f64::consts::LOG10_2),
    };
    let outside = || {
        let rows = if count == 1u8.into() {
            "is 1 row".into()
        } else {
            format!("are {} rows", shown(&count))
        };
        Failure::Failed(format!(
            "rank {} is out of range: there {rows}, and ranks count from 0",
            shown(rank)
        ))
    };
    (rank + spare <= count).then_some(()).ok_or_else(outside)
}

/// The indices generated at a time, to be handed over in reverse.
const REVERSED_CELLS: usize = 1 << 19;

/// From the last row to the first. No row is longer than `width`.
pub fn backwards(rows: &dyn Listing, width: usize, sink: Sink) -> Outcome {
    let Some(mut end) = rows.row_count() else {
        return rows.reversed().try_for_each(|row| sink(Cells::Wide(&row), 1));
    };
    while end > 0 {
        let start = end.saturating_sub(REVERSED_CELLS.div_ceil(width.max(1)) as u128);
        let mut bytes = Vec::new();
        let mut wide = Vec::new();
        rows.part(start, Some(end - start)).forwards(&mut |cells, rows| {
            match cells {
                Cells::Bytes(cells) => bytes.push((turned(cells, rows), rows)),
                Cells::Wide(cells) => wide.push((turned(cells, rows), rows)),
            }
            Ok(())
        })?;
        bytes.iter().rev().try_for_each(|(cells, rows)| sink(Cells::Bytes(cells), *rows))?;
        wide.iter().rev().try_for_each(|(cells, rows)| sink(Cells::Wide(cells), *rows))?;
        end = start;
    }
    Ok(())
}

/// The same rows in the opposite order.
fn turned<I: Copy>(cells: &[I], rows: usize) -> Vec<I> {
    let mut turned = Vec::with_capacity(cells.len());
    cells.rchunks((cells.len() / rows).max(1)).for_each(|row| turned.extend_from_slice(row));
    turned
}
