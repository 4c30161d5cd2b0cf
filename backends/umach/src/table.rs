//! UMach as data.

use crate::registers::{REGISTERS, SP, index};
use toyvm_isa::Group::{Arithmetic, Jump, Logic, Memory, Move, System};
use toyvm_isa::Role::{Pointer, Read, Saved, Update, Write};
use toyvm_isa::{
    Description, Directive, DirectiveKind, Flow, Operand, OperandKind, Pseudo, Reach, Role, Stack, instruction_table,
};

const fn op(opcode: u32) -> u32 {
    opcode << 24
}

const fn x(role: Role) -> Operand {
    Operand::register("X", role).at(16, 8)
}

const fn y(role: Role) -> Operand {
    Operand::register("Y", role).at(8, 8)
}

const fn z(role: Role) -> Operand {
    Operand::register("Z", role).at(0, 8)
}

const fn truncated(min: i64, max: i64) -> Operand {
    Operand::new("N", OperandKind::Truncated, min, max).at(0, 16)
}

const fn relative(bits: u32) -> Operand {
    Operand::new("TARGET", OperandKind::Target(Reach::FromNext), -(1 << (bits - 1)), (1 << (bits - 1)) - 1).at(0, bits)
}

const ABSOLUTE: Operand = Operand::new("ADDRESS", OperandKind::Target(Reach::Absolute), 0, 0xFF_FFFF).at(0, 24);
const SERVICE: Operand = Operand::number("N", 0, 0xFF_FFFF).at(0, 24);
const MODE: &[Operand] = &[Operand::number("N", 0, 1).at(0, 24)];
const XY: &[Operand] = &[x(Write), y(Read)];
const XYZ: &[Operand] = &[x(Write), y(Read), z(Read)];
const XY_SIGNED: &[Operand] = &[x(Write), y(Read), Operand::number("N", -128, 127).at(0, 8)];
const XY_UNSIGNED: &[Operand] = &[x(Write), y(Read), Operand::number("N", 0, 255).at(0, 8)];
const LOAD: &[Operand] = &[x(Write), y(Pointer), z(Pointer)];
const STORE: &[Operand] = &[x(Read), y(Pointer), z(Pointer)];
const TEST: &[Operand] = &[x(Read), relative(16)];
const COMPARE: &[Operand] = &[x(Read), Operand::number("N", -128, 127).at(8, 8), relative(8)];

/// The draft only names the instruction; its authors defined it in their revisions up to July 2012.
const LATER: &str = "later";

