//! A file that an interrupted run left, and that this one completes. No byte of it is ever changed.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::destination::Destination;
use crate::failure::{Failure, Outcome};

/// How the rows of a file can be counted.
#[derive(Clone, Copy)]
pub enum Framing {
    /// Each ends in this byte, which stands nowhere else.
    Terminated(u8),
    Fixed {
        header: u64,
        row: u64,
    },
}

pub struct Continued {
    name: String,
    file: File,
    len: u64,
    /// Where the next bytes belong. Short of `len` they are compared, and not written.
    at: u64,
}

impl Continued {
    pub fn open(path: &Path) -> Outcome<Self> {
        let name = path.display().to_string();
        let open = || {
            let plain = if path == Path::new("-") { None } else { Some(Destination::of(path)?) };
            let Some(Destination::File(path)) = plain else {
                return Err(io::Error::other("--resume needs a plain file"));
            };
            let file = File::options().read(true).append(true).create(true).open(path)?;
            // A file system without locks is no reason to refuse.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::other("another run is writing it"));
            }
            Ok(Self { name: name.clone(), len: file.metadata()?.len(), file, at: 0 })
        };
        open().map_err(|error| Failure::of_writing(&name, &error))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Compares the start of the file with the listing's, and then moves to the file's last whole
    /// row, whose index it returns. Writing from that row on checks it, and the part of the next.
    pub fn skip_to_last_row(&mut self, start: &[u8], framing: Framing) -> io::Result<u64> {
        self.compare(start)?;
        let (row, at) = match framing {
            Framing::Terminated(end) => self.last_row_ending_in(end)?,
            Framing::Fixed { header, row } => {
                let whole = self.len.saturating_sub(header).checked_div(row).unwrap_or(0);
                if whole <= 1 { (0, 0) } else { (whole - 1, header + (whole - 1) * row) }
            }
        };
        self.at = self.file.seek(SeekFrom::Start(at))?;
        Ok(row)
    }

    /// The index and the offset of the last whole row, or of the first if there is none.
    fn last_row_ending_in(&mut self, end: u8) -> io::Result<(u64, u64)> {
        self.file.rewind()?;
        let mut reader = BufReader::with_capacity(1 << 18, &self.file);
        let mut rows = 0u64;
        let mut read = 0;
        let mut last_ends = [0; 2];
        while let chunk @ [_, ..] = reader.fill_buf()? {
            rows += memchr::memchr_iter(end, chunk).count() as u64;
            let last_two: Vec<usize> = memchr::memrchr_iter(end, chunk).take(2).collect();
            for &at in last_two.iter().rev() {
                last_ends = [last_ends[1], read + at as u64 + 1];
            }
            let len = chunk.len();
            reader.consume(len);
            read += len as u64;
        }
        Ok((rows.saturating_sub(1), last_ends[0]))
    }

    /// Returns those of `bytes` that lie past the end of the file.
    fn compare<'a>(&mut self, bytes: &'a [u8]) -> io::Result<&'a [u8]> {
        let (old, new) = bytes.split_at((self.len - self.at).min(bytes.len() as u64) as usize);
        let mut found = vec![0; old.len()];
        self.file.read_exact(&mut found)?;
        self.at += old.len() as u64;
        if found == old { Ok(new) } else { Err(foreign()) }
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        let new = self.compare(bytes)?;
        self.file.write_all(new)
    }

    pub fn finish(self) -> io::Result<()> {
        if self.at < self.len { Err(foreign()) } else { self.file.sync_all() }
    }
}

fn foreign() -> io::Error {
    io::Error::other(
        "it is not the start of this listing, and is left as it is: give --resume the options that began it",
    )
}
