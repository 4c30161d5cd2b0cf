//! Checks a class against a reference on many inputs. The reference runs a block of inputs once, and then every
//! submission that is still right runs that block.

use super::Progress;
use super::state::State;
use crate::compare::Contender;
use crate::inputs::{Inputs, pieces};
use crate::trial::Runner;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use toyvm_asm::Program;

/// Blocks start small, since most wrong submissions fail early, and grow while the answers take little room.
const FIRST_BLOCK: u64 = 16;
const LARGEST_BLOCK: u64 = 1 << 20;
const BLOCK_BYTES: usize = 2 << 20;

/// A program that says what is right.
pub(super) struct Reference {
    /// Its path, as the assignment has it.
    pub(super) name: String,
    pub(super) contender: Contender,
    /// Filled in by the first sweep, which therefore goes on to the last input.
    pub(super) survey: OnceLock<Survey>,
}

impl Reference {
    pub(super) fn runner(&self, state: &State) -> Runner {
        state.runner(&self.contender.program, self.contender.max_steps)
    }
}

/// What a reference does on all of a case's inputs.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    /// The inputs on which it does not end normally.
    pub(super) unjudged: u64,
    pub(super) first_unjudged: Option<u64>,
    pub(super) steps: u64,
}

impl Survey {
    fn then(self, later: Survey) -> Survey {
        Survey {
            unjudged: self.unjudged + later.unjudged,
            first_unjudged: self.first_unjudged.or(later.first_unjudged),
            steps: self.steps.saturating_add(later.steps),
        }
    }
}

/// The reference's answers to consecutive inputs.
struct Answers {
    indices: Range<u64>,
    outputs: Vec<u8>,
    /// Where each output lies, or `None` if the run did not end normally.
    places: Vec<Option<Range<u32>>>,
    survey: Survey,
}

pub(super) struct Sweep<'a> {
    pub(super) reference: &'a Reference,
    pub(super) inputs: &'a Inputs,
    pub(super) state: &'a State,
}

impl Sweep<'_> {
    pub(super) fn survey(&self) -> Survey {
        self.first_failures(&[], 0, &|_| {});
        self.reference.survey.get().copied().unwrap_or_default()
    }

    /// For each program, the index of the first judged input on which it differs from the reference.
    pub(super) fn first_failures(&self, programs: &[&Program], max_steps: u64, progress: Progress) -> Vec<Option<u64>> {
        let firsts: Vec<AtomicU64> = programs.iter().map(|_| AtomicU64::new(u64::MAX)).collect();
        let is_any_right = || firsts.iter().any(|first| first.load(Ordering::Relaxed) == u64::MAX);
        let (is_surveying, mut survey) = (self.reference.survey.get().is_none(), Survey::default());
        let (mut start, mut length) = (0, FIRST_BLOCK);
        while start < self.inputs.count() && (is_surveying || is_any_right()) {
            let end = (start + length).min(self.inputs.count());
            let block: Vec<Answers> = pieces(start..end)
                .into_par_iter()
                .map_init(|| self.reference.runner(self.state), |runner, indices| self.answers(runner, indices))
                .collect();
            programs.par_iter().zip(&firsts).for_each(|(program, first)| {
                block.par_iter().for_each_init(
                    || None,
                    |runner, answers| {
                        if answers.indices.start < first.load(Ordering::Relaxed) {
                            let runner = runner.get_or_insert_with(|| self.state.runner(program, max_steps));
                            let index = self.first_difference(answers, program, runner);
                            first.fetch_min(index.unwrap_or(u64::MAX), Ordering::Relaxed);
                        }
                        progress(answers.indices.end - answers.indices.start);
                    },
                );
            });
            survey = block.iter().fold(survey, |survey, answers| survey.then(answers.survey));
            if block.iter().map(|answers| answers.outputs.len()).sum::<usize>() < BLOCK_BYTES {
                length = (length * 4).min(LARGEST_BLOCK);
            }
            start = end;
        }
        self.reference.survey.get_or_init(|| survey);
        progress((self.inputs.count() - start) * programs.len() as u64);
        firsts.into_iter().map(|first| Some(first.into_inner()).filter(|&index| index != u64::MAX)).collect()
    }

    fn answers(&self, runner: &mut Runner, indices: Range<u64>) -> Answers {
        let (mut outputs, mut places, mut survey) = (Vec::new(), Vec::new(), Survey::default());
        self.inputs.find_map(indices.clone(), |index, input| {
            let (is_normal, start) = (runner.run(input), outputs.len() as u32);
            if is_normal {
                outputs.extend_from_slice(runner.output());
            } else {
                survey.unjudged += 1;
                survey.first_unjudged.get_or_insert(index);
            }
            survey.steps += runner.steps();
            places.push(is_normal.then_some(start..outputs.len() as u32));
            None::<()>
        });
        Answers { indices, outputs, places, survey }
    }

    fn first_difference(&self, answers: &Answers, program: &Program, runner: &mut Runner) -> Option<u64> {
        let (mut places, description) = (answers.places.iter(), program.description());
        self.inputs.find_map(answers.indices.clone(), |index, input| {
            let place = places.next()?.as_ref()?;
            let agrees = runner.run(input)
                && *runner.output() == answers.outputs[place.start as usize..place.end as usize]
                && self.state.first_wrong(description, runner.machine()).is_none();
            (!agrees).then_some(index)
        })
    }
}
