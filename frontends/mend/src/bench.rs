//! Runs candidates on the probes, as cheaply as a wrong one can be told from a right one.

use crate::Probe;
use crate::budget::{self, Budget};
use crate::rewrites::Rewrites;
use toyvm_isa::{Checkpoint, Image, Io, Isa, Limits, Observer, Outcome, Run, Status};

/// So many of the judge's first probes are used: a set of them fits a `u32`.
const MOST_PROBES: usize = 32;
const MOST_COUNTEREXAMPLES: usize = 4;
/// A candidate may take this many times the steps that a probe is known to need, and [`SPARE_STEPS`] more.
const SLOWDOWN: u64 = 3;
const SPARE_STEPS: u64 = 600;
/// A candidate that has passed what the original fails has earned this many times the steps.
const EARNED_PATIENCE: u64 = 32;
/// The original's run on a probe is given up after this many steps, unless right programs take longer.
const FIRST_RUN_STEPS: u64 = 200_000;
const LONGEST_RUN: u64 = 20_000_000;
const STEPS_BEFORE_LOOP_CHECK: u64 = 2048;
/// So many steps of the original show how often it rewrites itself.
const SAMPLED_STEPS: u64 = 5_000;
const MOST_OUTPUT: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Screening {
    Passed,
    Failed,
    /// It ran out of the steps that it was given, which were fewer than the probe allows.
    TooSlow,
}

/// A word to put at an address.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub(crate) address: u32,
    pub(crate) word: u32,
}

#[derive(Clone)]
pub(crate) struct Check {
    probe: Probe,
    /// The steps that a candidate gets at first.
    pub(crate) allowance: u64,
    pub(crate) fails_original: bool,
}

/// An image, and the machine that holds it once one is needed.
pub(crate) struct Stage {
    image: Image,
    /// Whether the code lies in cells that can be set, so that one machine serves every patch.
    is_patched_live: bool,
    machine: Option<(Run, Checkpoint)>,
}

pub(crate) struct Bench<'a> {
    isa: &'static dyn Isa,
    budget: &'a Budget,
    /// What 100 steps cost besides, if the original rewrites its code. Most candidates will do as it does.
    surcharge: u64,
    /// Those that refute cheaply come first.
    pub(crate) checks: Vec<Check>,
}

impl<'a> Bench<'a> {
    /// A bench whose allowances follow from how the original runs.
    pub(crate) fn new(isa: &'static dyn Isa, budget: &'a Budget, original: &Image, probes: Vec<Probe>) -> Self {
        let mut bench = Bench { isa, budget, surcharge: 0, checks: Vec::new() };
        let (mut stage, floor) = (bench.stage(original), budget.left() / 8 * 7);
        for probe in probes.into_iter().take(MOST_PROBES).take_while(|_| budget.left() > floor) {
            let usual = probe.usual_steps.unwrap_or(0);
            let cap = usual.saturating_mul(SLOWDOWN).max(FIRST_RUN_STEPS);
            let (screening, steps) = bench.run(&mut stage, None, &probe, cap);
            let allowance = allowance(usual.max(steps.unwrap_or(0)));
            bench.checks.push(Check { probe, allowance, fails_original: screening != Screening::Passed });
        }
        bench.checks.sort_by_key(|check| check.allowance * if check.fails_original { 1 } else { 8 });
        if let Some(check) = bench.checks.first().filter(|_| isa.description().shared_memory) {
            let mut rewrites = Rewrites::new(isa.description().stride());
            bench.observe(&mut stage, check, SAMPLED_STEPS, &mut rewrites);
            bench.surcharge = 100 * budget::REWRITE * rewrites.count / rewrites.steps.max(1);
        }
        bench
    }

