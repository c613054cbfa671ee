//! Runs the examples of the README and the manual, each page in a folder of its own. A page
//! that names `sample-projects` finds a copy of them there.
//!
//! | Fenced block | Meaning |
//! |---|---|
//! | `prolog`, starting with `% name.pl` | The file is written |
//! | `diff`, starting with `--- name.pl` | Each group of lines between `@@` lines changes the file |
//! | `console` | Each `$` line that names `ciaobuild` or `cd` as a command is run |
//!
//! A command must exit with 0, unless it ends in `# exit N`. The lines below it are its standard
//! output and then its standard error. A line `...` stands for any lines, and `...` within a line
//! for any text.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{Output, Project, in_checkout};

const SAMPLES: &str = "sample-projects";

#[test]
fn readme() {
    run_page("README.md");
}

#[test]
fn tutorial() {
    run_page("docs/tutorial.md");
}

#[test]
fn testing_and_top_level() {
    run_page("docs/testing.md");
    run_page("docs/repl.md");
}

#[test]
fn debugging() {
    run_page("docs/slips.md");
    run_page("docs/debugging.md");
}

fn run_page(page: &str) {
    let project = Project::new(&[]);
    let text = fs::read_to_string(in_checkout(page)).unwrap();
    if text.contains(SAMPLES) {
        fs::rename(Project::copy_of(SAMPLES).root(), project.path(SAMPLES)).unwrap();
    }
    let mut reader = PageRunner { page, project: &project, folder: PathBuf::new(), commands: 0 };
    for block in text.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let (first, rest) = text.split_once('\n').unwrap_or_default();
        match (language, first.split_once(' ')) {
            ("console", _) => {
                format!("\n{text}").split("\n$ ").skip(1).for_each(|it| reader.run(it))
            }
            ("prolog", Some(("%", name))) if name.ends_with(".pl") => {
                project.write(reader.folder.join(name), text);
            }
            ("diff", Some(("---", name))) => reader.patch(name, rest),
            _ => {}
        }
    }
    assert!(reader.commands > 0, "{page} has no command to run");
}

struct PageRunner<'a> {
    page: &'a str,
    project: &'a Project,
    /// The current folder, from the project's root.
    folder: PathBuf,
    commands: usize,
}

impl PageRunner<'_> {
    fn run(&mut self, example: &str) {
        let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
        let steps = || line.split(['&', '|']).filter_map(|step| step.trim().split_once(' '));
        if !steps().any(|(program, _)| matches!(program, "ciaobuild" | "cd")) {
            return;
        }
        let binaries = Path::new(env!("CARGO_BIN_EXE_ciaobuild")).parent().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.project.path(&self.folder));
        shell.env("PATH", format!("{}:{}", binaries.display(), env::var("PATH").unwrap()));
        let code = line.rsplit_once("# exit ").map_or(0, |(_, code)| code.parse().unwrap());
        let output = Output::of(shell.env_remove("CLICOLOR_FORCE"), "").expect_code(code);

        let printed = format!("{}{}", output.stdout, output.stderr);
        let [wanted, found] =
            [expected, &printed].map(|text| Vec::from_iter(text.trim_end().lines()));
        assert!(lines_match(&wanted, &found), "{} expects\n{expected}\nof {output}", self.page);
        self.folder.extend(steps().filter(|step| step.0 == "cd").map(|step| step.1));
        self.commands += 1;
    }

    fn patch(&self, name: &str, diff: &str) {
        for hunk in diff.split("@@\n").filter(|hunk| !hunk.is_empty()) {
            let without = |sign: char| -> String {
                let kept = hunk.lines().filter(|line| !line.starts_with(sign));
                kept.flat_map(|line| [line.get(1..).unwrap_or_default(), "\n"]).collect()
            };
            self.project.edit(
                self.folder.join(name).to_str().unwrap(),
                &without('+'),
                &without('-'),
            );
        }
    }
}

fn lines_match(wanted: &[&str], found: &[&str]) -> bool {
    match (wanted, found) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=found.len()).any(|skipped| lines_match(rest, &found[skipped..]))
        }
        ([pattern, wanted @ ..], [line, found @ ..]) => {
            line_matches(pattern.trim_end(), line.trim_end()) && lines_match(wanted, found)
        }
        _ => wanted.is_empty() && found.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).filter_map(|at| line.get(at..)).any(|rest| line_matches(pattern, rest))
    })
}

#[test]
fn only_dots_stand_for_other_text() {
    assert!(lines_match(&["a", "...", "d...f"], &["a", "b", "c", "def"]));
    assert!(!lines_match(&["a", "...", "d...f"], &["a", "b", "defg"]));
    assert!(!lines_match(&["a"], &["a", "b"]));
}
