//! The laws of hints: a suggested change removes its error and keeps the meaning, and one mistake is one error. Single
//! hints are tested by the `errors-*` and `habits` programs in `tests/programs`.

use crate::hostile::checks::check_fixes;
use crate::random_programs::for_all;
use crate::support::{Folder, in_repository};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::sample::{Index, select};
use std::cell::Cell;
use toyvm::MACHINES;
use toyvm_asm::{Assembly, Class, Severity, Span, SymbolKind, assemble};
use toyvm_isa::Isa;

/// The examples for a machine, without their comment lines.
fn examples(isa: &'static dyn Isa) -> Vec<Assembly> {
    let mut tasks: Vec<_> =
        std::fs::read_dir(in_repository("examples")).unwrap().map(|it| it.unwrap().path()).collect();
    tasks.sort();
    let read = |task: &std::path::PathBuf| {
        let path = task.join(task.file_name()?).with_extension(isa.description().source_extensions[0]);
        let text = std::fs::read_to_string(path).ok()?;
        let code: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
        Some(assemble(isa, "", &format!("# an example\n{}\n", code.join("\n"))))
    };
    tasks.iter().filter_map(read).collect()
}

fn replaced(text: &str, span: Span, with: &str) -> String {
    [&text[..span.start()], with, &text[span.end()..]].concat()
}

/// Every way to write one word of a program as another assembler would have it.
fn habits(example: &Assembly) -> Vec<String> {
    let (text, mut all) = (example.text(), Vec::new());
    for word in example.highlights() {
        let (written, start, end) = (&text[word.span.range()], word.span.start(), word.span.end());
        let line = example.source().slice(example.source().line(example.source().line_of(start)));
        let is_operand = text[..start].ends_with(' ') && text[end..].starts_with([' ', '\n']) && !line.contains('(');
        let mut add = |span, spellings: &[String]| all.extend(spellings.iter().map(|it| replaced(text, span, it)));
        match word.class {
            Class::Comment => {
                let words = &written[1..];
                add(
                    word.span,
                    &[format!(";{words}"), format!("//{words}"), format!("/*{words} */"), format!("--{words}")],
                );
            }
            Class::Number if is_operand => {
                add(word.span, &[format!("#{written}"), format!("${written}")]);
                add(word.span, &Vec::from_iter(written.parse::<u32>().map(|number| format!("0{number:X}h"))));
            }
            Class::Register if is_operand => add(word.span, &[format!("${written}")]),
            Class::Symbol(SymbolKind::Label) if text[end..].starts_with(':') => {
                add(word.span, &[format!(":{written}"), format!("{written}:")]);
            }
            Class::Symbol(SymbolKind::Label) if line.contains(&format!("{{{written}}}")) => {
                let is_definition = example.symbols().any(|(_, symbol)| symbol.span == word.span);
                add(Span::new(start - 1, end + 1), &Vec::from_iter(is_definition.then(|| format!(":{written}"))));
            }
            Class::Directive if written == ".equ" => {
                let (name, _) = text[end..].split_once(',').unwrap();
                let forms = ["=", " equ", ": .equ", " :="].map(|sign| format!("{}{sign}", name.trim()));
                add(Span::new(start, end + name.len() + 1), &forms);
            }
            Class::Directive if written == ".string" => add(word.span, &[".asciiz".into(), "STRINGZ".into()]),
            Class::Directive if written == ".byte" => add(word.span, &["db".into()]),
            _ => {}
        }
    }
    all
}

#[test]
fn a_habit_is_one_error_whose_fix_gives_the_program_back() {
    for &isa in MACHINES {
        let (mut planted, mut fixed) = (0, 0);
        for example in examples(isa) {
            for text in habits(&example).into_iter().step_by(7) {
                let assembly = assemble(isa, "", &text);
                let errors =
                    Vec::from_iter(assembly.diagnostics().list().iter().filter(|it| it.severity == Severity::Error));
                // `HALT #0` is `HALT` and a comment.
                assert!(errors.len() <= 1 && errors.iter().all(|it| it.code != "foreign-file"), "{errors:?}\n{text}");
                planted += errors.len();
                for mended in check_fixes(&assembly) {
                    let image = assemble(isa, "", &mended).program().map(|program| program.image().clone());
                    assert_eq!(image.as_ref(), Some(example.program().unwrap().image()), "{errors:?}\n{mended}");
                    fixed += 1;
                }
            }
        }
        assert!(planted > 50 && fixed * 10 >= planted * 9, "{}: {fixed} of {planted}", isa.description().name);
    }
}

#[test]
fn any_fix_for_damaged_examples_removes_its_error() {
    let pieces = "| |\n|#|:|,|;|//|/*|*/|$|%|=|[|]|(|)|{|}|-|+|.|'|\"|x|r|n|1|0xFF|equ |.word |.org |é".split('|');
    let changes = vec((any::<Index>(), 0..3usize, select(pieces.collect::<Vec<_>>())), 1..6);
    for &isa in MACHINES {
        let bare = |example: &Assembly| -> String {
            let lines = example.text().lines().filter(|line| !line.contains(['"', '\'']) && line.is_ascii());
            lines
                .map(|line| {
                    format!("{}\n", line.split('#').next().unwrap().split_whitespace().collect::<Vec<_>>().join(" "))
                })
                .collect()
        };
        let (texts, fixes) = (examples(isa).iter().map(bare).collect::<Vec<_>>(), Cell::new(0));
        for_all(300, (select(texts), changes.clone()), |(text, changes)| {
            let mut text: Vec<char> = text.chars().collect();
            for (place, length, piece) in changes {
                let start = place.index(text.len());
                text.splice(start..(start + length).min(text.len()), piece.chars());
            }
            let assembly = assemble(isa, "", &String::from_iter(text));
            assert!(assembly.diagnostics().list().iter().all(|it| it.code != "foreign-file" && !it.hint.is_empty()));
            fixes.set(fixes.get() + check_fixes(&assembly).len());
        });
        assert!(fixes.get() > 50, "{}: only {} fixes", isa.description().name, fixes.get());
    }
}

