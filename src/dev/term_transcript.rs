//! Our side of `cargo xtask differential --reader`.
//!
//! SWI-Prolog writes a transcript of the files that it reads: their terms, and the operators and
//! flags in force. `xtask/src/differential/reader.pl` describes its lines. This copies the
//! transcript, with each line for a term replaced by what our reader finds at that point.

use std::fmt::Write;
use std::io::{self, Write as _};
use std::process::ExitCode;

use crate::base::SourceIndex;
use crate::base::syntax::{Ast, AstKind, Dialect, OpType, Operators, QUOTED_NIL, Reader, Reserved};
use crate::front::parse::SourceText;
use crate::front::parse::terms::is_atom;

/// Runs `ciaobuild reread-terms`, from the standard input to the standard output.
pub fn main() -> ExitCode {
    let outcome = io::read_to_string(io::stdin()).and_then(|transcript| {
        let mut out = io::BufWriter::new(io::stdout().lock());
        writeln!(out, "{}", operators())?;
        for section in transcript.split("\nfile ").skip(1) {
            reread(section, &mut out)?;
        }
        out.flush()
    });
    outcome.inspect_err(|error| eprintln!("{error}")).map_or(2.into(), |()| ExitCode::SUCCESS)
}

fn operators() -> String {
    let all = Operators::swi().declared().into_iter();
    let mut all = Vec::from_iter(all.map(|(name, op)| (op.priority, op.kind.as_str(), name)));
    all.sort();
    let words = all.iter().map(|(priority, kind, name)| format!(" {priority} {kind} {name}"));
    format!("operators{}", words.collect::<String>())
}

fn reread(section: &str, out: &mut impl io::Write) -> io::Result<()> {
    let mut lines = section.split_terminator('\n');
    let path = lines.next().unwrap_or_default();
    writeln!(out, "file {path}")?;
    let (text, mut dialect) = (SourceText::decode(std::fs::read(path)?), Dialect::swi());
    let mut reader = Reader::in_syntax(text.as_str(), SourceIndex::default(), dialect.syntax);
    for line in lines {
        let is_applied = match Vec::from_iter(line.splitn(4, ' '))[..] {
            ["op", priority, kind, name] => {
                priority.parse().ok().zip(OpType::parse(kind)).is_some_and(|(priority, kind)| {
                    dialect.operators.define(priority, kind, name).is_ok()
                })
            }
            ["flag", flag, value] => dialect.set_swi_flag(flag, value),
            _ => {
                writeln!(out, "{}", next_line(&mut reader, &dialect))?;
                continue;
            }
        };
        writeln!(out, "{}", if is_applied { line } else { "refused" })?;
    }
    Ok(())
}

fn next_line(reader: &mut Reader, dialect: &Dialect) -> String {
    let mut line = format!("term {}", reader.position().line);
    match reader.next_sentence(dialect) {
        None => return "end".into(),
        Some(Ok(it)) if is_atom(&it.term, "end_of_file") => return "end".into(),
        Some(Err(error)) => return format!("error {}: {error}", error.span.line),
        Some(Ok(sentence)) => push_term(&sentence.term, &mut Vec::new(), &mut line),
    }
    line
}

/// Writes a term in prefix form. Variables are numbered in the order in which they are written.
fn push_term(term: &Ast, seen: &mut Vec<u32>, out: &mut String) {
    let name = |name: &str| match name {
        "[]" => "nil".into(),
        QUOTED_NIL => "'[]".into(),
        _ => format!("'{}", name.replace('\n', "\\n")),
    };
    _ = match &term.kind {
        AstKind::Var(var) => {
            let number = seen.iter().position(|&it| it == var.0).unwrap_or(seen.len());
            seen.extend((number == seen.len()).then_some(var.0));
            write!(out, " _{number}")
        }
        AstKind::Int(value) => write!(out, " {value}"),
        AstKind::Float(value) if value.get().is_nan() => write!(out, " nan"),
        AstKind::Float(value) => write!(out, " {}", float_text(value.get())),
        AstKind::Atom(atom) => write!(out, " {}", name(atom.as_str())),
        AstKind::String(text) => write!(out, " \"{}", text.replace('\n', "\\n")),
        AstKind::Codes(text) => {
            text.chars().for_each(|c| _ = write!(out, " | {}", c as u32));
            write!(out, " nil")
        }
        AstKind::List(items, tail) => {
            for item in items {
                out.push_str(" |");
                push_term(item, seen, out);
            }
            return push_term(tail, seen, out);
        }
        AstKind::Compound(functor, args) => {
            _ = match Reserved::of(term) {
                Some((reserved, _)) => write!(out, " {reserved:?}"),
                None => write!(out, " {}/{}", name(functor.as_str()), args.len()),
            };
            return args.iter().for_each(|arg| push_term(arg, seen, out));
        }
    };
}

/// A float in 18 digits, with the exponent as C writes it.
fn float_text(value: f64) -> String {
    let text = format!("{value:.17e}");
    match text
        .split_once('e')
        .and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?)))
    {
        Some((digits, power)) => format!("{digits}e{power:+03}"),
        None => text,
    }
}
