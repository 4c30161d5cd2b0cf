//! Comments of the form `# KEY: text`, by which a program tells the tools about itself.

use super::lexer::{Token, is_blank, tokens};
use crate::Span;
use std::sync::OnceLock;

/// They are found when first asked for, since most assemblies never are, and grading asks for each machine it boots.
pub(crate) struct TaggedComments {
    program: Span,
    found: OnceLock<Vec<Span>>,
}

impl TaggedComments {
    pub(crate) fn within(program: Span) -> Self {
        TaggedComments { program, found: OnceLock::new() }
    }

    pub(crate) fn with_key<'a>(&'a self, code: &'a str, key: &str) -> impl Iterator<Item = (Span, &'a str)> {
        self.found.get_or_init(|| self.find(code)).iter().filter_map(move |&span| {
            let (tag, text) = span.of(code).trim_start_matches('#').split_once(':')?;
            tag.trim_matches(is_blank).eq_ignore_ascii_case(key).then_some((span, text.trim_matches(is_blank)))
        })
    }

    fn find(&self, code: &str) -> Vec<Span> {
        let lines = self.program.lines(code).filter(|line| line.of(code).contains(':') && line.of(code).contains('#'));
        let comments = lines.filter_map(|line| tokens(code, line).find(|(token, _)| *token == Token::Comment));
        comments.map(|(_, span)| span).filter(|span| span.of(code).contains(':')).collect()
    }
}
