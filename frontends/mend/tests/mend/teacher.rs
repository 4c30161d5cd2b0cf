//! A judge that wants the output of a reference program on a list of inputs.

use std::cell::Cell;
use std::sync::Arc;
use toyvm_asm::{Assembly, Program, assemble};
use toyvm_isa::{Io, Isa, Limits, Outcome, Run};
use toyvm_mend::{Judge, Mend, Probe, Verdict, search};

const MAX_STEPS: u64 = 1_000_000;

pub(crate) struct Teacher {
    isa: &'static dyn Isa,
    cases: Vec<Probe>,
    pub(crate) rule: fn(&Assembly) -> bool,
    /// How many probes it offers.
    pub(crate) probes: usize,
    pub(crate) verdicts: Cell<usize>,
}

/// Every pair of these numbers, as input.
pub(crate) fn pairs(numbers: &[i32]) -> Vec<String> {
    numbers.iter().flat_map(|a| numbers.iter().map(move |b| format!("{a} {b}"))).collect()
}

pub(crate) fn each(numbers: impl IntoIterator<Item = i32>) -> Vec<String> {
    numbers.into_iter().map(|number| number.to_string()).collect()
}

fn run(program: &Program, input: &[u8], presets: &[(u32, i64)]) -> (Outcome, Run) {
    let mut run = Run::new(program.isa(), program.image(), Io::with_input(input), Limits::of_steps(MAX_STEPS));
    presets.iter().for_each(|&(address, value)| run.machine_mut().set_cell(address, value));
    (run.finish(), run)
}

impl Teacher {
    pub(crate) fn new(isa: &'static dyn Isa, reference: &str, inputs: &[String]) -> Self {
        Teacher::with_presets(isa, reference, inputs, &[])
    }

    pub(crate) fn with_presets(
        isa: &'static dyn Isa,
        reference: &str,
        inputs: &[String],
        presets: &[(u32, i64)],
    ) -> Self {
        let reference = assemble(isa, "reference", reference);
        let case = |input: &String| {
            let (outcome, run) = run(reference.program().expect("the reference assembles"), input.as_bytes(), presets);
            let expected = run.io().output().to_vec();
            outcome.is_normal().then(|| Probe {
                input: input.clone().into_bytes(),
                presets: presets.to_vec(),
                max_steps: MAX_STEPS,
                usual_steps: Some(run.steps()),
                accepts: Arc::new(move |outcome, run| outcome.is_normal() && run.io().output() == expected),
            })
        };
        Teacher {
            isa,
            cases: inputs.iter().filter_map(case).collect(),
            rule: |_| true,
            probes: 8,
            verdicts: Cell::new(0),
        }
    }

    /// The cases that a program fails, those that it passes, and the steps that this took.
    fn sort(&self, assembly: &Assembly, most_failures: usize) -> (Vec<Probe>, Vec<Probe>, u64) {
        let (mut failed, mut passed, mut steps) = (Vec::new(), Vec::new(), 0);
        let Some(program) = assembly.program() else { return (self.cases.clone(), passed, steps) };
        for case in &self.cases {
            let (outcome, run) = run(program, &case.input, &case.presets);
            steps += run.steps();
            if (case.accepts)(&outcome, &run) { &mut passed } else { &mut failed }.push(case.clone());
            if failed.len() == most_failures {
                break;
            }
        }
        (failed, passed, steps)
    }

    pub(crate) fn passes(&self, assembly: &Assembly) -> bool {
        (self.rule)(assembly) && self.sort(assembly, 1).0.is_empty()
    }

    pub(crate) fn mend_assembly(&self, assembly: &Assembly) -> Option<Mend> {
        let (failed, passed, _) = self.sort(assembly, usize::MAX);
        let spread = |cases: Vec<Probe>| {
            let step = cases.len().div_ceil(self.probes.div_ceil(2).max(1)).max(1);
            cases.into_iter().step_by(step)
        };
        let probes = spread(failed).chain(spread(passed)).take(self.probes).collect();
        self.verdicts.set(0);
        search(assembly, &Marking { teacher: self, probes })
    }

    pub(crate) fn mend(&self, source: &str) -> Option<Mend> {
        self.mend_assembly(&assemble(self.isa, "submission", source))
    }

    #[track_caller]
    pub(crate) fn expect(&self, source: &str, line: usize, text: &str) {
        let mend = self.mend(source);
        assert_eq!(mend.as_ref().map(|mend| (mend.line, mend.text.as_str())), Some((line, text)));
    }
}

/// The teacher, at work on one submission.
struct Marking<'a> {
    teacher: &'a Teacher,
    probes: Vec<Probe>,
}

impl Judge for Marking<'_> {
    fn probes(&self) -> Vec<Probe> {
        self.probes.clone()
    }

    fn keeps_rules(&self, assembly: &Assembly) -> bool {
        (self.teacher.rule)(assembly)
    }

    fn verdict(&self, assembly: &Assembly) -> Verdict {
        self.teacher.verdicts.set(self.teacher.verdicts.get() + 1);
        let (counterexamples, _, steps) = self.teacher.sort(assembly, 2);
        Verdict { passes: counterexamples.is_empty() && self.keeps_rules(assembly), counterexamples, steps }
    }
}

/// Statements with `;` between them, as lines.
pub(crate) fn lines(statements: &str) -> String {
    statements.split(';').map(|statement| format!("{}\n", statement.trim())).collect()
}

/// Likewise, with Hmmm's line numbers.
pub(crate) fn numbered(statements: &str) -> String {
    lines(statements).lines().zip(0..).map(|(statement, number)| format!("{number} {statement}\n")).collect()
}
