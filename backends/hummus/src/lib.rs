//! HummusPlus, the accumulator machine of Amlesh Sivanantham's specification of 2017: three one-byte registers, and
//! 256 bytes of data memory apart from the program.
//!
//! ```
//! use toyvm_isa::{Image, Io, Limits, Outcome, Run};
//!
//! // INP B1, ADDB1 1, HALT
//! let image = Image::new(vec![0x40, 0, 0, 0, 0x80, 0, 0, 1, 0, 0, 0, 0]);
//! let mut run = Run::new(&toyvm_hummus::Hummus, &image, Io::with_input("41"), Limits::default());
//! assert_eq!(run.finish(), Outcome::Halted);
//! assert_eq!(run.io().output(), b"42\n");
//! ```

mod advice;
mod decode;
mod dialect;
mod image;
mod machine;
mod processor;
mod quick;
mod table;

use toyvm_isa::{Advice, Decoded, Description, Dialect, Image, Isa, Machine, Uses, Written};

/// The HummusPlus machine.
pub struct Hummus;

impl Isa for Hummus {
    fn description(&self) -> &'static Description {
        &table::DESCRIPTION
    }

    fn library(&self) -> &'static str {
        include_str!("std.hal")
    }

    fn boot(&self, image: &Image) -> Box<dyn Machine> {
        Box::new(machine::HummusMachine::new(image))
    }

    fn implicit_uses(&self, instruction: &Decoded) -> Uses {
        decode::uses(instruction.instruction.encode(instruction.values()))
    }

    fn advise(&self, mnemonic: &str, operands: &[Written]) -> Option<Advice> {
        advice::advise(mnemonic, operands)
    }

    fn dialect(&self, lines: &[Vec<&str>]) -> Option<Dialect> {
        dialect::recognise(lines)
    }
}
