//! The words that can begin a statement on a machine.

use toyvm_isa::{Description, DirectiveKind, Instruction, Operand, Pseudo};

/// Indices into the description's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Instruction(u16),
    Pseudo(u16),
    Directive(u16),
    Equ,
    Macro,
    EndMacro,
    Include,
    /// The name of a macro.
    Use,
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Instruction(&'static Instruction),
    Pseudo(&'static Pseudo),
    Directive(DirectiveKind),
    Equ,
    /// The expansion deals with it, and only its number and labels are left for the later stages.
    Expanded,
}

impl Meaning {
    /// The operands of an instruction, real or not.
    pub(crate) fn operands(self) -> &'static [Operand] {
        match self {
            Meaning::Instruction(instruction) => instruction.operands,
            Meaning::Pseudo(pseudo) => pseudo.operands,
            _ => &[],
        }
    }
}

impl Keyword {
    pub(crate) fn meaning(self, description: &'static Description) -> Meaning {
        match self {
            Keyword::Instruction(index) => Meaning::Instruction(&description.instructions[usize::from(index)]),
            Keyword::Pseudo(index) => Meaning::Pseudo(&description.pseudos[usize::from(index)]),
            Keyword::Directive(index) => Meaning::Directive(description.directives[usize::from(index)].kind),
            Keyword::Equ => Meaning::Equ,
            Keyword::Macro | Keyword::EndMacro | Keyword::Include | Keyword::Use => Meaning::Expanded,
        }
    }

    pub(crate) fn is_for_expansion(self) -> bool {
        matches!(self, Keyword::Macro | Keyword::EndMacro | Keyword::Include | Keyword::Use)
    }

    /// The usual spelling.
    pub(crate) fn name(self, description: &Description) -> &'static str {
        match self {
            Keyword::Instruction(index) => description.instructions[usize::from(index)].mnemonic,
            Keyword::Pseudo(index) => description.pseudos[usize::from(index)].mnemonic,
            Keyword::Directive(index) => description.directives[usize::from(index)].name,
            Keyword::Equ => ".equ",
            Keyword::Macro => ".macro",
            Keyword::EndMacro => ".endm",
            Keyword::Include => ".include",
            Keyword::Use => "",
        }
    }
}

/// Every spelling of every keyword, in the description's order.
pub(crate) fn spellings(description: &'static Description) -> impl Iterator<Item = (&'static str, Keyword)> + Clone {
    let instructions = description.instructions.iter().zip(0..).flat_map(|(row, index)| {
        [row.mnemonic]
            .into_iter()
            .chain(row.aliases.iter().copied())
            .map(move |name| (name, Keyword::Instruction(index)))
    });
    let pseudos = description.pseudos.iter().zip(0..).map(|(pseudo, index)| (pseudo.mnemonic, Keyword::Pseudo(index)));
    let directives = description.directives.iter().zip(0..).map(|(row, index)| (row.name, Keyword::Directive(index)));
    let shared = [Keyword::Equ, Keyword::Macro, Keyword::EndMacro, Keyword::Include];
    instructions.chain(pseudos).chain(directives).chain(shared.map(|keyword| (keyword.name(description), keyword)))
}

/// Finds keywords in any letter case.
pub(crate) struct Vocabulary(Vec<(&'static str, Keyword)>);

fn folded(word: &str) -> impl Iterator<Item = u8> {
    word.bytes().map(|byte| byte.to_ascii_lowercase())
}

impl Vocabulary {
    pub(crate) fn new(description: &'static Description) -> Self {
        let mut words: Vec<_> = spellings(description).collect();
        words.sort_by(|(a, _), (b, _)| folded(a).cmp(folded(b)));
        Vocabulary(words)
    }

    pub(crate) fn find(&self, word: &str) -> Option<Keyword> {
        self.0.binary_search_by(|(known, _)| folded(known).cmp(folded(word))).ok().map(|index| self.0[index].1)
    }
}
