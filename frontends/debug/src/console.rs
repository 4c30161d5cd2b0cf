//! Carries out commands, and words the answers.

use crate::command::{COMMANDS, Command};
use crate::ending::{describe_ending, explain_ending};
use crate::motion::{Arrival, Motion};
use crate::notation::Notation;
use crate::query::value_at;
use crate::session::{Host, Session};
use crate::show::{dump_with, location, place_name, statement_at};
use std::ops::RangeInclusive;
use toyvm_asm::clipped;
use toyvm_isa::Place;

/// What follows a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Another command.
    Stay,
    /// The user has quit.
    Quit,
    /// The machine is no longer in single-step mode, so the plain run goes on.
    Leave,
}

/// A session that is driven by typed lines.
pub struct Console<'a> {
    session: &'a mut Session,
    host: &'a mut dyn Host,
    for_single_step: bool,
    traces: bool,
}

impl<'a> Console<'a> {
    /// A console whose answers go to the host. If it is `for_single_step`, it is left when that mode ends.
    pub fn new(session: &'a mut Session, host: &'a mut dyn Host, for_single_step: bool) -> Self {
        Console { session, host, for_single_step, traces: false }
    }

    /// Makes `run` show each step, as `continue` does.
    pub fn tracing(self, traces: bool) -> Self {
        Console { traces, ..self }
    }

    fn say(&mut self, text: &str) {
        text.lines().for_each(|line| self.host.say(line));
    }

    /// Says which instruction comes next.
    pub fn show_position(&mut self) {
        let (program, machine) = (self.session.program(), self.session.machine());
        let line = program.name_line_at(machine.pc()).unwrap_or_default();
        let statement = statement_at(program, machine.pc(), machine.word(machine.pc()));
        let within = program.item_at(machine.pc()).and_then(|item| program.use_of(item));
        let within = within.map_or_else(String::new, |statement| format!("   in `{statement}`"));
        self.say(&format!("next      {line:<8} {:>4}: {statement}{within}", machine.pc()));
    }

    /// Carries out one line. A line that cannot be understood gets a hint, and changes nothing.
    pub fn execute(&mut self, line: &str) -> Verdict {
        let answer = match Command::parse(self.session, line) {
            Ok(Command::Quit) => return Verdict::Quit,
            Ok(Command::Go(Motion::Run)) if self.traces => return self.go(Motion::Continue),
            Ok(Command::Go(motion)) => return self.go(motion),
            Ok(Command::Restart(input)) => return self.restart(input.as_deref()),
            Ok(command) => {
                self.session.remember(&command, line);
                self.answer(command)
            }
            Err(hint) => hint,
        };
        self.say(&answer);
        Verdict::Stay
    }

    fn restart(&mut self, input: Option<&str>) -> Verdict {
        match self.host.reload(self.session.program(), input) {
            Ok((program, run)) => {
                let has_changed = !texts(&program).eq(texts(self.session.program()));
                let news = self.session.restart(program, run);
                self.say(if has_changed { "restarted with the changed file" } else { "restarted" });
                self.say(&news.join("\n"));
                self.show_position();
            }
            Err(reason) => self.say(&format!("not restarted: {reason}")),
        }
        Verdict::Stay
    }

    fn go(&mut self, motion: Motion) -> Verdict {
        let (before, was_over) = (self.session.steps(), self.session.is_over());
        let arrival = self.session.go_within(motion, self.for_single_step, self.host);
        let (steps, has_ended_well) =
            (self.session.steps(), self.session.outcome().is_some_and(|outcome| outcome.is_normal()));
        let news = match arrival {
            Arrival::LeftSingleStep => return Verdict::Leave,
            Arrival::Ended if self.for_single_step && has_ended_well => return Verdict::Leave,
            Arrival::Ended => {
                let ending = self.ending(was_over && steps == before);
                self.say(&ending);
                return Verdict::Stay;
            }
            Arrival::Done
                if matches!(motion, Motion::Steps(_))
                    || self.session.last_step().is_some() && steps > before && motion == Motion::Over =>
            {
                String::new()
            }
            Arrival::Done => format!("after step {steps}"),
            Arrival::Breakpoint => format!("breakpoint at {}, after step {steps}", self.session.machine().pc()),
            Arrival::Watch(place, old) => {
                format!(
                    "{}: {old} -> {}, at step {steps}",
                    place_name(self.session.program(), place),
                    self.value(place)
                )
            }
            Arrival::Start => "at the start".to_owned(),
            Arrival::InputNeeded => format!("waiting for input, after step {steps}"),
            Arrival::NoCall => "no call is under way; `run` goes on to the end".to_owned(),
            Arrival::Interrupted => format!("interrupted after step {steps}"),
        };
        self.say(&news);
        if self.session.is_over() {
            let ending = self.ending(false);
            self.say(&ending);
        } else {
            self.show_position();
        }
        Verdict::Stay
    }

