//! What can keep a closure out of the lanes, and what the user can do about each.

use core::fmt;

use crate::scores::problem::{Budget, Refusal};

/// Some of the user's code, and its line.
pub type Code = &'static (&'static str, u32);

/// Stands for code of the tracer's own, which cannot be in the way.
pub(super) const NO_CODE: Code = &("", 0);

/// Each cause continues a sentence whose subject is the code. `tests/cures.rs` applies each cure.
macro_rules! causes {
    ($($name:ident: $text:literal, $cure:literal;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Cause {
            $($name,)*
        }

        impl Cause {
            fn text_and_cure(self) -> [&'static str; 2] {
                match self {
                    $(Self::$name => [$text, $cure],)*
                }
            }
        }
    };
}

causes! {
    NoClosure: "is no closure that is written in the call", "write the closure there";
    UnknownSyntax: "is of a kind that `scores!` cannot follow",
        "move it out of the closure, or into a helper that takes up to three items";
    Macro: "is a macro, which may do anything", "write its code out, or take it out";
    Item: "is an item inside the closure", "move it out of the closure";
    Effect: "is there for its effect", "take it out, or put it in a branch that few rows take";
    HiddenAssignment: "assigns at a time that `scores!` cannot tell", "assign in a statement of its own";
    AmbiguousName: "may be a constant or a new variable",
        "name constants in upper case, and variables in lower case";
    Signature: "is `async` or `unsafe`, takes `self` by value, has `impl` or a type that no argument tells, or has an unknown attribute",
        "give it a plain signature";

    Unsupported: "is no operation on primitive numbers that lanes can do", "work on the numbers inside";
    Shadowed: "may call a method of yours that has a standard name",
        "use a concrete type, and call your own method as a function";
    OpenType: "is a trait's method, since the number's type is still open", "give the variable a type";
    Rounding: "may be rounded in two ways", "put the powers in a list beforehand, or write `powi`, `sqrt` or `exp2`";
    TryOnOther: "has a `?` on something other than an `Option`", "write `.ok()?`";

    UnknownPlace: "writes to what `scores!` cannot follow", "keep that in a variable of its own";
    Writes: "may write to a variable", "assign to the variable with `=`";
    OwnTraits: "is a struct with a `Drop` or a `Deref`, or with a field that may have a `Drop`",
        "keep the running values in a struct without those";

    UnknownAdaptor: "is a method of iterators that lanes lack", "write a loop or a `fold`";
    Comparator: "does not compare the same key of two elements", "write `min_by_key` or `max_by_key`";
    CountsMasked: "counts the elements after a filter on the row", "write a loop with an `if`";
    SharedIterator: "is an iterator that two branches use", "make it in each branch";
    VaryingLength: "has a length that depends on the row", "take the greatest length, and leave the rest out with an `if`";
    VaryingTurns: "ends after a number of turns that depends on the row", "write a `for` over the most turns, with a `break`";
    VaryingSource: "is another list for each row", "collect those lists beforehand, and loop over `&lists[item]`";

    IndexedByItem: "is indexed by an item", "put that in a helper, and mark it #[traced]";
    LongList: "is too long a list for lanes", "use a map";
    UnknownCollection: "is collected into what is no `Vec`, set, map or `String`", "collect it into one of those";
    UnknownKeys: "has keys that lanes cannot number", "make it with `new`, and give `insert` or `entry` a key from the items";
    OrderOfMap: "is a map whose order depends on its hasher", "use the standard hasher, or a `BTreeMap`";

    WholeList: "takes the whole row", "do that with a loop, or in a helper that is marked #[traced]";
    ManyItems: "takes more than three items", "split it into parts that take fewer";
    RunningValue: "takes a running value", "do that with arithmetic, or in a helper that is marked #[traced]";
    UnknownValue: "takes a value that is not `Copy`, or that lanes cannot hold", "keep a reference or an index in its place";
    LargeTable: "needs a table that is too large for so few rows", "split it into parts that take fewer items";
    HiddenState: "depends on what an earlier call left behind", "let its result depend only on its arguments";
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Obstacle {
    pub(super) code: Code,
    pub(super) cause: Cause,
    /// A better one than that of the cause, if the code calls a helper.
    pub(super) cure: Option<&'static str>,
    /// A closure of one line needs none.
    pub(super) shows_line: bool,
}

/// Why a trace has ended without a graph.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    /// One piece of the closure is in the way, which matters only to the rows that come there.
    At(Obstacle),
    Refused(Refusal),
}

impl Obstacle {
    pub(super) fn new(code: Code, cause: Cause) -> Self {
        Self { code, cause, cure: None, shows_line: true }
    }
}

impl Stop {
    pub(super) const OUT_OF_TIME: Self = Self::Refused(Budget::OUT_OF_TIME);

    /// It ends a trace that may not call the user's code.
    pub(crate) const WOULD_CALL: Self = Self::Refused(Refusal::new("it calls a helper"));

    pub(super) fn cause(self) -> Option<Cause> {
        if let Self::At(obstacle) = self { Some(obstacle.cause) } else { None }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((code, line), [text, cure]) = (self.code, self.cause.text_and_cure());
        write!(f, "`{code}` {text}: {}", self.cure.unwrap_or(cure))?;
        if self.shows_line { write!(f, " (line {line})") } else { Ok(()) }
    }
}
