//! What is kept from one request to the next.

use crate::live::Runs;
use std::time::Duration;
use toyvm_lab::Library;

/// Answers the requests of a page, and keeps its runs. The requests are private to the page of the same version.
pub struct Workbench {
    pub(crate) library: Library,
    pub(crate) runs: Runs,
}

impl Workbench {
    /// `clock` gives the time since any fixed moment, and keeps each request short. The runs' ids are made from
    /// `seed`, which should be random, so that a page from an earlier workbench cannot meet another page's run.
    pub fn new(library: Library, clock: fn() -> Duration, seed: u64) -> Self {
        Workbench { library, runs: Runs::new(clock, seed) }
    }
}
