//! The command between other programs.

use std::io::{BufRead, BufReader, Write};
use std::{fs, process::Output, process::Stdio};

use crate::{assert_fails, command, files::first_bytes, files::list_items, input::fed, quiet};

pub fn assert_hints(output: Output, stdout: &str, hint: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains(hint), "{said}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), stdout);
}

#[test]
fn each_answer_is_out_before_the_next_question() {
    for (verb, question, answer) in [("get", "1\n", "0 2 1\n"), ("rank", "0 2 1\r", "1\n")] {
        let mut child = command(&[verb, "permutations", "3"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap());
        for _ in 0..3 {
            let mut line = String::new();
            child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
            answers.read_line(&mut line).unwrap();
            assert_eq!(line, answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_endless_line_is_refused() {
    let ones = vec![b'1'; 9 << 20];
    assert_fails(&fed("get permutations 3", &ones), 1, "no end within 8 MB");
    assert_fails(
        &fed("rank permutations 3 --format csv", &[b"\"\n", &ones[..]].concat()),
        1,
        "close its quote",
    );
}

#[test]
fn input_in_any_encoding() {
    let marked = "\u{feff}é a\r\na é\r\n";
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|order| marked.encode_utf16().flat_map(order).collect::<Vec<_>>());
    for input in [marked.as_bytes(), &little, &big, "é a\ra é\x1a".as_bytes()] {
        assert_eq!(quiet(fed("rank permutations --items a,é", input)), b"1\n0\n");
    }
    for (encoding, input) in [("latin1", &b"\xe9 a\n"[..]), ("utf-16be", &big[2..10])] {
        let line = format!("rank permutations --items a,é --encoding {encoding}");
        assert_eq!(quiet(fed(&line, input)), b"1\n");
    }
    assert_fails(&fed("get permutations 2", b"1\0\n\0"), 1, "--encoding utf-16le");
    assert_eq!(quiet(fed("rank permutations 2 -k 1 -z", b"1\x000\0")), b"1\n0\n");
    assert_fails(&fed("rank permutations --items a,é", b"\xe9 a\n"), 1, "--encoding windows-1252");
}

#[test]
fn a_pipe_gets_distinct_rows_while_memory_lasts() {
    let endless = ["sample", "permutations", "30", "--no-repeats", "--take", "1000000000000000000"];
    assert_eq!(first_bytes(&endless, 200).iter().filter(|&&byte| byte == b'\n').count(), 2);
}

#[test]
fn a_nul_needs_an_option() {
    let list = "list combinations --items-file - -k 1 --format jsonl";
    for file in [&b"the\n\0fix\n\0"[..], b"a\nb\0\nc\n", b"a\0\n\0b\0\n\0"] {
        assert_fails(&fed(list, file), 1, "--null");
        assert_fails(&fed(list, file), 1, "--encoding");
    }
    let list = &format!("{list} --null");
    assert_eq!(quiet(fed(list, b"the\n\0fix\n\0")), b"[\"the\\n\"]\n[\"fix\\n\"]\n");
    assert_eq!(
        quiet(fed(&format!("{list} --verbatim"), b"aa\0\0cc\0")),
        b"[\"aa\"]\n[\"\"]\n[\"cc\"]\n"
    );
    assert_hints(fed(list, b"aa\0\0cc\0"), "[\"aa\"]\n[\"cc\"]\n", "empty items are dropped");
    assert_fails(&fed(list, b"aa\ncc\n"), 1, "leave --null out");
}

#[test]
fn items_files_of_other_shapes() {
    assert_hints(list_items(b"\"New\nYork\"\n"), "\"New|York\"\n", "opens a quote");
    for mark in [",", "\t", ";"] {
        let file = format!("a{mark}1\nb{mark}2\n");
        assert_hints(
            list_items(file.as_bytes()),
            &format!("a{mark}1|b{mark}2\n"),
            "look like columns",
        );
    }
}

#[test]
fn an_input_is_not_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("items");
    fs::write(&path, "1\n0\n").unwrap();
    let mut list = command(&["list", "permutations", "--items-file", "items", "-o", "./items"]);
    assert_fails(&list.current_dir(&folder).output().unwrap(), 2, "a file that this run reads");
    #[cfg(unix)]
    {
        let mut get = command(&["get", "permutations", "2", "-o", "items"]);
        get.current_dir(&folder).stdin(fs::File::open(&path).unwrap());
        assert_fails(&get.output().unwrap(), 2, "a file that this run reads");
    }
    assert_eq!(fs::read(path).unwrap(), b"1\n0\n");
}
