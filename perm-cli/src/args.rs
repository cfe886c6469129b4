//! The command line's grammar.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, ValueEnum};
use encoding_rs::Encoding;
use perm_runtime::{BigUint, Origin};

use crate::sources::Sources;
use crate::values::{Length, big_number, encoding, length, number, shard};

const EXAMPLES: &str = "\
Examples:
  perms list permutations 4
  perms list combinations --items ham,egg,tofu -k 1..2 --format jsonl
  perms list product --items red,blue --items hat,coat --format csv
  perms list multiset --chars miss --sep ''
  perms list set-partitions --items a,b,c,d --sizes 2,2 --blocks
  perms list necklaces --chars aabbcc --mirror
  perms count partitions 100 --parts 1,2,5,10,20,50
  perms list permutations 11 --shard 0/8 --format npy -o part0.npy
  perms count permutations 52
  perms count group '[ (1,2,3,4,5), (1,2) ]' --one-based
  perms get tuples 6 6 6 --rank 100
  perms rank permutations 3 --item '2 0 1'
  perms sample combinations 49 -k 6 --one-based --take 5 --seed 1

Items, ranks and shards count from 0.
Exit status: 0, 1 for a failure, 2 for bad usage.";

/// List, count, index and sample permutations and their relatives
#[derive(Parser)]
#[command(name = "perms", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 80)]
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
        /// The row's rank [default: one a line from standard input]
        #[arg(long, value_parser = big_number, allow_hyphen_values = true)]
        rank: Option<BigUint>,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Print the rank of a row
    #[command(after_help = EXAMPLES)]
    Rank {
        #[command(flatten)]
        family: FamilyArgs,
        /// The row, as `list` would print it; for a group, cycles too [default: one a line from standard input]
        #[arg(long, value_name = "ROW", allow_hyphen_values = true)]
        item: Option<String>,
        #[command(flatten)]
        style: Style,
    },
    /// Print uniformly random rows
    #[command(after_help = EXAMPLES)]
    Sample {
        #[command(flatten)]
        family: FamilyArgs,
        /// How many rows
        #[arg(long, value_name = "N", value_parser = number::<u128>, allow_hyphen_values = true)]
        take: u128,
        /// Never draw a row twice
        #[arg(long)]
        no_repeats: bool,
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
    /// Its size, sum, radices, counts or generators
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub arguments: Vec<String>,
    /// The length of a row, or the number of blocks; A..B is each from A to B, and an end may be left out
    #[arg(short, value_parser = length, allow_hyphen_values = true)]
    pub k: Option<Length>,
    /// For combinations, derangements and set-partitions: equal items are one item with several copies
    #[arg(long)]
    pub by_value: bool,
    /// For set-partitions: the sizes of the blocks
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = number::<usize>, conflicts_with = "k")]
    pub sizes: Option<Vec<usize>>,
    /// For set-partitions: show the items of each block, as in `a b | c`
    #[arg(long)]
    pub blocks: bool,
    /// For necklaces: a mirror image is the same necklace, which gives bracelets
    #[arg(long)]
    pub mirror: bool,
    /// For necklaces of -k beads: the number of colours, with any number of beads of each
    #[arg(long, alias = "colours", value_name = "N", value_parser = number::<usize>, allow_hyphen_values = true)]
    pub colors: Option<usize>,
    /// For partitions: only these parts, each any number of times
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = number::<usize>, conflicts_with = "k")]
    pub parts: Option<Vec<usize>>,
    /// For compositions: the smallest part [default: 1]
    #[arg(long, value_name = "M", value_parser = number::<usize>, allow_hyphen_values = true)]
    pub min: Option<usize>,
    /// For compositions: the largest part
    #[arg(long, value_name = "M", value_parser = number::<usize>, allow_hyphen_values = true)]
    pub max: Option<usize>,
    /// For group: the number of points [default: the least that fits]
    #[arg(long, value_name = "N", value_parser = number::<usize>, allow_hyphen_values = true)]
    pub degree: Option<usize>,
    /// For group: generators as GAP, the ATLAS, sympy or Sage print them; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "arguments")]
    pub generators_file: Option<PathBuf>,
    #[command(flatten)]
    pub sources: Sources,
    /// In --items-file a NUL ends each item, as find -print0 writes them
    #[arg(long)]
    pub null: bool,
    /// The encoding of the files, or else of standard input, such as windows-1252 [default: UTF-8, or what a byte-order mark says]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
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
    /// N -k K [--by-value]: unordered choices
    Combinations,
    /// N -k K: unordered choices with repeats
    Multicombinations,
    /// N [--by-value]: permutations that move every item
    Derangements,
    /// N: seatings of a round table, where the first item stays first
    Circular,
    /// COUNT..., --items with repeats, or --colors N -k K; [--mirror]: distinct orders on a ring
    Necklaces,
    /// N: even permutations
    Alternating,
    /// N: permutations, with the first position changing fastest
    FirstFastest,
    /// RADIX..., or --items with -k K: any item at each position
    Tuples,
    /// --items ... --items ...: one item from each list
    Product,
    /// Like tuples, changing one digit at a time
    Gray,
    /// COUNT... [-k K], or --items with repeats: distinct permutations
    Multiset,
    /// N [-k BLOCKS | --sizes A,B], or items with --by-value: each item's block, numbered as first met
    SetPartitions,
    /// SUM [-k PARTS] [--min M] [--max M]: ordered sums
    Compositions,
    /// SUM [-k PARTS | --parts A,B]: descending sums
    Partitions,
    /// GENERATOR... [--degree N]: a group's elements, from generators like '(0 1 2)(3 4)'
    Group,
}

