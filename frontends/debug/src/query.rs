//! Places, addresses and conditions, as a user types them.

use crate::show::place_name;
use std::cmp::Ordering;
use toyvm_asm::{Item, Program, Span, SymbolKind, did_you_mean, parse_literal, printable, quoted, reference};
use toyvm_isa::watch::{Comparison, Term, Values};
use toyvm_isa::{Machine, Place};

/// The value in a place. Several cells are read as one big-endian number, which is signed if it fills a register.
pub fn value_at(program: &Program, machine: &dyn Machine, place: Place) -> i64 {
    machine.value_at(program.description(), place)
}

/// The text with each character in quotes replaced by its code, so that `' '` and `'='` are not taken for punctuation.
pub(crate) fn without_characters(text: &str) -> String {
    /// `'\U0001F600'`
    const LONGEST: usize = 12;
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(start) = rest.find('\'') {
        let (before, quoted) = rest.split_at(start);
        let literal = (3..=LONGEST).find_map(|length| Some((parse_literal(quoted.get(..length)?)?, length)));
        let (code, length) = literal.map_or_else(|| ("'".to_owned(), 1), |(code, length)| (code.to_string(), length));
        plain.extend([before, &code]);
        rest = &quoted[length..];
    }
    plain + rest
}

/// A number, a name or a register, with an optional number added or taken away.
fn sum(program: &Program, text: &str) -> Option<Term> {
    let is_brace = |c: char| program.description().brace_labels && matches!(c, '{' | '}');
    let text: String = without_characters(text).chars().filter(|&c| !c.is_whitespace() && !is_brace(c)).collect();
    let sign = text.char_indices().skip(1).find(|(_, c)| matches!(c, '+' | '-'));
    let (base, offset) = text.split_at(sign.map_or(text.len(), |(at, _)| at));
    let offset = if offset.is_empty() { 0 } else { parse_literal(offset)? };
    match program.description().register_named(base) {
        Some(index) => Some(Term { register: Some(index), number: offset, cells: 0 }),
        None => {
            let number = parse_literal(base).or_else(|| program.symbol(base)?.value())?.checked_add(offset)?;
            Some(Term { register: None, number, cells: 0 })
        }
    }
}

/// A variable stands for what it holds, and any other name for its number.
fn parse_term(program: &Program, text: &str) -> Result<Term, String> {
    let (description, text) = (program.description(), text.trim());
    let cell = text.strip_suffix(']').and_then(|text| text.split_once('[')).and_then(|(kind, address)| {
        let has_words = description.cell_bits == 8 && description.register_bits == 32;
        let cells = match kind.trim().to_lowercase().as_str() {
            "mem" | "" => 1,
            "half" if has_words => 2,
            "word" if has_words => 4,
            _ => return None,
        };
        Some(Term { cells, ..sum(program, address)? })
    });
    let variable =
        program.symbol(text).filter(|symbol| symbol.kind == SymbolKind::Variable).and_then(|symbol| symbol.value());
    let variable = variable.map(|number| Term { register: None, number, cells: 1 });
    cell.or(variable).or_else(|| sum(program, text)).ok_or_else(|| {
        if text.eq_ignore_ascii_case("pc") {
            return "`pc` can only be printed; `break` stops at an address, and `goto` goes to a step".into();
        }
        let general =
            format!("the registers are {}, and a cell is written `mem[40]`", reference::register_names(description));
        format!(
            "{} is no register, cell or number; {}",
            quoted(text),
            did_you_mean(text, program.symbols().map(|(name, _)| name), general)
        )
    })
}

fn outside_memory(program: &Program, address: i64) -> String {
    format!("address {address} is outside memory, 0..{}", program.description().memory_cells - 1)
}

/// The value of a number, a name, a register or a cell, now.
pub(crate) fn parse_value(program: &Program, machine: &dyn Machine, text: &str) -> Result<i64, String> {
    let term = parse_term(program, text)?;
    term.value(program.description(), machine).ok_or_else(|| outside_memory(program, term.sum(machine)))
}

/// Reads a register, a variable, or a cell such as `mem[40]`, `mem[r15-1]` or `word[table+4]`.
pub fn parse_place(program: &Program, machine: &dyn Machine, text: &str) -> Result<Place, String> {
    let term = parse_term(program, text)?;
    match term {
        Term { cells: 1.., .. } => {
            let address = term.sum(machine);
            term.cells_at(program.description(), address).ok_or_else(|| outside_memory(program, address))
        }
        Term { register: Some(index), number: 0, .. } => Ok(Place::Register(index)),
        _ => Err(format!(
            "{} is a number, not a place; the cell there is {}",
            quoted(text),
            quoted(&format!("mem[{}]", text.trim()))
        )),
    }
}

/// Reads a number or a name, with an optional number added or taken away.
pub fn parse_address(program: &Program, text: &str) -> Result<i64, String> {
    match sum(program, text) {
        Some(Term { register: None, number, .. }) => Ok(number),
        _ => {
            let hint = did_you_mean(
                text.trim(),
                program.symbols().map(|(name, _)| name),
                "give a number, or a name from the program".into(),
            );
            Err(format!("{} is no address; {hint}", quoted(text)))
        }
    }
}

