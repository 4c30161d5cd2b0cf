//! The two traits that a backend implements.

use crate::watch::Watcher;
use crate::{Decoded, Description, Fault, Image, Io, Observer, Snapshot};
use std::ops::Range;

/// A kind of machine.
pub trait Isa: Sync {
    /// The machine as data.
    fn description(&self) -> &'static Description;

    /// A machine just switched on, holding `image`, which is not empty and fits.
    fn boot(&self, image: &Image) -> Box<dyn Machine>;

    /// The macros and constants that `.include "std"` brings in, in the machine's own assembly.
    fn library(&self) -> &'static str {
        ""
    }

    /// The addresses that this program may load from and store to.
    fn data_addresses(&self, _image: &Image) -> Range<u32> {
        0..self.description().memory_cells
    }

    /// The registers that an instruction uses without naming them, for the lints.
    fn implicit_uses(&self, _instruction: &Decoded) -> Uses {
        Uses::default()
    }

    /// Advice for a statement that did not assemble, where the machine knows better than a search for the nearest
    /// spelling. `mnemonic` is in lower case.
    fn advise(&self, _mnemonic: &str, _operands: &[Written]) -> Option<Advice> {
        None
    }

    /// Recognises a source that did not assemble as one for a relative of this machine. Each of `lines` is the words
    /// of a line, without commas and comment. A program for this machine with a few slips must give `None`.
    fn dialect(&self, _lines: &[Vec<&str>]) -> Option<Dialect> {
        None
    }
}

/// One machine, switched on.
pub trait Machine: Send {
    /// The address of the next instruction.
    fn pc(&self) -> u32;

    /// The instruction word at a program address.
    fn word(&self, address: u32) -> Option<u32>;

    /// A register's value, by its index in the description.
    fn register(&self, index: usize) -> i64;

    /// Sets a writable register, keeping the bits that fit.
    fn set_register(&mut self, index: usize, value: i64);

    /// A cell of data memory; `address` is below the description's count of cells.
    fn cell(&self, address: u32) -> i64;

    /// Sets a cell among the program's data addresses, keeping the bits that fit.
    fn set_cell(&mut self, address: u32, value: i64);

    /// Switches that are no registers, each as its name and its setting.
    fn modes(&self) -> Vec<(&'static str, &'static str)> {
        Vec::new()
    }

    /// Executes one instruction, telling the observer what it does. An end that takes no further step, such as running
    /// off the program, is reported together with the step that led there.
    fn step(&mut self, io: &mut Io, observer: &mut dyn Observer) -> Progress;

    /// Executes up to `budget` instructions unobserved. It returns early on a stop, when `io` is full, and on arriving
    /// at one of the sorted `breakpoints`. A backend overrides this only to be faster: see [`crate::fused`].
    fn run(&mut self, io: &mut Io, budget: u64, breakpoints: &[u32]) -> Progress {
        step_by_step(self, io, budget, breakpoints, &mut ())
    }

    /// Like [`Machine::run`], under a watcher, which may stop it as a breakpoint does. A backend overrides this, too,
    /// only to be faster.
    fn run_watched(&mut self, io: &mut Io, budget: u64, watcher: Watcher) -> Progress {
        watcher.step_by_step(self, io, budget)
    }

    /// A copy of the whole state.
    fn snapshot(&self) -> Snapshot;

    /// Returns to a state that this machine was in.
    fn restore(&mut self, snapshot: &Snapshot);

    /// Whether the whole state is as it was. Endless-loop proofs rest on this, so it must never be true wrongly.
    fn is_at(&self, snapshot: &Snapshot) -> bool;

    /// A quick digest that is equal for equal states. It only suggests when to ask [`Machine::is_at`].
    fn fingerprint(&self) -> u64;
}

/// [`Machine::run`] in its plainest form, with an observer.
pub(crate) fn step_by_step<M: Machine + ?Sized>(
    machine: &mut M,
    io: &mut Io,
    budget: u64,
    breakpoints: &[u32],
    observer: &mut dyn Observer,
) -> Progress {
    let mut total = Progress { steps: 0, stop: None };
    while total.steps < budget && total.stop.is_none() && !io.is_full() {
        let Progress { steps, stop } = machine.step(io, observer);
        total.steps += steps;
        total.stop = stop.or_else(|| breakpoints.binary_search(&machine.pc()).is_ok().then_some(Stop::Breakpoint));
    }
    total
}

/// How far a machine got.
#[derive(Debug, PartialEq)]
pub struct Progress {
    /// Instructions completed.
    pub steps: u64,
    /// Why it cannot simply go on, if so.
    pub stop: Option<Stop>,
}

impl Progress {
    /// One instruction was completed, and the machine can go on.
    pub const STEPPED: Progress = Progress { steps: 1, stop: None };

    /// One instruction was completed, and then the machine stopped.
    pub fn after(stop: impl Into<Stop>) -> Self {
        Progress { steps: 1, stop: Some(stop.into()) }
    }

    /// The machine stopped in place of completing an instruction.
    pub fn instead(stop: impl Into<Stop>) -> Self {
        Progress { steps: 0, stop: Some(stop.into()) }
    }
}

/// Why a machine stopped.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub enum Stop {
    /// The program said so.
    Halted,
    /// The program is used up, on a machine where that is a normal end.
    Waiting,
    /// The user answered a read with `q`.
    Quit,
    /// The program did something that the machine forbids.
    Fault(Box<Fault>),
    /// The program reads, and no input will come.
    InputEnded,
    /// The program reads, and input may still come. Nothing has changed, so the instruction can be tried again.
    InputNeeded,
    /// The machine is in single-step mode, and has completed the instruction at this address.
    Paused(u32),
    /// The next instruction has a breakpoint.
    Breakpoint,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop::Fault(Box::new(fault))
    }
}

/// Sets of registers, a bit for each index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    /// Those whose value matters.
    pub reads: u64,
    /// Those that get a value.
    pub writes: u64,
}

/// An operand as the user wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Written<'a> {
    /// A register's name.
    Register(&'a str),
    /// Anything else, with its value if that is known.
    Value(&'a str, Option<i64>),
}

/// A way to mend a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// The reason, for a beginner.
    pub reason: String,
    /// The statement to write in its place, if one statement does it.
    pub rewrite: Option<String>,
    /// A mnemonic, and what more to say if the program uses it.
    pub caveat: Option<(&'static str, &'static str)>,
}

impl Advice {
    /// Advice in words alone.
    pub fn explain(reason: impl Into<String>) -> Self {
        Advice { reason: reason.into(), rewrite: None, caveat: None }
    }

    /// Advice to write another statement.
    pub fn rewrite(reason: impl Into<String>, statement: String) -> Self {
        Advice { reason: reason.into(), rewrite: Some(statement), caveat: None }
    }

    /// Adds a remark for programs that use `mnemonic`.
    pub fn if_used(self, mnemonic: &'static str, remark: &'static str) -> Self {
        Advice { caveat: Some((mnemonic, remark)), ..self }
    }
}

/// The language of a related machine, which a source turned out to be in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    /// The index of a line that shows it.
    pub line: usize,
    /// What the source is, to follow "this is".
    pub what: &'static str,
    /// What to do about it.
    pub hint: &'static str,
}

impl Dialect {
    /// A dialect, with the line that shows it.
    pub fn new(line: usize, what: &'static str, hint: &'static str) -> Self {
        Dialect { line, what, hint }
    }
}
