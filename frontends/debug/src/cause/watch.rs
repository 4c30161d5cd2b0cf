//! Follows a run from its start, up to the first step that no right program takes.

use super::calls::{Calls, Move};
use super::finding::{Finding, Words};
use super::record::Record;
use super::values::{Doubt, Values};
use rustc_hash::FxHashSet;
use toyvm_asm::Program;
use toyvm_isa::{DirectiveKind, Fault, FaultKind, Flow, Place, Role};

/// A branch's step.
#[derive(Clone, Copy)]
pub(super) struct Test {
    pub(super) address: u32,
    pub(super) read: (Place, i64),
    pub(super) doubt: Option<Doubt>,
    /// Whether the branch had not been run before.
    pub(super) is_first: bool,
}

pub(super) struct Watch<'a> {
    pub(super) words: Words<'a>,
    pub(super) values: Values<'a>,
    pub(super) calls: Calls,
    /// The addresses that calls lead to.
    functions: FxHashSet<u32>,
    /// The register that serves as the stack pointer, and its value once that is known.
    pub(super) stack: Option<(usize, Option<i64>)>,
    /// The last jump that is followed by an instruction which nothing leads to.
    pub(super) jump_like_a_call: Option<u32>,
    targets: FxHashSet<u32>,
    pub(super) inputs: u64,
    pub(super) last_test: Option<Test>,
    tests_run: FxHashSet<u32>,
    /// The instruction that ran on into the last step, if jumps lead there too.
    pub(super) fell_from: Option<u32>,
    /// The last step.
    pub(super) last: Record,
    /// The instruction before that step in the order of the program's flow: after a return, the call.
    previous: Option<(u32, bool)>,
    pub(super) first_mistake: Option<Finding>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let (words, description) = (Words(program), program.description());
        let (mut functions, mut targets) = (FxHashSet::default(), FxHashSet::default());
        for (address, decoded) in program.instruction_addresses().filter_map(|it| Some((it, words.decoded(it)?))) {
            if let Some(target) = description.target(&decoded, address).and_then(|it| u32::try_from(it).ok()) {
                targets.insert(target);
                functions.extend((decoded.instruction.flow == Flow::Call).then_some(target));
            }
        }
        Watch {
            words,
            values: Values::new(program),
            calls: Calls::default(),
            stack: description.stack.map(|stack| (stack.register, None)),
            jump_like_a_call: None,
            inputs: 0,
            last_test: None,
            tests_run: FxHashSet::default(),
            fell_from: None,
            last: Record::default(),
            previous: None,
            first_mistake: None,
            functions,
            targets,
        }
    }

    pub(super) fn see(&mut self, record: &Record) {
        if self.first_mistake.is_some() {
            return;
        }
        self.first_mistake = self.arrive(record.address).or_else(|| self.store_into_code(record));
        // Only a jump can be a stop on purpose, and this is too slow for every step.
        let is_fall = record.flow() == Flow::Jump && self.previous.is_some() && self.targets.contains(&record.address);
        self.fell_from = (is_fall && self.last.always_goes_on(self.words.0.description())).then_some(self.last.address);
        let before = self.follow_stack(record);
        let stride = self.words.0.description().stride();
        self.previous = Some((record.address, record.target.is_some()));
        match (record.flow(), record.target) {
            (Flow::Call, Some(target)) => {
                let link = record.register_in(Role::Write, self.words.0.description());
                self.calls.enter(record.address, target, link, before);
                self.previous = self.previous.filter(|_| !self.functions.contains(&target) || !self.is_code(target));
            }
            (Flow::Return | Flow::Indirect, Some(target)) => match self.go_back(record, target.into()) {
                Ok(true) => self.previous = Some((target.wrapping_sub(stride), false)),
                Ok(false) => {}
                Err(mistake) => self.first_mistake = self.first_mistake.take().or(Some(mistake)),
            },
            (Flow::Jump, Some(target)) if self.is_like_a_call(record.address) => {
                self.jump_like_a_call = Some(record.address);
                if self.functions.contains(&target) && self.first_mistake.is_none() {
                    self.first_mistake = self.jump_for_call(record.address, &self.words.function(target));
                }
            }
            (Flow::Branch, _) => {
                let (address, is_first) = (record.address, self.tests_run.insert(record.address));
                let test = |&read| Test { address, read, doubt: self.values.doubt(read, address), is_first };
                self.last_test = record.reads.first().map(test);
            }
            (Flow::Restart, _) => (self.calls, self.previous) = (Calls::default(), None),
            _ => {}
        }
        self.inputs += record.writes.iter().filter(|write| write.is_input).count() as u64;
        self.values.see(record);
        self.follow_moves(record);
        self.last.clone_from(record);
    }

    /// A jump through a register that faults tells the observer nothing, so its target is taken from the fault.
    pub(super) fn see_fault(&mut self, fault: &Fault) {
        let last = self.last.clone();
        if let (FaultKind::BadJump, Flow::Return | Flow::Indirect, None, Some(target), None) =
            (fault.kind, last.flow(), last.target, fault.value, &self.first_mistake)
        {
            self.first_mistake = self.go_back(&last, target).err();
        }
    }

    /// Whether the instruction after a jump can only be reached by coming back to it, and no way back was just set.
    fn is_like_a_call(&self, jump: u32) -> bool {
        let next = jump + self.words.0.description().stride();
        let is_padding = |name: &str| name.eq_ignore_ascii_case("nop");
        !self.targets.contains(&next)
            && self.words.0.item_at(next).is_some_and(|item| item.is_instruction && !is_padding(item.mnemonic))
            && self.last.writes.iter().all(|write| write.new != i64::from(next))
    }

    /// Whether an address holds an instruction, from the source or stored there by the program.
    fn is_code(&self, address: u32) -> bool {
        let program = self.words.0;
        let is_raw =
            |name| program.description().directives.iter().any(|it| it.name == name && it.kind == DirectiveKind::Word);
        // An image does not say which of its words are data.
        program.item_at(address).is_some_and(|it| it.is_instruction || is_raw(it.mnemonic) || program.is_disassembly())
            || program.description().shared_memory && self.values.trace(Place::cell(address)).is_some()
    }

    /// What is wrong with coming to an address from the step before, if anything.
    fn arrive(&mut self, address: u32) -> Option<Finding> {
        let (words, (from, has_jumped)) = (self.words, self.previous?);
        let function = self.calls.innermost().map(|call| call.to);
        if !self.is_code(address) {
            let place = match words.0.item_at(address) {
                Some(_) => format!("{}; this is data, not an instruction", words.at(address)),
                None => format!("address {address}, where the program has nothing"),
            };
            return match has_jumped {
                true => words.blame(from, format!("jumps to {place}")),
                false => words.blame(from, format!("runs on into {place}: {}", words.missing_end(function))),
            };
        }
        if function == Some(address) || !self.functions.contains(&address) {
            return None;
        }
        let fall =
            || words.blame(from, format!("runs on into {}: {}", words.function(address), words.missing_end(function)));
        match (has_jumped, function) {
            (false, None) => return fall(),
            (false, Some(_)) if self.calls.strayed.is_none() => self.calls.strayed = fall(),
            (true, None) => self.calls.jump_to_function = Some(from),
            _ => {}
        }
        None
    }

    /// A program may rewrite itself, but not through a register that it never set.
    fn store_into_code(&self, record: &Record) -> Option<Finding> {
        let program = self.words.0;
        let (Place::Memory { address, .. }, true) = (record.writes.first()?.place, program.description().shared_memory)
        else {
            return None;
        };
        program.item_at(address).filter(|item| item.is_instruction)?;
        let doubts: Option<Vec<Doubt>> =
            record.pointers.iter().map(|&it| self.values.doubt(it, record.address)).collect();
        doubts?.first()?.finding(self.words, &format!("makes a store overwrite {}", self.words.at(address)))
    }

    /// Keeps track of the stack pointer, and gives its value before a step.
    fn follow_stack(&mut self, record: &Record) -> Option<i64> {
        if let Some((register, value)) = record.stack_pointer(self.words.0.description()) {
            self.stack = Some((register, Some(value))).filter(|_| !self.is_other_stack(register)).or(self.stack);
        }
        let (register, value) = self.stack.as_mut()?;
        let moved = record.writes.iter().rfind(|write| write.place == Place::Register(*register));
        std::mem::replace(value, moved.map(|write| write.new).or(*value))
    }

    /// Of two stacks, the one in use at the outermost call counts.
    fn is_other_stack(&self, register: usize) -> bool {
        self.stack.is_some_and(|(known, value)| known != register && value.is_some())
    }

    fn follow_moves(&mut self, record: &Record) {
        let pointer = record.stack_pointer(self.words.0.description()).filter(|_| record.flow() == Flow::Next);
        if pointer.is_none_or(|(register, _)| self.is_other_stack(register)) {
            return;
        }
        for write in &record.writes {
            match (record.sources(write), write.place) {
                (&[(Place::Register(register), _)], Place::Memory { .. }) => {
                    self.calls.note(Move { address: record.address, register, is_push: true });
                }
                (&[(cell @ Place::Memory { .. }, _), ..], Place::Register(into)) => {
                    if let Some((push, from)) = self.values.trace(cell).and_then(|trace| trace.saved)
                        && from != into
                        && self.calls.has_saved(into)
                    {
                        self.values.cast_doubt(into, Doubt::Crossed { pop: record.address, push, from, into });
                    }
                    self.calls.note(Move { address: record.address, register: into, is_push: false });
                }
                _ => {}
            }
        }
    }
}
