//! Lints: things that assemble, and are probably not what was meant.

mod codes;
mod copies;
mod data;
mod effects;
mod facts;
mod functions;
mod graph;
mod loads;
mod loops;
mod names;
mod paths;
mod portable;
mod registers;
mod stack;
mod warnings;

pub use codes::{LINTS, Lint};

use crate::{Assembly, Diagnostic, Diagnostics};
use effects::Trials;
use facts::Facts;
use graph::Graph;
use toyvm_isa::Flow;
use warnings::Warnings;

impl Assembly {
    /// The assembler's errors and warnings, and the lints if there are no errors. With `portable`, also what the
    /// official tool of a machine with numbered lines would refuse.
    pub fn check(&self, portable: bool) -> Diagnostics {
        let mut warnings = Warnings { assembly: self, diagnostics: self.diagnostics_of_text(), heeds_allow: true };
        if let Some(program) = self.program().filter(|program| !program.is_disassembly()) {
            let uses = names::NameUses::of(self);
            let graph = Graph::new(program, &uses.addresses_taken);
            let mut trials = Trials::new(program.isa());
            let facts = Facts::of(&graph, &mut trials);
            let explained = facts.as_ref().map(|facts| functions::check(facts, &mut warnings)).unwrap_or_default();
            paths::check(&graph, explained.end, &mut warnings);
            registers::check(&graph, &mut warnings);
            if let Some(facts) = &facts {
                stack::check(facts, &mut trials, explained.main_falls_in, &mut warnings);
                loops::check(facts, &mut warnings);
                loads::check(self, facts, &mut warnings);
                copies::check(facts, &mut warnings);
            }
            data::padded_labels(self, &uses, &mut warnings);
            data::wide_characters(self, facts.as_ref(), &mut warnings);
            names::check(self, &uses, &mut warnings);
            if portable && program.description().line_numbers {
                portable::check(self, &mut warnings);
            }
        }
        warnings.diagnostics.located(self.source())
    }

    /// The first thing that the official tool of a machine with numbered lines would refuse. No comment excuses it.
    pub fn first_unportable(&self) -> Option<Diagnostic> {
        self.program().filter(|program| !program.is_disassembly() && program.description().line_numbers)?;
        let mut warnings = Warnings { assembly: self, diagnostics: Diagnostics::brief(), heeds_allow: false };
        portable::check(self, &mut warnings);
        warnings.diagnostics.list().first().cloned()
    }

    /// The addresses of the instructions that control can reach, rising. Where the program works out its own jumps,
    /// that is all of them.
    pub fn reachable_addresses(&self) -> Vec<u32> {
        let graph = Graph::new(&self.draft, &names::NameUses::of(self).addresses_taken);
        let is_unsure =
            |node: &graph::Node| node.is_reached && matches!(node.flow(), Flow::Indirect | Flow::Unsettling);
        let goes_anywhere = !graph.is_complete && graph.nodes.iter().any(is_unsure);
        graph.nodes.iter().filter(|node| node.is_reached || goes_anywhere).map(|node| node.address).collect()
    }
}
