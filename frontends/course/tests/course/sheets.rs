use toyvm_course::{Filled, Mark, Sheet};

const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,HW1 (55),HW10 (56),Current Score
    Points Possible,,,,,10.00,5.00,(read only)
\"Test, Aaa\",1001,s1,u001,S1,,7,70.00
\"Test, Bbb\",1002,s2,u002,S1,3.00,9,80.00
";
const MOODLE: &str = "\u{FEFF}Identifier,\"Full name\",Group,Grade,\"Maximum Grade\",\"Feedback comments\"\r
\"Participant 11\",\"Aaa Test\",\"Team A\",,10.00,\r
\"Participant 12\",\"Bbb Test\",\"Team A\",,10.00,\"old\r\nwords\"\r
\"Participant 13\",\"Ccc Test\",\"Team B\",,10.00,";

fn mark(student: &str, score: f64) -> Mark {
    Mark { student: student.into(), score, max_score: 10.0, ..Mark::default() }
}

fn fill(sheet: &str, column: Option<&str>, marks: &[Mark]) -> (String, Filled) {
    let filled = Sheet::read("sheet.csv", sheet.as_bytes(), column).unwrap().fill(marks);
    (String::from_utf8(filled.bytes.clone()).unwrap(), filled)
}

fn refusal(sheet: impl AsRef<[u8]>, column: Option<&str>) -> String {
    Sheet::read("sheet.csv", sheet.as_ref(), column).err().unwrap()
}

#[test]
fn only_the_scores_change() {
    let (text, filled) = fill(CANVAS, Some("HW1 (55)"), &[mark("9", 1.0), mark("1001", 0.1 + 0.2)]);
    assert_eq!(text, CANVAS.replace("S1,,7", "S1,0.3,7"));
    assert_eq!((filled.unmatched, filled.warnings.len()), (vec![0], 0));
    assert_eq!(fill(CANVAS, Some("HW1"), &[]).0, CANVAS);
}

#[test]
fn the_column_with_the_most_matches_is_the_key() {
    let (text, _) = fill(CANVAS, Some("HW1"), &[mark("U001", 10.0), mark("u002.hmmm", 0.0)]);
    assert_eq!(text, CANVAS.replace("S1,,7", "S1,10,7").replace("3.00", "0"));
    assert_eq!(fill(CANVAS, Some("HW1"), &[mark("", 1.0), mark("u001.test", 1.0)]).1.unmatched, [0, 1]);
}

#[test]
fn a_column_is_named_whole_or_by_its_start() {
    let column = |wanted| Sheet::read("sheet.csv", CANVAS.as_bytes(), Some(wanted)).unwrap().column().to_owned();
    assert_eq!(["hw1 (55)", "hw1", "HW10 ("].map(column), ["HW1 (55)", "HW1 (55)", "HW10 (56)"]);
    for wanted in [None, Some("HW"), Some("Quiz"), Some("id"), Some("Sect"), Some("Current Score")] {
        let refusal = refusal(CANVAS, wanted);
        assert!(refusal.ends_with("give --column one of `HW1 (55)`, `HW10 (56)`"), "{refusal}");
    }
    assert!(refusal("ID,HW,HW\n", Some("HW")).contains("has 2 columns `HW`"));
}

#[test]
fn moodle_gets_feedback_that_stays_text() {
    let with = |feedback: &str, mark| Mark { feedback: feedback.into(), ..mark };
    let marks = [with("=1+1 <b>\n\"a\" & b\n", mark("11", 7.5)), mark("12", 10.0), with("no", mark("13", 0.0))];
    let expected = MOODLE
        .replace(",,10.00,\r", ",7.5,10.00,\"&#61;1+1 &lt;b&gt;<br>\"\"a\"\" &amp; b\"\r")
        .replace(",,10.00,\"old", ",10,10.00,\"old")
        .replace("B\",,10.00,", "B\",0,10.00,no");
    assert_eq!(fill(MOODLE, None, &marks).0, expected);
}

