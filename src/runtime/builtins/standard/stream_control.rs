//! Opening, choosing, flushing and closing streams.

use std::fs::OpenOptions;
use std::rc::Rc;

use super::streams::{
    self, ByteSink, ByteSource, Content, Device, EofAction, Input, Output, Stream, StreamId,
    io_error, stream_term,
};
use super::system::file_error;
use super::text::{OptionTerm, atom_text, expect_text};
use crate::runtime::builtins::builtins;
use crate::runtime::engine::{Atom, Cell, Machine, Result};

builtins! { pub static ROWS;
    "open"(Read Nonvar -> Atom, Read Atom -> Atom, Bind Any -> Ground) Everywhere State AtMostOne
        = Once(open);
    "open"(Read Nonvar -> Atom, Read Atom -> Atom, Bind Any -> Ground, Read List -> List)
        Everywhere State AtMostOne = Once(open);
    "close"(Read Ground -> Ground) Everywhere State One = Once(close);
    "close"(Read Ground -> Ground, Read List -> List) Everywhere State One = Once(close);
    "current_input"(Bind Any -> Ground) Everywhere State AtMostOne
        = Once(|m, args| is_current(m, args[0], m.host.state().streams.current_input));
    "current_output"(Bind Any -> Ground) Everywhere State AtMostOne
        = Once(|m, args| is_current(m, args[0], m.host.state().streams.current_output));
    "set_input"(Read Ground -> Ground) Everywhere State One = Once(set_input);
    "set_output"(Read Ground -> Ground) Everywhere State One = Once(set_output);
    "flush_output"() Everywhere State One = Once(flush_output);
    "flush_output"(Read Ground -> Ground) Everywhere State One = Once(flush_output);
    "clearerr"(Read Ground -> Ground) Library State One = Once(clearerr);
    "$open_memory"(Bind Any -> Ground) Library State AtMostOne = Once(open_memory);
    "$close_memory"(Read Ground -> Ground, Bind Any -> Codes) Library State AtMostOne
        = Once(close_memory);
    "$tap_output"(Bind Any -> Ground) Library State AtMostOne = Once(tap_output);
    "$wrote_other"(Read Any -> Ground, Read Any -> Any) Library State AtMostOne
        = Once(wrote_other);
}

struct OpenSettings {
    content: Option<Content>,
    can_reposition: bool,
    eof_action: EofAction,
    aliases: Vec<Rc<str>>,
}

fn open_settings(m: &mut Machine, list: Cell) -> Result<OpenSettings> {
    const DOMAIN: &str = "stream_option";
    let mut chosen = OpenSettings {
        content: None,
        can_reposition: false,
        eof_action: EofAction::Error,
        aliases: Vec::new(),
    };
    for setting in OptionTerm::list(m, list, DOMAIN)? {
        match &*setting.name {
            "type" => {
                let types = [("text", Content::Text), ("binary", Content::Binary)];
                chosen.content = Some(setting.choice(m, DOMAIN, &types)?);
            }
            "reposition" => chosen.can_reposition = setting.boolean(m, DOMAIN)?,
            "eof_action" => chosen.eof_action = setting.choice(m, DOMAIN, &EofAction::NAMES)?,
            "alias" if let Some(alias) = atom_text(m, setting.value) => {
                if &*alias == "user" || m.host.state().streams.aliases.contains_key(&alias) {
                    return Err(m.permission_error("open", "source_sink", setting.whole));
                }
                chosen.aliases.push(alias);
            }
            _ => setting.choice(m, DOMAIN, &[])?,
        }
    }
    Ok(chosen)
}

fn open(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args[0].is_var() {
        return Err(m.instantiation_error());
    }
    let settings = open_settings(m, args.get(3).copied().unwrap_or(Cell::NIL))?;
    let mode = expect_text(m, args[1])?;
    if !args[2].is_var() {
        return Err(m.error("uninstantiation_error", &[], &[args[2]]));
    }
    let name = atom_text(m, args[0]).ok_or_else(|| m.domain_error("source_sink", args[0]))?;
    let mut access = OpenOptions::new();
    let (mode, access) = match &*mode {
        "read" => ("read", access.read(true)),
        "write" => ("write", access.write(true).create(true).truncate(true)),
        "append" => ("append", access.append(true).create(true)),
        _ => return Err(m.domain_error("io_mode", args[1])),
    };
    let opened = access.open(m.host.state().environment.path(&name));
    let (metadata, file) = match opened.and_then(|file| Ok((file.metadata()?, file))) {
        Ok((metadata, _)) if metadata.is_dir() => {
            return Err(m.permission_error("open", "source_sink", args[0]));
        }
        Ok(opened) => opened,
        Err(_) if m.host.state().flags.value("fileerrors") == "off" => return Ok(false),
        Err(error) => return Err(file_error(m, &error, "open", args[0])),
    };
    if settings.can_reposition && (mode == "append" || !metadata.is_file()) {
        let yes = m.atom("true").cell();
        let setting = m.term("reposition", &[yes]);
        return Err(m.permission_error("open", "source_sink", setting));
    }
    let device = match mode {
        "read" => Device::Input(Input::new(ByteSource::File(file), settings.eof_action)),
        _ => Device::Output(Output::new(ByteSink::File(file), false)),
    };
    let OpenSettings { content, can_reposition, aliases, .. } = settings;
    let id = m.host.state_mut().streams.add(Stream {
        device,
        mode,
        file_name: Some(name),
        content,
        can_reposition,
    });
    m.host.state_mut().streams.aliases.extend(aliases.into_iter().map(|alias| (alias, id)));
    unify_stream(m, args[2], id)
}

