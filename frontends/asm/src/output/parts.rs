//! A program's lines taken apart, for the search for near misses, which rearranges them.

use crate::parse::vocabulary::Meaning;
use crate::{Assembly, Span};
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
    /// Its first address.
    pub address: u32,
    /// How many addresses it fills.
    pub length: u32,
}

impl Assembly {
    #[doc(hidden)]
    pub fn line_parts(&self) -> Vec<LineParts> {
        let (parsed, symbols) = (self.parsed(), &self.draft.symbols);
        let value = |argument| match parsed.register(argument) {
            Some(index) => Some(index as i64 + parsed.description.first_register),
            None if symbols.has_label(parsed, argument) || self.tree.terms_of(argument).is_empty() => None,
            None => symbols.evaluate(parsed, argument).ok(),
        };
        let lines = self.placed_lines().zip(&self.placements).map(|((line, address), placement)| LineParts {
            span: line.span,
            number: line.number(),
            labels: self.tree.labels_of(line).iter().map(|label| label.name).collect(),
            mnemonic: line.mnemonic,
            operands: parsed
                .meaning(line)
                .filter(|meaning| matches!(meaning, Meaning::Instruction(_) | Meaning::Pseudo(_)))
                .map(Meaning::operands),
            arguments: self.tree.arguments_of(line).iter().map(|argument| (argument.span, value(argument))).collect(),
            address,
            length: placement.size / parsed.description.address_bytes as u32,
        });
        lines.collect()
    }
}
