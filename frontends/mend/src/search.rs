//! The course of the search: screen each tier's candidates, rank the survivors, and ask the judge about the best.

use crate::bench::{Bench, Check, Patch, Screening, Stage};
use crate::budget::{self, Budget};
use crate::change::{Change, Gap};
use crate::listing::Listing;
use crate::purpose::{Accident, Purposes};
use crate::statement::Statement;
use crate::suspects::Suspects;
use crate::tiers::{Candidates, TIERS, Tier, Wave};
use crate::vocabulary::{Choice, Vocabulary};
use crate::write::Writer;
use crate::{Judge, Mend, Probe};
use std::collections::{HashMap, HashSet};
use std::mem::Discriminant;
use std::ops::ControlFlow::{self, Break, Continue};
use toyvm_asm::{Assembly, Program};
use toyvm_isa::Flow;

const MOST_VERDICTS: usize = 8;
/// A verdict without counterexamples teaches nothing, so one tier may not use up all verdicts on such.
const MOST_BLIND_VERDICTS: usize = 2;
/// So many survivors show that the probes are weak, and that it is time for a verdict.
const MOST_SURVIVORS: usize = 200;
/// The rules mostly care about mnemonics, so after so many refusals of one on a line, its other operands are skipped.
const MOST_REFUSALS: u8 = 3;
/// Candidates that were too slow run again with this many times the steps, on a quarter of the tier's share.
const PATIENCE: [u64; 2] = [16, 512];
const MOST_SLOW: usize = 4096;
/// After a mend that works by accident, this percentage of what is left of the budget goes to finding a better one.
const SECOND_THOUGHTS: u64 = 50;

pub(crate) fn run(assembly: &Assembly, program: &Program, judge: &dyn Judge) -> Option<Mend> {
    let (listing, budget) = (Listing::new(assembly, program), Budget::default());
    let (rewritten, order) = written(&listing, &budget, Change::Nothing);
    if rewritten.program()?.image() != program.image() {
        return None;
    }
    let mut verdicts = MOST_VERDICTS;
    let mut bench = Bench::new(program.isa(), &budget, program.image(), judge.probes());
    if !bench.checks.iter().any(|check| check.fails_original) && judge.keeps_rules(assembly) {
        let verdict = judge.verdict(assembly);
        if verdict.passes {
            return None;
        }
        budget.spend(verdict.steps);
        verdicts -= 1;
        let probes = verdict.counterexamples.into_iter().chain(judge.probes()).collect();
        bench = Bench::new(program.isa(), &budget, program.image(), probes);
    }
    let watched = bench.checks.clone();
    let original = Purposes::watch(&listing, &order, program, &bench, &watched);
    let candidates = Candidates {
        listing: &listing,
        original: &original,
        suspects: Suspects::new(&listing, &original, &watched),
        vocabulary: Vocabulary::new(&listing, &bench.preset_addresses()),
        statements: Default::default(),
    };
    let mut search = Search {
        listing: &listing,
        judge,
        budget: &budget,
        bench,
        watched,
        original: original.clone(),
        shape: None,
        survivors: Vec::new(),
        slow: Vec::new(),
        refusals: HashMap::new(),
        judged: HashSet::new(),
        verdicts,
        blind_verdicts: 0,
        best: None,
    };
    for (tier, share) in TIERS {
        // A line that is replaced outright has lost its purpose too, so that is no better than an accident.
        if tier == Tier::Replace && search.best.is_some() || search.tier(candidates.waves(tier), share).is_break() {
            break;
        }
    }
    search.best.map(|change| crate::tell::tell(&listing, change))
}

/// The changed program, assembled from real source, and the order of its rows.
fn written(listing: &Listing, budget: &Budget, change: Change) -> (Assembly, Vec<usize>) {
    let writer = Writer::new(listing, change);
    let source = writer.source();
    let assembly = listing.assembly.with_text(&source);
    let size = assembly.program().map_or(0, |program| program.image().size());
    budget.spend(budget::INSERTED_BYTE * assembly.source().inserted_size() as u64);
    budget.spend(budget::assembly(listing.description, &source, listing.end()) + size as u64);
    (assembly, writer.arrangement.order)
}

