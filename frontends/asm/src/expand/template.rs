//! A macro's body, cut at the names that differ from use to use.

use crate::Span;
use crate::parse::lexer::{Token, tokens};
use crate::parse::scopes::is_local;
use crate::parse::syntax::{Line, Tree};
use crate::parse::vocabulary::Keyword;
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Template {
    pub(crate) lines: Vec<TemplateLine>,
}

pub(crate) struct TemplateLine {
    /// Without its number, and of the `.endm` line only the labels.
    pub(super) span: Span,
    pub(super) comment: Span,
    pub(crate) holes: Vec<(Span, Hole)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Hole {
    Parameter {
        index: usize,
        /// It is an operand of its own, so that no argument needs parentheses.
        stands_alone: bool,
    },
    /// A label of the body, by the place that defines it.
    Label(Span),
}

impl Template {
    pub(super) fn new(code: &str, tree: &Tree, parameters: &[Span], body: &[Line]) -> Self {
        let parameters: HashMap<&str, usize> = parameters.iter().map(|it| it.of(code)).zip(0..).collect();
        // A label is filed under the plain one that it follows, and also by its name alone.
        let (mut labels, mut owner, mut owners) = (HashMap::new(), "", Vec::new());
        for line in body {
            for (span, name) in tree.labels_of(line).iter().map(|label| (label.name, label.name.of(code))) {
                if is_local(name) {
                    labels.entry((Some(owner), name)).or_insert(span);
                } else {
                    owner = name;
                }
                labels.entry((None, name)).or_insert(span);
            }
            owners.push(owner);
        }
        let cut = |(line, owner): (&Line, &str)| {
            let (span, arguments) = (written_part(code, line), tree.arguments_of(line));
            let hole = |name: Span| match parameters.get(name.of(code)) {
                Some(&index) => {
                    let stands_alone = arguments.binary_search_by_key(&name, |argument| argument.span).is_ok();
                    Some(Hole::Parameter { index, stands_alone })
                }
                None => {
                    let label = [Some(owner), None].into_iter().find_map(|owner| labels.get(&(owner, name.of(code))));
                    label.copied().map(Hole::Label)
                }
            };
            let is_name =
                |(token, name): &(_, Span)| matches!(token, Token::Name | Token::DotName) && *name != line.mnemonic;
            let holes = tokens(code, span).filter(is_name).filter_map(|(_, name)| Some((name, hole(name)?))).collect();
            TemplateLine { span, comment: Span::new(line.span.end(), line.with_comment().end()), holes }
        };
        Template { lines: body.iter().zip(owners).map(cut).filter(|line| !line.span.range().is_empty()).collect() }
    }
}

fn written_part(code: &str, line: &Line) -> Span {
    let end = if line.keyword == Some(Keyword::EndMacro) { line.mnemonic.start() } else { line.span.end() };
    let start = line.number().map_or(line.span.start(), Span::end).min(end);
    Span::new(end - code[start..end].trim_start().len(), end)
}
