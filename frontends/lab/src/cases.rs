//! What a source says about itself in comments: `# test:` and `# max-steps:`.

use crate::expectation::{Expectation, unquote};
use crate::trial::{DEFAULT_MAX_STEPS, Runner, Trial};
use toyvm_asm::{Assembly, Diagnostic, Program, Span};
use toyvm_debug::LikelyCause;
use toyvm_isa::parse_count;

/// A case from a comment such as `# test: 42 6 -> 7`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestCase {
    /// The comment.
    pub span: Span,
    /// The program's input.
    pub input: String,
    /// What the run should do.
    pub expectation: Expectation,
}

/// What came of a case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestRun {
    /// The run.
    pub trial: Trial,
    /// If the case failed: what happened, in one line that shows how it differs from what was expected.
    pub happened: Option<String>,
    /// The mistake behind a failure, if it was sought and the run shows it.
    pub cause: Option<LikelyCause>,
}

impl TestCase {
    /// Runs it on a runner that holds `program`. With `seeks_cause`, a failure that does not end normally runs twice.
    pub fn run(&self, runner: &mut Runner, program: &Program, seeks_cause: bool) -> TestRun {
        let trial = runner.trial(self.input.as_bytes());
        let happened = (!self.expectation.is_met_by(&trial)).then(|| self.expectation.contrast(&trial, program));
        let cause = (seeks_cause && happened.is_some() && !trial.outcome.is_normal())
            .then(|| Runner::new(program, runner.max_steps()).likely_cause(program, self.input.as_bytes()));
        TestRun { trial, happened, cause: cause.flatten() }
    }
}

/// The cases in a program's comments, and what is wrong with those that cannot be read.
pub fn test_cases(assembly: &Assembly) -> Vec<Result<TestCase, Diagnostic>> {
    let read = |(span, text)| {
        let case = input_and_expectation(text, "# test: 42 6 -> 7");
        case.map(|(input, expectation)| TestCase { span, input, expectation })
            .map_err(|hint| Diagnostic::error("bad-test", span, "this case cannot be read", hint))
    };
    assembly.tagged_comments("test").map(read).collect()
}

/// The offset of the first `mark` outside double quotes.
fn find_unquoted(text: &str, mark: &str) -> Option<usize> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let found = text.char_indices().find(|&(at, c)| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        !is_quoted && text[at..].starts_with(mark)
    });
    found.map(|(at, _)| at)
}

/// Reads `INPUT -> EXPECTED`. `model` is what to show if there is no arrow.
pub(crate) fn input_and_expectation(text: &str, model: &str) -> Result<(String, Expectation), String> {
    let text = text[..find_unquoted(text, "#").unwrap_or(text.len())].replace('\u{2192}', "->");
    let arrow = find_unquoted(&text, "->")
        .ok_or_else(|| format!("write the input, an arrow and the output, as in `{model}`"))?;
    let plain = |part: &str| match part.trim() {
        quoted if quoted.starts_with('"') => quoted.to_owned(),
        numbers => numbers.replace(['\u{2212}', '\u{2013}'], "-").replace(['\u{A0}', '\u{200B}'], " "),
    };
    let input = plain(&text[..arrow]);
    let input = if input.starts_with('"') { unquote(&input)? } else { input };
    Ok((input, Expectation::parse(&plain(&text[arrow + 2..]))?))
}

/// The most steps for a run of this program: what its `# max-steps:` comment says, or the default.
pub fn step_limit(assembly: &Assembly) -> Result<u64, Diagnostic> {
    let Some((span, text)) = assembly.tagged_comments("max-steps").next() else { return Ok(DEFAULT_MAX_STEPS) };
    text.split_whitespace().next().and_then(parse_count).ok_or_else(|| {
        Diagnostic::error(
            "bad-test",
            span,
            "this limit cannot be read",
            "write a whole number, as in `# max-steps: 50000000`",
        )
    })
}
