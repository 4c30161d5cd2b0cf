//! Lints: things that assemble, and are probably not what was meant.

mod copies;
mod data;
mod effects;
mod facts;
mod functions;
mod graph;
mod loads;
mod loops;
mod names;
mod paths;
mod portable;
mod registers;
mod stack;

use crate::report::diagnostic::is_allowed;
use crate::{Assembly, Diagnostic, Diagnostics, Program, Severity, Span};
use effects::Trials;
use facts::Facts;
use graph::Graph;
use toyvm_isa::Flow;

/// A kind of warning.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lint {
    /// Its stable code.
    pub code: &'static str,
    /// What it reports.
    pub summary: &'static str,
}

macro_rules! lints {
    ($($name:ident $code:literal $summary:literal;)*) => {
        $(const $name: &str = $code;)*
        /// Every lint.
        pub static LINTS: &[Lint] = &[$(Lint { code: $code, summary: $summary }),*];
    };
}

lints! {
    UNREACHABLE "unreachable" "No path leads to these instructions. Padding made of no-ops and halts is passed over.";
    NO_HALT "no-halt" "A path runs past the last instruction, on a machine where that is a fault.";
    INTO_DATA "runs-into-data" "A path leads from an instruction into data.";
    JUMP_OUTSIDE "jump-outside" "A jump leads outside the program.";
    UNSET_REGISTER "unset-register" "A register is read, and no path to that place has written it.";
    READ_ONLY_WRITE "read-only-write" "The result goes to `r0`, which loses it, or to a register that cannot be written.";
    ADDRESS_IN_PROGRAM "address-in-program" "A load or store names an address that holds the program and not data.";
    UNSET_STACK "unset-stack-pointer" "The stack is used, and no path to that place has set its pointer.";
    LOST_RETURN "lost-return-address" "A function returns through a register that was overwritten since it was called.";
    UNBALANCED_STACK "unbalanced-stack" "A function returns with a push or a pop too many, or the stack is popped when empty.";
    CROSSED_POPS "crossed-pops" "Two saved registers are popped in the order of their pushes, so each gets the other's value.";
    NO_RETURN "no-return" "A function runs off the end of the program, runs into another that overwrites its result, or always calls itself.";
    INTO_FUNCTION "runs-into-function" "The main program runs on into a function, which then returns without having been called.";
    NO_WAY_OUT "no-way-out" "Nothing leads out of a loop, and it reads no input.";
    UNCHANGING_TEST "unchanging-test" "A loop changes nothing that its tests depend on, and reads no input.";
    REVERSED_COPY "reversed-copy" "A copy overwrites a value with an unset register, or wipes out a fresh result to no purpose.";
    UNWRITTEN_CELL "unwritten-cell" "A load uses a plain number as its address, and nothing has stored or preset that cell.";
    PADDED_LABEL "padded-label" "A label that marks the end of data lies beyond the padding that follows the data.";
    WIDE_CHARACTER "wide-character" "A character above 127 is placed or output as one byte, which is not its UTF-8.";
    UNWRITTEN_VARIABLE "unwritten-variable" "A variable is loaded, and never stored or preset. One named `ZERO` is passed over.";
    VARIABLE_OVERLAP "variable-overlap" "A variable's address is also preset by `.data` under another name or a number.";
    UNUSED_LABEL "unused-label" "Nothing refers to a label. A name such as `main` or `start` on the first instruction is passed over.";
    NOT_PORTABLE "not-portable" "With `--portable`: the official Hmmm tool would refuse this line.";
}

/// Collects warnings, apart from those that a `# allow: CODE` comment turns off.
struct Warnings<'a> {
    assembly: &'a Assembly,
    diagnostics: Diagnostics,
    heeds_allow: bool,
}

impl Warnings<'_> {
    fn add(&mut self, code: &'static str, span: Span, words: impl FnOnce() -> (String, String)) {
        if !(self.heeds_allow && self.assembly.draft.allows(code, span)) {
            self.diagnostics.add(Severity::Warning, || {
                let (message, hint) = words();
                Diagnostic::warning(code, span, message, hint)
            });
        }
    }

    fn has(&self, code: &str, span: Span) -> bool {
        self.diagnostics.list().iter().any(|warning| warning.span == span && warning.code == code)
    }
}

impl Assembly {
    /// The assembler's errors and warnings, and the lints if there are no errors. With `portable`, also what the
    /// official tool of a machine with numbered lines would refuse.
    pub fn check(&self, portable: bool) -> Diagnostics {
        let mut warnings = Warnings { assembly: self, diagnostics: self.diagnostics_of_text(), heeds_allow: true };
        if let Some(program) = self.program().filter(|program| !program.is_disassembly()) {
            let uses = names::NameUses::of(self);
            let graph = Graph::new(program, &uses.addresses_taken);
            let mut trials = Trials::new(program.isa());
            let facts = Facts::of(&graph, &mut trials);
            let explained = facts.as_ref().map(|facts| functions::check(facts, &mut warnings)).unwrap_or_default();
            paths::check(&graph, explained.end, &mut warnings);
            registers::check(&graph, &mut warnings);
            if let Some(facts) = &facts {
                stack::check(facts, &mut trials, explained.main_falls_in, &mut warnings);
                loops::check(facts, &mut warnings);
                loads::check(self, facts, &mut warnings);
                copies::check(facts, &mut warnings);
            }
            data::padded_labels(self, &uses, &mut warnings);
            data::wide_characters(self, facts.as_ref(), &mut warnings);
            names::check(self, &uses, &mut warnings);
            if portable && program.description().line_numbers {
                portable::check(self, &mut warnings);
            }
        }
        warnings.diagnostics.located(self.source())
    }

    /// The first thing that the official tool of a machine with numbered lines would refuse. No comment excuses it.
    pub fn first_unportable(&self) -> Option<Diagnostic> {
        self.program().filter(|program| !program.is_disassembly() && program.description().line_numbers)?;
        let mut warnings = Warnings { assembly: self, diagnostics: Diagnostics::brief(), heeds_allow: false };
        portable::check(self, &mut warnings);
        warnings.diagnostics.list().first().cloned()
    }

    /// The addresses of the instructions that control can reach, rising. Where the program works out its own jumps,
    /// that is all of them.
    pub fn reachable_addresses(&self) -> Vec<u32> {
        let graph = Graph::new(&self.draft, &names::NameUses::of(self).addresses_taken);
        let is_unsure =
            |node: &graph::Node| node.is_reached && matches!(node.flow(), Flow::Indirect | Flow::Unsettling);
        let goes_anywhere = !graph.is_complete && graph.nodes.iter().any(is_unsure);
        graph.nodes.iter().filter(|node| node.is_reached || goes_anywhere).map(|node| node.address).collect()
    }
}

impl Program {
    /// Whether a comment such as `# allow: CODE` follows a place on its line.
    pub fn allows(&self, code: &str, span: Span) -> bool {
        // The comment may be in a string that Python builds, or beside that string in the file.
        let source = self.source();
        is_allowed(source.code(), code, span) || is_allowed(source.text(), code, source.place(span))
    }
}
