//! A cache folder that came with the project: it harms no file, and is not believed.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use crate::common::{Output, Project};
use crate::support::*;

const OTHER_VERSION: &str = "ciaobuild-0.0.1-0123456789abcdef";
const ENTRY: &str = "01234567-0123456789abcdef0123456789abcdef";
const BOTH: [&str; 2] = ["main", "stack"];

/// Makes everything in a folder old enough to be evicted.
fn make_old(folder: &Path) {
    let long_ago = SystemTime::now() - Duration::from_secs(60 * 24 * 60 * 60);
    for entry in WalkDir::new(folder).into_iter().flatten() {
        if entry.file_type().is_file() || entry.file_type().is_dir() {
            File::open(entry.path()).unwrap().set_modified(long_ago).unwrap();
        }
    }
}

fn snapshot(folder: &Path) -> BTreeMap<PathBuf, (Vec<u8>, SystemTime)> {
    let state = |path: &Path| {
        (fs::read(path).unwrap_or_default(), fs::metadata(path).unwrap().modified().unwrap())
    };
    let paths = WalkDir::new(folder).into_iter().flatten().map(|entry| entry.into_path());
    paths.map(|path| (path.clone(), state(&path))).collect()
}

#[test]
fn nothing_in_the_place_of_a_part_of_the_cache_leads_to_a_file_of_the_user() {
    let project = stack_project();
    let expected = stable(project.check_json(&[]));
    let entries = cache_entries(&project);
    let (top, version) = (project.path(".ciaobuild"), entries[0].parent().unwrap());
    let version_name = version.file_name().unwrap().to_str().unwrap();
    for name in ["notes", "my-notes.txt", ".gitignore", "builds", ENTRY] {
        for folder in ["", version_name, OTHER_VERSION] {
            project.write(Path::new("mine").join(folder).join(name), "more than sixteen bytes");
        }
    }
    let (mine, notes) = (project.path("mine"), project.path("mine/notes"));
    make_old(&mine);
    let before = snapshot(&mine);
    let plants: [&dyn Fn(&Path); 5] = [
        &|place| symlink(&mine, place).unwrap(),
        &|place| symlink(&notes, place).unwrap(),
        &|place| symlink(mine.join("absent"), place).unwrap(),
        &|place| fs::hard_link(&notes, place).unwrap(),
        &|place| assert!(Command::new("mkfifo").arg(place).status().unwrap().success()),
    ];
    let places = [
        top.clone(),
        top.join(".gitignore"),
        top.join(OTHER_VERSION),
        top.join(OTHER_VERSION).join(ENTRY),
        version.to_owned(),
        version.join("builds"),
        version.join(ENTRY),
        entries[0].clone(),
        entries[1].clone(),
    ];
    for place in &places {
        for (index, plant) in plants.iter().enumerate() {
            let _ = fs::remove_file(&top).or_else(|_| fs::remove_dir_all(&top));
            fs::create_dir_all(place.parent().unwrap()).unwrap();
            plant(place);
            if !top.is_symlink() {
                make_old_folders(&top);
            }
            let is_regular = place.symlink_metadata().unwrap().is_file();
            let report = project.ciaobuild(&["build", "--format", "json"]).expect_code(0).json();
            assert_eq!(stable(report), expected);
            project.ciaobuild(&["clean"]);
            project.ciaobuild(&["clean", "--cache-dir", ".ciaobuild"]);
            assert_eq!(snapshot(&mine), before, "plant {index} at {place:?}");
            assert!(is_regular || place.symlink_metadata().is_ok(), "{index} at {place:?}");
        }
    }
}

