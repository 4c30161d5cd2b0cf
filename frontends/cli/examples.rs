//! The built-in examples: `toyvm examples`, and `--example`.

use crate::failure::{Failure, Finish};
use crate::files::Loaded;
use crate::table::Table;
use crate::{MACHINES, machines, terminal};
use clap::Args;
use toyvm_asm::assemble;
use toyvm_builtin::library;
use toyvm_isa::Isa;
use toyvm_lab::{Example, StateTable, TableReader};

#[derive(Args)]
pub(crate) struct ExamplesArgs {
    /// The example or state table to print
    name: Option<String>,
    /// The machine
    #[arg(long, value_name = "MACHINE", value_parser = machines::parser(), ignore_case = true)]
    isa: Option<&'static dyn Isa>,
}

fn is_for(example: &Example, isa: Option<&dyn Isa>) -> bool {
    isa.is_none_or(|isa| isa.description().name == example.isa.description().name)
}

fn machine_names(examples: &[Example]) -> String {
    examples.iter().map(|example| example.isa.description().name).collect::<Vec<_>>().join(" ")
}

/// An example for each machine that has it, or for the one that is asked for.
pub(crate) fn load_all(name: &str, isa: Option<&dyn Isa>) -> Result<Vec<Loaded>, Failure> {
    let library = library();
    let (named, others): (Vec<_>, Vec<_>) = library.examples().into_iter().partition(|example| example.name == name);
    if named.is_empty() {
        return Err(Failure::unknown("example", name, others.iter().map(|example| example.name), "examples"));
    }
    if !named.iter().any(|example| is_for(example, isa)) {
        return Err(Failure::Usage(format!(
            "the example `{name}` is only for --isa {}",
            machine_names(&named).replace(' ', " or ")
        )));
    }
    let wanted = named.iter().filter(|example| is_for(example, isa));
    Ok(wanted.map(|example| Loaded { name: example.file.to_owned(), bytes: example.text.into() }).collect())
}

/// Without a machine, the first that has the example.
pub(crate) fn load_one(name: &str, isa: Option<&dyn Isa>) -> Result<Loaded, Failure> {
    Ok(load_all(name, isa)?.swap_remove(0))
}

pub(crate) fn examples(args: &ExamplesArgs) -> Finish {
    let library = library();
    match &args.name {
        Some(name) if StateTable::is_notation(name) => {
            terminal::write(&StateTable::from_notation(name).map_err(Failure::Usage)?.numbers(false))?;
        }
        Some(name) => match library.tables().find(|(table, _)| table == name) {
            Some((_, text)) => terminal::write_bytes(text.as_bytes())?,
            None => terminal::write_bytes(&load_one(name, args.isa)?.bytes)?,
        },
        None => {
            let mut table = Table::new("<<<").header(["example", "machines", "what it does"]);
            for same in library
                .examples()
                .chunk_by(|a, b| a.name == b.name)
                .filter(|same| same.iter().any(|example| is_for(example, args.isa)))
            {
                let machines = if same.len() == MACHINES.len() { "all".to_owned() } else { machine_names(same) };
                table.row([
                    same[0].name,
                    &machines,
                    same[0].summary().split_once(": ").map_or(same[0].summary(), |(_, rest)| rest),
                ]);
            }
            let examples = library.examples();
            let tables_for = |same: &[Example]| {
                let reader = TableReader::of(assemble(same[0].isa, same[0].file, same[0].text).program()?)?;
                let names: Vec<_> =
                    library.tables().filter(|(_, text)| reader.read(text).is_some()).map(|it| it.0).collect();
                Some(format!("State tables, as input for {}: {}\n", same[0].name, names.join(", ")))
            };
            let tables: String = examples.chunk_by(|a, b| a.name == b.name).filter_map(tables_for).collect();
            terminal::write(&format!(
                "{}\n{tables}\n\
                 Print one with `toyvm examples NAME --isa MACHINE`, or run it with `toyvm run --example NAME --isa MACHINE`.\n",
                table.render()
            ))?;
        }
    }
    Ok(0)
}
