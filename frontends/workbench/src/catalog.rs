//! What there is to choose from: machines, examples and lessons.

use crate::Workbench;
use crate::course::Doc;
use crate::input_field::on_one_line;
use crate::refusal::{Answer, refuse};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use toyvm_asm::reference;
use toyvm_isa::{Description, Group, Isa};

/// A request whose content does not matter.
#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[cfg_attr(feature = "typescript", ts(type = "object"))]
pub(crate) struct Anything(IgnoredAny);

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Catalog {
    machines: Vec<MachineInfo>,
    examples: Vec<ExampleInfo>,
    tables: Vec<TableInfo>,
    lessons: Vec<LessonInfo>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct MachineInfo {
    has_one_memory: bool,
    name: &'static str,
    title: &'static str,
    summary: &'static str,
    extension: &'static str,
    reference: Vec<Entry>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Entry {
    form: String,
    meaning: String,
    encoding: String,
    group: &'static str,
    phrases: Vec<Phrase>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Phrase {
    form: &'static str,
    meaning: &'static str,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct ExampleInfo {
    name: String,
    summary: &'static str,
    machines: Vec<&'static str>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct TableInfo {
    pub(crate) name: String,
    pub(crate) input: String,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct LessonInfo {
    name: String,
    title: String,
    number: u32,
    exercises: Vec<String>,
}

pub(crate) fn catalog(Workbench { library, .. }: &Workbench, _: Anything) -> Answer<Catalog> {
    let examples = library.examples();
    let examples = examples.chunk_by(|a, b| a.name == b.name).map(|same| ExampleInfo {
        name: same[0].name.to_owned(),
        summary: same[0].summary(),
        machines: same.iter().map(|example| example.isa.description().name).collect(),
    });
    let tables = library.tables().map(|(name, text)| TableInfo { name: name.to_owned(), input: on_one_line(text) });
    let lessons = library.lessons().map(|it| LessonInfo {
        name: it.name.to_owned(),
        title: it.title.to_owned(),
        number: it.number,
        exercises: library
            .exercises(&it)
            .iter()
            .filter_map(|(path, _)| Some(path.strip_suffix(".toml")?.to_owned()))
            .collect(),
    });
    Ok(Catalog {
        machines: library.machines().iter().map(|isa| machine(*isa)).collect(),
        examples: examples.collect(),
        tables: tables.collect(),
        lessons: lessons.collect(),
    })
}

pub(crate) fn extension(description: &Description) -> &'static str {
    description.source_extensions.first().unwrap_or(&"txt")
}

fn machine(isa: &'static dyn Isa) -> MachineInfo {
    let description = isa.description();
    let from_library = |entry: reference::LibraryEntry| Entry {
        meaning: match &*entry.changes {
            "" => entry.meaning,
            changes => format!("{}; changes {changes}", entry.meaning),
        },
        form: entry.form,
        encoding: String::new(),
        group: "library, with .include \"std\"",
        phrases: Vec::new(),
    };
    let entry = |entry: reference::Entry| Entry {
        phrases: entry.phrases.iter().map(|it| Phrase { form: it.spellings[0], meaning: it.meaning }).collect(),
        form: entry.form,
        meaning: entry.meaning,
        encoding: entry.encoding,
        group: entry.group.map_or("directives", Group::name),
    };
    let mut entries = reference::entries(description);
    entries.sort_by_key(|entry| (entry.group.is_none(), entry.group));
    MachineInfo {
        has_one_memory: description.shared_memory,
        name: description.name,
        title: description.title,
        summary: description.summary,
        extension: extension(description),
        reference: entries
            .into_iter()
            .map(entry)
            .chain(reference::library(isa).into_iter().map(from_library))
            .collect(),
    }
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Named {
    pub(crate) name: String,
}

/// An example, for each machine that has it.
pub(crate) fn example(workbench: &Workbench, Named { name }: Named) -> Answer<Vec<Doc>> {
    let examples = workbench.library.examples();
    let named = examples.iter().filter(|example| example.name == name);
    let docs: Vec<Doc> = named.map(|example| Doc::new(example.isa, example.file, example.text, None)).collect();
    if docs.is_empty() { Err(refuse("There is no such example.")) } else { Ok(docs) }
}
