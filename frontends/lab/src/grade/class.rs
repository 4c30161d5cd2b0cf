//! Grades many at once, so that they share the references' runs.

use super::Progress;
use super::assignment::Assignment;
use super::choice;
use super::entry::{Entry, Runnable, assemble_submission};
use super::handin::{Handin, Student, Submission};
use super::marks::{CaseGrade, Grade, ProblemGrade};
use super::mend::mend;
use super::problem::{Judgement, Problem};
use rayon::prelude::*;
use toyvm_asm::printable;

/// Submissions are graded together until they take about this many bytes.
const BATCH_BYTES: usize = 8 << 20;
/// So many are assembled at once, unless their files are large.
const ASSEMBLED_TOGETHER: usize = 8;

/// A row of the report, before it is graded.
struct Row {
    path: String,
    student: Option<Student>,
    unread: Vec<String>,
    /// For each problem, at least one.
    entries: Vec<Vec<Entry>>,
}

/// Grades by an assignment.
pub struct Grader<'a> {
    assignment: &'a Assignment,
    progress: Progress<'a>,
    seeks_mends: bool,
}

impl Assignment {
    /// A grader. `progress` is told each time more of the [`Assignment::runs`] of each submission are done.
    pub fn grader<'a>(&'a self, progress: &'a (dyn Fn(u64) + Sync)) -> Grader<'a> {
        Grader { assignment: self, progress, seeks_mends: false }
    }

    /// Grades submissions, in their order. `progress` is told each time more of the [`Assignment::runs`] of each are
    /// done.
    pub fn grade(
        &self,
        submissions: impl IntoIterator<Item = Submission>,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Vec<Grade> {
        self.grader(progress).files(submissions)
    }
}

impl Grader<'_> {
    /// Sets whether a program that loses points is searched for a small change that makes it right.
    pub fn mends(self, seeks_mends: bool) -> Self {
        Grader { seeks_mends, ..self }
    }

    /// Grades each file by itself, in their order.
    pub fn files(&self, submissions: impl IntoIterator<Item = Submission>) -> Vec<Grade> {
        let size = |submission: &Submission| submission.content.as_ref().map_or(0, Vec::len);
        self.in_batches(submissions, size, |submission| {
            let entry = |problem: &Problem| {
                let assembly = assemble_submission(&submission, problem.isa, problem.program.as_deref());
                vec![Entry::new(Some(submission.name.clone()), assembly, &problem.rules)]
            };
            let entries = self.assignment.problems.iter().map(entry).collect();
            Row { path: submission.name, student: None, unread: Vec::new(), entries }
        })
    }

    /// Grades each student by the best of their programs for each problem, in their order.
    pub fn students(&self, handins: impl IntoIterator<Item = Handin>) -> Vec<Grade> {
        const MOST_UNREAD: usize = 3;
        let size = |handin: &Handin| handin.uploads.iter().flat_map(|upload| &upload.content).map(Vec::len).sum();
        self.in_batches(handins, size, |Handin { student, path, uploads }| {
            let unread = uploads.iter().filter_map(|it| Some(format!("{} {}", it.name, it.content.as_ref().err()?)));
            let (entries, left_out) = choice::entries(&self.assignment.machines, &self.assignment.problems, &uploads);
            let unread = unread.take(MOST_UNREAD).chain(left_out).map(|reason| printable(&reason)).collect();
            Row { path, student: Some(student), unread, entries }
        })
    }

