//! Running one program on one input after another.

use crate::TableReader;
use crate::difference::first_difference;
use crate::output::shown;
use toyvm_asm::Program;
use toyvm_cycles::Timing;
use toyvm_debug::{LikelyCause, Motion, Session, Unattended, describe_ending, likely_cause};
use toyvm_isa::watch::Watcher;
use toyvm_isa::{Checkpoint, Io, Limits, Machine, Observer, Outcome, Run, Status};

/// The most steps of a run, unless something says otherwise.
pub const DEFAULT_MAX_STEPS: u64 = 10_000_000;
const MAX_OUTPUT: u64 = 1 << 20;
/// Most runs of a sweep are short, and should not pay for the search for a loop.
const STEPS_BEFORE_LOOP_CHECK: u64 = 20_000;

/// A machine that is booted once, and reset between runs at the cost of what a run touched.
pub struct Runner {
    run: Run,
    start: Checkpoint,
    limits: Limits,
    table_reader: Option<TableReader>,
}

/// What one run did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// How it ended.
    pub outcome: Outcome,
    /// What it wrote.
    pub output: Vec<u8>,
    /// The instructions that it completed.
    pub steps: u64,
    pc: u32,
}

impl Runner {
    /// A machine that holds a program.
    pub fn new(program: &Program, max_steps: u64) -> Self {
        Runner::with_presets(program, max_steps, &[])
    }

    /// A machine whose runs all begin with these values in these cells, which lie among the program's data addresses.
    pub(crate) fn with_presets(program: &Program, max_steps: u64, presets: &[(u32, i64)]) -> Self {
        let mut limits = Limits::default();
        (limits.steps, limits.output, limits.loop_check) = (max_steps, MAX_OUTPUT, Some(STEPS_BEFORE_LOOP_CHECK));
        let mut run = Run::new(program.isa(), program.image(), Io::with_input([]), limits);
        presets.iter().for_each(|&(address, value)| run.machine_mut().set_cell(address, value));
        Runner { start: run.checkpoint(), run, limits, table_reader: TableReader::of(program) }
    }

    #[inline]
    fn reset(&mut self, input: &[u8]) {
        self.run.restore(&self.start);
        self.run.io_mut().discard_unread();
        // A table that is refused stays as it is, and the program then finds no number in it.
        let table = self.table_reader.as_ref().and_then(|reader| reader.numbers_for(input).ok()?);
        self.run.io_mut().feed(table.as_ref().map_or(input, String::as_bytes));
    }

    /// Runs from the start, and says whether the run ended normally.
    #[inline]
    pub fn run(&mut self, input: &[u8]) -> bool {
        self.reset(input);
        self.run.finish().is_normal()
    }

    /// The same under a timing, which begins anew.
    pub fn run_timed(&mut self, input: &[u8], timing: &mut Timing) -> bool {
        self.reset(input);
        timing.reset();
        timing.finish(&mut self.run).is_normal()
    }

    /// The last run's output.
    #[inline]
    pub fn output(&self) -> &[u8] {
        self.run.io().output()
    }

    /// The machine as the last run left it.
    #[inline]
    pub(crate) fn machine(&self) -> &dyn Machine {
        self.run.machine()
    }

    pub(crate) fn max_steps(&self) -> u64 {
        self.limits.steps
    }

    /// The last run's steps.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.run.steps()
    }

    /// Runs from the start, and keeps what is needed to tell about it. A short endless loop is found whatever the
    /// limit.
    pub fn trial(&mut self, input: &[u8]) -> Trial {
        self.reset_watchful(input);
        let outcome = self.run.finish();
        self.run.set_limits(self.limits);
        Trial { outcome, output: self.output().to_vec(), steps: self.steps(), pc: self.run.machine().pc() }
    }

    /// Runs the program that it holds once more, and gives the mistake behind an end that is not normal, if the run
    /// shows it.
    pub fn likely_cause(mut self, program: &Program, input: &[u8]) -> Option<LikelyCause> {
        self.reset_watchful(input);
        let mut session = Session::new(program.clone(), self.run);
        session.go(Motion::Run, &mut Unattended);
        likely_cause(&mut session, &mut Unattended)
    }

    fn reset_watchful(&mut self, input: &[u8]) {
        let mut watchful = self.limits;
        watchful.loop_check = Limits::of_steps(watchful.steps).loop_check;
        self.run.set_limits(watchful);
        self.reset(input);
    }

    /// Runs at most `steps` steps from the start under a watcher.
    pub(crate) fn watch(&mut self, input: &[u8], steps: u64, mut watcher: Watcher) {
        self.follow(input, steps, &mut |run, most| run.watch(most, watcher.by_ref()));
    }

    /// The same under an observer.
    pub(crate) fn observe(&mut self, input: &[u8], steps: u64, observer: &mut dyn Observer) {
        self.follow(input, steps, &mut |run, most| run.observe(most, &[], observer));
    }

    fn follow(&mut self, input: &[u8], steps: u64, advance: &mut dyn FnMut(&mut Run, u64) -> Status) {
        self.reset(input);
        while let left @ 1.. = steps.saturating_sub(self.steps())
            && !matches!(advance(&mut self.run, left), Status::Ended(_))
        {}
    }
}

impl Trial {
    /// [`Trial::describe`], and where the output first leaves the `expected` one, unless that is plain to see.
    pub fn describe_against(&self, program: &Program, expected: &[u8]) -> String {
        let Some(difference) = first_difference(&self.output, expected, self.outcome.is_normal()) else {
            return self.describe(program);
        };
        let then = if self.outcome.is_normal() { String::new() } else { format!("; then: {}", self.ending(program)) };
        format!("wrote {} ({difference}){then}", shown(&self.output))
    }

    pub(crate) fn ending(&self, program: &Program) -> String {
        describe_ending(program, &self.outcome, self.steps, self.pc)
    }

    /// What happened, in one line that is safe to print.
    pub fn describe(&self, program: &Program) -> String {
        let ending = self.ending(program);
        match (self.outcome.is_normal(), self.output.is_empty()) {
            (true, _) => format!("wrote {}", shown(&self.output)),
            (false, true) => ending,
            (false, false) => format!("wrote {}; then: {ending}", shown(&self.output)),
        }
    }
}
