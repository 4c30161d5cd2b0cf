//! HummusPlus as data.

use toyvm_isa::Group::{Arithmetic, Jump, Logic, Memory, Move, System};
use toyvm_isa::RegisterKind::General;
use toyvm_isa::{
    Description, Directive, DirectiveKind, Flow, ImageFormat, Operand, OperandKind, Phrase, Reach, Register, Role,
    instruction_table,
};

const ARG_MAX: i64 = (1 << 28) - 1;

const fn arg(name: &'static str, kind: OperandKind, min: i64, max: i64) -> Operand {
    Operand::new(name, kind, min, max).at(0, 28)
}

const NOTHING: &[Operand] = &[arg("ARG", OperandKind::OptionalZero, 0, 0)];
const BYTE: &[Operand] = &[arg("N", OperandKind::Number, 0, 255)];
const LOADED: &[Operand] = &[arg("ADDRESS", OperandKind::Data(Role::Read), 0, 255)];
const STORED: &[Operand] = &[arg("ADDRESS", OperandKind::Data(Role::Write), 0, 255)];
const AHEAD: &[Operand] = &[arg("DISTANCE", OperandKind::Target(Reach::Ahead), 0, ARG_MAX)];
const BEHIND: &[Operand] = &[arg("DISTANCE", OperandKind::Target(Reach::Behind), 0, ARG_MAX)];
const EITHER_WAY: &[Operand] = &[arg("DISTANCE", OperandKind::Target(Reach::Ahead), -(1 << 27), (1 << 27) - 1)];
const BUFFER: &[Operand] = &[arg("B", OperandKind::PhraseOrNumber(BUFFERS), 0, ARG_MAX)];

const BUFFERS: &[Phrase] = &[Phrase::new(0, &["B1"], "into B1"), Phrase::new(1, &["B2"], "into B2")];

const SUMS: &[Phrase] = &[
    Phrase::new(0, &["B1+B2"], "RS = B1 + B2"),
    Phrase::new(4, &["B1-B2"], "RS = B1 - B2"),
    Phrase::new(8, &["-B1+B2"], "RS = B2 - B1"),
    Phrase::new(12, &["-B1-B2"], "RS = -(B1 + B2)"),
];

const BOOLS: &[Phrase] = &[
    Phrase::new(0, &["B1&B2", "BAND", "B1 AND B2"], "the bits that are set in both"),
    Phrase::new(1, &["B1&&B2", "LAND", "B1 L-AND B2"], "1 if neither is 0, else 0"),
    Phrase::new(2, &["B1|B2", "BOR", "B1 OR B2"], "the bits that are set in either"),
    Phrase::new(3, &["B1||B2", "LOR", "B1 L-OR B2"], "0 if both are 0, else 1"),
    Phrase::new(4, &["B1^B2", "BXOR"], "the bits in which they differ"),
    Phrase::new(5, &["B1~^B2", "BXNOR"], "the bits in which they agree"),
    Phrase::new(6, &["B1<<1", "LB1"], "B1 shifted left by one bit"),
    Phrase::new(7, &["B2<<1", "LB2"], "B2 shifted left by one bit"),
    Phrase::new(8, &["~(B1&B2)", "BNAND", "~(B1 AND B2)"], "the bits that are not set in both"),
    Phrase::new(9, &["!(B1&&B2)", "LNAND", "~(B1 L-AND B2)"], "0 if neither is 0, else 1"),
    Phrase::new(10, &["~(B1|B2)", "BNOR", "~(B1 OR B2)"], "the bits that are set in neither"),
    Phrase::new(11, &["!(B1||B2)", "LNOR", "~(B1 L-OR B2)"], "1 if both are 0, else 0"),
    Phrase::new(12, &["~B1", "NB1"], "B1 with every bit flipped"),
    Phrase::new(13, &["~B2", "NB2"], "B2 with every bit flipped"),
    Phrase::new(14, &["B1>>1", "RB1"], "B1 shifted right by one bit, with a 0 coming in"),
    Phrase::new(15, &["B2>>1", "RB2"], "B2 shifted right by one bit, with a 0 coming in"),
];

