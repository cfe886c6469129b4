//! Round tables, necklaces, derangements by value, given parts, and blocks.

use crate::input::fed;
use crate::{assert_fails, bytes, quiet, run, text};

fn rows(line: &str) -> String {
    text(line).trim_end().replace('\n', "/")
}

#[test]
fn known_answers() {
    for (line, expected) in [
        ("list circular 4 --sep ''", "0123/0132/0213/0231/0312/0321"),
        ("get circular --items a,b,c --rank 1", "a c b"),
        ("list necklaces 2 2 --sep ''", "0011/0101"),
        ("list necklaces --chars bababa --mirror --sep ''", "aaabbb/aababb/ababab"),
        ("list necklaces 3 3 --take 1 --format jsonl", "[0,0,0,1,1,1]"),
        ("count necklaces --chars aabbcc", "16"),
        ("count necklaces --colors 4 -k 3", "24"),
        ("count necklaces --colors 4 -k 3 --mirror", "20"),
        ("list necklaces --chars ba -k 1..2 --sep ''", "a/b/aa/ab/bb"),
        ("list necklaces --colors 2 -k 1..3 --take 3 --one-based", "1/2/1 1"),
        ("count necklaces 16777216", "1"),
        ("count set-partitions 2 1 1 --by-value", "11"),
        (
            "list set-partitions --items 2,5,3,2 --by-value -k 2 --blocks",
            "2 2 3 | 5/2 2 5 | 3/2 2 | 3 5/2 3 5 | 2/2 3 | 2 5",
        ),
        ("list set-partitions 2 1 --by-value --sep ''", "000/001/010/012"),
        ("list derangements --chars book --by-value --sep ''", "obko/okbo"),
        ("count derangements --chars mississippi --by-value", "648"),
        ("count derangements 1 2 --by-value", "0"),
        ("count partitions 100 --parts 1,2,5,10,20,50", "4562"),
        ("list partitions 5 --parts 2,5,1,2", "1 1 1 1 1/2 1 1 1/2 2 1/5"),
        ("list partitions 5 --parts 1,2,5 --reverse --shard 0/2", "5/2 2 1"),
        ("list set-partitions --items a,b,c -k 2 --blocks", "a b | c/a c | b/a | b c"),
        ("get set-partitions --chars abc --blocks --rank 2 --format jsonl", r#"[["a","c"],["b"]]"#),
        ("rank set-partitions 3 --blocks --one-based --item 2|3_1", "2"),
    ] {
        assert_eq!(rows(line), expected, "{line}");
    }
    assert_eq!(text("list necklaces 1 1 1 1 1 1 1 1 1"), text("list circular 9"));
}

#[test]
fn what_is_listed_ranks_in_order() {
    for family in [
        "circular 5",
        "partitions 12 --parts 1,3,4 --format csv",
        "partitions 0 --parts 2",
        "set-partitions --items ada,bo,cy,di --blocks",
        "set-partitions 4 --blocks --format jsonl",
        "set-partitions --chars abcd --sizes 2,2 --blocks --sep ,",
        "set-partitions 0 --blocks --format jsonl",
        "permutations --items =a,-b,c --format tsv",
        "permutations --items '=z,=y,b --format csv",
        "permutations --items ab,cd,e --sep=",
    ] {
        let listed = bytes(&format!("list {family}"));
        let ranks: String = (0..listed.split(|&byte| byte == b'\n').count() - 1)
            .map(|rank| format!("{rank}\n"))
            .collect();
        assert!(
            !ranks.is_empty() && quiet(fed(&format!("rank {family}"), &listed)) == ranks.as_bytes(),
            "{family}"
        );
    }
}

#[test]
fn refusals() {
    for (line, status, cause) in [
        ("get necklaces 2 2 --rank 0", 2, "no quick way to rank necklaces"),
        ("list necklaces 2 2 --shard 0/2", 2, "--shard needs ranks"),
        ("sample derangements --chars ab --by-value --take 1", 2, "derangements by value"),
        ("list necklaces --chars aab -k 2", 2, "each item once"),
        ("list necklaces --colors 2", 2, "needs -k"),
        ("get set-partitions 2 1 --by-value --rank 0", 2, "set partitions by value"),
        ("list partitions 5 --parts 1,2 --format npy", 2, "items: use text"),
        ("list partitions 5 --parts 0,1", 2, "from 1 up"),
        ("list permutations 3 --mirror", 2, "for necklaces"),
        ("list set-partitions 3 --blocks --format csv", 2, "text and jsonl"),
        ("rank set-partitions 3 --blocks --item 0|0_1", 1, "0 must be in exactly one block"),
        ("rank partitions 5 --parts 1,2 --item 2_2", 1, "add up to 4"),
        (
            "sample permutations 30 --no-repeats --take 1000000000000000000 -o never",
            1,
            "memory does not hold",
        ),
    ] {
        assert_fails(&run(line), status, cause);
    }
}
