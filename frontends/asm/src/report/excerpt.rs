//! The part of a line that a diagnostic shows.

use crate::parse::lexer::{Token, tokens};
use crate::{Source, Span, printable};
use std::ops::Range;

/// Of a very long line, about this many bytes are shown on each side of the place.
const CONTEXT: usize = 100;

/// One line of a source, cut and made printable, posing as the whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) marked: Range<usize>,
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Excerpt {
    pub(super) fn new(source: &Source, span: Span) -> Self {
        let span = source.place(span);
        let (line, column) = source.position(span.start());
        let (whole, text) = (source.line(line), source.text());
        let boundary = |offset: usize| (0..=offset).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let start = span.start().min(whole.end());
        let end = boundary(span.end().min(whole.end()).min(start + CONTEXT));
        let first = boundary(start.saturating_sub(CONTEXT)).max(whole.start());
        let last = boundary((end + CONTEXT).min(whole.end()));
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let before = format!("{}{}", dots(first > whole.start()), printable(&text[first..start]));
        let marked = printable(&text[start..end]);
        Excerpt {
            name: printable(source.name()),
            text: format!("{before}{marked}{}{}", printable(&text[end..last]), dots(last < whole.end())),
            marked: before.len()..before.len() + marked.len(),
            line,
            column,
        }
    }

    pub(super) fn file_other_than(&self, source: &Source) -> Option<String> {
        (self.name != printable(source.name())).then(|| self.name.clone())
    }

    /// The line without its comment and its alignment.
    pub(super) fn statement(&self) -> String {
        let words = tokens(&self.text, Span::new(0, self.text.len())).take_while(|(token, _)| *token != Token::Comment);
        let words = words.map(|(token, span)| if token == Token::Blank { " " } else { span.of(&self.text) });
        words.collect::<String>().trim().to_owned()
    }

    /// Adds the number that the line itself carries to the place that a drawing names.
    pub(super) fn with_own_number(&self, source: &Source, drawing: &str) -> String {
        let place = format!("{}:{}:{}", self.name, self.line, self.column);
        let number = source.own_number(self.line).map_or_else(String::new, |number| format!(" (numbered {number})"));
        let number = if self.file_other_than(source).is_some() { "" } else { &number };
        drawing.replacen(&format!("{place}\n"), &format!("{place}{number}\n"), 1)
    }
}
