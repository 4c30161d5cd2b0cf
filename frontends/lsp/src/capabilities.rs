//! What the two sides tell each other at the start.

use lsp_types::{CompletionItemKind, MarkupKind, TextDocumentSyncKind};
use serde_json::{Value, json};

/// A client that lists no kinds knows so many, from the protocol's first version.
const ORIGINAL_COMPLETION_KINDS: u64 = 18;

/// What the client can take.
pub(crate) struct Client {
    pub(crate) hover_format: MarkupKind,
    pub(crate) has_symbol_trees: bool,
    /// The paths of the folders that it has open.
    pub(crate) folders: Vec<String>,
    pub(crate) takes_code_actions: bool,
    pub(crate) reads_versions: bool,
    prepares_renames: bool,
    completion_kinds: Option<Vec<CompletionItemKind>>,
}

impl Client {
    /// Reads only what matters here, so that an oddity elsewhere cannot stop the server from starting.
    pub(crate) fn new(initialize: &Value) -> Self {
        let can = &initialize["capabilities"]["textDocument"];
        let mut formats = can["hover"]["contentFormat"].as_array().into_iter().flatten();
        let preferred = formats.find_map(|format| serde_json::from_value(format.clone()).ok());
        let folders = initialize["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let folders = folders.chain([&initialize["rootUri"]]).filter_map(Value::as_str);
        Client {
            folders: folders.map(crate::uri::path_of).collect(),
            hover_format: preferred.unwrap_or(MarkupKind::PlainText),
            has_symbol_trees: can["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepares_renames: can["rename"]["prepareSupport"] == true,
            takes_code_actions: can["codeAction"]["codeActionLiteralSupport"].is_object(),
            reads_versions: can["publishDiagnostics"]["versionSupport"] == true,
            completion_kinds: serde_json::from_value(can["completion"]["completionItemKind"]["valueSet"].clone()).ok(),
        }
    }

    pub(crate) fn knows(&self, kind: CompletionItemKind) -> bool {
        let is_original = || json!(kind).as_u64() <= Some(ORIGINAL_COMPLETION_KINDS);
        self.completion_kinds.as_ref().map_or_else(is_original, |kinds| kinds.contains(&kind))
    }

    /// The answer to `initialize`.
    pub(crate) fn offer(&self) -> Value {
        json!({
            "serverInfo": {"name": "toyvm", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": "utf-16",
                // Every change is assembled whole anyway, and whole texts cannot drift apart.
                "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::FULL},
                "hoverProvider": true,
                "completionProvider": {"triggerCharacters": [".", "{"]},
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "renameProvider": if self.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
                "codeActionProvider": self.takes_code_actions,
                "documentFormattingProvider": true,
                "documentSymbolProvider": true,
                "semanticTokensProvider": {"legend": crate::tokens::legend(), "full": true},
            },
        })
    }
}
