//! The answers of the commands, for the Python package. Nothing here prints.

use crate::files::Loaded;
use crate::lab::class::{Class, Remark};
use crate::lab::{assignment, compare};
use crate::opening::ChoiceArgs;
use crate::{MACHINES, examples};
use std::path::{Path, PathBuf};
use toyvm_asm::{Assembly, Refusal, machine_named, printable, quoted};
use toyvm_course::Layout;
use toyvm_isa::Isa;
use toyvm_lab::{Audience, Grade, Inputs};

pub use crate::input::question;
pub use crate::lab::comparison::{as_json as comparison_json, as_text as comparison_text};
pub use crate::lab::grade_table::render as grade_table;
pub use crate::mistakes::{Error, diagnostics_json};
pub use crate::run::EXPLANATION_TIME;
pub use crate::run::json::{Ended, cause, fault, registers, report};
pub use crate::run::setup::{JSON_OUTPUT_LIMIT, setting};
pub use crate::run::stats::json as stats;

/// A text without its ANSI colours.
pub fn plain(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

/// The machine of this name.
pub fn machine(name: &str) -> Result<&'static dyn Isa, Error> {
    machine_named(MACHINES, name).ok_or_else(|| {
        let names: Vec<&str> = MACHINES.iter().map(|isa| isa.description().name).collect();
        Error::Usage(format!("there is no machine {}; there are {}", quoted(name), names.join(", ")))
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
    let Loaded { name, bytes } = examples::load_one(name, isa)?;
    Ok((name, bytes))
}

/// Each example's name, with its machine's.
pub fn examples() -> Vec<(String, &'static str)> {
    toyvm_builtin::library().examples().iter().map(|it| (it.name.to_owned(), it.isa.description().name)).collect()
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
