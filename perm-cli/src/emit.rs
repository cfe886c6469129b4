//! Takes rows through a layout to their output.

use std::{hint::black_box, path::Path};

use crate::args::OutputArgs;
use crate::failure::{Failure, Outcome};
use crate::output::{Continued, Output};
use crate::{family::Family, format::Layout, hints, items::Labels};
use crate::{listing::Sink, progress::Progress, render::Renderer};

pub fn line(text: String) -> Outcome {
    let mut output = Output::open(None)?;
    output.write((text + "\n").as_bytes())?;
    output.finish()
}

/// Completes the listing at `path`. `produce` makes its rows from the one that it is given on.
pub fn complete(
    path: &Path,
    family: &Family,
    count: Option<u128>,
    args: &OutputArgs,
    produce: impl Fn(u64, Sink) -> Outcome,
) -> Outcome {
    let mut layout = Layout::new(&args.style, family, count)?;
    let framing = layout.framing(family.width()).ok_or(Failure::usage(
        "--resume cannot count rows that hold line breaks: use --format jsonl",
    ))?;
    give_hints(family, args);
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
        .map_err(|error| Failure::of_writing(file.name(), &error))?;
    if skip > 0 {
        layout.header.clear();
    }
    let left = count.map(|count| count.saturating_sub(skip.into()));
    write(layout, family, left, Output::continuing(file), |sink| produce(skip, sink))
}

/// Writes the `rows` that `produce` makes.
pub fn rows(
    family: &Family,
    rows: Option<u128>,
    args: &OutputArgs,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let (layout, output) = open(family, rows, args)?;
    write(layout, family, rows, output, produce)
}

pub fn open<'a>(
    family: &'a Family,
    rows: Option<u128>,
    args: &OutputArgs,
) -> Outcome<(Layout<'a>, Output)> {
    let opened = (Layout::new(&args.style, family, rows)?, Output::open(args.output.as_deref())?);
    give_hints(family, args);
    Ok(opened)
}

fn give_hints(family: &Family, args: &OutputArgs) {
    hints::about_output(args);
    if let Labels::Items(items) = &family.labels {
        hints::about_spelling(
            &args.style,
            items,
            family.lists.as_deref(),
            family.width(),
            family.form.has_blocks(),
        );
    }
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

/// Whether so many more bytes can be had. An allocation that fails later would abort the run.
pub fn has_memory(bytes: u128) -> bool {
    // The allocator does not know a container's limit.
    let limit = std::fs::read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|text| text.trim().parse().ok());
    let mut room = Vec::<u8>::new();
    let is_granted = bytes.try_into().is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok());
    black_box(&room);
    is_granted && limit.is_none_or(|limit: u128| bytes <= limit)
}
