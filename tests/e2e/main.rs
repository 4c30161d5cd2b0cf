//! End-to-end tests. They are one binary, because each further one would be linked anew.

#[cfg(unix)]
mod bundle;
mod causes;
mod check;
mod cycles;
#[cfg(feature = "dap")]
mod dap;
mod debugger;
mod exactness;
mod examples;
mod format;
mod grading;
mod hints;
mod hostile;
mod images;
mod kinds_of_file;
mod lab;
mod lessons;
mod limits;
mod lints;
#[cfg(feature = "lsp")]
mod lsp;
mod macros;
mod notation;
mod notebooks;
mod official;
mod origins;
mod platforms;
mod programs;
mod properties;
mod python;
mod random_programs;
mod reference;
mod released;
mod restarting;
mod run;
mod saved_forms;
#[cfg(feature = "workbench")]
mod serve;
mod students;
mod support;
mod vscode;
mod watchers;
mod watching;
