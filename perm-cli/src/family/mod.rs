//! Turns the family's arguments into a sequence and its labels.

mod request;

use std::ops::{Range, RangeInclusive};

use perm_runtime::{Error, MAX_ITEMS, Origin, Rows, family, prelude::*};

use crate::args::{FamilyArgs, Kind};
use crate::failure::{Failure, Outcome};
use crate::listing::{Ranked, Stream, Whole};
use crate::{form::Form, hints, items::Labels, values::Length};
use request::Request;

pub struct Family {
    pub kind: Kind,
    pub rows: Whole,
    pub form: Form,
    pub labels: Labels,
    /// Every index is below this.
    pub bound: usize,
    /// The lengths of the shortest and the longest row.
    pub widths: RangeInclusive<usize>,
    /// For a product, the indices of each position's list.
    pub lists: Option<Vec<Range<usize>>>,
    /// For a group, how its cycles number the points.
    pub points_from: Option<Origin>,
}

impl Family {
    pub fn new(args: &FamilyArgs) -> Outcome<Self> {
        let mut request = Request::new(args)?;
        let mut family = build(&mut request)?;
        hints::about_arguments(args, request.items.is_some());
        family.kind = args.kind;
        if let Some(items) =
            request.items.filter(|_| args.kind != Kind::SetPartitions || args.blocks)
        {
            hints::about_repeats(&items, family.lists.as_deref(), args.kind);
            family.labels = Labels::Items(items);
        } else {
            family.labels = Labels::Numbers(args.one_based.into());
        }
        family.points_from =
            matches!(args.kind, Kind::Group | Kind::Alternating).then(|| args.origin());
        Ok(family)
    }

    /// The length of the longest row.
    pub fn width(&self) -> usize {
        *self.widths.end()
    }

    /// The rows, for something that needs their ranks.
    pub fn ranked(&self, wanted: &str) -> Outcome<&dyn Ranked> {
        let Whole::Ranked(rows) = &self.rows else {
            let name = match self.kind {
                Kind::Necklaces => "necklaces",
                Kind::SetPartitions => "set partitions by value",
                _ => "derangements by value",
            };
            return Err(Failure::Usage(format!(
                "{wanted} needs ranks, and no quick way to rank {name} is known: they can be counted, and listed from the start"
            )));
        };
        Ok(&**rows)
    }

    /// The indices that a position can hold.
    pub fn indices_at(&self, position: usize) -> Range<usize> {
        self.lists.as_ref().and_then(|lists| lists.get(position).cloned()).unwrap_or(0..usize::MAX)
    }

    fn of<F: family::Family + 'static>(
        rows: Result<Rows<F>, Error>,
        bound: usize,
    ) -> Outcome<Self> {
        let rows = rows.map_err(Failure::usage)?;
        Ok(Self::with_rows(rows.width(), bound, Whole::Ranked(Box::new(rows))))
    }

    fn sequential(
        rows: Result<impl Stream + 'static, Error>,
        width: usize,
        bound: usize,
    ) -> Outcome<Self> {
        Ok(Self::with_rows(
            width,
            bound,
            Whole::Sequential(Box::new(rows.map_err(Failure::usage)?)),
        ))
    }

    /// `new` fills in the kind and the labels.
    fn with_rows(width: usize, bound: usize, rows: Whole) -> Self {
        let kind = Kind::Permutations;
        let labels = Labels::Numbers(0);
        let widths = width..=width;
        Self {
            kind,
            rows,
            form: Form::Plain,
            labels,
            bound,
            widths,
            lists: None,
            points_from: None,
        }
    }

    /// One length goes this way too, which halves the code that is compiled.
    fn at_lengths<F: family::Family + 'static>(
        lengths: RangeInclusive<usize>,
        bound: usize,
        mut at: impl FnMut(usize) -> Result<Rows<F>, Error>,
    ) -> Outcome<Self> {
        let mut shortest = None;
        let asked = *lengths.start();
        let rows = Lengths::new(lengths, |k| {
            at(k).inspect(|rows| shortest = shortest.or((!rows.is_empty()).then(|| rows.width())))
        });
        let family = Self::of(rows, bound)?;
        let widths = shortest.map_or(asked..=asked, |shortest| shortest..=family.width());
        Ok(Self { widths, ..family })
    }
}

