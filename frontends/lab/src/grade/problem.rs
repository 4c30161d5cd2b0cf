//! One problem of an assignment, and how programs do on it.

use super::Progress;
use super::case::{Case, Finding};
use super::entry::{Entry, Runnable};
use super::marks::{CaseGrade, ProblemGrade, sum};
use super::reason::explain;
use super::recursion::recurses;
use super::rules::{Breach, Rules};
use rayon::prelude::*;
use toyvm_asm::{Program, printable};
use toyvm_isa::Isa;

pub(super) struct Problem {
    /// `None` where the assignment is nothing but its cases.
    pub(super) name: Option<String>,
    pub(super) isa: &'static dyn Isa,
    /// A pattern for the names of its files.
    pub(super) file: Option<String>,
    /// The name of its string in Python files.
    pub(super) program: Option<String>,
    pub(super) max_steps: u64,
    pub(super) rules: Rules,
    pub(super) cases: Vec<Case>,
}

/// How a program did, before that is put into words.
pub(super) struct Judgement {
    pub(super) breaches: Vec<Breach>,
    /// One for each case.
    pub(super) findings: Vec<Option<Finding>>,
}

impl Problem {
    pub(super) fn runs(&self) -> u64 {
        self.cases.iter().map(Case::runs).fold(0, u64::saturating_add)
    }

    pub(super) fn judge(&self, runnables: &[&Runnable], progress: Progress) -> Vec<Judgement> {
        let start = |runnable: &&Runnable| Judgement {
            breaches: runnable.breaches.iter().cloned().chain(self.lack_of_recursion(&runnable.program)).collect(),
            findings: Vec::new(),
        };
        let mut judgements: Vec<Judgement> = runnables.par_iter().map(start).collect();
        let programs: Vec<&Program> = runnables.iter().map(|runnable| &runnable.program).collect();
        for case in &self.cases {
            for (judgement, finding) in judgements.iter_mut().zip(case.judge(&programs, self.max_steps, progress)) {
                judgement.findings.push(finding);
            }
        }
        judgements
    }

    pub(super) fn lack_of_recursion(&self, program: &Program) -> Option<Breach> {
        (self.rules.recursive && !recurses(program, &self.cases, self.max_steps)).then(|| Breach {
            key: "recursive",
            message: "it must be recursive, and in no run does a function call itself and come back".to_owned(),
        })
    }

    /// The points of the cases that a program gets through.
    pub(super) fn points_passed(&self, judgement: &Judgement) -> f64 {
        let cases = self.cases.iter().zip(&judgement.findings);
        sum(cases.filter(|(_, finding)| finding.is_none()).map(|(case, _)| case.points))
    }

    pub(super) fn score(&self, judgement: &Judgement) -> f64 {
        match self.rules.penalty {
            _ if judgement.breaches.is_empty() => self.points_passed(judgement),
            Some(penalty) => sum([self.points_passed(judgement), -penalty * judgement.breaches.len() as f64]),
            None => 0.0,
        }
    }

    /// Puts an entry's result into words. There is a judgement if it could be run.
    pub(super) fn word(&self, entry: &Entry, judgement: Option<&Judgement>) -> (ProblemGrade, Vec<CaseGrade>) {
        let breaches = judgement.map_or(&[][..], |judgement| &judgement.breaches);
        let broken_rules: Vec<String> = breaches.iter().map(|breach| breach.message.clone()).collect();
        let refusal = match &entry.runnable {
            Err(unfit) => Some(unfit.message.clone()),
            Ok(_) if breaches.is_empty() || self.rules.penalty.is_some() => None,
            Ok(_) => Some(format!("breaks the rules: {}", broken_rules.join("; "))),
        };
        let is_flawless = judgement.is_some_and(|it| it.breaches.is_empty() && it.findings.iter().all(Option::is_none));
        let standing = |case: &Case| {
            let (unit, runnable) = case.pace.leaderboard.zip(entry.runnable.as_ref().ok()).filter(|_| is_flawless)?;
            Some((unit.into(), case.measure_pace(&runnable.program, self.max_steps).ok()?))
        };
        let grade_case = |(number, case): (usize, &Case)| {
            let finding = judgement.and_then(|judgement| judgement.findings[number]);
            let miss = finding.zip(entry.runnable.as_ref().ok());
            let miss = miss.map(|(finding, runnable)| explain(case, finding, entry, &runnable.program, self.max_steps));
            CaseGrade {
                name: case.name.clone(),
                points: case.points,
                failure: refusal.clone().or_else(|| Some(miss.as_ref()?.message.clone())),
                problem: self.name.clone(),
                would_pass: judgement.is_some() && miss.is_none(),
                hint: case.hint.clone().filter(|_| miss.is_some()),
                is_hidden: case.is_hidden,
                standing: standing(case),
                miss,
            }
        };
        let cases = self.cases.iter().enumerate().map(grade_case).collect();
        let penalty = judgement.filter(|_| refusal.is_none()).map(|it| sum([self.points_passed(it), -self.score(it)]));
        let unfit = entry.runnable.as_ref().err().map(|unfit| unfit.kind.to_owned());
        let grade = ProblemGrade {
            name: self.name.clone(),
            file: entry.path.clone(),
            program: entry.string.as_deref().map(printable),
            kinds: breaches.iter().map(|breach| format!("breaks the rule `{}`", breach.key)).chain(unfit).collect(),
            penalty: penalty.unwrap_or(0.0),
            mend: None,
            refusal,
            broken_rules,
        };
        (grade, cases)
    }
}
