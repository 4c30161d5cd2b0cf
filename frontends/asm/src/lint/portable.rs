//! What goes beyond plain numbered lines: lower-case mnemonics, registers and decimal numbers.

use super::codes::NOT_PORTABLE;
use super::warnings::Warnings;
use crate::parse::literal::is_plain_number;
use crate::parse::vocabulary::Keyword;
use crate::quoting::quoted;
use crate::{Assembly, Span};

pub(super) fn check(assembly: &Assembly, warnings: &mut Warnings) {
    let parsed = assembly.written();
    let mut report = |span: Span, what: &str| {
        warnings.add(NOT_PORTABLE, span, || {
            let message = format!("the official tool refuses {what}: {}", quoted(span.of(parsed.code)));
            (message, "`toyvm fmt --portable` rewrites this".into())
        });
    };
    for line in parsed.tree.lines.iter().filter(|line| !line.is_in_body) {
        parsed.tree.labels_of(line).iter().for_each(|label| report(label.name, "labels"));
        let Some(keyword) = line.keyword else { continue };
        let extension = match keyword {
            Keyword::Equ => Some("constants"),
            Keyword::Include => Some("includes"),
            _ => keyword.is_for_expansion().then_some("macros"),
        };
        if let Some(extension) = extension {
            report(parsed.tree.statement(line), extension);
            continue;
        }
        if line.number().is_none() {
            report(parsed.tree.statement(line), "lines without a number");
        }
        match (line.mnemonic.of(parsed.code), keyword.name(parsed.description)) {
            (written, usual) if written == usual => {}
            (written, usual) if written.eq_ignore_ascii_case(usual) => report(line.mnemonic, "upper case"),
            _ => report(line.mnemonic, "aliases"),
        }
        for argument in parsed.tree.arguments_of(line) {
            let text = argument.span.of(parsed.code);
            match parsed.register(argument) {
                Some(index) if parsed.description.registers[index].name != text => report(argument.span, "upper case"),
                None if !is_plain_number(text) => report(argument.span, "all but decimal numbers"),
                _ => {}
            }
        }
    }
}
