//! The table of open streams. They hold bytes, and text is UTF-8.

mod input;
mod lookup;
mod output;
mod pipe;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::rc::Rc;

pub use input::{ByteSource, EofAction, Input};
pub use lookup::{
    find, flush_before_waiting, input, io_error, output, put_text, split_stream, stream_term,
};
pub use output::{ByteSink, Output};

/// The three standard streams.
pub struct Console {
    pub input: Box<dyn Read>,
    pub output: Box<dyn Write>,
    pub error: Box<dyn Write>,
    /// Whether someone watches the output, which is then written line by line.
    pub interactive: bool,
    /// Whether the streams are those of the process, which a child process can share.
    pub is_inherited: bool,
}

impl Default for Console {
    /// The standard streams of the process.
    fn default() -> Console {
        Console {
            input: Box::new(io::stdin()),
            output: Box::new(io::stdout()),
            error: Box::new(io::stderr()),
            interactive: io::stdout().is_terminal(),
            is_inherited: true,
        }
    }
}

/// Identifies a stream. The id of a closed stream is never used again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub i64);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERROR: StreamId = StreamId(2);

    /// The alias of a standard stream, which is also its term.
    pub fn standard_name(self) -> Option<&'static str> {
        ["user_input", "user_output", "user_error"].get(self.0 as usize).copied()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Binary,
}

pub struct Stream {
    pub device: Device,
    /// `read`, `write` or `append`.
    pub mode: &'static str,
    pub file_name: Option<Rc<str>>,
    /// Whether the stream is for text or for bytes. A stream that was opened without a type takes
    /// both, as on Ciao.
    pub content: Option<Content>,
    pub can_reposition: bool,
}

pub enum Device {
    Input(Input),
    Output(Output),
}

/// How much has passed through a stream. Lines and columns count from 0.
#[derive(Clone, Copy, Default)]
pub struct StreamPosition {
    pub bytes: u64,
    pub characters: u64,
    pub line: u64,
    pub column: u64,
}

impl StreamPosition {
    fn pass(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        for &byte in bytes {
            let starts_character = u64::from(byte & 0xc0 != 0x80);
            self.characters += starts_character;
            self.column = if byte == b'\n' { 0 } else { self.column + starts_character };
            self.line += u64::from(byte == b'\n');
        }
    }
}

impl Stream {
    pub fn new(device: Device) -> Stream {
        let mode = if matches!(device, Device::Input(_)) { "read" } else { "append" };
        Stream { device, mode, file_name: None, content: None, can_reposition: false }
    }

    pub fn position(&self) -> StreamPosition {
        match &self.device {
            Device::Input(input) => input.position,
            Device::Output(output) => output.position,
        }
    }

    pub fn file(&self) -> Option<&File> {
        match &self.device {
            Device::Input(input) => input.file(),
            Device::Output(output) => output.file(),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.device {
            Device::Input(_) => Ok(()),
            Device::Output(output) => output.flush(),
        }
    }
}

pub struct Streams {
    pub open: BTreeMap<StreamId, Stream>,
    pub aliases: BTreeMap<Rc<str>, StreamId>,
    pub current_input: StreamId,
    pub current_output: StreamId,
    pub is_console_inherited: bool,
    opened: i64,
}

impl Streams {
    pub fn new(console: Console) -> Streams {
        let mut streams = Streams {
            open: BTreeMap::new(),
            aliases: BTreeMap::new(),
            current_input: StreamId::INPUT,
            current_output: StreamId::OUTPUT,
            is_console_inherited: console.is_inherited,
            opened: 0,
        };
        for device in [
            Device::Input(Input::new(ByteSource::Console(console.input), EofAction::Reset)),
            Device::Output(Output::new(ByteSink::Console(console.output), console.interactive)),
            Device::Output(Output::new(ByteSink::Console(console.error), true)),
        ] {
            let id = streams.add(Stream::new(device));
            streams.aliases.extend(id.standard_name().map(|name| (name.into(), id)));
        }
        streams
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(id, stream);
        id
    }

    /// Removes a stream and its aliases. A standard stream stays open, and gives `None`.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        if id.standard_name().is_some() {
            return None;
        }
        self.aliases.retain(|_, named| *named != id);
        if self.current_input == id {
            self.current_input = StreamId::INPUT;
        }
        if self.current_output == id {
            self.current_output = StreamId::OUTPUT;
        }
        self.open.remove(&id)
    }

    pub fn get(&mut self, id: StreamId) -> &mut Stream {
        self.open.get_mut(&id).expect("the stream was just looked up")
    }

    pub fn input(&mut self, id: StreamId) -> &mut Input {
        match &mut self.get(id).device {
            Device::Input(input) => input,
            Device::Output(_) => unreachable!("the stream was looked up for input"),
        }
    }

    pub fn output(&mut self, id: StreamId) -> &mut Output {
        match &mut self.get(id).device {
            Device::Output(output) => output,
            Device::Input(_) => unreachable!("the stream was looked up for output"),
        }
    }

    /// Writes to a stream. Standard output is flushed before each write to standard error, so that
    /// the two stay in order on a shared terminal.
    pub fn write(&mut self, id: StreamId, bytes: &[u8]) -> io::Result<()> {
        if id == StreamId::ERROR {
            self.get(StreamId::OUTPUT).flush()?;
            self.output(id).write(bytes)?;
            return self.get(id).flush();
        }
        self.output(id).write(bytes)
    }

    pub fn start_line(&mut self) {
        let output = self.output(StreamId::OUTPUT);
        if output.position.column > 0 {
            _ = output.write(b"\n").and_then(|()| output.flush());
        }
    }

    /// Applies `flush` to each output stream. The error says which output was lost.
    pub fn flush_all(&mut self, flush: fn(&mut Output) -> io::Result<()>) -> Result<(), String> {
        let mut outcome = Ok(());
        for (id, stream) in &mut self.open {
            if let Device::Output(output) = &mut stream.device
                && let Err(error) = flush(output)
                && error.kind() != io::ErrorKind::BrokenPipe
            {
                let name = stream.file_name.as_deref().or(id.standard_name()).unwrap_or("a pipe");
                outcome = outcome.and(Err(format!("cannot write to {name}: {error}")));
            }
        }
        outcome
    }
}
