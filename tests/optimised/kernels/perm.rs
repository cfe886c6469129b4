//! `Perm<K>` against plain loops.

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use permutohedron::LexicalPermutation;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::common::{any_perm, factorial, for_all, on_each_backend, oracle};

macro_rules! each_size {
    ($check:ident) => { each_size!($check: 0 1 2 3 4 7 8 9 12 15 16 17 32 33 65 100 256) };
    ($check:ident: $($k:literal)*) => {{ $($check::<$k>();)* }};
}

#[test]
fn select_is_an_associative_lookup() {
    fn check<const K: usize>() {
        for_all(16, [any_perm::<K>(), any_perm(), any_perm()], |[a, b, c]| {
            assert_eq!(a.select(b), b.to_array().map(|point| a[usize::from(point)]));
            assert_eq!((a * b) * c, a * (b * c));
            assert_eq!(a * a.inverse(), Perm::IDENTITY);
            assert_eq!(a.select(b).apply(&c), b.apply(&a.apply(&c)));
        });
    }
    on_each_backend(|| each_size!(check));
}

#[test]
fn known_answers() {
    const P: Result<Perm<4>, Error> = Perm::new([3, 1, 0, 2]);
    assert_eq!(P.unwrap().apply(&['w', 'x', 'y', 'z']), ['z', 'x', 'w', 'y']);
    assert_eq!(Perm::new([1, 0, 2, 3]).unwrap() * Perm::new([2, 3, 1, 0]).unwrap(), [2, 3, 0, 1]);
}

#[test]
fn new_names_the_fault() {
    assert_eq!(Perm::new([0, 2, 2]), Err(Error::Repeated { item: 2, position: 2 }));
    assert_eq!(Perm::new([0, 3, 1]), Err(Error::OutOfRange { item: 3, position: 1, bound: 3 }));
}

/// Every cycle from its least point, fixed points included.
fn cycles(images: &[u8]) -> Vec<Vec<u8>> {
    let cycle = |start: u8| {
        let rest =
            std::iter::successors(Some(start), |&point| Some(images[usize::from(point)])).skip(1);
        [start].into_iter().chain(rest.take_while(|&point| point != start)).collect_vec()
    };
    (0..=255)
        .take(images.len())
        .map(cycle)
        .filter(|cycle| cycle.iter().min() == cycle.first())
        .collect()
}

fn code(images: &[u8]) -> Vec<u8> {
    (0..images.len())
        .map(|at| images[at..].iter().filter(|&&later| later < images[at]).count() as u8)
        .collect()
}

#[test]
fn statistics_match_their_definitions() {
    fn check<const K: usize>() {
        for_all(12, any_perm::<K>(), |random| {
            let reversed = Perm::new(std::array::from_fn(|at| (K - 1 - at) as u8)).unwrap();
            let long_cycle = Perm::cycle(&random[..]).unwrap();
            for p in [random, long_cycle, reversed, Perm::IDENTITY] {
                let (code, cycles) = (code(&p[..]), cycles(&p[..]));
                let inversions: usize = code.iter().map(|&digit| usize::from(digit)).sum();
                assert_eq!(p.lehmer_code()[..], code);
                assert_eq!([p.inversions(), p.inversions_const()], [inversions; 2]);
                assert_eq!(p.sign(), (-1i32).pow((K - cycles.len()) as u32));
                assert_eq!(p.cycle_count(), cycles.len());
                assert!(
                    p.cycles()
                        .map(Vec::from_iter)
                        .eq(cycles.iter().filter(|cycle| cycle.len() > 1).cloned())
                );
                assert!(
                    p.fixed_points()
                        .eq(cycles.iter().filter(|cycle| cycle.len() == 1).map(|cycle| cycle[0]))
                );
                let lengths = cycles.iter().map(|cycle| cycle.len() as u16).sorted().rev();
                assert!(lengths.pad_using(K, |_| 0).eq(p.cycle_type()));
                assert_eq!(Perm::from_lehmer_code(p.lehmer_code()), Ok(p));
                assert_eq!(
                    Perm::from_cycles(&cycles.iter().map(Vec::as_slice).collect_vec()),
                    Ok(p)
                );

                let (mut next, mut previous) = (p.to_array(), p.to_array());
                assert_eq!(
                    p.successor().map(Perm::to_array),
                    next.next_permutation().then_some(next)
                );
                assert_eq!(
                    p.predecessor().map(Perm::to_array),
                    previous.prev_permutation().then_some(previous)
                );
            }
        });
    }
    on_each_backend(|| each_size!(check: 0 1 2 5 8 13 15 16 17 65 256));
}

