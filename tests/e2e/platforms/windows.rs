//! What only Windows has.

use super::{ASSIGNMENT, COPY_BYTES, DOUBLE, typed};
use crate::support::{Folder, finish};
use std::io::Read;
use std::os::windows::process::CommandExt;

/// Tests may have no console, so this one runs itself again in a process that has.
#[test]
fn the_console_takes_bytes_that_are_no_utf8() {
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    const IS_INNER: &str = "TOYVM_TEST_HAS_CONSOLE";
    let folder = Folder::with("copy.uasm", COPY_BYTES);
    if std::env::var_os(IS_INNER).is_none() {
        let tests = std::env::current_exe().unwrap();
        let mut again = folder.command(tests.to_str().unwrap(), &["the_console_takes_bytes"]);
        again.env(IS_INNER, "1").creation_flags(CREATE_NO_WINDOW);
        finish(again, b"").exits(0).shows("1 passed");
        return;
    }
    let on_console = |arguments: &[&str]| {
        let mut toyvm = folder.command(env!("CARGO_BIN_EXE_toyvm"), arguments);
        toyvm.stdout(std::fs::File::options().read(true).write(true).open("CONOUT$").unwrap());
        finish(toyvm, b"")
    };
    // This shows that the output does go to a console.
    on_console(&["asm", "copy.uasm"]).exits(2).says("the image is binary");
    for bytes in [r"\xFFa", r"a\xC3", r"\xC3a", r"\xC3\xA9"] {
        on_console(&["run", "copy.uasm", "--escaped-input", bytes]).exits(0);
    }
}

#[test]
fn wildcards_ignore_case_and_take_backslashes_and_drives() {
    let folder = Folder::with("in/A.HMMM", DOUBLE);
    folder.write("in/b.hmmm", DOUBLE);
    folder.toyvm(&["check", folder.path("in\\*.hmmm").to_str().unwrap()]).shows("2 files checked");
    folder.toyvm(&["run", "in\\*"]).exits(2).says("in/* matches 2 files, such as in/A.HMMM and in/b.hmmm");
    folder.hmmm(&["in\\*"], "").exits(2).says("matches 2 files");
    folder.toyvm(&["asm", "in/b.hmmm", "-o", "IN\\B.HMMM"]).exits(2).says("is the source itself");
}

#[test]
fn a_quoted_folder_may_end_in_a_backslash() {
    typed(&Folder::with("hw 7/a.hmmm", DOUBLE), r#"toyvm check ".\hw 7\""#).exits(0).shows("1 file checked");
}

#[test]
fn a_bundle_holds_the_sources_that_are_built_in() {
    let folder = Folder::with("hw 7/a.toml", ASSIGNMENT);
    let ran = folder.toyvm(&["bundle", "hw 7\\a.toml"]);
    let Some(sources) = option_env!("TOYVM_FOR_BUNDLES").filter(|path| path.ends_with(".tar.gz")) else {
        assert!(ran.code == 0 || ran.stderr.contains("give --toyvm"), "{}", ran.stderr);
        return;
    };
    ran.exits(0);
    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.path("autograder.zip")).unwrap()).unwrap();
    let mut entry = |name: &str| {
        let (mut file, mut bytes) = (archive.by_name(name).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (bytes, file.unix_mode().unwrap() & 0o777)
    };
    assert!(entry("toyvm.tar.gz").0 == std::fs::read(sources).unwrap());
    assert_eq!(entry("assignment/a.toml").0, ASSIGNMENT.as_bytes());
    for (script, mode) in ["setup.sh", "run_autograder"].map(entry) {
        assert!(script.starts_with(b"#!") && !script.contains(&b'\r') && mode == 0o755);
    }
}