#[test]
fn no_change_is_suggested_that_may_mean_something_else() {
    let sources = [
        (
            "hmmm",
            "read r1; write r1|setn r1 7//2|* halt|jgezn r1 0|mov %r1, %r2|mov r1 [r2]|storer [r2], r1|load r1 #5",
        ),
        ("hmmm", "a1: jumpn a2|ab: ac: jumpn ad|/* not now */ halt|r1 = 5|(halt)|jump $12"),
        ("hummus", "BOOL B1<<2|BOOL ~(B1 NOR B2)|MEM RS<-Mem[B1]|STR B3|LDB 5|db 5|ADD B1*B2"),
        ("umach", ".org 100|.ascii \"a\"|.p2align 2|.fill 4, 1|3, 4|7|MODU R1 R2 R3|x: LOAD R1 x|.data|SLT R1 R2 R3"),
    ];
    for (name, lines) in sources {
        let isa = *MACHINES.iter().find(|isa| isa.description().name == name).unwrap();
        for line in lines.split('|') {
            let error = assemble(isa, "", line).diagnostics().first_error().cloned().unwrap();
            assert!(
                error.fix.is_none() && (!error.hint.contains("did you mean") || error.hint.contains("` or `")),
                "{line}: {error:?}"
            );
        }
    }
}

#[test]
fn fixes_are_offered_in_a_large_program_too() {
    let text = format!("{}N = 5\nmy-loop: SET R1, #5\nagain NOP\nagain: DIE\n", "NOP\n".repeat(2000));
    assert_eq!(check_fixes(&assemble(&toyvm_umach::Umach, "", &text)).len(), 2);
}

#[test]
fn lines_misnumbered_alike_are_shown_as_one_error() {
    let numbers = (1..=4).chain([4]).chain(15..=17).chain(20..=21);
    let folder = Folder::with("p.hmmm", numbers.map(|number| format!("{number} nop\n")).collect::<String>());
    let ran = folder.toyvm(&["check", "p.hmmm"]).exits(1).shows("3 errors");
    let ran = ran.says("4 lines, from here to line 4 of the file, are numbered 1 too high").says("10 too high");
    assert_eq!(ran.stderr.matches("error[").count(), 3);
    assert_eq!(folder.toyvm(&["check", "--json", "p.hmmm"]).json()[0]["diagnostics"].as_array().unwrap().len(), 9);

    folder.write("p.hmmm", (1..=200).map(|number| format!("{number} nop\n")).collect::<String>());
    assert!(!folder.toyvm(&["run", "p.hmmm"]).exits(1).says("200 lines").stderr.contains("not shown"));
}

#[test]
fn a_source_for_a_related_machine_gets_one_message() {
    let sources = [
        ("uasm", "2013", "set r1 text\nnext: lb r2 r1\ncmp r2 zero\nbe out\ninc r1\njmp next\nout: eop\n"),
        ("uasm", "2013", "SET R1 hi\nSET R2 2\nOUT R1 R2 ZERO\n.data\n.string hi \"hi\"\n"),
        ("hal", "later Hummus", "SHFF GO\nVARI 0x7 :X\nLDMY $R1 X :GO\nMISC 0x0\n"),
        ("hal", "HummusLite", "ADDB1 3\nSTR B1 AGAIN\nSUBB1 1\nBNR AGAIN\nHALT 0\n"),
    ];
    for (extension, what, text) in sources {
        for name in [format!("p.{extension}"), "p".into()] {
            let ran = Folder::with(&name, text).toyvm(&["run", &name]).exits(1).says("foreign-file").says(what);
            assert_eq!(ran.stderr.matches("error[").count(), 1);
        }
    }
}

#[test]
fn a_few_slips_do_not_make_a_program_another_machines() {
    let sources = [
        ("p.uasm", "WAKE 2\nCP R2 R1\nCMP R1 R2\nBE end\nend: EOP\n"),
        ("p.uasm", "top: CMP R1 R2\nBNE top\nLW R1 R2\nHALT\n.data\n"),
        ("p.uasm", "SET R1 5\nEOP\n"),
        ("p.hal", "INP B1\nADDC 1\nSUBC 1\nHALT\n"),
        ("p.hal", "INP B1\nSUBB1 1 TOP\nBNR TOP\nHALT\n"),
        ("p.hal", "INP B1 START\nSUBB1 1 TOP\nBNR {TOP}\nHALT 0\n"),
    ];
    for (name, text) in sources {
        assert!(!Folder::with(name, text).toyvm(&["check", name]).exits(1).stderr.contains("foreign-file"), "{text}");
    }
}

#[test]
fn a_right_line_is_never_taken_for_a_habit() {
    let text = "top: .equ N -5\nequ: setn r1 --5\nconst: setn r2 ';'\nsetn r3 (N -- 1)\nhalt # a /* b\nhalt # */";
    assert_eq!(assemble(&toyvm_hmmm::Hmmm, "", text).diagnostics().list(), []);
}
