//! Lists the slips that could be planted in a file, for `cargo xtask slips`.
//!
//! It looks only at syntax, and knows nothing of how the lints decide.

use std::process::ExitCode;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::base::ir::{MetaArg, PredKey};
use crate::base::syntax::{Ast, AstKind, SentenceEnd, find_sentence_end};
use crate::base::{Name, SourceIndex, Span};
use crate::checker::slips;
use crate::driver::pipeline::Workspace;
use crate::front::parse::terms::{callable, children, is_connective, key_of, view};
use crate::front::parse::{ClauseText, SourceText};
use crate::front::resolve::Scope;

/// The shortest name that is misspelt. A slip in a shorter one gives just another name.
const MIN_NAME_LENGTH: usize = 3;

/// The file's text, and each slip as an edit of it.
#[derive(Serialize)]
struct Planting<'a> {
    text: &'a str,
    slips: Vec<Slip>,
    /// The codes of the diagnostics that report slips.
    codes: Vec<&'static str>,
}

#[derive(Serialize)]
struct Slip {
    kind: &'static str,
    start: u32,
    end: u32,
    replacement: String,
    /// The first and the last line of its clause.
    lines: (u32, u32),
}

/// Runs `ciaobuild plant-slips FILE SEED`, which prints a [`Planting`] as JSON.
pub fn main() -> ExitCode {
    let mut args = std::env::args().skip(2);
    let bytes = args.next().and_then(|path| std::fs::read(path).ok());
    let (Some(bytes), Some(seed)) = (bytes, args.next().and_then(|it| it.parse().ok())) else {
        eprintln!("usage: ciaobuild plant-slips FILE SEED, with a file that can be read");
        return ExitCode::from(2);
    };
    let source = SourceText::decode(bytes);
    let (text, mut workspace) = (source.as_str(), Workspace::in_memory());
    workspace.set_sources(&[("file.pl", text)]);
    let module = workspace.inspect(Name::new("file.pl"));
    let mut planter = Planter {
        text,
        scope: module.scope(),
        random: fastrand::Rng::with_seed(seed),
        lines: (0, 0),
        data: Vec::new(),
        slips: Vec::new(),
    };
    let clauses = module.parsed().predicates.values().flat_map(|predicate| &predicate.clauses);
    clauses
        .filter(|it| it.head.span.source == SourceIndex::default())
        .for_each(|it| planter.clause(it));
    planter.constructors();
    let codes = slips::RULES.iter().map(|rule| rule.code).collect();
    let planting = Planting { text, slips: planter.slips, codes };
    println!("{}", serde_json::to_string(&planting).expect("it has only strings and numbers"));
    ExitCode::SUCCESS
}

struct Planter<'a> {
    text: &'a str,
    scope: &'a Scope,
    random: fastrand::Rng,
    /// The lines of the clause at hand.
    lines: (u32, u32),
    /// The atoms and compound terms that stand as data, each with the lines of its clause.
    data: Vec<(&'a Ast, (u32, u32))>,
    slips: Vec<Slip>,
}

impl<'a> Planter<'a> {
    fn at(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The text between two terms. There is none if the reader made one of them.
    fn between(&self, first: &Ast, second: &Ast) -> &'a str {
        self.text.get(first.span.end as usize..second.span.start as usize).unwrap_or_default()
    }

    fn plant(&mut self, kind: &'static str, (start, end): (u32, u32), replacement: String) {
        self.slips.push(Slip { kind, start, end, replacement, lines: self.lines });
    }

    fn clause(&mut self, clause: &'a ClauseText) {
        let Span { start, line, .. } = clause.head.span;
        let SentenceEnd::At(end) = find_sentence_end(self.text, start as usize) else { return };
        self.lines = (line, line + self.text[start as usize..end].matches('\n').count() as u32);
        for arg in children(&clause.head) {
            self.term(arg);
            if let AstKind::List(items, tail) = &arg.kind
                && let (AstKind::Var(_), Some(last)) = (&tail.kind, items.last())
                && self.between(last, tail).trim() == "|"
            {
                self.plant("comma for bar", (last.span.end, tail.span.start), ", ".into());
            }
        }
        clause.body.iter().for_each(|body| self.goal(body));
    }

