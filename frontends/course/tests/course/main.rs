//! The crate through its public interface. All names and numbers of students are placeholders.

mod layouts;
mod sheets;
mod support;
mod uploads;