fn make_old_folders(top: &Path) {
    let folders = WalkDir::new(top).into_iter().flatten().filter(|it| it.file_type().is_dir());
    for folder in folders {
        File::open(folder.path()).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
}

#[test]
fn a_link_for_a_cache_folder_is_followed_only_if_the_user_names_it() {
    let project = stack_project();
    fs::create_dir(project.path("real")).unwrap();
    for link in [".ciaobuild", "named"] {
        symlink("real", project.path(link)).unwrap();
    }
    for args in [&["check"][..], &["check", "--cache-dir", ".ciaobuild/"], &["clean"]] {
        assert_has(&project.ciaobuild(args).expect_code(0).stderr, "is a link");
    }
    assert_eq!(fs::read_dir(project.path("real")).unwrap().count(), 0);
    project.check_json(&["--cache-dir", "named"]);
    assert_eq!(rebuilt(&project.check_json(&["--cache-dir", "real"])), [""; 0]);
}

#[test]
fn eviction_and_clean_leave_what_the_cache_did_not_write() {
    let project = stack_project();
    project.check_json(&[]);
    let (top, entries) = (project.path(".ciaobuild"), cache_entries(&project));
    let mut files = vec![top.join(".gitignore"), entries[0].with_file_name("builds")];
    for folder in [&top, entries[0].parent().unwrap(), &top.join(OTHER_VERSION)] {
        let names = ["my-notes.txt", "tmp.backup", "a-folder/file", &format!("{ENTRY}.bak")];
        files.extend(names.map(|name| folder.join(name)));
    }
    files.iter().for_each(|file| project.write(file, "mine"));
    let stale = top.join(OTHER_VERSION).join(ENTRY);
    project.write(&stale, "an entry");
    make_old(&top);
    project.edit("main.pl", "push(1", "push(2");
    project.check_json(&[]);
    assert!(!stale.exists() && entries.iter().any(|entry| !entry.exists()));
    assert_has(&project.ciaobuild(&["clean"]).expect_code(0).stderr, "left what");
    assert!(entries.iter().all(|entry| !entry.exists()));
    files.iter().for_each(|file| assert_eq!(project.read(file), "mine"));
}

#[test]
fn clean_keeps_the_folder_that_the_user_names() {
    let project = stack_project();
    project.check_json(&["--cache-dir", "mine"]);
    for message in ["Removed", "There is no cache"] {
        assert_has(&project.ciaobuild(&["clean", "--cache-dir", "mine"]).stderr, message);
        assert_eq!(fs::read_dir(project.path("mine")).unwrap().count(), 0);
    }
}

const KEY: &str = ".local/state/ciaobuild/cache-key";

/// Runs `check` as the user who has this home folder.
fn check_as(home: &Path, project: &Project, flags: &[&str]) -> Output {
    let mut command = project.command(&[&["check", "--format", "json"], flags].concat());
    Output::of(command.env("XDG_STATE_HOME", "relative").env("HOME", home), "").expect_code(0)
}

#[test]
fn the_default_cache_is_believed_only_by_its_writer_and_a_named_one_by_all() {
    let (project, author, reviewer) = (stack_project(), Project::new(&[]), Project::new(&[]));
    check_as(author.root(), &project, &[]);
    assert_eq!(rebuilt(&check_as(author.root(), &project, &[]).json()), [""; 0]);
    let named = check_as(reviewer.root(), &project, &["--cache-dir", ".ciaobuild"]);
    assert_eq!((rebuilt(&named.json()), named.stderr.as_str()), (vec![], ""));
    assert!(!reviewer.path(KEY).exists() && !project.path("relative").exists());

    let first = check_as(reviewer.root(), &project, &[]);
    assert_eq!(rebuilt(&first.json()), BOTH);
    assert_has(&first.stderr, "your key did not sign");
    let second = check_as(reviewer.root(), &project, &[]);
    assert_eq!((rebuilt(&second.json()), second.stderr.as_str()), (vec![], ""));
}

#[test]
fn what_passes_through_a_named_cache_is_not_signed() {
    let project = stack_project();
    project.check_json(&["--cache-dir", ".ciaobuild"]);
    assert_eq!(rebuilt(&project.check_json(&[])), BOTH);
}

#[test]
fn a_configuration_cannot_name_the_cache() {
    let project = Project::new(&[("ciaobuild.toml", "cache-dir = \"shipped\"\n")]);
    assert_has(&project.ciaobuild(&["check"]).expect_code(2).stderr, "unknown key");
}

#[test]
fn a_key_that_came_with_the_project_signs_nothing() {
    let original = stack_project();
    check_as(original.root(), &original, &[]);
    assert_eq!(rebuilt(&check_as(original.root(), &original, &[]).json()), [""; 0]);
    let copy = Project::copy_of(original.root());
    fs::set_permissions(copy.path(KEY), PermissionsExt::from_mode(0o600)).unwrap();
    fs::rename(original.path(".ciaobuild"), copy.path(".ciaobuild")).unwrap();
    assert_eq!(rebuilt(&check_as(copy.root(), &copy, &[]).json()), BOTH);
}

#[test]
fn runs_that_start_at_once_agree_on_one_private_key() {
    let (projects, home) = ([(); 6].map(|()| stack_project()), Project::new(&[]));
    thread::scope(|scope| {
        for project in &projects {
            scope.spawn(|| assert_eq!(check_as(home.root(), project, &[]).stderr, ""));
        }
    });
    for project in &projects {
        assert_eq!(rebuilt(&check_as(home.root(), project, &[]).json()), [""; 0]);
    }
    assert_eq!(fs::metadata(home.path(KEY)).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(home.path(KEY).parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn without_a_usable_key_the_default_cache_is_off_and_says_why() {
    let (project, home) = (stack_project(), Project::new(&[("a file", "")]));
    check_as(home.root(), &project, &[]);
    let before = snapshot(&project.path(".ciaobuild"));
    let assert_off = |home: &Path, reason: &str| {
        let output = check_as(home, &project, &[]);
        assert_eq!(rebuilt(&output.json()), BOTH);
        assert_has(&output.stderr, reason);
        assert_eq!(check_as(home, &project, &["--no-cache"]).stderr, "");
    };
    assert_off(Path::new("relative"), "neither XDG_STATE_HOME nor HOME");
    assert_off(&home.path("a file"), "Not a directory");
    fs::set_permissions(home.path(KEY), PermissionsExt::from_mode(0o644)).unwrap();
    assert_off(home.root(), "others have access");
    home.write(KEY, "short");
    assert_off(home.root(), "damaged");
    assert_eq!(snapshot(&project.path(".ciaobuild")), before);
}
