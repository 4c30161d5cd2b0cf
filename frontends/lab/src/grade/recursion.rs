//! Whether a program really recurses: a function is called while a call of it is under way, and that call returns.

use super::case::{Case, spread};
use std::collections::HashMap;
use toyvm_asm::Program;
use toyvm_isa::{Description, Flow, Observer};

/// First, so many inputs from all over each case get a short run each, so that slow inputs cannot hide the others.
const QUICK_INPUTS: u64 = 256;
const QUICK_STEPS: u64 = 20_000;
/// Then a case's inputs get whole runs, and none is begun after so many steps.
const STEPS_FOR_A_CASE: u64 = 20_000_000;
/// A program may call and never return, so the outer half of so many calls is forgotten.
const MOST_CALLS: usize = 1 << 19;
/// A return may skip this many calls.
const SKIPPABLE: usize = 16;

pub(super) fn recurses(program: &Program, cases: &[Case], max_steps: u64) -> bool {
    let description = program.description();
    let addresses = (0..program.image().length(description)).step_by(description.stride() as usize);
    let mut instructions = addresses.filter_map(|address| description.decode(program.word_at(address)?));
    if !instructions.any(|decoded| decoded.instruction.flow == Flow::Call) {
        return false;
    }
    let search = |case: &Case, indices: &mut dyn Iterator<Item = u64>, most_steps: u64| {
        let (mut runner, mut steps) = (case.state.runner(program, max_steps), 0);
        for index in indices {
            let mut watch = Watch::new(description);
            runner.observe(case.input(index).as_bytes(), most_steps, &mut watch);
            steps += 20 + runner.steps();
            if watch.has_recursed || steps > STEPS_FOR_A_CASE {
                return watch.has_recursed;
            }
        }
        false
    };
    let cases = || cases.iter().filter(|case| case.state.clash(program).is_none());
    let scattered = |case: &Case| spread(case.input_count(), QUICK_INPUTS);
    cases().any(|case| search(case, &mut scattered(case), QUICK_STEPS))
        || cases().any(|case| search(case, &mut scattered(case).chain(0..case.input_count()), max_steps))
}

struct Call {
    way_back: u32,
    function: u32,
    is_inner: bool,
}

struct Watch {
    description: &'static Description,
    current: (u32, Flow),
    calls: Vec<Call>,
    /// For each function, how many of those calls are its own.
    depths: HashMap<u32, u64>,
    has_recursed: bool,
}

impl Watch {
    fn new(description: &'static Description) -> Self {
        Watch { description, current: (0, Flow::Next), calls: Vec::new(), depths: HashMap::new(), has_recursed: false }
    }
}

impl Observer for Watch {
    fn begin(&mut self, address: u32, _word: u32, row: Option<usize>) {
        self.current = (address, row.map_or(Flow::Next, |row| self.description.instructions[row].flow));
    }

    fn jump(&mut self, target: u32) {
        match self.current {
            (from, Flow::Call) => {
                if self.calls.len() == MOST_CALLS {
                    self.calls.drain(..MOST_CALLS / 2);
                }
                let depth = self.depths.entry(target).or_default();
                let way_back = from.wrapping_add(self.description.stride());
                self.calls.push(Call { way_back, function: target, is_inner: *depth > 0 });
                *depth += 1;
            }
            (_, Flow::Return | Flow::Indirect) => {
                if let Some(skipped) = self.calls.iter().rev().take(SKIPPABLE).position(|call| call.way_back == target)
                {
                    let returning = self.calls.len() - 1 - skipped;
                    self.has_recursed |= self.calls[returning].is_inner;
                    for call in self.calls.drain(returning..) {
                        self.depths.entry(call.function).and_modify(|depth| *depth -= 1);
                    }
                }
            }
            (_, Flow::Restart) => *self = Watch { has_recursed: self.has_recursed, ..Watch::new(self.description) },
            _ => {}
        }
    }
}
