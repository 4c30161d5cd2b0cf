//! What an assignment file can ask for, and the reasons that come back.

use crate::support::{Folder, Ran};
use serde_json::{Value, json};

pub(crate) const DOUBLE: &str = "read r1\nadd r1 r1 r1\nwrite r1\nhalt\n";
pub(crate) const ECHO: &str = "read r1\nwrite r1\nhalt\n";
/// Writes 0, 1, 1, 2, ... and has worked out two terms more by then: the 24th, 46,368, when it has written 23.
const FIBONACCI_AHEAD: &str = "read r1\nsetn r3 1\nloop: jeqzn r1 done\nwrite r2\nadd r4 r2 r3\ncopy r2 r3\ncopy r3 r4\naddn r1 -1\njumpn loop\ndone: halt\n";
const FIBONACCI: &str = "read r1\nsetn r2 -1\nsetn r3 1\nloop: jeqzn r1 done\nadd r4 r2 r3\nwrite r4\ncopy r2 r3\ncopy r3 r4\naddn r1 -1\njumpn loop\ndone: halt\n";

/// A folder with `a.toml`, which is for Hmmm unless it says otherwise, and other files.
pub(crate) fn task(assignment: &str, files: &[(&str, &str)]) -> Folder {
    let machine = if assignment.starts_with("isa") { "" } else { "isa = \"hmmm\"\n" };
    let folder = Folder::with("a.toml", format!("{machine}{assignment}"));
    files.iter().for_each(|(name, content)| folder.write(name, content));
    folder
}

fn grade(folder: &Folder, arguments: &[&str]) -> Ran {
    folder.toyvm(&[&["grade", "a.toml"], arguments].concat())
}

fn row(folder: &Folder, file: &str) -> Value {
    grade(folder, &[file, "--format", "json"]).exits(0).json()[0].clone()
}

/// The score and the first case's message.
fn result(assignment: &str, files: &[(&str, &str)]) -> (f64, String) {
    let row = row(&task(assignment, files), files[0].0);
    (row["score"].as_f64().unwrap(), row["cases"][0]["message"].as_str().unwrap().to_owned())
}

#[test]
fn inputs_on_which_the_reference_fails_are_counted_and_not_judged() {
    let files = [("r.hmmm", FIBONACCI_AHEAD), ("right.hmmm", FIBONACCI), ("wrong.hmmm", ECHO)];
    let folder = task("[[case]]\nranges = [\"0..30\"]\nreference = \"r.hmmm\"\n", &files);
    // The count is whole although every submission has failed long before.
    grade(&folder, &["wrong.hmmm"])
        .exits(0)
        .says("8 of 31 inputs are not judged")
        .says("the first is 23 (fault overflow");
    assert_eq!(row(&folder, "right.hmmm")["score"], 1);
}

#[test]
fn a_reference_that_ends_on_one_input_in_thousands_states_a_condition() {
    let only_1234 = "read r1\nsetn r2 123\nsetn r3 10\nmul r2 r2 r3\naddn r2 4\nsub r2 r2 r1\njeqzn r2 ok\ndiv r1 r1 r0\nok: write r1\nhalt";
    let assignment = "[[case]]\nranges = [\"0..9999\"]\nreference = \"r.hmmm\"\n";
    assert_eq!(result(assignment, &[("p.hmmm", ECHO), ("r.hmmm", only_1234)]).0, 1.0);
    let wrong = result(assignment, &[("p.hmmm", DOUBLE), ("r.hmmm", only_1234)]);
    assert_eq!(wrong.1, "on input 1234, expected 1234, but it wrote 2468");
}

#[test]
fn a_failing_sample_is_made_smaller() {
    let assignment = "[[case]]\nranges = [\"-32768..32767\", \"-32768..32767\", \"5..30000\"]\nsamples = 200\nreference = \"r.hmmm\"\n";
    let (_, message) = result(assignment, &[("p.hmmm", "read r1\nadd r2 r1 r1\nwrite r1\nhalt"), ("r.hmmm", ECHO)]);
    assert!(message.starts_with("on input -16385 0 5, expected -16385, but: fault overflow"), "{message}");
}

