//! The options of `run`, `debug` and `cycles`. The comments here are the help texts.

use crate::counts::count;
use crate::escapes;
use crate::program::ProgramArgs;
use clap::Args;

#[derive(Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub(crate) source: ProgramArgs,
    /// The program's input, such as "200 7"; without this, standard input
    #[arg(long, short, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<std::ffi::OsString>,
    /// The same with escapes: \n, \r, \t, \\, and \x22 for any byte
    #[arg(long, value_name = "TEXT", value_parser = escapes::parse, allow_hyphen_values = true, conflicts_with = "input")]
    escaped_input: Option<escapes::Unescaped>,
    /// Put values into data memory before the run
    #[arg(long, value_name = "ADDR=V,V,...", allow_hyphen_values = true)]
    pub(crate) set: Vec<String>,
    /// Show data memory after the run, both ends included
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    pub(crate) dump: Vec<String>,
    /// Stop after this many steps
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    pub(crate) max_steps: Option<u64>,
    /// Do not look for endless loops
    #[arg(long)]
    pub(crate) no_loop_check: bool,
    /// Show every step on standard error
    #[arg(long)]
    pub(crate) trace: bool,
    /// Show on standard error what the run did, and how often each line ran
    #[arg(long)]
    pub(crate) stats: bool,
    /// Print one JSON object in place of the output
    #[arg(long)]
    pub(crate) json: bool,
}

impl RunArgs {
    pub(crate) fn input(&self) -> Option<&[u8]> {
        let plain = self.input.as_ref().map(|text| text.as_encoded_bytes());
        plain.or(self.escaped_input.as_ref().map(|bytes| bytes.0.as_slice()))
    }
}
