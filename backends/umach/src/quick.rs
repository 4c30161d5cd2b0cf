//! The processor as the fast engine sees it.

use crate::decode::{Kind, Operands, decode, op_of, to_address, to_index};
use crate::memory::PAGE;
use crate::processor::Processor;
use crate::registers::{ARST, CIN, DEAD, IP, LAST, REGISTERS, RMOD, SMOD, SP, index};
use crate::step::named_registers;
use crate::table::{DESCRIPTION, INSTRUCTIONS};
use std::ops::Range;
use toyvm_isa::fused::{Core, Next, WatchedCore, Writes};
use toyvm_isa::watch::Values;
use toyvm_isa::{Flow, Io, Observer, Progress, Stack, Stop, handlers};

impl Core for Processor {
    type Operands = Operands;

    handlers!(Processor, Kind,
    anywhere: [Copy, Add, AddNumber, LoadByte, LoadWord, StoreByte, StoreWord, Push, Pop, Branch],
    last: [Jump, Call, Return, Sub],
    alone: [Move, AddUnsigned, SubUnsigned, Mul, MulUnsigned, Div, DivUnsigned, Mod, Abs, And, Or, Xor, Nand, Nor,
            Shl, Shr, Shra, Rotl, Rotr, Compare, CompareResult, CompareUnsigned, LoadOther, StoreOther, PushPart,
            PopPart, BranchOnResult, CallInImage],
    patterns: [
        // A test and its branch, after up to two other instructions.
        ([Add, AddNumber, Sub, Compare], [BranchOnResult]),
        ([Copy, Add, AddNumber, LoadByte, LoadWord, StoreByte, StoreWord, Pop, Branch],
         [Add, AddNumber, Sub, Compare], [BranchOnResult]),
        ([Copy, Add, AddNumber, LoadByte, LoadWord, StoreByte, StoreWord, Branch],
         [Copy, Add, AddNumber, LoadByte, LoadWord, StoreByte, StoreWord], [AddNumber, Compare], [BranchOnResult]),
        // A counter, its test and the branch.
        ([Add, AddNumber, Sub], [CompareResult], [BranchOnResult]),
        ([Copy, Add, AddNumber, LoadByte, LoadWord, StoreByte, StoreWord, Branch],
         [Add, AddNumber, Sub], [CompareResult], [BranchOnResult]),
        // The moves before a call or a return.
        ([Copy, AddNumber, Push, Pop, Branch], [Copy, AddNumber, Push, Pop], [Copy, Add, AddNumber, Push, Pop],
         [Call, Return]),
    ]);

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
        let has_stack_in_image = self.peek(SP) <= self.image_end.next_multiple_of(PAGE as u32);
        let kind = match kind {
            Kind::Pop | Kind::PopPart if operands.x == SP => return None,
            Kind::Push if has_stack_in_image => Kind::PushPart,
            Kind::Call if has_stack_in_image => Kind::CallInImage,
            Kind::Branch if !is_first && self.result_register(address - 4) == Some(operands.x) => Kind::BranchOnResult,
            Kind::Compare if !is_first && self.result_register(address - 4) == Some(operands.y) => Kind::CompareResult,
            _ => kind,
        };
        Some((kind as u8, operands))
    }

    #[inline(always)]
    fn execute_quickly(&mut self, kind: u8, operands: &Operands, at: u32, last_result: &mut u32) -> Next {
        self.execute_observed(kind, operands, at, last_result, &mut ())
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

impl WatchedCore for Processor {
    const STACK: Option<Stack> = DESCRIPTION.stack;

    fn row(&self, at: u32) -> Option<usize> {
        op_of(self.memory.load(to_address(at) as usize, 4)).map(|op| op as usize)
    }

    #[inline(always)]
    fn flow(kind: u8) -> Flow {
        match Kind::from_repr(kind) {
            Some(Kind::Branch | Kind::BranchOnResult) => Flow::Branch,
            Some(Kind::Jump) => Flow::Jump,
            Some(Kind::Call | Kind::CallInImage) => Flow::Call,
            Some(Kind::Return) => Flow::Return,
            _ => Flow::Next,
        }
    }

    fn writes(kind: u8, operands: &Operands) -> Writes {
        use Kind::*;
        let bit = |number: u8| 1u64.unbounded_shl(index(number) as u32);
        let (registers, memory) = match Kind::from_repr(kind) {
            Some(StoreByte | StoreWord | StoreOther) => (0, true),
            Some(Push | PushPart | Call | CallInImage) => (bit(SP), true),
            Some(Pop | PopPart) => (bit(operands.x) | bit(SP), false),
            Some(Return) => (bit(SP), false),
            Some(Branch | BranchOnResult | Jump) => (0, false),
            Some(Move) => (bit(operands.x) | bit(operands.y), false),
            _ => (bit(operands.x) | bit(ARST), false),
        };
        Writes { registers, memory }
    }

    fn lags(register: usize) -> bool {
        register == index(IP) || register == index(CIN)
    }

    #[inline(always)]
    fn execute_observed<O: Observer>(
        &mut self,
        kind: u8,
        operands: &Operands,
        _at: u32,
        last_result: &mut u32,
        observer: &mut O,
    ) -> Next {
        let Some(kind) = Kind::from_repr(kind) else { return Next::Refuse };
        match self.execute::<true, O>(kind, operands, last_result, observer) {
            Ok(None) => Next::On,
            Ok(Some(target)) if matches!(kind, Kind::Return | Kind::Jump) => Next::PredictedJump(target),
            Ok(Some(target)) => Next::Jump(target),
            Err(_) => Next::Refuse,
        }
    }

    fn step_observed(&mut self, io: &mut Io, observer: &mut dyn Observer) -> Progress {
        self.step(io, observer)
    }
}

impl Values for Processor {
    #[inline]
    fn register_value(&self, index: usize) -> i64 {
        (self.registers[index + 1] as i32).into()
    }

    #[inline]
    fn cell_value(&self, address: u32) -> i64 {
        self.memory.bytes()[address as usize].into()
    }
}

impl Processor {
    /// The register that the instruction at an address compares or adds into.
    fn result_register(&self, address: u32) -> Option<u8> {
        let word = self.memory.load(address as usize, 4);
        let op = op_of(word)?;
        let (kind, operands) = decode(op, INSTRUCTIONS[op as usize].extract(word), address)?;
        matches!(kind, Kind::Add | Kind::AddNumber | Kind::Sub | Kind::Compare).then_some(operands.x)
    }
}