#[test]
fn a_program_must_follow_one_reference_throughout() {
    let assignment = "[[case]]\nranges = [\"-3..3\"]\nreference = [\"echo.hmmm\", \"double.hmmm\"]\n";
    let mixed = "read r1\njltzn r1 out\nadd r1 r1 r1\nout: write r1\nhalt";
    let of = |program| result(assignment, &[("p.hmmm", program), ("echo.hmmm", ECHO), ("double.hmmm", DOUBLE)]);
    assert_eq!([of(ECHO).0, of(DOUBLE).0], [1.0, 1.0]);
    assert_eq!(of(mixed), (0.0, "on input 1, expected 1, but it wrote 2".to_owned()));
}

#[test]
fn a_table_holds_any_expectation_and_its_mistakes_have_a_line() {
    let of = |table| task("[[case]]\ntable = \"t.txt\"\n", &[("p.hmmm", DOUBLE), ("t.txt", table)]);
    let right =
        of("\u{FEFF}# made by a script\r\n1 -> 2\r\n\r\n# test: -4 -> -8\r\n20000 -> fault overflow # too large\r\n");
    assert_eq!(row(&right, "p.hmmm")["score"], 1);
    grade(&of("1 -> 2\n3 -> 7\n4 -> 9"), &["p.hmmm"]).shows("on input 3, expected 7, but it wrote 6");
    grade(&of("1 -> 2\n3, 6\n"), &["p.hmmm"]).exits(1).says("line 2 of t.txt");
    grade(&of("# nothing\n"), &["p.hmmm"]).exits(1).says("has no line");
}

#[test]
fn memory_and_registers_are_set_and_checked_on_every_machine() {
    let programs = [
        ("hmmm", "r3", "loadn r1 100\nloadn r2 101\nsub r3 r1 r2\nstoren r3 102\nhalt"),
        ("hummus", "RS", "LDB1 A\nLDB2 B\nADD B1-B2\nSTM C\nHALT\n.equ A 12\n.equ B 13\n.equ C 14"),
        (
            "umach",
            "R3",
            "LI R4 100\nLB R1 R4 ZERO\nADDI R4 R4 1\nLB R2 R4 ZERO\nSUB R3 R1 R2\nADDI R4 R4 1\nSB R3 R4 ZERO\nDIE",
        ),
    ];
    for (isa, register, program) in programs {
        let at = if isa == "hummus" { 12 } else { 100 };
        let case = |held| format!("[[case]]\nset = {{ {at} = [3, 4] }}\nmemory = {{ {} = [{held}] }}\n", at + 2);
        let assignment = format!("isa = \"{isa}\"\n{}registers = {{ {register} = -1 }}\n{}", case(-1), case(7));
        let row = row(&task(&assignment, &[("p", program)]), "p");
        assert_eq!((&row["cases"][0]["passed"], &row["score"]), (&json!(true), &json!(1)), "{row}");
        let expected = format!("with 3 4 at address {at}, expected mem[{}] = 7 at the end, but it is ", at + 2);
        assert!(row["cases"][1]["message"].as_str().unwrap().starts_with(&expected), "{row}");
        assert_eq!(row["cases"][1]["replay"], format!("toyvm debug p --isa {isa} --set \"{at}=3,4\" --input="));
    }
}

#[test]
fn presets_reach_the_reference_and_may_not_fall_into_the_program() {
    let assignment = "[[case]]\nset = { 6 = 9 }\nranges = [\"1..3\"]\nreference = \"r.hmmm\"\n";
    let of = |program| {
        result(assignment, &[("p.hmmm", program), ("r.hmmm", "read r1\nloadn r2 6\nadd r1 r1 r2\nwrite r1\nhalt")])
    };
    assert_eq!(of("read r1\naddn r1 9\nwrite r1\nhalt").0, 1.0);
    assert!(of("nop\nnop\nnop\nread r1\naddn r1 9\nwrite r1\nhalt").1.contains("data at address 6"));
}

