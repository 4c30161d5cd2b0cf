//! A class's download: its archives, and the layouts of the platforms.

use super::choose;
use super::parts::Parts;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Write};
use toyvm_course::Layout::{self, Blackboard, Canvas, Folders, Gradescope, Loose, Moodle};
use toyvm_course::{Archive, Download, is_clutter};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const LAYOUTS: [Option<Layout>; 7] =
    [None, Some(Canvas), Some(Moodle), Some(Blackboard), Some(Gradescope), Some(Folders), Some(Loose)];

type Files<'a> = BTreeMap<&'a str, &'a [u8]>;

/// [`Parts`] to pack, in the layout that the first byte chooses. A path through `x.zip/` makes an inner archive. The
/// first part is no file: each three of its bytes damage one of the archive. Tells whether there were students.
pub fn archives(data: &[u8]) -> bool {
    let (layout, data) = choose(&LAYOUTS, data);
    let parts = Parts::of(data);
    let files: Files = parts.0[1..].iter().map(|(path, bytes)| (&**path, &**bytes)).collect();
    let (Some(mut packed), (damage, _)) = (pack(&files), parts.first().1.as_chunks()) else { return false };
    for &[high, low, byte] in damage {
        let place = usize::from(u16::from_be_bytes([high, low])) % packed.len();
        packed[place] = byte;
    }
    let is_sound = damage.is_empty();
    let download = match Archive::new(Cursor::new(packed)).map(|archive| Download::open(archive, "all.zip", layout)) {
        Ok(Ok(download)) => download,
        Ok(Err(reason)) | Err(reason) => {
            assert!(reason.contains("; "), "a refusal has a way out: {reason}");
            return false;
        }
    };
    assert!(layout.is_none_or(|layout| layout == download.layout()));
    let ids: BTreeSet<_> = download.students().iter().map(|student| (&student.id, &student.name)).collect();
    let uploads: Vec<_> = (0..download.students().len()).flat_map(|index| download.uploads(index)).collect();
    let strays = download.strays().iter().map(|path| inside(path));
    let places: Vec<&str> = uploads.iter().map(|upload| inside(&upload.path)).chain(strays).collect();
    assert!(!ids.is_empty());
    let is_also_a_folder = |path: &str| files.keys().any(|other| other.starts_with(&format!("{path}/")));
    if !is_sound || !files.keys().all(|path| is_plain(path) && !is_also_a_folder(path)) {
        return true;
    }
    for upload in &uploads {
        assert!(!download.strays().contains(&upload.path), "{} is a student's, and no one's", upload.path);
        // A text entry's page becomes its text.
        if let (Ok(content), false) = (&upload.content, upload.path.to_lowercase().contains(".htm")) {
            assert_eq!(files.get(inside(&upload.path)), Some(&&content[..]), "{}", upload.path);
        }
    }
    // The other two have files of their own, and Blackboard has earlier attempts.
    if !matches!(download.layout(), Blackboard | Gradescope) {
        assert_eq!(ids.len(), download.students().len(), "a student has two rows: {:?}", download.students());
        for path in files.keys().filter(|path| !path.split('/').any(is_clutter)) {
            assert!(places.iter().any(|place| path.starts_with(place)), "{path} is lost without a word");
        }
    }
    true
}

fn inside(path: &str) -> &str {
    path.strip_prefix("all.zip/").unwrap_or_else(|| panic!("{path} is not in the download"))
}

/// Whether the path is a file's, and is reported as it is written.
fn is_plain(path: &str) -> bool {
    !path.contains(['\\', '\0'])
        && !path.to_lowercase().ends_with(".zip")
        && path.split('/').all(|part| !matches!(part, "" | "."))
}

fn pack(files: &Files) -> Option<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, bytes: &[u8]| {
        // Deflating is slow, so most files are stored.
        let method = if bytes.len() % 16 == 1 { CompressionMethod::Deflated } else { CompressionMethod::Stored };
        writer.start_file(path, SimpleFileOptions::default().compression_method(method)).ok()?;
        writer.write_all(bytes).ok()
    };
    let mut inner: BTreeMap<&str, Files> = BTreeMap::new();
    for (&path, &bytes) in files {
        match path.find(".zip/") {
            Some(at) => _ = inner.entry(&path[..at + 4]).or_default().insert(&path[at + 5..], bytes),
            None => add(path, bytes)?,
        }
    }
    inner.iter().try_for_each(|(path, files)| add(path, &pack(files)?))?;
    Some(writer.finish().ok()?.into_inner())
}
