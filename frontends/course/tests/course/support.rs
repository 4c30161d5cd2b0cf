use std::io::{Cursor, Write};
use toyvm_course::{Archive, Download, Layout, Store};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

pub(crate) const PROGRAM: &[u8] = b"0 halt\n";

/// Stands in for a folder on the disk.
pub(crate) struct Folder(Vec<(String, Vec<u8>)>);

impl Folder {
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Folder {
        Folder(files.iter().map(|&(path, bytes)| (path.to_owned(), bytes.to_vec())).collect())
    }

    pub(crate) fn of(paths: &[&str]) -> Folder {
        Folder::with(&programs(paths))
    }
}

impl Store for Folder {
    fn entries(&self) -> Vec<String> {
        self.0.iter().map(|(path, _)| path.clone()).collect()
    }

    fn read(&self, path: &str, most: u64) -> Result<Vec<u8>, String> {
        let (_, bytes) = self.0.iter().find(|(known, _)| known == path).expect("only entries are read");
        Ok(bytes[..bytes.len().min(most as usize)].to_vec())
    }
}

pub(crate) fn programs<'a>(paths: &[&'a str]) -> Vec<(&'a str, &'static [u8])> {
    paths.iter().map(|&path| (path, PROGRAM)).collect()
}

pub(crate) fn zip(files: &[(impl AsRef<str>, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        let method = if bytes.len() < 100 { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        writer.start_file(path.as_ref(), SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(crate) fn open_zip(name: &str, bytes: Vec<u8>) -> Download {
    Download::open(Archive::new(Cursor::new(bytes)).unwrap(), name, None).unwrap()
}

pub(crate) fn open(folder: Folder) -> Download {
    Download::open(folder, "class", None).unwrap()
}

/// The layout, and for each student the id and the names of the uploads.
pub(crate) fn outline(download: &Download) -> (Layout, String) {
    let students = download.students().iter().enumerate().map(|(index, student)| {
        let names: Vec<String> = download.uploads(index).into_iter().map(|upload| upload.name).collect();
        format!("{}: {}", student.id, names.join(" "))
    });
    (download.layout(), students.collect::<Vec<_>>().join("; "))
}
