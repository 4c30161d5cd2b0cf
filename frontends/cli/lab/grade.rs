//! `toyvm grade`.

use super::class::{Class, Remark, handin};
use super::{assignment, download, grade_table};
use crate::counts::StepLimitArgs;
use crate::failure::{Failure, Finish};
use crate::folders::has_extension;
use crate::paths::Shown;
use crate::{files, saving, terminal};
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use toyvm_asm::printable;
use toyvm_course::{Layout, Mark, Sheet};
use toyvm_debug::counted;
use toyvm_lab::{Assignment, Audience, Grade, Grader, Student, report};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For reading
    Table,
    /// For scripts
    Json,
    /// For a spreadsheet
    Csv,
    /// The CSV with a byte-order mark, which Excel needs
    Excel,
    /// JUnit XML, for a CI system
    Junit,
    /// Gradescope's results.json, for all that is given as one student's files
    Gradescope,
}

#[derive(Args)]
pub(crate) struct GradeArgs {
    /// The assignment file
    #[arg(value_name = "ASSIGNMENT.toml")]
    pub(crate) assignment: PathBuf,
    /// Submissions, or folders of them; with --students, a download as a folder or a zip archive
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// One row for each student, and not for each file
    #[arg(long)]
    students: bool,
    /// The download's layout, if it is not recognised: canvas, moodle, blackboard, gradescope, folders or loose
    #[arg(long, value_name = "L")]
    layout: Option<Layout>,
    /// Search each program that loses points for one small change that makes it right
    #[arg(long)]
    mends: bool,
    /// How to print the grades
    #[arg(long, value_name = "F", default_value = "table")]
    format: Format,
    /// Print this grade sheet from Canvas, Moodle or Blackboard, with the scores put in
    #[arg(long, value_name = "SHEET.csv", conflicts_with = "format")]
    fill: Option<PathBuf>,
    /// The sheet's column for the scores
    #[arg(long, value_name = "NAME", requires = "fill")]
    column: Option<String>,
    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limit: StepLimitArgs,
}

pub(crate) fn grade(args: &GradeArgs) -> Finish {
    refuse_swapped_arguments(args)?;
    let (assignment, own_files) = assignment::load(&args.assignment, args.limit.max_steps)?;
    let sheet = args.fill.as_deref().map(|path| read_sheet(path, args.column.as_deref())).transpose()?;
    let own_files: Vec<PathBuf> = own_files.into_iter().map(|own| own.path).chain(args.fill.clone()).collect();
    let output = args.output.as_deref().filter(|path| !files::is_standard_stream(path));
    // An earlier report in the folder is no submission. Whether it may be replaced is decided below.
    let left_out: Vec<PathBuf> = own_files.iter().cloned().chain(output.map(Path::to_owned)).collect();
    let is_by_student = args.students || args.layout.is_some() || sheet.is_some() || assignment.has_problems();
    let grades = match args.format {
        Format::Gradescope => {
            let uploads = download::of_one_student(&args.paths, &left_out);
            let handin = handin(Student::default(), args.paths[0].shown(), uploads);
            with_grader(args, &assignment, 1, |grader| grader.students([handin]))
        }
        _ => {
            let class = Class::gather(&args.paths, &left_out, is_by_student, args.layout, &mut show)?;
            with_grader(args, &assignment, class.rows(), |grader| class.grade(grader))
        }
    };
    let audience = if args.format == Format::Gradescope { Audience::Student } else { Audience::Teacher };
    let warnings = assignment.warnings(audience);
    let text = match args.format {
        Format::Table => grade_table::render(&grades),
        Format::Json => report::json(&grades),
        Format::Csv => report::csv(&grades),
        Format::Excel => format!("\u{FEFF}{}", report::csv(&grades)),
        Format::Junit => report::junit(&grades),
        Format::Gradescope => report::gradescope(&grades[0]),
    };
    let bytes = match &sheet {
        Some(sheet) => fill(sheet, &grades),
        None if args.format == Format::Table => anstream::adapter::strip_str(&text).to_string().into_bytes(),
        None => text.clone().into_bytes(),
    };
    match output {
        Some(path) => write(path, &bytes, own_files.iter().chain(&args.paths))?,
        None if args.format == Format::Table && sheet.is_none() => terminal::write(&text)?,
        None => terminal::write_bytes(&bytes)?,
    }
    // These come last, where a long table does not scroll them away.
    warnings.iter().for_each(|warning| terminal::warning(warning));
    Ok(0)
}

