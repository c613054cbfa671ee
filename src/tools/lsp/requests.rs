//! What the server can be asked, and who answers.

use lsp_server::ErrorCode;
use lsp_types::Uri;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::project::OpenProject;
use super::server::Server;
use super::{assertions, completion, navigation};
use crate::base::Name;

pub struct RequestError(pub ErrorCode, pub String);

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
        "completionProvider": {},
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

pub fn answer(server: &mut Server, method: &str, params: Value) -> Result<Value, RequestError> {
    match method {
        "textDocument/hover" => in_document(server, params, assertions::hover),
        "textDocument/inlayHint" => in_document(server, params, assertions::inlay_hints),
        "textDocument/codeAction" => in_document(server, params, assertions::quick_fixes),
        "textDocument/definition" => in_document(server, params, navigation::definition),
        "textDocument/references" => in_document(server, params, navigation::references),
        "textDocument/documentSymbol" => in_document(server, params, navigation::document_symbols),
        "textDocument/completion" => in_document(server, params, completion::visible_predicates),
        "workspace/symbol" => {
            let query: String = read(params["query"].clone())?;
            let projects = server.projects.values_mut();
            Ok(json!(Vec::from_iter(projects.flat_map(|it| navigation::symbols(it, &query)))))
        }
        _ => Err(RequestError(ErrorCode::MethodNotFound, format!("{method} is not supported"))),
    }
}

fn in_document<P: DeserializeOwned, R: Serialize>(
    server: &mut Server,
    params: Value,
    handle: fn(&mut OpenProject, Name, P) -> Option<R>,
) -> Result<Value, RequestError> {
    let uri: Uri = read(params["textDocument"]["uri"].clone())?;
    let params = read(params)?;
    Ok(json!(server.locate(&uri).and_then(|(project, path)| handle(project, path, params))))
}

fn read<T: DeserializeOwned>(value: Value) -> Result<T, RequestError> {
    serde_json::from_value(value)
        .map_err(|it| RequestError(ErrorCode::InvalidParams, it.to_string()))
}
