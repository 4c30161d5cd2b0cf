//! `toyvm run`, which is also what `toyvm cycles` does before its report.

pub(crate) mod args;
mod driver;
pub(crate) mod json;
mod progress;
pub(crate) mod setup;
pub(crate) mod stats;

use crate::cycles::CyclesArgs;
use crate::failure::{ERRORS_FOUND, Finish, code_of};
use crate::{interrupt, terminal};
use args::RunArgs;
use driver::Driver;
use setup::Setup;
use std::time::{Duration, Instant};
use toyvm_asm::Refusal;
use toyvm_debug::{Host, Session, dump, explain_ending, likely_cause};

/// Explaining a fault replays the run. For a very long run it gives up after this time, and says what it has found.
pub const EXPLANATION_TIME: Duration = Duration::from_secs(5);

pub(crate) fn run(args: &RunArgs, cycles: Option<&CyclesArgs>) -> Finish {
    let assembly = match args.source.read()?.assemble(&args.source.choice) {
        Err(Refusal::Unusable { isa, source, diagnostics }) if args.json => {
            terminal::write_json(&json::refusal(isa, &diagnostics, &source))?;
            return Ok(ERRORS_FOUND);
        }
        assembly => assembly?,
    };
    if !args.json {
        terminal::note(&assembly.diagnostics().render(assembly.source()));
    }
    let Some(program) = assembly.program() else {
        if args.json {
            terminal::write_json(&json::refusal(
                Some(assembly.isa().description().name),
                assembly.diagnostics(),
                assembly.source(),
            ))?;
        }
        return Ok(ERRORS_FOUND);
    };
    let Setup { run, dumps } = Setup::new(args, program)?;
    interrupt::catch();
    let mut driver = Driver::new(args, program, cycles.map(|cycles| cycles.timing(program)).transpose()?);
    let (run, history, outcome) = driver.drive(run)?;
    let (steps, mut deadline) = (run.steps(), Deadline(Instant::now() + EXPLANATION_TIME));
    let (machine, output, profile) = (run.machine(), driver.collected(), driver.profile());
    let ended = json::Ended { machine, outcome: &outcome, steps, output, profile };
    let report = args.json.then(|| json::report(&assembly, program, ended, &dumps));
    if !args.json && !dumps.is_empty() {
        let text: String = dumps.into_iter().map(|range| dump(run.machine(), range)).collect();
        terminal::write_bytes(format!("{}{text}", if driver.is_mid_line() { "\n" } else { "" }).as_bytes())?;
    }
    let mut session = Session::resume(program.clone(), run, history, Some(outcome.clone()));
    let timed = cycles.zip(driver.timing());
    if let Some(mut report) = report {
        timed.into_iter().for_each(|(cycles, timing)| cycles.add_json(program, timing, &mut report));
        if !outcome.is_normal() {
            report["cause"] = json::cause(program, likely_cause(&mut session, &mut deadline));
        }
        terminal::write_json(&report)?;
    } else if let Some(diagnostic) = explain_ending(&mut session, &mut deadline) {
        let line_end = if driver.is_mid_line() { "\n" } else { "" };
        terminal::note(&format!("{line_end}{}", diagnostic.render(program.source())));
    }
    if let Some(profile) = driver.profile() {
        terminal::note(&stats::render(program, profile, steps));
    }
    if let Some((cycles, timing)) = timed {
        if !args.json {
            let line_end = if driver.is_mid_line() && args.dump.is_empty() { "\n" } else { "" };
            terminal::write(&format!("{line_end}{}", cycles.text(program, timing)))?;
        }
        cycles.write_picture(program, timing)?;
    }
    Ok(code_of(&outcome))
}

struct Deadline(Instant);

impl Host for Deadline {
    fn should_stop(&mut self) -> bool {
        Instant::now() > self.0 || interrupt::is_pressed()
    }
}
