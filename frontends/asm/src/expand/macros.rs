//! The macros of a program: their headers, and what a use of each will cost.

use super::directives::bad_header;
use super::template::Template;
use super::work::{RECORD_BYTES, Work};
use crate::parse::MacroNames;
use crate::parse::lexer::{Token, tokens};
use crate::parse::syntax::{Line, Tree};
use crate::parse::vocabulary::{Keyword, Vocabulary};
use crate::quoting::quoted;
use crate::{Diagnostic, Source, Span};
use std::ops::Range;

pub(crate) struct Macro {
    /// Empty if the header has none.
    pub(crate) name: Span,
    pub(crate) parameters: Vec<Span>,
    /// The index of its file, and those of its lines there, with the `.endm`.
    pub(crate) file: usize,
    pub(crate) body: Range<usize>,
    /// Its definition has an error, so its uses become nothing and get none.
    pub(super) is_broken: bool,
    pub(crate) template: Template,
    /// The bytes of the bodies that one use goes through, and how deep the uses in it nest.
    pub(super) size: usize,
    pub(super) depth: usize,
}

impl Macro {
    pub(super) fn declared(work: &mut Work, tree: &Tree, header: &Line, file: usize, body: Range<usize>) -> Self {
        let (code, arguments) = (work.source.code(), tree.arguments_of(header));
        let after = tokens(code, Span::new(header.mnemonic.end(), header.span.end())).nth(1);
        let name = after.filter(|(token, _)| *token == Token::Name).map_or(Span::default(), |(_, span)| span);
        let parameters: Vec<Span> = arguments.iter().skip(1).map(|argument| argument.span).collect();
        let error = bad_header(work.description, code, tree, header);
        let is_broken = error.map(|error| work.diagnostics.push(error)).is_some();
        Macro { name, parameters, file, body, is_broken, template: Template::default(), size: 0, depth: 1 }
    }

    /// How a use is written, such as `swap a, b`.
    pub(crate) fn form(&self, code: &str) -> String {
        let parameters: Vec<&str> = self.parameters.iter().map(|parameter| parameter.of(code)).collect();
        format!("{} {}", self.name.of(code), parameters.join(", ")).trim_end().to_owned()
    }

    /// The comment lines right above the definition.
    pub(crate) fn comment<'a>(&self, source: &'a Source) -> Vec<&'a str> {
        const MOST_LINES: usize = 20;
        let (file, name) = source.in_its_file(self.name);
        let above = (1..file.line_of(name.start())).rev().take(MOST_LINES);
        let mut lines: Vec<_> = above.map_while(|line| file.slice(file.line(line)).trim().strip_prefix('#')).collect();
        lines.reverse();
        lines.into_iter().map(str::trim).collect()
    }
}

#[derive(Default)]
pub(crate) struct Macros {
    pub(crate) list: Vec<Macro>,
    pub(crate) names: MacroNames,
}

impl Macros {
    pub(crate) fn named(&self, name: &str) -> Option<&Macro> {
        self.names.index(name).map(|index| &self.list[index])
    }

    pub(super) fn add(&mut self, work: &mut Work, definition: Macro) {
        let (span, name) = (definition.name, definition.name.of(work.source.code()));
        match taken_name(&work.source, &work.vocabulary, span, self.named(name)) {
            Some(error) => work.diagnostics.push(error),
            None if name.is_empty() => work.lacks_names = true,
            None => self.names.insert(name, self.list.len(), definition.parameters.len()),
        }
        self.list.push(definition);
    }

    /// Works out each macro's size and depth, the innermost first, and refuses those that use themselves.
    pub(super) fn measure(&mut self, work: &mut Work, trees: &[Tree]) {
        let code = work.source.code();
        let lines = |definition: &Macro| &trees[definition.file].lines[definition.body.clone()];
        let used_by = |definition: &Macro| -> Vec<(usize, Span)> {
            let uses = lines(definition).iter().filter(|line| line.keyword == Some(Keyword::Use));
            uses.filter_map(|line| Some((self.names.index(line.mnemonic.of(code))?, line.mnemonic))).collect()
        };
        let used: Vec<_> = self.list.iter().map(used_by).collect();
        let (mut users, mut waiting) = (vec![Vec::new(); used.len()], Vec::from_iter(used.iter().map(Vec::len)));
        for (user, definition) in self.list.iter_mut().enumerate() {
            definition.size = definition
                .template
                .lines
                .iter()
                .map(|line| line.span.range().len() + RECORD_BYTES * (1 + line.holes.len()))
                .sum();
            used[user].iter().for_each(|&(inner, _)| users[inner].push(user));
        }
        let mut ready: Vec<usize> = (0..used.len()).filter(|&index| waiting[index] == 0).collect();
        while let Some(inner) = ready.pop() {
            let Macro { size, depth, .. } = self.list[inner];
            for &user in &users[inner] {
                let outer = &mut self.list[user];
                (outer.size, outer.depth) = (outer.size.saturating_add(size), outer.depth.max(depth + 1));
                waiting[user] -= 1;
                ready.extend((waiting[user] == 0).then_some(user));
            }
        }
        // Each macro that still waits uses another that does, so following those leads into a circle.
        let mut reached_from = vec![None; used.len()];
        for start in (0..used.len()).filter(|&index| waiting[index] > 0) {
            let mut current = start;
            self.list[start].is_broken = true;
            while reached_from[current].is_none() {
                reached_from[current] = Some(start);
                let Some(&(next, span)) = used[current].iter().find(|(inner, _)| waiting[*inner] > 0) else { break };
                if reached_from[next] == Some(start) {
                    work.diagnostics.push(circle(code, span, (next != current).then_some(self.list[current].name)));
                }
                current = next;
            }
        }
    }
}

fn taken_name(source: &Source, vocabulary: &Vocabulary, span: Span, earlier: Option<&Macro>) -> Option<Diagnostic> {
    let name = source.slice(span);
    if vocabulary.find(name).is_some() {
        let message = format!("{} is taken: the machine has an instruction or directive of that name", quoted(name));
        return Some(Diagnostic::error("reserved-name", span, message, "choose another name for the macro"));
    }
    Some(Diagnostic::defined_twice(source, earlier?.name, span))
}

fn circle(code: &str, span: Span, through: Option<Span>) -> Diagnostic {
    let through = through.map_or_else(String::new, |name| format!(", through {}", quoted(name.of(code))));
    let message = format!("{} uses itself{through}, so it would never end", quoted(span.of(code)));
    let hint =
        "a macro is written out before the program runs; to repeat something, jump to a label or call a function";
    Diagnostic::error("recursive-macro", span, message, hint)
}