#[test]
fn recursion_needs_an_inner_call_that_returns() {
    let assignment = "recursive = true\n[[case]]\nranges = [\"0..3\"]\nreference = \"r.hmmm\"\n";
    let score = |function: &str| {
        let program = format!("read r1\nsetn r15 99\ncopy r2 r1\ncalln r14 f\nout: write r1\nhalt\n{function}");
        result(assignment, &[("p.hmmm", &program), ("r.hmmm", ECHO)]).0
    };
    let down = "jeqzn r2 back\naddn r2 -1\npushr r14 r15";
    assert_eq!(score(&format!("f: {down}\ncalln r14 f\npopr r14 r15\nback: jumpr r14")), 1.0);
    assert_eq!(
        score(&format!(
            "f: {down}\ncalln r14 g\npopr r14 r15\nback: jumpr r14\ng: pushr r14 r15\ncalln r14 f\npopr r14 r15\njumpr r14"
        )),
        1.0
    );
    assert_eq!(score("f: jeqzn r2 out\naddn r2 -1\ncalln r14 f"), 0.0);
    assert_eq!(score("f: calln r13 g\ncalln r13 g\njumpr r14\ng: jumpr r13"), 0.0);
    let umach = "WAKE 2\nCALL f\nDIE\nf: BZ R1 back\nADDI R1 R1 -1\nCALL f\nback: RET";
    assert_eq!(
        result("isa = \"umach\"\nrecursive = true\n[[case]]\ninput = [2]\noutput = []", &[("p.uasm", umach)]).0,
        1.0
    );
}

#[test]
fn each_rule_is_kept_by_one_program_and_broken_by_another() {
    let table = "read r1\nsetn r2 one\njumpr r2\nhalt\none: neg r3 r1\nwrite r1\nhalt";
    let rules = [
        ("commented = true", "read r1 # n\nnop\nwrite r1 # n\nhalt", "read r1 # n\nwrite r1 #\nhalt", "none on line 2"),
        (
            "portable = true",
            "0 read r1\n1 write r1\n2 halt",
            "0 read r1\n1 WRITE r1 # allow: not-portable\n2 halt",
            "line 2",
        ),
        ("require = [\"neg\"]", table, "read r1\nwrite r1\nhalt\nneg r1 r1", "nothing leads to line 4"),
        (
            "max_instructions = 3\ncount_nops = false",
            "nop\nread r1\nwrite r1\nhalt",
            "nop\nread r1\nneg r2 r1\nwrite r1\nhalt",
            "4 instructions besides",
        ),
    ];
    for (rule, keeps, breaks, reason) in rules {
        let folder = task(
            &format!("{rule}\nstd = true\n[[case]]\ninput = [2]\noutput = [2]\n"),
            &[("a.hmmm", keeps), ("b.hmmm", breaks)],
        );
        assert_eq!(row(&folder, "a.hmmm")["score"], 1, "{rule}");
        let case = &row(&folder, "b.hmmm")["cases"][0];
        assert_eq!([&case["passed"], &case["score"], &case["would_pass"]], [&json!(false), &json!(0), &json!(true)]);
        assert!(case["message"].as_str().unwrap().contains(reason), "{case}");
    }
}

#[test]
fn a_penalty_is_paid_once_for_each_rule_and_stops_at_zero() {
    let with = |penalty| {
        let rules = format!("forbid = [\"add\", \"read\"]\ncommented = true\nrule_penalty = {penalty}\n");
        task(
            &format!("{rules}[[case]]\ninput = [2]\noutput = [4]\npoints = 4\n[[case]]\ninput = [2]\noutput = [5]\n"),
            &[("p.hmmm", DOUBLE)],
        )
    };
    assert_eq!([0.75, 3.0].map(|penalty| row(&with(penalty), "p.hmmm")["score"].clone()), [json!(2.5), json!(0)]);
    grade(&with(0.75), &["p.hmmm"]).shows("which costs 1.5 points").shows("expected 5, but it wrote 4");
    let results = grade(&with(0.75), &["p.hmmm", "--format", "gradescope"]).json();
    let tests = results["tests"].as_array().unwrap().iter().map(|test| test["score"].as_f64().unwrap());
    assert_eq!((tests.sum::<f64>(), &results["score"]), (2.5, &json!(2.5)));
}

