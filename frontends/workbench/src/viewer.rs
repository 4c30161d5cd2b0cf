//! Makes the views of a run, and remembers what is slow to find out.

use crate::problem::Problem;
use crate::runs::{Allowance, Clock, MOVING_TIME, SEARCHING_TIME};
use crate::transcript::{Transcript, text_from};
use crate::view::{
    Counts, Ending, LastStep, Memory, Mode, Question, Register, Share, Size, Tape, TapeCell, Variable, View,
};
use crate::word::Word;
use serde::Deserialize;
use std::ops::RangeInclusive;
use toyvm_asm::{Assembly, Program, SymbolKind};
use toyvm_debug::{Arrival, Profile, Session, describe_ending, explain_ending, parse_address, parse_place, value_at};
use toyvm_isa::{Machine, Outcome, Place, RegisterKind};

const CELLS_SHOWN: u32 = 256;
const OUTPUT_SHOWN: usize = 4096;
const TAPE_CELLS_EACH_SIDE: i64 = 20;

/// What the page wants to see.
#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Looking {
    /// An address or a name, as typed.
    memory_at: String,
    /// Counting replays the run slowly, so the page goes without while it runs at full speed.
    wants_counts: bool,
}

/// What a comment such as `# tape: cells 128..255 head r5 state r6` asks to have drawn.
struct TapeLayout {
    cells: RangeInclusive<i64>,
    head: String,
    state: String,
}

impl TapeLayout {
    fn declared_in(assembly: &Assembly, program: &Program) -> Option<Self> {
        let (_, text) = assembly.tagged_comments("tape").next()?;
        let ["cells", range, "head", head, "state", state] = text.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let (first, last) = range.split_once("..")?;
        let inside = |text| {
            parse_address(program, text)
                .ok()
                .filter(|address| (0..program.description().memory_cells.into()).contains(address))
        };
        Some(TapeLayout { cells: inside(first)?..=inside(last)?, head: head.into(), state: state.into() })
            .filter(|tape| !tape.cells.is_empty())
    }

    fn view(&self, program: &Program, machine: &dyn Machine) -> Option<Tape> {
        let value = |text: &str| Some(value_at(program, machine, parse_place(program, machine, text).ok()?));
        let (head, first, last) = (value(&self.head)?, *self.cells.start(), *self.cells.end());
        let centre = if self.cells.contains(&head) { head } else { first.midpoint(last) };
        let cell =
            |address| TapeCell { address, value: self.cells.contains(&address).then(|| machine.cell(address as u32)) };
        let cells = (centre - TAPE_CELLS_EACH_SIDE..=centre + TAPE_CELLS_EACH_SIDE).map(cell).collect();
        Some(Tape { cells, head, state: value(&self.state)? })
    }
}

pub(crate) struct Viewer {
    tape: Option<TapeLayout>,
    size: Size,
    profile: Profile,
    /// The steps that the profile has counted.
    counted: u64,
    /// The last ending that was explained, by its step.
    explained: Option<(u64, Outcome, Ending)>,
    clock: Clock,
}

impl Viewer {
    pub(crate) fn new(assembly: &Assembly, program: &Program, clock: Clock) -> Self {
        Viewer {
            tape: TapeLayout::declared_in(assembly, program),
            size: Size { instructions: toyvm_lab::instruction_count(program), bytes: program.image().size() },
            profile: Profile::new(program),
            counted: 0,
            explained: None,
            clock,
        }
    }

