//! Writes the program out line by line, with each include and each use of a macro in its place.

use super::gather::File;
use super::macros::{Macro, Macros};
use super::template::{Hole, TemplateLine};
use super::work::{MOST_NESTED, RECORD_BYTES, Work};
use crate::parse::lexer::{Token, tokens};
use crate::parse::parse_into;
use crate::parse::scopes::Scopes;
use crate::parse::syntax::{Line, Tree};
use crate::parse::vocabulary::Keyword;
use crate::quoting::quoted;
use crate::report::diagnostic::allowed_codes;
use crate::{Diagnostic, Span};
use std::ops::Range;

pub(super) struct Writer<'a, 'w> {
    pub(super) work: &'a mut Work<'w>,
    pub(super) files: &'a [File],
    pub(super) trees: &'a [Tree],
    pub(super) macros: &'a Macros,
    pub(super) tree: Tree,
    pub(super) scopes: Scopes,
    /// The index of the first line that did not become what it should.
    pub(super) first_gap: Option<usize>,
    /// The limit on the size was passed, and has its error.
    pub(super) is_full: bool,
}

/// What a use hands to the lines of its body.
struct Use {
    number: u32,
    arguments: Vec<Span>,
    /// The warnings that its comment, and those of the uses around it, turn off.
    allowed: String,
    depth: usize,
}

impl Writer<'_, '_> {
    /// Refuses a program whose bodies alone pass the limit, before anything is written.
    pub(super) fn check_size(&mut self) {
        let (mut total, code) = (0usize, self.work.source.code());
        let mut lines = self.trees.iter().flat_map(|tree| &tree.lines);
        let last = lines.find(|line| {
            let is_use = line.keyword == Some(Keyword::Use) && !line.is_in_body;
            let used = is_use.then(|| self.macros.named(line.mnemonic.of(code))).flatten();
            let size = used.filter(|it| !it.is_broken && it.depth <= MOST_NESTED).map_or(0, |it| it.size);
            total = total.saturating_add(size);
            total > self.work.room
        });
        last.into_iter().for_each(|line| self.refuse_size(line.mnemonic.to(line.span)));
    }

    fn refuse_size(&mut self, span: Span) {
        let message = "with its macros written out, the source would pass the limit of 16 MiB";
        let hint = "each use is a copy of the whole body; use a loop or a function for what is repeated";
        self.work.diagnostics.push(Diagnostic::error("expansion-too-large", span, message, hint));
        (self.is_full, self.work.lacks_names) = (true, true);
    }

    /// Writes a file, and gives the lines that each of its own became.
    pub(super) fn file(&mut self, file: usize) -> Vec<Range<u32>> {
        let (tree, File { name, includes, .. }) = (&self.trees[file], &self.files[file]);
        let mut owner = if file == 0 { String::new() } else { format!("{name}:") };
        let write = |(index, line): (usize, &Line)| {
            let start = self.tree.lines.len() as u32;
            if let Some(number) = line.number().filter(|_| line.is_in_body || file > 0) {
                self.refuse_number(line, number);
            }
            if !line.is_in_body {
                self.tree.push_copy(tree, line);
                self.finish_line(&mut owner, None, file > 0);
                includes.get(&index).into_iter().for_each(|&included| _ = self.file(included));
            }
            start..self.tree.lines.len() as u32
        };
        tree.lines.iter().enumerate().map(write).collect()
    }

    fn refuse_number(&mut self, line: &Line, number: Span) {
        let place = if line.is_in_body { "a macro's body" } else { "an included file" };
        let hint = "remove the number; to jump here, put a label such as `here:` in its place";
        let error = Diagnostic::error("syntax", number, format!("a line in {place} has no number"), hint);
        self.work.diagnostics.push(error.with_fix(number, ""));
    }

