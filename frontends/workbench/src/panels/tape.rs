//! A Turing machine, where a comment such as `# tape: cells 128..255 head r5 state r6` declares one.

use super::{address_named, cells_named, value_named, visit_arrivals};
use crate::input_field::on_one_line;
use serde::Serialize;
use std::ops::RangeInclusive;
use toyvm_asm::Program;
use toyvm_debug::{Host, Profile, Session};
use toyvm_isa::{Machine, Run};
use toyvm_lab::{TableReader, state_name};

const CELLS_EACH_SIDE: i64 = 20;
const MOST_STATES_SHOWN: usize = 64;
/// No move takes more steps.
const LONGEST_MOVE: u64 = 2000;
/// A run of up to so many steps is pictured move by move, or by every second or third one.
const SHORT_RUN: u64 = 60_000;
const MOST_ROWS: usize = 240;
/// A session has a checkpoint for about so many parts of a long run.
const PARTS_OF_A_LONG_RUN: u64 = 96;
const MOST_COLUMNS: usize = 240;
const LONGEST_TAPE: usize = 1 << 16;

pub(crate) struct TapeLayout {
    cells: RangeInclusive<u32>,
    head: String,
    state: String,
    /// With the address at which each move begins.
    reader: Option<(TableReader, u32)>,
}

