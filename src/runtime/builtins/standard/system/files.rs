//! Files and directories.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use rustix::fs::Access;

use super::file_error;
use crate::runtime::builtins::builtins;
use crate::runtime::builtins::standard::text::{atom_list, expect_text, unify_atom, unify_integer};
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "file_exists"(Read Atom -> Atom, Read Integer -> Integer) Library State AtMostOne
        = Once(file_exists);
    "file_properties"(Read Atom -> Atom, Bind Any -> Atom, Bind Any -> Atom, Bind Any -> Integer,
        Bind Any -> Natural, Bind Any -> Natural) Library State AtMostOne = Once(file_properties);
    "directory_files"(Read Atom -> Atom, Bind Any -> Atoms) Library State AtMostOne
        = Once(directory_files);
    "working_directory"(Bind Any -> Atom, Read Any -> Atom) Library State AtMostOne
        = Once(working_directory);
    "$absolute_path"(Read Atom -> Atom, Bind Any -> Atom) Library State AtMostOne
        = Once(absolute_path);
    "delete_file"(Read Atom -> Atom) Library State One
        = Once(|m, args| modify(m, args[0], |path| fs::remove_file(path)));
    "delete_directory"(Read Atom -> Atom) Library State One
        = Once(|m, args| modify(m, args[0], |path| fs::remove_dir(path)));
    "touch"(Read Atom -> Atom) Library State One = Once(|m, args| modify(m, args[0], touch));
    "make_directory"(Read Atom -> Atom, Read Integer -> Integer) Library State One
        = Once(|m, args| with_mode(m, args, make_directory));
    "chmod"(Read Atom -> Atom, Read Integer -> Integer) Library State One
        = Once(|m, args| with_mode(m, args, chmod));
    "rename_file"(Read Atom -> Atom, Read Atom -> Atom) Library State One
        = Once(|m, args| transfer(m, args, |from, to| fs::rename(from, to)));
    "$copy_file"(Read Atom -> Atom, Read Atom -> Atom) Library State One
        = Once(|m, args| transfer(m, args, copy));
    "$copy_time"(Read Atom -> Atom, Read Atom -> Atom) Library State One
        = Once(|m, args| transfer(m, args, copy_time));
    "$symlink"(Read Atom -> Atom, Read Atom -> Atom) Library State One = Once(symlink);
    "mktemp"(Read Atom -> Atom, Bind Any -> Atom) Library State AtMostOne = Once(mktemp);
}

fn path(m: &mut Machine, name: Cell) -> Result<PathBuf> {
    expect_text(m, name).map(|name| m.host.state().environment.path(&name))
}

/// Runs `ask` on the path that `name` stands for. An I/O error becomes an error about accessing
/// `name`.
fn inspect<T>(m: &mut Machine, name: Cell, ask: impl FnOnce(&Path) -> io::Result<T>) -> Result<T> {
    ask(&path(m, name)?).map_err(|error| file_error(m, &error, "access", name))
}

/// Runs `act` on the path that `name` stands for. An I/O error becomes an error about modifying
/// `name`.
fn modify(m: &mut Machine, name: Cell, act: impl FnOnce(&Path) -> io::Result<()>) -> Result<bool> {
    act(&path(m, name)?).map(|()| true).map_err(|error| file_error(m, &error, "modify", name))
}

fn with_mode(
    m: &mut Machine,
    args: &[Cell],
    act: fn(&Path, u32) -> io::Result<()>,
) -> Result<bool> {
    let mode = m.expect_integer(args[1])? as u32 & 0o7777;
    modify(m, args[0], |path| act(path, mode))
}

/// Runs `act` on a source and a target. If the source exists, any error names the target.
fn transfer(
    m: &mut Machine,
    args: &[Cell],
    act: fn(&Path, &Path) -> io::Result<()>,
) -> Result<bool> {
    let from = inspect(m, args[0], |from| from.symlink_metadata().map(|_| from.to_owned()))?;
    modify(m, args[1], |to| act(&from, to))
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    // Copying a file onto itself would empty it.
    if to.canonicalize().ok() == Some(from.canonicalize()?) {
        return Ok(());
    }
    fs::copy(from, to).map(|_| ())
}

fn copy_time(from: &Path, to: &Path) -> io::Result<()> {
    File::open(to)?.set_modified(from.metadata()?.modified()?)
}

fn make_directory(path: &Path, mode: u32) -> io::Result<()> {
    DirBuilder::new().mode(mode).create(path)
}

fn chmod(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

fn touch(path: &Path) -> io::Result<()> {
    let file = File::open(path).or_else(|_| File::options().append(true).create(true).open(path));
    file?.set_modified(SystemTime::now())
}

fn symlink(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let target = expect_text(m, args[0])?;
    modify(m, args[1], |link| std::os::unix::fs::symlink(&*target, link))
}

fn file_exists(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mode = Access::from_bits_retain(m.expect_integer(args[1])? as _);
    Ok(rustix::fs::access(path(m, args[0])?, mode).is_ok())
}

fn file_properties(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (metadata, link) = inspect(m, args[0], |path| {
        let metadata = path.metadata().or_else(|_| path.symlink_metadata())?;
        Ok((metadata, path.read_link().unwrap_or_default()))
    })?;
    let kind = match metadata.file_type() {
        kind if kind.is_file() => "regular",
        kind if kind.is_dir() => "directory",
        kind if kind.is_symlink() => "symlink",
        kind if kind.is_fifo() => "fifo",
        kind if kind.is_socket() => "socket",
        _ => "unknown",
    };
    Ok(unify_atom(m, args[1], kind)
        && unify_atom(m, args[2], &link.to_string_lossy())
        && unify_integer(m, args[3], metadata.mtime())
        && unify_integer(m, args[4], (metadata.mode() & 0o7777).into())
        && unify_integer(m, args[5], metadata.len() as i64))
}

fn directory_files(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut names = vec![".".to_owned(), "..".to_owned()];
    inspect(m, args[0], |path| {
        for entry in path.read_dir()? {
            names.push(entry?.file_name().to_string_lossy().into_owned());
        }
        Ok(())
    })?;
    names.sort();
    let list = atom_list(m, &names);
    Ok(m.unify(args[1], list))
}

fn working_directory(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let here = m.atom(".").cell();
    let old = inspect(m, here, Path::canonicalize)?;
    if !unify_atom(m, args[0], &old.to_string_lossy()) {
        return Ok(false);
    }
    let new =
        inspect(m, args[1].resolved(), |path| path.join(".").metadata().and(path.canonicalize()))?;
    m.host.state_mut().environment.directory = new;
    Ok(true)
}

/// Resolves `..` by the text of the path, since the file need not exist.
fn absolute_path(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut normal = PathBuf::new();
    for component in inspect(m, args[0], |path| std::path::absolute(path))?.components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    Ok(unify_atom(m, args[1], &normal.to_string_lossy()))
}

fn mktemp(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let template = expect_text(m, args[0])?;
    let stem =
        template.strip_suffix("XXXXXX").ok_or_else(|| m.domain_error("template", args[0]))?;
    let (folder, prefix) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    let place = m.host.state().environment.path(&format!("{folder}."));
    let made = inspect(m, args[0], |_| {
        let file = tempfile::Builder::new().prefix(prefix).rand_bytes(6).tempfile_in(place)?;
        Ok(file.keep()?.1)
    })?;
    let name = made.file_name().unwrap_or_default().to_string_lossy();
    Ok(unify_atom(m, args[1], &format!("{folder}{name}")))
}
