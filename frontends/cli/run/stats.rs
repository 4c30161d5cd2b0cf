//! What `--stats` shows.

use crate::table::{Table, bar, share};
use crate::terminal::{DIM, NOTABLE, styled};
use serde_json::{Map, Value, json};
use toyvm_asm::{Item, Program, clipped};
use toyvm_debug::{Profile, counted, grouped};

/// A line is hot if it ran more than once, and at least half as often as the busiest.
fn is_hot(count: u64, most: u64) -> bool {
    count > 1 && count >= most.div_ceil(2)
}

pub(crate) fn render(program: &Program, profile: &Profile, steps: u64) -> String {
    let ((taken, branches), (loads, stores), (cells, calls)) =
        (profile.branches(), profile.traffic(), profile.deepest());
    let mut totals = Table::new("<<");
    totals.row(["steps", &grouped(steps)]);
    totals
        .row(["branches taken", &format!("{} of {} ({})", grouped(taken), grouped(branches), share(taken, branches))]);
    totals.row(["memory traffic", &format!("{}, {}", counted(loads, "load"), counted(stores, "store"))]);
    if program.description().stack.is_some() {
        let cell = if program.description().cell_bits == 8 { "byte" } else { "word" };
        totals.row(["deepest stack", &format!("{}, {}", counted(cells, cell), counted(calls as u64, "call"))]);
    }
    let mut mix = Table::new("<>><").header(["instruction mix", "steps", "share"]);
    for (instruction, count) in profile.mix() {
        mix.row([instruction.mnemonic.to_owned(), grouped(count), share(count, steps), bar(count, steps)]);
    }
    format!("\n{}\n{}\n{}", totals.render(), mix.render(), counted_source(program, profile))
}

fn counted_source(program: &Program, profile: &Profile) -> String {
    let (source, counts) = (program.source(), profile.lines(program));
    let line_of = |item: &Item| source.line_of(item.span.start());
    let most = counts.values().copied().max().unwrap_or(0);
    let mut table = Table::new("<>><").header(["", "count", "line", "source"]);
    for line in program.items().first().map_or(1, line_of)..=program.items().last().map_or(0, line_of) {
        let count = counts.get(&line).copied();
        let mark = if count.is_some_and(|count| is_hot(count, most)) { styled(NOTABLE, "hot") } else { String::new() };
        let text = clipped(source.slice(source.line(line)), 200);
        table.row([mark, count.map_or_else(String::new, grouped), styled(DIM, line), text]);
    }
    table.render()
}

/// The field `stats` of `run --json`.
pub fn json(program: &Program, profile: &Profile) -> Value {
    let ((taken, branches), (loads, stores), (cells, calls)) =
        (profile.branches(), profile.traffic(), profile.deepest());
    let mix = profile.mix().into_iter().map(|(instruction, count)| (instruction.mnemonic.to_owned(), json!(count)));
    let lines = profile.lines(program).into_iter().map(|(line, count)| (line.to_string(), json!(count)));
    json!({
        "mix": mix.collect::<Map<_, _>>(),
        "branches": branches,
        "branches_taken": taken,
        "loads": loads,
        "stores": stores,
        "deepest_stack": cells,
        "deepest_calls": calls,
        "lines": lines.collect::<Map<_, _>>(),
    })
}
