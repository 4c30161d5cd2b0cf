//! What can be wrong with a `.macro`, `.endm` or `.include` line, taken by itself.

use super::includes::LIBRARY;
use crate::parse::scopes::is_local;
use crate::parse::syntax::{Form, Line, Tree};
use crate::parse::vocabulary::{Keyword, Vocabulary};
use crate::quoting::quoted;
use crate::{Diagnostic, Span};
use std::collections::HashSet;
use toyvm_isa::Description;

/// Whether the line is one of these, and has a mistake.
pub(crate) fn is_bad_directive(description: &'static Description, code: &str, tree: &Tree, line: &Line) -> bool {
    let is_keyword = |name: Span| Vocabulary::new(description).find(name.of(code)).is_some();
    match line.keyword {
        Some(Keyword::Macro) => {
            bad_header(description, code, tree, line).is_some() || is_keyword(tree.arguments_of(line)[0].span)
        }
        Some(Keyword::EndMacro) => bad_end(line).is_some(),
        Some(Keyword::Include) => included_path(code, tree, line).is_err(),
        _ => false,
    }
}

pub(super) fn bad_header(description: &Description, code: &str, tree: &Tree, header: &Line) -> Option<Diagnostic> {
    let arguments = tree.arguments_of(header);
    let is_plain = arguments.iter().all(|it| it.form == Form::Name && !is_local(it.span.of(code)));
    if header.slip.is_some() || arguments.is_empty() || !is_plain {
        let hint = "write it as in `.macro swap a, b`: no parentheses and no marks, here or in the body";
        return Some(Diagnostic::error("syntax", header.span, "a macro's name and parameters are plain names", hint));
    }
    let about = |kind, span: Span, complaint: &str| {
        Diagnostic::error(kind, span, format!("{} {complaint}", quoted(span.of(code))), "choose another name")
    };
    let mut parameters = arguments.iter().skip(1).map(|argument| argument.span);
    if let Some(span) = parameters.clone().find(|it| description.register_named(it.of(code)).is_some()) {
        return Some(about("reserved-name", span, "is a register's name"));
    }
    let mut earlier = HashSet::new();
    let twice = parameters.find(|span| !earlier.insert(span.of(code)));
    twice.map(|span| about("duplicate-name", span, "is a parameter already"))
}

pub(super) fn bad_end(line: &Line) -> Option<Diagnostic> {
    let hint = "remove the rest; a comment starts with `#`";
    let is_alone = line.arguments.is_empty() && line.slip.is_none();
    (!is_alone).then(|| Diagnostic::error("syntax", line.span, "`.endm` stands alone", hint))
}

/// The string that an `.include` names its file by.
pub(super) fn included_path(code: &str, tree: &Tree, line: &Line) -> Result<Span, Box<Diagnostic>> {
    match tree.arguments_of(line) {
        [path] if path.form == Form::String && line.slip.is_none() => Ok(path.span),
        _ => Err(unquoted_path(code, line)),
    }
}

fn unquoted_path(code: &str, line: &Line) -> Box<Diagnostic> {
    let after = Span::new(line.mnemonic.end(), line.span.end());
    let (statement, path) = (line.mnemonic.to(line.span), after.of(code).trim());
    let error =
        |hint: String| Diagnostic::error("syntax", statement, "`.include` takes one path in double quotes", hint);
    let bare = path.trim_matches(['"', '\'', '<', '>', '\u{201C}', '\u{201D}']).replace('\\', "/");
    let mended = format!(".include \"{bare}\"");
    Box::new(match bare.is_empty() || bare.contains(['"', ' ', ';']) {
        true => error(format!("write it as in `.include \"{LIBRARY}\"`; a comment starts with `#`")),
        false => error(format!("write {}", quoted(&mended))).with_fix(statement, mended),
    })
}
