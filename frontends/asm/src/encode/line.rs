//! Checks one line's operands and turns the line into bytes.

use crate::parse::habit::as_name;
use crate::parse::lexer::is_blank;
use crate::parse::syntax::{Argument, Form, LabelForm, Line};
use crate::parse::vocabulary::Meaning;
use crate::quoting::quoted;
use crate::report::problem::{Problem, Slip};
use crate::resolve::layout::{Layout, Placement};
use crate::resolve::symbols::{Parsed, SymbolKind, Symbols};
use crate::{Diagnostic, Diagnostics, Span};
use toyvm_isa::{Description, DirectiveKind, Image, Operand, OperandKind, Preset, Reach, Role};

pub(crate) struct Encoder<'a> {
    pub(crate) parsed: Parsed<'a>,
    pub(crate) symbols: &'a Symbols,
    pub(crate) diagnostics: &'a mut Diagnostics,
    /// The line's bytes, and the presets of all lines so far.
    pub(crate) output: Image,
}

pub(crate) fn takes(operands: &[Operand], count: usize) -> bool {
    let required = operands.iter().filter(|operand| operand.kind != OperandKind::OptionalZero).count();
    (required..=operands.len()).contains(&count)
}

impl Encoder<'_> {
    /// As [`Encoder::line`], with what the layout found.
    pub(crate) fn placed_line(&mut self, layout: &Layout, index: usize) -> Result<(), Problem> {
        let line = &self.parsed.tree.lines[index];
        match self.line(line, layout.placements[index]) {
            Ok(()) => layout.problems.get(&index).copied().map_or(Ok(()), Err),
            Err(Problem::UnknownName(span) | Problem::Slip(Slip::Unexpected | Slip::BadNumber, span))
                if self.is_in_bad_label(line, span) =>
            {
                Err(Problem::Inherited)
            }
            problem => problem,
        }
    }

    /// Whether the word around a place is a label such as `my-loop`, whose own line has the error.
    fn is_in_bad_label(&self, line: &Line, span: Span) -> bool {
        let (text, at) = (line.span.of(self.parsed.code), span.start() - line.span.start());
        let is_part = |c: char| !is_blank(c) && c != ',';
        let (start, after) = (text[..at].trim_end_matches(is_part).len(), text[at..].trim_start_matches(is_part).len());
        let word = &text[start..text.len() - after];
        let is_bad = |it: &str| self.symbols.get(it).is_some_and(|symbol| symbol.is_habitual) && as_name(it) != it;
        // The use may already have the spelling that the label is to get.
        is_bad(word) || is_bad(&format!(".{word}")) || is_bad(&word.replace('_', "-"))
    }

    /// Encodes a line into `output.code`, or gives its first problem. Zeros at the end may be left out.
    pub(crate) fn line(&mut self, line: &Line, placement: Placement) -> Result<(), Problem> {
        self.output.code.clear();
        let (parsed, description) = (self.parsed, self.parsed.description);
        for label in parsed.tree.labels_of(line).iter().filter(|label| label.form != LabelForm::Doubtful) {
            self.check_definition(label.name)?;
        }
        if let Some((slip, span)) = line.slip {
            return Err(Problem::Slip(slip, span));
        }
        let arguments = parsed.tree.arguments_of(line);
        if let Some(place) = parsed.variable_place(line)
            && self.symbols.get(parsed.name(place.span)).is_some_and(|symbol| symbol.kind == SymbolKind::Label)
        {
            return Err(Problem::LabelAsVariable(place.span));
        }
        let address = i64::from(placement.offset) / description.address_bytes as i64;
        match parsed.meaning(line) {
            None if line.has_mnemonic() => return Err(Problem::UnknownMnemonic),
            None | Some(Meaning::Expanded) => {}
            Some(Meaning::Instruction(instruction)) => {
                let values = self.operands(instruction.operands, arguments, address)?;
                self.output.push(instruction.encode(&values), description.word_bytes);
            }
            Some(Meaning::Pseudo(pseudo)) => {
                let values = self.operands(pseudo.operands, arguments, address)?;
                let has_label = arguments.iter().any(|argument| self.symbols.has_label(parsed, argument));
                for word in (pseudo.expand)(&values, has_label) {
                    self.output.push(word, description.word_bytes);
                }
            }
            Some(Meaning::Directive(kind)) => self.directive(kind, arguments)?,
            Some(Meaning::Equ) => self.constant(arguments)?,
        }
        Ok(())
    }

    fn check_definition(&self, name: Span) -> Result<(), Problem> {
        match self.symbols.get(self.parsed.name(name)) {
            None => Err(Problem::NamedLikeRegister(name)),
            Some(symbol) if symbol.span != name => Err(Problem::DefinedTwice(name)),
            Some(_) => Ok(()),
        }
    }

    fn constant(&self, arguments: &[Argument]) -> Result<(), Problem> {
        let [name, _] = arguments else { return Err(Problem::OperandCount) };
        if name.form != Form::Name {
            return Err(Problem::NotAName(name.span));
        }
        self.check_definition(name.span)?;
        self.symbols.evaluate(self.parsed, name).map(drop)
    }

    fn directive(&mut self, kind: DirectiveKind, arguments: &[Argument]) -> Result<(), Problem> {
        let description = self.parsed.description;
        match (kind, arguments) {
            (DirectiveKind::Word, [_]) => self.values(arguments, description.word_bytes)?,
            (DirectiveKind::Values(width), [_, ..]) => self.values(arguments, width)?,
            (DirectiveKind::String, [text]) if text.form == Form::String => {
                self.output.code = crate::parse::literal::string(text.span.of(self.parsed.code)).unwrap_or_default();
            }
            (DirectiveKind::String, [other, ..]) if other.form != Form::String => {
                return Err(Problem::NotAString(other.span));
            }
            (DirectiveKind::Space | DirectiveKind::Align, [_]) => {}
            (DirectiveKind::Preset, [start, values @ ..]) if !values.is_empty() => {
                let address = self.number(start, 0, i64::from(description.memory_cells) - 1)? as u32;
                if let Some(excess) = values.get((description.memory_cells - address) as usize) {
                    return Err(Problem::PresetPastEnd(excess.span));
                }
                self.values(values, 1)?;
                self.output.presets.push(Preset { address, bytes: std::mem::take(&mut self.output.code) });
            }
            _ => return Err(Problem::OperandCount),
        }
        Ok(())
    }

    fn values(&mut self, arguments: &[Argument], width: usize) -> Result<(), Problem> {
        let range = Description::fitting(width as u32 * 8);
        for argument in arguments {
            self.output.push(self.number(argument, *range.start(), *range.end())? as u32, width);
        }
        Ok(())
    }

    fn number(&self, argument: &Argument, min: i64, max: i64) -> Result<i64, Problem> {
        let value = self.symbols.evaluate(self.parsed, argument)?;
        if (min..=max).contains(&value) {
            Ok(value)
        } else {
            Err(Problem::OutOfRange { span: argument.span, value, min, max })
        }
    }

    fn operands(&mut self, operands: &[Operand], arguments: &[Argument], address: i64) -> Result<[i64; 3], Problem> {
        if !takes(operands, arguments.len()) {
            return Err(Problem::OperandCount);
        }
        let mut values = [0; 3];
        for ((operand, argument), value) in operands.iter().zip(arguments).zip(&mut values) {
            *value = self.operand(operand, argument, address)?;
        }
        Ok(values)
    }

    fn operand(&mut self, operand: &Operand, argument: &Argument, address: i64) -> Result<i64, Problem> {
        if let OperandKind::Register(role) = operand.kind {
            return self.register(role, argument);
        }
        let (description, span) = (self.parsed.description, argument.span);
        let number = self.number(argument, operand.min, operand.max);
        match (operand.kind, number) {
            (OperandKind::Truncated, Err(Problem::OutOfRange { value, min, max, .. })) => {
                self.diagnostics.warn(self.parsed.code, "truncated", span, || {
                    let (written, kept) =
                        (quoted(span.of(self.parsed.code)), value.wrapping_sub(min).rem_euclid(max - min + 1) + min);
                    let hint = match description.pseudos.first() {
                        Some(pseudo) => {
                            format!("use a value in {min}..{max}, or `{}`: {}", pseudo.mnemonic, pseudo.meaning)
                        }
                        None => format!("use a value in {min}..{max}"),
                    };
                    Diagnostic::warning(
                        "truncated",
                        span,
                        format!("{written} does not fit, and is cut to {kept}"),
                        hint,
                    )
                });
                Ok(value)
            }
            (OperandKind::Target(reach), _) => self.target(operand, reach, argument, address),
            (OperandKind::Phrase(_), Ok(value)) if operand.phrase(value).is_none() => Err(Problem::NoSuchForm(span)),
            (OperandKind::Phrase(_), Err(Problem::OutOfRange { .. }))
            | (
                OperandKind::Phrase(_) | OperandKind::PhraseOrNumber(_),
                Err(Problem::NotANumber(_) | Problem::UnknownName(_)),
            ) => Err(Problem::NoSuchForm(span)),
            _ => number,
        }
    }

    fn register(&mut self, role: Role, argument: &Argument) -> Result<i64, Problem> {
        let (description, span) = (self.parsed.description, argument.span);
        let index = self.parsed.register(argument).ok_or(Problem::NotARegister(span))?;
        let register = &description.registers[index];
        if role.writes() && register.refuses_writes() {
            self.diagnostics.warn(self.parsed.code, "read-only-write", span, || {
                let message = format!("{} cannot be written, so this instruction will be in error", register.name);
                Diagnostic::warning("read-only-write", span, message, "use a general register for the result")
            });
        }
        Ok(index as i64 + description.first_register)
    }

    fn target(&self, operand: &Operand, reach: Reach, argument: &Argument, address: i64) -> Result<i64, Problem> {
        let (span, Operand { min, max, .. }) = (argument.span, *operand);
        let value = self.symbols.evaluate(self.parsed, argument)?;
        let has_label = self.symbols.has_label(self.parsed, argument);
        if argument.form == Form::Brace && !has_label {
            return Err(Problem::NotALabel(span));
        }
        if reach == Reach::Absolute || !has_label {
            return self.number(argument, min, max);
        }
        let stride = i64::from(self.parsed.description.stride());
        if value % stride != 0 {
            return Err(Problem::MisalignedTarget(span, value));
        }
        let ahead = (value / stride).saturating_sub(address / stride);
        let distance = match reach {
            Reach::Behind => ahead.saturating_neg(),
            Reach::FromNext => ahead.saturating_sub(1),
            _ => ahead,
        };
        match distance {
            ..0 if min == 0 => Err(Problem::WrongWay(span)),
            _ if (min..=max).contains(&distance) => Ok(distance),
            _ => Err(Problem::OutOfReach { span, distance, min, max }),
        }
    }
}
