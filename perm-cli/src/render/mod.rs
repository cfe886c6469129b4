//! Turns rows of indices into output bytes, by the fastest method that the items allow.

mod templates;

use perm_runtime::select_bytes;

use crate::failure::Outcome;
use crate::form::{self, Form};
use crate::{format::Layout, listing::Cells};
use templates::{GROUP, Templates, room};

/// Rendered bytes are handed on in pieces of about this size, which stay in cache.
const PIECE: usize = 64 << 10;

/// The bytes that one copy of a word moves. The next overwrites what is too much.
const WORD: usize = 16;

/// The longest item that a template holds.
const LONGEST: usize = 32;

pub struct Renderer<'a> {
    layout: Layout<'a>,
    bound: usize,
    /// That of the latest byte rows, which `method` is made for.
    width: usize,
    method: Method,
    /// It only grows, so that the fast methods can write past `filled` without clearing first.
    buffer: Vec<u8>,
    filled: usize,
}

enum Method {
    /// Each item is one byte, with nothing else in a row: one shuffle.
    Packed {
        table: Vec<u8>,
    },
    /// Each item is one byte, followed by one byte: a shuffle, then an interleave with `marks`.
    Interleaved {
        table: Vec<u8>,
        marks: Vec<u8>,
        items: Vec<u8>,
    },
    /// Each item is one byte, and one byte ends a short row: a shuffle, then one copy a row.
    Words {
        table: Vec<u8>,
        close: u8,
        items: Vec<u8>,
    },
    Short(Templates<8>),
    Medium(Templates<16>),
    Long(Templates<LONGEST>),
    ItemByItem,
}

impl<'a> Renderer<'a> {
    /// For rows of indices below `bound`.
    pub fn new(layout: Layout<'a>, bound: usize) -> Self {
        let buffer = layout.header.clone();
        Self { layout, bound, width: 0, method: Method::ItemByItem, filled: buffer.len(), buffer }
    }

    /// Renders consecutive rows, and hands each full piece to `write`.
    pub fn push(
        &mut self,
        cells: Cells<'_>,
        rows: usize,
        write: &mut dyn FnMut(&[u8]) -> Outcome,
    ) -> Outcome {
        if let Cells::Bytes(indices) = cells
            && indices.len() != rows * self.width
        {
            self.width = indices.len() / rows;
            self.method = Method::new(&self.layout, self.width, self.bound);
        }
        match cells {
            Cells::Wide(indices) => self.item_by_item(indices, rows, write),
            Cells::Bytes(indices) if matches!(self.method, Method::ItemByItem) => {
                self.item_by_item(indices, rows, write)
            }
            Cells::Bytes(indices) => indices.chunks(batch(self.width)).try_for_each(|indices| {
                self.filled +=
                    self.method.render(indices, self.width, &mut self.buffer, self.filled);
                self.flush(PIECE, write)
            }),
        }
    }

    /// Hands on what is rendered, if that is at least `least` bytes.
    pub fn flush(&mut self, least: usize, write: &mut dyn FnMut(&[u8]) -> Outcome) -> Outcome {
        if self.filled < least {
            Ok(())
        } else {
            write(&self.buffer[..std::mem::take(&mut self.filled)])
        }
    }

    fn item_by_item<I: Copy + Into<usize>>(
        &mut self,
        indices: &[I],
        rows: usize,
        write: &mut dyn FnMut(&[u8]) -> Outcome,
    ) -> Outcome {
        let Self { layout, buffer, .. } = self;
        let width = indices.len() / rows;
        buffer.truncate(self.filled);
        for row in 0..rows {
            let row = indices[row * width..][..width].iter().map(|&index| index.into());
            buffer.extend(&layout.open);
            match layout.form {
                Form::Plain => push_items(layout, row, buffer, write)?,
                Form::Parts(parts) => {
                    push_items(layout, form::parts_of(row, parts), buffer, write)?
                }
                Form::Blocks(items) => {
                    let item = |at: usize| items.as_ref().map_or(at, |items| items[at]);
                    for (number, block) in form::blocks_of(row).into_iter().enumerate() {
                        buffer.extend(if number > 0 { &layout.bar[..] } else { &[] });
                        push_items(layout, block.into_iter().map(item), buffer, write)?;
                    }
                }
            }
            buffer.extend(&layout.close);
        }
        self.filled = buffer.len();
        self.flush(PIECE, write)
    }
}

