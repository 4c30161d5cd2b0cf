//! Reading one student's files and archives, within limits.

use super::handed::{Form, Handed};
use super::store::entries_of;
use super::{Archive, Seekable, Store, Upload, html};
use crate::file_name::{is_zip, joined, stem_and_extension};
use std::io::Cursor;

const MOST_FILE_BYTES: u64 = 1 << 20;
const MOST_BYTES: u64 = 32 << 20;
const MOST_ENTRIES: usize = 10_000;
const MOST_DEPTH: usize = 4;
/// An archive's path is repeated in those of all its files, so long ones would multiply.
const MOST_PATH_BYTES: usize = 1024;

const FILE_TOO_LARGE: &str = "is larger than 1 MiB, the limit for a submission";
const TOO_MANY_BYTES: &str = "takes the student's files past 32 MiB unpacked, the limit; hand in only the programs";
const TOO_MANY_ENTRIES: &str = "takes the student's files past 10,000 entries, the limit; hand in only the programs";
const TOO_DEEP: &str = "is an archive within 4 others, and 4 deep is the limit; hand in the programs themselves";
const PATH_TOO_LONG: &str = "holds a path longer than 1,024 bytes, the limit; hand in only the programs";

pub(super) fn uploads(store: &dyn Store, place: &str, handed: &[Handed]) -> Vec<Upload> {
    let mut unpacker = Unpacker { bytes_left: MOST_BYTES, entries_left: MOST_ENTRIES, uploads: Vec::new() };
    // Of too many files, those at the top are the likeliest to be the student's own work.
    let mut handed: Vec<&Handed> = handed.iter().collect();
    handed.sort_by_key(|file| file.entry.matches('/').count());
    if let Some(first_too_many) = handed.get(MOST_ENTRIES) {
        unpacker.push(place, first_too_many, Err(TOO_MANY_ENTRIES.into()));
        handed.truncate(MOST_ENTRIES);
    }
    unpacker.entries_left -= handed.len();
    unpacker.take_all(store, place, handed, 0);
    unpacker.uploads
}

struct Unpacker {
    bytes_left: u64,
    entries_left: usize,
    uploads: Vec<Upload>,
}

impl Unpacker {
    fn push(&mut self, place: &str, file: &Handed, content: Result<Vec<u8>, String>) {
        let name = match file.form {
            Form::TextEntry => format!("{}.txt", stem_and_extension(&file.name).0),
            Form::File | Form::Link => file.name.clone(),
        };
        self.uploads.push(Upload { path: joined(place, &file.entry), name, content });
    }

    /// `depth` counts the student's archives around these files.
    fn take_all(&mut self, store: &dyn Store, place: &str, mut files: Vec<&Handed>, depth: usize) {
        // Programs are small. Read first, they are not crowded out by whatever else uses up the limit.
        files.sort_by_cached_key(|file| (is_zip(&file.name), store.size(&file.entry)));
        let mut has_named_limit = false;
        for file in files {
            let taken = match is_zip(&file.name) {
                true => self.take_archive(store, place, file, depth),
                false => self.content(store, file).map(|content| self.push(place, file, Ok(content))),
            };
            if let Err(reason) = taken {
                let is_limit = reason == TOO_MANY_BYTES || reason == TOO_MANY_ENTRIES;
                if !(is_limit && has_named_limit) {
                    self.push(place, file, Err(reason));
                }
                has_named_limit |= is_limit;
            }
        }
    }

    fn content(&mut self, store: &dyn Store, file: &Handed) -> Result<Vec<u8>, String> {
        let mut read = || self.read(store, &file.entry, MOST_FILE_BYTES, FILE_TOO_LARGE);
        match file.form {
            Form::File => read(),
            Form::TextEntry => Ok(html::plain_text(&String::from_utf8_lossy(&read()?)).into_bytes()),
            Form::Link => Err("is a link to a web page, which is not opened; hand in the file itself".into()),
        }
    }

    fn take_archive(&mut self, store: &dyn Store, place: &str, file: &Handed, depth: usize) -> Result<(), String> {
        if depth == MOST_DEPTH {
            return Err(TOO_DEEP.into());
        }
        let reader: Box<dyn Seekable> = match store.open(&file.entry) {
            Some(reader) => reader,
            None => Box::new(Cursor::new(self.read(store, &file.entry, MOST_BYTES, TOO_MANY_BYTES)?)),
        };
        let archive =
            Archive::with_at_most(self.entries_left, reader).map_err(|unopened| unopened.reason(TOO_MANY_ENTRIES))?;
        self.entries_left = self.entries_left.saturating_sub(archive.len());
        let entries = entries_of(&archive);
        if entries.iter().any(|entry| entry.len() > MOST_PATH_BYTES) {
            return Err(PATH_TOO_LONG.into());
        }
        let files: Vec<Handed> =
            entries.iter().filter(|entry| !entry.ends_with('/')).map(|entry| Handed::file(entry)).collect();
        if files.is_empty() {
            return Err("is an archive without files; make it again, with the programs in it".into());
        }
        self.take_all(&archive, &joined(place, &file.entry), files.iter().collect(), depth + 1);
        Ok(())
    }

    fn read(&mut self, store: &dyn Store, entry: &str, most: u64, too_large: &str) -> Result<Vec<u8>, String> {
        let bytes_left = self.bytes_left;
        let check = |size: u64| match size {
            _ if size > most => Err(too_large.to_owned()),
            _ if size > bytes_left => Err(TOO_MANY_BYTES.to_owned()),
            _ => Ok(()),
        };
        let claimed = store.size(entry).unwrap_or(0);
        check(claimed)?;
        // A file that proves damaged at its end has cost as much time as a sound one. The zip reader stops at
        // the claimed size, so that bounds the cost.
        let read = store.read(entry, most.min(bytes_left) + 1);
        let size = read.as_ref().map_or(claimed, |bytes| bytes.len() as u64);
        self.bytes_left = bytes_left.saturating_sub(size);
        check(size)?;
        read
    }
}
