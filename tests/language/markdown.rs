//! Runs a Markdown suite: prose, with Prolog files and what is expected of them.
//!
//! Each heading starts a project of its own. The fenced blocks below it are:
//!
//! | block | meaning |
//! |---|---|
//! | `prolog [PATH]`, `toml PATH` | a file, `main.pl` by default |
//! | `flags` | further arguments for `check` |
//! | `output [FLAG...]` | what `run main.pl FLAG...` prints before it succeeds |
//! | `violation [FLAG...]` | lines that its error holds when it ends with an uncaught violation |
//!
//! Comments state what `check` reports on their line, each with any number of quoted pieces of
//! its message or help:
//!
//! ```prolog
//! main :- gret(X).  % error: undefined-predicate "greet/1" % warning: singleton-variable
//! :- pred p(X) : int(X).  % condition: calls check shallow
//! ```
//!
//! A diagnostic that no comment expects fails the case, as does one that is missing. Conditions
//! are compared only on the lines that state some. `CASE=text` runs the headings that hold `text`.

use std::fmt::Write;

use serde_json::Value;

use crate::common::{Project, in_checkout};

const SEVERITIES: [&str; 3] = ["error", "warning", "note"];

struct Case<'t> {
    heading: &'t str,
    blocks: Vec<Block<'t>>,
}

struct Block<'t> {
    kind: &'t str,
    args: Vec<&'t str>,
    text: String,
    /// The line of the suite on which the block's text starts.
    line: usize,
}

struct Expectation<'t> {
    file: &'t str,
    line: u64,
    /// A severity, or `condition`.
    class: &'t str,
    words: Vec<&'t str>,
    pieces: Vec<&'t str>,
    suite_line: usize,
}

/// Runs every case of a suite. `path` starts at the checkout.
pub fn run_suite(path: &str) {
    let text = std::fs::read_to_string(in_checkout(path)).expect("the suite exists");
    let cases = cases(&text);
    assert!(!cases.is_empty(), "{path} has no case");
    let wanted = std::env::var("CASE").unwrap_or_default();
    let mut report = String::new();
    for case in cases.iter().filter(|case| case.heading.contains(&wanted)) {
        for problem in problems(case) {
            writeln!(report, "{path}:{problem}\n    in: {}", case.heading).unwrap();
        }
    }
    assert!(report.is_empty(), "\n{report}");
}

fn cases(text: &str) -> Vec<Case<'_>> {
    let mut cases: Vec<Case> = Vec::new();
    let mut lines = (1..).zip(text.lines());
    while let Some((number, line)) = lines.next() {
        if line.starts_with('#') {
            cases.push(Case { heading: line.trim_start_matches(['#', ' ']), blocks: Vec::new() });
        } else if let Some(info) = line.strip_prefix("```") {
            let mut words = info.split_whitespace();
            let kind = words.next().expect("a block names its kind");
            let inside = lines.by_ref().take_while(|(_, line)| *line != "```");
            let text = inside.flat_map(|(_, line)| [line, "\n"]).collect();
            let block = Block { kind, args: words.collect(), text, line: number + 1 };
            cases.last_mut().expect("a heading comes first").blocks.push(block);
        }
    }
    cases.retain(|case| !case.blocks.is_empty());
    cases
}

/// The ways in which a case fails. Each message starts with a line number of the suite.
fn problems(case: &Case) -> Vec<String> {
    let project = Project::new(&[]);
    let files: Vec<&Block> = case.blocks.iter().filter(|block| block.is_file()).collect();
    files.iter().for_each(|file| project.write(file.path(), &file.text));
    let flags = case.blocks.iter().filter(|block| block.kind == "flags");
    let flags: Vec<&str> = flags.flat_map(|block| block.text.split_whitespace()).collect();

    let mut problems = compare(&project.check_json(&flags), &files);
    for block in case.blocks.iter().filter(|block| !block.is_file() && block.kind != "flags") {
        let output = project.run("main.pl", &block.args);
        let is_right = match block.kind {
            "output" => output.code == Some(0) && output.stdout == block.text,
            "violation" => {
                output.code == Some(3)
                    && block.text.lines().all(|line| output.stderr.contains(line))
            }
            other => panic!("line {}: there is no block of kind `{other}`", block.line),
        };
        if !is_right {
            let (line, code) = (block.line, output.code);
            problems
                .push(format!("{line}: exit {code:?} after\n{}{}", output.stdout, output.stderr));
        }
    }
    problems
}

fn compare(report: &Value, files: &[&Block]) -> Vec<String> {
    let mut expected: Vec<Expectation> =
        files.iter().flat_map(|file| file.expectations()).collect();
    let states_conditions = |found: &&Value| {
        expected.iter().any(|wanted| wanted.class == "condition" && wanted.is_on_line_of(found))
    };
    let list = |name: &str| report[name].as_array().expect("the report has its lists");
    let conditions: Vec<&Value> = list("conditions").iter().filter(states_conditions).collect();

    let mut problems = Vec::new();
    for found in list("diagnostics").iter().chain(conditions) {
        if let Some(at) = expected.iter().position(|wanted| wanted.matches(found)) {
            expected.remove(at);
            continue;
        }
        let file = files.iter().find(|file| found["file"] == file.path());
        let line = found["line"].as_u64().unwrap_or(1) as usize;
        problems.push(format!("{}: surplus {found}", file.map_or(0, |file| file.line + line - 1)));
    }
    for wanted in expected {
        let Expectation { suite_line, class, words, pieces, .. } = wanted;
        problems.push(format!("{suite_line}: missing {class}: {} {pieces:?}", words.join(" ")));
    }
    problems
}

impl Block<'_> {
    fn is_file(&self) -> bool {
        self.kind == "prolog" || self.kind == "toml"
    }

    fn path(&self) -> &str {
        self.args.first().copied().unwrap_or("main.pl")
    }

    fn expectations(&self) -> Vec<Expectation<'_>> {
        let mut found = Vec::new();
        for (index, line) in self.text.lines().enumerate() {
            let comments = line.split("% ").skip(1).filter_map(|comment| comment.split_once(": "));
            for (class, rest) in
                comments.filter(|(c, _)| SEVERITIES.contains(c) || *c == "condition")
            {
                let mut parts = rest.split('"');
                found.push(Expectation {
                    file: self.path(),
                    line: index as u64 + 1,
                    class,
                    words: parts.next().unwrap_or_default().split_whitespace().collect(),
                    pieces: parts.step_by(2).collect(),
                    suite_line: self.line + index,
                });
            }
        }
        found
    }
}

impl Expectation<'_> {
    fn is_on_line_of(&self, found: &Value) -> bool {
        found["file"] == self.file && found["line"] == self.line
    }

    /// Whether a diagnostic or a condition is the expected one. A condition's words are its kind,
    /// its status and, if it is given, what is left to run.
    fn matches(&self, found: &Value) -> bool {
        let fields: &[&str] = match self.class {
            "condition" => &["kind", "status", "runtime"],
            _ if found["severity"] == self.class => &["code"],
            _ => return false,
        };
        let says = |piece: &&str| {
            ["message", "help"].iter().filter_map(|f| found[f].as_str()).any(|t| t.contains(piece))
        };
        self.is_on_line_of(found)
            && (1..=fields.len()).contains(&self.words.len())
            && fields.iter().zip(&self.words).all(|(field, word)| found[field] == *word)
            && self.pieces.iter().all(says)
    }
}
