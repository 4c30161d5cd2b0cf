//! Macros and includes in the grader.

use super::SHOW;
use crate::grading::task;
use crate::support::Folder;
use serde_json::{Value, json};

const SEVEN: &str = "[[case]]\noutput = [7]\n";

fn row(folder: &Folder, arguments: &[&str]) -> Value {
    folder.toyvm(&[&["grade", "a.toml", "--format", "json"], arguments].concat()).json()[0].take()
}

#[test]
fn the_library_needs_the_assignments_leave() {
    let program = ("p.hmmm", "\n.include \"std\"\nconst r1 7\nwrite r1\nhalt");
    let refused = row(&task(SEVEN, &[program]), &["p.hmmm"]);
    assert!(
        refused["score"] == 0
            && refused.to_string().contains("not allowed in this assignment, and is included on line 2")
    );
    assert_eq!(row(&task(&format!("std = true\n{SEVEN}"), &[program]), &["p.hmmm"])["score"], 1);
}

#[test]
fn rules_see_what_a_use_becomes() {
    let score = |rule: &str, uses: &str| {
        row(&task(&format!("{rule}\n{SEVEN}"), &[("p.hmmm", &format!("{SHOW}{uses}\nhalt"))]), &["p.hmmm"])["score"]
            .take()
    };
    for (rule, wanted) in [
        ("forbid = [\"setn\"]", 0),
        ("require = [\"setn\"]", 1),
        ("max_instructions = 2", 0),
        ("max_instructions = 3", 1),
        ("portable = true", 0),
        ("commented = true", 0),
    ] {
        assert_eq!(score(rule, "show 7"), wanted, "{rule}");
    }
    assert_eq!(score("commented = true", "show 7 # the answer"), 1);
}

#[test]
fn a_path_names_only_the_students_own_files() {
    let including = |path: &str| format!(".include \"{path}\"\nshow 7\nhalt");
    let folder = task(
        SEVEN,
        &[
            ("class/u1/Lib-1.hmmm", SHOW),
            ("class/u1/p.hmmm", &including("helpers/lib.hmmm")),
            ("class/u2/p.hmmm", &including("../u1/Lib-1.hmmm")),
            ("class/u3/a.hmmm", "f: nop\nhalt"),
            ("class/u3/p.hmmm", ".include \"a.hmmm\"\nwrte r1"),
            ("alone.hmmm", &including("class/u1/Lib-1.hmmm")),
        ],
    );
    let rows = folder.toyvm(&["grade", "a.toml", "class", "--students", "--format", "json"]).json();
    assert_eq!([0, 1, 2].map(|index| &rows[index]["score"]), [1, 0, 0]);
    assert!(rows[1].to_string().contains("no file of that name was handed in"), "{}", rows[1]);
    assert!(rows[2].to_string().contains("`wrte`"), "{}", rows[2]);
    assert!(row(&folder, &["alone.hmmm"]).to_string().contains("graded by itself"));
}

#[test]
fn a_reference_includes_files_beside_it() {
    let files = [
        ("key/k.hmmm", ".include \"a.hmmm\"\nshow 7\nhalt"),
        ("key/a.hmmm", SHOW),
        ("p.hmmm", "setn r1 7\nwrite r1\nhalt"),
    ];
    assert_eq!(row(&task("[[case]]\ninput = []\nreference = \"key/k.hmmm\"\n", &files), &["p.hmmm"])["score"], 1);
}

#[test]
fn a_mend_changes_an_argument_or_a_line_among_uses() {
    let library = ".macro twice reg\nadd reg reg reg\n.endm\n.macro go to\njumpn to\n.endm\n";
    let cases = "[[case]]\ninput = [3]\noutput = [7]\n[[case]]\ninput = [10]\noutput = [21]\n";
    for (lines, line, mend) in [
        ("read r1\ntwice r2\naddn r1 1\nwrite r1\nhalt", 3, "change `twice r2` to `twice r1`"),
        ("read r1\ntwice r1\naddn r1 2\nwrite r1\nhalt", 4, "change `addn r1 2` to `addn r1 1`"),
        ("a: read r1\ngo .x\n.x: twice r1\nb: go .x\nhalt\n.x: addn r1 -1\nwrite r1\nhalt", 7, "to `addn r1 1`"),
        ("read r1\ntwise r1\naddn r1 1\nwrite r1\nhalt", 3, "change `twise r1` to `twice r1`"),
    ] {
        let folder =
            task(cases, &[("class/u/a.hmmm", library), ("class/u/p.hmmm", &format!(".include \"a.hmmm\"\n{lines}"))]);
        let found = row(&folder, &["class", "--students", "--mends"])["mend"].take();
        assert!(found["line"] == json!(line) && found["text"].as_str().unwrap().contains(mend), "{lines}: {found}");
        let folder = task(cases, &[("p.hmmm", &format!("{library}{lines}"))]);
        let found = row(&folder, &["p.hmmm", "--mends"])["mend"].take();
        assert!(found["line"] == json!(line + 5) && found["text"].as_str().unwrap().contains(mend), "{lines}: {found}");
    }
}

#[test]
fn a_mend_suggests_no_number_beyond_32_bits() {
    let program = ("p.uasm", ".equ N, 5000000001\nSET R1 N%1000\nWAKE 1\nSET R1 N%10\nWAKE 1\nDIE");
    let folder = task("isa = \"umach\"\n[[case]]\noutput = [0, 0]\n", &[program]);
    assert_eq!(row(&folder, &["p.uasm", "--mends"])["mend"]["text"], "change `.equ N, 5000000001` to `.equ N, 0`");
}
