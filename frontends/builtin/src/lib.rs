//! What comes with toyvm, in the executables and in the browser alike.

use include_dir::{Dir, include_dir};
use toyvm_isa::Isa;
use toyvm_lab::Library;

/// Every machine. A new one needs a place here and nothing else.
pub static MACHINES: &[&dyn Isa] = &[&toyvm_hmmm::Hmmm, &toyvm_hummus::Hummus, &toyvm_umach::Umach];

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../examples");

/// The examples and the lessons.
pub fn library() -> Library {
    let (mut folders, mut files) = (vec![&FILES], Vec::new());
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(
            folder.files().filter_map(|file| Some((file.path().to_str()?.replace('\\', "/"), file.contents_utf8()?))),
        );
    }
    Library::new(MACHINES, files)
}
