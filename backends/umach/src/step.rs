//! The course of a step: fetch, check, execute, and see whether the machine can go on.

use crate::control::Failure;
use crate::decode::{decode, op_of, to_address, to_index};
use crate::errors::Error;
use crate::execute::Trap;
use crate::memory::SIZE;
use crate::processor::{Processor, Switches};
use crate::registers::{ARST, CIN, DEAD, ERR, IP, LAST, REGISTERS, RMOD, SMOD, index};
use crate::table::{INSTRUCTIONS, Op};
use toyvm_isa::{Fault, FaultKind, Io, NoInput, Observer, OperandKind, Progress, Stop};

/// The registers that an instruction names, each with whether it writes it.
pub(crate) fn named_registers(op: Op, values: [i64; 3]) -> impl Iterator<Item = (u8, bool)> + Clone {
    INSTRUCTIONS[op as usize].operands.iter().zip(values).filter_map(|(operand, value)| match operand.kind {
        OperandKind::Register(role) => Some((value as u8, role.writes())),
        _ => None,
    })
}

impl Processor {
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
        match self.execute::<false, O>(kind, &operands, &mut 0, observer) {
            Ok(Some(target)) => {
                self.set(IP, to_address(target), &mut ());
                observer.jump(to_address(target));
            }
            Err(Trap::Error(error)) => return Err(Failure::Error(error)),
            Ok(None) | Err(Trap::NotPlain) => {}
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
    pub(crate) fn stop_after(&mut self, address: u32) -> Option<Stop> {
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

    #[cold]
    fn bad_jump(&mut self, from: u32, to: u32) -> Stop {
        self.set(DEAD, 1, &mut ());
        let flaw = if to as usize >= SIZE { "is outside memory" } else { "is no multiple of 4" };
        let message = format!("the next instruction would be at address {}, which {flaw}", to as i32);
        Fault::new(FaultKind::BadJump, from, message).with_value((to as i32).into()).into()
    }
}
