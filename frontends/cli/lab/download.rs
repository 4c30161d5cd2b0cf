//! The folders, archives and files named on the command line, as downloads.

use crate::failure::{Failure, cause};
use crate::files;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use toyvm_course::{Archive, Download, Layout, Seekable, Store, Upload, is_clutter};
use walkdir::WalkDir;

/// Each folder or zip archive is a download, and all other files together are one more. In folders, the assignment's
/// `own_files` are left out.
pub(super) fn open(paths: &[PathBuf], own_files: &[PathBuf], layout: Option<Layout>) -> Result<Vec<Download>, Failure> {
    let (paths, own_files) = (distinct(paths), canonical(own_files));
    // In `submissions/*`, a student's own archive is one file among the others.
    let has_plain_files = paths.iter().any(|path| !path.is_dir() && !is_zip(path));
    let is_upload = |path: &Path| has_plain_files && Layout::of_upload(&file_name(path)).is_some();
    let (mut downloads, mut plain_files) = (Vec::new(), Vec::new());
    for path in paths {
        let name = shown(path);
        let unreadable = |error: io::Error| Failure::Usage(format!("cannot read {name}: {}", cause(&error)));
        if fs::symlink_metadata(path).is_err() {
            // This fails, with a guess at the name that was meant.
            files::read(path)?;
        }
        let download = if path.is_dir() {
            Download::open(Disk::folder(path, &own_files).map_err(unreadable)?, &name, layout)
        } else if is_zip(path) && path.is_file() && !is_upload(path) {
            let archive = Archive::new(BufReader::new(File::open(path).map_err(unreadable)?));
            archive.map_err(|reason| format!("{name} {reason}")).and_then(|it| Download::open(it, &name, layout))
        } else {
            plain_files.push(path);
            continue;
        };
        downloads.push(download.map_err(Failure::Usage)?);
    }
    if !plain_files.is_empty() {
        downloads.push(Download::of_files(Disk::files(&plain_files), layout).map_err(Failure::Usage)?);
    }
    Ok(downloads)
}

/// Everything at these paths as one student's files. What cannot be read is an upload with a reason.
pub(super) fn of_one_student(paths: &[PathBuf], own_files: &[PathBuf]) -> Vec<Upload> {
    let own_files = canonical(own_files);
    let (folders, plain_files): (Vec<&Path>, Vec<&Path>) = distinct(paths).into_iter().partition(|path| path.is_dir());
    let mut uploads = Download::of_one_student(Disk::files(&plain_files), "").uploads(0);
    for folder in folders {
        match Disk::folder(folder, &own_files) {
            Ok(disk) => uploads.extend(Download::of_one_student(disk, &shown(folder)).uploads(0)),
            Err(error) => uploads.push(Upload::unread(shown(folder), unreadable(&error))),
        }
    }
    uploads
}

fn distinct(paths: &[PathBuf]) -> Vec<&Path> {
    let mut paths: Vec<&Path> = paths.iter().map(PathBuf::as_path).collect();
    paths.sort();
    paths.dedup();
    paths
}

fn canonical(paths: &[PathBuf]) -> Vec<PathBuf> {
    paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect()
}

fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// With `/` between its parts on every system. Bytes that are no UTF-8 are spelled out, so that two names which differ
/// only in those stay two.
fn shown(path: &Path) -> String {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks
        .map(|chunk| format!("{}{}", chunk.valid().replace(MAIN_SEPARATOR, "/"), chunk.invalid().escape_ascii()))
        .collect()
}

fn unreadable(error: &io::Error) -> String {
    format!("cannot be read: {}", cause(error))
}

/// Files on the disk, by their entries: each with its path, or the reason why it is not to be opened.
struct Disk(BTreeMap<String, Result<PathBuf, String>>);

impl Disk {
    fn files(paths: &[&Path]) -> Disk {
        Disk(paths.iter().map(|&path| (shown(path), Ok(path.to_owned()))).collect())
    }