/// The program as it is or with room for a line, assembled once for all the words that are tried in it.
struct Shape {
    gap: Option<Gap>,
    /// With the addresses of the rows. There is none if the program has no room.
    stage: Option<(Stage, Vec<u32>)>,
}

/// A change that passes the probes and keeps the rules.
struct Survivor {
    change: Change,
    rank: (Accident, u32, usize),
    assembly: Assembly,
    order: Vec<usize>,
}

/// Changes that the rules are likely to treat alike.
type Family = (Discriminant<Change>, usize, &'static str);

struct Search<'a> {
    listing: &'a Listing<'a>,
    judge: &'a dyn Judge,
    budget: &'a Budget,
    bench: Bench<'a>,
    /// The checks on which purposes are compared.
    watched: Vec<Check>,
    original: Purposes,
    shape: Option<Shape>,
    survivors: Vec<Survivor>,
    slow: Vec<Choice<Change>>,
    refusals: HashMap<Family, u8>,
    /// The code of the programs that have had their verdict.
    judged: HashSet<Vec<u8>>,
    verdicts: usize,
    blind_verdicts: usize,
    /// A change that passes. If it spoils lines, the search goes on for one that does not.
    best: Option<Change>,
}

impl Search<'_> {
    /// Breaks when the search is over.
    fn tier(&mut self, waves: Vec<Wave>, percent: u64) -> ControlFlow<()> {
        let quarter = self.budget.left() * percent / 400;
        let floor = self.budget.left() - 3 * quarter;
        self.blind_verdicts = MOST_BLIND_VERDICTS;
        self.slow.clear();
        for wave in waves {
            self.wave(wave, 1, floor)?;
        }
        let floor = self.budget.left().saturating_sub(quarter);
        for patience in PATIENCE {
            let slow = std::mem::take(&mut self.slow);
            self.wave(slow.into_iter(), patience, floor)?;
        }
        Continue(())
    }

    /// Tries changes until only `floor` is left of the budget.
    fn wave(
        &mut self,
        mut changes: impl Iterator<Item = Choice<Change>>,
        patience: u64,
        floor: u64,
    ) -> ControlFlow<()> {
        while self.budget.left() > floor
            && self.blind_verdicts > 0
            && let Some((change, oddness)) = changes.next()
        {
            self.budget.spend(budget::CANDIDATE);
            if !self.refusals.is_empty() && family(change).and_then(|it| self.refusals.get(&it)) >= Some(&MOST_REFUSALS)
            {
                continue;
            }
            match self.screen(change, patience) {
                Screening::Passed => self.admit(change, oddness),
                Screening::TooSlow if self.slow.len() < MOST_SLOW => self.slow.push((change, oddness)),
                _ => {}
            }
            if self.survivors.len() >= MOST_SURVIVORS {
                self.settle()?;
            }
        }
        self.settle()
    }

    fn screen(&mut self, change: Change, patience: u64) -> Screening {
        let listing = self.listing;
        let (gap, row, statement) = match change {
            Change::Replace { row, statement } => (None, row, statement),
            Change::Add { gap, statement } => (Some(gap), listing.added(), statement),
            _ => {
                let (assembly, _) = written(listing, self.budget, change);
                return self.screen_whole(&assembly, patience);
            }
        };
        if self.shape.as_ref().is_none_or(|shape| shape.gap != gap) {
            self.shape = Some(Shape { gap, stage: self.stage(gap) });
        }
        let Some(Shape { stage: Some((stage, addresses)), .. }) = &mut self.shape else { return Screening::Failed };
        match statement.encode(listing.description, addresses[row], addresses) {
            Some(word) => self.bench.screen(stage, Some(Patch { address: addresses[row], word }), patience),
            None => Screening::Failed,
        }
    }

    fn screen_whole(&mut self, assembly: &Assembly, patience: u64) -> Screening {
        let Some(program) = assembly.program() else { return Screening::Failed };
        self.bench.screen(&mut self.bench.stage(program.image()), None, patience)
    }

    fn stage(&self, gap: Option<Gap>) -> Option<(Stage, Vec<u32>)> {
        let listing = self.listing;
        let Some(gap) = gap else {
            return Some((self.bench.stage(listing.program.image()), Change::Nothing.arrange(listing).addresses));
        };
        let filler = listing.description.instructions.iter().find(|instruction| instruction.flow == Flow::Halt)?;
        let change = Change::Add { gap, statement: Statement::blank(filler) };
        let (assembly, _) = written(listing, self.budget, change);
        Some((self.bench.stage(assembly.program()?.image()), change.arrange(listing).addresses))
    }

    /// Writes out a change that passed the probes, and ranks it if it keeps the rules.
    fn admit(&mut self, change: Change, oddness: u32) {
        let listing = self.listing;
        let (assembly, order) = written(listing, self.budget, change);
        let Some(program) = assembly.program() else { return };
        // The rules may assemble it again, or follow its flow.
        self.budget.spend(2 * budget::assembly(listing.description, assembly.text(), listing.end()));
        if !self.judge.keeps_rules(&assembly) {
            family(change).into_iter().for_each(|family| *self.refusals.entry(family).or_default() += 1);
            return;
        }
        let rank = (self.accident(program, &order), oddness, change.line(listing));
        self.survivors.push(Survivor { change, rank, assembly, order });
    }

    fn accident(&self, program: &Program, order: &[usize]) -> Accident {
        Purposes::watch(self.listing, order, program, &self.bench, &self.watched).accident(&self.original, self.listing)
    }

    /// Asks the judge about the survivors, the best first.
    fn settle(&mut self) -> ControlFlow<()> {
        let mut survivors = std::mem::take(&mut self.survivors);
        while let Some(first) = (0..survivors.len()).min_by_key(|&index| survivors[index].rank) {
            let Survivor { change, rank: (accident, ..), assembly, .. } = survivors.remove(first);
            let is_wanted = self.best.is_none() || accident.spoilt == 0;
            if !is_wanted || !assembly.program().is_some_and(|it| self.judged.insert(it.image().code.clone())) {
                continue;
            }
            let verdict = self.judge.verdict(&assembly);
            self.budget.spend(verdict.steps);
            self.verdicts -= 1;
            if verdict.passes {
                self.best = Some(change);
                self.budget.spend(self.budget.left() / 100 * (100 - SECOND_THOUGHTS));
            }
            if self.verdicts == 0 || self.budget.left() == 0 || verdict.passes && accident.spoilt == 0 {
                return Break(());
            }
            if !verdict.counterexamples.is_empty() {
                self.learn(verdict.counterexamples, &mut survivors);
            } else if !verdict.passes {
                self.blind_verdicts -= 1;
            }
            if self.blind_verdicts == 0 {
                break;
            }
        }
        Continue(())
    }

    /// Sorts out survivors by counterexamples, and ranks the rest anew, since new runs may show what a line is for.
    fn learn(&mut self, counterexamples: Vec<Probe>, survivors: &mut Vec<Survivor>) {
        let (listing, floor) = (self.listing, self.budget.left() / 4 * 3);
        self.bench.learn(counterexamples);
        self.watched = self.bench.checks.iter().rev().take(u32::BITS as usize).cloned().collect();
        let order = Change::Nothing.arrange(listing).order;
        self.original = Purposes::watch(listing, &order, listing.program, &self.bench, &self.watched);
        survivors.sort_by_key(|survivor| survivor.rank);
        survivors.retain_mut(|Survivor { change, rank, assembly, order }| {
            let Some(program) = assembly.program().filter(|_| self.budget.left() > floor) else { return false };
            match self.screen_whole(assembly, PATIENCE[0]) {
                Screening::Passed => {
                    rank.0 = self.accident(program, order);
                    return true;
                }
                Screening::TooSlow => self.slow.push((*change, rank.1)),
                Screening::Failed => {}
            }
            false
        });
    }
}

fn family(change: Change) -> Option<Family> {
    let (row, statement) = match change {
        Change::Replace { row, statement } => (row, statement),
        Change::Add { gap, statement } => (gap.before, statement),
        _ => return None,
    };
    Some((std::mem::discriminant(&change), row, statement.instruction.mnemonic))
}
