//! What can be wrong with a line. These are cheap to make; `explain` words the ones that are shown.

use crate::Span;

/// A mistake in how a line is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    NumberWithoutBlank,
    UnwantedLineNumber,
    NumberAlone,
    NoMnemonic,
    MnemonicWithoutBlank,
    TrailingComma,
    /// An operator with a blank beside it, outside parentheses.
    LooseOperator,
    Unexpected,
    Unfinished,
    BadBrace,
    BadNumber,
    HugeNumber,
    BadCharacter,
    BadEscape,
    TooDeep,
    /// A statement, laid out as for another assembler.
    Habit,
    /// A comment or label in another assembler's style, with no statement.
    HabitAlone,
    /// The line lies between `/*` and `*/`.
    InBlockComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Slip(Slip, Span),
    WrongLineNumber {
        expected: u32,
    },
    NamedLikeRegister(Span),
    DefinedTwice(Span),
    UnknownMnemonic,
    OperandCount,
    NotARegister(Span),
    NotANumber(Span),
    NotAName(Span),
    NotAString(Span),
    UnknownName(Span),
    NoSuchForm(Span),
    NotALabel(Span),
    LabelAsVariable(Span),
    TooManyVariables(Span),
    Overflow(Span),
    DivisionByZero(Span),
    Circular(Span),
    SizeFromLaterLabel(Span),
    OutOfRange {
        span: Span,
        value: i64,
        min: i64,
        max: i64,
    },
    WrongWay(Span),
    OutOfReach {
        span: Span,
        distance: i64,
        min: i64,
        max: i64,
    },
    MisalignedTarget(Span, i64),
    PresetPastEnd(Span),
    TooLong,
    /// The line uses a constant whose own line has the error.
    Inherited,
}