    /// Scopes the names of the last line, and writes its body if it is a use.
    fn finish_line(&mut self, owner: &mut String, within: Option<&Use>, is_included: bool) {
        let (code, index) = (self.work.source.code(), self.tree.lines.len() - 1);
        self.scopes.scope_line(code, &self.tree, &self.tree.lines[index], owner, within.is_none());
        let line = &mut self.tree.lines[index];
        line.number_length = if is_included { 0 } else { line.number_length };
        if !line.keyword.is_some_and(Keyword::is_for_expansion) {
            return;
        }
        let line = line.clone();
        let (statement, arguments) = (self.tree.statement(&line), self.tree.take_last_arguments());
        if line.keyword != Some(Keyword::Use) {
            // The gatherer has reported what is wrong with it.
            self.tree.lines[index].slip = None;
            return;
        }
        let definition = self.macros.named(line.mnemonic.of(code));
        let Some(definition) = definition.filter(|it| line.slip.is_none() && !it.is_broken && !self.is_full) else {
            self.first_gap.get_or_insert(index);
            return;
        };
        let depth = within.map_or(0, |outer| outer.depth);
        if let Some(error) = self.misuse(definition, statement, &arguments, depth) {
            self.work.diagnostics.push(error);
            self.first_gap.get_or_insert(index);
            return;
        }
        let allowed = allowed_codes(Span::new(line.span.end(), line.with_comment().end()).of(code)).to_owned();
        let this = Use { number: self.work.source.begin_use(statement), arguments, allowed, depth: depth + 1 };
        for template in &definition.template.lines {
            let Some(span) = self.write_line(template, &this) else {
                self.first_gap.get_or_insert(index);
                if !self.is_full {
                    self.refuse_size(statement);
                }
                return;
            };
            let Work { description, vocabulary, source, .. } = &self.work;
            if parse_into(&mut self.tree, description, vocabulary, &self.macros.names, source.code(), span) {
                self.finish_line(owner, Some(&this), true);
            }
        }
    }

    fn misuse(&self, definition: &Macro, statement: Span, arguments: &[Span], depth: usize) -> Option<Diagnostic> {
        let (source, wanted) = (&self.work.source, definition.parameters.len());
        let name = || quoted(source.slice(definition.name));
        if depth + definition.depth > MOST_NESTED {
            let message = format!("the uses in {} nest more than {MOST_NESTED} deep", name());
            return Some(Diagnostic::error("too-deep", statement, message, "write some of the inner ones out"));
        }
        (arguments.len() != wanted).then(|| {
            let takes = match wanted {
                0 => "no arguments".to_owned(),
                1 => "1 argument".to_owned(),
                _ => format!("{wanted} arguments"),
            };
            let message = format!("{} takes {takes}, and gets {}", name(), arguments.len());
            let (form, place) = (definition.form(source.code()), source.describe_line(definition.name.start()));
            let mut hint = format!("the form is {}, from {place}", quoted(&form));
            if arguments.iter().any(|argument| source.slice(*argument).ends_with(['+', '-', '*', '/', '&', '|'])) {
                hint += "\na blank ends an argument: write an expression without blanks, or in parentheses";
            }
            Diagnostic::error("operand-count", statement, message, hint)
        })
    }

    /// Adds a line of a body to the source, unless there is no room for it.
    fn write_line(&mut self, template: &TemplateLine, this: &Use) -> Option<Span> {
        let (start, mut copied) = (self.work.source.size(), template.span.start());
        let (span, number) = (template.span, this.number);
        self.work.spend(span.range().len() + RECORD_BYTES)?;
        for &(name, hole) in &template.holes {
            match hole {
                Hole::Label(label) => {
                    self.work.spend(RECORD_BYTES)?;
                    self.scopes.mark_private(self.work.source.size() + name.start() - copied, number, label.start());
                }
                Hole::Parameter { index, stands_alone } => {
                    self.work.spend(this.arguments[index].range().len() + RECORD_BYTES)?;
                    self.copy(number, Span::new(copied, name.start()));
                    self.write_argument(number, name, this.arguments[index], stands_alone);
                    copied = name.end();
                }
            }
        }
        self.copy(number, Span::new(copied, span.end()));
        let ending = match (allowed_codes(self.work.source.slice(template.comment)), this.allowed.as_str()) {
            ("", "") => "\n".to_owned(),
            (own, outer) => format!(" # allow: {own} {outer}\n"),
        };
        self.work.spend(ending.len() - 1)?;
        self.work.source.write_new(number, Span::new(span.end(), span.end()), &ending);
        Some(Span::new(start, self.work.source.size() - 1))
    }

    fn copy(&mut self, macro_use: u32, text: Span) {
        if !text.range().is_empty() {
            self.work.source.write(macro_use, text, text);
        }
    }

    fn write_argument(&mut self, macro_use: u32, parameter: Span, argument: Span, stands_alone: bool) {
        let source = &mut self.work.source;
        let needs_parentheses = !stands_alone && tokens(source.code(), argument).nth(1).is_some();
        if needs_parentheses {
            source.write_new(macro_use, parameter, "(");
        }
        let at = source.write(macro_use, parameter, argument);
        for (_, name) in tokens(source.code(), argument).filter(|it| matches!(it.0, Token::Name | Token::DotName)) {
            self.scopes.copy(name.start(), at + name.start() - argument.start());
        }
        if needs_parentheses {
            source.write_new(macro_use, parameter, ")");
        }
    }
}
