//! The machine's state before and after each run of a case.

use crate::trial::Runner;
use toyvm_asm::Program;
use toyvm_isa::{Description, Machine, Place};

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) presets: Vec<(u32, i64)>,
    pub(super) at_end: Vec<(Place, i64)>,
}

impl State {
    /// A preset address where this program has no room for data.
    pub(super) fn clash(&self, program: &Program) -> Option<u32> {
        let data = program.isa().data_addresses(program.image());
        self.presets.iter().map(|(address, _)| *address).find(|address| !data.contains(address))
    }

    pub(super) fn runner(&self, program: &Program, max_steps: u64) -> Runner {
        Runner::with_presets(program, max_steps, &self.presets)
    }

    /// The first place that holds something else than it should, with what it should hold and what it does.
    /// In eight bits, -1 and 255 are the same.
    #[inline]
    pub(super) fn first_wrong(&self, description: &Description, machine: &dyn Machine) -> Option<(Place, i64, i64)> {
        self.at_end.iter().find_map(|&(place, wanted)| {
            let (held, bits) = match place {
                Place::Register(index) => (machine.register(index), description.register_bits),
                Place::Memory { address, .. } => (machine.cell(address), description.cell_bits),
            };
            ((held ^ wanted) << (64 - bits) != 0).then_some((place, wanted, held))
        })
    }
}
