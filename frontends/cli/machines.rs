//! The machines, as the command line names them.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use toyvm_isa::Isa;

pub use toyvm_builtin::MACHINES;

/// Reads a machine's name on the command line.
pub(crate) fn parser() -> impl TypedValueParser<Value = &'static dyn Isa> {
    let names = MACHINES.iter().map(|isa| PossibleValue::new(isa.description().name).alias(isa.description().title));
    PossibleValuesParser::new(names).try_map(|name| named(&name).ok_or("no such machine"))
}

/// The machine with this name or title, in any letter case.
pub(crate) fn named(name: &str) -> Option<&'static dyn Isa> {
    MACHINES
        .iter()
        .copied()
        .find(|isa| [isa.description().name, isa.description().title].iter().any(|it| it.eq_ignore_ascii_case(name)))
}
