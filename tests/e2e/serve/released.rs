//! The routes of a release take the same requests, and their answers lack nothing.

use super::Server;
use crate::released::{breaks, recorded};
use serde_json::Value;

#[test]
fn released_requests_get_the_same_answers() {
    let (server, mut run, mut broken) = (Server::start(), Value::Null, Vec::new());
    for (_, then) in recorded("answers.jsonl") {
        let (route, mut body) = (then["route"].as_str().unwrap(), then["body"].clone());
        let place = format!("`{route}` of {body}");
        let answer = match body.as_str() {
            Some(file) => server.post(route, file),
            None => {
                body["id"] = run.clone();
                server.call(route, body)
            }
        };
        let now = answer.unwrap_or_else(|status| panic!("{place} has status {status}"));
        if route == "start" {
            run = now["id"].clone();
        }
        let shape = then.get("shape");
        broken.extend(breaks(&place, shape.unwrap_or(&then["answer"]), &now, shape.is_some()));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}
