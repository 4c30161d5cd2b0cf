//! A program's lines taken apart, for the search for near misses, which rearranges them.

use crate::parse::syntax::{Argument, Form, Line, Term};
use crate::parse::vocabulary::{Keyword, Meaning};
use crate::{Assembly, Span, parse_literal};
use toyvm_isa::Operand;

/// A line that holds more than a comment.
#[non_exhaustive]
pub struct LineParts {
    /// The line without its indentation and comment.
    pub span: Span,
    /// The number at its start.
    pub number: Option<Span>,
    /// The names of the labels that it defines.
    pub labels: Vec<Span>,
    /// Empty if there is none.
    pub mnemonic: Span,
    /// What it takes, if it is an instruction or a pseudo-instruction.
    pub operands: Option<&'static [Operand]>,
    /// Each argument, with the value or the register's number that it stands for if it involves no label.
    pub arguments: Vec<(Span, Option<i64>)>,
    /// For each argument that is one name, the place that defines it.
    pub definitions: Vec<Option<Span>>,
    /// Its first address.
    pub address: u32,
    /// How many addresses it fills.
    pub length: u32,
}

impl Assembly {
    #[doc(hidden)]
    pub fn line_parts(&self) -> Vec<LineParts> {
        let (parsed, symbols) = (self.written(), &self.draft.symbols);
        let value = |argument: &Argument| match parsed.register(argument) {
            Some(index) => Some(index as i64 + parsed.description.first_register),
            None if argument.form == Form::Unread => parse_literal(argument.span.of(parsed.code)),
            None if symbols.has_label(parsed, argument) || parsed.tree.terms_of(argument).is_empty() => None,
            None => symbols.evaluate(parsed, argument).ok(),
        };
        let definition = |argument: &Argument| match parsed.tree.terms_of(argument) {
            [Term::Name(name)] if argument.form != Form::Unread || *name == argument.span => {
                symbols.get(parsed.name(*name)).map(|symbol| symbol.span)
            }
            _ => None,
        };
        // A body is left to stand between its `.macro` and its `.endm`.
        let is_shown = |(line, _): &(&Line, _)| !line.is_in_body || line.keyword == Some(Keyword::EndMacro);
        let lines = self.written_lines().filter(is_shown).map(|(line, addresses)| LineParts {
            span: if line.is_in_body { line.mnemonic } else { line.span },
            number: line.number(),
            labels: parsed.tree.labels_of(line).iter().filter(|_| !line.is_in_body).map(|label| label.name).collect(),
            mnemonic: line.mnemonic,
            operands: parsed
                .meaning(line)
                .filter(|meaning| matches!(meaning, Meaning::Instruction(_) | Meaning::Pseudo(_)))
                .map(Meaning::operands),
            arguments: parsed.tree.arguments_of(line).iter().map(|argument| (argument.span, value(argument))).collect(),
            definitions: parsed.tree.arguments_of(line).iter().map(definition).collect(),
            address: addresses.start,
            length: addresses.len() as u32,
        });
        lines.collect()
    }
}
