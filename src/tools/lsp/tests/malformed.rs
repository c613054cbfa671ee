//! Messages that break the protocol. Each gets the error that JSON-RPC names, and the server goes on.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{BAD, Connection, DOCUMENT_REQUESTS, GOOD, frame};

const PARSE_ERROR: Option<i64> = Some(-32700);
const INVALID_REQUEST: Option<i64> = Some(-32600);
const METHOD_NOT_FOUND: Option<i64> = Some(-32601);
const INVALID_PARAMS: Option<i64> = Some(-32602);
const INTERNAL_ERROR: Option<i64> = Some(-32603);

const UNKNOWN: &str = r#"{"jsonrpc":"2.0","id":7,"method":"unknown"}"#;

#[test]
fn each_bad_body_gets_its_error() {
    let mut editor = Connection::initialized(&[], None);
    let deep = "[".repeat(100_000);
    for (body, expected) in [
        (r#"{"jsonrpc":"#, Some((Value::Null, PARSE_ERROR))),
        ("", Some((Value::Null, PARSE_ERROR))),
        (&deep, Some((Value::Null, PARSE_ERROR))),
        ("[]", Some((Value::Null, INVALID_REQUEST))),
        (&format!("[{UNKNOWN}]"), Some((Value::Null, INVALID_REQUEST))),
        ("1", Some((Value::Null, INVALID_REQUEST))),
        (r#"{"id":{},"method":"x"}"#, Some((Value::Null, INVALID_REQUEST))),
        (r#"{"id":1,"method":2}"#, Some((json!(1), INVALID_REQUEST))),
        (r#"{"jsonrpc":"1.0","id":1,"method":"x"}"#, Some((json!(1), INVALID_REQUEST))),
        (r#"{"id":1,"method":"initialize"}"#, Some((json!(1), INVALID_REQUEST))),
        (r#"{"id":null,"method":"x"}"#, Some((Value::Null, METHOD_NOT_FOUND))),
        (r#"{"id":1.5,"method":"x"}"#, Some((json!(1.5), METHOD_NOT_FOUND))),
        (r#"{"id":9000000000,"method":"x"}"#, Some((json!(9_000_000_000_u64), METHOD_NOT_FOUND))),
        (r#"{"id":"","method":"workspace/symbol","params":3}"#, Some((json!(""), INVALID_PARAMS))),
        (r#"{"id":1,"method":"textDocument/hover"}"#, Some((json!(1), INVALID_PARAMS))),
        (r#"{"id":null,"error":{"code":-32700,"message":"x"}}"#, None),
        (r#"{"method":"textDocument/didOpen","params":[]}"#, None),
        (r#"{"method":"$/cancelRequest"}"#, None),
    ] {
        editor.write(&frame(body.as_bytes()));
        assert_eq!(editor.take_responses(), Vec::from_iter(expected), "{body:.80}");
    }
}

#[test]
fn the_message_after_a_bad_frame_is_read() {
    let mut editor = Connection::initialized(&[], None);
    let (answered, unread) = ((json!(7), METHOD_NOT_FOUND), (Value::Null, PARSE_ERROR));
    let mut responses_to = |headers: String| {
        editor.write(format!("{headers}{UNKNOWN}").as_bytes());
        editor.take_responses()
    };
    // A length that is too great ends at each byte of the next message in turn.
    for length in
        (UNKNOWN.len()..UNKNOWN.len() + 100).map(|it| it.to_string()).chain(["9".repeat(30)])
    {
        let responses = responses_to(format!("Content-Length: {length}\r\n\r\n"));
        assert_eq!(responses, std::slice::from_ref(&answered), "{length}");
    }
    let lenient = format!("Content-Type: x\ncontent-length:{}\nOther: y\n\n", UNKNOWN.len());
    assert_eq!(responses_to(lenient), [answered]);
    for headers in [
        "",
        "\r\n",
        "Content-Type: x\r\n\r\n",
        "Content-Length: 5\r\n\r\n",
        "Content-Length: -1\r\n\r\n",
        "Content-Length: many\r\n\r\n",
        "Content-Length: 43\r\n",
        &"x".repeat(100_000),
    ] {
        let responses = responses_to(headers.to_owned());
        assert!(!responses.is_empty() && responses.iter().all(|it| *it == unread), "{headers:.80}");
    }
}

#[test]
fn only_initialize_is_served_before_initialize() {
    let mut editor = Connection::start(&[("a.pl", GOOD)], None);
    editor.edit("a.pl", json!([{ "text": "dropped.\n" }]));
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert!(editor.request("initialize", json!("odd"))["result"].is_object());
    let symbols = editor.request("textDocument/documentSymbol", editor.place("a.pl"));
    assert_eq!(symbols["result"][0]["name"], "p/0");
}

#[test]
fn an_edit_with_broken_characters_is_not_lost() {
    let mut editor = Connection::initialized(&[], None);
    for (version, broken) in [(101, &b"caf\xE9"[..]), (102, br"\ud83d"), (103, br"\ude00\ud83d")] {
        let text = format!("{BAD}% <broken>");
        let document = json!({ "uri": editor.uri("a.pl"), "version": version, "text": text });
        let params = json!({ "textDocument": document });
        let body = json!({ "method": "textDocument/didOpen", "params": params }).to_string();
        let (before, after) = body.split_once("<broken>").unwrap();
        editor.write(&frame(&[before.as_bytes(), broken, after.as_bytes()].concat()));
        assert_eq!(editor.codes(version), ["undefined-predicate"]);
    }
}

#[test]
fn ranges_are_applied_and_cut_to_the_text() {
    let mut editor = Connection::initialized(&[], None);
    editor.check("a.pl", "a.\r\nb('😀').\rc.\n");
    let change = |[a, b, c, d]: [u32; 4], text| {
        let (start, end) =
            (json!({ "line": a, "character": b }), json!({ "line": c, "character": d }));
        json!({ "range": { "start": start, "end": end }, "text": text })
    };
    let changes = [
        change([1, 6, 1, 6], ", 2"),
        change([2, 1, 2, 0], "d"),
        change([0, 99, 0, u32::MAX], " e."),
        change([99, 0, u32::MAX, 0], "f."),
    ];
    editor.edit("a.pl", json!(changes));
    let symbols = editor.request("textDocument/documentSymbol", editor.place("a.pl"));
    let names = Vec::from_iter(symbols["result"].as_array().unwrap().iter().map(|it| &it["name"]));
    assert_eq!(names, ["a/0", "e/0", "b/2", "d/0", "f/0"]);
}

#[test]
fn an_unescaped_uri_is_served_and_sent_back_as_it_came() {
    let mut editor = Connection::initialized(&[], None);
    let path = "[x] é/100% #1?.pl";
    editor.edit(path, json!([{ "text": BAD }]));
    let uri = editor.uri(path);
    editor.message(|it| it["params"]["uri"] == uri && it["params"]["diagnostics"][0].is_object());
    let definition = editor.request("textDocument/definition", editor.place(path));
    assert_eq!(definition["result"]["uri"], editor.uri("%5Bx%5D%20%C3%A9/100%25%20%231%3F.pl"));
}

/// Replaces one part of a value, at any depth, by one of the `odd` values.
fn damage(value: &mut Value, odd: &[Value], random: &mut Rng) {
    let parts: Vec<&mut Value> = match value {
        Value::Object(fields) => fields.values_mut().collect(),
        Value::Array(items) => items.iter_mut().collect(),
        _ => Vec::new(),
    };
    match random.choice(parts).filter(|_| random.u8(..8) > 0) {
        Some(part) => damage(part, odd, random),
        None => *value = random.choice(odd).unwrap().clone(),
    }
}

#[test]
fn random_damage_never_ends_the_server_nor_loses_a_request() {
    const NOTIFICATIONS: [&str; 6] = [
        "textDocument/didOpen",
        "textDocument/didChange",
        "textDocument/didClose",
        "textDocument/didSave",
        "workspace/didChangeWorkspaceFolders",
        "$/cancelRequest",
    ];
    let mut random = Rng::with_seed(1);
    let mut editor = Connection::initialized(&[("a.pl", GOOD)], None);
    let odd =
        json!([null, true, -1, 0, 1.5, u32::MAX, u64::MAX, "", "é(\0", "file:", "x:y", [], {}]);
    let files = ["a.pl/b.pl", "%", "%FF.pl", "new/../[b].pl", "<ciaobuild>/a.pl"];
    let odd =
        [odd.as_array().unwrap().clone(), files.map(|it| editor.uri(it).into()).into()].concat();
    for _ in 0..600 {
        let mut params = editor.place("a.pl");
        params["textDocument"]["text"] = BAD.into();
        params["contentChanges"] = json!([{ "range": params["range"], "text": "q." }]);
        params["event"] = json!({ "added": [{ "uri": editor.uri("") }], "removed": [] });
        for _ in 0..random.u8(..3) {
            damage(&mut params, &odd, &mut random);
        }
        let method = random.choice(DOCUMENT_REQUESTS).unwrap();
        match random.u8(..3) {
            0 => editor.notify(random.choice(NOTIFICATIONS).unwrap(), params),
            1 => {
                let response = editor.request(method, params);
                assert_ne!(response["error"]["code"].as_i64(), INTERNAL_ERROR, "{response}");
            }
            _ => {
                // These bytes name no file, so that no damage can lead out of the test's folder.
                let message = json!({ "id": 1, "method": method, "params": { "query": "é😀" } });
                let mut bytes = frame(message.to_string().as_bytes());
                let start = random.usize(..bytes.len());
                let end = bytes.len().min(start + random.usize(..20));
                let noise =
                    (0..random.u8(..4)).map(|_| random.choice(*b"09\r\n\\\"{ \xFF").unwrap());
                bytes.splice(start..end, Vec::from_iter(noise));
                editor.write(&bytes);
                editor.take_responses();
            }
        }
    }
    assert!(!editor.skipped.iter().any(|it| it.to_string().contains("a bug in ciaobuild")));
    assert_eq!(editor.check("a.pl", BAD), ["undefined-predicate"]);
}