    /// `own_files` are canonical.
    fn folder(folder: &Path, own_files: &[PathBuf]) -> io::Result<Disk> {
        let root = fs::canonicalize(folder)?;
        fs::read_dir(&root)?;
        let entry_of = |path: &Path| shown(path.strip_prefix(&root).unwrap_or(path));
        let mut entries = BTreeMap::new();
        let walk = WalkDir::new(&root).min_depth(1).into_iter();
        for found in walk.filter_entry(|found| !is_clutter(&found.file_name().to_string_lossy())) {
            let (entry, path) = match found {
                // A folder around the assignment's own files shows only through the other files in it.
                Ok(found) if own_files.iter().any(|own| own.starts_with(found.path())) => continue,
                Ok(found) if found.file_type().is_dir() => (entry_of(found.path()) + "/", Ok(found.into_path())),
                Ok(found) if found.path_is_symlink() => {
                    (entry_of(found.path()), target_within(&root, found.path(), own_files))
                }
                Ok(found) => (entry_of(found.path()), Ok(found.into_path())),
                Err(error) => {
                    let Some(folder) = error.path().filter(|&path| path != root).map(entry_of) else {
                        return Err(error.into());
                    };
                    let reason = error.io_error().map_or_else(|| "cannot be read".to_owned(), unreadable);
                    (folder + "/*", Err(reason))
                }
            };
            entries.insert(entry, path);
        }
        Ok(Disk(entries))
    }

    /// Opening a pipe or a device could wait for ever.
    fn ordinary_file(&self, entry: &str) -> Result<(&Path, u64), String> {
        let path = self.0.get(entry).ok_or("is not in the download")?.as_ref().map_err(String::clone)?;
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => Ok((path, metadata.len())),
            Ok(_) => Err("is not an ordinary file; hand in the file itself".into()),
            Err(error) => Err(unreadable(&error)),
        }
    }
}

/// A student's link must not bring the teacher's files into a grade or a report.
fn target_within(root: &Path, link: &Path, own_files: &[PathBuf]) -> Result<PathBuf, String> {
    match fs::canonicalize(link) {
        Ok(target) if target.starts_with(root) && !own_files.contains(&target) => Ok(target),
        _ => Err("is a link that leads out of the submissions; hand in the file itself".into()),
    }
}

impl Store for Disk {
    fn entries(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    fn read(&self, entry: &str, most: u64) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let file = File::open(self.ordinary_file(entry)?.0);
        file.and_then(|file| file.take(most).read_to_end(&mut bytes)).map_err(|error| unreadable(&error))?;
        Ok(bytes)
    }

    fn size(&self, entry: &str) -> Option<u64> {
        self.ordinary_file(entry).ok().map(|(_, size)| size)
    }

    fn open(&self, entry: &str) -> Option<Box<dyn Seekable>> {
        Some(Box::new(BufReader::new(File::open(self.ordinary_file(entry).ok()?.0).ok()?)))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn a_folder_gives_only_what_students_handed_in() {
        let root = tempfile::tempdir().unwrap();
        let at = |path: &str| root.path().join(path);
        for path in
            ["secret", "class/key/answer.hmmm", "class/u001/hw.hmmm", "class/u001/.git/HEAD", "class/u002/.keep"]
        {
            fs::create_dir_all(at(path).parent().unwrap()).unwrap();
            fs::write(at(path), path).unwrap();
        }
        let links = [("in", "hw.hmmm"), ("key", "../key/answer.hmmm"), ("loop", ".."), ("out", "../../secret")];
        for (link, target) in links {
            symlink(target, at("class/u001").join(link)).unwrap();
        }
        assert!(std::process::Command::new("mkfifo").arg(at("class/u001/pipe.zip")).status().unwrap().success());

        let Ok(downloads) = open(&[at("class")], &[at("class/key/answer.hmmm")], None) else { panic!("it opens") };
        let ids: Vec<&str> = downloads[0].students().iter().map(|student| &*student.id).collect();
        assert_eq!(ids, ["u001", "u002"]);
        let (read, unread): (Vec<_>, Vec<_>) = downloads[0].uploads(0).into_iter().partition(|it| it.content.is_ok());
        let names = |uploads: Vec<Upload>| uploads.into_iter().map(|upload| upload.name).collect::<Vec<_>>();
        assert_eq!(names(read), ["hw.hmmm", "in"]);
        assert_eq!(names(unread), ["key", "loop", "out", "pipe.zip"]);
    }

    #[test]
    fn what_is_missing_or_damaged_stops_a_class_but_not_one_student() {
        let root = tempfile::tempdir().unwrap();
        let paths = ["damaged.zip", "missing"].map(|name| root.path().join(name));
        fs::write(&paths[0], "PK").unwrap();
        for (path, reason) in paths.chunks(1).zip(["is damaged", "no such file"]) {
            assert!(matches!(open(path, &[], None), Err(Failure::Usage(message)) if message.contains(reason)));
            assert!(of_one_student(path, &[])[0].content.as_ref().unwrap_err().contains(reason));
        }
    }
}
