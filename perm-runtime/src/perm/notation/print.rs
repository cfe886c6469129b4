//! Printing in either notation. All of it parses back.

use core::fmt::{self, Display, Formatter};

use crate::{base::parse_error::Origin, perm::Perm};

impl<const K: usize> Perm<K> {
    /// Prints as `[2, 0, 1]`, or with `{:#}` as `2 0 1`. A `Perm`'s own `Display` is this from 0.
    ///
    /// ```
    /// # use perm_runtime::{Origin, prelude::*};
    /// assert_eq!(perm!(2, 0, 1).one_line(Origin::One).to_string(), "[3, 1, 2]");
    /// ```
    #[must_use]
    pub fn one_line(self, origin: Origin) -> impl Display {
        Printed(move |f: &mut Formatter<'_>| {
            let marks = if f.alternate() && K > 0 { ["", " ", ""] } else { ["[", ", ", "]"] };
            list(f, marks, self.into_iter(), origin)
        })
    }

    /// Prints as `(0,2,1)(3,4)` as GAP does, or with `{:#}` as `(0 2 1)(3 4)`. Fixed points are left
    /// out, the last one too, which sympy prints to show the degree.
    ///
    /// ```
    /// # use perm_runtime::{Origin, prelude::*};
    /// assert_eq!(perm!(2, 0, 1, 3).cycle_notation(Origin::One).to_string(), "(1,3,2)");
    /// assert_eq!(perm!(0, 1).cycle_notation(Origin::One).to_string(), "()");
    /// ```
    #[must_use]
    pub fn cycle_notation(self, origin: Origin) -> impl Display {
        Printed(move |f: &mut Formatter<'_>| {
            if self == Self::IDENTITY {
                return f.write_str("()");
            }
            let marks = ["(", if f.alternate() { " " } else { "," }, ")"];
            self.cycles().try_for_each(|cycle| list(f, marks, cycle, origin))
        })
    }
}

impl<const K: usize> Display for Perm<K> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.one_line(Origin::Zero).fmt(f)
    }
}

fn list(
    f: &mut Formatter<'_>,
    [open, between, close]: [&str; 3],
    points: impl Iterator<Item = u8>,
    origin: Origin,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, point) in points.enumerate() {
        write!(
            f,
            "{}{}",
            if index == 0 { "" } else { between },
            usize::from(point) + origin as usize
        )?;
    }
    f.write_str(close)
}

struct Printed<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Printed<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}
