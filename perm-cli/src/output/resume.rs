//! A file that an interrupted run left, and that this one completes. No byte of it is ever changed.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use super::destination::Destination;

pub struct Continued {
    file: File,
    len: u64,
    /// Where the next bytes belong. Short of `len` they are compared, and not written.
    at: u64,
    is_foreign: bool,
}

impl Continued {
    pub fn open(path: &Path) -> io::Result<Self> {
        let plain = if path == Path::new("-") { None } else { Some(Destination::of(path)?) };
        let Some(Destination::File(path)) = plain else {
            return Err(io::Error::other("--resume needs a plain file"));
        };
        let file = File::options().read(true).append(true).create(true).open(path)?;
        // A file system without locks is no reason to refuse.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another run is writing it"));
        }
        Ok(Self { len: file.metadata()?.len(), file, at: 0, is_foreign: false })
    }

    /// Goes back to the start of a file that has turned out to hold other rows.
    pub fn rewind(&mut self) -> io::Result<()> {
        (self.at, self.is_foreign) = (0, false);
        self.file.rewind()
    }

    /// Whether the file has turned out to hold other rows.
    pub fn is_foreign(&self) -> bool {
        self.is_foreign
    }

    /// Returns those of `bytes` that lie past the end of the file.
    fn compare<'a>(&mut self, bytes: &'a [u8]) -> io::Result<&'a [u8]> {
        let (old, new) = bytes.split_at((self.len - self.at).min(bytes.len() as u64) as usize);
        let mut found = vec![0; old.len()];
        self.file.read_exact(&mut found)?;
        self.at += old.len() as u64;
        self.is_foreign = found != old;
        if self.is_foreign { Err(foreign()) } else { Ok(new) }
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
        "it is not the start of this listing, and is left as it is: give --resume the options that began it, or delete a damaged file",
    )
}
