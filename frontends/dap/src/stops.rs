//! Breakpoints of every kind. They are kept as they were asked for, so that they outlast a restart.

use crate::client::Client;
use crate::count::Count;
use crate::debuggee::Debuggee;
use crate::memory::reference;
use crate::protocol::Answer;
use crate::sources::{Identity, Starts};
use emmy_dap_types::events::{BreakpointEventBody, Event};
use emmy_dap_types::types::{Breakpoint, BreakpointEventReason};
use std::collections::BTreeMap;
use toyvm_debug::{Command, Condition, Host, Session, value_at};
use toyvm_isa::Place;

const MOST_IN_GROUP: usize = 1000;

/// A request replaces all the breakpoints of one group.
#[derive(Clone, PartialEq)]
pub(crate) enum Group {
    Lines(Identity),
    Functions,
    Instructions,
    Data,
    /// In the debug console.
    Typed,
}

pub(crate) enum Spot {
    Line(i64),
    /// The debugger's `break` or `watch`.
    Command(String),
}

pub(crate) struct Wish {
    pub(crate) spot: Spot,
    pub(crate) condition: Option<String>,
    pub(crate) count: Option<String>,
}

enum Target {
    Code(Starts),
    Data(Place),
}

/// A wish, in terms of the program that is being run.
struct Trap {
    target: Target,
    line: Option<i64>,
    condition: Option<Condition>,
    count: Option<Count>,
}

impl Trap {
    fn new(group: &Group, wish: &Wish, debuggee: Option<&Debuggee>) -> Answer<Self> {
        let Debuggee { session, sources, launch, .. } = debuggee.ok_or("the program is not loaded yet")?;
        if launch.no_debug {
            return Err("this run is without debugging; start debugging to stop here".into());
        }
        let (target, line, typed_condition) = match (&wish.spot, group) {
            (Spot::Line(line), Group::Lines(identity)) => {
                let (line, starts) = sources.line_from(identity, *line)?;
                (Target::Code(starts), Some(line), None)
            }
            (Spot::Line(_), _) => return Err("a line needs its file".into()),
            (Spot::Command(command), _) => match Command::parse(session, command)? {
                Command::Break(address, condition) => {
                    (Target::Code(Starts { addresses: vec![address], is_in_body: false }), None, condition)
                }
                Command::Watch(place) => (Target::Data(place), None, None),
                _ => return Err("name a label or an address to stop at".into()),
            },
        };
        let condition = given(&wish.condition).map(|text| Condition::parse(session.program(), text)).transpose()?;
        let count = given(&wish.count).map(Count::parse).transpose()?;
        Ok(Trap { target, line, condition: condition.or(typed_condition), count })
    }

    fn is_at(&self, address: u32) -> bool {
        matches!(&self.target, Target::Code(starts) if starts.addresses.binary_search(&address).is_ok())
    }

    fn watches(&self, place: Place) -> bool {
        matches!(self.target, Target::Data(watched) if watched == place)
    }
}