    fn in_batches<T: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        size: impl Fn(&T) -> usize,
        load: impl Fn(T) -> Row + Sync,
    ) -> Vec<Grade> {
        let load = |item| {
            let mut row = load(item);
            row.entries.iter_mut().flatten().for_each(|entry| _ = entry.assembly.take_if(|_| !self.seeks_mends));
            row
        };
        let (mut items, mut grades) = (items.into_iter().fuse(), Vec::new());
        let (mut batch, mut batch_bytes) = (Vec::new(), 0);
        loop {
            let (mut some, mut bytes) = (Vec::new(), 0);
            while some.len() < ASSEMBLED_TOGETHER
                && bytes < BATCH_BYTES
                && let Some(item) = items.next()
            {
                bytes += size(&item);
                some.push(item);
            }
            let rows: Vec<Row> = some.into_par_iter().map(load).collect();
            let is_last = rows.is_empty();
            batch_bytes += rows.iter().flat_map(|row| row.entries.iter().flatten()).map(Entry::weight).sum::<usize>();
            batch.extend(rows);
            if (is_last || batch_bytes >= BATCH_BYTES) && !batch.is_empty() {
                grades.extend(self.grade_batch(std::mem::take(&mut batch)));
                batch_bytes = 0;
            }
            if is_last {
                return grades;
            }
        }
    }

    fn grade_batch(&self, batch: Vec<Row>) -> Vec<Grade> {
        let mut results = vec![(Vec::new(), Vec::new()); batch.len()];
        for (number, problem) in self.assignment.problems.iter().enumerate() {
            let entries: Vec<&[Entry]> = batch.iter().map(|row| &row.entries[number][..]).collect();
            for ((problems, cases), (grade, more)) in results.iter_mut().zip(self.grade_problem(problem, &entries)) {
                problems.push(grade);
                cases.extend(more);
            }
        }
        let grade = |(row, (problems, cases)): (Row, (Vec<ProblemGrade>, Vec<CaseGrade>))| {
            let mut files: Vec<&str> = Vec::new();
            for file in problems.iter().filter_map(|problem| problem.file.as_deref()) {
                files.extend((!files.contains(&file)).then_some(file));
            }
            let is_for_all = |refusal: &String| problems.iter().all(|it| it.refusal.as_ref() == Some(refusal));
            Grade {
                file: if files.is_empty() { row.path } else { files.join(", ") },
                refusal: problems[0].refusal.clone().filter(is_for_all),
                student: row.student,
                unread: row.unread,
                has_sought_mends: self.seeks_mends,
                cases,
                problems,
            }
        };
        batch.into_iter().zip(results).map(grade).collect()
    }

    fn grade_problem(&self, problem: &Problem, rows: &[&[Entry]]) -> Vec<(ProblemGrade, Vec<CaseGrade>)> {
        let runnables: Vec<&Runnable> = rows.iter().copied().flatten().flat_map(|entry| &entry.runnable).collect();
        // Progress counts in rows, of which each may have any number of programs.
        let share = |runs: u64| (u128::from(runs) * rows.len() as u128 / runnables.len().max(1) as u128) as u64;
        let mut judgements = problem.judge(&runnables, &|runs| (self.progress)(share(runs))).into_iter();
        if runnables.is_empty() {
            (self.progress)(problem.runs().saturating_mul(rows.len() as u64));
        }
        // Where no program earns more than another, the reasons should be about the one that was meant.
        let rank = |(entry, judgement): &(&Entry, Option<Judgement>)| {
            let points = judgement.as_ref().map_or((0.0, 0.0), |it| (problem.score(it), problem.points_passed(it)));
            let findings = judgement.as_ref().map(|it| it.findings.iter().flatten().map(|it| it.index).sum::<u64>());
            (points, !entry.is_included, entry.is_named_for_problem, findings)
        };
        let best = rows.iter().filter_map(|entries| {
            let judged =
                entries.iter().map(|entry| (entry, entry.runnable.as_ref().ok().and_then(|_| judgements.next())));
            judged.reduce(|best, next| if rank(&next) > rank(&best) { next } else { best })
        });
        let word = |(entry, judgement): (&Entry, Option<Judgement>)| {
            let (mut grade, cases) = problem.word(entry, judgement.as_ref());
            if grade.penalty > 0.0 || cases.iter().any(|case| case.score() < case.points) {
                grade.mend = entry.assembly.as_ref().and_then(|assembly| mend(problem, assembly, judgement.as_ref()));
            }
            (grade, cases)
        };
        best.collect::<Vec<_>>().into_par_iter().map(word).collect()
    }
}
