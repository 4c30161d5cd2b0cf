//! Rewrites a line that is written as for another assembler. One line often shows several habits, as in
//! `mov r1, #5 ; five`, so they are gathered and mended together.

use super::Explainer;
use super::trial::Trial;
use crate::encode::takes;
use crate::parse::habit::{Parts, as_name};
use crate::parse::lexer::{Token, is_blank, tokens, trim};
use crate::parse::parse;
use crate::parse::syntax::Line;
use crate::parse::vocabulary::{Keyword, Meaning};
use crate::quoting::quoted;
use crate::report::problem::Problem;
use crate::resolve::symbols::Parsed;
use crate::{Diagnostic, Edit, Span};
use toyvm_isa::{Group, Operand, OperandKind, Role};

/// A longer line is no beginner's.
const LONGEST_LINE: usize = 1000;

pub(super) const COMMENT_RULE: &str = "a comment starts with `#`";

/// The habits found in a line.
#[derive(Default)]
pub(super) struct Rewrite {
    edits: Vec<Edit>,
    /// The first habit's place, and what is wrong with it.
    complaint: Option<(Span, String)>,
    rules: Vec<String>,
    /// Why no change can be suggested, since one might not mean the same.
    doubt: Option<String>,
    /// An operand was marked as a value, so it must not become an address.
    pub(super) has_value: bool,
    /// An operand was marked as an address, so it must not become a value.
    pub(super) has_address: bool,
}

impl Rewrite {
    pub(super) fn replace(&mut self, span: Span, text: impl Into<String>, complaint: String, rule: &str) {
        self.complaint.get_or_insert((span, complaint));
        self.edits.push(Edit { span, text: text.into() });
        if !self.rules.iter().any(|known| known == rule) {
            self.rules.push(rule.into());
        }
    }

    pub(super) fn doubt(&mut self, span: Span, complaint: String, hint: String) {
        self.complaint.get_or_insert((span, complaint));
        self.doubt.get_or_insert(hint);
    }

    fn applied(&mut self, code: &str, whole: Span) -> String {
        self.edits.sort_by_key(|edit| edit.span);
        let (mut text, mut done) = (String::new(), whole.start());
        for edit in &self.edits {
            text.extend([&code[done..edit.span.start()], &edit.text]);
            done = edit.span.end();
        }
        text + &code[done..whole.end()]
    }
}

