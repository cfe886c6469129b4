//! `Group`: what users can build and ask.

use alloc::vec::Vec;

use super::chain::GroupFamily;
use crate::base::{Count, Error, Index, parse_error::Origin, simd::ShuffleTable};
use crate::perm::notation::{self, Parsed, lists::parse_list};
use crate::perm::{Perm, check_images};
use crate::sequence::rows::{Rows, checks::check_limit, checks::on_points, family::Family};

/// A permutation group of degree up to 256, as the sequence of its elements in one-line form.
///
/// The order depends on the group and its degree alone, so ranks can be stored. Let `G_p` be the
/// subgroup that fixes every point below `p`. For each image of `p` under `G_p`, in ascending order,
/// take the lexicographically least element of `G_p` that gives it. Every element is one product
/// `u_0 * u_1 * ...` of such choices, and its rank has their indices as digits, point 0 slowest. For
/// the symmetric group that is lexicographic order.
///
/// Wherever two degrees meet, the points that one leaves out are fixed: a generator, and a row given
/// to `contains` or `rank`, may be shorter than the degree, or longer by points that it fixes.
///
/// The methods below speak of the whole group, also when called on a range of it.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let square = Group::generated_by(&[perm!(1, 2, 3, 0), perm!(3, 2, 1, 0)]);
/// assert_eq!(square.order(), Some(8));
/// assert_eq!(square, Group::dihedral(4)?);
/// assert_eq!(square.get(1).unwrap(), [0, 3, 2, 1]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Group<I = u8> = Rows<GroupFamily, I>;

const MAX_DEGREE: usize = 256;

#[inline]
fn check_degree(degree: usize) -> Result<(), Error> {
    check_limit("the degree of a group", degree, MAX_DEGREE)
}

impl Group {
    /// The group that `generators` generate, each given as its images. With none it is trivial.
    ///
    /// # Errors
    /// [`Error::Limit`] past degree 256, or what is wrong with the first bad generator.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::new(4, [[1, 0, 2, 3], [0, 1, 3, 2]])?.order(), Some(4));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(
        degree: usize,
        generators: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        check_degree(degree)?;
        let checked = |images: &[u8]| {
            let images = on_points(images, degree)?;
            check_images(&images).map(|()| ShuffleTable::new(&images))
        };
        let generators: Result<Vec<_>, _> =
            generators.into_iter().map(|images| checked(images.as_ref())).collect();
        Ok(Self::whole(GroupFamily::new(degree, generators?)))
    }

    /// The group of degree `K` that `generators` generate.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::generated_by::<5>(&[]).order(), Some(1));
    /// ```
    #[must_use]
    pub fn generated_by<const K: usize>(generators: &[Perm<K>]) -> Self {
        const { assert!(K <= MAX_DEGREE, "a Perm holds at most 256 points") };
        Self::whole(GroupFamily::new(
            K,
            generators.iter().map(|generator| ShuffleTable::new(&generator[..])),
        ))
    }

    /// From texts that each hold one generator, as [`Perm::parse`] reads it, or else several, as
    /// [`read`](Self::read) does. Points that one leaves out are fixed, and the degree is the least
    /// that fits unless you give it.
    ///
    /// # Errors
    /// [`Error::Generator`], or [`Error::Limit`] past degree 256.
    ///
    /// ```
    /// # use perm_runtime::{Origin, prelude::*};
    /// let m11 = Group::parse(["(1,2,3,4,5,6,7,8,9,10,11)", "(3,7,11,8)(4,10,5,6)"], Origin::One, None)?;
    /// assert_eq!(m11.order(), Some(7920));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn parse(
        generators: impl IntoIterator<Item: AsRef<str>>,
        origin: Origin,
        degree: Option<usize>,
    ) -> Result<Self, Error> {
        let bound = degree.unwrap_or(MAX_DEGREE);
        check_degree(bound)?;
        let mut parsed = Vec::new();
        for (index, text) in generators.into_iter().enumerate() {
            let one =
                notation::parse(text.as_ref(), origin, bound, false).map(|one| alloc::vec![one]);
            // The reading that gets further knows better what is wrong.
            let any = one.or_else(|first| {
                parse_list(text.as_ref(), origin, bound).map_err(|second| {
                    if second.position() > first.position() { second } else { first }
                })
            });
            parsed.extend(any.map_err(|cause| Error::Generator { index, cause })?);
        }
        Self::of_parsed(&parsed, degree)
    }

    /// From a whole text or file, as GAP, the ATLAS and sympy print groups.
    ///
    /// It may hold `Group(...)`, `PermutationGroup(...)`, a list in square brackets, statements such
    /// as `a := (1,2);`, or one generator a line. There a line that is indented further goes on with
    /// the one before. `#` and `//` start comments. GAP and the ATLAS count from 1, and sympy from 0.
    ///
    /// # Errors
    /// [`Error::Parse`] with the line and column, or [`Error::Limit`] past degree 256.
    ///
    /// ```
    /// # use perm_runtime::{Origin, prelude::*};
    /// let text = "a := (1,2,3,4); # a turn\nb := (1,3);\nG := Group(a, b);";
    /// assert_eq!(Group::read(text, Origin::One, None)?.order(), Some(8));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn read(text: &str, origin: Origin, degree: Option<usize>) -> Result<Self, Error> {
        let bound = degree.unwrap_or(MAX_DEGREE);
        check_degree(bound)?;
        Self::of_parsed(&parse_list(text, origin, bound)?, degree)
    }

    #[inline]
    fn of_parsed(generators: &[Parsed], degree: Option<usize>) -> Result<Self, Error> {
        let degree =
            degree.or(generators.iter().map(|generator| generator.degree).max()).unwrap_or(0);
        Self::new(degree, generators.iter().map(|generator| &generator.images[..degree]))
    }

    /// All permutations of `n` points.
    ///
    /// # Errors
    /// [`Error::Limit`] past degree 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::symmetric(5)?.order(), Some(120));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn symmetric(n: usize) -> Result<Self, Error> {
        Self::of_maps(
            n,
            &[&|point| (point + 1) % n, &|point| if point < 2 { (point ^ 1) % n } else { point }],
        )
    }

    /// The `n` rotations of a polygon's corners.
    ///
    /// # Errors
    /// [`Error::Limit`] past degree 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::cyclic(3)?.to_vec()?, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn cyclic(n: usize) -> Result<Self, Error> {
        Self::of_maps(n, &[&|point| (point + 1) % n])
    }

    /// The `2 n` rotations and reflections of a polygon's corners. Below 3 corners some coincide,
    /// and it is the symmetric group.
    ///
    /// # Errors
    /// [`Error::Limit`] past degree 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::dihedral(6)?.order(), Some(12));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn dihedral(n: usize) -> Result<Self, Error> {
        Self::of_maps(n, &[&|point| (point + 1) % n, &|point| n - 1 - point])
    }

    #[inline]
    fn of_maps(degree: usize, maps: &[&dyn Fn(usize) -> usize]) -> Result<Self, Error> {
        check_degree(degree)?;
        Ok(Self::whole(GroupFamily::new(
            degree,
            maps.iter().map(|map| ShuffleTable::collect((0..degree).map(map))),
        )))
    }
}

