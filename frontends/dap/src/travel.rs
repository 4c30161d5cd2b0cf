//! Motions, which requests and a wait for input may break into several legs.

use crate::attendant::{Attendant, Listener};
use crate::client::Client;
use crate::debuggee::{Debuggee, Phase, Trip};
use crate::stops::{Mark, Stops};
use emmy_dap_types::types::SteppingGranularity;
use toyvm_debug::{Arrival, Motion, Session};
use toyvm_isa::{Flow, Outcome};

impl Debuggee {
    /// Inside a macro's body, stepping over goes by the body's lines.
    pub(crate) fn step_over(&self, granularity: Option<SteppingGranularity>) -> Motion {
        let (machine, description) = (self.session.machine(), self.session.program().description());
        let next = machine.word(machine.pc()).and_then(|word| description.decode(word));
        let is_call = next.is_some_and(|decoded| decoded.instruction.flow == Flow::Call);
        let is_fine = self.shows_bodies || matches!(granularity, Some(SteppingGranularity::Instruction));
        if is_fine && !is_call { Motion::Steps(1) } else { Motion::Over }
    }

    pub(crate) fn step_out(&self) -> Motion {
        if self.shows_bodies { Motion::Over } else { Motion::Finish }
    }

    /// Going on from an end of the run ends the session.
    pub(crate) fn set_out(&mut self, motion: Motion, shows_steps: bool, client: &mut Client) {
        let is_over = self.session.outcome().is_some_and(|outcome| !matches!(outcome, Outcome::EndlessLoop { .. }));
        if is_over && !is_through_past(motion, &self.session) {
            return self.terminate(client);
        }
        self.exception = None;
        let from = (self.session.steps(), self.session.present_address());
        self.enter(Phase::Moving(Trip { motion, from, shows_steps }), client);
    }

    /// Moves until the trip is over or a request has come.
    pub(crate) fn travel(&mut self, stops: &mut Stops, client: &mut Client) {
        let Phase::Moving(trip) = self.phase else { return };
        let leg = match is_through_past(trip.motion, &self.session) {
            true => self.leg_through_past(trip, stops, client),
            false => self.leg_forward(trip, stops, client),
        };
        let Some((arrival, marks)) = leg else { return };
        match arrival {
            _ if !marks.is_empty() => self.stop_at(&marks, client),
            Arrival::Interrupted => {}
            Arrival::InputNeeded => self.ask(trip, client),
            Arrival::Ended => self.conclude(client),
            _ => {
                if arrival == Arrival::NoCall {
                    client.say("no call is under way, so there is none to step out of");
                }
                self.shows_bodies = self.is_inside_use(trip);
                self.stop(
                    if arrival == Arrival::Start && trip.motion == Motion::Reverse { "entry" } else { "step" },
                    client,
                );
            }
        }
    }

    fn is_inside_use(&self, trip: Trip) -> bool {
        let pc = self.session.machine().pc();
        let Some(addresses) = self.session.program().use_around(pc) else { return false };
        let has_stayed = self.shows_bodies && addresses.contains(&trip.from.1);
        matches!(trip.motion, Motion::Steps(_) | Motion::Back(_)) && (pc != addresses.start || has_stayed)
    }

    /// A motion that depends on where it began is taken again from there. Gives nothing if a request came first.
    fn return_to_start(&mut self, trip: Trip, host: &mut Listener) -> Option<()> {
        let is_there = self.session.steps() == trip.from.0;
        (is_there || self.session.go(Motion::Goto(trip.from.0), host) != Arrival::Interrupted).then_some(())
    }

    fn leg_forward<'s>(
        &mut self,
        trip: Trip,
        stops: &'s mut Stops,
        client: &mut Client,
    ) -> Option<(Arrival, Vec<&'s Mark>)> {
        let (taken, mut host) = (self.session.steps().saturating_sub(trip.from.0), Listener::new(client));
        let is_single = trip.motion == Motion::Steps(1);
        // The tally is taken first, so that the steps which are taken again stop nowhere.
        let mut tally = if is_single { None } else { Some(stops.tally(&mut self.session, &mut host)?) };
        let (motion, is_repeated) = match trip.motion {
            Motion::Steps(count) => (Motion::Steps(count.saturating_sub(taken)), false),
            Motion::Over | Motion::Finish => (self.return_to_start(trip, &mut host).map(|()| trip.motion)?, taken > 0),
            motion => (motion, false),
        };
        let (stops, mut marks) = (&*stops, Vec::new());
        let mut judge = |session: &Session| {
            marks = tally.as_mut().map_or_else(Vec::new, |tally| stops.visit(tally, session));
            !marks.is_empty()
        };
        let shows_steps = trip.shows_steps && !is_repeated;
        let mut host = Attendant { client, decoder: &mut self.decoder, shows_steps, judge: &mut judge };
        Some((self.session.go(motion, &mut host), marks))
    }

    fn leg_through_past<'s>(
        &mut self,
        trip: Trip,
        stops: &'s Stops,
        client: &mut Client,
    ) -> Option<(Arrival, Vec<&'s Mark>)> {
        let host = &mut Listener::new(client);
        self.return_to_start(trip, host)?;
        if trip.motion == Motion::Reverse && !stops.is_plain() {
            let (step, marks) = stops.last_stop(&mut self.session, host)?;
            let arrival = self.session.go(Motion::Goto(step), host);
            return (arrival != Arrival::Interrupted).then_some((arrival, marks));
        }
        let (arrival, pc) = (self.session.go(trip.motion, host), self.session.machine().pc());
        let marks = stops.marks().filter(|mark| match arrival {
            Arrival::Breakpoint => mark.is_at(pc),
            Arrival::Watch(place, _) => mark.watches(place),
            _ => false,
        });
        Some((arrival, marks.collect()))
    }
}

fn is_through_past(motion: Motion, session: &Session) -> bool {
    match motion {
        Motion::Goto(step) => step <= session.furthest(),
        _ => matches!(motion, Motion::Back(_) | Motion::Reverse),
    }
}
