//! `get` and `rank`. Each answer is out before they wait for more input.

use perm_runtime::BigUint;

use crate::args::{FamilyArgs, Format, OutputArgs, Style};
use crate::failure::{Failure, Outcome};
use crate::input::{Ending, Expected, Input, SPARE_BYTES};
use crate::listing::{Cells, Ranked, check_rank};
use crate::{emit, family::Family, hints, output::Output, render::Renderer};
use crate::{items::Labels, row::RowReader, values::big_number};

/// npy starts with the number of rows, so its ranks are all read first, up to this many bytes of them.
const MOST_KEPT: usize = 1 << 30;

fn row_at(rows: &dyn Ranked, rank: &BigUint) -> Outcome<Vec<usize>> {
    check_rank(rows, rank, 1)?;
    Ok(rows.row_at(rank).expect("the rank is below the count"))
}

pub fn get_one(family: &Family, rank: &BigUint, args: &OutputArgs) -> Outcome {
    let row = row_at(family.ranked("get")?, rank)?;
    emit::rows(family, Some(1), args, |sink| sink(Cells::Wide(&row), 1))
}

pub fn get_each(family_args: &FamilyArgs, family: &Family, args: &OutputArgs) -> Outcome {
    let rows = family.ranked("get")?;
    let expected = Expected {
        option: "--rank",
        ending: Ending::AnyBreak,
        is_csv: false,
        longest: SPARE_BYTES,
    };
    let mut input = Input::open(family_args, expected);
    if args.style.format == Format::Npy {
        let ranks = all_ranks(&mut input, rows)?;
        return emit::rows(family, Some(ranks.len() as u128), args, |sink| {
            ranks.iter().try_for_each(|rank| sink(Cells::Wide(&row_at(rows, rank)?), 1))
        });
    }
    let (layout, mut output) = emit::open(family, None, args)?;
    let mut renderer = Renderer::new(layout, family.bound);
    let mut write = |bytes: &[u8]| output.write(bytes);
    let read = loop {
        let parse = |line: &str| rank_in(rows, line)?.map(|rank| row_at(rows, &rank)).transpose();
        match input.next(|| renderer.flush(1, &mut write), parse) {
            Ok(Some(Some(row))) => renderer.push(Cells::Wide(&row), 1, &mut write)?,
            Ok(Some(None)) => {}
            end => break end,
        }
    };
    renderer.flush(1, &mut write)?;
    read.and_then(|_| output.finish())
}

/// `None` for a blank line.
fn rank_in(rows: &dyn Ranked, line: &str) -> Outcome<Option<BigUint>> {
    /// A `u128` has at most so many digits.
    const FEW_DIGITS: usize = 39;
    // Millions of digits take seconds to read, so a rank that is plainly too long is not read.
    let digits =
        line.trim().trim_start_matches(['0', '_']).bytes().filter(u8::is_ascii_digit).count();
    if digits > FEW_DIGITS && rows.row_count().is_some() {
        return Err(Failure::Failed(format!("a rank of {digits} digits is out of range")));
    }
    let invalid = |cause| Failure::Failed(format!("{} is no rank: {cause}", hints::shown(line)));
    (!line.trim().is_empty()).then(|| big_number(line).map_err(invalid)).transpose()
}

fn all_ranks(input: &mut Input, rows: &dyn Ranked) -> Outcome<Vec<BigUint>> {
    let mut ranks = Vec::new();
    let mut bytes = 0;
    while let Some(line) = input.next(|| Ok(()), |line| rank_in(rows, line))? {
        let Some(rank) = line else { continue };
        check_rank(rows, &rank, 1)?;
        bytes += 64 + rank.bits() as usize / 8;
        if bytes > MOST_KEPT
            || ranks.len().is_multiple_of(1 << 16) && !emit::has_memory(bytes as u128 * 2)
        {
            return Err(Failure::failed(
                "npy starts with the number of rows, and these ranks are too many to keep: use another format",
            ));
        }
        ranks.push(rank);
    }
    Ok(ranks)
}

pub fn rank_one(family: &Family, style: &Style, row: &str) -> Outcome {
    emit::line(RowReader::new(family, style)?.rank(row)?.to_string())
}

pub fn rank_each(family_args: &FamilyArgs, family: &Family, style: &Style) -> Outcome {
    let reader = RowReader::new(family, style)?;
    let mut output = Output::open(None)?;
    let mut ranks = String::new();
    let items = if let Labels::Items(items) = &family.labels { Some(items) } else { None };
    let texts = || items.into_iter().flat_map(|items| items.iter()).chain(style.sep.as_deref());
    let ending = match style.is_zero_terminated {
        true => Ending::Nul,
        false if style.format != Format::Csv && texts().any(|text| text.contains('\r')) => {
            Ending::LineFeed
        }
        false => Ending::AnyBreak,
    };
    // JSON takes up to six bytes for one.
    let item = 12 * texts().map(str::len).max().unwrap_or(0) + 32;
    let longest = family.width().saturating_mul(item).saturating_add(SPARE_BYTES);
    let expected =
        Expected { option: "--item", ending, is_csv: style.format == Format::Csv, longest };
    let mut input = Input::open(family_args, expected);
    let parse = |row: &str| {
        (!row.is_empty() || reader.takes_empty_text()).then(|| reader.rank(row)).transpose()
    };
    let read = loop {
        match input.next(|| output.write(std::mem::take(&mut ranks).as_bytes()), parse) {
            Ok(Some(Some(rank))) => ranks += &(rank.to_string() + "\n"),
            Ok(Some(None)) => {}
            end => break end,
        }
    };
    output.write(ranks.as_bytes())?;
    read.and_then(|_| output.finish())
}
