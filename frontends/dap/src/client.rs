//! What is sent to the client.

use crate::inbox::{Inbox, Request};
use crate::protocol::Answer;
use emmy_dap_types::events::{Event, OutputEventBody};
use emmy_dap_types::responses::ResponseBody;
use emmy_dap_types::types::OutputEventCategory;
use serde_json::{Value, json};
use std::io::{self, Write};

pub(crate) struct Client<'a> {
    pub(crate) inbox: Inbox,
    pub(crate) takes_invalidated_events: bool,
    /// The first error in writing, after which nothing more is written.
    pub(crate) failure: Option<io::Error>,
    output: &'a mut dyn Write,
    sent: u64,
    /// The protocol wants a response before the events that its request caused.
    events: Vec<Value>,
}

/// The types of events write a null where the protocol wants the field left out.
pub(crate) fn without_nulls(value: Value) -> Value {
    let Value::Object(fields) = value else { return value };
    fields.into_iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| (key, without_nulls(value))).collect()
}

impl<'a> Client<'a> {
    pub(crate) fn new(inbox: Inbox, output: &'a mut dyn Write) -> Self {
        Client { inbox, takes_invalidated_events: false, failure: None, output, sent: 0, events: Vec::new() }
    }

    fn send(&mut self, kind: &str, mut message: Value) {
        self.sent += 1;
        (message["seq"], message["type"]) = (self.sent.into(), kind.into());
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        if self.failure.is_none() {
            self.failure = self.output.write_all(framed.as_bytes()).and_then(|()| self.output.flush()).err();
        }
    }

    pub(crate) fn respond(&mut self, request: &Request, answer: Answer<Option<ResponseBody>>) {
        let mut response = match &answer {
            Ok(None) => json!({}),
            Ok(Some(body)) => json!(body),
            Err(message) => json!({"message": message, "body": {}}),
        };
        response["request_seq"] = request.seq.into();
        response["command"] = request.command.as_str().into();
        response["success"] = answer.is_ok().into();
        self.send("response", response);
    }

    pub(crate) fn tell(&mut self, event: Event) {
        self.events.push(without_nulls(json!(event)));
    }

    /// An event that is not the protocol's own.
    pub(crate) fn tell_custom(&mut self, name: &str, body: Value) {
        self.events.push(json!({"event": name, "body": body}));
    }

    pub(crate) fn show(&mut self, category: OutputEventCategory, output: String) {
        if !output.is_empty() {
            self.tell(Event::Output(OutputEventBody { category: Some(category), output, ..Default::default() }));
        }
    }

    /// Shows a line of the debugger's own.
    pub(crate) fn say(&mut self, line: &str) {
        self.show(OutputEventCategory::Console, format!("{line}\n"));
    }

    /// Shows rendered diagnostics.
    pub(crate) fn report(&mut self, coloured: &str) {
        self.show(OutputEventCategory::Stderr, anstream::adapter::strip_str(coloured).to_string());
    }

    pub(crate) fn send_events(&mut self) {
        for event in std::mem::take(&mut self.events) {
            self.send("event", event);
        }
    }
}
