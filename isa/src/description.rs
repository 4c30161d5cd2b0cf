//! Everything about a machine that can be stated as data.

use crate::{Decoded, Field, ImageFormat, Instruction, Operand, OperandKind, Reach};
use std::ops::RangeInclusive;

/// How a register behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegisterKind {
    /// A program writes it before it reads it.
    General,
    /// It has a meaningful value from the start, and can be written.
    Special,
    /// Writing it can stop the machine.
    Stopping,
    /// It always holds 0, and a write is discarded.
    Discarding,
    /// It always holds 0, and a write is an error.
    Zero,
    /// The machine keeps it, and a write is an error.
    ReadOnly,
}

/// A register.
#[derive(Debug)]
#[non_exhaustive]
pub struct Register {
    /// Its name in sources and reports.
    pub name: &'static str,
    /// How it behaves.
    pub kind: RegisterKind,
    /// What it is for.
    pub role: &'static str,
}

impl Register {
    /// A register.
    pub const fn new(name: &'static str, kind: RegisterKind, role: &'static str) -> Self {
        Register { name, kind, role }
    }

    /// Whether it can hold nothing but 0.
    pub const fn is_zero(&self) -> bool {
        matches!(self.kind, RegisterKind::Discarding | RegisterKind::Zero)
    }

    /// Whether an instruction that writes it is in error.
    pub const fn refuses_writes(&self) -> bool {
        matches!(self.kind, RegisterKind::ReadOnly | RegisterKind::Zero)
    }
}

/// What a directive places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DirectiveKind {
    /// One raw instruction word.
    Word,
    /// A list of values, each of this many bytes.
    Values(usize),
    /// Text, as UTF-8 with a zero at the end.
    String,
    /// A number of zero bytes.
    Space,
    /// Zero bytes up to a multiple.
    Align,
    /// An address and a list of bytes for a separate data memory.
    Preset,
}

/// A directive that a machine offers besides `.equ`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Directive {
    /// Its name, with the dot if it has one.
    pub name: &'static str,
    /// What it places.
    pub kind: DirectiveKind,
}

impl Directive {
    /// A directive.
    pub const fn new(name: &'static str, kind: DirectiveKind) -> Self {
        Directive { name, kind }
    }
}

/// An instruction that the assembler turns into several real ones.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pseudo {
    /// Its spelling.
    pub mnemonic: &'static str,
    /// What it takes.
    pub operands: &'static [Operand],
    /// What it does, in one line.
    pub meaning: &'static str,
    /// The words for these operand values. With the flag set, their count must not depend on the values.
    pub expand: fn(&[i64], bool) -> Vec<u32>,
}

impl Pseudo {
    /// A pseudo-instruction.
    pub const fn new(
        mnemonic: &'static str,
        operands: &'static [Operand],
        meaning: &'static str,
        expand: fn(&[i64], bool) -> Vec<u32>,
    ) -> Self {
        Pseudo { mnemonic, operands, meaning, expand }
    }
}

/// The register that programs use as their stack pointer.
#[derive(Clone, Copy, Debug)]
pub struct Stack {
    /// Its index in [`Description::registers`].
    pub register: usize,
    /// Whether a push raises it.
    pub grows_up: bool,
}

/// A machine as data. End the literal with `..Description::BASIC`, so that it still builds when fields are added.
#[derive(Debug)]
pub struct Description {
    /// The name for `--isa`.
    pub name: &'static str,
    /// The name in prose.
    pub title: &'static str,
    /// What kind of machine it is, in one line.
    pub summary: &'static str,
    /// Extensions of sources, without the dot, the usual one first.
    pub source_extensions: &'static [&'static str],
    /// Extensions of images, likewise.
    pub image_extensions: &'static [&'static str],
    /// Extensions of files that look as if they belong here and do not, each with what such a file is.
    pub foreign_extensions: &'static [(&'static str, &'static str)],
    /// How images are stored.
    pub image_format: ImageFormat,

    /// Bytes in an instruction: 1 to 4.
    pub word_bytes: usize,
    /// Bytes that one program address covers: 1, or `word_bytes`.
    pub address_bytes: usize,
    /// The largest program, in addresses.
    pub max_program: usize,
    /// The bits that tell instructions apart, unless an operand holds them. The machine ignores the others.
    pub opcode_bits: u32,
    /// The instruction table.
    pub instructions: &'static [Instruction],
    /// Instructions that the assembler expands.
    pub pseudos: &'static [Pseudo],
    /// The directives besides `.equ`. One must place a raw word, for the disassembler.
    pub directives: &'static [Directive],

    /// At most 64 registers.
    pub registers: &'static [Register],
    /// The number that encodes the first register.
    pub first_register: i64,
    /// Bits in a register.
    pub register_bits: u32,
    /// The stack pointer, by rule or by custom.
    pub stack: Option<Stack>,
    /// Cells in data memory.
    pub memory_cells: u32,
    /// Bits in a cell.
    pub cell_bits: u32,
    /// Whether the program lies in the same memory as the data.
    pub shared_memory: bool,
    /// Whether running past the last instruction is a normal end.
    pub may_run_off_end: bool,

    /// Whether a line may begin with its address.
    pub line_numbers: bool,
    /// Whether `{NAME}` is a label.
    pub brace_labels: bool,
    /// Whether a new name where a data address is expected makes a variable.
    pub variables: bool,
    /// Whether programs are also kept as strings in Python files.
    pub in_python: bool,
}