impl<I: Index> Group<I> {
    /// The number of points.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::cyclic(7)?.degree(), 7);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn degree(&self) -> usize {
        self.family.width()
    }

    /// The number of elements, or `None` past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::symmetric(35)?.order(), None);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn order(&self) -> Option<u128> {
        self.family.count::<Count>().to_u128()
    }

    /// The number of elements, however large.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::symmetric(35)?.exact_order().bits(), 133);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[cfg(feature = "bigint")]
    #[must_use]
    pub fn exact_order(&self) -> crate::BigUint {
        self.family.count()
    }

    /// Whether these images are those of an element. It takes one shuffle for each level.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(Group::cyclic(3)?.contains(perm!(1, 2, 0)));
    /// assert!(!Group::cyclic(3)?.contains([1, 0, 2]));
    /// assert!(Group::symmetric(3)?.contains(perm!((0 1))));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn contains(&self, images: impl AsRef<[I]>) -> bool {
        self.family.checked_rank::<Count, I>(images.as_ref()).is_ok()
    }

    /// The sets of points that elements exchange, each ascending, in the order of their least points.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Group::generated_by(&[perm!(2, 1, 0)]).orbits(), [vec![0, 2], vec![1]]);
    /// ```
    #[must_use]
    pub fn orbits(&self) -> Vec<Vec<I>> {
        let mut least: Vec<usize> = (0..self.degree()).collect();
        for generator in self.family.strong_generators() {
            for (point, &image) in generator.iter().enumerate() {
                let a = least[point];
                let b = least[usize::from(image)];
                if a != b {
                    least
                        .iter_mut()
                        .filter(|label| **label == a.max(b))
                        .for_each(|label| *label = a.min(b));
                }
            }
        }
        let points = 0..self.degree();
        let orbit =
            |first| points.clone().filter(|&point| least[point] == first).map(I::new).collect();
        points.clone().filter(|&point| least[point] == point).map(orbit).collect()
    }
}
