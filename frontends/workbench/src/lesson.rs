//! A lesson as a tree of elements, so that the page never has to parse markup, with a button for each program in it.

use crate::catalog::{Doc, Named, extension, on_one_line};
use crate::{Answer, Workbench, refuse};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use serde::Serialize;
use toyvm_asm::Choice;
use toyvm_lab::{Lesson, Library};

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct LessonPage {
    nodes: Vec<LessonNode>,
    /// The exercises' starting points.
    files: Vec<Doc>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(untagged)]
enum LessonNode {
    Element(LessonElement),
    Text(String),
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct LessonElement {
    tag: String,
    children: Vec<LessonNode>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    openings: Option<Vec<Vec<Doc>>>,
}

impl LessonNode {
    fn code(tag: &str, code: &str, openings: Option<Vec<Vec<Doc>>>) -> Self {
        let children = vec![LessonNode::Text(code.to_owned())];
        LessonNode::Element(LessonElement { tag: tag.to_owned(), children, openings })
    }

    fn text(&self) -> &str {
        if let LessonNode::Text(text) = self { text } else { "" }
    }
}

pub(crate) fn lesson(Workbench { library, .. }: &Workbench, Named { name }: Named) -> Answer<LessonPage> {
    let lesson =
        library.lessons().find(|lesson| lesson.name == name).ok_or_else(|| refuse("There is no such lesson."))?;
    // Each open element, with its children so far.
    let (mut open, mut top): (Vec<(Tag, Vec<LessonNode>)>, Vec<LessonNode>) = (Vec::new(), Vec::new());
    for event in Parser::new_ext(lesson.markdown, Options::ENABLE_TABLES) {
        let node = match event {
            Event::Start(tag) => {
                open.push((tag, Vec::new()));
                continue;
            }
            Event::End(_) => match open.pop() {
                Some((Tag::CodeBlock(kind), texts)) => {
                    let language = if let CodeBlockKind::Fenced(language) = &kind { language } else { "" };
                    let code: String = texts.iter().map(LessonNode::text).collect();
                    LessonNode::code("pre", code.trim_end(), Some(openings(library, &lesson, language, &code)))
                }
                Some((tag, children)) => {
                    let tag = element(&tag, open.last().map(|(parent, _)| parent));
                    LessonNode::Element(LessonElement { tag, children, openings: None })
                }
                None => continue,
            },
            Event::Code(code) => LessonNode::code("code", &code, None),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => LessonNode::Text(text.into_string()),
            _ => LessonNode::Text(" ".to_owned()),
        };
        open.last_mut().map_or(&mut top, |(_, children)| children).push(node);
    }
    let starters = library.exercises(&lesson).into_iter().filter(|(path, _)| !path.contains('/'));
    let files = starters.filter_map(|(path, _)| lesson_file(library, &lesson, path, None)).collect();
    Ok(LessonPage { nodes: top, files })
}

fn element(tag: &Tag, parent: Option<&Tag>) -> String {
    let name = match tag {
        Tag::Heading { level, .. } => return level.to_string(),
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
    name.to_owned()
}

fn lesson_file(library: &Library, lesson: &Lesson, path: &str, input: Option<&str>) -> Option<Doc> {
    let (_, text) =
        library.exercises(lesson).into_iter().find(|(name, _)| *name == path && !name.ends_with(".toml"))?;
    let file = toyvm_asm::open(library.machines(), path, text.as_bytes(), Choice::default()).ok()?;
    Some(Doc::new(file.isa(), path.rsplit('/').next()?, file.source().text(), input))
}

/// What a block of code offers to open: each is a list of programs, one for the machine view and several to compare.
fn openings(library: &Library, lesson: &Lesson, language: &str, code: &str) -> Vec<Vec<Doc>> {
    if let Some(&isa) = library.machines().iter().find(|isa| isa.description().name == language) {
        let name = format!("{}.{}", lesson.name, extension(isa.description()));
        return vec![vec![Doc::new(isa, &name, code, None)]];
    }
    let joined = code.replace("\\\n", " ");
    let commands = joined.lines().filter_map(|line| shlex::split(line.strip_prefix("$ ")?));
    let mut openings: Vec<Vec<Doc>> =
        commands.map(|words| programs_named(library, lesson, &words)).filter(|programs| !programs.is_empty()).collect();
    openings.dedup();
    openings
}

fn programs_named(library: &Library, lesson: &Lesson, words: &[String]) -> Vec<Doc> {
    let after = |flag: &'static str| words.windows(2).filter(move |pair| pair[0] == flag).map(|pair| pair[1].as_str());
    let table = after("examples")
        .find_map(|name| library.tables().find(|(table, _)| *table == name))
        .map(|(_, text)| on_one_line(text));
    let (isa, input) = (after("--isa").next(), after("--input").next().or(table.as_deref()));
    let examples = library.examples();
    let named = after("--example")
        .chain(after("examples"))
        .flat_map(|name| examples.iter().filter(move |example| example.name == name));
    let examples = named.filter(|example| isa.is_none_or(|isa| isa == example.isa.description().name));
    let files = words.iter().filter_map(|word| lesson_file(library, lesson, word, input));
    let programs = examples.map(|example| Doc::new(example.isa, example.file, example.text, input)).chain(files);
    programs.take(if words.iter().any(|word| word == "compare") { 6 } else { 1 }).collect()
}
