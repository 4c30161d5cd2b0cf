//! What course platforms hand to a teacher, and what they take back.
//!
//! A [`Download`] sorts the files of a [`Store`] by student, a [`Sheet`] takes their scores, and an [`Autograder`]
//! grades on Gradescope. Nothing here touches the disk: the caller brings the bytes.

mod autograder;
mod download;
mod file_name;
mod sheet;

pub use autograder::{Autograder, Toyvm};
pub use download::{Archive, Download, Layout, Seekable, Store, Student, Upload};
pub use file_name::is_clutter;
pub use sheet::{Filled, Mark, Sheet};
