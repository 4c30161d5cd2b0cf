//! The count of work, in simulated steps. Other work is priced at the steps that take about as long.

use std::cell::Cell;
use toyvm_isa::{Description, Image, Run};

const TOTAL: u64 = 400_000_000;

/// Making a candidate, whether or not it runs.
pub(crate) const CANDIDATE: u64 = 40;
/// Reading a byte that was included, or written by a macro.
pub(crate) const INSERTED_BYTE: u64 = 30;
/// One step under an observer.
pub(crate) const OBSERVED_STEP: u64 = 20;

/// Stopping and going on, as a machine in single-step mode does after every instruction.
pub(crate) const PAUSE: u64 = 16;
/// Storing into code that runs again.
pub(crate) const REWRITE: u64 = 64;

/// Reading a word as an instruction, which takes longer with a longer table.
fn decoding(description: &Description) -> u64 {
    description.instructions.len() as u64
}

/// Switching a machine on. One whose code cannot change decodes all of it.
pub(crate) fn boot(description: &Description, image: &Image, has_fixed_code: bool) -> u64 {
    let words = (image.code.len() / description.word_bytes) as u64;
    let code = if has_fixed_code { words * decoding(description) * 3 / 4 } else { words };
    700 + u64::from(description.memory_cells) / 32 + code
}

/// A run. Each instruction costs more the first time, when the machine translates it.
pub(crate) fn run(description: &Description, run: &Run, words: u64) -> u64 {
    let (steps, io) = (run.steps(), run.io());
    // A run that strays from the program meets new words all the way to where it ends.
    let words = words.max((run.machine().pc() / description.stride()).into());
    150 + steps + decoding(description) * steps.min(words) + 4 * io.consumed() + 8 * io.written()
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
