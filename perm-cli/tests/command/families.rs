//! Products, ranges of lengths, set partitions, sums, big ranks, and the formats for tables.

use itertools::Itertools;

use crate::{input::fed, quiet, text};

#[test]
fn every_operation_agrees_with_the_known_rows() {
    for (family, rows) in [
        ("product --items r,g --chars x --items 1,r", "r x 1|r x r|g x 1|g x r"),
        ("combinations 3 -k ..", "|0|1|2|0 1|0 2|1 2|0 1 2"),
        ("combinations --chars caab -k 2 --by-value", "a a|a b|a c|b c"),
        ("permutations --chars e\u{301}🇫🇷 -k 1..", "e\u{301}|🇫🇷|e\u{301} 🇫🇷|🇫🇷 e\u{301}"),
        ("tuples --chars ab -k 1..2", "a|b|a a|a b|b a|b b"),
        ("multiset 2 1 -k ..2", "|0|1|0 0|0 1|1 0"),
        ("first-fastest 3", "0 1 2|1 0 2|2 0 1|0 2 1|1 2 0|2 1 0"),
        ("set-partitions 3", "0 0 0|0 0 1|0 1 0|0 1 1|0 1 2"),
        ("set-partitions 3 -k 2 --one-based", "1 1 2|1 2 1|1 2 2"),
        ("set-partitions 4 --sizes 2,2", "0 0 1 1|0 1 0 1|0 1 1 0"),
        ("compositions 2 -k 3 --min 0", "0 0 2|0 1 1|0 2 0|1 0 1|1 1 0|2 0 0"),
        ("compositions 4 --max 2", "2 2|1 1 2|1 2 1|2 1 1|1 1 1 1"),
        ("partitions 6 -k 3", "2 2 2|3 2 1|4 1 1"),
        ("partitions 4", "4|2 2|3 1|2 1 1|1 1 1 1"),
    ] {
        let rows = rows.split('|').map(|row| format!("{row}\n")).collect_vec();
        let (all, ranks) =
            (rows.concat(), (0..rows.len()).map(|rank| format!("{rank}\n")).join(""));
        assert_eq!(text(&format!("list {family}")), all);
        assert_eq!(text(&format!("count {family}")), format!("{}\n", rows.len()));
        assert_eq!(text(&format!("list {family} --reverse")), rows.iter().rev().join(""));
        assert_eq!(
            (0..3).map(|index| text(&format!("list {family} --shard {index}/3"))).join(""),
            all
        );
        assert_eq!(quiet(fed(&format!("get {family}"), ranks.as_bytes())), all.as_bytes());
        assert_eq!(quiet(fed(&format!("rank {family}"), all.as_bytes())), ranks.as_bytes());
        let drawn = text(&format!("sample {family} --take {} --no-repeats", rows.len()));
        assert!(drawn.lines().sorted().eq(all.lines().sorted()));
    }
}

#[test]
fn long_listings_of_several_lengths() {
    let words = (1..=6).flat_map(|k| (0..k).map(|_| "abcdef".chars()).multi_cartesian_product());
    let words = words.map(|word| String::from_iter(word) + "\n").collect_vec();
    assert!(text("list tuples --chars abcdef -k 1..6 --sep ''") == words.concat());
    assert!(
        text("list tuples --chars abcdef -k 1..6 --sep '' --reverse")
            == words.iter().rev().join("")
    );
}

#[test]
fn ranks_have_any_size() {
    let deck = (0..52).map(|card| (37 * card + 11) % 52).join("_");
    let rank = "18511445699478094131929564090052635153595791887710671323805141351479";
    assert_eq!(text(&format!("rank permutations 52 --item {deck}")).trim(), rank);
    for command in ["get permutations 52 --rank", "list permutations 52 --take 1 --from"] {
        assert_eq!(text(&format!("{command} {rank}")).trim(), deck.replace('_', " "));
    }
    let half = ["list", "permutations", "100", "--shard", "1/2"];
    assert_eq!(crate::files::first_bytes(&half, 7), b"50 0 1 ");
    assert_eq!(crate::files::first_bytes(&[&half[..], &["--reverse"]].concat(), 9), b"49 99 98 ");
}

#[test]
fn tables_and_nul() {
    let items = b"=A1\n-2.5\n a,\"b\"\n@x,y\n\n";
    let row = |options: &str| {
        let line = format!("list combinations -k 5 --items-file - --verbatim {options}");
        String::from_utf8(quiet(fed(&line, items))).unwrap()
    };
    assert_eq!(row("--format csv"), "'=A1,-2.5,\" a,\"\"b\"\"\",\"'@x,y\",\"\"\r\n");
    assert!(row("--format csv --allow-formulas").starts_with("=A1,"));
    assert_eq!(row("--format tsv -z --allow-formulas"), "=A1\t-2.5\t a,\"b\"\t@x,y\t\0");
    for style in ["--format csv", "--format tsv -z", "--format jsonl", "-z --sep ;"] {
        let family = format!("permutations --items =a,b\"c,d_e {style}");
        assert_eq!(
            quiet(fed(&format!("rank {family}"), text(&format!("list {family}")).as_bytes())),
            b"0\n1\n2\n3\n4\n5\n"
        );
    }
}

#[test]
fn help_fits_80_columns() {
    for line in ["--help", "list --help", "rank -h", "sample --help"] {
        assert!(text(line).lines().all(|line| line.chars().count() <= 80), "{}", text(line));
    }
}
