//! The machine's state, and the course of a step: fetch, check, execute, and see whether it can go on.

use crate::control::Failure;
use crate::decode::{Kind, Operands, decode, op_of, to_address, to_index};
use crate::errors::Error;
use crate::execute::Trap;
use crate::memory::{Memory, SIZE};
use crate::registers::{ARST, CIN, DEAD, ERR, IP, LAST, REGISTERS, RMOD, SMOD, SP, index};
use crate::table::{INSTRUCTIONS, Op};
use std::ops::Range;
use toyvm_isa::fused::{Core, Next};
use toyvm_isa::{Fault, FaultKind, Image, Io, NoInput, Observer, OperandKind, Place, Progress, Stop, handlers};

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
    last_completed: u32,
    pub(crate) memory: Memory,
}

pub(crate) fn registers_at_start() -> [u32; 256] {
    let mut registers = [0; 256];
    registers[usize::from(SP)] = SIZE as u32;
    registers
}

/// The registers that an instruction names, each with whether it writes it.
fn named_registers(op: Op, values: [i64; 3]) -> impl Iterator<Item = (u8, bool)> + Clone {
    INSTRUCTIONS[op as usize].operands.iter().zip(values).filter_map(|(operand, value)| match operand.kind {
        OperandKind::Register(role) => Some((value as u8, role.writes())),
        _ => None,
    })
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
    fn peek(&self, register: u8) -> u32 {
        self.get(register, &mut ())
    }

    pub(crate) fn step<O: Observer + ?Sized>(&mut self, io: &mut Io, observer: &mut O) -> Progress {
        if self.peek(DEAD) != 0 {
            return Progress::instead(Stop::Halted);
        }
        let address = self.peek(IP);
        let word = self.memory.load(address as usize, 4);
        let op = op_of(word);
        observer.begin(address, word, op.map(|op| op as usize));
        let previous_word = self.peek(CIN);
        self.set(CIN, word, &mut ());
        self.set(IP, address + 4, &mut ());
        let stop = match self.perform(op, word, address, io, observer) {
            Ok(()) => None,
            Err(Failure::Error(error)) => {
                if matches!(error, Error::DivisionByZero(_)) {
                    self.set(ARST, 1, observer);
                }
                // Under protection this is a fault, whose only operands are the instruction's own.
                let earlier = if self.switches.protection { self.peek(ERR) } else { self.get(ERR, observer) };
                self.set(ERR, earlier | 1 << error.bit(), observer);
                self.switches.protection.then(|| error.fault(address, self.image_end).into())
            }
            Err(Failure::NoInput(missing)) => {
                if missing == NoInput::NotYet {
                    self.set(CIN, previous_word, &mut ());
                }
                Some(missing.stop(address))
            }
        };
        let Some(stop) = stop else { return Progress { steps: 1, stop: self.stop_after(address) } };
        self.set(IP, address, &mut ());
        if matches!(stop, Stop::Fault(_)) {
            self.set(DEAD, 1, observer);
        }
        Progress::instead(stop)
    }

    fn perform<O: Observer + ?Sized>(
        &mut self,
        op: Option<Op>,
        word: u32,
        address: u32,
        io: &mut Io,
        observer: &mut O,
    ) -> Result<(), Failure> {
        if self.skips(op, word) {
            return Ok(());
        }
        let op = op.ok_or(Failure::Error(Error::UnknownOpcode((word >> 24) as u8)))?;
        let values = INSTRUCTIONS[op as usize].extract(word);
        self.check(op, values).map_err(Failure::Error)?;
        let Some((kind, operands)) = decode(op, values, address) else {
            return self.control(op, values[0], io, observer);
        };
        match self.execute::<false, O>(kind, &operands, to_index(address), &mut 0, observer) {
            Ok(Some(target)) => {
                self.set(IP, to_address(target), &mut ());
                observer.jump(to_address(target));
            }
            Err(Trap::Error(error)) => return Err(Failure::Error(error)),
            Ok(None) | Err(Trap::RewritesCode) => {}
        }
        Ok(())
    }

    /// Whether a switch makes this word do nothing at all.
    fn skips(&self, op: Option<Op>, word: u32) -> bool {
        let Switches { bus, zombie, services, .. } = self.switches;
        let uses_bus = || {
            op.is_some() && (0x20..=0x4A).contains(&(word >> 24)) || matches!(op, Some(Op::Call | Op::Ret | Op::Wake))
        };
        zombie && op != Some(Op::Aliv) || !bus && uses_bus() || !services && op == Some(Op::Wake)
    }

    /// The errors that need no operand's value, in the order of their bits.
    fn check(&self, op: Op, values: [i64; 3]) -> Result<(), Error> {
        if matches!(op, Op::Crm | Op::Csm) && values[0] > 1 {
            return Err(Error::UnknownMode(values[0]));
        }
        let named = named_registers(op, values);
        if let Some((number, _)) = named.clone().find(|(number, _)| !(1..=LAST).contains(number)) {
            return Err(Error::BadRegister(number));
        }
        let mut written = named.filter(|&(_, writes)| writes).map(|(number, _)| number);
        if let Some(number) = written.clone().find(|&number| REGISTERS[index(number)].refuses_writes()) {
            return Err(Error::ReadOnly(number));
        }
        if self.switches.protection && self.peek(SMOD) != 0 {
            if matches!(INSTRUCTIONS[op as usize].pattern >> 24, 0x01 | 0x03 | 0x05..=0x0B | 0xF8) {
                return Err(Error::Privileged(op));
            }
            if written.any(|number| number == SMOD) {
                return Err(Error::PrivilegedWrite);
            }
        }
        Ok(())
    }

    /// What keeps the machine from fetching again, after the instruction at `address` completed.
    #[inline]
    fn stop_after(&mut self, address: u32) -> Option<Stop> {
        let next = self.peek(IP);
        if self.peek(DEAD) != 0 {
            Some(Stop::Halted)
        } else if next == self.image_end {
            Some(Stop::Waiting)
        } else if to_index(next) as usize >= SIZE / 4 {
            Some(self.bad_jump(address, next))
        } else {
            (self.peek(RMOD) != 0).then_some(Stop::Paused(address))
        }
    }

    /// The register that the instruction at an address compares or adds into.
    fn result_register(&self, address: u32) -> Option<u8> {
        let word = self.memory.load(address as usize, 4);
        let op = op_of(word)?;
        let (kind, operands) = decode(op, INSTRUCTIONS[op as usize].extract(word), address)?;
        matches!(kind, Kind::Add | Kind::Compare).then_some(operands.x)
    }

    #[cold]
    fn bad_jump(&mut self, from: u32, to: u32) -> Stop {
        self.set(DEAD, 1, &mut ());
        let flaw = if to as usize >= SIZE { "is outside memory" } else { "is no multiple of 4" };
        let message = format!("the next instruction would be at address {}, which {flaw}", to as i32);
        Fault::new(FaultKind::BadJump, from, message).with_value((to as i32).into()).into()
    }
}