#[test]
fn ranks_match_the_oracle() {
    fn check<const K: usize>() {
        let count = factorial(K);
        for_all(30, 0..count, |random| {
            for rank in [random, 0, count - 1] {
                let p = Perm::<K>::from_rank(rank).unwrap();
                assert_eq!(
                    (p.to_vec(), p.rank(), p.rank_const()),
                    (oracle(K, rank, 1), rank, rank)
                );
            }
        });
        assert_eq!(Perm::<K>::from_rank(count), Err(Error::RankOutOfRange { rank: count, count }));
    }
    each_size!(check: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 20 21 34);
}

#[test]
fn powers_orders_and_conjugates() {
    fn check<const K: usize>() {
        for_all(12, (any_perm::<K>(), any_perm(), 0..40usize), |(p, by, exponent)| {
            let repeated: Perm<K> = std::iter::repeat_n(p, exponent).product();
            assert_eq!(
                [p.pow(exponent as i64), p.pow(-(exponent as i64)).inverse()],
                [repeated; 2]
            );
            let order = p.order() as i64;
            assert_eq!(p.pow(order), Perm::IDENTITY);
            assert!(
                (2..=256)
                    .filter(|factor| order % factor == 0)
                    .all(|factor| p.pow(order / factor) != Perm::IDENTITY)
            );
            assert_eq!(p.pow(i64::MIN) * p.pow(i64::MAX), p.inverse());
            assert_eq!(p.conjugate_by(by) * by, by * p);
        });
    }
    each_size!(check: 0 1 6 16 256);
}

#[test]
fn slices_of_items_and_of_permutations() {
    fn check<const K: usize>() {
        for_all(
            3,
            (any_perm::<K>(), proptest::collection::vec(any_perm::<K>(), 0..200)),
            |(p, perms)| {
                let (mut left, mut right) = (perms.clone(), perms.clone());
                p.select_each(&mut left);
                p.apply_to_each(&mut right);
                assert!(perms.iter().map(|&other| p.select_const(other)).eq(left));
                assert!(perms.iter().map(|other| other.select_const(p)).eq(right));

                let names = p.map(|point| (point / 3).to_string());
                let (sorting, mut moved) = (Perm::<K>::sorting(&names).unwrap(), names.to_vec());
                sorting.apply_in_place(&mut moved).unwrap();
                assert_eq!(moved, sorting.apply(&names));
                assert!(moved.iter().zip(sorting).is_sorted());
            },
        );
    }
    on_each_backend(|| each_size!(check: 0 1 7 16 23 50 256));
}

#[test]
fn constructors_name_the_fault() {
    assert_eq!(Perm::<3>::transposition(1, 1), Ok(Perm::IDENTITY));
    assert_eq!(
        Perm::<3>::transposition(1, 3),
        Err(Error::OutOfRange { item: 3, position: 1, bound: 3 })
    );
    assert_eq!(
        Perm::<3>::from_cycles(&[&[0, 1], &[], &[2, 1]]),
        Err(Error::Repeated { item: 1, position: 3 })
    );
    assert_eq!(
        Perm::from_lehmer_code([0, 2, 0]),
        Err(Error::OutOfRange { item: 2, position: 1, bound: 2 })
    );
    let (mut items, short) = ([2, 1], Error::RowLength { expected: 3, actual: 2 });
    assert_eq!(
        (perm!(1, 0, 2).apply_in_place(&mut items), Perm::<3>::sorting(&items)),
        (Err(short), Err(short))
    );
    assert_eq!(items, [2, 1]);
}

#[test]
fn random_values_are_uniform() {
    let mut rng = StdRng::seed_from_u64(3);
    let counts = (0..24_000).map(|_| rng.random::<Perm<4>>()).counts();
    assert!(counts.len() == 24 && counts.values().all(|count| count.abs_diff(1000) < 130));
}

#[test]
fn serde_form_is_a_checked_list() {
    assert_eq!(serde_json::to_string(&perm!(2, 0, 1)).unwrap(), "[2,0,1]");
    let wide = Perm::<256>::cycle(&[0, 255, 7]).unwrap();
    assert_eq!(
        serde_json::from_str::<Perm<256>>(&serde_json::to_string(&wide).unwrap()).unwrap(),
        wide
    );
    for (text, cause) in [
        ("[0,0,1]", "too often"),
        ("[0,3,1]", "out of range"),
        ("[0,1]", "length 2"),
        ("[0,1,2,3]", "more than 3"),
    ] {
        assert!(
            serde_json::from_str::<Perm<3>>(text).unwrap_err().to_string().contains(cause),
            "{text}"
        );
    }
}

#[test]
fn a_binary_format_gets_the_same_checks() {
    assert_eq!(postcard::to_slice(&perm!(2, 0, 1), &mut [0; 9]).unwrap(), [3, 2, 0, 1]);
    assert_eq!(postcard::from_bytes(&[3, 2, 0, 1]), Ok(perm!(2, 0, 1)));
    let too_long = postcard::from_bytes::<Perm<3>>(&[4, 2, 0, 1, 3]);
    assert_eq!(too_long, Err(postcard::Error::SerdeDeCustom));
}
