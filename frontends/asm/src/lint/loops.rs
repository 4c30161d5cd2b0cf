//! Lints about loops that cannot end.

use super::codes::{NO_WAY_OUT, UNCHANGING_TEST};
use super::facts::{ENDS, Facts, STORES};
use super::graph::members;
use super::warnings::Warnings;
use std::collections::HashSet;
use toyvm_isa::{Flow, RegisterKind};

/// Loops that lie deeper, or have more ways out, are passed over, which keeps the search linear.
const DEEPEST: usize = 8;
const MOST_EXITS: usize = 4;

/// Nodes that can all reach one another.
struct Loop {
    /// Rising.
    body: Vec<usize>,
    /// Where it is entered.
    head: usize,
}

pub(super) fn check(facts: &Facts, warnings: &mut Warnings) {
    let mut inside: Vec<bool> = facts.nodes.iter().map(|node| node.is_reached).collect();
    for _ in 0..DEEPEST {
        let loops = find_loops(facts, &inside);
        if loops.is_empty() {
            break;
        }
        // Without their heads, loops fall apart into the loops inside them.
        inside.fill(false);
        for found in loops.iter().filter(|found| !found.report(facts, warnings)) {
            found.body.iter().for_each(|&index| inside[index] = index != found.head);
        }
    }
}

/// The strongly connected parts among some nodes, by Kosaraju's two searches.
fn find_loops(facts: &Facts, inside: &[bool]) -> Vec<Loop> {
    let (mut unseen, mut finished) = (inside.to_vec(), Vec::new());
    let mut pending: Vec<_> = (0..inside.len()).rev().filter(|&index| inside[index]).map(|at| (at, false)).collect();
    while let Some((index, is_done)) = pending.pop() {
        if is_done {
            finished.push(index);
        } else if std::mem::take(&mut unseen[index]) {
            pending.push((index, true));
            pending.extend(facts.onward(index).map(|next| (next, false)));
        }
    }
    let (mut unplaced, mut loops) = (inside.to_vec(), Vec::new());
    for head in finished.into_iter().rev() {
        let (mut body, mut pending) = (Vec::new(), vec![head]);
        while let Some(index) = pending.pop() {
            if std::mem::take(&mut unplaced[index]) {
                body.push(index);
                pending.extend(facts.before[index].iter().filter(|&&from| facts.onward(from).any(|to| to == index)));
            }
        }
        if body.len() > 1 || body.len() == 1 && facts.onward(head).any(|next| next == head) {
            body.sort_unstable();
            loops.push(Loop { body, head });
        }
    }
    loops
}

/// What a node may do, together with the function that it calls.
fn with_callee(facts: &Facts, index: usize) -> u128 {
    facts.deeds(index) | facts.callee(index).map_or(0, |entry| facts.ahead[entry])
}

impl Loop {
    fn holds(&self, index: usize) -> bool {
        self.body.binary_search(&index).is_ok()
    }

    /// Tells whether the loop is at fault.
    fn report(&self, facts: &Facts, warnings: &mut Warnings) -> bool {
        let deeds = self.body.iter().fold(0, |set, &index| set | with_callee(facts, index));
        let is_exit = |&index: &usize| facts.leaves(index) || facts.onward(index).any(|next| !self.holds(next));
        let exits: Vec<usize> = self.body.iter().copied().filter(is_exit).collect();
        if deeds & ENDS != 0 || exits.len() > MOST_EXITS {
            return false;
        }
        let Some(&first) = exits.first() else {
            warnings.add(NO_WAY_OUT, facts.nodes[self.body[self.body.len() - 1]].span(), || {
                let hint =
                    format!("add a branch that leaves it, or `# allow: {NO_WAY_OUT}` if it is meant never to end");
                (format!("nothing leads out of the loop that begins with {}", facts.line(self.head)), hint)
            });
            return true;
        };
        let stored = self.stored_cells(facts);
        let sources = |&exit: &usize| {
            let is_tested_always = facts.nodes[exit].flow() == Flow::Branch && self.always_passes(facts, exit);
            self.fixed_sources(facts, exit, deeds, stored.as_ref()).filter(|_| is_tested_always)
        };
        let Some(sources) = exits.iter().map(sources).collect::<Option<Vec<_>>>() else { return false };
        warnings.add(UNCHANGING_TEST, facts.nodes[first].span(), || {
            let hint = match &sources[0][..] {
                [] => "it is worked out afresh from the same numbers each time; set its first value before the loop"
                    .into(),
                names => format!("change {} inside the loop, or test something that does change", names.join(" or ")),
            };
            ("this test gives the same answer every time round, so a loop that repeats once never ends".into(), hint)
        });
        true
    }

    /// The cells that the loop stores to, unless it may store anywhere.
    fn stored_cells(&self, facts: &Facts) -> Option<HashSet<i64>> {
        let calls_a_store = |index| facts.callee(index).is_some_and(|entry| facts.ahead[entry] & STORES != 0);
        let stores = self.body.iter().filter(|&&index| facts.effects[index].stores || calls_a_store(index));
        stores.map(|&index| facts.nodes[index].named_cell()).collect()
    }

    /// Whether every way round passes a node.
    fn always_passes(&self, facts: &Facts, node: usize) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), vec![self.head]);
        while let Some(index) = pending.pop() {
            if index != node && self.holds(index) && seen.insert(index) {
                if facts.onward(index).any(|next| next == self.head) {
                    return false;
                }
                pending.extend(facts.onward(index));
            }
        }
        true
    }

    /// The names of the places that a test's value is made from, if the loop changes none of them.
    fn fixed_sources(
        &self,
        facts: &Facts,
        test: usize,
        deeds: u128,
        stored: Option<&HashSet<i64>>,
    ) -> Option<Vec<String>> {
        let description = facts.graph.program.description();
        let (mut needed, mut cells) = (facts.reads(test), Vec::new());
        for index in facts.leading_to(test).take_while(|&index| self.holds(index)) {
            let (node, loads) = (&facts.nodes[index], facts.effects[index].loads);
            if node.uses.writes & needed == 0 {
                continue;
            }
            match node.named_cell() {
                _ if loads == 0 => {}
                Some(cell) if !stored?.contains(&cell) => cells.push(cell),
                None if stored?.is_empty() => {}
                _ => return None,
            }
            // A narrow load keeps the rest of its register, which something else in the loop may change.
            let is_narrow = loads > 0 && loads * description.cell_bits < description.register_bits;
            let changes_it =
                |&other: &usize| other != index && with_callee(facts, other) as u64 & node.uses.writes != 0;
            needed = if is_narrow && self.body.iter().any(changes_it) { needed } else { needed & !node.uses.writes }
                | facts.reads(index);
        }
        let registers: Vec<_> = members(needed).filter(|&index| !description.registers[index].is_zero()).collect();
        let is_fixed =
            |&index: &usize| description.registers[index].kind == RegisterKind::General && deeds >> index & 1 == 0;
        let names = registers.iter().map(|&index| facts.name(index).to_owned());
        let cells = cells.iter().map(|cell| format!("the cell at address {cell}"));
        registers.iter().all(is_fixed).then(|| names.chain(cells).collect())
    }
}
