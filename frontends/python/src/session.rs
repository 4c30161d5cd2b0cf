//! A run that can be at any of its steps: what stands behind both a result and a debugger.

use crate::convert::{Json, with_keywords};
use crate::patience::Signals;
use crate::program::Program;
use pyo3::exceptions::{PyKeyError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use serde_json::{Value, json};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};
use toyvm::embed::{self, EXPLANATION_TIME, Ended, JSON_OUTPUT_LIMIT};
use toyvm_asm::Assembly;
use toyvm_debug::{
    Arrival, Cause, Command, Console, Host, Motion, Origin, describe_ending, explain_ending, likely_cause, parse_place,
    place_name, value_at,
};
use toyvm_isa::{Io, Limits, Outcome, Place, Run};

/// A command that has said so many lines is stopped, since they are all kept.
const MOST_LINES: usize = 100_000;

/// The world outside the session, for one call from Python.
struct Visit<'a> {
    /// All that was written up to the furthest step.
    output: &'a mut Vec<u8>,
    lines: Vec<String>,
    signals: Signals,
    deadline: Option<Instant>,
}

impl Host for Visit<'_> {
    fn output(&mut self, bytes: &[u8]) {
        self.output.extend_from_slice(bytes);
    }

    fn say(&mut self, line: &str) {
        self.lines.push(line.to_owned());
    }

    fn should_stop(&mut self) -> bool {
        self.signals.have_raised()
            || self.lines.len() > MOST_LINES
            || self.deadline.is_some_and(|it| Instant::now() > it)
    }
}

impl Visit<'_> {
    fn for_explaining(&mut self) -> &mut Self {
        self.deadline = Some(Instant::now() + EXPLANATION_TIME);
        self
    }

    fn output_up_to(&self, session: &toyvm_debug::Session) -> &[u8] {
        self.output.get(..session.io().written() as usize).unwrap_or(self.output)
    }
}

type State = (toyvm_debug::Session, Vec<u8>);

#[pyclass(frozen, module = "toyvm._native")]
pub(crate) struct Session {
    assembly: Arc<Assembly>,
    state: Mutex<State>,
    /// The thread that has the state, whose signal handlers must not wait for it.
    visitor: Mutex<Option<ThreadId>>,
}

impl Session {
    fn visitor(&self) -> MutexGuard<'_, Option<ThreadId>> {
        self.visitor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Works on the session detached from the interpreter, once other threads are done with it.
    fn visit<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut toyvm_debug::Session, &mut Visit) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            let (mut signals, this_thread) = (Signals::new(), Some(thread::current().id()));
            let mut state = loop {
                match self.state.try_lock() {
                    Ok(state) => break state,
                    Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                    Err(_) if *self.visitor() == this_thread => {
                        return Err(PyRuntimeError::new_err("this run is under way; look at it once it has stopped"));
                    }
                    Err(_) if signals.have_raised() => signals.finish()?,
                    Err(_) => thread::sleep(Duration::from_micros(200)),
                }
            };
            *self.visitor() = this_thread;
            let (session, output) = &mut *state;
            let mut visit = Visit { output, lines: Vec::new(), signals, deadline: None };
            let answer = work(session, &mut visit);
            *self.visitor() = None;
            visit.signals.finish().and(answer)
        })
    }
}

#[pymethods]
impl Session {
    /// Without `input`, it comes later through `feed`. `settings` are written as for `--set`.
    #[new]
    fn new(program: &Program, input: Option<&[u8]>, max_steps: Option<u64>, settings: Vec<String>) -> PyResult<Self> {
        let Program { assembly, program, .. } = program;
        let mut limits = max_steps.map_or_else(Limits::default, Limits::of_steps);
        limits.output = JSON_OUTPUT_LIMIT;
        let table = toyvm_lab::input_for_table(program, input.unwrap_or_default()).map_err(PyValueError::new_err)?;
        let input = table.as_ref().map(String::as_bytes).or(input);
        let mut run =
            Run::new(program.isa(), program.image(), input.map_or_else(|| Io::open(true), Io::with_input), limits);
        for text in settings {
            for (address, value) in embed::setting(program, &text).map_err(PyValueError::new_err)? {
                run.machine_mut().set_cell(address, value);
            }
        }
        let state = Mutex::new((toyvm_debug::Session::new(program.clone(), run), Vec::new()));
        Ok(Session { assembly: assembly.clone(), state, visitor: Mutex::new(None) })
    }