    fn goal(&mut self, goal: &'a Ast) {
        let (Some(key), Some((name, args))) = (key_of(goal), view(goal)) else { return };
        match (name, args) {
            _ if is_connective(key) => return args.iter().for_each(|arg| self.goal(arg)),
            ("is", [left, right]) if matches!(right.kind, AstKind::Compound(..)) => {
                if let Some(offset) = self.between(left, right).find("is") {
                    let start = left.span.end + offset as u32;
                    self.plant("`=` for `is`", (start, start + 2), "=".into());
                }
                return;
            }
            ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", [_, _]) => return,
            _ => self.swap(goal, args),
        }
        let kinds = self.scope.lookup(key).and_then(|binding| binding.meta).unwrap_or_default();
        for (index, arg) in args.iter().enumerate() {
            match (name, kinds.get(index)) {
                ("findall" | "bagof" | "setof", _) if index == 1 => self.goal(arg),
                ("forall" | "once" | "call", _) | (_, Some(MetaArg::Goal(0))) => self.goal(arg),
                (_, None | Some(MetaArg::Plain)) => self.term(arg),
                _ => children(arg).for_each(|it| self.term(it)),
            }
        }
    }

    /// Swaps two neighbouring arguments of a call.
    fn swap(&mut self, goal: &Ast, args: &[Ast]) {
        if args.len() < 2 || !self.is_canonical(goal) {
            return;
        }
        let index = self.random.usize(1..args.len());
        let (one, other) = (args[index - 1].span, args[index].span);
        let between = self.between(&args[index - 1], &args[index]);
        if between.trim() == "," && self.at(one) != self.at(other) {
            let swapped = format!("{}{between}{}", self.at(other), self.at(one));
            self.plant("swapped arguments", (one.start, other.end), swapped);
        }
    }

    /// Whether the term is written as a word, with its arguments in brackets if it has any.
    fn is_canonical(&self, ast: &Ast) -> bool {
        view(ast).is_some_and(|(name, args)| {
            let rest = self.at(ast.span).strip_prefix(name);
            name.starts_with(|c: char| c.is_ascii_lowercase())
                && name.is_ascii()
                && rest.is_some_and(|it| {
                    if args.is_empty() { it.is_empty() } else { it.starts_with('(') }
                })
        })
    }

    fn term(&mut self, ast: &'a Ast) {
        let names_predicate = key_of(ast).is_some_and(|key| self.scope.lookup(key).is_some());
        if self.is_canonical(ast) && !names_predicate {
            self.data.push((ast, self.lines));
        }
        children(ast).for_each(|child| self.term(child));
    }

    /// Plants slips in the symbols that are written at least twice. A name that is written once
    /// has no right spelling to be compared with.
    fn constructors(&mut self) {
        let mut data = std::mem::take(&mut self.data);
        data.sort_by_key(|(ast, _)| ast.span);
        data.dedup_by_key(|(ast, _)| ast.span);
        let mut counts: FxHashMap<Option<PredKey>, u32> = FxHashMap::default();
        data.iter().for_each(|(ast, _)| *counts.entry(key_of(ast)).or_default() += 1);
        for (ast, lines) in data.into_iter().filter(|(ast, _)| counts[&key_of(ast)] > 1) {
            let Some((name, args)) = callable(ast) else { continue };
            let (name, Span { start, end, .. }) = (name.as_str(), ast.span);
            self.lines = lines;
            if name.len() >= MIN_NAME_LENGTH {
                let kind = if args.is_empty() { "misspelt atom" } else { "misspelt functor" };
                let misspelt = self.misspell(name);
                self.plant(kind, (start, start + name.len() as u32), misspelt);
            }
            if !args.is_empty() {
                let extra = self.random.choice(["_", "0", "[]"]).expect("there is a choice");
                self.plant("extra argument", (end - 1, end - 1), format!(", {extra}"));
            }
            if let [.., before, last] = args
                && self.between(before, last).trim() == ","
            {
                self.plant("missing argument", (before.span.end, end - 1), String::new());
            }
        }
    }

    /// Swaps two letters, or doubles, drops, inserts or replaces one. The first letter stays.
    fn misspell(&mut self, name: &str) -> String {
        loop {
            let mut letters = name.as_bytes().to_vec();
            let (at, letter) = (self.random.usize(1..letters.len()), self.random.u8(b'a'..=b'z'));
            match self.random.u8(0..5) {
                0 if at > 1 => letters.swap(at - 1, at),
                0 => {}
                1 => letters.insert(at, letters[at]),
                2 => _ = letters.remove(at),
                3 => letters.insert(at + 1, letter),
                _ => letters[at] = letter,
            }
            if letters != name.as_bytes() {
                return letters.into_iter().map(char::from).collect();
            }
        }
    }
}
