//! The debug adapter.

use super::MACHINES;
use super::parts::Parts;
use super::script::{requests, with_settings};
use serde_json::{Value, json};
use std::io::Cursor;

/// [`Parts`]: a script of [`requests`], and files, of which the first is the program. A request named `raw` sends its
/// settings as they are. Tells whether the program came to a stop or an end.
pub fn adapter(data: &[u8]) -> bool {
    let parts = Parts::of(data);
    let program = parts.0.get(1).map_or("", |(name, _)| name);
    let usual = json!({"adapterID": "toyvm", "program": program, "source": {"path": program}, "threadId": 1});
    let (script, mut input) = (requests(&parts), String::new());
    for (seq, (command, settings)) in script.iter().enumerate() {
        let mut request = json!({"seq": seq, "type": "request", "command": command});
        if !["configurationDone", "threads"].contains(&&**command) {
            request["arguments"] = with_settings(usual.clone(), settings, &parts);
        }
        input += &match &**command {
            "raw" => settings.replace('|', "\r\n"),
            _ => format!("Content-Length: {}\r\n\r\n{request}", request.to_string().len()),
        };
    }
    let mut output = Vec::new();
    toyvm_dap::serve(MACHINES, &parts, Cursor::new(input), &mut output).expect("the streams are sound");

    let messages = messages(str::from_utf8(&output).expect("the output is UTF-8"));
    let responses: Vec<&Value> = messages.iter().filter(|message| message["type"] == "response").collect();
    for response in responses.iter().filter(|response| response["success"] != true) {
        let reason = response["message"].as_str().expect("a failure has a reason");
        assert!(!reason.is_empty() && reason != "this is a bug in toyvm; please report it", "{response}");
    }
    let is_over = |response: &&Value| response["command"] == "disconnect" && response["success"] == true;
    let mut asked = script.iter().map(|(command, _)| command).enumerate().take_while(|(_, command)| *command != "raw");
    for (response, (seq, command)) in responses.iter().zip(&mut asked) {
        assert!(response["request_seq"] == seq && response["command"] == **command, "{response} answers {command}");
    }
    assert!(asked.next().is_none() || responses.last().is_some_and(is_over), "a request has no answer");
    messages.iter().any(|message| message["event"] == "stopped" || message["event"] == "terminated")
}

/// Each has its true length, and they are numbered from 1.
fn messages(mut output: &str) -> Vec<Value> {
    let mut messages = Vec::new();
    while !output.is_empty() {
        let (length, rest) = output.strip_prefix("Content-Length: ").unwrap().split_once("\r\n\r\n").unwrap();
        let (body, rest) = rest.split_at(length.parse().unwrap());
        let message: Value = serde_json::from_str(body).unwrap();
        assert_eq!(message["seq"], messages.len() + 1);
        assert!(message["type"] == "response" || message["event"].is_string(), "{message}");
        messages.push(message);
        output = rest;
    }
    messages
}
