//! What each command does.

use std::path::Path;

use clap::CommandFactory;
use perm_runtime::Error;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::args::{Command, OutputArgs, Selection};
use crate::failure::{Failure, Outcome};
use crate::listing::{Listing, Sink};
use crate::output::{self, Continued, Output};
use crate::{family::Family, format::Layout, hints, progress::Progress, render::Renderer, row};

pub fn run(command: Command) -> Outcome {
    match command {
        Command::List { family, selection, output, resume } => {
            list(&Family::new(&family)?, &selection, &output, resume)
        }
        Command::Count { family } => {
            print_line(Family::new(&family)?.rows.exact_row_count().map_err(Failure::usage)?)
        }
        Command::Get { family, rank, output } => get(&Family::new(&family)?, rank, &output),
        Command::Rank { family, item, sep } => {
            print_line(row::rank(&Family::new(&family)?, &item, sep.as_deref())?.to_string())
        }
        Command::Sample { family, take, seed, output } => {
            sample(&Family::new(&family)?, take, seed, &output)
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

fn list(family: &Family, selection: &Selection, output: &OutputArgs, resume: bool) -> Outcome {
    let Selection { from, take, reverse, shard } = *selection;
    // Resuming a finished run starts exactly at the end, and lists nothing.
    if let Some(count) = family.rows.row_count().filter(|&count| from > count) {
        return Err(Failure::failed(Error::RankOutOfRange { rank: from, count }));
    }
    let (index, parts) = shard.unwrap_or((0, 1));
    let index = if reverse { parts - 1 - index } else { index };
    let too_long = |_| Failure::usage("cannot shard 2^256 - 1 rows or more: use --take");
    let rows = family.rows.part(from, take).part_of(index, parts).map_err(too_long)?;
    let produce = |skip: u64, sink: Sink| {
        if reverse {
            rows.backwards(skip, sink)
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
    let (count, width) = (rows.row_count(), rows.row_len());
    let mut layout = Layout::new(args, family, count)?;
    let framing = layout.framing(width).ok_or(Failure::usage(
        "--resume cannot count rows that hold line breaks: use --format jsonl",
    ))?;
    hints::about_output(args, family);
    let mut file = Continued::open(path)?;

    // The first piece of the listing, cut short as a reader that has enough would cut it.
    let mut start = Vec::new();
    let first_piece =
        render(Layout::new(args, family, count)?, family, |sink| produce(0, sink), &mut |bytes| {
            start.extend(bytes);
            Err(Failure::ClosedPipe)
        });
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

fn get(family: &Family, rank: u128, output: &OutputArgs) -> Outcome {
    if let Some(count) = family.rows.row_count().filter(|&count| rank >= count) {
        return Err(Failure::failed(Error::RankOutOfRange { rank, count }));
    }
    emit(family, Some(1), output, |sink| family.rows.part(rank, Some(1)).forwards(sink))
}

fn sample(family: &Family, take: u128, seed: Option<u64>, output: &OutputArgs) -> Outcome {
    if take > 0 && family.rows.row_count() == Some(0) {
        return Err(Failure::failed("there are no rows to sample"));
    }
    // Unlike rand's default generator, this one's stream is the same in every release.
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed.unwrap_or_else(rand::random));
    emit(family, Some(take), output, |sink| {
        (0..take).try_for_each(|_| family.rows.draw(&mut rng, sink))
    })
}

/// Writes the `rows` that `produce` makes.
fn emit(
    family: &Family,
    rows: Option<u128>,
    args: &OutputArgs,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let layout = Layout::new(args, family, rows)?;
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
    let mut progress = Progress::new(rows, output.is_terminal());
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
    let mut renderer = Renderer::new(layout, family.rows.row_len(), family.bound);
    produce(&mut |cells, rows| renderer.push(cells, rows, write))?;
    renderer.flush(0, write)
}