fn given(text: &Option<String>) -> Option<&str> {
    text.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

pub(crate) struct Mark {
    pub(crate) id: i64,
    group: Group,
    wish: Wish,
    trap: Answer<Trap>,
}

impl Mark {
    fn describe(&self) -> Breakpoint {
        let trap = self.trap.as_ref().ok();
        let address = trap.and_then(|trap| match &trap.target {
            Target::Code(starts) => starts.addresses.first().copied(),
            Target::Data(_) => None,
        });
        Breakpoint {
            id: Some(self.id),
            verified: trap.is_some(),
            message: self.trap.as_ref().err().cloned(),
            line: trap.and_then(|trap| trap.line),
            instruction_reference: address.map(reference),
            ..Default::default()
        }
    }

    fn announce(&self, reason: BreakpointEventReason, client: &mut Client) {
        if self.group != Group::Typed {
            client.tell(Event::Breakpoint(BreakpointEventBody { reason, breakpoint: self.describe() }));
        }
    }

    pub(crate) fn is_at(&self, address: u32) -> bool {
        self.trap.as_ref().is_ok_and(|trap| trap.is_at(address))
    }

    pub(crate) fn watches(&self, place: Place) -> bool {
        self.trap.as_ref().is_ok_and(|trap| trap.watches(place))
    }

    pub(crate) fn is_in_body(&self) -> bool {
        matches!(self.trap, Ok(Trap { target: Target::Code(Starts { is_in_body: true, .. }), .. }))
    }

    /// The protocol's word for a stop here.
    pub(crate) fn reason(&self) -> &'static str {
        match (&self.trap, &self.group) {
            (Ok(Trap { target: Target::Data(_), .. }), _) => "data breakpoint",
            (_, Group::Functions) => "function breakpoint",
            (_, Group::Instructions) => "instruction breakpoint",
            _ => "breakpoint",
        }
    }
}

/// The hits of each mark up to a step. They count from the start of the run, so going back takes hits back.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    step: Option<u64>,
    /// The hits, and the watched value.
    entries: Vec<(u64, Option<i64>)>,
}

#[derive(Default)]
pub(crate) struct Stops {
    marks: Vec<Mark>,
    last_id: i64,
    /// Kept so that not every motion counts from the start.
    counted: Tally,
    /// Whether the session alone would stop in just the right places.
    is_plain: bool,
}

impl Stops {
    pub(crate) fn replace(
        &mut self,
        group: Group,
        wishes: Vec<Wish>,
        debuggee: Option<&mut Debuggee>,
    ) -> Answer<Vec<Breakpoint>> {
        if wishes.len() > MOST_IN_GROUP {
            return Err(format!("there can be {MOST_IN_GROUP} breakpoints of a kind in a file; remove some"));
        }
        self.marks.retain(|mark| mark.group != group);
        let answers = wishes.into_iter().map(|wish| self.add(group.clone(), wish, debuggee.as_deref())).collect();
        if let Some(debuggee) = debuggee {
            self.apply(&mut debuggee.session);
        }
        Ok(answers)
    }

    fn add(&mut self, group: Group, wish: Wish, debuggee: Option<&Debuggee>) -> Breakpoint {
        self.last_id += 1;
        let mark = Mark { id: self.last_id, trap: Trap::new(&group, &wish, debuggee), group, wish };
        let answer = mark.describe();
        self.marks.push(mark);
        answer
    }

    /// Adds a typed `break` or `watch` in place of an earlier one for the same spot.
    pub(crate) fn add_typed(&mut self, line: String, is_same: impl Fn(&Mark) -> bool, debuggee: &mut Debuggee) {
        self.marks.retain(|mark| mark.group != Group::Typed || !is_same(mark));
        self.add(Group::Typed, Wish { spot: Spot::Command(line), condition: None, count: None }, Some(debuggee));
        self.apply(&mut debuggee.session);
    }

    pub(crate) fn remove(&mut self, is_meant: impl Fn(&Mark) -> bool, session: &mut Session, client: &mut Client) {
        for mark in self.marks.extract_if(.., |mark| is_meant(mark)) {
            mark.announce(BreakpointEventReason::Removed, client);
        }
        self.apply(session);
    }

    /// Sets them all again, in a program that has just been loaded.
    pub(crate) fn move_to(&mut self, debuggee: &mut Debuggee, client: &mut Client) {
        for mark in &mut self.marks {
            mark.trap = Trap::new(&mark.group, &mark.wish, Some(debuggee));
            mark.announce(BreakpointEventReason::Changed, client);
            if let (Group::Typed, Err(reason)) = (&mark.group, &mark.trap) {
                client.say(&format!("a typed breakpoint is dropped: {reason}"));
            }
        }
        self.marks.retain(|mark| mark.group != Group::Typed || mark.trap.is_ok());
        self.apply(&mut debuggee.session);
    }

