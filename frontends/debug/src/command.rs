//! The debugger's commands, from the line that is typed to what it asks for.

use crate::motion::Motion;
use crate::notation::Notation;
use crate::query::{Condition, check_setting, parse_place, parse_value, parse_where, without_characters};
use crate::session::Session;
use std::ops::RangeInclusive;
use toyvm_asm::{Program, did_you_mean, parse_literal, quoted};
use toyvm_isa::{Place, parse_count};

/// Each command's name, short forms, operands and meaning.
pub(crate) const COMMANDS: &[(&str, &[&str], &str, &str)] = &[
    ("step", &["s"], "", "run one instruction; so does Enter alone"),
    ("next", &["n"], "N", "run N instructions"),
    ("over", &["o"], "", "run one instruction, a whole call, or a macro's use"),
    ("finish", &["f"], "", "run until the present call returns"),
    ("run", &["r"], "", "run to a breakpoint or the end"),
    ("continue", &["c"], "", "the same, showing each step"),
    ("back", &["u", "undo"], "[N]", "undo one step, or N"),
    ("reverse", &["rev"], "", "go back to a breakpoint or the start"),
    ("goto", &["g"], "STEP", "go to any step, past or future"),
    ("break", &["b"], "WHERE [if CONDITION]", "stop at an address, a label or `line N`; alone, list the stops"),
    ("clear", &[], "WHERE", "remove a breakpoint, or a watch by its PLACE"),
    ("watch", &[], "PLACE", "stop when a register or a cell, such as mem[40], changes"),
    ("why", &["y"], "PLACE", "show where a value came from"),
    ("print", &["p"], "[PLACE] [hex|bin|char]", "show one place, or the registers"),
    ("dump", &["d"], "[A..B] [hex|bin|char]", "show memory: a range, or what is not 0"),
    ("list", &["l"], "[WHERE]", "show the source"),
    ("where", &["bt"], "", "show the calls under way"),
    ("set", &[], "PLACE VALUE", "change a value, which starts a new future"),
    ("restart", &[], "[INPUT]", "read the file again and begin anew; breakpoints stay"),
    ("help", &["h", "?"], "", "show this list"),
    ("quit", &["q", "exit"], "", "leave"),
];

/// The commands' full names.
pub fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|(name, ..)| *name)
}

/// A command whose operands have been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants are the commands, which `help` describes")]
pub enum Command {
    Go(Motion),
    Break(u32, Option<Condition>),
    ListStops,
    ClearBreakpoint(u32),
    ClearWatch(Place),
    Watch(Place),
    Why(Place),
    Print(Option<Place>),
    Dump(Option<RangeInclusive<u32>>),
    List(Option<u32>),
    Where,
    Set(Place, i64),
    Help,
    Quit,
    PrintAs(Option<Place>, Notation),
    DumpAs(Option<RangeInclusive<u32>>, Notation),
    Restart(Option<String>),
}

fn full_name(word: &str) -> Result<&'static str, String> {
    let word = word.to_lowercase();
    if let Some((name, ..)) = COMMANDS.iter().find(|(name, short, ..)| *name == word || short.contains(&word.as_str()))
    {
        return Ok(name);
    }
    let shown = quoted(&word);
    match command_names().filter(|name| name.starts_with(&word)).collect::<Vec<_>>()[..] {
        [name] => Ok(name),
        [] => {
            let hint = did_you_mean(&word, command_names(), "`help` lists them".into());
            Err(format!("there is no command {shown}; {hint}"))
        }
        ref several => Err(format!("{shown} could be {}", several.join(" or "))),
    }
}