    pub(crate) fn learn(&mut self, counterexamples: Vec<Probe>) {
        for probe in counterexamples.into_iter().take(MOST_COUNTEREXAMPLES) {
            let longest = self.checks.iter().map(|check| check.allowance).max().unwrap_or(0);
            let allowance = allowance(probe.usual_steps.unwrap_or(0)).max(longest);
            self.checks.push(Check { probe, allowance, fails_original: false });
        }
    }

    pub(crate) fn stage(&self, image: &Image) -> Stage {
        let (description, cells) = (self.isa.description(), self.isa.data_addresses(image));
        let is_patched_live = description.shared_memory
            && description.cell_bits as usize == 8 * description.address_bytes
            && cells.start == 0
            && cells.end >= image.length(description);
        Stage { image: image.clone(), is_patched_live, machine: None }
    }

    /// Runs every probe until one is not passed, giving each `patience` times its allowance.
    pub(crate) fn screen(&mut self, stage: &mut Stage, patch: Option<Patch>, patience: u64) -> Screening {
        let Some(patch) = patch.filter(|_| !stage.is_patched_live) else { return self.run_all(stage, patch, patience) };
        let description = self.isa.description();
        let start = patch.address as usize * description.address_bytes;
        let mut bytes = patch.word.to_be_bytes();
        let mut swap = |stage: &mut Stage| {
            if let Some(place) = stage.image.code.get_mut(start..start + description.word_bytes) {
                place.swap_with_slice(&mut bytes[4 - description.word_bytes..]);
            }
            stage.machine = None;
        };
        swap(stage);
        let screening = self.run_all(stage, None, patience);
        swap(stage);
        screening
    }

    fn run_all(&mut self, stage: &mut Stage, patch: Option<Patch>, mut patience: u64) -> Screening {
        for index in 0..self.checks.len() {
            let check = &self.checks[index];
            match self.run(stage, patch, &check.probe, check.allowance.saturating_mul(patience)).0 {
                Screening::Passed if check.fails_original => patience = patience.max(EARNED_PATIENCE),
                Screening::Passed => {}
                Screening::TooSlow => return Screening::TooSlow,
                Screening::Failed => {
                    // It will probably refute the next candidate too, but must not overtake far cheaper probes.
                    let cheaper = self.checks[..index].iter().rposition(|other| other.allowance * 2 < check.allowance);
                    self.checks[cheaper.map_or(0, |last| last + 1)..=index].rotate_right(1);
                    return Screening::Failed;
                }
            }
        }
        Screening::Passed
    }

    /// Also gives the steps of a run that ended normally.
    fn run(&self, stage: &mut Stage, patch: Option<Patch>, probe: &Probe, cap: u64) -> (Screening, Option<u64>) {
        let cap = cap.min(probe.max_steps).min(LONGEST_RUN).min(self.budget.left().max(SPARE_STEPS));
        let words = self.words(stage);
        let Some(run) = self.start(stage, patch, probe, cap) else { return (Screening::Failed, None) };
        let outcome = self.finish(run);
        self.budget.spend(budget::run(self.isa.description(), run, words) + run.steps() * self.surcharge / 100);
        let screening = match outcome {
            Outcome::StepLimit if cap < probe.max_steps => Screening::TooSlow,
            _ if (probe.accepts)(&outcome, run) => Screening::Passed,
            _ => Screening::Failed,
        };
        (screening, outcome.is_normal().then_some(run.steps()))
    }

    fn finish(&self, run: &mut Run) -> Outcome {
        run.io_mut().close();
        loop {
            match run.advance(u64::MAX, &[]) {
                Status::Ended(outcome) => return outcome,
                _ => self.budget.spend(budget::PAUSE),
            }
        }
    }

