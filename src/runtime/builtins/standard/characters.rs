//! Input and output of single characters and bytes, and of lines.

use super::streams::{self, Content, StreamId, io_error, put_text, split_stream};
use super::text::{CharForm, atom_text, unify_atom};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Cell, Machine, Result};

builtins! { pub static ROWS;
    "get_char"(Bind Any -> Atom) Everywhere State AtMostOne = Once(next_char::<TAKE>);
    "get_char"(Read Ground -> Ground, Bind Any -> Atom) Everywhere State AtMostOne
        = Once(next_char::<TAKE>);
    "peek_char"(Bind Any -> Atom) Everywhere State AtMostOne = Once(next_char::<PEEK>);
    "peek_char"(Read Ground -> Ground, Bind Any -> Atom) Everywhere State AtMostOne
        = Once(next_char::<PEEK>);
    "get_code"(Bind Any -> Integer) Everywhere State AtMostOne = Once(next_code::<TAKE>);
    "get_code"(Read Ground -> Ground, Bind Any -> Integer) Everywhere State AtMostOne
        = Once(next_code::<TAKE>);
    "peek_code"(Bind Any -> Integer) Everywhere State AtMostOne = Once(next_code::<PEEK>);
    "peek_code"(Read Ground -> Ground, Bind Any -> Integer) Everywhere State AtMostOne
        = Once(next_code::<PEEK>);
    "get_byte"(Bind Any -> Integer) Everywhere State AtMostOne = Once(next_byte::<TAKE>);
    "get_byte"(Read Ground -> Ground, Bind Any -> Integer) Everywhere State AtMostOne
        = Once(next_byte::<TAKE>);
    "peek_byte"(Bind Any -> Integer) Everywhere State AtMostOne = Once(next_byte::<PEEK>);
    "peek_byte"(Read Ground -> Ground, Bind Any -> Integer) Everywhere State AtMostOne
        = Once(next_byte::<PEEK>);
    "get_line"(Bind Any -> Ground) Library State AtMostOne = Once(get_line);
    "get_line"(Read Ground -> Ground, Bind Any -> Ground) Library State AtMostOne = Once(get_line);
    "put_char"(Read Atom -> Atom) Everywhere State One
        = Once(|m, args| put(m, args, CharForm::Char));
    "put_char"(Read Ground -> Ground, Read Atom -> Atom) Everywhere State One
        = Once(|m, args| put(m, args, CharForm::Char));
    "put_code"(Read Integer -> Natural) Everywhere State One
        = Once(|m, args| put(m, args, CharForm::Code));
    "put_code"(Read Ground -> Ground, Read Integer -> Natural) Everywhere State One
        = Once(|m, args| put(m, args, CharForm::Code));
    "put_byte"(Read Natural -> Natural) Everywhere State One = Once(put_byte);
    "put_byte"(Read Ground -> Ground, Read Natural -> Natural) Everywhere State One
        = Once(put_byte);
    "$copy_bytes"(Read Ground -> Ground, Read Ground -> Ground, Bind Any -> Natural)
        Library State AtMostOne = Once(copy_bytes);
    "nl"() Everywhere State One = Once(nl);
    "nl"(Read Ground -> Ground) Everywhere State One = Once(nl);
    "tab"(Read Evaluable -> Evaluable) Library State One = Once(tab);
    "tab"(Read Ground -> Ground, Read Evaluable -> Evaluable) Library State One = Once(tab);
    "write_string"(Read Codes -> Codes) Library State One = Once(write_string);
    "write_string"(Read Ground -> Ground, Read Codes -> Codes) Library State One
        = Once(write_string);
}

const TAKE: bool = true;
const PEEK: bool = false;
const TEXT: Option<Content> = Some(Content::Text);
const BINARY: Option<Content> = Some(Content::Binary);

/// The stream to read from, and the argument that takes what is read.
fn source(m: &mut Machine, args: &[Cell], content: Option<Content>) -> Result<(StreamId, Cell)> {
    let (stream, rest) = split_stream(args, 1);
    Ok((streams::input(m, stream, content)?, rest[0]))
}

/// The stream to write to, and the argument that is to be written.
fn sink(m: &mut Machine, args: &[Cell], content: Option<Content>) -> Result<(StreamId, Cell)> {
    let (stream, rest) = split_stream(args, 1);
    Ok((streams::output(m, stream, content)?, rest[0]))
}

