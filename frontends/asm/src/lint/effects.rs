//! What the table does not say about an instruction, found by letting a spare machine execute it once.

use std::collections::HashMap;
use toyvm_isa::{Decoded, Group, Image, Io, Isa, Machine, Observer, OperandKind, Place, RegisterKind, Role};

#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    /// How many cells it loads as one value.
    pub(super) loads: u32,
    pub(super) stores: bool,
    pub(super) reads_input: bool,
    /// How many bytes of output it gave. Only the output of a raw byte gives 1.
    pub(super) output: usize,
    /// The registers that it reads without naming them.
    pub(super) hidden_reads: u64,
    /// What it adds to its stack pointer, if it is a push or a pop.
    pub(super) stack_move: i64,
    /// Whether it works out one value from two registers whose order does not matter.
    pub(super) is_symmetric: bool,
}

impl Observer for Effect {
    fn read(&mut self, place: Place, _value: i64) {
        match place {
            Place::Register(index) => self.hidden_reads |= 1 << index,
            Place::Memory { cells, .. } => self.loads = cells,
        }
    }

    fn pointer(&mut self, place: Place, value: i64) {
        self.read(place, value);
    }

    fn input(&mut self) {
        self.reads_input = true;
    }

    fn write(&mut self, place: Place, _old: i64, _new: i64) {
        self.stores |= matches!(place, Place::Memory { .. });
    }
}

/// Tries each form of an instruction once, so the number of trials does not grow with the program.
pub(super) struct Trials {
    isa: &'static dyn Isa,
    general: Vec<usize>,
    effects: HashMap<u32, Effect>,
    steps: HashMap<u32, Option<i64>>,
}

impl Trials {
    pub(super) fn new(isa: &'static dyn Isa) -> Self {
        let registers = isa.description().registers;
        let general = (0..registers.len()).filter(|&index| registers[index].kind == RegisterKind::General).collect();
        Trials { isa, general, effects: HashMap::new(), steps: HashMap::new() }
    }

    /// A value that is a data address, even when added to itself.
    fn address(&self) -> i64 {
        (self.isa.description().memory_cells / 4).into()
    }

    pub(super) fn effect(&mut self, decoded: &Decoded) -> Effect {
        let (description, instruction) = (self.isa.description(), decoded.instruction);
        if instruction.group == Group::Jump || self.general.is_empty() {
            return Effect::default();
        }
        let register = |place: usize| self.general[place % self.general.len()];
        let (mut values, mut named, mut pointer) = ([0; 3], 0u64, description.stack.map(|stack| stack.register));
        for (place, (operand, value)) in decoded.operands().enumerate() {
            values[place] = match operand.kind {
                OperandKind::Register(role) => {
                    named |= 1 << register(place);
                    pointer = if role == Role::Stack { Some(register(place)) } else { pointer };
                    register(place) as i64 + description.first_register
                }
                OperandKind::Data(_) => self.address(),
                OperandKind::Number | OperandKind::Truncated if instruction.group != Group::System => 1,
                _ => value.min(255),
            };
        }
        let word = instruction.encode(&values);
        if let Some(&known) = self.effects.get(&word) {
            return known;
        }
        let start: Vec<_> = self.general.iter().copied().chain(pointer).map(|index| (index, self.address())).collect();
        let (machine, mut effect) = self.execute(word, &start);
        effect.hidden_reads &= !named;
        if instruction.group == Group::Memory {
            effect.stack_move = pointer.map_or(0, |pointer| machine.register(pointer) - self.address());
            // Clearing a memory that is still empty shows no store.
            effect.stores |= effect.loads == 0;
        } else if named.count_ones() == 3 {
            let result = |y, z| self.execute(word, &[(register(1), y), (register(2), z)]).0.register(register(0));
            effect.is_symmetric = result(13, 6) == result(6, 13);
        }
        self.effects.insert(word, effect);
        effect
    }

    /// The fixed amount that an instruction, which reads nothing else, adds to a register.
    pub(super) fn step(&mut self, decoded: &Decoded, register: usize) -> Option<i64> {
        let word = decoded.instruction.encode(decoded.values());
        if !self.steps.contains_key(&word) {
            let added = |start| self.execute(word, &[(register, start)]).0.register(register) - start;
            let step = added(self.address());
            let is_fixed = step != 0 && step == added(self.address() * 2 + 1);
            self.steps.insert(word, is_fixed.then_some(step));
        }
        self.steps[&word]
    }

    fn execute(&self, word: u32, registers: &[(usize, i64)]) -> (Box<dyn Machine>, Effect) {
        let mut image = Image::default();
        // The second word keeps the machine from running off its end.
        (0..2).for_each(|_| image.push(word, self.isa.description().word_bytes));
        let (mut machine, mut io, mut effect) = (self.isa.boot(&image), Io::with_input("1\n"), Effect::default());
        registers.iter().for_each(|&(index, value)| machine.set_register(index, value));
        machine.step(&mut io, &mut effect);
        effect.output = io.output().len();
        (machine, effect)
    }
}
