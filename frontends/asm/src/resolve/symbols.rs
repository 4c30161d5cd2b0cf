//! Labels, constants and variables: which there are, and their values.

use crate::Span;
use crate::parse::expression::evaluate;
use crate::parse::syntax::{Argument, Form, LabelForm, Line, Term, Tree};
use crate::parse::vocabulary::{Keyword, Meaning};
use crate::report::problem::{Problem, Slip};
use indexmap::IndexSet;
use toyvm_isa::{Description, DirectiveKind, OperandKind};

/// The kinds of name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// An address in the program.
    Label,
    /// A value from `.equ`.
    Constant,
    /// An address in data memory that the assembler chose.
    Variable,
}

impl SymbolKind {
    /// The kind, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            SymbolKind::Label => "label",
            SymbolKind::Constant => "constant",
            SymbolKind::Variable => "variable",
        }
    }
}

/// A name that a program defines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// What it names.
    pub kind: SymbolKind,
    /// The name, where it is defined.
    pub span: Span,
    pub(crate) value: Result<i64, Problem>,
    /// How many of the program's labels must be placed before the value is known: 0 if it involves none.
    labels_needed: u32,
    /// For a constant, the index of the operand that defines it.
    definition: Option<u32>,
    /// Its line is written as for another assembler.
    pub(crate) is_habitual: bool,
}

impl Symbol {
    /// Its value, unless its definition is in error.
    pub fn value(&self) -> Option<i64> {
        self.value.ok()
    }
}

/// What every pass after parsing reads.
#[derive(Clone, Copy)]
pub(crate) struct Parsed<'a> {
    pub(crate) description: &'static Description,
    pub(crate) code: &'a str,
    pub(crate) tree: &'a Tree,
}

impl<'a> Parsed<'a> {
    pub(crate) fn meaning(self, line: &Line) -> Option<Meaning> {
        line.keyword.map(|keyword| keyword.meaning(self.description))
    }

    /// The key of the symbol that a name means where it stands.
    pub(crate) fn name(self, span: Span) -> &'a str {
        self.tree.scopes.key_at(span.start()).unwrap_or(span.of(self.code))
    }

    /// The index of the register that an operand names.
    pub(crate) fn register(self, argument: &Argument) -> Option<usize> {
        (argument.form == Form::Name).then(|| self.description.register_named(argument.span.of(self.code)))?
    }

    /// The operand of this line that makes a variable if it is a new name.
    pub(crate) fn variable_place(self, line: &Line) -> Option<&'a Argument> {
        let index = match self.meaning(line).filter(|_| self.description.variables)? {
            Meaning::Directive(DirectiveKind::Preset) => 0,
            meaning => meaning.operands().iter().position(|operand| matches!(operand.kind, OperandKind::Data(_)))?,
        };
        self.tree.arguments_of(line).get(index).filter(|argument| argument.form == Form::Name)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    pub(crate) list: Vec<Symbol>,
    /// In the order of `list`. Its table is a third of a map's, and so stays in the cache for longer.
    names: IndexSet<Box<str>>,
    /// The constants still to be worked out, the next one last.
    waiting: Vec<usize>,
    labels_placed: u32,
}

impl Symbols {
    /// Finds every definition; the first of a name counts. Labels get their values from [`Symbols::place_labels`].
    pub(crate) fn collect(parsed: Parsed) -> Self {
        let (mut symbols, tree) = (Symbols::default(), parsed.tree);
        for doubtful in [false, true] {
            for line in &tree.lines {
                for (label, index) in tree.labels_of(line).iter().zip(line.labels.clone()) {
                    if (label.form == LabelForm::Doubtful) == doubtful {
                        let is_habitual = matches!(line.slip, Some((Slip::Habit | Slip::HabitAlone, _)));
                        symbols.define(parsed, label.name, SymbolKind::Label, |symbol| {
                            (symbol.labels_needed, symbol.is_habitual) = (index + 1, is_habitual);
                        });
                    }
                }
                if let (Some(Keyword::Equ), [name, rest @ ..]) = (line.keyword, tree.arguments_of(line))
                    && name.form == Form::Name
                {
                    let definition = (rest.len() == 1 && line.slip.is_none()).then_some(line.arguments.start + 1);
                    symbols.define(parsed, name.span, SymbolKind::Constant, |symbol| symbol.definition = definition);
                }
            }
        }
        let mut addresses = 0..i64::from(parsed.description.memory_cells);
        for name in tree.lines.iter().filter_map(|line| parsed.variable_place(line)).map(|argument| argument.span) {
            symbols.define(parsed, name, SymbolKind::Variable, |symbol| {
                symbol.value = addresses.next().ok_or(Problem::TooManyVariables(name));
            });
        }
        symbols.order_constants(parsed);
        symbols.work_out_constants(parsed);
        symbols
    }

