//! Tries a change before it is suggested, so that none is that leaves an error on its line.

use super::Explainer;
use crate::encode::Encoder;
use crate::expand::directives::is_bad_directive;
use crate::parse::lexer::{Token, tokens};
use crate::parse::scopes::Scopes;
use crate::parse::syntax::{Line, Tree};
use crate::parse::vocabulary::Keyword;
use crate::parse::{MacroNames, parse, parse_with};
use crate::quoting::quoted;
use crate::report::problem::Problem;
use crate::resolve::layout::{Layout, lay_out};
use crate::resolve::symbols::{Parsed, Symbols};
use crate::{Diagnostic, Diagnostics, Edit, Span};
use std::collections::HashMap;
use toyvm_isa::Image;

/// A program up to this size is assembled anew for each trial. In a larger one only the line is, to stay linear.
const MOST_LINES: usize = 1000;
const MOST_BYTES: usize = 64 << 10;

/// What became of a changed line.
pub(super) enum Trial {
    /// It assembles, as this keyword if it has one.
    Mended(Option<Keyword>),
    Failed(Problem),
}

impl Trial {
    /// For a line that the encoder takes, as it does any that is left to the expansion.
    fn encoded(parsed: Parsed, line: &Line) -> Trial {
        match is_bad_directive(parsed.description, parsed.code, parsed.tree, line) {
            true => Trial::Failed(Problem::OperandCount),
            false => Trial::Mended(line.keyword),
        }
    }
}

/// The program with one line changed.
struct Changed {
    code: String,
    tree: Tree,
    symbols: Symbols,
    layout: Layout,
    /// The changed line's place in `code`.
    span: Span,
}

impl Changed {
    /// The changed line's index, unless it has become a comment.
    fn index(&self) -> Option<usize> {
        self.tree.lines.iter().position(|line| self.span.touches(line.span.start()))
    }

    fn problem(&self, parsed: Parsed, index: usize) -> Option<Problem> {
        let diagnostics = &mut Diagnostics::default();
        let mut encoder = Encoder { parsed, symbols: &self.symbols, diagnostics, output: Image::default() };
        encoder.placed_line(&self.layout, index).err().filter(|problem| *problem != Problem::Inherited)
    }
}

