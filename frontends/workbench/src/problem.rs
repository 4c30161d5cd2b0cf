//! Errors and warnings, and the changes that mend them.

use crate::hints::for_page;
use crate::lack::Lack;
use serde::Serialize;
use toyvm_asm::assist::Utf16;
use toyvm_asm::{Diagnostic, Edit, Severity, Source};

#[derive(Clone, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Problem {
    #[cfg_attr(feature = "typescript", ts(type = r#""error" | "warning""#))]
    severity: Severity,
    line: usize,
    message: String,
    hints: Vec<String>,
    /// What the problem's line should be, if the fix changes only that.
    mended_line: Option<String>,
    fix: Option<Change>,
    is_mended_by_format: bool,
}

/// An edit to the text. Offsets count UTF-16 units.
#[derive(Clone, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Change {
    from: u32,
    to: u32,
    insert: String,
}

impl Change {
    pub(crate) fn new(Edit { span, text }: Edit, units: &Utf16) -> Self {
        Change { from: units.units_before(span.start()), to: units.units_before(span.end()), insert: text }
    }
}

impl Problem {
    pub(crate) fn all(diagnostics: &[Diagnostic], source: &Source) -> Vec<Self> {
        let units = Utf16::new(source.text());
        diagnostics.iter().map(|diagnostic| Problem::new(diagnostic, source, &units)).collect()
    }

    fn new(diagnostic: &Diagnostic, source: &Source, units: &Utf16) -> Self {
        let line = source.line_of(diagnostic.span.start());
        let fix = diagnostic.fix.as_ref().and_then(|fix| fix.in_file(source));
        let mended_line = fix.as_ref().and_then(|fix| {
            let (text, whole) = (source.text(), source.line(line));
            Some(
                [text.get(whole.start()..fix.span.start())?, &fix.text, text.get(fix.span.end()..whole.end())?]
                    .concat(),
            )
        });
        // The formatter leaves alone a program that Python puts together.
        let is_in_place = source.place(diagnostic.span) == diagnostic.span;
        let hint = if is_in_place || !diagnostic.is_mended_by_formatting() { &diagnostic.hint } else { "" };
        Problem {
            severity: diagnostic.severity,
            line,
            message: diagnostic.message.clone(),
            hints: diagnostic
                .other_lines(source)
                .into_iter()
                .chain(for_page(hint).lines().map(str::to_owned))
                .collect(),
            mended_line,
            fix: fix.map(|fix| Change::new(fix, units)),
            is_mended_by_format: is_in_place && diagnostic.is_mended_by_formatting(),
        }
    }

    pub(crate) fn of_file(lack: &Lack) -> Self {
        Problem {
            severity: Severity::Error,
            line: 1,
            message: lack.message.clone(),
            hints: lack.hint.lines().map(str::to_owned).collect(),
            mended_line: None,
            fix: None,
            is_mended_by_format: false,
        }
    }
}
