//! The base protocol: messages in frames that a `Content-Length` header starts.
//!
//! No input ends the reader. JSON cannot hold a header line, so after a wrong or missing length the
//! next `Content-Length` is sure to start a message, wherever it stands.

use std::cell::RefCell;
use std::io::{self, BufRead, Read, Write};
use std::mem;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::message::{Message, RequestError};

const LENGTH_HEADER: &[u8] = b"content-length:";
/// How much of a header line is read at once. Of a longer line, only the end is looked at.
const MAX_HEADER_BYTES: u64 = 4096;

pub struct MessageReader<R> {
    input: R,
    /// The start of the next header line, if it was read as part of the last message.
    carried: Vec<u8>,
}

impl<R: BufRead> MessageReader<R> {
    pub fn new(input: R) -> MessageReader<R> {
        MessageReader { input, carried: Vec::new() }
    }

    /// The next message, or `None` at the end of the input.
    pub fn read(&mut self) -> io::Result<Option<Message>> {
        let mut length = None;
        let mut has_headers = false;
        while let Some(line) = self.header_line()? {
            let problem = match (length_header(&line), length) {
                (Some((0, given)), None) => {
                    length = Some(given);
                    continue;
                }
                (Some((start, _)), _) => {
                    self.carried = line[start..].to_vec();
                    "text stands outside any message; is a Content-Length wrong?"
                }
                (None, _) if is_header(&line) => {
                    has_headers = true;
                    continue;
                }
                (None, _) if !line.trim_ascii().is_empty() => "a line is not a header",
                (None, Some(length)) => return self.body(length),
                (None, None) if has_headers => "a message has no valid Content-Length",
                (None, None) => continue,
            };
            return Ok(Some(Message::unreadable(problem)));
        }
        Ok(None)
    }

    fn header_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = mem::take(&mut self.carried);
        while !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(MAX_HEADER_BYTES as usize));
            if (&mut self.input).take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
                return Ok(None);
            }
        }
        Ok(Some(line))
    }

    /// Reads a body of `length` bytes, or up to the next message if the length is too great. Memory
    /// is taken only for the bytes that come.
    fn body(&mut self, length: u64) -> io::Result<Option<Message>> {
        let (mut body, mut input) = (Vec::new(), (&mut self.input).take(length));
        while input.limit() > 0 {
            let line = body.len();
            if input.read_until(b'\n', &mut body)? == 0 {
                return Ok(None);
            }
            if let Some((start, _)) = length_header(&body[line..]) {
                self.carried = body.split_off(line + start);
                return Ok(Some(Message::parse(&body)));
            }
        }
        self.carried = body.split_off(unfinished_length_header(&body).unwrap_or(body.len()));
        Ok(Some(Message::parse(&body)))
    }
}

/// The `Content-Length` header that ends a line: where it starts, and its value.
fn length_header(line: &[u8]) -> Option<(usize, u64)> {
    let line = line.strip_suffix(b"\n")?.trim_ascii_end();
    let (name, digits) = line.split_at(line.iter().rposition(|it| !it.is_ascii_digit())? + 1);
    let name = name.trim_ascii_end();
    let start = name.len().checked_sub(LENGTH_HEADER.len())?;
    let value = || String::from_utf8_lossy(digits).parse().unwrap_or(u64::MAX);
    (name[start..].eq_ignore_ascii_case(LENGTH_HEADER) && !digits.is_empty())
        .then(|| (start, value()))
}

/// Where the first bytes of a `Content-Length` header start, if they end `body`.
fn unfinished_length_header(body: &[u8]) -> Option<usize> {
    let start = body.iter().rposition(|it| it.eq_ignore_ascii_case(&LENGTH_HEADER[0]))?;
    let (name, value) = body[start..].split_at(LENGTH_HEADER.len().min(body.len() - start));
    let is_value = value.iter().all(|it| matches!(it, b' ' | b'\r' | b'0'..=b'9'));
    (name.eq_ignore_ascii_case(&LENGTH_HEADER[..name.len()]) && is_value).then_some(start)
}

fn is_header(line: &[u8]) -> bool {
    let name_end = line.iter().position(|&it| !it.is_ascii_alphanumeric() && it != b'-');
    name_end.is_some_and(|end| end > 0 && line[end] == b':')
}

/// The editor, as the receiver of the server's messages.
pub struct Client(RefCell<Box<dyn Write>>);

impl Client {
    pub fn new(output: impl Write + 'static) -> Client {
        Client(RefCell::new(Box::new(output)))
    }

    pub fn respond(&self, id: &Value, result: Result<Value, RequestError>) {
        self.send(match result {
            Ok(result) => json!({ "id": id, "result": result }),
            Err(RequestError(code, message)) => {
                json!({ "id": id, "error": { "code": code as i32, "message": message } })
            }
        });
    }

    pub fn refuse(&self, id: &Value, code: ErrorCode, message: &str) {
        self.respond(id, Err(RequestError(code, message.to_owned())));
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn show_error(&self, message: impl std::fmt::Display) {
        let message = format!("ciaobuild: {message}");
        let params = json!({ "type": lsp_types::MessageType::ERROR, "message": message });
        self.notify("window/showMessage", params);
    }

    /// Writes a message. A failure is ignored: a client that has gone away also closes the input,
    /// which ends the server.
    fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let (body, mut output) = (message.to_string(), self.0.borrow_mut());
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let _ = output.write_all(frame.as_bytes()).and_then(|()| output.flush());
    }
}
