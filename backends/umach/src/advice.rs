//! Hints for slips, and for the instructions of other machines, whose nearest spelling here may do something else.

use toyvm_isa::Written::{Register, Value};
use toyvm_isa::{Advice, Written};

pub(crate) fn advise(mnemonic: &str, operands: &[Written]) -> Option<Advice> {
    const NO_INSTRUCTION: &str = "the draft's introduction uses it, but it is no instruction";
    let is_r0 = |operand: &Written| matches!(operand, Value("R0" | "r0", None));
    // `SET` would cut a large number, and change the meaning.
    let setter = |value: &Option<i64>| if value.is_some_and(|n| i16::try_from(n).is_err()) { "LI" } else { "SET" };
    Some(match (mnemonic, operands) {
        _ if operands.iter().any(is_r0) => Advice::explain("there is no R0; the register that is always 0 is `ZERO`"),
        // With a name, it may as well mean the word at that address.
        ("load", [Register(x), Value(n, _)]) if n.starts_with(char::is_alphabetic) => Advice::explain(format!(
            "`LI {x} {n}` gives the number itself; for the word at that address, follow it with `LW {x} {x} ZERO`"
        )),
        ("load", [Register(x), Value(n, value)]) => {
            Advice::rewrite(NO_INSTRUCTION, format!("{} {x} {n}", setter(value)))
        }
        ("rev", _) => Advice::explain(NO_INSTRUCTION),
        ("halt" | "stop" | "end" | "exit" | "hlt" | "eop", []) => {
            Advice::rewrite("UMach calls this `DIE`", "DIE".into())
        }
        ("mov" | "mv" | "cp" | "cpy" | "set" | "setu" | "li", [Register(x), Register(y)]) => {
            Advice::rewrite("one register is copied to another with `COPY`", format!("COPY {x} {y}"))
        }
        ("mov" | "movi" | "move" | "copy", [Register(x), Value(n, value @ Some(_))]) => Advice::rewrite(
            format!("a number is put into a register with `{}`", setter(value)),
            format!("{} {x} {n}", setter(value)),
        ),
        (
            "lb" | "lh" | "lw" | "sb" | "sh" | "sw",
            [Register(x), Register(y)] | [Register(x), Register(y), Value(_, Some(0))],
        ) => Advice::rewrite(
            "an address is the sum of two registers",
            format!("{} {x} {y} ZERO", mnemonic.to_uppercase()),
        ),
        ("lb" | "lh" | "lw" | "sb" | "sh" | "sw", [Register(_), .., Value(n, Some(_))]) => {
            Advice::explain(format!("an address is the sum of two registers: put {n} into a spare one with `LI` first"))
        }
        ("read" | "in" | "input", _) => Advice::explain("`WAKE 2` reads a number into R1"),
        ("write" | "out" | "print", _) => Advice::explain("`WAKE 1` writes the number in R1"),
        ("syscall" | "ecall" | "int" | "trap" | "swi" | "svc", _) => {
            Advice::explain("`WAKE` asks for a service, and `toyvm isa umach WAKE` lists them")
        }
        ("cmp" | "cmpu" | "cmpi", [Register(_), _]) => {
            Advice::explain("there are no flags: name a register for the result first, and branch on that one")
        }
        ("beq" | "bne" | "blt" | "ble" | "bgt" | "bge" | "be" | "bl" | "bg", _) => branch(mnemonic, operands),
        ("je" | "jne" | "jl" | "jle" | "jg" | "jge" | "jz" | "jnz", [_]) => branch(mnemonic, operands),
        ("slt" | "slti" | "sltu" | "sltiu", _) => Advice::explain("`CMP` compares, but gives -1, 0 or 1"),
        ("modu" | "remu", _) => Advice::explain("there is no unsigned remainder: use `DIVU`, `MULU` and `SUBU`"),
        ("jr" | "go" | "jmp", [Register(x)]) => {
            Advice::explain(format!("`RET` returns from a `CALL`; to go to the address in {x}, `PUSH {x}` before it"))
        }
        ("lui", _) => Advice::explain("`LI` sets all 32 bits of a register"),
        _ => return renamed(mnemonic, operands),
    })
}

fn text<'a>(operand: &Written<'a>) -> &'a str {
    match operand {
        Register(text) | Value(text, _) => text,
        _ => "",
    }
}

/// An instruction that other machines have under another name, with the same operands.
fn renamed(mnemonic: &str, operands: &[Written]) -> Option<Advice> {
    let name = match mnemonic {
        "j" | "b" | "br" | "bra" | "jump" | "goto" => "JMP",
        "jal" | "jsr" => "CALL",
        "return" | "rts" => "RET",
        "la" => "LI",
        "beqz" | "jz" | "cbz" => "BZ",
        "bnez" | "jnz" | "cbnz" => "BNZ",
        "bltz" => "BLZ",
        "bgtz" => "BGZ",
        "sll" | "slli" | "sllv" | "lsl" | "sal" => "SHL",
        "srl" | "srli" | "srlv" | "lsr" => "SHR",
        "sra" | "srai" | "srav" | "asr" | "sar" => "SHRA",
        "rol" => "ROTL",
        "ror" => "ROTR",
        "rem" => "MOD",
        "eor" => "XOR",
        "orr" => "OR",
        _ => return None,
    };
    let suffix = if matches!(operands, [_, _, Value(..)]) { "I" } else { "" };
    let statement = operands.iter().fold(format!("{name}{suffix}"), |line, operand| line + " " + text(operand));
    Some(Advice::rewrite(format!("UMach calls this `{name}{suffix}`"), statement))
}

/// A branch of a machine that compares two registers, or tests flags.
fn branch(mnemonic: &str, operands: &[Written]) -> Advice {
    let (on_zero, on_number) = match &mnemonic[1..] {
        "eq" | "e" | "z" => ("BZ", "BEI"),
        "ne" | "nz" => ("BNZ", "BNI"),
        "lt" | "l" => ("BLZ", "BLI"),
        "le" => ("BLEZ", "BLEI"),
        "gt" | "g" => ("BGZ", "BGI"),
        _ => ("BGEZ", "BGEI"),
    };
    match operands {
        [Register(x), Register(y), Value(to, _)] if y.eq_ignore_ascii_case("zero") => {
            Advice::rewrite(format!("UMach calls this `{on_zero}`"), format!("{on_zero} {x} {to}"))
        }
        [Register(x), Value(n, Some(_)), Value(to, _)] => {
            Advice::rewrite(format!("UMach calls this `{on_number}`"), format!("{on_number} {x} {n} {to}"))
        }
        _ => Advice::explain(format!(
            "a branch tests one register: compare into a spare one with `CMP`, and test that with `{on_zero}`"
        )),
    }
}
