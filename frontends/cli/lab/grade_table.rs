//! Grades as a table to read, with what the class most often gets wrong.

use crate::table::Table;
use crate::terminal::{BAD, BOLD, DIM, GOOD, NOTABLE, styled};
use toyvm_asm::printable;
use toyvm_debug::counted;
use toyvm_lab::{Audience, Grade, report};

/// The summary lists so many reasons, and as many inputs.
const MOST_LISTED: usize = 5;

/// The table that `grade` prints, in ANSI colours.
pub fn render(grades: &[Grade]) -> String {
    let is_by_student = grades.iter().any(|grade| grade.student.is_some());
    let row = if is_by_student { "student" } else { "submission" };
    let mut table =
        Table::new("<><").header([row, "score", if is_by_student { "graded, and reasons" } else { "reasons" }]);
    for grade in grades {
        let (score, most) = (grade.score(), grade.max_score());
        let style = match () {
            () if score == most => GOOD,
            () if score > 0.0 => NOTABLE,
            () => BAD,
        };
        let mut lines = graded(grade).into_iter().chain(grade.feedback(Audience::Teacher));
        table.row([who(grade), styled(style, format!("{score}/{most}")), lines.next().unwrap_or_default()]);
        lines.for_each(|line| table.row([String::new(), String::new(), line]));
    }
    let full = grades.iter().filter(|grade| grade.score() == grade.max_score()).count();
    let mean = grades.iter().map(Grade::score).sum::<f64>() / grades.len() as f64;
    let mut text = format!(
        "{}\n{}, {full} with full marks, mean score {mean:.1}\n",
        table.render(),
        counted(grades.len() as u64, row)
    );
    if grades.len() - full > 1 {
        let summary = report::summary(grades);
        text += &ranking("commonest reasons", &summary.reasons);
        text += &ranking("inputs that fail most often", &summary.inputs);
    }
    text
}

fn who(grade: &Grade) -> String {
    let Some(student) = &grade.student else { return printable(&grade.file) };
    let name =
        student.name.as_ref().filter(|name| **name != student.id).map_or_else(String::new, |name| format!(" {name}"));
    printable(&format!("{}{name}{}", student.id, if student.late { " (late)" } else { "" }))
}

/// The files and strings that were chosen from a student's.
fn graded(grade: &Grade) -> Vec<String> {
    let problems = grade.problems.iter().filter(|_| grade.student.is_some());
    let lines = problems.filter_map(|problem| {
        let title = problem.name.as_ref().map_or_else(String::new, |name| format!("{}: ", printable(name)));
        Some(styled(DIM, title + &problem.graded()?))
    });
    lines.collect()
}

fn ranking(title: &str, counts: &[(String, usize)]) -> String {
    let mut table = Table::new("><");
    counts.iter().take(MOST_LISTED).for_each(|(text, count)| table.row([format!("  {count}"), text.clone()]));
    if counts.is_empty() { String::new() } else { format!("\n{}\n{}", styled(BOLD, title), table.render()) }
}
