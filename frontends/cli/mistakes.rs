//! A file's mistakes as a value, to be shown or handed to Python.

use crate::failure::Failure;
use crate::terminal;
use serde_json::{Value, json};
use toyvm_asm::{Diagnostic, Diagnostics, Source};

/// Why there is no answer.
pub enum Error {
    /// The request is wrong, or a file cannot be read.
    Usage(String),
    /// A file has mistakes.
    Mistakes {
        /// As a person is shown them, in ANSI colours.
        message: String,
        /// As JSON lists them.
        diagnostics: Value,
    },
}

impl Error {
    /// The mistakes of a source.
    pub fn mistakes(diagnostics: &Diagnostics, source: &Source) -> Self {
        Error::Mistakes { message: diagnostics.render(source), diagnostics: diagnostics_json(diagnostics, source) }
    }

    /// One mistake.
    pub fn mistake(diagnostic: &Diagnostic, source: &Source) -> Self {
        Error::Mistakes { message: diagnostic.render(source), diagnostics: json!([diagnostic.report(source)]) }
    }

    pub(crate) fn shown(self) -> Failure {
        match self {
            Error::Usage(message) => Failure::Usage(message),
            Error::Mistakes { message, .. } => {
                terminal::note(&message);
                Failure::ErrorsShown
            }
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Error::Usage(if let Failure::Usage(message) = failure { message } else { "the work was cut short".into() })
    }
}

/// The field `diagnostics`.
pub fn diagnostics_json(diagnostics: &Diagnostics, source: &Source) -> Value {
    json!(diagnostics.list().iter().map(|diagnostic| diagnostic.report(source)).collect::<Vec<_>>())
}
