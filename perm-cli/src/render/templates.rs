//! Block templates, for items of unequal length.
//!
//! The prefix that a group of rows shares is rendered once and stamped on each of them. Every copy
//! has a fixed size, and the next one overwrites its padding.

use super::room;
use crate::format::Layout;

/// The rows that share one template. In a list of permutations, only their last four items differ.
pub const GROUP: usize = 24;

/// The bytes of a prefix that one copy moves, and the most that any does.
const STAMP: usize = 32;

/// Room for a group. No copy to a `u16` offset can leave it, so none needs a bounds check.
type Page = [u8; PAGE];
const PAGE: usize = (1 << 16) + STAMP;

fn page(buffer: &mut Vec<u8>, at: usize) -> &mut Page {
    room(buffer, at, PAGE).try_into().expect("the room is one page")
}

#[inline(always)]
fn put<const N: usize>(page: &mut Page, at: u16, bytes: &[u8; N]) {
    page[usize::from(at)..][..N].copy_from_slice(bytes);
}

/// The text of each index, padded to `N` bytes.
struct Pieces<const N: usize> {
    bytes: [[u8; N]; 256],
    lens: [u16; 256],
}

impl<const N: usize> Pieces<N> {
    fn new(items: &[Vec<u8>], after: &[u8]) -> Option<Box<Self>> {
        let mut pieces = Box::new(Self { bytes: [[0; N]; 256], lens: [0; 256] });
        for (index, text) in items.iter().map(|item| [item, after].concat()).enumerate() {
            pieces.bytes[index].get_mut(..text.len())?.copy_from_slice(&text);
            pieces.lens[index] = text.len() as u16;
        }
        Some(pieces)
    }

    /// Returns where the text ends.
    #[inline(always)]
    fn put(&self, page: &mut Page, at: u16, index: u8) -> u16 {
        put(page, at, &self.bytes[usize::from(index)]);
        at + self.lens[usize::from(index)]
    }
}

pub struct Templates<const N: usize> {
    /// Each item with what follows it inside a row, and at the end of one.
    inner: Box<Pieces<N>>,
    last: Box<Pieces<N>>,
    /// It always starts with the `open_len` bytes that open a row.
    prefix: Vec<u8>,
    open_len: u16,
}

impl<const N: usize> Templates<N> {
    /// `None` if an item with what follows it is longer than `N`, or a group could outgrow a page.
    pub fn new(layout: &Layout, items: &[Vec<u8>], width: usize) -> Option<Self> {
        u16::try_from(GROUP * (layout.open.len() + width * N) + STAMP).ok()?;
        Some(Self {
            inner: Pieces::new(items, &layout.between)?,
            last: Pieces::new(items, &layout.close)?,
            prefix: layout.open.clone(),
            open_len: layout.open.len() as u16,
        })
    }

    /// Renders consecutive rows at `buffer[start..]`, and returns their length.
    pub fn render(
        &mut self,
        indices: &[u8],
        width: usize,
        buffer: &mut Vec<u8>,
        start: usize,
    ) -> usize {
        let (prefix, mut len) = (page(&mut self.prefix, 0), 0);
        for group in indices.chunks(GROUP * width) {
            // In every family, rows with a common prefix are consecutive.
            let (first, last) = (&group[..width - 1], &group[group.len() - width..]);
            let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
            let prefix_len = first[..shared]
                .iter()
                .fold(self.open_len, |at, &index| self.inner.put(prefix, at, index));
            let stamps = &prefix.as_chunks().0[..usize::from(prefix_len).div_ceil(STAMP)];

            let (rows, out) = (
                Rows { inner: &self.inner, last: &self.last, group, width, prefix_len },
                page(buffer, start + len),
            );
            // Constant numbers of stamps and of items unroll.
            len += usize::from(match (stamps, width - shared) {
                (&[stamp], 4) => rows.render(&[stamp], 4, out),
                (&[stamp], 5) => rows.render(&[stamp], 5, out),
                (&[stamp], tail) => rows.render(&[stamp], tail, out),
                (_, 4) => rows.render(stamps, 4, out),
                (_, tail) => rows.render(stamps, tail, out),
            });
        }
        len
    }
}

struct Rows<'a, const N: usize> {
    inner: &'a Pieces<N>,
    last: &'a Pieces<N>,
    group: &'a [u8],
    width: usize,
    prefix_len: u16,
}

impl<const N: usize> Rows<'_, N> {
    #[inline(always)]
    fn render(&self, stamps: &[[u8; STAMP]], tail: usize, out: &mut Page) -> u16 {
        let mut at = 0;
        for row in self.group.chunks_exact(self.width) {
            for (index, stamp) in stamps.iter().enumerate() {
                put(out, at + (index * STAMP) as u16, stamp);
            }
            at += self.prefix_len;
            let items = &row[self.width - tail..][..tail];
            for &index in &items[..tail - 1] {
                at = self.inner.put(out, at, index);
            }
            at = self.last.put(out, at, items[tail - 1]);
        }
        at
    }
}
