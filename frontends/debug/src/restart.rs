//! Beginning anew with a program that may have changed, and keeping the user's stops.

use crate::command::Command;
use crate::session::Session;
use crate::show::{location, place_name};
use toyvm_asm::{Program, quoted};
use toyvm_isa::Run;

impl Session {
    /// Notes the line that a command was read from, if the command sets a stop.
    pub(crate) fn remember(&mut self, command: &Command, line: &str) {
        let description = self.program().description();
        let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
        match *command {
            Command::Break(address, _) => self.spellings.breakpoints.insert(address, line.to_owned()),
            // `mem[r15-1]` meant the cell that it named then.
            Command::Watch(place) if words.any(|word| description.register_named(word).is_some()) => {
                self.spellings.watches.remove(&place)
            }
            Command::Watch(place) => self.spellings.watches.insert(place, line.to_owned()),
            _ => None,
        };
    }

    /// Begins anew with a run for the same machine, and tells of each stop that has moved or is lost.
    pub(crate) fn restart(&mut self, program: Program, run: Run) -> Vec<String> {
        let mut old = std::mem::replace(self, Session::new(program, run));
        let mut news = Vec::new();
        for (address, condition) in std::mem::take(&mut old.breakpoints) {
            let Some(line) = old.spellings.breakpoints.get(&address) else {
                self.set_breakpoint(address, condition);
                continue;
            };
            if let Some(Command::Break(new, condition)) = self.read_again(line, &mut news) {
                let statement = |program: &Program, at| program.item_at(at).map(|item| program.statement(item));
                if new != address || statement(self.program(), new) != statement(old.program(), address) {
                    news.push(format!("{} now stops at {new}: {}", quoted(line), location(self.program(), new)));
                }
                self.set_breakpoint(new, condition);
            }
        }
        for &place in &old.watches {
            let Some(line) = old.spellings.watches.get(&place) else {
                self.watches.push(place);
                continue;
            };
            if let Some(Command::Watch(new)) = self.read_again(line, &mut news) {
                if new != place {
                    news.push(format!("{} now watches {}", quoted(line), place_name(self.program(), new)));
                }
                self.watches.retain(|other| *other != new);
                self.watches.push(new);
            }
        }
        news
    }

    fn read_again(&mut self, line: &str, news: &mut Vec<String>) -> Option<Command> {
        let command = Command::parse(self, line)
            .map_err(|reason| news.push(format!("{} is dropped: {reason}", quoted(line))))
            .ok()?;
        self.remember(&command, line);
        Some(command)
    }
}