instruction_table! {
    pub(crate) enum Op, static INSTRUCTIONS, "UPPERCASE";
    Nop(op(0x00), &[], System, "Do nothing");
    Rst(op(0x01), &[], System, "Set every register but IP to 0, and SP to its start");
    Crm(op(0x02), MODE, System, "RMOD = N: 0 runs normally, 1 step by step");
    Csm(op(0x03), MODE, System, "SMOD = N: 0 is kernel mode, 1 user mode");
    Die(op(0x04), &[], System, "Stop: DEAD = 1").flow(Flow::Halt);
    Rsr(op(0x05), &[], System, "Restart at address 0, keeping only memory").flow(Flow::Restart);
    Autsm(op(0x06), &[], System, "Bus off: memory instructions, CALL, RET and WAKE do nothing").flow(Flow::Unsettling);
    Socl(op(0x07), &[], System, "Bus on");
    Hate(op(0x08), &[], System, "Protection on: an error stops the machine");
    Trst(op(0x09), &[], System, "Protection off: an error only sets its bit in ERR");
    Zmb(op(0x0A), &[], System, "Skip every instruction up to the next ALIV").flow(Flow::Unsettling);
    Aliv(op(0x0B), &[], System, "Stop skipping instructions");
    Set(op(0x10), &[x(Write), truncated(-32768, 32767)], Move, "X = N, signed");
    Setu(op(0x11), &[x(Write), truncated(0, 65535)], Move, "X = N, unsigned");
    Copy(op(0x12), XY, Move, "X = Y").origin(LATER);
    Move(op(0x13), &[x(Write), y(Update)], Move, "X = Y, then Y = 0").origin(LATER);
    Lb(op(0x20), LOAD, Memory, "Load X's low byte from address Y + Z").origin(LATER);
    Lbu(op(0x21), LOAD, Memory, "As LB, with Y and Z unsigned").origin(LATER);
    Lh(op(0x22), LOAD, Memory, "Load X's low 2 bytes from address Y + Z").origin(LATER);
    Lhu(op(0x23), LOAD, Memory, "As LH, with Y and Z unsigned").origin(LATER);
    Lw(op(0x24), LOAD, Memory, "Load X's 4 bytes from address Y + Z").origin(LATER);
    Lwu(op(0x25), LOAD, Memory, "As LW, with Y and Z unsigned").origin(LATER);
    Sb(op(0x30), STORE, Memory, "Store X's low byte at address Y + Z").origin(LATER);
    Sbu(op(0x31), STORE, Memory, "As SB, with Y and Z unsigned").origin(LATER);
    Sh(op(0x32), STORE, Memory, "Store X's low 2 bytes at address Y + Z").origin(LATER);
    Shu(op(0x33), STORE, Memory, "As SH, with Y and Z unsigned").origin(LATER);
    Sw(op(0x34), STORE, Memory, "Store X's 4 bytes at address Y + Z").origin(LATER);
    Swu(op(0x35), STORE, Memory, "As SW, with Y and Z unsigned").origin(LATER);
    Pushb(op(0x40), &[x(Saved)], Memory, "Lower SP by 1, then store X's low byte there").origin(LATER);
    Pushh(op(0x41), &[x(Saved)], Memory, "Lower SP by 2, then store X's low 2 bytes there").origin(LATER);
    Push(op(0x42), &[x(Saved)], Memory, "Lower SP by 4, then store X's 4 bytes there").origin(LATER);
    Popb(op(0x48), &[x(Write)], Memory, "Load X's low byte from SP, then raise SP by 1").origin(LATER);
    Poph(op(0x49), &[x(Write)], Memory, "Load X's low 2 bytes from SP, then raise SP by 2").origin(LATER);
    Pop(op(0x4A), &[x(Write)], Memory, "Load X's 4 bytes from SP, then raise SP by 4").origin(LATER);
    Add(op(0x50), XYZ, Arithmetic, "X = Y + Z, signed");
    Addu(op(0x51), XYZ, Arithmetic, "X = Y + Z, unsigned");
    Addi(op(0x52), XY_SIGNED, Arithmetic, "X = Y + N, signed");
    Addiu(op(0x53), XY_UNSIGNED, Arithmetic, "X = Y + N, unsigned");
    Sub(op(0x58), XYZ, Arithmetic, "X = Y - Z, signed");
    Subu(op(0x59), XYZ, Arithmetic, "X = Y - Z, unsigned");
    Subi(op(0x5A), XY_SIGNED, Arithmetic, "X = Y - N, signed");
    Subiu(op(0x5B), XY_UNSIGNED, Arithmetic, "X = Y - N, unsigned");
    Mul(op(0x60), XYZ, Arithmetic, "X = Y * Z, signed");
    Mulu(op(0x61), XYZ, Arithmetic, "X = Y * Z, unsigned");
    Muli(op(0x62), XY_SIGNED, Arithmetic, "X = Y * N, signed");
    Muliu(op(0x63), XY_UNSIGNED, Arithmetic, "X = Y * N, unsigned");
    Div(op(0x68), XYZ, Arithmetic, "X = Y / Z, signed, rounded toward 0");
    Divu(op(0x69), XYZ, Arithmetic, "X = Y / Z, unsigned");
    Divi(op(0x6A), XY_SIGNED, Arithmetic, "X = Y / N, signed, rounded toward 0");
    Diviu(op(0x6B), XY_UNSIGNED, Arithmetic, "X = Y / N, unsigned");
    Mod(op(0x70), XYZ, Arithmetic, "X = the remainder of Y / Z, with Y's sign");
    Modi(op(0x72), XY_UNSIGNED, Arithmetic, "X = the remainder of Y / N, with Y's sign");
    Neg(op(0x78), XY, Arithmetic, "X = -Y");
    Abs(op(0x79), XY, Arithmetic, "X = Y without its sign");
    Inc(op(0x7A), &[x(Update)], Arithmetic, "X = X + 1");
    Dec(op(0x7B), &[x(Update)], Arithmetic, "X = X - 1");
    And(op(0x90), XYZ, Logic, "X = the bits set in both Y and Z").origin(LATER);
    Andi(op(0x91), XY_UNSIGNED, Logic, "X = the bits set in both Y and N").origin(LATER);
    Or(op(0x92), XYZ, Logic, "X = the bits set in Y or Z").origin(LATER);
    Ori(op(0x93), XY_UNSIGNED, Logic, "X = the bits set in Y or N").origin(LATER);
    Xor(op(0x94), XYZ, Logic, "X = the bits in which Y and Z differ").origin(LATER);
    Xori(op(0x95), XY_UNSIGNED, Logic, "X = the bits in which Y and N differ").origin(LATER);
    Nand(op(0x98), XYZ, Logic, "X = the bits not set in both Y and Z").origin(LATER);
    Nandi(op(0x99), XY_UNSIGNED, Logic, "X = the bits not set in both Y and N").origin(LATER);
    Nor(op(0x9A), XYZ, Logic, "X = the bits set in neither Y nor Z").origin(LATER);
    Nori(op(0x9B), XY_UNSIGNED, Logic, "X = the bits set in neither Y nor N").origin(LATER);
    Shl(op(0xA0), XYZ, Logic, "X = Y shifted left by Z bits").origin(LATER);
    Shli(op(0xA1), XY_UNSIGNED, Logic, "X = Y shifted left by N bits").origin(LATER);
    Shr(op(0xA2), XYZ, Logic, "X = Y shifted right by Z bits, filled with zeros").origin(LATER);
    Shri(op(0xA3), XY_UNSIGNED, Logic, "X = Y shifted right by N bits, filled with zeros").origin(LATER);
    Shra(op(0xA4), XYZ, Logic, "X = Y shifted right by Z bits, filled with its sign").origin(LATER);
    Shrai(op(0xA5), XY_UNSIGNED, Logic, "X = Y shifted right by N bits, filled with its sign").origin(LATER);
    Rotl(op(0xA6), XYZ, Logic, "X = Y rotated left by Z bits").origin(LATER);
    Rotr(op(0xA7), XYZ, Logic, "X = Y rotated right by Z bits").origin(LATER);
    Not(op(0xA8), XY, Logic, "X = Y with every bit flipped").origin(LATER);
    Cmp(op(0xB0), XYZ, Arithmetic, "X = -1, 0 or 1 as Y is below, at or above Z, signed").origin(LATER);
    Cmpu(op(0xB1), XYZ, Arithmetic, "X = -1, 0 or 1 as Y is below, at or above Z, unsigned").origin(LATER);
    Cmpi(op(0xB2), XY_SIGNED, Arithmetic, "X = -1, 0 or 1 as Y is below, at or above N, signed").origin(LATER);
    Cmpiu(op(0xB3), XY_UNSIGNED, Arithmetic, "X = -1, 0 or 1 as Y is below, at or above N, unsigned").origin(LATER);
    Bz(op(0xC0), TEST, Jump, "If X is 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bnz(op(0xC1), TEST, Jump, "If X is not 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Blz(op(0xC2), TEST, Jump, "If X is below 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Blez(op(0xC3), TEST, Jump, "If X is at most 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bgz(op(0xC4), TEST, Jump, "If X is above 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bgez(op(0xC5), TEST, Jump, "If X is at least 0, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bei(op(0xC8), COMPARE, Jump, "If X is N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bni(op(0xC9), COMPARE, Jump, "If X is not N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bli(op(0xCA), COMPARE, Jump, "If X is below N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Blei(op(0xCB), COMPARE, Jump, "If X is at most N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bgi(op(0xCC), COMPARE, Jump, "If X is above N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Bgei(op(0xCD), COMPARE, Jump, "If X is at least N, go to TARGET").flow(Flow::Branch).origin(LATER);
    Jmp(op(0xD8), &[relative(24)], Jump, "Go to TARGET").flow(Flow::Jump).origin(LATER);
    Call(op(0xE0), &[ABSOLUTE], Jump, "Push IP, then go to ADDRESS").flow(Flow::Call).origin(LATER);
    Ret(op(0xE1), &[], Jump, "Pop IP").flow(Flow::Return).origin(LATER);
    Wake(op(0xF0), &[SERVICE], System, "Service N: 1 and 6 write R1, 2 reads it; 3 and 4 write and read a byte; 5 writes a string")
        ;
    Kill(op(0xF8), &[], System, "Turn WAKE off until RSR");
}

pub(crate) static DESCRIPTION: Description = Description {
    name: "umach",
    title: "UMach",
    summary: "a 32-bit big-endian register machine with 43 registers and a megabyte for code and data",
    source_extensions: &["uasm", "umach"],
    image_extensions: &["umb"],
    foreign_extensions: &[(
        "umx",
        "a program for the UMach of 2013, whose instruction set is different from that of the 2012 draft that toyvm runs",
    )],
    word_bytes: 4,
    address_bytes: 1,
    max_program: crate::memory::SIZE,
    opcode_bits: op(0xFF),
    instructions: INSTRUCTIONS,
    pseudos: &[Pseudo::new(
        "LI",
        &[x(Write), Operand::number("VALUE", i32::MIN as i64, u32::MAX as i64)],
        "X = any 32-bit VALUE, in one or five instructions",
        load_immediate,
    )],
    directives: &[
        Directive::new(".byte", DirectiveKind::Values(1)),
        Directive::new(".half", DirectiveKind::Values(2)),
        Directive::new(".word", DirectiveKind::Values(4)),
        Directive::new(".string", DirectiveKind::String),
        Directive::new(".space", DirectiveKind::Space),
        Directive::new(".align", DirectiveKind::Align),
    ],
    registers: &REGISTERS,
    first_register: 1,
    register_bits: 32,
    stack: Some(Stack { register: index(SP), grows_up: false }),
    memory_cells: crate::memory::SIZE as u32,
    cell_bits: 8,
    may_run_off_end: true,
    ..Description::BASIC
};

/// Expands `LI`. The long form avoids arithmetic, which would change ARST.
fn load_immediate(operands: &[i64], fixed_length: bool) -> Vec<u32> {
    let (x, value) = (operands[0], i64::from(operands[1] as i32));
    let word = |op: Op, values: &[i64]| INSTRUCTIONS[op as usize].encode(values);
    match value {
        -32768..=32767 if !fixed_length => vec![word(Op::Set, &[x, value])],
        32768..=65535 if !fixed_length => vec![word(Op::Setu, &[x, value])],
        _ => {
            let shift = word(Op::Shli, &[x, x, 8]);
            let append = |byte| word(Op::Ori, &[x, x, byte]);
            vec![word(Op::Setu, &[x, value >> 16]), shift, append(value >> 8), shift, append(value)]
        }
    }
}
