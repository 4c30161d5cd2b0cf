//! `toyvm cycles`.

pub(crate) mod args;
pub(crate) mod json;
pub(crate) mod text;

use crate::failure::Failure;
use crate::run::args::RunArgs;
use crate::{saving, terminal};
use args::{HardwareArgs, one_of};
use clap::Args;
use serde_json::Value;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use toyvm_asm::Program;
use toyvm_cycles::{Sweep, Timing, Varied};

const FIRST_STEPS: RangeInclusive<u64> = 1..=20;

#[derive(Args)]
pub(crate) struct CyclesArgs {
    #[command(flatten)]
    pub(crate) run: RunArgs,
    #[command(flatten)]
    hardware: HardwareArgs,
    /// Show the miss rates of caches that differ from --cache in their size, ways or line
    #[arg(long, value_name = "WHAT", value_parser = one_of::<Varied>(), ignore_case = true)]
    sweep: Option<Varied>,
    /// Also write the diagram as a picture; with --sweep, the miss rates
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl CyclesArgs {
    fn charted(&self) -> RangeInclusive<u64> {
        self.hardware.diagram.clone().unwrap_or(FIRST_STEPS)
    }

    /// A timing for a run that has not taken a step.
    pub(crate) fn timing(&self, program: &Program) -> Result<Timing, Failure> {
        let hardware = self.hardware.hardware(&[program.description()])?;
        let mut timing = Timing::new(program.description(), &hardware);
        timing.remember(self.charted());
        if let Some(varied) = self.sweep {
            timing.set_sweep(Sweep::new(program.description(), hardware.cache, varied));
        }
        Ok(timing)
    }

    /// Adds to `run`'s object.
    pub(crate) fn add_json(&self, program: &Program, timing: &Timing, report: &mut Value) {
        report["cycles"] = json::details(program, timing);
        if let Some(steps) = self.hardware.diagram.clone() {
            report["diagram"] = json::chart(&timing.chart(program, steps));
        }
        if let Some(sweep) = timing.sweep() {
            report["sweep"] = json::sweep(sweep);
        }
    }

    /// What follows the program's own output.
    pub(crate) fn text(&self, program: &Program, timing: &Timing) -> String {
        let chart = self.hardware.diagram.clone().map(|steps| text::chart(program, timing, steps));
        let report = timing.sweep().map_or_else(|| text::report(program, timing), text::sweep);
        format!("{report}{}", chart.unwrap_or_default())
    }

    pub(crate) fn write_picture(&self, program: &Program, timing: &Timing) -> Result<(), Failure> {
        let Some(path) = &self.svg else { return Ok(()) };
        let chart = timing.chart(program, self.charted());
        let picture = match timing.sweep() {
            Some(sweep) => sweep.svg(program.source().name()),
            None if chart.rows.is_empty() => {
                terminal::warning(&format!("--svg: {}", text::nothing_to_chart(timing)));
                return Ok(());
            }
            None => chart.svg(),
        };
        saving::write_derived(path, picture.as_bytes(), self.run.source.path())
    }
}