    fn traps(&self) -> impl Iterator<Item = &Trap> {
        self.marks.iter().filter_map(|mark| mark.trap.as_ref().ok())
    }

    /// Has the session stop wherever a mark may want that. [`Stops::visit`] then decides.
    fn apply(&mut self, session: &mut Session) {
        let (mut conditions, mut watches) = (BTreeMap::<u32, Option<&Condition>>::new(), Vec::new());
        let mut is_plain = true;
        for trap in self.traps() {
            is_plain &= trap.count.is_none();
            match &trap.target {
                Target::Code(starts) => {
                    for &address in &starts.addresses {
                        let shared = conditions.entry(address).and_modify(|it| (*it, is_plain) = (None, false));
                        shared.or_insert(trap.condition.as_ref());
                    }
                }
                Target::Data(place) => {
                    is_plain &= trap.condition.is_none();
                    watches.push(*place);
                }
            }
        }
        session.clear_breakpoints();
        conditions.into_iter().for_each(|(address, condition)| session.set_breakpoint(address, condition.cloned()));
        session.set_watches(watches);
        self.is_plain = is_plain;
        self.forget_hits();
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// For when the run or the marks have changed.
    pub(crate) fn forget_hits(&mut self) {
        self.counted = Tally::default();
    }

    pub(crate) fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.marks.iter()
    }

    /// Counts the hits at the session's step, unless that was done, and gives the marks that stop there.
    pub(crate) fn visit(&self, tally: &mut Tally, session: &Session) -> Vec<&Mark> {
        if tally.step >= Some(session.steps()) {
            return Vec::new();
        }
        tally.step = Some(session.steps());
        tally.entries.resize(self.marks.len(), (0, None));
        let (program, machine) = (session.program(), session.machine());
        let stops = |trap: &Trap, (hits, value): &mut (u64, Option<i64>)| {
            let is_reached = match trap.target {
                Target::Code(_) => trap.is_at(machine.pc()),
                Target::Data(place) => {
                    let new = value_at(program, machine, place);
                    value.replace(new).is_some_and(|old| old != new)
                }
            };
            let is_hit = is_reached && trap.condition.as_ref().is_none_or(|it| it.holds(program, machine));
            *hits += u64::from(is_hit);
            is_hit && trap.count.as_ref().is_none_or(|count| count.admits(*hits))
        };
        let marks = self.marks.iter().zip(&mut tally.entries);
        marks.filter_map(|(mark, entry)| stops(mark.trap.as_ref().ok()?, entry).then_some(mark)).collect()
    }

    /// The tally at the session's step, or nothing if the host stopped the count.
    pub(crate) fn tally(&mut self, session: &mut Session, host: &mut dyn Host) -> Option<Tally> {
        let mut tally = std::mem::take(&mut self.counted);
        if self.traps().all(|trap| trap.count.is_none()) {
            tally = Tally::default();
            self.visit(&mut tally, session);
            return Some(tally);
        }
        if tally.step > Some(session.steps()) {
            tally = Tally::default();
        }
        session.revisit_stops(tally.step.unwrap_or(0), host, &mut |past| _ = self.visit(&mut tally, past))?;
        tally.step = Some(session.steps());
        self.counted = tally.clone();
        Some(tally)
    }

    /// The last step before the present at which marks stop, or else step 0.
    pub(crate) fn last_stop(&self, session: &mut Session, host: &mut dyn Host) -> Option<(u64, Vec<&Mark>)> {
        let (now, mut tally, mut last) = (session.steps(), Tally::default(), (0, Vec::new()));
        session.revisit_stops(0, host, &mut |past| {
            let marks = self.visit(&mut tally, past);
            if !marks.is_empty() && past.steps() < now {
                last = (past.steps(), marks);
            }
        })?;
        Some(last)
    }
}
