use crate::support::{Folder, PROGRAM, open, open_zip, outline, programs, zip};
use toyvm_course::{Download, Layout};

const CANVAS: &[&str] = &[
    "aaa_1001_50001_hw7pr1.hmmm",
    "aaa_1001_50002_my_2_3_hw.hmmm",
    "bbb_LATE_1002_50003_hw.py",
    "ccc_ddd_1003_text.html",
];
const MOODLE: &[&str] = &[
    "Aaa Test_11_assignsubmission_file_/sub/hw.hmmm",
    "Aaa Test_11_assignsubmission_onlinetext_/onlinetext.html",
    "Bbb_Test_12_assignsubmission_file/hw.hmmm",
    "Ccc Test_13_assignsubmission_file_my_hw.hmmm",
    "Team A_assignsubmission_file/hw.hmmm",
];
const BLACKBOARD: &[&str] = &[
    "HW_7_a_1_attempt_2030-01-30-09-00-00_old.hmmm",
    "HW_7_a_1_attempt_2030-01-31-08-00-00_my_hw.hmmm",
    "HW_7_b_attempt_2030-01-31-08-00-00.txt",
];
const FOLDERS: &[&str] = &["u001/src/hw.hmmm", "u002/"];
const LOOSE: &[&str] = &["u001.hmmm", "u002.txt", "u003.py"];

const EXPECTED: [(&[&str], Layout, &str); 5] = [
    (CANVAS, Layout::Canvas, "1001: hw7pr1.hmmm my_2_3_hw.hmmm; 1002: hw.py; 1003: text.txt"),
    (MOODLE, Layout::Moodle, "11: hw.hmmm onlinetext.txt; 12: hw.hmmm; 13: my_hw.hmmm; Team A: hw.hmmm"),
    (BLACKBOARD, Layout::Blackboard, "a_1: my_hw.hmmm; b: "),
    (FOLDERS, Layout::Folders, "u001: hw.hmmm; u002: "),
    (LOOSE, Layout::Loose, "u001.hmmm: u001.hmmm; u002.txt: u002.txt; u003.py: u003.py"),
];

fn layout_of(paths: &[&str]) -> Layout {
    open(Folder::of(paths)).layout()
}

#[test]
fn each_layout_is_recognised_in_a_folder_and_in_an_archive() {
    for (paths, layout, students) in EXPECTED {
        assert_eq!(outline(&open(Folder::of(paths))), (layout, students.into()));
        assert_eq!(outline(&open_zip("class.zip", zip(&programs(paths)))), (layout, students.into()));
    }
}

#[test]
fn strays_change_nothing_and_are_listed() {
    for (paths, layout, students) in EXPECTED {
        let others = [".DS_Store", "__MACOSX/._x", "README.md", "sheet.csv", "my notes.txt"];
        let download = open(Folder::of(&[paths, &others].concat()));
        assert_eq!(outline(&download), (layout, students.into()));
        assert_eq!(download.strays(), ["class/README.md", "class/my notes.txt", "class/sheet.csv"]);
    }
    assert_eq!(layout_of(&["aaa_1001_50001_hw.hmmm", "solution.hmmm", "old/hw.hmmm"]), Layout::Canvas);
    assert_eq!(layout_of(&["u001/hw.hmmm", "solution.hmmm", "hw7.pdf"]), Layout::Folders);
}

#[test]
fn a_platforms_download_is_found_within_a_folder() {
    for (paths, layout, students) in &EXPECTED[..3] {
        let wrapped: Vec<String> = paths.iter().map(|path| format!("a/b/{path}")).chain(["README".into()]).collect();
        let download = open(Folder::of(&wrapped.iter().map(String::as_str).collect::<Vec<_>>()));
        assert_eq!(outline(&download), (*layout, students.to_string()));
        assert_eq!(download.strays(), ["class/README"]);
    }
}

#[test]
fn a_single_folder_is_a_student_unless_an_archive_is_wrapped_in_it() {
    let in_zip = |paths: &[&str]| outline(&open_zip("some/hw7.zip", zip(&programs(paths)))).1;
    assert_eq!(outline(&open(Folder::of(&["u001/a/x.hmmm", "u001/b/y.hmmm"]))).1, "u001: x.hmmm y.hmmm");
    assert_eq!(in_zip(&["u001/x.hmmm", "u001/y.hmmm"]), "u001: x.hmmm y.hmmm");
    assert_eq!(in_zip(&["hw7/x.hmmm", "hw7/y.hmmm"]), "x.hmmm: x.hmmm; y.hmmm: y.hmmm");
    assert_eq!(in_zip(&["all/u001/x.hmmm", "all/u002/y.hmmm"]), "u001: x.hmmm; u002: y.hmmm");
    assert_eq!(in_zip(&["hw7\\u001\\x.hmmm", "./hw7/u002/y.hmmm"]), "u001: x.hmmm; u002: y.hmmm");
}

#[test]
fn canvas_tells_names_and_lateness() {
    let download = open(Folder::of(&[CANVAS, &["LATE_anon_Ab3xZ_50009_hw.hmmm", "eee_late_1005_link.html"]].concat()));
    let students: Vec<_> = download.students().iter().map(|it| (&*it.id, it.name.as_deref(), it.late)).collect();
    assert_eq!(students[..3], [("Ab3xZ", None, true), ("1001", Some("aaa"), false), ("1002", Some("bbb"), true)]);
    assert_eq!(students[4], ("1005", Some("eee"), true));
    assert_eq!(download.students()[1].path, "class/aaa_1001_50001_hw7pr1.hmmm");
    assert!(download.uploads(4)[0].content.as_ref().unwrap_err().starts_with("is a link to a web page"));
}

