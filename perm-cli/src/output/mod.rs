//! Where the bytes go: a descriptor, a file that appears only when it is complete, or one that grows.

mod destination;
mod draft;
mod resume;

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::failure::{Failure, Outcome};
use destination::Destination;
pub use destination::is_same_file;
use draft::Draft;
use resume::Continued;

pub struct Output {
    name: String,
    target: Target,
}

enum Target {
    /// It may be a console, which takes text in its own way.
    #[cfg(not(unix))]
    Stdout(io::Stdout),
    /// An open descriptor, a device or a pipe, which cannot be replaced.
    Stream(File),
    Replacing(Draft),
    Continuing(Continued),
}

impl Output {
    /// A destination that cannot work fails here, before any row is made.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let (name, target) = match path.filter(|&path| path != Path::new("-")) {
            Some(path) => (path.display().to_string(), Target::open(path)),
            #[cfg(unix)]
            None => ("standard output".into(), destination::duplicate(1).map(Target::Stream)),
            #[cfg(not(unix))]
            None => ("standard output".into(), Ok(Target::Stdout(io::stdout()))),
        };
        Ok(Self { target: target.map_err(|error| Failure::of_writing(&name, &error))?, name })
    }

    /// Goes on with a file. What is written is compared with the file until that ends.
    pub fn continuing(path: &Path) -> Outcome<Self> {
        let name = path.display().to_string();
        let file = Continued::open(path).map_err(|error| Failure::of_writing(&name, &error))?;
        Ok(Self { name, target: Target::Continuing(file) })
    }

    /// Starts the comparison again, if it has found other rows in the file. Tells whether it did.
    pub fn compares_again(&mut self) -> bool {
        let Target::Continuing(file) = &mut self.target else { return false };
        file.is_foreign() && file.rewind().is_ok()
    }

    pub fn is_terminal(&self) -> bool {
        match &self.target {
            #[cfg(not(unix))]
            Target::Stdout(stdout) => stdout.is_terminal(),
            Target::Stream(stream) => stream.is_terminal(),
            Target::Replacing(_) | Target::Continuing(_) => false,
        }
    }

    /// Whether the rows may end up on the screen, straight or through a pipe.
    pub fn may_be_shown(&self) -> bool {
        match &self.target {
            #[cfg(not(unix))]
            Target::Stdout(_) => true,
            Target::Stream(stream) => stream.is_terminal() || is_pipe(stream),
            Target::Replacing(_) | Target::Continuing(_) => false,
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        let written = match &mut self.target {
            #[cfg(not(unix))]
            Target::Stdout(stdout) => stdout.write_all(bytes),
            Target::Stream(stream) => stream.write_all(bytes),
            Target::Replacing(draft) => draft.write_all(bytes),
            Target::Continuing(file) => file.write_all(bytes),
        };
        written.map_err(|error| Failure::of_writing(&self.name, &error))
    }

    pub fn finish(self) -> Outcome {
        let finished = match self.target {
            #[cfg(not(unix))]
            Target::Stdout(mut stdout) => stdout.flush(),
            Target::Stream(_) => Ok(()),
            Target::Replacing(draft) => draft.commit(),
            Target::Continuing(file) => file.finish(),
        };
        finished.map_err(|error| Failure::of_writing(&self.name, &error))
    }
}

fn is_pipe(stream: &File) -> bool {
    stream.metadata().is_ok_and(|metadata| {
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type()) {
            return false;
        }
        !metadata.is_file()
    })
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        match Destination::of(path)? {
            Destination::Stream(stream) => Ok(Self::Stream(stream)),
            Destination::File(path) => Draft::open(path).map(Self::Replacing),
        }
    }
}
