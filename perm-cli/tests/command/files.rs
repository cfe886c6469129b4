//! Reading item files, and writing to files and pipes.

use std::io::Read;
use std::process::{Command, Output, Stdio};
use std::{fs, path::Path};

use crate::{assert_fails, command, quiet};

fn list_items(file: &[u8]) -> Output {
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
        [marked, "crème brûlée\ntea", "\n crème brûlée\t\n\n \ntea\n\n", "crème brûlée\rtea\r\x1a"]
            .map(str::as_bytes);
    for file in plain.into_iter().chain([&little[..], &big]) {
        assert_eq!(quiet(list_items(file)), "crème brûlée|tea\n".as_bytes());
    }
    assert_fails(&list_items(b"tea\ncr\xe8me\n"), 1, "line 2 is not valid UTF-8");
    assert_fails(&list_items(&little[2..]), 1, "unmarked UTF-16");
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

fn names(folder: &Path) -> Vec<String> {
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

#[cfg(target_os = "linux")]
mod linux {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    /// Runs a shell script, in which `$0` is the binary, beside a file `rows` that must survive.
    fn beside_old_rows(script: &str) -> Output {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("rows"), "old").unwrap();
        let output = Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_perms")])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert_eq!(fs::read(folder.path().join("rows")).unwrap(), b"old");
        assert_eq!(names(folder.path()), ["rows"]);
        output
    }

    #[test]
    fn a_full_disk_is_an_error() {
        assert_fails(&beside_old_rows("$0 list permutations 3 >/dev/full"), 1, "No space left");
        assert_fails(&beside_old_rows("$0 count permutations 3 >/dev/full"), 1, "No space left");
        assert_fails(
            &beside_old_rows("trap '' XFSZ; ulimit -f 100; $0 list permutations 9 -o rows"),
            1,
            "cannot write to rows",
        );
    }

    #[test]
    fn a_killed_run_leaves_nothing() {
        let script =
            "timeout -s KILL 0.3 $0 sample derangements 400 --take 100000000 -o rows; exit $?";
        assert_eq!(beside_old_rows(script).status.code(), Some(128 + 9));
    }

    #[test]
    fn links_and_permissions_survive() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        quiet(
            command(&["list", "permutations", "1", "-o", link.to_str().unwrap()]).output().unwrap(),
        );
        assert!(link.is_symlink());
        assert_eq!(
            (fs::read(&file).unwrap(), file.metadata().unwrap().permissions().mode() & 0o777),
            (b"0\n".to_vec(), 0o640)
        );
    }
}
