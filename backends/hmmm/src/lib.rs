//! Hmmm, the Harvey Mudd Miniature Machine, by Ran Libeskind-Hadas, Peter Mawhorter, Geoff Kuenning and others at
//! Harvey Mudd College: sixteen 16-bit registers and 256 words of memory.
//!
//! ```
//! use toyvm_isa::{Image, Io, Limits, Outcome, Run};
//!
//! // setn r1 42, write r1, halt
//! let image = Image::new(vec![0x11, 42, 0x01, 0x02, 0x00, 0x00]);
//! let mut run = Run::new(&toyvm_hmmm::Hmmm, &image, Io::with_input(""), Limits::default());
//! assert_eq!(run.finish(), Outcome::Halted);
//! assert_eq!(run.io().output(), b"42\n");
//! ```

mod advice;
mod decode;
mod image;
mod machine;
mod processor;
mod quick;
mod table;

use std::ops::Range;
use toyvm_isa::{Advice, Description, Image, Isa, Machine, Written};

/// The Hmmm machine.
pub struct Hmmm;

impl Isa for Hmmm {
    fn description(&self) -> &'static Description {
        &table::DESCRIPTION
    }

    fn library(&self) -> &'static str {
        include_str!("std.hmmm")
    }

    fn boot(&self, image: &Image) -> Box<dyn Machine> {
        Box::new(machine::HmmmMachine::new(image))
    }

    fn data_addresses(&self, image: &Image) -> Range<u32> {
        image.length(self.description())..self.description().memory_cells
    }

    fn advise(&self, mnemonic: &str, operands: &[Written]) -> Option<Advice> {
        advice::advise(mnemonic, operands)
    }
}
