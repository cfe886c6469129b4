//! Gerhard Reinelt's TSPLIB format.

use std::collections::HashMap;

use crate::common::{plain, words};
use crate::matrix::{MAX_CITIES, Matrix};

pub fn is_tsplib(text: &str) -> bool {
    let text = text.to_uppercase();
    text.contains("_SECTION") || text.contains("EDGE_WEIGHT_TYPE")
}

/// The `KEY: value` lines, and the lines of each section.
#[derive(Default)]
struct Parts<'a> {
    keys: HashMap<&'a str, &'a str>,
    sections: HashMap<&'a str, Vec<(usize, &'a str)>>,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Result<Self, String> {
        let (mut parts, mut section) = (Self::default(), None);
        for (number, line) in
            (1..).zip(text.lines().map(str::trim)).take_while(|&(_, line)| line != "EOF")
        {
            let (key, value) =
                line.split_once(':').map_or((line, ""), |(key, value)| (key.trim(), value.trim()));
            match section {
                _ if line.is_empty() => {}
                _ if key.ends_with("_SECTION") => {
                    section =
                        Some(parts.sections.entry(key).insert_entry(Vec::new()).key().to_owned())
                }
                _ if line.contains(':') => drop(parts.keys.insert(key, value)),
                Some(section) => parts.sections.entry(section).or_default().push((number, line)),
                None => {
                    return Err(format!(
                        "line {number} is neither `KEY: value` nor the name of a section"
                    ));
                }
            }
        }
        Ok(parts)
    }

    /// The first word of a value, since a remark may follow it.
    fn key(&self, key: &str) -> Result<&'a str, String> {
        self.keys
            .get(key)
            .and_then(|value| value.split_whitespace().next())
            .ok_or(format!("{key} is missing"))
    }

    fn numbers(&self, section: &str, expected: usize) -> Result<Vec<f64>, String> {
        let lines = self.sections.get(section).ok_or(format!("{section} is missing"))?;
        let finite = |word| {
            plain(word, "a number").and_then(|value: f64| {
                value
                    .is_finite()
                    .then_some(value)
                    .ok_or(format!("line {}: {value} is not a number", word.0))
            })
        };
        let numbers = words(lines.iter().copied()).map(finite).collect::<Result<Vec<_>, _>>()?;
        if numbers.len() != expected {
            return Err(format!(
                "{section} has {} numbers, but the DIMENSION needs {expected}",
                numbers.len()
            ));
        }
        Ok(numbers)
    }
}

pub fn parse(text: &str) -> Result<Matrix, String> {
    let text = text.to_uppercase();
    let parts = Parts::of(&text)?;
    if let Some(kind) = parts.key("TYPE").ok().filter(|kind| !["TSP", "ATSP"].contains(kind)) {
        return Err(format!("the TYPE is {kind}, and not TSP or ATSP"));
    }
    for section in ["FIXED_EDGES_SECTION", "EDGE_DATA_SECTION"] {
        if parts.sections.contains_key(section) {
            return Err(format!("its {section} restricts the tours, which is not supported"));
        }
    }
    let dimension = parts.key("DIMENSION")?;
    let cities = dimension.parse().ok().filter(|cities| (1..=MAX_CITIES).contains(cities));
    let cities =
        cities.ok_or(format!("the DIMENSION is {dimension}, and not from 1 to {MAX_CITIES}"))?;
    let distance: fn([f64; 2], [f64; 2]) -> f64 = match parts.key("EDGE_WEIGHT_TYPE")? {
        "EXPLICIT" => return explicit(&parts, cities),
        "EUC_2D" => |a, b| squared(a, b).sqrt().round(),
        "CEIL_2D" => |a, b| squared(a, b).sqrt().ceil(),
        "ATT" => |a, b| (squared(a, b) / 10.0).sqrt().ceil(),
        "GEO" => over_the_globe,
        other => {
            return Err(format!(
                "the EDGE_WEIGHT_TYPE is {other}, and not EXPLICIT, EUC_2D, CEIL_2D, ATT or GEO"
            ));
        }
    };
    let mut nodes = parts.numbers("NODE_COORD_SECTION", 3 * cities)?.as_chunks::<3>().0.to_vec();
    nodes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if nodes.windows(2).any(|pair| pair[1][0] != pair[0][0] + 1.0) {
        return Err("the nodes are not numbered one after another".into());
    }
    let between = |[from, a @ ..]: [f64; 3], [to, b @ ..]: [f64; 3]| {
        if from == to { 0.0 } else { distance(a, b) }
    };
    Ok(nodes.iter().map(|&from| nodes.iter().map(|&to| between(from, to)).collect()).collect())
}

fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// Latitude and longitude are degrees and minutes. The format fixes the constants and the rounding.
#[allow(clippy::approx_constant, reason = "the published optima are for this value")]
fn over_the_globe(a: [f64; 2], b: [f64; 2]) -> f64 {
    let radians = |angle: f64| 3.141592 * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let ([north_a, east_a], [north_b, east_b]) = (a.map(radians), b.map(radians));
    let east = (east_a - east_b).cos();
    let cosine =
        ((1.0 + east) * (north_a - north_b).cos() - (1.0 - east) * (north_a + north_b).cos()) / 2.0;
    (6378.388 * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}

fn explicit(parts: &Parts<'_>, cities: usize) -> Result<Matrix, String> {
    // A triangle by columns is the other one by rows.
    let format = parts.key("EDGE_WEIGHT_FORMAT")?;
    let is_listed: fn(&usize, &usize) -> bool = match format {
        "FULL_MATRIX" => |_, _| true,
        "UPPER_ROW" | "LOWER_COL" => usize::lt,
        "LOWER_ROW" | "UPPER_COL" => usize::gt,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => usize::le,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => usize::ge,
        other => return Err(format!("the EDGE_WEIGHT_FORMAT {other} is unknown")),
    };
    let roads = (0..cities)
        .flat_map(|from| (0..cities).map(move |to| (from, to)))
        .filter(|(from, to)| is_listed(from, to));
    let mut matrix = vec![vec![0.0; cities]; cities];
    for ((from, to), weight) in
        roads.clone().zip(parts.numbers("EDGE_WEIGHT_SECTION", roads.count())?)
    {
        if from != to {
            matrix[from][to] = weight;
        }
        if !is_listed(&to, &from) {
            matrix[to][from] = weight;
        }
    }
    Ok(matrix)
}
