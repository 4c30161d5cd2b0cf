//! From the libraries' values and errors to Python's.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::Value;
use toyvm::embed::{self, Error};
use toyvm_isa::parse_number;

/// Becomes what `json.loads` would make of it.
pub(crate) struct Json(pub(crate) Value);

impl<'py> IntoPyObject<'py> for Json {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.0 {
            Value::Null => py.None().into_bound_py_any(py),
            Value::Bool(value) => value.into_bound_py_any(py),
            Value::Number(number) => match number.as_i128() {
                Some(whole) => whole.into_bound_py_any(py),
                None => number.as_f64().into_bound_py_any(py),
            },
            Value::String(text) => text.into_bound_py_any(py),
            Value::Array(values) => values.into_iter().map(Json).collect::<Vec<_>>().into_bound_py_any(py),
            Value::Object(fields) => {
                let dict = PyDict::new(py);
                fields.into_iter().try_for_each(|(name, value)| dict.set_item(name, Json(value)))?;
                Ok(dict.into_any())
            }
        }
    }
}

pub(crate) fn exception(py: Python, error: Error) -> PyErr {
    match error {
        Error::Usage(message) => PyValueError::new_err(with_keywords(&toyvm_asm::printable(&message))),
        Error::Mistakes { message, diagnostics } => {
            let arguments = (embed::plain(&message).trim_end().to_owned(), Json(diagnostics));
            let made = py.import("toyvm._errors").and_then(|errors| errors.call_method1("AssemblyError", arguments));
            made.map_or_else(|error| error, PyErr::from_value)
        }
    }
}

/// Respells the options that a hint names as keyword arguments.
pub(crate) fn with_keywords(hint: &str) -> String {
    const SPELLINGS: [(&str, &str); 9] = [
        ("--input \"200 7\", or --range 0..255", "inputs=[[200, 7]], or a range(256)"),
        ("`toyvm examples`", "toyvm.examples()"),
        ("`--layout loose`", "layout=\"loose\""),
        ("with --max-steps", "with max_steps="),
        ("add --students", "add students=True"),
        (" --isa ", " isa="),
        (" --isa", " isa="),
        (" --program ", " program="),
        (" --program", " program="),
    ];
    SPELLINGS.iter().fold(hint.to_owned(), |hint, (option, keyword)| hint.replace(option, keyword))
}

/// Each word of an output, as a number if it is one.
pub(crate) fn words(output: &[u8]) -> impl Iterator<Item = Option<i64>> {
    output.split(|byte| byte.is_ascii_whitespace() || *byte == b',').filter(|word| !word.is_empty()).map(parse_number)
}

/// The numbers in an output, and whether it holds nothing else.
#[pyfunction]
pub(crate) fn numbers(output: &[u8]) -> (Vec<i64>, bool) {
    (words(output).flatten().collect(), words(output).all(|word| word.is_some()))
}

#[pyfunction]
pub(crate) fn printable(text: &str) -> String {
    text.lines().map(toyvm_asm::printable).collect::<Vec<_>>().join("\n")
}
