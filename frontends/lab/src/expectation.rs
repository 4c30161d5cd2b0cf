//! What a run should do.

use crate::inputs::spaced;
use crate::output::{numbers, shown};
use crate::trial::Trial;
use std::fmt;
use toyvm_asm::{Program, did_you_mean, quoted};
use toyvm_isa::{FaultKind, Outcome};

const ASSEMBLY_ERROR: &str = "assembly-error";
const OUTCOMES: [&str; 9] =
    [ASSEMBLY_ERROR, "halted", "waiting", "quit", "fault", "input-ended", "step-limit", "output-limit", "endless-loop"];

/// What a run should do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// End normally, having written these numbers.
    Numbers(Vec<i64>),
    /// End normally, having written exactly this.
    Text(String),
    /// End with the outcome of this name, and if a kind is given, with that fault.
    Outcome(&'static str, Option<FaultKind>),
}

/// Text in double quotes, with JSON's escapes.
pub(crate) fn unquote(text: &str) -> Result<String, String> {
    serde_json::from_str(text).map_err(|_| "text goes in double quotes, with escapes such as \\n and \\\"".to_owned())
}

impl Expectation {
    /// Reads numbers, text in double quotes, an outcome, or `fault KIND`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.starts_with('"') {
            return unquote(text).map(Expectation::Text);
        }
        if let Some(numbers) = numbers(text) {
            return Ok(Expectation::Numbers(numbers));
        }
        let unknown = |word: &str, what: &str, names: Vec<&str>| {
            let hint = did_you_mean(word, names.iter().copied(), format!("there are {}", names.join(", ")));
            format!("{} is {what}; {hint}", quoted(word))
        };
        match text.split_once(char::is_whitespace) {
            Some(("fault", kind)) => match kind.trim().parse() {
                Ok(kind) => Ok(Expectation::Outcome("fault", Some(kind))),
                Err(_) => {
                    Err(unknown(kind.trim(), "no kind of fault", FaultKind::all().map(FaultKind::name).collect()))
                }
            },
            _ => match OUTCOMES.into_iter().find(|name| *name == text) {
                Some(name) => Ok(Expectation::Outcome(name, None)),
                None => Err(unknown(text, "neither numbers nor an outcome", OUTCOMES.into())),
            },
        }
    }

    /// What a run did, in one line that shows how it differs from this.
    pub fn contrast(&self, trial: &Trial, program: &Program) -> String {
        match self {
            Expectation::Numbers(numbers) => {
                let output: String = numbers.iter().map(|number| format!("{number}\n")).collect();
                trial.describe_against(program, output.as_bytes())
            }
            Expectation::Text(text) => trial.describe_against(program, text.as_bytes()),
            Expectation::Outcome(..) if trial.outcome.is_normal() => {
                format!("{}; then: {}", trial.describe(program), trial.outcome.name())
            }
            Expectation::Outcome(..) => trial.describe(program),
        }
    }

    /// Whether it is that the source has errors, so that there is no run.
    pub fn is_assembly_error(&self) -> bool {
        *self == Expectation::Outcome(ASSEMBLY_ERROR, None)
    }

    /// Whether a run did that.
    pub fn is_met_by(&self, trial: &Trial) -> bool {
        self.accepts(&trial.outcome, &trial.output)
    }

    pub(crate) fn accepts(&self, outcome: &Outcome, output: &[u8]) -> bool {
        match (self, outcome) {
            (Expectation::Numbers(expected), outcome) => {
                outcome.is_normal() && numbers(&String::from_utf8_lossy(output)).as_ref() == Some(expected)
            }
            (Expectation::Text(expected), outcome) => outcome.is_normal() && output == expected.as_bytes(),
            (Expectation::Outcome(_, Some(kind)), outcome) => {
                matches!(outcome, Outcome::Fault(fault) if fault.kind == *kind)
            }
            (Expectation::Outcome(name, None), outcome) => outcome.name() == *name,
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self {
            Expectation::Numbers(numbers) => shown(spaced(numbers)),
            Expectation::Text(text) => format!("{text:?}"),
            Expectation::Outcome(name, Some(kind)) => format!("{name} {}", kind.name()),
            Expectation::Outcome(name, None) => (*name).to_owned(),
        })
    }
}
