//! Images back to source that assembles to the same bits.

use std::collections::BTreeSet;
use std::fmt::Write;
use toyvm_isa::{Decoded, Description, DirectiveKind, Image, OperandKind};

/// From this many zero words on, a run is written as one line.
const LONG_RUN: usize = 8;

fn directive(description: &Description, kind: DirectiveKind) -> Option<&'static str> {
    description.directives.iter().find(|directive| directive.kind == kind).map(|directive| directive.name)
}

/// The instruction in a word, if writing it out would give that very word back.
fn decode_exactly(description: &Description, word: u32) -> Option<Decoded> {
    let decoded = description.decode(word)?;
    let can_be_written = decoded.operands().all(|(operand, value)| match operand.kind {
        OperandKind::Register(_) => description.register_numbered(value).is_some(),
        OperandKind::Phrase(_) => operand.phrase(value).is_some(),
        _ => (operand.min..=operand.max).contains(&value),
    });
    (can_be_written && decoded.instruction.encode(decoded.values()) == word).then_some(decoded)
}

fn statement(description: &Description, word: u32, decoded: Option<Decoded>, target: Option<String>) -> String {
    let Some(decoded) = decoded else {
        let name = directive(description, DirectiveKind::Word)
            .or_else(|| directive(description, DirectiveKind::Values(description.word_bytes)))
            .unwrap_or(".word");
        return if description.word_bytes <= 2 { format!("{name} {word}") } else { format!("{name} {word:#010x}") };
    };
    let operands = decoded.operands().filter_map(|(operand, value)| match operand.kind {
        OperandKind::OptionalZero => None,
        OperandKind::Register(_) => Some(description.registers[description.register_numbered(value)?].name.to_owned()),
        OperandKind::Target(_) if target.is_some() => target.clone(),
        _ => Some(operand.phrase(value).map_or_else(|| value.to_string(), |phrase| phrase.spellings[0].to_owned())),
    });
    [decoded.instruction.mnemonic.to_owned()].into_iter().chain(operands).collect::<Vec<_>>().join(" ")
}

/// One word as a statement, with any target as a number.
pub fn disassemble_word(description: &Description, word: u32) -> String {
    statement(description, word, decode_exactly(description, word), None)
}

/// Source for an image, with a label at each jump target.
pub fn disassemble(description: &Description, image: &Image) -> String {
    let (width, stride) = (description.word_bytes, description.stride());
    let words: Vec<(u32, Option<Decoded>)> = image
        .words(width)
        .take(image.code.len() / width)
        .map(|word| (word, decode_exactly(description, word)))
        .collect();
    let target_of = |index: usize| {
        let target = u32::try_from(description.target(words[index].1.as_ref()?, index as u32 * stride)?).ok()?;
        (target.is_multiple_of(stride) && ((target / stride) as usize) < words.len()).then_some(target)
    };
    let targets: BTreeSet<u32> = (0..words.len()).filter_map(target_of).collect();
    let label_width = targets.last().map_or(0, |last| format!("L{last}: ").len());
    let number_width = words.len().saturating_sub(1).to_string().len();
    let (mut text, mut index) = (String::new(), 0);
    while let Some(&(word, decoded)) = words.get(index) {
        let address = index as u32 * stride;
        if description.line_numbers {
            _ = write!(text, "{address:<number_width$} ");
        }
        let label = if targets.contains(&address) { format!("L{address}:") } else { String::new() };
        let continues_run = |&at: &usize| words[at].0 == 0 && (at == index || !targets.contains(&(at as u32 * stride)));
        let zeros = |space| Some((space, (index..words.len()).take_while(continues_run).count()));
        let (statement, count) = match directive(description, DirectiveKind::Space).and_then(zeros) {
            Some((space, count @ LONG_RUN..)) => (format!("{space} {}", count * width), count),
            _ => (statement(description, word, decoded, target_of(index).map(|target| format!("L{target}"))), 1),
        };
        _ = writeln!(text, "{label:label_width$}{statement}");
        index += count;
    }
    let list = |bytes: &[u8]| bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(", ");
    if let (rest @ [_, ..], Some(name)) =
        (&image.code[words.len() * width..], directive(description, DirectiveKind::Values(1)))
    {
        _ = writeln!(text, "{:label_width$}{name} {}", "", list(rest));
    }
    if let Some(name) = directive(description, DirectiveKind::Preset) {
        for preset in &image.presets {
            _ = writeln!(text, "{:label_width$}{name} {}, {}", "", preset.address, list(&preset.bytes));
        }
    }
    text
}
