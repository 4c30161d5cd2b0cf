//! A run that can be at any of its steps.

use crate::history::{History, Setting};
use crate::query::Condition;
use crate::step::Step;
use std::collections::{BTreeMap, HashMap};
use toyvm_asm::Program;
use toyvm_isa::watch::{CallStack, Watcher};
use toyvm_isa::{Io, Limits, Machine, Observer, Outcome, Place, RegisterKind, Run, Status};

/// The most steps between two chances for the host to stop the work.
const SLICE: u64 = 1 << 16;

/// The world outside a session.
pub trait Host {
    /// The program has written bytes that were not written before.
    fn output(&mut self, _bytes: &[u8]) {}

    /// The program waits for input. Feed or close `io` and give true, or give false to stop where it is.
    fn input(&mut self, _io: &mut Io) -> bool {
        false
    }

    /// The debugger has a line to show.
    fn say(&mut self, _line: &str) {}

    /// The user wants to begin anew, with this input if one is given. Gives the `present` program as its file now has
    /// it, and a run of it that has not taken a step; or the reason why not.
    fn reload(&mut self, _present: &Program, _input: Option<&str>) -> Result<(Program, Run), String> {
        Err("this run cannot be begun anew; `goto 0` goes back to its start".into())
    }

    /// A breakpoint or a watch is about to stop a motion forward. Give false to let it go on.
    fn stops_at(&mut self, _session: &Session) -> bool {
        true
    }

    /// Asked now and then during long work.
    fn should_stop(&mut self) -> bool {
        false
    }
}

/// A host that shows nothing, has no input to add and never interrupts.
pub struct Unattended;

impl Host for Unattended {}

/// Who looks on while steps are taken.
pub(crate) enum Audience<'a> {
    Nobody,
    Observer(&'a mut dyn Observer),
    Watcher(Watcher<'a>),
    /// Takes at most so many steps itself.
    Driver(&'a mut dyn FnMut(&mut Run, u64) -> Status),
}

impl Audience<'_> {
    fn by_ref(&mut self) -> Audience<'_> {
        match self {
            Audience::Nobody => Audience::Nobody,
            Audience::Observer(observer) => Audience::Observer(*observer),
            Audience::Watcher(watcher) => Audience::Watcher(watcher.by_ref()),
            Audience::Driver(drive) => Audience::Driver(*drive),
        }
    }
}

/// The lines that set the stops. A restart reads them again, so that a stop at a name follows that name.
#[derive(Default)]
pub(crate) struct Spellings {
    pub(crate) breakpoints: BTreeMap<u32, String>,
    pub(crate) watches: HashMap<Place, String>,
}

/// A debugging session.
pub struct Session {
    program: Program,
    pub(crate) run: Run,
    pub(crate) history: History,
    limits: Limits,
    /// The furthest step reached in the present future, and the bytes of output passed on by then.
    furthest: u64,
    output_passed: u64,
    pub(crate) outcome: Option<Outcome>,
    pub(crate) last_step: Option<Step>,
    pub(crate) breakpoints: BTreeMap<u32, Option<Condition>>,
    pub(crate) watches: Vec<Place>,
    pub(crate) call_stacks: BTreeMap<u64, CallStack>,
    /// At first, and after going to step 0, a breakpoint on the first instruction is still to be stopped at.
    pub(crate) has_moved: bool,
    pub(crate) spellings: Spellings,
}

impl Session {
    /// A session on a run that has not taken a step.
    pub fn new(program: Program, run: Run) -> Self {
        let history = History::new(&run);
        Session::resume(program, run, history, None)
    }

    /// A session on a run that is under way, or has ended with `outcome`. Its output so far has been passed on.
    pub fn resume(program: Program, run: Run, history: History, outcome: Option<Outcome>) -> Self {
        Session {
            limits: run.limits(),
            furthest: run.steps(),
            output_passed: run.io().written(),
            last_step: None,
            breakpoints: BTreeMap::new(),
            watches: Vec::new(),
            call_stacks: BTreeMap::new(),
            has_moved: run.steps() > 0,
            spellings: Spellings::default(),
            program,
            run,
            history,
            outcome,
        }
    }

