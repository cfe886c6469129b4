//! What a row shows, where that is not simply its items.

use std::iter::repeat_n;

use crate::failure::{Failure, Outcome};

#[derive(Clone, PartialEq)]
pub enum Form {
    Plain,
    /// A row holds each item's block, and shows each block's items. Where items have several
    /// copies, the list has the item of each position.
    Blocks(Option<Vec<usize>>),
    /// A row holds how many there are of each of these descending parts, and shows them all.
    Parts(Vec<usize>),
}

impl Form {
    pub fn has_blocks(&self) -> bool {
        matches!(self, Self::Blocks(_))
    }
}

/// The positions of each block.
pub fn blocks_of(row: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut blocks: Vec<Vec<usize>> = Vec::new();
    for (item, block) in row.enumerate() {
        blocks.resize_with(blocks.len().max(block + 1), Vec::new);
        blocks[block].push(item);
    }
    blocks
}

/// The row of `n` items with these blocks, in any order. An error is an item that is not there once.
pub fn row_of_blocks(mut blocks: Vec<Vec<usize>>, n: usize) -> Result<Vec<usize>, usize> {
    blocks.retain(|block| !block.is_empty());
    blocks.sort_by_key(|block| block.iter().min().copied());
    let mut row = vec![None; n];
    for (number, block) in blocks.iter().enumerate() {
        if let Some(&twice) = block.iter().find(|&&item| row[item].replace(number).is_some()) {
            return Err(twice);
        }
    }
    row.iter().enumerate().map(|(item, block)| block.ok_or(item)).collect()
}

pub fn parts_of(row: impl Iterator<Item = usize>, parts: &[usize]) -> impl Iterator<Item = usize> {
    row.zip(parts).flat_map(|(times, &part)| repeat_n(part, times))
}

/// The row that shows as these parts, in any order.
pub fn row_of_parts(shown: &[usize], parts: &[usize]) -> Outcome<Vec<usize>> {
    let mut row = vec![0; parts.len()];
    for part in shown {
        let at = parts.binary_search_by(|other| part.cmp(other));
        row[at.map_err(|_| Failure::Failed(format!("{part} is not one of --parts")))?] += 1;
    }
    Ok(row)
}
