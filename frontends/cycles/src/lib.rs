//! What a program would cost in hardware: a five-stage pipeline, a branch predictor and a data cache.
//!
//! These are models laid over the machines, whose authors define no timing. They only watch a run, and know a machine
//! only by its description and by what its steps report.
//!
//! ```
//! use toyvm_cycles::{Hardware, Timing};
//! use toyvm_isa::{Io, Limits, Run};
//!
//! let assembly = toyvm_asm::assemble(&toyvm_hmmm::Hmmm, "p.hmmm", "loadn r1 50\nwrite r1\nhalt");
//! let program = assembly.program().unwrap();
//! let mut run = Run::new(program.isa(), program.image(), Io::with_input(""), Limits::default());
//! let mut timing = Timing::new(program.description(), &Hardware::default());
//!
//! timing.finish(&mut run);
//! assert_eq!((timing.cycles().total, timing.cycles().data_stalls), (8, 1));
//! ```

mod cache;
mod chart;
mod drawing;
mod hardware;
mod lru;
mod model;
mod report;
mod sweep;
mod timing;

pub use cache::{CacheLine, Misses};
pub use chart::{Chart, ChartRow, Stage, parse_steps};
pub use hardware::{Geometry, Hardware, Pipeline, Predictor, parse_penalty, parse_slow};
pub use model::Cycles;
pub use report::{BranchRecord, Loss};
pub use sweep::{Sweep, Varied};
pub use timing::Timing;
