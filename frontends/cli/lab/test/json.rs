//! `toyvm test --json`: a line for each case, as soon as it has run.

use super::args::TestArgs;
use super::readiness::{Readiness, readiness};
use super::tally::Tally;
use crate::failure::Failure;
use crate::terminal;
use anstream::adapter::strip_str;
use serde::Serialize;
use toyvm_asm::{Assembly, Program};
use toyvm_lab::{Runner, TestCase, TestRun, test_cases};

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    line: usize,
    program: Option<&'a str>,
    input: Option<&'a str>,
    expected: Option<String>,
    #[serde(flatten)]
    verdict: Option<Verdict>,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
enum Verdict {
    Passed,
    Failed { happened: String, cause: Option<String> },
    Error { message: String },
}

fn error(coloured: &str) -> Verdict {
    Verdict::Error { message: strip_str(coloured).to_string() }
}

fn run(runner: &mut Runner, case: &TestCase, program: &Program) -> Verdict {
    let TestRun { happened, cause, .. } = case.run(runner, program, true);
    happened.map_or(Verdict::Passed, |happened| Verdict::Failed { happened, cause: cause.map(|it| it.to_string()) })
}

pub(super) fn test_program(args: &TestArgs, assembly: &Assembly, tally: &mut Tally) -> Result<(), Failure> {
    let (cases, source) = (test_cases(assembly), assembly.source());
    let readiness = readiness(args, assembly, &cases);
    let mut runner = None;
    for case in &cases {
        let verdict = (!args.list).then(|| match (case, &readiness) {
            (Err(diagnostic), _) => error(&diagnostic.render(source)),
            (Ok(_), Readiness::Broken(errors)) => error(errors),
            (Ok(_), Readiness::BrokenAsExpected) => Verdict::Passed,
            (Ok(case), Readiness::Ready(program, limit)) => {
                run(runner.get_or_insert_with(|| Runner::new(program, *limit)), case, program)
            }
        });
        *if matches!(verdict, Some(Verdict::Passed)) { &mut tally.passed } else { &mut tally.failed } += 1;
        let report = Report {
            file: source.name(),
            line: source.line_of(case.as_ref().map_or_else(|unreadable| unreadable.span, |case| case.span).start()),
            program: assembly.name(),
            input: case.as_ref().ok().map(|case| case.input.as_str()),
            expected: case.as_ref().ok().map(|case| case.expectation.to_string()),
            verdict,
        };
        terminal::write_bytes(format!("{}\n", serde_json::json!(report)).as_bytes())?;
    }
    Ok(())
}
