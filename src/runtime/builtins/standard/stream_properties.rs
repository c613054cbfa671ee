//! What a program can ask about its streams, and their positions.

use super::streams::{
    self, Content, Device, EofAction, StreamId, StreamPosition, io_error, stream_term,
};
use super::text::unify_integer;
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Cell, Machine, Result, View};

builtins! { pub static ROWS;
    "stream_property"(Bind Any -> Ground, Bind Any -> Ground) Everywhere State Many
        = Rows(stream_property);
    "set_stream_position"(Read Ground -> Ground, Read Ground -> Ground) Everywhere State One
        = Once(set_stream_position);
    "at_end_of_stream"() Everywhere State AtMostOne = Once(at_end_of_stream);
    "at_end_of_stream"(Read Ground -> Ground) Everywhere State AtMostOne = Once(at_end_of_stream);
    "character_count"(Read Ground -> Ground, Bind Any -> Natural) Library State AtMostOne
        = Once(|m, args| count(m, args, |position| position.characters));
    "line_count"(Read Ground -> Ground, Bind Any -> Natural) Library State AtMostOne
        = Once(|m, args| count(m, args, |position| position.line));
    "line_position"(Read Ground -> Ground, Bind Any -> Natural) Library State AtMostOne
        = Once(|m, args| count(m, args, |position| position.column));
}

const POSITION: &str = "$stream_position";

fn stream_property(m: &mut Machine, args: &[Cell]) -> Result<Vec<Vec<Cell>>> {
    let ids = match args[0].is_var() {
        true => m.host.state().streams.open.keys().copied().collect(),
        false => {
            let found = streams::find(m, args[0], StreamId::OUTPUT);
            vec![found.map_err(|_| m.domain_error("stream", args[0]))?]
        }
    };
    let is_property = match args[1].view() {
        View::Var => true,
        View::Atom(name) => matches!(m.text(name), "input" | "output"),
        View::Compound(property) if property.arity() == 1 => {
            let names = "file_name mode alias position end_of_stream eof_action reposition type";
            names.split(' ').any(|name| name == m.text(property.name))
        }
        _ => false,
    };
    if !is_property {
        return Err(m.domain_error("stream_property", args[1]));
    }
    let mut rows = Vec::new();
    for id in ids {
        let stream = if args[0].is_var() { stream_term(m, id) } else { args[0] };
        for property in properties(m, id) {
            if m.can_unify(args[1], property) {
                rows.push(vec![stream, property]);
            }
        }
    }
    Ok(rows)
}

fn properties(m: &mut Machine, id: StreamId) -> Vec<Cell> {
    let aliases = m.host.state().streams.aliases.iter().filter(|(_, named)| **named == id);
    let mut words: Vec<_> = aliases.map(|(alias, _)| ("alias", alias.clone())).collect();
    let stream = m.host.state_mut().streams.get(id);
    words.extend(stream.file_name.clone().map(|name| ("file_name", name)));
    let mut add = |name, word: &str| words.push((name, word.into()));
    add("mode", stream.mode);
    add("reposition", if stream.can_reposition { "true" } else { "false" });
    add("type", if stream.content == Some(Content::Binary) { "binary" } else { "text" });
    let (direction, action) = match &mut stream.device {
        Device::Input(input) => {
            let end = if input.is_known_to_end() { "at" } else { "not" };
            add("end_of_stream", if input.is_past_end { "past" } else { end });
            ("input", input.eof_action)
        }
        Device::Output(_) => ("output", EofAction::Reset),
    };
    EofAction::NAMES.iter().filter(|row| row.1 == action).for_each(|row| add("eof_action", row.0));
    let position = stream.file_name.is_some().then(|| stream.position());
    let mut properties = vec![m.atom(direction).cell()];
    for (name, word) in words {
        let word = m.atom(&word).cell();
        properties.push(m.term(name, &[word]));
    }
    if let Some(StreamPosition { bytes, characters, line, column }) = position {
        let position =
            m.term(POSITION, &[characters, line, column, bytes].map(|n| Cell::small(n as i64)));
        properties.push(m.term("position", &[position]));
    }
    properties
}

fn set_stream_position(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[1].is_var() {
        return Err(m.instantiation_error());
    }
    let id = streams::find(m, args[0], StreamId::INPUT)?;
    let name = m.atom(POSITION);
    let counts =
        args[1].as_compound::<4>(name).map(|counts| counts.map(|n| n.as_small()?.try_into().ok()));
    let Some([Some(characters), Some(line), Some(column), Some(bytes)]) = counts else {
        return Err(m.domain_error("stream_position", args[1]));
    };
    let position = StreamPosition { bytes, characters, line, column };
    let stream = m.host.state_mut().streams.get(id);
    let moved = match &mut stream.device {
        _ if !stream.can_reposition => {
            return Err(m.permission_error("reposition", "stream", args[0]));
        }
        Device::Input(input) => input.seek(position),
        Device::Output(output) => output.seek(position),
    };
    moved.map(|()| true).map_err(|error| io_error(m, &error))
}

fn at_end_of_stream(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = streams::input(m, args.first().copied(), None)?;
    let next = m.host.state_mut().streams.input(id).peek_byte();
    next.map(|byte| byte.is_none()).map_err(|error| io_error(m, &error))
}

fn count(m: &mut Machine, args: &[Cell], part: fn(StreamPosition) -> u64) -> Result<bool> {
    let id = streams::find(m, args[0], StreamId::OUTPUT)?;
    let count = part(m.host.state_mut().streams.get(id).position());
    Ok(unify_integer(m, args[1], count as i64))
}
