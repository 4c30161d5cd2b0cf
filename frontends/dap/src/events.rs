//! What the client is told as a program starts, stops, asks and ends.

use crate::attendant::{Listener, show_output};
use crate::client::Client;
use crate::debuggee::{Debuggee, Phase, QUESTION, Trip};
use crate::protocol::{Answer, THREAD};
use crate::stops::{Mark, Stops, Tally};
use emmy_dap_types::events::{Event, ExitedEventBody, StoppedEventBody};
use emmy_dap_types::responses::ExceptionInfoResponse;
use emmy_dap_types::types::{ExceptionBreakMode, StoppedEventReason};
use serde_json::json;
use toyvm_debug::{Motion, describe_ending, exit_code, explain_ending, location};

impl Debuggee {
    pub(crate) fn begin(&mut self, stops: &Stops, client: &mut Client) {
        let marks = stops.visit(&mut Tally::default(), &self.session);
        if self.launch.stop_on_entry && !self.launch.no_debug {
            self.stop("entry", client);
        } else if marks.is_empty() {
            self.set_out(Motion::Run, false, client);
        } else {
            self.stop_at(&marks, client);
        }
    }

    pub(crate) fn stop(&mut self, reason: &str, client: &mut Client) {
        self.announce_stop(reason, None, client);
    }

    pub(crate) fn stop_at(&mut self, marks: &[&Mark], client: &mut Client) {
        self.shows_bodies = marks.iter().any(|mark| mark.is_in_body());
        let reason = marks.first().map_or("breakpoint", |mark| mark.reason());
        self.announce_stop(reason, Some(marks.iter().map(|mark| mark.id).collect()), client);
    }

    fn announce_stop(&mut self, reason: &str, hit_breakpoint_ids: Option<Vec<i64>>, client: &mut Client) {
        self.enter(Phase::Stopped, client);
        client.tell(Event::Stopped(StoppedEventBody {
            reason: StoppedEventReason::String(reason.to_owned()),
            description: self.exception.as_ref().map(|exception| format!("Stopped by {}", exception.code)),
            text: self.exception.as_ref().map(|exception| exception.message.clone()),
            thread_id: Some(THREAD),
            preserve_focus_hint: None,
            all_threads_stopped: Some(true),
            hit_breakpoint_ids,
        }));
    }

    pub(crate) fn pause(&mut self, client: &mut Client) {
        if self.is_under_way() {
            self.shows_bodies = false;
            self.stop("pause", client);
        }
    }

    pub(crate) fn ask(&mut self, trip: Trip, client: &mut Client) {
        let complaint = self.session.io_mut().take_complaint();
        let (place, range) =
            (location(self.session.program(), self.session.machine().pc()), self.session.io().wanted());
        let wanted = range.as_ref().map_or("text".into(), |it| format!("a number from {} to {}", it.start(), it.end()));
        let text = format!("{place}, reads {wanted}");
        self.enter(Phase::Asking(trip), client);
        if self.launch.prompt {
            let question = json!({"text": text, "complaint": complaint, "isNumber": range.is_some()});
            return client.tell_custom(QUESTION, question);
        }
        if let Some(complaint) = complaint {
            client.say(&format!("{complaint}; try again"));
        }
        client
            .say(&format!("{text}; type it here{}", if range.is_none() { ", or `eof` to end the input" } else { "" }));
    }

    /// Adds a line to the input, or without one ends it.
    pub(crate) fn feed(&mut self, line: Option<&str>, client: &mut Client) -> Answer<()> {
        if !self.takes_input {
            return Err("this run takes no more input; `restart 3 4` begins anew with the input 3 4".into());
        }
        match line {
            Some(line) => self.session.io_mut().feed(format!("{line}\n").as_bytes()),
            None => self.session.io_mut().close(),
        }
        self.takes_input = line.is_some();
        if let Phase::Asking(trip) = self.phase {
            self.enter(Phase::Moving(trip), client);
        }
        Ok(())
    }

    /// The run has come to its end. After a bad one, the user may look around and go back.
    pub(crate) fn conclude(&mut self, client: &mut Client) {
        self.exception = explain_ending(&mut self.session, &mut Listener::new(client));
        if let Some(exception) = &self.exception {
            client.report(&exception.render(self.session.program().source()));
        }
        if self.exception.is_some() && !self.launch.no_debug {
            self.shows_bodies = false;
            self.stop("exception", client);
        } else {
            self.terminate(client);
        }
    }

    pub(crate) fn terminate(&mut self, client: &mut Client) {
        if matches!(self.phase, Phase::Ended) {
            return;
        }
        self.enter(Phase::Ended, client);
        show_output(client, &mut self.decoder, &[], true);
        let session = &self.session;
        if let Some(outcome) = session.outcome() {
            if outcome.is_normal() {
                client.say(&describe_ending(session.program(), outcome, session.steps(), session.machine().pc()));
            }
            client.tell(Event::Exited(ExitedEventBody { exit_code: exit_code(outcome).into() }));
        }
        client.tell(Event::Terminated(None));
    }

    pub(crate) fn exception_info(&self) -> Answer<ExceptionInfoResponse> {
        let exception = self.exception.as_ref().ok_or("the program has not stopped at a fault")?;
        Ok(ExceptionInfoResponse {
            exception_id: exception.code.to_owned(),
            description: Some(format!("{}\n{}", exception.message, exception.hint).trim_end().to_owned()),
            break_mode: ExceptionBreakMode::Always,
            details: None,
        })
    }
}
