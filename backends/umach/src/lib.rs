//! UMach, the 32-bit big-endian machine of the UMachVM project's draft of 25 April 2012: 96 instructions, 43 registers
//! and one megabyte shared by code and data.
//!
//! ```
//! use toyvm_isa::{Image, Io, Limits, Outcome, Run};
//!
//! // SET R1 42, WAKE 1, DIE
//! let image = Image::new(vec![0x10, 1, 0, 42, 0xF0, 0, 0, 1, 0x04, 0, 0, 0]);
//! let mut run = Run::new(&toyvm_umach::Umach, &image, Io::with_input(""), Limits::default());
//! assert_eq!(run.finish(), Outcome::Halted);
//! assert_eq!(run.io().output(), b"42\n");
//! ```

mod advice;
mod control;
mod decode;
mod dialect;
mod errors;
mod execute;
mod implicit;
mod machine;
mod memory;
mod processor;
mod quick;
mod registers;
mod step;
mod table;

use toyvm_isa::{Advice, Decoded, Description, Dialect, Image, Isa, Machine, Uses, Written};

/// The UMach machine.
pub struct Umach;

impl Isa for Umach {
    fn description(&self) -> &'static Description {
        &table::DESCRIPTION
    }

    fn library(&self) -> &'static str {
        include_str!("std.uasm")
    }

    fn boot(&self, image: &Image) -> Box<dyn Machine> {
        Box::new(machine::UmachMachine::new(image))
    }

    fn implicit_uses(&self, instruction: &Decoded) -> Uses {
        implicit::implicit_uses(instruction)
    }

    fn advise(&self, mnemonic: &str, operands: &[Written]) -> Option<Advice> {
        advice::advise(mnemonic, operands)
    }

    fn dialect(&self, lines: &[Vec<&str>]) -> Option<Dialect> {
        dialect::recognise(lines)
    }
}
