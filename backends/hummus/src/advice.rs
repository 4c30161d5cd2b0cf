//! Hints for slips, and for forms that mean what one in the table does.

use toyvm_isa::Written::{Register, Value};
use toyvm_isa::{Advice, Written};

pub(crate) fn advise(mnemonic: &str, operands: &[Written]) -> Option<Advice> {
    Some(match (mnemonic, operands) {
        ("addb1" | "addb2" | "subb1" | "subb2", [Value(_, Some(n @ -255..0))]) => {
            let opposite = if mnemonic.starts_with("add") { "SUB" } else { "ADD" };
            Advice::rewrite("the number has no sign", format!("{opposite}{} {}", mnemonic[3..].to_uppercase(), -n))
        }
        ("out" | "write" | "print", _) => Advice::explain("there is no output instruction: `HALT` shows RS"),
        ("jmp" | "jump" | "goto", _) => Advice::explain("`SHFF` jumps forward, and `SHFB` back"),
        ("sub", _) => Advice::explain("subtract with `ADD B1-B2`, or a number with `SUBB1` or `SUBB2`"),
        ("stm", [Register(_)]) => Advice::explain("`STM` always stores RS; its operand says where"),
        ("bz" | "bzr" | "brz" | "broz" | "beq" | "jz", _) => {
            Advice::explain("the only branch is `BNR`, taken if RS is not 0: let `BNR 2` skip a jump")
        }
        ("bnz" | "bne" | "jnz", [Value(to, _)]) => Advice::rewrite("HummusPlus calls this `BNR`", format!("BNR {to}")),
        ("hlt" | "stop" | "end" | "exit", []) => Advice::rewrite("HummusPlus calls this `HALT`", "HALT".into()),
        ("ldb1" | "ldb2" | "stm" | "addb1" | "addb2" | "subb1" | "subb2", [Value(..), Value(name, None)]) => {
            Advice::explain(format!("there is one operand; a label for this line goes in braces, as `{{{name}}}`"))
        }
        ("shl" | "shr", _) => Advice::explain("`BOOL B1<<1` and `BOOL B1>>1` shift by one bit"),
        ("add" | "bool" | "mem", [Value(form, None)]) => {
            let form = respelled(mnemonic, &form.replace([' ', '\t', ','], "").to_uppercase())?;
            Advice::rewrite("that form is spelled another way", format!("{} {form}", mnemonic.to_uppercase()))
        }
        _ => return None,
    })
}

/// The table's spelling of a form that is given in upper case and without blanks.
fn respelled(mnemonic: &str, form: &str) -> Option<String> {
    if mnemonic == "mem" {
        let form =
            form.replace('(', "[").replace(')', "]").replace("MEM[", "[").replace("M[", "[").replace('[', "Mem[");
        let leftward = ["<-", "<=", ":=", "=", "<", "\u{2190}"].into_iter().find_map(|arrow| form.split_once(arrow));
        let (to, from) = form.split_once("->").map(|(from, to)| (to, from)).or(leftward)?;
        return Some(format!("{to}<-{from}"));
    }
    let operation = form.strip_prefix("B1").and_then(|rest| rest.strip_suffix("B2"));
    let swapped = form.strip_prefix("B2").and_then(|rest| rest.strip_suffix("B1"));
    let spelling = match (mnemonic, form, operation.or(swapped).unwrap_or(form)) {
        ("add", "B2-B1", _) => "-B1+B2",
        ("add", "-B2+B1", _) => "B1-B2",
        ("add", "-B2-B1" | "-(B1+B2)", _) => "-B1-B2",
        ("add", "B2+B1" | "B1B2" | "B2B1", _) => "B1+B2",
        ("bool", "NOTB1", _) => "~B1",
        ("bool", "NOTB2", _) => "~B2",
        ("bool", "~(B1^B2)" | "~(B1XORB2)", _) | ("bool", _, "XNOR" | "~^") => "BXNOR",
        ("bool", _, "AND" | "&") => "BAND",
        ("bool", _, "OR" | "|") => "BOR",
        ("bool", _, "XOR" | "^") => "BXOR",
        ("bool", _, "NAND") => "BNAND",
        ("bool", _, "NOR") => "BNOR",
        ("bool", _, "&&" | "L-AND") => "LAND",
        ("bool", _, "||" | "L-OR") => "LOR",
        _ => return None,
    };
    Some(spelling.into())
}
