//! What the search needs from whoever knows what is right.

use std::sync::Arc;
use toyvm_asm::Assembly;
use toyvm_isa::{Outcome, Run};

/// Says whether a run that ended in this way did what it should.
pub type Acceptance = Arc<dyn Fn(&Outcome, &Run) -> bool + Send + Sync>;

/// One run that a right program must get through.
#[derive(Clone)]
pub struct Probe {
    /// The program's input.
    pub input: Vec<u8>,
    /// Cells of data memory that are set before the run.
    pub presets: Vec<(u32, i64)>,
    /// The most steps that the run may take.
    pub max_steps: u64,
    /// How many steps some right program is known to take on it, if one is known.
    pub usual_steps: Option<u64>,
    /// Judges the finished run.
    pub accepts: Acceptance,
}

/// The result of a full check.
pub struct Verdict {
    /// Whether the program passes every case and rule.
    pub passes: bool,
    /// Runs that it fails, which will sort out later candidates cheaply.
    pub counterexamples: Vec<Probe>,
    /// The work that the check took, in steps. It does not depend on the computer.
    pub steps: u64,
}

/// Knows whether a program is right.
pub trait Judge {
    /// A few runs, those that the program to mend fails first.
    fn probes(&self) -> Vec<Probe>;

    /// Whether a program keeps the rules about its text. This runs nothing.
    fn keeps_rules(&self, assembly: &Assembly) -> bool;

    /// Checks every case and rule, which may take as long as grading a submission.
    fn verdict(&self, assembly: &Assembly) -> Verdict;
}
