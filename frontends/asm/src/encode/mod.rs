//! Turns the placed lines into an image, and reports what is wrong with them.

mod line;
pub(crate) mod misnumbering;

pub(crate) use line::{Encoder, takes};

use crate::explain::Explainer;
use crate::parse::lexer::TYPOGRAPHIC_MINUS;
use crate::parse::syntax::{Form, Line};
use crate::parse::vocabulary::Meaning;
use crate::report::problem::Problem;
use crate::resolve::symbols::Parsed;
use crate::{Diagnostic, Diagnostics, Item, Severity, Span};
use misnumbering::Runs;
use std::collections::HashSet;
use toyvm_isa::{DirectiveKind, Image};

/// The image, the lines that fill it, and how many lines have only a wrong number.
pub(crate) fn encode_lines(explainer: &Explainer, diagnostics: &mut Diagnostics) -> (Image, Vec<Item>, usize) {
    let (parsed, description, layout) = (explainer.parsed, explainer.parsed.description, explainer.layout);
    let (mut runs, mut told) = (Runs::default(), HashSet::new());
    let unit = description.address_bytes as u32;
    let mut encoder = Encoder { parsed, symbols: explainer.symbols, diagnostics, output: Image::default() };
    let (mut code, mut items, mut misnumbered) = (Vec::new(), Vec::new(), 0);
    for (index, (line, &placement)) in parsed.tree.lines.iter().zip(&layout.placements).enumerate() {
        let (address, end) = (placement.offset / unit, (placement.offset + placement.size) as usize);
        let encoded = encoder.placed_line(layout, index);
        if encoded.is_ok() && placement.size > 0 && end <= description.max_program * unit as usize {
            code.resize(placement.offset as usize, 0);
            code.extend_from_slice(&encoder.output.code);
            code.resize(end, 0);
            let meaning = parsed.meaning(line);
            if !matches!(meaning, Some(Meaning::Directive(DirectiveKind::Align))) {
                let mnemonic = line.keyword.map_or("", |keyword| keyword.name(description));
                let is_instruction = matches!(meaning, Some(Meaning::Instruction(_) | Meaning::Pseudo(_)));
                let span = parsed.tree.statement(line);
                let (length, is_numbered) = (placement.size / unit, line.number().is_some());
                items.push(Item { address, length, span, mnemonic, is_instruction, is_numbered });
            }
        }
        let is_misnumbered = line.number().is_some_and(|number| number.of(parsed.code).parse() != Ok(address))
            && explainer.expansion.and_then(|it| it.first_gap).is_none_or(|gap| index <= gap);
        let encoded =
            encoded.map_err(|it| if is_echo(explainer, line, it, &mut told) { Problem::Inherited } else { it });
        let problem = match encoded {
            Err(Problem::Inherited) | Ok(()) if is_misnumbered => {
                misnumbered += 1;
                runs.add(parsed.code, line, address, encoder.diagnostics);
                Problem::WrongLineNumber { expected: address }
            }
            Err(Problem::Inherited) | Ok(()) => {
                if line.number().is_some() {
                    runs.end(encoder.diagnostics);
                }
                warn_of_typographic_minus(parsed, line, encoder.diagnostics);
                continue;
            }
            Err(problem) => problem,
        };
        encoder.diagnostics.add(Severity::Error, || explainer.explain(line, problem));
    }
    runs.end(encoder.diagnostics);
    let mut image = encoder.output;
    image.code = code;
    (image, items, misnumbered)
}

/// Whether a problem only repeats an error: one that hid some names, or one in a body that an earlier use has shown.
fn is_echo(explainer: &Explainer, line: &Line, problem: Problem, told: &mut HashSet<usize>) -> bool {
    let Some(expansion) = explainer.expansion else { return false };
    let span: Span = match problem {
        Problem::UnknownMnemonic | Problem::UnknownName(_) if expansion.lacks_names => return true,
        Problem::Slip(..) if expansion.lacks_names && line.keyword.is_none() && line.has_mnemonic() => return true,
        Problem::UnknownMnemonic | Problem::OperandCount => line.mnemonic,
        Problem::UnknownName(span) | Problem::Slip(_, span) => span,
        _ => return false,
    };
    explainer.source.as_written(span).is_some_and(|written| !told.insert(written.start()))
}

fn warn_of_typographic_minus(parsed: Parsed, line: &Line, diagnostics: &mut Diagnostics) {
    for argument in parsed.tree.arguments_of(line).iter().filter(|argument| argument.form != Form::String) {
        let text = argument.span.of(parsed.code);
        if text.contains(TYPOGRAPHIC_MINUS) && !text.contains('\'') {
            diagnostics.warn(parsed.code, "typographic-minus", argument.span, || {
                let message = "this is a typographic dash, which is read as a minus";
                Diagnostic::warning(
                    "typographic-minus",
                    argument.span,
                    message,
                    "type a plain `-`, as other tools expect",
                )
                .with_fix(argument.span, text.replace(TYPOGRAPHIC_MINUS, "-"))
            });
        }
    }
}
