//! One step as evidence.

use std::ops::Range;
use toyvm_isa::{Description, Flow, Instruction, Observer, OperandKind, Place, Role};

/// An instruction that reads or writes more, such as a string or all of memory, is not followed further.
const MOST_PLACES: usize = 300;

#[derive(Clone)]
pub(super) struct Write {
    pub(super) place: Place,
    pub(super) old: i64,
    pub(super) new: i64,
    /// The reads that it was made from.
    sources: Range<usize>,
    pub(super) is_input: bool,
}

/// What an instruction did. Registers that always hold 0 are left out.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub(super) address: u32,
    pub(super) word: u32,
    pub(super) instruction: Option<&'static Instruction>,
    pub(super) reads: Vec<(Place, i64)>,
    pub(super) pointers: Vec<(Place, i64)>,
    pub(super) writes: Vec<Write>,
    pub(super) target: Option<u32>,
    /// Whether it asked for input and got only the sign that there is no more.
    pub(super) is_past_input: bool,
}

impl Record {
    pub(super) fn flow(&self) -> Flow {
        self.instruction.map_or(Flow::Next, |instruction| instruction.flow)
    }

    pub(super) fn sources(&self, write: &Write) -> &[(Place, i64)] {
        &self.reads[write.sources.clone()]
    }

    /// Where a branch would have gone, had it gone the other way.
    pub(super) fn other_side(&self, description: &Description) -> Option<u32> {
        match self.target {
            Some(_) => Some(self.address + description.stride()),
            None => description.target(&description.decode(self.word)?, self.address).map(|target| target as u32),
        }
    }

    /// Whether it can lead nowhere but to the next instruction.
    pub(super) fn always_goes_on(&self, description: &Description) -> bool {
        let next = self.address + description.stride();
        match self.flow() {
            Flow::Branch => self.target.is_none_or(|it| it == next) && self.other_side(description) == Some(next),
            flow => flow == Flow::Next,
        }
    }

    /// The register of its first operand that is a register in this role.
    pub(super) fn register_in(&self, role: Role, description: &Description) -> Option<usize> {
        let operand = self.instruction?.operands.iter().find(|operand| operand.kind == OperandKind::Register(role))?;
        description.register_numbered(operand.extract(self.word))
    }

    /// The number that is written in it, if any.
    pub(super) fn number(&self) -> Option<i64> {
        let mut operands = self.instruction?.operands.iter();
        operands
            .find(|it| matches!(it.kind, OperandKind::Number | OperandKind::Truncated))
            .map(|it| it.extract(self.word))
    }

    /// The stack pointer and its value, if the instruction goes to memory through one.
    pub(super) fn stack_pointer(&self, description: &Description) -> Option<(usize, i64)> {
        if self.pointers.is_empty() {
            return None;
        }
        let register = self.register_in(Role::Stack, description).or(description.stack.map(|stack| stack.register))?;
        self.pointers.iter().find(|(place, _)| *place == Place::Register(register)).map(|(_, value)| (register, *value))
    }

    /// Whether it puts something into memory, and does not fetch from there. It need not have got that far.
    pub(super) fn is_store(&self) -> bool {
        let operands = self.instruction.map_or(&[][..], |instruction| instruction.operands);
        match self.flow() {
            Flow::Next => operands.iter().all(|operand| operand.kind != OperandKind::Register(Role::Write)),
            flow => flow == Flow::Call,
        }
    }
}

/// An observer that hands on each step once it is complete.
pub(super) struct Recorder<See> {
    description: &'static Description,
    record: Record,
    is_begun: bool,
    /// The first read that no write or output has used up.
    unused: usize,
    is_input: bool,
    see: See,
}

impl<See: FnMut(&Record)> Recorder<See> {
    pub(super) fn new(description: &'static Description, see: See) -> Self {
        Recorder { description, record: Record::default(), is_begun: false, unused: 0, is_input: false, see }
    }

    /// Says whether the step just taken used up any input.
    pub(super) fn note_input(&mut self, has_consumed: bool) {
        self.record.is_past_input = !has_consumed && self.record.writes.iter().any(|write| write.is_input);
    }

    pub(super) fn finish(&mut self) {
        if std::mem::take(&mut self.is_begun) {
            (self.see)(&self.record);
        }
    }

    fn counts(&self, place: Place) -> bool {
        !matches!(place, Place::Register(index) if self.description.registers[index].is_zero())
    }
}

impl<See: FnMut(&Record)> Observer for Recorder<See> {
    fn begin(&mut self, address: u32, word: u32, row: Option<usize>) {
        self.finish();
        let record = &mut self.record;
        (record.address, record.word, record.target, record.is_past_input) = (address, word, None, false);
        record.instruction = row.map(|row| &self.description.instructions[row]);
        record.reads.clear();
        record.pointers.clear();
        record.writes.clear();
        (self.is_begun, self.unused, self.is_input) = (true, 0, false);
    }

    fn read(&mut self, place: Place, value: i64) {
        if self.counts(place) && self.record.reads.len() < MOST_PLACES {
            self.record.reads.push((place, value));
        }
    }

    fn pointer(&mut self, place: Place, value: i64) {
        if self.counts(place) {
            self.record.pointers.push((place, value));
        }
    }

    fn input(&mut self) {
        self.is_input = true;
    }

    fn output(&mut self) {
        self.unused = self.record.reads.len();
    }

    fn write(&mut self, place: Place, old: i64, new: i64) {
        let sources = std::mem::replace(&mut self.unused, self.record.reads.len())..self.record.reads.len();
        if self.record.writes.len() < MOST_PLACES {
            self.record.writes.push(Write { place, old, new, sources, is_input: std::mem::take(&mut self.is_input) });
        }
    }

    fn jump(&mut self, target: u32) {
        self.record.target = Some(target);
    }
}
