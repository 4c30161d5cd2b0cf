//! A lesson with its files, whether it is built in or a teacher's, and the programs that it offers.

use crate::hardware::HardwareChoice;
use crate::input_field::on_one_line;
use crate::refusal::{Answer, refuse};
use serde::{Deserialize, Serialize};
use toyvm_asm::{Assembly, Choice, assemble};
use toyvm_isa::Isa;
use toyvm_lab::{Library, test_cases};

/// A file as the page holds it.
#[derive(PartialEq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Doc {
    isa: &'static str,
    name: String,
    text: String,
    input: String,
    /// The chosen string of a Python file.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub(crate) program: Option<String>,
    /// The lesson and the exercise that it is the start of.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub(crate) exercise: Option<(String, String)>,
    /// The hardware to time it on.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub(crate) hardware: Option<HardwareChoice>,
    /// The ranges to compare it on.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "typescript", ts(optional))]
    pub(crate) ranges: Option<String>,
}

impl Doc {
    /// Without an input, it has that of its first case.
    pub(crate) fn new(isa: &'static dyn Isa, name: &str, text: &str, input: Option<&str>) -> Self {
        let assembly = assemble(isa, name, text);
        Doc {
            isa: isa.description().name,
            name: name.to_owned(),
            text: text.to_owned(),
            input: input.map_or_else(|| first_input(&assembly), str::to_owned).trim_end_matches('\n').to_owned(),
            program: None,
            exercise: None,
            hardware: None,
            ranges: assembly.tagged_comments("range").next().map(|(_, ranges)| ranges.to_owned()),
        }
    }
}

pub(crate) fn first_input(program: &Assembly) -> String {
    test_cases(program).into_iter().flatten().next().map(|case| case.input).unwrap_or_default()
}

#[derive(Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct WhichLesson {
    name: String,
    /// For a teacher's own lesson, its text and the files in its folder, each after its path there.
    #[cfg_attr(feature = "typescript", ts(optional))]
    own: Option<(String, Vec<(String, String)>)>,
}

pub(crate) struct LessonFolder<'a> {
    pub(crate) library: &'a Library,
    pub(crate) name: &'a str,
    pub(crate) markdown: &'a str,
    pub(crate) files: Vec<(&'a str, &'a str)>,
}

impl WhichLesson {
    pub(crate) fn find<'a>(&'a self, library: &'a Library) -> Answer<LessonFolder<'a>> {
        let (markdown, files) = match &self.own {
            Some((markdown, files)) => (&**markdown, files.iter().map(|(path, text)| (&**path, &**text)).collect()),
            None => {
                let lesson = library
                    .lessons()
                    .find(|it| it.name == self.name)
                    .ok_or_else(|| refuse("There is no such lesson."))?;
                (lesson.markdown, library.exercises(&lesson))
            }
        };
        Ok(LessonFolder { library, name: &self.name, markdown, files })
    }
}

impl<'a> LessonFolder<'a> {
    pub(crate) fn file(&self, path: &str) -> Option<&'a str> {
        self.files.iter().find(|(name, _)| *name == path.trim_start_matches("./")).map(|(_, text)| *text)
    }

    /// The program in one of its files.
    pub(crate) fn program(&self, path: &str, input: Option<&str>) -> Option<Doc> {
        let (stem, _) =
            path.rsplit_once('.').filter(|(_, extension)| !matches!(*extension, "toml" | "svg" | "txt" | "md"))?;
        let text = self.file(path).filter(|text| crate::draft::check_size(text).is_ok())?;
        let file = toyvm_asm::open(self.library.machines(), path, text.as_bytes(), Choice::default()).ok()?;
        let mut doc = Doc::new(file.isa(), path.rsplit('/').next()?, file.source().text(), input);
        doc.exercise = self.file(&format!("{stem}.toml")).map(|_| (self.name.to_owned(), stem.to_owned()));
        Some(doc)
    }

    /// The programs that a command of the lesson names: one to open, or several to compare.
    pub(crate) fn programs_named(&self, words: &[String]) -> Vec<Doc> {
        let after =
            |flag: &'static str| words.windows(2).filter(move |pair| pair[0] == flag).map(|pair| pair[1].as_str());
        let table = after("examples").find_map(|name| self.library.tables().find(|(table, _)| *table == name));
        let table = table.map(|(_, text)| on_one_line(text));
        let (isa, input) = (after("--isa").next(), after("--input").chain(after("-i")).next().or(table.as_deref()));
        let examples = self.library.examples();
        let named = after("--example")
            .chain(after("examples"))
            .flat_map(|name| examples.iter().filter(move |it| it.name == name));
        let examples = named.filter(|example| isa.is_none_or(|isa| isa == example.isa.description().name));
        let files = words.iter().filter_map(|word| self.program(word, input));
        let programs = examples.map(|example| Doc::new(example.isa, example.file, example.text, input)).chain(files);
        let ranges = Some(after("--range").collect::<Vec<_>>().join(" ")).filter(|ranges| !ranges.is_empty());
        let set_up = |doc: Doc| Doc {
            hardware: HardwareChoice::of_options(words),
            ranges: ranges.clone().or(doc.ranges),
            ..doc
        };
        programs.take(if words.iter().any(|word| word == "compare") { 6 } else { 1 }).map(set_up).collect()
    }
}
