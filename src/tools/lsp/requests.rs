//! What the server can be asked, and who answers.

use std::mem;

use lsp_server::ErrorCode;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::jobs::Continuation;
use super::message::RequestError;
use super::replica::Replica;
use super::{actions, assertions, completion, navigation, rename};
use crate::base::Name;

/// A request whose parameters have been read.
pub enum Query {
    InDocument {
        uri: String,
        handler: Handler,
    },
    /// The search of all projects for the predicates whose names hold this text.
    Symbols(String),
}

/// Answers a request about a file, with a replica in which it must analyse nothing.
type Handler = Box<dyn FnOnce(&mut Replica, Name) -> Answer>;

pub enum Answer {
    Ready(Value),
    /// What was asked cannot be done, for this reason.
    Refused(String),
    /// The answer needs this module's analysis, and so is left to a job.
    AfterAnalysis(Name, Continuation),
}

impl Answer {
    pub fn after_analysis<R: Serialize>(
        module: Name,
        finish: impl FnOnce(&mut Replica) -> R + Send + 'static,
    ) -> Answer {
        Answer::AfterAnalysis(module, Box::new(|replica| json!(finish(replica))))
    }
}

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 1, "save": true },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": {},
        "codeActionProvider": { "codeActionKinds": ["quickfix", "source.fixAll"] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

pub fn read_query(method: &str, params: Value) -> Result<Query, RequestError> {
    match method {
        "textDocument/hover" => in_document(params, assertions::hover),
        "textDocument/inlayHint" => with_analysis(params, assertions::inlay_hints),
        "textDocument/codeAction" => with_analysis(params, actions::code_actions),
        "textDocument/definition" => at_once(params, navigation::definition),
        "textDocument/references" => at_once(params, navigation::references),
        "textDocument/documentSymbol" => at_once(params, navigation::document_symbols),
        "textDocument/completion" => at_once(params, completion::visible_predicates),
        "textDocument/prepareRename" => in_document(params, rename::prepare),
        "textDocument/rename" => in_document(params, rename::rename),
        "workspace/symbol" => read(params["query"].clone()).map(Query::Symbols),
        _ => Err(RequestError(ErrorCode::MethodNotFound, format!("{method} is not supported"))),
    }
}

fn at_once<P: DeserializeOwned + 'static, R: Serialize + 'static>(
    params: Value,
    handle: fn(&mut Replica, Name, P) -> Option<R>,
) -> Result<Query, RequestError> {
    in_document(params, move |index, file, params| {
        Answer::Ready(json!(handle(index, file, params)))
    })
}

/// A request that needs the analysis of its file's module. `handle` is given the module, then the
/// file.
fn with_analysis<P: DeserializeOwned + Send + 'static, R: Serialize + 'static>(
    params: Value,
    handle: fn(&mut Replica, Name, Name, P) -> Option<R>,
) -> Result<Query, RequestError> {
    in_document(params, move |index, file, params| {
        let module = index.module_of(file);
        Answer::after_analysis(module, move |replica| handle(replica, module, file, params))
    })
}

fn in_document<P: DeserializeOwned + 'static>(
    mut params: Value,
    handle: impl FnOnce(&mut Replica, Name, P) -> Answer + 'static,
) -> Result<Query, RequestError> {
    // The protocol's types refuse URIs that editors do send, so they are given a placeholder.
    let uri = params.pointer_mut("/textDocument/uri").map(|uri| mem::replace(uri, "file:/".into()));
    let (params, uri) = (read(params)?, read(uri.unwrap_or_default())?);
    Ok(Query::InDocument { uri, handler: Box::new(move |index, file| handle(index, file, params)) })
}

fn read<T: DeserializeOwned>(value: Value) -> Result<T, RequestError> {
    serde_json::from_value(value)
        .map_err(|it| RequestError(ErrorCode::InvalidParams, it.to_string()))
}
