//! What is known of the stack at one place in a function, and how an instruction changes that.

use crate::lint::effects::Trials;
use crate::lint::facts::Facts;
use toyvm_isa::{Group, Role, Stack};

/// Only so many of the latest values are followed.
const MOST_SLOTS: usize = 16;

/// What an instruction does with the stack. Depths count cells, and rise with a push whichever way the stack grows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// A push, or with `by` 0 a store at the pointer.
    Put {
        register: usize,
        by: i64,
    },
    /// A pop, or with `by` 0 a load at the pointer.
    Take {
        register: usize,
        by: i64,
    },
    Move(i64),
    /// Gives the pointer a new value.
    Set,
    /// Uses the pointer in some other way, after which any value on the stack may be read or changed.
    Expose,
    Other,
}

impl Step {
    pub(super) fn of(facts: &Facts, trials: &mut Trials, stack: Stack, index: usize) -> Step {
        let (node, effect, pointer) = (&facts.nodes[index], facts.effects[index], stack.register);
        let (description, sign) = (facts.graph.program.description(), if stack.grows_up { 1 } else { -1 });
        let is_address = |role| matches!(role, Role::Stack | Role::Pointer);
        let registers = || facts.graph.registers(node);
        let mut pointers = registers().filter(|&(at, role)| is_address(role) && !description.registers[at].is_zero());
        let is_on_top = match (pointers.next(), pointers.next()) {
            (Some((only, _)), None) => only == pointer,
            (None, _) => effect.stack_move != 0 && description.stack.is_some_and(|usual| usual.register == pointer),
            _ => false,
        };
        let by = effect.stack_move * sign;
        match registers().find(|&(_, role)| !is_address(role)).filter(|&(at, _)| is_on_top && at != pointer) {
            Some((register, _)) if effect.stores => Step::Put { register, by },
            Some((register, _)) if effect.loads > 0 => Step::Take { register, by },
            _ if is_on_top && by != 0 => Step::Set,
            _ if node.uses.writes >> pointer & 1 == 1 => {
                let is_sum = node.decoded.instruction.group == Group::Arithmetic && node.uses.reads == 1 << pointer;
                let step = is_sum.then(|| trials.step(&node.decoded, pointer)).flatten();
                step.map_or(Step::Set, |step| Step::Move(step * sign))
            }
            _ if facts.reads(index) >> pointer & 1 == 1 => Step::Expose,
            _ => Step::Other,
        }
    }
}

/// A value on the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub(super) position: i64,
    /// The node that put it there: a push, or a call.
    pub(super) origin: usize,
    /// The register that it came from, unless a call left it.
    pub(super) register: Option<usize>,
    pub(super) is_way_back: bool,
    /// The registers that were surely written since, which after a call is all of them.
    pub(super) written_since: u64,
    /// The function that was called last since.
    pub(super) called_since: Option<usize>,
}

impl Slot {
    pub(super) fn new(position: i64, origin: usize, register: Option<usize>, is_way_back: bool) -> Self {
        Slot { position, origin, register, is_way_back, written_since: 0, called_since: None }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Frame {
    /// Counted from the function's start.
    pub(super) depth: i64,
    /// A greater depth, with which another path arrives.
    pub(super) other_depth: Option<i64>,
    pub(super) slots: Vec<Slot>,
    /// The registers that hold the way back, or something made from it.
    pub(super) way_back: u64,
    pub(super) has_saved_way_back: bool,
    /// Whether depth 0 is known to be the stack's bottom. A pointer that is set and popped may be reading a table.
    pub(super) has_bottom: bool,
}

impl Frame {
    pub(super) fn depths(&self) -> impl Iterator<Item = i64> + use<> {
        [self.depth].into_iter().chain(self.other_depth)
    }

    pub(super) fn slot(&self, position: i64) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.position == position)
    }

    /// The value that a step takes. A stack that grows up points past its top value, and the other kind at it.
    pub(super) fn taken(&self, by: i64, grows_up: bool) -> Option<&Slot> {
        self.slot(if grows_up { self.depth + by } else { self.depth })
    }

    pub(super) fn put(&mut self, slot: Slot) {
        self.has_saved_way_back |= slot.is_way_back && slot.register.is_some();
        self.slots.retain(|other| other.position != slot.position);
        if self.slots.len() == MOST_SLOTS {
            self.slots.remove(0);
        }
        self.slots.extend(self.other_depth.is_none().then_some(slot));
    }

    pub(super) fn shift(&mut self, by: i64) {
        self.depth += by;
        self.other_depth = self.other_depth.map(|depth| depth + by);
        self.slots.retain(|slot| slot.position <= self.depth);
    }

    /// Applies any step but [`Step::Set`].
    pub(super) fn apply(&mut self, facts: &Facts, index: usize, step: Step, grows_up: bool) {
        let writes = facts.nodes[index].uses.writes;
        let mut passes_way_back = facts.reads(index) & self.way_back != 0;
        self.slots.iter_mut().for_each(|slot| slot.written_since |= writes);
        match step {
            Step::Put { register, by } => {
                let position = if grows_up { self.depth } else { self.depth + by };
                self.shift(by);
                self.put(Slot::new(position, index, Some(register), self.way_back >> register & 1 == 1));
                self.has_bottom |= by != 0;
                passes_way_back = false;
            }
            Step::Take { by, .. } => {
                let taken = self.taken(by, grows_up).copied();
                passes_way_back = taken.is_some_and(|slot| slot.is_way_back);
                self.slots.retain(|slot| by == 0 || Some(*slot) != taken);
                self.shift(by);
            }
            Step::Move(by) => self.shift(by),
            _ => {}
        }
        let receivers = if let Step::Take { register, .. } = step { 1 << register } else { writes };
        self.way_back = if passes_way_back { self.way_back | receivers } else { self.way_back & !receivers };
    }

    /// What holds on both of two paths, unless that makes more than two depths.
    pub(super) fn meet(&self, other: &Frame) -> Option<Frame> {
        let depths = || self.depths().chain(other.depths());
        let (low, high) = (depths().min()?, depths().max()?);
        let common = self.slots.iter().filter(|_| low == high).filter_map(|slot| {
            let is_alike = |twin: &&Slot| (twin.register, twin.is_way_back) == (slot.register, slot.is_way_back);
            let twin = other.slot(slot.position).filter(is_alike)?;
            Some(Slot { written_since: slot.written_since & twin.written_since, ..*slot })
        });
        depths().all(|depth| depth == low || depth == high).then(|| Frame {
            depth: low,
            other_depth: (high != low).then_some(high),
            slots: common.collect(),
            way_back: self.way_back & other.way_back,
            has_saved_way_back: self.has_saved_way_back && other.has_saved_way_back,
            has_bottom: self.has_bottom && other.has_bottom,
        })
    }
}
