//! Lints about labels and variables.

use super::codes::{UNUSED_LABEL, UNWRITTEN_VARIABLE, VARIABLE_OVERLAP};
use super::warnings::Warnings;
use crate::parse::syntax::Form;
use crate::parse::vocabulary::Meaning;
use crate::{Assembly, Span, SymbolKind};
use std::collections::HashMap;
use toyvm_isa::{DirectiveKind, OperandKind, Role};

#[derive(Clone, Copy, Default)]
struct Use {
    /// Jumped to, or loaded.
    directly: bool,
    /// Stored, preset, or used as a number, through which anything may happen to it.
    otherwise: bool,
}

pub(super) struct NameUses {
    by_symbol: Vec<Use>,
    /// The labels that are used as numbers.
    pub(super) addresses_taken: Vec<i64>,
    /// For each preset address, the line that presets it without naming the variable there.
    anonymous_presets: HashMap<i64, Span>,
}

impl NameUses {
    pub(super) fn of(assembly: &Assembly) -> Self {
        let (parsed, symbols) = (assembly.parsed(), &assembly.draft.symbols);
        let (mut by_symbol, mut anonymous_presets) = (vec![Use::default(); symbols.list.len()], HashMap::new());
        for line in &parsed.tree.lines {
            let (meaning, arguments) = (parsed.meaning(line), parsed.tree.arguments_of(line));
            for (place, argument) in arguments.iter().enumerate() {
                let kind = meaning.and_then(|meaning| meaning.operands().get(place)).map(|operand| operand.kind);
                let is_direct = matches!(kind, Some(OperandKind::Target(_) | OperandKind::Data(Role::Read)));
                for index in parsed.tree.names_in(argument).filter_map(|name| symbols.index(parsed.name(name))) {
                    by_symbol[index].directly |= is_direct;
                    by_symbol[index].otherwise |= !is_direct;
                }
            }
            if let (Some(Meaning::Directive(DirectiveKind::Preset)), [start, values @ ..]) = (meaning, arguments)
                && let Ok(address) = symbols.evaluate(parsed, start)
            {
                let symbol = symbols.get(parsed.name(start.span)).filter(|_| start.form == Form::Name);
                let named = usize::from(symbol.is_some_and(|symbol| symbol.kind == SymbolKind::Variable));
                anonymous_presets
                    .extend((address..).take(values.len()).skip(named).map(|address| (address, line.span)));
            }
        }
        let labels = symbols
            .list
            .iter()
            .zip(&by_symbol)
            .filter(|(symbol, used)| symbol.kind == SymbolKind::Label && used.otherwise);
        NameUses {
            addresses_taken: labels.filter_map(|(symbol, _)| symbol.value()).collect(),
            by_symbol,
            anonymous_presets,
        }
    }

    /// Whether a name is used as a number, and never jumped to.
    pub(super) fn is_only_a_number(&self, assembly: &Assembly, name: &str) -> bool {
        let used = assembly.draft.symbols.index(name).map(|index| self.by_symbol[index]);
        used.is_some_and(|used| used.otherwise && !used.directly)
    }
}

pub(super) fn check(assembly: &Assembly, uses: &NameUses, warnings: &mut Warnings) {
    let source = assembly.source();
    // The workbench draws a move or a round each time that a run reaches the label after `at`.
    let drawn_at: Vec<&str> = ["rules", "bits"]
        .into_iter()
        .filter_map(|tag| assembly.tagged_comments(tag).find_map(|(_, text)| text.split_once("at ")))
        .filter_map(|(_, rest)| rest.split_whitespace().next())
        .collect();
    for (symbol, used) in assembly.draft.symbols.list.iter().zip(&uses.by_symbol) {
        let name = source.slice(symbol.span);
        // A body's label may be there for another use, and an included one for another program.
        if symbol.kind == SymbolKind::Label && (source.is_inserted(symbol.span) || drawn_at.contains(&name)) {
            continue;
        }
        let address = symbol.value().unwrap_or(0);
        let is_entry =
            || ["main", "start", "begin", "init", "entry"].iter().any(|word| name.to_lowercase().contains(word));
        match (symbol.kind, uses.anonymous_presets.get(&address)) {
            (SymbolKind::Label, _) if !(used.directly || used.otherwise || address == 0 && is_entry()) => {
                warnings.add(UNUSED_LABEL, symbol.span, || {
                    (format!("nothing refers to the label `{name}`"), "jump to it, or remove it".into())
                });
            }
            (SymbolKind::Variable, Some(line)) => warnings.add(VARIABLE_OVERLAP, symbol.span, || {
                let line = assembly.source().name_line(line.start());
                let hint = "variables take the addresses from 0 up, so put tables at higher ones";
                (format!("the variable `{name}` has address {address}, which {line} presets"), hint.into())
            }),
            (SymbolKind::Variable, None) if !used.otherwise && !name.eq_ignore_ascii_case("zero") => {
                warnings.add(UNWRITTEN_VARIABLE, symbol.span, || {
                    let others = assembly
                        .symbols()
                        .filter(|(other, symbol)| *other != name && symbol.kind == SymbolKind::Variable);
                    let otherwise = format!("store into it first, or say that 0 is meant with `.data {name}, 0`");
                    let hint = crate::did_you_mean(name, others.map(|(other, _)| other), otherwise);
                    (format!("the variable `{name}` is never written, so it is always 0"), hint)
                });
            }
            _ => {}
        }
    }
}
