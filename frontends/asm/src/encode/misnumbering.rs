//! Finds the runs of lines that are all misnumbered by the same amount, which a person is shown as one error.

use crate::Diagnostics;
use crate::parse::syntax::Line;
use crate::report::diagnostic::{Detail, Run};

/// The run that the lines so far end in.
#[derive(Default)]
pub(crate) struct Runs(Option<Run>);

impl Runs {
    pub(crate) fn add(&mut self, code: &str, line: &Line, address: u32, diagnostics: &mut Diagnostics) {
        let Some(number) = line.number() else { return };
        let excess = number.of(code).parse::<i64>().ok().map(|written| written - i64::from(address));
        match &mut self.0 {
            Some(run) if Some(run.excess) == excess => (run.last, run.lines) = (number, run.lines + 1),
            _ => {
                self.end(diagnostics);
                self.0 = excess.map(|excess| Run { first: number, last: number, lines: 1, excess });
            }
        }
    }

    /// Notes the run on the error of its first line.
    pub(crate) fn end(&mut self, diagnostics: &mut Diagnostics) {
        if let Some(run) = self.0.take().filter(|run| run.lines > 1)
            && let Some(first) = diagnostics.at(run.first)
        {
            first.detail = Some(Box::new(Detail::Run(run)));
        }
    }
}