#[test]
fn loose_files_that_look_like_canvas_stay_loose() {
    assert_eq!(layout_of(&["aaa_2030_01_hw.hmmm", "bbb_2030_02_hw.hmmm"]), Layout::Loose);
    assert_eq!(layout_of(&["hw_7_1_aaa.hmmm", "hw_7_1_bbb.hmmm"]), Layout::Loose);
    assert_eq!(layout_of(&["hw_7_1_aaa.hmmm", "bbb.hmmm"]), Layout::Loose);
}

#[test]
fn a_text_entry_becomes_the_text_that_was_pasted() {
    let page = "<!DOCTYPE html>\n<html>\n<head>\n  <title>HW7: Aaa Test</title>\n</head>\n<body>\n  \
        <h1>HW7: Aaa Test</h1>\n  <div style=\"a>b\">\n    <p>0&nbsp;read r1 # n &lt; 3<br />\n1 <b>write</b> r1</p>\n\
        <!-- <p>no</p> --><pre>2 nop\n\n3 halt # a < b</pre>\n  </div>\n</body>\n</html>\n";
    let uploads = open(Folder::with(&[("aaa_1001_text.html", page.as_bytes())])).uploads(0);
    let text = String::from_utf8(uploads[0].content.clone().unwrap()).unwrap();
    assert_eq!(text, "0 read r1 # n < 3\n1 write r1\n2 nop\n\n3 halt # a < b\n");
    assert_eq!(uploads[0].path, "class/aaa_1001_text.html");
}

#[test]
fn a_receipt_tells_where_blackboards_title_ends() {
    let download = open(Folder::with(&[
        ("HW_7_s_001_attempt_2030-01-31-08-00-00.txt", b"Name: Aaa (A.) Test (s_001)\r\nAssignment: HW_7\r\n"),
        ("HW_7_s_001_attempt_2030-01-31-08-00-00_hw.txt", PROGRAM),
        ("HW_7_s_002_attempt_2030-01-31-08-00-00_hw.hmmm", PROGRAM),
    ]));
    assert_eq!(outline(&download).1, "s_001: hw.txt; s_002: hw.hmmm");
    assert_eq!(download.students()[0].name.as_deref(), Some("Aaa (A.) Test"));
}

fn gradescope(metadata: &str) -> Result<Download, String> {
    let mut files = programs(&["export/submission_1/a.hmmm", "export/submission_2/b.hmmm", "export/submission_3/"]);
    files.push(("export/submission_metadata.yml", metadata.as_bytes()));
    Download::open(Folder::with(&files), "class", None)
}

#[test]
fn gradescope_has_a_row_for_each_submitter() {
    let metadata = "---
submission_1:
  :submitters:
  - :name: &n Aaa Test
    :sid: '0012'
    :email: u001@example.edu
  - :name: *n
    :sid:
    :email: u002@example.edu
  :history:
  - :submitters:
    - :sid: 99
submission_2:
  :results: {name: x, tests: [{name: y}]}
  :submitters: [{':sid': 13}]
";
    let download = gradescope(metadata).unwrap();
    let students = "0012: a.hmmm; u002@example.edu: a.hmmm; 13: b.hmmm; submission_3: ";
    assert_eq!(outline(&download), (Layout::Gradescope, students.into()));
    assert_eq!(download.students()[1].name.as_deref(), Some("Aaa Test"));
    assert!(download.strays().is_empty());
}

#[test]
fn gradescopes_metadata_may_be_damaged_or_full_of_aliases() {
    let mistake = gradescope("a: 1\nb: [\"open\n").err().unwrap();
    assert!(mistake.starts_with("class/export/submission_metadata.yml is damaged at line "), "{mistake}");
    let doubling: String = (1..200).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
    assert_eq!(gradescope(&format!("a0: &a0 x\n{doubling}")).unwrap().students().len(), 3);
}

#[test]
fn a_given_layout_is_obeyed() {
    let given = |layout: &str, paths| Download::open(Folder::of(paths), "class", Some(layout.parse().unwrap()));
    assert_eq!(given("Loose", CANVAS).unwrap().students().len(), 4);
    let mistake = given("moodle", CANVAS).err().unwrap();
    assert!(mistake.starts_with("there is no submission in class; Moodle's"), "{mistake}");
    assert!("sakai".parse::<Layout>().unwrap_err().contains("canvas, moodle"));
}

#[test]
fn files_that_are_named_one_by_one_are_sorted_by_their_names() {
    let of = |paths| outline(&Download::of_files(Folder::of(paths), None).unwrap()).1;
    assert_eq!(of(&["../x/aaa_1001_50001_a.hmmm", "y/aaa_1001_50002_b.hmmm"]), "1001: a.hmmm b.hmmm");
    assert_eq!(of(&["./x/a.hmmm", "y/b.hmmm"]), "a.hmmm: a.hmmm; b.hmmm: b.hmmm");
    assert_eq!(of(&["u001/hw.hmmm", "u002/hw.hmmm"]), "u001/hw.hmmm: hw.hmmm; u002/hw.hmmm: hw.hmmm");
}

#[test]
fn a_large_class_has_all_its_rows() {
    let files: Vec<_> = (0..5000).map(|n| (format!("s_{}_{}_hw.hmmm", 1000 + n, 50_000 + n), PROGRAM)).collect();
    let download = open_zip("submissions.zip", zip(&files));
    assert_eq!(download.students().len(), 5000);
    assert!((0..5000).all(|index| download.uploads(index)[0].content.as_deref() == Ok(PROGRAM)));
}
