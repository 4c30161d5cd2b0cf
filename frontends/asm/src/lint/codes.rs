//! The table of lints.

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
        $(pub(super) const $name: &str = $code;)*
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
