//! The editor's messages, as JSON-RPC 2.0 defines them.

use lsp_server::ErrorCode;
use serde_json::Value;

#[derive(Debug)]
pub struct RequestError(pub ErrorCode, pub String);

#[derive(Debug)]
pub enum Message {
    /// A request. Its id is any string or number, or null, and goes back as it came.
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// A response, which is ignored, since the server asks nothing.
    Response,
    /// What is no message. It gets an error, under a null id unless it has a valid one.
    Malformed {
        id: Value,
        error: RequestError,
    },
}

impl Message {
    /// Reads a frame's body. Bytes that are not UTF-8 and halves of surrogate pairs are read as
    /// U+FFFD: editors send them for a buffer that holds them, and the edit must not be lost.
    pub fn parse(body: &[u8]) -> Message {
        let text = String::from_utf8_lossy(body);
        let parsed = serde_json::from_str(&text)
            .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
        parsed.map_or_else(|error| Message::unreadable(&error.to_string()), Message::from_json)
    }

    pub fn unreadable(reason: &str) -> Message {
        let error = RequestError(ErrorCode::ParseError, format!("cannot read a message: {reason}"));
        Message::Malformed { id: Value::Null, error }
    }

    fn from_json(json: Value) -> Message {
        let invalid = |id: Option<Value>, reason: &str| Message::Malformed {
            id: id.unwrap_or_default(),
            error: RequestError(ErrorCode::InvalidRequest, reason.to_owned()),
        };
        let Value::Object(mut fields) = json else {
            return invalid(None, "a message must be one object; this protocol has no batches");
        };
        let (id, method) = (fields.remove("id"), fields.remove("method"));
        if method.is_none() && (fields.contains_key("result") || fields.contains_key("error")) {
            return Message::Response;
        }
        if matches!(id, Some(Value::Bool(_) | Value::Array(_) | Value::Object(_))) {
            return invalid(None, "an id must be a string or a number");
        }
        if fields.get("jsonrpc").is_some_and(|version| version != "2.0") {
            return invalid(id, "`jsonrpc` must be \"2.0\"");
        }
        let params = fields.remove("params").unwrap_or_default();
        match (id, method) {
            (Some(id), Some(Value::String(method))) => Message::Request { id, method, params },
            (None, Some(Value::String(method))) => Message::Notification { method, params },
            (id, _) => invalid(id, "`method` must be a string"),
        }
    }

    /// The id of the request that this message cancels.
    pub fn cancelled_id(&self) -> Option<&Value> {
        match self {
            Message::Notification { method, params } if method == "$/cancelRequest" => {
                params.get("id")
            }
            _ => None,
        }
    }
}

/// Replaces each escape such as `\ud83d` that lacks its other half. JSON allows those, but no Rust
/// string can hold them.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE_LENGTH: usize = r"\u0000".len();
    let unit_at = |at: usize| {
        u16::from_str_radix(json.get(at..at + ESCAPE_LENGTH)?.strip_prefix(r"\u")?, 16).ok()
    };
    let (mut repaired, mut at) = (json.to_owned(), 0);
    while let Some(found) = json.as_bytes().iter().skip(at).position(|&byte| byte == b'\\') {
        at += found;
        at += match (unit_at(at), unit_at(at + ESCAPE_LENGTH)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 2 * ESCAPE_LENGTH,
            (Some(0xD800..0xE000), _) => {
                repaired.replace_range(at..at + ESCAPE_LENGTH, r"\ufffd");
                ESCAPE_LENGTH
            }
            // The escaped character may be a backslash.
            _ => 2,
        };
    }
    repaired
}

#[test]
fn only_lone_surrogates_are_replaced() {
    let repaired = without_lone_surrogates(r"\ud83d\ud83d\ude00 \\ud83d \ude00\é\");
    assert_eq!(repaired, r"\ufffd\ud83d\ude00 \\ud83d \ufffd\é\");
}
