//! The options of `toyvm test`. The comments here are the help texts.

use crate::counts::StepLimitArgs;
use crate::opening::ChoiceArgs;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct TestArgs {
    /// Sources, or folders to search for them
    #[arg(required_unless_present = "example", value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// A built-in example, in place of files
    #[arg(long, value_name = "NAME", conflicts_with = "paths")]
    pub(super) example: Option<String>,
    #[command(flatten)]
    pub(super) choice: ChoiceArgs,
    #[command(flatten)]
    pub(super) limit: StepLimitArgs,
    /// Print one JSON object a line, for each case
    #[arg(long)]
    pub(super) json: bool,
    /// With --json: name the cases, and do not run them
    #[arg(long, requires = "json")]
    pub(super) list: bool,
}
