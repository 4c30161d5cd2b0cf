//! Makes slots as a program reaches them, and goes back and forth between handlers and the exact step.

use super::handler::{GROUP, NOTHING, Plain, Slot, Slots};
use super::singles::Singles;
use super::watched::Watched;
use super::{Core, LONGEST_CHAIN};
use crate::watch::Interest;
use crate::{Io, Progress, Stop};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

const USES_SINGLES: bool = cfg!(target_family = "wasm");

#[derive(Clone, Copy, PartialEq)]
enum Prepared {
    No,
    Quick,
    Exact,
}

/// A machine's slots, made as the program reaches them.
pub struct Engine<C: Core> {
    slots: Box<Slots<C>>,
    singles: Singles<C>,
    prepared: Vec<Prepared>,
    /// No group holds an instruction that has a breakpoint or is of interest, so handlers hand back there.
    breakpoints: Vec<u32>,
    interest: Interest,
    /// Never locked. The mutex only keeps the engine `Sync`, as was promised, although these handlers hold cells.
    watched: Mutex<Watched<C>>,
}

impl<C: Core> Default for Engine<C> {
    fn default() -> Self {
        Engine {
            slots: Slots::new(),
            singles: Singles::new(),
            prepared: Vec::new(),
            breakpoints: Vec::new(),
            interest: Interest::default(),
            watched: Mutex::new(Watched::new()),
        }
    }
}

impl<C: Core> Engine<C> {
    /// Does what [`Machine::run`](crate::Machine::run) promises.
    pub fn run(&mut self, core: &mut C, io: &mut Io, budget: u64, breakpoints: &[u32]) -> Progress {
        self.hand_back_at(breakpoints, Interest::default());
        let mut steps = 0;
        while steps < budget {
            self.forget_overwritten(core);
            let mut progress = self.run_handlers(core, budget - steps, &|_, _| false);
            if progress.steps == 0 {
                progress = core.step_exactly(io);
            }
            steps += progress.steps;
            let stop =
                progress.stop.or_else(|| breakpoints.binary_search(&core.pc()).is_ok().then_some(Stop::Breakpoint));
            if stop.is_some() || io.is_full() {
                return Progress { steps, stop };
            }
        }
        Progress { steps, stop: None }
    }

    #[inline(always)]
    pub(super) fn watched(&mut self) -> &mut Watched<C> {
        self.watched.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub(super) fn hand_back_at(&mut self, breakpoints: &[u32], interest: Interest) {
        if !self.breakpoints.iter().eq(breakpoints) || self.interest != interest {
            *self = Engine { breakpoints: breakpoints.to_vec(), interest, ..Engine::default() };
        }
    }

    #[inline(always)]
    pub(super) fn run_handlers(&mut self, core: &mut C, most: u64, is_of_interest: IsOfInterest<C>) -> Progress {
        let spare = most.min(LONGEST_CHAIN) as i32 - GROUP;
        let index = core.ready_at().filter(|&index| spare >= 0 && self.is_quick(core, index, is_of_interest));
        if USES_SINGLES && let Some(index) = index {
            return self.singles.run(core, index, (spare + GROUP) as u32);
        }
        let Some((index, slot)) = index.and_then(|index| Some((index, self.slots.get(index as usize)?))) else {
            return Progress { steps: 0, stop: None };
        };
        (slot.handler)(core, slot, &self.slots, index as usize, spare).arrive(core, spare)
    }

    #[inline(always)]
    fn is_quick(&mut self, core: &mut C, index: u32, is_of_interest: IsOfInterest<C>) -> bool {
        if self.prepared.get(index as usize).is_none_or(|&prepared| prepared == Prepared::No) {
            self.prepare(core, index, is_of_interest);
        }
        self.prepared[index as usize] == Prepared::Quick
    }

    #[cold]
    fn prepare(&mut self, core: &mut C, index: u32, is_of_interest: IsOfInterest<C>) {
        let at = index as usize;
        if self.prepared.len() <= at {
            self.prepared.resize(at + 1, Prepared::No);
        }
        self.prepared[at] = Prepared::Exact;
        let (mut kinds, mut operands) = ([NOTHING; GROUP as usize], [C::Operands::default(); GROUP as usize]);
        for (offset, member) in (index..index + GROUP as u32).enumerate() {
            if self.breakpoints.binary_search(&C::address(member)).is_ok() {
                break;
            }
            let translated = core.translate(member, offset == 0);
            let Some(translated) = translated.filter(|(kind, operands)| !is_of_interest(*kind, operands)) else {
                break;
            };
            (kinds[offset], operands[offset]) = translated;
            if USES_SINGLES {
                self.singles.set(at, Some(translated));
                self.prepared[at] = Prepared::Quick;
                return;
            }
            let [a, b, c, last] = kinds;
            let handler = C::choose::<Plain<C>>(kinds).or_else(|| C::handler([a, b, c]).filter(|_| last == NOTHING));
            if let Some(handler) = handler {
                self.slots.set(at, Slot { handler, operands });
                self.prepared[at] = Prepared::Quick;
            }
        }
    }

    #[inline(always)]
    pub(super) fn forget_overwritten(&mut self, core: &mut C) {
        if let Some(overwritten) = core.take_overwritten() {
            self.forget(overwritten);
        }
    }

    /// Drops every group that holds one of these instructions.
    #[cold]
    pub(super) fn forget(&mut self, indices: Range<u32>) {
        let (first, end) = (indices.start.saturating_sub(GROUP as u32 - 1) as usize, indices.end as usize);
        for at in first..end.min(self.prepared.len()) {
            self.slots.set(at, Slot::handing_back());
            if USES_SINGLES {
                self.singles.set(at, None);
            }
            self.prepared[at] = Prepared::No;
        }
        self.watched().forget(first..end);
    }
}

/// Whether a watcher must see an instruction, given its kind and operands.
type IsOfInterest<'a, C> = &'a dyn Fn(u8, &<C as Core>::Operands) -> bool;
