//! A file's text, and places in it.

use std::ops::Range;
use std::sync::OnceLock;
use toyvm_isa::text_lines;

/// A range of bytes in a [`Source`]. Offsets are 32 bits because a file holds at most 16 MiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    /// The first byte's offset.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset just past the last byte.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The offsets.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether a cursor at this offset touches the span.
    pub fn touches(self, offset: usize) -> bool {
        (self.start()..=self.end()).contains(&offset)
    }

    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    pub(crate) fn lines(self, text: &str) -> impl Iterator<Item = Span> {
        text_lines(self.of(text)).map(move |line| Span::new(self.start() + line.start, self.start() + line.end))
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span::new(range.start, range.end)
    }
}

/// A named text, with its lines indexed. Lines and columns count from 1.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Whether lines may carry numbers of their own, which is known only once the text is assembled for a machine.
    has_numbers: OnceLock<bool>,
}

impl Source {
    /// Indexes a text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let mut line_starts: Vec<u32> = text_lines(&text).map(|line| line.start as u32).collect();
        if text.is_empty() || text.ends_with(['\n', '\r']) {
            line_starts.push(text.len() as u32);
        }
        Source { name: name.into(), text, line_starts, has_numbers: OnceLock::new() }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        span.of(&self.text)
    }

    /// The number of lines, counting an empty one after a final line end.
    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line that holds an offset.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// The line and the column, in characters, of an offset.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        (line, self.text[self.line_starts[line - 1] as usize..offset].chars().count() + 1)
    }

    pub(crate) fn expect_numbers(&self, has_numbers: bool) {
        self.has_numbers.get_or_init(|| has_numbers);
    }

    /// The number that a line begins with, if that is not its place in the file.
    pub(crate) fn own_number(&self, line: usize) -> Option<u16> {
        self.has_numbers.get().filter(|&&has_numbers| has_numbers)?;
        let (digits, _) = self.slice(self.line(line)).trim_start().split_once(char::is_whitespace)?;
        digits.parse().ok().filter(|&number| usize::from(number) != line && !digits.starts_with('+'))
    }

    /// A line without its end. Past the last line, the empty span at the end of the text.
    pub fn line(&self, line: usize) -> Span {
        let start_of = |index: usize| self.line_starts.get(index).map_or(self.text.len(), |&start| start as usize);
        let start = start_of(line.saturating_sub(1));
        Span::new(start, start + self.text[start..start_of(line.max(1))].trim_end_matches(['\r', '\n']).len())
    }
}

/// The part of a source that holds one program.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) span: Span,
    /// In a Python file, the name that the string is assigned to.
    pub(crate) name: Option<String>,
    /// In a Python file whose strings have escapes, the whole text with each replaced by its meaning in as many bytes.
    pub(crate) unescaped: Option<std::sync::Arc<str>>,
}

impl Region {
    pub(crate) fn whole(text: &str) -> Self {
        Region { span: Span::new(0, text.len()), name: None, unescaped: None }
    }

    /// The text to read the program from; offsets in it are those of `text`.
    pub(crate) fn code<'a>(&'a self, text: &'a str) -> &'a str {
        self.unescaped.as_deref().unwrap_or(text)
    }

    pub(crate) fn lines(&self, code: &str) -> impl Iterator<Item = Span> {
        self.span.lines(code)
    }
}
