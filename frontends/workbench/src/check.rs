//! Checks a text by its exercise's assignment, or by its own `# test:` cases.

use crate::Workbench;
use crate::course::WhichLesson;
use crate::draft::Draft;
use crate::hardware::HardwareChoice;
use crate::hints::for_page;
use crate::refusal::{Answer, refuse};
use serde::{Deserialize, Serialize};
use toyvm_asm::{Assembly, Program};
use toyvm_debug::counted;
use toyvm_lab::{Assignment, CaseGrade, Runner, Submission, TestRun, step_limit, test_cases};

/// A check that could take more steps is left to the installed toyvm.
const MOST_STEPS: u64 = 4_000_000_000;
const MOST_RUNS: u64 = 1 << 20;

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Check {
    #[serde(flatten)]
    draft: Draft,
    /// A lesson, and the name of one of its exercises.
    #[cfg_attr(feature = "typescript", ts(optional))]
    exercise: Option<(WhichLesson, String)>,
}

#[derive(Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Checked {
    score: f64,
    max_score: f64,
    /// What the program is held to.
    rules: Vec<String>,
    /// Why it was not run, or the rules that it breaks.
    objections: Vec<String>,
    cases: Vec<CheckedCase>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct CheckedCase {
    name: String,
    has_passed: bool,
    /// What went wrong, the likely cause and the hint.
    findings: Vec<String>,
    /// The run to look into.
    failure: Option<FailingRun>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct FailingRun {
    input: String,
    presets: Vec<(u32, i64)>,
    hardware: Option<HardwareChoice>,
}

pub(crate) fn check(workbench: &Workbench, Check { draft, exercise }: Check) -> Answer<Checked> {
    let reading = draft.read(workbench)?;
    let assembly = reading.chosen().map_err(|lack| refuse(lack.sentence()))?;
    match (exercise, assembly.program()) {
        (Some((lesson, name)), _) => by_assignment(workbench, &lesson, &name, assembly),
        (None, Some(program)) => by_own_cases(assembly, program),
        (None, None) => Ok(Checked { objections: vec!["The program has errors.".into()], ..Checked::default() }),
    }
}

fn by_assignment(workbench: &Workbench, which: &WhichLesson, name: &str, assembly: &Assembly) -> Answer<Checked> {
    let (lesson, path) = (which.find(&workbench.library)?, format!("{name}.toml"));
    let mut read = |path: &str| {
        lesson.file(path).map(|text| (path.to_owned(), text.into())).ok_or(format!("the lesson has no file {path}"))
    };
    let (_, bytes): (_, Vec<u8>) = read(&path).map_err(|cause| refuse(format!("This cannot be checked: {cause}.")))?;
    let assignment = Assignment::parse(workbench.library.machines(), (&path, &bytes), None, &mut read).map_err(
        |(source, error)| {
            refuse(format!(
                "The exercise is miswritten. {path}, {}: {}; {}",
                error.describe_line(&source),
                error.message,
                error.hint
            ))
        },
    )?;
    if assignment.runs() > MOST_RUNS || assignment.most_steps() > MOST_STEPS {
        return Err(refuse(format!(
            "{path} allows too many steps for a page: give it a lower `max_steps`, or fewer inputs."
        )));
    }
    let file = format!("{name}.{}", crate::catalog::extension(assembly.isa().description()));
    let grades = assignment.grade([Submission { name: file, content: Ok(assembly.text().into()) }], &|_| {});
    let case = |case: &CaseGrade| {
        let miss = case.miss.as_ref().filter(|_| !case.is_hidden);
        let cause = miss.and_then(|miss| miss.cause.as_ref()).map(|cause| format!("Likely cause: {}", for_page(cause)));
        CheckedCase {
            name: case.name.clone(),
            has_passed: case.would_pass,
            findings: [
                miss.map(|miss| miss.message.clone()),
                cause,
                case.hint.as_ref().map(|hint| format!("Hint: {hint}")),
            ]
            .into_iter()
            .flatten()
            .collect(),
            failure: miss.filter(|miss| miss.replay.is_some()).map(|miss| FailingRun {
                input: miss.exact_input.clone(),
                presets: miss.presets.clone(),
                hardware: miss.hardware.as_ref().map(HardwareChoice::of),
            }),
        }
    };
    let grade = &grades[0];
    let objections = grade.problems.iter().flat_map(|problem| match &problem.broken_rules[..] {
        [] => problem.refusal.iter().map(|refusal| format!("It {}", for_page(refusal))).collect::<Vec<_>>(),
        broken => broken.iter().map(|rule| format!("A rule is broken: {rule}")).collect(),
    });
    Ok(Checked {
        score: grade.score(),
        max_score: grade.max_score(),
        rules: assignment.rules(),
        objections: objections.collect(),
        cases: grade.cases.iter().filter(|_| assembly.program().is_some()).map(case).collect(),
    })
}

fn by_own_cases(assembly: &Assembly, program: &Program) -> Answer<Checked> {
    let (cases, source) = (test_cases(assembly), assembly.source());
    let limit = step_limit(assembly).map_err(|error| refuse(format!("{}: {}.", error.message, error.hint)))?;
    let (limit, mut steps_left) = (limit.min(MOST_STEPS / 4), MOST_STEPS / 4);
    let (mut runner, mut checked) = (Runner::new(program, limit), Checked::default());
    for case in cases {
        let span = case.as_ref().map_or_else(|error| error.span, |case| case.span);
        let mut result = CheckedCase {
            name: format!("Line {}", source.line_of(span.start())),
            has_passed: false,
            findings: Vec::new(),
            failure: None,
        };
        match case {
            Err(error) => result.findings = vec![format!("{}; {}", error.message, error.hint)],
            Ok(_) if steps_left == 0 => {
                result.findings = vec!["not run, since the cases before it took so long".into()]
            }
            Ok(case) => {
                let none_has_failed = checked.score == checked.max_score;
                let TestRun { trial, happened, cause, .. } = case.run(&mut runner, program, none_has_failed);
                (result.has_passed, steps_left) = (happened.is_none(), steps_left.saturating_sub(trial.steps));
                if let Some(happened) = happened {
                    let on = if case.input.is_empty() {
                        "with no input".to_owned()
                    } else {
                        format!("on input {}", case.input)
                    };
                    let but = if happened.starts_with("wrote ") { "but it" } else { "but:" };
                    result.findings.push(format!("{on}, expected {}, {but} {happened}", case.expectation));
                    result.findings.extend(cause.map(|cause| format!("Likely cause: {}", for_page(&cause.message))));
                    result.failure = Some(FailingRun { input: case.input, presets: Vec::new(), hardware: None });
                }
            }
        }
        (checked.score, checked.max_score) = (checked.score + f64::from(result.has_passed), checked.max_score + 1.0);
        checked.cases.push(result);
    }
    Ok(Checked { rules: vec![format!("A run is stopped after {}.", counted(limit, "step"))], ..checked })
}
