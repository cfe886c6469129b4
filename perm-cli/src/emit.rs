//! Takes rows through a layout to their output.

use std::{hint::black_box, path::Path};

use crate::args::OutputArgs;
use crate::failure::Outcome;
use crate::output::Output;
use crate::{csv::Version, family::Family, format::Layout, hints, items::Labels};
use crate::{listing::Sink, progress::Progress, render::Renderer};

pub fn line(text: String) -> Outcome {
    let mut output = Output::open(None)?;
    output.write((text + "\n").as_bytes())?;
    output.finish()
}

/// Completes the listing at `path`, all of which must be the start of the rows that `produce` makes.
pub fn complete(
    path: &Path,
    family: &Family,
    count: Option<u128>,
    args: &OutputArgs,
    produce: impl Fn(Sink) -> Outcome,
) -> Outcome {
    let layout = |version: Version| Layout::new(args, version, family, count);
    let current = layout(Version::Current)?;
    give_hints(family, args);
    let mut output = Output::continuing(path)?;
    let mut written = write(current, family, count, &mut output, &produce);
    let has_versions = args.is_for_spreadsheet() && matches!(family.labels, Labels::Items(_));
    if has_versions && output.compares_again() {
        written = write(layout(Version::One)?, family, count, &mut output, &produce);
        written = written.inspect(|()| hints::about_format_one());
    }
    written.and_then(|()| output.finish())
}

/// Writes the `rows` that `produce` makes.
pub fn rows(
    family: &Family,
    rows: Option<u128>,
    args: &OutputArgs,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let (layout, mut output) = open(family, rows, args)?;
    write(layout, family, rows, &mut output, produce)?;
    output.finish()
}

pub fn open<'a>(
    family: &'a Family,
    rows: Option<u128>,
    args: &OutputArgs,
) -> Outcome<(Layout<'a>, Output)> {
    let mut layout = Layout::new(args, Version::Current, family, rows)?;
    let output = Output::open(args.output.as_deref())?;
    if output.is_terminal() {
        layout.show_on_terminal();
    }
    give_hints(family, args);
    Ok((layout, output))
}

fn give_hints(family: &Family, args: &OutputArgs) {
    hints::about_output(args);
    if let Labels::Items(items) = &family.labels {
        hints::about_spelling(
            args,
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
    output: &mut Output,
    produce: impl FnOnce(Sink) -> Outcome,
) -> Outcome {
    let mut progress = Progress::new(rows, output.may_be_shown());
    let mut renderer = Renderer::new(layout, family.bound);
    let write = &mut |bytes: &[u8]| output.write(bytes);
    produce(&mut |cells, rows| {
        progress.advance(rows);
        renderer.push(cells, rows, write)
    })?;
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