    fn ending(&mut self, is_known: bool) -> String {
        let explanation = if is_known { None } else { explain_ending(self.session, self.host) };
        let (program, steps, pc) = (self.session.program(), self.session.steps(), self.session.machine().pc());
        match (explanation, self.session.outcome()) {
            (Some(diagnostic), _) => {
                format!(
                    "{}after step {steps}; look around with `print`, `why` and `back`",
                    diagnostic.render(program.source())
                )
            }
            (None, Some(outcome)) => {
                format!("{}; `back` and `reverse` go into the past", describe_ending(program, outcome, steps, pc))
            }
            (None, None) => String::new(),
        }
    }

    fn value(&self, place: Place) -> i64 {
        value_at(self.session.program(), self.session.machine(), place)
    }

    fn holding(&self, place: Place) -> String {
        self.holding_as(place, Notation::Decimal)
    }

    fn holding_as(&self, place: Place, notation: Notation) -> String {
        format!("{} = {}", place_name(self.session.program(), place), self.written(place, notation))
    }

    fn written(&self, place: Place, notation: Notation) -> String {
        notation.write(self.session.program().description(), place, self.value(place))
    }

    fn cells(&self, range: RangeInclusive<u32>, notation: Notation) -> String {
        dump_with(range, |address| self.written(Place::cell(address), notation))
    }

    fn answer(&mut self, command: Command) -> String {
        match command {
            Command::Break(address, condition) => {
                self.session.set_breakpoint(address, condition);
                self.breakpoint(address) + &self.doubt_about(address)
            }
            Command::ListStops => {
                let breakpoints = self.session.breakpoints.keys().map(|&address| self.breakpoint(address));
                let watches = self.session.watches.iter().map(|&place| format!("watching {}", self.holding(place)));
                let stops: Vec<String> = breakpoints.chain(watches).collect();
                if stops.is_empty() {
                    "there are no breakpoints; set one with `break WHERE`".to_owned()
                } else {
                    stops.join("\n")
                }
            }
            Command::ClearBreakpoint(address) => match self.session.breakpoints.remove(&address) {
                Some(_) => format!("cleared the breakpoint at {address}"),
                None => format!("there is no breakpoint at {address}; `break` lists them"),
            },
            Command::ClearWatch(place) => {
                let was_watched = self.session.watches.extract_if(.., |other| *other == place).count() > 0;
                let name = place_name(self.session.program(), place);
                if was_watched {
                    format!("no longer watching {name}")
                } else {
                    format!("{name} is not watched; `break` lists the stops")
                }
            }
            Command::Watch(place) => {
                self.session.watches.retain(|other| *other != place);
                self.session.watches.push(place);
                format!("watching {}", self.holding(place))
            }
            Command::Why(place) => {
                let origins = self.session.why(place, self.host);
                origins
                    .iter()
                    .map(|origin| format!("{}{}\n", "  ".repeat(origin.depth), origin.describe(self.session.program())))
                    .collect()
            }
            Command::Print(place) => self.answer(Command::PrintAs(place, Notation::Decimal)),
            Command::Dump(range) => self.answer(Command::DumpAs(range, Notation::Decimal)),
            Command::PrintAs(Some(place), notation) => self.holding_as(place, notation),
            Command::PrintAs(None, notation) => self.registers(notation),
            Command::DumpAs(Some(range), notation) => self.cells(range, notation),
            Command::DumpAs(None, notation) => self.used_memory(notation),
            Command::List(address) => self.listing(address.unwrap_or(self.session.present_address())),
            Command::Where => self.call_stack(),
            Command::Set(place, value) if self.session.set(place, value) => self.holding(place),
            Command::Set(..) => "the run is over; go `back` first, and set it there".to_owned(),
            _ => help(),
        }
    }

