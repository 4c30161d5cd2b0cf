//! The module `toyvm._native`, which the Python package is built on.

mod official;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    official::add_to(module)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
