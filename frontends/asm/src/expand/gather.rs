//! Reads the included files, and finds the definitions in all of them.

use super::directives::{bad_end, included_path};
use super::includes::{Includes, LIBRARY, Remembered, beside};
use super::macros::{Macro, Macros};
use super::work::{MOST_NESTED, Work};
use crate::parse::syntax::{Line, Tree};
use crate::parse::vocabulary::Keyword;
use crate::parse::{literal, parse};
use crate::quoting::quoted;
use crate::report::diagnostic::MOST_REPORTED;
use crate::{Diagnostic, Span, Text};
use std::collections::{HashMap, HashSet};

/// The program's own text, or an included file.
pub(super) struct File {
    pub(super) name: String,
    pub(super) span: Span,
    /// The files that it is the first to include, by the indices of those lines.
    pub(super) includes: HashMap<usize, usize>,
}

pub(super) struct Gatherer<'a, 'w> {
    pub(super) work: &'a mut Work<'w>,
    pub(super) includes: &'a dyn Includes,
    pub(super) files: Vec<File>,
    pub(super) macros: Macros,
    pub(super) remembered: Remembered,
    pub(super) seen: HashSet<String>,
}

impl Gatherer<'_, '_> {
    /// Takes a file, and those that it includes. `tree` is parsed with no macro known.
    pub(super) fn take(&mut self, name: &str, span: Span, tree: &Tree, depth: usize) {
        let file = self.files.len();
        self.files.push(File { name: name.to_owned(), span, includes: HashMap::new() });
        let count = |keyword| tree.lines.iter().filter(|line| line.keyword == Some(keyword)).count();
        let (mut starts_left, mut ends_left) = (count(Keyword::Macro), count(Keyword::EndMacro));
        let mut open = Vec::new();
        for (index, line) in tree.lines.iter().enumerate() {
            match line.keyword {
                Some(Keyword::Macro) => {
                    // The `.endm`s that are left tell a definition in a body from one after a body that lacks its end.
                    if ends_left < starts_left + open.len() {
                        open.pop().into_iter().for_each(|start| self.define(file, tree, start, index, false));
                    } else if !open.is_empty() {
                        let hint = "move this definition out, above or below the other";
                        self.error("nested-macro", line.span, "a macro cannot be defined inside another", hint);
                    }
                    starts_left -= 1;
                    open.push(index);
                }
                Some(Keyword::EndMacro) => {
                    ends_left -= 1;
                    self.end(file, tree, open.pop(), index, !open.is_empty());
                }
                Some(Keyword::Include) if !open.is_empty() => {
                    let hint = "move it above the definition; what a file defines is known everywhere";
                    self.work.lacks_names = true;
                    self.error("nested-macro", line.span, "a macro's body cannot include a file", hint);
                }
                Some(Keyword::Include) => self.include(file, tree, index, depth),
                _ => {}
            }
        }
        if let Some(&start) = open.first() {
            self.define(file, tree, start, tree.lines.len(), false);
        }
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.work.diagnostics.push(Diagnostic::error(code, span, message, hint));
    }

    fn end(&mut self, file: usize, tree: &Tree, start: Option<usize>, index: usize, is_nested: bool) {
        let line = &tree.lines[index];
        match start {
            None => {
                let hint = "a definition begins with `.macro NAME`; add that above, or remove this line";
                self.error("stray-endm", line.mnemonic, "there is no macro to end here", hint);
            }
            // Its lines are the outer body's already.
            Some(_) if is_nested => self.work.lacks_names = true,
            Some(start) => {
                bad_end(line).into_iter().for_each(|error| self.work.diagnostics.push(error));
                self.define(file, tree, start, index + 1, true);
            }
        }
    }

    fn define(&mut self, file: usize, tree: &Tree, header: usize, end: usize, is_ended: bool) {
        let (line, body) = (&tree.lines[header], header + 1..end);
        if !is_ended {
            self.work.lacks_names = true;
            self.work.diagnostics.push(missing_end(self.work.source.code(), line, &tree.lines[body.clone()]));
        }
        let mut definition = Macro::declared(self.work, tree, line, file, body);
        definition.is_broken |= !is_ended;
        self.macros.add(self.work, definition);
    }

