//! What comes on standard input.

use std::io::Write;
use std::process::{Output, Stdio};

use crate::{assert_fails, command, quiet, text};

/// [`run`](crate::run) with this input.
pub fn fed(line: &str, input: &[u8]) -> Output {
    let words: Vec<String> = line.split(' ').map(|word| word.replace('_', " ")).collect();
    let mut command = command(&words.iter().map(String::as_str).collect::<Vec<_>>());
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A run that refuses its input need not read all of it.
    _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

#[test]
fn a_bad_line_is_named() {
    for (input, cause) in [
        ("1\r\n\r\nx\r\n", "line 3: \"x\" is no rank"),
        ("1\n6\n", "line 2: rank 6 is out of range"),
    ] {
        let mut output = fed("get permutations 3", input.as_bytes());
        assert_eq!(std::mem::take(&mut output.stdout), b"0 2 1\n");
        assert_fails(&output, 1, cause);
    }
    assert_fails(&fed("rank permutations 3", b"\n0 0 1\n"), 1, "line 2: \"0\" occurs too often");
}

#[test]
fn generators_and_cycles() {
    let file = "\u{feff}# M11\r\na := (2,10)(4,11)\r\n(5,7)(8,9);\r\nb := (1,4,3,8)(2,5,6,9);\r\n";
    assert_eq!(
        quiet(fed("count group --generators-file - --one-based", file.as_bytes())),
        b"7920\n"
    );
    assert_fails(&fed("count group --generators-file -", b"(1,2)\n(1,x)"), 1, "line 2, column 4");
    let group = "group [_(1,2,3),_(1,2)_] --one-based";
    assert_eq!(text(&format!("rank {group} --item (1,3)")), "5\n");
    assert_eq!(quiet(fed(&format!("rank {group}"), b"()\n(2,3)\n2 1 3\n")), b"0\n1\n2\n");
}

#[test]
fn a_code_page() {
    let listed =
        fed("list combinations -k 2 --items-file - --encoding latin-1", b"cr\xe8me\n\x80\n");
    assert_eq!(quiet(listed), "crème €\n".as_bytes());
}
