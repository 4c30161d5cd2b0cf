//! The requests that start a run, move it and look into it.

use crate::Workbench;
use crate::allowance::{Allowance, SEARCHING_TIME};
use crate::draft::Draft;
use crate::hints::sentence;
use crate::live::{Live, check_input};
use crate::panels::tape::TapeHistory;
use crate::refusal::{Answer, refuse};
use crate::transcript::{Passage, Transcript};
use crate::view::View;
use crate::viewer::{Looking, Viewer};
use serde::{Deserialize, Serialize};
use toyvm_asm::Item;
use toyvm_debug::{Arrival, Cause, Motion, Session, parse_place};
use toyvm_isa::{Io, Limits, Run};
use toyvm_lab::input_for_table;

const MOST_WATCHES: usize = 32;
const MOST_OUTPUT: u64 = 1 << 20;

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Start {
    #[serde(flatten)]
    draft: Draft,
    input: String,
    is_all_input: bool,
    /// Cells to set before the run, as an exercise's case does.
    #[cfg_attr(feature = "typescript", ts(optional))]
    presets: Option<Vec<(u32, i64)>>,
    /// A run that the page no longer needs.
    #[cfg_attr(feature = "typescript", ts(optional))]
    replaces: Option<String>,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct RunId {
    id: String,
}

pub(crate) fn start(workbench: &Workbench, request: Start) -> Answer<RunId> {
    let (reading, clock) = (request.draft.read(workbench)?, workbench.runs.clock);
    let assembly = reading.chosen().map_err(|lack| refuse(lack.sentence()))?;
    let program = assembly.program().ok_or_else(|| refuse("The program has errors."))?;
    check_input(request.input.len())?;
    let (mut io, mut limits) = (Io::open(true), Limits::default());
    let table = input_for_table(program, request.input.as_bytes())
        .map_err(|cause| refuse(sentence(&format!("The input: {cause}"))))?;
    io.feed(table.unwrap_or(request.input).as_bytes());
    if request.is_all_input {
        io.close();
    }
    limits.output = MOST_OUTPUT;
    let (mut run, data) =
        (Run::new(program.isa(), program.image(), io, limits), program.isa().data_addresses(program.image()));
    for (address, value) in request.presets.into_iter().flatten().filter(|(address, _)| data.contains(address)) {
        run.machine_mut().set_cell(address, value);
    }
    let session = Session::new(program.clone(), run);
    let mut live =
        Live { session, transcript: Transcript::default(), viewer: Viewer::new(assembly, program, clock), clock };
    // A look ahead lets the slider span a short run from the start.
    live.go(Motion::Run);
    live.go(Motion::Goto(0));
    Ok(RunId { id: workbench.runs.keep(live, request.replaces.as_ref()) })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
enum Action {
    Look,
    Run,
    Steps(u64),
    Goto(u64),
    Feed(String),
    EndInput,
    Over,
    Out,
    Reverse,
    NextRound,
    PreviousRound,
    Set { place: String, value: String },
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Move {
    id: String,
    action: Action,
    /// Source lines.
    breakpoints: Vec<usize>,
    /// Places, as typed.
    #[cfg_attr(feature = "typescript", ts(optional))]
    watches: Option<Vec<String>>,
    #[serde(flatten)]
    looking: Looking,
}

pub(crate) fn go(workbench: &Workbench, request: Move) -> Answer<View> {
    workbench.runs.with(&request.id, |live| {
        let (program, mut lines) = (live.session.program(), request.breakpoints);
        lines.sort_unstable();
        let is_marked =
            |address: &u32| program.line_at(*address).is_some_and(|line| lines.binary_search(&line).is_ok());
        let in_one_use = |a: &Item, b: &Item| {
            let use_of = |item: &Item| program.source().outermost_use(item.span);
            use_of(a).is_some() && use_of(a) == use_of(b)
        };
        let starts = program.items().chunk_by(in_one_use).map(|items| items[0].address);
        let addresses: Vec<u32> = starts.filter(is_marked).collect();
        live.session.clear_breakpoints();
        addresses.into_iter().for_each(|address| live.session.set_breakpoint(address, None));
        let place = |text: &String| parse_place(live.session.program(), live.session.machine(), text).ok();
        let watches = request.watches.iter().flatten().take(MOST_WATCHES).filter_map(place).collect();
        live.session.set_watches(watches);
        let arrival = match request.action {
            Action::Over => live.go_at_once(Motion::Over),
            Action::Out => live.go_at_once(Motion::Finish),
            Action::Reverse => live.go_at_once(Motion::Reverse),
            Action::NextRound => live.go_by_round(Motion::Run),
            Action::PreviousRound => live.go_by_round(Motion::Reverse),
            Action::Set { place, value } => live.set(&place, &value).map(|()| Arrival::Done)?,
            Action::Run => live.go(Motion::Run),
            Action::Steps(count) => live.go(Motion::Steps(count)),
            Action::Goto(step) => live.go(Motion::Goto(step)),
            Action::Feed(text) => live.feed(text).map(|()| Arrival::Done)?,
            Action::EndInput => {
                live.session.io_mut().close();
                Arrival::Done
            }
            Action::Look => Arrival::Done,
        };
        Ok(live.viewer.view(&mut live.session, &live.transcript, arrival, &request.looking))
    })
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Why {
    id: String,
    place: String,
}

/// A line in the story of a value.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Origin {
    depth: usize,
    text: String,
    step: Option<u64>,
}

pub(crate) fn why(workbench: &Workbench, request: Why) -> Answer<Vec<Origin>> {
    workbench.runs.with(&request.id, |Live { session, clock, .. }| {
        let place = parse_place(session.program(), session.machine(), &request.place).map_err(refuse)?;
        let origins = session.why(place, &mut Allowance::of(SEARCHING_TIME, *clock));
        let told = origins.iter().map(|origin| {
            let step = match origin.cause {
                Cause::Input(step, _) | Cause::Constant(step, _) | Cause::Computed(step, _) => Some(step),
                _ => None,
            };
            Origin { depth: origin.depth, text: origin.describe(session.program()), step }
        });
        Ok(told.collect())
    })
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Output {
    transcript: Vec<Passage>,
}

pub(crate) fn output(workbench: &Workbench, RunId { id }: RunId) -> Answer<Output> {
    workbench.runs.with(&id, |live| Ok(Output { transcript: live.transcript.end(&live.session, usize::MAX).0 }))
}

pub(crate) fn tapes(workbench: &Workbench, RunId { id }: RunId) -> Answer<TapeHistory> {
    workbench.runs.with(&id, |live| Ok(live.viewer.tape_history(&mut live.session)))
}
