use crate::support::{Folder, PROGRAM, open_zip, programs, zip};
use std::io::Cursor;
use toyvm_course::{Archive, Download, Upload};

const MIB: usize = 1 << 20;

/// The reasons that a student's archive gives, after checking that the student's other files and the next student
/// are unharmed by it.
fn reasons(archive: &[u8]) -> Vec<String> {
    let sound = zip(&programs(&["last.hmmm"]));
    let files = [
        ("aaa_1_2_a.zip", archive),
        ("aaa_1_3_hw.hmmm", PROGRAM),
        ("aaa_1_4_z.zip", &sound),
        ("bbb_5_6_hw.hmmm", PROGRAM),
    ];
    let download = open_zip("submissions.zip", zip(&files));
    let is_read = |uploads: &[Upload], name| uploads.iter().any(|it| it.name == name && it.content.is_ok());
    let uploads = download.uploads(0);
    assert!(is_read(&uploads, "hw.hmmm") && is_read(&uploads, "last.hmmm") && is_read(&download.uploads(1), "hw.hmmm"));
    assert!(uploads.iter().flat_map(|upload| &upload.content).map(Vec::len).sum::<usize>() <= 32 * MIB);
    uploads.into_iter().filter_map(|upload| upload.content.err()).collect()
}

#[track_caller]
fn assert_one_reason(archive: &[u8], words: &str) {
    let reasons = reasons(archive);
    assert!(reasons.len() == 1 && reasons[0].contains(words), "{reasons:?}");
}

/// Overwrites a field in each local header and each entry of the index.
fn patched(mut archive: Vec<u8>, local_offset: usize, field: &[u8]) -> Vec<u8> {
    for at in 0..archive.len() - 4 {
        let offset = match &archive[at..at + 4] {
            b"PK\x03\x04" => local_offset,
            b"PK\x01\x02" => local_offset + 2,
            _ => continue,
        };
        archive[at + offset..][..field.len()].copy_from_slice(field);
    }
    archive
}

const FLAGS: usize = 6;
const METHOD: usize = 8;
const CHECKSUM: usize = 14;
const SIZE: usize = 22;

#[test]
fn a_students_archive_is_opened() {
    let own = zip(&programs(&["hw\\a.hmmm", "__MACOSX/hw/._a.hmmm", "hw/.git/config"]));
    let uploads = open_zip("submissions.zip", zip(&[("aaa_1_2_hw.ZIP", &*own)])).uploads(0);
    let [upload] = &*uploads else { panic!("{uploads:?}") };
    assert_eq!((&*upload.path, &*upload.name), ("submissions.zip/aaa_1_2_hw.ZIP/hw/a.hmmm", "a.hmmm"));
    assert_eq!(upload.content.as_deref(), Ok(PROGRAM));
}

#[test]
fn a_name_in_the_old_windows_encoding_is_read() {
    let own: Vec<u8> = zip(&programs(&["~.hmmm"]));
    let is_name = |at: usize| own[at..].starts_with(b"~.hmmm");
    let own: Vec<u8> = (0..own.len()).map(|at| if is_name(at) { 0x81 } else { own[at] }).collect();
    let download = Download::of_one_student(Folder::with(&[("hw.zip", &own)]), "submission");
    assert_eq!(download.uploads(0)[0].path, "submission/hw.zip/ü.hmmm");
}

#[test]
fn a_file_may_have_1_mib() {
    assert!(reasons(&zip(&[("a.txt", &*vec![b' '; MIB])])).is_empty());
    let large = vec![b' '; MIB + 1];
    assert_one_reason(&zip(&[("a.txt", &*large)]), "is larger than 1 MiB, the limit for a submission");
    let without_sizes = Download::of_one_student(Folder::with(&[("a.txt", &large)]), "submission");
    assert!(without_sizes.uploads(0)[0].content.is_err());
}

#[test]
fn all_files_together_may_have_32_mib() {
    let blanks = vec![b' '; MIB];
    let files: Vec<_> = (0..40).map(|n| (format!("{n}.txt"), &*blanks)).collect();
    let archive = zip(&files);
    assert_one_reason(&archive, "32 MiB");
    assert!(!reasons(&patched(archive, SIZE, &1u32.to_le_bytes())).is_empty());
}

#[test]
fn archives_may_be_4_deep() {
    let nested = |depth| (1..depth).fold(zip(&programs(&["a.hmmm"])), |inner, _| zip(&[("in.zip", &*inner)]));
    assert!(reasons(&nested(4)).is_empty());
    assert_one_reason(&nested(5), "4 deep");
    assert_one_reason(&nested(200), "4 deep");
}

#[test]
fn there_may_be_10_000_entries() {
    let many = |count| zip(&(0..count).map(|n| (format!("{n}"), &b""[..])).collect::<Vec<_>>());
    assert!(reasons(&many(9_996)).is_empty());
    assert_one_reason(&many(9_997), "10,000 entries");
}

#[test]
fn archives_that_multiply_end_at_a_limit() {
    let wide = |inner: Vec<u8>| zip(&(0..100).map(|n| (format!("{n}.zip"), &*inner)).collect::<Vec<_>>());
    let reasons = reasons(&wide(wide(wide(zip(&programs(&["a.hmmm"]))))));
    assert!((1..=4).contains(&reasons.len()) && reasons.iter().all(|it| it.contains("the limit")), "{reasons:?}");
}

#[test]
fn what_cannot_be_unpacked_has_its_reason() {
    let sound = zip(&programs(&["a.hmmm"]));
    assert_one_reason(&sound[..sound.len() - 30], "is damaged");
    assert_one_reason(b"", "is damaged");
    assert_one_reason(&patched(sound.clone(), CHECKSUM, &[0; 4]), "is damaged");
    assert_one_reason(&patched(sound.clone(), FLAGS, &[1, 0]), "is encrypted");
    assert_one_reason(&patched(sound, METHOD, &[14, 0]), "unusual method");
    assert_one_reason(&zip(&programs(&[])), "without files");
    assert_one_reason(&zip(&[("a".repeat(2000), PROGRAM)]), "1,024 bytes");
    for path in ["../a.hmmm", "a/../../a.hmmm", "/a.hmmm", "C:\\a.hmmm", "..\\a.hmmm"] {
        assert_one_reason(&zip(&programs(&[path, "b.hmmm"])), "leads out of its archive");
    }
}

#[test]
fn paths_that_lead_out_of_a_download_make_no_students() {
    let download = open_zip("class.zip", zip(&programs(&["../u009/hw.hmmm", "/u008/hw.hmmm", "u001/hw.hmmm"])));
    assert_eq!((download.students().len(), download.strays().len()), (1, 2));
}

#[test]
fn no_damage_to_an_archive_makes_a_panic_or_a_wrong_file() {
    let text = b"0 nop\n".repeat(30);
    let sound = zip(&[("u001/a.hmmm", &*text), ("u002/b.hmmm", &*text)]);
    for (at, byte) in (0..sound.len()).flat_map(|at| [(at, 0), (at, 0xFF), (at, b'/')]) {
        let mut damaged = sound.clone();
        damaged[at] = byte;
        let Ok(download) = Archive::new(Cursor::new(damaged)).and_then(|it| Download::open(it, "a.zip", None)) else {
            continue;
        };
        let uploads = (0..download.students().len()).flat_map(|index| download.uploads(index));
        assert!(uploads.flat_map(|upload| upload.content).all(|bytes| bytes == text), "{byte} at {at}");
    }
}
