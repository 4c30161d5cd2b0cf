//! Hmmm as data.

use toyvm_isa::Group::{Arithmetic, Jump, Memory, Move, System};
use toyvm_isa::RegisterKind::{Discarding, General};
use toyvm_isa::Role::{Pointer, Read, Saved, Update, Write};
use toyvm_isa::{
    Description, Directive, DirectiveKind, Flow, ImageFormat, Operand, OperandKind, Reach, Register, Role, Stack,
    instruction_table,
};

const fn x(role: Role) -> Operand {
    Operand::register("rX", role).at(8, 4)
}

const fn y(role: Role) -> Operand {
    Operand::register("rY", role).at(4, 4)
}

const fn cell(role: Role) -> Operand {
    Operand::new("N", OperandKind::Data(role), 0, 255).at(0, 8)
}

const NUMBER: Operand = Operand::number("N", -128, 127).at(0, 8);
const TARGET: Operand = Operand::new("N", OperandKind::Target(Reach::Absolute), 0, 255).at(0, 8);
const XYZ: &[Operand] = &[x(Write), y(Read), Operand::register("rZ", Read).at(0, 4)];
const TEST: &[Operand] = &[x(Read), TARGET];

instruction_table! {
    pub(crate) enum Op, static INSTRUCTIONS, "lowercase";
    Setn(0x1000, &[x(Write), NUMBER], Move, "rX = N");
    Copy(0x6000, &[x(Write), y(Read)], Move, "rX = rY").aliases(&["mov"]);
    Addn(0x5000, &[x(Update), NUMBER], Arithmetic, "rX = rX + N");
    Add(0x6000, XYZ, Arithmetic, "rX = rY + rZ");
    Sub(0x7000, XYZ, Arithmetic, "rX = rY - rZ");
    Neg(0x7000, &[x(Write), y(Read).at(0, 4)], Arithmetic, "rX = -rY");
    Mul(0x8000, XYZ, Arithmetic, "rX = rY * rZ");
    Div(0x9000, XYZ, Arithmetic, "rX = rY / rZ, rounded down");
    Mod(0xA000, XYZ, Arithmetic, "rX = the remainder of rY / rZ, with the sign of rZ");
    Loadn(0x2000, &[x(Write), cell(Read)], Memory, "rX = mem[N]");
    Storen(0x3000, &[x(Read), cell(Write)], Memory, "mem[N] = rX");
    Loadr(0x4000, &[x(Write), y(Pointer)], Memory, "rX = mem[rY]").aliases(&["load", "loadi"]);
    Storer(0x4001, &[x(Read), y(Pointer)], Memory, "mem[rY] = rX").aliases(&["store", "storei"]);
    Popr(0x4002, &[x(Write), y(Role::Stack)], Memory, "Lower rY by 1, then rX = mem[rY]");
    Pushr(0x4003, &[x(Saved), y(Role::Stack)], Memory, "mem[rY] = rX, then raise rY by 1");
    Jumpn(0xB000, &[TARGET], Jump, "Go to line N").flow(Flow::Jump);
    Jumpr(0x0003, &[x(Pointer)], Jump, "Go to the line whose number is in rX").flow(Flow::Indirect).aliases(&["jump"]);
    Jeqzn(0xC000, TEST, Jump, "If rX is 0, go to line N").flow(Flow::Branch).aliases(&["jeqz"]);
    Jnezn(0xD000, TEST, Jump, "If rX is not 0, go to line N").flow(Flow::Branch).aliases(&["jnez"]);
    Jgtzn(0xE000, TEST, Jump, "If rX is above 0, go to line N").flow(Flow::Branch).aliases(&["jgtz"]);
    Jltzn(0xF000, TEST, Jump, "If rX is below 0, go to line N").flow(Flow::Branch).aliases(&["jltz"]);
    Calln(0xB000, &[x(Write), TARGET], Jump, "rX = the next line's number, then go to line N")
        .flow(Flow::Call).aliases(&["call"]);
    Read(0x0001, &[x(Write)], System, "rX = a number from the input");
    Write(0x0002, &[x(Read)], System, "Write rX to the output");
    Nop(0x6000, &[], System, "Do nothing");
    Halt(0x0000, &[], System, "Stop").flow(Flow::Halt);
}

const fn general(name: &'static str) -> Register {
    Register::new(name, General, "general use")
}

static REGISTERS: [Register; 16] = [
    Register::new("r0", Discarding, "always 0; what is written to it is lost"),
    general("r1"),
    general("r2"),
    general("r3"),
    general("r4"),
    general("r5"),
    general("r6"),
    general("r7"),
    general("r8"),
    general("r9"),
    general("r10"),
    general("r11"),
    general("r12"),
    Register::new("r13", General, "by custom, a function's result"),
    Register::new("r14", General, "by custom, the return address"),
    Register::new("r15", General, "by custom, the stack pointer"),
];

pub(crate) static DESCRIPTION: Description = Description {
    name: "hmmm",
    title: "Hmmm",
    summary: "a 16-bit register machine with 16 registers and 256 words of memory",
    source_extensions: &["hmmm", "ha"],
    image_extensions: &["hb", "b"],
    foreign_extensions: &[("marv", "a program for Marvin, a relative of Hmmm whose r0 is an ordinary register")],
    image_format: ImageFormat::Text { read_line: crate::image::read_line, write: crate::image::write },
    word_bytes: 2,
    address_bytes: 2,
    max_program: 256,
    instructions: INSTRUCTIONS,
    directives: &[Directive::new("data", DirectiveKind::Word)],
    registers: &REGISTERS,
    register_bits: 16,
    stack: Some(Stack { register: 15, grows_up: true }),
    memory_cells: 256,
    cell_bits: 16,
    line_numbers: true,
    in_python: true,
    ..Description::BASIC
};
