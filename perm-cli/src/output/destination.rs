//! What the name after `-o` stands for.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub enum Destination {
    /// It takes bytes as they come.
    Stream(File),
    /// A plain file or a free name, in a folder that exists, with no link left to follow.
    File(PathBuf),
}

impl Destination {
    /// Follows links as a shell does, dangling ones too. It takes one at a time, because the link
    /// of a descriptor leads on to a file that must not be replaced.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..=MAX_LINKS {
            // Windows has devices and pipes that are in no folder.
            if cfg!(windows) && fs::metadata(&path).is_ok_and(|found| !found.is_file()) {
                return File::options().write(true).open(path).map(Self::Stream);
            }
            let (folder, name) = split(&path)?;
            path = folder.join(name);
            #[cfg(unix)]
            if let Some(stream) = descriptor(&folder, &path) {
                return stream.map(Self::Stream);
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => path = folder.join(fs::read_link(&path)?),
                Ok(found) if !found.is_file() => {
                    return File::options().write(true).open(path).map(Self::Stream);
                }
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links run in a circle"))
    }
}

/// The real folder, and the name in it.
fn split(path: &Path) -> io::Result<(PathBuf, &Path)> {
    // `file_name` passes over a final `/` or `/.`, which makes the path a folder's.
    let mut parts =
        path.as_os_str().as_encoded_bytes().rsplit(|&byte| path::is_separator(byte.into()));
    let name = path.file_name().filter(|name| parts.next() == Some(name.as_encoded_bytes()));
    let name = name.ok_or(io::Error::other("that names a folder: add the name of a file"))?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    Ok((folder.unwrap_or(Path::new(".")).canonicalize()?, Path::new(name)))
}

/// Opens `path` if `folder` is one that lists the descriptors of a process.
#[cfg(unix)]
fn descriptor(folder: &Path, path: &Path) -> Option<io::Result<File>> {
    let in_proc = folder.starts_with("/proc") && folder.ends_with("fd");
    let number = path
        .file_name()?
        .to_str()?
        .parse()
        .ok()
        .filter(|_| in_proc || folder == Path::new("/dev/fd"))?;
    let ours = !in_proc || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    Some(match fs::symlink_metadata(path) {
        Err(_) => Err(io::Error::other(format!("descriptor {number} is not open"))),
        Ok(_) if ours => duplicate(number),
        // Another process's descriptor cannot be shared, but appending destroys nothing.
        Ok(_) => File::options().append(true).open(path),
    })
}

/// Shares an open descriptor's position and mode. `io::Stdout` would hide that it is not writable.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no safe way from a number to a descriptor")]
pub fn duplicate(open: std::os::fd::RawFd) -> io::Result<File> {
    use std::{io::Write, os::fd::BorrowedFd};

    // SAFETY: the descriptor is a standard one, which Rust's runtime keeps open, or was just seen
    // open. No other thread exists that could close it before it is duplicated.
    let mut file = File::from(unsafe { BorrowedFd::borrow_raw(open) }.try_clone_to_owned()?);
    // Writing nothing to a file finds one that is open only for reading.
    if file.metadata()?.is_file() {
        _ = file.write(&[])?;
    }
    Ok(file)
}

/// Whether `output` is the plain file that `input` names, or that standard input reads if that is `-`.
pub fn is_same_file(output: &Path, input: &Path) -> bool {
    let Some(written) = fs::metadata(output).ok().filter(fs::Metadata::is_file) else {
        return false;
    };
    #[cfg(unix)]
    {
        use std::os::{fd::AsFd, unix::fs::MetadataExt};
        let stdin = || File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
        let read = if input == Path::new("-") { stdin() } else { fs::metadata(input) };
        read.is_ok_and(|read| (read.dev(), read.ino()) == (written.dev(), written.ino()))
    }
    #[cfg(not(unix))]
    (written.is_file() && input.canonicalize().ok() == output.canonicalize().ok())
}
