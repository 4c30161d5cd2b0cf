//! What an assignment asks of a program's text.

use crate::size::{disguised_instructions, reached_words};
use std::collections::HashSet;
use toyvm_asm::{Assembly, LIBRARY, Program, printable};
use toyvm_debug::{counted, location};
use toyvm_isa::{Flow, Instruction};

pub(super) struct Rules {
    pub(super) max_instructions: Option<usize>,
    pub(super) count_nops: bool,
    /// Usual spellings.
    pub(super) forbid: Vec<&'static str>,
    pub(super) require: Vec<&'static str>,
    pub(super) commented: bool,
    pub(super) portable: bool,
    pub(super) allows_library: bool,
    /// This one shows only in runs.
    pub(super) recursive: bool,
    /// What each broken rule costs. Without it, one costs everything.
    pub(super) penalty: Option<f64>,
}

/// A broken rule. Each key of the assignment is one rule, however often it is broken.
#[derive(Clone)]
pub(super) struct Breach {
    pub(super) key: &'static str,
    pub(super) message: String,
}

fn instruction_at(program: &Program, address: u32) -> Option<&'static Instruction> {
    Some(program.description().decode(program.word_at(address)?)?.instruction)
}

fn is_nop(instruction: &Instruction) -> bool {
    instruction.mnemonic.eq_ignore_ascii_case("nop")
}

fn joined(messages: impl Iterator<Item = String>) -> Option<String> {
    messages.reduce(|all, next| format!("{all}; {next}"))
}

impl Rules {
    pub(super) fn breaches(&self, assembly: &Assembly, program: &Program) -> Vec<Breach> {
        let written = program.items().iter().map(|item| (item.mnemonic, item.address));
        let disguised = disguised_instructions(program).into_iter();
        let disguised = disguised.filter_map(|address| Some((instruction_at(program, address)?.mnemonic, address)));
        let used: Vec<(&str, u32)> = written.chain(disguised).collect();
        let results = [
            ("forbid", self.forbidden(program, &used)),
            ("require", self.missing(assembly, program, &used)),
            ("max_instructions", self.excess(program)),
            ("commented", self.commented.then(|| uncommented(assembly, program)).flatten()),
            ("portable", self.portable.then(|| unportable(assembly)).flatten()),
            ("std", library_use(assembly).filter(|_| !self.allows_library)),
        ];
        results.into_iter().filter_map(|(key, message)| Some(Breach { key, message: message? })).collect()
    }

    /// A sentence for each rule.
    pub(super) fn describe(&self) -> Vec<String> {
        let listed =
            |start: &str, names: &[&str]| (!names.is_empty()).then(|| format!("{start} `{}`.", names.join("`, `")));
        let besides = if self.count_nops { "" } else { " besides no-ops" };
        let flags = [
            (self.recursive, "It must be recursive."),
            (self.commented, "Each instruction needs a comment."),
            (self.portable, "The official tool must accept it."),
            (self.allows_library, "It may include the library."),
        ];
        let size =
            self.max_instructions.map(|most| format!("It may have {}{besides}.", counted(most as u64, "instruction")));
        let stated = [listed("It may not use", &self.forbid), listed("It must use", &self.require), size];
        stated.into_iter().chain(flags.map(|(holds, rule)| holds.then(|| rule.to_owned()))).flatten().collect()
    }

    fn forbidden(&self, program: &Program, used: &[(&str, u32)]) -> Option<String> {
        joined(self.forbid.iter().filter_map(|forbidden| {
            let (_, address) = used.iter().find(|(mnemonic, _)| mnemonic == forbidden)?;
            Some(format!("`{forbidden}` is forbidden, and is used at {}", location(program, *address)))
        }))
    }

    fn missing(&self, assembly: &Assembly, program: &Program, used: &[(&str, u32)]) -> Option<String> {
        if self.require.is_empty() {
            return None;
        }
        let mut reached = reached_words(program, vec![0]);
        reached.extend(assembly.reachable_addresses());
        joined(self.require.iter().filter_map(|required| {
            let mut uses = used.iter().filter(|(mnemonic, _)| mnemonic == required).map(|(_, address)| *address);
            match uses.clone().next() {
                None => Some(format!("`{required}` is required, and is not used")),
                Some(_) if uses.any(|address| reached.contains(&address)) => None,
                Some(first) => {
                    Some(format!("`{required}` is required, and nothing leads to {}", location(program, first)))
                }
            }
        }))
    }

    fn excess(&self, program: &Program) -> Option<String> {
        let most = self.max_instructions?;
        let addresses = program.instruction_addresses().chain(disguised_instructions(program));
        let counts = |address: &u32| self.count_nops || !instruction_at(program, *address).is_some_and(is_nop);
        let (count, besides) = (addresses.filter(counts).count(), if self.count_nops { "" } else { " besides no-ops" });
        (count > most).then(|| format!("it has {count} instructions{besides}, and at most {most} are allowed"))
    }
}

fn uncommented(assembly: &Assembly, program: &Program) -> Option<String> {
    if program.is_disassembly() {
        return Some("every instruction needs a comment, and an image has none; hand in the source".to_owned());
    }
    let source = program.source();
    let mut uses = HashSet::new();
    let mut bare = program.items().iter().filter(|item| {
        let is_exempt = instruction_at(program, item.address).is_some_and(|it| is_nop(it) || it.flow == Flow::Halt);
        let mut is_new = || source.outermost_use(item.span).is_none_or(|span| uses.insert(span.start()));
        item.is_instruction && !is_exempt && is_new() && !assembly.has_comment(item.span)
    });
    let first = location(program, bare.next()?.address);
    Some(match bare.count() {
        0 => format!("every instruction needs a comment, and there is none on {first}"),
        more => format!(
            "every instruction needs a comment, and there is none on {first}, or on {}",
            counted(more as u64, "other line")
        ),
    })
}

fn library_use(assembly: &Assembly) -> Option<String> {
    let place = assembly.source().describe_line(assembly.source().library_include()?.start());
    Some(format!("the library `{LIBRARY}` is not allowed in this assignment, and is included on {place}"))
}

fn unportable(assembly: &Assembly) -> Option<String> {
    let first = assembly.first_unportable()?;
    let line = assembly.source().line_of(first.span.start());
    Some(printable(&format!("on line {line}, {} ({})", first.message, first.hint)))
}
