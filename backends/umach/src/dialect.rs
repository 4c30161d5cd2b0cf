//! Recognises sources for the UMach that its authors went on to build in late 2012 and 2013.

use crate::table::DESCRIPTION;
use toyvm_isa::Dialect;

const WHAT: &str = "a program for the UMach of late 2012 and 2013, whose instruction set is different from that of \
                    the April 2012 draft that toyvm runs";
const HINT: &str = "run it with its authors' UMachVM, or rewrite it: `CP` is `COPY`, `EOP` is `DIE`, `WAKE` reads and \
                    writes, and `CMP` names a register for the branch to test\n\
                    `toyvm isa umach` lists the instructions";

/// The mnemonics that both machines have, and use with the same operands.
const SHARED: &str = "nop set push pop add addu addi sub subu subi abs neg inc dec mod modi and andi or ori xor xori \
                      not nand nandi nor nori shl shli shr shri shra shrai rotl rotr jmp call ret";

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// Only the draft's machine has this.
    Draft,
    /// The later machine has this, and so do many that a student may know.
    Common(&'static str),
    /// This is the later machine's own.
    Later(&'static str),
}

fn sign(words: &[&str]) -> Option<Sign> {
    let (mnemonic, operands) = words[words.iter().take_while(|word| word.ends_with(':')).count()..].split_first()?;
    let mnemonic = mnemonic.to_lowercase();
    let is_name = |word: &str| word.starts_with(|c: char| c.is_alphabetic() || c == '_');
    Some(match (mnemonic.as_str(), operands) {
        ("cp", [_, _]) => Sign::Later("cp"),
        ("eop", []) => Sign::Later("eop"),
        ("go", [_]) => Sign::Later("go"),
        ("be", [_]) => Sign::Later("be"),
        ("in" | "out", [_, _, _]) => Sign::Later("port"),
        (".string" | ".int", [name, _, ..]) if is_name(name) => Sign::Later("named data"),
        (".data", []) => Sign::Common("section"),
        ("bne" | "bl" | "ble" | "bg" | "bge", [_]) => Sign::Common("flags"),
        ("cmp" | "cmpu" | "cmpi", [_, _]) => Sign::Common("comparison"),
        ("lb" | "lw" | "sb" | "sw", [_, _]) => Sign::Common("address"),
        ("mul" | "mulu" | "muli" | "div" | "divu" | "divi", [_, _]) => Sign::Common("product"),
        (shared, _) if SHARED.split(' ').any(|name| name == shared) => return None,
        ("li" | ".equ", _) => Sign::Draft,
        (directive, _) if DESCRIPTION.directives.iter().any(|row| row.name == directive) => Sign::Draft,
        (other, _) => DESCRIPTION.instruction(other).map(|_| Sign::Draft)?,
    })
}

/// It takes two different signs of the later machine, one of them its own, and none of the draft's.
pub(crate) fn recognise(lines: &[Vec<&str>]) -> Option<Dialect> {
    let signs: Vec<Option<Sign>> = lines.iter().map(|words| sign(words)).collect();
    let line = signs.iter().position(|sign| matches!(sign, Some(Sign::Later(_))))?;
    let has_second = signs.iter().any(|sign| sign.is_some() && *sign != signs[line]);
    (has_second && !signs.contains(&Some(Sign::Draft))).then(|| Dialect::new(line, WHAT, HINT))
}
