//! Any of the library's families behind one object type, so that the commands are written once.

use std::ops::ControlFlow;

use perm_runtime::{Block, Error, Index, prelude::*};
use rand::rngs::Xoshiro256PlusPlus;

use crate::failure::Outcome;

/// The indices of some packed rows.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    Bytes(&'a [u8]),
    Wide(&'a [usize]),
}

/// Takes some consecutive rows, and their number.
pub type Sink<'a> = &'a mut dyn FnMut(Cells<'_>, usize) -> Outcome;

pub trait Listing {
    fn row_len(&self) -> usize;

    fn row_count(&self) -> Option<u128>;

    fn exact_row_count(&self) -> Result<String, Error>;

    fn part(&self, from: u128, take: Option<u128>) -> Box<dyn Listing>;

    fn part_of(&self, index: usize, parts: usize) -> Result<Box<dyn Listing>, Error>;

    fn rank_of(&self, row: &[usize]) -> Result<u128, Error>;

    fn forwards(&self, sink: Sink) -> Outcome;

    /// From the last row to the first, without the last `skip`.
    fn backwards(&self, skip: u64, sink: Sink) -> Outcome;

    /// Draws one row, if there is any.
    fn draw(&self, rng: &mut Xoshiro256PlusPlus, sink: Sink) -> Outcome;
}

pub trait Cell: Index + TryFrom<usize> {
    fn cells(indices: &[Self]) -> Cells<'_>;
}

impl Cell for u8 {
    fn cells(indices: &[u8]) -> Cells<'_> {
        Cells::Bytes(indices)
    }
}

impl Cell for usize {
    fn cells(indices: &[usize]) -> Cells<'_> {
        Cells::Wide(indices)
    }
}

/// The bytes generated at a time, to be handed over in reverse.
const REVERSED_BYTES: usize = 1 << 20;

impl<I: Cell, S> Listing for S
where
    S: Sequence<Element = I, Row = [I], Item = Vec<I>, Block = Block<I>> + 'static,
{
    fn row_len(&self) -> usize {
        self.width()
    }

    fn row_count(&self) -> Option<u128> {
        self.count()
    }

    fn exact_row_count(&self) -> Result<String, Error> {
        Ok(self.try_exact_count()?.to_string())
    }

    fn part(&self, from: u128, take: Option<u128>) -> Box<dyn Listing> {
        let rest = self.range(from..);
        Box::new(take.map(|take| rest.range(..take)).unwrap_or(rest))
    }

    fn part_of(&self, index: usize, parts: usize) -> Result<Box<dyn Listing>, Error> {
        Ok(Box::new(self.try_shard(index, parts)?))
    }

    fn rank_of(&self, row: &[usize]) -> Result<u128, Error> {
        let narrow =
            |(position, &index)| I::try_from(index).map_err(|_| Error::UnknownItem { position });
        self.rank(&row.iter().enumerate().map(narrow).collect::<Result<Vec<_>, _>>()?)
    }

    fn forwards(&self, sink: Sink) -> Outcome {
        let stopped = self.try_for_each_block(|block| {
            sink(I::cells(block.as_flat()), block.len())
                .map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        stopped.break_value().map_or(Ok(()), Err)
    }

    fn backwards(&self, skip: u64, sink: Sink) -> Outcome {
        let (width, mut chunk) = (self.width(), Vec::new());
        let Some(count) = self.count().filter(|_| width > 0) else {
            let skip = skip.try_into().unwrap_or(usize::MAX);
            return self.iter().rev().skip(skip).try_for_each(|row| sink(I::cells(&row), 1));
        };
        let mut end = count.saturating_sub(skip.into());
        while end > 0 {
            let rows = end.min((REVERSED_BYTES / size_of::<I>()).div_ceil(width) as u128);
            chunk.resize(rows as usize * width, I::default());
            self.range(end - rows..end)
                .fill(&mut chunk)
                .expect("the chunk is sized for these rows");
            chunk.reverse();
            chunk.chunks_exact_mut(width).for_each(<[I]>::reverse);
            sink(I::cells(&chunk), rows as usize)?;
            end -= rows;
        }
        Ok(())
    }

    fn draw(&self, rng: &mut Xoshiro256PlusPlus, sink: Sink) -> Outcome {
        self.sample(rng).map_or(Ok(()), |row| sink(I::cells(&row), 1))
    }
}
