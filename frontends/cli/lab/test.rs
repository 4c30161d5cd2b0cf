//! `toyvm test`.

use super::test_json;
use crate::args::TestArgs;
use crate::failure::{ERRORS_FOUND, Failure, Finish};
use crate::files::{self, Loaded};
use crate::includes::Disk;
use crate::terminal::{self, BAD, GOOD, styled};
use crate::{folders, library};
use toyvm_asm::{Assembly, Diagnostic, Program, Text, printable};
use toyvm_debug::counted;
use toyvm_lab::{Replay, Runner, TestCase, Trial, step_limit, test_cases};

#[derive(Default)]
pub(super) struct Tally {
    pub(super) passed: u64,
    pub(super) failed: u64,
    worst_code: u8,
}

pub(crate) fn test(args: &TestArgs) -> Finish {
    let mut tally = Tally::default();
    if let Some(name) = &args.example {
        for file in library::load_all(name, args.choice.isa)? {
            test_file(args, &file, &mut tally)?;
        }
    }
    for path in &args.paths {
        let is_folder = path.is_dir();
        let paths = if is_folder { folders::sources_under(path) } else { vec![path.clone()] };
        for path in paths {
            match files::read(&path) {
                Ok(file) if is_folder && !mentions_a_case(&file) => {}
                Ok(file) => test_file(args, &file, &mut tally)?,
                Err(failure) => tally.worst_code = tally.worst_code.max(failure.report()),
            }
        }
    }
    if args.list {
        return Ok(tally.worst_code);
    }
    if tally.passed + tally.failed == 0 && tally.worst_code == 0 {
        terminal::error("no case was found; write one in a comment, as in `# test: 42 6 -> 7`");
        return Ok(ERRORS_FOUND);
    }
    if !args.json {
        terminal::write(&format!("{} passed, {} failed\n", tally.passed, tally.failed))?;
    }
    Ok(tally.worst_code.max(if tally.failed > 0 { ERRORS_FOUND } else { 0 }))
}

fn mentions_a_case(file: &Loaded) -> bool {
    let is_case = |comment: &str| comment.trim_start().get(..5).is_some_and(|tag| tag.eq_ignore_ascii_case("test:"));
    Text::decode(&file.bytes).is_ok_and(|(_, text)| text.split('#').skip(1).any(is_case))
}

fn test_file(args: &TestArgs, file: &Loaded, tally: &mut Tally) -> Result<(), Failure> {
    let test = if args.json { test_json::test_program } else { test_program };
    match file.open(&args.choice) {
        Ok(document) => document.assemble_all_with(&Disk).try_for_each(|assembly| test(args, &assembly, tally)),
        Err(refusal) => {
            tally.worst_code = tally.worst_code.max(Failure::from(refusal).report());
            Ok(())
        }
    }
}

pub(super) enum Readiness<'a> {
    /// With the step limit.
    Ready(&'a Program, u64),
    BrokenAsExpected,
    /// With the rendered errors.
    Broken(String),
}

pub(super) fn readiness<'a>(
    args: &TestArgs,
    assembly: &'a Assembly,
    cases: &[Result<TestCase, Diagnostic>],
) -> Readiness<'a> {
    let expects_errors =
        |case: &Result<TestCase, _>| case.as_ref().is_ok_and(|case| case.expectation.is_assembly_error());
    match (assembly.program(), args.limit.max_steps.map_or_else(|| step_limit(assembly), Ok)) {
        (None, _) if !cases.is_empty() && cases.iter().all(expects_errors) => Readiness::BrokenAsExpected,
        (Some(program), Ok(limit)) => Readiness::Ready(program, limit),
        (_, Err(error)) => Readiness::Broken(error.render(assembly.source())),
        (None, Ok(_)) => Readiness::Broken(assembly.diagnostics().render(assembly.source())),
    }
}

fn test_program(args: &TestArgs, assembly: &Assembly, tally: &mut Tally) -> Result<(), Failure> {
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
        match case.as_ref().map(|case| (case, runner.trial(case.input.as_bytes()))) {
            Ok((case, trial)) if case.expectation.is_met_by(&trial) => {
                tally.passed += 1;
                continue;
            }
            Ok((case, trial)) => terminal::write(&format!(
                "{}  {}:{}\n  input     {}\n  expected  {}\n  happened  {}\n{}  replay    {}\n",
                styled(BAD, "FAIL"),
                printable(source.name()),
                source.line_of(case.span.start()),
                if case.input.is_empty() { "none".to_owned() } else { case.input.escape_debug().to_string() },
                case.expectation,
                case.expectation.contrast(&trial, program),
                cause_of(&trial, case, program, limit)
                    .map_or_else(String::new, |cause| format!("  cause     {cause}\n")),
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

/// A new runner reads the whole source, which a mere wrong answer is not worth.
pub(super) fn cause_of(trial: &Trial, case: &TestCase, program: &Program, limit: u64) -> Option<String> {
    let runner = (!trial.outcome.is_normal()).then(|| Runner::new(program, limit))?;
    runner.likely_cause(program, case.input.as_bytes()).map(|cause| cause.to_string())
}

fn replay(args: &TestArgs, assembly: &Assembly) -> Replay {
    match &args.example {
        Some(name) => Replay::example(name, assembly.isa()),
        None => Replay::file(assembly.source().name(), assembly.isa()).program(assembly.name()),
    }
}
