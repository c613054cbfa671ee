//! The identity of a module.

use std::fmt;

use internment::Intern;
use serde::{Deserialize, Serialize};

use super::Name;

/// Identifies a module by its name and its file. A name is not enough: one tree may hold many
/// modules called `main`, and a user's `lists` is not the standard library's. Ids order by name
/// first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ModuleId(Intern<Identity>);

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
struct Identity {
    name: Name,
    path: Name,
}

impl ModuleId {
    /// The start of the path of every file that is embedded in the binary.
    pub const EMBEDDED: &str = "<ciaobuild>/";

    /// The id of the module in the file at `path`, which is relative to the project root and has
    /// `/` between its parts.
    pub fn new(name: Name, path: Name) -> ModuleId {
        ModuleId(Intern::new(Identity { name, path }))
    }

    pub fn name(self) -> Name {
        self.0.name
    }

    pub fn path(self) -> Name {
        self.0.path
    }

    /// Whether `name:Goal` in an importer refers to this module. A file may also be called by its
    /// own name, where that differs from its module's.
    pub fn goes_by(self, name: &str) -> bool {
        self.name() == name || ModuleId::stem(self.path()) == name
    }

    /// The name of the file at `path`, without its folder and `.pl`.
    pub fn stem(path: Name) -> &'static str {
        let file = path.as_str().rsplit('/').next().unwrap_or_default();
        file.strip_suffix(".pl").unwrap_or(file)
    }

    /// Whether the module is one of `lib/everyday`, whose predicates give way to any other of their
    /// name.
    pub fn is_everyday(self) -> bool {
        let path = self.path().as_str().strip_prefix(Self::EMBEDDED);
        path.is_some_and(|path| path.starts_with("everyday/"))
    }

    /// Whether the module is an everyday one that adds to Ciao's module of its name.
    pub fn is_supplement(self) -> bool {
        self.is_everyday()
            && super::library::source(&format!("library/{}.pl", self.name())).is_some()
    }

    /// Whether the module belongs to the standard library.
    pub fn is_standard(self) -> bool {
        self.path().as_str().starts_with(Self::EMBEDDED)
    }
}

impl fmt::Debug for ModuleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.name())
    }
}
