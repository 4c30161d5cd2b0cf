//! A grade's reasons, as lines for people.

use super::marks::{CaseGrade, Grade, ProblemGrade};
use toyvm_asm::printable;

/// Who reads a grade's reasons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audience {
    /// Sees everything.
    Teacher,
    /// Sees of a hidden case only its hint, and of a mend only its line.
    Student,
}

impl CaseGrade {
    /// What went wrong in its run, then the likely cause and the hint.
    pub(super) fn findings(&self, audience: Audience) -> Vec<String> {
        let miss = self.miss.iter().filter(|_| !self.is_hidden || audience == Audience::Teacher);
        let told = miss
            .flat_map(|miss| [Some(miss.message.clone()), miss.cause.as_ref().map(|it| format!("likely cause: {it}"))]);
        let hint = self
            .hint
            .as_ref()
            .map(|hint| format!("hint: {}", hint.trim().lines().map(printable).collect::<Vec<_>>().join(" ")));
        told.flatten().chain(hint).collect()
    }

    pub(super) fn replay(&self, audience: Audience) -> Option<String> {
        let miss = self.miss.as_ref().filter(|_| !self.is_hidden || audience == Audience::Teacher)?;
        Some(format!("replay: {}", miss.replay.as_ref()?))
    }

    /// All that a teacher is told about it, in one line.
    pub(super) fn message(&self) -> String {
        let findings = self.findings(Audience::Teacher).join("; ");
        match (&self.failure, &self.miss) {
            (Some(failure), Some(miss)) if *failure != miss.message => format!("{failure}; besides, {findings}"),
            (Some(failure), None) => failure.clone(),
            _ => findings,
        }
    }
}

impl ProblemGrade {
    fn titled(&self, text: &str) -> String {
        self.name.as_ref().map_or_else(|| text.to_owned(), |name| format!("{}: {text}", printable(name)))
    }

    /// The file and the string that were graded.
    pub fn graded(&self) -> Option<String> {
        let file = printable(self.file.as_ref()?);
        Some(self.program.as_ref().map_or_else(|| file.clone(), |program| format!("{file} ({program})")))
    }

    /// Why it was not run, or the rules that it breaks and what they cost.
    pub(super) fn objection(&self) -> Option<String> {
        let rules = self.broken_rules.join("; ");
        let cost = match self.penalty {
            0.0 => String::new(),
            1.0 => ", which costs 1 point".to_owned(),
            points => format!(", which costs {points} points"),
        };
        self.refusal.clone().or_else(|| (!rules.is_empty()).then(|| format!("breaks the rules{cost}: {rules}")))
    }

    pub(super) fn near_miss(&self, audience: Audience) -> Option<String> {
        let mend = self.mend.as_ref()?;
        Some(self.titled(&match audience {
            Audience::Teacher => format!("near miss at line {}: {}", mend.line, printable(&mend.text)),
            Audience::Student => format!("near miss: one small change at line {} makes everything pass", mend.line),
        }))
    }
}

impl Grade {
    /// Why points were lost, a line for each reason.
    pub fn reasons(&self) -> Vec<String> {
        let mut reasons: Vec<String> = Vec::new();
        for line in self.lines(Audience::Teacher, false) {
            match reasons.last_mut().zip(line.strip_prefix(DETAIL)) {
                Some((reason, detail)) => *reason += &format!("; {detail}"),
                None => reasons.push(line),
            }
        }
        reasons
    }

    /// Why points were lost and what to do. The likely cause, the hint and the command that replays a problem's first
    /// failure stand indented below their reason.
    pub fn feedback(&self, audience: Audience) -> Vec<String> {
        self.lines(audience, true)
    }

    fn lines(&self, audience: Audience, with_replay: bool) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let is_one_refusal = self.refusal.is_some() && self.problems.iter().all(|problem| problem.file.is_none());
        lines.extend(self.refusal.clone().filter(|_| is_one_refusal));
        for problem in self.problems.iter().filter(|_| !is_one_refusal) {
            lines.extend(problem.objection().map(|objection| problem.titled(&objection)));
            if problem.refusal.is_some() && self.cases_of(problem).all(|case| case.would_pass) {
                lines.push(format!("{DETAIL}apart from that, it passes every case"));
            }
            let (mut told, mut owes_replay) = (Vec::new(), with_replay);
            for case in self.cases_of(problem).filter(|case| case.miss.is_some()) {
                let mut findings = case.findings(audience).into_iter();
                let is_secret = case.is_hidden && audience == Audience::Student;
                let headline = if is_secret { None } else { findings.next() };
                let title = printable(case.title().trim_start());
                lines.push(format!("{title}: {}", headline.as_deref().unwrap_or("not passed")));
                let replay = case.replay(audience).filter(|_| std::mem::take(&mut owes_replay));
                for detail in findings.chain(replay) {
                    lines.extend((!told.contains(&detail)).then(|| format!("{DETAIL}{detail}")));
                    told.push(detail);
                }
            }
            lines.extend(problem.near_miss(audience));
        }
        lines.extend(self.unread_that_matter());
        lines
    }

    /// A file that could not be read may be why points were lost, unless a reason already names it.
    pub(super) fn unread_that_matter(&self) -> impl Iterator<Item = String> {
        let is_told = |unread: &str| {
            let mut refusals = self.problems.iter().flat_map(|problem| &problem.refusal);
            refusals.any(|refusal| refusal.ends_with(unread))
        };
        let has_lost = self.score() < self.max_score();
        self.unread.iter().filter(move |unread| has_lost && !is_told(unread)).cloned()
    }
}

/// What the lines below a reason begin with.
const DETAIL: &str = "  ";
