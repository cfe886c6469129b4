//! A likely mistake keeps its result, and gets one line that says what to type.

use std::process::Output;

use crate::{files::list_items, run, text};

fn assert_hints(output: &Output, result: &str, advice: &str) {
    let hint = String::from_utf8_lossy(&output.stderr);
    assert!(
        hint.starts_with("perms: hint: ") && hint.contains(advice),
        "{hint:?} lacks {advice:?}"
    );
    assert_eq!((output.status.code(), hint.lines().count()), (Some(0), 1), "{hint}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), result);
}

#[test]
fn about_arguments() {
    for (line, result, advice) in [
        ("list combinations --items a_b,c -k 2", "a b c\n", "--sep"),
        ("list combinations --items a\nb,c -k 1", "a\nb\nc\n", "--format jsonl"),
        ("count permutations --items a_b_c", "1\n", "--items a,b,c"),
        ("count permutations --items \"a,b\",c", "6\n", "quotes"),
        ("list combinations 2 -k 2 --sep \\t", "0\\t1\n", "--sep $'\\t'"),
        ("count group (123) (12)", "1\n", "(1 2 3)"),
        ("count group (0_1)(23)", "2\n", "(2 3)"),
        ("count group", "1\n", "no generators"),
        ("count group --degree 4", "1\n", "no generators"),
        ("count combinations --items a,a -k 1", "2\n", "--by-value"),
        ("count derangements --items a,a", "1\n", "name of its own"),
        ("count permutations --chars aa", "2\n", "multiset"),
        ("count group (0_1)\n(2_3)", "2\n", "one generator"),
        ("get permutations 3", "", "--rank"),
        ("list tuples", "\n", "tuples 2 3"),
        ("list gray", "\n", "no radices"),
        ("count multiset", "1\n", "multiset 2 1"),
        ("rank permutations --items a,[\"a\"] -k 1 --item [\"a\"]", "0\n", "its rank is 1"),
    ] {
        assert_hints(&run(line), result, advice);
    }
    assert_eq!(text("count group (47)(0_1) Permutation(47)"), "2\n");
}

#[test]
fn about_files() {
    assert_hints(&list_items(b"a\n \nb\n"), "a|b\n", "line 2 holds only space");
    assert_hints(&list_items(b"a,b,c\n"), "", "line of its own");
    assert_hints(&list_items(b"\"a, b\"\r\nc\r\n"), "\"a, b\"|c\n", "quotes");

    let folder = tempfile::tempdir().unwrap();
    let in_folder =
        |arguments: &[&str]| crate::command(arguments).current_dir(&folder).output().unwrap();
    assert_hints(&in_folder(&["list", "permutations", "1", "-o", "rows.npy"]), "", "--format npy");
    assert_eq!(std::fs::read(folder.path().join("rows.npy")).unwrap(), b"0\n");

    std::fs::write(folder.path().join("items"), "\u{feff} a\r\n \r\n\r\n\"b\"\r\n").unwrap();
    let kept = in_folder(&[
        "list",
        "combinations",
        "-k",
        "4",
        "--sep",
        "|",
        "--items-file",
        "items",
        "--verbatim",
    ]);
    assert_eq!(crate::quiet(kept), b" a| ||\"b\"\n");
}
