//! `ciaobuild.toml`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::{fs, io};

use ignore::gitignore::GitignoreBuilder;
use serde::Deserialize;
use toml::Spanned;

use super::exclusions::Exclusions;
use super::{ProjectError, Root, SearchPaths, describe_io_error};
use crate::base::diagnostics::{Rule, Severity};
use crate::base::{Mode, Name};

pub const CONFIG_FILE: &str = "ciaobuild.toml";

/// How a kind of diagnostic is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    #[serde(alias = "allow")]
    Off,
    Note,
    #[serde(alias = "warn")]
    Warning,
    #[serde(alias = "deny")]
    Error,
}

impl Level {
    pub fn severity(self) -> Option<Severity> {
        match self {
            Level::Off => None,
            Level::Note => Some(Severity::Note),
            Level::Warning => Some(Severity::Warning),
            Level::Error => Some(Severity::Error),
        }
    }
}

#[derive(Default)]
pub struct Config {
    pub sources: Option<Vec<PathBuf>>,
    pub exclude: Exclusions,
    pub search: SearchPaths,
    pub mode: Option<Mode>,
    pub levels: BTreeMap<Name, Level>,
    pub test: TestConfig,
}

/// The table `[test]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TestConfig {
    /// Whether `test` behaves as with `--strict`.
    pub strict: bool,
}

/// The configuration as it is written, before its paths and codes are checked.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct RawConfig {
    sources: Option<Vec<Spanned<String>>>,
    exclude: Vec<Spanned<String>>,
    lib_paths: Vec<Spanned<String>>,
    mode: Option<Mode>,
    aliases: BTreeMap<String, Spanned<RawFolders>>,
    diagnostics: BTreeMap<Spanned<String>, Level>,
    test: TestConfig,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a folder or a list of folders")]
enum RawFolders {
    One(String),
    Many(Vec<String>),
}

/// An error in the configuration: its bytes in the text, and a message.
struct ConfigError(Range<usize>, String);

impl Config {
    pub fn read(root: &Root, rules: &[&Rule]) -> Result<Config, ProjectError> {
        let path = root.path().join(CONFIG_FILE);
        let text = match fs::read_to_string(&path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Config::default()),
            Err(error) => return Err(ProjectError::unreadable(&path, &error)),
        };
        Config::parse(&text, root, rules).map_err(|ConfigError(range, message)| {
            let line = text.bytes().take(range.start).filter(|&byte| byte == b'\n').count() + 1;
            ProjectError(format!("{}:{line}: {message}", path.display()))
        })
    }

    fn parse(text: &str, root: &Root, rules: &[&Rule]) -> Result<Config, ConfigError> {
        let written: RawConfig = toml::from_str(text).map_err(|error| {
            let message = error.message().replace("unknown field", "unknown key");
            ConfigError(error.span().unwrap_or_default(), message)
        })?;
        let aliases = written.aliases.iter().map(|(alias, folders)| {
            let paths = match folders.get_ref() {
                RawFolders::One(one) => std::slice::from_ref(one),
                RawFolders::Many(many) => many,
            };
            paths.iter().try_for_each(|path| find(path, folders.span(), root).map(drop))?;
            Ok((Name::new(alias), paths.iter().map(|path| root.join("", path)).collect()))
        });
        let libraries = existing(&written.lib_paths, root)?;
        Ok(Config {
            sources: written.sources.map(|sources| existing(&sources, root)).transpose()?,
            exclude: exclusions(&written.exclude)?,
            search: SearchPaths {
                libraries: libraries.iter().map(|path| root.relative(path)).collect(),
                aliases: aliases.collect::<Result<_, _>>()?,
            },
            mode: written.mode,
            levels: levels(&written.diagnostics, rules)?,
            test: written.test,
        })
    }
}

fn existing(paths: &[Spanned<String>], root: &Root) -> Result<Vec<PathBuf>, ConfigError> {
    paths.iter().map(|written| find(written.get_ref(), written.span(), root)).collect()
}

fn find(written: &str, place: Range<usize>, root: &Root) -> Result<PathBuf, ConfigError> {
    let path = root.absolute(written);
    let missing = |error| {
        ConfigError(place, format!("cannot read `{written}`: {}", describe_io_error(&error)))
    };
    fs::metadata(&path).map(|_| path).map_err(missing)
}

fn exclusions(patterns: &[Spanned<String>]) -> Result<Exclusions, ConfigError> {
    let Some(first) = patterns.first() else { return Ok(Exclusions::default()) };
    let mut builder = GitignoreBuilder::new(".");
    builder.allow_unclosed_class(false);
    for pattern in patterns {
        let line = pattern.get_ref();
        let anchored = line.strip_prefix('.').filter(|rest| rest.starts_with('/'));
        let added = builder.add_line(None, anchored.unwrap_or(line));
        added.map_err(|error| ConfigError(pattern.span(), error.to_string()))?;
    }
    let built = builder.build().map_err(|error| ConfigError(first.span(), error.to_string()))?;
    Ok(Exclusions::new(patterns.iter().map(|it| it.get_ref().clone()).collect(), built))
}

fn levels(
    written: &BTreeMap<Spanned<String>, Level>,
    rules: &[&Rule],
) -> Result<BTreeMap<Name, Level>, ConfigError> {
    let levels = written.iter().map(|(code, &level)| {
        let rule = crate::base::diagnostics::find_rule(rules, code.get_ref());
        Ok((Name::new(rule.map_err(|message| ConfigError(code.span(), message))?.code), level))
    });
    levels.collect()
}
