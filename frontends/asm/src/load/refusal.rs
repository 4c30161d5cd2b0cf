//! Why a file gives no program.

use crate::{Diagnostics, Source};
use std::sync::Arc;
use toyvm_isa::Isa;

/// Why a file gives no program to assemble.
#[derive(Debug)]
pub enum Refusal {
    /// The user has to say which machine or which program; this asks for it.
    Unclear(String),
    /// The file is no source and no sound image.
    Unusable {
        /// The machine's name, if that is known.
        isa: Option<&'static str>,
        /// The file's text, if it has any.
        source: Arc<Source>,
        /// What is wrong.
        diagnostics: Diagnostics,
    },
}

pub(super) fn unusable(isa: Option<&dyn Isa>, source: Source, diagnostics: Diagnostics) -> Refusal {
    Refusal::Unusable { isa: isa.map(|isa| isa.description().name), source: Arc::new(source), diagnostics }
}
