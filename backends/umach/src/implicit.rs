//! The registers that instructions use without naming them.

use crate::registers::{R1, index};
use crate::table::Op;
use toyvm_isa::{Decoded, Uses};

pub(crate) fn implicit_uses(instruction: &Decoded) -> Uses {
    let r1 = 1 << index(R1);
    match (Op::from_repr(instruction.row), instruction.values()) {
        (Some(Op::Wake), [1 | 3 | 5 | 6]) => Uses { reads: r1, writes: 0 },
        (Some(Op::Wake), [2 | 4]) => Uses { reads: 0, writes: r1 },
        (Some(Op::Rst), _) => Uses { reads: 0, writes: u64::MAX },
        _ => Uses::default(),
    }
}
