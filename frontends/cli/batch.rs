//! Work on many sources, which goes on to the next after one that fails, and ends with the worst exit code.

use crate::failure::{Failure, Finish};
use crate::files::{self, Loaded};
use crate::folders;
use crate::opening::ChoiceArgs;
use crate::paths::Shown;
use std::path::{Path, PathBuf};
use toyvm_asm::Refusal;

pub(crate) fn for_each<T>(files: impl IntoIterator<Item = T>, mut work: impl FnMut(T) -> Finish) -> Finish {
    files.into_iter().try_fold(0, |worst, file| match work(file) {
        Err(Failure::ClosedPipe) => Err(Failure::ClosedPipe),
        finish => Ok(finish.unwrap_or_else(Failure::report).max(worst)),
    })
}

/// The files that paths name, read one at a time. A folder stands for the sources in it that are `wanted`.
pub(crate) fn read_all<'a>(
    paths: &'a [PathBuf],
    choice: &'a ChoiceArgs,
    wanted: fn(&Path) -> bool,
) -> impl Iterator<Item = Result<(PathBuf, Loaded), Failure>> + 'a {
    let read = |path: PathBuf| files::read(&path).map(|file| (path, file));
    paths.iter().flat_map(move |path| -> Box<dyn Iterator<Item = _> + 'a> {
        if !path.is_dir() || files::is_standard_stream(path) {
            return Box::new(std::iter::once(read(path.clone())));
        }
        let found = folders::sources_under(path).into_iter().filter(move |path| wanted(path)).map(read);
        let has_program =
            move |(path, file): &(PathBuf, Loaded)| folders::is_named_as_source(path) || holds_program(file, choice);
        let mut found = found.filter(move |file| file.as_ref().map_or(true, has_program)).peekable();
        let complaint = found.peek().is_none().then(|| {
            Failure::Usage(format!(
                "there is no source in {}; a file with an unusual extension has to be named itself",
                path.shown()
            ))
        });
        Box::new(found.chain(complaint.map(Err)))
    })
}

/// Beside the programs, a folder has Python files that are about other things.
fn holds_program(file: &Loaded, choice: &ChoiceArgs) -> bool {
    match file.open(choice) {
        Ok(_) => true,
        Err(Refusal::Unusable { diagnostics, .. }) => diagnostics.list().iter().any(|it| it.code != "empty-program"),
        Err(Refusal::Unclear(_)) => false,
    }
}
