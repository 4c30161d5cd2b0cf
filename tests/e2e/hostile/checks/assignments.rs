//! Assignment files, their tables, and grading by them.

use super::parts::Parts;
use super::{MACHINES, check_diagnostics, check_printable};
use serde_json::Value;
use toyvm_asm::Includes;
use toyvm_lab::{Assignment, Audience, Grade, Handin, Student, Upload, report};

/// A reference gets ten million steps a run whatever the assignment says, so these are fixed, and have no loop.
const REFERENCES: [(&str, &str); 3] = [
    ("sum.hmmm", "read r1\nread r2\nadd r3 r1 r2\nstoren r3 100\nwrite r3\nhalt"),
    ("div.hmmm", "read r1\nsetn r2 60\ndiv r3 r2 r1\nwrite r3\nhalt"),
    ("one.uasm", "ADDI R1 ZERO 1\nWAKE 1\nDIE"),
];
const MOST_STEPS: u64 = 300;
const MOST_RUNS: u64 = 100;

/// [`Parts`]: an assignment, its tables, whose names end in `.txt`, and a student's files. Tells whether it was read.
pub fn assignments(data: &[u8]) -> bool {
    let parts = Parts::of(data);
    let mut read = |path: &str| match REFERENCES.iter().find(|(name, _)| *name == path) {
        Some((_, text)) => Ok((path.to_owned(), Vec::from(*text))),
        None if path.ends_with(".txt") => parts.read(path).map(|bytes| (path.to_owned(), bytes)),
        None => Err("there is no such file".into()),
    };
    let assignment = match Assignment::parse(MACHINES, ("a.toml", parts.first().1), Some(MOST_STEPS), &mut read) {
        Ok(assignment) => assignment,
        Err((source, mistake)) => {
            check_diagnostics(&(*mistake).into(), &source);
            return false;
        }
    };
    assert!(assignment.runs() > 0 && !assignment.rules().is_empty());
    if assignment.runs() <= MOST_RUNS {
        assignment.warnings(Audience::Teacher).iter().for_each(|warning| check_printable(warning));
        let upload = |(path, bytes): &(String, Vec<u8>)| Upload {
            path: format!("class/{path}"),
            name: path.rsplit('/').next().unwrap_or_default().into(),
            content: Ok(bytes.clone()),
        };
        let handin = |uploads| Handin { student: Student::default(), path: "class".into(), uploads };
        let handins = [handin(parts.0[1..].iter().map(upload).collect()), handin(Vec::new())];
        check_grades(&assignment.grader(&|_| {}).mends(false).students(handins));
    }
    true
}

fn check_grades(grades: &[Grade]) {
    let [student, absent] = grades else { panic!("two students have {} grades", grades.len()) };
    assert_eq!((absent.score(), absent.max_score()), (0.0, student.max_score()));
    for grade in grades {
        assert!((0.0..=grade.max_score()).contains(&grade.score()));
        assert!(grade.score() == grade.max_score() || !grade.reasons().is_empty(), "a lost point has a reason");
        let feedback = [Audience::Teacher, Audience::Student].map(|audience| grade.feedback(audience));
        feedback.concat().iter().filter(|line| !line.is_empty()).for_each(|line| check_printable(line));
        let results: Value = serde_json::from_str(&report::gradescope(grade)).unwrap();
        assert!((results["score"].as_f64().unwrap() - grade.score()).abs() < 1e-3);
    }
    serde_json::from_str::<Value>(&report::json(grades)).unwrap();
    let table = report::csv(grades);
    assert_eq!(csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).count(), grades.len());
    let junit = report::junit(grades);
    assert!(!junit.contains(|c: char| c < ' ' && !"\t\r\n".contains(c)), "XML cannot hold {junit:?}");
}
