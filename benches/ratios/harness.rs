//! Times contenders side by side and prints their ratios as Markdown tables.

use std::time::{Duration, Instant};

use perm_runtime::Backend;
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// One sample repeats its work until it has run about this long.
const SAMPLE: Duration = Duration::from_millis(2);
/// A race goes on for this long, to outlast a busy neighbour, and for at least `MIN_ROUNDS`.
const RACE: Duration = Duration::from_millis(1500);
const MIN_ROUNDS: usize = 5;

/// The best time of each contender, in nanoseconds a call.
///
/// They take turns, so that a slow spell of the machine hits all of them.
pub fn race<const N: usize>(mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    race_on(
        &mut (),
        contenders.each_mut().map(|work| move |_: &mut ()| work()).each_mut().map(|work| work as _),
    )
}

/// [`race`] for contenders that share something, such as the buffer that they write.
pub fn race_on<T: ?Sized, const N: usize>(
    shared: &mut T,
    mut contenders: [&mut dyn FnMut(&mut T); N],
) -> [f64; N] {
    let (mut best, mut repeats) = ([f64::INFINITY; N], [1; N]);
    let (started, mut rounds) = (Instant::now(), 0);
    while rounds < MIN_ROUNDS || started.elapsed() < RACE {
        for (index, work) in contenders.iter_mut().enumerate() {
            // A short piece of work would otherwise inherit the caches that its neighbour left.
            if best[index] < SAMPLE.as_nanos() as f64 * 5.0 {
                (0..2).for_each(|_| work(shared));
            }
            let sample = Instant::now();
            (0..repeats[index]).for_each(|_| work(shared));
            let each = sample.elapsed().as_secs_f64() / f64::from(repeats[index]);
            best[index] = best[index].min(each * 1e9);
            repeats[index] = (SAMPLE.as_secs_f64() / each.max(1e-9)).ceil() as u32;
        }
        rounds += 1;
    }
    best
}

/// Runs `measure` on the best backend, and on AVX2 too if that is a lower one.
pub fn on_tuned_backends(mut measure: impl FnMut(Backend)) {
    let lower = (Backend::best() == Backend::Avx512).then_some(Backend::Avx2);
    for backend in lower.into_iter().chain([Backend::best()]) {
        backend.activate().expect("the backend is available");
        measure(backend);
    }
    prefer_avx2();
}

/// A table that names no backend is for AVX2, which far more machines have than AVX-512.
pub fn prefer_avx2() {
    if Backend::best() == Backend::Avx512 {
        Backend::Avx2.activate().expect("a CPU with AVX-512 has AVX2");
    }
}

/// Starts a table. `columns` are split by ` | `.
pub fn table(title: &str, columns: &str) {
    println!("\n### {title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// Three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

/// How many times faster `ours` is than `theirs`.
pub fn ratio(ours: f64, theirs: f64) -> String {
    format!("{}x", figure(theirs / ours))
}

pub const fn factorial(n: usize) -> usize {
    if n == 0 { 1 } else { n * factorial(n - 1) }
}

/// Irregular numbers below `end`, the same for each seed.
pub fn numbers(len: usize, end: u32, seed: usize) -> Vec<u32> {
    let mut rng = StdRng::seed_from_u64(seed as u64);
    (0..len).map(|_| rng.random_range(0..end)).collect()
}