#[test]
fn students_see_only_the_hint_of_a_hidden_case() {
    let assignment = "forbid = [\"add\"]\n[[case]]\nranges = [\"4711..20000\"]\nreference = \"r.hmmm\"\nhidden = true\nhint = \"Think big.\"\n";
    let folder = task(assignment, &[("r.hmmm", DOUBLE), ("p.hmmm", "read r1\nmul r1 r1 r1\nhalt")]);
    let ran = grade(&folder, &["p.hmmm", "--format", "gradescope", "--mends"]).exits(0);
    assert_eq!(ran.json()["tests"][0]["output"], "hint: Think big.");
    for secret in ["4711", "9422", "16384", "overflow"] {
        assert!(!ran.stdout.contains(secret) && !ran.stderr.contains(secret), "{secret}");
    }
    grade(&folder, &["p.hmmm"]).shows("4711").shows("hint: Think big.").says("16384");
}

#[test]
fn the_first_number_that_differs_is_named_with_its_position() {
    let reason = |expected| result(&format!("[[case]]\ninput = [4]\noutput = {expected}"), &[("p.hmmm", FIBONACCI)]).1;
    assert!(reason("[0, 1, 2, 3]").ends_with("(number 3 is 1 and should be 2)"));
    assert!(reason("[0, 1, 1, 2, 3]").ends_with("(number 5 is missing and should be 3)"));
    assert!(reason("[0, 1, 1]").ends_with("(number 4 is 2 and should not be there)"));
}

#[test]
fn an_overflow_is_called_needless_only_if_its_value_is_never_used() {
    let folder = task("[[case]]\ninput = [23]\noutput = [0]\n", &[("p.hmmm", FIBONACCI_AHEAD)]);
    grade(&folder, &["p.hmmm"]).shows("works ahead: the value that overflowed would never have been written");
    let is_needless = |program: &str, input| {
        let ran = Folder::with("p.hmmm", program).toyvm(&["run", "p.hmmm", "--input", input]).exits(3);
        ran.stderr.contains("would never have been")
    };
    assert_eq!(["23", "24", "25"].map(|count| is_needless(FIBONACCI_AHEAD, count)), [true, true, false]);
    let uses =
        ["jgtzn r2 3", "write r2", "loadr r3 r2", "storen r2 99\nloadn r3 99\nwrite r3", "div r3 r1 r2\nwrite r3"];
    for used in uses {
        assert!(!is_needless(&format!("read r1\nmul r2 r1 r1\n{used}\nhalt"), "200"), "{used}");
    }
    assert!(is_needless("read r1\nmul r1 r1 r1\nsetn r1 1\nwrite r1\nhalt", "200"));
}

#[test]
fn the_replay_command_leads_to_the_same_end() {
    let python = format!("Other = \"\"\"\n{ECHO}\"\"\"\nFib = \"\"\"\n{FIBONACCI_AHEAD}\"\"\"\n");
    let folder = task("program = \"fib\"\n[[case]]\ninput = [30]\noutput = [0]\n", &[("hw.py", &python)]);
    let row = row(&folder, "hw.py");
    let words: Vec<&str> = row["cases"][0]["replay"].as_str().unwrap().split(' ').skip(1).collect();
    let ran = folder.toyvm_fed(&words, "run\n");
    assert!((ran.stdout + &ran.stderr).contains("46368"));
}

#[test]
fn the_summary_counts_each_submission_once() {
    let cases = "[[case]]\ninput = [3]\noutput = [6]\n[[case]]\nranges = [\"3..9\"]\nreference = \"r.hmmm\"\n";
    let folder = task(cases, &[("r.hmmm", DOUBLE), ("in/a.hmmm", ECHO), ("in/b.hmmm", ECHO), ("in/c.hmmm", "hlat")]);
    let summary =
        "commonest reasons\n  2  wrong output\n  1  does not assemble\n\ninputs that fail most often\n  2  3\n";
    grade(&folder, &["in"]).shows(summary);
}

