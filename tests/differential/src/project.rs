//! Builds the cases as a user's project, and runs them.

use std::path::Path;
use std::process::{Command, Output};
use std::{fs, io};

use crate::{Case, Options};

/// So that cargo can use every core, and the compiler little memory.
const CASES_PER_PROGRAM: usize = 50;

const MAIN: &str = include_str!("../support/main.rs");

#[derive(Clone)]
pub enum Verdict {
    Agrees(String),
    Differs(String),
    Refused(String),
}

pub fn judge(
    name: &str,
    support: &str,
    cases: &[Case],
    options: &Options,
) -> io::Result<Vec<Verdict>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (root, library) =
        (own.join("target/differential").join(name), options.checkout.join("perm-runtime"));
    let programs = root.join("src/bin");
    if programs.exists() {
        fs::remove_dir_all(&programs)?;
    }
    fs::create_dir_all(&programs)?;
    fs::write(root.join("Cargo.toml"), manifest(name, &library.canonicalize()?))?;
    fs::copy(options.checkout.join("Cargo.lock"), root.join("Cargo.lock"))?;
    fs::write(root.join("src/support.rs"), [support, MAIN].concat())?;

    // A case that does not compile is left out of the next attempt.
    let mut verdicts = vec![None; cases.len()];
    loop {
        for first in (0..cases.len()).step_by(CASES_PER_PROGRAM) {
            let (path, text) =
                (programs.join(format!("{name}{first}.rs")), program(cases, &verdicts, first));
            if !fs::read_to_string(&path).is_ok_and(|old| old == text) {
                fs::write(path, text)?;
            }
        }
        let build = cargo(&root, options, &["build", "--keep-going", "--message-format=short"])?;
        if build.status.success() {
            break;
        }
        let (log, mut is_stuck) = (String::from_utf8_lossy(&build.stderr), true);
        for (at, cause) in log.lines().filter_map(|line| refusal(name, line)) {
            if let Some(verdict @ None) = verdicts.get_mut(at) {
                (*verdict, is_stuck) = (Some(Verdict::Refused(cause.to_owned())), false);
            }
        }
        if is_stuck {
            return Err(io::Error::other(format!("the build fails outside the cases:\n{log}")));
        }
    }
    for first in (0..cases.len()).step_by(CASES_PER_PROGRAM) {
        let run = cargo(&root, options, &["run", "--bin", &format!("{name}{first}")])?;
        for (line, verdict) in
            String::from_utf8_lossy(&run.stdout).lines().zip(&mut verdicts[first..])
        {
            verdict.get_or_insert(match line.strip_prefix("ok ") {
                Some(how) => Verdict::Agrees(how.to_owned()),
                None => Verdict::Differs(line.to_owned()),
            });
        }
    }
    let died = || Verdict::Differs("the program died".to_owned());
    Ok(verdicts.into_iter().map(|verdict| verdict.unwrap_or_else(died)).collect())
}

fn manifest(name: &str, library: &Path) -> String {
    format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nitertools = \"0.16\"\nperm-runtime = {{ path = {library:?}, features = [\"rayon\"] }}\n\
         [profile.dev]\ndebug = false\nincremental = false\n[profile.dev.package.\"*\"]\nopt-level = 1\n"
    )
}

/// Each case has a line of its own, after the first.
fn program(cases: &[Case], verdicts: &[Option<Verdict>], first: usize) -> String {
    let mut text = "#![allow(warnings, unconditional_panic, arithmetic_overflow)] include!(\"../support.rs\");\n".to_owned();
    let range = first..cases.len().min(first + CASES_PER_PROGRAM);
    for at in range.clone() {
        let code = if verdicts[at].is_none() { &cases[at].code } else { "\"\"" };
        text += &format!("#[inline(never)] fn case{at}() -> &'static str {{ {code} }}\n");
    }
    let names: String = range.map(|at| format!("case{at}, ")).collect();
    text + &format!("const CASES: &[fn() -> &'static str] = &[{names}];\n")
}

/// The case and the message of a line such as `src/bin/loops50.rs:3:9: error: ...`.
fn refusal<'a>(name: &str, line: &'a str) -> Option<(usize, &'a str)> {
    let (first, rest) = line.strip_prefix("src/bin/")?.strip_prefix(name)?.split_once(".rs:")?;
    let (number, message) = (rest.split(':').next()?, &rest[rest.find(" error")? + 1..]);
    Some((first.parse::<usize>().ok()? + number.parse::<usize>().ok()?.checked_sub(2)?, message))
}

fn cargo(root: &Path, options: &Options, arguments: &[&str]) -> io::Result<Output> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments).arg("--quiet").args(options.release.then_some("--release"));
    cargo.current_dir(root).env("CARGO_TARGET_DIR", root.join("../target")).output()
}
