//! In each crate, modules import each other in one direction, as docs/architecture.md says.

use std::collections::{BTreeMap, BTreeSet};
use std::{fs, path::Path};

type Module = Vec<String>;

/// The code of each module of a crate, without comments and unit tests.
struct Crate(BTreeMap<Module, String>);

impl Crate {
    fn read(name: &str) -> Self {
        let mut all = Self(BTreeMap::new());
        all.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src"), &[]);
        all
    }

    fn add(&mut self, folder: &Path, module: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[name.into()]].concat();
            if path.is_dir() {
                self.add(&path, &child);
                continue;
            }
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().map(str::trim).take_while(|&line| line != "mod tests {");
            let code: Vec<_> = lines.filter(|line| !line.starts_with("//")).collect();
            let is_root = ["mod", "lib", "main"].contains(&name);
            self.0.insert(if is_root { module.into() } else { child }, code.join(" "));
        }
    }

    /// Every path that starts in this crate. A re-export is no import.
    fn paths(&self, module: &Module, with_exports: bool) -> Vec<Module> {
        let mut paths = Vec::new();
        for statement in self.0[module].split(';') {
            match statement
                .rsplit_once("use ")
                .filter(|(before, _)| !before.ends_with(char::is_alphabetic))
            {
                Some((before, _))
                    if !with_exports && (before.ends_with("pub ") || before.ends_with(") ")) => {}
                Some((_, tree)) => paths.extend(leaves(tree)),
                None => {
                    let words =
                        statement.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
                    paths.extend(
                        words
                            .filter(|word| {
                                word.starts_with("crate::") || word.starts_with("super::")
                            })
                            .flat_map(leaves),
                    );
                }
            }
        }
        paths
    }

    /// The module that defines what a path names.
    fn resolve(&self, from: &Module, path: &[String]) -> Module {
        let Some((name, rest)) = path.split_first() else { return from.clone() };
        let child = [from, &path[..1]].concat();
        match &**name {
            "crate" => self.resolve(&Vec::new(), rest),
            "super" => self.resolve(&from[..from.len() - 1].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            _ => {
                let is_source = |other: &Module| {
                    other.len() > 1 && other.last() == Some(name) && self.is_inner(from, other)
                };
                // A macro may name itself by its path.
                let is_elsewhere = |other: &Module| {
                    other[0] != "crate" || !from.starts_with(&other[1..other.len() - 1])
                };
                let source =
                    self.paths(from, true).into_iter().filter(is_source).find(is_elsewhere);
                source.map_or(from.clone(), |source| self.resolve(from, &source))
            }
        }
    }

    fn is_inner(&self, from: &Module, path: &[String]) -> bool {
        ["crate", "super"].contains(&&*path[0]) || self.0.contains_key(&[from, &path[..1]].concat())
    }

    /// Each import, as the two entries of one folder that it runs between. A folder's own file is part of all that it holds.
    fn imports(&self) -> BTreeSet<(Module, Module)> {
        let mut imports = BTreeSet::new();
        for from in self.0.keys() {
            for path in self.paths(from, false).iter().filter(|path| self.is_inner(from, path)) {
                let to = self.resolve(from, path);
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    imports.insert((from[..=fork].into(), to[..=fork].into()));
                }
            }
        }
        imports
    }
}

/// The paths of a `use` tree.
fn leaves(tree: &str) -> Vec<Module> {
    let (mut prefixes, mut paths) = (vec![String::new()], Vec::new());
    for piece in tree.split_inclusive(['{', '}', ',']).map(str::trim) {
        let name =
            piece.trim_end_matches(['{', '}', ',']).split_whitespace().next().unwrap_or_default();
        let path = prefixes.last().unwrap().clone() + name;
        if piece.ends_with('{') {
            prefixes.push(path);
        } else if !name.is_empty() {
            paths.push(path.split("::").map(String::from).collect());
        }
        prefixes.truncate((prefixes.len() - usize::from(piece.ends_with('}'))).max(1));
    }
    paths
}

const CRATES: [&str; 4] = ["perm-runtime", "perm-solver", "perm-macros", "perm-cli"];

#[test]
fn no_files_import_each_other_in_a_circle() {
    for name in CRATES {
        let mut imports = Crate::read(name).imports();
        assert!(imports.len() > 30, "{name}");
        // What nothing imports, or imports nothing, is in no circle.
        loop {
            let (froms, tos): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
            let before = imports.len();
            imports.retain(|(from, to)| tos.contains(from) && froms.contains(to));
            if imports.len() == before {
                break;
            }
        }
        assert_eq!(imports, BTreeSet::new(), "{name}");
    }
}

#[test]
fn each_root_lists_its_layers_in_order() {
    for name in CRATES {
        let all = Crate::read(name);
        let place =
            |module: &Module| all.0[&Vec::new()].find(&format!("mod {};", module[0])).unwrap();
        for (module, (name, parent)) in
            all.0.keys().filter_map(|module| Some((module, module.split_last()?)))
        {
            assert!(
                all.0[parent].contains(&format!("mod {name};")),
                "{module:?} is never compiled"
            );
        }
        for (from, to) in all.imports().iter().filter(|(from, _)| from.len() == 1) {
            assert!(place(to) < place(from), "{name}: {from:?} imports {to:?}");
        }
    }
}

#[test]
fn other_crates_and_unsafe_code_have_one_place_each() {
    for (module, code) in Crate::read("perm-runtime").0 {
        let has = |words: &[&str]| words.iter().any(|word| code.contains(word));
        let path = module.join("/");
        assert!(
            module.is_empty()
                || path.starts_with("interop")
                || path.contains("/properties")
                || !has(&["use rand:", "num_bigint", "use rayon"]),
            "{path}"
        );
        assert!(path.starts_with("base/raw") || !has(&["unsafe {", "unsafe fn"]), "{path}");
    }
}
