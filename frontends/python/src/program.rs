//! Assembled programs, and the quick way to call one.

use crate::convert::{Json, exception, words};
use pyo3::prelude::*;
use std::io::Write;
use std::sync::{Arc, Mutex};
use toyvm::MACHINES;
use toyvm::embed::{self, Error};
use toyvm_asm::{Assembly, clipped};
use toyvm_lab::{Runner, step_limit};

/// A call of at most so many steps is over too soon to be worth leaving the interpreter for.
const QUICK_STEPS: u64 = 1 << 15;

#[pyclass(frozen, module = "toyvm._native")]
pub(crate) struct Program {
    pub(crate) assembly: Arc<Assembly>,
    pub(crate) program: toyvm_asm::Program,
    /// A machine that is booted once, and a buffer for its input.
    quick: Mutex<Option<(Runner, Vec<u8>)>>,
}

impl Program {
    pub(crate) fn stated_limit(&self) -> Result<u64, Error> {
        step_limit(&self.assembly).map_err(|mistake| Error::mistake(&mistake, self.assembly.source()))
    }
}

#[pymethods]
impl Program {
    #[new]
    fn new(py: Python, name: String, content: &[u8], isa: Option<&str>, program: Option<String>) -> PyResult<Self> {
        let made = py.detach(|| {
            let assembly = embed::assemble(name, content.to_vec(), isa.map(embed::machine).transpose()?, program)?;
            let program = assembly.program().cloned();
            let program = program.ok_or_else(|| Error::mistakes(assembly.diagnostics(), assembly.source()))?;
            Ok(Program { assembly: Arc::new(assembly), program, quick: Mutex::new(None) })
        });
        made.map_err(|error| exception(py, error))
    }

    fn isa(&self) -> &str {
        self.program.description().name
    }

    fn source(&self) -> &str {
        self.assembly.text()
    }

    fn memory_cells(&self) -> u32 {
        self.program.description().memory_cells
    }

    fn step_limit(&self, py: Python) -> PyResult<u64> {
        self.stated_limit().map_err(|error| exception(py, error))
    }

    /// The warnings and lints, as JSON and as text.
    fn diagnostics(&self, py: Python) -> (Json, String) {
        let (diagnostics, source) = (py.detach(|| self.assembly.check(false)), self.assembly.source());
        (Json(embed::diagnostics_json(&diagnostics, source)), embed::plain(&diagnostics.render(source)))
    }

    fn listing(&self) -> String {
        toyvm_asm::listing(&self.program)
    }

    /// The address, the first words of code, the line's number and its text, for each line that fills the image.
    fn rows(&self) -> Vec<(u32, String, usize, String)> {
        const MOST_WORDS: usize = 8;
        const LONGEST_LINE: usize = 200;
        let (description, source) = (self.program.description(), self.program.source());
        let word = |address| match (self.program.word_at(address)?, description.word_bytes) {
            (word, bytes @ ..=2) => Some(format!("{word:0digits$b}", digits = bytes * 8)),
            (word, bytes) => Some(format!("{word:0digits$x}", digits = bytes * 2)),
        };
        let row = |item: &toyvm_asm::Item| {
            let addresses = (item.address..item.address + item.length).step_by(description.stride() as usize);
            let mut code: Vec<String> = addresses.clone().take(MOST_WORDS).filter_map(word).collect();
            code.extend((addresses.len() > MOST_WORDS).then(|| "...".to_owned()));
            let line = source.line_of(item.span.start());
            (item.address, code.join("\n"), line, clipped(source.slice(source.line(line)), LONGEST_LINE))
        };
        self.program.items().iter().map(row).collect()
    }

    /// What a short run writes, if it ends normally and writes only numbers. Any other run needs a session.
    fn quick_call(&self, input: &Bound<pyo3::types::PyTuple>, max_steps: Option<u64>) -> Option<Vec<i64>> {
        // Waiting here, attached to the interpreter, could keep the thread that has the machine from finishing.
        let mut quick = self.quick.try_lock().ok()?;
        let (runner, text) = quick.get_or_insert_with(|| (Runner::new(&self.program, QUICK_STEPS), Vec::new()));
        text.clear();
        for number in input {
            writeln!(text, "{}", number.extract::<i64>().ok()?).ok()?;
        }
        let is_good = runner.run(text) && max_steps.is_none_or(|most| runner.steps() < most);
        is_good.then(|| words(runner.output()).collect())?
    }
}

#[pyfunction]
pub(crate) fn example(py: Python, name: &str, isa: Option<&str>) -> PyResult<(String, Vec<u8>)> {
    let isa = isa.map(embed::machine).transpose();
    isa.and_then(|isa| embed::example(name, isa)).map_err(|error| exception(py, error))
}

#[pyfunction]
pub(crate) fn examples() -> Vec<(String, &'static str)> {
    embed::examples()
}

#[pyfunction]
pub(crate) fn machines() -> Vec<&'static str> {
    MACHINES.iter().map(|isa| isa.description().name).collect()
}
