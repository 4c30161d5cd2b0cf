//! From the options of `run` and `debug` to a run that is ready to start.

use super::args::RunArgs;
use crate::failure::Failure;
use std::io::IsTerminal;
use std::ops::{Range, RangeInclusive};
use toyvm_asm::{Program, parse_literal};
use toyvm_debug::parse_address;
use toyvm_isa::{Description, Io, Limits, Run};
use toyvm_lab::input_for_table;

/// The most bytes of output of a run whose output is kept.
pub const JSON_OUTPUT_LIMIT: u64 = 16 << 20;

pub(crate) struct Setup {
    pub(crate) run: Run,
    pub(crate) dumps: Vec<RangeInclusive<u32>>,
}

impl Setup {
    pub(crate) fn new(args: &RunArgs, program: &Program) -> Result<Self, Failure> {
        Setup::with_input(args, program, args.input())
    }

    /// The same with another input than the options give.
    pub(crate) fn with_input(args: &RunArgs, program: &Program, input: Option<&[u8]>) -> Result<Self, Failure> {
        let table = input_for_table(program, input.unwrap_or_default()).map_err(Failure::Usage)?;
        let io = match table.as_ref().map(String::as_bytes).or(input) {
            Some(text) => Io::with_input(text),
            None => Io::open(std::io::stdin().is_terminal()),
        };
        let mut limits = args.max_steps.map_or_else(Limits::default, Limits::of_steps);
        limits.output = if args.json { JSON_OUTPUT_LIMIT } else { limits.output };
        limits.loop_check = limits.loop_check.filter(|_| !args.no_loop_check);
        let mut run = Run::new(program.isa(), program.image(), io, limits);
        let wrong =
            |option: &str, text: &str, complaint: String| Failure::Usage(format!("--{option} {text}: {complaint}"));
        for text in &args.set {
            for (address, value) in setting(program, text).map_err(|complaint| wrong("set", text, complaint))? {
                run.machine_mut().set_cell(address, value);
            }
        }
        let dumps =
            args.dump.iter().map(|text| range(program, text).map_err(|complaint| wrong("dump", text, complaint)));
        Ok(Setup { run, dumps: dumps.collect::<Result<_, _>>()? })
    }
}

fn within(addresses: &Range<u32>, address: i64) -> Result<u32, String> {
    u32::try_from(address).ok().filter(|address| addresses.contains(address)).ok_or_else(|| {
        match addresses.is_empty() {
            true => "the program leaves no room for data".to_owned(),
            false => {
                format!("address {address} is outside the data addresses, {}..{}", addresses.start, addresses.end - 1)
            }
        }
    })
}

/// Reads `100=1,2,3` as cells and their values.
pub fn setting(program: &Program, text: &str) -> Result<Vec<(u32, i64)>, String> {
    let (start, values) = text.split_once('=').ok_or("write an address, `=` and values, as in --set 100=1,2,3")?;
    let (start, data) = (parse_address(program, start)?, program.isa().data_addresses(program.image()));
    let fitting = Description::fitting(program.description().cell_bits);
    let cell = |(offset, text): (i64, &str)| match parse_literal(text.trim()).filter(|value| fitting.contains(value)) {
        Some(value) => Ok((within(&data, start.saturating_add(offset))?, value)),
        None => Err(format!("`{text}` is not a whole number in {}..{}", fitting.start(), fitting.end())),
    };
    (0..).zip(values.split(',')).map(cell).collect()
}

fn range(program: &Program, text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let address = |text| within(&(0..program.description().memory_cells), parse_address(program, text)?);
    let (first, last) = (address(first)?, address(last)?);
    if first <= last { Ok(first..=last) } else { Err(format!("the range runs backwards; write {last}..{first}")) }
}
