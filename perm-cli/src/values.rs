//! The values that options take.

use std::num::{IntErrorKind, ParseIntError};
use std::str::FromStr;

use encoding_rs::Encoding;
use perm_runtime::BigUint;

const NOT_A_NUMBER: &str = "write a whole number from 0 up";

/// A whole number, which may have underscores.
pub fn number<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, String> {
    text.trim().replace('_', "").parse().map_err(|error: ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => format!("it does not fit in {} bits", 8 * size_of::<T>()),
        _ => NOT_A_NUMBER.into(),
    })
}

/// No family is counted that has more rows than this many digits can name.
const MOST_DIGITS: usize = 6_000_000;

pub fn big_number(text: &str) -> Result<BigUint, String> {
    let digits = text.trim().replace('_', "");
    let digits = digits.strip_prefix('+').unwrap_or(&digits);
    match digits.len() {
        len if len == 0 || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Err(NOT_A_NUMBER.into())
        }
        ..=MOST_DIGITS => Ok(from_digits(digits, &mut Vec::new())),
        _ => Err(format!("it is past the limit of {MOST_DIGITS} digits")),
    }
}

/// Reads the two halves apart, since `parse` takes quadratic time. `powers` holds ten to the power of
/// `SHORT`, and its repeated squares.
fn from_digits(digits: &str, powers: &mut Vec<BigUint>) -> BigUint {
    const SHORT: usize = 1024;
    if digits.len() <= SHORT {
        return digits.parse().expect("these are digits");
    }
    let level = ((digits.len() - 1) / SHORT).ilog2() as usize;
    while powers.len() <= level {
        powers.push(
            powers.last().map_or_else(|| BigUint::from(10u8).pow(SHORT as u32), |last| last * last),
        );
    }
    let (high, low) = digits.split_at(digits.len() - (SHORT << level));
    let [high, low] = [high, low].map(|half| from_digits(half, powers));
    high * &powers[level] + low
}

pub fn shard(text: &str) -> Result<(usize, usize), String> {
    let (index, parts) = text.split_once('/').ok_or("write I/N, as in 0/4")?;
    let index = number(index)?;
    let parts = number(parts)?;
    if index >= parts {
        return Err(perm_runtime::Error::NoSuchShard { index, parts }.to_string());
    }
    Ok((index, parts))
}

/// What `-k` asks for. Both ends count.
#[derive(Clone, Copy, PartialEq)]
pub struct Length {
    pub least: usize,
    pub most: Option<usize>,
}

impl Length {
    pub const ANY: Self = Self { least: 0, most: None };

    pub fn exactly(k: usize) -> Self {
        Self { least: k, most: Some(k) }
    }
}

pub fn length(text: &str) -> Result<Length, String> {
    let Some((least, most)) = text.split_once("..") else {
        return number(text)
            .map(Length::exactly)
            .map_err(|cause| cause + ", or a range such as 2..4");
    };
    let end = |text: &str| (!text.is_empty()).then(|| number(text)).transpose();
    let least = end(least)?.unwrap_or(0);
    let most = end(most.strip_prefix('=').unwrap_or(most))?;
    match most {
        Some(most) if most < least => Err(format!("write the smaller end first: {most}..{least}")),
        _ => Ok(Length { least, most }),
    }
}

/// Also by Python's spellings, such as `latin-1` and `shift_jis`.
pub fn encoding(name: &str) -> Result<&'static Encoding, String> {
    [name.into(), name.replace('_', "-"), name.replace(['-', '_'], "")]
        .iter()
        .find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()))
        .ok_or(
            "name one that browsers know, such as windows-1252, macintosh, shift_jis or gbk".into(),
        )
}
