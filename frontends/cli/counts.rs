//! Counts on the command line. The comment on the option is its help text.

use clap::Args;
use toyvm_isa::parse_count;

pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    parse_count(text).ok_or("give a whole number that is not negative, such as 1000000")
}

#[derive(Args)]
pub(crate) struct StepLimitArgs {
    /// The most steps for each run; without this, what the files say, or 10,000,000
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    pub(crate) max_steps: Option<u64>,
}
