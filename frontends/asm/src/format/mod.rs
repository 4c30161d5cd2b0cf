//! The formatter: aligns a source, renumbers its lines, and can rewrite it as plain numbered lines.

mod columns;
mod renumber;
mod rows;

use crate::report::diagnostic::LINE_NUMBER;
use crate::{Assembly, Diagnostic, Diagnostics, Edit, MAX_FILE_BYTES, Severity};

/// How much the formatter changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Only blanks, line numbers and the jumps that follow them.
    Aligned,
    /// On a machine with line numbers, also labels, constants, aliases and expressions, which become plain numbers and
    /// usual spellings.
    Portable,
}

/// What formatting would do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Formatted {
    /// The changes, in order. There are none if the diagnostics hold an error.
    pub edits: Vec<Edit>,
    /// What stands in the way, or deserves a second look.
    pub diagnostics: Diagnostics,
    /// The bytes that the edits add to the file, and that it can take before it is too large to be read again.
    growth: isize,
    room: isize,
}

impl Formatted {
    /// The text with the changes made.
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
        for edit in &self.edits {
            result.extend([&text[copied..edit.span.start()], &edit.text]);
            copied = edit.span.end();
        }
        result + &text[copied..]
    }

    /// Adds what formatting would do to a later program in the same file.
    pub fn merge(&mut self, other: Formatted) {
        self.diagnostics.merge(other.diagnostics);
        self.room = self.room.max(other.room);
        self.add(other.edits);
    }

    /// Takes the edits, unless an error or the limit on a file's size is in the way.
    fn add(&mut self, edits: impl IntoIterator<Item = Edit>) {
        for edit in edits {
            if self.diagnostics.errors() > 0 {
                break;
            }
            self.growth += edit.text.len() as isize - edit.span.range().len() as isize;
            if self.growth > self.room {
                let message = "once formatted, the file would be larger than the limit of 16 MiB";
                self.diagnostics.push(Diagnostic::error("file-too-large", edit.span, message, "shorten it first"));
            }
            self.edits.push(edit);
        }
        if self.diagnostics.errors() > 0 {
            self.edits.clear();
        }
    }
}

impl Assembly {
    /// Formats the program. Wrong line numbers are mended; any other error stops it.
    pub fn format(&self, style: Style) -> Formatted {
        let refuse = |diagnostics| Formatted { diagnostics, ..Formatted::default() };
        if self.diagnostics.errors() > self.misnumbered && !self.is_library() {
            return refuse(self.errors_other_than_numbers());
        }
        if let Some(why) = self.region.frozen {
            let first = self.written().tree.lines.first().map_or(self.region.span, |line| line.span);
            if self.draft.allows("not-formatted", first) {
                return Formatted::default();
            }
            let hint = "to have it formatted, keep the program whole and as it is to be read, or in a file of its own";
            return refuse(Diagnostic::warning("not-formatted", self.source().place(first), why, hint).into());
        }
        let (targets, diagnostics) = renumber::follow_targets(self);
        let diagnostics = diagnostics.located(self.source());
        if diagnostics.errors() > 0 {
            return refuse(diagnostics);
        }
        let is_portable = style == Style::Portable && self.draft.description().line_numbers && !self.is_library();
        let room = MAX_FILE_BYTES.saturating_sub(self.source().text().len()) as isize;
        let mut formatted = Formatted { diagnostics, room, ..Formatted::default() };
        formatted.add(columns::align(self, || rows::rows(self, &targets, is_portable)));
        formatted
    }

    fn errors_other_than_numbers(&self) -> Diagnostics {
        let mut others = Diagnostics::default();
        let errors = self.diagnostics.list().iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        errors.filter(|error| error.code != LINE_NUMBER).for_each(|error| others.push(error.clone()));
        if others.errors() == 0 { self.diagnostics.clone() } else { others }
    }
}
