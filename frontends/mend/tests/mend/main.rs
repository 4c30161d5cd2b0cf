//! The search, with a judge that compares against a reference program.

mod hmmm;
mod limits;
mod other_machines;
mod planted;
mod teacher;
