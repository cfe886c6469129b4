//! What is legal but probably not meant. A hint goes to standard error and changes no result.

use std::ops::Range;

use crate::args::{FamilyArgs, Format, Kind, OutputArgs};
use crate::csv::{self, Version};
use crate::{failure::tell, texts::Texts};

fn hint(message: &str) {
    tell(&format!("hint: {message}"));
}

/// An item as a message shows it.
pub fn shown(item: &str) -> String {
    format!(
        "{:?}",
        item.char_indices().nth(60).map_or(item.into(), |(at, _)| format!("{}...", &item[..at]))
    )
}

pub fn about_dropped_line(line: usize) {
    hint(&format!(
        "line {line} holds only space and is dropped; to keep spaces and empty items, add --verbatim"
    ));
}

pub fn about_format_one() {
    hint(
        "the file was begun in format 1, and is completed in that; a spreadsheet may run its formulas",
    );
}

pub fn about_empty_items() {
    hint("empty items are dropped; to keep them, add --verbatim");
}

pub fn about_items(items: &Texts, from_file: bool) {
    if items.len() == 1 && items.get(0).trim().contains([',', ';', '\t', ' ']) {
        let item = shown(items.get(0));
        let remedy = if from_file {
            "put each item on a line of its own, or use --items a,b,c"
        } else {
            "put commas between items, as in --items a,b,c"
        };
        hint(&format!("{item} is read as one item; {remedy} (if it is one, add --verbatim)"));
    }
    let opens_quote = |item: &&str| item.starts_with('"') && item.matches('"').count() % 2 == 1;
    let is_column_mark =
        |mark: &&str| 2 * items.iter().filter(|item| item.contains(mark)).count() > items.len();
    if let Some(open) = items.iter().find(opens_quote).filter(|_| from_file) {
        hint(&format!(
            "{} opens a quote, like a spreadsheet's cell with a line break, but each line is read as an item; \
             join the lines, or end each item with NUL and add --null (if they are items, add --verbatim)",
            shown(open)
        ));
    } else if let Some(mark) = ["\t", ",", ";", "|", "  "]
        .into_iter()
        .find(is_column_mark)
        .filter(|_| from_file && items.len() > 1)
    {
        hint(&format!(
            "the lines look like columns split by {mark:?}, but each whole line is read as one item; \
             cut out the column that you want (if they are items, add --verbatim)"
        ));
    } else if let Some(quoted) = items
        .iter()
        .find(|item| item.len() > 1 && item.starts_with('"') && (!from_file || item.ends_with('"')))
    {
        hint(&format!(
            "the quotes of {} are kept as part of the item, though a spreadsheet may have added them; \
             remove them and give one item a line with --items-file (if they belong, add --verbatim)",
            shown(quoted)
        ));
    }
}

/// `lists` are the ranges of the items that can stand in each other's place.
pub fn about_repeats(items: &Texts, lists: Option<&[Range<usize>]>, kind: Kind) {
    let repeated = first_repeat(items, lists);
    let remedy = match kind {
        Kind::Permutations | Kind::FirstFastest => {
            "`multiset --items` lists each distinct order once"
        }
        Kind::Combinations => "--by-value lists each distinct choice once",
        Kind::Derangements => {
            "an item may also land where its twin was, so give each a name of its own, or add --by-value"
        }
        Kind::SetPartitions => "--by-value lists each distinct partition once",
        Kind::Circular => "`necklaces --items` lists each distinct order once",
        _ => "give each item once",
    };
    if let Some(repeated) = repeated {
        hint(&format!(
            "{repeated} is given more than once, and items count by position, so rows may look alike; {remedy}"
        ));
    }
}

fn first_repeat(items: &Texts, lists: Option<&[Range<usize>]>) -> Option<String> {
    let in_list = |list: &Range<usize>| {
        list.clone().map(|index| items.get(index)).collect::<Texts>().first_repeat().map(shown)
    };
    lists.map_or_else(|| items.first_repeat().map(shown), |lists| lists.iter().find_map(in_list))
}

/// Advice for words where numbers belong.
pub fn bare_items(args: &FamilyArgs) -> Option<String> {
    let is_word = |text: &String| text.trim().replace('_', "").parse::<f64>().is_err();
    let advice = match &args.arguments[..] {
        [word] if !word.contains(',') => format!(
            "; for a word's letters write --chars {word}, and for other items --items a,b,c"
        ),
        words => format!("; for your own items write --items {}", words.join(",")),
    };
    args.arguments.iter().any(is_word).then_some(advice)
}

pub fn about_empty_input(option: &str) {
    hint(&format!("standard input is empty; send it one a line, or give one with {option}"));
}

pub fn about_generators(texts: &[String]) {
    let has_joined_lines = |text: &String| {
        !text.contains(['[', ';', '=', '#', 'G']) && text.replace('\r', "").contains(")\n(")
    };
    if let Some(advice) = texts.iter().find_map(|text| run_together(text)) {
        hint(&advice);
    } else if texts.iter().any(has_joined_lines) {
        hint(
            "in an argument, disjoint cycles on several lines are one generator; put commas between generators, or use --generators-file",
        );
    }
}

