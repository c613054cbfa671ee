//! What a test writes to a standard stream.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// A test that loops may write without end. What comes after so many bytes is dropped.
const CAPACITY: usize = 4 << 20;

/// Its clones share the text.
#[derive(Clone, Default)]
pub struct Transcript(Rc<RefCell<Vec<u8>>>);

impl Transcript {
    pub fn end(&self) -> usize {
        self.0.borrow().len()
    }

    /// From an earlier [`Transcript::end`] on.
    pub fn since(&self, start: usize) -> String {
        String::from_utf8_lossy(&self.0.borrow()[start..]).into_owned()
    }
}

impl Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = CAPACITY - self.end();
        self.0.borrow_mut().extend(&bytes[..bytes.len().min(room)]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
