//! The search for one small change that makes a program right, on any machine.

mod judge;

pub use judge::{Acceptance, Judge, Probe, Verdict};
