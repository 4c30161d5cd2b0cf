//! The official Hmmm tool's behaviour on Python's own streams, for the modules that homework files import.

use pyo3::exceptions::{PyEOFError, PyKeyboardInterrupt};
use pyo3::prelude::*;
use std::io::{self, Write};
use toyvm::official::{self, Streams};
use toyvm_asm::printable;

/// `sys.stdout` and `input` are looked up at each use, since IDLE, notebooks and tests replace them.
#[derive(Default)]
struct PythonStreams {
    unwritten: Vec<u8>,
    is_interrupted: bool,
    /// What a signal's handler raised, unless that was Ctrl-C.
    raised: Option<PyErr>,
}

impl PythonStreams {
    /// Ctrl-C can surface in any call of Python. It ends the run as it does in the official tool, and raises nothing.
    fn call<T>(&mut self, work: impl FnOnce(Python) -> PyResult<T>) -> io::Result<Option<T>> {
        Python::attach(|python| match work(python) {
            Err(error) if error.is_instance_of::<PyKeyboardInterrupt>(python) => {
                self.is_interrupted = true;
                Ok(None)
            }
            result => Ok(Some(result?)),
        })
    }

    fn print(&mut self, stream: &str, text: &str) -> io::Result<()> {
        let print = |python: Python| {
            let stream = python.import("sys")?.getattr(stream)?;
            // A program that runs without a console has no streams.
            if !stream.is_none() {
                stream.call_method1("write", (text,))?;
                stream.call_method0("flush")?;
            }
            Ok(())
        };
        self.call(print).map(drop)
    }
}

impl Write for PythonStreams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The debugger shows every step of a long run without flushing.
        if self.unwritten.len() > 1 << 16 && self.unwritten.ends_with(b"\n") {
            self.flush()?;
        }
        self.unwritten.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.unwritten) {
            bytes if bytes.is_empty() => Ok(()),
            bytes => self.print("stdout", &String::from_utf8_lossy(&bytes)),
        }
    }
}

impl Streams for PythonStreams {
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        // A notebook shows the prompt beside its input box only if `input` is given it.
        let line_start = self.unwritten.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let prompt = String::from_utf8_lossy(&self.unwritten.split_off(line_start)).into_owned();
        self.flush()?;
        self.call(|python| match python.import("builtins")?.call_method1("input", (prompt,)) {
            Err(error) if error.is_instance_of::<PyEOFError>(python) => Ok(Vec::new()),
            line => Ok(format!("{}\n", line?.str()?.to_string_lossy()).into_bytes()),
        })
    }

    fn remark(&mut self, is_error: bool, message: &str) {
        // If this cannot be shown, there is nowhere left to say so.
        _ = self.print("stderr", &format!("{}: {}\n", if is_error { "error" } else { "warning" }, printable(message)));
    }

    fn is_interrupted(&mut self) -> bool {
        if let Err(error) = self.call(|python| python.check_signals()) {
            self.raised = Some(error.into());
        }
        self.is_interrupted || self.raised.is_some()
    }

    fn is_terminal(&self) -> bool {
        Python::attach(|python| python.import("sys")?.getattr("stdout")?.call_method0("isatty")?.is_truthy())
            .unwrap_or(false)
    }
}

fn with_streams<T: Send>(python: Python, work: impl FnOnce(&mut PythonStreams) -> io::Result<T> + Send) -> PyResult<T> {
    python.detach(|| {
        let mut streams = PythonStreams::default();
        let result = work(&mut streams)?;
        streams.raised.take().map_or(Ok(()), Err)?;
        streams.flush()?;
        Ok(result)
    })
}

/// Lists a program, and gives its image unless it is refused.
#[pyfunction]
fn assemble_officially(python: Python, text: &str) -> PyResult<Option<Vec<u8>>> {
    let program = with_streams(python, |streams| official::assemble(text, streams))?;
    Ok(program.map(|program| program.description().image_format.write(program.image())))
}

/// Lists a source or reads an image, and runs it.
#[pyfunction]
fn run_officially(python: Python, text: &str, debug: bool) -> PyResult<()> {
    with_streams(python, |streams| match official::assemble(text, streams)? {
        Some(program) => official::simulate(&program, debug, streams).map(drop),
        None => Ok(()),
    })
}

pub(crate) fn add_to(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(assemble_officially, module)?)?;
    module.add_function(wrap_pyfunction!(run_officially, module)?)
}
