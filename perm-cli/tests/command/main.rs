//! The real binary, end to end.

mod errors;
mod families;
mod files;
mod hints;
mod input;
mod limits;
mod listings;
#[cfg(target_os = "linux")]
mod outputs;
mod pipelines;
mod released;
mod rings;
mod text;

use std::process::{Command, Output};

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_perms"));
    command.args(arguments);
    command
}

/// Splits a line at spaces. `_` stands for a space inside an argument, and `''` for an empty one.
fn run(line: &str) -> Output {
    let words: Vec<String> =
        line.split(' ').map(|word| word.replace('_', " ").replace("''", "")).collect();
    command(&words.iter().map(String::as_str).collect::<Vec<_>>()).output().unwrap()
}

/// The output of a run that succeeds and says nothing else.
fn quiet(output: Output) -> Vec<u8> {
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

fn bytes(line: &str) -> Vec<u8> {
    quiet(run(line))
}

fn text(line: &str) -> String {
    String::from_utf8(bytes(line)).unwrap()
}

/// Checks for this status, and for one line that holds `cause`.
fn assert_fails(output: &Output, status: i32, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        message.starts_with("perms: ") && message.contains(cause),
        "{message:?} lacks {cause:?}"
    );
    assert_eq!((output.status.code(), message.lines().count()), (Some(status), 1), "{message}");
    assert!(output.stdout.is_empty());
}
