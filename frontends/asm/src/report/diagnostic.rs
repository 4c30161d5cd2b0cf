//! Errors and warnings about a source.

use crate::report::excerpt::Excerpt;
use crate::report::whereabouts::Whereabouts;
use crate::{Source, Span};
use serde::Serialize;
use std::borrow::Cow;

pub(crate) const LINE_NUMBER: &str = "line-number";
pub(crate) const EMPTY_PROGRAM: &str = "empty-program";

/// So many errors are reported, and as many warnings; the rest are counted.
pub(crate) const MOST_REPORTED: usize = 100;

/// An `allow:` is sought so many bytes past a warning's place, since one line can earn millions of warnings.
const ALLOW_WITHIN: usize = 400;

/// Whether a comment such as `# allow: CODE` follows a place on its line.
pub(crate) fn is_allowed(text: &str, code: &str, span: Span) -> bool {
    let rest = text.get(span.end()..).unwrap_or("");
    let rest = (0..=ALLOW_WITHIN.min(rest.len())).rev().find_map(|cut| rest.get(..cut)).unwrap_or("");
    let Some((before, codes)) = rest.split_once("allow:") else { return false };
    let codes = codes.split(['\n', '\r']).next().unwrap_or("");
    !before.contains(['\n', '\r']) && codes.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| word == code)
}

/// What follows `allow:` in a comment.
pub(crate) fn allowed_codes(comment: &str) -> &str {
    let comment = &comment[..comment.floor_char_boundary(ALLOW_WITHIN)];
    comment.split_once("allow:").map_or("", |(_, codes)| codes.trim())
}

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// There is no program until this is mended.
    Error,
    /// The program can run, and is probably not what was meant.
    Warning,
}

/// A change to a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What replaces it.
    pub text: String,
}

impl Edit {
    /// The same change to the file's own text, if there is one: see [`Source::verbatim`].
    pub fn in_file(&self, source: &Source) -> Option<Edit> {
        let span = source.verbatim(self.span)?;
        let would_need_escapes = span != self.span && self.text.contains(['\n', '\\', '"', '\'', '{', '}', '%']);
        (!would_need_escapes).then(|| Edit { span, text: self.text.clone() })
    }
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How bad it is.
    pub severity: Severity,
    /// A stable name for its kind.
    pub code: &'static str,
    /// The place. For what a macro wrote or another file holds, an assembly gives the use or the `.include`.
    pub span: Span,
    /// The cause.
    pub message: String,
    /// The way out.
    pub hint: String,
    /// The change that the hint describes, if it is one change.
    pub fix: Option<Edit>,
    pub(crate) detail: Option<Box<Detail>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// The misnumbered lines that this one is the first of.
    Run(Run),
    Whereabouts(Whereabouts),
}

/// Lines in a row whose numbers are equally wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) first: Span,
    pub(crate) last: Span,
    pub(crate) lines: usize,
    /// How much each number is above its line's address.
    pub(crate) excess: i64,
}

impl Diagnostic {
    /// An error.
    pub fn error(code: &'static str, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            code,
            span,
            message: message.into(),
            hint: hint.into(),
            fix: None,
            detail: None,
        }
    }

    /// A warning.
    pub fn warning(code: &'static str, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, span, message, hint) }
    }

    pub(super) fn run(&self) -> Option<&Run> {
        if let Some(Detail::Run(run)) = self.detail.as_deref() { Some(run) } else { None }
    }

    pub(super) fn whereabouts(&self, source: &Source) -> Cow<'_, Whereabouts> {
        match self.detail.as_deref() {
            Some(Detail::Whereabouts(known)) => Cow::Borrowed(known),
            _ => Cow::Owned(Whereabouts::of(source, self.span)),
        }
    }

    pub(crate) fn with_fix(self, span: Span, text: impl Into<String>) -> Self {
        Diagnostic { fix: Some(Edit { span, text: text.into() }), ..self }
    }

    /// Whether [`Assembly::format`](crate::Assembly::format) is the way out.
    pub fn is_mended_by_formatting(&self) -> bool {
        self.code == LINE_NUMBER
    }

    /// The form that JSON shows.
    pub fn report<'a>(&'a self, source: &Source) -> Report<'a> {
        let Whereabouts { included, bodies } = &*self.whereabouts(source);
        let (line, column) =
            included.as_ref().map_or_else(|| source.position(self.span.start()), |it| (it.line, it.column));
        let cell = source.cell_of(self.span.start()).filter(|_| included.is_none());
        let in_body =
            |(_, it): &(_, Excerpt)| InBody { file: it.file_other_than(source), line: it.line, column: it.column };
        Report {
            severity: self.severity,
            code: self.code,
            file: included.as_ref().map(|excerpt| excerpt.name.clone()),
            line,
            column,
            cell: cell.map(|(number, line)| InCell { number, line }),
            body: bodies.last().map(in_body),
            message: &self.message,
            hint: &self.hint,
        }
    }
}

