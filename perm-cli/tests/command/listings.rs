//! What the commands print.

use itertools::Itertools;

use crate::{bytes, command, quiet, run, text};

const FAMILIES: [&str; 13] = [
    "permutations 7",
    "permutations 12 -k 4",
    "permutations 0",
    "combinations 16 -k 7",
    "combinations 300 -k 2",
    "combinations 2 -k 3",
    "multicombinations 5 -k 9",
    "derangements 7",
    "alternating 7",
    "tuples 3 12 5 4",
    "gray 11 2 3 4 3",
    "multiset 3 2 3 1 -k 7",
    "group (0,1,2,3,4,5,6,7,8,9,10) (2,6,10,7)(3,9,4,5)",
];

#[test]
fn known_answers() {
    for (line, expected) in [
        ("list permutations 3 --sep ''", "012 021 102 120 201 210"),
        ("list permutations 3 -k 2 --one-based --sep -", "1-2 1-3 2-1 2-3 3-1 3-2"),
        ("list combinations --items x,_y,z -k 2 --sep +", "x+y x+z y+z"),
        ("list multicombinations --items A,B -k 2 --sep ''", "AA AB BB"),
        ("list derangements 3 --sep ''", "120 201"),
        ("list alternating 3 --sep ''", "012 120 201"),
        ("list tuples --items A,B -k 2 --sep ''", "AA AB BA BB"),
        ("list gray 2 3 --sep ''", "00 01 02 12 11 10"),
        ("list multiset --items c,a,b,a -k 2 --sep ''", "aa ab ac ba bc ca cb"),
        ("list multiset 1 2 --items y,x --sep ''", "yxx xyx xxy"),
        ("list group (1,2) --degree 3 --one-based --sep ''", "123 213"),
        ("list permutations 3 --from 1 --take 3 --reverse --sep ''", "120 102 021"),
        ("get permutations 10 --rank 999999 --sep ''", "2783915460"),
        ("rank permutations 3 --item 2_0_1", "4"),
        ("rank permutations 3 --item 3,1,2 --one-based", "4"),
        ("rank permutations --items a_b,c --item [\"c\",\"a_b\"]", "1"),
        ("rank permutations --items [1],[2] -k 1 --item [2]", "1"),
        ("rank permutations --items 1,2,[1],[2] -k 1 --item [2]", "3"),
        ("rank permutations --items a_b,c -k 1 --item a_b", "0"),
        ("rank permutations --items a,,b --verbatim -k 2 --item _b", "3"),
        ("rank group (0_1_2) (0_1) --item 1_0", "2"),
        ("rank group (0_1_2) (0_1) --item 1_0_2_3", "2"),
        ("list permutations --items a,_b, --verbatim --take 1 --sep |", "a| b|"),
        (
            "count permutations 52",
            "80658175170943878571660636856403766975289505440883277824000000000000",
        ),
        ("count multiset 4 1 2 4", "34650"),
    ] {
        assert_eq!(text(line).lines().join(" "), expected, "{line}");
    }
    assert_eq!([text("list tuples 2 0 3"), text("list permutations 3 --from 6")], ["", ""]);
    assert_eq!(text("list permutations 0 --format jsonl"), "[]\n");
    let descending = (0..70).rev().join(" ") + "\n";
    assert_eq!(text("list permutations 70 --take 1"), (0..70).join(" ") + "\n");
    assert_eq!(
        crate::files::first_bytes(&["list", "permutations", "70", "--reverse"], descending.len()),
        descending.as_bytes()
    );
}

/// Each length of item and of separator takes a different way through the renderer.
#[test]
fn every_rendering_matches_itertools() {
    for longest in [1, 3, 12, 28, 50] {
        let items = (0..7)
            .map(|i| char::from(b'a' + i as u8).to_string().repeat(1 + i * (longest - 1) / 6))
            .collect_vec();
        for sep in ["", " ", ", "] {
            for (k, from) in [(7, 0), (7, 13), (3, 1), (1, 0)] {
                let arguments = [
                    "list",
                    "permutations",
                    "--items",
                    &items.join(","),
                    "--sep",
                    sep,
                    "-k",
                    &k.to_string(),
                    "--from",
                    &from.to_string(),
                ];
                let expected = items
                    .iter()
                    .permutations(k)
                    .skip(from)
                    .map(|row| row.iter().join(sep) + "\n")
                    .join("");
                assert!(
                    quiet(command(&arguments).output().unwrap()) == expected.as_bytes(),
                    "{arguments:?}"
                );
            }
        }
    }
    for (n, k) in [(300, 2), (256, 255), (2000, 1999)] {
        let expected = (1..=n).combinations(k).map(|row| row.iter().join(" ") + "\n").join("");
        assert!(text(&format!("list combinations {n} -k {k} --one-based")) == expected);
    }
}

