//! The module `toyvm._native`, which the Python package is built on. `package/toyvm/_native.pyi` states its types.

mod convert;
mod lab;
mod official;
mod patience;
mod program;
mod session;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<PyModule>) -> PyResult<()> {
    official::add_to(module)?;
    module.add_class::<program::Program>()?;
    module.add_class::<session::Session>()?;
    module.add_function(wrap_pyfunction!(program::example, module)?)?;
    module.add_function(wrap_pyfunction!(program::examples, module)?)?;
    module.add_function(wrap_pyfunction!(program::machines, module)?)?;
    module.add_function(wrap_pyfunction!(convert::numbers, module)?)?;
    module.add_function(wrap_pyfunction!(convert::printable, module)?)?;
    module.add_function(wrap_pyfunction!(lab::compare, module)?)?;
    module.add_function(wrap_pyfunction!(lab::grade, module)?)?;
    module.add("MAX_FILE_BYTES", toyvm_asm::MAX_FILE_BYTES)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