    /// Shows an observer the first `steps` of a run, and gives the bytes of output if it ended within them.
    pub(crate) fn observe(
        &self,
        stage: &mut Stage,
        check: &Check,
        steps: u64,
        observer: &mut dyn Observer,
    ) -> Option<u64> {
        let words = self.words(stage);
        let run = self.start(stage, None, &check.probe, steps)?;
        run.io_mut().close();
        let outcome = loop {
            if let Status::Ended(outcome) = run.observe(steps, &[], observer) {
                break outcome;
            }
        };
        let written = run.io().written();
        self.budget.spend(budget::run(self.isa.description(), run, words) + budget::OBSERVED_STEP * run.steps());
        (outcome != Outcome::StepLimit).then_some(written)
    }

    fn words(&self, stage: &Stage) -> u64 {
        (stage.image.code.len() / self.isa.description().word_bytes) as u64
    }

    /// A machine at the start of a probe, unless the program lies where the probe sets memory.
    fn start<'s>(&self, stage: &'s mut Stage, patch: Option<Patch>, probe: &Probe, steps: u64) -> Option<&'s mut Run> {
        let (description, Stage { image, machine, is_patched_live }) = (self.isa.description(), stage);
        let mut limits = Limits::default();
        (limits.steps, limits.output, limits.loop_check) = (steps, MOST_OUTPUT, Some(STEPS_BEFORE_LOOP_CHECK));
        if let Some((run, start)) = machine {
            run.restore(start);
        }
        let (run, _) = machine.get_or_insert_with(|| {
            self.budget.spend(budget::boot(description, image, !*is_patched_live));
            let run = Run::new(self.isa, image, Io::with_input([]), limits);
            let start = run.checkpoint();
            (run, start)
        });
        run.set_limits(limits);
        run.io_mut().discard_unread();
        run.io_mut().feed(&probe.input);
        let (machine, cells) = (run.machine_mut(), self.isa.data_addresses(image));
        if let Some(Patch { address, word }) = patch {
            for (cell, place) in (address..).zip((0..description.stride()).rev()) {
                machine.set_cell(cell, i64::from(word >> (place * description.cell_bits)));
            }
        }
        self.budget.spend(4 * probe.presets.len() as u64 + probe.input.len() as u64 / 16);
        for &(address, value) in &probe.presets {
            cells.contains(&address).then(|| machine.set_cell(address, value))?;
        }
        Some(run)
    }

    /// The first address of each stretch of memory that a probe sets.
    pub(crate) fn preset_addresses(&self) -> Vec<i64> {
        let starts =
            self.checks.iter().flat_map(|check| check.probe.presets.chunk_by(|a, b| b.0.wrapping_sub(a.0) == 1));
        starts.map(|stretch| stretch[0].0.into()).collect()
    }
}

fn allowance(known_steps: u64) -> u64 {
    known_steps.min(LONGEST_RUN) * SLOWDOWN + SPARE_STEPS
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Arc;
    use toyvm_umach::Umach;

    /// The price of one run of 100,000 steps.
    fn price(source: &str) -> u64 {
        let (assembly, budget) = (toyvm_asm::assemble(&Umach, "p", source), Budget::default());
        let (image, accepts) = (assembly.program().unwrap().image(), Arc::new(|_: &Outcome, _: &Run| false));
        let probe = Probe { input: Vec::new(), presets: Vec::new(), max_steps: 100_000, usual_steps: None, accepts };
        let mut bench = Bench::new(&Umach, &budget, image, vec![probe]);
        let before = budget.left();
        bench.screen(&mut bench.stage(image), None, 1000);
        before - budget.left()
    }

    #[test]
    fn steps_in_single_step_mode_cost_more() {
        let [plain, paused] = [0, 1].map(|mode| price(&format!("CRM {mode}\ntop: ADDI R1 R1 1\nJMP top\n")));
        assert!(paused > 5 * plain);
    }

    #[test]
    fn steps_that_rewrite_code_cost_more() {
        let storing = |at| format!("SET R2 {at}\nLW R3 R2 ZERO\ntop: ADDI R1 R1 1\nSW R3 R2 ZERO\nJMP top\nend: DIE\n");
        assert!(price(&storing("top")) > 5 * price(&storing("end")));
    }
}
