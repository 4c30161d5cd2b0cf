//! Whether a result that overflowed would ever have mattered.

use crate::session::{Host, Session};
use crate::step::Step;
use toyvm_isa::{Description, FaultKind, Flow, Observer, Outcome, Place, Run, Status};

/// The run is followed so far past the overflow.
const MOST_STEPS: u64 = 1_000_000;
const MOST_OVERFLOWS: usize = 64;

/// Follows the values that are made from a result that did not fit.
struct Taint {
    description: &'static Description,
    places: Vec<Place>,
    /// Whether the instruction under way has used one since its last write.
    is_carrying: bool,
    /// Whether that instruction decides where control goes.
    is_deciding: bool,
    has_mattered: bool,
}

impl Taint {
    fn holds(&self, place: Place) -> bool {
        self.places.iter().any(|tainted| tainted.overlaps(place))
    }
}

impl Observer for Taint {
    fn begin(&mut self, _address: u32, _word: u32, row: Option<usize>) {
        // A value that was used and went into no write went somewhere that is not followed.
        self.has_mattered |= std::mem::take(&mut self.is_carrying);
        self.is_deciding = row.is_none_or(|row| self.description.instructions[row].flow != Flow::Next);
    }

    fn read(&mut self, place: Place, _value: i64) {
        self.is_carrying |= self.holds(place);
        self.has_mattered |= self.is_carrying && self.is_deciding;
    }

    fn pointer(&mut self, place: Place, _value: i64) {
        self.has_mattered |= self.holds(place);
    }

    fn output(&mut self) {
        self.has_mattered |= self.is_carrying;
    }

    fn write(&mut self, place: Place, _old: i64, _new: i64) {
        self.places.retain(|tainted| *tainted != place);
        self.places.extend(std::mem::take(&mut self.is_carrying).then_some(place));
    }
}

/// Whether a run that stands at an overflow would have ended normally without ever writing or testing the result.
pub(super) fn is_needless(session: &mut Session, host: &mut dyn Host) -> bool {
    let (now, description) = (session.steps(), session.program().description());
    let mut taint =
        Taint { description, places: Vec::new(), is_carrying: false, is_deciding: false, has_mattered: false };
    session.look_back(|session| {
        session.seek(now, host)?;
        let (run, mut overflows) = (&mut session.run, 0);
        while run.steps() < now + MOST_STEPS && !taint.has_mattered {
            let status = run.observe(4096, &[], &mut taint);
            run.io_mut().drain_output();
            match status {
                Status::Running | Status::Paused(_) => {}
                Status::Ended(Outcome::Fault(fault))
                    if fault.kind == FaultKind::Overflow && overflows < MOST_OVERFLOWS =>
                {
                    overflows += 1;
                    taint.is_carrying = false;
                    taint.places.extend(pass_over(run, description)?);
                }
                Status::Ended(outcome) => return Some(outcome.is_normal() && !taint.has_mattered),
                _ => break,
            }
        }
        None
    }) == Some(true)
}

/// Gets past an instruction that overflows by lending it small operands, and gives the places that it wrote.
fn pass_over(run: &mut Run, description: &Description) -> Option<Vec<Place>> {
    let (before, mut attempt, mut step) = (run.checkpoint(), Step::default(), Step::default());
    run.observe(1, &[], &mut attempt);
    run.restore(&before);
    let registers = attempt.used().iter().filter_map(|&(place, value)| match place {
        Place::Register(index) if !description.registers[index].is_zero() => Some((index, value)),
        _ => None,
    });
    registers.clone().for_each(|(index, _)| run.machine_mut().set_register(index, 1));
    (run.observe(1, &[], &mut step) == Status::Running).then_some(())?;
    registers.for_each(|(index, value)| run.machine_mut().set_register(index, value));
    Some(step.changes().iter().map(|change| change.place).collect())
}
