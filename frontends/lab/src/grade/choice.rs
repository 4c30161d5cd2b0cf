//! Which of a student's files hold programs, and which of those are meant for a problem.

use super::entry::{Entry, Unfit};
use super::handin::Upload;
use super::includes::{Uploads, first_names};
use super::problem::Problem;
use std::collections::HashSet;
use std::sync::Arc;
use toyvm_asm::{Assembly, Choice, Document, Refusal, Source, open};
use toyvm_isa::Isa;
use wildmatch::WildMatch;

/// So many of a student's programs are tried on a problem.
const MOST_ENTRIES: usize = 64;
/// No more of a student's files are assembled once they have given this many programs, or bytes of source.
const MOST_PROGRAMS: usize = 1024;
const MOST_SOURCE: usize = 2 << 20;

/// A program among a student's files.
struct Found<'a> {
    upload: &'a Upload,
    assembly: Result<Arc<Assembly>, Unfit>,
    /// In a Python file, the names that its string goes by.
    names: Vec<String>,
    is_image: bool,
}

impl Found<'_> {
    /// Whether it is a template's file or string that was left without an instruction.
    fn is_blank(&self) -> bool {
        let error = self.assembly.as_ref().ok().and_then(|assembly| assembly.diagnostics().first_error());
        error.is_some_and(|error| error.code == "empty-program")
    }
}