impl Explainer<'_> {
    /// The diagnostic for a line that shows a habit.
    pub(super) fn habit(&self, line: &Line, problem: Problem) -> Option<Diagnostic> {
        if line.with_comment().range().len() > LONGEST_LINE {
            return None;
        }
        let mut all = self.tokens_past_number_signs(line);
        let marks_number = all.iter().any(|(_, span)| span.end() > line.span.end() && self.text(*span) == "#");
        if marks_number && let Some(found) = self.rewritten(line, problem, trim(&all)) {
            // Words after the `#` that give no instruction were a comment after all.
            let comment = self.text(Span::new(line.span.end(), line.with_comment().end()));
            let comment = comment.split(['#', ';']).nth(1).unwrap_or("").trim_matches(is_blank);
            let expects_it = line.keyword.is_some() || self.text(line.span).ends_with(',');
            if found.fix.is_some() || expects_it && !comment.contains(is_blank) {
                return Some(found);
            }
        }
        all.retain(|(_, span)| span.end() <= line.span.end());
        self.rewritten(line, problem, &all)
    }

    /// The line's tokens, going on past a `#` where an operand is missing and one seems to follow it.
    fn tokens_past_number_signs(&self, line: &Line) -> Vec<(Token, Span)> {
        let found = self.parsed.tree.arguments_of(line).len();
        let is_short = self.text(line.span).ends_with([',', '['])
            || self.parsed.meaning(line).is_none_or(|meaning| match meaning {
                Meaning::Instruction(_) | Meaning::Pseudo(_) => found < meaning.operands().len(),
                Meaning::Equ => found < 2,
                Meaning::Directive(_) => found == 0,
                Meaning::Expanded => false,
            });
        let (mut all, mut rest) = (Vec::new(), line.with_comment());
        loop {
            all.extend(tokens(self.parsed.code, rest));
            let Some((_, comment)) = all.pop_if(|(token, _)| *token == Token::Comment) else { return all };
            rest = Span::new(comment.start() + 1, comment.end());
            let is_operand = match tokens(self.parsed.code, rest).next() {
                Some((Token::Name, name)) => self.symbols.get(self.text(name)).is_some(),
                Some((token, span)) => {
                    matches!(token, Token::Number | Token::Character | Token::Minus) || self.text(span) == "$"
                }
                None => false,
            };
            let before = all.iter().rev().find(|(token, _)| *token != Token::Blank);
            let is_expected =
                before.is_some_and(|(token, span)| *token == Token::Comma || span.end() == line.span.end());
            if !(is_short && is_operand && is_expected && line.has_mnemonic()) {
                return all;
            }
            all.push((Token::Stray, Span::new(comment.start(), rest.start())));
        }
    }

    fn rewritten(&self, line: &Line, problem: Problem, tokens: &[(Token, Span)]) -> Option<Diagnostic> {
        let (parts, mut rewrite) = (Parts::of(self.parsed.description, self.parsed.code, tokens), Rewrite::default());
        self.labels(&parts, &mut rewrite);
        self.constant(&parts, tokens, &mut rewrite);
        if !self.directive(line, parts.statement, &mut rewrite) {
            self.operands(line, parts.statement, &mut rewrite);
        }
        let shows_comment = rewrite.complaint.is_none();
        self.comment(&parts, tokens, &mut rewrite);
        let (span, message) = rewrite.complaint.take()?;
        let is_word = problem == Problem::UnknownMnemonic && span == line.mnemonic;
        let code = if is_word { "unknown-mnemonic" } else { "syntax" };
        let error = |hint: String| Some(Diagnostic::error(code, span, message, hint));
        if let Some(hint) = rewrite.doubt {
            return error(hint);
        }
        let (mut text, rules) = (rewrite.applied(self.parsed.code, line.with_comment()), rewrite.rules.join("; "));
        let mut trial = self.trial(line, &text);
        if matches!(trial, Trial::Failed(_)) {
            match self.follow_up(line, &text) {
                Some((_, Some(mended))) => (trial, text) = (self.trial(line, &mended), mended),
                Some((hint, None)) => return error(format!("{rules}\n{hint}")),
                None => {}
            }
        }
        let Trial::Mended(keyword) = trial else { return error(rules) };
        if let Some(hint) = self.changed_meaning(&rewrite, keyword) {
            return error(hint.into());
        }
        let old_comment = self.text(Span::new(line.span.end(), line.with_comment().end()));
        let (replaced, text) =
            text.strip_suffix(old_comment).map_or((line.with_comment(), &*text), |it| (line.span, it));
        let comment =
            crate::parse::lexer::tokens(text, Span::new(0, text.len())).find(|(token, _)| *token == Token::Comment);
        let shown = comment.filter(|_| !shows_comment).map_or(text, |(_, span)| &text[..span.start()]);
        let hint = match shown.trim_matches(is_blank) {
            "" => format!("{rules}: remove it"),
            shown => format!("{rules}: write {}", quoted(shown)),
        };
        error(hint).map(|diagnostic| diagnostic.with_fix(replaced, text))
    }

    fn changed_meaning(&self, rewrite: &Rewrite, keyword: Option<Keyword>) -> Option<&'static str> {
        let meaning = keyword?.meaning(self.parsed.description);
        let last = meaning.operands().last().map(|operand| operand.kind);
        let is_data = matches!(last, Some(OperandKind::Data(_)));
        let is_pointer = matches!(meaning, Meaning::Instruction(row) if row.group == Group::Memory)
            && last == Some(OperandKind::Register(Role::Pointer));
        if rewrite.has_value && is_data {
            Some("a number has no mark here, and in this instruction it would be an address, not the value itself")
        } else if rewrite.has_address && !is_data && !is_pointer {
            Some("brackets do not reach memory here: only the instructions that load and store do")
        } else {
            None
        }
    }

    fn labels(&self, parts: &Parts, rewrite: &mut Rewrite) {
        if let Some(label) = parts.label {
            let (written, name) = (self.quote(label.written), as_name(self.text(label.name)));
            let text = format!("{name}:");
            if let Some(number) = parts.number.filter(|_| parts.is_number_late) {
                let (text, complaint) = (format!("{} {text}", self.text(number)), "stands before the line number");
                rewrite.replace(
                    label.written.to(number),
                    text,
                    format!("{written} {complaint}"),
                    "the number comes first",
                );
            } else if label.is_odd {
                let rule = match name == self.text(label.name) {
                    true => "a label is a name with one colon after it",
                    false => "a name has only letters, digits and `_`, with no digit first, here and where it is used",
                };
                rewrite.replace(label.written, text, format!("{written} is no label"), rule);
            }
        }
        if let Some(label) = parts.end_label {
            let (text, rule) = (format!("{{{}}}", self.text(label.name)), "a label at the end of a line is in braces");
            rewrite.replace(label.written, text, format!("{} is no label", self.quote(label.written)), rule);
        }
    }

    fn constant(&self, parts: &Parts, all: &[(Token, Span)], rewrite: &mut Rewrite) {
        let (Some((name, value)), Some((_, first))) = (parts.constant, all.first()) else { return };
        let (span, name, value) = (first.to(value), self.text(name), self.text(value));
        let complaint = format!("{} is not how a constant is defined here", self.quote(span));
        let places = self.parsed.tree.lines.iter().filter_map(|line| self.parsed.variable_place(line));
        if places.map(|place| self.text(place.span)).any(|place| place == name) {
            let [preset, constant] = [".data", ".equ"].map(|word| quoted(&format!("{word} {name}, {value}")));
            let hint = format!("{preset} gives the variable that value, and {constant} puts it at that address");
            return rewrite.doubt(span, complaint, hint);
        }
        let is_loose = value.contains(is_blank) && !value.starts_with(['\'', '"']);
        let text = if is_loose { format!(".equ {name}, ({value})") } else { format!(".equ {name}, {value}") };
        rewrite.replace(span, text, complaint, "a constant is defined with `.equ`");
    }

    fn comment(&self, parts: &Parts, all: &[(Token, Span)], rewrite: &mut Rewrite) {
        let (Some(mark), Some((_, first)), Some((_, last))) = (parts.comment, all.first(), all.last()) else { return };
        let (sign, body) = (self.text(mark), self.text(Span::new(mark.end(), last.end())).trim_matches(is_blank));
        let complaint = format!("{} does not start a comment", self.quote(mark));
        let is_alone = first.start() == mark.start();
        let follows_value = parts.statement.len() > 1 || parts.constant.is_some();
        let is_number = !body.is_empty() && body.bytes().all(|byte| byte.is_ascii_digit());
        if sign == "//"
            && follows_value
            && (is_number || self.symbols.get(body).is_some_and(|it| it.kind == crate::SymbolKind::Constant))
        {
            rewrite.doubt(mark, complaint, format!("{COMMENT_RULE}, and a division has one `/`"));
        } else if (if is_alone { !sign.starts_with([';', '/']) } else { sign == ";" }) && self.is_instruction(body) {
            rewrite.doubt(mark, complaint, format!("{COMMENT_RULE}, and an instruction has a line to itself"));
        } else if body.is_empty() && sign == ";" && !is_alone {
            rewrite.replace(mark, "", "`;` does not end a statement".into(), "the end of the line does that");
        } else {
            // A row of dashes is the comment's text, not its mark.
            let text = if sign.len() > 3 { format!("# {sign}") } else { "#".into() };
            let is_glued = self.parsed.code[mark.end()..].starts_with(|c: char| c.is_alphanumeric());
            rewrite.replace(mark, if is_glued { text + " " } else { text }, complaint, COMMENT_RULE);
        }
    }

    /// Whether a text has the shape of an instruction.
    fn is_instruction(&self, code: &str) -> bool {
        let code = code.split(';').next().unwrap_or(code);
        let tree = parse(self.parsed.description, code, [Span::new(0, code.len())].into_iter());
        let parsed = Parsed { code, tree: &tree, ..self.parsed };
        let Some(line) = tree.lines.first().filter(|line| line.slip.is_none()) else { return false };
        let Some(operands) = parsed.meaning(line).map(Meaning::operands) else { return false };
        let fits = |(operand, argument): (&Operand, _)| {
            matches!(operand.kind, OperandKind::Register(_)) == parsed.register(argument).is_some()
        };
        takes(operands, tree.arguments_of(line).len()) && operands.iter().zip(tree.arguments_of(line)).all(fits)
    }

    /// The diagnostic for a line between `/*` and `*/`.
    pub(super) fn in_block_comment(&self, line: &Line) -> Diagnostic {
        let (start, hint) = (Span::new(line.span.start(), line.span.start()), "put `#` in front of each of its lines");
        Diagnostic::error("syntax", line.span, "`/*` and `*/` do not make a comment", hint).with_fix(start, "# ")
    }
}
