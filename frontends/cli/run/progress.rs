//! A line on a terminal that shows a long run to be alive.

use crate::status;
use std::time::{Duration, Instant};
use toyvm_asm::Program;
use toyvm_debug::grouped;
use toyvm_isa::Run;

const QUIET_AT_FIRST: Duration = Duration::from_millis(1200);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);

pub(super) struct Progress {
    next_update: Instant,
}

impl Progress {
    pub(super) fn new() -> Self {
        Progress { next_update: Instant::now() + QUIET_AT_FIRST }
    }

    pub(super) fn show(&mut self, program: &Program, run: &Run) {
        let now = Instant::now();
        if now >= self.next_update {
            self.next_update = now + BETWEEN_UPDATES;
            let place =
                program.name_line_at(run.machine().pc()).map_or_else(String::new, |line| format!(", at {line}"));
            status::show(&format!("running: {} steps{place} (Ctrl-C stops)", grouped(run.steps())));
        }
    }

    pub(super) fn hide(&mut self) {
        status::clear();
    }
}
