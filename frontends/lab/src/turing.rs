//! State tables for programs that run a Turing machine: as their input, and in the usual notation.

use crate::inputs::spaced;
use crate::output::numbers;
use toyvm_asm::{Program, quoted};

/// Whether a table's head stays on a tape is tried for so many moves.
const MOVES_TRIED: u32 = 100_000;

/// What a Turing machine does in one state on one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The symbol to write.
    pub symbol: usize,
    /// Whether the head then moves right.
    pub goes_right: bool,
    /// The next state. The one after the last halts.
    pub next: usize,
}

/// A Turing machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateTable {
    /// For each state, a rule for each symbol.
    pub rules: Vec<Vec<Rule>>,
    tape: Vec<usize>,
}

/// How a program reads its table, from a comment such as `# rules: two-symbol at move most 20`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableReader {
    /// The label of the instruction that begins each move.
    pub label: String,
    is_general: bool,
    most_rules: usize,
}

impl StateTable {
    /// Whether a text is meant as a table in the notation `1RB1LB_1LA1RZ`.
    pub fn is_notation(text: &str) -> bool {
        matches!(text.trim_start().as_bytes(), [b'0'..=b'9', b'L' | b'R' | b'l' | b'r', ..] | [b'-', b'-', b'-', ..])
    }

    /// Reads that notation. A letter that is no state's halts, and so does `---`, after writing 1 and moving right.
    pub fn from_notation(text: &str) -> Result<Self, String> {
        let text = text.trim().to_ascii_uppercase();
        let rows: Vec<Vec<char>> = text.split(['_', ' ']).map(|row| row.chars().collect()).collect();
        let (states, symbols) = (rows.len(), rows[0].len().div_ceil(3));
        let mistake = |what: String| {
            format!("{what}; write a table as in 1RB1LB_1LA1RZ: a symbol, L or R, and a state for each rule")
        };
        let rule = |written: &[char]| match *written {
            ['-', '-', '-'] => Ok(Rule { symbol: 1.min(symbols - 1), goes_right: true, next: states }),
            [digit @ '0'..='9', way @ ('L' | 'R'), next @ 'A'..='Z'] if (digit as usize - '0' as usize) < symbols => {
                let (symbol, next) = (digit as usize - '0' as usize, (next as usize - 'A' as usize).min(states));
                Ok(Rule { symbol, goes_right: way == 'R', next })
            }
            _ => Err(mistake(format!("{} is no rule for {symbols} symbols", quoted(&String::from_iter(written))))),
        };
        let row = |(state, row): (usize, &Vec<char>)| match row.len().div_ceil(3) {
            _ if state >= 25 => Err(mistake("a table has at most 25 states".into())),
            count if count == symbols && count > 0 => row.chunks(3).map(rule).collect(),
            count => Err(mistake(format!(
                "state A has {symbols} rules, and state {} has {count}",
                state_name(state, states)
            ))),
        };
        Ok(StateTable { rules: rows.iter().enumerate().map(row).collect::<Result<_, _>>()?, tape: Vec::new() })
    }

    /// A rule in the notation.
    pub fn spell(&self, rule: Rule) -> String {
        format!("{}{}{}", rule.symbol, if rule.goes_right { 'R' } else { 'L' }, state_name(rule.next, self.rules.len()))
    }

    /// The whole table in the notation, unless that cannot hold it.
    pub fn notation(&self) -> Option<String> {
        let rows = self.rules.iter().map(|row| row.iter().map(|&rule| self.spell(rule)).collect::<String>());
        (self.tape.is_empty() && self.rules.len() <= 25 && self.rules[0].len() <= 10)
            .then(|| rows.collect::<Vec<_>>().join("_"))
    }

    /// As the input of a program for two symbols, or else of a general one.
    pub fn numbers(&self, is_general: bool) -> String {
        let (states, symbols) = (self.rules.len() as i64, self.rules[0].len() as i64);
        let is_general = is_general || symbols != 2;
        let head = if is_general { vec![states, symbols, (symbols - 1).max(1)] } else { vec![states] };
        let row = |row: &Vec<Rule>| {
            spaced(
                &row.iter().flat_map(|it| [it.symbol as i64, it.goes_right.into(), it.next as i64]).collect::<Vec<_>>(),
            )
        };
        let lines =
            [spaced(&head)].into_iter().chain(self.rules.iter().map(row)).chain(is_general.then(|| "0".to_owned()));
        lines.map(|line| line + "\n").collect()
    }

