//! The changes to try, the smallest first.
//!
//! A tier comes in waves. Each goes over the whole program with less likely changes than the one before, so that a
//! long program gets the likely changes everywhere before the budget ends.

use crate::change::{Change, Landing};
use crate::listing::Listing;
use crate::purpose::Purposes;
use crate::statement::{Class, Statement, Value, class};
use crate::suspects::Suspects;
use crate::vocabulary::{Choice, SMALL_NUMBERS, UNNAMED, Vocabulary, combinations};
use std::cell::OnceCell;
use std::collections::HashSet;
use std::ops::Range;
use toyvm_isa::Operand;

/// Changes, each with how far it strays from what the student wrote.
pub(crate) type Wave<'a> = Box<dyn Iterator<Item = Choice<Change>> + 'a>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tier {
    Operand,
    MnemonicOrSwap,
    DropOrMove,
    Add,
    Replace,
}

/// Each tier with its share of the budget that is left when its turn comes, in percent.
pub(crate) const TIERS: [(Tier, u64); 5] =
    [(Tier::Operand, 30), (Tier::MnemonicOrSwap, 15), (Tier::DropOrMove, 30), (Tier::Add, 65), (Tier::Replace, 100)];

/// The waves of moves, by the rows that they cross.
const MOVES: [Range<usize>; 3] = [1..4, 4..16, 16..256];
/// The waves of whole statements, by their rank in likelihood.
const STATEMENTS: [Range<usize>; 4] = [0..128, 128..768, 768..4096, 4096..usize::MAX];
/// The first wave of operands tries targets this many rows from the old one, and numbers this near to it.
const NEAR: i64 = 4;
const FARTHEST_TARGET: i64 = 256;

/// Of a long list of data, only the first values are changed.
const MOST_ARGUMENTS: usize = 32;

pub(crate) struct Candidates<'a> {
    pub(crate) listing: &'a Listing<'a>,
    pub(crate) original: &'a Purposes,
    pub(crate) suspects: Suspects,
    pub(crate) vocabulary: Vocabulary<'a>,
    pub(crate) statements: OnceCell<Vec<Choice<Statement>>>,
}

/// The oddness of going from one number or row to another.
fn leap(distance: u64) -> u32 {
    u64::BITS - distance.leading_zeros()
}