/// `--from` and `--take` pick ranks, `--reverse` turns them around, and `--shard` cuts the result.
#[derive(Args)]
pub struct Selection {
    /// Leave out the ranks before this one, which must not be past the end
    #[arg(long, value_name = "RANK", default_value = "0", value_parser = big_number, allow_hyphen_values = true)]
    pub from: BigUint,
    /// Keep only this many ranks from there
    #[arg(long, value_name = "N", value_parser = big_number, allow_hyphen_values = true)]
    pub take: Option<BigUint>,
    /// Print those ranks from the last to the first
    #[arg(long)]
    pub reverse: bool,
    /// Print only the I-th of N near-equal parts of that listing
    #[arg(long, value_name = "I/N", value_parser = shard, allow_hyphen_values = true)]
    pub shard: Option<(usize, usize)>,
}

/// How rows look, written or read.
#[derive(Args)]
pub struct Style {
    /// The form of the rows
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// What stands between items in text [default: a space]
    #[arg(long, allow_hyphen_values = true)]
    pub sep: Option<String>,
    /// Rows end in NUL, not in a line break
    #[arg(short = 'z', long = "zero-terminated")]
    pub is_zero_terminated: bool,
    /// In csv and tsv, and in a file with such a name, leave an item as it is that a spreadsheet would run as a formula
    #[arg(long)]
    pub allow_formulas: bool,
}

#[derive(Args)]
pub struct OutputArgs {
    #[command(flatten)]
    pub style: Style,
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
    /// Comma-separated values, as in RFC 4180
    Csv,
    /// Tab-separated values
    Tsv,
    /// One byte an item, with nothing between items or rows
    Bytes,
    /// A two-dimensional NumPy array
    Npy,
}

impl Kind {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl FamilyArgs {
    /// The files that it reads, where `-` is standard input.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.files().chain(&self.generators_file).map(PathBuf::as_path)
    }

    pub fn reads_stdin(&self) -> bool {
        self.files().any(|path| path == Path::new("-"))
    }

    pub fn origin(&self) -> Origin {
        if self.one_based { Origin::One } else { Origin::Zero }
    }
}

impl OutputArgs {
    /// That of the file, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_str()?.to_lowercase())
    }

    /// Whether a spreadsheet is likely to open the rows.
    pub fn is_for_spreadsheet(&self) -> bool {
        match self.style.format {
            Format::Csv | Format::Tsv => true,
            Format::Text => matches!(self.extension().as_deref(), Some("csv" | "tsv")),
            Format::Jsonl | Format::Bytes | Format::Npy => false,
        }
    }

    /// Whether a formula gets a `'` in front.
    pub fn guards_formulas(&self) -> bool {
        self.is_for_spreadsheet() && !self.style.allow_formulas
    }
}
