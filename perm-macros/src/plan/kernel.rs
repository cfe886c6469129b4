//! Decides a kernel's tables, split points and unrolling, as plain data.

/// The largest k that one 16-byte shuffle composes.
pub const MAX_KERNEL_K: usize = 16;

/// The vector widths in bytes, in the order that the runtime expects.
const WIDTHS: [usize; 3] = [16, 32, 64];

/// Padding around the base block, so that a vector can be loaded across either end.
const PADDING: usize = 64;

/// The most vectors in an unrolled block. More would cost build time and instruction cache, and
/// the step between blocks is already hidden behind the stores.
const MAX_VECTORS: usize = 72;

pub struct Kernel {
    pub k: usize,
    /// The rows between two moves of each level.
    pub radices: Vec<u64>,
    /// Sixteen slots of 16 bytes for each outer level.
    pub moves: Vec<u8>,
    /// Eight copies of the deepest split's base block, padded with 0xff. A shallower one is a
    /// prefix of it. A block may start at any multiple of 8 bytes, and one copy lines up with each.
    pub base: Vec<u8>,
    pub splits: [Split; 3],
}

/// Where the fold is cut for one vector width.
#[derive(Debug, PartialEq)]
pub struct Split {
    pub width: usize,
    /// The levels in the base block.
    pub depth: usize,
    /// The aligned vectors that lie wholly inside a block, however it is placed.
    pub vectors: usize,
}

impl Kernel {
    pub fn new(k: usize) -> Self {
        let splits = WIDTHS.map(|width| Split::new(k, width));
        let [shallowest, _, deepest] = splits.each_ref().map(|split| split.depth);
        let moves = (0..k - shallowest).flat_map(|level| {
            (0..16).map(move |i| move_d(level, if level + i < k { i } else { 0 }))
        });
        let mut base = vec![0xff; PADDING];
        base.extend(last_levels(k, deepest).iter().flat_map(|row| &row[..k]));
        // Each copy starts 8 bytes earlier in its cache line than the one before.
        base.resize((base.len() + PADDING + 8).next_multiple_of(64) - 8, 0xff);
        let base = base.repeat(8);
        let radices = (0..k).rev().map(factorial).collect();
        Self { k, radices, moves: moves.flatten().collect(), base, splits }
    }
}

impl Split {
    fn new(k: usize, width: usize) -> Self {
        let bytes = |depth| factorial(depth) as usize * k;
        // The table of 8 fits the second cache, where the step between blocks does show.
        let most = if k == 8 { 180 } else { MAX_VECTORS };
        let depth = (0..=k.min(6)).rfind(|&depth| bytes(depth) <= most * width).unwrap_or(0);
        Self { width, depth, vectors: (bytes(depth) + 1).saturating_sub(width) / width }
    }
}

fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

/// Keeps positions `0..level`, brings the item at `level + i` to `level`, and keeps the rest in order.
fn move_d(level: usize, i: usize) -> [u8; 16] {
    let mut row = std::array::from_fn(|position| position as u8);
    row[level..=level + i].rotate_right(1);
    row
}

/// Every product of one move from each of the last `depth` levels, in lexicographic order.
fn last_levels(k: usize, depth: usize) -> Vec<[u8; 16]> {
    (k - depth..k).fold(vec![move_d(0, 0)], |rows, level| {
        let children = |row: [u8; 16]| {
            (0..k - level).map(move |i| move_d(level, i).map(|from| row[usize::from(from)]))
        };
        rows.into_iter().flat_map(children).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_bring_one_item_forward() {
        let moves = [0, 1, 2, 3].map(|i| move_d(2, i)[..6].to_vec());
        let expected =
            [[0, 1, 2, 3, 4, 5], [0, 1, 3, 2, 4, 5], [0, 1, 4, 2, 3, 5], [0, 1, 5, 2, 3, 4]];
        assert_eq!(moves, expected);
    }

    #[test]
    fn the_base_block_is_lexicographic() {
        let base = Kernel::new(3).base;
        assert_eq!(base[PADDING..][..18], [0, 1, 2, 0, 2, 1, 1, 0, 2, 1, 2, 0, 2, 0, 1, 2, 1, 0]);
    }

    #[test]
    fn wider_vectors_split_no_shallower() {
        for k in 0..=MAX_KERNEL_K {
            let splits = Kernel::new(k).splits;
            assert!(splits.is_sorted_by_key(|split| split.depth));
            assert!(splits.iter().all(|split| split.depth >= k.min(4)));
            assert!(k == 8 || splits.iter().all(|split| split.vectors <= MAX_VECTORS));
        }
        assert_eq!(Split::new(8, 32), Split { width: 32, depth: 6, vectors: 179 });
        assert_eq!(Split::new(12, 32), Split { width: 32, depth: 5, vectors: 44 });
        assert_eq!(Split::new(12, 16), Split { width: 16, depth: 4, vectors: 17 });
    }
}
