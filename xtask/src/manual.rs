//! The README and the pages in `docs`, as HTML.

use crate::tools::{Done, root};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};
use std::fs;
use std::path::Path;

pub(crate) fn write(folder: &Path) -> Done {
    fs::create_dir_all(folder)?;
    fs::copy(root().join("frontends/web/site/manual.css"), folder.join("manual.css"))?;
    fs::write(folder.join("index.html"), page(&fs::read_to_string(root().join("README.md"))?, "docs/"))?;
    for entry in fs::read_dir(root().join("docs"))? {
        let (path, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
        match path.extension().is_some_and(|extension| extension == "md") {
            true => fs::write(folder.join(name).with_extension("html"), page(&fs::read_to_string(path)?, ""))?,
            false => _ = fs::copy(path, folder.join(name))?,
        }
    }
    Ok(())
}

/// Where a link leads in the manual, unless it is to a file of the repository. `docs` is the way to that folder.
fn address(link: &str, docs: &str) -> Option<String> {
    if link.starts_with("https://") || link.starts_with('#') {
        return Some(link.to_owned());
    }
    let link = link.replace("../README.md", "index.md");
    link.strip_prefix(docs).filter(|name| !name.contains('/')).map(|name| name.replacen(".md", ".html", 1))
}

/// The text of the heading whose content comes next.
fn heading(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    inside
        .filter_map(|event| if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None })
        .collect()
}

/// The id that GitHub gives a heading, so that the same links work in both places.
fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(' ', "-").chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
}

fn page(markdown: &str, docs: &str) -> String {
    let events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut is_linking = false;
    let adapted = events.iter().cloned().enumerate().filter_map(|(index, mut event)| {
        match &mut event {
            Event::Start(Tag::Heading { id, .. }) => *id = Some(anchor(&heading(&events[index..])).into()),
            Event::Start(Tag::Image { dest_url, .. }) => *dest_url = address(dest_url, docs).unwrap_or_default().into(),
            Event::Start(Tag::Link { dest_url, .. }) => {
                *dest_url = address(dest_url, docs)?.into();
                is_linking = true;
            }
            Event::End(TagEnd::Link) if !std::mem::take(&mut is_linking) => return None,
            Event::Html(_) | Event::InlineHtml(_) => return None,
            _ => {}
        }
        Some(event)
    });
    let (mut title, mut body) = (String::new(), String::new());
    html::push_html(&mut title, [Event::Text(heading(&events).into())].into_iter());
    html::push_html(&mut body, adapted);
    // What may scroll must be reachable from the keyboard.
    let body = body.replace("<pre>", "<pre tabindex=\"0\">").replace("<table>", "<table tabindex=\"0\">");
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="manual.css">
<nav><a href="../index.html">Workbench</a> <a href="index.html#manual">All pages</a></nav>
<main>
{body}</main>
</html>
"#
    )
}
