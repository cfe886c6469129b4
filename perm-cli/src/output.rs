//! Where the bytes go: standard output, or a file that appears only when it is complete.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;

use crate::failure::{Failure, Outcome};

pub struct Output {
    name: String,
    target: Target,
}

enum Target {
    Stdout(io::StdoutLock<'static>),
    /// A device or a pipe, which cannot be replaced.
    Special(File),
    /// On Linux it has no name until it is committed, so even a killed run leaves nothing behind.
    Replacing(AtomicWriteFile),
}

impl Output {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self {
                name: "standard output".into(),
                target: Target::Stdout(io::stdout().lock()),
            });
        };
        let name = path.display().to_string();
        let target = Target::open(path).map_err(|error| failure(&name, &error))?;
        Ok(Self { name, target })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.target, Target::Stdout(stdout) if stdout.is_terminal())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        let written = match &mut self.target {
            Target::Stdout(stdout) => stdout.write_all(bytes),
            Target::Special(file) => file.write_all(bytes),
            Target::Replacing(draft) => draft.write_all(bytes),
        };
        written.map_err(|error| failure(&self.name, &error))
    }

    pub fn finish(self) -> Outcome {
        let finished = match self.target {
            Target::Stdout(mut stdout) => stdout.flush(),
            Target::Special(_) => Ok(()),
            Target::Replacing(draft) => draft.commit(),
        };
        finished.map_err(|error| failure(&self.name, &error))
    }
}

fn failure(name: &str, error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Failed(format!("cannot write to {name}: {error}")),
    }
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => {
                File::options().write(true).open(path).map(Self::Special)
            }
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            // Replace the file that a link leads to, not the link.
            Ok(_) => AtomicWriteFile::open(path.canonicalize()?).map(Self::Replacing),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                AtomicWriteFile::open(path).map(Self::Replacing)
            }
            Err(error) => Err(error),
        }
    }
}
