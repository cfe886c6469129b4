//! Every family and format still gives the bytes that the releases gave.

/// Each line is a digest, made with the first release that had that output, and the arguments. None may ever change.
const DIGESTS: &str = include_str!("released.txt");

/// 64-bit FNV-1a, which unlike the standard library's hashers is fixed for good.
fn digest(bytes: &[u8]) -> String {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix))
}

#[test]
fn output_is_unchanged() {
    for (expected, line) in DIGESTS.lines().map(|line| line.split_once(' ').unwrap()) {
        let output = crate::run(line);
        assert!(output.status.success() && digest(&output.stdout) == expected, "{line}");
    }
}
