//! Comparing and grading.

use crate::convert::{Json, exception, with_keywords};
use crate::patience::in_parallel;
use crate::program::Program;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;
use std::path::PathBuf;
use toyvm::embed::{self, Error, Grading};
use toyvm_lab::{Audience, Contender, Inputs, Ranges, plot, report};

/// The comparison as JSON, as text and as SVG. Without `ranges` and `listed`, the first program states the inputs.
#[pyfunction]
pub(crate) fn compare(
    py: Python,
    programs: Vec<PyRef<Program>>,
    ranges: Option<Vec<String>>,
    listed: Option<Vec<String>>,
    max_steps: Option<u64>,
) -> PyResult<(Json, String, String)> {
    let first = programs.first().ok_or_else(|| PyValueError::new_err("there is no program to compare"))?;
    let inputs = match (ranges, listed) {
        (Some(ranges), _) => Ranges::parse(ranges.iter().map(String::as_str)).map(Inputs::Every).map_err(Error::Usage),
        (_, Some(listed)) if listed.is_empty() => Err(Error::Usage("there is no input to compare them on".into())),
        (_, Some(listed)) => Ok(Inputs::Listed(listed)),
        _ => embed::stated_inputs(&first.assembly),
    };
    let contenders = programs.iter().map(|it| {
        Ok(Contender { program: it.program.clone(), max_steps: max_steps.map_or_else(|| it.stated_limit(), Ok)? })
    });
    let contenders: Vec<Contender> = contenders.collect::<Result<_, _>>().map_err(|error| exception(py, error))?;
    let inputs = inputs.map_err(|error| exception(py, error))?;
    in_parallel(py, move |progress| {
        let comparison = toyvm_lab::compare(&contenders, &inputs, progress);
        let text = embed::plain(&embed::comparison_text(&contenders, &comparison));
        (Json(embed::comparison_json(&contenders, &comparison)), text, plot(&contenders, &inputs, &comparison))
    })
}

/// The reports by the names of their formats, with each row's feedback and the warnings.
#[pyfunction]
pub(crate) fn grade(
    py: Python,
    assignment: PathBuf,
    paths: Vec<PathBuf>,
    students: bool,
    layout: Option<&str>,
    mends: bool,
    max_steps: Option<u64>,
) -> PyResult<Json> {
    let layout = layout.map(str::parse).transpose().map_err(PyValueError::new_err)?;
    let options = Grading { students, layout, mends, max_steps };
    let reports = in_parallel(py, move |progress| {
        let (grades, warnings) = embed::grade(&assignment, &paths, &options, progress)?;
        Ok(Json(json!({
            "json": report::json(&grades),
            "csv": report::csv(&grades),
            "junit": report::junit(&grades),
            "table": embed::plain(&embed::grade_table(&grades)),
            "feedback": grades.iter().map(|grade| grade.feedback(Audience::Student).join("\n")).collect::<Vec<_>>(),
            "reasons": grades.iter().map(|grade| grade.reasons()).collect::<Vec<_>>(),
            "warnings": warnings.iter().map(|warning| with_keywords(warning)).collect::<Vec<_>>(),
        })))
    });
    reports?.map_err(|error| exception(py, error))
}
