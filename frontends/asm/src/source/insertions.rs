//! Where the text came from that a source gains by includes and macros.

use super::{Source, Span};

#[derive(Clone, Debug, Default)]
pub(super) struct Insertions {
    /// In the order of their texts, which come before all that macros wrote.
    files: Vec<IncludedFile>,
    uses: Vec<MacroUse>,
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
struct IncludedFile {
    source: Source,
    start: usize,
    /// The `.include` that brought it in.
    directive: Span,
    is_library: bool,
}

#[derive(Clone, Copy, Debug)]
struct MacroUse {
    statement: Span,
    /// The use that somebody wrote, and that this one is a part of.
    outermost: Span,
}

/// A stretch of a line that a macro wrote.
#[derive(Clone, Copy, Debug)]
struct Piece {
    at: u32,
    macro_use: u32,
    /// What stands for it in the body: the same text, or a parameter.
    in_body: Span,
    /// What it is a copy of. Empty for the parentheses around an argument, and for the end of a line.
    original: Span,
}

impl Piece {
    /// The offset in the original, up to its end.
    fn original_of(&self, offset: usize) -> Option<usize> {
        Some(self.original.start() + offset - self.at as usize).filter(|&found| found <= self.original.end())
    }
}

impl Insertions {
    fn piece_at(&self, offset: usize) -> Option<&Piece> {
        self.pieces[..self.pieces.partition_point(|piece| piece.at as usize <= offset)].last()
    }

    /// It is right only for an offset that no macro wrote.
    fn file_at(&self, offset: usize) -> Option<&IncludedFile> {
        self.files[..self.files.partition_point(|file| file.start <= offset)].last()
    }
}

impl Source {
    /// Adds the text of an included file. All files come before the first use of a macro.
    pub(crate) fn include(&mut self, name: &str, text: &str, directive: Span, is_library: bool) -> Span {
        self.code.push('\n');
        let start = self.code.len();
        self.code += text;
        self.insertions.files.push(IncludedFile { source: Source::new(name, text), start, directive, is_library });
        Span::new(start, self.code.len())
    }

    /// Notes a use of a macro, and gives the number by which to [write](Source::write) its lines.
    pub(crate) fn begin_use(&mut self, statement: Span) -> u32 {
        let outermost = self.outermost_use(statement).unwrap_or(statement);
        self.code.push('\n');
        self.insertions.uses.push(MacroUse { statement, outermost });
        self.insertions.uses.len() as u32 - 1
    }

    /// Adds a copy of `original` in the place of a part of a body, and gives its offset.
    pub(crate) fn write(&mut self, macro_use: u32, in_body: Span, original: Span) -> usize {
        let at = self.code.len();
        self.insertions.pieces.push(Piece { at: at as u32, macro_use, in_body, original });
        self.code.extend_from_within(original.range());
        at
    }

    /// Adds text that nobody wrote.
    pub(crate) fn write_new(&mut self, macro_use: u32, in_body: Span, text: &str) {
        self.write(macro_use, in_body, Span::default());
        self.code += text;
    }

    pub(crate) fn size(&self) -> usize {
        self.code.len()
    }

    /// The bytes that were included, or written by macros.
    pub fn inserted_size(&self) -> usize {
        let Insertions { files, pieces, .. } = &self.insertions;
        let start = files.first().map(|file| file.start).or(pieces.first().map(|piece| piece.at as usize));
        start.map_or(0, |start| self.code.len() - start)
    }

    /// If a macro wrote a span, the use of a macro in a file that led to it.
    pub fn outermost_use(&self, span: Span) -> Option<Span> {
        self.insertions.piece_at(span.start()).map(|piece| self.insertions.uses[piece.macro_use as usize].outermost)
    }

    /// If a macro wrote a span, its place in that macro's body, then the place of that use in the body around it, and
    /// so on. Each comes with the use of the macro whose body it is.
    pub fn bodies_of(&self, span: Span) -> impl Iterator<Item = (Span, Span)> {
        let in_body = |span: Span| {
            let first = self.insertions.piece_at(span.start())?;
            let last = self.insertions.piece_at(span.end().saturating_sub(1).max(span.start()))?;
            let copied = |piece: &Piece, offset| piece.original_of(offset).filter(|_| piece.original == piece.in_body);
            let start = copied(first, span.start()).unwrap_or(first.in_body.start());
            let end = copied(last, span.end()).unwrap_or(last.in_body.end());
            Some((Span::new(start, end.max(start)), self.insertions.uses[first.macro_use as usize].statement))
        };
        std::iter::successors(in_body(span), move |&(_, statement)| in_body(statement))
    }

    /// Where somebody wrote the very text of a span: for what a macro wrote, in a body or as an argument.
    pub(crate) fn as_written(&self, mut span: Span) -> Option<Span> {
        while let Some(piece) = self.insertions.piece_at(span.start()) {
            let end = piece.original_of(span.end()).filter(|_| !piece.original.range().is_empty())?;
            span = Span::new(piece.original_of(span.start())?, end);
        }
        Some(span)
    }

    /// The same, if that is in the program's own text and so can be edited.
    pub(crate) fn in_own_text(&self, span: Span) -> Option<Span> {
        self.as_written(span).filter(|span| !self.is_inserted(*span))
    }

    /// The statement in the program's own text that a span belongs to: the span itself, a use, or an `.include`.
    pub(crate) fn own_statement(&self, span: Span) -> Span {
        let mut span = self.outermost_use(span).unwrap_or(span);
        while let Some(file) = self.insertions.file_at(span.start()) {
            span = file.directive;
        }
        span
    }

    /// Whether a span was included, or written by a macro.
    pub fn is_inserted(&self, span: Span) -> bool {
        self.insertions.piece_at(span.start()).is_some() || self.insertions.file_at(span.start()).is_some()
    }

    /// If a span belongs to an included file, that file and the place in it. What a macro wrote belongs to its use.
    pub fn in_included_file(&self, span: Span) -> Option<(&Source, Span)> {
        let span = self.outermost_use(span).unwrap_or(span);
        let file = self.insertions.file_at(span.start())?;
        Some((&file.source, Span::new(span.start() - file.start, span.end() - file.start)))
    }

    /// The file that a span belongs to, this one or an included one, and the span there.
    pub fn in_its_file(&self, span: Span) -> (&Source, Span) {
        self.in_included_file(span).unwrap_or((self, span))
    }

    /// Whether a span lies in the machine's built-in library.
    pub(crate) fn is_in_library(&self, span: Span) -> bool {
        self.outermost_use(span).is_none() && self.insertions.file_at(span.start()).is_some_and(|file| file.is_library)
    }

    /// The files that were included, apart from the library. Each comes with the offset at which its spans begin.
    pub fn included_files(&self) -> impl Iterator<Item = (&Source, usize)> {
        self.insertions.files.iter().filter(|file| !file.is_library).map(|file| (&file.source, file.start))
    }

    /// The `.include` that brings in the machine's library, if there is one.
    pub fn library_include(&self) -> Option<Span> {
        self.insertions.files.iter().find(|file| file.is_library).map(|file| file.directive)
    }
}
