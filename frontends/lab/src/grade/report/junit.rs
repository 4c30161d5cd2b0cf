//! The report for build servers.

use crate::grade::Grade;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use toyvm_asm::printable;

/// JUnit XML, with a suite for each submission or student.
pub fn junit(grades: &[Grade]) -> String {
    let text = |text: &str| printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    let mut report = Report::new("toyvm grade");
    for grade in grades {
        let name = text(grade.student.as_ref().map_or(&grade.file, |student| &student.id));
        let mut suite = TestSuite::new(name.clone());
        let scores = [("score", grade.score().to_string()), ("max_score", grade.max_score().to_string())];
        let file = grade.student.as_ref().map(|_| ("file", text(&grade.file)));
        suite.add_properties(scores.into_iter().chain(file).map(|(name, value)| (name.to_owned(), value)));
        let cases = grade.cases.iter().map(|case| (case.title(), case.failure.as_ref().map(|_| case.message())));
        let rules = grade.problems.iter().filter(|problem| problem.refusal.is_none()).filter_map(|problem| {
            let title = problem.name.as_ref().map_or_else(|| "rules".to_owned(), |name| format!("{name}: rules"));
            Some((title, Some(problem.objection()?)))
        });
        for (title, failure) in cases.chain(rules) {
            let mut status = TestCaseStatus::success();
            if let Some(failure) = failure {
                status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                status.set_message(text(&failure)).set_description(text(&failure));
            }
            let mut test = TestCase::new(text(&title), status);
            test.set_classname(name.clone());
            suite.add_test_case(test);
        }
        report.add_test_suite(suite);
    }
    // The first `skipped` is that of `testsuites`, where Jenkins's schema allows none.
    report.to_string().expect("the report is written to memory").replacen(" skipped=\"0\"", "", 1)
}