    fn include(&mut self, file: usize, tree: &Tree, index: usize, depth: usize) {
        let (line, code) = (&tree.lines[index], self.work.source.code());
        let statement = line.mnemonic.to(line.span);
        let path = included_path(code, tree, line).map(|path| literal::string(path.of(code)).unwrap_or_default());
        let taken = path.and_then(|path| self.read(file, &String::from_utf8_lossy(&path), statement, depth));
        match taken {
            Ok(Some((name, span))) => {
                let (included, code) = (self.files.len(), self.work.source.code());
                let tree = parse(self.work.description, code, span.lines(code));
                self.files[file].includes.insert(index, included);
                self.take(&name, span, &tree, depth + 1);
            }
            Ok(None) => {}
            Err(error) => {
                self.work.lacks_names = true;
                self.work.diagnostics.push(*error);
            }
        }
    }

    /// The name of a file and the span of its text, unless it has been taken before.
    fn read(&mut self, from: usize, path: &str, directive: Span, depth: usize) -> Taken {
        let refuse = |code, cause: &str| {
            let (cause, hint) = cause.split_once('\n').unwrap_or((cause, "check the name"));
            let hint = match path.contains(char::is_control) {
                true => "write `/` between folders, since `\\` starts an escape",
                false => hint,
            };
            Box::new(Diagnostic::error(code, directive, format!("cannot include {}: {cause}", quoted(path)), hint))
        };
        if path == LIBRARY {
            let (library, source) = (self.work.library, &mut self.work.source);
            return match source.library_include() {
                _ if library.is_empty() => Err(refuse("missing-file", "this machine has no library\nremove this line")),
                Some(_) => Ok(None),
                None => Ok(Some((LIBRARY.to_owned(), source.include(LIBRARY, library, directive, true)))),
            };
        }
        // Looking for a missing file is slow, and its error would no longer be shown.
        if self.work.diagnostics.errors() >= MOST_REPORTED {
            self.work.lacks_names = true;
            return Ok(None);
        }
        let name = beside(&self.files[from].name, path);
        let identity = self.remembered.identities.entry(name.clone()).or_insert_with(|| self.includes.identity(&name));
        if !self.seen.insert(identity.clone()) {
            return Ok(None);
        }
        if depth == MOST_NESTED {
            let cause = format!("includes nest more than {MOST_NESTED} deep\ninclude it from the first file");
            return Err(refuse("too-deep", &cause));
        }
        let too_large = || refuse("expansion-too-large", "the source would grow past the limit\nshorten the files");
        if self.work.room == 0 {
            return Err(too_large());
        }
        let bytes = self.includes.read(&name).map_err(|cause| {
            let is_near_library = path.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case(LIBRARY));
            match cause.lines().next().filter(|_| is_near_library) {
                Some(cause) => refuse("missing-file", &format!("{cause}\nthe machine's library is \"{LIBRARY}\"")),
                None => refuse("missing-file", &cause),
            }
        })?;
        self.work.spend(bytes.len()).ok_or_else(too_large)?;
        let (_, text) = Text::decode(&bytes).map_err(|it| refuse("not-text", &format!("it is {it}\n{}", it.hint())))?;
        self.remembered.contents.insert(name.clone(), bytes);
        let span = self.work.source.include(&name, &text, directive, false);
        Ok(Some((name, span)))
    }
}

type Taken = Result<Option<(String, Span)>, Box<Diagnostic>>;

fn missing_end(code: &str, header: &Line, body: &[Line]) -> Diagnostic {
    const OTHER_ENDS: [&str; 6] = ["endm", "endmacro", "end_macro", "mend", "endmac", "end"];
    let is_other_end = |line: &&Line| {
        let word = line.span.of(code).trim_start_matches(['.', '%']);
        OTHER_ENDS.iter().any(|end| end.eq_ignore_ascii_case(word))
    };
    match body.iter().find(is_other_end) {
        Some(line) => {
            let message = format!("{} does not end a macro", quoted(line.span.of(code)));
            Diagnostic::error("missing-endm", line.span, message, "write `.endm`").with_fix(line.span, ".endm")
        }
        None => {
            let hint = "put `.endm` on a line of its own below the last line of its body";
            Diagnostic::error("missing-endm", header.span, "this macro has no end", hint)
        }
    }
}
