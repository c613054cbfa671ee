//! From a term to its stream, with ISO's errors.

use std::io;

use super::{Content, Device, EofAction, Output, StreamId};
use crate::runtime::engine::{Cell, Machine, Raise, Result, View};

pub fn stream_term(m: &mut Machine, id: StreamId) -> Cell {
    match id.standard_name() {
        Some(name) => m.atom(name).cell(),
        None => m.term("$stream", &[Cell::small(id.0)]),
    }
}

/// Splits the arguments into the optional stream and the last `others` arguments, so that one
/// function serves both `write/1` and `write/2`.
pub fn split_stream(args: &[Cell], others: usize) -> (Option<Cell>, &[Cell]) {
    let (stream, rest) = args.split_at(args.len() - others);
    (stream.first().copied(), rest)
}

/// The open stream that a term or an alias names. The alias `user` can mean standard input or
/// output, and the parameter `user` says which.
pub fn find(m: &mut Machine, term: Cell, user: StreamId) -> Result<StreamId> {
    let streams = &m.host.state().streams;
    let id = match term.view() {
        View::Var => return Err(m.instantiation_error()),
        View::Atom(alias) if m.text(alias) == "user" => Some(user),
        View::Atom(alias) => streams.aliases.get(m.text(alias)).copied(),
        View::Compound(stream)
            if (m.text(stream.name), stream.arity()) == ("$stream", 1)
                && let Some(id) = stream.arg(0).as_small() =>
        {
            Some(StreamId(id)).filter(|id| streams.open.contains_key(id))
        }
        _ => return Err(m.domain_error("stream_or_alias", term)),
    };
    id.ok_or_else(|| m.existence_error("stream", term))
}

/// A stream to read from: the one named, or else the current one.
pub fn input(m: &mut Machine, term: Option<Cell>, content: Option<Content>) -> Result<StreamId> {
    let id = match term {
        Some(term) => find(m, term, StreamId::INPUT)?,
        None => m.host.state().streams.current_input,
    };
    let stream = m.host.state_mut().streams.get(id);
    let refusal = match &mut stream.device {
        Device::Output(_) => Some("stream"),
        _ if let Some(clash) = content_clash(stream.content, content) => Some(clash),
        Device::Input(input) if input.is_past_end && content.is_some() => match input.eof_action {
            EofAction::Error => Some("past_end_of_stream"),
            EofAction::Code => None,
            EofAction::Reset => {
                input.reset();
                None
            }
        },
        Device::Input(_) => None,
    };
    if id == StreamId::INPUT {
        // A prompt must be seen before its answer is awaited.
        m.host
            .state_mut()
            .streams
            .get(StreamId::OUTPUT)
            .flush()
            .map_err(|error| io_error(m, &error))?;
    }
    refusal.map_or(Ok(id), |kind| Err(refused(m, "input", kind, term, id)))
}

/// A stream to write to: the one named, or else the current one.
pub fn output(m: &mut Machine, term: Option<Cell>, content: Option<Content>) -> Result<StreamId> {
    let id = match term {
        Some(term) => find(m, term, StreamId::OUTPUT)?,
        None => m.host.state().streams.current_output,
    };
    let stream = m.host.state_mut().streams.get(id);
    let refusal = match stream.device {
        Device::Input(_) => Some("stream"),
        Device::Output(_) => content_clash(stream.content, content),
    };
    refusal.map_or(Ok(id), |kind| Err(refused(m, "output", kind, term, id)))
}

fn content_clash(held: Option<Content>, wanted: Option<Content>) -> Option<&'static str> {
    match (held?, wanted?) {
        (Content::Text, Content::Binary) => Some("text_stream"),
        (Content::Binary, Content::Text) => Some("binary_stream"),
        _ => None,
    }
}

fn refused(m: &mut Machine, action: &str, kind: &str, term: Option<Cell>, id: StreamId) -> Raise {
    let culprit = term.unwrap_or_else(|| stream_term(m, id));
    m.permission_error(action, kind, culprit)
}

pub fn put_text(m: &mut Machine, id: StreamId, text: &str) -> Result<bool> {
    m.host
        .state_mut()
        .streams
        .write(id, text.as_bytes())
        .map(|()| true)
        .map_err(|error| io_error(m, &error))
}

/// Flushes every stream, before the program starts a child or sleeps.
pub fn flush_before_waiting(m: &mut Machine) -> Result<()> {
    let flushed = m.host.state_mut().streams.flush_all(Output::flush_ahead);
    flushed.map_err(|message| m.error("system_error", &[&message], &[]))
}

/// Turns an I/O error into a `system_error`. A standard stream whose reader has gone halts the
/// program quietly instead, since nobody reads its output any more.
pub fn io_error(m: &mut Machine, error: &io::Error) -> Raise {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Raise::Halt(0),
        _ => m.error("system_error", &[&error.to_string()], &[]),
    }
}
