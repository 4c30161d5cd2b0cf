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

mod assembly;
pub mod assist;
mod diagnostic;
mod dialect;
mod disassemble;
mod encode;
mod explain;
mod export;
mod expression;
mod format;
mod habit;
mod layout;
mod lexer;
mod lint;
mod literal;
mod load;
mod misnumbering;
mod outline;
mod parse;
mod parts;
mod problem;
mod program;
pub mod reference;
mod render;
mod source;
mod suggest;
mod symbols;
mod syntax;
mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all)]
    grammar
);

pub use assembly::{Assembly, assemble};
pub use diagnostic::{Diagnostic, Diagnostics, Edit, Report, Severity};
pub use disassemble::{disassemble, disassemble_word};
pub use export::{Format, export, listing};
pub use format::{Formatted, Style};
pub use lint::{LINTS, Lint};
pub use literal::parse_literal;
pub use load::{Choice, Document, MAX_FILE_BYTES, NotText, Refusal, Text, open};
pub use outline::{Class, Highlight, Occurrence};
#[doc(hidden)]
pub use parts::LineParts;
pub use program::{Item, Program};
pub use render::printable;
pub use source::{Source, Span};
pub use suggest::{did_you_mean, nearest};
pub use symbols::{Symbol, SymbolKind};
