//! A file that takes its name only once it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use atomic_write_file::AtomicWriteFile;

pub struct Draft {
    /// On Linux it has no name until it is committed, so even a killed run leaves nothing behind.
    file: AtomicWriteFile,
    /// A short name to commit to. The temporary name is made of it, and must not grow too long.
    stand_in: PathBuf,
    path: PathBuf,
}

impl Draft {
    pub fn open(path: PathBuf) -> io::Result<Self> {
        let stand_in = path.with_file_name(format!(".perms-{:016x}", rand::random::<u64>()));
        let draft = Self { file: AtomicWriteFile::open(&stand_in)?, stand_in, path };
        match fs::metadata(&draft.path) {
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            Ok(old) => draft.take_over(&old)?,
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
        Ok(draft)
    }

    /// Checks that the old file can be replaced, and takes on its owner and permissions.
    fn take_over(&self, old: &Metadata) -> io::Result<()> {
        File::options().write(true).open(&self.path)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            const STICKY: u32 = 0o1000;
            let user = self.file.metadata()?.uid();
            let folder = fs::metadata(self.path.with_file_name("."))?;
            if folder.mode() & STICKY != 0 && ![0, old.uid(), folder.uid()].contains(&user) {
                return Err(io::Error::other(
                    "only its owner may replace it in that folder: redirect with >",
                ));
            }
            if self.is_mount_point() {
                return Err(io::Error::other(
                    "it is a mount point, which cannot be replaced: redirect with >",
                ));
            }
            // Only root may give a file away, and others only to a group of their own.
            let _ = fchown(self.file.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(self.file.as_file(), None, Some(old.gid())));
        }
        self.file.set_permissions(old.permissions())
    }

    /// Containers mount single files.
    #[cfg(unix)]
    fn is_mount_point(&self) -> bool {
        let escaped = self.path.to_string_lossy().replace(' ', "\\040");
        let mounts = fs::read_to_string("/proc/self/mounts").unwrap_or_default();
        mounts.lines().any(|mount| mount.split(' ').nth(1) == Some(&escaped))
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.commit()?;
        fs::rename(&self.stand_in, &self.path).map_err(|error| {
            io::Error::other(format!("{error}; the rows are in {}", self.stand_in.display()))
        })?;
        // The new name is durable once its folder is. Not every system can open one.
        let _ = File::open(self.path.with_file_name(".")).and_then(|folder| folder.sync_all());
        Ok(())
    }
}
