//! `check --fix`: makes the mends that cannot change what the program does.
//!
//! Mends are made in memory, in passes, since those that overlap have to wait for a new check. Each
//! file is written once, at the end.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use super::exit::CommandError;
use super::replacement::Replacement;
use super::{rounds, terminal};
use crate::base::Name;
use crate::driver::pipeline::{Want, Workspace};
use crate::driver::project::describe_io_error;
use crate::front::parse::{SourceText, edit_encoded};
use crate::tools::report::{
    DisplayOptions, Finding, PlacedEdit, Report, compatible_mends, counted, fatal_findings,
};

/// A file that is being mended.
#[derive(Clone)]
struct Draft {
    path: PathBuf,
    original: Vec<u8>,
    bytes: Vec<u8>,
    /// The line and the title of each mend that was made in it.
    made: Vec<(u32, String)>,
}

/// What one check found.
struct Round {
    /// The findings that have an automatic mend.
    mendable: Vec<Finding>,
    /// How many findings of each code keep the program from running.
    fatal_counts: BTreeMap<Name, usize>,
}

impl Round {
    /// Codes are counted apart, since a new syntax error hides the other errors of its clause.
    fn is_better_than(&self, earlier: &Round) -> bool {
        let is_no_more =
            |(code, count)| earlier.fatal_counts.get(code).is_some_and(|it| count <= it);
        self.mendable.len() < earlier.mendable.len() && self.fatal_counts.iter().all(is_no_more)
    }
}

struct Fixer<'w> {
    workspace: &'w mut Workspace,
    drafts: BTreeMap<Name, Draft>,
    /// The files that are left alone, each with the reason.
    refused: BTreeMap<Name, String>,
}

/// Mends the project's files, and says on the standard error what it did.
pub fn run(workspace: &mut Workspace) -> Result<(), CommandError> {
    let mut fixer = Fixer { workspace, drafts: BTreeMap::new(), refused: BTreeMap::new() };
    let mut round = fixer.check()?;
    loop {
        let before = fixer.drafts.clone();
        if !fixer.make_pass(&round.mendable) {
            break;
        }
        let next = fixer.check()?;
        // This also ends the loop, should a mend not remove its finding.
        if !next.is_better_than(&round) {
            terminal::warning("some mends were not made, since the program was no better for them");
            fixer.remove_overlays();
            fixer.drafts = before;
            break;
        }
        round = next;
    }
    fixer.finish();
    Ok(())
}

impl Fixer<'_> {
    fn check(&mut self) -> Result<Round, CommandError> {
        let build = rounds::build(self.workspace, Want::Findings)?;
        let mut mendable = Report::new(self.workspace, &build).findings;
        mendable.retain(|finding| finding.automatic_mend().is_some());
        let mut fatal_counts = BTreeMap::new();
        for finding in fatal_findings(self.workspace, &build) {
            *fatal_counts.entry(finding.code).or_default() += 1;
        }
        Ok(Round { mendable, fatal_counts })
    }

    /// Makes the mends that go together, in the drafts. Tells whether there were any.
    fn make_pass(&mut self, findings: &[Finding]) -> bool {
        let edits = |finding| Finding::automatic_mend(finding).into_iter().flat_map(|it| &it.edits);
        findings.iter().flat_map(edits).for_each(|edit| self.open(edit.place.file));
        let is_allowed =
            |it: &_| edits(*it).all(|edit| !self.refused.contains_key(&edit.place.file));
        let chosen = compatible_mends(findings.iter().filter(is_allowed));
        let mut all: Vec<&PlacedEdit> = chosen.iter().flat_map(|(_, mend)| &mend.edits).collect();
        all.sort_by_key(|edit| edit.position());

        let mut edited = Vec::new();
        for edits in all.chunk_by(|a, b| a.place.file == b.place.file) {
            let file = edits[0].place.file;
            let edits = Vec::from_iter(edits.iter().map(|it| (it.place.bytes.clone(), &*it.text)));
            let Some(bytes) = edit_encoded(&self.drafts[&file].bytes, &edits) else {
                self.refused.insert(file, "its encoding cannot hold the new text".into());
                return self.make_pass(findings);
            };
            edited.push((file, bytes));
        }
        for (file, bytes) in edited {
            self.workspace.set_overlay(file, Some(SourceText::decode(bytes.clone()).as_str()));
            self.drafts.entry(file).and_modify(|draft| draft.bytes = bytes);
        }
        for (_, mend) in &chosen {
            let place = &mend.edits[0].place;
            let made = (place.start.line, mend.title.clone());
            self.drafts.entry(place.file).and_modify(|draft| draft.made.push(made));
        }
        !chosen.is_empty()
    }

    fn open(&mut self, file: Name) {
        if !self.drafts.contains_key(&file) && !self.refused.contains_key(&file) {
            match self.read(file) {
                Ok(draft) => _ = self.drafts.insert(file, draft),
                Err(reason) => _ = self.refused.insert(file, reason),
            }
        }
    }

    fn read(&self, file: Name) -> Result<Draft, String> {
        let project = self.workspace.project();
        let describe = |error| describe_io_error(&error);
        let path = fs::canonicalize(project.root.absolute(file.as_str())).map_err(describe)?;
        if !path.starts_with(project.root.path()) {
            return Err("it lies outside the project".into());
        }
        if project.is_foreign(file) && !self.workspace.discovery().named.contains(&file) {
            return Err("the configuration excludes it".into());
        }
        if fs::metadata(&path).map_err(describe)?.permissions().readonly() {
            return Err("it is read-only".into());
        }
        let original = fs::read(&path).map_err(describe)?;
        if SourceText::decode(original.clone()) != self.workspace.text(file) {
            return Err(CHANGED.into());
        }
        Ok(Draft { path, bytes: original.clone(), original, made: Vec::new() })
    }

    fn remove_overlays(&mut self) {
        self.drafts.keys().for_each(|&file| self.workspace.set_overlay(file, None));
    }

    fn finish(mut self) {
        let display = DisplayOptions::new(&self.workspace.project().root, false);
        let (mut mends, mut files) = (0, 0);
        for (&file, draft) in self.drafts.iter().filter(|(_, it)| it.bytes != it.original) {
            if let Err(reason) = draft.write() {
                self.refused.insert(file, reason);
                continue;
            }
            for (line, title) in &draft.made {
                terminal::info(format!("fixed {}:{line}: {title}", display.path(file)));
            }
            (mends, files) = (mends + draft.made.len(), files + 1);
        }
        for (&file, reason) in &self.refused {
            terminal::warning(format!("{} is not fixed: {reason}", display.path(file)));
        }
        terminal::info(match files {
            0 => "No file was changed.".to_owned(),
            _ => format!("Made {} in {}.", counted(mends, "mend"), counted(files, "file")),
        });
        self.remove_overlays();
        self.workspace.refresh_files();
    }
}

const CHANGED: &str = "it changed while it was being checked";

impl Draft {
    fn write(&self) -> Result<(), String> {
        let replacement = Replacement::prepare(&self.path, &self.bytes)?;
        match fs::read(&self.path) {
            Ok(now) if now == self.original => replacement.commit_keeping_links(),
            _ => Err(CHANGED.into()),
        }
    }
}

#[test]
fn a_file_that_changed_meanwhile_keeps_its_change() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.pl");
    fs::write(&path, "saved later").unwrap();
    let draft = Draft { path, original: "p(X).".into(), bytes: "p(_X).".into(), made: Vec::new() };
    assert_eq!(draft.write(), Err(CHANGED.into()));
    assert_eq!(fs::read_to_string(&draft.path).unwrap(), "saved later");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
