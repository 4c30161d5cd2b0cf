//! Lints about the bytes that data really takes.

use super::codes::{PADDED_LABEL, WIDE_CHARACTER};
use super::facts::Facts;
use super::names::NameUses;
use super::warnings::Warnings;
use crate::parse::syntax::{Argument, Operator, Term};
use crate::parse::vocabulary::Meaning;
use crate::{Assembly, Span, SymbolKind, printable};
use std::collections::{HashMap, HashSet};
use toyvm_isa::{Description, DirectiveKind};

fn directive(description: &Description, kind: DirectiveKind) -> Option<&'static str> {
    description.directives.iter().find(|directive| directive.kind == kind).map(|directive| directive.name)
}

/// A label belongs to what follows it, so one that is meant to end some data moves on past the padding.
pub(super) fn padded_labels(assembly: &Assembly, uses: &NameUses, warnings: &mut Warnings) {
    let (parsed, program) = (assembly.parsed(), &assembly.draft);
    let Some(space) = directive(parsed.description, DirectiveKind::Space) else { return };
    let (measured, unit) = (labels_that_measure_data(assembly), parsed.description.address_bytes as i64);
    let labels = &parsed.tree.labels;
    let value = |name: Span| program.symbol(parsed.name(name)).and_then(|symbol| symbol.value());
    let mut end = 0;
    for (line, placement) in parsed.tree.lines.iter().zip(&assembly.placements) {
        for index in line.labels.start as usize..line.labels.end as usize {
            let span = labels[index].name;
            let (name, key) = (span.of(parsed.code), parsed.name(span));
            let padding = value(span).map_or(0, |address| address * unit - end);
            let is_followed = || labels.get(index + 1).is_some_and(|next| value(next.name) == value(span));
            let is_bound = || placement.size == 0 && is_followed() && uses.is_only_a_number(assembly, key);
            if padding > 0 && (measured.contains(key) || is_bound()) {
                warnings.add(PADDED_LABEL, span, || {
                    let bytes = if padding == 1 { "1 byte".into() } else { format!("{padding} bytes") };
                    let message = format!("`{name}` lies {bytes} past the end of the data, since padding comes first");
                    (message, format!("to mark the very end, put `{name}: {space} 0` right after the data"))
                });
            }
        }
        if placement.size > 0 {
            end = (placement.offset + placement.size).into();
        }
    }
}

/// The labels from which a label on data is subtracted.
fn labels_that_measure_data(assembly: &Assembly) -> HashSet<&str> {
    let (parsed, program) = (assembly.parsed(), &assembly.draft);
    let is_on_data = |name: Span| {
        let label = program.symbol(parsed.name(name)).filter(|symbol| symbol.kind == SymbolKind::Label);
        label.and_then(|label| program.item_at(label.value()? as u32)).is_some_and(|item| !item.is_instruction)
    };
    let differences = parsed.tree.terms.windows(3).filter_map(|terms| match *terms {
        [Term::Name(end), Term::Name(start), Term::Binary(Operator::Subtract)] if is_on_data(start) => Some(end),
        _ => None,
    });
    differences.map(|name| parsed.name(name)).collect()
}

/// Text is UTF-8, in which only the characters up to 127 are one byte.
pub(super) fn wide_characters(assembly: &Assembly, facts: Option<&Facts>, warnings: &mut Warnings) {
    let parsed = assembly.parsed();
    let Some(string) = directive(parsed.description, DirectiveKind::String) else { return };
    let mut constants = HashMap::new();
    for line in parsed.tree.lines.iter().filter(|line| matches!(parsed.meaning(line), Some(Meaning::Equ))) {
        if let [name, value] = parsed.tree.arguments_of(line) {
            constants.extend(wide_character(value.span.of(parsed.code)).map(|wide| (name.span.of(parsed.code), wide)));
        }
    }
    let character = |argument: &Argument| {
        let text = argument.span.of(parsed.code);
        Some((argument.span, wide_character(text).or_else(|| constants.get(text).copied())?))
    };
    for ((line, address), placement) in assembly.placed_lines().zip(&assembly.placements) {
        for (span, wide) in parsed.tree.arguments_of(line).iter().filter_map(character) {
            let is_one_byte = match parsed.meaning(line) {
                Some(Meaning::Directive(kind)) => kind == DirectiveKind::Values(1),
                Some(Meaning::Instruction(_) | Meaning::Pseudo(_)) => {
                    facts.is_some_and(|facts| is_output_as_a_byte(facts, address, placement.size))
                }
                _ => false,
            };
            if is_one_byte {
                warnings.add(WIDE_CHARACTER, span, || {
                    let (shown, length) = (printable(&wide.to_string()), wide.len_utf8());
                    let message = format!("`{shown}` takes {length} bytes in UTF-8, and is written here as one");
                    (message, format!("keep it in a string, `{string} \"{shown}\"`, and write all its bytes"))
                });
            }
        }
    }
}

/// The character in a literal, if it is above 127. An escape such as `\xE9` asks for one byte, and is none.
fn wide_character(text: &str) -> Option<char> {
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let bytes = crate::parse::literal::string(text).ok().filter(|_| !inner.is_empty())?;
    str::from_utf8(&bytes).ok()?.parse().ok().filter(|character: &char| !character.is_ascii())
}

/// Whether the number that a line puts into a register goes straight to the output as a byte, here or in a function.
fn is_output_as_a_byte(facts: &Facts, address: u32, bytes: u32) -> bool {
    let Some(first) = facts.graph.index_of(address.into()).filter(|&at| facts.number_set_by(at).is_some()) else {
        return false;
    };
    let last = first + bytes as usize / facts.graph.program.description().word_bytes - 1;
    let register = facts.nodes[first].uses.writes;
    let entry = facts.following(last).last().and_then(|index| facts.callee(index));
    let in_callee = entry.into_iter().flat_map(|entry| [entry].into_iter().chain(facts.following(entry)));
    let path = facts.following(last).chain(in_callee);
    path.take_while(|&index| facts.nodes[index].uses.writes & register == 0)
        .any(|index| facts.effects[index].output == 1 && facts.reads(index) & register != 0)
}
