//! Assignment files. Everything in one is checked before anything is graded.

mod case;
mod file;
mod pace;
mod reference;
mod rules;
mod state;
mod text;

use super::case::Check;
use super::feedback::Audience;
use super::problem::Problem;
use super::sweep::Sweep;
use crate::output::shown;
use crate::trial::DEFAULT_MAX_STEPS;
use file::{Checked, ReadFile, Section, mistake};
use std::sync::Arc;
use toml::Spanned;
use toyvm_asm::{Diagnostic, MAX_FILE_BYTES, Source, did_you_mean, printable};
use toyvm_debug::{counted, grouped};
use toyvm_isa::Isa;

/// What submissions are graded by.
pub struct Assignment {
    pub(super) machines: Vec<&'static dyn Isa>,
    /// At least one.
    pub(super) problems: Vec<Problem>,
    warning: Option<String>,
}

impl Assignment {
    /// Reads an assignment file. `max_steps` overrides the file's, and `read` fetches the references and tables that it
    /// names. A mistake comes back as the file's text and a diagnostic in it.
    pub fn parse(
        machines: &[&'static dyn Isa],
        (name, bytes): (&str, &[u8]),
        max_steps: Option<u64>,
        read: ReadFile,
    ) -> Result<Assignment, (Arc<Source>, Box<Diagnostic>)> {
        let refuse = |message: String, hint: &str| (Arc::new(Source::new(name, "")), mistake(0..0, message, hint));
        if bytes.len() > MAX_FILE_BYTES {
            let hint = "if this is the right file, move its cases into a `table`";
            return Err(refuse("the file is larger than the limit of 16 MiB".into(), hint));
        }
        let (text, warning) = text::decode(bytes)
            .map_err(|kind| refuse(format!("this is {kind}, not an assignment file"), kind.hint()))?;
        match file::parse(&text).and_then(|top| problems(machines, &top, max_steps, read)) {
            Ok(problems) => {
                let warning = warning.map(|warning| format!("{name}: {warning}"));
                Ok(Assignment { machines: machines.to_vec(), problems, warning })
            }
            Err(mut mistake) => {
                mistake.hint.extend(warning.map(|warning| format!("\n{warning}")));
                Err((Arc::new(Source::new(name, text)), mistake))
            }
        }
    }

    /// Whether it is made of problems, and so is meant for students' files together and not for each by itself.
    pub fn has_problems(&self) -> bool {
        self.problems[0].name.is_some()
    }

    /// The most runs that grading one submission takes.
    pub fn runs(&self) -> u64 {
        self.problems.iter().map(Problem::runs).fold(0, u64::saturating_add)
    }

    /// The most steps that those runs, and the references' runs, take.
    pub fn most_steps(&self) -> u64 {
        self.problems
            .iter()
            .map(|problem| problem.runs().saturating_mul(problem.max_steps))
            .fold(0, u64::saturating_add)
    }

    /// The rules and limits that a program is held to, a sentence each.
    pub fn rules(&self) -> Vec<String> {
        let of_problem = |problem: &Problem| {
            let paces = problem.cases.iter().flat_map(|case| case.pace.describe(&case.name));
            let limit = format!("A run is stopped after {}.", counted(problem.max_steps, "step"));
            problem.rules.describe().into_iter().chain(paces).chain([limit]).collect::<Vec<_>>()
        };
        self.problems.iter().flat_map(of_problem).collect()
    }

    /// What the teacher should know: above all, which inputs are not judged. Before any grading, this has to run the
    /// references on every input.
    pub fn warnings(&self, audience: Audience) -> Vec<String> {
        let mut warnings: Vec<String> = self.warning.iter().cloned().collect();
        for (problem, case) in self.problems.iter().flat_map(|it| it.cases.iter().map(move |case| (it, case))) {
            let Check::Against { inputs, references, .. } = &case.check else { continue };
            for reference in references {
                let survey = Sweep { reference, inputs, state: &case.state }.survey();
                let Some(input) = survey.first_unjudged.map(|index| inputs.text(index)) else { continue };
                let title = problem.name.as_ref().map_or_else(String::new, |name| format!("{name}: "));
                let mut warning = format!(
                    "{title}{}: {} of {} {} not judged, since {} does not end normally there",
                    case.name,
                    grouped(survey.unjudged),
                    counted(inputs.count(), "input"),
                    if survey.unjudged == 1 { "is" } else { "are" },
                    reference.name
                );
                if !case.is_hidden || audience == Audience::Teacher {
                    let trial = reference.runner(&case.state).trial(input.as_bytes());
                    let ending = trial.ending(&reference.contender.program);
                    warning += &format!("; the first is {} ({ending})", shown(&input));
                }
                warnings.push(printable(&warning));
            }
        }
        warnings
    }
}

fn problems(
    machines: &[&'static dyn Isa],
    top: &Section,
    max_steps: Option<u64>,
    read: ReadFile,
) -> Checked<Vec<Problem>> {
    if let Some(name) = &top.name {
        return Err(mistake(
            name.span(),
            "only problems and cases have names",
            "put `[[problem]]` or `[[case]]` above it",
        ));
    }
    if top.problem.is_empty() {
        return Ok(vec![problem(machines, &Spanned::new(0..0, top), top, max_steps, read)?]);
    }
    if let Some(case) = top.case.first() {
        let hint = "write `[[problem.case]]`, below the problem that it belongs to";
        return Err(mistake(case.span(), "this case belongs to no problem", hint));
    }
    let mut problems: Vec<Problem> = Vec::new();
    for (number, own) in (1..).zip(&top.problem) {
        if let Some(inner) = own.get_ref().problem.first() {
            return Err(mistake(inner.span(), "a problem cannot hold problems", "write `[[problem]]`"));
        }
        let written = own.get_ref().name.as_ref();
        let name = Some(written.map_or_else(|| format!("problem {number}"), |name| name.get_ref().clone()));
        if problems.iter().any(|problem| problem.name == name) {
            let span = written.map_or(own.span(), Spanned::span);
            return Err(mistake(span, "an earlier problem has this name", "give each problem its own"));
        }
        problems.push(Problem {
            name,
            ..problem(machines, &Spanned::new(own.span(), own.get_ref()), top, max_steps, read)?
        });
    }
    Ok(problems)
}

fn problem(
    machines: &[&'static dyn Isa],
    section: &Spanned<&Section>,
    top: &Section,
    max_steps: Option<u64>,
    read: ReadFile,
) -> Checked<Problem> {
    let own = *section.get_ref();
    let named = |section: &Section| section.isa.as_ref().map(|name| machine(machines, name)).transpose();
    let isa = named(own)?.or(named(top)?).ok_or_else(|| {
        mistake(section.span(), "the machine is not named", "begin the file with a line such as `isa = \"hmmm\"`")
    })?;
    let max_steps = max_steps.or(own.max_steps).or(top.max_steps);
    let mut problem = Problem {
        name: None,
        isa,
        file: own.file.clone().or(top.file.clone()),
        program: own.program.clone().or(top.program.clone()),
        max_steps: max_steps.unwrap_or(DEFAULT_MAX_STEPS),
        rules: rules::read(own, top, isa, named(top)?)?,
        cases: Vec::new(),
    };
    if own.case.is_empty() {
        let (what, table) =
            if top.problem.is_empty() { ("the assignment", "case") } else { ("this problem", "problem.case") };
        let hint = format!("add `[[{table}]]`, with `input = [3, 4]` and `output = [12]` below it");
        return Err(mistake(section.span(), format!("{what} has no cases"), hint));
    }
    let shared_with = named(top)?.filter(|_| own.hardware.is_none()).map(|isa| isa.description());
    let hardware = pace::hardware(own.hardware.as_ref().or(top.hardware.as_ref()), isa.description(), shared_with)?;
    for written in &own.case {
        let mut case = case::read(machines, &problem, written, read)?;
        case.pace = pace::read(written.get_ref(), &hardware)?;
        if let Check::Against { references, .. } = &mut case.check {
            for reference in references.iter_mut().map(|reference| &mut reference.contender) {
                // A submission's own `# max-steps:` is never trusted, but the reference's is.
                problem.max_steps = max_steps.unwrap_or(problem.max_steps.max(reference.max_steps));
                // A tight limit is for the students: a reference that it cut short would leave inputs unjudged.
                reference.max_steps = reference.max_steps.max(problem.max_steps);
            }
        }
        let span = written.get_ref().reference.as_ref().map_or(written.span(), Spanned::span);
        reference::check_that_they_can_end(&case, span)?;
        problem.cases.push(case);
    }
    Ok(problem)
}

fn machine(machines: &[&'static dyn Isa], name: &Spanned<String>) -> Checked<&'static dyn Isa> {
    let names: Vec<&str> = machines.iter().map(|isa| isa.description().name).collect();
    let index = names.iter().position(|known| known.eq_ignore_ascii_case(name.get_ref()));
    index.map(|index| machines[index]).ok_or_else(|| {
        let hint = did_you_mean(name.get_ref(), names.iter().copied(), format!("there are {}", names.join(", ")));
        mistake(name.span(), "there is no such machine", hint)
    })
}