impl Core for Processor {
    type Operands = Operands;

    handlers!(Processor, Kind,
        anywhere: [Copy, Add, Compare, LoadByte, LoadWord, StoreByte, StoreWord, Push, Pop, Branch],
        last: [BranchOnResult, Jump, Call, Return, Sub],
        alone: [Move, AddUnsigned, SubUnsigned, Mul, MulUnsigned, Div, DivUnsigned, Mod, Abs, And, Or, Xor, Nand, Nor,
                Shl, Shr, Shra, Rotl, Rotr, CompareUnsigned, LoadOther, StoreOther, PushPart, PopPart]);

    #[inline]
    fn ready_at(&self) -> Option<u32> {
        let is_plain = self.switches.bus && !self.switches.zombie && self.peek(RMOD) | self.peek(DEAD) == 0;
        (is_plain && self.peek(IP) < self.image_end).then(|| to_index(self.peek(IP)))
    }

    fn address(index: u32) -> u32 {
        to_address(index)
    }

    fn pc(&self) -> u32 {
        self.peek(IP)
    }

    fn translate(&mut self, at: u32, is_first: bool) -> Option<(u8, Operands)> {
        let address = Some(to_address(at)).filter(|&address| address < self.image_end)?;
        // Marked even if it stays with the exact step, since it may be rewritten into something that need not.
        self.memory.mark_translated(at as usize);
        let word = self.memory.load(address as usize, 4);
        let op = op_of(word)?;
        let values = INSTRUCTIONS[op as usize].extract(word);
        // Handlers keep neither IP nor CIN up to date, and do not look at the modes.
        let is_plain = |(number, writes)| {
            (1..=LAST).contains(&number)
                && !matches!(number, IP | CIN)
                && !(writes && (REGISTERS[index(number)].refuses_writes() || matches!(number, RMOD | SMOD | DEAD)))
        };
        let (kind, operands) = decode(op, values, address).filter(|_| named_registers(op, values).all(is_plain))?;
        let tests_result = !is_first && kind == Kind::Branch && self.result_register(address - 4) == Some(operands.x);
        Some((if tests_result { Kind::BranchOnResult } else { kind } as u8, operands))
    }

    #[inline(always)]
    fn execute_quickly(&mut self, kind: u8, operands: &Operands, at: u32, last_result: &mut u32) -> Next {
        match Kind::from_repr(kind).map(|kind| self.execute::<true, ()>(kind, operands, at, last_result, &mut ())) {
            Some(Ok(None)) => Next::On,
            Some(Ok(Some(target))) if kind == Kind::Return as u8 || kind == Kind::Jump as u8 => {
                Next::PredictedJump(target)
            }
            Some(Ok(Some(target))) => Next::Jump(target),
            _ => Next::Refuse,
        }
    }

    #[inline(always)]
    fn completed(&mut self, at: u32) {
        self.last_completed = at;
    }

    #[inline]
    fn arrive(&mut self, at: u32) -> Option<Stop> {
        let last = to_address(self.last_completed);
        self.set(CIN, self.memory.load(last as usize, 4), &mut ());
        self.set(IP, to_address(at), &mut ());
        self.stop_after(last)
    }

    fn step_exactly(&mut self, io: &mut Io) -> Progress {
        self.step(io, &mut ())
    }

    #[inline]
    fn take_overwritten(&mut self) -> Option<Range<u32>> {
        self.memory.take_overwritten()
    }
}