/// A diagnostic with its line and column, to serialize.
#[derive(Debug, Serialize)]
pub struct Report<'a> {
    severity: Severity,
    code: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cell: Option<InCell>,
    #[serde(skip_serializing_if = "Option::is_none")]
    body: Option<InBody>,
    message: &'a str,
    hint: &'a str,
}

#[derive(Debug, Serialize)]
struct InBody {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    line: usize,
    column: usize,
}

#[derive(Debug, Serialize)]
struct InCell {
    number: usize,
    line: usize,
}

/// The diagnostics of a file: the first hundred of each severity, and a count of all.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    is_brief: bool,
}

impl Diagnostics {
    /// Diagnostics that report only the first of each severity.
    pub(crate) fn brief() -> Self {
        Diagnostics { is_brief: true, ..Diagnostics::default() }
    }

    /// Those that are reported, in the order of the file.
    pub fn list(&self) -> &[Diagnostic] {
        &self.list
    }

    pub(crate) fn list_mut(&mut self) -> &mut [Diagnostic] {
        &mut self.list
    }

    /// The number of errors, reported or not.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The number of errors as a person is shown them: lines that are misnumbered alike count as one.
    pub fn distinct_errors(&self) -> usize {
        self.errors - self.list.iter().filter_map(Diagnostic::run).map(|run| run.lines - 1).sum::<usize>()
    }

    /// The number of warnings, reported or not.
    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// The number that are only counted.
    pub fn omitted(&self) -> usize {
        self.errors + self.warnings - self.list.len()
    }

    /// The first error.
    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.list.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Counts a diagnostic, and words it only if it will be shown, since looking for a hint can be slow.
    pub(crate) fn add(&mut self, severity: Severity, word: impl FnOnce() -> Diagnostic) {
        let count = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= if self.is_brief { 1 } else { MOST_REPORTED } {
            let diagnostic = word();
            let at = self.list.partition_point(|other| other.span.start() <= diagnostic.span.start());
            self.list.insert(at, diagnostic);
        }
    }

    /// Adds a warning, unless a comment in `text` allows it.
    pub(crate) fn warn(&mut self, text: &str, code: &str, span: Span, word: impl FnOnce() -> Diagnostic) {
        if !is_allowed(text, code, span) {
            self.add(Severity::Warning, word);
        }
    }

    pub(crate) fn at(&mut self, span: Span) -> Option<&mut Diagnostic> {
        self.list.iter_mut().find(|diagnostic| diagnostic.span == span)
    }

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        self.add(diagnostic.severity, || diagnostic);
    }

    /// The same with their [places](Source::place) for spans, and without the fixes that are no edits to the file.
    pub fn in_file(mut self, source: &Source) -> Self {
        for diagnostic in &mut self.list {
            diagnostic.span = source.place(diagnostic.span);
            diagnostic.fix = diagnostic.fix.as_ref().and_then(|fix| fix.in_file(source));
        }
        self.list.sort_by_key(|diagnostic| diagnostic.span.start());
        self
    }

    /// Adds those of another part of the same file.
    pub fn merge(&mut self, other: Diagnostics) {
        let (errors, warnings) = (self.errors + other.errors, self.warnings + other.warnings);
        other.list.into_iter().for_each(|diagnostic| self.push(diagnostic));
        (self.errors, self.warnings) = (errors, warnings);
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(diagnostic);
        diagnostics
    }
}

pub(crate) fn nothing_in_it(span: Span) -> Diagnostic {
    let hint = "write at least one instruction, and save the file";
    Diagnostic::error(EMPTY_PROGRAM, span, "there is no program here", hint)
}
