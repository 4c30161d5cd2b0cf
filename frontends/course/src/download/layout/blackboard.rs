//! Blackboard: `Title_user_attempt_YYYY-MM-DD-hh-mm-ss_file`, beside a receipt that ends in `ss.txt`.

use super::level::Item;
use super::sorted::{Claim, Sorted};
use crate::download::handed::Form;
use crate::download::store::Store;
use std::collections::{BTreeMap, BTreeSet};
use toyvm_asm::Text;

const ATTEMPT: &str = "_attempt_";
const TIME: &str = "0000-00-00-00-00-00";

pub(super) struct Name<'a> {
    /// Both may hold `_`, so the name alone does not tell where the title ends.
    title_and_user: &'a str,
    time: &'a str,
    /// `None` for a receipt.
    own: Option<&'a str>,
}

pub(super) fn parse(name: &str) -> Option<Name<'_>> {
    name.match_indices(ATTEMPT).find_map(|(at, _)| {
        let (time, rest) = name[at + ATTEMPT.len()..].split_at_checked(TIME.len())?;
        let fits = |(byte, model): (u8, u8)| if model == b'0' { byte.is_ascii_digit() } else { byte == model };
        let own = if rest == ".txt" { None } else { Some(rest.strip_prefix('_')?) };
        time.bytes().zip(TIME.bytes()).all(fits).then_some(Name { title_and_user: &name[..at], time, own })
    })
}

#[derive(Default)]
struct Submitter<'a> {
    last_time: &'a str,
    user: Option<&'a str>,
    name: Option<String>,
}

pub(super) fn sort(items: &[Item], store: &dyn Store) -> Sorted {
    let mut submitters: BTreeMap<&str, Submitter> = BTreeMap::new();
    for (item, name) in items.iter().filter_map(|item| Some((item, parse(item.name)?))) {
        let submitter = submitters.entry(name.title_and_user).or_default();
        submitter.last_time = submitter.last_time.max(name.time);
        if name.own.is_none()
            && submitter.user.is_none()
            && let Some((full_name, user)) = read_receipt(store, item.path)
        {
            let title = name.title_and_user.strip_suffix(&user).filter(|title| title.ends_with('_'));
            submitter.user = title.map(|title| &name.title_and_user[title.len()..]);
            submitter.name = Some(full_name).filter(|name| !name.is_empty());
        }
    }
    let titles = titles(&submitters);
    let is_superseded = |name: Name| name.time < submitters[name.title_and_user].last_time;
    let current: Vec<&Item> = items.iter().filter(|item| !parse(item.name).is_some_and(is_superseded)).collect();
    Sorted::by(current, |item| {
        let Name { title_and_user, own, .. } = parse(item.name)?;
        let submitter = &submitters[title_and_user];
        let id = submitter.user.or_else(|| titles.iter().rev().find_map(|title| title_and_user.strip_prefix(title)));
        let id = id.unwrap_or_else(|| title_and_user.rsplit('_').next().unwrap_or_default());
        let files = own.map(|own| item.files(own, Form::File)).unwrap_or_default();
        Some(Claim { id, name: submitter.name.as_deref(), late: false, files })
    })
}

/// The name and the user in a first line such as `Name: Aaa Test (u001)`, whose first word depends on the language.
fn read_receipt(store: &dyn Store, path: &str) -> Option<(String, String)> {
    let (_, text) = Text::decode(&store.read(path, 1024).ok()?).ok()?;
    let (name, user) = text.lines().next()?.split_once(':')?.1.trim().strip_suffix(')')?.rsplit_once('(')?;
    (!user.is_empty()).then(|| (name.trim().to_owned(), user.to_owned()))
}

/// The titles with their final `_`: those that receipts tell, or else what all names begin with.
fn titles<'a>(submitters: &BTreeMap<&'a str, Submitter<'a>>) -> BTreeSet<&'a str> {
    let told = submitters.iter().filter_map(|(both, submitter)| both.strip_suffix(submitter.user?));
    let mut titles: BTreeSet<&str> = told.collect();
    if titles.is_empty()
        && let (Some(first), Some(last)) = (submitters.keys().next(), submitters.keys().next_back())
    {
        let starts = first.rmatch_indices('_').map(|(at, _)| &first[..=at]);
        titles.extend(starts.filter(|start| last.starts_with(start)).take(1));
    }
    titles
}
