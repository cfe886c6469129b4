//! Reads the sizes that a family's arguments and items give, and refuses what does not fit together.

use std::iter::repeat_n;
use std::ops::{Range, RangeInclusive};

use perm_runtime::{Error, Group, MAX_ITEMS};

use crate::args::{FamilyArgs, Kind};
use crate::failure::{Failure, Outcome, counted};
use crate::values::{Length, number};
use crate::{files, hints, items, texts::Texts};

/// The library reads no longer text of a group.
const MEGABYTES_OF_GENERATORS: u64 = 1;

pub struct Request<'a> {
    pub args: &'a FamilyArgs,
    /// All lists, end to end.
    pub items: Option<Texts>,
    pub lists: Vec<Range<usize>>,
}

impl<'a> Request<'a> {
    pub fn new(args: &'a FamilyArgs) -> Outcome<Self> {
        let mut request = Self { args, items: None, lists: Vec::new() };
        request.check_options()?;
        let mut lists = items::read(args)?;
        for list in &lists {
            let start = request.lists.last().map_or(0, |before| before.end);
            request.lists.push(start..start + list.len());
        }
        request.items = if lists.len() > 1 {
            Some(lists.iter().flat_map(Texts::iter).collect())
        } else {
            lists.pop()
        };
        Ok(request)
    }

    pub fn misuse(&self, complaint: &str) -> Failure {
        Failure::Usage(format!("{} {complaint}", self.args.kind.name()))
    }

    fn check_options(&self) -> Outcome {
        use Kind::*;
        let args = self.args;
        let kind = self.args.kind;
        let lists = self.args.sources.len();
        let owned_options: [(bool, &str, &[Kind]); 10] = [
            (args.degree.is_some(), "--degree", &[Group]),
            (args.generators_file.is_some(), "--generators-file", &[Group]),
            (args.by_value, "--by-value", &[Combinations, Derangements, SetPartitions]),
            (args.sizes.is_some(), "--sizes", &[SetPartitions]),
            (args.blocks, "--blocks", &[SetPartitions]),
            (args.mirror, "--mirror", &[Necklaces]),
            (args.colors.is_some(), "--colors", &[Necklaces]),
            (args.parts.is_some(), "--parts", &[Partitions]),
            (args.min.is_some(), "--min", &[Compositions]),
            (args.max.is_some(), "--max", &[Compositions]),
        ];
        if let Some((_, option, owners)) =
            owned_options.iter().find(|(given, _, owners)| *given && !owners.contains(&kind))
        {
            let owners: Vec<String> = owners.iter().map(|owner| owner.name()).collect();
            return Err(
                self.misuse(&format!("takes no {option}, which is for {}", owners.join(" and ")))
            );
        }
        Err(match kind {
            Derangements | Alternating | FirstFastest | Circular | Group if args.k.is_some() => self.misuse("takes no -k: its rows hold every item"),
            SetPartitions if args.by_value && args.sizes.is_some() => self.misuse("takes --by-value or --sizes, not both"),
            Product if args.k.is_some() => self.misuse("takes no -k: to draw on one list K times, use tuples"),
            Product if lists == 0 || !args.arguments.is_empty() => self.misuse(
                "takes one list a position, as in --items a,b --items x,y,z; for numbers use tuples",
            ),
            Compositions | Partitions if lists > 0 || args.one_based => {
                self.misuse("takes no items and no --one-based: its rows are the parts of a sum")
            }
            _ if lists > 1 && kind != Product => self.misuse("takes one list of items; for one a position, use product"),
            _ if args.null && args.sources.files().next().is_none() => Failure::usage("--null is for --items-file: write -z if rows are to end in NUL"),
            _ if args.verbatim && lists == 0 => Failure::usage("--verbatim is for --items or --items-file"),
            _ if args.files().filter(|path| path.as_os_str() == "-").count() > 1 => Failure::usage("standard input can be read only once"),
            _ => return Ok(()),
        })
    }

