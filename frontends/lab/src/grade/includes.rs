//! The files that a graded program can include.

use super::handin::Upload;
use std::collections::HashMap;
use toyvm_asm::{Includes, LIBRARY, NoFiles};

/// A student's uploads. A download has lost their folders, and Windows ignores letter case, so neither decides.
pub(super) struct Uploads<'a> {
    /// By name, in lower case.
    named: HashMap<String, Vec<&'a Upload>>,
    /// By [`first_name`].
    first_named: HashMap<String, Vec<&'a Upload>>,
}

impl<'a> Uploads<'a> {
    pub(super) fn new(uploads: &'a [Upload]) -> Self {
        let mut index = Uploads { named: HashMap::new(), first_named: HashMap::new() };
        for upload in uploads {
            let name = upload.name.to_lowercase();
            index.first_named.entry(first_name(&name)).or_default().push(upload);
            index.named.entry(name).or_default().push(upload);
        }
        index
    }

    pub(super) fn find(&self, name: &str) -> Option<&'a Upload> {
        let path = format!("/{}", NoFiles.identity(name));
        let last = path.rsplit('/').next().unwrap_or_default();
        let wanted = last.to_lowercase();
        if let Some(named) = self.named.get(&wanted) {
            return named.iter().copied().max_by_key(|upload| (upload.path.ends_with(&path), upload.name == last));
        }
        let is_later_upload = |upload: &&Upload| {
            first_names(&upload.name.to_lowercase()).any(|(stem, extension)| [stem, extension].concat() == wanted)
        };
        self.first_named.get(&first_name(&wanted))?.iter().copied().rfind(is_later_upload)
    }
}

/// The shortest of the [`first_names`].
fn first_name(name: &str) -> String {
    first_names(name).last().map(|(stem, extension)| [stem, extension].concat()).unwrap_or_default()
}

/// A name as its stem and extension, and the same without each final `-1` or ` (1)` that marks a later upload.
pub(super) fn first_names(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    let stems = std::iter::successors(Some(stem), |stem| {
        let (rest, opening) = stem.strip_suffix(')').map_or((*stem, '-'), |rest| (rest, '('));
        let before = rest.trim_end_matches(|c: char| c.is_ascii_digit());
        before.strip_suffix(opening).filter(|_| before.len() < rest.len()).map(str::trim_end)
    });
    stems.map(move |stem| (stem, extension))
}

impl Includes for Uploads<'_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let upload = self.find(name).ok_or("no file of that name was handed in\nhand it in with the program")?;
        upload.content.clone().map_err(|reason| format!("it {reason}\nhand it in again"))
    }

    fn identity(&self, name: &str) -> String {
        self.find(name).map_or(name, |upload| &upload.path).to_owned()
    }
}

/// For a file that is graded by itself.
pub(super) struct Alone;

impl Includes for Alone {
    fn read(&self, _name: &str) -> Result<Vec<u8>, String> {
        let hint = format!("it can include only \"{LIBRARY}\"; with --students, also the student's other files");
        Err(format!("this file is graded by itself\n{hint}"))
    }
}
