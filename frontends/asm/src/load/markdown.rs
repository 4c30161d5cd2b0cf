//! Finds the programs in the code blocks of a Markdown file.

use super::likeness::likeliest;
use super::programs::{Body, Findings, Found};
use super::python;
use super::search::Search;
use super::traced::Traced;
use crate::{Source, Span};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

const PYTHON: [&str; 4] = ["python", "python3", "py", "ipython"];
/// Blocks that may quote a program, but are about something else.
const TRANSCRIPTS: [&str; 8] = ["console", "sh", "bash", "shell", "output", "diff", "toml", "json"];
const LONGEST_HEADING: usize = 200;

struct Block {
    /// The first word after the fence, which an indented block lacks.
    tag: Option<String>,
    heading: String,
    content: Traced,
    /// Its whole lines.
    span: Span,
}

pub(super) fn has_fence(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("```") || line.starts_with("~~~"))
}

fn blocks(source: &Source) -> Vec<Block> {
    let (mut blocks, mut heading, mut in_heading, mut open) = (Vec::new(), String::new(), false, None);
    for (event, range) in Parser::new(source.text()).into_offset_iter() {
        match (event, &mut open) {
            (Event::Start(Tag::Heading { .. }), _) => (heading, in_heading) = (String::new(), true),
            (Event::End(TagEnd::Heading(_)), _) => in_heading = false,
            (Event::Start(Tag::CodeBlock(kind)), _) => {
                let tag = match kind {
                    CodeBlockKind::Fenced(info) => {
                        let mut words = info.split(|c: char| !c.is_alphanumeric());
                        Some(words.find(|word| !word.is_empty()).unwrap_or("").to_lowercase())
                    }
                    CodeBlockKind::Indented => None,
                };
                open = Some(Block { tag, heading: heading.clone(), content: Traced::default(), span: Span::default() });
            }
            (Event::Text(text), Some(block)) => {
                let is_first = block.content.text.is_empty();
                let start =
                    if is_first { source.line(source.line_of(range.start)).start() } else { block.span.start() };
                block.span = Span::new(start, range.end);
                block.content.push(&text, range.start);
            }
            (Event::Text(text) | Event::Code(text), None) if in_heading => {
                heading.extend(text.chars().take(LONGEST_HEADING.saturating_sub(heading.len())));
            }
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

pub(super) fn find(search: Search, source: &Source) -> Findings {
    let (text, mut scripts, mut programs) = (source.text(), Vec::new(), Vec::new());
    let mut number = 0;
    for block in blocks(source).into_iter().filter(|block| !block.content.text.trim().is_empty()) {
        let (tag, is_in_place) = (block.tag.as_deref().unwrap_or(""), block.content.reads_like(block.span.of(text)));
        if PYTHON.contains(&tag) && is_in_place {
            scripts.push(block.span);
        }
        let is_other = TRANSCRIPTS.contains(&tag) || PYTHON.contains(&tag) && block.content.text.contains(['"', '\'']);
        let by_content = || {
            let likeliest = |machines| likeliest(machines, &block.content.text);
            likeliest(search.machines).or_else(|| likeliest(search.isa.as_slice()))
        };
        let Some(isa) = search.tagged(tag).or_else(|| if is_other { None } else { by_content() }) else { continue };
        number += 1;
        let frozen = (!is_in_place || !keeps_its_margin(&block, text))
            .then_some("formatting could move this program's lines out of their Markdown block");
        let body = if is_in_place { Body::InPlace(block.span) } else { Body::Built(block.content) };
        let (name, aliases) = (format!("block{number}"), vec![number.to_string(), block.heading]);
        programs.extend(search.admits(isa).then_some(Found { isa, name, aliases, body, frozen }));
    }
    python::find(search, source, &scripts).with_blocks(programs)
}

/// The formatter keeps the margin of the code, but moves a comment that stands left of that to the edge of the file.
fn keeps_its_margin(block: &Block, text: &str) -> bool {
    const WIDEST: usize = 40;
    let written = block.span.of(text);
    let lines = || written.lines().filter(|line| !line.trim().is_empty());
    let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let of_code = lines().filter(|line| !line.trim_start().starts_with('#')).map(margin).min().unwrap_or(0);
    let first = lines().next().and_then(|line| line.get(..of_code)).unwrap_or("");
    let is_at_edge = written.lines().eq(block.content.text.lines());
    is_at_edge || of_code <= WIDEST && first.trim().is_empty() && lines().all(|line| line.starts_with(first))
}
