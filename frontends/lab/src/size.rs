//! Which instructions a program holds, however they were written down.

use std::collections::BTreeSet;
use toyvm_asm::{Item, Program};
use toyvm_isa::{DirectiveKind, Flow};

fn directive_of(program: &Program, item: &Item) -> Option<DirectiveKind> {
    program.description().directives.iter().find(|it| it.name == item.mnemonic).map(|it| it.kind)
}

/// The addresses that control can reach from some, by the words alone. Text is never taken for code.
pub(crate) fn reached_words(program: &Program, mut pending: Vec<u32>) -> BTreeSet<u32> {
    let (description, mut reached) = (program.description(), BTreeSet::new());
    let holds_text = |address| {
        program.item_at(address).is_some_and(|item| directive_of(program, item) == Some(DirectiveKind::String))
    };
    while let Some(address) = pending.pop() {
        if let Some(decoded) = program.word_at(address).and_then(|word| description.decode(word))
            && !holds_text(address)
            && reached.insert(address)
        {
            let goes_on = matches!(decoded.instruction.flow, Flow::Next | Flow::Branch | Flow::Call | Flow::Unsettling);
            pending.extend(goes_on.then_some(address + description.stride()));
            pending.extend(description.target(&decoded, address).and_then(|target| u32::try_from(target).ok()));
        }
    }
    reached
}

/// The addresses of words that are written as data and are instructions all the same: those from a directive for raw
/// instruction words, and those that control can reach.
pub(crate) fn disguised_instructions(program: &Program) -> BTreeSet<u32> {
    let raw = program.items().iter().filter(|item| directive_of(program, item) == Some(DirectiveKind::Word));
    let mut reached = reached_words(program, raw.map(|item| item.address).chain([0]).collect());
    let is_written_word =
        |item: &Item| !item.is_instruction && directive_of(program, item) != Some(DirectiveKind::Space);
    reached.retain(|&address| program.item_at(address).is_some_and(is_written_word));
    reached
}

/// The machine instructions in a program. A pseudo-instruction counts as those it became.
pub fn instruction_count(program: &Program) -> usize {
    program.instruction_addresses().count() + disguised_instructions(program).len()
}
