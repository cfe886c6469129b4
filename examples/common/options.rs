//! What the command line says about a sheet.

use encoding_rs::Encoding;

#[derive(clap::Args, Clone, Default)]
#[command(about = None, next_help_heading = "Sheets")]
pub struct Options {
    /// The first row holds the names of the columns
    #[arg(long)]
    pub header: bool,
    /// The first row is data
    #[arg(long, conflicts_with_all = ["header", "labels"])]
    pub no_header: bool,
    /// The first row and the first column hold names, even if those are numbers
    #[arg(long)]
    pub labels: bool,
    /// The columns of the data, by name or by number from 1, as in a,b or 2..4
    #[arg(long, value_name = "LIST")]
    pub columns: Option<String>,
    /// The same for the rows under the header; 1.. is all of them
    #[arg(long, value_name = "LIST")]
    pub rows: Option<String>,
    /// First exchange the rows and the columns
    #[arg(long)]
    pub transpose: bool,
    /// The decimal mark; the other one groups thousands
    #[arg(long, value_name = "MARK", value_parser = [".", ","])]
    pub decimal: Option<String>,
    /// Such as windows-1252 [default: UTF-8, or what a byte-order mark says]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

pub fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label(name.as_bytes()).ok_or("no encoding has that name")
}

impl Options {
    /// Whether the user has said where the data are.
    pub fn place_the_data(&self) -> bool {
        let has_list = self.columns.is_some() || self.rows.is_some();
        has_list || self.header || self.no_header || self.labels || self.transpose
    }
}

/// The places that a list such as `a,3,5..7` picks among some names. A name outranks a number, but
/// a range is always one of numbers.
pub fn pick(list: &str, names: &[&str], noun: &str) -> Result<Vec<usize>, String> {
    let count = names.len();
    let named = |word: &str| -> Vec<usize> {
        let word = word.to_lowercase();
        (0..count).filter(|&at| !word.is_empty() && names[at].to_lowercase() == word).collect()
    };
    let number = |word: &str| word.parse().ok().filter(|number| (1..=count).contains(number));
    let words =
        if named(list).is_empty() { list.split(',').map(str::trim).collect() } else { vec![list] };
    let mut places = Vec::new();
    for word in words {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        let ends = number(first).zip(if last.is_empty() { Some(count) } else { number(last) });
        match (&named(word)[..], ends) {
            (&[at], _) => places.push(at),
            (_, Some((first, last))) if first <= last => places.extend(first - 1..last),
            ([], _) => return Err(format!("none of the {count} {noun}s is {word:?}")),
            _ => return Err(format!("more than one {noun} is named {word:?}: give its number")),
        }
    }
    let mut is_taken = vec![false; count];
    match places.iter().find(|&&at| std::mem::replace(&mut is_taken[at], true)) {
        Some(at) => Err(format!("{noun} {} is given twice", at + 1)),
        None => Ok(places),
    }
}
