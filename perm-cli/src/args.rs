//! The command line's grammar.

use std::num::{IntErrorKind, ParseIntError};
use std::{path::PathBuf, str::FromStr};

use clap::{Args, Parser, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  perms list permutations 4
  perms list combinations --items ham,egg,tofu -k 2 --format jsonl
  perms list permutations 11 --shard 0/8 --format npy -o part0.npy
  perms list multiset --items m,i,s,s --sep ''
  perms count permutations 52
  perms get tuples 6 6 6 --rank 100
  perms rank permutations 3 --item '2 0 1'
  perms sample combinations 49 -k 6 --one-based --take 5 --seed 1
  perms count group '(1,2,3,4,5)' '(1,2)' --one-based

Items, ranks and shards count from 0. Exit status: 0, 1 for a failure, 2 for bad usage.";

/// List, count, index and sample permutations and their relatives
#[derive(Parser)]
#[command(name = "perms", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub enum Command {
    /// Print the rows in order
    #[command(after_help = EXAMPLES)]
    List {
        #[command(flatten)]
        family: FamilyArgs,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        output: OutputArgs,
        /// Write the file of -o in place, and go on from where an interrupted run stopped
        #[arg(long, requires = "output")]
        resume: bool,
    },
    /// Print the exact number of rows
    #[command(after_help = EXAMPLES)]
    Count {
        #[command(flatten)]
        family: FamilyArgs,
    },
    /// Print the row at a rank
    #[command(after_help = EXAMPLES)]
    Get {
        #[command(flatten)]
        family: FamilyArgs,
        /// The row's rank
        #[arg(long, value_parser = number::<u128>, allow_hyphen_values = true)]
        rank: u128,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Print the rank of a row
    #[command(after_help = EXAMPLES)]
    Rank {
        #[command(flatten)]
        family: FamilyArgs,
        /// The row, as text or jsonl would print it
        #[arg(long, value_name = "ROW", allow_hyphen_values = true)]
        item: String,
        /// What stands between the row's items [default: a space]
        #[arg(long, allow_hyphen_values = true)]
        sep: Option<String>,
    },
    /// Print uniformly random rows, drawn with replacement
    #[command(after_help = EXAMPLES)]
    Sample {
        #[command(flatten)]
        family: FamilyArgs,
        /// How many rows
        #[arg(long, value_name = "N", value_parser = number::<u128>, allow_hyphen_values = true)]
        take: u128,
        /// Makes the draws repeatable
        #[arg(long, value_parser = number::<u64>, allow_hyphen_values = true)]
        seed: Option<u64>,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct FamilyArgs {
    /// What to enumerate
    #[arg(value_name = "FAMILY")]
    pub kind: Kind,
    /// Its size, radices, counts or generators
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub arguments: Vec<String>,
    /// The length of a row
    #[arg(short, value_parser = number::<usize>, allow_hyphen_values = true)]
    pub k: Option<usize>,
    /// The number of points of a group [default: the least that fits]
    #[arg(long, value_name = "N", value_parser = number::<usize>, allow_hyphen_values = true)]
    pub degree: Option<usize>,
    /// Your own items in place of numbers; they replace N
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    pub items: Option<String>,
    /// The same from a file, one a line; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "items")]
    pub items_file: Option<PathBuf>,
    /// Take the items as they are: keep spaces and empty items
    #[arg(long)]
    pub verbatim: bool,
    /// Count items and the points of generators from 1; ranks still count from 0
    #[arg(long)]
    pub one_based: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Kind {
    /// N [-k K]: ordered choices
    Permutations,
    /// N -k K: unordered choices
    Combinations,
    /// N -k K: unordered choices with repeats
    Multicombinations,
    /// N: permutations that move every item
    Derangements,
    /// N: even permutations
    Alternating,
    /// RADIX..., or --items with -k K: the Cartesian product
    Tuples,
    /// Like tuples, changing one digit at a time
    Gray,
    /// COUNT... [-k K], or --items with repeats: distinct permutations
    Multiset,
    /// GENERATOR... [--degree N]: a group's elements, from generators like '(0 1 2)(3 4)'
    Group,
}

/// `--from` and `--take` pick ranks, `--reverse` turns them around, and `--shard` cuts the result.
#[derive(Args)]
pub struct Selection {
    /// Leave out the ranks before this one, which must not be past the end
    #[arg(long, value_name = "RANK", default_value = "0", value_parser = number::<u128>, allow_hyphen_values = true)]
    pub from: u128,
    /// Keep only this many ranks from there
    #[arg(long, value_name = "N", value_parser = number::<u128>, allow_hyphen_values = true)]
    pub take: Option<u128>,
    /// Print those ranks from the last to the first
    #[arg(long)]
    pub reverse: bool,
    /// Print only the I-th of N near-equal parts of that listing
    #[arg(long, value_name = "I/N", value_parser = shard, allow_hyphen_values = true)]
    pub shard: Option<(usize, usize)>,
}

#[derive(Args)]
pub struct OutputArgs {
    /// How to write the rows
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// What stands between items in text [default: a space]
    #[arg(long, allow_hyphen_values = true)]
    pub sep: Option<String>,
    /// Write to this file, which appears or is replaced only once it is complete
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// One row a line
    Text,
    /// One JSON array a line
    Jsonl,
    /// One byte an item, with nothing between items or rows
    Bytes,
    /// A two-dimensional NumPy array
    Npy,
}

/// A whole number, which may have underscores.
pub fn number<T: FromStr<Err = ParseIntError>>(text: &str) -> Result<T, String> {
    text.trim().replace('_', "").parse().map_err(|error: ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => format!("it does not fit in {} bits", 8 * size_of::<T>()),
        _ => "write a whole number from 0 up".into(),
    })
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let (index, parts) = text.split_once('/').ok_or("write I/N, as in 0/4")?;
    let (index, parts) = (number(index)?, number(parts)?);
    if index >= parts {
        return Err(perm_runtime::Error::NoSuchShard { index, parts }.to_string());
    }
    Ok((index, parts))
}
