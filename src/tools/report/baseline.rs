//! The baseline: what was proved and what was shallow, as text to keep under version control.
//!
//! It holds no line numbers, so only a change of meaning shows in a diff.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt;

use rustc_hash::FxHashMap;

use super::{Condition, Report, sort};
use crate::driver::pipeline::{BASELINE_REGRESSION, Workspace};

const HEADER: &str = "ciaobuild baseline ";
const VERSION: &str = "1";

const STATUSES: [&str; 4] = ["checked", "check", "trust", "false"];
const RUNTIMES: [&str; 3] = ["none", "shallow", "deep"];

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Baseline(Vec<Entry>);

/// One line of a baseline, which records one condition.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The module's own file.
    file: String,
    predicate: String,
    kind: String,
    text: String,
    status: String,
    runtime: String,
}

impl Baseline {
    pub fn of(report: &Report) -> Baseline {
        Baseline(report.conditions.iter().map(Entry::of).collect())
    }

    /// Reads a baseline. An error is a line number and a message.
    pub fn parse(text: &str) -> Result<Baseline, (usize, String)> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let mut lines = (1..).zip(text.split(['\n', '\r']));
        match lines.next().and_then(|(_, line)| line.trim_end().strip_prefix(HEADER)) {
            Some(VERSION) => {}
            Some(other) => return Err((1, format!("this release reads version 1, not {other}"))),
            None => return Err((1, format!("a baseline starts with `{HEADER}{VERSION}`"))),
        }
        let entries = lines.filter(|(_, line)| !line.trim().is_empty()).map(|(number, line)| {
            let expected = "expected `FILE NAME/ARITY KIND STATUS RUNTIME PROPERTIES`";
            Entry::parse(line).ok_or_else(|| (number, expected.to_owned()))
        });
        entries.collect::<Result<_, _>>().map(Baseline)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes over what `old` says of the files that this run did not look at.
    pub fn keep_from(&mut self, old: Baseline, is_unseen: impl Fn(&str) -> bool) {
        self.0.extend(old.0.into_iter().filter(|entry| is_unseen(&entry.file)));
    }

    /// For each new entry, the old entry for the same condition, if there is one. A condition is
    /// still matched when its file moves or its properties are reworded. The keys are tried from
    /// the strictest to the loosest, so that among similar conditions the unchanged ones pair up
    /// first.
    fn predecessors(&self, new: &[Entry], has_moved: impl Fn(&str) -> bool) -> Vec<Option<&Entry>> {
        type Key<'a> = [&'a str; 6];
        let keys: [fn(&Entry) -> Key<'_>; 5] = [
            |e| [&e.file, &e.predicate, &e.kind, &e.text, &e.status, &e.runtime],
            |e| [&e.file, &e.predicate, &e.kind, &e.text, "", ""],
            |e| [e.file_name(), &e.predicate, &e.kind, &e.text, "", ""],
            |e| [&e.file, &e.predicate, &e.kind, "", &e.status, &e.runtime],
            |e| [&e.file, &e.predicate, &e.kind, "", "", ""],
        ];
        let mut predecessors = vec![None; new.len()];
        let mut is_taken = vec![false; self.0.len()];
        for key in keys {
            let mut candidates: FxHashMap<Key<'_>, VecDeque<usize>> = FxHashMap::default();
            for (index, entry) in self.0.iter().enumerate().filter(|&(index, _)| !is_taken[index]) {
                let key = key(entry);
                if key[0] == entry.file || has_moved(&entry.file) {
                    candidates.entry(key).or_default().push_back(index);
                }
            }
            for (entry, slot) in new.iter().zip(&mut predecessors).filter(|(_, it)| it.is_none()) {
                if let Some(index) = candidates.get_mut(&key(entry)).and_then(VecDeque::pop_front) {
                    is_taken[index] = true;
                    *slot = Some(&self.0[index]);
                }
            }
        }
        predecessors
    }
}