#[test]
fn a_teams_mark_goes_to_its_members_and_not_to_the_participant_of_its_number() {
    let (text, filled) = fill(MOODLE, None, &[Mark { name: Some("Team A".into()), ..mark("13", 4.0) }]);
    assert_eq!(text, MOODLE.replace("A\",,", "A\",4,"));
    assert!(filled.warnings.is_empty());
}

#[test]
fn blackboards_sheet_keeps_its_encoding_and_quotes() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let text =
        "\u{FEFF}\"Last Name\"\t\"Username\"\t\"Quiz 3, a [Total Pts: 20] |664617\"\r\n\"Tést\"\t\"u001\"\t\"\"\r\n";
    let filled = Sheet::read("gc.xls", &utf16(text), Some("quiz 3")).unwrap().fill(&[mark("u001", 8.0)]);
    assert_eq!(filled.bytes, utf16(&text.replace("\"\"", "\"8\"")));
    assert!(filled.warnings[0].contains("out of 20, but the assignment is out of 10"), "{:?}", filled.warnings);
}

#[test]
fn a_sheet_that_a_spreadsheet_saved_keeps_its_habits() {
    let sheet = b"sep=;\rStudent;ID;HW\r\r  Points Possible;;10,00\rT\xE9st;1;\rTest;2".as_slice();
    let filled = Sheet::read("sheet.csv", sheet, Some("HW")).unwrap().fill(&[mark("1", 7.5), mark("2", 1.0)]);
    assert_eq!(filled.bytes, b"sep=;\rStudent;ID;HW\r\r  Points Possible;;10,00\rT\xE9st;1;7,5\rTest;2;1");
    assert!(filled.warnings.is_empty());
    let (text, _) = fill("ID,Grade,Maximum Grade\n1,,\"10,00\"\n", None, &[mark("1", 7.5)]);
    assert_eq!(text, "ID,Grade,Maximum Grade\n1,\"7,5\",\"10,00\"\n");
}

#[test]
fn a_short_row_is_lengthened() {
    let marks = [Mark { feedback: "no".into(), ..mark("1", 2.0) }];
    let header = "ID,Status,Grade,Maximum Grade,Feedback comments\n";
    assert_eq!(fill(&format!("{header}1\n"), None, &marks).0, format!("{header}1,,2,,no\n"));
}

#[test]
fn of_two_marks_for_a_row_the_higher_counts() {
    for scores in [[2.0, 6.0], [6.0, 2.0]] {
        let (text, filled) = fill("ID,Grade\n1,\n", None, &scores.map(|score| mark("1", score)));
        assert_eq!(text, "ID,Grade\n1,6\n");
        assert!(filled.warnings[0].contains("6 and not 2"));
    }
}

#[test]
fn what_is_no_grade_sheet_is_refused() {
    assert!(refusal(b"PK\x03\x04", None).ends_with("as CSV"));
    assert!(refusal(b"\xD0\xCF\x11\xE0", None).ends_with("as CSV"));
    assert!(refusal("", None).starts_with("sheet.csv has no column `ID`"));
    assert!(refusal("Name,Grade\nAaa,\n", None).starts_with("sheet.csv has no column `ID`"));
    assert!(refusal("ID,Name,Grade\n1,\"Aaa,\n2,\"Bbb\",\n", None).contains("quote on line 2"));
}

#[test]
fn a_sheet_that_is_cut_anywhere_makes_no_panic() {
    for sheet in [CANVAS, MOODLE, "\u{FEFF}\u{FEFF}ID,Grade\n1,é\n"] {
        for sheet in (0..=sheet.len()).filter_map(|end| Sheet::read("a", &sheet.as_bytes()[..end], None).ok()) {
            sheet.fill(&["1", "11", "12", "13"].map(|id| Mark { feedback: "é".into(), ..mark(id, 1.0) }));
        }
    }
}
