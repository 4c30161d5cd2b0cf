//! The words of each line after formatting, before they are aligned.

use super::is_plain_number;
use crate::parse::lexer::{TYPOGRAPHIC_MINUS, Token, is_blank, tokens};
use crate::parse::syntax::{Argument, Form, LabelForm, Line};
use crate::parse::vocabulary::Keyword;
use crate::{Assembly, Span};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Row {
    /// The whole line, and its comment.
    pub(super) line: Span,
    pub(super) comment: Option<Span>,
    pub(super) number: String,
    pub(super) labels: String,
    pub(super) mnemonic: String,
    pub(super) operands: String,
    pub(super) braces: String,
    /// What portable style turned into a comment, which goes before the rest.
    pub(super) remark: String,
    pub(super) is_constant: bool,
}

impl Row {
    /// Whether it keeps out of the columns.
    pub(super) fn stands_alone(&self) -> bool {
        self.is_constant || self.mnemonic.is_empty()
    }
}

/// Rows are made as they are needed, because those of millions of lines would not fit in memory.
pub(super) fn rows<'a>(
    assembly: &'a Assembly,
    targets: &'a BTreeMap<Span, u32>,
    is_portable: bool,
) -> impl Iterator<Item = Row> {
    let parsed = assembly.parsed();
    let numbers = || parsed.tree.lines.iter().filter_map(Line::number).map(|number| number.of(parsed.code));
    let padded = numbers().filter(|number| number.len() > 1 && number.starts_with('0')).map(str::len);
    let writer = Writer {
        assembly,
        targets,
        is_portable,
        digits: (is_portable || numbers().next().is_some()).then(|| padded.max().unwrap_or(1).min(8)),
    };
    let span = assembly.region.span;
    let mut lines = assembly.placed_lines().peekable();
    let row = move |whole: Span| {
        let comment = tokens(parsed.code, whole).find(|(token, _)| *token == Token::Comment).map(|(_, span)| span);
        let words = lines
            .next_if(|(line, _)| line.span.start() <= whole.end())
            .map(|(line, address)| writer.row(line, address));
        Row { line: whole, comment, ..words.unwrap_or_default() }
    };
    span.lines(parsed.code).map(row)
}

struct Writer<'a> {
    assembly: &'a Assembly,
    targets: &'a BTreeMap<Span, u32>,
    is_portable: bool,
    /// The least digits of a line number, or `None` if the lines are not numbered.
    digits: Option<usize>,
}

impl Writer<'_> {
    fn text(&self, span: Span) -> &str {
        span.of(self.assembly.parsed().code)
    }

    fn row(&self, line: &Line, address: u32) -> Row {
        let parsed = self.assembly.parsed();
        let labels = |form: LabelForm, before: &str, after: &str| {
            let labels = parsed.tree.labels_of(line).iter().filter(|label| label.form == form);
            labels.map(|label| format!("{before}{}{after}", self.text(label.name))).collect::<Vec<_>>().join(" ")
        };
        let is_constant = line.keyword == Some(Keyword::Equ);
        let number =
            self.digits.filter(|_| line.has_mnemonic() && !is_constant).map(|digits| format!("{address:0digits$}"));
        let mut row = Row {
            number: number.unwrap_or_default(),
            labels: labels(LabelForm::Colon, "", ":"),
            braces: labels(LabelForm::Brace, "{", "}"),
            is_constant,
            ..Row::default()
        };
        match line.keyword {
            _ if self.is_portable && (is_constant || !line.has_mnemonic()) => {
                return Row { remark: self.text(line.span).to_owned(), ..Row::default() };
            }
            Some(keyword) if self.is_portable => {
                (row.remark, row.mnemonic) =
                    (std::mem::take(&mut row.labels), keyword.name(parsed.description).to_owned());
            }
            _ => row.mnemonic = self.text(line.mnemonic).to_owned(),
        }
        let arguments = parsed.tree.arguments_of(line);
        for (index, argument) in arguments.iter().enumerate() {
            if let Some(previous) = index.checked_sub(1) {
                let gap = self.text(Span::new(arguments[previous].span.end(), argument.span.start()));
                row.operands += if gap.contains(',') { ", " } else { " " };
            }
            row.operands += &self.operand(argument);
        }
        row
    }

    fn operand(&self, argument: &Argument) -> String {
        let (parsed, text) = (self.assembly.parsed(), self.text(argument.span));
        let value = self.assembly.draft.symbols.evaluate(parsed, argument).ok();
        if let Some(&target) = self.targets.get(&argument.span).filter(|&&target| value != Some(target.into())) {
            let digits = if text.len() > 1 && text.starts_with('0') || self.digits == Some(text.len()) {
                self.digits
            } else {
                None
            };
            return format!("{target:0digits$}", digits = digits.unwrap_or(1));
        }
        match (parsed.register(argument), value) {
            (Some(index), _) if self.is_portable => parsed.description.registers[index].name.to_owned(),
            (None, Some(value)) if self.is_portable && !is_plain_number(text) => value.to_string(),
            _ if argument.form == Form::String || text.contains('\'') => text.to_owned(),
            _ if argument.form == Form::Brace => text.replace(is_blank, ""),
            _ => {
                let words: Vec<&str> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
                words.join(" ").replace(TYPOGRAPHIC_MINUS, "-")
            }
        }
    }
}