/// For each problem, the programs to try on it. Where there is none, one entry says so. If a limit left some out, the
/// reason comes with them.
pub(super) fn entries(
    machines: &[&'static dyn Isa],
    problems: &[Problem],
    uploads: &[Upload],
) -> (Vec<Vec<Entry>>, Option<String>) {
    let mut by_machine: Vec<(&str, Vec<Found>)> = Vec::new();
    let (files, mut left_out) = (Uploads::new(uploads), None);
    let for_problem = |problem: &Problem| {
        let machine = problem.isa.description().name;
        let at = by_machine.iter().position(|(name, _)| *name == machine).unwrap_or_else(|| {
            by_machine.push((machine, programs(machines, problem.isa, problems, uploads, &files, &mut left_out)));
            by_machine.len() - 1
        });
        let found = &by_machine[at].1;
        let sources = found.iter().flat_map(|found| &found.assembly).map(|assembly| assembly.source());
        let included = sources.flat_map(Source::included_files).filter_map(|(file, _)| files.find(file.name()));
        let included: HashSet<&str> = included.map(|upload| upload.path.as_str()).collect();
        let entry = |found: &Found| Entry {
            is_included: included.contains(found.upload.path.as_str()),
            is_named_for_problem: names(problem, found) || has_its_title(problem, found),
            ..Entry::new(Some(found.upload.path.clone()), found.assembly.clone(), &problem.rules)
        };
        let meant = meant_for(problem, problems, found);
        if let Some(first) = meant.get(MOST_ENTRIES) {
            left_out = Some(not_tried(first.upload, &format!("{MOST_ENTRIES} programs for a problem")));
        }
        match meant[..] {
            [] => vec![Entry::new(None, Err(why_none(problem, found, uploads)), &problem.rules)],
            ref meant => meant.iter().copied().take(MOST_ENTRIES).map(entry).collect(),
        }
    };
    (problems.iter().map(for_problem).collect(), left_out)
}

fn not_tried(upload: &Upload, limit: &str) -> String {
    format!("from {} on, not all was tried: the limit is {limit}; hand in only the programs", upload.name)
}

fn meant_for<'a>(problem: &Problem, problems: &[Problem], found: &'a [Found<'a>]) -> Vec<&'a Found<'a>> {
    let others = problems
        .iter()
        .filter(|other| other.name != problem.name && other.isa.description().name == problem.isa.description().name);
    let is_free = |found: &&Found| !others.clone().any(|other| names(other, found));
    // A string's name says nothing against a file that has no strings.
    let is_open = |found: &&Found| {
        problem.file.is_none() && (problem.program.is_none() || found.names.is_empty() && is_free(found))
    };
    let mut meant: Vec<&Found> = found.iter().filter(|found| names(problem, found) || is_open(found)).collect();
    let has_match = found.iter().any(|found| names(problem, found) && !found.is_blank());
    if !has_match && (problem.file.is_some() || problem.program.is_some()) {
        meant = found.iter().filter(|found| names(problem, found) || is_free(found)).collect();
    }
    // Of programs with equal scores the first is reported, so the likeliest goes there.
    meant.sort_by_key(|found| (!names(problem, found), !is_free(found)));
    meant
}

/// Whether a problem's `file` and `program` name this program.
fn names(problem: &Problem, found: &Found) -> bool {
    let is_file = |pattern: &str| fits(pattern, &found.upload.name);
    match (problem.file.as_deref(), problem.program.as_deref()) {
        (None, None) => false,
        (file, Some(program)) if !found.names.is_empty() => {
            file.is_none_or(is_file) && found.names.iter().any(|name| name.to_lowercase() == program.to_lowercase())
        }
        (Some(pattern), _) | (None, Some(pattern)) => is_file(pattern),
    }
}

fn has_its_title(problem: &Problem, found: &Found) -> bool {
    let name = found.names.first().unwrap_or(&found.upload.name).to_lowercase();
    problem.name.as_ref().is_some_and(|title| name.contains(&title.to_lowercase()))
}

/// Whether a file's name fits a pattern in any letter case, with or without its extension and the marks of a second
/// upload.
fn fits(pattern: &str, name: &str) -> bool {
    let (pattern, name) = (WildMatch::new(&pattern.to_lowercase()), name.to_lowercase());
    first_names(&name).any(|(stem, extension)| pattern.matches(stem) || pattern.matches(&format!("{stem}{extension}")))
}

/// The programs for one machine. Images count only where there is no source.
fn programs<'a>(
    machines: &[&'static dyn Isa],
    isa: &'static dyn Isa,
    problems: &[Problem],
    uploads: &'a [Upload],
    files: &Uploads,
    left_out: &mut Option<String>,
) -> Vec<Found<'a>> {
    let mut uploads = Vec::from_iter(uploads);
    let patterns = || problems.iter().filter_map(|problem| problem.file.as_deref());
    uploads.sort_by_cached_key(|upload| !patterns().any(|pattern| fits(pattern, &upload.name)));
    let (mut found, mut source_bytes) = (Vec::new(), 0);
    for upload in uploads {
        if found.len() >= MOST_PROGRAMS || source_bytes >= MOST_SOURCE {
            *left_out = Some(not_tried(upload, "1,024 programs or 2 MiB of sources"));
            break;
        }
        match recognise(machines, isa, upload) {
            Some(Ok(document)) => {
                let more = programs_in(machines, &document, upload, files, problems);
                let inserted = more.iter().flat_map(|it| &it.assembly).map(|it| it.source().inserted_size());
                source_bytes += document.source().text().len() + inserted.sum::<usize>();
                found.extend(more.into_iter().filter(|it| !it.assembly.as_ref().is_ok_and(|it| it.is_library())));
            }
            Some(Err(unfit)) => {
                // A short script that runs into a limit has taken as long as a long source.
                source_bytes += if unfit.is_python_past_a_limit() { MOST_SOURCE / 8 } else { 0 };
                found.push(Found { upload, assembly: Err(unfit), names: Vec::new(), is_image: false });
            }
            None => {}
        }
    }
    if found.iter().any(|found| !found.is_image) {
        found.retain(|found| !found.is_image);
    }
    found
}

