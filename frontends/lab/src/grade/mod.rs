//! Grading a class: read the assignment, choose each student's programs, judge them, and word the results.

mod assignment;
mod case;
mod choice;
mod class;
mod entry;
mod feedback;
mod handin;
mod includes;
mod marks;
mod mend;
mod pace;
mod problem;
mod reason;
mod recursion;
pub mod report;
mod rules;
mod sample;
mod state;
mod sweep;

pub use assignment::Assignment;
pub use class::Grader;
pub use feedback::Audience;
pub use handin::{Handin, Student, Submission, Upload};
pub use marks::{CaseGrade, Grade, Miss, ProblemGrade};

/// Is told each time more runs are done.
type Progress<'a> = &'a (dyn Fn(u64) + Sync);
