//! The generic shuffle kernel, for users' own bytes.

use crate::base::{Error, simd::ShuffleTable, simd::gather};

/// `out[i] = table[indices[i]]`, a vector at a time: turns a block of byte rows into text or data.
///
/// It is fastest for a table of up to 16 bytes, or 64 with AVX-512. Bytes past 256 cannot be reached.
///
/// # Errors
/// [`Error::BufferLength`] unless `out` is as long as `indices`, and [`Error::OutOfRange`] for the
/// first index past the table.
///
/// ```
/// let mut text = [0; 4];
/// perm_runtime::select_bytes(b"ACGT", &[2, 0, 3, 3], &mut text)?;
/// assert_eq!(&text, b"GATT");
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub fn select_bytes(table: &[u8], indices: &[u8], out: &mut [u8]) -> Result<(), Error> {
    if out.len() != indices.len() {
        return Err(Error::BufferLength {
            expected: Some(indices.len() as u128),
            actual: out.len(),
        });
    }
    // The maximum vectorises, which a search that stops early does not.
    let bound = table.len().min(256);
    let largest = indices.iter().fold(0, |largest, &index| index.max(largest));
    if usize::from(largest) >= bound
        && let Some(position) = indices.iter().position(|&index| usize::from(index) >= bound)
    {
        return Err(Error::OutOfRange { item: indices[position].into(), position, bound });
    }
    gather(&ShuffleTable::new(&table[..bound]), indices, out);
    Ok(())
}
