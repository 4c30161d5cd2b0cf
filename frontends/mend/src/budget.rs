//! The count of work, in simulated steps. Other work is priced at the steps that take about as long.

use std::cell::Cell;
use toyvm_isa::{Description, Image};

const TOTAL: u64 = 400_000_000;

/// Making a candidate, whether or not it runs.
pub(crate) const CANDIDATE: u64 = 40;
/// One step under an observer.
pub(crate) const OBSERVED_STEP: u64 = 20;

/// Switching a machine on.
pub(crate) fn boot(description: &Description, image: &Image) -> u64 {
    700 + u64::from(description.memory_cells) / 32 + 2 * image.size() as u64
}

/// A run. Each instruction costs more the first time, when the machine translates it.
pub(crate) fn run(steps: u64, words: u64, input: usize, output: u64) -> u64 {
    150 + steps + 20 * steps.min(words) + input as u64 + 4 * output
}

/// Writing a source and assembling it.
pub(crate) fn assembly(description: &Description, text: &str, lines: usize) -> u64 {
    2000 + 100 * description.instructions.len() as u64 + 500 * lines as u64 + 4 * text.len() as u64
}

#[derive(Default)]
pub(crate) struct Budget {
    spent: Cell<u64>,
}

impl Budget {
    pub(crate) fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get().saturating_add(steps));
    }

    pub(crate) fn left(&self) -> u64 {
        TOTAL.saturating_sub(self.spent.get())
    }
}
