//! An open file, and what is known about it.

use crate::text::Text;
use lsp_types::TextEdit;
use serde_json::{Value, json};
use std::collections::HashSet;
use toyvm_asm::{Assembly, Diagnostics, Span};

pub(crate) struct File {
    pub(crate) uri: String,
    pub(crate) language: String,
    pub(crate) text: Text,
    /// What all of its names have in common.
    pub(crate) identity: String,
    pub(crate) version: Option<i32>,
    pub(crate) analysis: Analysis,
}

#[derive(Default)]
pub(crate) struct Analysis {
    /// One for a source, any number for a Python file, and none for an image.
    pub(crate) programs: Vec<Assembly>,
    /// Those that Python puts together from pieces or escapes, which cannot be formatted or have names changed.
    pub(crate) built: Vec<Assembly>,
    pub(crate) diagnostics: Diagnostics,
    /// The identities of the files that it includes, or tried to.
    pub(crate) asked: HashSet<String>,
}

impl File {
    pub(crate) fn new(uri: String, identity: String, language: String, text: Text) -> Self {
        File { uri, language, text, identity, version: None, analysis: Analysis::default() }
    }

    pub(crate) fn all_programs(&self) -> impl Iterator<Item = &Assembly> {
        self.analysis.programs.iter().chain(&self.analysis.built)
    }

    pub(crate) fn location(&self, span: Span) -> Value {
        json!({"uri": self.uri, "range": self.text.range(span)})
    }

    pub(crate) fn workspace_edit(&self, edits: &[TextEdit]) -> Value {
        json!({"changes": {&self.uri: edits}})
    }
}
