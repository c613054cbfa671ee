//! `format/2`, as Ciao has it: nothing is written unless the arguments fit the control string,
//! and a column stop pads after the text.

mod numbers;

use dashu_int::IBig;

use super::streams::{self, Content, put_text, split_stream};
use super::text::{CharForm, atom_text, number_text};
use super::write::{CANONICAL, WRITE, WRITEQ, written};
use crate::base::arithmetic::Number;
use crate::base::syntax::{DirectiveCount, TemplatePart, template_parts};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Cell, ListEnd, Machine, Raise, Result, View};

builtins! { pub static ROWS;
    "format"(Read Ground -> Ground) Library State One
        = Once(|m, args| format(m, &[args[0], Cell::NIL]));
    "format"(Read Ground -> Ground, Read Any -> Any) Library State One = Once(format);
    "format"(Bind Nonvar -> Ground, Read Ground -> Ground, Read Any -> Any) Library State One
        = Once(format_to);
    "format_to_string"(Read Ground -> Ground, Read Any -> Any, Bind Any -> Codes)
        Library State AtMostOne = Once(format_to_string);
}

fn format(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, rest) = split_stream(args, 2);
    let id = streams::output(m, stream, Some(Content::Text))?;
    let column = m.host.state_mut().streams.get(id).position().column as usize;
    let text = formatted(m, rest[0], rest[1], column)?;
    put_text(m, id, &text)
}

/// `format/3`, to a stream or into `atom(Atom)`, `codes(Codes)` or `chars(Chars)`.
fn format_to(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (form, result) = match args[0].view() {
        View::Compound(sink) if sink.arity() == 1 => match m.text(sink.name) {
            "atom" => (None, sink.arg(0)),
            "codes" => (Some(CharForm::Code), sink.arg(0)),
            "chars" => (Some(CharForm::Char), sink.arg(0)),
            _ => return format(m, args),
        },
        _ => return format(m, args),
    };
    let text = formatted(m, args[1], args[2], 0)?;
    let made = match form {
        Some(form) => form.list(m, &text),
        None => m.transient_atom(&text),
    };
    // Proofs that a call with a stream does not fail rest on this never failing.
    if m.try_unify(result, made) {
        Ok(true)
    } else {
        Err(m.error("uninstantiation_error", &[], &[result]))
    }
}

fn format_to_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let text = formatted(m, args[0], args[1], 0)?;
    let codes = m.codes(&text);
    Ok(m.unify(args[2], codes))
}

fn formatted(m: &mut Machine, control: Cell, arguments: Cell, column: usize) -> Result<String> {
    let text = match control.view() {
        View::Atom(atom) if control != Cell::NIL => m.shared_text(atom),
        View::Hidden => return Err(m.hidden_term_error(control)),
        _ => list_text(m, control)?.into(),
    };
    let mut items = Vec::new();
    let is_list = arguments.walk_list(|item| items.push(item)) == ListEnd::Nil;
    // One argument may stand alone, even if it is a list.
    for items in [&items[..], &[arguments]].into_iter().skip(usize::from(!is_list)) {
        let mut formatter = Formatter {
            m,
            items: items.iter(),
            text: String::with_capacity(80),
            column,
            stop: 0,
            fill: ' ',
        };
        match formatter.render(&text) {
            Ok(()) => return Ok(formatter.text),
            Err(FormatError::Raised(error)) => return Err(error),
            Err(FormatError::Mismatch) => {}
        }
    }
    let control = m.atom(&text).cell();
    let call = m.term("format", &[control, arguments]);
    Err(m.error("invalid_arguments", &[], &[call]))
}

/// The text of a list of codes or of characters.
fn list_text(m: &mut Machine, list: Cell) -> Result<String> {
    let has_chars = list.as_cons().is_some_and(|(head, _)| matches!(head.view(), View::Atom(_)));
    if has_chars { CharForm::Char } else { CharForm::Code }.text(m, list)
}

enum FormatError {
    /// The arguments do not fit the control string.
    Mismatch,
    Raised(Raise),
}

impl From<Raise> for FormatError {
    fn from(error: Raise) -> FormatError {
        FormatError::Raised(error)
    }
}

type FormatResult<T> = std::result::Result<T, FormatError>;

/// One attempt to format a list of arguments, with the text so far.
struct Formatter<'a> {
    m: &'a mut Machine,
    items: std::slice::Iter<'a, Cell>,
    text: String,
    column: usize,
    /// The last column stop on this line.
    stop: usize,
    fill: char,
}

