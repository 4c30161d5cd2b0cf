//! The machines. A new one needs a line here and nothing else.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use toyvm_isa::Isa;

/// Every machine that the executables know.
pub static MACHINES: &[&dyn Isa] = &[&toyvm_hmmm::Hmmm, &toyvm_hummus::Hummus, &toyvm_umach::Umach];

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
