//! The debug console, which takes the debugger's commands and the program's input.

use crate::attendant::Listener;
use crate::client::Client;
use crate::debuggee::{Debuggee, Phase};
use crate::protocol::{Answer, THREAD};
use crate::stops::Stops;
use crate::variables::spelling;
use emmy_dap_types::events::{ContinuedEventBody, Event};
use toyvm_debug::{Command, Console, Motion};

const END_OF_INPUT: &str = "eof";

pub(crate) enum Reply {
    Text(String),
    /// A value was set, and this says so.
    Changed(String),
    /// With this input, if there is one.
    Restart(Option<String>),
}

pub(crate) fn continued() -> Event {
    Event::Continued(ContinuedEventBody { thread_id: THREAD, all_threads_continued: Some(true) })
}

impl Debuggee {
    pub(crate) fn execute(&mut self, line: &str, stops: &mut Stops, client: &mut Client) -> Answer<Reply> {
        let is_asking = matches!(self.phase, Phase::Asking(_));
        let is_number = line.trim_start().starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-'));
        let is_end = line.trim() == END_OF_INPUT;
        if is_end || is_number || is_asking && self.session.io().wanted().is_none() {
            self.feed((!is_end).then_some(line), client)?;
            return Ok(Reply::Text(if is_asking || is_end { "" } else { "kept for the program's next read" }.into()));
        }
        let command = match Command::parse(&self.session, line) {
            Ok(command) => command,
            Err(reason) if is_asking => return Err(format!("the program waits for a number, and {reason}")),
            // People type a place by itself, as in the consoles of other languages.
            Err(reason) => return self.evaluate(line, None).map(|value| Reply::Text(value.result)).or(Err(reason)),
        };
        match command {
            Command::Restart(input) => return Ok(Reply::Restart(input)),
            Command::Quit => self.terminate(client),
            Command::Go(_) if matches!(self.phase, Phase::Loaded) => return Err("the run has not begun yet".into()),
            Command::Go(motion) => {
                client.tell(continued());
                // A line for each step of a whole run would bury the console.
                self.set_out(if motion == Motion::Continue { Motion::Run } else { motion }, true, client);
            }
            Command::Set(place, value) => {
                self.set(place, value)?;
                let print = format!("print {}", spelling(self.session.program(), place));
                return Ok(Reply::Changed(self.answer(&print, client)));
            }
            command => {
                let answer = self.answer(line, client);
                self.follow(command, line, stops, client);
                return Ok(Reply::Text(answer));
            }
        }
        Ok(Reply::Text(String::new()))
    }

    fn answer(&mut self, line: &str, client: &mut Client) -> String {
        let mut host = Listener::new(client);
        Console::new(&mut self.session, &mut host, false).execute(line);
        host.lines.join("\n")
    }

    /// Does to the list of stops what a command has done to the session.
    fn follow(&mut self, command: Command, line: &str, stops: &mut Stops, client: &mut Client) {
        match command {
            Command::Break(address, _) => stops.add_typed(line.to_owned(), |mark| mark.is_at(address), self),
            Command::Watch(place) => {
                let line = format!("watch {}", spelling(self.session.program(), place));
                stops.add_typed(line, |mark| mark.watches(place), self);
            }
            Command::ClearBreakpoint(address) => stops.remove(|mark| mark.is_at(address), &mut self.session, client),
            Command::ClearWatch(place) => stops.remove(|mark| mark.watches(place), &mut self.session, client),
            _ => {}
        }
    }
}
