//! A program that is entered for a problem, or why it cannot be run.

use super::handin::Submission;
use super::includes::Alone;
use super::rules::{Breach, Rules};
use std::sync::Arc;
use toyvm_asm::{Assembly, Choice, Diagnostics, Program, Refusal, Source, printable};
use toyvm_debug::counted;
use toyvm_isa::Isa;

/// A submission holds at most this many bytes, which bounds the memory that assembling it takes.
const LARGEST_SUBMISSION: usize = 1 << 20;

pub(super) struct Runnable {
    pub(super) program: Program,
    /// The rules about its text that it breaks.
    pub(super) breaches: Vec<Breach>,
}

/// Why there is nothing to run.
#[derive(Clone)]
pub(super) struct Unfit {
    /// What it has in common with other students' reasons.
    pub(super) kind: &'static str,
    pub(super) message: String,
}

impl Unfit {
    pub(super) fn no_program(message: &str) -> Self {
        Unfit { kind: "no program", message: printable(message) }
    }

    /// `name` is that of the file that was refused.
    pub(super) fn refused(refusal: Refusal, name: &str) -> Self {
        match refusal {
            Refusal::Unclear(question) => Unfit::no_program(
                &question
                    .trim_start_matches(&format!("{name}: "))
                    .replace("choose one with --program", "the file has")
                    .replace(", and name that with --program", ""),
            ),
            Refusal::Unusable { source, diagnostics, .. } => Unfit::no_program(&first_error(&diagnostics, &source)),
        }
    }

    /// Such a file may well hold a program, which was not reached.
    pub(super) fn is_python_past_a_limit(&self) -> bool {
        self.message.starts_with("the Python ") && self.message.contains("the limit of")
    }

    pub(super) fn if_too_large(bytes: &[u8]) -> Result<(), Self> {
        match bytes.len() {
            ..=LARGEST_SUBMISSION => Ok(()),
            _ => Err(Unfit::no_program("is larger than 1 MiB, the limit for a submission")),
        }
    }
}

pub(super) struct Entry {
    /// The file to report, unless the student has none for the problem.
    pub(super) path: Option<String>,
    /// In a Python file, the string's name.
    pub(super) string: Option<String>,
    /// Whether the name of the file or string suggests this problem.
    pub(super) is_named_for_problem: bool,
    /// Whether another of the student's files includes this one.
    pub(super) is_included: bool,
    pub(super) runnable: Result<Runnable, Unfit>,
    /// Kept only to be mended, since it takes many times the room of its program.
    pub(super) assembly: Option<Arc<Assembly>>,
}

impl Entry {
    pub(super) fn new(path: Option<String>, assembly: Result<Arc<Assembly>, Unfit>, rules: &Rules) -> Self {
        let runnable = assembly.clone().and_then(|assembly| match assembly.program() {
            Some(program) => Ok(Runnable { program: program.clone(), breaches: rules.breaches(&assembly, program) }),
            None => Err(Unfit {
                kind: "does not assemble",
                message: first_error(assembly.diagnostics(), assembly.source()),
            }),
        });
        let assembly = assembly.ok();
        let string = assembly.as_ref().and_then(|it| it.name()).map(str::to_owned);
        Entry { path, string, is_named_for_problem: false, is_included: false, runnable, assembly }
    }

    /// About how many bytes it holds on to.
    pub(super) fn weight(&self) -> usize {
        const SYNTAX_FOR_EACH_BYTE: usize = 4;
        const HOWEVER_SHORT: usize = 2048;
        let program = self.runnable.as_ref().map(|runnable| &runnable.program);
        let size = |source: &Source| source.text().len() + SYNTAX_FOR_EACH_BYTE * source.inserted_size();
        HOWEVER_SHORT
            + program.map_or(0, |program| size(program.source()) + program.image().code.len())
            + self.assembly.as_ref().map_or(0, |assembly| SYNTAX_FOR_EACH_BYTE * size(assembly.source()))
    }
}

/// Assembles a file that is graded by itself, whatever it looks like.
pub(super) fn assemble_submission(
    submission: &Submission,
    isa: &'static dyn Isa,
    program: Option<&str>,
) -> Result<Arc<Assembly>, Unfit> {
    let bytes = submission.content.as_ref().map_err(|cause| Unfit::no_program(&format!("cannot be read: {cause}")))?;
    Unfit::if_too_large(bytes)?;
    let document = toyvm_asm::open(&[isa], &submission.name, bytes, Choice { isa: Some(isa), program });
    let assembly = document.and_then(|document| document.assemble_with(&Alone).map_err(Refusal::Unclear));
    assembly.map(Arc::new).map_err(|refusal| Unfit::refused(refusal, &submission.name))
}

pub(super) fn first_error(diagnostics: &Diagnostics, source: &Source) -> String {
    let Some(error) = diagnostics.first_error() else { return String::new() };
    let place = if source.text().is_empty() { String::new() } else { format!("{}: ", error.describe_line(source)) };
    let count = if diagnostics.errors() > 1 {
        format!(" ({} in all)", counted(diagnostics.errors() as u64, "error"))
    } else {
        String::new()
    };
    printable(&format!(
        "does not assemble{count}: {place}{}; {}",
        error.message,
        error.hint.lines().next().unwrap_or_default()
    ))
}