#[test]
fn the_commands_and_formats_agree_on_every_family() {
    for family in FAMILIES {
        let whole = text(&format!("list {family}"));
        let rows = whole.lines().collect_vec();
        assert_eq!(text(&format!("count {family}")), format!("{}\n", rows.len()));
        assert!(text(&format!("list {family} --reverse")).lines().eq(rows.iter().rev().copied()));
        assert!(
            text(&format!("list {family} --format jsonl"))
                .lines()
                .eq(rows.iter().map(|row| format!("[{}]", row.replace(' ', ","))))
        );
        if let Ok(packed) = whole.split_whitespace().map(str::parse).collect::<Result<Vec<u8>, _>>()
        {
            assert!(bytes(&format!("list {family} --format bytes")) == packed);
        }
        if let Some(row) = rows.get(rows.len() / 3) {
            assert_eq!(
                text(&format!("get {family} --rank {}", rows.len() / 3)),
                format!("{row}\n")
            );
            assert_eq!(
                text(&format!("rank {family} --item {}''", row.replace(' ', "_"))),
                format!("{}\n", rows.len() / 3)
            );
            let drawn = text(&format!("sample {family} --take 30 --seed 5"));
            assert!(drawn.lines().count() == 30 && drawn.lines().all(|row| rows.contains(&row)));
            assert_eq!(drawn, text(&format!("sample {family} --take 30 --seed 5")));
            assert!(rows.len() == 1 || drawn != text(&format!("sample {family} --take 30")));
        }
    }
}

#[test]
fn shards_joined_in_order_equal_the_whole() {
    for family in FAMILIES.into_iter().chain(["permutations 9"]) {
        for options in ["--format text", "--reverse --format jsonl", "--take 1000 --reverse"] {
            let shards = (0..5)
                .flat_map(|index| bytes(&format!("list {family} {options} --shard {index}/5")));
            assert!(shards.eq(bytes(&format!("list {family} {options}"))), "{family} {options}");
        }
    }
}

#[test]
fn jsonl_escapes_every_item() {
    let items = ["say \"hi\"", "back\\slash", "tab\tbell\x07", "two\nlines", "żółć 🦀"];
    let output = quiet(
        command(&["list", "permutations", "--format", "jsonl", "--items", &items.join(",")])
            .output()
            .unwrap(),
    );
    let rows = String::from_utf8(output)
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str::<Vec<String>>(line).unwrap())
        .collect_vec();
    assert_eq!(rows, items.into_iter().permutations(5).collect_vec());
}

#[test]
fn npy_has_an_aligned_header_and_packed_rows() {
    for (line, dictionary, data) in [
        (
            "list permutations 2",
            "{'descr': '|u1', 'fortran_order': False, 'shape': (2, 2), }",
            &[0, 1, 1, 0][..],
        ),
        (
            "get tuples 256 --one-based --rank 255",
            "{'descr': '<u2', 'fortran_order': False, 'shape': (1, 1), }",
            &[0, 1],
        ),
        (
            "get tuples 2 --items é,ab --rank 0",
            "{'descr': '<U2', 'fortran_order': False, 'shape': (1, 1), }",
            &[0xe9, 0, 0, 0, 0, 0, 0, 0],
        ),
    ] {
        let header =
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{dictionary:117}\n").as_bytes()].concat();
        assert_eq!(bytes(&format!("{line} --format npy")), [&header, data].concat());
    }
}

#[test]
fn repeated_items_count_by_position_with_a_hint() {
    let output = run("list permutations --items a,a --sep ''");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"aa\naa\n"[..]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("multiset"));
}

#[test]
fn help_and_completions() {
    assert!(
        text("--help").contains("perms count permutations 52")
            && text("list --help").contains("Examples")
    );
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| text(&format!("completions {shell}")).contains("items-file"))
    );
}
