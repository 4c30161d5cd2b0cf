//! `toyvm bundle`.

use super::assignment;
use crate::counts::StepLimitArgs;
use crate::failure::{Failure, Finish, cause};
use crate::paths::Shown;
use crate::{files, saving, terminal};
use clap::Args;
use std::path::{Path, PathBuf};
use std::{env, fs};
use toyvm_course::{Autograder, Toyvm};

const WAY_OUT: &str = "give --toyvm an executable for Linux on x86-64, or toyvm's sources, as \
                       `git archive -o toyvm.tar.gz HEAD` packs them";

/// A toyvm for Gradescope, in builds for other systems that are handed to users. Otherwise it is empty.
static BUILT_IN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/for-bundles"));

#[derive(Args)]
pub(crate) struct BundleArgs {
    /// The assignment file
    #[arg(value_name = "ASSIGNMENT.toml")]
    pub(crate) assignment: PathBuf,
    /// The archive to write
    #[arg(long, short, value_name = "OUT", default_value = "autograder.zip")]
    output: PathBuf,
    /// The toyvm to grade with: an executable for Linux on x86-64, or a .tar.gz of its sources; without this, this one
    #[arg(long, value_name = "FILE")]
    toyvm: Option<PathBuf>,
    /// Tell students the line at which one small change would mend their program
    #[arg(long)]
    mends: bool,
    #[command(flatten)]
    limit: StepLimitArgs,
}

pub(crate) fn bundle(args: &BundleArgs) -> Finish {
    if files::is_standard_stream(&args.assignment) || files::is_standard_stream(&args.output) {
        return Err(Failure::Usage(
            "a bundle is made from a file and written to a file; name one in place of -".into(),
        ));
    }
    let (_, own_files) = assignment::load(&args.assignment, args.limit.max_steps)?;
    let toyvm_path = match &args.toyvm {
        None if BUILT_IN.is_empty() => Some(this_executable()?),
        given => given.clone(),
    };
    let toyvm = match &toyvm_path {
        Some(path) => read_toyvm(path)?,
        None => Toyvm::new(BUILT_IN.to_vec())
            .map_err(|reason| Failure::Usage(format!("the toyvm that is built into this one {reason}; {WAY_OUT}")))?,
    };
    let mut autograder = Autograder::new(&toyvm, &own_files[0].written, &own_files[0].bytes);
    for file in &own_files[1..] {
        autograder.add_file(&file.written, &file.bytes);
    }
    if args.mends {
        autograder.add_option("--mends");
    }
    if let Some(steps) = args.limit.max_steps {
        autograder.add_option(format!("--max-steps={steps}"));
    }
    let archive =
        autograder.pack().map_err(|mistake| Failure::Usage(format!("{}: {mistake}", args.assignment.shown())))?;
    saving::write_derived(
        &args.output,
        &archive,
        own_files.iter().map(|file| &*file.path).chain(toyvm_path.as_deref()),
    )?;
    if let Some(warning) = toyvm.warning() {
        terminal::warning(&warning);
    }
    terminal::note(&format!("wrote {}; upload it to Gradescope as the autograder\n", args.output.shown()));
    Ok(0)
}

fn this_executable() -> Result<PathBuf, Failure> {
    if !cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        return Err(Failure::Usage(format!("Gradescope cannot run a toyvm that is built for this system; {WAY_OUT}")));
    }
    env::current_exe()
        .map_err(|error| Failure::Usage(format!("cannot find toyvm itself: {}; {WAY_OUT}", cause(&error))))
}

fn read_toyvm(path: &Path) -> Result<Toyvm, Failure> {
    let read = || match fs::metadata(path)?.is_file() {
        true => fs::read(path),
        false => Err(std::io::Error::other("it is not an ordinary file")),
    };
    let toyvm = read().map_err(|error| format!("cannot be read: {}", cause(&error))).and_then(Toyvm::new);
    toyvm.map_err(|reason| Failure::Usage(format!("{} {reason}; {WAY_OUT}", path.shown())))
}
