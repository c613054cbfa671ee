//! Buffered input, with any amount of look-ahead.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::StreamPosition;
use crate::base::syntax::{CharConversions, SentenceEnd, find_sentence_end};

const CHUNK_SIZE: usize = 16 * 1024;

pub enum ByteSource {
    File(File),
    Console(Box<dyn Read>),
}

/// What a read does once the end has been read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofAction {
    Error,
    Code,
    Reset,
}

impl EofAction {
    pub const NAMES: [(&str, EofAction); 3] =
        [("error", EofAction::Error), ("eof_code", EofAction::Code), ("reset", EofAction::Reset)];
}

pub struct Input {
    source: ByteSource,
    buffer: Vec<u8>,
    /// Where the unread part of the buffer starts.
    start: usize,
    /// Whether the source has reported its end. A terminal does so only once.
    is_drained: bool,
    pub is_past_end: bool,
    pub eof_action: EofAction,
    pub position: StreamPosition,
}

impl Input {
    pub fn file(&self) -> Option<&File> {
        if let ByteSource::File(file) = &self.source { Some(file) } else { None }
    }

    pub fn new(source: ByteSource, eof_action: EofAction) -> Input {
        Input {
            source,
            buffer: Vec::new(),
            start: 0,
            is_drained: false,
            is_past_end: false,
            eof_action,
            position: StreamPosition::default(),
        }
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Reads from the source into the buffer, and tells whether any bytes came.
    fn refill(&mut self) -> io::Result<bool> {
        if self.is_drained {
            return Ok(false);
        }
        self.buffer.drain(..std::mem::take(&mut self.start));
        let kept = self.buffer.len();
        self.buffer.resize(kept + kept.max(CHUNK_SIZE), 0);
        let source: &mut dyn Read = match &mut self.source {
            ByteSource::File(file) => file,
            ByteSource::Console(console) => console,
        };
        let outcome = loop {
            match source.read(&mut self.buffer[kept..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        self.buffer.truncate(kept + outcome.as_ref().map_or(0, |count| *count));
        self.is_drained = outcome? == 0;
        Ok(!self.is_drained)
    }

    /// Whether the end is known to come next, without waiting for anyone to type.
    pub fn is_known_to_end(&mut self) -> bool {
        match self.source {
            ByteSource::File(_) => matches!(self.peek_byte(), Ok(None)),
            ByteSource::Console(_) => self.is_drained && self.unread().is_empty(),
        }
    }

    pub fn reset(&mut self) {
        (self.is_drained, self.is_past_end) = (false, false);
    }

    pub fn peek_byte(&mut self) -> io::Result<Option<u8>> {
        if self.unread().is_empty() {
            self.refill()?;
        }
        Ok(self.unread().first().copied())
    }

    /// The next character, with its length in bytes.
    pub fn peek_char(&mut self) -> io::Result<Option<(char, usize)>> {
        let Some(first) = self.peek_byte()? else { return Ok(None) };
        while self.unread().len() < (first.leading_ones() as usize).min(4) && self.refill()? {}
        Ok(Some(first_char(self.unread())))
    }

    /// Consumes `count` bytes that were peeked at. With `None`, it moves past the end of the
    /// stream.
    pub fn take(&mut self, count: Option<usize>) {
        match count {
            Some(count) => self.consume(count),
            None => self.is_past_end = true,
        }
    }

    fn consume(&mut self, count: usize) {
        self.position.pass(&self.buffer[self.start..self.start + count]);
        self.start += count;
    }

    /// Consumes the text up to a full stop and the layout character after it, or else up to the
    /// end. The text is converted first, since that can make a full stop or take one away.
    pub fn take_sentence(&mut self, conversions: Option<&CharConversions>) -> io::Result<String> {
        let mut window = 256;
        let text = loop {
            let unread = self.unread();
            let mut text = decoded(&unread[..window.min(unread.len())]);
            if let Some(conversions) = conversions {
                text = conversions.apply(text);
            }
            if let SentenceEnd::At(end) = find_sentence_end(&text, 0)
                && end < text.len()
            {
                let layout = text[end..].chars().next().filter(|&c| c != '%');
                text.truncate(end + layout.map_or(0, char::len_utf8));
                break text;
            } else if window < unread.len() {
                window *= 2;
            } else if !self.refill()? {
                break text;
            }
        };
        let unread = self.unread();
        let width = |at: usize| if unread[at].is_ascii() { 1 } else { first_char(&unread[at..]).1 };
        let length = text.chars().fold(0, |length, _| length + width(length));
        self.consume(length);
        Ok(text)
    }

    pub fn seek(&mut self, position: StreamPosition) -> io::Result<()> {
        if let ByteSource::File(file) = &mut self.source {
            file.seek(SeekFrom::Start(position.bytes))?;
            (self.start, self.position) = (self.buffer.len(), position);
            self.reset();
        }
        Ok(())
    }
}

/// Decodes the first character, and gives its length in bytes. A byte that is not part of a UTF-8
/// sequence is taken as Latin-1.
fn first_char(bytes: &[u8]) -> (char, usize) {
    let length = bytes[0].leading_ones() as usize;
    let sequence = bytes.get(..length).and_then(|sequence| str::from_utf8(sequence).ok());
    sequence.and_then(|text| text.chars().next()).map_or((bytes[0].into(), 1), |c| (c, length))
}

fn decoded(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}