fn build(request: &mut Request) -> Outcome<Family> {
    let args = request.args;
    match args.kind {
        Kind::Permutations => {
            let n = request.n()?;
            Family::at_lengths(request.lengths(Some(Length::exactly(n)), Some(n))?, n, |k| {
                Permutations::partial(n, k)
            })
        }
        Kind::Combinations if args.by_value => {
            let (counts, total) = request.counts()?;
            Family::at_lengths(request.lengths(None, Some(total))?, counts.len(), |k| {
                MultisetCombinations::new(&counts, k)
            })
        }
        Kind::Combinations => {
            let n = request.n()?;
            Family::at_lengths(request.lengths(None, Some(n))?, n, |k| Combinations::new(n, k))
        }
        Kind::Multicombinations => {
            let n = request.n()?;
            Family::at_lengths(request.lengths(None, (n == 0).then_some(0))?, n, |k| {
                Multicombinations::new(n, k)
            })
        }
        Kind::Derangements if args.by_value => {
            let (word, values) = request.word()?;
            Family::sequential(MultisetDerangements::new(&word), word.len(), values)
        }
        Kind::Circular => Family::of(CircularPermutations::new(request.n()?), request.n()?),
        Kind::Necklaces if args.k.is_some() || args.colors.is_some() => match args.mirror {
            true => in_colors(request, Bracelets::in_colors),
            false => in_colors(request, Necklaces::in_colors),
        },
        Kind::Necklaces => {
            let (counts, total) = request.counts()?;
            if args.mirror {
                Family::sequential(Bracelets::new(&counts), total, counts.len())
            } else {
                Family::sequential(Necklaces::new(&counts), total, counts.len())
            }
        }
        Kind::Derangements => Family::of(Derangements::new(request.n()?), request.n()?),
        Kind::Alternating => Family::of(Alternating::new(request.n()?), request.n()?),
        Kind::FirstFastest => Family::of(FirstFastest::new(request.n()?), request.n()?),
        Kind::Tuples => words(request, Tuples::new),
        Kind::Gray => words(request, Gray::new),
        Kind::Product => {
            let lists = request.lists.clone();
            let width = lists.len();
            let bound = lists.last().map_or(0, |list| list.end);
            let family = Family::at_lengths(width..=width, bound, |_| Tuples::within(&lists))?;
            Ok(Family { lists: Some(lists), ..family })
        }
        Kind::Multiset => {
            let (counts, total) = request.counts()?;
            let lengths = request.lengths(Some(Length::exactly(total)), Some(total))?;
            Family::at_lengths(lengths, counts.len(), |k| Multiset::partial(&counts, k))
        }
        Kind::SetPartitions if args.by_value => multiset_partitions(request),
        Kind::SetPartitions => set_partitions(request),
        Kind::Compositions => {
            let sum = request.sum()?;
            let min = args.min.unwrap_or(1);
            let max = args.max.unwrap_or(usize::MAX);
            if min > max {
                return Err(request
                    .misuse(&format!("has parts of at least {min}, which is more than --max")));
            }
            let lengths =
                request.lengths((min > 0).then_some(Length::ANY), sum.checked_div(min))?;
            let largest =
                sum.saturating_sub(lengths.start().saturating_sub(1).saturating_mul(min)).min(max);
            Family::at_lengths(lengths, largest.saturating_add(1), |k| {
                Compositions::bounded(sum, k, min..=max)
            })
        }
        Kind::Partitions if args.parts.is_some() => given_parts(request),
        Kind::Partitions if args.k.is_none_or(|k| k == Length::ANY) => {
            let sum = request.sum()?;
            let family = Family::of(Partitions::all(sum), sum.saturating_add(1))?;
            Ok(Family { widths: sum.min(1)..=sum, ..family })
        }
        Kind::Partitions => {
            let sum = request.sum()?;
            let lengths = request.lengths(None, Some(sum))?;
            let largest = sum.saturating_sub(lengths.start().saturating_sub(1));
            Family::at_lengths(lengths, largest.saturating_add(1), |k| Partitions::new(sum, k))
        }
        Kind::Group => {
            let group = request.group()?;
            Family::of(group.clone().with_index(), group.degree())
        }
    }
}

