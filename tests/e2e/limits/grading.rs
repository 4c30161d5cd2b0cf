//! Downloads, uploads, sheets and assignments that are made to be huge.

use super::{GIBIBYTE_IN_KIB, capped, doubling_macros, doubling_python, numbered};
use crate::support::{Folder, Ran};
use std::io::{Cursor, Write};
use zip::CompressionMethod::{Deflated, Stored};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const ASSIGNMENT: &str = "isa = 'hmmm'\n[[case]]\ninput = [1]\noutput = [1]\n";
const ECHO: &str = "read r1\nwrite r1\nhalt\n";
const UPLOAD: &str = "aaa_1001_50001_hw.zip";

fn zipped(files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(name.as_ref(), SimpleFileOptions::default().compression_method(Stored)).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An archive of one file with 2 GiB of blanks, which claims to hold so many bytes. Its checksum is wrong.
fn blanks(name: &str, claimed: u32) -> Vec<u8> {
    // Packing it all would take long, but a flushed piece of the stream can be repeated.
    let mut packer = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(&vec![b' '; 1 << 20]).and_then(|()| packer.flush()).unwrap();
    let (piece, last_block) = (packer.get_ref(), [3, 0]);
    let mut archive = zipped([(name, [&piece.repeat(2048)[..], &last_block].concat())]);
    let index = archive.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    for method in [8, index + 10] {
        archive[method] = 8;
        archive[method + 14..][..4].copy_from_slice(&claimed.to_le_bytes());
    }
    assert_eq!(zip::ZipArchive::new(Cursor::new(&archive)).unwrap().by_index(0).unwrap().compression(), Deflated);
    archive
}

fn grade(download: &[u8], sheet: Option<&str>) -> Ran {
    let folder = Folder::with("a.toml", ASSIGNMENT);
    folder.write("all.zip", download);
    sheet.inspect(|sheet| folder.write("sheet.csv", sheet));
    let filling = if sheet.is_some() { &["--fill", "sheet.csv"][..] } else { &[] };
    capped(GIBIBYTE_IN_KIB, &folder, &[&["grade", "a.toml", "all.zip", "--students"], filling].concat())
}

fn grade_upload(archive: &[u8]) -> Ran {
    grade(&zipped([(UPLOAD, archive)]), None).exits(0)
}

#[test]
fn an_archive_of_2_gib_of_blanks_is_not_unpacked() {
    let cases =
        [("p.hmmm", 1 << 31, "1 MiB, the limit"), ("p.zip", 1 << 31, "32 MiB unpacked"), ("p.hmmm", 100, "is damaged")];
    for (name, claimed, reason) in cases {
        let archive = blanks(name, claimed);
        grade(&archive, None).exits(0).shows(reason);
        grade_upload(&archive).shows(reason);
    }
}

#[test]
fn an_archive_200_deep_is_refused() {
    let archive = (1..200).fold(zipped([("p.hmmm", ECHO)]), |inner, _| zipped([("a.zip", inner)]));
    grade(&archive, None).exits(0).shows("4 deep is the limit");
    grade_upload(&archive).shows("4 deep is the limit");
}

#[test]
fn an_archive_of_100_000_entries_is_a_download_but_no_upload() {
    let others = (1..100_000).map(|n| (format!("u1/{n}.png"), ""));
    let archive = zipped(others.chain([("u2/p.hmmm".to_owned(), ECHO)]));
    grade(&archive, None).exits(0).shows("10,000 entries, the limit").shows("2 students, 1 with full marks");
    grade_upload(&archive).shows("10,000 entries, the limit");
}

#[test]
fn a_student_is_told_the_limit_that_a_doubling_meets() {
    grade_upload(&zipped([("p.hmmm", doubling_macros())])).shows("the limit of 16 MiB");
    grade_upload(&zipped([("p.py", doubling_python())])).shows("the limit of 16 MiB");
}

#[test]
fn only_a_few_scripts_that_meet_a_limit_are_read() {
    let script = format!("RunThis = {}'halt'{}", "str(".repeat(200), ")".repeat(200));
    grade_upload(&zipped((0..20).map(|n| (format!("{n}.py"), &script)))).shows("not all was tried");
}

#[test]
fn a_student_may_include_thousands_of_files() {
    let program = numbered(3000, |n| format!(".include \"part-{n}.inc\"\n")) + ECHO;
    let parts = (0..3000).map(|n| (format!("part-{n}.inc"), format!(".equ C{n}, {n}")));
    grade_upload(&zipped(parts.chain([("p.hmmm".to_owned(), program)]))).shows("1 with full marks");
}

#[test]
fn a_sheet_of_too_many_cells_is_refused() {
    // Filling the short rows would make 2 GB of commas.
    let sheet = format!("ID{}Grade\n{}", ",".repeat(100_000), "1001\n".repeat(20_000));
    grade(&zipped([("aaa_1001_50001_p.hmmm", ECHO)]), Some(&sheet)).exits(2).says("2,000,000 cells, the limit");
}

#[test]
fn an_assignment_opens_up_to_the_released_limit() {
    let folder = Folder::with("p.hmmm", ECHO);
    let grade_padded_to = |size: usize| {
        folder.write("a.toml", ASSIGNMENT.to_owned() + &"#".repeat(size - ASSIGNMENT.len()));
        capped(GIBIBYTE_IN_KIB, &folder, &["grade", "a.toml", "p.hmmm"])
    };
    grade_padded_to(16 << 20).exits(0);
    grade_padded_to((16 << 20) + 1).exits(1).says("the limit of 16 MiB");
}
