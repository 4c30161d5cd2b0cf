//! A change in words, with the student's own labels and line numbers.

use crate::change::{Change, Gap};
use crate::listing::{Anchor, Listing};
use crate::statement::Value;
use crate::write::Writer;
use toyvm_asm::quoted_up_to;

const LONGEST_QUOTE: usize = 80;

/// One change after which a program passes every case and rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mend {
    /// The file's line, counted from 1, that is changed, dropped or moved, or before which a line is added.
    pub line: usize,
    /// The change, in one line that is safe to print.
    pub text: String,
}

/// Source text on one short line, safe to print.
pub(crate) fn quoted(text: &str) -> String {
    quoted_up_to(&text.split_whitespace().collect::<Vec<_>>().join(" "), LONGEST_QUOTE)
}

pub(crate) fn tell(listing: &Listing, change: Change) -> Mend {
    let teller = Teller { listing, before: Writer::new(listing, Change::Nothing), change };
    let text = match change {
        Change::Nothing => "change nothing".to_owned(),
        Change::Replace { row, .. } | Change::Reword { row, .. } => {
            let (new, note) = teller.new_statement(row);
            format!("change {} to {new}{note}", teller.old(row))
        }
        Change::Drop { row } => format!("drop {}", teller.old(row)),
        Change::Move { row, gap, takes_jumps } => {
            let jumps = match teller.jumps(&listing.anchors_at[row]) {
                Some(jumps) if takes_jumps => format!(", with {jumps} still leading to it"),
                Some(jumps) => format!(", with {jumps} leading to the line that followed it"),
                None => String::new(),
            };
            format!("move {} to {}{jumps}{}", teller.old(row), teller.place(gap.before), teller.landing(gap))
        }
        Change::Relabel { anchor, row } => {
            format!("move the label {} to {}", quoted(listing.anchors[anchor].name.unwrap_or("")), teller.name(row))
        }
        Change::Add { gap, .. } => {
            let (new, note) = teller.new_statement(listing.added());
            let place = if gap.before == listing.end() { "at the end" } else { "before it" };
            format!("add {new} {place}{note}{}", teller.landing(gap))
        }
    };
    Mend { line: change.line(listing), text }
}

struct Teller<'a> {
    listing: &'a Listing<'a>,
    before: Writer<'a>,
    change: Change,
}

impl Teller<'_> {
    fn old(&self, row: usize) -> String {
        quoted(&self.before.statement(row))
    }

    /// The new statement, and a note on the line that it points at if that is not plain to see.
    fn new_statement(&self, index: usize) -> (String, String) {
        let listing = self.listing;
        let values = match self.change {
            Change::Replace { statement, .. } | Change::Add { statement, .. } => statement.values,
            _ => [Value::Number(0); 3],
        };
        let mut writer = Writer::new(listing, self.change);
        let unlabelled = values.into_iter().find_map(|value| match value {
            Value::Row(row) if writer.label(row).is_none() => Some(row),
            _ => None,
        });
        let uses_labels = listing.anchors.iter().any(|anchor| anchor.name.is_some());
        let is_free = |name: &&str| listing.program.symbol(name).is_none();
        writer.stand_in = ["there", "target", "new_label"].into_iter().find(is_free).filter(|_| uses_labels);
        let note = match (unlabelled, writer.stand_in) {
            (Some(row), Some(name)) => format!(", where `{name}` is {}", self.name(row)),
            (Some(row), None) if index == listing.added() => format!(", to lead to what is now {}", self.name(row)),
            _ => String::new(),
        };
        (quoted(&writer.statement(index)), note)
    }

    /// A row as the student would find it: by its own number if it has one.
    fn name(&self, index: usize) -> String {
        match self.listing.rows.get(index) {
            None => "the end".to_owned(),
            Some(row) => match row.number {
                Some(number) => quoted(&format!("{number} {}", self.before.statement(index))),
                None => format!("{} on line {}", self.old(index), row.line),
            },
        }
    }

    fn place(&self, before: usize) -> String {
        if before == self.listing.end() { self.name(before) } else { format!("just before {}", self.name(before)) }
    }

    fn landing(&self, gap: Gap) -> String {
        self.jumps(&gap.anchors(self.listing)).map_or(String::new(), |jumps| format!(", and let {jumps} lead to it"))
    }

    fn jumps(&self, anchors: &[usize]) -> Option<String> {
        let name = |&anchor: &usize| match &self.listing.anchors[anchor] {
            Anchor { name: Some(name), .. } => format!("the label {}", quoted(name)),
            anchor => anchor.users.first().map_or_else(String::new, |&row| self.name(row)),
        };
        match anchors {
            [] => None,
            [only] => Some(name(only)),
            [first, second] => Some(format!("{} and {}", name(first), name(second))),
            [first, rest @ ..] => Some(format!("{} and {} more", name(first), rest.len())),
        }
    }
}
