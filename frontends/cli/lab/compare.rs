//! `toyvm compare`.

use super::comparison::{as_json, as_text};
use crate::counts::StepLimitArgs;
use crate::cycles::args::HardwareArgs;
use crate::failure::{ERRORS_FOUND, Failure, Finish};
use crate::opening::ChoiceArgs;
use crate::{cycles, examples, files, saving, terminal};
use clap::Args;
use std::path::PathBuf;
use toyvm_asm::{Assembly, printable};
use toyvm_cycles::Timing;
use toyvm_lab::{Contender, Inputs, Ranges, Runner, compare_cycles, plot, step_limit, test_cases};

#[derive(Args)]
pub(crate) struct CompareArgs {
    /// The programs, for the same or different machines
    #[arg(required_unless_present = "example", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// A built-in example on all its machines; without --input or --range, on the inputs that it states
    #[arg(long, value_name = "NAME")]
    example: Vec<String>,
    #[command(flatten)]
    choice: ChoiceArgs,
    /// One input, such as "200 7"
    #[arg(long, short, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "range")]
    input: Option<String>,
    /// The values of one input number, both ends included; several give every combination
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    range: Vec<String>,
    #[command(flatten)]
    limit: StepLimitArgs,
    /// Also plot the steps, or the cycles, against the input
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Count cycles too, as each of the hardware options does
    #[arg(long)]
    cycles: bool,
    #[command(flatten)]
    hardware: HardwareArgs,
}

pub(crate) fn compare(args: &CompareArgs) -> Finish {
    let ranges = Ranges::parse(args.range.iter().map(String::as_str)).map_err(Failure::Usage)?;
    let mut loaded = Vec::new();
    for name in &args.example {
        loaded.extend(examples::load_all(name, args.choice.isa)?);
    }
    for path in &args.files {
        loaded.push(files::read(path)?);
    }
    if loaded.len() < 2 && args.example.is_empty() {
        return Err(Failure::Usage("it takes two programs to compare; name another, or add --example NAME".into()));
    }
    let assemblies: Vec<Assembly> = loaded.iter().map(|file| file.assemble(&args.choice)).collect::<Result<_, _>>()?;
    let contenders: Vec<Option<Contender>> =
        assemblies.iter().map(|assembly| contender(assembly, args.limit.max_steps)).collect();
    let contenders: Vec<Contender> = contenders.into_iter().collect::<Option<_>>().ok_or(Failure::ErrorsShown)?;
    let inputs = match &args.input {
        Some(text) => {
            for Contender { program, .. } in &contenders {
                toyvm_lab::input_for_table(program, text.as_bytes()).map_err(Failure::Usage)?;
            }
            Inputs::Listed(vec![text.clone()])
        }
        None if !args.range.is_empty() => Inputs::Every(ranges),
        None => stated_inputs(&assemblies[0])?,
    };
    let machines: Vec<_> = contenders.iter().map(|contender| contender.program.description()).collect();
    let hardware = (args.cycles || args.hardware.is_given()).then(|| args.hardware.hardware(&machines)).transpose()?;
    let compare = |progress: &(dyn Fn(u64) + Sync)| compare_cycles(&contenders, &inputs, hardware.as_ref(), progress);
    let comparison = super::with_progress(inputs.count(), compare);
    let charted = hardware.as_ref().zip(args.hardware.diagram.clone());
    let charts = charted.iter().flat_map(|(hardware, steps)| {
        contenders.iter().map(|Contender { program, max_steps }| {
            let mut timing = Timing::new(program.description(), hardware);
            timing.remember(steps.clone());
            Runner::new(program, *max_steps).run_timed(inputs.text(0).as_bytes(), &mut timing);
            (program, timing, steps.clone())
        })
    });
    if let Some(path) = &args.svg {
        saving::write_derived(
            path,
            plot(&contenders, &inputs, &comparison).as_bytes(),
            args.files.iter().map(PathBuf::as_path),
        )?;
    }
    if args.json {
        let mut report = as_json(&contenders, &comparison);
        for (index, (program, timing, steps)) in charts.enumerate() {
            report["programs"][index]["diagram"] = cycles::json::chart(&timing.chart(program, steps));
        }
        terminal::write_json(&report)?;
    } else {
        let assumed = hardware.as_ref().map(|hardware| format!("Cycles are counted with {hardware}.\n"));
        terminal::write(&(as_text(&contenders, &comparison) + &assumed.unwrap_or_default()))?;
        for (program, timing, steps) in charts {
            let title = printable(&format!("{}, on input {}:", program.source().name(), inputs.text(0)));
            terminal::write(&format!("\n{title}\n{}", cycles::text::chart(program, &timing, steps)))?;
        }
    }
    Ok(if comparison.mismatch.is_some() { ERRORS_FOUND } else { 0 })
}

fn contender(assembly: &Assembly, max_steps: Option<u64>) -> Option<Contender> {
    terminal::note(&assembly.diagnostics().render(assembly.source()));
    let max_steps = max_steps
        .map_or_else(|| step_limit(assembly), Ok)
        .inspect_err(|error| terminal::note(&error.render(assembly.source())));
    Some(Contender { program: assembly.program()?.clone(), max_steps: max_steps.ok()? })
}

/// The inputs that a program states for itself: its `# range:`, or else those of its cases.
pub(crate) fn stated_inputs(assembly: &Assembly) -> Result<Inputs, Failure> {
    if let Some((_, text)) = assembly.tagged_comments("range").next() {
        return Ranges::parse(text.split_whitespace())
            .map(Inputs::Every)
            .map_err(|cause| Failure::Usage(format!("{}: {cause}", assembly.source().name())));
    }
    match test_cases(assembly).into_iter().flatten().map(|case| case.input).collect::<Vec<_>>() {
        none if none.is_empty() => Err(Failure::Usage(
            "say what to run them on: --input \"200 7\", or --range 0..255 for each number that they read".into(),
        )),
        inputs => Ok(Inputs::Listed(inputs)),
    }
}
