//! The text that a student typed or pasted into a platform's editor, out of the page that it comes in.

/// Elements whose content is not the student's text.
const UNSEEN: [&str; 3] = ["title", "style", "script"];
const BLOCKS: [&str; 15] =
    ["p", "div", "pre", "li", "ul", "ol", "tr", "table", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];

pub(super) fn plain_text(page: &str) -> String {
    let (mut text, mut rest) = (String::new(), page);
    let (mut skip_until, mut in_pre, mut heading_is_next) = (None::<String>, false, false);
    while !rest.is_empty() {
        let (words, tag, after) = up_to_tag(rest);
        rest = after;
        if skip_until.is_none() {
            add_words(&mut text, words, in_pre);
        }
        let Some(Tag { name, is_end }) = tag else { continue };
        match &*name {
            _ if skip_until.is_some() => drop(skip_until.take_if(|skipped| is_end && *skipped == name)),
            // Canvas repeats the page's title as a heading above the student's text.
            "h1" if !is_end && heading_is_next && text.is_empty() => {
                (skip_until, heading_is_next) = (Some(name), false);
            }
            unseen if !is_end && UNSEEN.contains(&unseen) => {
                heading_is_next |= unseen == "title";
                skip_until = Some(name);
            }
            "br" => text.push('\n'),
            "td" | "th" if is_end => text.push(' '),
            block if BLOCKS.contains(&block) => {
                in_pre = if block == "pre" { !is_end } else { in_pre };
                end_line(&mut text);
            }
            _ => {}
        }
    }
    end_line(&mut text);
    text
}

fn end_line(text: &mut String) {
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
}

/// Line ends in the page's source are kept between words, since a program is of no use on one line, but not beside
/// the tags that end a line anyway.
fn add_words(text: &mut String, words: &str, in_pre: bool) {
    let starts_line = text.is_empty() || text.ends_with('\n');
    let blanks = words.len() - words.trim_ascii_start().len();
    let words = match words[..blanks].rfind('\n') {
        _ if in_pre || !starts_line => words,
        _ if blanks == words.len() => "",
        Some(line_end) => &words[line_end + 1..],
        None => words,
    };
    let decoded = html_escape::decode_html_entities(words);
    text.extend(decoded.chars().filter(|&c| c != '\r').map(|c| if c == '\u{A0}' { ' ' } else { c }));
}

struct Tag {
    name: String,
    is_end: bool,
}

/// The text before the next tag or comment, the tag, and what follows it.
fn up_to_tag(page: &str) -> (&str, Option<Tag>, &str) {
    let opens_tag = |&at: &usize| page[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    let Some(start) = page.match_indices('<').map(|(at, _)| at).find(opens_tag) else { return (page, None, "") };
    let (words, inside) = (&page[..start], &page[start + 1..]);
    if let Some(comment) = inside.strip_prefix("!--") {
        return (words, None, comment.split_once("-->").map_or("", |(_, after)| after));
    }
    let (mut quote, mut previous) = (None, ' ');
    let end = inside.find(|c: char| {
        match quote {
            Some(open) if c == open => quote = None,
            None if previous == '=' && matches!(c, '"' | '\'') => quote = Some(c),
            _ => {}
        }
        previous = c;
        quote.is_none() && c == '>'
    });
    let name = inside.trim_start_matches('/').chars().take_while(char::is_ascii_alphanumeric);
    let tag = Tag { name: name.map(|c| c.to_ascii_lowercase()).collect(), is_end: inside.starts_with('/') };
    (words, Some(tag), end.map_or("", |end| &inside[end + 1..]))
}
