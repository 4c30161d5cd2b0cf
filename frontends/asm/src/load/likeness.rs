//! How much a text looks like a program for a machine, mistakes and all.

use crate::encode::takes;
use crate::parse::parse;
use crate::parse::syntax::{Argument, Form, Line};
use crate::parse::vocabulary::Meaning;
use crate::resolve::symbols::Parsed;
use crate::source::Region;
use toyvm_isa::{Description, Isa, Operand, OperandKind};

/// The start of a text says enough.
const LINES_READ: usize = 2000;

#[derive(Clone, Copy, Default)]
pub(super) struct Likeness {
    /// Lines that are more than labels and comments.
    statements: usize,
    /// Those with a known mnemonic and operands of the right kinds.
    fitting: usize,
    /// Those that do not fit, but are clearly attempts at an instruction.
    attempts: usize,
}

impl Likeness {
    pub(super) fn of(description: &'static Description, code: &str, region: &Region) -> Self {
        let tree = parse(description, code, region.lines(code).take(LINES_READ));
        let (parsed, mut likeness) = (Parsed { description, code, tree: &tree }, Likeness::default());
        for line in tree.lines.iter().filter(|line| line.has_mnemonic() || line.slip.is_some()) {
            if fits(parsed, line) {
                likeness.fitting += 1;
            } else if is_attempt(parsed, line) {
                likeness.attempts += 1;
            } else if tree.needs_expansion {
                // It may be a use, or have parameters.
                continue;
            }
            likeness.statements += 1;
        }
        likeness
    }

    pub(super) fn has_statements(self) -> bool {
        self.statements > 0
    }

    pub(super) fn instructions(self) -> usize {
        self.fitting + self.attempts
    }

    pub(super) fn is_flawless(self) -> bool {
        self.fitting > 0 && self.fitting == self.statements
    }

    pub(super) fn is_any(self) -> bool {
        self.fitting + self.attempts > 0
    }

    pub(super) fn is_program(self) -> bool {
        self.is_any() && 2 * (self.fitting + self.attempts) >= self.statements
    }
}

fn fits(parsed: Parsed, line: &Line) -> bool {
    let arguments = parsed.tree.arguments_of(line);
    let fits = |(operand, argument): (&Operand, &Argument)| match operand.kind {
        OperandKind::Register(_) => parsed.register(argument).is_some(),
        _ => argument.form == Form::Phrase || parsed.register(argument).is_none(),
    };
    line.slip.is_none()
        && parsed.meaning(line).is_some_and(|meaning| match meaning {
            Meaning::Equ | Meaning::Expanded | Meaning::Directive(_) => {
                line.mnemonic.of(parsed.code).starts_with('.') || arguments.len() == 1
            }
            _ => takes(meaning.operands(), arguments.len()) && meaning.operands().iter().zip(arguments).all(fits),
        })
}

fn is_attempt(parsed: Parsed, line: &Line) -> bool {
    let text = line.span.of(parsed.code);
    let words = || text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_register = |word: &str| parsed.description.register_named(word).is_some();
    let is_operand = |word: &str| is_register(word) || word.bytes().all(|byte| byte.is_ascii_digit());
    let is_numbered = parsed.description.line_numbers && text.starts_with(|c: char| c.is_ascii_digit());
    // Prose has many words that are no operands; a mistyped instruction has one or two.
    words().filter(|word| !is_operand(word)).count() <= 2
        && (words().any(is_register) && (is_numbered || line.keyword.is_some())
            || is_numbered && line.keyword.is_some() && words().skip(2).all(is_operand))
}

/// The machine that a text is most like, unless it is like none or equally like two.
pub(super) fn likeliest(machines: &[&'static dyn Isa], text: &str) -> Option<&'static dyn Isa> {
    let score = |isa: &'static dyn Isa| {
        let likeness = Likeness::of(isa.description(), text, &Region::whole(text));
        likeness.is_program().then_some((2 * likeness.fitting + likeness.attempts, isa))
    };
    let mut scores: Vec<_> = machines.iter().copied().filter_map(score).collect();
    scores.sort_by_key(|(score, _)| *score);
    match scores[..] {
        [.., (second, _), (best, _)] if second == best => None,
        _ => scores.last().map(|(_, isa)| *isa),
    }
}
