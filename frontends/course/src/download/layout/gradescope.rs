//! Gradescope: a folder `submission_ID` for each submission, beside a file that says whose they are.

use super::level::Item;
use super::sorted::Sorted;
use crate::download::handed::{Form, Handed};
use crate::download::store::Store;
use crate::download::student::Student;
use crate::file_name::is_number;
use std::collections::HashMap;
use std::sync::Arc;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::{ScanError, TScalarStyle};

const METADATA: &str = "submission_metadata.yml";
/// It holds the results of every earlier attempt too.
const MOST_METADATA_BYTES: u64 = 128 << 20;
/// No name, id or address is longer. The bound keeps aliases of a long text from filling the memory.
const MOST_FIELD_BYTES: usize = 256;

fn is_submission(item: &Item) -> bool {
    item.is_folder() && item.name.strip_prefix("submission_").is_some_and(is_number)
}

fn is_metadata(item: &Item) -> bool {
    !item.is_folder() && item.name == METADATA
}

pub(super) fn claims(items: &[Item]) -> usize {
    if items.iter().any(is_metadata) { items.iter().filter(|item| is_submission(item)).count() } else { 0 }
}

pub(super) fn sort(items: &[Item], store: &dyn Store) -> Result<Sorted, String> {
    let read = |item: &Item| {
        read_metadata(store, item.path).map_err(|reason| {
            format!("{} {reason}; export the submissions again, or remove it to name students by folder", item.path)
        })
    };
    let mut submitters = items.iter().find(|item| is_metadata(item)).map(read).transpose()?.unwrap_or_default();
    let mut sorted = Sorted::default();
    for item in items.iter().filter(|item| !is_metadata(item)) {
        if !is_submission(item) {
            sorted.strays.push(item.path.to_owned());
            continue;
        }
        let files: Arc<[Handed]> = item.files(item.name, Form::File).into();
        for Submitter { name, sid, email } in submitters.remove(item.name).unwrap_or_else(|| vec![Submitter::default()])
        {
            let id = sid.or(email).unwrap_or_else(|| item.name.to_owned());
            sorted.students.push((Student { id, name, late: false, path: item.path.to_owned() }, files.clone()));
        }
    }
    Ok(sorted)
}

#[derive(Default)]
struct Submitter {
    name: Option<String>,
    sid: Option<String>,
    email: Option<String>,
}

type SubmittersByFolder = HashMap<String, Vec<Submitter>>;

fn read_metadata(store: &dyn Store, path: &str) -> Result<SubmittersByFolder, String> {
    let bytes = store.read(path, MOST_METADATA_BYTES + 1)?;
    if bytes.len() as u64 > MOST_METADATA_BYTES {
        return Err("is larger than 128 MiB, the limit".into());
    }
    submitters(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}'))
        .map_err(|error| format!("is damaged at line {}: {}", error.marker().line(), error.info()))
}

/// A collection that the parser is within.
enum Within {
    Sequence,
    /// With the key whose value is being read.
    Mapping(Option<String>),
}

/// Follows the parser's events and builds no tree, so that neither size nor aliases cost memory.
fn submitters(yaml: &str) -> Result<SubmittersByFolder, ScanError> {
    let (mut parser, mut within) = (Parser::new_from_str(yaml), Vec::new());
    let (mut found, mut submitter, mut anchored) = (SubmittersByFolder::new(), Submitter::default(), HashMap::new());
    loop {
        let text = match parser.next_token()?.0 {
            Event::StreamEnd => return Ok(found),
            Event::SequenceStart(..) => {
                within.push(Within::Sequence);
                continue;
            }
            Event::MappingStart(..) => {
                within.push(Within::Mapping(None));
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                if let Some((folder, _)) = place_in_submitter(&within) {
                    found.entry(folder.to_owned()).or_default().push(std::mem::take(&mut submitter));
                }
                within.pop();
                None
            }
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == TScalarStyle::Plain && matches!(&*text, "~" | "null");
                let text = Some(text.trim()).filter(|text| !is_null && (1..=MOST_FIELD_BYTES).contains(&text.len()));
                anchored.extend(text.filter(|_| anchor != 0).map(|text| (anchor, text.to_owned())));
                text.map(str::to_owned)
            }
            Event::Alias(anchor) => anchored.get(&anchor).cloned(),
            _ => continue,
        };
        match place_in_submitter(&within) {
            Some((_, Some("name"))) => submitter.name.clone_from(&text),
            Some((_, Some("sid"))) => submitter.sid.clone_from(&text),
            Some((_, Some("email"))) => submitter.email.clone_from(&text),
            _ => {}
        }
        if let Some(Within::Mapping(key)) = within.last_mut() {
            // Ruby writes its keys as `:name`.
            *key = key.is_none().then(|| text.unwrap_or_default().trim_start_matches(':').to_owned());
        }
    }
}

/// The submission's folder and the current key, directly within one of its submitters.
fn place_in_submitter(within: &[Within]) -> Option<(&str, Option<&str>)> {
    use Within::{Mapping, Sequence};
    match within {
        [Mapping(Some(folder)), Mapping(Some(list)), Sequence, Mapping(key)] if list == "submitters" => {
            Some((folder, key.as_deref()))
        }
        _ => None,
    }
}
