//! Lints about pushes and pops. Each function is followed from its start, with a summary standing in for each function
//! that it calls, so that arguments and results on the stack come out right. Where the depth depends on the data, as
//! in a loop that pushes, nothing is known and nothing is said.

mod frame;
mod review;
mod search;

use super::effects::Trials;
use super::facts::Facts;
use crate::lint::warnings::Warnings;
use frame::Step;
use review::Review;
use search::Search;
use std::collections::{BTreeSet, HashMap};
use toyvm_isa::{Flow, Role, Stack};

/// The search gives up after so many rounds over the functions, or so many visits for each instruction.
const MOST_ROUNDS: usize = 8;
const MOST_VISITS: usize = 16;

pub(super) fn check(facts: &Facts, trials: &mut Trials, main_falls_in: bool, warnings: &mut Warnings) {
    let Some(stack) = stack_in_use(facts) else { return };
    let links = facts.graph.link_registers();
    let steps: Vec<_> = (0..facts.nodes.len()).map(|index| Step::of(facts, trials, stack, index)).collect();
    let jumped_through = facts.backward(|index, sets| match (&facts.nodes[index], steps[index]) {
        (node, _) if node.flow() == Flow::Indirect => node.uses.reads.into(),
        (_, Step::Put { register, .. }) => facts.after(index, sets) | u128::from(links & 1 << register),
        (node, _) => facts.after(index, sets) & !u128::from(node.uses.writes),
    });
    let mut search = Search {
        facts,
        stack,
        steps,
        jumped_through,
        summaries: HashMap::new(),
        visits_left: MOST_VISITS * facts.nodes.len() + 50_000,
    };
    let mut findings = search.run(main_falls_in).unwrap_or_default();
    findings.sort_by_key(|finding| finding.at);
    findings.dedup_by_key(|finding| finding.at);
    for finding in findings {
        warnings.add(finding.code(), facts.nodes[finding.at].span(), || finding.words(facts));
    }
}

/// The machine's own stack, unless the program pushes only through some other register.
fn stack_in_use(facts: &Facts) -> Option<Stack> {
    let usual = facts.graph.program.description().stack?;
    let registers = facts.nodes.iter().flat_map(|node| facts.graph.registers(node));
    let pointers: BTreeSet<_> = registers.filter(|(_, role)| *role == Role::Stack).map(|(index, _)| index).collect();
    Some(Stack {
        register: pointers.first().filter(|_| pointers.len() == 1).map_or(usual.register, |&only| only),
        ..usual
    })
}

impl Search<'_> {
    fn run(&mut self, main_falls_in: bool) -> Option<Vec<review::Finding>> {
        let entries = self.entries_with_callees_first();
        for _ in 0..MOST_ROUNDS {
            let (mut findings, mut is_settled) = (Vec::new(), true);
            for &entry in &entries {
                let frames = self.follow(Some(entry))?;
                let (summary, found) = Review::new(self, &frames).of_function(entry);
                findings.extend(found);
                if let Some(mut summary) = summary {
                    let known = self.summaries.get(&entry).copied();
                    summary.change = summary.change.filter(|_| known.is_none_or(|known| known.change.is_some()));
                    self.summaries.insert(entry, summary);
                    is_settled &= known == Some(summary);
                }
            }
            if is_settled {
                // A mistake in a function spoils what is known in the main program.
                if findings.is_empty() && !main_falls_in {
                    let frames = self.follow(None)?;
                    findings = Review::new(self, &frames).of_main();
                }
                return Some(findings);
            }
        }
        None
    }
}
