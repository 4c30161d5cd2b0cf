//! Why a run ended, for a first-year student.

use crate::origin::is_zero;
use crate::session::{Host, Session};
use crate::show::{counted, location};
use crate::{calls, cause, overflow};
use toyvm_asm::{Diagnostic, Program, Span};
use toyvm_isa::{Cycle, Fault, FaultKind, Flow, Outcome};

/// How a run ended after so many steps with the program counter at `pc`, in one line.
pub fn describe_ending(program: &Program, outcome: &Outcome, steps: u64, pc: u32) -> String {
    let (steps, place) = (counted(steps, "step"), location(program, pc));
    match outcome {
        Outcome::Halted => format!("halted after {steps}"),
        Outcome::Waiting => format!("reached the end of the program after {steps}"),
        Outcome::Quit => format!("quit after {steps}"),
        Outcome::Fault(fault) => {
            format!("fault {} at {}: {}", fault.kind.name(), location(program, fault.address), fault.message)
        }
        Outcome::InputEnded => format!("the input ended, but {place} reads more"),
        Outcome::StepLimit => format!("still running at the limit of {steps}, at {place}"),
        Outcome::OutputLimit => format!("wrote more than the output limit, at {place}"),
        Outcome::EndlessLoop { .. } => format!("caught in an endless loop around {place}"),
        _ => format!("interrupted after {steps}, at {place}"),
    }
}

/// The end that a session stands at as a diagnostic, unless it is a normal one. For a fault this replays the run, as
/// far as the host allows, to find the operands' origins and the calls under way.
pub fn explain_ending(session: &mut Session, host: &mut dyn Host) -> Option<Diagnostic> {
    let outcome = session.outcome.clone().filter(|outcome| !outcome.is_normal())?;
    let (pc, steps) = (session.machine().pc(), counted(session.steps(), "step"));
    let (code, address, message, hint) = match &outcome {
        Outcome::Fault(fault) => (fault.kind.name(), fault.address, fault.message.clone(), {
            let (notes, cause) = circumstances(session, fault, host);
            format!("{notes}likely cause: {cause}")
        }),
        Outcome::EndlessLoop { distance } => {
            let instructions: Vec<u32> = session.program().instruction_addresses().collect();
            let cycle = session.run.cycle(*distance, &instructions);
            let message =
                format!("the program can never end: its whole state repeats every {}", counted(cycle.length, "step"));
            let (address, hint) = describe_loop(session.program(), &cycle);
            (outcome.name(), address, message, hint)
        }
        Outcome::InputEnded => {
            let hint = "give it more numbers, or make it stop reading sooner";
            (outcome.name(), pc, "the program reads here, but the input has ended".to_owned(), hint.to_owned())
        }
        Outcome::StepLimit => {
            let hint = "raise the limit with --max-steps, or look for a loop that does not end";
            (outcome.name(), pc, format!("the program was here when the limit of {steps} was reached"), hint.to_owned())
        }
        Outcome::OutputLimit => {
            let hint = "look for a loop that writes and does not end";
            (outcome.name(), pc, "the program was here when its output passed the limit".to_owned(), hint.to_owned())
        }
        _ => (outcome.name(), pc, format!("the program was here after {steps}"), String::new()),
    };
    let program = session.program();
    Some(match program.item_at(address) {
        Some(item) => Diagnostic::error(code, item.span, message, hint),
        None => {
            let span = program.items().last().map_or(Span::default(), |item| item.span);
            Diagnostic::error(
                code,
                span,
                message,
                format!("that is at address {}, past this last line\n{hint}", address as i32),
            )
        }
    })
}

/// The mistake behind an end that is not normal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LikelyCause {
    /// The line where it most likely is.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl std::fmt::Display for LikelyCause {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// The mistake behind the end that a session stands at, where that can be told.
pub fn likely_cause(session: &mut Session, host: &mut dyn Host) -> Option<LikelyCause> {
    let (address, message) = match session.outcome.clone()? {
        Outcome::Fault(fault) => (fault.address, circumstances(session, &fault, host).1),
        Outcome::EndlessLoop { distance } => {
            let instructions: Vec<u32> = session.program().instruction_addresses().collect();
            let cycle = session.run.cycle(distance, &instructions);
            let (address, notes) = describe_loop(session.program(), &cycle);
            (address, notes.replace('\n', "; "))
        }
        _ => return None,
    };
    Some(LikelyCause { line: session.program().line_at(address)?, message })
}