pub fn about_arguments(args: &FamilyArgs, has_items: bool) {
    match args.kind {
        Kind::Tuples | Kind::Gray if args.arguments.is_empty() && !has_items => {
            hint(
                "with no radices there is one empty row; give them as in `tuples 2 3`, or `tuples --items a,b -k 3`",
            );
        }
        Kind::Multiset if args.arguments.is_empty() && !has_items => {
            hint(
                "with no counts the multiset is empty; give them as in `multiset 2 1`, or `multiset --items a,a,b`",
            );
        }
        Kind::Necklaces if args.arguments.is_empty() && !has_items && args.colors.is_none() => {
            hint(
                "with no counts there are no beads; give them as in `necklaces 2 2`, or `necklaces --chars aabb`",
            );
        }
        Kind::SetPartitions if has_items && !args.blocks => {
            let items = if args.by_value { "sorted items" } else { "items" };
            hint(&format!(
                "a row holds the number of each item's block, in the order of the {items}; to see the items of each block, add --blocks",
            ));
        }
        Kind::Group if args.arguments.is_empty() && args.generators_file.is_none() => {
            hint(
                "with no generators the group holds only the identity; give them as in `group '(0 1 2)' '(0 1)'`",
            );
        }
        Kind::Group => about_generators(&args.arguments),
        _ => {}
    }
}

/// Advice for a cycle such as `(123)`. sympy starts a permutation with such a cycle to show its degree.
pub fn run_together(generator: &str) -> Option<String> {
    // In a list, each generator may show its degree.
    if generator.contains("),") {
        return generator
            .split_inclusive("),")
            .find_map(|one| run_together(one.trim_end_matches(',')));
    }
    let cycles: Vec<&str> = generator
        .split('(')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(')')?.0.trim()))
        .collect();
    let is_one_point = |cycle: &str| cycle.bytes().all(|byte| byte.is_ascii_digit());
    let shows_degree =
        generator.contains("Permutation") || !cycles.iter().all(|cycle| is_one_point(cycle));
    let digits = cycles
        .iter()
        .skip(shows_degree.into())
        .find(|cycle| cycle.len() > 1 && is_one_point(cycle))?;
    let spaced = digits.chars().map(String::from).collect::<Vec<_>>().join(" ");
    Some(format!(
        "({digits}) is the single point {digits}, which moves nothing; for a cycle write ({spaced})"
    ))
}

pub fn about_separator(separator: &str) {
    if ["\\t", "\\n", "\\r", "\\0", "\\x"].iter().any(|escape| separator.contains(escape)) {
        hint(&format!(
            "--sep takes the backslash in '{separator}' as it is; for a tab or another control character write --sep $'{separator}'"
        ));
    }
}

/// Where `rank`, or a spreadsheet, could not tell what was meant. Rows hold up to `width` items.
pub fn about_spelling(
    output: &OutputArgs,
    items: &Texts,
    lists: Option<&[Range<usize>]>,
    width: usize,
    has_blocks: bool,
) {
    let style = &output.style;
    let separator = style.sep.as_deref().unwrap_or(" ");
    let is_text = style.format == Format::Text;
    let find = |applies: bool, test: &dyn Fn(&str) -> bool| {
        items.iter().find(|item| applies && test(item)).map(shown)
    };
    if let Some(item) = find(is_text && !style.is_zero_terminated, &|item| item.contains('\n')) {
        hint(&format!(
            "{item} holds a line break, so rows cannot be told apart; use --format jsonl"
        ));
    } else if let Some(item) =
        find(is_text && !separator.is_empty() && width > 1, &|item| item.contains(separator))
    {
        hint(&format!(
            "{item} holds the separator {separator:?}, so items cannot be told apart; choose another with --sep, or use --format jsonl"
        ));
    } else if let Some(item) = find(is_text && has_blocks, &|item| item.contains('|')) {
        hint(&format!("{item} holds a |, so blocks may not be told apart; use --format jsonl"));
    } else if find(output.guards_formulas(), &|item| csv::unguarded(item).is_some()).is_some()
        && first_repeat(items, lists).is_none()
        && let Some(item) = first_repeat(
            &items.iter().map(|item| csv::guarded(item, Version::Current)).collect(),
            lists,
        )
    {
        hint(&format!(
            "two items are both written as {item}, since a formula gets a ' in front, so rows may look alike; add --allow-formulas, or use --format jsonl"
        ));
    }
}

pub fn about_output(output: &OutputArgs) {
    let style = &output.style;
    about_separator(style.sep.as_deref().unwrap_or_default());
    let Some(path) = &output.output else { return };
    let is_text = style.format == Format::Text;
    let options = match output.extension().as_deref() {
        Some("npy") if style.format != Format::Npy => "--format npy",
        Some("jsonl" | "ndjson" | "json") if style.format != Format::Jsonl => "--format jsonl",
        Some("bin") if is_text => "--format bytes",
        Some("txt") if matches!(style.format, Format::Npy) => "--format text",
        Some("csv") if style.format != Format::Csv && style.sep.is_none() => "--format csv",
        Some("tsv") if style.format != Format::Tsv && style.sep.is_none() => "--format tsv",
        _ => return,
    };
    hint(&format!(
        "the name {} does not choose the format; for what it suggests, write {options}",
        path.display()
    ));
}
