//! What each command does.

use clap::CommandFactory;
use perm_runtime::Error;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::args::{Command, OutputArgs, Selection};
use crate::failure::{Failure, Outcome};
use crate::listing::Sink;
use crate::{
    family::Family, format::Layout, output::Output, progress::Progress, render::Renderer, row,
};

pub fn run(command: Command) -> Outcome {
    match command {
        Command::List { family, selection, output } => {
            list(&Family::new(&family)?, &selection, &output)
        }
        Command::Count { family } => print_line(Family::new(&family)?.rows.exact_row_count()),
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

fn list(family: &Family, selection: &Selection, output: &OutputArgs) -> Outcome {
    let Selection { from, take, reverse, shard } = *selection;
    // Resuming a finished run starts exactly at the end, and lists nothing.
    if let Some(count) = family.rows.row_count().filter(|&count| from > count) {
        return Err(Failure::failed(Error::RankOutOfRange { rank: from, count }));
    }
    let (index, parts) = shard.unwrap_or((0, 1));
    let index = if reverse { parts - 1 - index } else { index };
    let too_long = |_| Failure::usage("cannot shard 2^256 - 1 rows or more: use --take");
    let rows = family.rows.part(from, take).part_of(index, parts).map_err(too_long)?;
    emit(family, rows.row_count(), output, |sink| {
        if reverse { rows.backwards(sink) } else { rows.forwards(sink) }
    })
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
    let mut renderer =
        Renderer::new(Layout::new(args, family, rows)?, family.rows.row_len(), family.bound);
    let mut output = Output::open(args.output.as_deref())?;
    let mut progress = Progress::new(rows, output.is_terminal());
    produce(&mut |cells, rows| {
        progress.advance(rows);
        renderer.push(cells, rows, &mut |bytes| output.write(bytes))
    })?;
    renderer.flush(0, &mut |bytes| output.write(bytes))?;
    output.finish()
}
