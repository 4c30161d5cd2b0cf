//! What must hold for any bytes. This folder is both the library of the crate in `fuzz/` and a module of the tests.
//! Each check panics if a law is broken, and tells whether the input got as far as a program.

#![allow(unreachable_pub, reason = "the fuzz targets are other crates")]

#[cfg(feature = "dap")]
mod adapter;
mod archives;
mod assignments;
mod embedded;
mod macros;
mod parts;
#[cfg(any(feature = "dap", feature = "workbench"))]
mod script;
mod sheets;
#[cfg(feature = "workbench")]
mod workbench;

#[cfg(feature = "dap")]
pub use adapter::adapter;
pub use archives::archives;
pub use assignments::assignments;
pub use embedded::embedded;
pub use macros::macros;
pub use sheets::sheets;
#[cfg(feature = "workbench")]
pub use workbench::workbench;

use toyvm_asm::{
    Assembly, Choice, Diagnostic, Diagnostics, Document, Format, Formatted, Includes, NoFiles, Program, Refusal,
    Severity, Source, Style, assemble, assist, disassemble, export, listing, open,
};
use toyvm_debug::{Console, Host, Session, explain_ending};
use toyvm_isa::{Image, Io, Isa, Limits, Run, Status};

/// The machines, in the order in which an input's first byte chooses them.
pub static MACHINES: &[&dyn Isa] = &[&toyvm_hmmm::Hmmm, &toyvm_hummus::Hummus, &toyvm_umach::Umach];

/// The names that the first byte chooses from in [`files`].
pub const FILE_NAMES: &[&str] = &["f.hb", "f.hlb", "f.umb", "f.py", "f.txt"];

/// The programs that the first byte chooses from in [`debugger`]: they call, loop, fault, read and rewrite themselves.
pub const DEBUGGED: &[(usize, &str)] = &[
    (
        0,
        "setn r15 99\nread r1\ncalln r14 f\nhalt\nf: pushr r14 r15\naddn r1 -1\njltzn r1 g\ncalln r14 f\ng: popr r14 r15\njumpr r14",
    ),
    (0, ".equ N, 40\ntop: read r1\nstoren r1 N\nloadn r2 N\ndiv r3 r2 r1\nwrite r3\njumpn top"),
    (0, "top: addn r1 1\nwrite r1\njumpn top"),
    (1, include_str!("../../../../examples/division/division.hal")),
    (1, include_str!("../../../../examples/bit-count/bit-count.hal")),
    (2, include_str!("../../../../examples/error-handling/error-handling.uasm")),
    (2, include_str!("../../../../examples/self-modifying/self-modifying.uasm")),
    (2, include_str!("../../../../examples/single-step/single-step.uasm")),
    (2, include_str!("../../../../examples/division/division.uasm")),
];

const INPUT: &str = "5 3 0 -7 100 255 1 2 70000 x";

/// A few bytes of `.space` make an image of a megabyte, which would take up all the time.
const LARGEST_ROUND_TRIP: usize = 4096;

const ABOUT_MORE_THAN_A_LINE: [&str; 7] =
    ["empty-program", "foreign-file", "missing-file", "missing-endm", "stray-endm", "nested-macro", "recursive-macro"];

fn choose<'a, T: Copy>(choices: &[T], data: &'a [u8]) -> (T, &'a [u8]) {
    let (first, rest) = data.split_first().unwrap_or((&0, &[]));
    (choices[usize::from(*first) % choices.len()], rest)
}

/// A source for the machine that the first byte chooses.
pub fn source(data: &[u8]) -> bool {
    let (isa, bytes) = choose(MACHINES, data);
    check_file(&format!("f.{}", isa.description().source_extensions[0]), bytes, &NoFiles)
}

/// An image, a Python file or a file of no known kind, in any encoding. The first byte chooses its name.
pub fn files(data: &[u8]) -> bool {
    let (name, bytes) = choose(FILE_NAMES, data);
    check_file(name, bytes, &NoFiles)
}

fn check_file(name: &str, bytes: &[u8], files: &dyn Includes) -> bool {
    let document = match open(MACHINES, name, bytes, Choice::default()) {
        Ok(document) => document,
        Err(Refusal::Unclear(question)) => {
            assert!(question.contains("--isa") || question.contains("--program"), "{question}");
            return false;
        }
        Err(Refusal::Unusable { source, diagnostics, .. }) => {
            assert!(diagnostics.errors() > 0);
            check_diagnostics(&diagnostics, &source);
            return false;
        }
    };
    let assemblies: Vec<Assembly> = document.assemble_all_with(files).collect();
    assemblies.iter().for_each(check_assembly);
    if document.text().is_some() {
        check_formatting(name, bytes, &document, Style::Aligned, files);
        check_formatting(name, bytes, &document, Style::Portable, files);
    } else {
        assert!(assemblies[0].program().is_some(), "a sound image is a program: {:?}", assemblies[0].diagnostics());
    }
    assemblies.iter().any(|assembly| assembly.program().is_some())
}

