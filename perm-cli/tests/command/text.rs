//! Users' items stay text, in a spreadsheet and on a terminal.

use std::fs;
use std::process::Output;

use crate::{assert_fails, bytes, command, input::fed, pipelines::assert_hints, quiet, run};

/// Runs `line` with `-o name`, where that file holds `before`, and gives what it holds then.
fn written(line: &str, name: &str, before: &[u8]) -> (Output, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, before).unwrap();
    let output = command(&line.split(' ').collect::<Vec<_>>()).arg("-o").arg(&path).output();
    (output.unwrap(), fs::read(path).unwrap())
}

#[test]
fn a_formula_is_guarded_wherever_a_spreadsheet_opens_it() {
    let list = "list permutations --items =1+1";
    assert_eq!(bytes(&format!("{list} --format tsv")), b"'=1+1\n");
    assert_eq!(bytes(&format!("{list} --format tsv --allow-formulas")), b"=1+1\n");
    for name in ["out.csv", "OUT.TSV"] {
        assert_eq!(written(&format!("{list} --sep ,"), name, b"").1, b"'=1+1\n");
        assert_eq!(written(&format!("{list} --sep , --allow-formulas"), name, b"").1, b"=1+1\n");
    }
    assert_eq!(written(list, "out.txt", b"").1, b"=1+1\n");
    let (output, _) = written("list permutations --items x;=4+4,y --sep ,", "out.csv", b"");
    assert_fails(&output, 2, "use --format csv");
}

#[test]
fn csv_quotes_what_another_separator_would_split() {
    let row = bytes("list permutations --items x;=4+4,a\tb,+,- --format csv --take 1");
    assert_eq!(row, b"\"x;=4+4\",\"a\tb\",+,-\r\n");
}

#[test]
fn a_guard_that_makes_two_items_alike_is_reported() {
    let merged = "permutations --items =z,'=z -k 1 --format csv";
    assert_hints(run(&format!("list {merged}")), "'=z\r\n'=z\r\n", "both written as");
    assert_fails(&fed(&format!("rank {merged}"), b"'=z\r\n"), 1, "no single rank");
}

#[test]
fn files_of_format_one_are_ranked_and_completed() {
    for (format, file) in [
        ("csv", "'=a,d;e,'+\r\n'=a,'+,d;e\r\nd;e,'=a,'+\r\n"),
        ("tsv", "=a\td;e\t+\n=a\t+\td;e\nd;e\t=a\t+\n"),
    ] {
        let family = format!("permutations --items =a,d;e,+ --format {format}");
        assert_eq!(quiet(fed(&format!("rank {family}"), file.as_bytes())), b"0\n1\n2\n");
        let resume = format!("list {family} --take 3 --resume");
        let (output, after) = written(&resume, "rows", &file.as_bytes()[..14]);
        assert_hints(output, "", "format 1");
        assert_eq!(after, file.as_bytes());
    }
}

#[test]
fn a_message_shows_control_characters() {
    let output = fed("rank permutations --items a,b", b"a \x1b[2J\n");
    assert_fails(&output, 1, "[2J");
    assert!(!output.stderr.contains(&0x1b));
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_shows_control_characters() {
    let line = format!("'{}' list permutations --items 'a\x1b[2J'", env!("CARGO_BIN_EXE_perms"));
    let mut script = std::process::Command::new("script");
    let shown = quiet(script.args(["-qec", &line, "/dev/null"]).output().unwrap());
    assert_eq!(shown, b"a\\u{1b}[2J\r\n");
    assert_eq!(bytes("list permutations --items a\x1b[2J"), b"a\x1b[2J\n");
}

#[test]
fn a_file_that_is_damaged_in_the_middle_is_not_resumed() {
    let mut file = bytes("list permutations 8 --take 30000");
    file[240_000] ^= 1;
    let (output, after) = written("list permutations 8 --resume", "rows", &file);
    assert_fails(&output, 1, "not the start");
    assert!(after == file);
}