#[inline]
fn push_items(
    layout: &Layout,
    items: impl Iterator<Item = usize>,
    buffer: &mut Vec<u8>,
    write: &mut dyn FnMut(&[u8]) -> Outcome,
) -> Outcome {
    for (column, index) in items.enumerate() {
        if column > 0 {
            buffer.extend(&layout.between);
        }
        layout.push_item(index, buffer);
        if buffer.len() >= PIECE {
            write(buffer)?;
            buffer.clear();
        }
    }
    Ok(())
}

/// The indices rendered at a time: whole groups, of about 8 KB.
fn batch(width: usize) -> usize {
    (8192 / (GROUP * width)).max(1) * GROUP * width
}

impl Method {
    fn new(layout: &Layout, width: usize, bound: usize) -> Self {
        if *layout.form != Form::Plain || bound > 256 || !(1..=1024).contains(&width) {
            return Self::ItemByItem;
        }
        let spell = |index| {
            let mut item = Vec::new();
            layout.push_item(index, &mut item);
            (item.len() <= LONGEST).then_some(item)
        };
        let Some(items) = (0..bound).map(spell).collect::<Option<Vec<Vec<u8>>>>() else {
            return Self::ItemByItem;
        };
        if layout.open.is_empty() && items.iter().all(|item| item.len() == 1) {
            let table = items.concat();
            match (&layout.between[..], &layout.close[..]) {
                ([], []) => return Self::Packed { table },
                ([], &[close]) if width < WORD => {
                    return Self::Words { table, close, items: vec![0; batch(width) + WORD] };
                }
                (&[between], &[close]) => {
                    let marks = [vec![between; width - 1], vec![close]]
                        .concat()
                        .repeat(batch(width) / width);
                    return Self::Interleaved { table, items: vec![0; marks.len()], marks };
                }
                _ => {}
            }
        }
        let short = Templates::new(layout, &items, width).map(Self::Short);
        let medium = || Templates::new(layout, &items, width).map(Self::Medium);
        let long = || Templates::new(layout, &items, width).map(Self::Long);
        short.or_else(medium).or_else(long).unwrap_or(Self::ItemByItem)
    }

    /// Renders one batch at `buffer[at..]`, and returns its length.
    fn render(&mut self, indices: &[u8], width: usize, buffer: &mut Vec<u8>, at: usize) -> usize {
        const IN_RANGE: &str = "the family's indices are below its bound";
        let len = indices.len();
        match self {
            Self::Packed { table } => {
                select_bytes(table, indices, room(buffer, at, len)).expect(IN_RANGE);
                len
            }
            Self::Interleaved { table, marks, items } => {
                select_bytes(table, indices, &mut items[..len]).expect(IN_RANGE);
                let pairs = room(buffer, at, 2 * len).as_chunks_mut().0.iter_mut();
                pairs
                    .zip(items.iter().zip(marks))
                    .for_each(|(pair, (&item, &mut mark))| *pair = [item, mark]);
                2 * len
            }
            Self::Words { table, close, items } => {
                select_bytes(table, indices, &mut items[..len]).expect(IN_RANGE);
                let rows = len / width;
                let items = &items[..];
                let close = *close;
                let out = room(buffer, at, len + rows + WORD);
                for row in 0..rows {
                    let word = &mut out[row * (width + 1)..][..WORD];
                    word.copy_from_slice(&items[row * width..][..WORD]);
                    word[width % WORD] = close;
                }
                len + rows
            }
            Self::Short(templates) => templates.render(indices, width, buffer, at),
            Self::Medium(templates) => templates.render(indices, width, buffer, at),
            Self::Long(templates) => templates.render(indices, width, buffer, at),
            Self::ItemByItem => unreachable!("it does not render by batches"),
        }
    }
}
