//! What the assembler and the lints need to know beyond the table.

use crate::registers::{R1, index};
use crate::table::{INSTRUCTIONS, Op};
use toyvm_isa::{Decoded, Uses};

/// Expands `LI`. The long form avoids arithmetic, which would change ARST.
pub(crate) fn load_immediate(operands: &[i64], fixed_length: bool) -> Vec<u32> {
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

pub(crate) fn implicit_uses(instruction: &Decoded) -> Uses {
    let r1 = 1 << index(R1);
    match (Op::from_repr(instruction.row), instruction.values()) {
        (Some(Op::Wake), [1 | 3 | 5 | 6]) => Uses { reads: r1, writes: 0 },
        (Some(Op::Wake), [2 | 4]) => Uses { reads: 0, writes: r1 },
        (Some(Op::Rst), _) => Uses { reads: 0, writes: u64::MAX },
        _ => Uses::default(),
    }
}
