//! What a test writes to a standard stream.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// Output beyond this many bytes is dropped, since a test that loops may write without end.
const CAPACITY: usize = 4 << 20;

/// A writer that keeps its text in memory. Its clones share the text.
#[derive(Clone, Default)]
pub struct Transcript(Rc<RefCell<Vec<u8>>>);

impl Transcript {
    pub fn end(&self) -> usize {
        self.0.borrow().len()
    }

    /// The text written since [`Transcript::end`] returned `start`.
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
