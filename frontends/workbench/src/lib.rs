//! The workbench's logic: requests in, views out, both as JSON. `toyvm serve` carries them over HTTP, and the static
//! page to a worker. Nothing here knows a particular machine, or has a clock, a thread or a file of its own.
//!
//! ```
//! use std::time::Duration;
//! use toyvm_isa::Isa;
//! use toyvm_workbench::Workbench;
//!
//! static MACHINES: &[&dyn Isa] = &[&toyvm_hmmm::Hmmm];
//! let workbench = Workbench::new(toyvm_lab::Library::new(MACHINES, Vec::new()), || Duration::ZERO, 1);
//! let analysis = workbench.answer("analyse", br#"{"isa": "hmmm", "text": "halt"}"#).unwrap();
//! assert!(analysis.contains(r#""canRun":true"#));
//! assert_eq!(workbench.answer("analyse", b"{}").unwrap_err().status, 422);
//! ```

mod allowance;
mod analysis;
mod catalog;
mod check;
mod course;
mod declared;
mod draft;
mod editing;
mod hardware;
mod hints;
mod input_field;
mod lack;
mod lesson;
mod live;
mod opening;
mod panels;
mod problem;
mod refusal;
mod routes;
mod runs;
mod sweep;
mod transcript;
#[cfg(feature = "typescript")]
mod typescript;
mod view;
mod viewer;
mod word;
mod workbench;

pub use refusal::Refusal;
#[cfg(feature = "typescript")]
pub use typescript::typescript;
pub use workbench::Workbench;
