//! A comparison in words and in JSON.

use crate::cycles;
use crate::table::{Table, share};
use crate::terminal::{BAD, GOOD, styled};
use serde_json::{Map, Value, json};
use toyvm_asm::printable;
use toyvm_debug::{counted, grouped};
use toyvm_isa::parse_number;
use toyvm_lab::{Comparison, Contender, Measures, Mismatch, Timed};

/// What `compare` prints, in ANSI colours.
pub fn as_text(contenders: &[Contender], comparison: &Comparison) -> String {
    table(contenders, comparison) + &verdict(contenders, comparison)
}

fn table(contenders: &[Contender], comparison: &Comparison) -> String {
    let names = contenders.iter().map(|contender| printable(contender.program.source().name()));
    let mut table =
        Table::new(format!("<{}", ">".repeat(contenders.len()))).header([String::new()].into_iter().chain(names));
    table.row(["machine"].into_iter().chain(contenders.iter().map(|contender| contender.program.description().title)));
    let mut row = |name: &str, cell: &dyn Fn(&Measures) -> String| {
        table.row([name.to_owned()].into_iter().chain(comparison.measures.iter().map(cell)))
    };
    row("instructions", &|measures| grouped(measures.instructions as u64));
    row("bytes", &|measures| grouped(measures.bytes as u64));
    let timed = |cell: &dyn Fn(Timed, u64) -> String, measures: &Measures| {
        measures.timed.map(|timed| cell(timed, measures.steps)).unwrap_or_default()
    };
    let is_timed = comparison.measures[0].timed.is_some();
    for unit in ["steps", "cycles"].into_iter().take(1 + usize::from(is_timed)) {
        let figures = |measures: &Measures| match measures.timed.filter(|_| unit == "cycles") {
            Some(timed) => (timed.least, (timed.mean * 10.0).round() as u64, timed.most),
            None => (measures.least, (measures.mean * 10.0).round() as u64, measures.most),
        };
        if comparison.runs == 1 {
            row(unit, &|measures| grouped(figures(measures).0));
        } else {
            row(&format!("{unit}, least"), &|measures| grouped(figures(measures).0));
            row(&format!("{unit}, mean"), &|it| format!("{}.{}", grouped(figures(it).1 / 10), figures(it).1 % 10));
            row(&format!("{unit}, most"), &|measures| grouped(figures(measures).2));
        }
    }
    if is_timed {
        let each = |count: u64, steps: u64| format!("{:.2}", count as f64 / steps.max(1) as f64);
        row("cycles for each step", &|measures| timed(&|it, steps| each(it.sum.total, steps), measures));
        row("  waiting for a register", &|measures| timed(&|it, steps| each(it.sum.data_stalls, steps), measures));
        row("  wrong fetches", &|measures| timed(&|it, steps| each(it.sum.control_stalls, steps), measures));
        if comparison.measures.iter().flat_map(|it| it.timed).any(|it| it.sum.slow > 0) {
            row("  slow instructions", &|measures| timed(&|it, steps| each(it.sum.slow, steps), measures));
        }
        if comparison.measures.iter().flat_map(|it| it.timed).any(|it| it.sum.misses.total() > 0) {
            let rate = |it: Timed, _| share(it.sum.misses.total(), it.sum.hits + it.sum.misses.total());
            row("cache miss rate", &|measures| timed(&rate, measures));
        }
    }
    let is_sampled = comparison.measures.iter().any(|measures| measures.is_mix_sampled);
    row(if is_sampled { "mix, sampled" } else { "mix" }, &|_| String::new());
    for (index, (group, _)) in comparison.measures[0].mix.iter().enumerate() {
        row(&format!("  {}", group.name()), &|measures| format!("{:.0}%", 100.0 * measures.mix[index].1));
    }
    table.render()
}

fn verdict(contenders: &[Contender], comparison: &Comparison) -> String {
    let told = |Mismatch { input, trials, .. }: &Mismatch| {
        let mut table = Table::new("<<");
        for (Contender { program, .. }, trial) in contenders.iter().zip(trials) {
            // None of these programs is the right one, so only a difference that cannot be seen is pointed out.
            let happened = match trial.describe(program) {
                told if told != trials[0].describe(&contenders[0].program) => told,
                _ => trial.describe_against(program, &trials[0].output),
            };
            table.row([format!("  {}", printable(program.source().name())), happened]);
        }
        format!("the first is {}:\n{}", printable(input), table.render())
    };
    let all = counted(comparison.runs, "input");
    let mut text = match &comparison.mismatch {
        Some(first) => format!(
            "\nThe programs {} on {} of {all}; {}",
            styled(BAD, "differ"),
            grouped(comparison.mismatches),
            told(first)
        ),
        None if comparison.runs == 1 => format!("\nThe programs {}.\n", styled(GOOD, "agree")),
        None => format!("\nThe programs {} on all {all}.\n", styled(GOOD, "agree")),
    };
    if let Some(first) = &comparison.first_failing {
        text += &format!("On {} none of them ends normally; {}", counted(comparison.failing, "input"), told(first));
    }
    text
}

/// What `compare --json` prints.
pub fn as_json(contenders: &[Contender], comparison: &Comparison) -> Value {
    let told = |Mismatch { input, trials, .. }: &Mismatch| {
        let words = input.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
        json!({
            "input": words.map(|word| parse_number(word.as_bytes()).map_or_else(|| json!(word), Value::from)).collect::<Value>(),
            "outputs": trials.iter().map(|trial| String::from_utf8_lossy(&trial.output)).collect::<Value>(),
            "outcomes": trials.iter().map(|trial| trial.outcome.name()).collect::<Value>(),
        })
    };
    let program = |(Contender { program, .. }, measures): (&Contender, &Measures)| {
        let mut object = json!({
            "file": program.source().name(),
            "isa": program.description().name,
            "instructions": measures.instructions,
            "bytes": measures.bytes,
            "steps": measures.steps,
            "least_steps": measures.least,
            "mean_steps": measures.mean,
            "most_steps": measures.most,
            "mix_is_sampled": measures.is_mix_sampled,
            "mix": measures.mix.iter().map(|(group, share)| (group.name().to_owned(), json!(share))).collect::<Map<_, _>>(),
        });
        if let Some(Timed { sum, least, mean, most, .. }) = measures.timed {
            object["cycles"] = cycles::json::sums(sum);
            (object["least_cycles"], object["mean_cycles"]) = (least.into(), mean.into());
            object["most_cycles"] = most.into();
        }
        object
    };
    json!({
        "agree": comparison.mismatch.is_none(),
        "runs": comparison.runs,
        "mismatch": comparison.mismatch.as_ref().map(told),
        "mismatches": comparison.mismatches,
        "abnormal": comparison.failing,
        "first_abnormal": comparison.first_failing.as_ref().map(told),
        "programs": contenders.iter().zip(&comparison.measures).map(program).collect::<Value>(),
    })
}