impl Report<'_> {
    /// Adds an error for each condition that fell from `checked`, or from `shallow` to `deep`.
    /// Tells how many of the conditions the baseline lists.
    pub fn compare(&mut self, workspace: &Workspace, baseline: &Baseline) -> usize {
        let Baseline(new) = Baseline::of(self);
        let has_moved = |file: &str| !workspace.project().root.absolute(file).exists();
        let predecessors = baseline.predecessors(&new, has_moved);
        let compared = predecessors.iter().flatten().count();
        for ((condition, new), old) in self.conditions.iter().zip(&new).zip(predecessors) {
            let (was, is) = match old {
                Some(old) if old.status == "checked" && new.status != "checked" => {
                    (&old.status, &new.status)
                }
                Some(old) if old.runtime == "shallow" && new.runtime == "deep" => {
                    (&old.runtime, &new.runtime)
                }
                _ => continue,
            };
            let message = format!("{condition} was `{was}` in the baseline, and is now `{is}`");
            let help = format!(
                "`ciaobuild explain {} {}` says why; `--update-baseline` accepts it",
                new.file, new.predicate
            );
            let diagnostic = BASELINE_REGRESSION.at(condition.verdict.span, message);
            self.findings.push(condition.finding(workspace, diagnostic.with_help(help)));
        }
        sort(&mut self.findings);
        compared
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}{VERSION}")?;
        let mut entries: Vec<&Entry> = self.0.iter().collect();
        entries.sort();
        entries.into_iter().try_for_each(|entry| {
            let Entry { file, predicate, kind, text, status, runtime } = entry;
            let (file, predicate) = (quote(file), quote(predicate));
            let line = format!("{file} {predicate} {kind} {status} {runtime} {text}");
            writeln!(f, "{}", line.trim_end())
        })
    }
}

impl Entry {
    fn of(condition: &Condition) -> Entry {
        let verdict = condition.verdict;
        Entry {
            file: condition.module.path().to_string(),
            predicate: verdict.predicate.to_string(),
            kind: verdict.kind.as_str().to_owned(),
            text: verdict.text.replace(char::is_control, " ").trim().to_owned(),
            status: condition.status().to_owned(),
            runtime: condition.runtime().to_owned(),
        }
    }

    fn parse(mut line: &str) -> Option<Entry> {
        let mut next = || take_field(&mut line);
        let (file, predicate, kind) = (next()?, next()?, next()?);
        let status = next().filter(|status| STATUSES.contains(&status.as_str()))?;
        let runtime = next().filter(|runtime| RUNTIMES.contains(&runtime.as_str()))?;
        Some(Entry { file, predicate, kind, status, runtime, text: line.trim().to_owned() })
    }

    fn file_name(&self) -> &str {
        self.file.rsplit('/').next().unwrap_or_default()
    }
}

/// Quotes a field as a JSON string, if it could otherwise not be told from the fields around it.
fn quote(field: &str) -> Cow<'_, str> {
    if field.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"') {
        serde_json::Value::from(field).to_string().into()
    } else {
        field.into()
    }
}

fn take_field(line: &mut &str) -> Option<String> {
    let text = line.trim_start();
    let (field, length) = if text.starts_with('"') {
        let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
        (strings.next()?.ok()?, strings.byte_offset())
    } else {
        let word = text.split_whitespace().next()?;
        (word.to_owned(), word.len())
    };
    *line = &text[length..];
    Some(field)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn baseline(lines: &str) -> Baseline {
        Baseline::parse(&format!("ciaobuild baseline 1\n{lines}")).unwrap()
    }

    #[test]
    fn odd_names_are_read_back() {
        let lines = "\"my lib/a.pl\" \"it \\\"is\\\"\\n/1\" calls check deep p(A), q(\"b c\")\n";
        let read = baseline(lines);
        assert_eq!(read.0[0].predicate, "it \"is\"\n/1");
        assert_eq!(read.to_string(), format!("ciaobuild baseline 1\n{lines}"));
    }

    #[test]
    fn any_line_ending_is_read() {
        let text = "ciaobuild baseline 1\na.pl p/1 calls check deep int(A)\n";
        for ending in ["\r\n", "\r"] {
            assert_eq!(Baseline::parse(&text.replace('\n', ending)).unwrap().to_string(), text);
        }
    }

    #[test]
    fn a_new_condition_is_not_matched_with_the_entry_of_another() {
        let old = baseline("a.pl p/1 success checked none int(A)");
        let new =
            baseline("a.pl p/1 success check deep odd(A)\na.pl p/1 success checked none int(B)");
        assert_eq!(old.predecessors(&new.0, |_| false), [None, Some(&old.0[0])]);
    }
}
