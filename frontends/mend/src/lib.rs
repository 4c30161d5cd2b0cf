//! The search for one small change that makes a program right, on any machine.
//!
//! The source is read as a listing of movable lines. Changes are tried in tiers, the smallest first. Each changed
//! program runs on a few probes; the few that get through are written out as source, ranked by how well their lines
//! keep a purpose, and handed to the [`Judge`]. All work is counted in steps, so the result is the same everywhere.

mod bench;
mod budget;
mod change;
mod judge;
mod listing;
mod purpose;
mod rewrites;
mod search;
mod slips;
mod statement;
mod suspects;
mod tell;
mod tiers;
mod vocabulary;
mod write;

pub use judge::{Acceptance, Judge, Probe, Verdict};
pub use tell::Mend;

use toyvm_asm::Assembly;

/// Reading a longer source would use up much of the budget.
const LONGEST_SOURCE: usize = 256 << 10;

/// Looks for the smallest change after which the judge passes a program. An image has no lines, and gets none.
pub fn search(assembly: &Assembly, judge: &dyn Judge) -> Option<Mend> {
    match assembly.program() {
        _ if assembly.text().len() + assembly.source().inserted_size() > LONGEST_SOURCE => None,
        Some(program) if program.is_disassembly() => None,
        Some(program) => search::run(assembly, program, judge),
        None => slips::mend(assembly, judge),
    }
}
