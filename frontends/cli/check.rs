//! `toyvm check`.

use crate::batch::{for_each, read_all};
use crate::failure::{ERRORS_FOUND, Finish};
use crate::includes::Disk;
use crate::mistakes::diagnostics_json;
use crate::opening::ChoiceArgs;
use crate::{examples, terminal};
use clap::Args;
use serde_json::json;
use std::path::PathBuf;
use toyvm_asm::{Diagnostics, Refusal, Source};
use toyvm_debug::counted;

#[derive(Args)]
pub(crate) struct CheckArgs {
    /// Sources, or folders to search for them
    #[arg(required_unless_present = "example", value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// A built-in example, in place of files
    #[arg(long, value_name = "NAME", conflicts_with = "files")]
    example: Option<String>,
    #[command(flatten)]
    choice: ChoiceArgs,
    /// Also report what the official Hmmm tool would refuse
    #[arg(long)]
    portable: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn check(args: &CheckArgs) -> Finish {
    let (mut reports, mut errors, mut warnings, mut checked) = (Vec::new(), 0, 0, 0);
    let mut report = |source: &Source, diagnostics: &Diagnostics| {
        (errors, warnings, checked) =
            (errors + diagnostics.distinct_errors(), warnings + diagnostics.warnings(), checked + 1);
        if args.json {
            let list = diagnostics_json(diagnostics, source);
            reports.push(json!({"file": source.name(), "diagnostics": list, "omitted": diagnostics.omitted()}));
        } else {
            terminal::note(&diagnostics.render(source));
        }
        Ok(if diagnostics.errors() > 0 { ERRORS_FOUND } else { 0 })
    };
    let built_in = args.example.as_ref().map(|name| examples::load_all(name, args.choice.isa)).transpose()?;
    let named = read_all(&args.files, &args.choice, |_| true).map(|read| read.map(|(_, file)| file));
    let loaded = built_in.into_iter().flatten().map(Ok).chain(named);
    let code = for_each(loaded, |file| match file?.open(&args.choice) {
        Ok(document) => {
            let mut diagnostics = Diagnostics::default();
            document.assemble_all_with(&Disk).for_each(|assembly| diagnostics.merge(assembly.check(args.portable)));
            report(document.source(), &diagnostics)
        }
        Err(Refusal::Unusable { source, diagnostics, .. }) => report(&source, &diagnostics),
        Err(question) => Err(question.into()),
    })?;
    if args.json {
        terminal::write_json(&reports)?;
    } else if checked > 0 {
        let [errors, warnings, files] =
            [(errors, "error"), (warnings, "warning"), (checked, "file")].map(|(n, what)| counted(n as u64, what));
        terminal::write(&format!("{files} checked: {errors}, {warnings}\n"))?;
    }
    Ok(code)
}
