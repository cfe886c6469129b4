//! The runtime's modules import each other in one direction, as docs/architecture.md says.

use std::{fs, path::Path};

fn sources(path: &Path) -> Vec<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            let text = fs::read_to_string(path.with_extension("rs")).unwrap();
            text.split("mod tests {").take(1).map(String::from).collect()
        }
    }
}

#[test]
fn each_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("perm-runtime/src");
    let lib = fs::read_to_string(root.join("lib.rs")).unwrap();
    let declared = lib
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    let modules: Vec<&str> = declared.collect();
    assert!(modules.len() > 15);
    for (layer, module) in modules.iter().enumerate() {
        let text = sources(&root.join(module)).concat();
        let code: String =
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        for import in code.split("use crate::").skip(1).filter_map(|rest| rest.split(';').next()) {
            let paths = import.split([' ', '{', ',']);
            let mut first_names = paths.filter_map(|path| Some(path.split_once("::")?.0));
            let later = first_names.find(|name| modules[layer + 1..].contains(name));
            assert_eq!(later, None, "{module} imports {import}");
        }
        let has_glue =
            ["use rand", "num_bigint", "use rayon"].iter().any(|name| code.contains(name));
        assert_eq!(has_glue, *module == "glue", "{module}");
    }
}
