//! The kinds of change, and where each leaves the rows and anchors.

use crate::listing::Listing;
use crate::statement::{Statement, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    /// Leaves the program as it is.
    Nothing,
    /// Puts another instruction on a row that fills one word.
    Replace {
        row: usize,
        statement: Statement,
    },
    /// Changes an argument of a directive or a pseudo-instruction, which may change the size of the program.
    Reword {
        row: usize,
        argument: usize,
        value: Value,
    },
    Drop {
        row: usize,
    },
    /// Without `takes_jumps`, those that led to the row lead to the next one.
    Move {
        row: usize,
        gap: Gap,
        takes_jumps: bool,
    },
    /// Moves a label, and with it every jump that uses it.
    Relabel {
        anchor: usize,
        row: usize,
    },
    Add {
        gap: Gap,
        statement: Statement,
    },
}

/// A place for a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) before: usize,
    pub(crate) landing: Landing,
}

/// Which of the jumps to the row below a gap land on the line that fills it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Landing {
    None,
    All,
    Only(usize),
}

impl Gap {
    /// The anchors that come to the line in the gap.
    pub(crate) fn anchors(self, listing: &Listing) -> Vec<usize> {
        match self.landing {
            Landing::None => Vec::new(),
            Landing::All => listing.anchors_at[listing.placed_from(self.before)].clone(),
            Landing::Only(anchor) => vec![anchor],
        }
    }
}

/// The rows and anchors after a change.
pub(crate) struct Arrangement {
    pub(crate) order: Vec<usize>,
    /// For each anchor, its row.
    pub(crate) homes: Vec<usize>,
    /// For each row, the end and the added line.
    pub(crate) addresses: Vec<u32>,
}

impl Change {
    /// The file's line that the change is about.
    pub(crate) fn line(self, listing: &Listing) -> usize {
        match self {
            Change::Nothing => 0,
            Change::Relabel { anchor, .. } => listing.anchors[anchor].line,
            Change::Add { gap, .. } => listing.line(gap.before),
            Change::Replace { row, .. }
            | Change::Reword { row, .. }
            | Change::Drop { row }
            | Change::Move { row, .. } => listing.line(row),
        }
    }

    pub(crate) fn arrange(self, listing: &Listing) -> Arrangement {
        let mut order: Vec<usize> = (0..listing.end()).collect();
        let mut homes: Vec<usize> = listing.anchors.iter().map(|anchor| anchor.home).collect();
        if let Change::Drop { row } | Change::Move { row, takes_jumps: false, .. } = self {
            let next = listing.placed_from(row + 1);
            listing.anchors_at[row].iter().for_each(|&anchor| homes[anchor] = next);
        }
        let mut fill = |order: &mut Vec<usize>, gap: Gap, row| {
            order.insert(order.partition_point(|&other| other < gap.before), row);
            gap.anchors(listing).into_iter().for_each(|anchor| homes[anchor] = row);
        };
        match self {
            Change::Drop { row } => _ = order.remove(row),
            Change::Move { row, gap, .. } => {
                order.remove(row);
                fill(&mut order, gap, row);
            }
            Change::Add { gap, .. } => fill(&mut order, gap, listing.added()),
            Change::Relabel { anchor, row } => homes[anchor] = row,
            Change::Nothing | Change::Replace { .. } | Change::Reword { .. } => {}
        }
        let (stride, mut address) = (listing.description.stride(), 0u32);
        let mut addresses = vec![0; listing.added() + 1];
        for &index in &order {
            let row = listing.rows.get(index);
            if row.is_none_or(|row| row.is_instruction()) {
                address = address.next_multiple_of(stride);
            }
            addresses[index] = address;
            address += row.map_or(stride, |row| row.length);
        }
        addresses[listing.end()] = address;
        Arrangement { order, homes, addresses }
    }
}
