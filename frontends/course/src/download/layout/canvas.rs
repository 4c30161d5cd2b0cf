//! Canvas: `name[_LATE]_USERID_FILEID_file`, `name[_LATE]_USERID_text.html` and `[LATE_]anon_ID_...`.

use super::level::Item;
use super::sorted::{Claim, Sorted};
use crate::download::handed::Form;
use crate::file_name::{Likely, is_number};
use std::collections::{HashMap, HashSet};

pub(super) struct Name<'a> {
    student: Option<&'a str>,
    late: bool,
    id: &'a str,
    file_id: Option<&'a str>,
    own: &'a str,
    form: Form,
}

pub(super) fn parse(name: &str) -> Option<Name<'_>> {
    let after_late = name.strip_prefix("LATE_");
    let anonymous = after_late.unwrap_or(name).strip_prefix("anon_").and_then(|rest| rest.split_once('_'));
    let anonymous = anonymous.filter(|(id, _)| id.len() == 5 && id.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    anonymous.and_then(|(id, rest)| with_ending(None, after_late.is_some(), id, rest)).or_else(|| {
        name.match_indices('_').find_map(|(at, _)| {
            let (id, rest) = name[at + 1..].split_once('_').filter(|(id, _)| is_number(id))?;
            let before_late = ["_LATE", "_late"].into_iter().find_map(|mark| name[..at].strip_suffix(mark));
            let student = Some(before_late.unwrap_or(&name[..at])).filter(|student| !student.is_empty());
            with_ending(student, before_late.is_some(), id, rest)
        })
    })
}

fn with_ending<'a>(student: Option<&'a str>, late: bool, id: &'a str, ending: &'a str) -> Option<Name<'a>> {
    let (file_id, own, form) = match ending {
        "text.html" => (None, ending, Form::TextEntry),
        "link.html" => (None, ending, Form::Link),
        _ => {
            let (file_id, own) = ending.split_once('_').filter(|(id, own)| is_number(id) && !own.is_empty())?;
            (Some(file_id), own, Form::File)
        }
    };
    Some(Name { student, late, id, file_id, own, form })
}

/// Two numbers in a name are a weak mark, which `aaa_2030_01_hw.hmmm` and `hw_7_1_aaa.hmmm` bear too. So the names
/// must also agree with each other as Canvas's do, and not be a few among many others.
pub(super) fn claims(items: &[Item]) -> usize {
    let names: Vec<Name> = items.iter().filter(|item| !item.is_folder()).filter_map(|item| parse(item.name)).collect();
    let mut students_by_id: HashMap<&str, HashSet<Option<&str>>> = HashMap::new();
    for name in &names {
        students_by_id.entry(name.id).or_default().insert(name.student);
    }
    let shared_ids = students_by_id.values().filter(|students| students.len() > 1).count();
    let mut file_ids = HashSet::new();
    let file_ids_repeat = !names.iter().filter_map(|name| name.file_id).all(|id| file_ids.insert(id));
    if shared_ids * 2 >= students_by_id.len() || students_by_id.len() == 1 && file_ids_repeat {
        return 0;
    }
    let is_rival =
        |item: &&Item| (item.is_folder() || item.is_file_like(Likely::Program)) && parse(item.name).is_none();
    let rivals = items.iter().filter(is_rival).count();
    // People number their files with few digits.
    let is_telling = |name: &Name| name.late || name.file_id.is_none_or(|id| id.len() > 4);
    let weight: usize = names.iter().map(|name| if is_telling(name) { 4 } else { 1 }).sum();
    if weight > rivals { names.len() } else { 0 }
}

pub(super) fn sort(items: &[Item]) -> Sorted {
    Sorted::by(items, |item| {
        let Name { student, late, id, own, form, .. } = parse(item.name)?;
        Some(Claim { id, name: student, late, files: item.files(own, form) })
    })
}