fn refuse_swapped_arguments(args: &GradeArgs) -> Result<(), Failure> {
    let is_plausible = has_extension(&args.assignment, "toml") || files::is_standard_stream(&args.assignment);
    match args.paths.last().filter(|last| !is_plausible && has_extension(last, "toml") && last.is_file()) {
        Some(last) => Err(Failure::Usage(format!(
            "the arguments are swapped: the assignment file comes first, as in `toyvm grade {} {}`",
            last.shown(),
            args.assignment.shown()
        ))),
        None => Ok(()),
    }
}

fn with_grader(
    args: &GradeArgs,
    assignment: &Assignment,
    rows: usize,
    work: impl FnOnce(Grader) -> Vec<Grade>,
) -> Vec<Grade> {
    let runs = assignment.runs().saturating_mul(rows as u64);
    super::with_progress(runs, |progress| work(assignment.grader(progress).mends(args.mends)))
}

fn show(remark: Remark) {
    match remark {
        Remark::Note(text) => terminal::note(&format!("{text}\n")),
        Remark::Warning(text) => terminal::warning(&text),
    }
}

fn warn_of(complaint: &str, subjects: Vec<String>) {
    subjects.iter().for_each(|subject| terminal::warning(&format!("{subject} {complaint}")));
}

fn read_sheet(path: &Path, column: Option<&str>) -> Result<Sheet, Failure> {
    let file = files::read(path)?;
    Sheet::read(&file.name, &file.bytes, column).map_err(Failure::Usage)
}

fn fill(sheet: &Sheet, grades: &[Grade]) -> Vec<u8> {
    let mark = |grade: &Grade| {
        let Student { id, name, .. } = grade.student.clone().unwrap_or_default();
        let feedback = grade.feedback(Audience::Student).join("\n");
        Mark { student: id, name, score: grade.score(), max_score: grade.max_score(), feedback }
    };
    let marks: Vec<Mark> = grades.iter().map(mark).collect();
    let filled = sheet.fill(&marks);
    let (count, column) = (counted((marks.len() - filled.unmatched.len()) as u64, "score"), printable(sheet.column()));
    terminal::note(&format!("put {count} into the column `{column}`\n"));
    let describe = |&at: &usize| {
        format!("{} ({}, {}/{})", marks[at].student, grades[at].file, marks[at].score, marks[at].max_score)
    };
    warn_of("matches no row of the sheet", filled.unmatched.iter().map(describe).collect());
    filled.warnings.iter().for_each(|warning| terminal::warning(warning));
    filled.bytes
}

/// A report may replace an earlier report, and nothing that is graded.
fn write<'a>(path: &Path, bytes: &[u8], sources: impl Iterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let is_report = ["csv", "json", "xml", "tsv", "xls"].iter().any(|extension| has_extension(path, extension));
    let sources: Vec<&Path> = sources.map(PathBuf::as_path).collect();
    let lies_in = |folder: &&Path| Some(path.canonicalize().ok()?.starts_with(folder.canonicalize().ok()?));
    if let Some(folder) = sources.iter().find(|source| !is_report && source.is_dir() && lies_in(source) == Some(true)) {
        let (path, folder) = (path.shown(), folder.shown());
        return Err(Failure::Usage(format!(
            "{path} is among the submissions in {folder}; choose another name for the output"
        )));
    }
    saving::write_derived(path, bytes, sources)
}
