//! Counting what a run does.

use crate::calls::Calls;
use crate::session::{Host, Session};
use std::collections::BTreeMap;
use toyvm_asm::{Item, Program};
use toyvm_isa::{Description, Flow, Group, Instruction, Observer, Place};

/// An observer that counts instructions, branches, memory traffic and the stack's depth.
#[derive(Clone)]
pub struct Profile {
    description: &'static Description,
    /// For each instruction of the image.
    by_index: Vec<u64>,
    by_row: Vec<u64>,
    current: (usize, Option<usize>),
    branches_taken: u64,
    loads: u64,
    stores: u64,
    /// Where the stack pointer stood before its first push, and the farthest it has been from there.
    stack_base: Option<i64>,
    deepest_stack: u64,
    calls: Calls,
    deepest_calls: usize,
}

impl Profile {
    /// A profile with nothing counted.
    pub fn new(program: &Program) -> Self {
        let description = program.description();
        Profile {
            description,
            by_index: vec![0; program.image().code.len().div_ceil(description.word_bytes)],
            by_row: vec![0; description.instructions.len()],
            current: (usize::MAX, None),
            branches_taken: 0,
            loads: 0,
            stores: 0,
            stack_base: None,
            deepest_stack: 0,
            calls: Calls::new(description),
            deepest_calls: 0,
        }
    }

    /// Takes back the last instruction, which began and was not completed: it faulted, or waits for input.
    pub fn discount_last(&mut self) {
        let (index, row) = std::mem::replace(&mut self.current, (usize::MAX, None));
        let counts = self.by_index.get_mut(index).into_iter().chain(row.map(|row| &mut self.by_row[row]));
        counts.for_each(|count| *count -= 1);
    }

    /// How often a source line was run.
    pub fn count_of(&self, item: &Item) -> u64 {
        self.by_index.get((item.address / self.description.stride()) as usize).copied().unwrap_or(0)
    }

    /// The count of each line of the file that has instructions. A macro's use, or an `.include`, has the sum of its own.
    pub fn lines(&self, program: &Program) -> BTreeMap<usize, u64> {
        let mut lines = BTreeMap::new();
        for item in program.items().iter().filter(|item| item.is_instruction) {
            *lines.entry(program.source().line_of(item.span.start())).or_default() += self.count_of(item);
        }
        lines
    }

    /// Each instruction that was run, with how often, the most frequent first.
    pub fn mix(&self) -> Vec<(&'static Instruction, u64)> {
        let mut mix: Vec<_> = self
            .description
            .instructions
            .iter()
            .zip(self.by_row.iter().copied())
            .filter(|(_, count)| *count > 0)
            .collect();
        mix.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        mix
    }

    /// The steps spent on each kind of work.
    pub fn groups(&self) -> Vec<(Group, u64)> {
        Group::all().map(|group| (group, self.count_where(|row| row.group == group))).collect()
    }

    fn count_where(&self, is_wanted: impl Fn(&Instruction) -> bool) -> u64 {
        self.description
            .instructions
            .iter()
            .zip(&self.by_row)
            .filter(|(row, _)| is_wanted(row))
            .map(|(_, count)| count)
            .sum()
    }

    /// The conditional branches that were taken, and all that were run.
    pub fn branches(&self) -> (u64, u64) {
        (self.branches_taken, self.count_where(|row| row.flow == Flow::Branch))
    }

    /// The loads from data memory, and the stores into it.
    pub fn traffic(&self) -> (u64, u64) {
        (self.loads, self.stores)
    }

    /// The most cells that the stack held, and the most calls that were under way.
    pub fn deepest(&self) -> (u64, usize) {
        (self.deepest_stack, self.deepest_calls)
    }

    fn instruction(&self) -> Option<&'static Instruction> {
        self.current.1.map(|row| &self.description.instructions[row])
    }
}

impl Observer for Profile {
    fn begin(&mut self, address: u32, word: u32, row: Option<usize>) {
        let index = (address >> self.description.stride().ilog2()) as usize;
        self.current = (index, row);
        let counts = self.by_index.get_mut(index).into_iter().chain(row.map(|row| &mut self.by_row[row]));
        counts.for_each(|count| *count += 1);
        self.calls.begin(address, word, row);
    }

    fn read(&mut self, place: Place, _value: i64) {
        self.loads += u64::from(matches!(place, Place::Memory { .. }));
    }

    fn pointer(&mut self, place: Place, value: i64) {
        if self.description.stack.is_some_and(|stack| place == Place::Register(stack.register)) {
            self.stack_base.get_or_insert(value);
        }
    }

    fn write(&mut self, place: Place, _old: i64, new: i64) {
        self.stores += u64::from(matches!(place, Place::Memory { .. }));
        if let (Some(stack), Some(base)) = (self.description.stack, self.stack_base)
            && place == Place::Register(stack.register)
        {
            if self.instruction().is_some_and(|row| row.group == Group::Move) {
                self.stack_base = None;
            } else {
                self.deepest_stack =
                    self.deepest_stack.max(if stack.grows_up { new - base } else { base - new }.max(0) as u64);
            }
        }
    }

    fn jump(&mut self, target: u32) {
        self.branches_taken += u64::from(self.instruction().is_some_and(|row| row.flow == Flow::Branch));
        self.calls.jump(target);
        self.deepest_calls = self.deepest_calls.max(self.calls.depth());
    }
}

impl Session {
    /// Counts the steps from the start to the present, or as many of them as the host has patience for.
    pub fn profile(&mut self, host: &mut dyn Host) -> Profile {
        let mut profile = Profile::new(self.program());
        self.extend_profile(&mut profile, 0, self.steps(), host);
        profile
    }

    /// Adds the steps after `counted` and up to `end` to a profile. Gives the step that it got to.
    pub fn extend_profile(&mut self, profile: &mut Profile, counted: u64, end: u64, host: &mut dyn Host) -> u64 {
        self.look_back(|session| {
            if session.seek(counted, host).is_none() {
                return counted;
            }
            session.replay_to(end.min(session.furthest()), Some(profile), host);
            session.steps()
        })
    }
}
