//! The engine under a watcher: the same kinds, with the watcher compiled into their handlers.

mod groups;
mod singles;

use super::handler::GROUP;
use super::{Core, Engine, Next};
use crate::watch::{CallStack, Relay, Sentry, Site, Tally, Values, Watcher, Watching, repeat};
use crate::{Flow, Io, Observer, Progress, Stack};
use groups::Groups;
use singles::Singles;
use std::ops::Range;

/// Plain handlers that hand back to a sentry after fewer steps than this cost more than they save.
const SHORTEST_WORTHWHILE_CHAIN: u64 = 64;
const SHORTEST_BURST: u64 = 16;
const LONGEST_BURST: u64 = 1 << 14;

/// What an instruction may write.
#[derive(Clone, Copy, Debug, Default)]
pub struct Writes {
    /// A bit for each register, by its index in the description.
    pub registers: u64,
    /// Whether it may store into memory.
    pub memory: bool,
}

/// What the engine needs of a machine to make [`Machine::run_watched`](crate::Machine::run_watched) fast.
pub trait WatchedCore: Core + Values {
    /// The description's `stack`.
    const STACK: Option<Stack>;

    /// The row in the table of the instruction with this index.
    fn row(&self, index: u32) -> Option<usize>;

    /// The flow that the table gives the instructions of a kind.
    fn flow(kind: u8) -> Flow;

    /// All that an instruction of this kind may write.
    fn writes(kind: u8, operands: &Self::Operands) -> Writes;

    /// Whether handlers leave this register out of date until [`Core::arrive`].
    fn lags(_register: usize) -> bool {
        false
    }

    /// [`Core::execute_quickly`], reporting reads, pointers and writes. If it refuses, it has reported no write and no
    /// read of memory. Mark this `#[inline(always)]`.
    fn execute_observed<O: Observer>(
        &mut self,
        kind: u8,
        operands: &Self::Operands,
        index: u32,
        carried: &mut u32,
        observer: &mut O,
    ) -> Next;

    /// Executes one instruction exactly.
    fn step_observed(&mut self, io: &mut Io, observer: &mut dyn Observer) -> Progress;
}

/// One kind's work under a watcher, and whether that raised its alarm.
#[inline(always)]
fn execute<C: WatchedCore, W: Watching>(
    core: &mut C,
    watcher: &mut W,
    (kind, operands, index): (u8, &C::Operands, u32),
    site: &Site,
    carried: &mut u32,
) -> (Next, bool) {
    let mut relay = Relay::at(watcher, C::STACK, Site { address: C::address(index), flow: C::flow(kind), ..*site });
    let next = core.execute_observed(kind, operands, index, carried, &mut relay);
    if let Next::Jump(target) | Next::PredictedJump(target) = next {
        relay.jump(C::address(target));
    }
    (next, relay.is_alarmed)
}

/// What the engine has made for each sort of watcher.
pub(super) struct Watched<C: Core> {
    counting: (Groups<C, Tally>, Singles<C>),
    guarding: (Groups<C, Sentry>, Singles<C>),
    recording: Singles<C>,
}

impl<C: Core> Watched<C> {
    pub(super) fn new() -> Self {
        let (counting, guarding) = ((Groups::new(), Singles::new()), (Groups::new(), Singles::new()));
        Watched { counting, guarding, recording: Singles::new() }
    }

    pub(super) fn forget(&mut self, indices: Range<usize>) {
        self.counting.0.forget(indices.clone());
        self.guarding.0.forget(indices.clone());
        for singles in [&mut self.counting.1, &mut self.guarding.1, &mut self.recording] {
            singles.forget(indices.clone());
        }
    }
}

impl<C: WatchedCore> Engine<C> {
    /// Does what [`Machine::run_watched`](crate::Machine::run_watched) promises.
    pub fn run_watched(&mut self, core: &mut C, io: &mut Io, budget: u64, watcher: Watcher) -> Progress {
        match watcher {
            Watcher::Tally(tally) => {
                let progress = repeat(core, io, budget, tally, C::pc, |core, io, most, tally| {
                    if let Some(overwritten) = core.take_overwritten() {
                        self.watched().counting.0.pass_counts_on(tally);
                        self.forget(overwritten);
                    }
                    show(&mut self.watched().counting, core, io, most, tally)
                });
                self.watched().counting.0.pass_counts_on(tally);
                progress
            }
            Watcher::Sentry(sentry) => self.run_past(core, io, budget, sentry),
            Watcher::Trail(trail) => trail.with_pen(|pen| {
                repeat(core, io, budget, pen, C::pc, |core, io, most, pen| {
                    self.forget_overwritten(core);
                    let progress = core.ready_at().map(|index| self.watched().recording.record(core, index, most, pen));
                    progress.filter(|progress| progress.steps > 0).unwrap_or_else(|| show_exactly(core, io, pen))
                })
            }),
        }
    }

    /// Leaves to the plain handlers what does not concern the sentry. Where that is little, its own bursts grow.
    fn run_past(&mut self, core: &mut C, io: &mut Io, budget: u64, sentry: &mut Sentry) -> Progress {
        let interest = sentry.interest();
        self.hand_back_at(sentry.breakpoints(), interest);
        sentry.look_at(core);
        if sentry.registers_read().any(C::lags) {
            return repeat(core, io, budget, sentry, C::pc, |core, io, _, sentry| show_exactly(core, io, sentry));
        }
        let is_of_interest = |kind: u8, operands: &C::Operands| {
            let writes = C::writes(kind, operands);
            writes.registers & interest.registers != 0
                || writes.memory && interest.stores
                || CallStack::is_changed_by(C::flow(kind)) && interest.calls
        };
        let (mut burst, mut left_of_burst) = (SHORTEST_BURST, 0);
        repeat(core, io, budget, sentry, C::pc, |core, io, most, sentry| {
            self.forget_overwritten(core);
            if left_of_burst < SHORTEST_BURST / 2 {
                let progress = self.run_handlers(core, most, &is_of_interest);
                if progress.steps >= SHORTEST_WORTHWHILE_CHAIN {
                    burst = (burst / 4).max(SHORTEST_BURST);
                }
                if progress.steps > 0 {
                    return progress;
                }
                (left_of_burst, burst) = (burst, (2 * burst).min(LONGEST_BURST));
            }
            let progress = show(&mut self.watched().guarding, core, io, most.min(left_of_burst), sentry);
            left_of_burst -= progress.steps;
            progress
        })
    }
}

/// Shows a watcher at least one step, unless the machine stops, and at most `most`.
#[inline(always)]
fn show<C: WatchedCore, W: Watching>(
    (groups, singles): &mut (Groups<C, W>, Singles<C>),
    core: &mut C,
    io: &mut Io,
    most: u64,
    watcher: &mut W,
) -> Progress {
    let progress = core.ready_at().map(|index| match cfg!(target_family = "wasm") || most < GROUP as u64 {
        true => singles.run(core, index, most, watcher),
        false => groups.run(core, index, most, watcher),
    });
    progress.filter(|progress| progress.steps > 0).unwrap_or_else(|| show_exactly(core, io, watcher))
}

fn show_exactly<C: WatchedCore, W: Watching>(core: &mut C, io: &mut Io, watcher: &mut W) -> Progress {
    Relay::step(watcher, |relay| core.step_observed(io, relay))
}
