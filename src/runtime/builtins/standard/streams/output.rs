//! Buffered output.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::{StreamPosition, pipe};

const BUFFER_SIZE: usize = 16 * 1024;

pub enum ByteSink {
    File(File),
    Console(Box<dyn Write>),
    /// No destination: everything stays in the buffer.
    Memory,
}

pub struct Output {
    sink: ByteSink,
    is_pipe: bool,
    by_line: bool,
    /// How many bytes may wait in the buffer. None may once a pipe has closed, so that each later
    /// write raises its own error, and closing raises none.
    capacity: usize,
    /// The error of [`Output::flush_ahead`], which the next write or flush reports.
    unreported: Option<io::Error>,
    pub buffer: Vec<u8>,
    pub position: StreamPosition,
    /// How many recordings are in progress. Run-time checks of a goal's output start them.
    recordings: usize,
    /// All that was written since the oldest recording in progress began.
    recorded: Vec<u8>,
}

impl Output {
    pub fn new(sink: ByteSink, by_line: bool) -> Output {
        let (buffer, position) = (Vec::new(), StreamPosition::default());
        let is_pipe = matches!(&sink, ByteSink::File(file) if pipe::is_pipe(file));
        Output {
            sink,
            is_pipe,
            by_line,
            capacity: BUFFER_SIZE,
            unreported: None,
            buffer,
            position,
            recordings: 0,
            recorded: Vec::new(),
        }
    }

    pub fn file(&self) -> Option<&File> {
        if let ByteSink::File(file) = &self.sink { Some(file) } else { None }
    }

    /// Starts to record what is written. Returns the offset to pass to [`Output::stop_recording`].
    pub fn start_recording(&mut self) -> usize {
        self.recordings += 1;
        self.recorded.len()
    }

    /// Stops a recording, and returns what was written since it began at `start`.
    pub fn stop_recording(&mut self, start: usize) -> Vec<u8> {
        let written = self.recorded.get(start..).unwrap_or_default().to_vec();
        self.recordings = self.recordings.saturating_sub(1);
        if self.recordings == 0 {
            self.recorded = Vec::new();
        }
        written
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        self.position.pass(bytes);
        if self.recordings > 0 {
            self.recorded.extend_from_slice(bytes);
        }
        let is_due = self.buffer.len() >= self.capacity || self.by_line && bytes.contains(&b'\n');
        if is_due { self.flush() } else { Ok(()) }
    }

    /// Writes the buffer out. What cannot be written is dropped, so that each loss is reported
    /// once.
    pub fn flush(&mut self) -> io::Result<()> {
        let outcome = match &mut self.sink {
            _ if let Some(error) = self.unreported.take() => Err(error),
            _ if self.buffer.is_empty() => return Ok(()),
            ByteSink::Memory => return Ok(()),
            // The kind `BrokenPipe` is kept for the standard streams, where it ends the program.
            ByteSink::File(file) if self.is_pipe => pipe::write_all(file, &self.buffer)
                .map_err(io::Error::other)
                .inspect_err(|_| self.capacity = 0),
            ByteSink::File(file) => file.write_all(&self.buffer),
            ByteSink::Console(console) => {
                console.write_all(&self.buffer).and_then(|()| console.flush())
            }
        };
        self.buffer.clear();
        outcome
    }

    /// Flushes on behalf of a goal that is about something else, such as starting a child. A closed
    /// pipe is no error of that goal, so it is reported at the stream's next use.
    pub fn flush_ahead(&mut self) -> io::Result<()> {
        let outcome = self.flush();
        if !self.is_pipe {
            return outcome;
        }
        self.unreported = outcome.err();
        Ok(())
    }

    pub fn seek(&mut self, position: StreamPosition) -> io::Result<()> {
        self.flush()?;
        if let ByteSink::File(file) = &mut self.sink {
            file.seek(SeekFrom::Start(position.bytes))?;
            self.position = position;
        }
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = self.flush();
    }
}