impl Explainer<'_> {
    /// The diagnostic with the hint and the fix to write `text` in place of `span`, if the line then assembles.
    pub(super) fn offer(
        &self,
        line: &Line,
        diagnostic: &Diagnostic,
        reason: &str,
        span: Span,
        text: &str,
    ) -> Option<Diagnostic> {
        let hint = match reason {
            "" => format!("did you mean {}?", quoted(text)),
            _ => format!("{reason}: write {}", quoted(text)),
        };
        self.mends(line, span, text).then(|| Diagnostic { hint, ..diagnostic.clone() }.with_fix(span, text))
    }

    pub(super) fn mends(&self, line: &Line, span: Span, text: &str) -> bool {
        matches!(self.trial(line, &self.edited(line, span, text)), Trial::Mended(_))
    }

    /// The line and its comment, with `text` in place of `span`.
    pub(super) fn edited(&self, line: &Line, span: Span, text: &str) -> String {
        let (before, after) = (line.span.start()..span.start(), span.end()..line.with_comment().end());
        [self.text(before.into()), text, self.text(after.into())].concat()
    }

    /// Assembles `text` in the place of `line`.
    pub(super) fn trial(&self, line: &Line, text: &str) -> Trial {
        let Some(changed) = self.changed(line, text) else { return self.trial_alone(line, text) };
        let Some(index) = changed.index() else { return Trial::Mended(None) };
        let parsed = Parsed { code: &changed.code, tree: &changed.tree, ..self.parsed };
        changed.problem(parsed, index).map_or_else(|| Trial::encoded(parsed, &changed.tree.lines[index]), Trial::Failed)
    }

    /// What would be said of `text` in the place of `line`: the hint, and the text with the fix if there is one.
    pub(super) fn follow_up(&self, line: &Line, text: &str) -> Option<(String, Option<String>)> {
        let changed = self.changed(line, text).filter(|_| !self.is_follow_up)?;
        let (index, parsed) = (changed.index()?, Parsed { code: &changed.code, tree: &changed.tree, ..self.parsed });
        // That message names a line of the file, which this copy's lines are not.
        let problem = changed.problem(parsed, index).filter(|problem| !matches!(problem, Problem::DefinedTwice(_)))?;
        let explainer =
            Explainer { parsed, symbols: &changed.symbols, layout: &changed.layout, is_follow_up: true, ..*self };
        let line = &changed.tree.lines[index];
        let Diagnostic { hint, fix, .. } = explainer.explain(line, problem);
        Some((hint, fix.map(|Edit { span, text }| explainer.edited(line, span, &text))))
    }

    fn changed(&self, line: &Line, text: &str) -> Option<Changed> {
        let (description, lines) = (self.parsed.description, &self.parsed.tree.lines);
        if self.expansion.is_some()
            || lines.len() > MOST_LINES
            || lines.iter().map(|line| line.span.range().len()).sum::<usize>() > MOST_BYTES
        {
            return None;
        }
        let (mut code, mut span) = (String::new(), Span::default());
        for other in lines {
            if other.span == line.span {
                span = Span::new(code.len(), code.len() + text.len());
            }
            code.extend([if other.span == line.span { text } else { self.text(other.span) }, "\n"]);
        }
        let tree = parse(description, &code, Span::new(0, code.len()).lines(&code)).scoped(&code);
        let parsed = Parsed { description, code: &code, tree: &tree };
        let mut symbols = Symbols::collect(parsed);
        let layout = lay_out(parsed, &mut symbols);
        Some(Changed { code, tree, symbols, layout, span })
    }

    /// Lets the names in a changed line mean what they do in the original.
    fn scopes_as_in(&self, original: &Line, code: &str) -> Scopes {
        let key = |(_, name): (_, Span)| Some((self.text(name), self.parsed.tree.scopes.key_at(name.start())?));
        let keys: HashMap<&str, &str> = tokens(self.parsed.code, original.span).filter_map(key).collect();
        let owner = keys.iter().filter_map(|(name, key)| key.strip_suffix(name)).min();
        let mut scopes = Scopes::default();
        for (token, span) in tokens(code, Span::new(0, code.len())) {
            let local = owner.filter(|_| token == Token::DotName).map(|owner| [owner, span.of(code)].concat());
            if let Some(key) = keys.get(span.of(code)).map(|key| key.to_string()).or(local) {
                scopes.mark(span.start(), key);
            }
        }
        scopes
    }

    fn trial_alone(&self, original: &Line, code: &str) -> Trial {
        let (whole, none) = (Span::new(0, code.len()), MacroNames::default());
        let macros = self.expansion.map_or(&none, |expansion| &expansion.macros.names);
        let mut tree = parse_with(self.parsed.description, macros, code, [whole].into_iter());
        tree.scopes = self.scopes_as_in(original, code).into();
        let Some(mut line) = tree.lines.pop() else { return Trial::Mended(None) };
        let parsed = Parsed { code, tree: &tree, ..self.parsed };
        // Definitions are known by their places in the file, which this copy does not share.
        let clash = |name: Span| match self.symbols.get(parsed.name(name)) {
            Some(symbol) => (!original.span.touches(symbol.span.start())).then_some(Problem::DefinedTwice(name)),
            None => parsed.description.register_named(name.of(code)).map(|_| Problem::NamedLikeRegister(name)),
        };
        let mut problem = tree.labels.iter().find_map(|label| clash(label.name));
        line.labels = 0..0;
        let diagnostics = &mut Diagnostics::default();
        let mut encoder = Encoder { parsed, symbols: self.symbols, diagnostics, output: Image::default() };
        problem = problem.or(match (line.keyword, tree.arguments_of(&line), line.slip) {
            (Some(Keyword::Equ), [name, value], None) => {
                clash(name.span).or(self.symbols.evaluate(parsed, value).err())
            }
            _ => encoder.line(&line, self.layout.placements[self.index_of(original)]).err(),
        });
        let is_variable = |name| parsed.variable_place(&line).is_some_and(|place| place.span == name);
        match problem {
            None | Some(Problem::Inherited) => Trial::encoded(parsed, &line),
            Some(Problem::UnknownName(name)) if is_variable(name) => Trial::Mended(line.keyword),
            Some(problem) => Trial::Failed(problem),
        }
    }
}
