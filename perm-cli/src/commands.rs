//! What each command does.

use std::path::Path;

use clap::CommandFactory;
use perm_runtime::BigUint;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::args::{Command, OutputArgs, Selection, Style};
use crate::failure::{Failure, Outcome};
use crate::listing::{Cells, Listing, Sink, backwards};
use crate::output::{self, Continued, Output};
use crate::{family::Family, format::Layout, hints, input, progress::Progress, render::Renderer};
use crate::{row::RowReader, values::big_number};

pub fn run(command: Command) -> Outcome {
    match command {
        Command::List { family, selection, output, resume } => {
            list(&Family::new(&family)?, &selection, &output, resume)
        }
        Command::Count { family } => print_line(exact_count(&Family::new(&family)?)?.to_string()),
        Command::Get { family, rank: Some(rank), output } => {
            get(&Family::new(&family)?, &[rank], &output)
        }
        Command::Get { family, rank: None, output } => {
            input::check_free(&family, "--rank")?;
            get(&Family::new(&family)?, &read_ranks()?, &output)
        }
        Command::Rank { family, item: Some(item), style } => {
            print_line(RowReader::new(&Family::new(&family)?, &style)?.rank(&item)?.to_string())
        }
        Command::Rank { family, item: None, style } => {
            input::check_free(&family, "--item")?;
            rank_each(&Family::new(&family)?, &style)
        }
        Command::Sample { family, take, no_repeats, seed, output } => {
            sample(&Family::new(&family)?, take, !no_repeats, seed, &output)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "perms", &mut script);
            print_line(String::from_utf8_lossy(&script).trim_end().into())
        }
    }
}

fn print_line(text: String) -> Outcome {
    let mut output = Output::open(None)?;
    output.write((text + "\n").as_bytes())?;
    output.finish()
}

fn exact_count(family: &Family) -> Outcome<BigUint> {
    family.rows.exact_row_count().map_err(Failure::usage)
}

/// Checks that `rank` is at most the count less `spare`.
fn check_rank(family: &Family, rank: &BigUint, spare: u8) -> Outcome {
    let count = match family.rows.row_count() {
        Some(count) => count.into(),
        None if rank.bits() <= 128 => return Ok(()),
        None => exact_count(family)?,
    };
    let rows = if count == 1u8.into() { "is 1 row".into() } else { format!("are {count} rows") };
    let outside = || {
        Failure::Failed(format!(
            "rank {rank} is out of range: there {rows}, and ranks count from 0"
        ))
    };
    (rank + spare <= count).then_some(()).ok_or_else(outside)
}

/// The rows to list, in ascending order.
fn select(family: &Family, selection: &Selection) -> Outcome<Box<dyn Listing>> {
    let Selection { from, take, reverse, shard } = selection;
    // Resuming a finished run starts exactly at the end, and lists nothing.
    check_rank(family, from, 0)?;
    let (index, parts) = shard.unwrap_or((0, 1));
    let index = if *reverse { parts - 1 - index } else { index };
    // Small ranks need no exact count, which may take seconds.
    if let (Ok(from), Ok(take)) = (from.try_into(), take.as_ref().map(u128::try_from).transpose())
        && let Ok(rows) = family.rows.part(from, take).part_of(index, parts)
    {
        return Ok(rows);
    }
    let len = take.iter().cloned().fold(exact_count(family)? - from, Ord::min);
    let start = |index: usize| from + &len / parts * index + (&len % parts).min(index.into());
    Ok(family.rows.span(start(index)..start(index + 1)))
}

fn list(family: &Family, selection: &Selection, output: &OutputArgs, resume: bool) -> Outcome {
    let rows = select(family, selection)?;
    let produce = |skip: u64, sink: Sink| {
        if selection.reverse {
            backwards(&*rows, family.width(), skip, sink)
        } else {
            rows.part(skip.into(), None).forwards(sink)
        }
    };
    match output.output.as_deref().filter(|_| resume) {
        Some(path) => complete(path, family, &*rows, output, produce),
        None => emit(family, rows.row_count(), output, |sink| produce(0, sink)),
    }
}

