//! The words of each line after formatting, before they are aligned.

use crate::parse::lexer::{TYPOGRAPHIC_MINUS, Token, is_blank, tokens};
use crate::parse::literal::is_plain_number;
use crate::parse::syntax::{Argument, Form, LabelForm, Line};
use crate::parse::vocabulary::Keyword;
use crate::report::problem::Slip;
use crate::resolve::symbols::Parsed;
use crate::{Assembly, Span, parse_literal};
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
    /// It defines a constant, begins or ends a macro, or includes a file.
    pub(super) is_definition: bool,
    pub(super) is_in_body: bool,
    /// Portable style writes it out below `line`, which is then the empty span at that line's end.
    pub(super) is_added: bool,
}

impl Row {
    /// Whether it keeps out of the columns.
    pub(super) fn stands_alone(&self) -> bool {
        self.is_definition || self.mnemonic.is_empty()
    }
}

/// Rows are made as they are needed, because those of millions of lines would not fit in memory.
pub(super) fn rows<'a>(
    assembly: &'a Assembly,
    targets: &'a BTreeMap<Span, u32>,
    is_portable: bool,
) -> impl Iterator<Item = Row> {
    let parsed = assembly.written();
    let numbers = || parsed.tree.lines.iter().filter_map(Line::number).map(|number| number.of(parsed.code));
    let padded = numbers().filter(|number| number.len() > 1 && number.starts_with('0')).map(str::len);
    let writer = Writer {
        assembly,
        targets,
        is_portable,
        digits: (is_portable || numbers().next().is_some()).then(|| padded.max().unwrap_or(1).min(8)),
    };
    let mut lines = assembly.written_lines().enumerate().peekable();
    let rows = move |whole: Span| {
        let comment = tokens(parsed.code, whole).find(|(token, _)| *token == Token::Comment).map(|(_, span)| span);
        let line = lines.next_if(|(_, (line, _))| line.span.start() <= whole.end());
        let words = line.as_ref().map(|(_, (line, addresses))| writer.row(parsed, line, addresses.start));
        let became = line.filter(|_| is_portable).map_or(0..0, |(index, _)| assembly.became(index));
        let added =
            became.skip(1).map(move |index| Row { line: Span::new(whole.end(), whole.end()), ..writer.added(index) });
        let added = added.filter(|row| !row.mnemonic.is_empty());
        [Row { line: whole, comment, ..words.unwrap_or_default() }].into_iter().chain(added)
    };
    assembly.region.lines(parsed.code).flat_map(rows)
}

fn is_in_operands(line: &Line) -> bool {
    matches!(line.slip, Some((Slip::Unexpected | Slip::Unfinished | Slip::LooseOperator, _)))
}

#[derive(Clone, Copy)]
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

    /// A line that a use or an include brought in.
    fn added(&self, index: usize) -> Row {
        let (parsed, offset) = (self.assembly.parsed(), self.assembly.placements[index].offset);
        let address = offset / parsed.description.address_bytes as u32;
        Row { is_added: true, ..self.row(parsed, &parsed.tree.lines[index], address) }
    }

    fn row(&self, parsed: Parsed, line: &Line, address: u32) -> Row {
        let labels = |form: LabelForm, before: &str, after: &str| {
            let labels = parsed.tree.labels_of(line).iter().filter(|label| label.form == form);
            labels.map(|label| format!("{before}{}{after}", self.text(label.name))).collect::<Vec<_>>().join(" ")
        };
        let is_use = line.keyword == Some(Keyword::Use);
        let is_definition = !is_use && line.keyword.is_some_and(|it| it == Keyword::Equ || it.is_for_expansion());
        let number = self
            .digits
            .filter(|_| line.has_mnemonic() && !is_definition && !line.is_in_body)
            .map(|digits| format!("{address:0digits$}"));
        let mut row = Row {
            number: number.unwrap_or_default(),
            labels: labels(LabelForm::Colon, "", ":"),
            braces: labels(LabelForm::Brace, "{", "}"),
            is_definition,
            is_in_body: line.is_in_body,
            ..Row::default()
        };
        match line.keyword {
            _ if self.is_portable && (is_definition || is_use || line.is_in_body || !line.has_mnemonic()) => {
                let start = line.number().filter(|_| is_use).map_or(line.span.start(), Span::end);
                let remark = self.text(Span::new(start, line.span.end())).trim_start().to_owned();
                return Row { remark, ..Row::default() };
            }
            // It may make sense only with its arguments, as `MEM B1<-Mem[place]` does, and is kept as it is.
            _ if line.slip.is_some() => {
                let rest = self.text(Span::new(line.mnemonic.end().max(line.span.start()), line.span.end()));
                return match line.has_mnemonic() && row.braces.is_empty() && is_in_operands(line) {
                    true => Row { mnemonic: self.text(line.mnemonic).into(), operands: rest.trim().into(), ..row },
                    false => Row { mnemonic: self.text(line.span).into(), is_in_body: true, ..Row::default() },
                };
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
            row.operands += &self.operand(parsed, argument);
        }
        row
    }

    fn operand(&self, parsed: Parsed, argument: &Argument) -> String {
        let text = self.text(argument.span);
        let value = match argument.form {
            Form::Unread => parse_literal(text),
            _ => self.assembly.draft.symbols.evaluate(parsed, argument).ok(),
        };
        // A target that has a name stays where it is, or else it would have been refused.
        let is_kept = argument.form == Form::Unread && value.is_none();
        if let Some(&target) =
            self.targets.get(&argument.span).filter(|&&target| value != Some(target.into()) && !is_kept)
        {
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
            _ if text.contains(['\'', '"']) => text.to_owned(),
            _ if argument.form == Form::Brace => text.replace(is_blank, ""),
            _ => {
                let words: Vec<&str> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
                words.join(" ").replace(TYPOGRAPHIC_MINUS, "-")
            }
        }
    }
}