/// The first instruction on a line or below it, in the program's file or in one that it includes.
fn address_of_line(program: &Program, file: Option<&str>, line: usize) -> Result<u32, String> {
    let source = program.source();
    let is_named = |name: &str, wanted: &str| {
        name.strip_suffix(wanted).is_some_and(|it| it.is_empty() || it.ends_with(['/', '\\']))
    };
    let file = file.filter(|wanted| !is_named(source.name(), wanted));
    if let Some(wanted) = file.filter(|wanted| !source.included_files().any(|(it, _)| is_named(it.name(), wanted))) {
        return Err(format!("the program includes no file {}", quoted(wanted)));
    }
    let line_of = |span: Span| match (source.in_included_file(span), file) {
        (Some((included, span)), Some(wanted)) if is_named(included.name(), wanted) => {
            Some(included.line_of(span.start()))
        }
        (None, None) => Some(source.line_of(span.start())),
        _ => None,
    };
    let mut instructions = program.items().iter().filter(|item| item.is_instruction);
    let is_in_body = |item: &&Item| source.bodies_of(item.span).any(|(span, _)| line_of(span) == Some(line));
    if let Some(item) = instructions.clone().find(is_in_body) {
        let (place, address) = (source.name_line(item.span.start()), item.address);
        return Err(format!(
            "line {line} is in a macro, of which each use has a copy; the first is on {place}, with this at address {address}"
        ));
    }
    let own_line =
        |item: &Item| if file.is_some() { line_of(item.span) } else { Some(source.line_of(item.span.start())) };
    let item = instructions.find(|item| own_line(item) >= Some(line));
    item.map(|item| item.address).ok_or_else(|| format!("there is no instruction on line {line} or below it"))
}

/// Reads where an instruction is: an address, a label, `line N` of the file, or `line N of FILE`.
pub(crate) fn parse_where(program: &Program, text: &str) -> Result<u32, String> {
    let description = program.description();
    if let Some(rest) = text.strip_prefix("line ")
        && let (number, file) =
            rest.split_once(" of ").map_or((rest, None), |(number, file)| (number, Some(file.trim())))
        && let Ok(line) = number.trim().parse()
    {
        return address_of_line(program, file, line);
    }
    let (address, stride) = (parse_address(program, text)?, description.stride());
    // Where running on past the image is no fault, code may also be run from beyond it.
    let end =
        if description.may_run_off_end { description.max_program as u32 } else { program.image().length(description) };
    let multiples = if stride > 1 { format!("the multiples of {stride} in ") } else { String::new() };
    let valid = u32::try_from(address).ok().filter(|&address| address < end && address.is_multiple_of(stride));
    valid.ok_or_else(|| {
        let flaw =
            if (0..end.into()).contains(&address) { "is inside an instruction" } else { "is outside the program" };
        format!("address {address} {flaw}; instructions are at {multiples}0..{}", end - stride)
    })
}

/// Says why a value may not be put into a place, if so.
pub(crate) fn check_setting(program: &Program, place: Place, value: i64) -> Result<(), String> {
    let (description, name) = (program.description(), place_name(program, place));
    let data = program.isa().data_addresses(program.image());
    let bits = match place {
        Place::Register(index)
            if description.registers[index].is_zero() || description.registers[index].refuses_writes() =>
        {
            return Err(format!(
                "{name} cannot be set: it holds {}",
                description.registers[index].role.replace("always ", "")
            ));
        }
        Place::Register(_) => description.register_bits,
        Place::Memory { address, .. } if !data.contains(&address) => {
            return Err(format!("{name} holds the program; data lives at {}..{}", data.start, data.end - 1));
        }
        Place::Memory { cells, .. } => description.cell_bits * cells,
    };
    let range = toyvm_isa::Description::fitting(bits);
    range
        .contains(&value)
        .then_some(())
        .ok_or_else(|| format!("{value} does not fit {name}, which takes {}..{}", range.start(), range.end()))
}

/// A comparison on which a breakpoint depends, such as `r1 == 3`.
#[derive(Clone, Debug)]
pub struct Condition {
    text: String,
    pub(crate) comparison: Comparison,
}

impl Condition {
    /// Reads a comparison of two registers, cells or numbers.
    pub fn parse(program: &Program, text: &str) -> Result<Self, String> {
        use Ordering::{Equal, Greater, Less};
        const OPERATORS: [(&str, &[Ordering]); 7] = [
            ("==", &[Equal]),
            ("!=", &[Less, Greater]),
            ("<=", &[Less, Equal]),
            (">=", &[Greater, Equal]),
            ("<", &[Less]),
            (">", &[Greater]),
            ("=", &[Equal]),
        ];
        let plain = without_characters(text);
        let found = OPERATORS.iter().find_map(|(operator, accepted)| Some((plain.split_once(operator)?, *accepted)));
        let ((left, right), accepted) = found.ok_or_else(|| {
            format!("{} is no condition; compare with ==, !=, <, <=, > or >=, as in `mem[40] > 3`", quoted(text))
        })?;
        let sides = [parse_term(program, left)?, parse_term(program, right)?];
        Ok(Condition { text: printable(text.trim()), comparison: Comparison::new(sides, accepted) })
    }

    /// Whether it holds now.
    pub fn holds(&self, program: &Program, machine: &dyn Machine) -> bool {
        self.comparison.holds(program.description(), machine)
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}