    fn numbers(&self, name: &str) -> Outcome<Vec<usize>> {
        let invalid = |text: &str, cause| {
            let advice = hints::bare_items(self.args).filter(|_| name != "SUM").unwrap_or_default();
            Failure::Usage(format!("invalid value {text:?} for {name}: {cause}{advice}"))
        };
        self.args
            .arguments
            .iter()
            .map(|text| number(text).map_err(|cause| invalid(text, cause)))
            .collect()
    }

    pub fn n(&self) -> Outcome<usize> {
        match (&self.numbers("N")?[..], &self.items) {
            (&[n], None) => Ok(n),
            (&[], Some(items)) => Ok(items.len()),
            (&[n], Some(items)) if n == items.len() => Ok(n),
            (&[n], Some(items)) => Err(self
                .misuse(&format!("got N = {n} but {}: leave N out", counted(items.len(), "item")))),
            ([], None) => Err(self.misuse("needs N, --items, --items-file or --chars")),
            _ => Err(self.misuse(&format!(
                "takes one number, N: give the length of a row with -k, or items as in --items {}",
                self.args.arguments.join(",")
            ))),
        }
    }

    pub fn sum(&self) -> Outcome<usize> {
        match self.numbers("SUM")?[..] {
            [sum] => Ok(sum),
            _ => Err(self.misuse("takes one number, SUM: give the number of parts with -k")),
        }
    }

    /// What `-k` or the `default` asks for. No row is longer than `longest`, if there is a limit.
    pub fn lengths(
        &self,
        default: Option<Length>,
        longest: Option<usize>,
    ) -> Outcome<RangeInclusive<usize>> {
        let Length { least, most } = self
            .args
            .k
            .or(default)
            .ok_or_else(|| self.misuse("needs -k K, the length of a row"))?;
        let most = most.into_iter().chain(longest).min();
        let most = most
            .ok_or_else(|| self.misuse("has rows of every length: give -k an end, as in 1..4"))?
            .max(least);
        // Each length is set up before the first row is made.
        if most > least && (most - least).saturating_mul(most.midpoint(least)) > MAX_ITEMS {
            return Err(self.misuse(&format!(
                "takes lengths that add up to at most {MAX_ITEMS}: give -k a narrower range"
            )));
        }
        Ok(least..=most)
    }

    /// `None` if there is one radix for all positions.
    pub fn radices(&self) -> Outcome<Option<Vec<usize>>> {
        let radices = self.numbers("RADIX")?;
        match (self.args.k, &self.items, radices.iter().max()) {
            (Some(_), ..) if radices.len() > 1 => {
                Err(self.misuse("takes several radices or -k, not both"))
            }
            (Some(_), ..) | (_, Some(_), None) => Ok(None),
            (_, Some(items), Some(&radix)) if radix > items.len() => Err(self.misuse(&format!(
                "got a radix of {radix} but only {}",
                counted(items.len(), "item")
            ))),
            _ => Ok(Some(radices)),
        }
    }

    /// The counts and their sum. Items without counts are sorted and counted, as a pool's are.
    pub fn counts(&mut self) -> Outcome<(Vec<usize>, usize)> {
        let mut counts = self.numbers("COUNT")?;
        match &mut self.items {
            Some(items) if counts.is_empty() => {
                let order = items.sorted();
                let classes = order.chunk_by(|&a, &b| items.get(a) == items.get(b));
                counts = classes.clone().map(<[_]>::len).collect();
                *items = classes.map(|same| items.get(same[0])).collect();
            }
            Some(items) if items.len() != counts.len() => {
                let items = counted(items.len(), "item");
                return Err(
                    self.misuse(&format!("got {} but {items}", counted(counts.len(), "count")))
                );
            }
            None if self.args.by_value && counts.len() < 2 => {
                return Err(
                    self.misuse("--by-value needs items, or a count for each as in `2 1 1`")
                );
            }
            _ => {}
        }
        let total = counts.iter().copied().fold(0, usize::saturating_add);
        Ok((counts, total))
    }

