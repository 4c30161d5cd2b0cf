//! How downloads are laid out: telling which way, and whose each file is.

mod blackboard;
mod canvas;
mod gradescope;
mod level;
mod moodle;
mod plain;
mod sorted;

pub(super) use level::Level;
pub(super) use sorted::Sorted;

use super::Store;
use level::Item;
use strum::{Display, EnumString, VariantArray, VariantNames};

/// How many folders around a download's content are looked through.
const MOST_WRAPPERS: usize = 4;

/// How a download tells whose each file is. It is written and parsed as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = String, parse_err_fn = unknown_layout)]
#[non_exhaustive]
pub enum Layout {
    /// `lastfirst_USERID_FILEID_name`
    Canvas,
    /// `Full Name_ID_assignsubmission_file_/name`
    Moodle,
    /// `Title_user_attempt_YYYY-MM-DD-hh-mm-ss_name`
    Blackboard,
    /// `submission_ID/`, beside `submission_metadata.yml`
    Gradescope,
    /// A folder for each student.
    Folders,
    /// A file for each student.
    Loose,
}

fn unknown_layout(_: &str) -> String {
    format!("give one of {}", Layout::NAMES.join(", "))
}

impl Layout {
    /// The words that it is parsed from.
    pub const NAMES: &[&str] = <Layout as VariantNames>::VARIANTS;

    /// What to call it in a message.
    pub fn title(self) -> &'static str {
        match self {
            Layout::Canvas => "Canvas",
            Layout::Moodle => "Moodle",
            Layout::Blackboard => "Blackboard",
            Layout::Gradescope => "Gradescope",
            Layout::Folders => "Folders",
            Layout::Loose => "Loose files",
        }
    }

    /// The platform that would give this name to one student's file.
    pub fn of_upload(name: &str) -> Option<Layout> {
        let claims = [
            (Layout::Moodle, moodle::parse(name).is_some()),
            (Layout::Blackboard, blackboard::parse(name).is_some()),
            (Layout::Canvas, canvas::parse(name).is_some()),
        ];
        claims.into_iter().find_map(|(layout, is_claimed)| is_claimed.then_some(layout))
    }

    /// What to say when no student is found.
    pub(super) fn expectation(self) -> &'static str {
        match self {
            Layout::Canvas => "Canvas's files have names like lastfirst_1001_50001_hw.hmmm",
            Layout::Moodle => "Moodle's files and folders have names like Full Name_1001_assignsubmission_file",
            Layout::Blackboard => "Blackboard's files have names like Title_user_attempt_2030-01-31-23-59-00_hw.hmmm",
            Layout::Gradescope => "Gradescope's folders have names like submission_1001",
            Layout::Folders => "each student needs a folder in it",
            Layout::Loose => "name the platform's download, or a folder with a file or a folder for each student",
        }
    }

    /// How many items bear this platform's marks.
    fn claims(self, items: &[Item]) -> usize {
        match self {
            Layout::Canvas => canvas::claims(items),
            Layout::Moodle => items.iter().filter(|item| moodle::parse(item.name).is_some()).count(),
            Layout::Blackboard => items.iter().filter(|item| blackboard::parse(item.name).is_some()).count(),
            Layout::Gradescope => gradescope::claims(items),
            Layout::Folders | Layout::Loose => 0,
        }
    }

    /// A mistake begins with the path of the file that has it.
    pub(super) fn sort(self, level: &Level, store: &dyn Store) -> Result<Sorted, String> {
        Ok(match self {
            Layout::Canvas => canvas::sort(&level.items),
            Layout::Moodle => moodle::sort(&level.items),
            Layout::Blackboard => blackboard::sort(&level.items, store),
            Layout::Gradescope => gradescope::sort(&level.items, store)?,
            Layout::Folders => plain::sort_folders(&level.items),
            Layout::Loose => plain::sort_loose(&level.items),
        })
    }
}

/// The layout, and the level of folders at which the students are.
pub(super) fn find(top: Level, given: Option<Layout>, archive_stem: Option<String>) -> (Layout, Level) {
    let mut levels = vec![top];
    loop {
        let level = levels.pop().expect("each turn leaves a level");
        let platforms = <Layout as VariantArray>::VARIANTS.iter().filter(|&&it| given.is_none_or(|given| given == it));
        let claims = platforms.map(|&layout| (layout.claims(&level.items), layout));
        if let Some((1.., layout)) = claims.max_by_key(|&(count, _)| count) {
            return (layout, level);
        }
        let inner = plain::only_folder(&level.items).filter(|_| levels.len() < MOST_WRAPPERS);
        let inner = inner.map(|folder| level.inside(folder));
        levels.push(level);
        match inner {
            Some(inner) => levels.push(inner),
            None => break,
        }
    }
    // With no platform's marks to go by, a single folder may as well be the only student's.
    let is_wrapped = |inner: &Level| {
        given == Some(Layout::Loose)
            || archive_stem.as_ref().is_some_and(|stem| inner.name == stem || plain::holds_only_folders(&inner.items))
    };
    let wrappers = levels[1..].iter().take_while(|inner| is_wrapped(inner)).count();
    let level = levels.swap_remove(wrappers);
    let by_content = || if plain::is_by_folder(&level.items) { Layout::Folders } else { Layout::Loose };
    (given.unwrap_or_else(by_content), level)
}