#[test]
fn a_near_miss_is_shown_to_the_teacher_and_only_located_for_the_student() {
    let slip = "# doubles\nread r1\nadd r1 r1 r2\nwrite r1\nhalt\n";
    let files = [("r.hmmm", DOUBLE), ("p.hmmm", slip), ("far.hmmm", "halt")];
    let folder = task("[[case]]\nranges = [\"0..99\"]\nreference = \"r.hmmm\"\n", &files);
    let rows = grade(&folder, &["far.hmmm", "p.hmmm", "r.hmmm", "--mends", "--format", "json"]).json();
    assert_eq!([&rows[0]["mend"], &rows[2]["mend"]], [&Value::Null; 2]);
    assert_eq!([&rows[1]["score"], &rows[1]["mend"]["line"]], [&json!(0), &json!(3)]);
    assert!(rows[1]["mend"]["text"].as_str().unwrap().contains("add r1 r1 r1"));
    let seen = grade(&folder, &["p.hmmm", "--mends", "--format", "gradescope"]).shows("at line 3");
    assert!(!seen.stdout.contains("add r1 r1 r1"));
}

#[test]
fn slips_in_an_assignment_are_named() {
    let case = "[[case]]\ninput = [1]\noutput = [2]\n";
    let ranged = "[[case]]\nranges = [\"0..9\"]\nreference = \"p.hmmm\"\n";
    let slips = [
        (format!("{case}points = \"1.5\""), "`points = 1.5`"),
        (format!("{case}points = 1,5"), "decimal comma"),
        (format!("{case}hidden = \"true\""), "`hidden = true`"),
        (format!("{case}name = “small”"), "typographic quotes"),
        (format!("{case}recursive = true"), "move it above"),
        (format!("forbid = \"mul\"\n{case}"), "`forbid = [\"mul\"]`"),
        (case.replace("[[case]]", "[case]"), "`[[case]]`"),
        (format!("{case}samples = 5"), "add `ranges`"),
        (format!("{ranged}samples = 0"), "1 to 1,000,000"),
        (format!("{case}set = {{ 255 = [1, 2] }}"), "0..255"),
        (format!("{case}set = {{ 9 = [1, 2], 10 = 3 }}"), "overlap"),
        (format!("{case}memory = {{ 99 = 70000 }}"), "16 bits"),
        (format!("{case}registers = {{ r16 = 1 }}"), "no such register"),
        (format!("rule_penalty = -1\n{case}"), "from 0 up"),
        (format!("[[problem]]\nname = \"A\"\n{case}"), "[[problem.case]]"),
        ("[[problem]]\nname = \"A\"\n[[problem.case]]\noutput = []\n".repeat(2), "has this name"),
        (format!("isa = \"hummus\"\nrecursive = true\n{case}"), "no instruction for a call"),
    ];
    for (assignment, reason) in slips {
        grade(&task(&assignment, &[("p.hmmm", DOUBLE)]), &["p.hmmm"]).exits(1).prints("").says("a.toml:").says(reason);
    }
    for first in ["p.hmmm", "."] {
        task(case, &[("p.hmmm", DOUBLE)]).toyvm(&["grade", first, "a.toml"]).exits(2).says("swapped");
    }
}

#[test]
fn an_assignment_in_another_code_page_is_read_with_a_warning() {
    let names: [(&[u8], &str, &str); 3] = [
        (b"\xCF\xF0\xEE\xE2\xE5\xF0\xEA\xE0 \xF7\xE8\xF1\xEB\xE0", "Проверка числа", "Cyrillic"),
        (b"\x82\xB1\x82\xEA\x82\xCD\x95\x5C", "これは表", "East Asian"),
        (b"Gr\xF6\xDFe", "Größe", ""),
    ];
    for (bytes, name, family) in names {
        let folder = task("", &[("p.hmmm", ECHO)]);
        folder.write(
            "a.toml",
            [b"isa = \"hmmm\"\n[[case]]\ninput = [1]\noutput = [1]\nname = \"", bytes, b"\"\n"].concat(),
        );
        let ran = grade(&folder, &["p.hmmm", "--format", "json"]).exits(0).says(family);
        assert_eq!((&ran.json()[0]["cases"][0]["name"], ran.stderr.is_empty()), (&json!(name), family.is_empty()));
    }
}

#[test]
fn junit_has_only_the_attributes_that_jenkins_allows_at_its_root() {
    let xml = grade(&task("[[case]]\noutput = [1]\n", &[("p.hmmm", ECHO)]), &["p.hmmm", "--format", "junit"]).stdout;
    assert_eq!(xml.lines().nth(1), Some(r#"<testsuites name="toyvm grade" tests="1" failures="1" errors="0">"#));
}
