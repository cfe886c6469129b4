//! The manual's code, as doctests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme: "README.md",
    package: "perm-runtime/README.md",
    scores: "docs/scores.md",
    loops: "docs/loops.md",
    families: "docs/families.md",
    perm: "docs/perm.md",
    clusters: "docs/clusters.md",
}
