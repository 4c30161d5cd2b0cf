//! An instruction with its operands, apart from how it is spelled and where it lies.

use toyvm_isa::{Description, Instruction, Operand, OperandKind, Reach};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    /// What is encoded.
    Number(i64),
    /// The address of a row of the listing, wherever that comes to lie.
    Row(usize),
}

/// Operands of one class can stand in for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Register,
    Number,
    Data,
    Target,
    /// Named by its first phrase.
    Phrase(&'static str),
    /// Is not written.
    Nothing,
}

pub(crate) fn class(operand: &Operand) -> Class {
    match (operand.kind, operand.phrases()) {
        (_, [first, ..]) => Class::Phrase(first.spellings[0]),
        (OperandKind::Register(_), _) => Class::Register,
        (OperandKind::Data(_), _) => Class::Data,
        (OperandKind::Target(_), _) => Class::Target,
        (OperandKind::OptionalZero, _) => Class::Nothing,
        _ => Class::Number,
    }
}

/// The number by which an operand of the instruction at `from` means the address `to`.
pub(crate) fn number_for(description: &Description, operand: &Operand, from: u32, to: u32) -> i64 {
    let ahead = (i64::from(to) - i64::from(from)) / i64::from(description.stride());
    match operand.kind {
        OperandKind::Target(Reach::Ahead) => ahead,
        OperandKind::Target(Reach::Behind) => -ahead,
        OperandKind::Target(Reach::FromNext) => ahead - 1,
        _ => to.into(),
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement {
    pub(crate) instruction: &'static Instruction,
    /// Padded with zeros.
    pub(crate) values: [Value; 3],
}

impl PartialEq for Statement {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.instruction, other.instruction) && self.values == other.values
    }
}

impl Statement {
    pub(crate) fn blank(instruction: &'static Instruction) -> Self {
        Statement { instruction, values: [Value::Number(0); 3] }
    }

    pub(crate) fn with(mut self, index: usize, value: Value) -> Self {
        self.values[index] = value;
        self
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = (&'static Operand, Value)> + Clone + use<> {
        self.instruction.operands.iter().zip(self.values)
    }

    /// The word at `address`, if every operand is in range. `addresses` are those of the rows.
    pub(crate) fn encode(&self, description: &Description, address: u32, addresses: &[u32]) -> Option<u32> {
        let mut numbers = [0; 3];
        for ((operand, value), number) in self.operands().zip(&mut numbers) {
            *number = match value {
                Value::Number(number) => number,
                Value::Row(row) => number_for(description, operand, address, addresses[row]),
            };
            if !(operand.min..=operand.max).contains(number) {
                return None;
            }
        }
        Some(self.instruction.encode(&numbers))
    }
}