impl Formatter<'_> {
    fn render(&mut self, template: &str) -> FormatResult<()> {
        for part in template_parts(template) {
            match part {
                TemplatePart::Text(text) => self.push(text),
                TemplatePart::Directive(count, letter) => {
                    let count = self.count(count)?;
                    self.directive(letter, count)?;
                }
                TemplatePart::Malformed => return Err(FormatError::Mismatch),
            }
        }
        if self.items.len() == 0 { Ok(()) } else { Err(FormatError::Mismatch) }
    }

    fn count(&mut self, count: DirectiveCount) -> FormatResult<Option<usize>> {
        let count = match count {
            DirectiveCount::Absent => return Ok(None),
            DirectiveCount::Given(count) => count,
            DirectiveCount::FromArgument => {
                let count = self.item()?.as_small().and_then(|count| count.try_into().ok());
                count.ok_or(FormatError::Mismatch)?
            }
        };
        self.m.ensure_room(count);
        Ok(Some(count))
    }

    fn directive(&mut self, letter: char, count: Option<usize>) -> FormatResult<()> {
        let text = match letter {
            '~' => "~".into(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'i' => self.item().map(|_| String::new())?,
            'a' => self.atomic()?,
            'w' | 'p' | 'q' | 'k' => {
                let options = match letter {
                    'q' => WRITEQ,
                    'k' => CANONICAL,
                    _ => WRITE,
                };
                let term = self.item()?;
                written(self.m, term, options)?
            }
            'c' => {
                let code = self.item()?;
                let c = CharForm::Code.character(self.m, code).ok_or(FormatError::Mismatch)?;
                c.to_string().repeat(count.unwrap_or(1))
            }
            's' => {
                let list = self.item()?;
                let text = list_text(self.m, list).map_err(|_| FormatError::Mismatch)?;
                let width = count.unwrap_or_else(|| text.chars().count());
                text.chars().chain(std::iter::repeat(' ')).take(width).collect()
            }
            'd' | 'D' => numbers::decimal(&self.integer()?, count.unwrap_or(0), letter == 'D'),
            'r' | 'R' => {
                let radix @ 2..=36 = count.unwrap_or(8) else { return Err(FormatError::Mismatch) };
                let digits = self.integer()?.in_radix(radix as u8).to_string();
                if letter == 'R' { digits.to_uppercase() } else { digits }
            }
            'e' | 'E' | 'f' | 'g' | 'G' => {
                let expression = self.item()?;
                numbers::float(self.m.evaluate(expression)?.to_f64(), letter, count.unwrap_or(6))
            }
            't' => {
                let fill = count.map_or(Some(' '), |code| char::from_u32(code.try_into().ok()?));
                self.fill = fill.ok_or(FormatError::Mismatch)?;
                return Ok(());
            }
            'N' => return self.move_to(0),
            '|' => return self.move_to(count.unwrap_or(self.column)),
            '+' => return self.move_to(self.stop + count.unwrap_or(8)),
            _ => return Err(FormatError::Mismatch),
        };
        self.push(&text);
        Ok(())
    }

    fn item(&mut self) -> FormatResult<Cell> {
        self.items.next().copied().ok_or(FormatError::Mismatch)
    }

    fn atomic(&mut self) -> FormatResult<String> {
        let item = self.item()?;
        if item.is_hidden() && !item.is_compound() {
            return Ok(written(self.m, item, WRITE)?);
        }
        let text = atom_text(self.m, item).map(|text| text.to_string());
        text.or_else(|| number_text(item)).ok_or(FormatError::Mismatch)
    }

    fn integer(&mut self) -> FormatResult<IBig> {
        let expression = self.item()?;
        if let Some(value) = expression.as_small() {
            return Ok(value.into());
        }
        let truncated = self.m.term("integer", &[expression]);
        match self.m.evaluate(truncated)? {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok(value),
            Number::Float(_) => Err(FormatError::Mismatch),
        }
    }

    /// Pads up to a column, on a new line if the current line is already past it.
    fn move_to(&mut self, stop: usize) -> FormatResult<()> {
        if self.column > stop {
            self.text.push('\n');
            self.column = 0;
        }
        self.m.ensure_room(stop);
        self.text.extend(std::iter::repeat_n(self.fill, stop - self.column));
        (self.column, self.stop) = (stop, stop);
        Ok(())
    }

    fn push(&mut self, text: &str) {
        self.m.ensure_room(self.text.len() + text.len());
        self.text.push_str(text);
        match text.rsplit_once('\n') {
            Some((_, last)) => (self.column, self.stop, self.fill) = (last.chars().count(), 0, ' '),
            None => self.column += text.chars().count(),
        }
    }
}
