//! The answers of the commands, for the Python package. Nothing here prints.

use crate::args::ChoiceArgs;
use crate::failure::Failure;
use crate::files::Loaded;
use crate::lab::class::{Class, Remark};
use crate::lab::{assignment, compare};
use crate::{MACHINES, library, machines, terminal};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use toyvm_asm::{Assembly, Diagnostic, Diagnostics, Refusal, Source, printable};
use toyvm_course::Layout;
use toyvm_isa::Isa;
use toyvm_lab::{Audience, Grade, Inputs};

pub use crate::check::diagnostics_json;
pub use crate::input::question;
pub use crate::lab::compare::{as_json as comparison_json, as_text as comparison_text};
pub use crate::lab::grade_table::render as grade_table;
pub use crate::run::EXPLANATION_TIME;
pub use crate::run::json::{Ended, cause, fault, registers, report};
pub use crate::run::setup::{JSON_OUTPUT_LIMIT, setting};
pub use crate::run::stats::json as stats;

/// Why there is no answer.
pub enum Error {
    /// The request is wrong, or a file cannot be read.
    Usage(String),
    /// A file has mistakes.
    Mistakes {
        /// As a person is shown them, in ANSI colours.
        message: String,
        /// As JSON lists them.
        diagnostics: Value,
    },
}

impl Error {
    /// The mistakes of a source.
    pub fn mistakes(diagnostics: &Diagnostics, source: &Source) -> Self {
        Error::Mistakes { message: diagnostics.render(source), diagnostics: diagnostics_json(diagnostics, source) }
    }

    /// One mistake.
    pub fn mistake(diagnostic: &Diagnostic, source: &Source) -> Self {
        Error::Mistakes { message: diagnostic.render(source), diagnostics: json!([diagnostic.report(source)]) }
    }

    pub(crate) fn shown(self) -> Failure {
        match self {
            Error::Usage(message) => Failure::Usage(message),
            Error::Mistakes { message, .. } => {
                terminal::note(&message);
                Failure::ErrorsShown
            }
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Error::Usage(if let Failure::Usage(message) = failure { message } else { "the work was cut short".into() })
    }
}

/// A text without its ANSI colours.
pub fn plain(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// The machine of this name.
pub fn machine(name: &str) -> Result<&'static dyn Isa, Error> {
    machines::named(name).ok_or_else(|| {
        let names: Vec<&str> = MACHINES.iter().map(|isa| isa.description().name).collect();
        Error::Usage(format!("there is no machine `{}`; there are {}", printable(name), names.join(", ")))
    })
}

/// Assembles the program that `run` would take from a file.
pub fn assemble(
    name: String,
    bytes: Vec<u8>,
    isa: Option<&'static dyn Isa>,
    program: Option<String>,
) -> Result<Assembly, Error> {
    Loaded { name, bytes }.assemble(&ChoiceArgs { isa, program }).map_err(|refusal| match refusal {
        Refusal::Unclear(question) => Error::Usage(question),
        Refusal::Unusable { source, diagnostics, .. } => Error::mistakes(&diagnostics, &source),
    })
}

/// The name and the content of an example's file.
pub fn example(name: &str, isa: Option<&dyn Isa>) -> Result<(String, Vec<u8>), Error> {
    let Loaded { name, bytes } = library::load_one(name, isa)?;
    Ok((name, bytes))
}

/// Each example's name, with its machine's.
pub fn examples() -> Vec<(String, &'static str)> {
    library::library().examples().iter().map(|it| (it.name.to_owned(), it.isa.description().name)).collect()
}

/// The inputs that a program states for itself, if any.
pub fn stated_inputs(assembly: &Assembly) -> Result<Inputs, Error> {
    Ok(compare::stated_inputs(assembly)?)
}

/// The options of `grade`.
pub struct Grading {
    /// `--students`.
    pub students: bool,
    /// `--layout`.
    pub layout: Option<Layout>,
    /// `--mends`.
    pub mends: bool,
    /// `--max-steps`.
    pub max_steps: Option<u64>,
}

/// The grades of the submissions at some paths, and the warnings for the teacher.
pub fn grade(
    assignment: &Path,
    paths: &[PathBuf],
    options: &Grading,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<(Vec<Grade>, Vec<String>), Error> {
    let (assignment, own_files) = assignment::read(assignment, options.max_steps)?;
    let own_files: Vec<PathBuf> = own_files.into_iter().map(|own| own.path).collect();
    let is_by_student = options.students || options.layout.is_some() || assignment.has_problems();
    let mut warnings = Vec::new();
    let class = Class::gather(paths, &own_files, is_by_student, options.layout, &mut |remark| {
        if let Remark::Warning(text) = remark {
            warnings.push(text);
        }
    })?;
    let grades = class.grade(assignment.grader(progress).mends(options.mends));
    warnings.extend(assignment.warnings(Audience::Teacher));
    Ok((grades, warnings.iter().map(|warning| printable(warning)).collect()))
}
