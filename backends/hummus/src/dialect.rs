//! Recognises sources for the machines that HummusPlus's author made before and after it.

use crate::table::DESCRIPTION;
use std::collections::HashSet;
use toyvm_isa::{Dialect, Flow};

const LATER_MNEMONICS: [&str; 14] =
    ["MISC", "BROZ", "SVPC", "UDPC", "LDMY", "LDRG", "CNST", "BLSM", "ADDR", "ADDC", "SUBC", "STMY", "STRG", "VARI"];
const KEPT_MNEMONICS: [&str; 3] = ["SHFF", "SHFB", "BOOL"];

pub(crate) fn recognise(lines: &[Vec<&str>]) -> Option<Dialect> {
    later(lines).or_else(|| lite(lines))
}

fn later(lines: &[Vec<&str>]) -> Option<Dialect> {
    let starts = |words: &[&str], names: &[&str]| {
        words.first().is_some_and(|first| names.iter().any(|name| name.eq_ignore_ascii_case(first)))
    };
    let is_own = |words: &[&str]| {
        !starts(words, &KEPT_MNEMONICS) && words.iter().take(2).any(|word| DESCRIPTION.instruction(word).is_some())
    };
    let line = lines.iter().position(|words| starts(words, &LATER_MNEMONICS))?;
    let later = lines.iter().filter(|words| starts(words, &LATER_MNEMONICS)).count();
    let own = lines.iter().filter(|words| !starts(words, &LATER_MNEMONICS) && is_own(words)).count();
    let names_register = lines[line].iter().any(|word| word.starts_with("$R") || word.starts_with("$r"));
    (later > 4 * own && (later > 1 || names_register)).then(|| {
        Dialect::new(
            line,
            "a program for the later Hummus of summer 2017, whose instruction set is different from that of the \
             HummusPlus that toyvm runs",
            "write it anew for the registers B1, B2 and RS; `toyvm isa hummus` lists the instructions",
        )
    })
}

/// HummusLite has the same instructions. Each of its lines is a mnemonic, an operand and perhaps a bare label.
fn lite(lines: &[Vec<&str>]) -> Option<Dialect> {
    let (mut labels, mut targets, mut lacks_operand) = (Vec::new(), HashSet::<&&str>::new(), false);
    for (index, words) in lines.iter().enumerate() {
        let flow = DESCRIPTION.instruction(words.first()?)?.flow;
        if words.len() > 3 || words.iter().any(|word| word.contains(['{', '}', ':', ';', '/'])) {
            return None;
        }
        lacks_operand |= words.len() == 1;
        targets.extend(words.get(1).filter(|_| matches!(flow, Flow::Jump | Flow::Branch)));
        let is_name =
            |word: &&&str| word.starts_with(char::is_alphabetic) && DESCRIPTION.register_named(word).is_none();
        labels.extend(words.get(2).filter(is_name).map(|label| (index, label)));
    }
    let (line, _) = labels.iter().find(|(_, label)| targets.contains(label))?;
    // HummusLite writes even `HALT 0`; without that, one bare label is just a slip.
    (labels.len() > 1 || !lacks_operand).then(|| {
        Dialect::new(
            *line,
            "a program for HummusLite, the earlier 8-bit Hummus, which writes a label as a bare word after the operand",
            "HummusPlus has the same mnemonics: put each label that ends a line in braces, as in `LDB1 SUM {LOOP}`",
        )
    })
}
