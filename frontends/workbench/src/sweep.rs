//! Compares programs on every input of some ranges.

use crate::Workbench;
use crate::draft::Draft;
use crate::hardware::HardwareChoice;
use crate::hints::{for_page, sentence};
use crate::refusal::{Answer, refuse};
use serde::{Deserialize, Serialize};
use toyvm_debug::grouped;
use toyvm_lab::{Contender, DEFAULT_MAX_STEPS, Inputs, Measures, Mismatch, Ranges, compare_cycles, plot};

const MOST_PROGRAMS: usize = 6;
const MOST_INPUTS: u64 = 1 << 16;
/// All runs together, which sets the limit of each. Timing a step costs about as much as eight.
const MOST_STEPS: u64 = 2_000_000_000;
const COST_OF_TIMING: u64 = 8;

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Sweep {
    drafts: Vec<Draft>,
    /// As typed, such as `0..255 1..9`.
    ranges: String,
    /// With this, cycles are counted.
    #[cfg_attr(feature = "typescript", ts(optional))]
    hardware: Option<HardwareChoice>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Swept {
    runs: u64,
    mismatches: u64,
    /// The first input on which they differ, and what each did there.
    mismatch: Option<(String, Vec<String>)>,
    /// The inputs on which none ends normally.
    failing: u64,
    /// What is counted, in words.
    unit: String,
    /// Each program's least, mean and most.
    figures: Vec<(u64, f64, u64)>,
    max_steps: u64,
    svg: String,
}

pub(crate) fn sweep(workbench: &Workbench, Sweep { drafts, ranges, hardware }: Sweep) -> Answer<Swept> {
    let refusal = |cause: String| refuse(sentence(&for_page(&cause)));
    let words: Vec<&str> = ranges.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    if words.is_empty() || words.len() > 64 || !(1..=MOST_PROGRAMS).contains(&drafts.len()) {
        return Err(refuse("Give one to six programs, and a range such as `0..255` for each number that they read."));
    }
    let inputs = Inputs::Every(Ranges::parse(words).map_err(refusal)?);
    if inputs.count() > MOST_INPUTS {
        let count = grouped(inputs.count());
        return Err(refuse(format!(
            "That is {count} inputs, and the workbench tries up to 65,536; the installed toyvm tries more."
        )));
    }
    let cost = inputs.count() * drafts.len() as u64 * if hardware.is_some() { COST_OF_TIMING } else { 1 };
    let max_steps = (MOST_STEPS / cost).min(DEFAULT_MAX_STEPS);
    let contender = |draft: &Draft| {
        let reading = draft.read_by_name(workbench)?;
        let program = reading.chosen().ok().and_then(|assembly| assembly.program()).cloned();
        Ok(Contender { program: program.ok_or_else(|| refuse("One of the programs has errors."))?, max_steps })
    };
    let contenders = drafts.iter().map(contender).collect::<Answer<Vec<_>>>()?;
    let machines: Vec<_> = contenders.iter().map(|contender| contender.program.description()).collect();
    let hardware = hardware.map(|choice| choice.read(&machines)).transpose().map_err(refusal)?;
    let comparison = compare_cycles(&contenders, &inputs, hardware.as_ref(), &|_| {});
    let told = |Mismatch { input, trials, .. }: &Mismatch| {
        (input.clone(), trials.iter().zip(&contenders).map(|(trial, it)| trial.describe(&it.program)).collect())
    };
    let figures =
        |it: &Measures| it.timed.map_or((it.least, it.mean, it.most), |timed| (timed.least, timed.mean, timed.most));
    Ok(Swept {
        runs: comparison.runs,
        mismatches: comparison.mismatches,
        mismatch: comparison.mismatch.as_ref().map(told),
        failing: comparison.failing,
        unit: hardware.map_or_else(|| "Steps".to_owned(), |hardware| format!("Cycles, with {hardware}")),
        figures: comparison.measures.iter().map(figures).collect(),
        max_steps,
        svg: plot(&contenders, &inputs, &comparison),
    })
}
