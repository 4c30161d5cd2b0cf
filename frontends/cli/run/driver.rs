//! Keeps a run going: passes its output on, fetches its input, and shows its steps where that is wanted.

use super::args::RunArgs;
use super::progress::Progress;
use crate::characters::Characters;
use crate::debug::{self, Terminal};
use crate::failure::Failure;
use crate::input::{self, Portion, Reader};
use crate::{interrupt, terminal};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};
use toyvm_asm::Program;
use toyvm_cycles::Timing;
use toyvm_debug::{History, Profile, Session, Step, Unattended, Verdict};
use toyvm_isa::{Observer, Outcome, Place, Run, Status};
use toyvm_lab::input_for_table;

/// The steps between two looks at the clock and at Ctrl-C.
const SLICE: u64 = 1 << 17;
/// Output waits until there is this much of it, or until it is this old.
const BATCH_BYTES: usize = 1 << 15;
const BATCH_TIME: Duration = Duration::from_millis(20);
/// So much input is kept, to replay the run if it faults.
const KEPT_INPUT: usize = 32 << 20;

pub(super) struct Driver<'a> {
    args: &'a RunArgs,
    program: &'a Program,
    reader: Reader,
    progress: Progress,
    profile: Option<Profile>,
    timing: Option<Timing>,
    /// All the output, under `--json`.
    collected: Vec<u8>,
    characters: Characters,
    unshown_steps: String,
    last_flush: Instant,
    is_mid_line: bool,
    is_single_stepping: bool,
}

impl<'a> Driver<'a> {
    pub(super) fn new(args: &'a RunArgs, program: &'a Program, timing: Option<Timing>) -> Self {
        Driver {
            args,
            program,
            reader: Reader::default(),
            progress: Progress::new(),
            profile: args.stats.then(|| Profile::new(program)),
            timing,
            collected: Vec::new(),
            characters: Characters::default(),
            unshown_steps: String::new(),
            last_flush: Instant::now(),
            is_mid_line: false,
            is_single_stepping: false,
        }
    }

    pub(super) fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    pub(super) fn timing(&self) -> Option<&Timing> {
        self.timing.as_ref()
    }

    pub(super) fn collected(&self) -> &[u8] {
        &self.collected
    }

    pub(super) fn is_mid_line(&self) -> bool {
        self.is_mid_line
    }

    pub(super) fn drive(&mut self, mut run: Run) -> Result<(Run, History, Outcome), Failure> {
        let mut history = History::new(&run);
        let outcome = loop {
            match self.advance(&mut run)? {
                Status::Ended(outcome) => break outcome,
                _ if interrupt::is_pressed() => break Outcome::Interrupted,
                Status::InputNeeded => self.fetch_input(&mut run)?,
                Status::Paused(_) if !self.args.json && io::stdin().is_terminal() && io::stderr().is_terminal() => {
                    self.flush(&mut run)?;
                    terminal::write_bytes(&self.characters.rest())?;
                    let mut session = Session::resume(self.program.clone(), run, history, None);
                    let verdict =
                        interrupt::in_session(|| debug::converse(&mut session, &mut Terminal::for_single_step()))?;
                    let outcome = session.outcome().cloned().or((verdict == Verdict::Quit).then_some(Outcome::Quit));
                    self.profile = self.args.stats.then(|| session.profile(&mut Unattended));
                    if let Some(timing) = &mut self.timing {
                        timing.reset();
                        session
                            .retrace((0, session.steps()), &mut Unattended, &mut |run, most| timing.advance(run, most));
                    }
                    (run, history) = session.suspend();
                    (self.is_single_stepping, self.progress) = (false, Progress::new());
                    if let Some(outcome) = outcome {
                        break outcome;
                    }
                }
                _ => self.flush_if_due(&mut run)?,
            }
        };
        self.flush(&mut run)?;
        terminal::write_bytes(&self.characters.rest())?;
        Ok((run, history, outcome))
    }

    fn advance(&mut self, run: &mut Run) -> Result<Status, Failure> {
        let (before, shows_step) = (run.steps(), self.args.trace || self.is_single_stepping);
        let mut step = Step::default();
        let status = match (&mut self.profile, &mut self.timing, shows_step) {
            (None, None, false) => run.advance(SLICE, &[]),
            (Some(profile), None, false) => run.watch(SLICE, profile.watcher()),
            (None, Some(timing), false) => timing.advance(run, SLICE),
            _ => self.observe(run, shows_step.then_some(&mut step)),
        };
        if let (Status::Paused(address), false) = (&status, shows_step) {
            // The output so far came from earlier steps.
            self.flush(run)?;
            step.begin(*address, run.machine().word(*address).unwrap_or(0), None);
        }
        if run.steps() > before {
            self.is_single_stepping = matches!(status, Status::Paused(_));
            if shows_step || self.is_single_stepping {
                self.unshown_steps += &(step.describe(self.program, run.steps()) + "\n");
            }
        }
        Ok(status)
    }