fn check_diagnostics(diagnostics: &Diagnostics, source: &Source) {
    for diagnostic in diagnostics.list() {
        assert!(!diagnostic.message.is_empty() && !diagnostic.hint.is_empty(), "{diagnostic:?}");
        for span in diagnostic.fix.iter().map(|fix| fix.span).chain([diagnostic.span]) {
            assert!(source.text().get(source.place(span).range()).is_some(), "{diagnostic:?}");
        }
    }
    let shown = diagnostics.render(source);
    assert!(!shown.contains(|c: char| c.is_control() && !"\n\t\x1B".contains(c)), "{shown:?}");
}

/// Nothing in it can steer a terminal.
#[track_caller]
fn check_printable(text: &str) {
    assert!(!text.is_empty() && !text.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{text:?}");
}

/// After the change that an error suggests, its line has no error but perhaps that of its number, which depends on the
/// lines above. Gives the texts with each change made.
pub fn check_fixes(assembly: &Assembly) -> Vec<String> {
    let errors = assembly.diagnostics().list().iter().filter(|it| it.severity == Severity::Error);
    let apply = |error: &Diagnostic| {
        let (fix, mut text) = (error.fix.as_ref()?, assembly.text().to_owned());
        text.replace_range(fix.span.range(), &fix.text);
        let (line, mended) = (assembly.source().line_of(error.span.start()), assemble(assembly.isa(), "", &text));
        let remains = |it: &&Diagnostic| {
            let is_own = !it.is_mended_by_formatting() && !ABOUT_MORE_THAN_A_LINE.contains(&it.code);
            let is_own = is_own && !mended.source().is_inserted(it.span);
            it.severity == Severity::Error && is_own && mended.source().line_of(it.span.start()) == line
        };
        let remaining = mended.diagnostics().list().iter().find(remains);
        assert!(remaining.is_none(), "{error:?} leaves {remaining:?} in\n{text}");
        Some(text)
    };
    errors.filter_map(apply).collect()
}

fn check_assembly(assembly: &Assembly) {
    let (source, diagnostics) = (assembly.source(), assembly.check(true));
    check_diagnostics(&diagnostics, source);
    assert_eq!(diagnostics.errors() == 0, assembly.program().is_some() || assembly.is_library());

    if assembly.text() == source.text()
        && source.included_files().count() <= usize::from(source.library_include().is_some())
    {
        check_fixes(assembly);
    }

    let words: Vec<_> = assembly.highlights().iter().map(|word| word.span).collect();
    assert!(words.is_sorted_by(|a, b| a.end() <= b.start()), "{words:?}");
    let places = assembly.occurrences().into_iter().flat_map(|place| [place.span, place.definition]);
    assert!(places.chain(words).all(|span| source.text().get(source.place(span).range()).is_some()));

    for offset in (0..source.text().len()).step_by(source.text().len() / 4 + 1) {
        let spans = [
            assist::hover([assembly], offset).map(|it| it.span),
            assist::complete([assembly], offset).map(|it| it.span),
        ];
        assert!(spans.iter().flatten().all(|span| source.text().get(span.range()).is_some()));
    }

    let bad_cases = toyvm_lab::test_cases(assembly).into_iter().filter_map(Result::err);
    bad_cases.chain(toyvm_lab::step_limit(assembly).err()).for_each(|bad| check_diagnostics(&bad.into(), source));

    if let Some(program) = assembly.program().filter(|program| program.image().size() <= LARGEST_ROUND_TRIP) {
        assert!(listing(program).lines().count() > program.items().len());
        let (description, image) = (program.description(), program.image());
        let name = format!("f.{}", description.image_extensions[0]);
        let saved = open(MACHINES, &name, &export(description, image, Format::Native), Choice::default());
        assert_eq!(images(&saved.expect("a saved image opens"), &NoFiles), [Some(image.clone())]);
    }
}

fn images(document: &Document, files: &dyn Includes) -> Vec<Option<Image>> {
    document
        .assemble_all_with(files)
        .map(|assembly| assembly.program().map(|program| program.image().clone()))
        .collect()
}

fn formatted(bytes: &[u8], document: &Document, style: Style, files: &dyn Includes) -> Vec<u8> {
    let mut formatted = Formatted::default();
    document.assemble_all_with(files).for_each(|assembly| formatted.merge(assembly.format(style)));
    check_diagnostics(&formatted.diagnostics, document.source());
    document.text().expect("a source stays a source").apply(bytes, document.source().text(), &formatted.edits)
}

fn check_formatting(name: &str, bytes: &[u8], document: &Document, style: Style, files: &dyn Includes) {
    let once = formatted(bytes, document, style, files);
    if once == bytes {
        return;
    }
    let shown = once.escape_ascii();
    // Markdown and notebooks can mix machines, and naming one would leave out the others.
    let isa = Some(document.isa()).filter(|_| !name.ends_with(".md") && !name.ends_with(".ipynb"));
    let reopened = open(MACHINES, name, &once, Choice { isa, program: None })
        .unwrap_or_else(|refusal| panic!("{style:?} gave {shown}: {refusal:?}"));
    let (before, after) = (images(document, files), images(&reopened, files));
    let is_kept = |(before, after): (&Option<Image>, &Option<Image>)| before.is_none() || before == after;
    assert!(before.len() == after.len() && before.iter().zip(&after).all(is_kept), "{style:?} changed code: {shown}");
    let twice = formatted(&once, &reopened, style, files);
    assert!(twice == once, "{style:?} gave {shown} and then {}", twice.escape_ascii());
}

/// Stops long work, as a user would with Ctrl-C.
struct Impatient {
    patience: u32,
}

impl Host for Impatient {
    fn say(&mut self, line: &str) {
        assert!(!line.contains(|c: char| c.is_control() && !"\t\x1B".contains(c)), "{line:?}");
        self.patience = self.patience.saturating_sub(1);
    }

    fn should_stop(&mut self) -> bool {
        self.patience = self.patience.saturating_sub(10);
        self.patience == 0
    }
}

fn start(program: &Program, most_steps: u64, loop_check: Option<u64>) -> Run {
    let mut limits = Limits::default();
    (limits.steps, limits.loop_check) = (most_steps, loop_check);
    Run::new(program.isa(), program.image(), Io::with_input(INPUT), limits)
}

/// Lines of commands, for the program that the first byte chooses. Tells whether they moved it.
pub fn debugger(data: &[u8]) -> bool {
    let ((machine, text), commands) = choose(DEBUGGED, data);
    let assembly = assemble(MACHINES[machine], "debugged", text);
    let program = assembly.program().expect("the debugged programs assemble");
    let mut session = Session::new(program.clone(), start(program, 3000, Some(256)));
    for line in String::from_utf8_lossy(commands).lines().take(32) {
        Console::new(&mut session, &mut Impatient { patience: 200 }, false).execute(line);
        assert!(session.steps() <= session.furthest(), "after {line:?}");
    }
    session.furthest() > 0
}

/// All that can be seen of a run, with both ends of memory.
fn state(program: &Program, run: &Run) -> impl PartialEq + std::fmt::Debug + use<> {
    let (description, machine) = (program.description(), run.machine());
    let registers: Vec<i64> = (0..description.registers.len()).map(|index| machine.register(index)).collect();
    let ends = (0..256).chain(description.memory_cells - 256..description.memory_cells);
    let cells: Vec<i64> = ends.map(|address| machine.cell(address)).collect();
    (run.steps(), machine.pc(), registers, machine.modes(), run.io().output().to_vec(), run.io().consumed(), cells)
}

/// The bytes of an image, for the machine that the first byte chooses.
pub fn execution(data: &[u8]) -> bool {
    const MOST_STEPS: u64 = 2000;
    let (isa, code) = choose(MACHINES, data);
    let description = isa.description();
    let addresses = (code.len() / description.address_bytes).min(description.max_program);
    if addresses == 0 {
        return false;
    }
    let image = Image::new(code[..addresses * description.address_bytes].to_vec());
    let assembly = assemble(isa, "image", &disassemble(description, &image));
    let program = assembly.program().unwrap_or_else(|| panic!("{:?}", assembly.diagnostics()));
    assert_eq!(program.image(), &image);

    let (mut fast, mut exact) = (start(program, MOST_STEPS, None), start(program, MOST_STEPS, None));
    let outcome = loop {
        if let Status::Ended(outcome) = exact.observe(1, &[], &mut ()) {
            break outcome;
        }
    };
    assert_eq!(fast.finish(), outcome);
    assert_eq!(state(program, &fast), state(program, &exact));

    let mut session = Session::new(program.clone(), start(program, MOST_STEPS, Some(16)));
    let mut host = Impatient { patience: 200 };
    session.go(toyvm_debug::Motion::Run, &mut host);
    if let Some(explanation) = explain_ending(&mut session, &mut host) {
        check_diagnostics(&explanation.into(), program.source());
    }
    true
}