/// Lines about the values and calls at a fault, and its likely cause.
fn circumstances(session: &mut Session, fault: &Fault, host: &mut dyn Host) -> (String, String) {
    let steps = session.steps();
    // Some faults take the place of a step, and some follow the step that is to blame.
    let number = if session.machine().pc() == fault.address { steps + 1 } else { steps };
    let replayable = session.io().input().is_some();
    let step = replayable.then(|| session.look_back(|session| session.replay_step(number, host))).flatten();
    let used = step.iter().flat_map(|step| step.used()).copied();
    let operands: Vec<_> = used.filter(|(place, _)| !is_zero(session.program(), *place)).collect();
    let origins = if operands.is_empty() { Vec::new() } else { session.origins(&operands, number - 1, 1, host) };
    let frames = step.as_ref().and_then(|_| session.calls(host)).unwrap_or_default();
    let is_needless = replayable && fault.kind == FaultKind::Overflow && overflow::is_needless(session, host);
    let program = session.program();
    let mut notes: Vec<String> = origins.iter().map(|origin| origin.describe(program)).collect();
    if !frames.is_empty() {
        notes.push(format!("{} under way:", counted(frames.len() as u64, "call")));
        notes.extend(calls::describe(program, &frames).into_iter().map(|line| format!("  {line}")));
    }
    let cause = match is_needless {
        true => {
            "the value that overflowed would never have been written or tested: the program works ahead of what it \
                 needs; work each value out only once it is known to be needed"
                .to_owned()
        }
        false => cause::likeliest(program, fault, &origins, &frames),
    };
    (notes.iter().map(|note| format!("{note}\n")).collect(), cause)
}

/// The instruction to point at, and the loop's lines.
fn describe_loop(program: &Program, cycle: &Cycle) -> (u32, String) {
    let description = program.description();
    let inside = |address: i64| u32::try_from(address).is_ok_and(|address| cycle.addresses.contains(&address));
    let jumps = || {
        cycle.addresses.iter().filter_map(|&address| {
            let decoded = description.decode(program.word_at(address)?)?;
            Some((address, decoded.instruction.flow, description.target(&decoded, address)?))
        })
    };
    let exits: Vec<(u32, &str)> = jumps()
        .filter(|(_, flow, _)| *flow == Flow::Branch)
        .filter_map(|(address, _, target)| match (inside(target), inside(i64::from(address + description.stride()))) {
            (true, true) => None,
            (true, false) => Some((address, "always jumps")),
            (false, _) => Some((address, "never jumps")),
        })
        .collect();
    let mut notes = vec![format!("the loop is {}", line_ranges(program, cycle))];
    notes.extend(
        exits
            .iter()
            .take(8)
            .map(|(address, habit)| format!("{} could leave it, but {habit}", location(program, *address))),
    );
    let flow_at = |address| Some(description.decode(program.word_at(address)?)?.instruction.flow);
    let has = |wanted| cycle.addresses.iter().copied().find(|&address| flow_at(address) == Some(wanted));
    // A return in a loop that holds no call goes back to the same place for ever.
    let stuck_return = has(Flow::Indirect).filter(|_| has(Flow::Call).is_none());
    notes.push(match (stuck_return, exits.len()) {
        (Some(address), _) => {
            format!(
                "{} keeps leading back into it: was its return address overwritten, or never set?",
                location(program, address)
            )
        }
        (None, 0) => "no branch leads out of it: add one that tests when the work is done".to_owned(),
        _ => "check that the loop changes what is tested, and that the test can come out the other way".to_owned(),
    });
    let back_jump =
        jumps().filter(|(address, _, target)| *target <= i64::from(*address)).map(|(address, ..)| address).next_back();
    let address =
        stuck_return.or(exits.first().map(|(address, _)| *address)).or(back_jump).or(cycle.addresses.first().copied());
    (address.unwrap_or(0), notes.join("\n"))
}

fn line_ranges(program: &Program, cycle: &Cycle) -> String {
    let stride = program.description().stride();
    let addresses: Vec<u32> = cycle.addresses.iter().copied().collect();
    let range = |run: &[u32]| match (program.line_at(run[0]), program.line_at(run[run.len() - 1])) {
        (Some(first), Some(last)) if first == last => first.to_string(),
        (Some(first), Some(last)) => format!("{first}..{last}"),
        _ => format!("(addresses {}..{})", run[0], run[run.len() - 1]),
    };
    let ranges: Vec<String> = addresses.chunk_by(|a, b| a + stride == *b).take(20).map(range).collect();
    format!("line{} {}", if addresses.len() > 1 { "s" } else { "" }, ranges.join(", "))
}
