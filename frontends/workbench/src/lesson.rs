//! A lesson as a tree of elements, so that the page never has to parse markup, with a button for each program in it.

use crate::Workbench;
use crate::catalog::extension;
use crate::course::{Doc, LessonFolder, WhichLesson};
use crate::refusal::Answer;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use serde::Serialize;

const FOR_THE_TEACHER: &str = "For the teacher";
/// Deeper elements are left out, since writing and drawing them recurses.
const DEEPEST: usize = 24;
/// Each button costs an assembly, and holds a whole program.
const MOST_OPENINGS: usize = 100;

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct LessonPage {
    nodes: Vec<LessonNode>,
    /// The exercises' starting points, and its other programs.
    files: Vec<Doc>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
enum LessonNode {
    Element(LessonElement),
    Text(String),
}

#[derive(Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct LessonElement {
    tag: String,
    children: Vec<LessonNode>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    openings: Option<Vec<Vec<Doc>>>,
    /// What stands in its place until the reader asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    fold: Option<String>,
    /// Where a link or a picture leads.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    address: Option<String>,
    /// A picture that is among the lesson's files.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    svg: Option<String>,
}

impl LessonElement {
    fn new(tag: &str, children: Vec<LessonNode>) -> Self {
        LessonElement { tag: tag.to_owned(), children, ..LessonElement::default() }
    }

    fn is(&self, tag: &str, text: &str) -> bool {
        self.tag == tag && text_of(&self.children) == text
    }
}

fn text_of(nodes: &[LessonNode]) -> String {
    nodes.iter().map(|node| if let LessonNode::Text(text) = node { &**text } else { "" }).collect()
}

pub(crate) fn lesson(Workbench { library, .. }: &Workbench, which: WhichLesson) -> Answer<LessonPage> {
    let lesson = which.find(library)?;
    // Each open element, with its children so far.
    let (mut open, mut top): (Vec<(Tag, Vec<LessonNode>)>, Vec<LessonNode>) = (Vec::new(), Vec::new());
    let mut room = MOST_OPENINGS;
    for event in Parser::new_ext(lesson.markdown, Options::ENABLE_TABLES) {
        let node = match event {
            Event::Start(tag) => {
                open.push((tag, Vec::new()));
                continue;
            }
            Event::End(_) => match open.pop().filter(|_| open.len() < DEEPEST) {
                Some((tag, children)) => {
                    LessonNode::Element(element(&lesson, &tag, open.last().map(|it| &it.0), children, &mut room))
                }
                None => continue,
            },
            Event::Code(code) => {
                LessonNode::Element(LessonElement::new("code", vec![LessonNode::Text(code.into_string())]))
            }
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => LessonNode::Text(text.into_string()),
            _ => LessonNode::Text(" ".to_owned()),
        };
        open.last_mut().map_or(&mut top, |(_, children)| children).push(node);
    }
    let starters = lesson.files.iter().filter(|(path, _)| !path.contains('/')).take(MOST_OPENINGS);
    Ok(LessonPage { nodes: folded(top), files: starters.filter_map(|(path, _)| lesson.program(path, None)).collect() })
}

fn element(
    lesson: &LessonFolder,
    tag: &Tag,
    parent: Option<&Tag>,
    children: Vec<LessonNode>,
    room: &mut usize,
) -> LessonElement {
    let name = match tag {
        Tag::Heading { level, .. } => return LessonElement::new(&level.to_string(), children),
        Tag::CodeBlock(kind) => {
            let language = if let CodeBlockKind::Fenced(language) = kind { language } else { "" };
            let code = text_of(&children);
            return LessonElement {
                openings: Some(openings(lesson, language, &code, room)),
                fold: (language == "console").then(|| "Predict, then see the result".to_owned()),
                ..LessonElement::new("pre", vec![LessonNode::Text(code.trim_end().to_owned())])
            };
        }
        Tag::Image { dest_url, .. } => {
            let svg = dest_url
                .split_once('/')
                .and_then(|(_, path)| lesson.file(path))
                .filter(|_| dest_url.ends_with(".svg") && *room > 0);
            *room = room.saturating_sub(1);
            return LessonElement {
                address: Some(dest_url.to_string()),
                svg: svg.map(str::to_owned),
                ..LessonElement::new("img", children)
            };
        }
        Tag::Link { dest_url, .. } if dest_url.starts_with("https://") || dest_url.starts_with("http://") => {
            return LessonElement { address: Some(dest_url.to_string()), ..LessonElement::new("a", children) };
        }
        Tag::Paragraph => "p",
        Tag::List(Some(_)) => "ol",
        Tag::List(None) => "ul",
        Tag::Item => "li",
        Tag::Emphasis => "em",
        Tag::Strong => "strong",
        Tag::BlockQuote(_) => "blockquote",
        Tag::Table(_) => "table",
        Tag::TableHead | Tag::TableRow => "tr",
        Tag::TableCell if parent == Some(&Tag::TableHead) => "th",
        Tag::TableCell => "td",
        _ => "span",
    };
    LessonElement::new(name, children)
}

/// Gathers what lies between `<details>` and `</details>`, and the teacher's part, each into one folded element.
fn folded(nodes: Vec<LessonNode>) -> Vec<LessonNode> {
    let (mut page, mut fold): (Vec<LessonNode>, Option<LessonElement>) = (Vec::new(), None);
    for node in nodes {
        let LessonNode::Element(element) = &node else { continue };
        let markup = if element.tag == "span" { text_of(&element.children) } else { String::new() };
        let summary =
            markup.trim().strip_prefix("<details>").map(|rest| rest.replace("<summary>", "").replace("</summary>", ""));
        let summary = summary.or(element.is("h2", FOR_THE_TEACHER).then(|| FOR_THE_TEACHER.to_owned()));
        let is_for_teacher = fold.as_ref().is_some_and(|fold| fold.fold.as_deref() == Some(FOR_THE_TEACHER));
        let is_marker = summary.is_some() || markup.trim() == "</details>";
        if element.tag == "h2" || is_marker && !is_for_teacher {
            page.extend(fold.take().map(LessonNode::Element));
            fold = summary.map(|summary| LessonElement {
                fold: Some(summary.trim().to_owned()),
                ..LessonElement::new("div", Vec::new())
            });
        }
        if !is_marker {
            fold.as_mut().map_or(&mut page, |fold| &mut fold.children).push(node);
        }
    }
    page.extend(fold.map(LessonNode::Element));
    page
}

/// What a block of code offers to open: each is a list of programs, one for the machine view and several to compare.
fn openings(lesson: &LessonFolder, language: &str, code: &str, room: &mut usize) -> Vec<Vec<Doc>> {
    let mut has_room = || room.checked_sub(1).map(|less| *room = less).is_some();
    if let Some(&isa) = lesson.library.machines().iter().find(|isa| isa.description().name == language) {
        let name = format!("{}.{}", lesson.name, extension(isa.description()));
        return (has_room() && crate::draft::check_size(code).is_ok())
            .then(|| vec![Doc::new(isa, &name, code, None)])
            .into_iter()
            .collect();
    }
    let joined = code.replace("\\\n", " ");
    let commands = joined.lines().filter_map(|line| shlex::split(line.strip_prefix("$ ")?)).take_while(|_| has_room());
    let mut openings: Vec<Vec<Doc>> =
        commands.map(|words| lesson.programs_named(&words)).filter(|it| !it.is_empty()).collect();
    openings.dedup();
    openings
}