    /// Hands the run back, to go on without the session.
    pub fn suspend(mut self) -> (Run, History) {
        self.run.set_limits(self.limits);
        (self.run, self.history)
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The machine, at the present step.
    pub fn machine(&self) -> &dyn Machine {
        self.run.machine()
    }

    /// The input and output, at the present step.
    pub fn io(&self) -> &Io {
        self.run.io()
    }

    /// The input, to add to it.
    pub fn io_mut(&mut self) -> &mut Io {
        self.run.io_mut()
    }

    /// The present step: the number of instructions completed.
    pub fn steps(&self) -> u64 {
        self.run.steps()
    }

    /// The furthest step that has been reached.
    pub fn furthest(&self) -> u64 {
        self.furthest
    }

    /// How the run ended, if it stands at its end.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// The address of the next instruction, or of the one that halted or faulted.
    pub fn present_address(&self) -> u32 {
        let (description, pc) = (self.program().description(), self.machine().pc());
        // A machine that is stopped by a register has moved on by the time it notices.
        let moves_on = description.registers.iter().any(|register| register.kind == RegisterKind::Stopping);
        match &self.outcome {
            Some(Outcome::Fault(fault)) => fault.address,
            Some(Outcome::Halted) if moves_on => pc.saturating_sub(description.stride()),
            _ => pc,
        }
    }

    /// What the last instruction did, if the last motion watched it.
    pub fn last_step(&self) -> Option<&Step> {
        self.last_step.as_ref()
    }

    /// Stops motions before the instruction at an address, if the condition holds there.
    pub fn set_breakpoint(&mut self, address: u32, condition: Option<Condition>) {
        self.breakpoints.insert(address, condition);
    }

    /// Removes every breakpoint.
    pub fn clear_breakpoints(&mut self) {
        self.breakpoints.clear();
        self.spellings.breakpoints.clear();
    }

    /// Whether nothing more can be run from here. A proof of an endless loop stops a run, but does not end it.
    pub(crate) fn is_over(&self) -> bool {
        self.outcome.as_ref().is_some_and(|outcome| !matches!(outcome, Outcome::EndlessLoop { .. }))
    }

    /// Changes a value, which starts a new future. Gives false if the program has already stopped itself.
    pub fn set(&mut self, place: Place, value: i64) -> bool {
        if self.outcome.is_some() {
            // A fault may have changed the machine without being a step; the new future starts from before it.
            let (step, outcome) = (self.steps(), self.outcome.clone());
            self.seek(step, &mut Unattended);
            if self.is_over() {
                self.outcome = outcome;
                return false;
            }
        }
        let setting = Setting { step: self.steps(), place, value };
        self.history.branch(setting);
        self.apply(setting);
        (self.furthest, self.output_passed) = (self.steps(), self.run.io().written());
        self.call_stacks.retain(|&step, _| step <= setting.step);
        true
    }

    fn apply(&mut self, Setting { place, value, .. }: Setting) {
        let (bits, machine) = (self.program.description().cell_bits, self.run.machine_mut());
        match place {
            Place::Register(index) => machine.set_register(index, value),
            Place::Memory { address, cells } => {
                (0..cells).for_each(|cell| machine.set_cell(address + cell, value >> (bits * (cells - 1 - cell))));
            }
        }
    }

    fn apply_settings(&mut self) {
        for setting in self.history.settings_in(self.steps(), self.steps()).to_vec() {
            self.apply(setting);
        }
    }

    pub(crate) fn look_for_loops(&mut self, is_on: bool) {
        let mut limits = self.limits;
        limits.loop_check = limits.loop_check.filter(|_| is_on);
        self.run.set_limits(limits);
    }

    /// Takes at most `most` steps, and maybe fewer for no reason that concerns the caller. Every step forward, new or
    /// replayed, goes through here.
    pub(crate) fn forward(&mut self, most: u64, audience: Audience, host: &mut dyn Host) -> Status {
        let before = self.steps();
        let budget = most.min(SLICE).min(self.history.next_event(before) - before);
        let status = match audience {
            Audience::Nobody => self.run.advance(budget, &[]),
            Audience::Observer(observer) => self.run.observe(budget, &[], observer),
            Audience::Watcher(watcher) => self.run.watch(budget, watcher),
            Audience::Driver(drive) => drive(&mut self.run, budget),
        };
        let io = self.run.io_mut();
        if let Some(fresh @ 1..) = io.written().checked_sub(self.output_passed) {
            host.output(&io.output()[io.output().len().saturating_sub(fresh as usize)..]);
            self.output_passed = io.written();
        }
        io.drain_output();
        self.furthest = self.furthest.max(self.steps());
        self.outcome = if let Status::Ended(outcome) = &status { Some(outcome.clone()) } else { None };
        if self.steps() > before && !self.is_over() {
            self.history.keep_if_due(&self.run);
            self.apply_settings();
        }
        status
    }

    /// Replays up to a step that has been reached before. Gives `None` if the host stopped it.
    pub(crate) fn replay_to(&mut self, step: u64, mut audience: Audience, host: &mut dyn Host) -> Option<()> {
        self.look_for_loops(false);
        while self.steps() < step {
            let status = self.forward(step - self.steps(), audience.by_ref(), host);
            if self.steps() < step && (self.is_over() || status == Status::InputNeeded || host.should_stop()) {
                return None;
            }
        }
        Some(())
    }

    /// Goes to a step that has been reached before. Gives `None` if the host stopped it.
    pub(crate) fn seek(&mut self, step: u64, host: &mut dyn Host) -> Option<()> {
        let checkpoint = self.history.latest_up_to(step);
        if self.outcome.is_some() || !(checkpoint.steps()..=step).contains(&self.run.steps()) {
            self.run.restore(checkpoint);
            self.outcome = None;
            self.apply_settings();
        }
        self.replay_to(step, Audience::Nobody, host)
    }

    /// Lets `search` move through the past, and comes back to the present.
    pub(crate) fn look_back<T>(&mut self, search: impl FnOnce(&mut Session) -> T) -> T {
        let (present, outcome) = (self.run.checkpoint(), self.outcome.clone());
        let found = search(self);
        self.run.restore(&present);
        self.outcome = outcome;
        found
    }

    /// Replays the steps after `first` and up to `last` through `drive`, which takes at most so many steps of the run
    /// each time, and comes back to the present. Gives the step that it got to before the host stopped it.
    pub fn retrace(
        &mut self,
        (first, last): (u64, u64),
        host: &mut dyn Host,
        drive: &mut dyn FnMut(&mut Run, u64) -> Status,
    ) -> u64 {
        self.look_back(|session| {
            if session.seek(first, host).is_none() {
                return first;
            }
            session.replay_to(last.min(session.furthest()), Audience::Driver(drive), host);
            session.steps()
        })
    }

    /// Replays the step with this number, or tries the one after the last, and says what it did.
    pub(crate) fn replay_step(&mut self, number: u64, host: &mut dyn Host) -> Option<Step> {
        self.seek(number.checked_sub(1)?, host)?;
        let mut step = Step::default();
        self.forward(1, Audience::Observer(&mut step), host);
        Some(step)
    }

    /// The first step of the stretch before `end` to search next. Stretches start short, since what is sought is
    /// usually near, and grow until they lie between two checkpoints.
    pub(crate) fn stretch_before(&self, end: u64, origin: u64) -> u64 {
        end.saturating_sub(4096 + 4 * (origin - end)).max(self.history.latest_up_to(end.saturating_sub(1)).steps())
    }
}
