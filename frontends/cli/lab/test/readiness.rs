//! Whether a program's cases can be run.

use super::args::TestArgs;
use toyvm_asm::{Assembly, Diagnostic, Program};
use toyvm_lab::{TestCase, step_limit};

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