    /// Whether the head, starting in the middle of so many cells, stays on them as far as that is tried.
    pub fn stays_within(&self, cells: usize) -> bool {
        let (mut tape, mut head, mut state) = (vec![0; cells], cells / 2, 0);
        tape.iter_mut().skip(head).zip(&self.tape).for_each(|(cell, symbol)| *cell = *symbol);
        for _ in 0..MOVES_TRIED {
            let Some((row, cell)) = self.rules.get(state).zip(tape.get_mut(head)) else { break };
            let rule = row[*cell];
            (*cell, head, state) =
                (rule.symbol, if rule.goes_right { head + 1 } else { head.wrapping_sub(1) }, rule.next);
        }
        head < cells
    }
}

/// A state's letter, or its number among more states than letters. The halting state is `Z`.
pub fn state_name(state: usize, states: usize) -> String {
    match state {
        _ if state >= states => "Z".to_owned(),
        _ if states > 25 => format!("({state})"),
        _ => char::from(b'A' + state as u8).to_string(),
    }
}

impl TableReader {
    /// What a program says of itself, if it does.
    pub fn of(program: &Program) -> Option<Self> {
        program.tagged_comments("rules").find_map(|(_, text)| TableReader::declared_as(text))
    }

    fn declared_as(text: &str) -> Option<Self> {
        let [kind @ ("two-symbol" | "general"), "at", label, "most", most] =
            text.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(TableReader { label: label.to_owned(), is_general: kind == "general", most_rules: most.parse().ok()? })
    }

    /// The table that an input holds, if it is one whole table for this program.
    pub fn read(&self, input: &str) -> Option<StateTable> {
        let numbers: Vec<usize> = numbers(input)?.into_iter().map(|it| it.try_into().ok()).collect::<Option<_>>()?;
        let (states, symbols, rest) = match (self.is_general, &numbers[..]) {
            (true, [states, symbols, _base, rest @ ..]) => (*states, *symbols, rest),
            (false, [states, rest @ ..]) => (*states, 2, rest),
            _ => return None,
        };
        let count =
            states.checked_mul(symbols).filter(|count| (1..=self.most_rules.min(rest.len())).contains(count))?;
        let (rules, tape) = match (self.is_general, rest.split_at_checked(3 * count)?) {
            (true, (rules, [length, tape @ ..])) if *length == tape.len() => (rules, tape),
            (false, (rules, tape @ [])) => (rules, tape),
            _ => return None,
        };
        let rule = |rule: &[usize]| {
            (rule[0] < symbols && rule[1] < 2 && rule[2] <= states).then_some(Rule {
                symbol: rule[0],
                goes_right: rule[1] == 1,
                next: rule[2],
            })
        };
        let rules = rules.chunks(3 * symbols).map(|row| row.chunks(3).map(rule).collect()).collect::<Option<_>>()?;
        tape.iter().all(|&symbol| symbol < symbols).then(|| StateTable { rules, tape: tape.to_vec() })
    }

    pub(crate) fn numbers_for(&self, input: &[u8]) -> Result<Option<String>, String> {
        let Some(text) = in_notation(input) else { return Ok(None) };
        let table = StateTable::from_notation(text)?;
        match (table.rules[0].len(), table.rules.len() * table.rules[0].len()) {
            (symbols, _) if symbols != 2 && !self.is_general => Err(format!(
                "this table has {symbols} symbols, and the program takes 2; the example `turing-general` takes any number"
            )),
            (_, rules) if rules > self.most_rules => {
                Err(format!("this table has {rules} rules, and the program has room for {}", self.most_rules))
            }
            _ => Ok(Some(table.numbers(self.is_general))),
        }
    }
}

fn in_notation(input: &[u8]) -> Option<&str> {
    str::from_utf8(input).ok().map(|text| text.trim_start_matches('\u{FEFF}')).filter(|it| StateTable::is_notation(it))
}

/// The numbers that a program needs in place of an input that is a table in the notation, if it is one.
pub fn input_for_table(program: &Program, input: &[u8]) -> Result<Option<String>, String> {
    in_notation(input).and_then(|_| TableReader::of(program)).map_or(Ok(None), |reader| reader.numbers_for(input))
}
