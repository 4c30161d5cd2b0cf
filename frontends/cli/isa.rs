//! `toyvm isa`: the instruction reference.

use crate::MACHINES;
use crate::failure::{Failure, Finish};
use crate::table::Table;
use crate::terminal::{self, BOLD, DIM, styled};
use clap::Args;
use toyvm_asm::reference::{self, Entry};
use toyvm_asm::{LIBRARY, did_you_mean};
use toyvm_isa::{Description, Group, Isa};

#[derive(Args)]
pub(crate) struct IsaArgs {
    /// The machine; without it, list them
    #[arg(value_parser = crate::machines::parser(), ignore_case = true)]
    machine: Option<&'static dyn Isa>,
    /// One instruction to show in full
    mnemonic: Option<String>,
}

pub(crate) fn isa(args: &IsaArgs) -> Finish {
    let text = match (args.machine, &args.mnemonic) {
        (None, _) => machines(),
        (Some(isa), None) => overview(isa.description()) + &library(isa),
        (Some(isa), Some(name)) => one(isa, name)?,
    };
    terminal::write(&text)?;
    Ok(0)
}

fn one(isa: &'static dyn Isa, name: &str) -> Result<String, Failure> {
    let description = isa.description();
    if let Some(entry) = reference::find(description, name) {
        return Ok(in_full(&entry));
    }
    if name == LIBRARY && !isa.library().is_empty() {
        return Ok(isa.library().to_owned());
    }
    if let Some(entry) = reference::find_in_library(isa, name) {
        return Ok(format!("{}\n\nIt is in the library, which `.include \"{LIBRARY}\"` brings in.\n", entry.text));
    }
    let (entries, library) = (reference::entries(description), reference::library(isa));
    let names = entries.iter().map(|entry| entry.name).chain(library.iter().map(|entry| &*entry.name));
    let hint = did_you_mean(name, names, format!("`toyvm isa {}` lists them", description.name));
    Err(Failure::Usage(format!("{} has no instruction `{name}`; {hint}", description.title)))
}

fn library(isa: &'static dyn Isa) -> String {
    let (entries, mut table) = (reference::library(isa), Table::new("<<<"));
    if entries.is_empty() {
        return String::new();
    }
    for entry in entries {
        let changes = if entry.changes.is_empty() { String::new() } else { format!("changes {}", entry.changes) };
        table.row([format!("  {}", entry.form), styled(DIM, changes), entry.meaning]);
    }
    let (heading, name) = (styled(BOLD, "library"), isa.description().name);
    format!(
        "\n{heading}: with `.include \"{LIBRARY}\"`; `toyvm isa {name} {LIBRARY}` shows its source\n{}",
        table.render()
    )
}

fn machines() -> String {
    let mut table = Table::new("<<<").header(["machine", "sources", "what it is"]);
    for description in MACHINES.iter().map(|isa| isa.description()) {
        let extensions: Vec<String> =
            description.source_extensions.iter().map(|extension| format!(".{extension}")).collect();
        table.row([
            description.name,
            &extensions.join(" "),
            &format!("{}, {}", description.title, description.summary),
        ]);
    }
    table.render()
        + "\n`toyvm isa MACHINE` lists a machine's instructions, and `toyvm isa MACHINE MNEMONIC` shows one in full.\n"
}

fn overview(description: &'static Description) -> String {
    let (entries, mut table) = (reference::entries(description), Table::new("<<<"));
    for group in Group::all().map(Some).chain([None]).filter(|group| entries.iter().any(|entry| entry.group == *group))
    {
        table.row([""]);
        table.row([styled(BOLD, group.map_or("directives", Group::name))]);
        for entry in entries.iter().filter(|entry| entry.group == group) {
            let aliases =
                if entry.aliases.is_empty() { String::new() } else { format!(" (also: {})", entry.aliases.join(", ")) };
            table.row([
                format!("  {}", entry.form),
                styled(DIM, &entry.encoding),
                format!("{}{aliases}", entry.meaning),
            ]);
            for phrase in entry.phrases.iter().filter(|_| entry.phrases.len() > 2) {
                table.row([
                    format!("    {}", phrase.spellings[0]),
                    styled(DIM, phrase.value),
                    phrase.meaning.to_owned(),
                ]);
            }
        }
    }
    let mut registers = Table::new("<<");
    for run in description.registers.chunk_by(|a, b| a.role == b.role) {
        let last = if run.len() > 1 { format!("..{}", run[run.len() - 1].name) } else { String::new() };
        registers.row([format!("  {}{last}", run[0].name), run[0].role.to_owned()]);
    }
    let (title, heading) = (styled(BOLD, description.title), styled(BOLD, "registers"));
    format!("{title} is {}.\n\n{heading}\n{}{}", description.summary, registers.render(), table.render())
}

fn in_full(entry: &Entry) -> String {
    let mut facts = Table::new("<<");
    let rows = [
        ("encoding", entry.encoding.clone()),
        ("ranges", entry.ranges.join("; ")),
        ("also written", entry.aliases.join(", ")),
    ];
    for (name, value) in rows.into_iter().filter(|(_, value)| !value.is_empty()) {
        facts.row([format!("  {name}"), value]);
    }
    let mut phrases = Table::new("><<");
    for phrase in entry.phrases {
        phrases.row([format!("  {}", phrase.value), phrase.spellings.join("  or  "), phrase.meaning.to_owned()]);
    }
    format!("{}\n  {}\n{}{}", styled(BOLD, &entry.form), entry.meaning, facts.render(), phrases.render())
}