    /// The number of colours, for necklaces of a given length. Items name them, in ascending order.
    pub fn colors(&mut self) -> Outcome<usize> {
        let counts = if self.args.arguments.is_empty() { self.counts()?.0 } else { vec![0] };
        match (self.args.colors, &self.items) {
            _ if counts.iter().any(|&count| count != 1) => Err(self.misuse(
                "of a given length take any number of beads of each colour: give --colors N, or each item once",
            )),
            (Some(colors), Some(items)) if colors != items.len() => {
                Err(self.misuse(&format!("got --colors {colors} but {}", counted(items.len(), "item"))))
            }
            (Some(colors), _) => Ok(colors),
            (None, Some(items)) => Ok(items.len()),
            (None, None) => Err(self.misuse("with -k needs --colors N, or items that name the colours")),
        }
    }

    /// The items in their order, or the counts spelled out, as indices of the different values. Also how many those are.
    pub fn word(&mut self) -> Outcome<(Vec<usize>, usize)> {
        let given = self.items.clone().filter(|_| self.args.arguments.is_empty());
        let (counts, total) = self.counts()?;
        let word = match (given, &self.items) {
            (Some(given), Some(values)) => {
                let values: Vec<&str> = values.iter().collect();
                given.iter().map(|item| values.partition_point(|&value| value < item)).collect()
            }
            _ if total > MAX_ITEMS => {
                return Err(
                    self.misuse(&format!("got counts that add up to more than {MAX_ITEMS}"))
                );
            }
            _ => spelled_out(&counts),
        };
        Ok((word, counts.len()))
    }

    /// With them, N may be left out.
    pub fn team_sizes(&self) -> Outcome<Option<&'a [usize]>> {
        let Some(sizes) = &self.args.sizes else { return Ok(None) };
        let places = sizes.iter().copied().fold(0, usize::saturating_add);
        let n =
            if self.args.arguments.is_empty() && self.items.is_none() { places } else { self.n()? };
        if n != places {
            return Err(self.misuse(&format!(
                "got --sizes that add up to {places}, but {}",
                counted(n, "item")
            )));
        }
        Ok(Some(sizes))
    }

    pub fn group(&self) -> Outcome<Group> {
        let generators = &self.args.arguments;
        let items = self.items.as_ref().map(Texts::len);
        if let Some((degree, items)) =
            self.args.degree.zip(items).filter(|(degree, items)| degree != items)
        {
            return Err(
                self.misuse(&format!("got --degree {degree} but {}", counted(items, "item")))
            );
        }
        let origin = self.args.origin();
        let degree = self.args.degree.or(items);
        if let Some(path) = &self.args.generators_file {
            let text = files::read_text(path, self.args.encoding, MEGABYTES_OF_GENERATORS)?;
            if text.contains('\0') {
                return Err(files::failure(
                    path,
                    "it has a NUL: if it is UTF-16, add --encoding utf-16le",
                ));
            }
            let group =
                Group::read(&text, origin, degree).map_err(|error| files::failure(path, error))?;
            if group.order() == Some(1) {
                hints::about_generators(&[text]);
            }
            return Ok(group);
        }
        Group::parse(generators, origin, degree).map_err(|error| match error {
            Error::Generator { index, cause } => {
                let advice =
                    hints::run_together(&generators[index]).map(|advice| format!("; {advice}"));
                Failure::Usage(format!(
                    "generator {}, {cause}{}",
                    hints::shown(&generators[index]),
                    advice.unwrap_or_default()
                ))
            }
            other => Failure::usage(other),
        })
    }
}

/// Each value from 0 on, as often as its count says.
pub fn spelled_out(counts: &[usize]) -> Vec<usize> {
    counts.iter().enumerate().flat_map(|(value, &count)| repeat_n(value, count)).collect()
}
