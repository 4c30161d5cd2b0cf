//! A case: the runs that it makes, and what each must do.

use super::Progress;
use super::pace::{Excess, Pace, Unit};
use super::state::State;
use super::sweep::{Reference, Sweep};
use crate::expectation::Expectation;
use crate::inputs::Inputs;
use crate::trial::Runner;
use rayon::prelude::*;
use std::ops::RangeInclusive;
use toyvm_asm::Program;
use toyvm_cycles::Timing;
use toyvm_isa::Outcome;

/// What a run must do.
#[derive(Clone)]
pub(super) enum Wanted {
    Stated(Expectation),
    /// End normally with what the reference wrote in so many steps.
    Answer {
        output: Vec<u8>,
        steps: u64,
    },
    NormalEnd,
}

impl Wanted {
    pub(super) fn is_met(&self, outcome: &Outcome, written: &[u8]) -> bool {
        match self {
            Wanted::Stated(expectation) => expectation.accepts(outcome, written),
            Wanted::Answer { output, .. } => outcome.is_normal() && written == output,
            Wanted::NormalEnd => outcome.is_normal(),
        }
    }
}

/// One run of a case.
#[derive(Clone)]
pub(super) struct Demand {
    pub(super) input: String,
    pub(super) wanted: Wanted,
}

pub(super) enum Check {
    Listed(Vec<Demand>),
    /// A program must agree with one of the references throughout. If the inputs are a sample, the ranges that they
    /// were drawn from come with them.
    Against {
        inputs: Inputs,
        references: Vec<Reference>,
        sampled: Option<Vec<RangeInclusive<i64>>>,
    },
}

/// The first run of a case that a program fails.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub(super) index: u64,
    /// Of several references, the one that the program followed furthest.
    pub(super) reference: usize,
    /// What is wrong if the result is not.
    pub(super) excess: Option<Excess>,
}

impl Finding {
    pub(super) fn at(index: u64) -> Self {
        Finding { index, reference: 0, excess: None }
    }
}

pub(super) struct Case {
    pub(super) name: String,
    pub(super) points: f64,
    pub(super) hint: Option<String>,
    pub(super) is_hidden: bool,
    pub(super) state: State,
    pub(super) check: Check,
    pub(super) pace: Pace,
}

impl Case {
    pub(super) fn input_count(&self) -> u64 {
        match &self.check {
            Check::Listed(demands) => demands.len() as u64,
            Check::Against { inputs, .. } => inputs.count(),
        }
    }

    pub(super) fn input(&self, index: u64) -> String {
        match &self.check {
            Check::Listed(demands) => demands[index as usize].input.clone(),
            Check::Against { inputs, .. } => inputs.text(index),
        }
    }

    /// The most runs that it takes of one program.
    pub(super) fn runs(&self) -> u64 {
        match &self.check {
            Check::Listed(_) => 1,
            Check::Against { inputs, references, .. } => inputs.count() * references.len() as u64,
        }
    }

    /// What a run must do, unless its input is not judged.
    pub(super) fn demand(&self, Finding { index, reference, .. }: Finding) -> Option<Demand> {
        match &self.check {
            Check::Listed(demands) => Some(demands[index as usize].clone()),
            Check::Against { inputs, references, .. } => {
                let (input, mut runner) = (inputs.text(index), references[reference].runner(&self.state));
                let answer = |runner: &Runner| Wanted::Answer { output: runner.output().into(), steps: runner.steps() };
                runner.run(input.as_bytes()).then(|| Demand { wanted: answer(&runner), input })
            }
        }
    }

    /// For each program, the first run that it fails.
    pub(super) fn judge(&self, programs: &[&Program], max_steps: u64, progress: Progress) -> Vec<Option<Finding>> {
        let mut findings = vec![Some(Finding::at(0)); programs.len()];
        let mut open: Vec<usize> = (0..programs.len()).filter(|&at| self.state.clash(programs[at]).is_none()).collect();
        match &self.check {
            Check::Listed(demands) => {
                let judge = |&at: &usize| self.first_unmet(demands, programs[at], max_steps);
                for (at, index) in open.iter().zip(open.par_iter().map(judge).collect::<Vec<_>>()) {
                    findings[*at] = index.map(|index| Finding::at(index as u64));
                }
                progress(programs.len() as u64);
            }
            Check::Against { inputs, references, .. } => {
                for (number, reference) in references.iter().enumerate() {
                    progress((programs.len() - open.len()) as u64 * inputs.count());
                    let left: Vec<&Program> = open.iter().map(|&at| programs[at]).collect();
                    let sweep = Sweep { reference, inputs, state: &self.state };
                    for (&at, index) in open.iter().zip(sweep.first_failures(&left, max_steps, progress)) {
                        findings[at] = index.zip(findings[at]).map(|(index, best)| {
                            if index > best.index { Finding { index, reference: number, excess: None } } else { best }
                        });
                    }
                    open.retain(|&at| findings[at].is_some());
                }
            }
        }
        if !self.pace.limits.is_empty() {
            let right = findings.par_iter_mut().zip(programs).filter(|(finding, _)| finding.is_none());
            right.for_each(|(finding, program)| *finding = self.measure_pace(program, max_steps).err());
        }
        findings
    }

    /// For a program that is right on this case: the sum for the leaderboard, or its first run that is too slow. Only inputs
    /// that every reference judges count, so that all programs are measured on the same ones.
    pub(super) fn measure_pace(&self, program: &Program, max_steps: u64) -> Result<u64, Finding> {
        let mut references: Vec<Runner> = match &self.check {
            Check::Against { references, .. } => references.iter().map(|it| it.runner(&self.state)).collect(),
            Check::Listed(_) => Vec::new(),
        };
        let mut timing =
            self.pace.counts(Unit::Cycles).then(|| Timing::new(program.description(), &self.pace.hardware));
        let (mut runner, mut sum) = (self.state.runner(program, max_steps), 0u64);
        for index in 0..self.input_count() {
            let input = self.input(index).into_bytes();
            if !references.iter_mut().all(|reference| reference.run(&input)) {
                continue;
            }
            match &mut timing {
                Some(timing) => runner.run_timed(&input, timing),
                None => runner.run(&input),
            };
            let cycles = timing.as_ref().map_or(0, |timing| timing.cycles().total);
            let taken = |unit| if unit == Unit::Steps { runner.steps() } else { cycles };
            if let Some(&(unit, limit)) = self.pace.limits.iter().find(|(unit, limit)| taken(*unit) > *limit) {
                return Err(Finding { index, reference: 0, excess: Some(Excess { unit, taken: taken(unit), limit }) });
            }
            sum = sum.saturating_add(self.pace.leaderboard.map_or(0, taken));
        }
        Ok(sum)
    }

    fn first_unmet(&self, demands: &[Demand], program: &Program, max_steps: u64) -> Option<usize> {
        let mut runner = self.state.runner(program, max_steps);
        demands.iter().position(|demand| {
            let trial = runner.trial(demand.input.as_bytes());
            !demand.wanted.is_met(&trial.outcome, &trial.output)
                || self.state.first_wrong(program.description(), runner.machine()).is_some()
        })
    }
}

/// At most `most` of the numbers below `count`, evenly spread and with both ends.
pub(super) fn spread(count: u64, most: u64) -> impl Iterator<Item = u64> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |part| (count - 1) * part / (taken - 1).max(1))
}