fn set_partitions(request: &Request) -> Outcome<Family> {
    let family = match (request.team_sizes()?, request.args.k.unwrap_or(Length::ANY)) {
        (Some(sizes), _) => Family::of(Teams::new(sizes), sizes.len())?,
        (None, Length { least, most }) => {
            let n = request.n()?;
            let most = most.unwrap_or(n).min(n);
            Family::of(SetPartitions::with_block_range(n, least..=most), most)?
        }
    };
    Ok(if request.args.blocks {
        Family { form: Form::Blocks(None), bound: family.width(), ..family }
    } else {
        family
    })
}

/// With `--blocks`, each copy of an item is a position of the row, and has the item's label.
fn multiset_partitions(request: &mut Request) -> Outcome<Family> {
    let (counts, total) = request.counts()?;
    let Length { least, most } = request.args.k.unwrap_or(Length::ANY);
    let most = most.unwrap_or(total).min(total);
    let family = Family::sequential(
        MultisetPartitions::with_block_range(&counts, least..=most),
        total,
        most,
    )?;
    let values = request::spelled_out(&counts);
    Ok(match request.args.blocks {
        true => Family { form: Form::Blocks(Some(values)), bound: counts.len(), ..family },
        false => family,
    })
}

fn in_colors<S: Stream + 'static>(
    request: &mut Request,
    make: fn(usize, usize) -> Result<S, Error>,
) -> Outcome<Family> {
    let colors = request.colors()?;
    let widths = request.lengths(None, (colors == 0).then_some(0))?;
    let rows: Result<Vec<S>, Error> = widths.clone().map(|len| make(colors, len)).collect();
    Ok(Family { widths, ..Family::sequential(rows, 0, colors)? })
}

fn given_parts(request: &Request) -> Outcome<Family> {
    let sum = request.sum()?;
    let mut parts = request.args.parts.clone().unwrap_or_default();
    parts.sort_unstable_by(|a, b| b.cmp(a));
    parts.dedup();
    let (Some(&largest), Some(&least @ 1..)) = (parts.first(), parts.last()) else {
        return Err(request.misuse("takes --parts from 1 up: a part of 0 fits any number of times"));
    };
    let family = Family::of(CoinChange::new(sum, &parts), largest.min(sum) + 1)?;
    let widths = sum.div_ceil(largest).min(sum / least)..=sum / least;
    Ok(Family { widths, form: Form::Parts(parts), ..family })
}

/// Tuples or Gray codes: of the radices, or of one radix at each length.
fn words<F: family::Family + 'static>(
    request: &Request,
    make: fn(&[usize]) -> Result<Rows<F>, Error>,
) -> Outcome<Family> {
    if let Some(radices) = request.radices()? {
        let bound = radices.iter().copied().max().unwrap_or(0);
        return Family::at_lengths(radices.len()..=radices.len(), bound, |_| make(&radices));
    }
    let n = request.n()?;
    let lengths = request.lengths(None, (n == 0).then_some(0))?;
    let bound = if *lengths.end() == 0 { 0 } else { n };
    Family::at_lengths(lengths, bound, |k| {
        // The radices have to be made before the library can refuse them.
        if k > MAX_ITEMS {
            return Err(Error::Limit { what: "the length of a row", size: k, limit: MAX_ITEMS });
        }
        make(&vec![n; k])
    })
}
