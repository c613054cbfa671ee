//! The files that a module names only in branches of conditional compilation that are not taken.
//!
//! Such a file is still a part of the module. Checked on its own, it would lack the operators and
//! the predicates of the text around the directive.

use indexmap::IndexSet;

use super::files::{PathSpec, is_standard};
use super::imports::{MAX_SOURCES, package_spec};
use super::loader::{Loader, as_directive};
use super::terms::{items, view};
use crate::base::syntax::{Ast, Reader};
use crate::base::{Name, SourceIndex};

impl Loader<'_> {
    /// Notes the files that a directive in skipped text would insert, and those that they would.
    pub fn skip_directive(&mut self, directive: &Ast) {
        let mut found: IndexSet<Name> =
            self.inserted_files(self.file().path, directive).into_iter().collect();
        let mut next = 0;
        while let Some(&path) = found.get_index(next).filter(|_| next < MAX_SOURCES) {
            next += 1;
            if self.module.skipped_sources.contains(&path) {
                continue;
            }
            let Some(text) = self.files.text(path).filter(|text| text.is_prolog()) else {
                continue;
            };
            let mut reader = Reader::new(text.as_str(), SourceIndex::default());
            while let Some(read) = reader.next_sentence(&self.read_flags.dialect) {
                if let Some(directive) = read.as_ref().ok().and_then(|it| as_directive(&it.term)) {
                    found.extend(self.inserted_files(path, directive));
                }
            }
        }
        // A file that inserts this module's own is no part of it, and has to be checked.
        if !found.contains(&self.module.id.path()) {
            self.module.skipped_sources.extend(found);
        }
    }

    /// The project's files that an `include` or a `use_package` in the file `from` names.
    fn inserted_files(&mut self, from: Name, directive: &Ast) -> Vec<Name> {
        let mut paths = Vec::new();
        match view(directive) {
            Some(("include", [file])) if let Some(spec) = PathSpec::from_ast(file) => {
                paths.extend(self.find_include(from, spec));
            }
            Some(("use_package", [packages])) => {
                for package in items(packages) {
                    let spec = PathSpec::from_ast(package).map(|it| package_spec(package, it));
                    paths.extend(spec.and_then(|spec| self.find_package(from, spec)));
                }
            }
            _ => {}
        }
        paths.retain(|&path| !is_standard(path));
        paths
    }
}