/// Completes the listing at `path`. `produce` makes its rows from the one that it is given on.
fn complete(
    path: &Path,
    family: &Family,
    rows: &dyn Listing,
    args: &OutputArgs,
    produce: impl Fn(u64, Sink) -> Outcome,
) -> Outcome {
    let (count, width) = (rows.row_count(), family.width());
    let mut layout = Layout::new(&args.style, family, count)?;
    let framing = layout.framing(width).ok_or(Failure::usage(
        "--resume cannot count rows that hold line breaks: use --format jsonl",
    ))?;
    hints::about_output(args, family);
    let mut file = Continued::open(path)?;

    // The first piece of the listing, cut short as a reader that has enough would cut it.
    let mut start = Vec::new();
    let first_piece = render(
        Layout::new(&args.style, family, count)?,
        family,
        |sink| produce(0, sink),
        &mut |bytes| {
            start.extend(bytes);
            Err(Failure::ClosedPipe)
        },
    );
    debug_assert!(matches!(first_piece, Err(Failure::ClosedPipe)));
    let skip = file
        .skip_to_last_row(&start, framing)
        .map_err(|error| output::failure(file.name(), &error))?;
    if skip > 0 {
        layout.header.clear();
    }
    let left = count.map(|count| count.saturating_sub(skip.into()));
    write(layout, family, left, Output::continuing(file), |sink| produce(skip, sink))
}

/// All are read first, because a bad one should leave no output, and npy starts with their number.
fn read_ranks() -> Outcome<Vec<BigUint>> {
    let mut ranks = Vec::new();
    input::each_record("--rank", None, |line| {
        let invalid =
            |cause| Failure::Failed(format!("{} is no rank: {cause}", hints::shown(line)));
        if !line.trim().is_empty() {
            ranks.push(big_number(line).map_err(invalid)?);
        }
        Ok(())
    })?;
    Ok(ranks)
}

fn get(family: &Family, ranks: &[BigUint], output: &OutputArgs) -> Outcome {
    ranks.iter().max().map_or(Ok(()), |largest| check_rank(family, largest, 1))?;
    emit(family, Some(ranks.len() as u128), output, |sink| {
        ranks
            .iter()
            .filter_map(|rank| family.rows.row_at(rank))
            .try_for_each(|row| sink(Cells::Wide(&row), 1))
    })
}

fn rank_each(family: &Family, style: &Style) -> Outcome {
    let (reader, mut output, mut ranks) =
        (RowReader::new(family, style)?, Output::open(None)?, String::new());
    let read = input::each_record("--item", Some(style), |row| {
        if row.is_empty() && !reader.takes_empty_text() {
            return Ok(());
        }
        ranks += &reader.rank(row)?.to_string();
        ranks.push('\n');
        if ranks.len() < 1 << 14 {
            Ok(())
        } else {
            output.write(std::mem::take(&mut ranks).as_bytes())
        }
    });
    output.write(ranks.as_bytes())?;
    read.and(output.finish())
}

fn sample(
    family: &Family,
    take: u128,
    repeats: bool,
    seed: Option<u64>,
    output: &OutputArgs,
) -> Outcome {
    match family.rows.row_count() {
        Some(0) if take > 0 => return Err(Failure::failed("there are no rows to sample")),
        Some(count) if take > count && !repeats => {
            return Err(Failure::failed(perm_runtime::Error::TooFewRows { wanted: take, count }));
        }
        _ => {}
    }
    // Unlike rand's default generator, this one's stream is the same in every release.
    let draws = family
        .rows
        .draws(Xoshiro256PlusPlus::seed_from_u64(seed.unwrap_or_else(rand::random)), repeats);
    emit(family, Some(take), output, |sink| {
        (0..take).zip(draws).try_for_each(|(_, row)| sink(Cells::Wide(&row), 1))
    })
}

/// Writes the `rows` that `produce` makes.
fn emit(
    family: &Family,
    rows: Option<u128>,
    args: &OutputArgs,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let layout = Layout::new(&args.style, family, rows)?;
    let output = Output::open(args.output.as_deref())?;
    hints::about_output(args, family);
    write(layout, family, rows, output, produce)
}

fn write(
    layout: Layout,
    family: &Family,
    rows: Option<u128>,
    mut output: Output,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let mut progress = Progress::new(rows, output.may_be_shown());
    let with_progress = |sink: Sink| {
        produce(&mut |cells, rows| {
            progress.advance(rows);
            sink(cells, rows)
        })
    };
    render(layout, family, with_progress, &mut |bytes| output.write(bytes))?;
    output.finish()
}

fn render(
    layout: Layout,
    family: &Family,
    produce: impl FnOnce(Sink) -> Outcome,
    write: &mut dyn FnMut(&[u8]) -> Outcome,
) -> Outcome {
    let mut renderer = Renderer::new(layout, family.bound);
    produce(&mut |cells, rows| renderer.push(cells, rows, write))?;
    renderer.flush(0, write)
}
