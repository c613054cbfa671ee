//! Clauses as text: one goal to a line, with the usual indentation of control constructs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Branch, TargetClause, TargetGoal, key_of, qualified};
use super::syntax::TermWriter;
use super::target::TargetSystem;
use crate::base::Name;
use crate::base::ir::{PredKey, Term};

const INDENT: usize = 4;

pub struct Layout<'a> {
    pub system: &'a TargetSystem,
    /// Whether a call to this module's predicate has to name the module.
    pub needs_qualifier: &'a dyn Fn(Name, PredKey) -> bool,
}

impl Layout<'_> {
    pub fn rule(&self, rule: &TargetClause, out: &mut String) {
        let mut printer = Printer { layout: self, names: &variable_names(rule), out };
        printer.term(&rule.head);
        if !matches!(&rule.body, TargetGoal::And(goals) if goals.is_empty()) {
            printer.out.push_str(" :-");
            printer.new_line(INDENT);
            printer.code(&rule.body, INDENT);
        }
        out.push_str(".\n");
    }

    /// A term without variables, as an argument.
    pub fn constant(&self, term: &Term) -> String {
        let mut out = String::new();
        Printer { layout: self, names: &[], out: &mut out }.term(term);
        out
    }
}

struct Printer<'a> {
    layout: &'a Layout<'a>,
    names: &'a [Name],
    out: &'a mut String,
}

impl Printer<'_> {
    fn writer(&mut self) -> TermWriter<'_> {
        TermWriter { system: self.layout.system, variable_names: self.names, out: self.out }
    }

    fn term(&mut self, term: &Term) {
        self.writer().term(term);
    }

    fn new_line(&mut self, column: usize) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', column));
    }

    fn code(&mut self, code: &TargetGoal, column: usize) {
        match code {
            TargetGoal::Call(module, goal @ Term::App(symbol, args))
                if (self.layout.needs_qualifier)(*module, key_of(goal)) =>
            {
                self.term(&qualified(*module, symbol.name, args.to_vec()));
            }
            TargetGoal::Plain(goal) | TargetGoal::Call(_, goal) => self.term(goal),
            TargetGoal::And(goals) if goals.is_empty() => self.out.push_str("true"),
            TargetGoal::And(goals) => self.separated(goals, column, Self::code),
            TargetGoal::Or(branches) => self.branches(branches, column),
            TargetGoal::Not(inner) => {
                self.out.push_str("\\+ ");
                self.operand(inner, column + 3);
            }
            TargetGoal::MetaCall(callee, args) => {
                let start = self.out.len();
                if let TargetGoal::Call(module, goal) = &**callee
                    && (self.layout.needs_qualifier)(*module, key_of(goal))
                {
                    self.term(&Term::atom(*module));
                    self.out.push(':');
                }
                let (TargetGoal::Plain(goal) | TargetGoal::Call(_, goal)) = &**callee else {
                    unreachable!()
                };
                self.writer().name(key_of(goal).name);
                self.out.push('(');
                let column = column + self.out.len() - start;
                let is_flat =
                    args.iter().all(|it| matches!(it, TargetGoal::Plain(_) | TargetGoal::Call(..)));
                if is_flat {
                    for (index, arg) in args.iter().enumerate() {
                        self.out.push_str(if index > 0 { ", " } else { "" });
                        self.code(arg, column);
                    }
                } else {
                    self.separated(args, column, Self::operand);
                }
                self.out.push(')');
            }
        }
    }

    fn separated(
        &mut self,
        parts: &[TargetGoal],
        column: usize,
        write: fn(&mut Self, &TargetGoal, usize),
    ) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.out.push(',');
                self.new_line(column);
            }
            write(self, part, column);
        }
    }

    /// Writes a goal as an operand or an argument, in parentheses if it is a conjunction.
    fn operand(&mut self, code: &TargetGoal, column: usize) {
        if !matches!(code, TargetGoal::And(goals) if !goals.is_empty()) {
            return self.code(code, column);
        }
        self.out.push_str("( ");
        self.code(code, column + 2);
        self.out.push_str(" )");
    }

    fn branches(&mut self, branches: &[Branch], column: usize) {
        for (index, Branch { condition, body }) in branches.iter().enumerate() {
            self.out.push_str(if index == 0 { "(   " } else { ";   " });
            if let Some((condition, arrow)) = condition {
                self.code(condition, column + INDENT);
                self.new_line(column);
                self.out.push_str(&format!("{arrow:INDENT$}"));
            }
            self.code(body, column + INDENT);
            self.new_line(column);
        }
        self.out.push(')');
    }
}

/// The name to print for each variable: `_` if it occurs once, else its name in the source, else an
/// unused letter.
fn variable_names(rule: &TargetClause) -> Vec<Name> {
    let mut uses = FxHashMap::<usize, usize>::default();
    let mut count =
        |term: &Term| term.for_each_var(&mut |var| *uses.entry(var.index()).or_default() += 1);
    count(&rule.head);
    rule.body.walk(&mut |code| {
        if let TargetGoal::Plain(goal) | TargetGoal::Call(_, goal) = code {
            count(goal);
        }
    });
    let is_portable = |name: &Name| {
        name.as_str().starts_with(|c: char| c.is_ascii_uppercase()) && name.as_str().is_ascii()
    };
    let written: FxHashSet<Name> = rule.variable_names.iter().copied().collect();
    let mut spare = (0..).map(spare_name).filter(|name| !written.contains(name));
    let mut given = FxHashSet::default();
    let indexes = 0..uses.keys().max().map_or(0, |last| last + 1);
    let names = indexes.map(|index| match rule.variable_names.get(index) {
        _ if uses.get(&index).is_none_or(|&count| count == 1) => Name::new("_"),
        Some(name) if is_portable(name) && given.insert(*name) => *name,
        _ => spare.next().expect("the names are endless"),
    });
    names.collect()
}

fn spare_name(index: u32) -> Name {
    let letter = char::from(b'A' + (index % 26) as u8);
    Name::new(&if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) })
}
