//! The life cycle, and which message goes where.

use crate::capabilities::Client;
use crate::file::File;
use crate::params::{About, Changed, Cursor, Identifier, Opened, WholeFile};
use crate::places::Surroundings;
use crate::text::Text;
use crate::uri::path_of;
use crate::workspace::{Saved, Workspace};
use crate::{completion, diagnostics, formatting, hover, navigation, tokens};
use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use lsp_types::MessageType;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use toyvm_asm::Includes;
use toyvm_isa::Isa;

type Answer<T = Value> = Result<T, ResponseError>;

enum Stage {
    Uninitialized,
    Running(Client),
    ShutDown,
}

pub(crate) struct Server<'a> {
    machines: &'a [&'static dyn Isa],
    stage: Stage,
    saved: &'a dyn Saved,
    files: BTreeMap<String, File>,
}

impl<'a> Server<'a> {
    pub(crate) fn new(machines: &'a [&'static dyn Isa], saved: &'a dyn Saved) -> Self {
        Server { machines, stage: Stage::Uninitialized, saved, files: BTreeMap::new() }
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        matches!(self.stage, Stage::ShutDown)
    }

    /// The messages to send in return.
    pub(crate) fn receive(&mut self, message: Message) -> Vec<Message> {
        let mut replies = Vec::new();
        match message {
            Message::Request(request) => {
                let response_result = surviving_bugs(|| self.answer(&request, &mut replies));
                replies.push(Response { id: request.id, response_result }.into());
            }
            Message::Notification(notification) if matches!(self.stage, Stage::Running(_)) => {
                if let Err(error) = surviving_bugs(|| self.synchronize(&notification, &mut replies)) {
                    let message = format!("{}: {}", notification.method, error.message);
                    replies.push(notify("window/logMessage", json!({"type": MessageType::ERROR, "message": message})));
                }
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
        replies
    }

    fn answer(&mut self, request: &Request, replies: &mut Vec<Message>) -> Answer {
        match (&self.stage, request.method.as_str()) {
            (Stage::Uninitialized, "initialize") => {
                let client = Client::new(&request.params);
                let offer = client.offer();
                self.stage = Stage::Running(client);
                Ok(offer)
            }
            (Stage::Uninitialized, _) => Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Stage::ShutDown, _) => Err(error(ErrorCode::InvalidRequest, "the server has been shut down")),
            (Stage::Running(_), "initialize") => Err(error(ErrorCode::InvalidRequest, "the server is initialized")),
            (Stage::Running(_), "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running(client), _) => self.answer_about_file(client, request, replies),
        }
    }

    fn answer_about_file(&self, client: &Client, request: &Request, replies: &mut Vec<Message>) -> Answer {
        let (params, workspace) = (&request.params, Workspace::new(self.saved, &self.files));
        let around = &Surroundings { workspace, machines: self.machines, folders: &client.folders };
        match request.method.as_str() {
            "textDocument/hover" => self.ask(params, |file, at: Cursor| hover::hover(file, at.position, client)),
            "textDocument/completion" => self.ask(params, |file, at| completion::complete(file, at, client)),
            "textDocument/definition" => self.ask(params, |file, at| navigation::definition(around, file, at)),
            "textDocument/references" => self.ask(params, |file, at| navigation::references(around, file, at)),
            "textDocument/documentHighlight" => self.ask(params, |file, at| navigation::highlights(around, file, at)),
            "textDocument/prepareRename" => self.ask(params, |file, at| navigation::prepare_rename(around, file, at)),
            "textDocument/rename" => {
                let Some((file, rename)) = self.file_and(params)? else { return Ok(Value::Null) };
                navigation::rename(around, file, rename).map_err(|objection| error(ErrorCode::RequestFailed, objection))
            }
            "textDocument/documentSymbol" => self.ask(params, |file, WholeFile {}| navigation::symbols(file, client)),
            "textDocument/codeAction" if !client.takes_code_actions => Ok(json!([])),
            "textDocument/codeAction" => self.ask(params, diagnostics::quick_fixes),
            "textDocument/semanticTokens/full" => self.ask(params, |file, WholeFile {}| tokens::tokens(file)),
            "textDocument/formatting" => self.ask(params, |file, WholeFile {}| {
                let formatting = formatting::format(file, &file.analysis.programs);
                let show = |text| notify("window/showMessage", json!({"type": MessageType::WARNING, "message": text}));
                replies.extend(formatting.remark.map(show));
                formatting.edits
            }),
            "toyvm/programs" => self.ask(params, |file, WholeFile {}| navigation::programs(file)),
            method => Err(error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    /// The answer about a file that is not open is null.
    fn ask<P: DeserializeOwned, R: Serialize>(&self, params: &Value, answer: impl FnOnce(&File, P) -> R) -> Answer {
        Ok(json!(self.file_and(params)?.map(|(file, question)| answer(file, question))))
    }

    fn file_and<P: DeserializeOwned>(&self, params: &Value) -> Answer<Option<(&File, P)>> {
        let (about, question): (About<Identifier>, P) = (parse(params)?, parse(params)?);
        Ok(self.files.get(&about.text_document.uri).map(|file| (file, question)))
    }

    fn synchronize(&mut self, notification: &Notification, replies: &mut Vec<Message>) -> Answer<()> {
        let (uri, version, language, text) = match notification.method.as_str() {
            "textDocument/didOpen" => {
                let opened = parse::<About<Opened>>(&notification.params)?.text_document;
                (opened.uri, opened.version, opened.language_id, Text::new(opened.text))
            }
            "textDocument/didChange" => {
                let Changed { text_document: Identifier { uri, version }, content_changes } =
                    parse(&notification.params)?;
                let Some(old) = self.files.remove(&uri) else { return Ok(()) };
                (uri, version, old.language, content_changes.into_iter().fold(old.text, Text::changed))
            }
            "textDocument/didClose" => {
                let uri = parse::<About<Identifier>>(&notification.params)?.text_document.uri;
                replies.push(publish(json!({"uri": uri, "diagnostics": []})));
                if let Some(closed) = self.files.remove(&uri) {
                    self.refresh_includers(&closed.identity, replies);
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        // The text is stored first, so that the file stays open if assembling it meets a bug.
        let identity = Workspace::new(self.saved, &self.files).identity(&path_of(&uri));
        self.files.insert(uri.clone(), File { version, ..File::new(uri.clone(), identity.clone(), language, text) });
        replies.extend(self.refresh(&uri));
        self.refresh_includers(&identity, replies);
        Ok(())
    }

    /// Assembles an open file, and gives its diagnostics.
    fn refresh(&mut self, uri: &str) -> Option<Message> {
        let analysis = self.files.get(uri)?.analyse(self.machines, &Workspace::new(self.saved, &self.files));
        let file = self.files.get_mut(uri)?;
        file.analysis = analysis;
        let mut params = json!({"uri": file.uri, "diagnostics": diagnostics::all(file)});
        if let (Some(version), Stage::Running(Client { reads_versions: true, .. })) = (file.version, &self.stage) {
            params["version"] = version.into();
        }
        Some(publish(params))
    }

    fn refresh_includers(&mut self, identity: &str, replies: &mut Vec<Message>) {
        let includers = self.files.values().filter(|file| file.analysis.asked.contains(identity));
        let uris: Vec<String> = includers.map(|file| file.uri.clone()).collect();
        replies.extend(uris.iter().filter_map(|uri| self.refresh(uri)));
    }
}

fn publish(params: Value) -> Message {
    notify("textDocument/publishDiagnostics", params)
}

/// A bug that one half-typed text brings out should cost one answer, and not the editor's whole session.
fn surviving_bugs<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(error(ErrorCode::InternalError, "this is a bug in toyvm; please report it")))
}

fn parse<P: DeserializeOwned>(params: &Value) -> Answer<P> {
    P::deserialize(params).map_err(|cause| error(ErrorCode::InvalidParams, cause.to_string()))
}

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

fn notify(method: &str, params: Value) -> Message {
    Notification { method: method.to_owned(), params }.into()
}
