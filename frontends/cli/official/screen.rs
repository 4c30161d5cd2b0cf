//! What the official tool prints to and asks from, as Python's `print` and `input` use them.

use crate::input::{Portion, Reader};
use crate::{interrupt, terminal};
use std::io::{self, IsTerminal, Write};

/// The streams of the `hmmm` executable, or those of a Python program that imports the tool.
pub trait Streams: Write {
    /// The next line with its end, which is empty at the end of input, or `None` after Ctrl-C.
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>>;

    /// Says something that the official tool does not, apart from the output.
    fn remark(&mut self, is_error: bool, message: &str);

    /// Whether Ctrl-C was pressed. This is asked now and then during a run.
    fn is_interrupted(&mut self) -> bool;

    /// Whether control characters in the output would steer a terminal.
    fn is_terminal(&self) -> bool;
}

pub(super) struct Screen<'a>(pub(super) &'a mut dyn Streams);

/// Why no line was typed.
pub(super) enum NoLine {
    Ended,
    Interrupted,
}

impl Screen<'_> {
    pub(super) fn print(&mut self, line: impl std::fmt::Display) -> io::Result<()> {
        writeln!(self.0, "{line}")
    }

    pub(super) fn ask(&mut self, prompt: &str) -> io::Result<Result<String, NoLine>> {
        self.0.write_all(prompt.as_bytes())?;
        Ok(match self.0.read_line()? {
            None => Err(NoLine::Interrupted),
            Some(line) if line.is_empty() => Err(NoLine::Ended),
            Some(line) => Ok(String::from_utf8_lossy(&line)
                .trim_start_matches('\u{feff}')
                .trim_end_matches(['\r', '\n'])
                .to_owned()),
        })
    }
}

/// The process's own.
pub(super) struct Standard {
    output: io::BufWriter<io::Stdout>,
    reader: Reader,
}

impl Standard {
    pub(super) fn new() -> Self {
        Standard { output: io::BufWriter::new(io::stdout()), reader: Reader::default() }
    }
}

impl Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Streams for Standard {
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        self.flush()?;
        Ok(self.reader.next(Portion::Line))
    }

    fn remark(&mut self, is_error: bool, message: &str) {
        if is_error { terminal::error(message) } else { terminal::warning(message) }
    }

    fn is_interrupted(&mut self) -> bool {
        interrupt::is_pressed()
    }

    fn is_terminal(&self) -> bool {
        io::stdout().is_terminal()
    }
}
