//! What the lints have found so far.

use crate::report::diagnostic::is_allowed;
use crate::{Assembly, Diagnostic, Diagnostics, Program, Severity, Span};

/// Collects warnings, apart from those that a `# allow: CODE` comment turns off.
pub(super) struct Warnings<'a> {
    pub(super) assembly: &'a Assembly,
    pub(super) diagnostics: Diagnostics,
    pub(super) heeds_allow: bool,
}

impl Warnings<'_> {
    pub(super) fn add(&mut self, code: &'static str, span: Span, words: impl FnOnce() -> (String, String)) {
        if !(self.heeds_allow && self.assembly.draft.allows(code, span)) {
            self.diagnostics.add(Severity::Warning, || {
                let (message, hint) = words();
                Diagnostic::warning(code, span, message, hint)
            });
        }
    }

    pub(super) fn has(&self, code: &str, span: Span) -> bool {
        self.diagnostics.list().iter().any(|warning| warning.span == span && warning.code == code)
    }
}

impl Program {
    /// Whether a comment such as `# allow: CODE` follows a place on its line.
    pub fn allows(&self, code: &str, span: Span) -> bool {
        // The comment may be in a string that Python builds, or beside that string in the file.
        let source = self.source();
        is_allowed(source.code(), code, span) || is_allowed(source.text(), code, source.place(span))
    }
}