    fn breakpoint(&self, address: u32) -> String {
        let condition = self.session.breakpoints.get(&address).and_then(Option::as_ref);
        let condition = condition.map_or_else(String::new, |condition| format!(", if {}", condition.text()));
        format!("breakpoint at {address}: {}{condition}", location(self.session.program(), address))
    }

    /// A warning for a breakpoint that no instruction of the source stands on.
    fn doubt_about(&self, address: u32) -> String {
        let program = self.session.program();
        let flaw = match program.item_at(address) {
            Some(item) if item.is_instruction => return String::new(),
            _ if address < program.image().length(program.description()) => "holds data",
            _ => "is outside the program",
        };
        format!(
            "\nwarning: address {address} {flaw}, so a run may never get there; `break line N` names a line, and `watch mem[{address}]` a cell"
        )
    }

    fn registers(&self, notation: Notation) -> String {
        let cells: Vec<String> = (0..self.session.program().description().registers.len())
            .map(|index| self.holding_as(Place::Register(index), notation))
            .collect();
        let width = cells.iter().map(String::len).max().unwrap_or(0) + 3;
        let rows = cells
            .chunks((100 / width).clamp(1, 4))
            .map(|row| row.iter().map(|cell| format!("{cell:width$}")).collect::<String>().trim_end().to_owned());
        let modes: Vec<String> =
            self.session.machine().modes().iter().map(|(name, setting)| format!("{name} {setting}")).collect();
        rows.chain((!modes.is_empty()).then(|| modes.join(", "))).collect::<Vec<_>>().join("\n")
    }

    fn used_memory(&self, notation: Notation) -> String {
        const MOST_ROWS: usize = 32;
        let (program, machine) = (self.session.program(), self.session.machine());
        let data = program.isa().data_addresses(program.image());
        let rows = (data.start / 8..data.end.div_ceil(8))
            .map(|row| (row * 8).max(data.start)..=(row * 8 + 7).min(data.end - 1));
        let mut used = rows.filter(|row| row.clone().any(|address| machine.cell(address) != 0));
        let text: String = used.by_ref().take(MOST_ROWS).map(|row| self.cells(row, notation)).collect();
        match used.next() {
            Some(row) => format!("{text}... and more from {}; `dump A..B` shows a range", row.start()),
            None if text.is_empty() => "all data memory is 0".to_owned(),
            None => text,
        }
    }

    fn listing(&self, address: u32) -> String {
        let program = self.session.program();
        let place = |address| {
            let (file, span) = program.source().in_its_file(program.item_at(address)?.span);
            Some((file, file.line_of(span.start())))
        };
        let Some((source, centre)) = place(address) else { return format!("address {address} is outside the source") };
        let line_at = |address| place(address).filter(|(file, _)| file.name() == source.name()).map(|(_, line)| line);
        let (present, last) =
            (line_at(self.session.present_address()), source.line_of(source.text().len().saturating_sub(1)));
        let row = |line: usize| {
            let has_breakpoint = self.session.breakpoints.keys().any(|&address| line_at(address) == Some(line));
            let text = clipped(source.slice(source.line(line)), 200);
            let (stop, arrow) =
                (if has_breakpoint { "*" } else { " " }, if present == Some(line) { "=>" } else { "  " });
            format!("{stop}{arrow} {line:>4} | {text}").trim_end().to_owned() + "\n"
        };
        (centre.saturating_sub(5).max(1)..=(centre + 5).min(last)).map(row).collect()
    }

    fn call_stack(&mut self) -> String {
        let Some(frames) = self.session.calls(self.host) else { return "interrupted".to_owned() };
        let (program, pc) = (self.session.program(), self.session.machine().pc());
        let here = format!(
            "after step {}, pc = {}: {}",
            self.session.steps(),
            pc as i32,
            location(program, self.session.present_address())
        );
        let calls =
            if frames.is_empty() { vec!["in no call".to_owned()] } else { crate::calls::describe(program, &frames) };
        format!("{here}\n{}", calls.join("\n"))
    }
}

fn help() -> String {
    let line = |(name, short, operands, meaning): &(&str, &[&str], &str, &str)| {
        format!("{:<30}{:<4}{meaning}\n", format!("{name} {operands}"), short.first().unwrap_or(&""))
    };
    COMMANDS.iter().map(line).collect()
}

fn texts(program: &toyvm_asm::Program) -> impl Iterator<Item = &str> {
    program.source().included_files().map(|(file, _)| file.text()).chain([program.source().text()])
}
