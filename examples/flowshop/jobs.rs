//! A flow shop in the layout of the published benchmarks.

use crate::common::cells::{self, Line};
use crate::common::{plain, words};

/// The times, with a row for each job, or `None` if the text is a plain sheet.
///
/// After any titles comes a line with the numbers of jobs and machines, and then a line for each job:
/// its times, or pairs of a machine and a time. Or else each machine has a line.
pub fn read(text: &str) -> Result<Option<Vec<Vec<f64>>>, String> {
    if text.to_lowercase().contains("processing times :") {
        return taillard(&text.to_lowercase()).map(Some);
    }
    let numbers = |line: &Line| line.cells.iter().map(|cell| cell.parse().ok()).collect();
    let lines = cells::split(text)?.1;
    let body = lines.iter().map(numbers).skip_while(Option::is_none);
    let Some(rows) = body.collect::<Option<Vec<Vec<f64>>>>() else { return Ok(None) };

    let has_header = rows.len() + 1 == lines.len() && lines[0].cells.len() == 2;
    let (size, jobs) = match &rows[..] {
        [first, jobs @ ..] if first.len() == 2 && jobs.iter().any(|job| job.len() != 2) => {
            ((first[0], first[1]), jobs)
        }
        [first, jobs @ ..] if *first == [jobs.len() as f64, 1.0] && in_pairs(jobs).is_some() => {
            ((first[0], 1.0), jobs)
        }
        [first, jobs @ ..] if *first == [jobs.len() as f64, 2.0] && !has_header => {
            return Err("the first line could be the numbers of jobs and machines: add --rows 2.. if it is, or --rows 1.. if it is a job".into());
        }
        [first, ..] if first.len() > 2 && in_pairs(&rows).is_some() => {
            return Err("the rows could be pairs of a machine and a time: put the numbers of jobs and machines above them if they are, or add --rows 1..".into());
        }
        _ => return Ok(None),
    };
    let has_width = |width: f64| {
        jobs.len() as f64 == size.0 && jobs.iter().all(|job| job.len() as f64 == width)
    };
    if has_width(size.1) {
        Ok(Some(jobs.to_vec()))
    } else if jobs.len() as f64 == size.1
        && jobs.len() as f64 != size.0
        && jobs.iter().all(|line| line.len() as f64 == size.0)
    {
        Ok(Some(
            (0..jobs[0].len()).map(|job| jobs.iter().map(|line| line[job]).collect()).collect(),
        ))
    } else if has_width(2.0 * size.1) {
        let cause = "the jobs do not all take the machines in the order 0, 1, 2, ..., so this is no flow shop";
        Ok(Some(in_pairs(jobs).ok_or(cause)?))
    } else {
        Err(format!(
            "a first line of two numbers means {} jobs on {} machines, but {} lines follow, and not that many of {1} times or pairs: add --rows 1.. if it is a job, or --rows 2.. to leave it out",
            size.0,
            size.1,
            jobs.len()
        ))
    }
}

/// Éric Taillard's layout: a line of numbers that starts with those of jobs and machines, the words
/// `processing times :`, and then the times machine by machine.
fn taillard(text: &str) -> Result<Vec<Vec<f64>>, String> {
    let [head, body] = text.split("processing times :").collect::<Vec<_>>()[..] else {
        return Err("it holds several problems: save one of them in a file of its own".into());
    };
    let sizes = head
        .trim_end()
        .lines()
        .last()
        .unwrap_or("")
        .split_whitespace()
        .map_while(|word| word.parse().ok());
    let [jobs @ (1usize..), machines @ (1..), ..] = sizes.collect::<Vec<_>>()[..] else {
        return Err("the numbers of jobs and machines must stand above \"processing times\"".into());
    };
    let words = words((head.split('\n').count()..).zip(body.lines()));
    let times: Vec<f64> = words.map(|word| plain(word, "a time")).collect::<Result<_, _>>()?;
    if jobs.checked_mul(machines) != Some(times.len()) {
        return Err(format!(
            "{} times are not one for each of {jobs} jobs on {machines} machines",
            times.len()
        ));
    }
    Ok((0..jobs).map(|job| times[job..].iter().copied().step_by(jobs).collect()).collect())
}

/// The times, if every other number counts the machines, from 0 or from 1.
fn in_pairs(jobs: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    let first = jobs.first()?;
    let counts_machines = |job: &Vec<f64>| {
        job.len() == first.len()
            && job
                .chunks(2)
                .zip(0..)
                .all(|(pair, at)| pair.len() == 2 && pair[0] == first[0] + f64::from(at))
    };
    let times = |job: &Vec<f64>| job.iter().copied().skip(1).step_by(2).collect();
    ([0.0, 1.0].contains(&first[0]) && jobs.iter().all(counts_machines))
        .then(|| jobs.iter().map(times).collect())
}
