//! The classic chart: the stage of each step in each cycle.

use crate::model::Remembered;
use crate::report::{line_name, reasons};
use crate::{Pipeline, Timing};
use std::ops::RangeInclusive;
use toyvm_asm::Program;
use toyvm_debug::{grouped, statement_at};
use toyvm_isa::parse_count;

/// The most steps of a chart that can still be read.
const MOST_CHARTED: u64 = 100;
/// Of a longer time in which the whole pipeline stands still, only the ends are shown.
const LONGEST_HOLD: u64 = 4;

/// Reads the steps to chart, as `A..B`.
pub fn parse_steps(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last) = parse_count(first.trim()).zip(parse_count(last.trim())).ok_or("write the steps as in 1..20")?;
    match last.checked_sub(first.max(1)) {
        None if last == 0 => Err("the first step is number 1; write the steps as in 1..20".into()),
        None => Err(format!("the range runs backwards; write {last}..{first}")),
        Some(..MOST_CHARTED) => Ok(first.max(1)..=last),
        Some(more) => Err(format!(
            "a chart of {} steps is too large to read; take at most {MOST_CHARTED}, such as {}..{}",
            grouped(more + 1),
            first.max(1),
            first.max(1) + 29
        )),
    }
}

/// What a step does in a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`name` says what each is")]
pub enum Stage {
    Fetch,
    Decode,
    Execute,
    Memory,
    WriteBack,
    Waiting,
    Held,
}

impl Stage {
    /// Every stage, in the order of a legend.
    pub const ALL: [Stage; 7] =
        [Stage::Fetch, Stage::Decode, Stage::Execute, Stage::Memory, Stage::WriteBack, Stage::Waiting, Stage::Held];

    /// Its sign in a chart.
    pub fn letter(self) -> &'static str {
        ["F", "D", "X", "M", "W", "-", "."][self as usize]
    }

    /// What that means.
    pub fn name(self) -> &'static str {
        ["fetch", "decode", "execute", "memory", "write back", "waits for a register", "held up"][self as usize]
    }
}

/// One step of a chart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartRow {
    /// Its number, from 1.
    pub step: u64,
    /// Where its instruction stands, such as `line 7`.
    pub line: String,
    /// The instruction.
    pub statement: String,
    /// The column of its fetch.
    pub first_column: usize,
    /// What it does in that column and the following ones.
    pub stages: Vec<Stage>,
    /// Why it lost cycles, if it did.
    pub remark: String,
}

/// Steps against cycles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chart {
    /// Each column's cycle, from 1, or `None` where some are left out in which nothing moves.
    pub columns: Vec<Option<u64>>,
    /// The steps.
    pub rows: Vec<ChartRow>,
}

impl Timing {
    /// The chart of those among these steps that were [remembered](Timing::remember).
    pub fn chart(&self, program: &Program, steps: RangeInclusive<u64>) -> Chart {
        let (hardware, all) = (self.hardware(), &self.model.remembered);
        // A *beat* is a cycle in which the pipeline moves. Slow instructions and misses add cycles to their beat.
        let fetch_of = |it: &Remembered| match hardware.pipeline {
            Pipeline::None => 5 * it.step - 4,
            _ => it.step + it.stalled_before,
        };
        let decode_of = |it: &Remembered| fetch_of(it) + 1 + it.record.data_stalls();
        let held_by = |it: &Remembered, beat: u64| match beat.checked_sub(decode_of(it)) {
            Some(1) => it.record.slow,
            Some(2) => hardware.miss * it.record.misses.total(),
            _ => 0,
        };
        let held_at = |beat: u64| all.iter().map(|it| held_by(it, beat)).sum::<u64>();
        let shown: Vec<&Remembered> = all.iter().filter(|it| steps.contains(&it.step)).collect();
        let (Some(first), Some(last)) = (shown.first(), shown.last()) else { return Chart::default() };
        let mut cycle =
            fetch_of(first) + all[0].held_before + (fetch_of(&all[0])..fetch_of(first)).map(held_at).sum::<u64>();
        // Each column's beat, and whether it is that beat's first.
        let (mut chart, mut beats) = (Chart::default(), Vec::new());
        for beat in fetch_of(first)..=decode_of(last) + 3 {
            let end = cycle + if beat == decode_of(last) + 3 { 0 } else { held_at(beat) };
            let columns: Vec<Option<u64>> = match end - cycle {
                ..=LONGEST_HOLD => (cycle..=end).map(Some).collect(),
                _ => vec![Some(cycle), Some(cycle + 1), None, Some(end)],
            };
            beats.extend((0..columns.len()).map(|nth| (beat, nth == 0)));
            chart.columns.extend(columns);
            cycle = end + 1;
        }
        for it in shown {
            let stage = |&(beat, is_first): &(u64, bool)| match beat.checked_sub(decode_of(it)) {
                _ if beat < fetch_of(it) => None,
                Some(4..) => None,
                Some(3) => is_first.then_some(Stage::WriteBack),
                _ if !is_first && held_by(it, beat) == 0 => Some(Stage::Held),
                None if beat == fetch_of(it) => Some(Stage::Fetch),
                None => Some(Stage::Waiting),
                Some(nth) => Some(Stage::ALL[1 + nth as usize]),
            };
            let told = reasons(program, hardware, it.address, &it.record).into_iter();
            chart.rows.push(ChartRow {
                step: it.step,
                line: line_name(program, it.address),
                statement: statement_at(program, it.address, None),
                first_column: beats.partition_point(|&(beat, _)| beat < fetch_of(it)),
                stages: beats.iter().filter_map(stage).collect(),
                remark: told.map(|(cycles, reason)| format!("+{cycles}: {reason}")).collect::<Vec<_>>().join("; "),
            });
        }
        chart
    }
}
