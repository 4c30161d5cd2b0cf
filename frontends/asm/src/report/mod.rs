//! What can be wrong with a source, and how that is kept and shown.

pub(crate) mod diagnostic;
mod excerpt;
mod inserted;
pub(crate) mod problem;
mod render;
pub(crate) mod suggest;
pub(crate) mod whereabouts;
