//! What the command line says about a sheet.

/// The options of every example that reads a spreadsheet, for its help.
pub const OPTIONS: &str = "
A sheet has a row a line, split by commas, semicolons, tabs or spaces, and may have names in its
first row and column. Where it can be read in two ways, the program stops. Say which is meant:
  --header, --no-header  whether the first row holds the names of the columns
  --labels               the first row and column are names, though they are numbers
  --columns LIST         use just these columns, by name or by number from 1, as in a,b or 2..4
  --rows LIST            the same for the rows under the header; 1.. is all of them
  --transpose            first exchange the rows and the columns
  --decimal MARK         . or , is the decimal mark; the other one groups thousands";

#[derive(Clone, Default)]
pub struct Style {
    pub decimal: Option<char>,
    pub labels: bool,
    pub header: Option<bool>,
    pub transpose: bool,
    pub columns: Option<String>,
    pub rows: Option<String>,
    /// For a test: the column of the values, and the one that names their groups.
    pub values: Option<String>,
    pub groups: Option<String>,
}

impl Style {
    /// Takes an option, with its value if it has one. It tells whether the word was an option.
    pub fn take(
        &mut self,
        word: &str,
        rest: &mut impl Iterator<Item = String>,
    ) -> Result<bool, String> {
        let (option, attached) =
            word.split_once('=').map_or((word, None), |(option, value)| (option, Some(value)));
        let mut value = || {
            attached
                .map(String::from)
                .or_else(|| rest.next())
                .ok_or(format!("{option} needs a value"))
        };
        match option {
            "--columns" => self.columns = Some(value()?),
            "--rows" => self.rows = Some(value()?),
            "--values" => self.values = Some(value()?),
            "--groups" => self.groups = Some(value()?),
            "--decimal" => {
                let mark = value()?.parse().ok().filter(|mark| ['.', ','].contains(mark));
                self.decimal = Some(mark.ok_or("--decimal takes . or ,")?);
            }
            _ if attached.is_some() => return Ok(false),
            "--labels" => self.labels = true,
            "--header" => self.header = Some(true),
            "--no-header" => self.header = Some(false),
            "--transpose" => self.transpose = true,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The style that some options give.
    #[cfg(test)]
    pub fn of(options: &str) -> Self {
        let mut style = Self::default();
        let mut words = options.split_whitespace().map(String::from);
        while let Some(word) = words.next() {
            assert_eq!(style.take(&word, &mut words), Ok(true));
        }
        style
    }
}

/// The places that a list such as `a,3,5..7` picks among some names. A name outranks a number, but
/// a range is always one of numbers.
pub fn pick(list: &str, names: &[&str], noun: &str) -> Result<Vec<usize>, String> {
    let named = |word: &str| -> Vec<usize> {
        let is_named =
            |&at: &usize| !word.is_empty() && names[at].to_lowercase() == word.to_lowercase();
        (0..names.len()).filter(is_named).collect()
    };
    let number = |word: &str| word.parse().ok().filter(|number| (1..=names.len()).contains(number));
    let words =
        if named(list).is_empty() { list.split(',').map(str::trim).collect() } else { vec![list] };
    let mut places = Vec::new();
    for word in words {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        let ends =
            number(first).zip(if last.is_empty() { Some(names.len()) } else { number(last) });
        match (&named(word)[..], ends) {
            (&[at], _) => places.push(at),
            (_, Some((first, last))) if first <= last => places.extend(first - 1..last),
            ([], _) => {
                let known: Vec<_> = names.iter().filter(|name| !name.is_empty()).take(12).collect();
                return Err(format!(
                    "there is no {noun} {word:?}: give a number from 1 to {}, or one of {known:?}",
                    names.len()
                ));
            }
            _ => return Err(format!("more than one {noun} is named {word:?}: give its number")),
        }
    }
    match (1..places.len()).find(|&at| places[..at].contains(&places[at])) {
        Some(at) => Err(format!("{noun} {} is given twice", places[at] + 1)),
        None => Ok(places),
    }
}

/// Some places as a list that [`pick`] reads. Each run is a range, so that no name can outrank it.
pub fn as_list(places: &[usize]) -> String {
    let runs = places.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| format!("{}..{}", run[0] + 1, run[run.len() - 1] + 1))
        .collect::<Vec<_>>()
        .join(",")
}
