//! The text of a file, as people save it.

use std::io::{self, Read};
use std::{borrow::Cow, fs::File, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::failure::{Failure, Outcome};

/// Far more than the most items that a family takes would need. An endless input is refused here.
const LARGEST: u64 = 2 << 30;

/// `-` is standard input. A byte-order mark outranks `encoding`.
pub fn read_text(path: &Path, encoding: Option<&'static Encoding>) -> Outcome<String> {
    decode(read_bytes(path)?, encoding).map_err(|cause| failure(path, cause))
}

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Failed(format!("{}: {cause}", path.display()))
}

/// The lines of a text with any line ending. The last needs none.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_terminator('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

pub fn read_bytes(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(LARGEST).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.try_reserve_exact(file.metadata()?.len().min(LARGEST) as usize)?;
            file.take(LARGEST).read_to_end(&mut bytes)
        })
    };
    match read.map_err(|error| failure(path, error))? as u64 {
        LARGEST => Err(failure(path, "it has no end within 2 GB")),
        _ => Ok(bytes),
    }
}

/// Whether the zero bytes are too few to be what splits the text: there is one, or there are more
/// lines, and the last has no NUL to end it.
fn has_stray_zeros(bytes: &[u8]) -> bool {
    let count = |wanted: u8| bytes.iter().filter(|&&byte| byte == wanted).count();
    let breaks = || count(b'\n').max(count(b'\r'));
    match count(0) {
        0 => false,
        1 => breaks() > usize::from(unmarked_utf16(bytes).is_some()),
        zeros => zeros < breaks() && !bytes.ends_with(&[0]),
    }
}

/// The items, if NUL ends or separates them, as `find -print0` has it. UTF-16 would have a mark or line breaks.
pub fn nul_separated(bytes: &[u8], named: Option<&'static Encoding>) -> Option<String> {
    let inner = bytes.strip_suffix(&[0]).unwrap_or(bytes);
    let is_list = bytes.contains(&0) && !has_stray_zeros(bytes);
    let has_empty_item = inner.split(|&byte| byte == 0).any(<[u8]>::is_empty);
    let is_utf32 = matches!(bytes.as_chunks::<4>(), (units @ [_, _, ..], [])
        if units.iter().all(|unit| unit[2..] == [0, 0]) || units.iter().all(|unit| unit[..2] == [0, 0]));
    // In UTF-16 each line break comes with a zero byte.
    let breaks = inner.iter().filter(|byte| b"\n\r".contains(byte)).count();
    let has_wide_lines = (1..=bytes.iter().filter(|&&byte| byte == 0).count()).contains(&breaks);
    let is_wide = is_utf32
        || Encoding::for_bom(bytes).map(|(marked, _)| marked).or(named).is_some_and(is_utf16)
        || unmarked_utf16(bytes).is_some() && (has_empty_item || has_wide_lines);
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\0\t\n\r".contains(byte);
    if !is_list || is_wide || inner.iter().any(is_control) {
        return None;
    }
    let (text, _, damaged) = named.unwrap_or(UTF_8).decode(inner);
    (!damaged).then(|| text.into_owned())
}

pub fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// The rest of a sentence about some text.
pub fn invalid(encoding: &'static Encoding) -> String {
    format!(
        "is not valid {}: save the file as UTF-8, or name its code page, as in --encoding windows-1252",
        encoding.name()
    )
}

pub fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<String, String> {
    let is_utf8 = || has_stray_zeros(&bytes) && str::from_utf8(&bytes).is_ok();
    let unmarked = || unmarked_utf16(&bytes).filter(|_| !is_utf8());
    let (text, encoding, damaged) = named.or_else(unmarked).unwrap_or(UTF_8).decode(&bytes);
    if text.contains('\0') && !has_stray_zeros(text.as_bytes()) {
        return Err("it has zero bytes, like UTF-32 or a file that is not text: save it as UTF-8, one item a line".into());
    }
    if damaged {
        let line = 1 + split_lines(&text)
            .take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER))
            .count();
        return Err(format!("line {line} {}", invalid(encoding)));
    }
    // DOS ends a file with Ctrl-Z.
    let len = text.trim_end_matches('\x1a').len();
    // A large file that is UTF-8 already is not copied.
    let is_unchanged = matches!(text, Cow::Borrowed(same) if same.len() == bytes.len());
    let mut text = if is_unchanged {
        String::from_utf8(bytes).map_err(|error| error.to_string())?
    } else {
        text.into_owned()
    };
    text.truncate(len);
    Ok(text)
}

/// Without a mark, UTF-16 shows in its line breaks, or on one line in a zero in every other byte.
pub fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units @ [_, ..], []) = bytes.as_chunks::<2>() else { return None };
    let evidence = |low: usize| {
        let breaks =
            units.iter().filter(|unit| matches!((unit[low], unit[1 - low]), (b'\n' | b'\r', 0)));
        (breaks.count(), units.iter().all(|unit| unit[1 - low] == 0))
    };
    match evidence(0).cmp(&evidence(1)) {
        std::cmp::Ordering::Greater => Some(UTF_16LE),
        std::cmp::Ordering::Less => Some(UTF_16BE),
        std::cmp::Ordering::Equal => None,
    }
}
