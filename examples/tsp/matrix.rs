//! Distance matrices: read from a file, or made up.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::common::{options::Options, square, square::Sheet};
use crate::{common, tsplib};

pub type Matrix = Vec<Vec<f64>>;

/// The matrix of so many takes 800 MB.
pub const MAX_CITIES: usize = 10_000;

/// From the command line's argument: a number of random cities, or a file.
pub fn from_argument(argument: &str, options: &Options) -> Result<Sheet, String> {
    match argument.parse() {
        Ok(cities @ 1..=MAX_CITIES) => Ok(Sheet {
            names: None,
            rows: random(cities),
            reading: format!("made up {cities} cities"),
        }),
        Ok(_) => Err(format!("give 1 to {MAX_CITIES} cities")),
        Err(_) => common::read(argument, options.encoding, |text| parse(text, options)),
    }
}

/// Cities in a square of side 1000, the same ones each time, at whole distances.
pub fn random(cities: usize) -> Matrix {
    let mut rng = StdRng::seed_from_u64(cities as u64);
    let points: Vec<[f64; 2]> = (0..cities).map(|_| rng.random()).collect();
    let distance = |a: &[f64; 2], b: &[f64; 2]| (1000.0 * (a[0] - b[0]).hypot(a[1] - b[1])).round();
    points.iter().map(|from| points.iter().map(|to| distance(from, to)).collect()).collect()
}

pub fn parse(text: &str, options: &Options) -> Result<Sheet, String> {
    let sheet = if tsplib::is_tsplib(text) {
        let rows = tsplib::parse(text)?;
        Sheet {
            names: None,
            reading: format!("read {} cities in TSPLIB's format", rows.len()),
            rows,
        }
    } else {
        square::parse(text, options)?
    };
    if let Some(negative) = sheet.rows.iter().flatten().find(|&&distance| distance < 0.0) {
        return Err(format!("{negative} is not a distance: those start at 0"));
    }
    match sheet.rows.len() {
        ..=MAX_CITIES => Ok(sheet),
        cities => Err(format!("{cities} cities are more than {MAX_CITIES}")),
    }
}
