//! A text whose places are byte offsets to the assembler, and lines with UTF-16 columns to the editor.

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};
use toyvm_asm::assist::Utf16;
use toyvm_asm::{Edit, Source, Span};

pub(crate) struct Text {
    pub(crate) source: Source,
    units: Utf16,
}

impl Text {
    pub(crate) fn new(text: String) -> Self {
        Text { units: Utf16::new(&text), source: Source::new("", text) }
    }

    pub(crate) fn changed(self, change: TextDocumentContentChangeEvent) -> Self {
        let Some(range) = change.range else { return Text::new(change.text) };
        let (old, start, end) = (self.source.text(), self.offset(range.start), self.offset(range.end));
        Text::new([&old[..start.min(end)], &change.text, &old[start.max(end)..]].concat())
    }

    /// A column past the line's end means that end, and a line past the last means the end of the text.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let line = self.source.line((position.line as usize).saturating_add(1));
        line.start() + Utf16::offset_of(self.source.slice(line), position.character as usize)
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.source.line_of(offset);
        let column = self.units.units_before(offset) - self.units.units_before(self.source.line(line).start());
        Position::new(line as u32 - 1, column)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    pub(crate) fn edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }
}