/// A file as a program for this machine. One that is named like a source is a program however bad it is.
fn recognise(machines: &[&'static dyn Isa], isa: &'static dyn Isa, upload: &Upload) -> Option<Result<Document, Unfit>> {
    let name = upload.name.to_lowercase();
    let is_source = name.rsplit_once('.').is_some_and(|(_, end)| isa.description().source_extensions.contains(&end));
    if name.starts_with("readme") && !is_source {
        return None;
    }
    let attempt = |bytes: &Vec<u8>| {
        Unfit::if_too_large(bytes)?;
        let among = |machines| open(machines, &upload.name, bytes, Choice::default());
        let document = match among(machines) {
            Err(Refusal::Unclear(_)) => among(&[isa]),
            document => document,
        };
        document.map_err(|refusal| Unfit::refused(refusal, &upload.name))
    };
    match upload
        .content
        .as_ref()
        .map_err(|reason| Unfit::no_program(&format!("{} {reason}", upload.name)))
        .and_then(attempt)
    {
        Ok(document) => match misnamed(&document, isa, upload) {
            Some(renamed) => Some(Ok(renamed)),
            None => document.for_machine(isa).map(Ok),
        },
        Err(unfit) => (is_source || unfit.is_python_past_a_limit()).then_some(Err(unfit)),
    }
}

/// A source with another machine's extension, which assembles for this machine and not for that.
fn misnamed(as_named: &Document, isa: &'static dyn Isa, upload: &Upload) -> Option<Document> {
    let assembles = |document: &Document| document.assemble_all().any(|assembly| assembly.program().is_some());
    as_named.text().filter(|_| as_named.isa().description().name != isa.description().name)?;
    let choice = Choice { isa: Some(isa), program: None };
    let document = open(&[isa], &upload.name, upload.content.as_ref().ok()?, choice).ok()?;
    (assembles(&document) && !assembles(as_named)).then_some(document)
}

fn programs_in<'a>(
    machines: &[&'static dyn Isa],
    document: &Document,
    upload: &'a Upload,
    files: &Uploads,
    problems: &[Problem],
) -> Vec<Found<'a>> {
    let found = |assembly: Assembly| Found {
        upload,
        names: assembly.name().map(str::to_owned).into_iter().collect(),
        assembly: Ok(Arc::new(assembly)),
        is_image: document.text().is_none(),
    };
    let mut all: Vec<Found> = document.assemble_all_with(files).take(MOST_PROGRAMS).map(found).collect();
    let (true, Ok(bytes)) = (all.iter().any(|found| !found.names.is_empty()), &upload.content) else { return all };
    // Asking by name also finds a string through a second name, and one too mistyped to look like a program.
    for wanted in problems.iter().filter_map(|problem| problem.program.as_deref()) {
        let choice = Choice { isa: Some(document.isa()), program: Some(wanted) };
        let asked = open(machines, &upload.name, bytes, choice).ok().and_then(|it| it.assemble_with(files).ok());
        let Some(asked) = asked else { continue };
        let is_same = |found: &Found| {
            found
                .assembly
                .as_ref()
                .is_ok_and(|assembly| start_of(assembly) == start_of(&asked) && assembly.text() == asked.text())
        };
        let at = all.iter().position(is_same).unwrap_or(all.len());
        all.extend((at == all.len()).then(|| found(asked)));
        all[at].names.push(wanted.to_owned());
    }
    all
}

/// Where a program begins in its file, which does not depend on what else was asked of that file.
fn start_of(assembly: &Assembly) -> usize {
    assembly.source().place(assembly.span()).start()
}

fn why_none(problem: &Problem, found: &[Found], uploads: &[Upload]) -> Unfit {
    const MOST_NAMED: usize = 5;
    let machine = problem.isa.description().title;
    let mut names: Vec<&str> = uploads.iter().take(MOST_NAMED).map(|upload| upload.name.as_str()).collect();
    names.extend((uploads.len() > MOST_NAMED).then_some("..."));
    let unread = uploads.iter().find_map(|upload| Some(format!("{} {}", upload.name, upload.content.as_ref().err()?)));
    let wanted = match (&problem.file, &problem.program) {
        (Some(file), Some(program)) => format!("a string named {program} in a file named {file}"),
        (Some(file), None) => format!("a file named {file}"),
        (None, program) => format!("a string named {}", program.as_deref().unwrap_or_default()),
    };
    Unfit::no_program(&match unread {
        _ if uploads.is_empty() => "no program: nothing was handed in".to_owned(),
        _ if !found.is_empty() => format!("no program for this problem, which asks for {wanted}"),
        Some(unread) => format!("no program: {unread}"),
        None => format!("no program for {machine} in {}", names.join(", ")),
    })
}

#[cfg(test)]
mod tests {
    use super::fits;

    #[test]
    fn a_name_fits_in_any_case_and_past_the_marks_of_later_uploads() {
        for name in ["hw7pr2.py", "HW7PR2.PY", "hw7pr2-1.py", "hw7pr2 (1).py", "hw7pr2(12)-3.py"] {
            assert!(fits("hw7pr2.py", name) && fits("Hw7pr2", name) && fits("hw?pr2*", name), "{name}");
        }
        for name in ["hw7pr21.py", "hw7pr2-.py", "hw7pr2 ().py", "hw7pr2-a.py", "my hw7pr2.py"] {
            assert!(!fits("hw7pr2.py", name), "{name}");
        }
        assert!(fits("lab-1.py", "lab-1-2.py"));
    }
}
