//! Hints for the slips that Hmmm's beginners make, and for spellings from before 2012.

use toyvm_isa::Written::{Register, Value};
use toyvm_isa::{Advice, Written};

fn old(statement: String) -> Advice {
    Advice::rewrite("that spelling is from before 2012", statement)
        .if_used("loadn", "if the whole program is that old, first change each `loadn` to `setn`, which it meant then")
}

fn called(mnemonic: &str, operands: &str) -> Advice {
    Advice::rewrite(format!("Hmmm does this with `{mnemonic}`"), format!("{mnemonic} {operands}"))
}

pub(crate) fn advise(mnemonic: &str, operands: &[Written]) -> Option<Advice> {
    let is = |a: &str, b: &str| a.eq_ignore_ascii_case(b);
    let is_small = |value: i64| (-128..=127).contains(&value);
    Some(match (mnemonic, operands) {
        ("jump", [Value(n, _)]) => old(format!("jumpn {n}")),
        ("jumpi", [Register(x)]) => old(format!("jumpr {x}")),
        ("load", [Register(x), Value(n, _)]) => old(format!("loadn {x} {n}")),
        ("store", [Register(x), Value(n, _)]) => old(format!("storen {x} {n}")),
        ("loadn", [Register(x), Value(n, Some(-128..0))]) => {
            Advice::rewrite("`loadn` reads memory; before 2012 it meant what `setn` does now", format!("setn {x} {n}"))
        }
        ("add" | "addi", [Register(x), Register(y), Value(n, _)] | [Register(x), Value(n, _), Register(y)])
            if is(x, y) =>
        {
            Advice::rewrite("`add` takes only registers", format!("addn {x} {n}"))
        }
        ("addn", [Register(x), Register(y), Value(n, _)]) if is(x, y) => {
            Advice::rewrite("`addn` names its register once", format!("addn {x} {n}"))
        }
        ("add" | "addn" | "addi", [Register(x), Register(y), Value(n, Some(value))]) if is_small(*value) => {
            Advice::explain(format!("that takes two lines: `copy {x} {y}`, then `addn {x} {n}`"))
        }
        ("sub" | "subn" | "subi", [Register(x), Value(_, Some(n))]) if is_small(n.saturating_neg()) => {
            Advice::rewrite("to subtract a number, add its negative", format!("addn {x} {}", -n))
        }
        ("sub" | "subn" | "subi", [Register(x), Register(y), Value(_, Some(n))])
            if is(x, y) && is_small(n.saturating_neg()) =>
        {
            Advice::rewrite("to subtract a number, add its negative", format!("addn {x} {}", -n))
        }
        ("sub" | "mul" | "div" | "mod" | "muln" | "divn" | "modn", [Register(_), .., Value(n, Some(_))]) => {
            let name = &mnemonic[..3];
            Advice::explain(format!("`{name}` takes three registers: put {n} into a spare one with `setn` first"))
        }
        ("add" | "addn" | "sub" | "mul" | "div" | "mod", [Register(x), Register(y)]) => {
            Advice::rewrite("the result's register comes first", format!("{} {x} {x} {y}", &mnemonic[..3]))
        }
        ("copy" | "mov" | "move", [Register(x), Value(n, Some(_))]) => {
            Advice::rewrite("`copy` takes only registers", format!("setn {x} {n}"))
        }
        ("setn" | "set" | "setr", [Register(x), Register(y)]) => {
            Advice::rewrite("`setn` takes a number", format!("copy {x} {y}"))
        }
        ("setn", [Register(_), Value(_, Some(n))]) if !is_small(*n) => {
            Advice::explain("build a larger number in steps: `setn r1 100`, then `add r1 r1 r1` gives 200")
        }
        ("calln" | "call", [Register(x)]) => {
            Advice::explain(format!("add the line where the function starts, as in `calln {x} 10`"))
        }
        ("calln" | "call", [Value(n, _)]) => {
            Advice::rewrite("a call needs a register for the way back", format!("calln r14 {n}"))
        }
        ("push" | "pushr" | "pop" | "popr", [Register(x)]) => {
            Advice::rewrite("name the stack pointer too", format!("{}r {x} r15", mnemonic.trim_end_matches('r')))
        }
        ("ret" | "return", []) => {
            Advice::rewrite("a function returns by jumping to the address in r14", "jumpr r14".into())
        }
        ("print" | "out" | "output", [Register(x)]) => Advice::rewrite("Hmmm calls this `write`", format!("write {x}")),
        ("input" | "in", [Register(x)]) => Advice::rewrite("Hmmm calls this `read`", format!("read {x}")),
        ("stop" | "end" | "exit" | "hlt", []) => Advice::rewrite("Hmmm calls this `halt`", "halt".into()),
        ("write", [Value(n, Some(_))]) => Advice::explain(format!(
            "`write` shows a register, such as `r1`; to show {n}, put it there with `setn` first"
        )),
        ("li" | "ldi" | "movi", [Register(x), Value(n, _)]) => called("setn", &format!("{x} {n}")),
        ("inc", [Register(x)]) => called("addn", &format!("{x} 1")),
        ("dec", [Register(x)]) => called("addn", &format!("{x} -1")),
        ("j" | "b" | "jmp" | "goto", [Value(n, _)]) => called("jumpn", n),
        ("jr" | "jmp", [Register(x)]) => called("jumpr", x),
        ("jz" | "bz" | "beqz", [Register(x), Value(n, _)]) => called("jeqzn", &format!("{x} {n}")),
        ("jnz" | "bnz" | "bnez", [Register(x), Value(n, _)]) => called("jnezn", &format!("{x} {n}")),
        ("jgez" | "jgezn" | "jgtezn" | "jgeqzn" | "jgeqz" | "bgez", _) => {
            Advice::explain("no jump tests for 0 or more: use `jgtzn`, then `jeqzn` to the same line")
        }
        ("jlez" | "jlezn" | "jltezn" | "jleqzn" | "jleqz" | "blez", _) => {
            Advice::explain("no jump tests for 0 or less: use `jltzn`, then `jeqzn` to the same line")
        }
        ("cmp", _) | ("beq" | "bne" | "blt" | "bgt" | "jeq" | "jne" | "jlt" | "jgt", [_, _, _]) => {
            Advice::explain("a jump compares one register with 0: `sub` into a spare one, and test that")
        }
        ("and" | "or" | "xor" | "not" | "andn" | "shl" | "shr", [_, ..]) => {
            Advice::explain("Hmmm has no operations on bits; `mul`, `div` and `mod` by 2 shift and test them")
        }
        _ => return None,
    })
}
