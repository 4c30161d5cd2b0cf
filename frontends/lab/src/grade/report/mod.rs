//! Grades in the formats that other programs read, and what a class has in common.

mod csv;
mod json;
mod junit;
mod summary;

pub use self::csv::csv;
pub use json::{gradescope, json};
pub use junit::junit;
pub use summary::{Summary, summary};
