//! Reading item files, and writing to files and pipes.

use std::io::Read;
use std::process::{Output, Stdio};
use std::{fs, path::Path};

use crate::{assert_fails, command, input::fed, quiet};

pub fn list_items(file: &[u8]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("items"), file).unwrap();
    command(&["list", "combinations", "-k", "2", "--sep", "|", "--items-file", "items"])
        .current_dir(&folder)
        .output()
        .unwrap()
}

#[test]
fn item_files_as_people_save_them() {
    let marked = "\u{feff}crème brûlée\r\ntea\r\n";
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|order| marked.encode_utf16().flat_map(order).collect::<Vec<_>>());
    let plain =
        [marked, "crème brûlée\ntea", "\n crème brûlée\t\n\n\ntea\n\n", "crème brûlée\rtea\r\x1a"]
            .map(str::as_bytes);
    for file in plain.into_iter().chain([&little[..], &big]) {
        assert_eq!(quiet(list_items(file)), "crème brûlée|tea\n".as_bytes());
    }
    assert_fails(&list_items(b"tea\ncr\xe8me\n"), 1, "line 2 is not valid UTF-8");
    assert_fails(&list_items(b"cr\xe8me\n"), 1, "--encoding windows-1252");
    let unmarked =
        fed("list permutations --items-file - --encoding utf-16le --take 1 --sep |", &little[2..]);
    assert_eq!(quiet(unmarked), "crème brûlée|tea\n".as_bytes());
    assert_fails(&list_items(b"\n\n"), 1, "no items");
}

/// Reads the start of an endless listing, closes the pipe, and checks that the run ends quietly.
pub fn first_bytes(arguments: &[&str], len: usize) -> Vec<u8> {
    let mut child =
        command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = vec![0; len];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    quiet(child.wait_with_output().unwrap());
    start
}

#[test]
fn a_closed_pipe_ends_quietly() {
    assert_eq!(first_bytes(&["list", "permutations", "20"], 6), b"0 1 2 ");
}

pub fn names(folder: &Path) -> Vec<String> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let write = |n| {
        command(&["list", "permutations", n, "-o", "rows"]).current_dir(&folder).output().unwrap()
    };
    assert!(quiet(write("3")).is_empty() && quiet(write("2")).is_empty());
    assert_fails(&write("x"), 2, "whole number");
    assert_eq!(fs::read(folder.path().join("rows")).unwrap(), b"0 1\n1 0\n");
    assert_eq!(names(folder.path()), ["rows"]);
}
