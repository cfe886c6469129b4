//! Generators of well-known groups, with points from 1. The benchmark uses them too.

pub const M11: [&str; 2] = ["(1,2,3,4,5,6,7,8,9,10,11)", "(3,7,11,8)(4,10,5,6)"];
pub const M12: [&str; 3] = [M11[0], M11[1], "(1,12)(2,11)(3,6)(4,8)(5,9)(7,10)"];
pub const M23: [&str; 2] = [
    "(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23)",
    "(3,17,10,7,9)(4,13,14,19,5)(8,18,11,12,23)(15,20,22,21,16)",
];

/// The six face turns of the 3x3x3 cube, on its 48 moving stickers, from 0.
///
/// A sticker is a point in space: its cubie's centre, doubled, plus the way it faces.
pub fn cube_turns() -> Vec<Vec<u8>> {
    let space = (0..343).map(|i| [i / 49 - 3, i / 7 % 7 - 3, i % 7 - 3]);
    let count = |point: &[i32; 3], size: i32| point.iter().filter(|x| x.abs() == size).count();
    let stickers: Vec<[i32; 3]> =
        space.filter(|p| count(p, 3) == 1 && count(p, 1) == 0 && count(p, 0) < 2).collect();
    let turn = |face: usize| {
        let (axis, side) = (face / 2, [1, -1][face % 2]);
        let image = |&sticker: &[i32; 3]| {
            let (mut moved, a, b) = (sticker, (axis + 1) % 3, (axis + 2) % 3);
            if sticker[axis] * side > 0 {
                (moved[a], moved[b]) = (-sticker[b], sticker[a]);
            }
            stickers.binary_search(&moved).unwrap() as u8
        };
        stickers.iter().map(image).collect()
    };
    (0..6).map(turn).collect()
}
