//! Block templates, for items of unequal length.
//!
//! The prefix that a group of rows shares is rendered once and stamped on each of them. Every copy
//! has a fixed size, and the next one overwrites its padding.

use crate::format::Layout;

/// The rows that share one template. In a list of permutations, only their last four items differ.
pub const GROUP: usize = 24;

/// The bytes of a prefix that one copy moves.
const STAMP: usize = 16;
/// The most bytes that any copy moves.
const SLACK: usize = 32;

/// Room for a group. No copy to a `u16` offset can leave it, so none needs a bounds check.
type Page = [u8; PAGE];
const PAGE: usize = (1 << 16) + SLACK;

pub fn room(buffer: &mut Vec<u8>, at: usize, len: usize) -> &mut [u8] {
    buffer.resize(buffer.len().max(at + len), 0);
    &mut buffer[at..at + len]
}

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

/// Text with what follows it inside a row, and at the end of one.
struct Spellings<const N: usize> {
    inner: Box<Pieces<N>>,
    last: Box<Pieces<N>>,
}

impl<const N: usize> Spellings<N> {
    fn new(layout: &Layout, texts: &[Vec<u8>]) -> Option<Self> {
        Some(Self {
            inner: Pieces::new(texts, &layout.between)?,
            last: Pieces::new(texts, &layout.close)?,
        })
    }
}

pub struct Templates<const N: usize> {
    singles: Spellings<N>,
    /// For up to 16 short items, each two at index `16 * first + second`, to halve the stores.
    pairs: Option<Spellings<N>>,
    /// It always starts with the `open_len` bytes that open a row.
    prefix: Vec<u8>,
    open_len: u16,
}

impl<const N: usize> Templates<N> {
    /// `None` if an item with what follows it is longer than `N`, or a group could outgrow a page.
    pub fn new(layout: &Layout, items: &[Vec<u8>], width: usize) -> Option<Self> {
        u16::try_from(GROUP * (layout.open.len() + width * N) + SLACK).ok()?;
        let item = |index: usize| items.get(index).map_or(&[][..], Vec::as_slice);
        let pairs: Vec<_> = (0..256)
            .map(|pair| [item(pair / 16), &layout.between, item(pair % 16)].concat())
            .collect();
        Some(Self {
            singles: Spellings::new(layout, items)?,
            pairs: Spellings::new(layout, &pairs).filter(|_| items.len() <= 16),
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
        let prefix = page(&mut self.prefix, 0);
        let mut len = 0;
        for group in indices.chunks(GROUP * width) {
            // In every family, rows with a common prefix are consecutive.
            let first = &group[..width - 1];
            let last = &group[group.len() - width..];
            let shared = first.iter().zip(last).take_while(|(a, b)| a == b).count();
            let put = |at, &index| self.singles.inner.put(prefix, at, index);
            let prefix_len = first[..shared].iter().fold(self.open_len, put);
            let stamps = &prefix.as_chunks().0[..usize::from(prefix_len).div_ceil(STAMP)];

            let rows = Rows { singles: &self.singles, group, width, prefix_len };
            let pairs = self.pairs.as_ref();
            let out = page(buffer, start + len);
            // Constant numbers of stamps and of items unroll.
            len += usize::from(match (stamps, width - shared, pairs) {
                (&[stamp], 4, Some(_)) => rows.render(&[stamp], 4, pairs, out),
                (&[stamp], 5, Some(_)) => rows.render(&[stamp], 5, pairs, out),
                (&[a, b], 4, Some(_)) => rows.render(&[a, b], 4, pairs, out),
                (_, 4, None) => rows.render(stamps, 4, None, out),
                (_, tail, _) => rows.render(stamps, tail, pairs, out),
            });
        }
        len
    }
}

struct Rows<'a, const N: usize> {
    singles: &'a Spellings<N>,
    group: &'a [u8],
    width: usize,
    prefix_len: u16,
}

impl<const N: usize> Rows<'_, N> {
    #[inline(always)]
    fn render(
        &self,
        stamps: &[[u8; STAMP]],
        tail: usize,
        pairs: Option<&Spellings<N>>,
        out: &mut Page,
    ) -> u16 {
        let mut at = 0;
        for row in self.group.chunks_exact(self.width) {
            for (index, stamp) in stamps.iter().enumerate() {
                put(out, at + (index * STAMP) as u16, stamp);
            }
            at += self.prefix_len;
            let items = &row[self.width - tail..][..tail];
            if let (Some(pairs), (odd, [inner @ .., last])) = (pairs, items.as_rchunks()) {
                let index = |&[first, second]: &[u8; 2]| 16 * first + second;
                for &item in odd {
                    at = self.singles.inner.put(out, at, item);
                }
                for pair in inner {
                    at = pairs.inner.put(out, at, index(pair));
                }
                at = pairs.last.put(out, at, index(last));
            } else {
                for &item in &items[..tail - 1] {
                    at = self.singles.inner.put(out, at, item);
                }
                at = self.singles.last.put(out, at, items[tail - 1]);
            }
        }
        at
    }
}
