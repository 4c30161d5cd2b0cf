//! Text to image and back, for any machine: one lexer, one grammar and one resolver, with the disassembler, the
//! formatter and the lints that stand on them. A backend supplies only data; nothing here knows a particular machine,
//! and nothing here touches a file.
//!
//! Data flows one way: [`open`] turns bytes into a [`Document`], which assembles to an [`Assembly`], which holds the
//! diagnostics and, if there are no errors, a [`Program`].
//!
//! ```
//! use toyvm_asm::assemble;
//!
//! let assembly = assemble(&toyvm_hmmm::Hmmm, "double.hmmm", "read r1\nadd r1 r1 r1\nwrite r1\nhalt");
//! assert_eq!(assembly.program().unwrap().image().code[2..4], [0x61, 0x11]);
//!
//! let assembly = assemble(&toyvm_hmmm::Hmmm, "slip.hmmm", "add r1 1");
//! assert!(assembly.diagnostics().list()[0].hint.contains("addn r1 1"));
//! ```

// The stages, in the order in which a file passes through them.
mod load;

mod parse;

mod expand;

mod resolve;

mod encode;

// What they share, and what they make.
mod assembly;
mod explain;
mod library;
mod program;
mod quoting;
mod report;
mod source;

// The tools that stand on an assembly.
pub mod assist;
mod format;
mod lint;
mod output;
pub mod reference;

pub use assembly::{Assembly, assemble, assemble_with};
pub use assist::names::Occurrence;
pub use assist::outline::{Class, Highlight};
pub use expand::includes::{Includes, LIBRARY, NoFiles};
pub use format::{Formatted, Style};
pub use lint::{LINTS, Lint};
pub use load::{Choice, Document, NotText, Refusal, Text, machine_named, open};
pub use output::disassemble::{disassemble, disassemble_word};
pub use output::export::{Format, export, listing};
#[doc(hidden)]
pub use output::parts::LineParts;
pub use parse::literal::parse_literal;
pub use program::{Item, Program};
pub use quoting::{clipped, printable, quoted, quoted_up_to};
pub use report::diagnostic::{Diagnostic, Diagnostics, Edit, Report, Severity};
pub use report::suggest::{did_you_mean, nearest};
pub use resolve::symbols::{Symbol, SymbolKind};
pub use source::{MAX_FILE_BYTES, Source, Span};
