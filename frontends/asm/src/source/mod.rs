//! A file's text, and places in it.

mod insertions;

use insertions::Insertions;
use std::ops::Range;
use std::sync::OnceLock;
use toyvm_isa::text_lines;

/// The most bytes that a file may hold.
pub const MAX_FILE_BYTES: usize = 16 << 20;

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

/// From here on, a text is a copy of the file's from there on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    at: u32,
    in_file: u32,
}

impl Origin {
    pub(crate) fn new(at: usize, in_file: usize) -> Self {
        Origin { at: at as u32, in_file: in_file as u32 }
    }

    pub(crate) fn at(self) -> usize {
        self.at as usize
    }

    /// The file's offset for one in the copy.
    pub(crate) fn of(self, offset: usize) -> usize {
        self.in_file as usize + offset.saturating_sub(self.at())
    }
}

/// A named text, with its lines indexed. Lines and columns count from 1.
///
/// A program that Python puts together from pieces or escapes is not in its file as it stands. Its spans lie past the
/// end of [`Source::text`]: [`Source::slice`] reads them, and lines and columns are those that the pieces came from.
/// The same goes for included files and for what macros wrote, whose line is that of the `.include` or the use.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    /// The file's text, the programs that were put together from it, and what was inserted into one of them.
    code: String,
    length: usize,
    line_starts: Vec<u32>,
    /// Whether lines may carry numbers of their own, which is known only once the text is assembled for a machine.
    has_numbers: OnceLock<bool>,
    origins: Vec<Origin>,
    insertions: Insertions,
    /// In a notebook, the number and the text of each code cell.
    cells: Vec<(usize, Span)>,
}

impl Source {
    /// Indexes a text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let mut line_starts: Vec<u32> = text_lines(&text).map(|line| line.start as u32).collect();
        if text.is_empty() || text.ends_with(['\n', '\r']) {
            line_starts.push(text.len() as u32);
        }
        Source {
            name: name.into(),
            length: text.len(),
            code: text,
            line_starts,
            origins: Vec::new(),
            insertions: Insertions::default(),
            cells: Vec::new(),
            has_numbers: OnceLock::new(),
        }
    }

    pub(crate) fn with_cells(self, cells: Vec<(usize, Span)>) -> Self {
        Source { cells, ..self }
    }

    /// Adds a program that was put together from the text.
    pub(crate) fn append(&mut self, program: &str, origins: &[Origin]) -> Span {
        self.code.push('\n');
        let start = self.code.len();
        self.code += program;
        self.origins.extend(origins.iter().map(|origin| Origin::new(start + origin.at(), origin.of(0))));
        Span::new(start, self.code.len())
    }

    /// The text that every span lies in.
    pub(crate) fn code(&self) -> &str {
        &self.code
    }

    /// The part of [`Source::text`] that a span stands for.
    pub fn place(&self, span: Span) -> Span {
        let span = self.own_statement(span);
        if span.end() <= self.length {
            return span;
        }
        let start = self.in_file(span.start());
        let end = if span.range().is_empty() { start } else { self.in_file(span.end() - 1) + 1 };
        Span::new(start, self.text().ceil_char_boundary(end.max(start)))
    }

    /// The [place](Source::place) of a span, if the file has the very same text there and no escape cuts into it.
    pub fn verbatim(&self, span: Span) -> Option<Span> {
        let span = self.in_own_text(span)?;
        let place = self.place(span);
        let is_copy = || self.slice(place) == self.slice(span) && !self.code[..place.start()].ends_with('\\');
        (place == span || is_copy()).then_some(place)
    }

    /// The offset within a program's span that an offset of the file stands for.
    pub(crate) fn offset_in(&self, program: Span, offset: usize) -> Option<usize> {
        let found = if program.end() <= self.length {
            program.touches(offset).then_some(offset)
        } else {
            let before = |end: usize| self.origins.partition_point(|origin| origin.at() < end);
            let origins = &self.origins[before(program.start())..before(program.end())];
            let ends = origins.iter().skip(1).map(|next| next.at()).chain([program.end()]);
            origins.iter().zip(ends).find_map(|(origin, end)| {
                let at = origin.at() + offset.checked_sub(origin.of(0))?;
                (at < end || at == end && end == program.end()).then_some(at)
            })
        };
        found.filter(|&at| self.code.is_char_boundary(at))
    }

    fn in_file(&self, offset: usize) -> usize {
        let offset = self.own_statement(Span::new(offset, offset)).start();
        if offset <= self.length {
            return offset;
        }
        let before = &self.origins[..self.origins.partition_point(|origin| origin.at() <= offset)];
        self.text().floor_char_boundary(before.last().map_or(0, |origin| origin.of(offset)))
    }

    pub(crate) fn cells(&self) -> &[(usize, Span)] {
        &self.cells
    }

    /// In a notebook, the cell that holds an offset, counting cells of all kinds, and the line within it.
    pub(crate) fn cell_of(&self, offset: usize) -> Option<(usize, usize)> {
        let offset = self.in_included_file(Span::new(offset, offset)).is_none().then(|| self.in_file(offset))?;
        let (number, cell) = self.cells[..self.cells.partition_point(|(_, cell)| cell.start() <= offset)].last()?;
        Some((*number, self.line_of(offset) - self.line_of(cell.start()) + 1))
    }

    /// The line that holds an offset, in words: `line 7`, `line 7 of lib.hmmm`, or in a notebook `line 2 of cell 3`.
    pub fn describe_line(&self, offset: usize) -> String {
        match self.cell_of(offset) {
            Some((cell, line)) => format!("line {line} of cell {cell}"),
            None => self.name_line(offset),
        }
    }

    /// The same without cells, for where lines are counted through a whole notebook.
    pub fn name_line(&self, offset: usize) -> String {
        match self.in_included_file(Span::new(offset, offset)) {
            Some((file, span)) => format!("line {} of {}", file.line_of(span.start()), crate::printable(file.name())),
            None => format!("line {}", self.line_of(offset)),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.code[..self.length]
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        span.of(&self.code)
    }

    /// The number of lines, counting an empty one after a final line end.
    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line that holds an offset.
    pub fn line_of(&self, offset: usize) -> usize {
        let offset = self.in_file(offset);
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// The line and the column, in characters, of an offset.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (line, offset) = (self.line_of(offset), self.in_file(offset));
        (line, self.code[self.line_starts[line - 1] as usize..offset].chars().count() + 1)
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
        let start_of = |index: usize| self.line_starts.get(index).map_or(self.length, |&start| start as usize);
        let start = start_of(line.saturating_sub(1));
        Span::new(start, start + self.code[start..start_of(line.max(1))].trim_end_matches(['\r', '\n']).len())
    }
}

/// The part of a source that holds one program.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) span: Span,
    /// Among the programs in a file of another kind, what `--program` calls it.
    pub(crate) name: Option<String>,
    /// Why the formatter must leave it alone.
    pub(crate) frozen: Option<&'static str>,
}

impl Region {
    pub(crate) fn whole(text: &str) -> Self {
        Region { span: Span::new(0, text.len()), name: None, frozen: None }
    }

    pub(crate) fn lines(&self, code: &str) -> impl Iterator<Item = Span> {
        self.span.lines(code)
    }
}
