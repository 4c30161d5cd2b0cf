//! Cycles in words and tables.

use crate::table::{Table, bar, share};
use crate::terminal;
use std::ops::RangeInclusive;
use toyvm_asm::{Program, clipped};
use toyvm_cycles::{Pipeline, Predictor, Sweep, Timing};
use toyvm_debug::{counted, grouped, statement_at};

const MOST_LOSSES: usize = 8;
const MOST_REASONS: usize = 4;
const MOST_BRANCHES: usize = 20;

pub(super) fn report(program: &Program, timing: &Timing) -> String {
    let (total, steps) = (timing.cycles().total, timing.steps());
    let each = if steps > 0 {
        format!(": {:.2} cycles for each instruction", total as f64 / steps as f64)
    } else {
        String::new()
    };
    let headline =
        format!("{} for {}{each}\nwith {}\n", counted(total, "cycle"), counted(steps, "step"), timing.hardware());
    let parts =
        [Some(headline), Some(shares(timing)), losses(program, timing), branches(program, timing), cache(timing)];
    parts.into_iter().flatten().map(|part| format!("\n{part}")).collect()
}

fn shares(timing: &Timing) -> String {
    let (cycles, hardware) = (timing.cycles(), timing.hardware());
    let overlaps = hardware.pipeline != Pipeline::None;
    let rows = [
        (overlaps, "one for each step", timing.steps()),
        (!overlaps, "five for each step", 5 * timing.steps()),
        (overlaps, "filling the pipeline", 4),
        (overlaps, "waiting for a register", cycles.data_stalls),
        (overlaps, "fetching the wrong instruction", cycles.control_stalls),
        (!hardware.slow.is_empty(), "slow instructions", cycles.slow),
        (hardware.cache.is_some(), "cache misses", hardware.miss * cycles.misses.total()),
    ];
    let mut table = Table::new("<>><").header(["where they went", "cycles", "share"]);
    for (_, name, count) in rows.into_iter().filter(|(applies, ..)| *applies) {
        table.row([name.to_owned(), grouped(count), share(count, cycles.total), bar(count, cycles.total)]);
    }
    table.render()
}

fn named(program: &Program, address: u32) -> String {
    let line = program.name_line_at(address).unwrap_or_else(|| format!("address {address}"));
    format!("{line}: {}", clipped(&statement_at(program, address, None), 40))
}

fn losses(program: &Program, timing: &Timing) -> Option<String> {
    let losses = timing.losses(program, MOST_LOSSES);
    let mut table = Table::new("<>><").header(["lines that lose most", "runs", "lost", "why"]);
    for loss in &losses {
        let mut start = [named(program, loss.address), grouped(loss.runs)];
        for (cycles, why) in loss.reasons.iter().take(MOST_REASONS) {
            table.row(std::mem::take(&mut start).into_iter().chain([grouped(*cycles), why.clone()]));
        }
    }
    (!losses.is_empty()).then(|| table.render())
}

fn branches(program: &Program, timing: &Timing) -> Option<String> {
    let mut branches = timing.branches();
    branches.sort_by_key(|branch| std::cmp::Reverse(branch.mispredicted));
    let others = branches.split_off(branches.len().min(MOST_BRANCHES)).len();
    branches.sort_by_key(|branch| branch.address);
    let right = if timing.hardware().predictor == Predictor::None { "fetched right" } else { "predicted right" };
    let mut table = Table::new("<>>>").header(["branches", "runs", "taken", right]);
    for branch in &branches {
        let rate = share(branch.runs - branch.mispredicted, branch.runs);
        table.row([named(program, branch.address), grouped(branch.runs), share(branch.taken, branch.runs), rate]);
    }
    if others > 0 {
        table.row([format!("and {} more that go wrong no more often; --json has them all", grouped(others as u64))]);
    }
    (!branches.is_empty()).then(|| table.render())
}

fn cache(timing: &Timing) -> Option<String> {
    let (geometry, hits, misses) = (timing.hardware().cache?, timing.cycles().hits, timing.cycles().misses);
    let title = format!("cache of {}", counted(geometry.size().into(), "cell"));
    let mut table = Table::new("<>><").header([&title, "accesses", "share"]);
    for (name, count, why) in [
        ("hits", hits, ""),
        ("misses: first use", misses.first_use, "the line had never been used"),
        ("misses: capacity", misses.capacity, "the cache is too small to have kept it"),
        ("misses: conflict", misses.conflict, "there was room, but not in its set"),
    ] {
        table.row([name, &grouped(count), &share(count, hits + misses.total()), why]);
    }
    Some(table.render())
}

pub(super) fn nothing_to_chart(timing: &Timing) -> String {
    format!("there is nothing to draw, since the run has only {}", counted(timing.steps(), "step"))
}

pub(crate) fn chart(program: &Program, timing: &Timing, steps: RangeInclusive<u64>) -> String {
    let (chart, last) = (timing.chart(program, steps.clone()), *steps.end());
    if chart.rows.is_empty() {
        return format!("\n--diagram {}..{last}: {}\n", steps.start(), nothing_to_chart(timing));
    }
    let next = format!("{}..{}", last + 1, (last + chart.rows.len() as u64).min(timing.steps()));
    let more = if last < timing.steps() { format!("--diagram {next} shows the next steps\n") } else { String::new() };
    format!("\n{}{more}", chart.text(terminal::text_width().max(100)))
}

pub(super) fn sweep(sweep: &Sweep) -> String {
    let results = sweep.results();
    let (first, accesses, _) = results[0];
    if accesses == 0 {
        return "\nthe run neither loads nor stores, so no cache makes a difference\n".to_owned();
    }
    let mut table = Table::new("<>>><").header(["cache", sweep.value_of(first).0, "misses", "miss rate"]);
    for (cache, accesses, misses) in results {
        let value = grouped(sweep.value_of(cache).1.into());
        table.row([cache.to_string(), value, grouped(misses), share(misses, accesses), bar(misses, accesses)]);
    }
    format!("\n{}", table.render())
}
