//! A project on disk: its root, its configuration and its source files.

mod config;
mod discovery;
mod exclusions;
mod root;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

pub use config::{CONFIG_FILE, Level};
pub use discovery::{Discovery, is_emitted};
pub use root::{RealFolders, Root, folder_of};

use self::config::Config;
use self::exclusions::Exclusions;
use crate::base::diagnostics::Rule;
use crate::base::{CheckOptions, Mode, Name};
use crate::driver::cache::Location;

/// How many links one path may lead through, as on Linux. Links that loop end here.
pub(super) const MAX_LINKS: usize = 40;

/// What a user asked for. Its paths are absolute, or relative to the current folder.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The files and trees to work on. An empty list stands for the current folder, unless `root`
    /// is given.
    pub paths: Vec<PathBuf>,
    /// The root to use instead of the one that `paths` lead to. It must be a path without links.
    pub root: Option<PathBuf>,
    /// A mode that overrides the one in the configuration.
    pub mode: Option<Mode>,
    /// The options for checks. Their `mode` is ignored.
    pub checks: CheckOptions,
    /// Folders for `library(...)`, which are searched before those of the configuration.
    pub lib_paths: Vec<PathBuf>,
    pub cache: CacheChoice,
    /// How many modules to work on at once. The default is one for each core.
    pub jobs: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum CacheChoice {
    #[default]
    InProject,
    /// A folder that the user named. Whatever it holds is believed.
    In(PathBuf),
    Off,
}

/// A request joined with the configuration that applies to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    pub root: Root,
    /// The files and trees to check, as absolute paths.
    pub targets: Vec<PathBuf>,
    pub options: CheckOptions,
    /// Whether the command shows warnings. `run` does not.
    pub shows_warnings: bool,
    pub search: SearchPaths,
    pub levels: BTreeMap<Name, Level>,
    pub test: config::TestConfig,
    pub cache: Option<Location>,
    exclude: Exclusions,
}

/// Where `Alias(path)` is looked for, as folders relative to the root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SearchPaths {
    pub libraries: Vec<Name>,
    pub aliases: BTreeMap<Name, Vec<Name>>,
}

/// Why a request cannot be served at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProjectError(pub String);

impl Project {
    /// Finds the root and reads its configuration. `rules` are the diagnostic rules that the
    /// configuration may name.
    pub fn load(request: &Request, rules: &[&Rule]) -> Result<Project, ProjectError> {
        Project::with_config(request, |root| Config::read(root, rules))
    }

    /// Loads the project as if it had no configuration file.
    pub fn unconfigured(request: &Request) -> Result<Project, ProjectError> {
        Project::with_config(request, |_| Ok(Config::default()))
    }

    fn with_config(
        request: &Request,
        read_config: impl FnOnce(&Root) -> Result<Config, ProjectError>,
    ) -> Result<Project, ProjectError> {
        let mut targets = match request.root {
            Some(_) if request.paths.is_empty() => Vec::new(),
            _ => absolute_targets(&request.paths)?,
        };
        let root = request.root.clone().map_or_else(|| find_root(&targets), Root::new);
        let config = read_config(&root)?;
        if let Some(sources) = &config.sources
            && let Some(index) = targets.iter().position(|target| target == root.path())
        {
            targets.splice(index..=index, sources.iter().cloned());
        }
        let mut libraries = Vec::new();
        for path in &request.lib_paths {
            libraries.push(root.relative(&existing_folder(path)?));
        }
        libraries.extend(config.search.libraries);
        let mode = request.mode.or(config.mode).unwrap_or_default();
        let skips_analysis = request.checks.skips_analysis && mode == Mode::Unsafe;
        Ok(Project {
            targets,
            options: CheckOptions { mode, skips_analysis, ..request.checks },
            shows_warnings: !request.checks.skips_analysis,
            search: SearchPaths { libraries, aliases: config.search.aliases },
            levels: config.levels,
            test: config.test,
            cache: request.cache.location(&root),
            exclude: config.exclude,
            root,
        })
    }

    /// Whether a file is someone else's: excluded, or found in a library outside the project.
    pub fn is_foreign(&self, path: Name) -> bool {
        if !path.as_str().starts_with("../") {
            return self.exclude.covers_through_links(
                &self.root,
                &self.root.absolute(path.as_str()),
                false,
            );
        }
        let aliased = self.search.aliases.values().flatten();
        self.search.libraries.iter().chain(aliased).any(|&folder| self.root.contains(folder, path))
    }
}

impl CacheChoice {
    pub fn location(&self, root: &Root) -> Option<Location> {
        match self {
            CacheChoice::InProject => Some(Location::InProject(root.path().to_owned())),
            CacheChoice::In(folder) => std::path::absolute(folder).ok().map(Location::Named),
            CacheChoice::Off => None,
        }
    }
}

/// The root that [`Project::load`] would choose, without reading the configuration.
pub fn root_of(paths: &[PathBuf]) -> Result<Root, ProjectError> {
    Ok(find_root(&absolute_targets(paths)?))
}

/// The nearest folder with a configuration file, else the folder that holds all targets.
fn find_root(targets: &[PathBuf]) -> Root {
    fn own_folder(target: &Path) -> &Path {
        if target.is_dir() { target } else { target.parent().unwrap_or(target) }
    }
    let first = own_folder(&targets[0]);
    let common = first
        .ancestors()
        .filter(|folder| folder.parent().is_some())
        .find(|folder| targets.iter().all(|target| target.starts_with(folder)))
        .unwrap_or(first);
    let configured = common.ancestors().find(|folder| folder.join(CONFIG_FILE).exists());
    Root::new(configured.unwrap_or(common).to_owned())
}

fn absolute_targets(paths: &[PathBuf]) -> Result<Vec<PathBuf>, ProjectError> {
    let current = [PathBuf::from(".")];
    let paths = if paths.is_empty() { &current } else { paths };
    let targets = paths
        .iter()
        .map(|path| absolute_target(path).map_err(|error| ProjectError::unreadable(path, &error)));
    targets.collect()
}

/// The absolute path of a readable file or tree, with the links in its folders resolved. A file
/// keeps its own name even if it is a link, since that names its module.
fn absolute_target(path: &Path) -> io::Result<PathBuf> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        fs::read_dir(path)?;
        return fs::canonicalize(path);
    }
    if !metadata.is_file() {
        return Err(io::Error::other("it is neither a file nor a folder"));
    }
    fs::File::open(path)?;
    let path = std::path::absolute(path)?;
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
        _ => Ok(path),
    }
}

fn existing_folder(path: &Path) -> Result<PathBuf, ProjectError> {
    let folder = fs::read_dir(path).and_then(|_| fs::canonicalize(path));
    folder.map_err(|error| ProjectError::unreadable(path, &error))
}

impl ProjectError {
    pub fn unreadable(path: &Path, error: &io::Error) -> ProjectError {
        ProjectError(format!("cannot read {}: {}", path.display(), describe_io_error(error)))
    }
}

/// The operating system's message for an error, without its number.
pub fn describe_io_error(error: &io::Error) -> String {
    let message = error.to_string();
    message.split(" (os error ").next().unwrap_or_default().to_owned()
}

impl fmt::Display for ProjectError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