fn character(m: &mut Machine, id: StreamId, takes: bool) -> Result<Option<char>> {
    let next =
        m.host.state_mut().streams.input(id).peek_char().map_err(|error| io_error(m, &error))?;
    if takes {
        m.host.state_mut().streams.input(id).take(next.map(|(_, length)| length));
    }
    Ok(next.map(|(c, _)| c))
}

fn next_char<const TAKES: bool>(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, result) = source(m, args, TEXT)?;
    if !result.is_var()
        && CharForm::Char.character(m, result).is_none()
        && atom_text(m, result).as_deref() != Some("end_of_file")
    {
        return Err(m.type_error("in_character", result));
    }
    Ok(match character(m, id, TAKES)? {
        Some(c) => unify_atom(m, result, c.encode_utf8(&mut [0; 4])),
        None => unify_atom(m, result, "end_of_file"),
    })
}

fn next_code<const TAKES: bool>(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, result) = source(m, args, TEXT)?;
    if !result.is_var()
        && m.expect_integer(result)? != -1
        && CharForm::Code.character(m, result).is_none()
    {
        return Err(m.representation_error("in_character_code"));
    }
    let code = character(m, id, TAKES)?.map_or(-1, |c| c as i64);
    Ok(m.unify(result, Cell::small(code)))
}

fn next_byte<const TAKES: bool>(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, result) = source(m, args, BINARY)?;
    if !result.is_var() && !matches!(result.as_small(), Some(-1..=255)) {
        return Err(m.type_error("in_byte", result));
    }
    let byte =
        m.host.state_mut().streams.input(id).peek_byte().map_err(|error| io_error(m, &error))?;
    if TAKES {
        m.host.state_mut().streams.input(id).take(byte.map(|_| 1));
    }
    Ok(m.unify(result, Cell::small(byte.map_or(-1, i64::from))))
}

fn get_line(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, result) = source(m, args, TEXT)?;
    if character(m, id, PEEK)?.is_none() {
        character(m, id, TAKE)?;
        return Ok(unify_atom(m, result, "end_of_file"));
    }
    let mut line = String::new();
    while let Some(c) = character(m, id, PEEK)? {
        character(m, id, TAKE)?;
        if c == '\n' {
            line.truncate(line.strip_suffix('\r').unwrap_or(&line).len());
            break;
        }
        m.ensure_room(16 * line.len());
        line.push(c);
    }
    let codes = m.codes(&line);
    Ok(m.unify(result, codes))
}

fn put(m: &mut Machine, args: &[Cell], form: CharForm) -> Result<bool> {
    let (id, item) = sink(m, args, TEXT)?;
    let c = form.expect(m, item)?;
    put_text(m, id, c.encode_utf8(&mut [0; 4]))
}

fn put_byte(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, item) = sink(m, args, BINARY)?;
    let Some(byte @ 0..=255) = item.as_small() else { return Err(m.mismatch("byte", item)) };
    m.host
        .state_mut()
        .streams
        .write(id, &[byte as u8])
        .map(|()| true)
        .map_err(|error| io_error(m, &error))
}

fn copy_bytes(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let from = streams::input(m, Some(args[0]), BINARY)?;
    let to = streams::output(m, Some(args[1]), BINARY)?;
    let streams = &mut m.host.state_mut().streams;
    let mut copy = || {
        let mut count = 0;
        while let Some(byte) = streams.input(from).peek_byte()? {
            streams.input(from).take(Some(1));
            streams.write(to, &[byte])?;
            count += 1;
        }
        Ok(count)
    };
    let count = copy().map_err(|error| io_error(m, &error))?;
    Ok(m.unify(args[2], Cell::small(count)))
}

fn nl(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = streams::output(m, args.first().copied(), TEXT)?;
    put_text(m, id, "\n")
}

fn tab(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, expression) = sink(m, args, TEXT)?;
    let value = m.evaluate(expression)?;
    let value = m.number(&value);
    let count = m.expect_integer(value)?.max(0) as usize;
    m.ensure_room(count);
    put_text(m, id, &" ".repeat(count))
}

fn write_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (id, codes) = sink(m, args, TEXT)?;
    let text = CharForm::Code.text(m, codes)?;
    put_text(m, id, &text)
}
