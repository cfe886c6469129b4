//! What each command does.

use std::path::Path;

use clap::CommandFactory;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::args::{Command, FamilyArgs, OutputArgs, Selection};
use crate::failure::{Failure, Outcome};
use crate::listing::{Cells, Listing, Ranked, Sink, Whole, backwards, check_rank};
use crate::{emit, family::Family, input, lookup, output::Output, output::is_same_file};

/// What `sample --no-repeats` keeps for a rank that it has moved.
const BYTES_A_DRAW: u128 = 140;

pub fn run(command: Command) -> Outcome {
    match command {
        Command::List { family, selection, output, resume } => {
            list(&checked(&family, Some(&output), None)?, &selection, &output, resume)
        }
        Command::Count { family } => {
            let count = match checked(&family, None, None)?.rows {
                Whole::Ranked(rows) => rows.exact_row_count(),
                Whole::Sequential(rows) => rows.exact_row_count(),
            };
            emit::line(count.map_err(Failure::usage)?.to_string())
        }
        Command::Get { family, rank: Some(rank), output } => {
            lookup::get_one(&checked(&family, Some(&output), None)?, &rank, &output)
        }
        Command::Get { family, rank: None, output } => {
            lookup::get_each(&family, &checked(&family, Some(&output), Some("--rank"))?, &output)
        }
        Command::Rank { family, item: Some(item), style } => {
            lookup::rank_one(&checked(&family, None, None)?, &style, &item)
        }
        Command::Rank { family, item: None, style } => {
            lookup::rank_each(&family, &checked(&family, None, Some("--item"))?, &style)
        }
        Command::Sample { family, take, no_repeats, seed, output } => {
            sample(&checked(&family, Some(&output), None)?, take, !no_repeats, seed, &output)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "perms", &mut script);
            emit::line(String::from_utf8_lossy(&script).trim_end().into())
        }
    }
}

/// The family, once the files fit together. `piped` is the option that standard input stands in for.
fn checked(args: &FamilyArgs, output: Option<&OutputArgs>, piped: Option<&str>) -> Outcome<Family> {
    piped.map_or(Ok(()), |option| input::check_free(args, option))?;
    let inputs = || args.files().chain(piped.map(|_| Path::new("-")));
    if args.encoding.is_some() && inputs().next().is_none() {
        return Err(Failure::usage(
            "--encoding is for --items-file, --generators-file or standard input",
        ));
    }
    let path =
        output.and_then(|output| output.output.as_deref()).filter(|&path| path != Path::new("-"));
    if let Some(path) = path.filter(|path| inputs().any(|input| is_same_file(path, input))) {
        return Err(Failure::Usage(format!(
            "-o {} would replace a file that this run reads: give another name",
            path.display()
        )));
    }
    Family::new(args)
}

/// The rows to list, in ascending order.
fn select(rows: &dyn Ranked, selection: &Selection) -> Outcome<Box<dyn Listing>> {
    let Selection { from, take, reverse, shard } = selection;
    // Resuming a finished run starts exactly at the end, and lists nothing.
    check_rank(rows, from, 0)?;
    let (index, parts) = shard.unwrap_or((0, 1));
    let index = if *reverse { parts - 1 - index } else { index };
    // Small ranks need no exact count, which may take seconds.
    if let (Ok(from), Ok(take)) = (from.try_into(), take.as_ref().map(u128::try_from).transpose())
        && let Ok(part) = rows.part(from, take).part_of(index, parts)
    {
        return Ok(part);
    }
    let len =
        take.iter().cloned().fold(rows.exact_row_count().map_err(Failure::usage)? - from, Ord::min);
    let start = |index: usize| from + &len / parts * index + (&len % parts).min(index.into());
    Ok(rows.span(start(index)..start(index + 1)))
}

fn list(family: &Family, selection: &Selection, output: &OutputArgs, resume: bool) -> Outcome {
    let send = |count: Option<u128>, produce: &dyn Fn(Sink) -> Outcome| match output
        .output
        .as_deref()
        .filter(|_| resume)
    {
        Some(path) => emit::complete(path, family, count, output, produce),
        None => emit::rows(family, count, output, produce),
    };
    let jump = match selection {
        Selection { shard: Some(_), .. } => Some("--shard"),
        Selection { reverse: true, .. } => Some("--reverse"),
        Selection { from, .. } => (from.bits() > 0).then_some("--from"),
    };
    if let (Whole::Sequential(rows), None) = (&family.rows, jump) {
        let take = selection.take.as_ref().and_then(|take| take.try_into().ok());
        let count = take.into_iter().chain(rows.row_count()).min();
        return send(count, &|sink| rows.forwards(count.unwrap_or(u128::MAX), sink));
    }
    let rows = select(family.ranked(jump.unwrap_or("list"))?, selection)?;
    send(rows.row_count(), &|sink| {
        if selection.reverse {
            backwards(&*rows, family.width(), sink)
        } else {
            rows.forwards(sink)
        }
    })
}

fn sample(
    family: &Family,
    take: u128,
    repeats: bool,
    seed: Option<u64>,
    output: &OutputArgs,
) -> Outcome {
    let rows = family.ranked("sample")?;
    match rows.row_count() {
        Some(0) if take > 0 => return Err(Failure::failed("there are no rows to sample")),
        Some(count) if take > count && !repeats => {
            return Err(Failure::failed(perm_runtime::Error::TooFewRows { wanted: take, count }));
        }
        _ => {}
    }
    let fitting = if repeats { take } else { distinct_rows_that_fit(rows, family.width(), take) };
    let too_many = || {
        Failure::Failed(format!(
            "--no-repeats keeps track of each row, and memory does not hold {take} of them: take up to {fitting}, or allow repeats"
        ))
    };
    // The reader of a pipe may have enough before that.
    if fitting < take && !Output::open(output.output.as_deref())?.may_be_shown() {
        return Err(too_many());
    }
    // Unlike rand's default generator, this one's stream is the same in every release.
    let draws =
        rows.draws(Xoshiro256PlusPlus::seed_from_u64(seed.unwrap_or_else(rand::random)), repeats);
    emit::rows(family, Some(take), output, |sink| {
        (0..fitting).zip(draws).try_for_each(|(_, row)| sink(Cells::Wide(&row), 1))
    })?;
    if fitting < take { Err(too_many()) } else { Ok(()) }
}

/// As many of `take` as memory holds. At most about a quarter of all ranks are ever moved at once, and
/// past 256 bits whole rows are kept.
fn distinct_rows_that_fit(rows: &dyn Ranked, width: usize, take: u128) -> u128 {
    let bytes = |take: u128| match rows.row_count() {
        Some(count) => take.min(count / 3).saturating_mul(BYTES_A_DRAW),
        None => take.saturating_mul(BYTES_A_DRAW + 8 * width as u128),
    };
    let fewer = std::iter::successors(Some(take), |take| Some(take / 8 * 7));
    fewer.take_while(|&take| take > 0).find(|&take| emit::has_memory(bytes(take))).unwrap_or(0)
}
