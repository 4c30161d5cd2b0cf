//! Diagnostics as a terminal shows them.

use super::excerpt::Excerpt;
use crate::{Diagnostic, Diagnostics, Severity, Source, printable};
use codespan_reporting::diagnostic as drawn;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor};
use std::ops::Range;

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
