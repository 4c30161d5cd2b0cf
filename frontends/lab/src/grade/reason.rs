//! A failed run in words that a student can act on.

use super::case::{Case, Check, Demand, Finding, Wanted};
use super::entry::Entry;
use super::marks::Miss;
use super::pace::Unit;
use super::sample::shrink;
use crate::expectation::Expectation;
use crate::inputs::spaced;
use crate::output::{numbers, shown};
use crate::replay::Replay;
use crate::trial::Trial;
use toyvm_asm::{Program, printable};
use toyvm_debug::place_name;
use toyvm_isa::Outcome;

/// Making a failing input smaller ends after about this many steps.
const SHRINKING_STEPS: u64 = 30_000_000;

pub(super) fn explain(case: &Case, finding: Finding, entry: &Entry, program: &Program, max_steps: u64) -> Miss {
    let miss = |input: &str, kind: &str, message: String| Miss {
        input: if input.is_empty() { String::new() } else { shown(input) },
        message: printable(&message),
        cause: None,
        replay: None,
        exact_input: input.to_owned(),
        presets: case.state.presets.clone(),
        hardware: None,
        kind: kind.to_owned(),
    };
    if let Some(address) = case.state.clash(program) {
        let message =
            format!("the case keeps data at address {address}, and the program is so long that it lies there");
        return miss("", "too long", message);
    }
    let replay = Replay::file(program.source().name(), program.isa()).program(entry.string.as_deref());
    let replay = replay.presets(&case.state.presets);
    if let Some(excess) = finding.excess {
        let (input, hardware) =
            (case.input(finding.index), (excess.unit == Unit::Cycles).then(|| case.pace.hardware.clone()));
        let message = format!("{}, {}", circumstances(&input, &case.state.presets), excess.describe());
        return Miss {
            replay: Some(replay.profiling(&input, hardware.as_ref())),
            hardware,
            ..miss(&input, "too slow", message)
        };
    }
    let Demand { input, wanted } = smallest_demand(case, finding, program, max_steps)
        .unwrap_or_else(|| Demand { input: case.input(finding.index), wanted: Wanted::NormalEnd });
    let mut runner = case.state.runner(program, max_steps);
    let trial = runner.trial(input.as_bytes());
    let wrong_place = case.state.first_wrong(program.description(), runner.machine());
    let (kind, difference) = match wrong_place.filter(|_| wanted.is_met(&trial.outcome, &trial.output)) {
        Some((place, wanted, held)) => (
            "wrong value at the end".to_owned(),
            format!("expected {} = {wanted} at the end, but it is {held}", place_name(program, place)),
        ),
        None => (kind_of(&trial.outcome), contrast(&wanted, &trial, program)),
    };
    let cause = (!trial.outcome.is_normal()).then(|| runner.likely_cause(program, input.as_bytes())).flatten();
    Miss {
        cause: cause.map(|cause| cause.message),
        replay: Some(replay.command(&input, &trial)),
        ..miss(&input, &kind, format!("{}, {difference}", circumstances(&input, &case.state.presets)))
    }
}

/// The run that a program fails. If its input is from a sample, a smaller one on which it fails too.
pub(super) fn smallest_demand(case: &Case, finding: Finding, program: &Program, max_steps: u64) -> Option<Demand> {
    let mut demand = case.demand(finding)?;
    let Check::Against { references, sampled: Some(ranges), .. } = &case.check else { return Some(demand) };
    let (mut reference, mut runner) =
        (references[finding.reference].runner(&case.state), case.state.runner(program, max_steps));
    let mut steps = 0;
    shrink(ranges, &mut numbers(&demand.input)?, |values| {
        let input = spaced(values);
        let is_judged = (steps < SHRINKING_STEPS).then(|| reference.run(input.as_bytes()))?;
        let fails = is_judged
            && !(runner.run(input.as_bytes())
                && runner.output() == reference.output()
                && case.state.first_wrong(program.description(), runner.machine()).is_none());
        steps += 100 + reference.steps() + if is_judged { runner.steps() } else { 0 };
        if fails {
            let wanted = Wanted::Answer { output: reference.output().into(), steps: reference.steps() };
            demand = Demand { input, wanted };
        }
        Some(fails)
    });
    Some(demand)
}

fn circumstances(input: &str, presets: &[(u32, i64)]) -> String {
    let memory = presets.chunk_by(|a, b| a.0 + 1 == b.0).take(3).map(|cells| {
        let values: Vec<i64> = cells.iter().map(|(_, value)| *value).collect();
        format!("{} at address {}", shown(spaced(&values)), cells[0].0)
    });
    match (input, memory.collect::<Vec<_>>().join(" and ")) {
        ("", memory) if memory.is_empty() => "with no input".to_owned(),
        ("", memory) => format!("with {memory}"),
        (_, memory) if memory.is_empty() => format!("on input {}", shown(input)),
        (_, memory) => format!("on input {} with {memory}", shown(input)),
    }
}

fn contrast(wanted: &Wanted, trial: &Trial, program: &Program) -> String {
    let (expected, happened) = match wanted {
        Wanted::Stated(expectation) => (expectation.to_string(), expectation.contrast(trial, program)),
        Wanted::Answer { output, .. } => (shown(output), trial.describe_against(program, output)),
        Wanted::NormalEnd => ("a normal end".to_owned(), trial.describe(program)),
    };
    let is_output_right = wanted.is_met(&Outcome::Halted, &trial.output) && !trial.output.is_empty();
    if is_output_right && !matches!(wanted, Wanted::NormalEnd | Wanted::Stated(Expectation::Outcome(..))) {
        return format!("the output is right, but then: {}", trial.ending(program));
    }
    format!("expected {expected}, but{} {happened}", if happened.starts_with("wrote") { " it" } else { ":" })
}

fn kind_of(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Fault(fault) => format!("fault {}", fault.kind.name()),
        _ if outcome.is_normal() => "wrong output".to_owned(),
        _ => outcome.name().replace('-', " "),
    }
}