    pub(crate) fn view(
        &mut self,
        session: &mut Session,
        transcript: &Transcript,
        arrival: Arrival,
        looking: &Looking,
    ) -> View {
        let (ending, counts) = (self.ending(session), looking.wants_counts.then(|| self.counts(session)));
        let complaint = (arrival == Arrival::InputNeeded).then(|| session.io_mut().take_complaint()).flatten();
        let (program, machine, description) = (session.program(), session.machine(), session.program().description());
        let register = |(index, register): (usize, &toyvm_isa::Register)| Register {
            name: register.name,
            role: register.role,
            value: machine.register(index),
            is_bookkeeping: matches!(register.kind, RegisterKind::ReadOnly | RegisterKind::Stopping),
        };
        let (address, output) = (session.present_address(), transcript.written(session));
        let (transcript, transcript_start) = transcript.end(session, OUTPUT_SHOWN);
        let question = (arrival == Arrival::InputNeeded).then(|| {
            let wanted = session.io().wanted().map_or_else(
                || "text".to_owned(),
                |range| format!("a number from {} to {}", range.start(), range.end()),
            );
            Question { wanted, complaint }
        });
        let last = session
            .last_step()
            .map(|step| LastStep { line: program.line_at(step.address()), effects: step.effects(program) });
        let modes = machine.modes().into_iter().map(|(name, setting)| Mode { name, setting });
        View {
            steps: session.steps(),
            furthest: session.furthest(),
            is_unfinished: arrival == Arrival::Interrupted,
            is_at_breakpoint: arrival == Arrival::Breakpoint,
            question,
            ending,
            last,
            address,
            line: program.line_at(address),
            next: machine.word(address).and_then(|word| Word::decode(description, word)),
            registers: description.registers.iter().enumerate().map(register).collect(),
            register_bits: description.register_bits,
            modes: modes.collect(),
            memory: memory(session, &looking.memory_at),
            output: text_from(output, output.len().saturating_sub(OUTPUT_SHOWN)),
            is_output_cut: output.len() > OUTPUT_SHOWN,
            transcript,
            transcript_start,
            tape: self.tape.as_ref().and_then(|tape| tape.view(program, machine)),
            counts,
            size: self.size.clone(),
        }
    }

    fn ending(&mut self, session: &mut Session) -> Option<Ending> {
        let (steps, outcome) = (session.steps(), session.outcome()?.clone());
        if !self.explained.as_ref().is_some_and(|(step, known, _)| *step == steps && *known == outcome) {
            let explanation = explain_ending(session, &mut Allowance::of(SEARCHING_TIME, self.clock));
            let summary = describe_ending(session.program(), &outcome, steps, session.machine().pc());
            let problem = Problem::all(explanation.as_slice(), session.program().source()).pop();
            let name = explanation.map_or(outcome.name(), |diagnostic| diagnostic.code);
            self.explained = Some((steps, outcome, Ending { name, summary, problem }));
        }
        self.explained.as_ref().map(|(.., ending)| ending.clone())
    }

    fn counts(&mut self, session: &mut Session) -> Counts {
        if self.counted > session.steps() {
            (self.profile, self.counted) = (Profile::new(session.program()), 0);
        }
        if self.counted < session.steps() {
            self.counted = session.extend_profile(
                &mut self.profile,
                self.counted,
                session.steps(),
                &mut Allowance::of(MOVING_TIME, self.clock),
            );
        }
        let (program, profile) = (session.program(), &self.profile);
        let lines = profile.lines(program).into_iter().filter(|(_, count)| *count > 0).collect();
        let mix = profile.groups().into_iter().map(|(group, steps)| Share { name: group.name(), steps });
        Counts { lines, mix: mix.collect(), is_complete: self.counted == session.steps() }
    }
}

/// The page of memory that holds the place that was typed: an address, a name, or a register that holds an address.
fn memory(session: &Session, at: &str) -> Memory {
    let (program, machine, description) = (session.program(), session.machine(), session.program().description());
    let address = match parse_place(program, machine, at) {
        Ok(place @ Place::Register(_)) => Some(value_at(program, machine, place)),
        _ => parse_address(program, if at.trim().is_empty() { "0" } else { at }).ok(),
    };
    let first =
        address.unwrap_or(0).clamp(0, i64::from(description.memory_cells) - 1) as u32 / CELLS_SHOWN * CELLS_SHOWN;
    let cells = first..(first + CELLS_SHOWN).min(description.memory_cells);
    let variables = program.symbols().filter(|(_, symbol)| symbol.kind == SymbolKind::Variable);
    let variables =
        variables.filter_map(|(name, symbol)| Some(Variable { name: name.to_owned(), address: symbol.value()? }));
    Memory {
        first,
        values: cells.map(|address| machine.cell(address)).collect(),
        is_known_place: address.is_some(),
        cells: description.memory_cells,
        bits: description.cell_bits,
        program_end: if description.shared_memory { program.image().length(description) } else { 0 },
        variables: variables.collect(),
    }
}
