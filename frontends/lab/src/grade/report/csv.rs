//! The report for spreadsheets.

use crate::grade::{CaseGrade, Grade};
use toyvm_asm::printable;

/// Text that no spreadsheet takes for a formula.
fn cell(text: &str) -> String {
    let text = printable(text);
    if text.starts_with('\t') || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        format!("'{text}")
    } else {
        text
    }
}

/// A row for each submission or student, with a column for each case's score and one for the reasons.
pub fn csv(grades: &[Grade]) -> String {
    let has_students = grades.iter().any(|grade| grade.student.is_some());
    let names = grades.first().into_iter().flat_map(|grade| &grade.cases).map(|case| cell(&case.title()));
    let fixed = ["student", "name", "late"].into_iter().filter(|_| has_students).chain(["file", "score", "max_score"]);
    let header: Vec<String> = fixed.map(str::to_owned).chain(names).chain(["reasons".to_owned()]).collect();
    let row = |grade: &Grade| -> Vec<String> {
        let student = grade.student.clone().unwrap_or_default();
        let who = [cell(&student.id), cell(&student.name.unwrap_or_default()), student.late.to_string()];
        let mut graded: Vec<String> = grade.problems.iter().filter_map(|problem| problem.graded()).collect();
        graded.dedup();
        let file = if has_students && !graded.is_empty() { graded.join(", ") } else { grade.file.clone() };
        let scores = [grade.score(), grade.max_score()].into_iter().chain(grade.cases.iter().map(CaseGrade::score));
        who.into_iter()
            .filter(|_| has_students)
            .chain([cell(&file)])
            .chain(scores.map(|score| score.to_string()))
            .chain([cell(&grade.reasons().join(" | "))])
            .collect()
    };
    // Quoting all text keeps it in one cell where a spreadsheet splits at semicolons or tabs too.
    let mut writer = ::csv::WriterBuilder::new().quote_style(::csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for record in [header].into_iter().chain(grades.iter().map(row)) {
        writer.write_record(record).expect("the rows are equally long, and are written to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
