//! The places where a change can matter. A failing run stays as it is unless it comes by the change.

use crate::bench::Check;
use crate::change::{Gap, Landing};
use crate::listing::Listing;
use crate::purpose::Purposes;
use std::cmp::Reverse;

/// Among more jumps to a row than this, none is tried alone for landing on a new line.
const MOST_SINGLE_LANDINGS: usize = 4;

pub(crate) struct Suspects {
    /// The instructions that can matter, the likeliest first.
    pub(crate) rows: Vec<usize>,
    /// Likewise the places for a new line.
    pub(crate) gaps: Vec<Gap>,
    /// Every place for a line, from the top, with the checks that may come by it.
    pub(crate) all_gaps: Vec<(Gap, u32)>,
    /// The failing checks whose whole run is known.
    needed: u32,
}

impl Suspects {
    pub(crate) fn new(listing: &Listing, original: &Purposes, checks: &[Check]) -> Self {
        let bits = checks.iter().zip(0..u32::BITS);
        let failing = bits.fold(0, |set, (check, index)| set | u32::from(check.fails_original) << index);
        let suspicion = |runs: u32| (Reverse((runs & failing).count_ones()), (runs & !failing).count_ones());
        let runs = |row: usize| original.rows[row].runs;
        let needed = failing & original.complete;
        let mut suspects = Suspects { rows: Vec::new(), gaps: Vec::new(), all_gaps: Vec::new(), needed };

        let mut above = 0;
        for &row in &listing.code {
            suspects.add_gaps(listing, row, std::mem::replace(&mut above, runs(row)) | runs(row));
            // A run that leaves the code shows on no row.
            if listing.rows.get(listing.placed_from(row + 1)).is_none_or(|next| !next.is_instruction()) {
                suspects.add_gaps(listing, row + 1, u32::MAX);
            }
        }
        let mut gaps: Vec<_> = suspects.all_gaps.iter().filter(|(_, runs)| suspects.can_matter(*runs)).collect();
        gaps.sort_by_key(|(_, runs)| suspicion(*runs));
        suspects.gaps = gaps.into_iter().map(|(gap, _)| *gap).collect();
        suspects.rows = listing.code.iter().copied().filter(|&row| suspects.can_matter(runs(row))).collect();
        suspects.rows.sort_by_key(|&row| suspicion(runs(row)));
        suspects
    }

    /// Whether a change that only these checks come by can mend them all.
    pub(crate) fn can_matter(&self, runs: u32) -> bool {
        runs & self.needed == self.needed
    }

    fn add_gaps(&mut self, listing: &Listing, before: usize, runs: u32) {
        let anchors = &listing.anchors_at[listing.placed_from(before)];
        let singles = if (2..=MOST_SINGLE_LANDINGS).contains(&anchors.len()) { &anchors[..] } else { &[] };
        let landings = [Landing::None].into_iter().chain((!anchors.is_empty()).then_some(Landing::All));
        let landings = landings.chain(singles.iter().map(|&anchor| Landing::Only(anchor)));
        self.all_gaps.extend(landings.map(|landing| (Gap { before, landing }, runs)));
    }
}
