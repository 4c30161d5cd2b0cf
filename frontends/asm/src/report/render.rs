//! Diagnostics as a terminal shows them.

use crate::parse::lexer::{Token, tokens};
use crate::{Diagnostic, Diagnostics, Severity, Source, Span};
use codespan_reporting::diagnostic as drawn;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor};
use std::ops::Range;

/// Of a very long line, about this many bytes are shown on each side of the place.
const CONTEXT: usize = 100;

/// Text from a user, made safe for a terminal: characters that would control it or reorder it become `�`.
pub fn printable(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() && c != '\t' || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if is_unsafe(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// Text from a user, in backquotes and cut to a length that a message can hold.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((cut, _)) => format!("`{}...`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}

/// One line of a source, cut and made printable, posing as the whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub(super) name: String,
    text: String,
    marked: Range<usize>,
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
    fn with_own_number(&self, source: &Source, drawing: &str) -> String {
        let place = format!("{}:{}:{}", self.name, self.line, self.column);
        let number = source.own_number(self.line).map_or_else(String::new, |number| format!(" (numbered {number})"));
        let number = if self.file_other_than(source).is_some() { "" } else { &number };
        drawing.replacen(&format!("{place}\n"), &format!("{place}{number}\n"), 1)
    }
}

struct Excerpts<'a>(Vec<&'a Excerpt>);

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].name)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].text)
    }

    fn line_index(&'a self, _file: usize, _offset: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_number(&'a self, file: usize, _index: usize) -> Result<usize, Error> {
        Ok(self.0[file].line)
    }

    fn column_number(&'a self, file: usize, _index: usize, _offset: usize) -> Result<usize, Error> {
        Ok(self.0[file].column)
    }

    fn line_range(&'a self, file: usize, _index: usize) -> Result<Range<usize>, Error> {
        Ok(0..self.0[file].text.len())
    }
}

impl Diagnostic {
    /// The message, the line with the place underlined, and the hint, in ANSI colours. Each line of the hint becomes a
    /// note of its own; indented lines continue the note above.
    pub fn render(&self, source: &Source) -> String {
        let whereabouts = self.whereabouts(source);
        let excerpt = whereabouts.included.clone().unwrap_or_else(|| Excerpt::new(source, self.span));
        let severity = if self.severity == Severity::Error { drawn::Severity::Error } else { drawn::Severity::Warning };
        let mut notes: Vec<String> = Vec::new();
        if source.cell_of(self.span.start()).is_some() && whereabouts.included.is_none() {
            notes.push(format!("in the notebook, this is {}", source.describe_line(self.span.start())));
        }
        for line in self.hint.lines().map(printable) {
            match notes.last_mut() {
                Some(note) if line.starts_with(' ') => *note += &format!("\n{line}"),
                _ => notes.push(line),
            }
        }
        let mut drawing = drawn::Diagnostic::new(severity).with_code(self.code).with_notes(notes);
        if source.text().is_empty() {
            drawing.message = format!("{}: {}", excerpt.name, printable(&self.message));
        } else {
            drawing.message = printable(&self.message);
            drawing.labels.push(drawn::Label::primary(0, excerpt.marked.clone()));
        }
        let mut excerpts = Excerpts(vec![&excerpt]);
        for (name, body) in &whereabouts.bodies {
            let label = drawn::Label::secondary(excerpts.0.len(), body.marked.clone());
            drawing.labels.push(label.with_message(format!("in the macro {name}")));
            excerpts.0.push(body);
        }
        let mut output = termcolor::Ansi::new(Vec::new());
        match term::emit_to_write_style(&mut output, &term::Config::default(), &excerpts, &drawing) {
            Ok(()) => excerpt.with_own_number(source, &String::from_utf8_lossy(&output.into_inner())),
            Err(_) => format!("{}:{}: {}\n", excerpt.name, excerpt.line, drawing.message),
        }
    }
}

impl Diagnostics {
    /// Those that are reported, as a person is shown them: lines that are misnumbered by the same amount are one error.
    pub fn distinct(&self, source: &Source) -> Vec<Diagnostic> {
        let (mut shown, mut covered) = (Vec::new(), None);
        for diagnostic in self.list() {
            if diagnostic.is_mended_by_formatting() && covered.is_some_and(|last| diagnostic.span <= last) {
                continue;
            }
            let mut message = diagnostic.message.clone();
            if let Some(run) = diagnostic.run() {
                covered = Some(run.last);
                message += &format!(
                    "; {} lines, from here to line {} of the file, are numbered {} too {}",
                    run.lines,
                    source.line_of(run.last.start()),
                    run.excess.abs(),
                    if run.excess > 0 { "high" } else { "low" },
                );
            }
            shown.push(Diagnostic { message, ..diagnostic.clone() });
        }
        shown
    }

    /// The [`distinct`](Diagnostics::distinct) ones, and the count of the rest, in ANSI colours.
    pub fn render(&self, source: &Source) -> String {
        let distinct = self.distinct(source);
        let (text, shown): (String, _) = (distinct.iter().map(|it| it.render(source)).collect(), distinct.len());
        match (self.distinct_errors() + self.warnings()).saturating_sub(shown) {
            0 => text,
            rest => text + &format!("... and {rest} more, not shown\n"),
        }
    }
}
