//! What can be wrong with a source, and how that is kept and shown.

pub(crate) mod diagnostic;
pub(crate) mod problem;
pub(crate) mod render;
pub(crate) mod suggest;
pub(crate) mod whereabouts;