/// The cells around the head.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Tape {
    cells: Vec<TapeCell>,
    head: i64,
    state: i64,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct TapeCell {
    address: i64,
    /// Nothing beyond the ends of the tape.
    value: Option<i64>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Rules {
    /// Each state's name and its rules. None while the input is no whole table.
    rows: Vec<(String, Vec<String>)>,
    /// The state and symbol of the move that is under way or comes next.
    present: Option<(i64, i64)>,
    /// The moves that have begun, once they are counted.
    moves: Option<u64>,
}

/// The tape against time.
#[derive(Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct TapeHistory {
    rows: Vec<TapeRow>,
    /// The cells that one column stands for.
    scale: usize,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct TapeRow {
    step: u64,
    head: Option<usize>,
    /// For each column its greatest symbol, and the share of its cells that are not blank in ninths.
    symbols: Vec<(u8, u8)>,
}

impl TapeLayout {
    pub(crate) fn read(program: &Program, words: &[&str]) -> Option<Self> {
        let ["cells", range, "head", head, "state", state] = *words else { return None };
        let reader = TableReader::of(program).and_then(|reader| Some((address_named(program, &reader.label)?, reader)));
        let reader = reader.map(|(address, reader)| (reader, address));
        Some(TapeLayout { cells: cells_named(program, range)?, head: head.into(), state: state.into(), reader })
    }

    pub(crate) fn move_start(&self) -> Option<u32> {
        self.reader.as_ref().map(|(_, address)| *address)
    }

    /// Whether a ready-made input is a table that this program can run.
    pub(crate) fn takes(&self, input: &str) -> Option<String> {
        let table =
            self.reader.as_ref()?.0.read(input).filter(|table| table.stays_within(self.cells.clone().count()))?;
        Some(table.notation().unwrap_or_else(|| on_one_line(input)))
    }

    fn symbol_at(&self, machine: &dyn Machine, address: i64) -> Option<i64> {
        u32::try_from(address).ok().filter(|address| self.cells.contains(address)).map(|address| machine.cell(address))
    }

    pub(crate) fn view(&self, program: &Program, machine: &dyn Machine) -> Option<Tape> {
        let head = value_named(program, machine, &self.head)?;
        let centre =
            self.symbol_at(machine, head).map_or(self.cells.start().midpoint(*self.cells.end()).into(), |_| head);
        let cell = |address| TapeCell { address, value: self.symbol_at(machine, address) };
        let cells = (centre - CELLS_EACH_SIDE..=centre + CELLS_EACH_SIDE).map(cell).collect();
        Some(Tape { cells, head, state: value_named(program, machine, &self.state)? })
    }

    /// `profile` has counted up to the present, if there is one.
    pub(crate) fn rules(&self, session: &mut Session, profile: Option<&Profile>, host: &mut dyn Host) -> Option<Rules> {
        let ((reader, start), program, now) = (self.reader.as_ref()?, session.program().clone(), session.steps());
        let table = reader.read(&String::from_utf8_lossy(session.io().input()?));
        let rows = table.iter().flat_map(|table| {
            let spelled = |row: &Vec<_>| row.iter().map(|&rule| table.spell(rule)).collect();
            table.rules.iter().enumerate().map(move |(state, row)| (state_name(state, table.rules.len()), spelled(row)))
        });
        let (rows, mut present) = (rows.take(MOST_STATES_SHOWN).collect(), None);
        if session.outcome().is_none() {
            visit_arrivals(session, (now.saturating_sub(LONGEST_MOVE), now), *start, host, |run| {
                let value = |place| value_named(&program, run.machine(), place);
                present =
                    value(&self.state).zip(value(&self.head).and_then(|head| self.symbol_at(run.machine(), head)));
            });
        }
        Some(Rules {
            rows,
            present,
            moves: profile.zip(program.item_at(*start)).map(|(profile, item)| profile.count_of(item)),
        })
    }

    /// The whole run so far, at the start of some of its moves and at its end.
    pub(crate) fn history(&self, session: &mut Session, host: &mut dyn Host) -> TapeHistory {
        let (program, end) = (session.program().clone(), session.furthest());
        let Some(start) = self.move_start().filter(|_| self.cells.clone().count() <= LONGEST_TAPE) else {
            return TapeHistory::default();
        };
        let parts = |end: u64| (end / PARTS_OF_A_LONG_RUN).next_power_of_two();
        // What a program does after its last move, such as counting the ones, may take far longer than the moves.
        let is_moving = |&step: &u64| {
            let mut found = false;
            visit_arrivals(session, (step, end.min(step + LONGEST_MOVE)), start, host, |_| found = true);
            found
        };
        let last_moving = (0..end.div_ceil(parts(end))).rev().map(|part| part * parts(end)).find(is_moving);
        let moves_end = last_moving.map_or(end, |step| end.min(step + parts(end) + LONGEST_MOVE));
        let mut steps = Vec::new();
        if moves_end <= SHORT_RUN {
            visit_arrivals(session, (0, moves_end), start, host, |run| steps.push(run.steps()));
            steps = steps.iter().copied().step_by(steps.len().div_ceil(MOST_ROWS).max(1)).collect();
        } else {
            steps.extend((1..moves_end).step_by(parts(moves_end) as usize));
        }
        let mut tapes: Vec<(u64, Option<usize>, Vec<u8>)> = Vec::new();
        let mut keep = |run: &Run| {
            let head = value_named(&program, run.machine(), &self.head)
                .filter(|&it| self.symbol_at(run.machine(), it).is_some());
            let symbols = self.cells.clone().map(|address| run.machine().cell(address) as u8).collect();
            tapes.push((run.steps(), head.map(|head| head as usize - *self.cells.start() as usize), symbols));
        };
        for step in steps.into_iter().chain([end]).filter(|&step| step > 0) {
            session.retrace((step - 1, step), host, &mut |run, most| (run.advance(most, &[]), keep(run)).0);
        }
        narrowed(&tapes)
    }
}

/// Leaves out the cells that stay blank and unvisited, and merges the others into few enough columns.
fn narrowed(tapes: &[(u64, Option<usize>, Vec<u8>)]) -> TapeHistory {
    let used = tapes.iter().flat_map(|(_, head, symbols)| {
        [*head, symbols.iter().position(|&it| it != 0), symbols.iter().rposition(|&it| it != 0)].into_iter().flatten()
    });
    let Some((first, last)) = used.clone().min().zip(used.max()) else { return TapeHistory::default() };
    let scale = (last - first + 1).div_ceil(MOST_COLUMNS);
    let column = |cells: &[u8]| {
        (
            cells.iter().copied().fold(0, u8::max),
            (9 * cells.iter().filter(|&&it| it != 0).count()).div_ceil(cells.len()) as u8,
        )
    };
    let row = |(step, head, symbols): &(u64, Option<usize>, Vec<u8>)| TapeRow {
        step: *step,
        head: head.map(|head| (head - first) / scale),
        symbols: symbols[first..=last].chunks(scale).map(column).collect(),
    };
    TapeHistory { rows: tapes.iter().map(row).collect(), scale }
}
