//! Asks a machine whether a text is a source for one of its relatives.

use crate::parse::lexer::is_blank;
use crate::{Diagnostic, Span};
use toyvm_isa::Isa;

/// The start of a text says enough, and so does the start of a line.
const LINES_READ: usize = 5000;
const WORDS_READ: usize = 8;

/// The one error that stands for all those of such a source.
pub(crate) fn recognise(isa: &dyn Isa, code: &str, lines: impl Iterator<Item = Span>) -> Option<Diagnostic> {
    let (mut spans, mut words) = (Vec::new(), Vec::new());
    for line in lines.take(LINES_READ) {
        let text = line.of(code).split('#').next().unwrap_or("").trim_end_matches(is_blank);
        let statement = text.trim_start_matches(is_blank);
        if !statement.is_empty() {
            spans.push(Span::new(line.start() + text.len() - statement.len(), line.start() + text.len()));
            let split = statement.split(|c| is_blank(c) || c == ',').filter(|word| !word.is_empty());
            words.push(split.take(WORDS_READ).collect());
        }
    }
    let dialect = isa.dialect(&words)?;
    Some(Diagnostic::error(
        "foreign-file",
        *spans.get(dialect.line)?,
        format!("this is {}", dialect.what),
        dialect.hint,
    ))
}
