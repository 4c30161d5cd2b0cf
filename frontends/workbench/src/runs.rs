//! The debugging sessions behind the page, and the bounds on what one request may make them do.

use crate::draft::Draft;
use crate::transcript::{Passage, Transcript};
use crate::view::View;
use crate::viewer::{Looking, Viewer};
use crate::{Answer, Refusal, Workbench, refuse};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use toyvm_asm::Item;
use toyvm_debug::{Arrival, Cause, Host, Motion, Session, parse_place};
use toyvm_isa::{Io, Limits, Run};

/// Beyond this many, the one that was used longest ago goes. The page starts it again if it still wants it.
const MOST_RUNS: usize = 8;
const MOST_OUTPUT: u64 = 1 << 20;
const MOST_INPUT: usize = 1 << 20;
/// A request moves for this long at most, so that the page can always pause; and searches for this long.
pub(crate) const MOVING_TIME: Duration = Duration::from_millis(40);
pub(crate) const SEARCHING_TIME: Duration = Duration::from_secs(3);
/// A session asks whether to stop at least every 65,536 steps.
const STEPS_PER_QUESTION: u64 = 1 << 16;
const MOST_STEPS: u64 = 1 << 28;

pub(crate) type Clock = fn() -> Duration;

/// The host for one request.
pub(crate) struct Allowance<'a> {
    clock: Clock,
    deadline: Duration,
    steps_left: u64,
    output: Option<&'a mut Vec<u8>>,
}

impl Allowance<'_> {
    pub(crate) fn of(time: Duration, clock: Clock) -> Self {
        Allowance { clock, deadline: clock() + time, steps_left: MOST_STEPS, output: None }
    }
}

impl Host for Allowance<'_> {
    fn output(&mut self, bytes: &[u8]) {
        self.output.iter_mut().for_each(|output| output.extend_from_slice(bytes));
    }

    fn should_stop(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(STEPS_PER_QUESTION);
        self.steps_left == 0 || (self.clock)() > self.deadline
    }
}

struct Live {
    session: Session,
    transcript: Transcript,
    viewer: Viewer,
    clock: Clock,
}

impl Live {
    fn go(&mut self, motion: Motion) -> Arrival {
        let output = Some(&mut self.transcript.output);
        self.session.go(motion, &mut Allowance { output, ..Allowance::of(MOVING_TIME, self.clock) })
    }

    fn feed(&mut self, text: String) -> Answer<()> {
        let kept = self.session.io().input().map_or(0, <[u8]>::len);
        check_input(kept.max(self.transcript.typed_bytes()) + text.len())?;
        self.session.io_mut().feed(text.as_bytes());
        self.transcript.add_answer(&self.session, text);
        Ok(())
    }
}

fn check_input(bytes: usize) -> Answer<()> {
    match bytes > MOST_INPUT {
        true => Err(refuse("The workbench takes up to 1 MiB of input; the installed toyvm takes more.")),
        false => Ok(()),
    }
}

pub(crate) struct Runs {
    kept: Mutex<VecDeque<(String, Arc<Mutex<Live>>)>>,
    begun: AtomicUsize,
    clock: Clock,
    seed: u64,
}

impl Runs {
    pub(crate) fn new(clock: Clock, seed: u64) -> Self {
        Runs { kept: Mutex::default(), begun: AtomicUsize::new(0), clock, seed }
    }

    fn keep(&self, live: Live, replaced: Option<&String>) -> String {
        let number = self.begun.fetch_add(1, Ordering::Relaxed);
        let id = format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one((self.seed, number)));
        let mut runs = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        runs.retain(|(other, _)| Some(other) != replaced);
        runs.truncate(MOST_RUNS - 1);
        runs.push_front((id.clone(), Arc::new(Mutex::new(live))));
        id
    }

    fn with<T>(&self, id: &str, work: impl FnOnce(&mut Live) -> Answer<T>) -> Answer<T> {
        let gone = || Refusal::new(Refusal::GONE, "That run is no longer kept.");
        let mut runs = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let index = runs.iter().position(|(other, _)| other == id).ok_or_else(gone)?;
        runs.make_contiguous()[..=index].rotate_right(1);
        let live = Arc::clone(&runs[0].1);
        drop(runs);
        work(&mut *live.lock().map_err(|_| gone())?)
    }
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Start {
    #[serde(flatten)]
    draft: Draft,
    input: String,
    is_all_input: bool,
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
    io.feed(request.input.as_bytes());
    if request.is_all_input {
        io.close();
    }
    limits.output = MOST_OUTPUT;
    let session = Session::new(program.clone(), Run::new(program.isa(), program.image(), io, limits));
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
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Move {
    id: String,
    action: Action,
    /// Source lines.
    breakpoints: Vec<usize>,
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
        let arrival = match request.action {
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