fn unify_stream(m: &mut Machine, term: Cell, id: StreamId) -> Result<bool> {
    let stream = stream_term(m, id);
    Ok(m.unify(term, stream))
}

fn close(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    const DOMAIN: &str = "close_option";
    if args[0].is_var() {
        return Err(m.instantiation_error());
    }
    let mut is_forced = false;
    for setting in OptionTerm::list(m, args.get(1).copied().unwrap_or(Cell::NIL), DOMAIN)? {
        match &*setting.name {
            "force" => is_forced = setting.boolean(m, DOMAIN)?,
            _ => return Err(m.domain_error(DOMAIN, setting.whole)),
        }
    }
    let id = streams::find(m, args[0], StreamId::OUTPUT)?;
    let flushed = m.host.state_mut().streams.get(id).flush();
    m.host.state_mut().streams.remove(id);
    match flushed {
        Err(error) if !is_forced => Err(io_error(m, &error)),
        _ => Ok(true),
    }
}

fn is_current(m: &mut Machine, term: Cell, current: StreamId) -> Result<bool> {
    if term.is_var() {
        return unify_stream(m, term, current);
    }
    let user = if current == StreamId::INPUT { current } else { StreamId::OUTPUT };
    let id = streams::find(m, term, user).map_err(|_| m.domain_error("stream", term))?;
    Ok(id == current)
}

fn set_input(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.host.state_mut().streams.current_input = streams::input(m, Some(args[0]), None)?;
    Ok(true)
}

fn set_output(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.host.state_mut().streams.current_output = streams::output(m, Some(args[0]), None)?;
    Ok(true)
}

fn flush_output(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = streams::output(m, args.first().copied(), None)?;
    m.host.state_mut().streams.get(id).flush().map(|()| true).map_err(|error| io_error(m, &error))
}

fn clearerr(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = streams::find(m, args[0], StreamId::INPUT)?;
    if let Device::Input(input) = &mut m.host.state_mut().streams.get(id).device {
        input.reset();
    }
    Ok(true)
}

fn open_memory(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = m
        .host
        .state_mut()
        .streams
        .add(Stream::new(Device::Output(Output::new(ByteSink::Memory, false))));
    unify_stream(m, args[0], id)
}

fn close_memory(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = streams::output(m, Some(args[0]), None)?;
    let bytes = std::mem::take(&mut m.host.state_mut().streams.output(id).buffer);
    m.host.state_mut().streams.remove(id);
    let codes = m.codes(&String::from_utf8_lossy(&bytes));
    Ok(m.unify(args[1], codes))
}

/// Starts to record what is written to the current output. The argument becomes a handle for
/// `'$wrote_other'/2`.
fn tap_output(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let id = m.host.state().streams.current_output;
    let start = m.host.state_mut().streams.output(id).start_recording();
    let handle = m.compound(Atom::MINUS, &[Cell::small(id.0), Cell::small(start as i64)]);
    Ok(m.unify(args[0], handle))
}

/// Stops the recording that `'$tap_output'/1` began, and succeeds if the recorded codes do not
/// unify with the given ones. It fails if the stream has been closed, since it then cannot tell.
fn wrote_other(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some([stream, start]) = args[0].as_compound(Atom::MINUS) else { return Ok(false) };
    let (id, start) = (StreamId(m.expect_integer(stream)?), m.expect_integer(start)?);
    let Some(Stream { device: Device::Output(output), .. }) =
        m.host.state_mut().streams.open.get_mut(&id)
    else {
        return Ok(false);
    };
    let written = output.stop_recording(start as usize);
    let codes = m.codes(&String::from_utf8_lossy(&written));
    Ok(!m.can_unify(codes, args[1]))
}
