//! The machines, as the command line names them.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use toyvm_asm::machine_named;
use toyvm_isa::Isa;

pub use toyvm_builtin::MACHINES;

/// Reads a machine's name on the command line.
pub(crate) fn parser() -> impl TypedValueParser<Value = &'static dyn Isa> {
    let names = MACHINES.iter().map(|isa| PossibleValue::new(isa.description().name).alias(isa.description().title));
    PossibleValuesParser::new(names).try_map(|name| machine_named(MACHINES, &name).ok_or("no such machine"))
}