    /// Takes steps that several want to see: one if it is to be shown.
    fn observe(&mut self, run: &mut Run, step: Option<&mut Step>) -> Status {
        let (budget, mut all) = (if step.is_some() { 1 } else { 1024 }, All(Vec::new()));
        all.0.extend(step.map(|step| step as &mut dyn Observer));
        all.0.extend(self.profile.as_mut().map(|profile| profile as &mut dyn Observer));
        all.0.extend(self.timing.as_mut().map(Timing::observer));
        let status = run.observe(budget, &[], &mut all);
        let is_unfinished = match &status {
            Status::Ended(outcome) => outcome.cuts_instruction_short(run.machine().pc()),
            status => *status == Status::InputNeeded,
        };
        self.profile.iter_mut().filter(|_| is_unfinished).for_each(Profile::discount_last);
        self.timing.iter_mut().for_each(|timing| timing.settle(!is_unfinished));
        status
    }

    fn fetch_input(&mut self, run: &mut Run) -> Result<(), Failure> {
        self.flush(run)?;
        let is_person = io::stdin().is_terminal();
        if is_person {
            let prompt = input::prompt(run.io_mut());
            // A program that left its line open has written a prompt of its own.
            terminal::note(if self.is_mid_line { "" } else { &prompt });
        }
        match self.reader.next(if run.io().wanted().is_some() { Portion::Numbers } else { Portion::Bytes }) {
            Some(bytes) => {
                let is_first = run.io().input().is_some_and(<[u8]>::is_empty);
                let table =
                    input_for_table(self.program, if is_first { &bytes } else { &[] }).map_err(Failure::Usage)?;
                input::feed(run.io_mut(), table.as_ref().map_or(&bytes, |numbers| numbers.as_bytes()));
                if is_person && bytes.is_empty() {
                    terminal::note("\n");
                }
            }
            None => terminal::note(if is_person { "\n" } else { "" }),
        }
        if is_person {
            (self.is_mid_line, self.progress) = (false, Progress::new());
        }
        run.io_mut().forget_input_over(KEPT_INPUT);
        Ok(())
    }

    fn flush_if_due(&mut self, run: &mut Run) -> Result<(), Failure> {
        let (output, steps) = (run.io().output().len(), self.unshown_steps.len());
        // Output and the steps that made it stay in order.
        if output + steps >= BATCH_BYTES
            || output > 0 && steps > 0
            || output + steps > 0 && self.last_flush.elapsed() > BATCH_TIME
        {
            self.flush(run)?;
        } else if !self.is_mid_line && steps == 0 {
            self.progress.show(self.program, run);
        }
        Ok(())
    }

    fn flush(&mut self, run: &mut Run) -> Result<(), Failure> {
        self.progress.hide();
        if !self.unshown_steps.is_empty() {
            terminal::try_note(&std::mem::take(&mut self.unshown_steps))?;
        }
        let output = run.io().output();
        if self.args.json {
            self.collected.extend_from_slice(output);
        } else if let Some(&last) = output.last() {
            // Steps that share the screen must not come between the bytes of a character.
            let whole = self.characters.complete(output);
            terminal::write_bytes(&whole)?;
            if !(self.args.trace || self.is_single_stepping) {
                terminal::write_bytes(&self.characters.rest())?;
            }
            self.is_mid_line = last != b'\n';
        }
        run.io_mut().drain_output();
        self.last_flush = Instant::now();
        Ok(())
    }
}

/// Tells a trace, a profile and a timing alike.
struct All<'a>(Vec<&'a mut dyn Observer>);

impl Observer for All<'_> {
    fn begin(&mut self, address: u32, word: u32, row: Option<usize>) {
        self.0.iter_mut().for_each(|observer| observer.begin(address, word, row));
    }

    fn read(&mut self, place: Place, value: i64) {
        self.0.iter_mut().for_each(|observer| observer.read(place, value));
    }

    fn pointer(&mut self, place: Place, value: i64) {
        self.0.iter_mut().for_each(|observer| observer.pointer(place, value));
    }

    fn write(&mut self, place: Place, old: i64, new: i64) {
        self.0.iter_mut().for_each(|observer| observer.write(place, old, new));
    }

    fn jump(&mut self, target: u32) {
        self.0.iter_mut().for_each(|observer| observer.jump(target));
    }
}
