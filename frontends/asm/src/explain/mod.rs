//! Words a problem for a beginner: the cause, and a way to mend it.

pub(crate) mod dialect;
mod directives;
mod habits;
mod names;
mod operands;
mod scoped;
mod slips;
mod statement;
mod trial;

use crate::expand::Expansion;
use crate::parse::syntax::Line;
use crate::parse::vocabulary::Keyword;
use crate::quoting::quoted;
use crate::report::diagnostic::LINE_NUMBER;
use crate::report::problem::{Problem, Slip};
use crate::resolve::layout::Layout;
use crate::resolve::symbols::{Parsed, Symbols};
use crate::{Diagnostic, Source, Span, reference};
use toyvm_isa::{Flow, Isa, OperandKind};

pub(crate) struct Explainer<'a> {
    pub(crate) isa: &'static dyn Isa,
    pub(crate) parsed: Parsed<'a>,
    pub(crate) symbols: &'a Symbols,
    pub(crate) source: &'a Source,
    pub(crate) layout: &'a Layout,
    pub(crate) expansion: Option<&'a Expansion>,
    /// The line is one that a hint has already changed, so the search goes no further than its own fix.
    pub(crate) is_follow_up: bool,
}

impl Explainer<'_> {
    fn text(&self, span: Span) -> &str {
        span.of(self.parsed.code)
    }

    fn quote(&self, span: Span) -> String {
        quoted(self.text(span))
    }

    fn index_of(&self, line: &Line) -> usize {
        self.parsed.tree.lines.element_offset(line).unwrap_or(0)
    }

    pub(crate) fn explain(&self, line: &Line, problem: Problem) -> Diagnostic {
        let may_be_habit = match problem {
            Problem::Slip(slip, _) => slip != Slip::InBlockComment,
            Problem::UnknownMnemonic | Problem::OperandCount | Problem::UnknownName(_) | Problem::NoSuchForm(_) => true,
            Problem::NotARegister(_) | Problem::NotANumber(_) | Problem::NotAString(_) => true,
            _ => false,
        };
        let is_unknown = may_be_habit && line.keyword.is_none() && line.has_mnemonic();
        let own = self.with_own_words(line, problem, may_be_habit);
        match problem {
            _ if is_unknown && own.fix.is_none() => {
                let arguments = Some(self.parsed.tree.arguments_of(line).len());
                let near = self.near_macro(line, &self.plainly(line, Problem::UnknownMnemonic));
                near.unwrap_or_else(|| self.with_library(line.mnemonic, arguments, own))
            }
            Problem::UnknownName(name) => self.with_library(name, None, own),
            _ => own,
        }
    }

    /// Explains a problem by the machine's instructions and the program's names.
    fn with_own_words(&self, line: &Line, problem: Problem, may_be_habit: bool) -> Diagnostic {
        let scope = if let Problem::UnknownName(span) = problem { self.out_of_scope(span) } else { None };
        if let Some(hint) = scope {
            return Diagnostic { hint, fix: None, ..self.plainly(line, problem) };
        }
        if may_be_habit && let Some(diagnostic) = self.habit(line, problem) {
            return diagnostic;
        }
        let problem = match problem {
            Problem::Slip(..) if line.keyword.is_none() && line.has_mnemonic() && line.number().is_some() => {
                Problem::UnknownMnemonic
            }
            _ => problem,
        };
        let diagnostic = self.plainly(line, problem);
        match problem {
            Problem::UnknownMnemonic
            | Problem::OperandCount
            | Problem::NotARegister(_)
            | Problem::NotANumber(_)
            | Problem::OutOfRange { .. } => self.with_better_statement(line, problem, diagnostic),
            _ => diagnostic,
        }
    }

    fn plainly(&self, line: &Line, problem: Problem) -> Diagnostic {
        let description = self.parsed.description;
        let about = |code, span, complaint: &str, hint: &str| {
            Diagnostic::error(code, span, format!("{} {complaint}", self.quote(span)), hint)
        };
        match problem {
            Problem::Slip(slip, span) => self.slip(line, slip, span),
            Problem::WrongLineNumber { expected } => {
                let span = line.number().unwrap_or(line.span);
                let message = format!("this line is numbered {}, but its address is {expected}", self.quote(span));
                let start = if expected == 0 { "the first line is number 0; " } else { "" };
                let hint = format!("{start}`toyvm fmt` renumbers the lines, and makes the jumps follow them");
                Diagnostic::error(LINE_NUMBER, span, message.replace('`', ""), hint)
            }
            Problem::NamedLikeRegister(span) => {
                about("reserved-name", span, "is a register's name", "choose another name")
            }
            Problem::DefinedTwice(span) => {
                let first = self.symbols.get(self.parsed.name(span)).map_or(span, |symbol| symbol.span);
                Diagnostic::defined_twice(self.source, first, span)
            }
            Problem::UnknownMnemonic => {
                let kind = if self.text(line.mnemonic).starts_with('.') { "directive" } else { "instruction" };
                let hint = format!("`toyvm isa {}` lists them all", description.name);
                about("unknown-mnemonic", line.mnemonic, &format!("is no {kind} of {}", description.title), &hint)
            }
            Problem::OperandCount => {
                let found = match self.parsed.tree.arguments_of(line).len() {
                    0 => "no operands".to_owned(),
                    1 => "1 operand".to_owned(),
                    count => format!("{count} operands"),
                };
                let message =
                    format!("{} does not take {found}", self.quote(line.mnemonic)).replace("does not take no", "needs");
                Diagnostic::error("operand-count", self.parsed.tree.statement(line), message, self.expected_form(line))
            }
            Problem::NotARegister(span) => {
                let hint = format!(
                    "{}\nthe registers are {}",
                    self.expected_form(line),
                    reference::register_names(description)
                );
                about("expected-register", span, "is no register", &hint)
            }
            Problem::NotANumber(span) => {
                let what = if description.register_named(self.text(span)).is_some() { "a register" } else { "text" };
                about(
                    "expected-number",
                    span,
                    &format!("is {what}, but a number belongs here"),
                    &self.expected_form(line),
                )
            }
            Problem::NotAName(span) => about("expected-name", span, "is no name", &self.expected_form(line)),
            Problem::NotAString(span) => {
                about("expected-string", span, "is not in double quotes", &self.expected_form(line))
            }
            Problem::UnknownName(span) => self.unknown_name(line, span),
            Problem::NoSuchForm(span) => self.no_such_form(line, span),
            Problem::NotALabel(span) => about("expected-label", span, "is no label", "write a distance without braces"),
            Problem::LabelAsVariable(span) => about(
                "label-as-variable",
                span,
                "labels an instruction, not data",
                "give the variable a name of its own",
            ),
            Problem::TooManyVariables(span) => {
                let complaint = format!("finds no room: there can be at most {} variables", description.memory_cells);
                about("too-many-variables", span, &complaint, "use one of the earlier variables again")
            }
            Problem::Overflow(span) => {
                about("overflow", span, "has no value within 64 bits", "use smaller numbers, and shift by 0..63")
            }
            Problem::DivisionByZero(span) => about("division-by-zero", span, "divides by 0", "change the divisor"),
            Problem::Circular(span) => about(
                "circular-constant",
                span,
                "is defined by itself",
                "define it by numbers, labels or other constants",
            ),
            Problem::SizeFromLaterLabel(span) => {
                let hint = "the size decides where that label is; use a number, or labels from further up";
                about("size-from-later-label", span, "depends on a later label", hint)
            }
            Problem::OutOfRange { span, value, min, max } => {
                let (text, value) = (self.quote(span), value.to_string());
                let shown = if self.text(span) == value { text } else { format!("{text}, which is {value},") };
                let hint =
                    if min == max { format!("it must be {min}") } else { format!("it must lie in {min}..{max}") };
                Diagnostic::error("out-of-range", span, format!("{shown} is out of range"), hint)
            }
            Problem::WrongWay(span) => self.wrong_way(line, span),
            Problem::OutOfReach { span, distance, min, max } => {
                let complaint = format!("is {distance} instructions away, but this one reaches only {min}..{max}");
                let jump =
                    description.instructions.iter().find(|row| row.flow == Flow::Jump).map_or("", |row| row.mnemonic);
                about(
                    "out-of-reach",
                    span,
                    &complaint,
                    &format!("branch to a `{jump}` nearby that goes the rest of the way"),
                )
            }
            Problem::MisalignedTarget(span, address) => {
                let complaint = format!("is address {address}, which is no multiple of {}", description.stride());
                about("misaligned-target", span, &complaint, "jump to the label of an instruction")
            }
            Problem::PresetPastEnd(span) => {
                let complaint = format!("would lie past the last address, {}", description.memory_cells - 1);
                about("out-of-range", span, &complaint, "start at a lower address, or give fewer values")
            }
            Problem::TooLong | Problem::Inherited => {
                let message = format!(
                    "the program is too long: {} holds at most {}",
                    description.title,
                    description.program_limit()
                );
                Diagnostic::error("program-too-long", line.span, message, "this is the first line that does not fit")
            }
        }
    }

    fn expected_form(&self, line: &Line) -> String {
        let used = self.expansion.filter(|_| line.keyword == Some(Keyword::Use));
        if let Some(definition) = used.and_then(|it| it.macros.named(self.text(line.mnemonic))) {
            return format!("the form is {}", quoted(&definition.form(self.parsed.code)));
        }
        let entry = line.keyword.map(|keyword| reference::entry(self.parsed.description, keyword));
        match entry {
            Some(entry) => format!("the form is `{}`: {}", entry.form, entry.meaning),
            None => format!("{} is no instruction; a comment starts with `#`", self.quote(line.mnemonic)),
        }
    }

    fn wrong_way(&self, line: &Line, span: Span) -> Diagnostic {
        let message =
            format!("{} cannot reach {}, which lies the other way", self.quote(line.mnemonic), self.quote(span));
        let diagnostic = Diagnostic::error("wrong-direction", span, message, "use a jump that goes that way");
        let kind = self.parsed.meaning(line).and_then(|meaning| meaning.operands().last()).map(|operand| operand.kind);
        let is_opposite = |other: OperandKind| matches!(other, OperandKind::Target(_)) && Some(other) != kind;
        let mut jumps = self.parsed.description.instructions.iter().filter(|row| row.flow == Flow::Jump);
        let other = jumps.find(|row| row.operands.iter().any(|operand| is_opposite(operand.kind)));
        let reason = "the other jump goes that way";
        other
            .and_then(|other| self.offer(line, &diagnostic, reason, line.mnemonic, other.mnemonic))
            .unwrap_or(diagnostic)
    }
}
