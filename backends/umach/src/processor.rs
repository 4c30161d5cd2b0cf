//! The machine's state.

use crate::memory::{Memory, SIZE};
use crate::registers::{SP, index};
use toyvm_isa::{Image, Observer, Place};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Switches {
    pub(crate) bus: bool,
    pub(crate) protection: bool,
    pub(crate) zombie: bool,
    pub(crate) services: bool,
}

impl Switches {
    pub(crate) const AT_START: Switches = Switches { bus: true, protection: true, zombie: false, services: true };
}

pub(crate) struct Processor {
    /// By their numbers. A byte can index 256 entries with no bounds check.
    pub(crate) registers: [u32; 256],
    pub(crate) switches: Switches,
    pub(crate) image_end: u32,
    /// The index of the last instruction that a handler completed, from which CIN is filled in afterwards.
    pub(crate) last_completed: u32,
    pub(crate) memory: Memory,
}

pub(crate) fn registers_at_start() -> [u32; 256] {
    let mut registers = [0; 256];
    registers[usize::from(SP)] = SIZE as u32;
    registers
}

impl Processor {
    pub(crate) fn new(image: &Image) -> Self {
        Processor {
            registers: registers_at_start(),
            switches: Switches::AT_START,
            image_end: image.code.len().next_multiple_of(4) as u32,
            last_completed: 0,
            memory: Memory::new(&image.code),
        }
    }

    #[inline(always)]
    pub(crate) fn get<O: Observer + ?Sized>(&self, register: u8, observer: &mut O) -> u32 {
        let value = self.registers[usize::from(register)];
        observer.read(Place::Register(index(register)), (value as i32).into());
        value
    }

    #[inline(always)]
    pub(crate) fn set<O: Observer + ?Sized>(&mut self, register: u8, value: u32, observer: &mut O) {
        let old = std::mem::replace(&mut self.registers[usize::from(register)], value);
        observer.write(Place::Register(index(register)), (old as i32).into(), (value as i32).into());
    }

    #[inline(always)]
    pub(crate) fn peek(&self, register: u8) -> u32 {
        self.get(register, &mut ())
    }
}