impl Candidates<'_> {
    pub(crate) fn waves(&self, tier: Tier) -> Vec<Wave<'_>> {
        match tier {
            Tier::Operand => vec![self.operands(true), self.operands(false)],
            Tier::MnemonicOrSwap => vec![self.on_statements(|old| self.mnemonics_and_swaps(old))],
            Tier::DropOrMove => {
                let drops = self.suspects.rows.iter().map(|&row| (Change::Drop { row }, 0));
                let [near, farther @ ..] = MOVES.map(|reach| self.moves(reach));
                [Box::new(drops.chain(near)) as Wave].into_iter().chain(farther).collect()
            }
            Tier::Add => STATEMENTS.into_iter().map(|ranks| self.additions(ranks)).collect(),
            Tier::Replace => {
                let others = STATEMENTS.into_iter().map(|ranks| self.replacements(ranks));
                [self.on_statements(|old| self.relatives(old))].into_iter().chain(others).collect()
            }
        }
    }

    fn on_statements<'s>(&'s self, others: impl Fn(Statement) -> Vec<Choice<Statement>> + 's) -> Wave<'s> {
        let olds = self.suspects.rows.iter().filter_map(|&row| Some((row, self.listing.rows[row].statement?)));
        Box::new(olds.flat_map(move |(row, old)| {
            let news = others(old).into_iter().filter(move |(new, _)| *new != old);
            news.map(move |(statement, oddness)| (Change::Replace { row, statement }, oddness))
        }))
    }

    fn operands(&self, likely: bool) -> Wave<'_> {
        let real = self.on_statements(move |old| {
            let changes = old.operands().enumerate().flat_map(|(index, (operand, value))| {
                self.other_values(operand, value, likely)
                    .into_iter()
                    .map(move |(new, oddness)| (old.with(index, new), oddness))
            });
            changes.collect()
        });
        let listing = self.listing;
        let pseudos = self.suspects.rows.iter().copied().filter(|&row| listing.rows[row].statement.is_none());
        let directives = (0..listing.end()).filter(|&row| !listing.rows[row].is_instruction());
        Box::new(real.chain(pseudos.chain(directives).flat_map(move |row| self.rewordings(row, likely))))
    }

    fn rewordings(&self, row: usize, likely: bool) -> Vec<Choice<Change>> {
        let (line, mut changes) = (&self.listing.rows[row], Vec::new());
        for (argument, written) in line.arguments.iter().enumerate().take(MOST_ARGUMENTS) {
            let is_definition = !line.is_placed && argument == 0 && self.listing.program.symbol(written.text).is_some();
            let labelled = written.anchor.map(|anchor| Value::Row(self.listing.anchors[anchor].home));
            let Some(old) = labelled.or(written.number.map(Value::Number)).filter(|_| !is_definition) else { continue };
            let operand = written.operand;
            // A constant serves many lines, so a change to one of them is the smaller one.
            let breadth = u32::from(!line.is_instruction());
            let others = self.other_values(operand, old, likely).into_iter();
            changes.extend(others.map(|(value, oddness)| (Change::Reword { row, argument, value }, oddness + breadth)));
        }
        changes
    }

    /// The likely values in place of `old`, or the others.
    fn other_values(&self, operand: &Operand, old: Value, likely: bool) -> Vec<Choice> {
        let code = &self.listing.code;
        let mut first: Vec<Choice> =
            self.vocabulary.choices(operand).into_iter().map(|(it, odd)| (it, odd + 1)).collect();
        let mut second = Vec::new();
        match (class(operand), old) {
            (Class::Register, _) => (first, second) = first.into_iter().partition(|&(_, oddness)| oddness <= UNNAMED),
            (Class::Target, _) => {
                let from =
                    if let Value::Row(row) = old { code.partition_point(|&it| it < row) } else { code.len() } as i64;
                let within = |reach: i64| {
                    let rows =
                        (-reach..=reach).filter_map(|by| Some((*code.get(usize::try_from(from + by).ok()?)?, by)));
                    rows.map(|(row, by)| (Value::Row(row), leap(by.unsigned_abs()))).collect::<Vec<_>>()
                };
                first.iter_mut().for_each(|(_, oddness)| *oddness += 1);
                first.extend(within(NEAR));
                second = within(FARTHEST_TARGET);
            }
            (Class::Number | Class::Data, Value::Number(old)) => {
                let measured = |new: i64| (Value::Number(new), leap(new.abs_diff(old)));
                first.iter_mut().for_each(|(_, oddness)| *oddness += 1);
                first.extend((-NEAR..=NEAR).map(|by| measured(old.saturating_add(by))));
                first.push((Value::Number(old.saturating_neg()), 1));
                first.extend([old.saturating_mul(2), old / 2].map(|new| (Value::Number(new), 3)));
                second = SMALL_NUMBERS.map(measured).collect();
            }
            _ => {}
        }
        // Where two lines disagree about a register, the student more likely meant to use one more than one fewer.
        if class(operand) == Class::Register && self.vocabulary.is_named_once(old) {
            first.iter_mut().for_each(|(_, oddness)| *oddness += 1);
        }
        let mut seen = HashSet::from([old]);
        let mut tidy = |mut choices: Vec<Choice>| {
            choices.sort_by_key(|&(_, oddness)| oddness);
            choices.retain(|&(value, _)| self.vocabulary.allows(operand, value) && seen.insert(value));
            choices
        };
        let first = tidy(first);
        if likely { first } else { tidy(second) }
    }

    fn mnemonics_and_swaps(&self, old: Statement) -> Vec<Choice<Statement>> {
        let written =
            |operands: &'static [Operand]| operands.iter().map(class).filter(|&class| class != Class::Nothing);
        let (operands, values) = (old.instruction.operands, old.values);
        let mut news = Vec::new();
        for (a, b) in [(1, 2), (0, 1), (0, 2)] {
            if b < operands.len() && class(&operands[a]) == class(&operands[b]) {
                news.push((old.with(a, values[b]).with(b, values[a]), 1));
            }
        }
        let table = self.listing.description.instructions.iter();
        for instruction in table.filter(|other| written(other.operands).eq(written(operands))) {
            let is_kin = (instruction.group, instruction.flow) == (old.instruction.group, old.instruction.flow);
            news.push((Statement { instruction, values }, if is_kin { 1 } else { 2 }));
        }
        news
    }

    /// Every instruction over the old one's operands and the very likeliest others.
    fn relatives(&self, old: Statement) -> Vec<Choice<Statement>> {
        let choices = |operand: &Operand| {
            let is_number = |class| matches!(class, Class::Number | Class::Data);
            let fits = |theirs| theirs == class(operand) || is_number(theirs) && is_number(class(operand));
            let mut choices: Vec<Choice> = Vec::new();
            let own = old.operands().filter(|(theirs, _)| fits(class(theirs))).map(|(_, value)| (value, 0));
            let count = if class(operand) == Class::Register { 1 } else { 3 };
            let others = self.vocabulary.choices(operand).into_iter().take(count).map(|(value, _)| (value, 1));
            for choice in own.chain(others) {
                if self.vocabulary.allows(operand, choice.0) && choices.iter().all(|known| known.0 != choice.0) {
                    choices.push(choice);
                }
            }
            choices
        };
        let table = self.listing.description.instructions.iter();
        let all = table.flat_map(|instruction| combinations(instruction, choices));
        all.map(|(new, oddness)| (new, oddness + u32::from(new.instruction.group != old.instruction.group))).collect()
    }

    fn moves(&self, reach: Range<usize>) -> Wave<'_> {
        Box::new(reach.flat_map(move |distance| {
            let lines = self.listing.code.iter().flat_map(move |&row| self.moves_of(row, distance));
            lines.chain(self.relabellings(distance))
        }))
    }

    fn moves_of(&self, row: usize, distance: usize) -> Vec<Choice<Change>> {
        let (gaps, mut moves) = (&self.suspects.all_gaps, Vec::new());
        let is_target = !self.listing.anchors_at[row].is_empty();
        for before in [row.checked_sub(distance), Some(row + 1 + distance)].into_iter().flatten() {
            let there = gaps[gaps.partition_point(|(gap, _)| gap.before < before)..].iter();
            for &(gap, runs) in there.take_while(|(gap, _)| gap.before == before) {
                if self.suspects.can_matter(runs | self.original.rows[row].runs) {
                    let oddness = 2 * distance as u32 + u32::from(matches!(gap.landing, Landing::Only(_)));
                    moves.push((Change::Move { row, gap, takes_jumps: false }, oddness));
                    moves.extend(is_target.then_some((Change::Move { row, gap, takes_jumps: true }, oddness + 1)));
                }
            }
        }
        moves
    }

    /// Moves of the labels that several lines use. For one line, another operand does the same.
    fn relabellings(&self, distance: usize) -> impl Iterator<Item = Choice<Change>> {
        let shared = self.listing.anchors.iter().enumerate().filter(|(_, anchor)| anchor.users.len() > 1);
        shared.flat_map(move |(anchor, old)| {
            let rows = [old.home.checked_sub(distance), Some(old.home + distance)].into_iter().flatten();
            let code = rows.filter(|&row| self.listing.rows.get(row).is_some_and(|row| row.is_instruction()));
            code.map(move |row| (Change::Relabel { anchor, row }, 2 * distance as u32 - 1))
        })
    }

    fn ranked(&self, ranks: &Range<usize>) -> &[Choice<Statement>] {
        let all = self.statements.get_or_init(|| self.vocabulary.statements());
        &all[ranks.start.min(all.len())..ranks.end.min(all.len())]
    }

    fn additions(&self, ranks: Range<usize>) -> Wave<'_> {
        Box::new(self.suspects.gaps.iter().flat_map(move |&gap| {
            let landing = u32::from(gap.landing != Landing::None);
            self.ranked(&ranks)
                .iter()
                .map(move |&(statement, oddness)| (Change::Add { gap, statement }, oddness + landing))
        }))
    }

    fn replacements(&self, ranks: Range<usize>) -> Wave<'_> {
        let is_one_word = |&&row: &&usize| self.listing.rows[row].length == self.listing.description.stride();
        Box::new(self.suspects.rows.iter().filter(is_one_word).flat_map(move |&row| {
            self.ranked(&ranks).iter().map(move |&(statement, oddness)| (Change::Replace { row, statement }, oddness))
        }))
    }
}
