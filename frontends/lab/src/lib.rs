//! Testing, grading and comparing programs, on any machine and on every input. Nothing here touches a file; sweeps run
//! on rayon's threads, and their results do not depend on how many there are.
//!
//! ```
//! use toyvm_lab::{Contender, Inputs, Ranges, compare};
//!
//! let contender = |source| {
//!     let assembly = toyvm_asm::assemble(&toyvm_hmmm::Hmmm, "square.hmmm", source);
//!     Contender { program: assembly.program().unwrap().clone(), max_steps: 100 }
//! };
//! let programs = ["read r1\nmul r1 r1 r1\nwrite r1\nhalt", "read r1\nadd r1 r1 r1\nwrite r1\nhalt"].map(contender);
//!
//! let comparison = compare(&programs, &Inputs::Every(Ranges::parse(["2..9"]).unwrap()), &|_| {});
//! assert_eq!(comparison.mismatch.unwrap().input, "3");
//! ```

mod cases;
mod compare;
mod difference;
mod expectation;
mod grade;
mod inputs;
mod library;
mod output;
mod plot;
mod replay;
mod shell;
mod size;
mod trial;
mod turing;

pub use cases::{TestCase, TestRun, step_limit, test_cases};
pub use compare::{Comparison, Contender, Measures, Mismatch, Timed, compare, compare_cycles};
pub use expectation::Expectation;
pub use grade::{
    Assignment, Audience, CaseGrade, Grade, Grader, Handin, Miss, ProblemGrade, Student, Submission, Upload, report,
};
pub use inputs::{Inputs, Ranges};
pub use library::{Example, Lesson, Library};
pub use plot::plot;
pub use replay::Replay;
pub use size::instruction_count;
pub use trial::{DEFAULT_MAX_STEPS, Runner, Trial};
pub use turing::{Rule, StateTable, TableReader, input_for_table, state_name};
