//! Gives every line its place and size, and with that every label its address.

use crate::Span;
use crate::parse::lexer::{Token, tokens};
use crate::parse::syntax::{Argument, Form, Line};
use crate::parse::vocabulary::Meaning;
use crate::report::problem::{Problem, Slip};
use crate::resolve::symbols::{Parsed, Symbols};
use std::collections::HashMap;
use toyvm_isa::{DirectiveKind, Pseudo};

/// The bytes of the image that a line fills.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) offset: u32,
    pub(crate) size: u32,
}

#[derive(Debug)]
pub(crate) struct Layout {
    /// One for each line of the tree.
    pub(crate) placements: Vec<Placement>,
    /// What was found wrong on the way, by the line's index.
    pub(crate) problems: HashMap<usize, Problem>,
}

pub(crate) fn lay_out(parsed: Parsed, symbols: &mut Symbols) -> Layout {
    let description = parsed.description;
    let (word, unit) = (description.word_bytes as u32, description.address_bytes as u32);
    let limit = description.max_program as u32 * unit;
    let mut layout = Layout { placements: Vec::with_capacity(parsed.tree.lines.len()), problems: HashMap::new() };
    let mut offset = 0u32;
    let lines = parsed.tree.lines.iter().enumerate();
    let mut numbers = lines.filter_map(|(index, line)| Some((index, written_number(parsed, line)?))).peekable();
    for (index, line) in parsed.tree.lines.iter().enumerate() {
        let (before, mut kind) = (offset, kind_of(parsed, line));
        if description.line_numbers && kind == Kind::Instruction && line.keyword.is_none() && line.number().is_none() {
            while numbers.next_if(|(numbered, _)| *numbered < index).is_some() {}
            // The next line's number shows that this one was never meant as an instruction.
            let is_taken = |(_, number): &(_, Span)| {
                number.range().len() < 10 && number.of(parsed.code).parse() == Ok(offset / unit)
            };
            if numbers.peek().is_some_and(is_taken) {
                kind = Kind::Other;
            }
        }
        if kind == Kind::Instruction {
            offset = offset.next_multiple_of(word);
        }
        if matches!(kind, Kind::Instruction | Kind::Data) {
            symbols.place_labels(parsed, line.labels.end, (offset / unit).into());
        }
        let size = size_of(parsed, symbols, line, kind, offset).unwrap_or_else(|problem| {
            layout.problems.insert(index, problem);
            0
        });
        layout.placements.push(Placement { offset, size });
        // Held far above any limit, but low enough that no sum of sizes overflows.
        offset = (offset + size).min(1 << 30);
        if before <= limit && offset > limit {
            layout.problems.insert(index, Problem::TooLong);
        }
    }
    symbols.place_labels(parsed, parsed.tree.labels.len() as u32, (offset / unit).into());
    layout
}

/// A line's number, even if it stands after the label.
fn written_number(parsed: Parsed, line: &Line) -> Option<Span> {
    line.number().or_else(|| {
        line.slip.filter(|(slip, _)| *slip == Slip::Habit && line.has_mnemonic())?;
        let mut before = tokens(parsed.code, Span::new(line.span.start(), line.mnemonic.start()));
        before.find(|(token, _)| *token == Token::Number).map(|(_, span)| span)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Instruction,
    Data,
    /// Takes no labels: they wait for the next instruction or datum.
    Other,
}

fn kind_of(parsed: Parsed, line: &Line) -> Kind {
    match parsed.meaning(line) {
        Some(Meaning::Instruction(_) | Meaning::Pseudo(_) | Meaning::Directive(DirectiveKind::Word)) => {
            Kind::Instruction
        }
        Some(Meaning::Directive(DirectiveKind::Values(_) | DirectiveKind::String | DirectiveKind::Space)) => Kind::Data,
        Some(_) => Kind::Other,
        None if matches!(line.slip, Some((Slip::HabitAlone | Slip::InBlockComment, _))) => Kind::Other,
        None if line.mnemonic.of(parsed.code).starts_with('.') && line.number().is_none() => Kind::Other,
        // A bad line keeps an address, so that it causes no errors below it.
        None if line.has_mnemonic() || line.slip.is_some() => Kind::Instruction,
        None => Kind::Other,
    }
}

fn size_of(parsed: Parsed, symbols: &Symbols, line: &Line, kind: Kind, offset: u32) -> Result<u32, Problem> {
    let (word, arguments) = (parsed.description.word_bytes, parsed.tree.arguments_of(line));
    let amount = |argument: &Argument, min: i64| {
        if symbols.has_unplaced_label(parsed, argument) {
            return Err(Problem::SizeFromLaterLabel(argument.span));
        }
        let (value, max) = (symbols.evaluate(parsed, argument)?, parsed.description.max_program as i64);
        match value {
            _ if value > max => Err(Problem::TooLong),
            _ if value < min => Err(Problem::OutOfRange { span: argument.span, value, min, max }),
            _ => Ok(value as u32),
        }
    };
    Ok(match (parsed.meaning(line), arguments) {
        (Some(Meaning::Pseudo(pseudo)), _) => (word * expansion_length(parsed, symbols, pseudo, arguments)) as u32,
        (Some(Meaning::Directive(DirectiveKind::Values(width))), _) => (width * arguments.len()) as u32,
        (Some(Meaning::Directive(DirectiveKind::String)), [text]) if text.form == Form::String => {
            crate::parse::literal::string(text.span.of(parsed.code)).map_or(0, |bytes| bytes.len() as u32 + 1)
        }
        (Some(Meaning::Directive(DirectiveKind::Space)), [size]) => amount(size, 0)?,
        (Some(Meaning::Directive(DirectiveKind::Align)), [step]) => offset.next_multiple_of(amount(step, 1)?) - offset,
        _ if kind == Kind::Instruction => word as u32,
        _ => 0,
    })
}

fn expansion_length(parsed: Parsed, symbols: &Symbols, pseudo: &Pseudo, arguments: &[Argument]) -> usize {
    let value = |index| arguments.get(index).and_then(|argument| symbols.evaluate(parsed, argument).ok()).unwrap_or(0);
    let values: Vec<i64> = (0..pseudo.operands.len()).map(value).collect();
    (pseudo.expand)(&values, arguments.iter().any(|argument| symbols.has_label(parsed, argument))).len()
}