    fn define(&mut self, parsed: Parsed, span: Span, kind: SymbolKind, complete: impl FnOnce(&mut Symbol)) {
        let is_register = parsed.description.register_named(span.of(parsed.code)).is_some();
        if !is_register && self.names.insert(parsed.name(span).into()) {
            let value = Err(Problem::Inherited);
            let mut symbol = Symbol { kind, span, value, labels_needed: 0, definition: None, is_habitual: false };
            complete(&mut symbol);
            self.list.push(symbol);
        }
    }

    /// Each symbol with its key.
    pub(crate) fn named(&self) -> impl Iterator<Item = (&str, &Symbol)> + Clone {
        self.names.iter().map(|name| &**name).zip(&self.list)
    }

    pub(crate) fn index(&self, name: &str) -> Option<usize> {
        self.names.get_index_of(name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Symbol> {
        self.index(name).map(|index| &self.list[index])
    }

    /// Orders the constants so that each comes after those it uses, and finds those that use themselves. The search
    /// keeps its own stack, because a chain of constants can be as long as the file.
    fn order_constants(&mut self, parsed: Parsed) {
        let terms =
            |symbol: &Symbol| symbol.definition.map(|at| parsed.tree.terms_of(&parsed.tree.arguments[at as usize]));
        let (mut seen, mut done) = (vec![false; self.list.len()], vec![false; self.list.len()]);
        let mut stack: Vec<(usize, &[Term])> = Vec::new();
        for root in 0..self.list.len() {
            stack.extend(terms(&self.list[root]).filter(|_| !seen[root]).map(|terms| (root, terms)));
            seen[root] = true;
            while let Some((current, rest)) = stack.pop() {
                let Some((term, after)) = rest.split_first() else {
                    done[current] = true;
                    self.waiting.push(current);
                    continue;
                };
                let used = if let Term::Name(name) = term { self.index(parsed.name(*name)) } else { None };
                if let Some(used) = used.filter(|&used| !seen[used])
                    && let Some(terms) = terms(&self.list[used])
                {
                    seen[used] = true;
                    stack.extend([(current, rest), (used, terms)]);
                    continue;
                }
                stack.push((current, after));
                let Some(used) = used else { continue };
                self.list[current].labels_needed = self.list[current].labels_needed.max(self.list[used].labels_needed);
                if self.list[used].definition.is_some() && !done[used] {
                    self.mark_circle(stack.iter().rev().map(|(member, _)| *member), used);
                }
            }
        }
        self.waiting.sort_by_key(|&index| self.list[index].labels_needed);
        self.waiting.reverse();
    }

    fn mark_circle(&mut self, innermost_first: impl Iterator<Item = usize>, start: usize) {
        for member in innermost_first {
            let circular = Err(Problem::Circular(self.list[member].span));
            if std::mem::replace(&mut self.list[member].value, circular) == circular || member == start {
                break;
            }
        }
    }

    fn work_out_constants(&mut self, parsed: Parsed) {
        while let Some(index) = self.waiting.pop_if(|index| self.list[*index].labels_needed <= self.labels_placed) {
            if let Symbol { definition: Some(at), value: Err(Problem::Inherited), .. } = self.list[index] {
                self.list[index].value = self.evaluate(parsed, &parsed.tree.arguments[at as usize]);
            }
        }
    }

    /// Gives an address to every label before the one with index `end` that has none yet.
    pub(crate) fn place_labels(&mut self, parsed: Parsed, end: u32, address: i64) {
        for label in &parsed.tree.labels[self.labels_placed as usize..end as usize] {
            if let Some(index) =
                self.index(parsed.name(label.name)).filter(|&index| self.list[index].span == label.name)
            {
                self.list[index].value = Ok(address);
            }
        }
        self.labels_placed = end;
        self.work_out_constants(parsed);
    }

    pub(crate) fn evaluate(&self, parsed: Parsed, argument: &Argument) -> Result<i64, Problem> {
        evaluate(parsed.tree.terms_of(argument), argument.span, |span| match self.get(parsed.name(span)) {
            Some(symbol) if symbol.span == span => symbol.value,
            Some(symbol) => symbol.value.map_err(|_| Problem::Inherited),
            None if parsed.description.register_named(span.of(parsed.code)).is_some() => Err(Problem::NotANumber(span)),
            None => Err(Problem::UnknownName(span)),
        })
    }

    fn labels_needed(&self, parsed: Parsed, argument: &Argument) -> u32 {
        let symbols = parsed.tree.names_in(argument).filter_map(|name| self.get(parsed.name(name)));
        symbols.map(|symbol| symbol.labels_needed).max().unwrap_or(0)
    }

    /// Whether an operand involves a label, itself or through constants.
    pub(crate) fn has_label(&self, parsed: Parsed, argument: &Argument) -> bool {
        self.labels_needed(parsed, argument) > 0
    }

    pub(crate) fn has_unplaced_label(&self, parsed: Parsed, argument: &Argument) -> bool {
        self.labels_needed(parsed, argument) > self.labels_placed
    }
}
