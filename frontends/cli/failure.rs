//! How a command ends.

use crate::terminal;
use std::io;
use std::process::ExitCode;
use toyvm_asm::did_you_mean;

pub(crate) use toyvm_debug::exit_code as code_of;

pub(crate) const ERRORS_FOUND: u8 = 1;
pub(crate) const USAGE: u8 = 2;

/// A command's exit code, or why it could not do its work.
pub(crate) type Finish = Result<u8, Failure>;

pub(crate) enum Failure {
    /// Wrong usage, or a file that cannot be read or written.
    Usage(String),
    /// The errors have been shown.
    ErrorsShown,
    /// Nobody reads the output any more.
    ClosedPipe,
}

/// An error in writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Usage(format!("cannot write the output: {}", cause(&error))),
        }
    }
}

impl Failure {
    /// A name that is not among the `known` ones, which `command` lists.
    pub(crate) fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>, command: &str) -> Self {
        let hint = did_you_mean(name, known, format!("`toyvm {command}` lists them"));
        Failure::Usage(format!("there is no {what} `{name}`; {hint}"))
    }

    /// An error of the streams that lead to an editor.
    #[cfg(any(feature = "dap", feature = "lsp"))]
    pub(crate) fn of_editor(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Usage(format!("cannot talk to the editor: {}", cause(&error))),
        }
    }

    /// Shows the failure if that is still to do, and gives its exit code.
    pub(crate) fn report(self) -> u8 {
        match self {
            Failure::Usage(message) => {
                terminal::error(&message);
                USAGE
            }
            Failure::ErrorsShown => ERRORS_FOUND,
            Failure::ClosedPipe => 0,
        }
    }
}

/// The system's words for an error, without its number.
pub(crate) fn cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound {
        return "no such file or directory".to_owned();
    }
    let text = error.to_string().to_lowercase();
    let words = text.split(" (os error").next().and_then(|text| text.split(" at path ").next());
    // Windows ends its words with a full stop, and ours go on after them.
    words.unwrap_or_default().trim_end_matches('.').to_owned()
}

pub(crate) fn exit_code(finish: Finish) -> ExitCode {
    terminal::finish();
    ExitCode::from(finish.unwrap_or_else(Failure::report))
}
