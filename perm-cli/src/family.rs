//! Turns the family's arguments into a sequence and its labels.

use clap::ValueEnum;
use perm_runtime::{Error, MAX_ITEMS, Origin, prelude::*};

use crate::args::{FamilyArgs, Kind, number};
use crate::failure::{Failure, Outcome, counted};
use crate::items::{self, Labels};
use crate::{hints, listing::Listing, texts::Texts};

pub struct Family {
    pub rows: Box<dyn Listing>,
    pub labels: Labels,
    /// Every index is below this.
    pub bound: usize,
    pub is_group: bool,
}

/// On byte rows if they fit. A macro, because the families' shared bound is the library's secret.
macro_rules! boxed {
    ($family:expr) => {{
        let family = $family.map_err(Failure::usage)?;
        match family.clone().with_index::<u8>() {
            Ok(bytes) => Box::new(bytes) as Box<dyn Listing>,
            Err(_) => Box::new(family),
        }
    }};
}

impl Family {
    pub fn new(args: &FamilyArgs) -> Outcome<Self> {
        let mut request = Request { args, items: None };
        request.check_options()?;
        request.items = items::read(args)?;
        let (rows, bound) = request.build()?;
        hints::about_arguments(args, request.items.is_some());
        let labels = request
            .items
            .inspect(hints::about_repeats)
            .map_or(Labels::Numbers(args.one_based.into()), Labels::Items);
        Ok(Self {
            rows,
            labels,
            bound,
            is_group: matches!(args.kind, Kind::Group | Kind::Alternating),
        })
    }
}

struct Request<'a> {
    args: &'a FamilyArgs,
    items: Option<Texts>,
}

impl Request<'_> {
    fn misuse(&self, complaint: &str) -> Failure {
        let name = self.args.kind.to_possible_value().map(|value| value.get_name().to_owned());
        Failure::Usage(format!("{} {complaint}", name.unwrap_or_default()))
    }

    fn check_options(&self) -> Outcome {
        let FamilyArgs { kind, k, degree, .. } = *self.args;
        if degree.is_some() && kind != Kind::Group {
            return Err(self.misuse("takes no --degree, which is for group"));
        }
        if k.is_some() && matches!(kind, Kind::Derangements | Kind::Alternating | Kind::Group) {
            return Err(self.misuse("takes no -k: its rows hold every item"));
        }
        Ok(())
    }

    /// The rows, and the bound on their indices.
    fn build(&mut self) -> Outcome<(Box<dyn Listing>, usize)> {
        let k = self.args.k;
        Ok(match self.args.kind {
            Kind::Permutations => {
                (boxed!(Permutations::partial(self.n()?, k.unwrap_or(self.n()?))), self.n()?)
            }
            Kind::Combinations => (boxed!(Combinations::new(self.n()?, self.k()?)), self.n()?),
            Kind::Multicombinations => {
                (boxed!(Multicombinations::new(self.n()?, self.k()?)), self.n()?)
            }
            Kind::Derangements => (boxed!(Derangements::new(self.n()?)), self.n()?),
            Kind::Alternating => (boxed!(Alternating::new(self.n()?)), self.n()?),
            kind @ (Kind::Tuples | Kind::Gray) => {
                let radices = self.radices()?;
                let rows = if kind == Kind::Gray {
                    boxed!(Gray::new(&radices))
                } else {
                    boxed!(Tuples::new(&radices))
                };
                (rows, radices.into_iter().max().unwrap_or(0))
            }
            Kind::Multiset => {
                let counts = self.counts()?;
                (
                    boxed!(
                        k.map_or_else(|| Multiset::new(&counts), |k| Multiset::partial(&counts, k))
                    ),
                    counts.len(),
                )
            }
            Kind::Group => {
                let group = self.group()?;
                (Box::new(group.clone()), group.degree())
            }
        })
    }

    fn numbers(&self, name: &str) -> Outcome<Vec<usize>> {
        let invalid =
            |text, cause| Failure::Usage(format!("invalid value {text:?} for {name}: {cause}"));
        self.args
            .arguments
            .iter()
            .map(|text| number(text).map_err(|cause| invalid(text, cause)))
            .collect()
    }

    fn n(&self) -> Outcome<usize> {
        match (&self.numbers("N")?[..], &self.items) {
            (&[n], None) => Ok(n),
            (&[], Some(items)) => Ok(items.len()),
            (&[n], Some(items)) if n == items.len() => Ok(n),
            (&[n], Some(items)) => Err(self
                .misuse(&format!("got N = {n} but {}: leave N out", counted(items.len(), "item")))),
            ([], None) => Err(self.misuse("needs N, --items or --items-file")),
            _ => Err(self.misuse("takes one number, N: give the length of a row with -k")),
        }
    }

    fn k(&self) -> Outcome<usize> {
        self.args.k.ok_or_else(|| self.misuse("needs -k K, the length of a row"))
    }

    fn radices(&self) -> Outcome<Vec<usize>> {
        let radices = self.numbers("RADIX")?;
        if self.args.k.is_some() || (radices.is_empty() && self.items.is_some()) {
            if radices.len() > 1 {
                return Err(self.misuse("takes several radices or -k, not both"));
            }
            let k = self.k()?;
            // The radices have to be made before the library can refuse them.
            if k > MAX_ITEMS {
                let what = "the length of a row";
                return Err(Failure::usage(Error::Limit { what, size: k, limit: MAX_ITEMS }));
            }
            return Ok(vec![self.n()?; k]);
        }
        match (&self.items, radices.iter().max()) {
            (Some(items), Some(&radix)) if radix > items.len() => Err(self.misuse(&format!(
                "got a radix of {radix} but only {}",
                counted(items.len(), "item")
            ))),
            _ => Ok(radices),
        }
    }

    /// Items without counts are sorted and counted, as the library's `distinct_permutations` does.
    fn counts(&mut self) -> Outcome<Vec<usize>> {
        let counts = self.numbers("COUNT")?;
        let Some(items) = &mut self.items else { return Ok(counts) };
        if counts.is_empty() {
            let order = items.sorted();
            let classes = order.chunk_by(|&a, &b| items.get(a) == items.get(b));
            let counts = classes.clone().map(<[_]>::len).collect();
            *items = classes.map(|same| items.get(same[0])).collect();
            return Ok(counts);
        }
        match items.len() {
            len if len == counts.len() => Ok(counts),
            len => Err(self.misuse(&format!(
                "got {} but {}",
                counted(counts.len(), "count"),
                counted(len, "item")
            ))),
        }
    }

    fn group(&self) -> Outcome<Group> {
        let (generators, items) = (&self.args.arguments, self.items.as_ref().map(Texts::len));
        if let Some((degree, items)) =
            self.args.degree.zip(items).filter(|(degree, items)| degree != items)
        {
            return Err(
                self.misuse(&format!("got --degree {degree} but {}", counted(items, "item")))
            );
        }
        let origin = if self.args.one_based { Origin::One } else { Origin::Zero };
        Group::parse(generators, origin, self.args.degree.or(items)).map_err(|error| match error {
            Error::Generator { index, cause } => {
                let advice =
                    hints::run_together(&generators[index]).map(|advice| format!("; {advice}"));
                Failure::Usage(format!(
                    "generator {:?}, {cause}{}",
                    generators[index],
                    advice.unwrap_or_default()
                ))
            }
            other => Failure::usage(other),
        })
    }
}
