//! Errors and lints, and the quick fixes for them.

use crate::file::File;
use crate::formatting;
use crate::params::Actions;
use lsp_types::{DiagnosticSeverity, NumberOrString, TextEdit};
use serde_json::{Value, json};
use toyvm_asm::{Assembly, Diagnostic, Edit, Severity, quoted_up_to};

const QUICK_FIX: &str = "quickfix";
const LONGEST_QUOTE: usize = 60;

pub(crate) fn all(file: &File) -> Vec<lsp_types::Diagnostic> {
    let mut all: Vec<_> =
        file.analysis.diagnostics.list().iter().map(|diagnostic| translate(file, diagnostic)).collect();
    if let (omitted @ 1.., Some(last)) = (file.analysis.diagnostics.omitted(), all.last()) {
        let (severity, message) = (Some(DiagnosticSeverity::INFORMATION), format!("{omitted} more not shown"));
        all.push(lsp_types::Diagnostic { severity, message, code: None, ..last.clone() });
    }
    all
}

fn translate(file: &File, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let source = file.all_programs().next().map_or(&file.text.source, Assembly::source);
    let lines = [vec![diagnostic.message.clone()], diagnostic.other_lines(source), vec![diagnostic.hint.clone()]];
    lsp_types::Diagnostic {
        range: file.text.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("toyvm".to_owned()),
        message: lines.concat().join("\n").trim_end().to_owned(),
        ..Default::default()
    }
}

/// The fixes for whole lines, so that the cursor need not be on the underlined word.
pub(crate) fn quick_fixes(file: &File, Actions { range, context }: Actions) -> Vec<Value> {
    if context.only.is_some_and(|kinds| !kinds.iter().any(|kind| kind == QUICK_FIX || kind.is_empty())) {
        return Vec::new();
    }
    let is_selected =
        |it: &&Diagnostic| (range.start.line..=range.end.line).contains(&file.text.range(it.span).start.line);
    let selected = file.analysis.diagnostics.list().iter().filter(is_selected);
    let mut actions: Vec<Value> = selected
        .clone()
        .filter_map(|it| it.fix.as_ref().map(|fix| action(file, &title(file, fix), &[it], &[file.text.edit(fix)])))
        .collect();
    let misnumbered: Vec<&Diagnostic> = selected.filter(|it| it.is_mended_by_formatting()).collect();
    let is_misnumbered = |program: &&Assembly| misnumbered.iter().any(|it| program.span().touches(it.span.start()));
    if !misnumbered.is_empty()
        && let formatting::Formatting { edits: Some(edits), remark } =
            formatting::format(file, file.analysis.programs.iter().filter(is_misnumbered))
        && !edits.is_empty()
    {
        let caveat = remark.map_or_else(String::new, |remark| format!(" ({remark})"));
        actions.push(action(file, &format!("Renumber the lines and their jumps{caveat}"), &misnumbered, &edits));
    }
    actions
}

fn action(file: &File, title: &str, mended: &[&Diagnostic], edits: &[TextEdit]) -> Value {
    let diagnostics: Vec<_> = mended.iter().map(|diagnostic| translate(file, diagnostic)).collect();
    json!({"title": title, "kind": QUICK_FIX, "diagnostics": diagnostics, "edit": file.workspace_edit(edits)})
}

fn title(file: &File, fix: &Edit) -> String {
    match (file.text.source.slice(fix.span), fix.text.as_str()) {
        (old, "") => format!("Remove {}", quoted_up_to(old, LONGEST_QUOTE)),
        ("", new) => format!("Insert {}", quoted_up_to(new, LONGEST_QUOTE)),
        (_, new) => format!("Change to {}", quoted_up_to(new, LONGEST_QUOTE)),
    }
}
