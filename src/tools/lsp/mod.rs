//! `ciaobuild lsp`: the language server, on the same queries as every other command.
//!
//! One thread handles messages in their order, and answers the requests that need no analysis.
//! Diagnostics and the other requests are jobs on other threads. The first thread never waits for
//! a job, so a slow module holds up only what depends on it.

mod actions;
mod assertions;
mod comments;
mod completion;
mod declarations;
mod diagnostics;
mod documents;
mod editor;
mod jobs;
mod message;
mod navigation;
mod occurrences;
mod positions;
mod project;
mod publisher;
mod rename;
mod replica;
mod requests;
mod server;
#[cfg(test)]
mod tests;
mod transport;
mod uris;

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use self::jobs::FinishedJob;
use self::message::Message;
use self::replica::WorkspaceTemplate;
use self::server::Server;
use self::transport::{Client, MessageReader};
use crate::driver::project::Request;

/// How long the requests that came before a shutdown may still take. Then they are cancelled.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(5);

/// Whether the client asked for a shutdown before it left.
pub enum ServerExit {
    Orderly,
    Abrupt,
}

enum Event {
    Message(Message),
    DiskChanged,
    JobFinished(Box<FinishedJob>),
    /// The end of the input, or why it cannot be read.
    Closed(Option<io::Error>),
}

/// Serves an editor until it leaves. `request` holds the flags for every project that the editor
/// opens.
pub fn serve(request: Request) -> Result<ServerExit, String> {
    let template = WorkspaceTemplate { request, on_stage: None };
    serve_on(BufReader::new(io::stdin()), Client::new(io::stdout()), template)
}

fn serve_on(
    input: impl BufRead + Send + 'static,
    client: Client,
    template: WorkspaceTemplate,
) -> Result<ServerExit, String> {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(template, client, sender.clone());
    thread::spawn(move || read_messages(input, &sender));

    let mut queue = VecDeque::new();
    loop {
        queue.extend(events.try_iter());
        let Some(event) = queue.pop_front() else {
            // Jobs start only now, so that a run of edits is checked once.
            server.start_jobs();
            match events.recv_timeout(server.retry_interval()) {
                Ok(event) => queue.push_back(event),
                Err(_) => server.retry_projects(),
            }
            continue;
        };
        if ends_service(&event) {
            finish_requests(&mut server, &mut queue, &events);
        }
        match event {
            Event::DiskChanged => server.poll_disk(),
            Event::JobFinished(job) => server.finish_job(*job),
            Event::Message(Message::Notification { method, .. }) if method == "exit" => {
                return Ok(server.exit_kind());
            }
            Event::Message(message) => server.handle(message, |id| {
                queue
                    .iter()
                    .any(|it| matches!(it, Event::Message(it) if it.cancelled_id() == Some(id)))
            }),
            Event::Closed(None) => return Ok(server.exit_kind()),
            Event::Closed(Some(error)) => {
                return Err(format!("cannot read the editor's message: {error}"));
            }
        }
    }
}

fn ends_service(event: &Event) -> bool {
    match event {
        Event::Message(Message::Request { method, .. }) => method == "shutdown",
        Event::Message(Message::Notification { method, .. }) => method == "exit",
        other => matches!(other, Event::Closed(_)),
    }
}

/// Gives every open request a response. Other events are left in the queue.
fn finish_requests(server: &mut Server, queue: &mut VecDeque<Event>, events: &Receiver<Event>) {
    let deadline = Instant::now() + SHUTDOWN_GRACE;
    let mut earlier = std::mem::take(queue).into_iter();
    while server.has_open_requests() {
        server.start_jobs();
        let wait = || events.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok();
        match earlier.next().or_else(wait) {
            Some(Event::JobFinished(job)) => server.finish_job(*job),
            Some(other) => queue.push_back(other),
            None => server.cancel_requests(),
        }
    }
    queue.extend(earlier);
}

fn read_messages(input: impl BufRead, sender: &Sender<Event>) {
    let mut reader = MessageReader::new(input);
    let error = loop {
        match reader.read() {
            Ok(Some(message)) => drop(sender.send(Event::Message(message))),
            ended => break ended.err(),
        }
    };
    let _ = sender.send(Event::Closed(error));
}
