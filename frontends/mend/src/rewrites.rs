//! How often a program stores into code that it has run, which the machine then has to translate again.

use std::collections::HashSet;
use toyvm_isa::{Observer, Place};

pub(crate) struct Rewrites {
    stride: u32,
    /// The numbers of the words that have run.
    run: HashSet<u32>,
    pub(crate) steps: u64,
    pub(crate) count: u64,
}

impl Rewrites {
    pub(crate) fn new(stride: u32) -> Self {
        Rewrites { stride, run: HashSet::new(), steps: 0, count: 0 }
    }
}

impl Observer for Rewrites {
    fn begin(&mut self, address: u32, _: u32, _: Option<usize>) {
        self.steps += 1;
        self.run.insert(address / self.stride);
    }

    fn write(&mut self, place: Place, _: i64, _: i64) {
        let Place::Memory { address, .. } = place else { return };
        self.count += u64::from(self.run.remove(&(address / self.stride)));
    }
}
