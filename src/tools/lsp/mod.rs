//! `ciaobuild lsp`: the language server, on the same queries as every other command.
//!
//! One thread handles messages in their order. When none is waiting it brings diagnostics up to
//! date, those of the edited files first, and a new message interrupts that work.

mod assertions;
mod completion;
mod diagnostics;
mod navigation;
mod occurrences;
mod positions;
mod project;
mod requests;
mod server;
mod uris;

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use lsp_server::{Message, RequestId};

use self::server::Server;
use crate::driver::pipeline::Interrupt;
use crate::driver::project::Request;

/// Whether the client asked for a shutdown before it left.
pub enum ServerExit {
    Orderly,
    Abrupt,
}

enum Event {
    Message(Message),
    DiskChanged,
    /// The end of the input, or why it cannot be read.
    Closed(Option<io::Error>),
}

/// Serves an editor until it leaves. `template` holds the flags for every project that the editor
/// opens.
pub fn serve(template: Request) -> Result<ServerExit, String> {
    let (sender, events) = mpsc::channel();
    let interrupt = Interrupt::default();
    let mut server = Server::new(template, interrupt.clone(), sender.clone());
    let raised_by_reader = interrupt.clone();
    thread::spawn(move || read_messages(&sender, &raised_by_reader));

    let mut queue = VecDeque::new();
    loop {
        interrupt.clear();
        match next_event(&mut queue, &events, server.has_work()) {
            None => server.work(),
            Some(Event::DiskChanged) => server.poll_disk(),
            Some(Event::Message(Message::Request(request))) => {
                let is_cancelled = queue.iter().any(|event| cancels(event, &request.id));
                server.answer(request, is_cancelled);
            }
            Some(Event::Message(Message::Notification(notification))) => {
                if notification.method == "exit" {
                    return Ok(server.exit_kind());
                }
                server.handle_notification(notification);
            }
            Some(Event::Message(Message::Response(_))) => {}
            Some(Event::Closed(None)) => return Ok(server.exit_kind()),
            Some(Event::Closed(Some(error))) => {
                return Err(format!("cannot read the editor's message: {error}"));
            }
        }
    }
}

/// The next event. If none has come, this waits for one unless the server is `busy`.
fn next_event(queue: &mut VecDeque<Event>, events: &Receiver<Event>, busy: bool) -> Option<Event> {
    queue.extend(events.try_iter());
    queue.pop_front().or_else(|| if busy { None } else { events.recv().ok() })
}

fn cancels(event: &Event, id: &RequestId) -> bool {
    let Event::Message(Message::Notification(notification)) = event else { return false };
    notification.method == "$/cancelRequest"
        && serde_json::to_value(id).is_ok_and(|id| notification.params["id"] == id)
}

fn read_messages(sender: &Sender<Event>, interrupt: &Interrupt) {
    let mut input = io::stdin().lock();
    loop {
        let event = match Message::read(&mut input) {
            Ok(Some(message)) => Event::Message(message),
            ended => Event::Closed(ended.err()),
        };
        let is_last = matches!(event, Event::Closed(_));
        let is_received = sender.send(event).is_ok();
        interrupt.raise();
        if is_last || !is_received {
            return;
        }
    }
}

/// Writes a message to the editor. A failure is ignored: a client that has gone away also closes
/// the input, which ends the server.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(lsp_server::Notification::new(N::METHOD.to_owned(), params));
}
