//! Finds the programs in a Python file, without running it.
//!
//! No parser from a crate is used: the files include Python 2 and homework with syntax errors, any depth of brackets
//! must be safe on a small stack, and the little that is needed here does not pay for a whole grammar's build time.

mod calls;
pub(super) mod coding;
mod expression;
mod literal;
mod operations;
mod reader;
mod survey;
mod syntax;
mod values;

use super::programs::{Findings, Verdict};
use super::search::Search;
use crate::{Source, Span};

/// The programs in parts of a source, which are read as one script.
pub(super) fn find(search: Search, source: &Source, parts: &[Span]) -> Findings {
    let Some(isa) = search.candidates().iter().copied().find(|isa| isa.description().in_python) else {
        return Findings::default();
    };
    let refuse = |limit: &str| Findings {
        verdict: Verdict::Doubt(format!("this Python {limit}")),
        is_asked_for: true,
        ..Findings::default()
    };
    let Some(module) = syntax::Module::read(source.text(), parts) else {
        return refuse("has more than the limit of 2,000,000 words and signs");
    };
    let reader = reader::Reader::read(&module);
    match reader.passed_limit {
        Some(limit) => refuse(limit),
        None => survey::Survey::new(isa, source, &reader).findings(search.program),
    }
}
