//! A changed program as source in the student's style, so that the rules about its text judge it fairly.

use crate::change::{Arrangement, Change};
use crate::listing::{Argument, Listing, Row};
use crate::statement::{Class, Statement, Value, class, number_for};
use std::borrow::Cow;
use std::fmt::Write;
use toyvm_asm::SymbolKind;
use toyvm_isa::Operand;

/// A rule may ask for a comment on every line.
const ADDED_COMMENT: &str = " # added";

pub(crate) struct Writer<'a> {
    listing: &'a Listing<'a>,
    change: Change,
    pub(crate) arrangement: Arrangement,
    /// The name to write for a row that has no label, in place of its number.
    pub(crate) stand_in: Option<&'a str>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(listing: &'a Listing<'a>, change: Change) -> Self {
        Writer { listing, change, arrangement: change.arrange(listing), stand_in: None }
    }

    /// The whole program.
    pub(crate) fn source(&self) -> String {
        let Writer { listing, arrangement, .. } = self;
        let mut labels = vec![String::new(); listing.added() + 1];
        for (anchor, &home) in listing.anchors.iter().zip(&arrangement.homes) {
            labels[home].extend(anchor.name.into_iter().flat_map(|name| [name, ": "]));
        }
        let is_numbered = listing.rows.iter().any(|row| row.number.is_some());
        let mut text = String::new();
        for &index in &arrangement.order {
            let (row, address) = (listing.rows.get(index), arrangement.addresses[index]);
            let lead = row.map_or("", |row| &row.lead);
            if !text.is_empty() && !lead.starts_with(['\n', '\r']) {
                text.push('\n');
            }
            text += lead;
            match row {
                Some(Row { number: Some(number), address: old, .. }) if *old == address => text.extend([number, " "]),
                _ if row.map_or(is_numbered, |row| row.number.is_some()) => _ = write!(text, "{address} "),
                _ => {}
            }
            text += &labels[index];
            self.write_statement(&mut text, index);
            text += row.map_or(ADDED_COMMENT, |row| row.comment);
        }
        text + &listing.tail + "\n" + &labels[listing.end()]
    }

    /// A row's mnemonic and operands.
    pub(crate) fn statement(&self, index: usize) -> String {
        let mut text = String::new();
        self.write_statement(&mut text, index);
        text
    }

    fn write_statement(&self, text: &mut String, index: usize) {
        let row = match (self.change, self.listing.rows.get(index)) {
            (Change::Replace { row, statement }, _) if row == index => return self.write_new(text, index, statement),
            (Change::Add { statement, .. }, None) => return self.write_new(text, index, statement),
            (_, Some(row)) => row,
            (_, None) => return,
        };
        *text += row.mnemonic;
        for (place, argument) in row.arguments.iter().enumerate() {
            let operand = argument.operand;
            *text += argument.separator;
            *text += &match self.change {
                Change::Reword { row, argument, value } if (row, argument) == (index, place) => {
                    self.spell(index, operand, value)
                }
                _ => self.follow(index, operand, argument),
            };
        }
    }

    /// An old argument, with another number if the row that it means has moved.
    fn follow(&self, index: usize, operand: &Operand, argument: &Argument<'a>) -> Cow<'a, str> {
        let anchor = argument.anchor.filter(|_| argument.number.is_some());
        match anchor.map(|anchor| self.number(index, operand, self.arrangement.homes[anchor])) {
            Some(number) if Some(number) != argument.number => number.to_string().into(),
            _ => argument.text.into(),
        }
    }

    fn number(&self, from: usize, operand: &Operand, to: usize) -> i64 {
        let addresses = &self.arrangement.addresses;
        number_for(self.listing.description, operand, addresses[from], addresses[to])
    }

    fn write_new(&self, text: &mut String, index: usize, statement: Statement) {
        let listing = self.listing;
        let (old, code) = (listing.rows.get(index), listing.code.iter().map(|&row| &listing.rows[row]));
        let mut models = old.into_iter().chain(code);
        let is_same = |row: &&Row| row.statement.is_some_and(|it| std::ptr::eq(it.instruction, statement.instruction));
        let alike = models.clone().find(is_same);
        *text += &alike.map_or_else(|| self.in_own_case(statement.instruction.mnemonic), |row| row.mnemonic.into());
        let has_commas = models.find_map(|row| row.arguments.get(1)).is_some_and(|it| it.separator.contains(','));
        for (place, (operand, value)) in statement.operands().enumerate() {
            if class(operand) == Class::Nothing {
                continue;
            }
            *text += if place > 0 && has_commas { ", " } else { " " };
            *text += &match self.as_written(index, statement, operand, value) {
                Some(written) => written.into(),
                None => self.spell(index, operand, value),
            };
        }
    }

    /// How the student writes this value: on this very row, or else where it means the same.
    fn as_written(&self, index: usize, statement: Statement, operand: &Operand, value: Value) -> Option<&'a str> {
        let Value::Number(_) = value else { return None };
        let on = |row: &Row<'a>, is_own: bool| {
            let other = row.statement?;
            let means_the_same = match class(operand) {
                Class::Number => std::ptr::eq(other.instruction, statement.instruction),
                kind => kind != Class::Target,
            };
            let mut arguments = other.operands().zip(&row.arguments);
            let found = arguments.find(|((theirs, same), _)| class(theirs) == class(operand) && *same == value)?.1;
            (is_own || means_the_same && found.number.is_some()).then_some(found.text)
        };
        let rows = &self.listing.rows;
        rows.get(index).and_then(|row| on(row, true)).or_else(|| rows.iter().find_map(|row| on(row, false)))
    }

    fn spell(&self, index: usize, operand: &Operand, value: Value) -> Cow<'a, str> {
        let Listing { description, program, .. } = self.listing;
        let number = match value {
            Value::Number(number) => number,
            Value::Row(row) => match self.label(row).or(self.stand_in) {
                Some(name) if class(operand) == Class::Target && self.listing.uses_braces => {
                    return format!("{{{name}}}").into();
                }
                Some(name) => return name.into(),
                None => return self.number(index, operand, row).to_string().into(),
            },
        };
        let name = match class(operand) {
            Class::Register => {
                description.register_numbered(number).map(|it| self.in_own_case(description.registers[it].name))
            }
            Class::Data => program.name_of(SymbolKind::Variable, number).map(Cow::from),
            _ => operand.phrase(number).map(|phrase| phrase.spellings[0].into()),
        };
        name.unwrap_or_else(|| number.to_string().into())
    }

    pub(crate) fn label(&self, row: usize) -> Option<&'a str> {
        let mut anchors = self.listing.anchors.iter().zip(&self.arrangement.homes);
        anchors.find_map(|(anchor, &home)| anchor.name.filter(|_| home == row))
    }

    /// A word of the table in the letter case of the program's first instruction.
    fn in_own_case(&self, word: &'static str) -> Cow<'a, str> {
        match self.listing.code.first().map_or("", |&row| self.listing.rows[row].mnemonic) {
            model if !model.contains(char::is_uppercase) => word.to_lowercase().into(),
            model if !model.contains(char::is_lowercase) => word.to_uppercase().into(),
            _ => word.into(),
        }
    }
}