impl Command {
    /// Reads a line, or says what is wrong with it and how to mend it.
    pub fn parse(session: &Session, line: &str) -> Result<Command, String> {
        let (program, machine, line) = (session.program(), session.machine(), line.trim());
        let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let (word, letter) = word
            .split_once('/')
            .filter(|(word, _)| !word.is_empty())
            .map_or((word, None), |(word, letter)| (word, Some(letter)));
        let name = if word.is_empty() { "step" } else { full_name(word)? };
        let (rest, notation) = match name {
            "print" | "dump" => split_notation(program, rest, letter)?,
            _ if letter.is_some() => return Err("only `print` and `dump` take a notation, such as `/x`".into()),
            _ => (rest, None),
        };
        let usage = || {
            let entry = COMMANDS.iter().find(|(other, ..)| *other == name);
            entry.map_or_else(String::new, |(_, _, operands, meaning)| {
                format!("write `{}` to {meaning}", format!("{name} {operands}").trim())
            })
        };
        let count = || parse_count(rest).or_else(|| parse_literal(rest)?.try_into().ok()).ok_or_else(usage);
        let place = |text: &str| parse_place(program, machine, text);
        let command = match (name, rest) {
            ("restart", _) => Command::Restart((!rest.is_empty()).then(|| unquoted(rest).to_owned())),
            ("step" | "next", "") => Command::Go(Motion::Steps(1)),
            ("step" | "next", _) => Command::Go(Motion::Steps(count()?)),
            ("over", "") => Command::Go(Motion::Over),
            ("finish", "") => Command::Go(Motion::Finish),
            ("run", "") => Command::Go(Motion::Run),
            ("continue", "") => Command::Go(Motion::Continue),
            ("back", "") => Command::Go(Motion::Back(1)),
            ("back", _) => Command::Go(Motion::Back(count()?)),
            ("reverse", "") => Command::Go(Motion::Reverse),
            ("goto", _) => Command::Go(Motion::Goto(count()?)),
            ("break", "") => Command::ListStops,
            ("print", "") => Command::Print(None),
            ("dump", "") => Command::Dump(None),
            ("list", "") => Command::List(None),
            ("where", "") => Command::Where,
            ("help", _) => Command::Help,
            ("quit", "") => Command::Quit,
            (_, "") => return Err(usage()),
            ("break", _) => match rest.split_once(" if ") {
                Some((at, condition)) => {
                    Command::Break(parse_where(program, at)?, Some(Condition::parse(program, condition)?))
                }
                None => Command::Break(parse_where(program, rest)?, None),
            },
            ("clear", _) => match place(rest) {
                Ok(place) => Command::ClearWatch(place),
                Err(_) => Command::ClearBreakpoint(parse_where(program, rest)?),
            },
            ("watch", _) => Command::Watch(place(rest)?),
            ("why", _) => Command::Why(place(rest)?),
            ("print", _) if rest.eq_ignore_ascii_case("pc") && program.symbol(rest).is_none() => Command::Where,
            ("print", _) => Command::Print(Some(place(rest)?)),
            ("dump", _) => Command::Dump(Some(range(session, rest)?)),
            ("list", _) => Command::List(Some(parse_where(program, rest)?)),
            ("set", _) => {
                let rest = without_characters(rest);
                let (target, value) =
                    rest.split_once('=').or_else(|| rest.rsplit_once(char::is_whitespace)).ok_or_else(usage)?;
                let (place, value) = (place(target)?, parse_value(program, machine, value)?);
                check_setting(program, place, value)?;
                Command::Set(place, value)
            }
            _ => return Err(usage()),
        };
        Ok(match (command, notation) {
            (Command::Print(place), Some(notation)) => Command::PrintAs(place, notation),
            (Command::Dump(range), Some(notation)) => Command::DumpAs(range, notation),
            (command, _) => command,
        })
    }
}

/// Takes the notation off the operands: a last word such as `hex`, or a letter after a slash.
fn split_notation<'a>(
    program: &Program,
    rest: &'a str,
    letter: Option<&str>,
) -> Result<(&'a str, Option<Notation>), String> {
    let (letter, rest) = match rest.strip_prefix('/') {
        Some(rest) => {
            rest.split_once(char::is_whitespace).map_or((Some(rest), ""), |(letter, rest)| (Some(letter), rest.trim()))
        }
        None => (letter, rest),
    };
    if let Some(letter) = letter {
        let wrong =
            || format!("{} is no notation; write /x for hex, /b for binary or /c for characters", quoted(letter));
        return Ok((rest, Some(Notation::lettered(letter).ok_or_else(wrong)?)));
    }
    let (before, last) = rest.rsplit_once(char::is_whitespace).unwrap_or(("", rest));
    Ok(match Notation::named(last).filter(|_| !before.is_empty() || program.symbol(last).is_none()) {
        Some(notation) => (before.trim(), Some(notation)),
        None => (rest, None),
    })
}

/// People quote an input as they do for `--input`.
fn unquoted(text: &str) -> &str {
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

fn range(session: &Session, text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let address = |text: &str| match parse_place(session.program(), session.machine(), &format!("mem[{text}]")) {
        Ok(Place::Memory { address, .. }) => Ok(address),
        Err(complaint) if complaint.starts_with("address") => Err(complaint),
        _ => Err("write a range as `dump 16..31`".to_owned()),
    };
    let range = address(first)?..=address(last)?;
    if range.is_empty() {
        Err(format!("the range runs backwards; write `dump {}..{}`", range.end(), range.start()))
    } else {
        Ok(range)
    }
}
