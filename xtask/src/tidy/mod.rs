//! `cargo xtask tidy`: the rules of `docs/architecture.md` that the compiler cannot check.

mod layers;
mod paths;
mod safety;

use std::fs;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::product;

/// A Rust file of the product.
struct Source {
    /// The path under `src/`, as in `runtime/engine/mod.rs`.
    path: String,
    text: String,
}

/// A broken rule, at a line of the file that is being checked.
#[derive(Debug, PartialEq)]
struct Complaint {
    line: usize,
    message: String,
}

pub fn run() -> Result<()> {
    let root = product::checkout().join("src");
    let mut count = 0;
    for entry in WalkDir::new(&root).sort_by_file_name() {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "rs") {
            let path = entry.path().strip_prefix(&root)?.to_string_lossy().into_owned();
            let source = Source { path, text: fs::read_to_string(entry.path())? };
            for Complaint { line, message } in complaints(&source)? {
                eprintln!("src/{}:{line}: {message}", source.path);
                count += 1;
            }
        }
    }
    ensure!(count == 0, "tidy has {count} complaints; docs/architecture.md has the rules");
    Ok(())
}

fn complaints(source: &Source) -> Result<Vec<Complaint>> {
    let context = || format!("cannot parse src/{}", source.path);
    let syntax = syn::parse_file(&source.text).with_context(context)?;
    let mut complaints = layers::check(source).with_context(context)?;
    complaints.extend(safety::check(source, &syntax));
    if !source.text.starts_with("//!") {
        complaints.push(Complaint { line: 1, message: "the file has no `//!` header".into() });
    }
    Ok(complaints)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The complaints about a file whose second line is `code`.
    fn messages(path: &str, code: &str) -> Vec<String> {
        let source = Source { path: path.into(), text: format!("//! A file.\n{code}\n") };
        complaints(&source).unwrap().into_iter().map(|complaint| complaint.message).collect()
    }

    #[test]
    fn a_later_layer_is_refused_however_it_is_named() {
        for code in [
            "use crate::driver::cache::Digest;",
            "use crate::{base::Name, driver::{self}};",
            "use super::super::super::driver;",
            "mod inner { use super::super::super::super::driver; }",
            "fn f() { println!(\"{}\", crate::driver::X); }",
            "macro_rules! m { () => { $crate::driver::X }; }",
        ] {
            let expected = ["`front` may not use `driver`"];
            assert_eq!(messages("front/parse/loader.rs", code), expected, "{code}");
        }
    }

    #[test]
    fn the_parts_of_a_layer_have_an_order_too() {
        let expected = ["`engine` may not use `builtins`"];
        assert_eq!(messages("runtime/engine/mod.rs", "use super::builtins;"), expected);
        assert!(messages("runtime/builtins/mod.rs", "use super::engine;").is_empty());
    }

    #[test]
    fn the_root_of_the_crate_is_no_way_round_the_order() {
        assert_eq!(messages("front/parse/mod.rs", "use crate::Project;").len(), 1);
        assert_eq!(messages("front/parse/mod.rs", "use crate::*;").len(), 1);
    }

    #[test]
    fn earlier_layers_comments_and_strings_pass() {
        let code = "use crate::base::Name; // crate::cli\nconst S: &str = \"crate::cli\";";
        assert!(messages("front/parse/loader.rs", code).is_empty());
    }

    #[test]
    fn a_folder_must_have_its_place_in_the_order() {
        assert_eq!(messages("util/mod.rs", "").len(), 1);
        assert_eq!(messages("front/util/mod.rs", "").len(), 1);
    }

    #[test]
    fn unsafe_code_is_allowed_only_where_it_is_listed() {
        assert_eq!(messages("tools/repl/mod.rs", "#[allow(unsafe_code)] fn f() {}").len(), 1);
        assert!(messages("cli/signals.rs", "#![allow(unsafe_code)]").is_empty());
    }

    #[test]
    fn a_safe_function_cannot_choose_the_lifetime_that_it_returns() {
        let count = |code| messages("runtime/engine/mod.rs", code).len();
        assert_eq!(count("impl M { fn f<'a>(&self) -> &'a mut [u8] { todo!() } }"), 1);
        assert_eq!(count("impl M { unsafe fn f<'a>(&self) -> &'a mut [u8] { todo!() } }"), 0);
        assert_eq!(count("fn f<'a>(x: Option<&'a u8>) -> &'a u8 { todo!() }"), 0);
    }

    #[test]
    fn cells_and_machines_stay_out_of_the_runtimes_face() {
        let count = |path, code| messages(path, code).len();
        assert_eq!(count("runtime/mod.rs", "pub mod engine;"), 1);
        assert_eq!(count("runtime/mod.rs", "pub use engine::{Cell as Term};"), 1);
        assert_eq!(count("runtime/link/mod.rs", "impl S { pub fn m(&self) -> &Machine {} }"), 1);
        assert_eq!(count("runtime/link/mod.rs", "pub struct S { pub goal: Option<Cell> }"), 1);
        assert_eq!(count("runtime/link/mod.rs", "pub(super) fn m(machine: &Machine) {}"), 0);
    }
}