    /// Moves, and says why it stopped.
    fn go(&self, py: Python, motion: &str, count: u64) -> PyResult<&'static str> {
        let motion = match motion {
            "step" => Motion::Steps(count),
            "back" => Motion::Back(count),
            "goto" => Motion::Goto(count),
            "over" => Motion::Over,
            "finish" => Motion::Finish,
            "reverse" => Motion::Reverse,
            "run" => Motion::Run,
            _ => return Err(PyValueError::new_err(format!("there is no motion {motion:?}"))),
        };
        self.visit(py, |session, visit| {
            Ok(match session.go(motion, visit) {
                Arrival::Breakpoint => "breakpoint",
                Arrival::Watch(..) => "watch",
                Arrival::Start => "start",
                Arrival::Ended => "ended",
                Arrival::InputNeeded => "input-needed",
                Arrival::NoCall => "no-call",
                _ => "done",
            })
        })
    }

    /// The outcome if it stands at its end, whether that is a normal one, and the steps.
    fn status(&self, py: Python) -> PyResult<(Option<&'static str>, bool, u64)> {
        self.visit(py, |session, _| {
            let outcome = session.outcome();
            Ok((outcome.map(Outcome::name), outcome.is_some_and(Outcome::is_normal), session.steps()))
        })
    }

    /// The program counter, and the line of the next instruction or of the one that ended the run.
    fn position(&self, py: Python) -> PyResult<(i32, Option<usize>)> {
        self.visit(py, |session, _| {
            Ok((session.machine().pc() as i32, session.program().line_at(session.present_address())))
        })
    }

    #[pyo3(signature = (start = 0))]
    fn output(&self, py: Python, start: usize) -> PyResult<Vec<u8>> {
        self.visit(py, |session, visit| Ok(visit.output_up_to(session).get(start..).unwrap_or_default().to_vec()))
    }

    fn input(&self, py: Python) -> PyResult<Vec<u8>> {
        self.visit(py, |session, _| Ok(session.io().input().unwrap_or_default().to_vec()))
    }

    /// Adds input, or with `None` ends it.
    fn feed(&self, py: Python, input: Option<&[u8]>) -> PyResult<()> {
        self.visit(py, |session, _| {
            match input {
                Some(bytes) => session.io_mut().feed(bytes),
                None => session.io_mut().close(),
            }
            Ok(())
        })
    }

    /// What was wrong with the last input, and what to ask for the next.
    fn prompt(&self, py: Python) -> PyResult<(Option<String>, String)> {
        self.visit(py, |session, _| Ok((session.io_mut().take_complaint(), embed::question(session.io()))))
    }

    fn registers(&self, py: Python) -> PyResult<Json> {
        self.visit(py, |session, _| Ok(Json(embed::registers(session.program(), session.machine()))))
    }

    /// The cells at those of the addresses that are in memory.
    fn cells(&self, py: Python, addresses: Vec<u32>) -> PyResult<Vec<i64>> {
        self.visit(py, |session, _| {
            let within = addresses.into_iter().filter(|&it| it < session.program().description().memory_cells);
            Ok(within.map(|address| session.machine().cell(address)).collect())
        })
    }

    fn value(&self, py: Python, place: &str) -> PyResult<i64> {
        self.visit(py, |session, _| Ok(value_at(session.program(), session.machine(), place_in(session, place)?)))
    }

    fn set(&self, py: Python, place: &str, value: &str) -> PyResult<()> {
        self.visit(py, |session, visit| {
            place_in(session, place)?;
            let command = Command::parse(session, &format!("set {place} = {value}")).map_err(PyValueError::new_err)?;
            if !matches!(command, Command::Set(place, value) if session.set(place, value)) {
                return Err(PyValueError::new_err("the run is over; go back() first, and set it there"));
            }
            visit.output.truncate(session.io().written() as usize);
            Ok(())
        })
    }

    /// Carries out a line of the debugger's language, and gives the answer.
    fn command(&self, py: Python, line: &str) -> PyResult<String> {
        self.visit(py, |session, visit| {
            let command = Command::parse(session, line).map_err(PyValueError::new_err)?;
            Console::new(session, visit, false).execute(line);
            if matches!(command, Command::Set(..)) {
                visit.output.truncate(session.io().written() as usize);
            }
            Ok(embed::plain(&visit.lines.join("\n")))
        })
    }

    fn why(&self, py: Python, place: &str) -> PyResult<Json> {
        self.visit(py, |session, visit| {
            let origins = session.why(place_in(session, place)?, visit);
            Ok(Json(origins.iter().map(|origin| origin_json(session.program(), origin)).collect()))
        })
    }

    fn calls(&self, py: Python) -> PyResult<Json> {
        self.visit(py, |session, visit| {
            let frames = session.calls(visit).unwrap_or_default().into_iter();
            let line = |address| session.program().line_at(address);
            Ok(Json(frames.map(|it| json!({"address": it.from, "line": line(it.from), "target": it.to})).collect()))
        })
    }

    fn last_step(&self, py: Python) -> PyResult<Json> {
        self.visit(py, |session, _| {
            let program = session.program();
            Ok(Json(session.last_step().map_or(Value::Null, |step| {
                let changes = step.changes().iter();
                let changes =
                    changes.map(|it| json!({"place": place_name(program, it.place), "old": it.old, "new": it.new}));
                json!({
                    "number": session.steps(),
                    "address": step.address(),
                    "line": program.line_at(step.address()),
                    "statement": program.item_at(step.address()).map(|item| program.statement(item)).unwrap_or_default(),
                    "effects": step.effects(program),
                    "changes": changes.collect::<Value>(),
                    "text": step.describe(program, session.steps()),
                })
            })))
        })
    }

    fn fault(&self, py: Python) -> PyResult<Option<Json>> {
        self.visit(py, |session, _| Ok(session.outcome().and_then(|it| embed::fault(session.program(), it)).map(Json)))
    }

    fn cause(&self, py: Python) -> PyResult<Json> {
        self.visit(py, |session, visit| {
            let cause = likely_cause(session, visit.for_explaining());
            Ok(Json(embed::cause(session.program(), cause)))
        })
    }

    /// How the run ended: at length if that was not normal.
    fn explanation(&self, py: Python) -> PyResult<Option<String>> {
        self.visit(py, |session, visit| {
            let explained = explain_ending(session, visit.for_explaining());
            let (program, steps, pc) = (session.program(), session.steps(), session.machine().pc());
            Ok(match explained {
                Some(mut diagnostic) => {
                    diagnostic.hint = with_keywords(&diagnostic.hint);
                    Some(embed::plain(&diagnostic.render(program.source())).trim_end().to_owned())
                }
                None => session.outcome().map(|outcome| describe_ending(program, outcome, steps, pc)),
            })
        })
    }

    fn stats(&self, py: Python) -> PyResult<Json> {
        self.visit(py, |session, visit| {
            let profile = session.profile(visit);
            Ok(Json(embed::stats(session.program(), &profile)))
        })
    }

    /// The object of `run --json`, apart from `cause`, if the run has ended.
    fn report(&self, py: Python) -> PyResult<Option<Json>> {
        self.visit(py, |session, visit| {
            let (machine, steps, output) = (session.machine(), session.steps(), visit.output_up_to(session));
            let ended = session.outcome().map(|outcome| Ended { machine, outcome, steps, output, profile: None });
            Ok(ended.map(|ended| Json(embed::report(&self.assembly, session.program(), ended, &[]))))
        })
    }
}

fn place_in(session: &toyvm_debug::Session, text: &str) -> PyResult<Place> {
    parse_place(session.program(), session.machine(), text).map_err(PyKeyError::new_err)
}

fn origin_json(program: &toyvm_asm::Program, origin: &Origin) -> Value {
    let (kind, step, address) = match origin.cause {
        Cause::Start => ("start", None, None),
        Cause::Set(step) => ("set", Some(step), None),
        Cause::Input(step, address) => ("input", Some(step), Some(address)),
        Cause::Constant(step, address) => ("constant", Some(step), Some(address)),
        Cause::Computed(step, address) => ("computed", Some(step), Some(address)),
        Cause::Fault(address) => ("fault", None, Some(address)),
        _ => ("unknown", None, None),
    };
    json!({
        "depth": origin.depth,
        "place": place_name(program, origin.place),
        "value": origin.value,
        "kind": kind,
        "step": step,
        "line": address.and_then(|address| program.line_at(address)),
        "text": origin.describe(program),
    })
}
