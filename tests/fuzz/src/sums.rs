//! Exact sums, by big integers and by the standard library's reading of decimals.

use num_bigint::BigInt;

use crate::numbers::Number;

/// The sum as `Scores::sum` would print it, or `None` where that must panic.
pub fn exact_sum<T: Number>(scores: impl Iterator<Item = T>) -> Option<String> {
    if !std::any::type_name::<T>().starts_with('f') {
        let integer = |score: T| format!("{score:?}").parse::<BigInt>().expect("it is an integer");
        return i128::try_from(scores.map(integer).sum::<BigInt>()).ok().map(|sum| sum.to_string());
    }
    // Every float is a whole multiple of 2^-1074, which is 5^1074 / 10^1074.
    let mut multiple = BigInt::ZERO;
    let mut infinities = 0.0;
    for float in scores.map(T::cast::<f64>) {
        let exponent = (float.abs().to_bits() >> 52) as usize;
        let digits = float.to_bits() % (1 << 52) + (u64::from(exponent > 0) << 52);
        multiple += (BigInt::from(digits) << exponent.saturating_sub(1)) * float.signum() as i8;
        infinities += if float.is_infinite() { float } else { 0.0 };
    }
    let decimal = format!("{}e-1074", multiple * BigInt::from(5).pow(1074));
    let sum =
        if infinities == 0.0 { decimal.parse().expect("it is a decimal") } else { infinities };
    Some(format!("{sum:?}"))
}
