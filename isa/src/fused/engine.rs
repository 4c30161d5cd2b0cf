//! Makes slots as a program reaches them, and goes back and forth between handlers and the exact step.

use super::Core;
use super::handler::{Exit, GROUP, NOTHING, Slot, Slots};
use super::singles::Singles;
use crate::{Io, Progress, Stop};
use std::ops::Range;

/// Rust does not promise that a tail call uses no stack, so a chain of handlers is kept short enough for any build.
const LONGEST_CHAIN: u64 = if cfg!(debug_assertions) { 128 } else { 8192 };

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
    /// No group holds an instruction with a breakpoint, so handlers hand back there.
    breakpoints: Vec<u32>,
}

impl<C: Core> Default for Engine<C> {
    fn default() -> Self {
        Engine { slots: Slots::new(), singles: Singles::new(), prepared: Vec::new(), breakpoints: Vec::new() }
    }
}

impl<C: Core> Engine<C> {
    /// Does what [`Machine::run`](crate::Machine::run) promises.
    pub fn run(&mut self, core: &mut C, io: &mut Io, budget: u64, breakpoints: &[u32]) -> Progress {
        if !self.breakpoints.iter().eq(breakpoints) {
            *self = Engine { breakpoints: breakpoints.to_vec(), ..Engine::default() };
        }
        let mut steps = 0;
        while steps < budget {
            if let Some(overwritten) = core.take_overwritten() {
                self.forget(overwritten);
            }
            let mut progress = self.run_handlers(core, (budget - steps).min(LONGEST_CHAIN) as i32 - GROUP);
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
    fn run_handlers(&mut self, core: &mut C, spare: i32) -> Progress {
        let index = core.ready_at().filter(|&index| spare >= 0 && self.is_quick(core, index));
        if USES_SINGLES && let Some(index) = index {
            return self.singles.run(core, index, (spare + GROUP) as u32);
        }
        let Some((index, slot)) = index.and_then(|index| Some((index, self.slots.get(index as usize)?))) else {
            return Progress { steps: 0, stop: None };
        };
        let Exit(exit) = (slot.handler)(core, slot, &self.slots, index as usize, spare);
        let steps = (spare - exit as i32) as u64;
        Progress { steps, stop: if steps > 0 { core.arrive((exit >> 32) as u32) } else { None } }
    }

    #[inline(always)]
    fn is_quick(&mut self, core: &mut C, index: u32) -> bool {
        if self.prepared.get(index as usize).is_none_or(|&prepared| prepared == Prepared::No) {
            self.prepare(core, index);
        }
        self.prepared[index as usize] == Prepared::Quick
    }

    #[cold]
    fn prepare(&mut self, core: &mut C, index: u32) {
        let at = index as usize;
        if self.prepared.len() <= at {
            self.prepared.resize(at + 1, Prepared::No);
        }
        self.prepared[at] = Prepared::Exact;
        let (mut kinds, mut operands) = ([NOTHING; 3], [C::Operands::default(); 3]);
        for (offset, member) in (index..index + 3).enumerate() {
            if self.breakpoints.binary_search(&C::address(member)).is_ok() {
                break;
            }
            let Some(translated) = core.translate(member, offset == 0) else { break };
            (kinds[offset], operands[offset]) = translated;
            if USES_SINGLES {
                self.singles.set(at, Some(translated));
                self.prepared[at] = Prepared::Quick;
                return;
            }
            let Some(handler) = C::handler(kinds) else { break };
            self.slots.set(at, Slot { handler, operands });
            self.prepared[at] = Prepared::Quick;
        }
    }

    /// Drops every group that holds one of these instructions.
    #[cold]
    fn forget(&mut self, indices: Range<u32>) {
        for at in indices.start.saturating_sub(2) as usize..(indices.end as usize).min(self.prepared.len()) {
            self.slots.set(at, Slot::handing_back());
            if USES_SINGLES {
                self.singles.set(at, None);
            }
            self.prepared[at] = Prepared::No;
        }
    }
}
