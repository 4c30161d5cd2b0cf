//! `toyvm bundle`: the archive is unpacked and its scripts are run, as Gradescope does.

use crate::support::Folder;
use serde_json::Value;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;
use std::process::Output;
use zip::ZipArchive;

const DOUBLE: &str = "read r1\nadd r1 r1 r1\nwrite r1\nhalt\n";
const ECHO: &str = "read r1\nwrite r1\nhalt\n";

fn assignment(reference: &str) -> String {
    format!("isa = \"hmmm\"\n[[case]]\nranges = [\"0..9\"]\nreference = '{reference}'\npoints = 3\n")
}

fn write_script(folder: &Folder, name: &str, body: &str) {
    folder.write(name, format!("#!/bin/sh\n{body}\n"));
    fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

fn succeeded(output: Output) {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// An assignment, and sources whose "build" is a script that stands in for toyvm.
fn course_with_sources(toyvm_script: &str) -> Folder {
    let course = Folder::with("a.toml", assignment("double.hmmm"));
    course.write("double.hmmm", DOUBLE);
    course.write("toyvm-0/Cargo.toml", "");
    write_script(&course, "toyvm-0/built", toyvm_script);
    succeeded(course.command("tar", &["-czf", "sources.tar.gz", "toyvm-0"]).output().unwrap());
    course
}

fn real_toyvm() -> String {
    format!("exec '{}' \"$@\"", env!("CARGO_BIN_EXE_toyvm"))
}

struct Gradescope(Folder);

impl Gradescope {
    fn unpack(course: &Folder) -> Gradescope {
        let root = Folder::new();
        let mut archive = ZipArchive::new(File::open(course.path("autograder.zip")).unwrap()).unwrap();
        archive.extract(root.path("auto grader/source")).unwrap();
        fs::copy(root.path("auto grader/source/run_autograder"), root.path("auto grader/run_autograder")).unwrap();
        let cargo = r#"case "$*" in *--no-default-features*) ;; *) exit 1 ;; esac
            while [ "$1" != --manifest-path ]; do shift; done
            mkdir -p "$4/release" && cp "$(dirname "$2")/built" "$4/release/toyvm""#;
        write_script(&root, "bin/cargo", cargo);
        Gradescope(root)
    }

    fn set_up(&self) -> Output {
        let path = format!("{}:{}", self.0.path("bin").display(), std::env::var("PATH").unwrap());
        self.0.command("bash", &["auto grader/source/setup.sh"]).env("PATH", path).output().unwrap()
    }

    fn grade(&self, program: &str) -> Value {
        self.0.write("auto grader/submission/hw.hmmm", program);
        let mut run = self.0.command("bash", &["-c", "./run_autograder"]);
        succeeded(run.current_dir(self.0.path("auto grader")).output().unwrap());
        serde_json::from_str(&self.0.text("auto grader/results/results.json")).unwrap()
    }
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn a_bundle_grades_with_nothing_but_itself() {
    let name = "hw 7/it's $(exit 1) `x`.toml";
    let course = Folder::with(name, assignment("old/../../shared/double it.hmmm"));
    course.write("hw 7/old/unused.txt", "");
    course.write("shared/double it.hmmm", DOUBLE);
    course.toyvm(&["bundle", name, "-o", "autograder.zip"]).exits(0).prints("");
    let gradescope = Gradescope::unpack(&course);
    drop(course);
    succeeded(gradescope.set_up());
    assert_eq!(gradescope.grade(DOUBLE)["score"], 3);
    let results = gradescope.grade(ECHO);
    assert_eq!((&results["score"], &results["tests"][0]["status"]), (&0.into(), &"failed".into()));
}

#[test]
fn sources_are_built_and_the_step_limit_is_passed_on() {
    let course = course_with_sources(&real_toyvm());
    course.toyvm(&["bundle", "a.toml", "--toyvm", "sources.tar.gz", "--max-steps", "5"]).exits(0);
    let gradescope = Gradescope::unpack(&course);
    succeeded(gradescope.set_up());
    assert_eq!(gradescope.grade(DOUBLE)["score"], 3);
    assert_eq!(gradescope.grade(&format!("nop\nnop\nnop\n{DOUBLE}"))["score"], 0);
}

#[test]
fn mends_are_passed_on() {
    let course = course_with_sources(r#"printf '{"output": "%s"}' "$*""#);
    course.toyvm(&["bundle", "a.toml", "--toyvm", "sources.tar.gz", "--mends"]).exits(0);
    let gradescope = Gradescope::unpack(&course);
    succeeded(gradescope.set_up());
    assert_eq!(
        gradescope.grade(ECHO)["output"],
        "grade source/assignment/a.toml --mends submission --format gradescope"
    );
}

#[test]
fn a_toyvm_that_fails_stops_the_setup_and_still_leaves_results() {
    let course = course_with_sources("echo '{\"score\":'; exit 1");
    course.toyvm(&["bundle", "a.toml", "--toyvm", "sources.tar.gz"]).exits(0);
    let gradescope = Gradescope::unpack(&course);
    let setup = gradescope.set_up();
    assert!(!setup.status.success() && String::from_utf8_lossy(&setup.stderr).contains("toyvm does not start here"));
    let results = gradescope.grade(DOUBLE);
    assert!(results["score"] == 0 && results["output"].as_str().unwrap().contains("not your grade"));
}

#[test]
fn what_would_not_work_is_refused() {
    let course = course_with_sources("");
    let bundle = |arguments: &[&str]| course.toyvm(&[&["bundle", "--toyvm", "sources.tar.gz"], arguments].concat());
    for source in ["a.toml", "double.hmmm", "sources.tar.gz"] {
        bundle(&["a.toml", "-o", source]).exits(2).says("is the source itself");
    }
    course.write("absolute.toml", assignment(course.path("double.hmmm").to_str().unwrap()));
    bundle(&["absolute.toml"]).exits(2).says("write its path from the assignment file's folder");
    course.write("wrong.toml", assignment("missing.hmmm"));
    bundle(&["wrong.toml"]).exits(1).says("missing.hmmm");
    course.toyvm(&["bundle", "a.toml", "--toyvm", "a.toml"]).exits(2).says("a.toml is neither an executable");
    course.toyvm(&["bundle", "a.toml", "--toyvm", "toyvm-0"]).exits(2).says("not an ordinary file");
    assert!(!course.path("autograder.zip").exists());
}