const TRANSFERS: &[Phrase] = &[
    Phrase::new(0, &["CLEAR"], "set all data memory to 0"),
    Phrase::new(1, &["B1<-Mem[B1]"], "load B1 from the address in B1"),
    Phrase::new(2, &["B1<-Mem[B2]"], "load B1 from the address in B2"),
    Phrase::new(3, &["B1<-Mem[RS]"], "load B1 from the address in RS"),
    Phrase::new(4, &["Mem[B1]<-B1"], "store B1 at the address in B1"),
    Phrase::new(5, &["B2<-Mem[B1]"], "load B2 from the address in B1"),
    Phrase::new(6, &["B2<-Mem[B2]"], "load B2 from the address in B2"),
    Phrase::new(7, &["B2<-Mem[RS]"], "load B2 from the address in RS"),
    Phrase::new(8, &["Mem[B1]<-B2"], "store B2 at the address in B1"),
    Phrase::new(9, &["Mem[B2]<-B1"], "store B1 at the address in B2"),
    Phrase::new(10, &["Mem[B2]<-B2"], "store B2 at the address in B2"),
    Phrase::new(11, &["Mem[B2]<-RS"], "store RS at the address in B2"),
    Phrase::new(12, &["Mem[B1]<-RS"], "store RS at the address in B1"),
    Phrase::new(13, &["Mem[RS]<-B1"], "store B1 at the address in RS"),
    Phrase::new(14, &["Mem[RS]<-B2"], "store B2 at the address in RS"),
    Phrase::new(15, &["Mem[RS]<-RS"], "store RS at the address in RS"),
];

// The rows are in the order of their opcodes, which decoding relies on.
instruction_table! {
    pub(crate) enum Op, static INSTRUCTIONS, "UPPERCASE";
    Halt(0x0 << 28, NOTHING, System, "Write RS to the output, and stop").flow(Flow::Halt);
    Shff(0x1 << 28, AHEAD, Jump, "Go forward by DISTANCE instructions, or to a later label").flow(Flow::Jump);
    Shfb(0x2 << 28, BEHIND, Jump, "Go back by DISTANCE instructions, or to an earlier label").flow(Flow::Jump);
    Bnr(0x3 << 28, EITHER_WAY, Jump, "If RS is not 0, go by DISTANCE instructions, or to a label").flow(Flow::Branch);
    Inp(0x4 << 28, BUFFER, System, "B1 or B2 = a number from the input");
    Str(0x5 << 28, BUFFER, Move, "B1 or B2 = RS");
    Ldb1(0x6 << 28, LOADED, Memory, "B1 = mem[ADDRESS]");
    Ldb2(0x7 << 28, LOADED, Memory, "B2 = mem[ADDRESS]");
    Addb1(0x8 << 28, BYTE, Arithmetic, "RS = B1 + N");
    Addb2(0x9 << 28, BYTE, Arithmetic, "RS = B2 + N");
    Bool(0xA << 28, &[arg("FORM", OperandKind::Phrase(BOOLS), 0, 15)], Logic, "RS = a logic operation on B1 and B2");
    Add(0xB << 28, &[arg("FORM", OperandKind::Phrase(SUMS), 0, 12)], Arithmetic, "RS = a sum or difference of B1 and B2");
    Subb1(0xC << 28, BYTE, Arithmetic, "RS = B1 - N");
    Subb2(0xD << 28, BYTE, Arithmetic, "RS = B2 - N");
    Stm(0xE << 28, STORED, Memory, "mem[ADDRESS] = RS");
    Mem(0xF << 28, &[arg("FORM", OperandKind::Phrase(TRANSFERS), 0, 15)], Memory, "Load or store at the address in a register");
}

pub(crate) static DESCRIPTION: Description = Description {
    name: "hummus",
    title: "HummusPlus",
    summary: "an 8-bit accumulator machine with 3 registers and 256 bytes of data apart from the program",
    source_extensions: &["hal", "hummus"],
    image_extensions: &["hlb"],
    image_format: ImageFormat::Text { read_line: crate::image::read_line, write: crate::image::write },
    word_bytes: 4,
    address_bytes: 4,
    max_program: 65_536,
    opcode_bits: 0xF << 28,
    instructions: INSTRUCTIONS,
    directives: &[Directive::new(".word", DirectiveKind::Word), Directive::new(".data", DirectiveKind::Preset)],
    registers: &[
        Register::new("B1", General, "the first operand"),
        Register::new("B2", General, "the second operand"),
        Register::new("RS", General, "the result of the last calculation; BNR tests it and HALT shows it"),
    ],
    register_bits: 8,
    memory_cells: 256,
    cell_bits: 8,
    shared_memory: false,
    brace_labels: true,
    variables: true,
    ..Description::BASIC
};
