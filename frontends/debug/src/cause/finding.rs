//! What an investigation ends in, and the words for it.

use crate::show::{location, place_name};
use toyvm_asm::{Program, SymbolKind};
use toyvm_isa::{Decoded, Flow, Place};

#[derive(Clone)]
pub(super) struct Finding {
    /// The instruction to blame, unless the message only states facts.
    pub(super) address: Option<u32>,
    pub(super) message: String,
}

impl Finding {
    pub(super) fn at(address: u32, message: String) -> Option<Finding> {
        Some(Finding { address: Some(address), message })
    }

    pub(super) fn fact(message: impl Into<String>) -> Option<Finding> {
        Some(Finding { address: None, message: message.into() })
    }
}

/// Names the parts of a program.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(pub(super) &'a Program);

impl Words<'_> {
    pub(super) fn at(self, address: u32) -> String {
        location(self.0, address)
    }

    /// An instruction, for a sentence to go on after it.
    pub(super) fn subject(self, address: u32) -> String {
        let place = self.at(address);
        if place.contains(',') { place + "," } else { place }
    }

    /// Blames an instruction for what the rest of a sentence says.
    pub(super) fn blame(self, address: u32, rest: impl AsRef<str>) -> Option<Finding> {
        Finding::at(address, format!("{} {}", self.subject(address), rest.as_ref()))
    }

    pub(super) fn name(self, place: Place) -> String {
        place_name(self.0, place)
    }

    pub(super) fn register(self, index: usize) -> &'static str {
        self.0.description().registers[index].name
    }

    pub(super) fn function(self, entry: u32) -> String {
        match self.0.name_of(SymbolKind::Label, entry.into()) {
            Some(name) => format!("the function `{name}`"),
            None => format!("the function at address {entry}"),
        }
    }

    /// The machine's instruction with one of these flows.
    pub(super) fn mnemonic(self, flows: &[Flow]) -> &'static str {
        let row = self.0.description().instructions.iter().find(|row| flows.contains(&row.flow));
        row.map_or("", |row| row.mnemonic)
    }

    pub(super) fn decoded(self, address: u32) -> Option<Decoded> {
        self.0.description().decode(self.0.word_at(address)?)
    }

    /// How a part of the program should have ended: the main one with a halt, a function with a return.
    pub(super) fn missing_end(self, function: Option<u32>) -> String {
        match function {
            Some(entry) => {
                format!("{} has no `{}` there", self.function(entry), self.mnemonic(&[Flow::Return, Flow::Indirect]))
            }
            None => format!("a `{}` is missing after it", self.mnemonic(&[Flow::Halt])),
        }
    }
}
