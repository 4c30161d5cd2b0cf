//! The archive that Gradescope builds an autograder from.

mod places;
mod toyvm;

pub use toyvm::Toyvm;

use places::Places;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// Gradescope's `autograder.zip`: `setup.sh`, `run_autograder`, toyvm, and the assignment with its files.
pub struct Autograder<'a> {
    toyvm: &'a Toyvm,
    assignment: (&'a str, &'a [u8]),
    files: Vec<(&'a str, &'a [u8])>,
    options: Vec<String>,
}

impl<'a> Autograder<'a> {
    /// For the assignment file of this name, without its folder.
    pub fn new(toyvm: &'a Toyvm, name: &'a str, bytes: &'a [u8]) -> Self {
        Autograder { toyvm, assignment: (name, bytes), files: Vec::new(), options: Vec::new() }
    }

    /// Adds a file that the assignment names, by its path as written there.
    pub fn add_file(&mut self, written: &'a str, bytes: &'a [u8]) {
        self.files.push((written, bytes));
    }

    /// Adds an argument for `toyvm grade`.
    pub fn add_option(&mut self, option: impl Into<String>) {
        self.options.push(option.into());
    }

    /// The archive's bytes, which are the same whenever its content is.
    pub fn pack(&self) -> Result<Vec<u8>, String> {
        let places = Places::of(self.assignment, &self.files)?;
        let script = |template: &str| self.script(template, &places.assignment);
        let (setup, run) = (script(include_str!("setup.sh"))?, script(include_str!("run_autograder.sh"))?);
        let write = || -> zip::result::ZipResult<Vec<u8>> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            let options = |mode| {
                let deflated = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated);
                deflated.system(zip::System::Unix).unix_permissions(mode)
            };
            for folder in &places.folders {
                zip.add_directory(folder, options(0o755))?;
            }
            let tools = [("setup.sh", setup.as_bytes(), 0o755), ("run_autograder", run.as_bytes(), 0o755)];
            let files = places.files.iter().map(|(path, bytes)| (&**path, *bytes, 0o644));
            for (path, bytes, mode) in tools.into_iter().chain([self.toyvm.entry()]).chain(files) {
                zip.start_file(path, options(mode))?;
                zip.write_all(bytes)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        write().map_err(|error| format!("cannot make the archive: {error}"))
    }

    fn script(&self, template: &str, assignment: &str) -> Result<String, String> {
        let words = [assignment].into_iter().chain(self.options.iter().map(String::as_str));
        let arguments =
            shlex::try_join(words).map_err(|_| "a script cannot hold a name with a zero byte; rename it")?;
        // A checkout on Windows may have given the templates line ends that bash refuses.
        Ok(template.replace("\r\n", "\n").replace("@ARGUMENTS@", &arguments))
    }
}
