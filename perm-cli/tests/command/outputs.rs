//! What `-o` does with each kind of name, and resuming.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Output};
use std::{fs, thread, time::Duration};

use crate::{assert_fails, bytes, command, files::names, quiet};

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
    let script = "timeout -s KILL 0.3 $0 sample derangements 400 --take 100000000 -o rows; exit $?";
    assert_eq!(beside_old_rows(script).status.code(), Some(128 + 9));
}

#[test]
fn links_and_permissions_survive() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    quiet(command(&["list", "permutations", "1", "-o", link.to_str().unwrap()]).output().unwrap());
    assert!(link.is_symlink());
    assert_eq!(
        (fs::read(&file).unwrap(), file.metadata().unwrap().permissions().mode() & 0o777),
        (b"0\n".to_vec(), 0o640)
    );
}

/// What a shell script prints in an empty folder. `$0` is the binary.
fn shell(script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new("sh")
        .args(["-ec", script, env!("CARGO_BIN_EXE_perms")])
        .current_dir(&folder)
        .output();
    String::from_utf8(quiet(output.unwrap())).unwrap()
}

#[test]
fn any_name_of_a_descriptor_writes_to_it() {
    for name_and_redirection in [
        "/dev/stdout >>log",
        "/dev/stderr 2>>log",
        "/dev/fd/7 7>>log",
        "/proc/self/fd/1 >>log",
        "/proc/thread-self/fd/1 >>log",
        "/dev/../dev/./stdout >>log",
        "link >>log",
        "descriptors/1 >>log",
        "/proc/$$/fd/8",
    ] {
        let script = format!(
            "echo keep >log; exec 8>>log; ln -s /dev/stdout link; ln -s /dev/fd descriptors
            $0 list permutations 2 -o {name_and_redirection}; cat log"
        );
        assert_eq!(shell(&script), "keep\n0 1\n1 0\n", "{name_and_redirection}");
    }
    // The position is shared too.
    let script = "{ echo a; $0 list permutations 1 -o /dev/fd/3 3>&1; echo b; } >log; cat log";
    assert_eq!(shell(script), "a\n0\nb\n");
}

#[test]
fn a_dangling_link_is_followed() {
    let script = "umask 022; mkdir sub; ln -s ../file sub/last; ln -s sub/last link
        $0 list permutations 1 -o link; readlink link; stat -c %a file; cat file";
    assert_eq!(shell(script), "sub/last\n644\n0\n");
}

#[test]
fn the_longest_names_work_and_other_hard_links_keep_the_old_rows() {
    let name = "n".repeat(255);
    let script = format!(
        "echo old >{name}; ln {name} twin; $0 list permutations 1 -o {name}; cat {name} twin; ls -A | wc -l"
    );
    assert_eq!(shell(&script), "0\nold\n2\n");
}

/// The listing is endless, so each of these has to fail before it starts.
#[test]
fn a_bad_destination_is_found_before_the_run() {
    for (destination, cause) in [
        ("new/", "names a folder"),
        ("new/.", "names a folder"),
        ("rows/", "names a folder"),
        ("/tmp", "Is a directory"),
        ("rows/x", "Not a directory"),
        (&"n".repeat(256), "too long"),
        ("/dev/fd/9", "not open"),
        ("/dev/stdin <rows", "Bad file descriptor"),
        ("- 1<rows", "Bad file descriptor"),
    ] {
        assert_fails(
            &beside_old_rows(&format!("$0 list permutations 20 -o {destination}")),
            1,
            cause,
        );
    }
    assert!(shell("ln -s a b; ln -s b a; ! $0 list permutations 20 -o a 2>&1").contains("circle"));
}

#[test]
fn a_killed_run_is_resumed() {
    let (folder, line) = (tempfile::tempdir().unwrap(), "list permutations 300 -k 3 --shard 1/5");
    let (file, expected) = (folder.path().join("rows"), bytes(line));
    let len = || fs::metadata(&file).map_or(0, |found| found.len());
    let mut run = command(&line.split(' ').collect::<Vec<_>>());
    run.args(["--resume", "-o"]).arg(&file);
    for _ in 0..3 {
        let (before, mut child) = (len(), run.spawn().unwrap());
        while len() == before && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(len() > 0 && expected.starts_with(&fs::read(&file).unwrap()));
    }
    quiet(run.output().unwrap());
    assert!(fs::read(&file).unwrap() == expected);
}

#[test]
fn a_file_cut_at_any_byte_is_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("rows");
    for line in [
        "list combinations 12 -k 10 --from 50 --take 4",
        "list permutations --items a,bb,c --reverse --format jsonl --shard 0/2",
        "list tuples 2 3 --format bytes",
        "list permutations --items a,bb --format npy",
    ] {
        let whole = bytes(line);
        for len in (0..=whole.len()).filter(|len| len % 32 == 0 || len + 40 > whole.len()) {
            fs::write(&file, &whole[..len]).unwrap();
            let mut run = command(&line.split(' ').collect::<Vec<_>>());
            quiet(run.args(["--resume", "-o"]).arg(&file).output().unwrap());
            assert_eq!(fs::read(&file).unwrap(), whole, "{line} from byte {len}");
        }
    }
}

#[test]
fn another_listings_file_is_left_alone() {
    assert_fails(&beside_old_rows("$0 list permutations 3 --resume -o rows"), 1, "not the start");
    for (first, second) in
        [("9", "9 --take 99999"), ("9 --take 99999", "9 --from 1"), ("4 --take 9", "4 --sep ,")]
    {
        let script = format!(
            "$0 list permutations {first} >a; cp a b; ! $0 list permutations {second} --resume -o a 2>&1; cmp a b"
        );
        assert!(shell(&script).contains("not the start"));
    }
}

#[test]
fn one_long_word_does_not_pad_a_million_in_memory() {
    let script = "{ seq 1000000; printf %01000d 0; } >words; ulimit -v 100000
        $0 list combinations --items-file words -k 2 --take 3 --format npy | wc -c";
    assert_eq!(shell(script), format!("{}\n", 128 + 3 * 2 * 4000));
}
