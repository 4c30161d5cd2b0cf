//! `toyvm test` in words: a line for each program, and a few for each case that fails.

use super::args::TestArgs;
use super::readiness::{Readiness, readiness};
use super::tally::Tally;
use crate::failure::Failure;
use crate::terminal::{self, BAD, GOOD, styled};
use toyvm_asm::{Assembly, printable};
use toyvm_debug::counted;
use toyvm_lab::{Replay, Runner, TestRun, test_cases};

pub(super) fn test_program(args: &TestArgs, assembly: &Assembly, tally: &mut Tally) -> Result<(), Failure> {
    let (cases, source) = (test_cases(assembly), assembly.source());
    let name = printable(source.name()) + &assembly.name().map_or_else(String::new, |name| format!(" ({name})"));
    if cases.is_empty() && (assembly.program().is_some() || assembly.name().is_some() || assembly.is_library()) {
        return Ok(terminal::write(&format!("none  {name}\n"))?);
    }
    let passed =
        || terminal::write(&format!("{}    {name}: {}\n", styled(GOOD, "ok"), counted(cases.len() as u64, "case")));
    let (program, limit) = match readiness(args, assembly, &cases) {
        Readiness::Ready(program, limit) => (program, limit),
        Readiness::BrokenAsExpected => {
            tally.passed += cases.len() as u64;
            return Ok(passed()?);
        }
        Readiness::Broken(errors) => {
            terminal::note(&errors);
            tally.failed += cases.len().max(1) as u64;
            return Ok(terminal::write(&format!("{}  {name} has errors\n", styled(BAD, "FAIL")))?);
        }
    };
    let (mut runner, failed_before) = (Runner::new(program, limit), tally.failed);
    for case in &cases {
        match case.as_ref().map(|case| (case, case.run(&mut runner, program, true))) {
            Ok((_, TestRun { happened: None, .. })) => {
                tally.passed += 1;
                continue;
            }
            Ok((case, TestRun { trial, happened: Some(happened), cause, .. })) => terminal::write(&format!(
                "{}  {}:{}\n  input     {}\n  expected  {}\n  happened  {happened}\n{}  replay    {}\n",
                styled(BAD, "FAIL"),
                printable(source.name()),
                source.line_of(case.span.start()),
                if case.input.is_empty() { "none".to_owned() } else { case.input.escape_debug().to_string() },
                case.expectation,
                cause.map_or_else(String::new, |cause| format!("  cause     {cause}\n")),
                replay(args, assembly).command(&case.input, &trial),
            ))?,
            Err(diagnostic) => terminal::note(&diagnostic.render(source)),
        }
        tally.failed += 1;
    }
    if tally.failed == failed_before {
        passed()?;
    }
    Ok(())
}

fn replay(args: &TestArgs, assembly: &Assembly) -> Replay {
    match &args.example {
        Some(name) => Replay::example(name, assembly.isa()),
        None => Replay::file(assembly.source().name(), assembly.isa()).program(assembly.name()),
    }
}