impl Description {
    /// A machine with 16-bit words, 256 cells and nothing else.
    pub const BASIC: Description = Description {
        name: "",
        title: "",
        summary: "",
        source_extensions: &[],
        image_extensions: &[],
        foreign_extensions: &[],
        image_format: ImageFormat::Raw,
        word_bytes: 2,
        address_bytes: 2,
        max_program: 256,
        opcode_bits: u32::MAX,
        instructions: &[],
        pseudos: &[],
        directives: &[],
        registers: &[],
        first_register: 0,
        register_bits: 16,
        stack: None,
        memory_cells: 256,
        cell_bits: 16,
        shared_memory: true,
        may_run_off_end: false,
        line_numbers: false,
        brace_labels: false,
        variables: false,
        in_python: false,
    };

    /// Addresses from one instruction to the next.
    pub fn stride(&self) -> u32 {
        (self.word_bytes / self.address_bytes) as u32
    }

    /// The program size limit, in words for people.
    pub fn program_limit(&self) -> String {
        format!("{} {}", self.max_program, if self.address_bytes < self.word_bytes { "bytes" } else { "words" })
    }

    /// The instruction that a word holds. Where several match, the one with the fewest operand bits wins.
    pub fn decode(&self, word: u32) -> Option<Decoded> {
        let matches = |row: &Instruction| word & self.opcode_bits & !row.operand_bits == row.pattern;
        let rows = self.instructions.iter().enumerate().filter(|(_, row)| matches(row));
        let (row, instruction) = rows.min_by_key(|(_, row)| row.operand_bits.count_ones())?;
        Some(Decoded { row, instruction, values: instruction.extract(word) })
    }

    /// A word of this instruction, split into its named fields.
    pub fn fields(&self, instruction: &Instruction, word: u32) -> Vec<Field> {
        instruction.fields(word, self.word_bytes as u32 * 8, self.opcode_bits)
    }

    /// The instruction with this mnemonic or alias, in any letter case.
    pub fn instruction(&self, name: &str) -> Option<&'static Instruction> {
        let same = |spelling: &&str| spelling.eq_ignore_ascii_case(name);
        self.instructions.iter().find(|row| same(&row.mnemonic) || row.aliases.iter().any(same))
    }

    /// The index of the register with this name, in any letter case.
    pub fn register_named(&self, name: &str) -> Option<usize> {
        self.registers.iter().position(|register| register.name.eq_ignore_ascii_case(name))
    }

    /// The index of the register that this number encodes.
    pub fn register_numbered(&self, number: i64) -> Option<usize> {
        usize::try_from(number - self.first_register).ok().filter(|&index| index < self.registers.len())
    }

    /// Where the instruction at `address` leads when it jumps, if an operand says so.
    pub fn target(&self, decoded: &Decoded, address: u32) -> Option<i64> {
        let (address, stride) = (i64::from(address), i64::from(self.stride()));
        decoded.operands().find_map(|(operand, value)| match operand.kind {
            OperandKind::Target(Reach::Absolute) => Some(value),
            OperandKind::Target(Reach::Ahead) => Some(address + value * stride),
            OperandKind::Target(Reach::Behind) => Some(address - value * stride),
            OperandKind::Target(Reach::FromNext) => Some(address + (value + 1) * stride),
            _ => None,
        })
    }

    /// The numbers that fit `bits` bits, read as signed or as unsigned.
    pub fn fitting(bits: u32) -> RangeInclusive<i64> {
        -(1 << (bits - 1))..=(1 << bits) - 1
    }
}
