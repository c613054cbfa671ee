//! Child processes, and pipes.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use super::file_error;
use crate::runtime::builtins::builtins;
use crate::runtime::builtins::standard::streams::{
    self, ByteSink, ByteSource, Device, EofAction, Input, Output, Stream, StreamId, io_error,
    stream_term,
};
use crate::runtime::builtins::standard::text::{expect_text, unify_integer};
use crate::runtime::engine::{Atom, Cell, Machine, Result};

builtins! { pub static ROWS;
    "$spawn"(Read List -> List, Read Atom -> Atom, Read List -> List, Read List -> List,
        Read Atom -> Atom, Bind Any -> Natural) Library State AtMostOne = Once(spawn);
    "$has_ended"(Read Integer -> Integer, Bind Any -> Nonvar) Library State AtMostOne
        = Once(has_ended);
    "kill"(Read Integer -> Integer, Read Integer -> Integer) Library State One = Once(kill);
    "pipe"(Bind Any -> Ground, Bind Any -> Ground) Library State AtMostOne = Once(pipe);
}

/// A child process that has not been waited for.
pub struct ChildProcess {
    child: Child,
    /// For each stream that has no file descriptor to share, the temporary file that collects the
    /// child's output until it ends.
    relays: Vec<(StreamId, File)>,
}

/// Raises a permission error if the program is denied files, since it may then not start or signal
/// a process either.
fn check_permitted(m: &mut Machine, culprit: Cell) -> Result<()> {
    let Some(has_tried) = &m.host.state().environment.denial else { return Ok(()) };
    has_tried.set(true);
    Err(m.permission_error("access", "process", culprit))
}

/// `'$spawn'([Program|Arguments], Directory, Changes, [Input, Output, Error], NewSession, Pid)`.
/// A change to the environment is `Name=Value`, or a name to remove.
fn spawn(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let words = m.expect_list(args[0])?;
    let (Some(&program), &[input, output, error]) = (words.first(), &m.expect_list(args[3])?[..])
    else {
        return Ok(false);
    };
    check_permitted(m, program)?;
    let (name, directory) = (expect_text(m, program)?, expect_text(m, args[1])?);
    let directory = m.host.state().environment.path(&directory);
    if !directory.is_dir() {
        return Err(m.existence_error("source_sink", args[1]));
    }
    let mut command = match name.contains('/') {
        true => Command::new(
            std::path::absolute(m.host.state().environment.path(&name))
                .map_err(|it| io_error(m, &it))?,
        ),
        false => Command::new(&*name),
    };
    command
        .current_dir(directory)
        .env_clear()
        .envs(m.host.state_mut().environment.variables().iter());
    for &word in &words[1..] {
        command.arg(&*expect_text(m, word)?);
    }
    for change in m.expect_list(args[2])? {
        match change.as_compound(Atom::EQUAL) {
            Some([name, value]) => command.env(&*expect_text(m, name)?, &*expect_text(m, value)?),
            None => command.env_remove(&*expect_text(m, change)?),
        };
    }
    if args[4] == Atom::TRUE.cell() {
        // SAFETY: the closure runs between a fork and an exec, where it must not lock or allocate.
        // `setsid` is a bare system call, and does neither.
        unsafe { command.pre_exec(|| Ok(_ = rustix::process::setsid())) };
    }
    let ids = [
        streams::input(m, Some(input), None)?,
        streams::output(m, Some(output), None)?,
        streams::output(m, Some(error), None)?,
    ];
    streams::flush_before_waiting(m)?;
    let mut relays = Vec::new();
    let [input, output, error] =
        ids.map(|id| descriptor(m, id, &mut relays).map_err(|it| io_error(m, &it)));
    let child = command.stdin(input?).stdout(output?).stderr(error?).spawn();
    let child = child.map_err(|error| file_error(m, &error, "execute", program))?;
    let pid = child.id().into();
    m.host.state_mut().environment.children.insert(pid, ChildProcess { child, relays });
    Ok(unify_integer(m, args[5], pid))
}

/// What a child gets as a standard stream in place of the stream `id`.
fn descriptor(
    m: &mut Machine,
    id: StreamId,
    relays: &mut Vec<(StreamId, File)>,
) -> io::Result<Stdio> {
    let is_inherited = m.host.state().streams.is_console_inherited;
    let stream = m.host.state_mut().streams.get(id);
    Ok(match (stream.file(), id) {
        (Some(file), _) => file.try_clone()?.into(),
        (None, StreamId::INPUT) if is_inherited => Stdio::inherit(),
        (None, StreamId::OUTPUT) if is_inherited => {
            io::stdout().as_fd().try_clone_to_owned()?.into()
        }
        (None, StreamId::ERROR) if is_inherited => {
            io::stderr().as_fd().try_clone_to_owned()?.into()
        }
        (None, StreamId::INPUT) => Stdio::null(),
        (None, _) => {
            let relay = tempfile::tempfile()?;
            relays.push((id, relay.try_clone()?));
            relay.into()
        }
    })
}

/// `'$has_ended'(Pid, Code)` fails while the child runs. A signal gives a negative code, and a
/// process that is no child gives `unknown`.
fn has_ended(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let pid = m.expect_integer(args[0])?;
    let Some(running) = m.host.state_mut().environment.children.get_mut(&pid) else {
        let unknown = m.atom("unknown").cell();
        return Ok(m.unify(args[1], unknown));
    };
    let Some(status) = running.child.try_wait().map_err(|error| io_error(m, &error))? else {
        return Ok(false);
    };
    let ended = m.host.state_mut().environment.children.remove(&pid);
    for (id, relay) in ended.into_iter().flat_map(|it| it.relays) {
        forward_output(m, id, relay).map_err(|error| io_error(m, &error))?;
    }
    let code = status.code().or(status.signal().map(|signal| -signal)).unwrap_or_default();
    Ok(unify_integer(m, args[1], code.into()))
}

/// Writes what a child left in a temporary file to the stream that it was meant for, if that is
/// still open.
fn forward_output(m: &mut Machine, id: StreamId, mut relay: File) -> io::Result<()> {
    let mut bytes = Vec::new();
    relay.rewind()?;
    relay.read_to_end(&mut bytes)?;
    if m.host.state_mut().streams.open.contains_key(&id) {
        m.host.state_mut().streams.write(id, &bytes)
    } else {
        Ok(())
    }
}

fn kill(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    check_permitted(m, args[0])?;
    let [pid, signal] = [args[0], args[1]].map(|arg| {
        let value = m.expect_integer(arg)?;
        i32::try_from(value).map_err(|_| m.representation_error("max_integer"))
    });
    // A program may send any signal by its number, and `rustix::process::Signal` has no safe way to
    // name a real-time one.
    // SAFETY: `kill` takes two integers, and reads and writes none of our memory.
    match unsafe { libc::kill(pid?, signal?) } {
        0 => Ok(true),
        _ => Err(io_error(m, &io::Error::last_os_error())),
    }
}

fn pipe(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    // A pipe is denied too, because nothing could interrupt a read from it.
    check_permitted(m, args[0])?;
    let (reader, writer) = io::pipe().map_err(|error| io_error(m, &error))?;
    let [reader, writer] = [OwnedFd::from(reader), writer.into()].map(File::from);
    let ends = [
        Device::Input(Input::new(ByteSource::File(reader), EofAction::Code)),
        Device::Output(Output::new(ByteSink::File(writer), false)),
    ];
    Ok(args.iter().zip(ends).all(|(&arg, device)| {
        let id = m.host.state_mut().streams.add(Stream::new(device));
        let stream = stream_term(m, id);
        m.unify(arg, stream)
    }))
}
