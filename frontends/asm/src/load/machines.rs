//! Machines by the names that users give them.

use toyvm_isa::Isa;

/// The machine with this name or title, in any letter case.
pub fn machine_named(machines: &[&'static dyn Isa], name: &str) -> Option<&'static dyn Isa> {
    let is_it = |word: &str| word.eq_ignore_ascii_case(name);
    machines.iter().copied().find(|isa| is_it(isa.description().name) || is_it(isa.description().title))
}
