//! Grading by student: choosing among their files, and the way from a download to a grade sheet.

use crate::grading::{DOUBLE, ECHO, task};
use crate::support::{Folder, in_repository};
use serde_json::{Value, json};
use std::io::{Cursor, Write};

const DOUBLING: &str = "[[case]]\ninput = [4]\noutput = [8]\n";
const IMAGE_OF_DOUBLE: &str = "0000 0001 0000 0001\n0110 0001 0001 0001\n0000 0001 0000 0010\n0000 0000 0000 0000\n";

fn zipped<Content: AsRef<[u8]>>(files: &[(&str, Content)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn rows(folder: &Folder, path: &str) -> Vec<Value> {
    let ran = folder.toyvm(&["grade", "a.toml", path, "--students", "--format", "json"]);
    ran.exits(0).json().as_array().unwrap().clone()
}

/// The row of a student who has these files.
fn row(assignment: &str, files: &[(&str, &str)]) -> Value {
    let folder = task(assignment, &[]);
    files.iter().for_each(|(name, content)| folder.write(&format!("class/u001/{name}"), content));
    rows(&folder, "class").remove(0)
}

fn two_problems(first: &str, second: &str) -> String {
    let problem = |name, keys, output| {
        format!("[[problem]]\nname = \"{name}\"\n{keys}\n[[problem.case]]\ninput = [4]\noutput = [{output}]\n")
    };
    problem("Double", first, 8) + &problem("Echo", second, 4)
}

fn python(strings: &[(&str, &str)]) -> String {
    strings.iter().map(|(name, program)| format!("{name} = \"\"\"\n{program}\"\"\"\n")).collect()
}

#[test]
fn what_is_no_program_is_passed_over_and_the_best_program_counts() {
    let files = [
        ("a.hmmm", ECHO),
        ("b.txt", DOUBLE),
        ("c.hmmm", "hlat"),
        ("notes.txt", "It took an hour."),
        ("sim.py", "print(1)"),
    ];
    let best = row(DOUBLING, &files);
    assert_eq!([&best["score"], &best["file"]], [&json!(1), &json!("class/u001/b.txt")]);
    let none = row(DOUBLING, &[("README.md", DOUBLE), ("hw.uasm", "DIE"), ("__MACOSX/hw.hmmm", DOUBLE)]);
    assert_eq!(none["cases"][0]["message"], "no program for Hmmm in README.md, hw.uasm");
}

#[test]
fn a_program_with_another_machines_extension_counts() {
    for name in ["hw.hal", "hw.uasm"] {
        assert_eq!(row(DOUBLING, &[(name, DOUBLE)])["score"], 1, "{name}");
    }
    assert_eq!(row(DOUBLING, &[("hw.hal", "HALT\n")])["cases"][0]["message"], "no program for Hmmm in hw.hal");
}

#[test]
fn a_template_that_was_left_blank_does_not_hide_the_work() {
    let by_string = format!("program = \"Double\"\n{DOUBLING}");
    let with = |mine| row(&by_string, &[("hw.py", &python(&[("Double", "# write here\n"), ("Mine", mine)]))]);
    assert_eq!(with(DOUBLE)["score"], 1);
    assert_eq!(with(ECHO)["problems"][0]["program"], "Double");
    let by_file = format!("file = \"pr1*\"\n{DOUBLING}");
    assert_eq!(row(&by_file, &[("pr1.hmmm", "# write here\n"), ("mine.hmmm", DOUBLE)])["score"], 1);
}

#[test]
fn programs_past_a_limit_are_not_left_out_in_silence() {
    let strings = |count| (0..count).map(|number| python(&[(&format!("P{number}"), ECHO)])).collect::<String>();
    assert_eq!(row(DOUBLING, &[("hw.py", &strings(64))])["unread"], json!([]));
    assert!(row(DOUBLING, &[("hw.py", &strings(65))])["unread"][0].as_str().unwrap().contains("64 programs"));
    let long = format!("#{}\n{ECHO}", "-".repeat(800_000));
    let crowded = row(DOUBLING, &[("a.hmmm", &long), ("b.hmmm", &long), ("c.hmmm", &long), ("d.hmmm", DOUBLE)]);
    assert!(crowded["unread"][0].as_str().unwrap().starts_with("from d.hmmm on"));
}

#[test]
fn a_class_in_one_folder_is_not_taken_for_a_student_in_silence() {
    let folder = task(DOUBLING, &[]);
    folder.write("class.zip", zipped(&[("hw7/u001.hmmm", DOUBLE), ("hw7/u002.hmmm", ECHO)]));
    folder.toyvm(&["grade", "a.toml", "class.zip", "--students"]).exits(0).says("all of class.zip/hw7 is taken as one");
    let ran = folder.toyvm(&["grade", "a.toml", "class.zip", "--layout", "loose", "--format", "json"]);
    let rows = ran.exits(0).json();
    assert_eq!([&rows[1]["student"], &rows[1]["score"]], [&json!("u002.hmmm"), &json!(0)]);
}

#[test]
fn an_image_counts_only_where_there_is_no_source() {
    assert_eq!(row(DOUBLING, &[("out.b", IMAGE_OF_DOUBLE), ("sim.py", "print(1)")])["score"], 1);
    for source in [ECHO, "0 hlat", ""] {
        assert_eq!(row(DOUBLING, &[("out.b", IMAGE_OF_DOUBLE), ("hw.hmmm", source)])["score"], 0, "{source}");
    }
}

#[test]
fn a_file_goes_to_the_problem_that_names_it_and_the_others_to_any() {
    let assignment = two_problems("file = \"pr1.hmmm\"", "file = \"pr2.hmmm\"");
    let score = |files: &[(&str, &str)]| row(&assignment, files)["score"].clone();
    assert_eq!(score(&[("PR1 (1).hmmm", DOUBLE), ("pr1.hmmm", ECHO), ("pr2-3.HMMM", ECHO)]), 2);
    assert_eq!(score(&[("pr1.hmmm", ECHO), ("pr2.hmmm", DOUBLE), ("other.hmmm", DOUBLE)]), 0);
    assert_eq!(score(&[("one.hmmm", ECHO), ("two.hmmm", DOUBLE)]), 2);
    let lone = row(&assignment, &[("pr1.hmmm", ECHO)]);
    assert_eq!([&lone["score"], &lone["cases"][1]["problem"]], [&json!(0), &json!("Echo")]);
    assert!(lone["cases"][1]["message"].as_str().unwrap().contains("a file named pr2.hmmm"));
}

#[test]
fn a_string_is_found_in_any_case_by_a_second_name_or_by_trying() {
    let assignment = two_problems("program = \"double\"", "program = \"echo\"");
    let chosen = |text: &str| {
        let row = row(&assignment, &[("hw.py", text)]);
        (row["score"].clone(), [0, 1].map(|problem| row["problems"][problem]["program"].as_str().unwrap().to_owned()))
    };
    let expect = |score: u32, names: [&str; 2]| (json!(score), names.map(str::to_owned));
    assert_eq!(chosen(&python(&[("Echo", ECHO), ("DOUBLE", DOUBLE)])), expect(2, ["DOUBLE", "Echo"]));
    assert_eq!(chosen(&python(&[("A", ECHO), ("B", DOUBLE)])), expect(2, ["B", "A"]));
    assert_eq!(chosen(&(python(&[("A", ECHO), ("B", DOUBLE)]) + "Double = A\n")), expect(0, ["A", "B"]));
}

#[test]
fn problems_have_their_own_machines_and_rules() {
    let assignment = format!("forbid = [\"add\", \"jumpn\"]\n{}", two_problems("forbid = []", "isa = \"umach\""));
    assert_eq!(row(&assignment, &[("a.hmmm", DOUBLE), ("b.uasm", "WAKE 2\nWAKE 1\nDIE")])["score"], 2);
    assert_eq!(row(&assignment, &[("a.hmmm", DOUBLE), ("b.uasm", "WAKE 2\nADD R1 R1 ZERO\nWAKE 1\nDIE")])["score"], 1);
}

#[test]
fn a_bad_archive_costs_only_its_own_student() {
    let (good, zeros) = (zipped(&[("work/hw.hmmm", DOUBLE)]), vec![0; 1 << 20]);
    let names: Vec<String> = (0..40).map(|number| format!("{number}.txt")).collect();
    let archives = [
        (good[..good.len() - 30].to_vec(), "damaged"),
        (zipped(&[("../../hw.hmmm", DOUBLE)]), "leads out"),
        ((0..9).fold(good.clone(), |inner, _| zipped(&[("in.zip", inner)])), "deep"),
        (zipped(&names.iter().map(|name| (name.as_str(), &zeros)).collect::<Vec<_>>()), "32 MiB"),
        (good, ""),
    ];
    let names: Vec<String> =
        (0..archives.len()).map(|number| format!("aaa{number}_100{number}_900{number}_hw.zip")).collect();
    let folder = task(DOUBLING, &[]);
    folder.write(
        "all.zip",
        zipped(&names.iter().map(String::as_str).zip(archives.iter().map(|(bytes, _)| bytes)).collect::<Vec<_>>()),
    );
    let rows = rows(&folder, "all.zip");
    assert_eq!(rows.iter().map(|row| row["score"].clone()).collect::<Value>(), json!([0, 0, 0, 0, 1]));
    for (row, (_, reason)) in rows.iter().zip(&archives) {
        assert!(row["cases"][0]["message"].as_str().unwrap().contains(reason), "{row}");
    }
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 2);
}

#[test]
fn gradescope_gets_results_whatever_is_uploaded() {
    let folder = task(DOUBLING, &[("two/a.hmmm", ECHO), ("two/b.hmmm", DOUBLE), ("bad/hw.zip", "PK\x03\x04")]);
    std::fs::create_dir(folder.path("empty")).unwrap();
    for (path, score, told) in
        [("two", 1, "b.hmmm"), ("bad", 0, "hw.zip"), ("empty", 0, "nothing"), ("gone", 0, "gone")]
    {
        let results = folder.toyvm(&["grade", "a.toml", path, "--format", "gradescope"]).exits(0).json();
        assert!(results["score"] == score && results["output"].as_str().unwrap().contains(told), "{results}");
    }
}

#[test]
fn excel_gets_the_csv_behind_a_mark() {
    let folder = task(DOUBLING, &[("in/=Größe_7_assignsubmission_file_/hw.hmmm", DOUBLE)]);
    let report = |format| folder.toyvm(&["grade", "a.toml", "in", "--students", "--format", format]).exits(0);
    report("excel")
        .prints(&format!("\u{FEFF}{}", report("csv").says("Moodle").shows("\n7,\"'=Größe\",\"false\",").stdout));
}

#[test]
fn moodle_gets_feedback_for_students_and_unmatched_work_is_listed() {
    let assignment = format!("{DOUBLING}[[case]]\ninput = [4711]\noutput = [0]\nhidden = true\n");
    let sheet = "Identifier,Full name,Grade,Maximum Grade,Feedback comments\nParticipant 7,Aaa Test,,2,\n";
    let files = [
        ("in/Aaa Test_7_assignsubmission_file_/hw.hmmm", ECHO),
        ("in/Bbb Test_8_assignsubmission_file_/hw.hmmm", DOUBLE),
        ("sheet.csv", sheet),
    ];
    let folder = task(&assignment, &files);
    let ran = folder.toyvm(&["grade", "a.toml", "in", "--fill", "sheet.csv"]).exits(0);
    let ran = ran
        .shows("Participant 7,Aaa Test,0,2,")
        .shows("expected 8, but it wrote 4")
        .says("8 (in/Bbb")
        .says("matches no row");
    assert!(!ran.stdout.contains("4711"));
}

#[test]
fn the_output_replaces_nothing_that_is_read() {
    let folder = task(DOUBLING, &[("in/hw.hmmm", DOUBLE), ("sheet.csv", "Username,Grade\nhw.hmmm,\n")]);
    for target in ["a.toml", "in/hw.hmmm", "sheet.csv"] {
        let before = folder.bytes(target);
        folder.toyvm(&["grade", "a.toml", "in", "--fill", "sheet.csv", "-o", target]).exits(2);
        assert_eq!(folder.bytes(target), before);
    }
    for _ in 0..2 {
        folder.toyvm(&["grade", "a.toml", "in", "--format", "csv", "-o", "in/grades.csv"]).exits(0).prints("");
        assert_eq!(folder.text("in/grades.csv").lines().count(), 2);
    }
}

/// Runs each command of the page in a copy of the sample course, whose download is made an archive.
#[test]
fn the_page_for_teachers_leads_from_the_download_to_the_grade_sheet() {
    let (sample, folder) = (in_repository("examples/assignment/course"), Folder::new());
    let files_in = |path| {
        let paths = std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        let read = |path: std::path::PathBuf| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), std::fs::read(path).unwrap())
        };
        paths.map(read).collect::<Vec<_>>()
    };
    files_in(sample.clone()).iter().for_each(|(name, content)| folder.write(name, content));
    let download = files_in(sample.join("submissions"));
    folder.write(
        "submissions.zip",
        zipped(&download.iter().map(|(name, bytes)| (name.as_str(), bytes)).collect::<Vec<_>>()),
    );
    let page = std::fs::read_to_string(in_repository("docs/grading.md")).unwrap().replace("\r\n", "\n");
    for block in page.split("```console\n$ toyvm ").skip(1) {
        let (command, shown) = block.split("```").next().unwrap().split_once('\n').unwrap();
        let words = shlex::split(command).unwrap();
        let screen = std::fs::File::create(folder.path("screen")).unwrap();
        let mut toyvm =
            folder.command(env!("CARGO_BIN_EXE_toyvm"), &words.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(toyvm.stdout(screen.try_clone().unwrap()).stderr(screen).status().unwrap().success());
        assert_eq!(folder.text("screen"), shown, "{command}");
    }
    let filled = folder.text("import.csv").replace("\r\n", "\n");
    let scores: Vec<&str> = filled.lines().skip(2).map(|row| row.rsplit(',').next().unwrap()).collect();
    // Right and an overflow; right but not recursive, and wrong; no program; nothing handed in.
    assert_eq!(scores, ["5", "4", "0", ""]);
    assert!(page.contains(&filled) && page.contains(&folder.text("hw7.toml").replace("\r\n", "\n")));
}
